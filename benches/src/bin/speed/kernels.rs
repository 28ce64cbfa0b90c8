//! The crate `subdiv-kernels`, by its quickest path.

use std::{collections::BTreeSet, num::NonZeroU8};

use bevy::{prelude::*, tasks::ComputeTaskPool};
use bevy_loft_benches::{
    cages::Case,
    measure::{Timer, timer},
};
use subdiv_kernels::{Mesh, Refiner, Scheme, SchemeOptions, StencilTable, UniformRefine};

/// Times an update: the least of its own call, level by level and one table, the last two on one thread and on two.
pub fn update_timer(case: &Case) -> Result<Timer<'static>> {
    let cage = &case.cage;
    let count = cage.positions.len();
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
    Ok(Box::new(move || {
        let mut best = timer(|| refined.interpolate(&points))();
        for tables in [&refined.level_stencils[..], &whole] {
            for threads in [1, 2] {
                best = best.min(into_buffers(tables, &points, threads)());
            }
        }
        best
    }))
}

/// Applies the tables in turn with no allocation. The crate has no threads for this, so its rows are shared out here.
fn into_buffers<'a>(tables: &'a [StencilTable], points: &'a [[f32; 3]], threads: usize) -> Timer<'a> {
    let mut buffers: Vec<_> = tables.iter().map(|table| vec![[0.0_f32; 3]; table.output_count()]).collect();
    timer(move || {
        let mut input = points;
        for (table, output) in tables.iter().zip(&mut buffers) {
            let portion = output.len().div_ceil(threads);
            let fill = |first: usize, rows: &mut [[f32; 3]]| {
                for (row, ends) in rows.iter_mut().zip(table.offsets[first..].windows(2)) {
                    let terms = ends[0] as usize..ends[1] as usize;
                    let terms = table.indices[terms.clone()].iter().zip(&table.weights[terms]);
                    *row = terms.map(|(&from, &weight)| Vec3::from(input[from as usize]) * weight).sum::<Vec3>().into();
                }
            };
            let (own, rest) = output.split_at_mut(portion);
            ComputeTaskPool::get().scope(|scope| {
                if !rest.is_empty() {
                    scope.spawn(async { fill(portion, rest) });
                }
                fill(0, own);
            });
            input = output;
        }
    })
}
