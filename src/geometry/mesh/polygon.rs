//! Polygons that may be concave, not flat, or have holes.

use bevy::platform::collections::HashMap;
use earcut::Earcut;
use glam::DVec3;

/// Newell's sum: the normal, times twice the area.
pub(crate) fn area_vector(ring: &[DVec3]) -> DVec3 {
    ring.windows(2).map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0])).sum()
}

/// Triangles that wind as the outer ring does, and use every edge of every ring.
///
/// `points` holds the outer ring and then the holes, which start at the indices in `holes`.
pub(crate) fn triangulate(points: &[DVec3], holes: &[u32]) -> Vec<[u32; 3]> {
    let outer = holes.first().map_or(points.len(), |&start| start as usize);
    let normal = area_vector(&points[..outer]).normalize_or(DVec3::Z);
    let (x, y) = normal.any_orthonormal_pair();
    let mut indices: Vec<u32> = Vec::new();
    Earcut::new().earcut(points.iter().map(|&p| [(p - points[0]).dot(x), (p - points[0]).dot(y)]), holes, &mut indices);
    let mut triangles = indices.as_chunks::<3>().0.to_vec();
    let turn = |&triangle: &[u32; 3]| area_vector(&triangle.map(|i| points[i as usize])).dot(normal);
    if triangles.iter().map(turn).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.reverse());
    }
    mend_straight_runs(points, triangles)
}

/// Ear clipping drops points that lie on a straight line, or covers them with slivers. Either leaves
/// a T-junction, so drop the slivers and split each triangle whose open edge passes over a point.
fn mend_straight_runs(points: &[DVec3], mut triangles: Vec<[u32; 3]>) -> Vec<[u32; 3]> {
    let at = |i: u32| points[i as usize];
    let flat = 1e-7 * points.iter().map(|p| p.distance(points[0])).fold(0.0, f64::max);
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
    let is_open = |a: u32, b: u32| a.abs_diff(b) > 1 && uses.get(&[a.min(b), a.max(b)]) == Some(&1);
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
