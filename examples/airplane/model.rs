//! The airplane, which faces +Z.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use bevy::prelude::*;
use bevy_loft::prelude::*;

use crate::game::Propeller;

const HALF_SPAN: f32 = 2.1;

pub fn build(commands: &mut Commands, materials: &mut Assets<StandardMaterial>, airplane: Entity) {
    let mut paint =
        |color: Color| MeshMaterial3d(materials.add(StandardMaterial { perceptual_roughness: 0.4, ..color.into() }));
    let (red, cream, dark) = (
        paint(Color::srgb(0.8, 0.06, 0.05)),
        paint(Color::srgb(0.98, 0.94, 0.82)),
        paint(Color::srgb(0.05, 0.1, 0.16)),
    );
    let mut part = |name: &'static str, surface, material: &MeshMaterial3d<StandardMaterial>, place: Transform| {
        commands.spawn((Name::new(name), surface, material.clone(), place, ChildOf(airplane))).id()
    };
    let upright = Quat::from_rotation_z(FRAC_PI_2);
    part("fuselage", fuselage(), &red, Transform::IDENTITY);
    part("wing", wing(-HALF_SPAN, HALF_SPAN, 0.95), &cream, Transform::from_xyz(0.0, -0.15, 0.85));
    part("tailplane", wing(-0.8, 0.8, 0.5), &cream, Transform::from_xyz(0.0, 0.15, -1.25));
    part("fin", wing(0.0, 0.7, 0.6), &red, Transform::from_xyz(0.0, 0.1, -1.15).with_rotation(upright));
    part("spinner", spinner(), &cream, Transform::from_xyz(0.0, 0.0, 1.45));
    let propeller = part("propeller", propeller(), &dark, Transform::from_xyz(0.0, 0.0, 1.55));
    commands.entity(propeller).insert(Propeller);
    commands.spawn((Name::new("canopy"), SubdivMesh::new(canopy()).with_level(3), dark, ChildOf(airplane)));

    let vapour = MeshMaterial3d(materials.add(StandardMaterial { unlit: true, ..Color::WHITE.into() }));
    for (name, side) in [("trail, left", 1.0), ("trail, right", -1.0)] {
        let tip = commands.spawn((Transform::from_xyz(side * HALF_SPAN, 0.0, 0.4), ChildOf(airplane))).id();
        commands.spawn((
            Name::new(name),
            Trail::new(tip, SplineCurve::circle(0.07).with_steps(6), 9.0).with_rings(32),
            vapour.clone(),
        ));
    }
}

fn fuselage() -> SweepSurface {
    let rib = |width, height, y, z| Section::new(SplineCurve::ellipse(width, height).with_steps(20), vec3(0.0, y, z));
    let ribs = [
        rib(0.03, 0.05, 0.16, -1.75),
        rib(0.17, 0.22, 0.07, -0.8),
        rib(0.33, 0.38, 0.0, 0.4),
        rib(0.33, 0.34, 0.0, 1.1),
        rib(0.22, 0.22, 0.0, 1.45),
    ];
    SweepSurface::loft(ribs).with_caps()
}

/// An aerofoil swept along X, and rounded off at the tips.
fn wing(from: f32, to: f32, chord: f32) -> SweepSurface {
    // Along +X, N is -Z: the profile's x runs from the leading edge backwards.
    let aerofoil =
        [vec2(1.0, 0.0), vec2(0.5, 0.12), vec2(0.0, 0.16), vec2(0.0, 0.02), vec2(0.0, -0.06), vec2(0.5, -0.02)];
    let aerofoil = SplineCurve::bezier(aerofoil.map(|point| (point - Vec2::X * 0.4) * chord)).closed().with_steps(8);
    let spar = [from, from.midpoint(to), to].map(|x| vec3(x, 0.02 * x * x, -0.4 * chord));
    let outline = [(0.0, 1.0), (0.6, 0.85), (0.92, 0.6), (1.0, 0.15)];
    let keys = outline.into_iter().flat_map(|(x, size)| [(x, size), (-x, size)]).skip(1);
    let keys = keys.map(|(x, size)| ScaleKey::uniform((x * to - from) / (to - from), size)).filter(|key| key.at >= 0.0);
    SweepSurface::along(SplineCurve::bessel(spar).with_steps(4), aerofoil).with_scale(keys).with_caps()
}

fn spinner() -> SweepSurface {
    let outline = [vec3(0.17, 0.0, 0.0), vec3(0.17, 0.0, 0.15), vec3(0.08, 0.0, 0.3), vec3(0.0, 0.0, 0.33)];
    SweepSurface::revolve_about(SplineCurve::bezier(outline).with_steps(6), Vec3::ZERO, Vec3::Z, TAU).with_steps(16)
}

fn propeller() -> SweepSurface {
    let widths = [(0.0, 0.0), (0.12, 1.0), (0.5, 0.5), (0.88, 1.0), (1.0, 0.0)];
    SweepSurface::along(
        SplineCurve::line(Vec3::X * -0.7, Vec3::X * 0.7),
        SplineCurve::ellipse(0.09, 0.02).with_steps(8),
    )
    .with_scale(widths.map(|(at, width)| ScaleKey::uniform(at, width)))
    .with_twist([TwistKey::new(0.0, -0.4 * PI), TwistKey::new(1.0, 0.4 * PI)])
}

/// A box that leans in at the top.
fn canopy() -> Cage {
    let ring = |width: f32, y, back, front| {
        [vec3(-width, y, back), vec3(-width, y, front), vec3(width, y, front), vec3(width, y, back)]
    };
    let faces = [[3, 2, 1, 0], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]];
    Cage::new([ring(0.3, 0.05, -0.7, 1.0), ring(0.24, 0.68, -0.2, 0.65)].concat(), faces)
}
