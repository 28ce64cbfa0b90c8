//! Swept surfaces: a textured road with rails, and each sample in `assets/surfaces`.

mod common;

use bevy::{
    asset::RenderAssetUsages,
    image::{ImageAddressMode, ImageSampler},
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_loft::prelude::*;

use self::common::{Caption, Stage};

const SAMPLES: [(&str, Color); 8] = [
    ("roof", Color::srgb(0.75, 0.3, 0.2)),
    ("pipes", Color::srgb(0.75, 0.45, 0.25)),
    ("column", Color::srgb(0.85, 0.82, 0.75)),
    ("fuselage", Color::srgb(0.3, 0.5, 0.8)),
    ("banana", Color::srgb(0.95, 0.8, 0.15)),
    ("spring", Color::srgb(0.7, 0.72, 0.75)),
    ("glass", Color::srgb(0.55, 0.8, 0.85)),
    ("cone", Color::srgb(0.9, 0.45, 0.6)),
];

fn main() -> AppExit {
    let stage = Stage {
        name: "surfaces",
        eye: vec3(-3.2, 17.0, 13.5),
        focus: vec3(-3.2, 0.0, 0.8),
        sky: Color::srgb(0.16, 0.18, 0.22),
        ground: Color::srgb(0.22, 0.27, 0.24),
        pose_time: 3.0,
    };
    common::app(stage)
        .add_systems(Startup, (samples, finishes, road, common::spawn_files(vec3(-5.7, 0.0, -12.0), 3.2)))
        .add_systems(Update, grow)
        .run()
}

fn cell(index: usize) -> Transform {
    Transform::from_xyz((index % 4) as f32 * 3.8 - 5.7, 0.0, (index / 4) as f32 * 5.2 - 7.4)
}

fn caption(name: &str) -> impl Bundle {
    (Name::new(name.to_owned()), Caption(name.into(), Vec3::Z * 1.3))
}

fn samples(mut commands: Commands, server: Res<AssetServer>, mut materials: ResMut<Assets<StandardMaterial>>) {
    for (index, (name, color)) in SAMPLES.into_iter().enumerate() {
        let mut material = StandardMaterial { perceptual_roughness: 0.4, ..color.into() };
        if name == "roof" {
            (material.double_sided, material.cull_mode) = (true, None);
        }
        commands.spawn((
            caption(name),
            SwpScene(server.load(format!("surfaces/{name}.swp"))),
            MeshMaterial3d(materials.add(material)),
            cell(index),
        ));
    }
}

/// A square picture that repeats.
fn picture(format: TextureFormat, pixel: impl Fn(Vec2) -> Vec3) -> Image {
    const SIDE: u32 = 128;
    let bytes = |i: u32| {
        (pixel((uvec2(i % SIDE, i / SIDE).as_vec2() + 0.5) / SIDE as f32).extend(1.0) * 255.0).as_u8vec4().to_array()
    };
    let size = Extent3d { width: SIDE, height: SIDE, ..default() };
    let mut image = Image::new(
        size,
        TextureDimension::D2,
        (0..SIDE * SIDE).flat_map(bytes).collect(),
        format,
        RenderAssetUsages::default(),
    );
    image.sampler = ImageSampler::linear();
    image.sampler.get_or_init_descriptor().set_address_mode(ImageAddressMode::Repeat);
    image
}

#[derive(Component)]
struct Vine;

fn finishes(
    mut commands: Commands,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut images: ResMut<Assets<Image>>,
) {
    let mut paint = |material: StandardMaterial| MeshMaterial3d(materials.add(material));
    let ring = SweepSurface::revolve_about(
        SplineCurve::circle(0.42).with_steps(64),
        Vec3::X * 0.85,
        Vec3::Y,
        std::f32::consts::TAU,
    )
    .with_steps(160);
    let studded = ring.clone().with_tiling(Tiling::Tile(0.6), Tiling::Tile(0.45));
    let raised = |index| cell(index) * Transform::from_xyz(-0.85, 0.5, 0.0);
    let label = |name: &str| (Name::new(name.to_owned()), Caption(name.into(), vec3(0.85, -0.5, 1.3)));
    let dome = |uv: Vec2| (1.0 - (uv * 2.4 - 1.2).length_squared()).max(0.0);

    let curvature = SurfaceFinish::default().with_coloring(Coloring::GaussianCurvature { range: None });
    commands.spawn((label("Gaussian curvature"), ring, curvature, paint(Color::WHITE.into()), raised(8)));
    let heights = images.add(picture(TextureFormat::Rgba8Unorm, |uv| Vec3::splat(dome(uv))));
    let displaced = SurfaceFinish::default().with_displacement(Displacement::Image { image: heights, height: 0.12 });
    commands.spawn((
        label("displacement"),
        studded.clone(),
        displaced,
        paint(Color::srgb(0.5, 0.7, 0.4).into()),
        raised(9),
    ));
    let slope = |uv: Vec2| if dome(uv) > 0.0 { (uv - 0.5) * vec2(2.5, -2.5) } else { Vec2::ZERO };
    let normal_map_texture =
        Some(images.add(picture(TextureFormat::Rgba8Unorm, |uv| slope(uv).extend(1.0).normalize() * 0.5 + 0.5)));
    let bumpy = StandardMaterial { normal_map_texture, ..Color::srgb(0.5, 0.7, 0.4).into() };
    commands.spawn((label("normal map"), studded, SurfaceFinish::default().with_tangents(), paint(bumpy), raised(10)));

    let vine = SweepSurface::along(SplineCurve::helix(0.6, 0.9, 3.0), SplineCurve::regular_polygon(0.22, 3))
        .with_scale([ScaleKey::uniform(0.0, 1.0), ScaleKey::uniform(1.0, 0.0)])
        .with_twist([TwistKey::new(0.0, 0.0), TwistKey::new(1.0, 20.0)])
        .with_key_span(KeySpan::Part);
    commands.spawn((caption("growing vine"), Vine, vine, paint(Color::srgb(0.25, 0.6, 0.2).into()), cell(11)));
}

fn grow(mut vine: Single<&mut SweepSurface, With<Vine>>, time: Res<Time>) {
    vine.options.to = (time.elapsed_secs() / 3.5 % 1.3).min(1.0);
}

fn road(mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>, mut images: ResMut<Assets<Image>>) {
    let bend = |x, y, z, roll: f32| ControlPoint::new(vec3(x, y, z)).with_roll(roll);
    let route = [
        bend(-7.5, 0.1, 7.6, 0.0),
        bend(-4.0, 0.3, 6.4, 0.0),
        bend(0.0, 0.5, 7.6, -0.15),
        bend(4.0, 0.7, 7.2, -0.2),
        bend(7.5, 0.1, 6.4, 0.0),
    ];
    let route =
        commands.spawn((Name::new("route"), SplineCurve::catmull_rom(route).with_frames(FrameMode::FixedUp))).id();
    let markings = picture(TextureFormat::Rgba8UnormSrgb, |uv| match (uv.y - 0.5).abs() {
        ..0.025 if uv.x < 0.5 => vec3(0.95, 0.8, 0.2),
        0.42..0.46 => Vec3::splat(0.9),
        _ => Vec3::splat(0.2),
    });
    let asphalt = materials.add(StandardMaterial { perceptual_roughness: 0.9, ..images.add(markings).into() });
    // Drawn from +X to -X, the profile's outside is up.
    let deck = SweepSurface::along(route, SplineCurve::line(Vec3::X * 0.8, Vec3::X * -0.8))
        .with_tiling(Tiling::Tile(1.0), Tiling::Stretch);
    commands.spawn((Name::new("road"), deck, MeshMaterial3d(asphalt)));

    let steel = MeshMaterial3d(materials.add(Color::srgb(0.75, 0.77, 0.8)));
    let bar = |x: f32, [low, high]: [f32; 2]| {
        SplineCurve::polyline([vec2(x - 0.03, low), vec2(x + 0.03, low), vec2(x + 0.03, high), vec2(x - 0.03, high)])
            .closed()
    };
    for (side, x) in [("left", 0.82), ("right", -0.82)] {
        commands.spawn((
            Name::new(format!("road, {side} rail")),
            SweepSurface::along(route, bar(x, [0.24, 0.34])).with_caps(),
            steel.clone(),
        ));
        let post = SweepSurface::extrude(bar(x, [0.0, 0.24]), Vec3::Z * 0.06);
        let post = commands
            .spawn((Name::new(format!("road, {side} post")), post.with_caps(), steel.clone(), Visibility::Hidden))
            .id();
        commands.spawn((Name::new(format!("road, {side} posts")), CopiesAlong::new(route, post, Spacing::Every(0.7))));
    }
}
