//! Turns entities into a document, for a writer.

use std::collections::BTreeMap;

use bevy::{
    ecs::entity::{EntityHashMap, EntityHashSet},
    prelude::*,
};

use crate::{
    ecs::{
        base::{fault::Fault, hierarchy::lineage},
        curve::CurveSource,
        finish::{Displacement, SurfaceFinish},
        pipeline::shown_mesh,
        surfaces::{
            PatchSurface, SubdivMesh, SweepSurface, is_adaptive, subdivision_of,
            sweep::{Division, SweepPiece},
        },
    },
    formats::{Baked, BakedPart, CurveRef, Document, Item, Surface},
    geometry::{curve::SplineCurve, mesh::MeshData, subdiv::Subdivision},
};

impl Document {
    /// Gathers entities, with their meshes and materials as they are now, ready for a [`Format`](crate::Format) to write.
    ///
    /// Their parents come too, for their names and transforms, and so do the curves that their sweeps use. A sweep that
    /// is drawn by pieces comes once and whole, in full detail, and each of its pieces stands for it.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_loft::{Document, Format, Limits, prelude::*};
    /// # let mut app = App::new();
    /// # app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default()));
    /// let ring = app.world_mut().spawn((Name::new("ring"), SweepSurface::default())).id();
    /// app.update();
    /// let document = Document::gather(app.world(), [ring])?;
    /// let obj = Format::for_writing("ring.obj")?.write(&document, &Limits::default())?;
    /// assert!(obj.bytes.starts_with(b"o ring\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn gather(world: &World, entities: impl IntoIterator<Item = Entity>) -> Result<Self, Fault> {
        let mut gatherer = Gatherer {
            world,
            document: Self::default(),
            indices: EntityHashMap::new(),
            #[cfg(feature = "pbr")]
            materials: default(),
        };
        let mut seen = EntityHashSet::new();
        let wholes =
            entities.into_iter().map(|entity| world.get::<SweepPiece>(entity).map_or(entity, |piece| piece.sweep));
        for entity in wholes.filter(|&entity| seen.insert(entity)).filter_map(|entity| world.get_entity(entity).ok()) {
            gatherer.add(entity)?;
        }
        Ok(gatherer.document)
    }
}

struct Gatherer<'w> {
    world: &'w World,
    document: Document,
    indices: EntityHashMap<usize>,
    /// The name that each material has in the document.
    #[cfg(feature = "pbr")]
    materials: bevy::platform::collections::HashMap<AssetId<StandardMaterial>, String>,
}

impl Gatherer<'_> {
    fn add(&mut self, entity: EntityRef) -> Result<(), Fault> {
        let index = self.index_of(entity.id());
        let surface = self.surface(entity)?;
        let parts = match entity.get::<Division>() {
            Some(division) => self.joined_pieces(division)?,
            None => self.part(entity)?.into_iter().collect(),
        };
        let material = if parts.is_empty() { None } else { self.material(entity) };

        let shown_in_full = self.plain_subdivision(entity).filter(|_| !is_adaptive(self.world, entity.id()));

        // A surface that has no mesh is baked as empty, so that a writer does not build what the app does not show.
        let baked = (!parts.is_empty() || surface.is_some())
            .then(|| Baked { polygons: shown_in_full.map(Subdivision::polygons), parts });
        let item = &mut self.document.items[index];
        item.curve = entity.get::<SplineCurve>().cloned();
        item.surface = surface;
        item.material = material;
        item.baked = baked;
        Ok(())
    }

    /// An entity's own mesh, with its material.
    fn part(&mut self, entity: EntityRef) -> Result<Option<BakedPart>, Fault> {
        let mesh = shown_mesh(entity).and_then(|mesh| self.world.resource::<Assets<Mesh>>().get(mesh));
        let mesh = mesh.map(MeshData::try_from).transpose()?;
        Ok(mesh.map(|mesh| BakedPart { name: None, mesh, material: self.material(entity) }))
    }

    /// One part for each stretch of a sweep that is drawn by pieces.
    fn joined_pieces(&mut self, division: &Division) -> Result<Vec<BakedPart>, Fault> {
        let world = self.world;
        let mut parts = BTreeMap::<_, BakedPart>::new();
        for piece in division.full_detail_pieces().filter_map(|piece| world.get_entity(piece).ok()) {
            let Some(part) = self.part(piece)? else { continue };
            let stretch = piece.get::<SweepPiece>().and_then(|piece| piece.stretch);
            match parts.get_mut(&stretch) {
                Some(joined) => append(&mut joined.mesh, part.mesh),
                None => _ = parts.insert(stretch, part),
            }
        }
        Ok(parts.into_values().collect())
    }

    /// The item of an entity. A new one has only its name and its place, and comes after its parents.
    fn index_of(&mut self, entity: Entity) -> usize {
        let lineage: Vec<_> = lineage(self.world, entity).collect();
        let mut parent = None;
        for member in lineage.into_iter().rev() {
            let index = self.indices.entry(member.id()).or_insert_with(|| {
                self.document.add(Item {
                    name: member.get::<Name>().map(Name::to_string),
                    parent,
                    placement: member.get::<Transform>().copied().unwrap_or_default().into(),
                    is_hidden: member.get::<Visibility>() == Some(&Visibility::Hidden),
                    ..default()
                })
            });
            parent = Some(*index);
        }
        parent.unwrap_or_default()
    }

    fn surface(&mut self, entity: EntityRef) -> Result<Option<Surface>, Fault> {
        if let Some(sweep) = entity.get::<SweepSurface>() {
            let shape = Box::new(sweep.shape.try_map(|curve| self.curve(curve))?);
            let holes = sweep.holes.iter().map(|hole| self.curve(hole)).collect::<Result<_, _>>()?;
            return Ok(Some(Surface::Sweep { shape, holes, options: sweep.options.clone() }));
        }
        if let Some((mesh, built)) = entity.get::<SubdivMesh>().zip(self.plain_subdivision(entity)) {
            let cage = Box::new(built.cage().clone());
            return Ok(Some(Surface::Subdivision { cage, level: mesh.level, settings: mesh.settings.clone() }));
        }
        Ok(entity.get::<PatchSurface>().and_then(|surface| {
            let set = surface.patches(self.world.get_resource()?)?.clone();
            Some(Surface::Patches { set, options: surface.options })
        }))
    }

    fn curve(&mut self, source: &CurveSource) -> Result<CurveRef, Fault> {
        match *source {
            CurveSource::Value(ref curve) => Ok(CurveRef::Value(curve.clone())),
            CurveSource::Entity(entity) => {
                let curve = self.world.get::<SplineCurve>(entity).ok_or(Fault::MissingCurve(entity))?;
                let index = self.index_of(entity);
                self.document.items[index].curve = Some(curve.clone());
                Ok(CurveRef::Item(index))
            }
        }
    }

    /// An entity's subdivision, if its mesh shows all of that surface and nothing else.
    fn plain_subdivision(&self, entity: EntityRef) -> Option<&Subdivision> {
        let is_whole = entity.get::<SubdivMesh>().is_some_and(|mesh| !mesh.is_part());
        let is_plain =
            entity.get::<SurfaceFinish>().is_none_or(|finish| finish.displacement == Displacement::default());
        subdivision_of(self.world, entity.id()).filter(|_| is_whole && is_plain)
    }

    #[cfg(feature = "pbr")]
    fn material(&mut self, entity: EntityRef) -> Option<String> {
        use super::components::FileMaterial;
        use crate::formats::ItemMaterial;

        let id = entity.get::<MeshMaterial3d<StandardMaterial>>()?.id();
        let material = self.world.get_resource::<Assets<StandardMaterial>>()?.get(id)?;
        let name = self.materials.entry(id).or_insert_with(|| {
            let materials = &mut self.document.materials;
            let given = entity.get::<FileMaterial>().map(|name| name.0.clone());
            let numbered = (materials.len() + 1..).map(|number| format!("material {number}"));
            let is_free = |name: &String| materials.iter().all(|other| other.name != *name);
            let name = given.into_iter().chain(numbered).find(is_free).unwrap_or_default();
            materials.push(ItemMaterial {
                name: name.clone(),
                color: material.base_color.into(),
                emissive: material.emissive,
                roughness: material.perceptual_roughness,
                metallic: material.metallic,
                double_sided: material.double_sided,
            });
            name
        });
        Some(name.clone())
    }

    #[cfg(not(feature = "pbr"))]
    fn material(&mut self, entity: EntityRef) -> Option<String> {
        entity.get::<super::components::FileMaterial>().map(|name| name.0.clone())
    }
}

/// Adds one piece of a sweep to those before it. Where only one of the two has colours, the other is white.
fn append(joined: &mut MeshData, piece: MeshData) {
    let first = joined.positions.len();
    joined.triangles.extend(piece.triangles.iter().map(|triangle| triangle.map(|vertex| first as u32 + vertex)));
    joined.positions.extend(piece.positions);
    joined.normals.extend(piece.normals);
    joined.uvs.extend(piece.uvs);
    joined.tangents.extend(piece.tangents);
    if joined.tangents.len() != joined.positions.len() {
        joined.tangents.clear();
    }
    if !(joined.colors.is_empty() && piece.colors.is_empty()) {
        joined.colors.resize(first, Vec4::ONE);
        joined.colors.extend(piece.colors);
        joined.colors.resize(joined.positions.len(), Vec4::ONE);
    }
}
