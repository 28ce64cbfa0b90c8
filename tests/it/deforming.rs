//! Meshes of every kind whose control points move in each frame, as they do in a game.

use std::time::Duration;

use bevy::{mesh::VertexAttributeValues, prelude::*};
use bevy_loft::{CageSource, FrameBudget, MeshStats, Rebuilding, prelude::*};

use crate::support::*;

/// A kind of mesh that is made from sixteen points.
#[derive(Clone, Copy, Debug)]
enum Kind {
    Rope,
    BentMesh,
    Patches,
    Subdivision,
}

const KINDS: [Kind; 4] = [Kind::Rope, Kind::BentMesh, Kind::Patches, Kind::Subdivision];

impl Kind {
    fn points(self, frame: u16) -> Vec<Vec3> {
        let point = |index: u16| {
            let height = 0.2 * (f32::from(index) + 0.01 * f32::from(frame)).sin();
            match self {
                Self::Rope | Self::BentMesh => vec3(f32::from(index), height, 0.0),
                Self::Patches | Self::Subdivision => vec3(f32::from(index % 4), height, -f32::from(index / 4)),
            }
        };
        (0..16).map(point).collect()
    }

    fn spawn(self, app: &mut App, frame: u16) -> Entity {
        let points = self.points(frame);
        let entity = app.spawn(());
        match self {
            Self::Rope => app.insert(entity, (SplineCurve::catmull_rom(points), pipe(entity, 0.05))),
            Self::BentMesh => {
                let beam = app.add::<Mesh>(Cuboid::new(0.1, 0.1, 1.0));
                app.insert(entity, (SplineCurve::catmull_rom(points), BendMesh::new(beam, entity)));
            }
            Self::Patches => app.insert(entity, PatchSurface::new(ControlNet::b_spline(4, points))),
            Self::Subdivision => {
                let quads = [0, 1, 2, 4, 5, 6, 8, 9, 10].map(|corner| [corner, corner + 1, corner + 5, corner + 4]);
                app.insert(entity, SubdivMesh::new(Cage::new(points, quads)).with_level(3));
            }
        }
        entity
    }

    fn pose(self, app: &mut App, entity: Entity, frame: u16) {
        let points = self.points(frame);
        match self {
            Self::Rope | Self::BentMesh => *app.edit::<SplineCurve>(entity) = SplineCurve::catmull_rom(points),
            Self::Patches => app.edit::<PatchSurface>(entity).nets_mut()[0].points = points,
            Self::Subdivision => match &mut app.edit::<SubdivMesh>(entity).cage {
                CageSource::Value(cage) => cage.positions = points,
                _ => unreachable!("it was spawned with a cage"),
            },
        }
    }
}

/// Where the asset's positions and indices are in memory.
fn addresses(app: &mut App, entity: Entity) -> [usize; 2] {
    let handle = app.get::<Mesh3d>(entity).0;
    let meshes = app.assets::<Mesh>();
    let mesh = meshes.get(&handle).unwrap();
    let positions = mesh.attribute(Mesh::ATTRIBUTE_POSITION).unwrap().get_bytes();
    [positions, mesh.get_index_buffer_bytes().unwrap()].map(|bytes| bytes.as_ptr().addr())
}

#[test]
fn a_deforming_mesh_stays_in_its_buffers_and_equals_a_fresh_one() {
    for kind in KINDS {
        let mut app = app();
        let entity = kind.spawn(&mut app, 0);
        app.update();
        // A mesh that has never moved may keep no plan.
        kind.pose(&mut app, entity, 1);
        app.update();
        let first_addresses = addresses(&mut app, entity);
        for frame in 2..6 {
            kind.pose(&mut app, entity, frame);
            app.update();
            assert_eq!(addresses(&mut app, entity), first_addresses, "{kind:?} in frame {frame}");
        }

        let mut fresh_app = crate::support::app();
        let fresh = kind.spawn(&mut fresh_app, 5);
        fresh_app.update();
        assert!(app.mesh(entity) == fresh_app.mesh(fresh), "{kind:?}");
    }
}

#[test]
fn what_an_observer_does_to_each_new_mesh_does_not_add_up() {
    fn shift_texture(ready: On<MeshReady>, shown: Query<&Mesh3d>, mut meshes: ResMut<Assets<Mesh>>) {
        let mut mesh = meshes.get_mut(shown.get(ready.entity).unwrap()).unwrap();
        let Some(VertexAttributeValues::Float32x2(uvs)) = mesh.attribute_mut(Mesh::ATTRIBUTE_UV_0) else { return };
        for [_, v] in uvs {
            *v += 1.0;
        }
    }

    for kind in KINDS {
        let uvs_after = |first_frame: u16| {
            let mut app = app();
            app.add_observer(shift_texture);
            let entity = kind.spawn(&mut app, first_frame);
            for frame in first_frame..=3 {
                kind.pose(&mut app, entity, frame);
                app.update();
            }
            app.mesh(entity).uvs
        };
        assert!(uvs_after(0) == uvs_after(3), "{kind:?}");
    }
}

#[test]
fn an_asset_that_the_game_has_changed_in_the_same_frame_is_replaced() {
    let give_to_renderer = |mesh: &mut Mesh| drop(mesh.take_gpu_data());
    let add_colors =
        |mesh: &mut Mesh| mesh.insert_attribute(Mesh::ATTRIBUTE_COLOR, vec![[1.0_f32; 4]; mesh.count_vertices()]);
    for kind in KINDS {
        for change in [give_to_renderer, add_colors] {
            let mut app = app();
            let entity = kind.spawn(&mut app, 0);
            app.update();
            kind.pose(&mut app, entity, 1);
            app.update();
            let unchanged = app.mesh(entity);
            kind.pose(&mut app, entity, 2);
            app.update();

            let handle = app.get::<Mesh3d>(entity).0;
            change(&mut app.assets::<Mesh>().get_mut(&handle).unwrap());
            kind.pose(&mut app, entity, 1);
            app.update();
            assert!(app.mesh(entity) == unchanged, "{kind:?}");
        }
    }
}

#[test]
fn a_point_that_is_not_finite_leaves_the_last_good_mesh() {
    for kind in KINDS {
        let mut app = app();
        let entity = kind.spawn(&mut app, 0);
        app.update();
        kind.pose(&mut app, entity, 1);
        app.update();
        let good = app.mesh(entity);

        match kind {
            Kind::Rope | Kind::BentMesh => app.edit::<SplineCurve>(entity).points[9].position.x = f32::NAN,
            Kind::Patches => app.edit::<PatchSurface>(entity).nets_mut()[0].points[9].x = f32::NAN,
            Kind::Subdivision => {
                if let CageSource::Value(cage) = &mut app.edit::<SubdivMesh>(entity).cage {
                    cage.positions[9].x = f32::NAN;
                }
            }
        }
        app.update();
        assert!(app.error(entity).is_some(), "{kind:?}");
        assert!(app.mesh(entity) == good, "{kind:?}");

        kind.pose(&mut app, entity, 1);
        app.update();
        assert_eq!(app.error(entity), None, "{kind:?}");
        assert!(app.mesh(entity) == good, "{kind:?}");
    }
}

#[test]
fn a_road_that_is_too_heavy_to_build_in_a_frame_still_follows_a_drag_at_once() {
    let point = |index: u16| vec3(10.0 * f32::from(index), 0.0, 25.0 * (0.41 * f32::from(index)).sin());
    let line = SplineCurve::catmull_rom((0..2000).map(point)).with_frames(FrameMode::FixedUp).with_steps(16);
    let deck = SplineCurve::bessel([vec2(4.0, 0.0), vec2(0.0, 0.1), vec2(-4.0, 0.0)]).with_steps(6);
    let mut app = app();
    app.insert_resource(FrameBudget::Time(Duration::from_millis(1)));
    let line = app.spawn(line);
    let road = app.spawn(SweepSurface::along(line, deck));
    app.update();
    assert!(app.has::<Rebuilding>(road));
    app.finish_building();

    for height in [1.0, 2.0, 3.0] {
        app.edit::<SplineCurve>(line).points[1000].position.y = height;
        app.update();
        assert!(!app.has::<Rebuilding>(road));
        // The crown of the deck is 0.1 above the line.
        assert_near(app.get::<MeshStats>(road).bounds.max.y, height + 0.1, 0.02);
    }
}
