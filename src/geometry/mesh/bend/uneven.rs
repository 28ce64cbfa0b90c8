//! Cuts a mesh wherever its curve needs it, and bends it. This serves any curve, and is done afresh for each.

use glam::Vec4;

use super::{
    corners::Corners,
    count,
    cuts::Cutter,
    deform::Deformation,
    layout::Layout,
    slice::{AttributeTable, Slicer},
    spine::Spine,
    values::Values,
};
use crate::geometry::{Limits, error::Result, mesh::data::MeshData};

pub(super) fn cut_and_bend(mesh: &MeshData, spine: &Spine, layout: &Layout, limits: &Limits) -> Result<MeshData> {
    limits.allow_triangles(layout.copies.saturating_mul(mesh.triangles.len().max(1) as u64))?;
    let cutter = Cutter::new(spine, layout);
    let fewest_slices = cutter.fewest_slices();
    limits.allow_samples(fewest_slices)?;
    count::allow_slices(mesh, layout, fewest_slices, limits)?;

    let corners = Corners::new(spine, layout);
    let values = Values::new(spine, layout, &corners, limits)?;
    let deformation = Deformation { spine, corners, values };
    let cuts = cutter.cuts(&deformation, limits)?;
    count::allow_cuts(mesh, layout, &cuts, limits)?;

    let mut slicer = Slicer {
        cuts: &cuts,
        corners: &deformation.corners,
        creases: &deformation.values.creases,
        table: AttributeTable::of(mesh, &[]),
        vertices: Vec::new(),
    };
    for copy in 0..layout.copies {
        for &triangle in &mesh.triangles {
            slicer.add(layout.triangle(mesh, triangle, copy));
            limits.allow_triangles(slicer.vertices.len() as u64 / 3)?;
        }
    }

    let welded = slicer.weld();
    let mut bent = welded.unmoved(&slicer.table);
    (bent.positions, bent.normals) = welded.vertices.iter().map(|&vertex| deformation.apply(vertex)).unzip();
    if spine.path.has_color() {
        bent.colors.resize(welded.vertices.len(), Vec4::ONE);
        for (color, vertex) in bent.colors.iter_mut().zip(&welded.vertices) {
            *color *= deformation.values.color(vertex.position.z, vertex.ring);
        }
    }
    bent.check_finite()?;
    Ok(bent)
}
