//! The caps that close the ends of a sweep.
//!
//! A cap is the polygon of the outer wall's end ring, with the end rings of the holes cut out of it. It has vertices of
//! its own, at exactly the positions of the walls', so the solid is watertight and the rim is a hard edge. It has one
//! normal, and its texture is projected flat.

use glam::{DVec2, DVec3, Vec2, Vec3, Vec4};

use super::wall::{Vertices, Wall};
use crate::geometry::{
    error::{GeometryError, Result},
    mesh::{MeshData, area_vector, triangulate},
    sweep::options::Tiling,
};

/// A rim with no more area than this fraction of its squared width has shrunk to a line, and its area is only rounding.
const MIN_AREA: f64 = 1e-7;
/// The triangles and the holes must add up to the rim's area, to within this fraction of its squared width.
const MAX_AREA_ERROR: f64 = 1e-5;
/// A cap whose normal has this much Y is level, so +Y cannot show which way up its texture goes.
const LEVEL_COSINE: f64 = 0.999;

/// The distinct points of an end ring, in the order in which its cap winds, which is against the wall's own border.
pub(super) struct Rim {
    points: Vec<DVec3>,
    /// The colour of each point.
    colors: Vec<Vec4>,
}

impl Rim {
    pub fn at_start(wall: &Wall, vertices: &Vertices) -> Self {
        Self::new(wall, vertices, 0, !wall.is_flipped)
    }

    pub fn at_end(wall: &Wall, vertices: &Vertices) -> Self {
        Self::new(wall, vertices, wall.height() - 1, wall.is_flipped)
    }

    fn new(wall: &Wall, vertices: &Vertices, row: usize, is_reversed: bool) -> Self {
        let mut corners: Vec<_> =
            welded_ring(wall, vertices, row).into_iter().zip(wall.grid.node_colors(row)).collect();

        // A ring repeats a point at each hard edge, and where it closes.
        corners.dedup_by_key(|(point, _)| point.as_vec3());
        if matches!(corners[..], [(first, _), .., (last, _)] if first.as_vec3() == last.as_vec3()) {
            corners.pop();
        }
        if is_reversed {
            corners.reverse();
        }
        let (points, colors) = corners.into_iter().unzip();
        Self { points, colors }
    }
}

/// The points of a row, in full precision wherever that still rounds to the vertex as it was welded.
fn welded_ring(wall: &Wall, vertices: &Vertices, row: usize) -> Vec<DVec3> {
    let point = |(column, &welded): (usize, &Vec3)| {
        let exact = wall.position(row, column);
        if exact.as_vec3() == welded { exact } else { welded.as_dvec3() }
    };
    vertices.positions[row * wall.width..][..wall.width].iter().enumerate().map(point).collect()
}

/// Fills the first rim, round the others. A rim that has shrunk to a point or a line needs no cap, and gets none.
pub(super) fn append(mesh: &mut MeshData, rims: &[Rim], tiling: Tiling) -> Result<()> {
    let outer = &rims[0].points;
    let holes = &rims[1..];
    let Some(normal) = area_vector(outer).try_normalize() else { return Ok(()) };
    let area = |ring: &[DVec3]| area_vector(ring).dot(normal).abs();
    let width_squared = outer.iter().map(|point| point.distance_squared(outer[0])).fold(0.0, f64::max);
    if area(outer) <= MIN_AREA * width_squared {
        return Ok(());
    }

    let mut points = outer.clone();
    let mut colors = rims[0].colors.clone();
    let mut hole_starts = Vec::new();
    for hole in holes.iter().filter(|hole| hole.points.len() > 2) {
        hole_starts.push(points.len() as u32);
        points.extend(&hole.points);
        colors.extend(&hole.colors);
    }
    let triangles = triangulate(&points, &hole_starts);

    // Outlines that cross still give triangles, but those overlap or leave gaps, so their areas do not add up.
    let filled: f64 = triangles.iter().map(|triangle| area(&triangle.map(|corner| points[corner as usize]))).sum();
    let cut_out: f64 = holes.iter().map(|hole| area(&hole.points)).sum();
    if (filled + cut_out - area(outer)).abs() > MAX_AREA_ERROR * width_squared {
        return Err(GeometryError::Degenerate {
            cause: "an end cannot be capped, because the profile crosses itself, or a hole is not clear inside it",
            cure: "move them apart, or leave the ends open",
        });
    }

    let uv = planar_projection(outer.iter().copied(), normal, tiling);
    let first_vertex = mesh.positions.len() as u32;
    if !mesh.colors.is_empty() {
        mesh.colors.extend(colors);
    }
    for point in points {
        mesh.positions.push(point.as_vec3());
        mesh.normals.push(normal.as_vec3());
        mesh.uvs.push(uv(point));
    }
    mesh.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|corner| first_vertex + corner)));
    Ok(())
}

/// The triangles of a cap with no holes, which wind as its outline does. There are none if it needs no cap.
pub(crate) fn cap_triangles(outline: Vec<DVec3>) -> Result<Vec<[u32; 3]>> {
    let mut cap = MeshData::default();
    append(&mut cap, &[Rim { points: outline, colors: Vec::new() }], Tiling::Stretch)?;
    Ok(cap.triangles)
}

/// Gives a point's texture coordinates. The texture is centred on the rim, and stands upright as seen from outside.
pub(crate) fn planar_projection(
    rim: impl Iterator<Item = DVec3>,
    normal: DVec3,
    tiling: Tiling,
) -> impl Fn(DVec3) -> Vec2 {
    let right = DVec3::Y.cross(normal).try_normalize().filter(|_| normal.y.abs() < LEVEL_COSINE).unwrap_or(DVec3::X);
    let down = right.cross(normal);
    let flatten = move |point: DVec3| DVec2::new(point.dot(right), point.dot(down));

    let mut low = DVec2::INFINITY;
    let mut high = DVec2::NEG_INFINITY;
    for point in rim {
        low = low.min(flatten(point));
        high = high.max(flatten(point));
    }

    let centre = low.midpoint(high);
    let tile_length = match tiling {
        Tiling::Stretch => (high - low).max_element(),
        Tiling::Tile(length) => length.into(),
    };
    move |point| ((flatten(point) - centre) / tile_length + 0.5).as_vec2()
}
