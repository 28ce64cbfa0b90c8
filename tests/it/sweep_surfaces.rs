//! Normals, corners, sampling and texture coordinates of sweeps.

use std::f32::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use bevy::prelude::*;
use bevy_loft::{MeshData, prelude::*};

use crate::support::*;

fn forward(length: f32) -> SplineCurve {
    SplineCurve::line(Vec3::ZERO, Vec3::Z * length)
}

fn distinct(values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f32::total_cmp);
    values.dedup();
    values
}

/// On a fine mesh, the true normals are those of the facets around them.
#[track_caller]
fn assert_normals_match_facets(mesh: &MeshData) {
    for (triangle, [a, b, c]) in mesh.triangles.iter().zip(corners(mesh)) {
        let normal = triangle.iter().map(|&vertex| mesh.normals[vertex as usize]).sum::<Vec3>().normalize();
        assert_near(normal, (b - a).cross(c - a).normalize(), 0.03);
    }
}

#[test]
fn a_revolved_semicircle_has_clean_poles_and_no_seam() {
    let sphere = sweep(SweepSurface::revolve(SplineCurve::arc(1.0, FRAC_PI_2, PI).with_steps(12)));
    sphere.positions.iter().zip(&sphere.normals).for_each(|(&position, &normal)| assert_near(normal, position, 1e-6));
    assert_eq!(normals_by_point(&sphere).len(), 11 * 48 + 2);
    assert_no_shading_line(&sphere);
    assert!(corners(&sphere).all(|[a, b, c]| (b - a).cross(c - a).length() > 1e-3));
}

#[test]
fn a_revolution_runs_anticlockwise_about_its_axis() {
    let quarter = sweep(
        SweepSurface::revolve_about(SplineCurve::line(Vec3::X, vec3(1., 1., 0.)), Vec3::ZERO, Vec3::Y, FRAC_PI_2)
            .with_steps(1),
    );
    assert_same_points(&quarter.positions, &[Vec3::X, vec3(1., 1., 0.), Vec3::NEG_Z, vec3(0., 1., -1.)], 1e-6);
}

#[test]
fn normals_lean_on_a_taper_right_to_its_tip() {
    let taper = SweepSurface::along(forward(2.0), SplineCurve::circle(1.0))
        .with_scale([ScaleKey::uniform(0.0, 1.0), ScaleKey::uniform(1.0, 0.0)]);
    for cone in [sweep(taper), sweep(SweepSurface::cone(SplineCurve::circle(1.0), Vec3::Z * 2.0))] {
        cone.normals.iter().for_each(|normal| assert_near(normal.z, 1.0 / 5_f32.sqrt(), 1e-5));
        assert_eq!(normals_by_point(&cone).iter().filter(|(point, _)| point.z > 1.999).count(), 1);
        assert!(corners(&cone).all(|[a, b, c]| (b - a).cross(c - a).length() > 1e-4));
    }
}

#[test]
fn normals_are_exact_under_scale_twist_roll_and_every_frame() {
    let profile = SplineCurve::ellipse(0.3, 0.15).with_steps(400);
    for mode in crate::curve_frames::MODES {
        let points = [vec3(0., 0., 0.), vec3(3., 2., 0.), vec3(3., 5., 3.), vec3(0., 7., 3.)]
            .map(|p| ControlPoint::new(p).with_roll(0.3 * p.y));
        let surface = SweepSurface::along_scaled(
            SplineCurve::bezier(points).with_steps(600).with_frames(mode),
            profile.clone(),
            SplineCurve::bessel([vec2(1., 1.), vec2(2., 0.7), vec2(1., 1.5)]),
        );
        let keys = [ScaleKey::uniform(0.0, 1.0), ScaleKey::new(0.4, vec2(0.5, 2.0)), ScaleKey::uniform(1.0, 1.0)];
        assert_normals_match_facets(&sweep(
            surface.with_scale(keys).with_twist([TwistKey::new(0.0, 0.0), TwistKey::new(1.0, 4.0)]),
        ));
    }
    let stages = [0.0, 1.0, 2.5].map(|z| {
        Transform::from_xyz(0.1 * z * z, 0.0, z)
            .with_rotation(Quat::from_rotation_z(z))
            .with_scale(Vec3::splat(1.0 + z))
    });
    assert_normals_match_facets(&sweep(
        SweepSurface::extrude_through(profile.clone(), stages).with_blend(Blend::Smooth).with_steps(200),
    ));
    assert_normals_match_facets(&sweep(
        SweepSurface::loft(stages.map(|stage| Section::new(profile.clone(), stage))).with_steps(200),
    ));
}

#[test]
fn rings_follow_scale_and_twist_on_a_path_that_needs_none() {
    let twisted = sweep(
        SweepSurface::along(forward(1.0), SplineCurve::line(Vec3::ZERO, Vec3::X))
            .with_twist([TwistKey::new(0.0, 0.0), TwistKey::new(1.0, 2.0 * TAU)]),
    );
    assert!(
        distinct(twisted.positions.iter().map(|p| p.z)).windows(2).all(|pair| (pair[1] - pair[0]) * 2.0 * TAU <= 0.2)
    );
    let bulge = [ScaleKey::uniform(0.0, 1.0), ScaleKey::uniform(0.5, 2.0), ScaleKey::uniform(1.0, 1.0)];
    let rings = |tolerance| {
        distinct(
            sweep(
                SweepSurface::along(forward(4.0).with_tolerance(tolerance), SplineCurve::circle(1.0)).with_scale(bulge),
            )
            .positions
            .iter()
            .map(|p| p.z),
        )
        .len()
    };
    // Chords grow as the square root of the tolerance.
    assert_near(rings(1e-4) as f32 / rings(1e-2) as f32, 10.0, 4.0);
}

#[test]
fn a_growing_part_keeps_its_tip_or_is_cut_from_the_whole() {
    let vine = SweepSurface::along(forward(10.0), SplineCurve::circle(1.0))
        .with_scale([ScaleKey::uniform(0.0, 1.0), ScaleKey::uniform(1.0, 0.0)])
        .with_part(0.0, 0.25);
    for (span, radius) in [(KeySpan::Whole, 0.75), (KeySpan::Part, 0.0)] {
        let end =
            sweep(vine.clone().with_key_span(span)).positions.into_iter().max_by(|a, b| a.z.total_cmp(&b.z)).unwrap();
        assert_near(vec3(end.xy().length(), 0.0, end.z), vec3(radius, 0.0, 2.5), 1e-6);
    }
    assert!(sweep(vine.with_part(0.3, 0.3)).triangles.is_empty());
}

#[test]
fn a_right_angle_is_mitred_and_a_sharper_one_rounded() {
    let pipe = |end| {
        SweepSurface::along(SplineCurve::polyline([Vec3::X, Vec3::ZERO, end]), SplineCurve::circle(0.1)).with_caps()
    };
    let radii = distinct(sweep(pipe(Vec3::Z)).positions.iter().map(|p| p.length()).filter(|&radius| radius < 0.5));
    assert_near(radii[0], 0.1, 1e-6);
    assert_near(radii[radii.len() - 1], 0.1 * SQRT_2, 1e-6);
    for blunt in [pipe(vec3(1.0, 0.0, 0.1)), pipe(Vec3::Z).with_mitre_limit(1.2)].map(sweep) {
        assert_eq!(open_edges(&blunt), 0);
        assert!(blunt.positions.iter().all(|p| p.length() < 0.100_001 || p.length() > 0.9));
    }
}

#[test]
fn a_profiles_corners_are_hard_edges() {
    let bar = sweep(SweepSurface::along(forward(1.0), SplineCurve::rectangle(2.0, 1.0)));
    assert_eq!(bar.positions.len(), 16);
    assert!(bar.normals.iter().all(|normal| normal.abs().max_element() == 1.0));
}

#[test]
fn an_open_profile_faces_its_minus_n_side() {
    let road = sweep(SweepSurface::along(forward(1.0), SplineCurve::line(Vec3::X, Vec3::NEG_X)));
    assert!(road.normals.iter().all(|&normal| normal == Vec3::Y));
    assert_normals_match_facets(&road);
}

#[test]
fn textures_follow_true_distance() {
    let path = SplineCurve::polyline([0., 1., 10.].map(|z| Vec3::Z * z));
    let bar = sweep(
        SweepSurface::along(path, SplineCurve::rectangle(3.0, 1.0)).with_tiling(Tiling::Tile(2.0), Tiling::Stretch),
    );
    assert_eq!(distinct(bar.uvs.iter().map(|uv| uv.x)), [0.0, 0.5, 5.0]);
    assert_eq!(distinct(bar.uvs.iter().map(|uv| uv.y)), [0.0, 3.0 / 8.0, 0.5, 7.0 / 8.0, 1.0]);
    // 2π·3 is 9.4 tiles, so the loop takes 9, and the texture meets itself.
    let ring = sweep(
        SweepSurface::along(SplineCurve::circle(3.0), SplineCurve::circle(0.5))
            .with_tiling(Tiling::Tile(2.0), Tiling::Tile(1.0)),
    );
    assert_eq!(ring.uvs.iter().fold(Vec2::ZERO, |most, &uv| most.max(uv)), vec2(9.0, 3.0));
}

#[test]
fn no_texture_is_mirrored() {
    let profile = SplineCurve::polyline([vec2(1., 0.), vec2(2., 0.), vec2(1., 1.)]).closed();
    for surface in [
        SweepSurface::revolve_about(profile.clone(), Vec3::ZERO, Vec3::Y, 2.0),
        SweepSurface::extrude(profile, Vec3::Z),
    ] {
        let mesh = sweep(surface.with_caps());
        // V runs down, so a triangle that is anticlockwise in space is clockwise in UV.
        assert!(
            mesh.triangles
                .iter()
                .map(|triangle| triangle.map(|vertex| mesh.uvs[vertex as usize]))
                .all(|[a, b, c]| (b - a).perp_dot(c - a) < 0.0)
        );
    }
}

#[test]
fn a_ruled_surface_joins_curves_of_unlike_point_counts() {
    let near = SplineCurve::polyline([0.0, 0.1, 0.7, 1.0].map(|x| Vec3::X * x));
    let saddle = sweep(SweepSurface::ruled(near, SplineCurve::line(Vec3::Y, Vec3::ONE)));
    for (p, normal) in saddle.positions.iter().zip(&saddle.normals) {
        assert_near(p.z, p.x * p.y, 1e-6);
        assert_near(*normal, vec3(-p.y, -p.x, 1.0).normalize(), 1e-5);
    }
}

#[test]
fn bad_sweeps_are_refused_with_their_cause() {
    let (ring, tube) = (SplineCurve::circle(1.0), SweepSurface::default());
    let cases = [
        (SweepSurface::revolve(ring.clone()).with_steps(2), "steps in the revolution"),
        (SweepSurface::revolve(ring.clone().with_steps(100_000)).with_steps(100_000), "max_triangles"),
        (SweepSurface::revolve_about(ring.clone(), Vec3::ZERO, Vec3::ZERO, 1.0), "the axis"),
        (SweepSurface::revolve_about(ring.clone(), Vec3::ZERO, Vec3::Y, 7.0), "angle of revolution"),
        (SweepSurface::revolve(SplineCurve::line(Vec3::ZERO, Vec3::Y)), "no area"),
        (SweepSurface::extrude(ring.clone(), Vec3::ZERO), "different places"),
        (SweepSurface::cone(ring.clone(), Vec3::NAN), "apex"),
        (
            SweepSurface::extrude(ring.clone(), Vec3::Z).with_hole(SplineCurve::ellipse(2.0, 0.1)).with_caps(),
            "not clear inside",
        ),
        (
            SweepSurface::extrude(SplineCurve::polyline([Vec2::ZERO, vec2(3., 2.), vec2(3., -2.), Vec2::Y]), Vec3::Z)
                .with_caps(),
            "crosses itself",
        ),
        (SweepSurface::loft([]), "different places"),
        (SweepSurface::ruled(ring.clone(), SplineCurve::circle(2.0)).with_hole(ring), "holes"),
        (tube.clone().with_hole(forward(1.0)), "open curve"),
        (tube.clone().with_scale([ScaleKey::uniform(0.5, f32::NAN)]), "scale key 0"),
        (tube.clone().with_twist([TwistKey::new(0.0, 0.0), TwistKey::new(1.0, 1e30)]), "over the limit"),
        (tube.clone().with_part(-1.0, 1.0), "start of the part"),
        (tube.with_tiling(Tiling::Tile(0.0), Tiling::Stretch), "tile length"),
    ];
    cases.into_iter().for_each(|(surface, cause)| assert_mentions(try_sweep(&surface).map(drop).unwrap_err(), cause));
}
