//! Adding and removing control points.

use bevy::prelude::*;
use bevy_loft::prelude::*;

use crate::support::*;

#[test]
fn inserting_a_point_keeps_the_shape_of_a_bezier_a_nurbs_and_a_primitive() {
    let nurbs = SplineCurve::nurbs(2, [0., 0., 0., 1., 3., 4., 8., 9., 9., 9.], WANDER);
    for mut curve in [
        SplineCurve::bezier(WANDER),
        SplineCurve::bezier(WANDER[..6].to_vec()).closed(),
        SplineCurve::bezier(WANDER).closed(),
        nurbs,
        SplineCurve::circle(2.0),
    ] {
        let before = curve.build().unwrap();
        let index = curve.insert_point(1.3).unwrap();
        let after = curve.build().unwrap();
        assert_near(curve.points[index].position, before.position(1.3), 1e-5);
        assert_eq!((after.piece_count(), after.is_closed()), (before.piece_count() + 1, before.is_closed()));
        steps(before.length(), 17).for_each(|distance| {
            assert_near(after.position_at_distance(distance), before.position_at_distance(distance), 1e-4)
        });
    }
}

#[test]
fn a_point_is_inserted_between_those_on_either_side() {
    let cases = [
        (SplineCurve::catmull_rom(WANDER), 2.5, 3),
        (SplineCurve::catmull_rom(WANDER).closed(), 6.5, 7),
        (SplineCurve::b_spline(WANDER), 0.5, 2),
        (SplineCurve::b_spline(WANDER).closed(), 6.5, 1),
    ];
    for (mut curve, parameter, index) in cases {
        assert_eq!(curve.insert_point(parameter), Ok(index));
    }
}

#[test]
fn a_bezier_stays_whole_as_it_is_extended_closed_and_cut_down() {
    let on_curve = |curve: &SplineCurve| {
        let path = curve.build().unwrap();
        (0..=path.piece_count()).map(|joint| path.position(joint as f32)).collect::<Vec<_>>()
    };
    for degree in [1, 2, 3, 4] {
        let mut curve = SplineCurve::bezier_of_degree(degree, [Vec3::ZERO; 0]);
        WANDER[..5].iter().for_each(|&point| curve.push_point(point));
        curve.set_closed(true);
        curve.push_point(WANDER[5]);
        assert_eq!(on_curve(&curve), [0, 1, 2, 3, 4, 5, 0].map(|i| WANDER[i]));
        assert!(curve.remove_point(0));
        curve.set_closed(false);
        assert!(
            curve.remove_point(curve.points.len() - 1) && curve.remove_point(degree as usize) && curve.remove_point(0)
        );
        assert_eq!(on_curve(&curve), [WANDER[3], WANDER[4]]);
    }
    assert!(!SplineCurve::bezier(WANDER).remove_point(1));
}
