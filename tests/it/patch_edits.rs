//! A surface of patches that is edited has the mesh of one that is built afresh.

use bevy::prelude::*;
use bevy_loft::{Limits, MeshStats, Outside, PatchOptions, prelude::*};

use crate::support::*;

fn hills() -> PatchSet {
    let points = (0..49).map(|i| vec3((i % 7) as f32, (i as f32 * 2.3).sin(), -(i / 7) as f32));
    ControlNet::b_spline(7, points).into()
}

/// Edits that move one point, then another, then all, then crease the surface, and then add a net.
const EDITS: [fn(&mut PatchSet); 6] = [
    |set| set.nets[0].points[0].y += 1.0,
    |set| set.nets[0].points[48].y += 1.0,
    |set| set.nets[0].points.iter_mut().for_each(|point| point.x = -point.x),
    |set| set.nets[0].points[25] = set.nets[0].points[23],
    |set| set.nets.push(ControlNet::default()),
    |set| set.nets[1].points[5].y += 1.0,
];

#[test]
fn a_value_an_asset_and_a_finished_surface_all_follow_their_points() {
    let mut app = app();
    let mut set = hills();
    let handle = app.add::<PatchSet>(set.clone());
    let surface = |set: &PatchSet| PatchSurface::new(set.clone()).with_steps(3);
    let finish = SurfaceFinish::default().with_tangents();
    let by_value = app.spawn(surface(&set));
    let by_asset = app.spawn(PatchSurface::new(handle.clone()).with_steps(3));
    let finished = app.spawn((surface(&set), finish));
    app.run_frames(2);

    for edit in EDITS {
        edit(&mut set);
        *app.edit(by_value) = surface(&set);
        *app.edit(finished) = surface(&set);
        app.assets::<PatchSet>().insert(&handle, set.clone()).unwrap();
        app.run_frames(2);

        let expected = set.tessellate(&Tessellation::Steps(3).into(), &Limits::default()).unwrap();
        for entity in [by_value, by_asset, finished] {
            let mesh = app.mesh(entity);
            assert!(mesh.positions == expected.positions && mesh.normals == expected.normals);
            assert!(mesh.uvs == expected.uvs && mesh.triangles == expected.triangles);
            assert_eq!(Some(app.get::<MeshStats>(entity).bounds), expected.bounds());
        }
    }
}

#[test]
fn bad_points_keep_the_last_mesh_and_a_change_of_options_is_followed() {
    let mut app = app();
    let entity = app.spawn(PatchSurface::new(hills()));
    app.update();
    let good = app.mesh(entity);

    for (bad, cause) in [(Vec3::NAN, "not finite"), (Vec3::ONE, "no area")] {
        app.edit::<PatchSurface>(entity).nets_mut()[0].points.fill(bad);
        app.update();
        assert_mentions(app.error(entity).unwrap(), cause);
        assert!(app.mesh(entity) == good);
    }

    *app.edit(entity) = PatchSurface::new(hills());
    app.update();
    assert!(app.error(entity).is_none() && app.mesh(entity) == good);

    let mut options = PatchOptions::default();
    options.outside = Outside::AsDrawn;
    options.flip = true;
    app.edit::<PatchSurface>(entity).options = options;
    app.update();
    assert!(app.mesh(entity).normals.into_iter().eq(good.normals.iter().map(|&normal| -normal)));
}
