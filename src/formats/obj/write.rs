use std::fmt::{self, Display, Formatter};

use glam::{Vec3, Vec4};

use crate::{
    formats::text::as_word,
    geometry::{
        error::{Result, finite},
        mesh::{Groups, MeshData, bits},
        subdiv::Cage,
    },
};

/// Gathers objects, and prints as an OBJ file. Numbers keep their full precision.
///
/// ```
/// # use bevy::math::Vec3;
/// # use bevy_loft::*;
/// let mut obj = ObjWriter::default();
/// obj.add_cage("sail", Cage::new([Vec3::ZERO, Vec3::X, Vec3::Y], [[0, 1, 2]]))?;
/// assert_eq!(obj.to_string(), "o sail\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
/// # Ok::<(), GeometryError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ObjWriter {
    objects: Vec<(String, Object)>,
}

#[derive(Clone, Debug)]
enum Object {
    Cage(Box<Cage>),
    Lines(Vec<Vec<Vec3>>),
}

impl ObjWriter {
    /// Adds polygons with their UVs, normals, colours and creases. Several parts become several objects.
    pub fn add_cage(&mut self, name: &str, cage: Cage) -> Result<()> {
        cage.check()?;
        self.objects.push((as_word(name), Object::Cage(Box::new(cage))));
        Ok(())
    }

    /// Adds triangles or lines. Vertices at one position share a `v`, so that seams are closed.
    pub fn add_mesh(&mut self, name: &str, mesh: &MeshData) -> Result<()> {
        if !mesh.is_wire() {
            return self.add_cage(name, mesh.into());
        }
        mesh.check_indices()?;
        mesh.check_finite()?;
        let stroke = |lines: &[[u32; 2]]| {
            let vertices = std::iter::once(lines[0][0]).chain(lines.iter().map(|line| line[1]));
            vertices.map(|vertex| mesh.positions[vertex as usize]).collect()
        };
        self.objects
            .push((as_word(name), Object::Lines(mesh.lines.chunk_by(|a, b| a[1] == b[0]).map(stroke).collect())));
        Ok(())
    }

    /// Adds a line through points.
    pub fn add_line(&mut self, name: &str, points: impl IntoIterator<Item = Vec3>) -> Result<()> {
        let points: Vec<_> = points.into_iter().collect();
        finite(points.iter().all(|point| point.is_finite()), "a point of the line")?;
        self.objects.push((as_word(name), Object::Lines(vec![points])));
        Ok(())
    }
}

impl Display for ObjWriter {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        // How many `v`, `vt` and `vn` lines come before each object.
        let mut written = [0; 3];
        for (name, object) in &self.objects {
            match object {
                Object::Cage(cage) => write_cage(out, name, cage, &mut written)?,
                Object::Lines(strokes) => {
                    writeln!(out, "o {name}")?;
                    for points in strokes {
                        points.iter().try_for_each(|p| writeln!(out, "v {} {} {}", p.x, p.y, p.z))?;
                        write!(out, "l")?;
                        (1..=points.len()).try_for_each(|k| write!(out, " {}", written[0] + k))?;
                        writeln!(out)?;
                        written[0] += points.len();
                    }
                }
            }
        }
        Ok(())
    }
}

fn write_cage(out: &mut Formatter, name: &str, cage: &Cage, written: &mut [usize; 3]) -> fmt::Result {
    let part = |face: usize| cage.parts.get(face).copied();
    let mut faces: Vec<_> = cage.faces.ranges().enumerate().collect();
    faces.sort_by_key(|&(face, _)| part(face));
    let title = |part: Option<u32>| match part.map(|part| (part, cage.part_names.get(part as usize))) {
        None => name.to_owned(),
        Some((_, Some(own))) if !own.is_empty() => as_word(own),
        Some((part, _)) => format!("{name}_{part}"),
    };
    let mut current = faces.first().and_then(|&(face, _)| part(face));
    writeln!(out, "o {}", title(current))?;

    let mut colors = vec![Vec4::ONE; cage.positions.len()];
    cage.faces.corners().iter().zip(&cage.colors).for_each(|(&vertex, &color)| colors[vertex as usize] = color);
    for (p, color) in cage.positions.iter().zip(colors) {
        write!(out, "v {} {} {}", p.x, p.y, p.z)?;
        if !cage.colors.is_empty() {
            write!(out, " {} {} {}", color.x, color.y, color.z)?;
        }
        writeln!(out)?;
    }
    let uvs = Groups::by_key(cage.uvs.iter().map(|&uv| bits(uv)));
    uvs.pick(&cage.uvs).iter().try_for_each(|uv| writeln!(out, "vt {} {}", uv.x, 1.0 - uv.y))?;
    let normals = Groups::by_key(cage.normals.iter().map(|&normal| bits(normal)));
    normals.pick(&cage.normals).iter().try_for_each(|n| writeln!(out, "vn {} {} {}", n.x, n.y, n.z))?;

    for (face, corners) in faces {
        if part(face) != current {
            current = part(face);
            writeln!(out, "o {}", title(current))?;
        }
        write!(out, "f")?;
        for corner in corners {
            let index =
                |list: usize, indices: &[u32]| indices.get(corner).map(|&index| written[list] + index as usize + 1);
            write!(out, " {}", written[0] + cage.faces.corners()[corner] as usize + 1)?;
            match (index(1, &uvs.of), index(2, &normals.of)) {
                (Some(uv), Some(normal)) => write!(out, "/{uv}/{normal}")?,
                (Some(uv), None) => write!(out, "/{uv}")?,
                (None, Some(normal)) => write!(out, "//{normal}")?,
                (None, None) => {}
            }
        }
        writeln!(out)?;
    }
    // Ten is for ever, and infinity is no number in a file.
    for crease in &cage.creases {
        let [a, b] = crease.vertices.map(|vertex| written[0] + vertex as usize);
        writeln!(out, "t crease 2/1/0 {a} {b} {}", crease.sharpness.min(10.0))?;
    }
    for corner in &cage.sharp_corners {
        writeln!(out, "t corner 1/1/0 {} {}", written[0] + corner.vertex as usize, corner.sharpness.min(10.0))?;
    }
    *written = [written[0] + cage.positions.len(), written[1] + uvs.count(), written[2] + normals.count()];
    Ok(())
}
