//! Runs an app until the input is built.

use std::time::Duration;

use bevy::{
    asset::{AssetMetaCheck, AssetPath, RecursiveDependencyLoadState, UnapprovedPathMode},
    log::{Level, LogPlugin},
    prelude::*,
    render::{RenderPlugin, settings::WgpuSettings},
    winit::WinitPlugin,
};
use bevy_loft::{Fault, FrameBudget, GeometryError, SwpItem, SwpReady, prelude::*};

use crate::options::{Failure, Options};

pub fn load(options: &Options) -> Result<App, Failure> {
    let file = std::path::absolute(&options.input)?;
    if std::fs::File::open(&file)?.metadata()?.is_dir() {
        return Err(Failure::new("this is a folder; name a file"));
    }
    let kind = options.kind();
    let mut app = app(matches!(kind.as_str(), "glb" | "gltf"));
    let (server, path) = (app.world().resource::<AssetServer>().clone(), AssetPath::from_path_buf(file.clone()));
    let name = Name::new(file.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    let mut root = app.world_mut().spawn(name);
    let asset = match kind.as_str() {
        "swp" => {
            let (file, sampling) = (server.load(path), options.sampling());
            root.insert(SwpScene(file.clone())).observe(move |_: On<SwpReady>, mut curves: Query<&mut SplineCurve>| {
                curves.iter_mut().for_each(|mut curve| curve.sampling = sampling.unwrap_or(curve.sampling));
            });
            file.untyped()
        }
        "obj" => {
            let cage = server.load(path);
            let mut mesh = SubdivMesh::from_file(cage.clone()).with_level(options.level);
            mesh.settings = options.settings();
            root.insert(mesh);
            cage.untyped()
        }
        "bpt" | "newell" => {
            let set = server.load(path);
            let mut surface = PatchSurface::from_file(set.clone());
            surface.options.tessellation = options.tessellation();
            root.insert(surface);
            set.untyped()
        }
        "lsys" => {
            let rules = server.load(path);
            let mut plant = LSystem::from_file(rules.clone());
            plant.options = options.plant();
            root.insert(plant);
            rules.untyped()
        }
        "glb" | "gltf" => {
            root.insert(SubdivScene::new(options.level).with_settings(options.settings()));
            server.load::<Gltf>(path).untyped()
        }
        _ => return Err(Failure::new("the name does not end in .swp, .obj, .bpt, .newell, .lsys, .glb or .gltf")),
    };
    let root = root.id();
    let failed = loop {
        app.update();
        match server.recursive_dependency_load_state(&asset) {
            RecursiveDependencyLoadState::Loaded => break None,
            // Further lines are a backtrace.
            RecursiveDependencyLoadState::Failed(error) => break error.to_string().lines().next().map(Failure::new),
            _ => std::thread::sleep(Duration::from_millis(1)),
        }
    };
    if let (None, Ok(handle)) = (&failed, asset.try_typed::<Gltf>()) {
        let gltf = app.world().resource::<Assets<Gltf>>().get(&handle);
        let scene = gltf.and_then(|gltf| gltf.default_scene.clone().or(gltf.scenes.first().cloned()));
        app.world_mut().entity_mut(root).insert(WorldAssetRoot(scene.ok_or(Failure::new("the file has no scene"))?));
    }
    app.update();
    if !matches!(kind.as_str(), "obj" | "glb" | "gltf") && options.subdivides() {
        smooth(app.world_mut(), options);
    }
    app.update();
    first_fault(app.world_mut(), options).or(failed).map_or(Ok(app), Err)
}

fn app(reads_gltf: bool) -> App {
    let assets = AssetPlugin {
        watch_for_changes_override: Some(false),
        unapproved_path_mode: UnapprovedPathMode::Allow,
        meta_check: AssetMetaCheck::Never,
        ..default()
    };
    // Only the readers' warnings are logged. Errors are printed once, by `main`.
    let log = LogPlugin {
        level: Level::WARN,
        filter: "off,bevy_loft::ecs::loaders=warn".into(),
        fmt_layer: |_| {
            Some(Box::new(
                bevy::log::tracing_subscriber::fmt::layer()
                    .without_time()
                    .with_target(false)
                    .with_ansi(false)
                    .with_writer(std::io::stderr),
            ))
        },
        ..default()
    };
    let mut app = App::new();
    if reads_gltf {
        let render = RenderPlugin { render_creation: WgpuSettings { backends: None, ..default() }.into(), ..default() };
        app.add_plugins(DefaultPlugins.set(assets).set(log).set(render).disable::<WinitPlugin>());
    } else {
        app.add_plugins((MinimalPlugins, assets, log));
    }
    app.add_plugins(LoftPlugin::default().with_budget(FrameBudget::Unlimited));
    app.finish();
    app.cleanup();
    app
}

/// Makes each generated mesh the cage of a subdivision surface, which is exported in its place.
fn smooth(world: &mut World, options: &Options) {
    let mut query = world.query::<(Entity, &Mesh3d, &Name)>();
    let meshes: Vec<_> = query.iter(world).map(|(entity, mesh, name)| (entity, mesh.0.clone(), name.clone())).collect();
    for (entity, cage, name) in meshes {
        let mut mesh = SubdivMesh::new(cage).with_level(options.level);
        mesh.settings = options.settings();
        world.entity_mut(entity).insert(Visibility::Hidden).with_child((name, mesh));
    }
}

fn first_fault(world: &mut World, options: &Options) -> Option<Failure> {
    let mut errors = world.query::<(&LoftError, Option<&SwpItem>, Has<SweepSurface>)>();
    let failure = |(error, item, _): (&LoftError, Option<&SwpItem>, bool)| match error.faults().next() {
        Some(Fault::Load { line, cause, .. }) => Failure::at(line.unwrap_or(1), cause),
        Some(Fault::Geometry(error @ GeometryError::InRule { .. })) => error.clone().into(),
        Some(Fault::BrokenCurve { error, .. }) => Failure::at(item.map_or(1, |item| item.line), error),
        _ => Failure::at(item.map_or(1, |item| item.line.max(1)), error),
    };
    errors
        .iter(world)
        .filter(|&(.., is_surface)| !is_surface || options.frames.is_none())
        .map(failure)
        .min_by_key(|failure| failure.line)
}
