//! Opens and exports other programs' formats.

use std::{any::TypeId, fs::File, io::Read, path::Path};

use bevy::{
    asset::{AssetPath, LoadFromPath, io::file::FileAssetReader},
    ecs::system::RunSystemOnce,
    prelude::*,
};

use super::{
    FileError, Selection, document, history,
    scene_file::{self, Loader},
};
use crate::{
    Grammar, LSystem, LoftGizmos, LoftLimits, MeshData, MeshStats, ObjFile, ObjWriter, Paint, PatchSet, PatchSurface,
    Rebuilding, SplineCurve, SubdivMesh, SubdivScene, Subdivisions, SwpExport, SwpFile, SwpItem, SwpReady, SwpScene,
    save_file,
};

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Opens a file, and gives the warnings about it.
///
/// SWP, OBJ, patch, L-system and glTF files are added to what is there. A `.scn.ron` scene replaces it, without asking.
pub fn open_file(world: &mut World, path: &Path) -> Result<Vec<String>, FileError> {
    let limits = **world.resource::<LoftLimits>();
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limits.max_bytes.saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|error| FileError::new(path, error))?;
    let name = Name::new(path.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    let (entity, warnings) = match extension(path).as_str() {
        "ron" => {
            let text =
                std::str::from_utf8(&bytes).map_err(|_| FileError::new(path, "a scene must be saved as UTF-8"))?;
            return scene_file::load_scene(world, path, text).map(|()| Vec::new());
        }
        "swp" => {
            let file = SwpFile::read(&bytes, &limits).map_err(|error| FileError::at_line(path, error))?;
            let (warnings, scene) = (file.warnings.clone(), SwpScene(world.add_asset(file)));
            let entity = history::spawn(world, (name, scene, Paint::default()));
            (world.entity_mut(entity).observe(show_curves).id(), warnings)
        }
        "obj" => {
            let file = ObjFile::read(&bytes, &limits).map_err(|error| FileError::at_line(path, error))?;
            (history::spawn(world, (name, SubdivMesh::new(file.cage), Paint::default())), file.warnings)
        }
        "bpt" | "newell" => {
            let set = PatchSet::read(path, &bytes, &limits).map_err(|error| FileError::at_line(path, error))?;
            (history::spawn(world, (name, PatchSurface::new(set), Paint::default())), Vec::new())
        }
        "lsys" => {
            let grammar = Grammar::read(&bytes, &limits).map_err(|error| FileError::at_line(path, error))?;
            let white = Paint { color: Color::WHITE, ..default() };
            (history::spawn(world, (name, LSystem::new(grammar.text()), white)), Vec::new())
        }
        "glb" | "gltf" => {
            let absolute = std::path::absolute(path).map_err(|error| FileError::new(path, error))?;
            // A file among the assets is named from there, so that the scene can move with them.
            let inside = absolute.strip_prefix(FileAssetReader::get_base_path().join("assets")).unwrap_or(&absolute);
            let (asset, mut loader) =
                (GltfAssetLabel::Scene(0).from_asset(AssetPath::from_path_buf(inside.into())), Loader::new(world));
            let scene = loader.load_from_path_erased(TypeId::of::<WorldAsset>(), asset).typed();
            loader.finish(path)?;
            (history::spawn(world, (name, WorldAssetRoot(scene), SubdivScene::new(1))), Vec::new())
        }
        _ => {
            return Err(FileError::new(
                path,
                "the name does not end in .swp, .obj, .bpt, .newell, .lsys, .glb, .gltf or .scn.ron",
            ));
        }
    };
    world.get_resource_or_init::<Selection>().select(Some(entity));
    Ok(warnings.into_iter().map(|warning| FileError::at_line(path, warning).to_string()).collect())
}

fn show_curves(
    ready: On<SwpReady>,
    mut commands: Commands,
    children: Query<&Children>,
    curves: Query<Entity, (With<SplineCurve>, With<SwpItem>)>,
) {
    for curve in curves.iter_many(children.iter_descendants(ready.entity)) {
        commands.entity(curve).insert_if_new(LoftGizmos::CURVE);
    }
}

/// Writes everything as `.swp`, `.obj` or `.bpt`, and lists what that format could not carry.
///
/// A failure leaves the old file whole.
pub fn export_file(world: &mut World, path: &Path) -> Result<Vec<String>, FileError> {
    let listed = document::listed(world);
    let (text, mut losses) = match extension(path).as_str() {
        "swp" => {
            let others = listed
                .iter()
                .filter(|&&entity| !matches!(document::kind(world.entity(entity)), Some("curve" | "sweep" | "file")));
            let mut losses: Vec<_> = others.map(|&entity| document::title(world, entity)).collect();
            losses.extend(
                listed
                    .iter()
                    .any(|&entity| document::to_world(world, entity) != default())
                    .then(|| "transforms".into()),
            );
            losses.push("finishes".into());
            (swp_text(world, listed), losses)
        }
        "bpt" => bpt_text(world, listed),
        "obj" => (obj_text(world), vec!["the curves, cages and settings behind the meshes".into(), "motion".into()]),
        _ => return Err(FileError::new(path, "the name does not end in .swp, .obj or .bpt")),
    };
    losses.push("materials".into());
    text.and_then(|text| Ok(save_file(path, &text)?)).map_err(|error| FileError::new(path, error))?;
    Ok(losses)
}

type Text = Result<String, Box<dyn std::error::Error>>;

fn swp_text(world: &mut World, entities: Vec<Entity>) -> Text {
    let file = world
        .run_system_once(move |export: SwpExport| export.file(entities.clone()))
        .map_err(|error| error.to_string())??;
    if file.curves.is_empty() {
        return Err("there are no curves to export".into());
    }
    Ok(file.write()?)
}

/// Also gives the names of all that is not made of control nets.
fn bpt_text(world: &World, entities: Vec<Entity>) -> (Text, Vec<String>) {
    let (mut all, mut losses) = (PatchSet::default(), Vec::new());
    for entity in entities {
        let Some(set) = world.get::<PatchSurface>(entity).and_then(|surface| surface.patches(world.resource())) else {
            losses.push(document::title(world, entity));
            continue;
        };
        let (mut set, place) = (set.clone(), document::to_world(world, entity));
        set.set_handles(set.handles().map(|handle| place.transform_point3(handle)).collect::<Vec<_>>());
        all.nets.extend(set.nets);
    }
    losses.push("bases and tessellation settings".into());
    (all.write_bpt().map_err(Into::into), losses)
}

fn obj_text(world: &mut World) -> Text {
    if let Some(entity) = world.query_filtered::<Entity, With<Rebuilding>>().iter(world).next() {
        return Err(format!("{} is still being built; export again in a moment", document::title(world, entity)).into());
    }
    let mut entities: Vec<_> = world.query_filtered::<Entity, With<MeshStats>>().iter(world).collect();
    entities.retain(|&entity| {
        document::lineage(world, entity).all(|above| above.get::<Visibility>() != Some(&Visibility::Hidden))
    });
    entities.sort_by_cached_key(|&entity| document::title(world, entity));
    let mut obj = ObjWriter::default();
    for &entity in &entities {
        let is_whole =
            world.get::<SubdivMesh>(entity).is_some_and(|mesh| !matches!(mesh.cage, crate::CageSource::Part { .. }));
        let is_plain = world.get::<crate::SurfaceFinish>(entity).is_none_or(|finish| finish.displacement == default());
        let polygons = world
            .run_system_once(move |built: Subdivisions| built.read(entity, |built| built.polygons()))
            .ok()
            .flatten();
        let mesh = world.get::<Mesh3d>(entity).and_then(|mesh| world.resource::<Assets<Mesh>>().get(mesh));
        let mut cage = match (polygons.filter(|_| is_whole && is_plain), mesh) {
            (Some(polygons), _) => polygons,
            (None, Some(mesh)) => {
                let (mut mesh, place) = (MeshData::try_from(mesh)?, document::to_world(world, entity));
                if mesh.is_wire() {
                    mesh.positions.iter_mut().for_each(|position| *position = place.transform_point3(*position));
                    obj.add_mesh(&document::title(world, entity), &mesh)?;
                    continue;
                }
                (&mesh).into()
            }
            (None, None) => continue,
        };
        cage.transform(document::to_world(world, entity));
        obj.add_cage(&document::title(world, entity), cage)?;
    }
    if entities.is_empty() { Err("there are no meshes to export".into()) } else { Ok(obj.to_string()) }
}
