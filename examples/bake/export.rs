//! Turns what was built into text.

use bevy::{ecs::system::SystemState, mesh::skinning::SkinnedMesh, prelude::*};
use bevy_loft::{CageSource, Frame, Grammar, Limits, MeshData, ObjWriter, Subdivisions, SwpItem, prelude::*};

use crate::options::{Failure, Options, read};

/// A curve's name, and its line in the file.
struct Title {
    key: String,
    line: usize,
}

/// The symbols of an L-system.
pub fn expand(options: &Options) -> Result<String, Failure> {
    if options.kind() != "lsys" {
        return Err(Failure::new("--expand needs a .lsys file"));
    }
    let grammar = Grammar::read(&read(&options.input)?, &Limits::default())?;
    Ok(format!("{}\n", grammar.expand(&options.plant(), &Limits::default())?))
}

pub fn export(world: &mut World, options: &Options) -> Result<String, Failure> {
    let title = |(name, item, path): (&Name, Option<&SwpItem>, &CurvePath)| {
        (Title { key: name.to_string(), line: item.map_or(1, |item| item.line) }, path.clone())
    };
    let mut curves: Vec<_> = world.query::<(&Name, Option<&SwpItem>, &CurvePath)>().iter(world).map(title).collect();
    curves.sort_by_key(|(item, _)| item.line);
    if let Some(name) = &options.frames {
        let names = || curves.iter().map(|(item, _)| item.key.as_str()).collect::<Vec<_>>().join(", ");
        let missing = || Failure::new(format!("there is no curve named `{name}`; the curves are: {}", names()));
        let (item, path) = curves.iter().find(|(item, _)| item.key == *name).ok_or_else(missing)?;
        return Ok(csv(&samples(item, path)?));
    }
    let mut obj = ObjWriter::default();
    if add_surfaces(world, &mut obj)? == 0 {
        if curves.is_empty() {
            return Err(Failure::new("the file has no mesh"));
        }
        for (item, path) in &curves {
            obj.add_line(&item.key, samples(item, path)?.iter().map(|frame| frame.position))?;
        }
    }
    Ok(obj.to_string())
}

fn samples(item: &Title, path: &CurvePath) -> Result<Vec<Frame>, Failure> {
    path.samples(&Limits::default()).map_err(|error| Failure::at(item.line, error))
}

fn csv(frames: &[Frame]) -> String {
    let row = |frame: &Frame| {
        let numbers = [frame.position, frame.normal, frame.binormal, frame.tangent].map(|vector| vector.to_array());
        numbers.as_flattened().iter().map(|number| (number + 0.0).to_string()).collect::<Vec<_>>().join(",") + "\n"
    };
    std::iter::once("x,y,z,nx,ny,nz,bx,by,bz,tx,ty,tz\n".to_owned()).chain(frames.iter().map(row)).collect()
}

/// Adds the meshes in the order of the file, and tells how many there were.
fn add_surfaces(world: &mut World, obj: &mut ObjWriter) -> Result<usize, Failure> {
    let roots: Vec<_> = world.query_filtered::<Entity, (With<Name>, Without<ChildOf>)>().iter(world).collect();
    let mut state = SystemState::<(Query<&Children>, Subdivisions)>::new(world);
    let (children, subdivisions) = state.get(world)?;
    let mut count = 0;
    for entity in
        roots.into_iter().flat_map(|root| std::iter::once(root).chain(children.iter_descendants_depth_first(root)))
    {
        let entity = world.entity(entity);
        let Some(mesh) = entity.get::<Mesh3d>().and_then(|mesh| world.resource::<Assets<Mesh>>().get(mesh)) else {
            continue;
        };
        if entity.get::<Visibility>() == Some(&Visibility::Hidden) {
            continue;
        }
        let name = entity.get::<Name>().map_or("mesh", Name::as_str);
        // The first part of a model brings the others with it.
        if matches!(entity.get::<SubdivMesh>().map(|mesh| &mesh.cage), Some(CageSource::Part { index: 1.., .. })) {
            continue;
        }
        match subdivisions.read(entity.id(), |subdivision| subdivision.polygons()) {
            Some(mut cage) => {
                // glTF leaves a skinned mesh's own transform unused.
                entity
                    .get::<GlobalTransform>()
                    .filter(|_| !entity.contains::<SkinnedMesh>())
                    .into_iter()
                    .for_each(|place| cage.transform(place.affine()));
                let own_name = cage.part_names.first().filter(|name| !name.is_empty()).cloned();
                obj.add_cage(own_name.as_deref().unwrap_or(name), cage)?;
            }
            None => obj.add_mesh(name, &MeshData::try_from(mesh)?)?,
        }
        count += 1;
    }
    Ok(count)
}
