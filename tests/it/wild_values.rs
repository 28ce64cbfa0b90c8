//! Any value in any field of a component gives a finite mesh or an error, as when an inspector sets it.

use bevy::{prelude::*, reflect::ReflectMut};
use bevy_loft::{Limits, LoftLimits, prelude::*};
use proptest::{
    collection::vec,
    prelude::*,
    sample::Index,
    test_runner::{Config, RngSeed},
};

use crate::support::*;

const FLOATS: [f32; 14] =
    [0.0, -0.0, 1.0, -1.0, 0.5, 1e-7, 1e-30, 1e-44, 1e7, 1e20, f32::MAX, f32::MIN, f32::INFINITY, f32::NAN];
const COUNTS: [u32; 9] = [0, 1, 2, 3, 5, 33, 1000, 1 << 31, u32::MAX];

/// Calls `visit` with every number, switch and list in a value.
fn walk(value: &mut dyn PartialReflect, visit: &mut dyn FnMut(&mut dyn PartialReflect)) {
    if value.represents::<f32>()
        || value.represents::<u32>()
        || value.represents::<bool>()
        || value.reflect_ref().as_list().is_ok()
    {
        visit(value);
    }
    for index in 0.. {
        let part = match value.reflect_mut() {
            ReflectMut::Struct(parts) => parts.field_at_mut(index),
            ReflectMut::TupleStruct(parts) => parts.field_mut(index),
            ReflectMut::Enum(parts) => parts.field_at_mut(index),
            ReflectMut::Array(parts) => parts.get_mut(index),
            // Long lists would crowd out the settings.
            ReflectMut::List(parts) if index < 3 => parts.get_mut(index),
            _ => None,
        };
        let Some(part) = part else { break };
        walk(part, visit);
    }
}

fn spoil(value: &mut dyn PartialReflect, (place, choice): &(Index, Index)) {
    let mut count = 0;
    walk(value, &mut |_| count += 1);
    let mut left = place.index(count) as isize;
    walk(value, &mut |field| {
        left -= 1;
        if left != -1 {
        } else if let Some(float) = field.try_downcast_mut() {
            *float = *choice.get(&FLOATS);
        } else if let Some(count) = field.try_downcast_mut() {
            *count = *choice.get(&COUNTS);
        } else if let Some(switch) = field.try_downcast_mut::<bool>() {
            *switch = !*switch;
        } else if let Ok(list) = field.reflect_mut().as_list() {
            (choice.index(list.len() + 1)..list.len()).for_each(|_| drop(list.pop()));
        }
    });
}

fn spawn_spoiled(app: &mut App, mut component: impl Component + Reflect, changes: &[(Index, Index)]) -> Entity {
    changes.iter().for_each(|change| spoil(&mut component, change));
    app.spawn(component)
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_value_panics_or_gives_nan(changes in vec((any::<Index>(), any::<Index>()), 1..4)) {
        let app = &mut app();
        let limits = Limits::default().with_max_triangles(5_000).with_max_samples(500).with_max_symbols(2_000);
        app.insert_resource(LoftLimits(limits));
        app.spawn((Camera3d::default(), Transform::from_xyz(0.0, 1.0, 9.0)));
        let (path, ring) = (app.spawn(SplineCurve::catmull_rom(WANDER).with_steps(3)), app.spawn(SplineCurve::circle(0.3).with_steps(6)));
        let (template, block) = (app.spawn(Transform::IDENTITY), app.add::<Mesh>(Cuboid::default()));
        for curve in [
            SplineCurve::bezier(WANDER),
            SplineCurve::clamped_b_spline(3, WANDER).with_tolerance(0.05),
            SplineCurve::catmull_rom_with(KnotSpacing::Centripetal, 0.1, WANDER).closed(),
            SplineCurve::helix(1.0, 0.5, 2.0),
            SplineCurve::arc(1.0, 0.0, 2.0),
            SplineCurve::regular_polygon(1.0, 5),
        ] {
            let curve = spawn_spoiled(app, curve, &changes);
            app.spawn(SweepSurface::along(curve, ring).with_caps());
            app.spawn(FollowCurve::new(curve).with_banking(default()));
        }
        let sections = [Vec3::ZERO, Vec3::Z, Vec3::Z * 3.0].map(|place| Section::new(ring, place));
        for sweep in [
            SweepSurface::along(path, ring).with_scale([ScaleKey::uniform(0.2, 2.0)]).with_twist([TwistKey::new(0.5, 1.0)]),
            SweepSurface::revolve(path).with_caps(),
            SweepSurface::extrude(ring, Vec3::Z).with_caps(),
            SweepSurface::cone(ring, Vec3::Z),
            SweepSurface::ruled(path, ring),
            SweepSurface::loft(sections),
        ] {
            spawn_spoiled(app, sweep, &changes);
        }
        for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::DooSabin] {
            let mesh = SubdivMesh::new(cube()).with_scheme(scheme).with_level(2).with_crease(0, 1, 1.5).with_crease_angle(2.0);
            spawn_spoiled(app, mesh.with_sharp_corner(2, 1.0), &changes);
        }
        spawn_spoiled(app, PatchSurface::default().with_steps(3), &changes);
        spawn_spoiled(app, PatchSurface::default().with_tolerance(0.05), &changes);
        let viewed = spawn_spoiled(app, ViewDetail::new(4.0), &changes);
        app.world_mut().entity_mut(viewed).insert(PatchSurface::default());
        let levelled = spawn_spoiled(app, SubdivLod::new(2, 5.0), &changes);
        app.world_mut().entity_mut(levelled).insert(SubdivMesh::new(cube()));
        spawn_spoiled(app, LSystem::default(), &changes);
        spawn_spoiled(app, BendMesh::new(block, path), &changes);
        spawn_spoiled(app, CopiesAlong::new(path, template, Spacing::Every(3.0)), &changes);
        let follower = FollowCurve::new(path).with_banking(default()).with_marker(Spot::Share(0.5));
        let follower = spawn_spoiled(app, follower, &changes);
        spawn_spoiled(app, Trail::new(follower, ring, 2.0).with_rings(4), &changes);
        (0..3).for_each(|_| app.advance(0.3));
        assert_all_finite(app);
        prop_assert!(app.world_mut().query::<&Transform>().iter(app.world()).all(Transform::is_finite));
    }
}
