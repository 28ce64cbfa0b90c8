//! Whole frames as games have them, in which meshes deform.

use std::hint::black_box;

use bevy::prelude::*;
use bevy_loft::{CageSource, FrameBudget, MeshStats, prelude::*};

use crate::{
    inputs::app,
    measure::{Timer, once, timer, turn},
};

/// The control points along each side of the moving net.
const NET_SIDE: u32 = 33;

/// It is given the number of the frame.
type Edit = Box<dyn FnMut(&mut World, f32)>;

/// An app, and what the game does to it before each frame.
pub struct Scene {
    pub app: App,
    edit: Edit,
    frame: f32,
}

impl Scene {
    /// Runs the first frame, which must build every mesh.
    pub fn new(mut app: App, edit: impl FnMut(&mut World, f32) + 'static) -> Self {
        app.update();
        let mut errors = app.world_mut().query::<&LoftError>();
        if let Some(error) = errors.iter(app.world()).next() {
            panic!("the scene is broken: {error}");
        }
        Self { app, edit: Box::new(edit), frame: 0.0 }
    }

    /// A scene in which the game does nothing.
    pub fn still(app: App) -> Self {
        Self::new(app, |_, _| {})
    }

    /// Does the game's part of the next frame.
    pub fn edit(&mut self) {
        self.frame += 1.0;
        (self.edit)(self.app.world_mut(), self.frame);
    }

    pub fn run_frame(&mut self) {
        self.edit();
        self.app.update();
    }

    /// Times whole frames, without the game's edits.
    pub fn frames(mut self) -> Timer<'static> {
        Box::new(move || {
            turn(|| {
                self.edit();
                once(|| self.app.update())
            })
        })
    }

    /// Times a copy of as many bytes as each mesh has in its vertices, into buffers that exist.
    pub fn copy_of_vertices(&self) -> Timer<'static> {
        let meshes = self.app.world().resource::<Assets<Mesh>>();
        let sources: Vec<Vec<u8>> = meshes.iter().map(|(_, mesh)| vec![1; mesh.get_vertex_buffer_size()]).collect();
        let mut targets = sources.clone();
        timer(move || {
            for (target, source) in targets.iter_mut().zip(&sources) {
                black_box(target).copy_from_slice(source);
            }
        })
    }

    pub fn triangles(&mut self) -> usize {
        let world = self.app.world_mut();
        world.query::<&MeshStats>().iter(world).map(|stats| stats.triangles).sum()
    }
}

/// An app that builds every mesh within its frame, and propagates transforms.
pub fn game() -> App {
    let mut app = app(FrameBudget::Unlimited);
    app.add_plugins(TransformPlugin);
    app
}

/// A road of 2,000 points with a post every 5 m. Its middle point is dragged, which shifts the texture and the posts
/// from there on.
pub fn road() -> Scene {
    let point = |index: u16| {
        let step = f32::from(index);
        vec3(10.0 * step, 3.0 * (0.3 * step).sin(), 25.0 * (0.41 * step).sin())
    };
    let line = SplineCurve::catmull_rom((0..2000).map(point)).with_frames(FrameMode::FixedUp).with_steps(16);
    let deck = SplineCurve::bessel([vec2(4.0, 0.0), vec2(0.0, 0.1), vec2(-4.0, 0.0)]).with_steps(6);

    let mut app = game();
    let world = app.world_mut();
    let line = world.spawn(line).id();
    world.spawn(SweepSurface::along(line, deck).with_tiling(Tiling::Tile(8.0), Tiling::Stretch));
    let post = world.spawn((Transform::from_xyz(4.3, 0.0, 0.0), Visibility::Hidden)).id();
    world.spawn(CopiesAlong::new(line, post, Spacing::Every(5.0)));
    Scene::new(app, move |world, frame| {
        let mut line = world.get_mut::<SplineCurve>(line).expect("it was spawned");
        line.points[1000].position.y = 1.0 + (0.1 * frame).sin();
    })
}

/// Five hundred ropes, all of whose points move.
pub fn ropes() -> Scene {
    let mut app = game();
    for index in 0..500 {
        let line = app.world_mut().spawn(rope(index).with_steps(6)).id();
        app.world_mut().spawn(SweepSurface::along(line, SplineCurve::circle(0.05).with_steps(8)));
    }
    waving(app)
}

/// The same ropes, each with a follower on it.
pub fn ridden_ropes() -> Scene {
    let mut scene = ropes();
    let world = scene.app.world_mut();
    let lines: Vec<_> = world.query_filtered::<Entity, With<SplineCurve>>().iter(world).collect();
    world.spawn_batch(lines.into_iter().map(FollowCurve::new));
    scene
}

/// Twenty copies of a hose of 5,000 vertices, each bent along a curve whose points all move.
pub fn hoses() -> Scene {
    let mut app = game();
    let world = app.world_mut();
    let cylinder = Cylinder::new(0.2, 10.0).mesh().resolution(39).segments(124).without_caps().build();
    let hose = world.add_asset::<Mesh>(cylinder.rotated_by(Quat::from_rotation_arc(Vec3::Y, Vec3::Z)));
    for index in 0..20 {
        let line = world.spawn(rope(index).with_steps(6)).id();
        world.spawn(BendMesh::new(hose.clone(), line));
    }
    waving(app)
}

/// A wavy curve of 12 points along X. The index gives it its place beside the others.
fn rope(index: u16) -> SplineCurve {
    let depth = f32::from(index);
    SplineCurve::catmull_rom((0..12_u16).map(f32::from).map(|x| vec3(x, (x + depth).sin(), depth)))
}

/// A scene in which a wave runs along every curve.
fn waving(mut app: App) -> Scene {
    let mut curves = app.world_mut().query::<&mut SplineCurve>();
    Scene::new(app, move |world, frame| {
        for mut curve in curves.iter_mut(world) {
            for ControlPoint { position, .. } in &mut curve.points {
                position.y = (position.x + position.z + 0.1 * frame).sin();
            }
        }
    })
}

/// Three hundred flyers, whose trails have grown to their full length.
pub fn trails() -> Scene {
    let mut app = game();
    let world = app.world_mut();
    let course = world.spawn(SplineCurve::trefoil(30.0)).id();
    for index in 0..300_u16 {
        let flyer = world.spawn(FollowCurve::new(course).with_speed(20.0 + 0.01 * f32::from(index))).id();
        world.spawn(Trail::new(flyer, SplineCurve::circle(0.1).with_steps(6), 20.0).with_rings(60));
    }
    for _ in 0..90 {
        app.update();
    }
    Scene::still(app)
}

/// A moving net as B-spline patches.
pub fn net_as_patches() -> Scene {
    let net = ControlNet::b_spline(NET_SIDE, net_points(0.0));
    let mut app = game();
    let entity = app.world_mut().spawn(PatchSurface::new(net).with_steps(16)).id();
    Scene::new(app, move |world, frame| {
        let mut surface = world.get_mut::<PatchSurface>(entity).expect("it was spawned");
        move_net(&mut surface.nets_mut()[0].points, frame);
    })
}

/// The same net as the cage of a Catmull-Clark surface, which equals those patches inside.
pub fn net_as_cage() -> Scene {
    let first_corners = (0..(NET_SIDE - 1) * NET_SIDE).filter(|corner| corner % NET_SIDE < NET_SIDE - 1);
    let quads = first_corners.map(|corner| [corner, corner + 1, corner + NET_SIDE + 1, corner + NET_SIDE]);
    let mut app = game();
    let entity = app.world_mut().spawn(SubdivMesh::new(Cage::new(net_points(0.0), quads)).with_level(4)).id();
    Scene::new(app, move |world, frame| {
        let mut surface = world.get_mut::<SubdivMesh>(entity).expect("it was spawned");
        if let CageSource::Value(cage) = &mut surface.cage {
            move_net(&mut cage.positions, frame);
        }
    })
}

fn net_points(frame: f32) -> impl Iterator<Item = Vec3> {
    (0..NET_SIDE * NET_SIDE).map(move |index| {
        let height = 0.2 * (index as f32 + frame).sin();
        vec3((index % NET_SIDE) as f32, height, -((index / NET_SIDE) as f32))
    })
}

fn move_net(points: &mut [Vec3], frame: f32) {
    for (point, moved) in points.iter_mut().zip(net_points(frame)) {
        *point = moved;
    }
}
