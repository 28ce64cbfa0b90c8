//! Copies that are spaced by chord, or along an offset.

use std::f32::consts::{PI, TAU};

use bevy::{ecs::entity_disabling::Disabled, prelude::*};
use bevy_loft::{CopyOf, prelude::*};

use crate::support::*;

fn copies(curve: &SplineCurve, spacing: Spacing, adjust: impl FnOnce(CopiesAlong) -> CopiesAlong) -> Vec<Transform> {
    let mut app = app();
    let template = app.spawn(Transform::default());
    let row = app.spawn(adjust(CopiesAlong::new(curve.clone(), template, spacing)));
    app.update();
    assert_eq!(app.error(row), None);
    let children = app.world().get::<Children>(row).map_or(Vec::new(), |children| children.to_vec());
    children.into_iter().map(|copy| app.get(copy)).collect()
}

fn winding_road() -> SplineCurve {
    SplineCurve::catmull_rom(WANDER.map(|point| point * vec3(5.0, 1.0, 5.0))).with_frames(FrameMode::FixedUp)
}

#[test]
fn panels_meet_each_other_and_their_posts() {
    let corners = SplineCurve::polyline(winding_road().positions());
    for curve in [winding_road(), winding_road().closed(), corners.clone(), corners.closed()] {
        for offset in [Vec2::ZERO, vec2(0.7, 0.2)] {
            let panels = copies(&curve, Spacing::Chord(2.0), |row| row.with_offset(offset));
            let posts = copies(&curve, Spacing::ChordEnds(2.0), |row| row.with_offset(offset));
            assert!(panels.len() > 30);
            assert_eq!(posts.len(), panels.len() + usize::from(!curve.closed));
            for (index, panel) in panels.iter().enumerate() {
                assert_near(*panel * Vec3::NEG_Z, posts[index].translation, 1e-4);
                assert_near(*panel * Vec3::Z, posts[(index + 1) % posts.len()].translation, 1e-4);
            }

            // Rounding their number changes the panels of a loop by less than one in all. Only the last may differ.
            let (last, others) = panels.split_last().unwrap();
            let leeway = if curve.closed { 0.5 } else { 0.0 };
            assert_near(last.scale, Vec3::ONE, leeway);
            for panel in others {
                assert_near(panel.scale, panels[0].scale, 1e-4);
                assert_near(panel.scale, Vec3::ONE, 2.0 * leeway / panels.len() as f32);
            }
        }
    }
}

#[test]
fn chords_round_a_circle_make_a_regular_polygon() {
    for (chord, sides) in [(5.0, 6), (3.0, 10), (50.0, 3)] {
        let panels = copies(&SplineCurve::circle(5.0), Spacing::Chord(chord), |row| {
            row.with_axes(ModelAxes::new(Vec3::X, Vec3::Y))
        });
        assert_eq!(panels.len(), sides);
        let (sine, cosine) = (PI / sides as f32).sin_cos();
        for panel in panels {
            assert_near(panel.translation.length(), 5.0 * cosine, 1e-3);
            assert_near(panel.scale, vec3(10.0 * sine / chord, 1.0, 1.0), 1e-3);
        }
    }
}

#[test]
fn upright_panels_step_up_a_slope_and_meet_as_seen_from_above() {
    let slope = SplineCurve::line(Vec3::ZERO, vec3(0.0, 4.0, 8.0));
    let panels = copies(&slope, Spacing::Chord(2.0), CopiesAlong::upright);
    assert_eq!(panels.len(), 4);
    for (panel, z) in panels.iter().zip([1.0, 3.0, 5.0, 7.0]) {
        assert_near(panel.translation, vec3(0.0, z / 2.0, z), 1e-4);
        assert_near(*panel.up(), Vec3::Y, 1e-6);
    }
    assert!(copies(&slope, Spacing::Chord(9.0), |row| row).is_empty());
}

#[test]
fn copies_at_an_offset_are_spaced_along_it() {
    // The outer line of a circle is a larger circle, and that of a square a larger square.
    let ring =
        copies(&SplineCurve::circle(5.0), Spacing::Every(TAU * 7.0 / 20.0), |row| row.with_offset(Vec2::X * -2.0));
    assert_eq!(ring.len(), 20);
    for (copy, angle) in ring.iter().zip(steps(TAU, 20)) {
        assert_near(copy.translation, Vec2::from_angle(angle).extend(0.0) * 7.0, 1e-3);
    }

    let corner = SplineCurve::polyline([Vec3::ZERO, Vec3::Z * 5.0, vec3(-5.0, 0.0, 5.0)]);
    let posts = copies(&corner, Spacing::Count(5), |row| row.with_offset(Vec2::X));
    let expected = [vec2(1., 0.), vec2(1., 3.), vec2(1., 6.), vec2(-2., 6.), vec2(-5., 6.)];
    assert_eq!(posts.len(), 5);
    for (post, place) in posts.iter().zip(expected) {
        assert_near(post.translation, place.extend(0.0).xzy(), 2e-3);
    }
}

#[test]
fn bad_chords_and_offsets_are_refused() {
    let mut app = app();
    let template = app.spawn(Transform::default());
    let row = |spacing| CopiesAlong::new(line(10.0), template, spacing);
    let cases = [
        (row(Spacing::Chord(0.0)), "chords"),
        (row(Spacing::ChordEnds(1e-9)), "limit"),
        (row(Spacing::Count(2)).with_offset(Vec2::NAN), "offset"),
    ];
    for (row, cause) in cases {
        let row = app.spawn(row);
        app.update();
        assert_mentions(app.error(row).unwrap(), cause);
    }
}

#[test]
fn an_edit_changes_only_the_copies_that_it_reaches_and_leaves_them_as_if_placed_afresh() {
    let mut app = app();
    let points = (0..12).map(|i| vec3(10.0 * i as f32, 0.0, 5.0 * (i as f32).sin()));
    let road = app.spawn(SplineCurve::catmull_rom(points).with_frames(FrameMode::FixedUp));
    let template = app.spawn(Transform::default());
    let row = app.spawn(CopiesAlong::new(road, template, Spacing::Every(5.0)));
    app.update();
    let posts = family_with::<CopyOf>(&app, row);
    app.insert(posts[posts.len() - 2], Disabled);
    app.remove::<Transform>(posts[posts.len() - 3]);

    let last_change =
        |app: &App, post: Entity| app.world().entity(post).get_change_ticks::<Transform>().map(|ticks| ticks.changed);
    let before: Vec<_> = posts.iter().map(|&post| last_change(&app, post)).collect();
    app.edit::<SplineCurve>(road).points[7].position.y = 8.0;
    app.update();

    // The moved point bends the curve from two points before it, at x = 50.
    for (&post, tick) in posts.iter().zip(before) {
        let x = app.position(post).x;
        assert!(x > 50.0 || last_change(&app, post) == tick, "the post at {x} was touched");
    }
    let placed: Vec<Transform> = family_with::<CopyOf>(&app, row).into_iter().map(|post| app.get(post)).collect();
    assert_eq!(placed, copies(&app.get(road), Spacing::Every(5.0), |row| row));
}
