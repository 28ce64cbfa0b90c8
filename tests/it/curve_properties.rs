//! What holds for any curve, at sizes from 1e-3 to 1e4.

use bevy::{math::Affine3A, prelude::*};
use bevy_loft::prelude::*;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::{
    curve_frames::{MODES, assert_orthonormal},
    support::*,
};

fn vector() -> impl Strategy<Value = Vec3> {
    // Whole numbers give the repeated, collinear and vertical points that chance alone would not.
    prop_oneof![
        [-1.0_f32..1.0, -1.0_f32..1.0, -1.0_f32..1.0].prop_map(Vec3::from),
        [-1..=1, -1..=1, 0..=0].prop_map(|p| IVec3::from(p).as_vec3())
    ]
}

/// The first six keep to their points' hull, and the first ten commute with affine maps.
fn kinds() -> Vec<CurveKind> {
    let spaced = |spacing| SplineCurve::catmull_rom_with(spacing, 0.0, WANDER).kind;
    let hulled = [
        CurveKind::Polyline,
        CurveKind::Bezier { degree: 3 },
        CurveKind::Bezier { degree: 6 },
        CurveKind::BSpline,
        CurveKind::ClampedBSpline { degree: 2 },
        CurveKind::Nurbs { degree: 3, knots: Vec::new() },
    ];
    let others = [
        CurveKind::default(),
        CurveKind::KochanekBartels,
        CurveKind::Lagrange,
        CurveKind::Hermite,
        CurveKind::Bessel,
        spaced(KnotSpacing::Centripetal),
        spaced(KnotSpacing::Chordal),
    ];
    hulled.into_iter().chain(others).collect()
}

prop_compose! {
    fn curve(kind_count: usize)(
        kind in proptest::sample::select(kinds()[..kind_count].to_vec()),
        points in proptest::array::uniform7((vector(), vector(), 0.3_f32..3.0)),
        power in -3.0_f32..4.0,
        closed in any::<bool>(),
        mode in proptest::sample::select(MODES.to_vec()),
    ) -> (SplineCurve, f32) {
        let size = 10_f32.powf(power);
        let points = points.map(|(p, tangent, weight)| ControlPoint::new(p * size).with_tangent(tangent * size).with_weight(weight));
        let mut curve = SplineCurve::new(kind, points).with_frames(mode).with_steps(6);
        curve.closed = closed;
        (curve, size)
    }
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn frames_are_orthonormal_and_nothing_is_nan((curve, size) in curve(13)) {
        let path = curve.build().unwrap();
        for parameter in steps(path.piece_count() as f32, 28) {
            assert_orthonormal(path.frame(parameter));
            prop_assert!(path.curvature(parameter).is_finite() && path.torsion(parameter).is_finite() && path.jerk(parameter).is_finite());
            assert_near(path.position_at_distance(path.distance_at(parameter)), path.position(parameter), 1e-4 * size);
        }
    }

    #[test]
    fn curves_commute_with_affine_maps((curve, size) in curve(10), shear in [vector(), vector(), vector()], shift in vector()) {
        let map = Affine3A::from_mat3_translation(Mat3::from_cols(shear[0], shear[1], shear[2]) + Mat3::IDENTITY * 3.5, shift * size);
        let mut mapped = curve.clone();
        for point in &mut mapped.points {
            (point.position, point.tangent) = (map.transform_point3(point.position), map.transform_vector3(point.tangent));
        }
        let (path, mapped) = (curve.build().unwrap(), mapped.build().unwrap());
        for parameter in steps(path.piece_count() as f32, 11) {
            assert_near(mapped.position(parameter), map.transform_point3(path.position(parameter)), 1e-4 * size);
        }
    }

    #[test]
    fn curves_keep_to_their_convex_hull((curve, size) in curve(6), direction in vector()) {
        let (path, reach) = (curve.build().unwrap(), curve.positions().map(|p| p.dot(direction)).fold(f32::MIN, f32::max));
        prop_assert!(steps(path.piece_count() as f32, 50).all(|t| path.position(t).dot(direction) <= reach + 1e-5 * size));
    }

    #[test]
    fn no_point_is_nearer_than_the_nearest_or_outside_the_bounds((curve, size) in curve(13), probe in vector()) {
        let path = curve.build().unwrap();
        let (gap, bounds) = (path.nearest(probe * size).gap, path.bounds());
        for point in steps(path.piece_count() as f32, 200).map(|t| path.position(t)) {
            prop_assert!(point.distance(probe * size) >= gap - 1e-5 * size);
            assert_near(bounds.closest_point(point).into(), point, 1e-5 * size);
        }
    }

    #[test]
    fn any_capped_tube_is_watertight((curve, size) in curve(13)) {
        let mesh = sweep(SweepSurface::along(curve, SplineCurve::regular_polygon(0.02 * size, 5)).with_caps());
        assert_sound(&mesh);
        prop_assert_eq!(open_edges(&mesh), 0);
    }
}
