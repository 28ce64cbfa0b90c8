//! The crate `subdiv-kernels`, by its quickest path.

use std::{collections::BTreeSet, num::NonZeroU8};

use bevy::{prelude::*, tasks::ComputeTaskPool};
use subdiv_kernels::{Mesh, Refiner, Scheme, SchemeOptions, StencilTable, UniformRefine};

use crate::{inputs::Case, measure::time};

/// Milliseconds to update: the least of level by level and one table, each on one thread and on two.
pub fn update_time(case: &Case) -> Result<f64> {
    let (cage, count) = (&case.cage, case.cage.positions.len());
    let sides = cage.faces.iter().flat_map(|face| (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]]));
    let edges: BTreeSet<_> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    let mesh = Mesh {
        vertex_count: count as u32,
        face_vertex_counts: cage.faces.iter().map(|face| face.len() as u32).collect(),
        face_vertex_indices: cage.faces.corners().to_vec(),
        edge_creases: vec![0.0; edges.len()],
        edge_vertices: edges.into_iter().collect(),
        vertex_corners: vec![0.0; count],
    };
    let scheme = if case.scheme == bevy_loft::Scheme::CatmullClark { Scheme::CatmullClark } else { Scheme::Loop };
    let levels = UniformRefine::from(NonZeroU8::new(case.level as u8).ok_or("level 0 has nothing to time")?);
    let refined = Refiner::new(mesh, scheme, SchemeOptions::default())?.refine_uniform(&levels)?;
    let points: Vec<_> = cage.positions.iter().map(Vec3::to_array).collect();
    let whole = [refined.compose_stencils(count)];
    let mut best = time(|| refined.interpolate(&points));
    for (tables, threads) in
        [&refined.level_stencils[..], &whole].into_iter().flat_map(|tables| [(tables, 1), (tables, 2)])
    {
        best = best.min(into_buffers(tables, &points, threads));
    }
    Ok(best)
}

/// Applies the tables in turn with no allocation. The crate has no threads for this, so its rows are shared out here.
fn into_buffers(tables: &[StencilTable], points: &[[f32; 3]], threads: usize) -> f64 {
    let mut buffers: Vec<_> = tables.iter().map(|table| vec![[0.0_f32; 3]; table.output_count()]).collect();
    time(|| {
        let mut input = points;
        for (table, output) in tables.iter().zip(&mut buffers) {
            let share = output.len().div_ceil(threads);
            let fill = |first: usize, rows: &mut [[f32; 3]]| {
                for (row, ends) in rows.iter_mut().zip(table.offsets[first..].windows(2)) {
                    let terms = ends[0] as usize..ends[1] as usize;
                    let terms = table.indices[terms.clone()].iter().zip(&table.weights[terms]);
                    *row = terms.map(|(&from, &weight)| Vec3::from(input[from as usize]) * weight).sum::<Vec3>().into();
                }
            };
            let (own, rest) = output.split_at_mut(share);
            ComputeTaskPool::get().scope(|scope| {
                if !rest.is_empty() {
                    scope.spawn(async { fill(share, rest) });
                }
                fill(0, own);
            });
            input = output;
        }
    })
}
