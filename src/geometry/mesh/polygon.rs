//! Polygons that may be concave, not flat, or have holes.

use std::ops::Range;

use bevy::platform::collections::HashMap;
use earcut::Earcut;
use glam::DVec3;

use super::gather;
use crate::geometry::curve::distance_to_chord;

/// Newell's sum: the normal, times twice the area.
pub(crate) fn area_vector(ring: &[DVec3]) -> DVec3 {
    ring.windows(2).map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0])).sum()
}

/// Triangles that wind as the outer ring does, and use every edge of every ring.
///
/// `points` holds the outer ring and then the holes, which start at the indices in `holes`.
pub(crate) fn triangulate(points: &[DVec3], holes: &[u32]) -> Vec<[u32; 3]> {
    let flat = 1e-7 * points.iter().map(|p| p.distance(points[0])).fold(0.0, f64::max);
    // Ear clipping is slow and unsure on straight runs, so it gets only their ends.
    let (mut kept, mut kept_holes, mut runs) = (Vec::new(), Vec::new(), HashMap::new());
    let starts = std::iter::once(0).chain(holes.iter().copied());
    for (start, end) in starts.zip(holes.iter().copied().chain([points.len() as u32])) {
        kept_holes.extend((start > 0).then_some(kept.len() as u32));
        let ring = corners(points, start..end, flat);
        for (k, &from) in ring.iter().enumerate() {
            let to = ring[(k + 1) % ring.len()];
            let run: Vec<_> = if to > from { (from..=to).collect() } else { (from..end).chain(start..=to).collect() };
            runs.extend((run.len() > 2).then_some(([from.min(to), from.max(to)], run)));
        }
        kept.extend(ring);
    }
    let clipped = clip_ears(&gather(points, &kept), &kept_holes, flat);
    let mut pending: Vec<_> =
        clipped.into_iter().map(|triangle| triangle.map(|corner| kept[corner as usize])).collect();
    let mut triangles = Vec::with_capacity(points.len());
    while let Some([a, b, c]) = pending.pop() {
        match [[a, b, c], [b, c, a], [c, a, b]]
            .into_iter()
            .find_map(|[a, b, c]| Some((a, runs.remove(&[a.min(b), a.max(b)])?, c)))
        {
            Some((a, run, apex)) => pending.extend(
                run.windows(2)
                    .map(|edge| if run[0] == a { [edge[0], edge[1], apex] } else { [edge[1], edge[0], apex] }),
            ),
            None => triangles.push([a, b, c]),
        }
    }
    triangles
}

/// The points at which a ring turns.
fn corners(points: &[DVec3], ring: Range<u32>, flat: f64) -> Vec<u32> {
    let mut corners: Vec<u32> = Vec::new();
    for point in ring.clone() {
        let [before, after] = [
            corners.last().copied().unwrap_or(if point == ring.start { ring.end - 1 } else { point - 1 }),
            if point + 1 == ring.end { ring.start } else { point + 1 },
        ];
        if distance_to_chord(points[point as usize], [before, after].map(|end| points[end as usize])) > flat {
            corners.push(point);
        }
    }
    if corners.len() < 3 { ring.collect() } else { corners }
}

fn clip_ears(points: &[DVec3], holes: &[u32], flat: f64) -> Vec<[u32; 3]> {
    let outer = holes.first().map_or(points.len(), |&start| start as usize);
    let normal = area_vector(&points[..outer]).normalize_or(DVec3::Z);
    let (x, y) = normal.any_orthonormal_pair();
    let mut indices: Vec<u32> = Vec::new();
    // Holes that line up exactly lose corners in the clipping, so each point is nudged by far less than `flat`.
    let nudge = |i: u32| {
        [i.wrapping_mul(i), i.wrapping_pow(3)]
            .map(|k| 1e-3 * flat * f64::from(k.wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX))
    };
    let project = |(&point, i): (&DVec3, u32)| {
        [(point - points[0]).dot(x) + nudge(i)[0], (point - points[0]).dot(y) + nudge(i)[1]]
    };
    Earcut::new().earcut(points.iter().zip(0..).map(project), holes, &mut indices);
    let mut triangles = indices.as_chunks::<3>().0.to_vec();
    let turn = |&triangle: &[u32; 3]| area_vector(&triangle.map(|i| points[i as usize])).dot(normal);
    if triangles.iter().map(turn).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
    mend_junctions(points, holes, triangles, flat)
}

/// Ear clipping may run an edge over corners that line up, or cover them with slivers. Either leaves
/// a T-junction, so drop the slivers and split each triangle whose open edge passes over a point.
fn mend_junctions(points: &[DVec3], holes: &[u32], mut triangles: Vec<[u32; 3]>, flat: f64) -> Vec<[u32; 3]> {
    let at = |i: u32| points[i as usize];
    // How far along an edge a point lies, if it lies on it.
    let along = |a: u32, b: u32, point: u32| {
        let (edge, offset) = (at(b) - at(a), at(point) - at(a));
        let t = offset.dot(edge) / edge.length_squared();
        (t > 1e-9 && t < 1.0 - 1e-9 && (offset - edge * t).length() <= flat).then_some(t)
    };
    let whole = triangles.len();
    triangles.retain(|&[a, b, c]| along(a, b, c).or(along(b, c, a)).or(along(c, a, b)).is_none());
    let mut uses: HashMap<[u32; 2], u32> = HashMap::new();
    for &[a, b, c] in &triangles {
        for [a, b] in [[a, b], [b, c], [c, a]] {
            *uses.entry([a.min(b), a.max(b)]).or_default() += 1;
        }
    }
    let open = uses.values().filter(|&&count| count == 1).count();
    if whole == triangles.len() && open == points.len() {
        return triangles;
    }
    let is_side = |a: u32, b: u32| a.abs_diff(b) == 1 && !holes.contains(&a.max(b));
    let is_open = |a: u32, b: u32| !is_side(a, b) && uses.get(&[a.min(b), a.max(b)]) == Some(&1);
    let mut mended = Vec::with_capacity(whole);
    while let Some([a, b, c]) = triangles.pop() {
        let split =
            [[a, b, c], [b, c, a], [c, a, b]].into_iter().filter(|&[a, b, _]| is_open(a, b)).find_map(|[a, b, c]| {
                let mut between: Vec<_> = (0..points.len() as u32).filter_map(|i| Some((along(a, b, i)?, i))).collect();
                between.sort_by(|p, q| p.0.total_cmp(&q.0));
                let run: Vec<_> = [a].into_iter().chain(between.iter().map(|point| point.1)).chain([b]).collect();
                (run.len() > 2 && !run.contains(&c)).then_some((run, c))
            });
        match split {
            Some((run, apex)) if mended.len() + triangles.len() < 4 * points.len() => {
                triangles.extend(run.windows(2).map(|edge| [edge[0], edge[1], apex]));
            }
            _ => mended.push([a, b, c]),
        }
    }
    mended
}
