//! What a bent mesh keeps while its curve moves: its source, cut into equal slices.

use std::{cell::Cell, sync::Arc};

use bevy::math::bounding::Aabb3d;
use glam::{Vec3, Vec4};

use super::{
    even::{EvenSlicing, Samples},
    fit::BendFit,
    kernel::Posed,
    layout::Layout,
    sliced::SlicedMesh,
    spine::{Spine, Stance},
    uneven,
};
use crate::geometry::{
    Limits,
    axes::ModelAxes,
    curve::CurvePath,
    error::Result,
    mesh::{
        data::MeshData,
        update::{Rewritten, Updated},
    },
};

/// A curve that sways can pass back and forth between two or three slicings.
const MAX_KEPT_SLICINGS: usize = 3;

thread_local! {
    /// It is taken out while it is in use, since a thread that waits for the compute pool may bend another mesh.
    static SAMPLES: Cell<Samples> = Cell::default();
}

/// How a mesh is laid along a curve.
#[derive(Clone, Copy)]
pub(crate) struct Bend<'a> {
    pub path: &'a CurvePath,
    pub stance: Stance,
    pub axes: ModelAxes,
    pub fit: BendFit,
}

/// Limits for the two kinds of work, which take very different times.
pub(crate) struct BendLimits {
    pub cutting: Limits,
    /// For a mesh that is cut already.
    pub bending: Limits,
}

/// A mesh to bend.
#[derive(PartialEq)]
pub(crate) struct Straight {
    pub mesh: MeshData,
    /// One for each vertex, or none. They are carried only where the slices are equal.
    pub tangents: Vec<Vec4>,
}

/// A source that has been checked.
#[derive(Clone)]
struct Source {
    straight: Arc<Straight>,
    axes: ModelAxes,
    /// Its layout before that is fitted to a curve.
    unit: Layout,
}

#[derive(Clone, Default)]
pub(crate) struct BendPlan {
    /// Nothing is kept of the first build, since most bent meshes never change.
    has_built: bool,
    source: Option<Source>,
    /// The latest is last.
    sliced: Vec<Arc<SlicedMesh>>,
    /// Whether the last mesh that was built came from the latest.
    shows_latest: bool,
}

impl BendPlan {
    /// A new mesh, with its bounds if they are known.
    pub fn build(&mut self, straight: Straight, bend: Bend, limits: &BendLimits) -> Result<(MeshData, Option<Aabb3d>)> {
        if !self.has_built {
            let built = bend.apply(&straight.mesh, &straight.tangents, &limits.cutting)?;
            self.has_built = true;
            return Ok((built, None));
        }
        self.shows_latest = false;
        let Source { straight, unit, .. } = self.keep_source(straight, bend.axes)?;
        let layout = unit.fitted(bend.path, bend.fit)?;

        let even = with_samples(|samples| -> Result<_> {
            let Some(slicing) = bend.even_slicing(&layout, samples) else { return Ok(None) };
            let sliced = match self.sliced.iter().position(|sliced| sliced.slicing == slicing) {
                Some(index) => {
                    allow(&self.sliced[index], &limits.bending)?;
                    self.sliced.remove(index)
                }
                None => Arc::new(SlicedMesh::new(&straight.mesh, &straight.tangents, &unit, slicing, &limits.cutting)?),
            };
            self.sliced.drain(..self.sliced.len().saturating_sub(MAX_KEPT_SLICINGS - 1));
            self.sliced.push(sliced.clone());
            Ok(bend.mesh_of(&sliced, &layout, samples))
        })?;
        self.shows_latest = even.is_some();
        even.map_or_else(|| Ok((bend.apply_unevenly(&straight.mesh, &layout, &limits.cutting)?, None)), Ok)
    }

    /// Makes the positions and normals of this plan's last mesh equal to those of a new one from the same source.
    ///
    /// It gives `None` if the mesh must be cut in another way. Then, and on an error, the mesh is as it was.
    pub fn update(&self, bend: Bend, mesh: &mut MeshData, limits: &Limits) -> Result<Option<Updated>> {
        let source = self.source.as_ref().filter(|source| self.shows_latest && source.axes == bend.axes);
        let (Some(source), Some(sliced)) = (source, self.sliced.last()) else { return Ok(None) };
        if mesh.positions.len() != sliced.vertex_count() {
            return Ok(None);
        }
        let layout = source.unit.fitted(bend.path, bend.fit)?;

        with_samples(|samples| {
            if bend.even_slicing(&layout, samples) != Some(sliced.slicing) {
                return Ok(None);
            }
            allow(sliced, limits)?;
            let bounds =
                Posed::new(sliced, bend.path, bend.stance, &layout, samples).and_then(|posed| posed.write(mesh));
            Ok(bounds.map(|bounds| Updated { bounds, written: Rewritten::Vertices(0..mesh.positions.len()) }))
        })
    }

    /// Forgets what was cut from any other source.
    fn keep_source(&mut self, straight: Straight, axes: ModelAxes) -> Result<Source> {
        if let Some(source) = self.source.as_ref().filter(|source| source.axes == axes && *source.straight == straight)
        {
            return Ok(source.clone());
        }
        let unit = Layout::unit(&straight.mesh, axes)?;
        self.sliced.clear();
        Ok(self.source.insert(Source { straight: Arc::new(straight), axes, unit }).clone())
    }
}

impl Bend<'_> {
    /// Bends a mesh, and keeps nothing.
    pub(super) fn apply(self, mesh: &MeshData, tangents: &[Vec4], limits: &Limits) -> Result<MeshData> {
        let unit = Layout::unit(mesh, self.axes)?;
        let layout = unit.fitted(self.path, self.fit)?;
        let even = with_samples(|samples| -> Result<_> {
            let Some(slicing) = self.even_slicing(&layout, samples) else { return Ok(None) };
            Ok(self.mesh_of(&SlicedMesh::new(mesh, tangents, &unit, slicing, limits)?, &layout, samples))
        })?;
        even.map_or_else(|| self.apply_unevenly(mesh, &layout, limits), |(bent, _)| Ok(bent))
    }

    fn apply_unevenly(self, mesh: &MeshData, layout: &Layout, limits: &Limits) -> Result<MeshData> {
        uneven::cut_and_bend(mesh, &Spine::new(self.path, self.stance), layout, limits)
    }

    fn even_slicing(self, layout: &Layout, samples: &mut Samples) -> Option<EvenSlicing> {
        EvenSlicing::new(self.path, self.stance, self.fit, layout, samples)
    }

    /// There is none if a vertex might overflow.
    fn mesh_of(
        self,
        sliced: &SlicedMesh,
        layout: &Layout,
        samples: &mut Samples,
    ) -> Option<(MeshData, Option<Aabb3d>)> {
        let posed = Posed::new(sliced, self.path, self.stance, layout, samples)?;
        let mut mesh = MeshData {
            positions: vec![Vec3::ZERO; sliced.vertex_count()],
            normals: vec![Vec3::ZERO; sliced.vertex_count()],
            tangents: posed.tangents(),
            ..sliced.unmoved.clone()
        };
        let bounds = posed.write(&mut mesh);
        Some((mesh, bounds))
    }
}

fn allow(sliced: &SlicedMesh, limits: &Limits) -> Result<()> {
    limits.allow_samples(sliced.slicing.slices.into())?;
    limits.allow_triangles(sliced.unmoved.triangles.len() as u64)
}

fn with_samples<T>(work: impl FnOnce(&mut Samples) -> T) -> T {
    let mut samples = SAMPLES.take();
    let result = work(&mut samples);
    SAMPLES.set(samples);
    result
}
