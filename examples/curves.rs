//! Every kind of curve side by side, and below them the ways to move and place things along one.

mod common;

use bevy::prelude::*;
use bevy_loft::{SwpReady, prelude::*};

use self::common::{Caption, Stage};

const COLUMNS: usize = 8;
const CELL: Vec2 = vec2(2.75, 3.0);

fn main() -> AppExit {
    let stage = Stage {
        name: "curves",
        eye: vec3(5.7, 8.5, 21.5),
        focus: vec3(5.7, 6.6, 0.0),
        sky: Color::srgb(0.1, 0.11, 0.14),
        ground: Color::srgb(0.14, 0.15, 0.18),
        pose_time: 1.3,
    };
    common::app(stage).add_systems(Startup, (kinds, uses, common::spawn_files(vec3(0.0, 0.0, 4.0), 2.5))).run()
}

fn kinds(mut commands: Commands, server: Res<AssetServer>) {
    commands.spawn((Name::new("curves.swp"), SwpScene(server.load("curves.swp")))).observe(lay_out);
}

fn lay_out(ready: On<SwpReady>, mut commands: Commands, children: Query<&Children>, names: Query<(Entity, &Name)>) {
    for (index, (curve, name)) in names.iter_many(children.iter_descendants(ready.entity)).enumerate() {
        let place =
            Transform::from_xyz((index % COLUMNS) as f32 * CELL.x, 12.0 - (index / COLUMNS) as f32 * CELL.y, 0.0);
        commands.entity(curve).insert((
            place,
            LoftGizmos::default().with_scale(1.6),
            Caption(name.replace('_', " "), Vec3::Y * -1.15),
        ));
    }
}

fn uses(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut materials: ResMut<Assets<StandardMaterial>>) {
    let orange = MeshMaterial3d(materials.add(Color::srgb(0.95, 0.5, 0.15)));
    let hill =
        [vec3(-1.2, 0.3, 1.0), vec3(-0.8, 0.9, -0.6), vec3(0.3, 1.8, -0.4), vec3(0.5, 1.1, 0.9), vec3(1.2, 0.4, 0.2)];
    let hill = SplineCurve::catmull_rom(hill).with_steps(6);
    let mut column = 0.0;
    let mut show = |commands: &mut Commands, name: &'static str, curve: SplineCurve, gizmos: LoftGizmos| {
        column += 1.0;
        let place = Transform::from_xyz((column - 1.0) * 3.2, 1.2, 0.0);
        commands.spawn((Name::new(name), curve, gizmos, place, Caption(name.into(), Vec3::Y * -0.3))).id()
    };
    for (name, frames) in [
        ("least turning", FrameMode::RotationMinimizing),
        ("Frenet", FrameMode::Frenet),
        ("fixed up", FrameMode::FixedUp),
    ] {
        show(&mut commands, name, hill.clone().with_frames(frames), LoftGizmos::CURVE.with_frames().with_scale(1.6));
    }

    let dart = (Mesh3d(meshes.add(Cone::new(0.22, 0.7))), orange.clone());
    let nose_up = ModelAxes::new(Vec3::Y, Vec3::Z);
    let curve = show(&mut commands, "eased ping-pong", hill.clone(), LoftGizmos::CURVE);
    let follower =
        FollowCurve::new(curve).with_duration(3.0).with_easing(EaseFunction::SmoothStep).with_repeat(Repeat::PingPong);
    commands.spawn((Name::new("dart"), follower.with_axes(nose_up), dart));

    let ring = [vec3(1.4, 0.6, 0.0), vec3(0.0, 1.6, -1.4), vec3(-1.4, 0.6, 0.0), vec3(0.0, 0.2, 1.4)];
    let curve = show(
        &mut commands,
        "banking, trail",
        SplineCurve::b_spline(ring.map(|point| point * 1.3)).closed(),
        LoftGizmos::CURVE,
    );
    let follower = FollowCurve::new(curve).with_speed(2.8).with_banking(Banking::default());
    let sled = commands
        .spawn((Name::new("sled"), follower, Mesh3d(meshes.add(Cuboid::new(0.6, 0.08, 0.4))), orange.clone()))
        .id();
    commands.spawn((
        Name::new("trail"),
        Trail::new(sled, SplineCurve::ellipse(0.25, 0.03).with_steps(12), 3.0),
        MeshMaterial3d(materials.add(Color::srgb(0.3, 0.7, 0.9))),
    ));

    let curve = show(&mut commands, "copies", hill.clone(), LoftGizmos::CURVE);
    let post =
        commands.spawn((Mesh3d(meshes.add(Cuboid::new(0.1, 0.5, 0.1))), orange.clone(), Visibility::Hidden)).id();
    let posts = CopiesAlong::new(curve, post, Spacing::Count(16))
        .upright()
        .with_jitter(Jitter::seeded(1).with_angles(Vec3::splat(0.15)));
    commands.spawn((Name::new("posts"), posts, ChildOf(curve)));

    let curve = show(&mut commands, "bent mesh", hill, LoftGizmos::NONE);
    let beads = BendMesh::new(meshes.add(Capsule3d::new(0.2, 0.9)), curve).with_axes(nose_up).with_fit(BendFit::Repeat);
    commands.spawn((Name::new("sausages"), beads, orange, ChildOf(curve)));
}
