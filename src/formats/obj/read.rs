use bevy::platform::collections::HashSet;
use glam::{Vec2, Vec3, Vec4};

use crate::{
    formats::text::{FormatError, Result, decode, number, quote},
    geometry::{
        Limits,
        mesh::gather,
        subdiv::{Cage, Crease, SharpCorner},
    },
};

/// An OBJ file, read as a cage.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ObjFile {
    /// All its polygons. Each `o` is a part.
    pub cage: Cage,
    /// What was left out.
    pub warnings: Vec<FormatError>,
}

impl ObjFile {
    /// Reads a file's bytes, in any common encoding.
    pub fn read(bytes: &[u8], limits: &Limits) -> Result<Self> {
        let text = decode(bytes, limits)?;
        let mut reader = Reader { line: 1, ..Reader::default() };
        let mut statement = String::new();
        for (index, line) in text.lines().enumerate() {
            if statement.is_empty() {
                reader.line = index + 1;
            }
            let line = line.split('#').next().unwrap_or_default().trim_end();
            // A path in `mtllib` may end in a backslash of its own.
            match line.strip_suffix('\\').filter(|_| !statement.is_empty() || holds_numbers(line)) {
                Some(start) => statement.extend([start, " "]),
                None => {
                    statement.push_str(line);
                    reader.statement(&statement)?;
                    statement.clear();
                }
            }
        }
        if !statement.is_empty() {
            return Err(reader.fault("the file is cut off after a `\\`"));
        }
        reader.finish()
    }
}

fn holds_numbers(line: &str) -> bool {
    let keyword =
        line.split(|c: char| c.is_whitespace() || c == '\\').find(|word| !word.is_empty()).unwrap_or_default();
    ["v", "vt", "vn", "f", "t", "l", "p"].iter().any(|known| keyword.eq_ignore_ascii_case(known))
}

/// A corner that gives no texture coordinate, or no normal.
const ABSENT: u32 = u32::MAX;
const LISTS: [&str; 3] = ["vertex", "texture coordinate", "normal"];

#[derive(Default)]
struct Reader {
    line: usize,
    cage: Cage,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    colors: Vec<Option<Vec3>>,
    /// For each corner, its index in each of [`LISTS`].
    corners: [Vec<u32>; 3],
    face_lines: Vec<usize>,
    crease_lines: Vec<usize>,
    corner_lines: Vec<usize>,
    /// The name for the next face, if it starts an object.
    next_name: Option<String>,
    warnings: Vec<FormatError>,
    warned: HashSet<&'static str>,
}

impl Reader {
    fn fault(&self, cause: impl ToString) -> FormatError {
        FormatError::new(self.line, cause)
    }

    fn warn(&mut self, cause: &'static str) {
        if self.warned.insert(cause) {
            self.warnings.push(self.fault(cause));
        }
    }

    fn numbers(&self, words: &[&str]) -> Result<Vec<f32>> {
        words.iter().map(|word| number(word, self.line)).collect()
    }

    fn statement(&mut self, text: &str) -> Result<()> {
        let words: Vec<_> = text.split_whitespace().collect();
        let Some((keyword, words)) = words.split_first() else { return Ok(()) };
        let miscount = |needed: &str| self.fault(format!("`{keyword}` has {} numbers; it needs {needed}", words.len()));
        match keyword.to_ascii_lowercase().as_str() {
            "v" => {
                let (position, color) = match self.numbers(words)?[..] {
                    // The fourth number is a weight, which only curves use.
                    [x, y, z] | [x, y, z, _] => (Vec3::new(x, y, z), None),
                    [x, y, z, r, g, b] => (Vec3::new(x, y, z), Some(Vec3::new(r, g, b))),
                    _ => return Err(miscount("3, 4 or 6")),
                };
                self.cage.positions.push(position);
                self.colors.push(color);
            }
            "vt" => match self.numbers(words)?[..] {
                [u] => self.uvs.push(Vec2::new(u, 1.0)),
                [u, v] | [u, v, _] => self.uvs.push(Vec2::new(u, 1.0 - v)),
                _ => return Err(miscount("1, 2 or 3")),
            },
            "vn" => match self.numbers(words)?[..] {
                [x, y, z] => self.normals.push(Vec3::new(x, y, z)),
                _ => return Err(miscount("3")),
            },
            "f" => self.face(words)?,
            "o" => self.next_name = Some(words.join(" ")),
            "t" => self.tag(words)?,
            "l" | "p" => self.warn("lines and points are left out: a cage is made of faces"),
            "curv" | "surf" => self.warn("free-form curves and surfaces are left out: a cage is made of faces"),
            _ => {}
        }
        Ok(())
    }

    fn face(&mut self, words: &[&str]) -> Result<()> {
        if words.len() < 3 {
            return Err(self.fault(format!("a face has {} corners; it needs at least 3", words.len())));
        }
        let counts = [self.cage.positions.len(), self.uvs.len(), self.normals.len()];
        for word in words {
            let mut fields = word.splitn(3, '/');
            for (list, count) in counts.into_iter().enumerate() {
                let field = fields.next().unwrap_or_default();
                let index = match field.parse::<i32>() {
                    _ if field.is_empty() && list > 0 => ABSENT,
                    Ok(index @ 1..) => index as u32 - 1,
                    Ok(index @ ..=-1) if index.unsigned_abs() as usize <= count => count as u32 - index.unsigned_abs(),
                    Ok(index @ ..=0) => {
                        return Err(self.fault(format!(
                            "there is no {} {index}: they count from 1, and {count} come before this line",
                            LISTS[list]
                        )));
                    }
                    Err(_) => {
                        return Err(
                            self.fault(format!("{} is not a corner such as 1, 1/2, 1//3 or 1/2/3", quote(word)))
                        );
                    }
                };
                self.corners[list].push(index);
            }
        }
        self.cage.faces.push(self.corners[0][self.corners[0].len() - words.len()..].iter().copied());
        self.face_lines.push(self.line);
        if self.next_name.is_some() || self.cage.part_names.is_empty() {
            self.cage.part_names.push(self.next_name.take().unwrap_or_default());
        }
        self.cage.parts.push(self.cage.part_names.len() as u32 - 1);
        Ok(())
    }

    /// OpenSubdiv's `t NAME integers/numbers/strings ...`.
    fn tag(&mut self, words: &[&str]) -> Result<()> {
        let size = match words.first().map(|name| name.to_ascii_lowercase()).as_deref() {
            Some("crease") => 2,
            Some("corner") => 1,
            _ => {
                self.warn("tags other than `crease` and `corner` are left out");
                return Ok(());
            }
        };
        let malformed =
            || self.fault("a tag must read `t crease 2/1/0 A B SHARPNESS` or `t corner 1/1/0 VERTEX SHARPNESS`");
        let counts: Vec<_> = words.get(1).unwrap_or(&"").split('/').map(|count| count.parse::<u32>().ok()).collect();
        let [Some(integers), Some(numbers), Some(0)] = counts[..] else { return Err(malformed()) };
        let (integers, numbers) = (integers as usize, numbers as usize);
        if integers == 0
            || integers % size != 0
            || ![1, integers / size].contains(&numbers)
            || words.len() - 2 != integers + numbers
        {
            return Err(malformed());
        }
        let vertices = words[2..2 + integers]
            .iter()
            .map(|word| word.parse().map_err(|_| malformed()))
            .collect::<Result<Vec<u32>>>()?;
        for (vertices, &sharpness) in vertices.chunks(size).zip(self.numbers(&words[2 + integers..])?.iter().cycle()) {
            if sharpness < 0.0 {
                return Err(self.fault(format!("the sharpness is {sharpness}; it must be 0 or more")));
            }
            if let &[from, to] = vertices {
                self.cage.creases.push(Crease { vertices: [from, to], sharpness });
                self.crease_lines.push(self.line);
            } else {
                self.cage.sharp_corners.push(SharpCorner { vertex: vertices[0], sharpness });
                self.corner_lines.push(self.line);
            }
        }
        Ok(())
    }

    /// Checks the indices, which may point forwards.
    fn check(&self) -> Result<()> {
        if self.cage.faces.is_empty() {
            return Err(self.fault("the file has no faces (`f` lines), and a cage is made of faces"));
        }
        let counts = [self.cage.positions.len(), self.uvs.len(), self.normals.len()];
        for (range, &line) in self.cage.faces.ranges().zip(&self.face_lines) {
            for (list, count) in counts.into_iter().enumerate() {
                if let Some(index) =
                    self.corners[list][range.clone()].iter().find(|&&index| index != ABSENT && index as usize >= count)
                {
                    return Err(FormatError::new(
                        line,
                        format!("there is no {} {}: the file has {count}", LISTS[list], index + 1),
                    ));
                }
            }
        }
        for (corner, &line) in self.cage.sharp_corners.iter().zip(&self.corner_lines) {
            if corner.vertex as usize >= counts[0] {
                return Err(FormatError::new(
                    line,
                    format!("there is no vertex {}: tags count from 0, and the file has {}", corner.vertex, counts[0]),
                ));
            }
        }
        let faces = self.cage.faces.iter().filter(|_| !self.cage.creases.is_empty());
        let edges: HashSet<_> =
            faces.flat_map(|face| (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]])).collect();
        for (&Crease { vertices: [a, b], .. }, &line) in self.cage.creases.iter().zip(&self.crease_lines) {
            if !edges.contains(&[a, b]) && !edges.contains(&[b, a]) {
                return Err(FormatError::new(line, format!("no edge joins vertices {a} and {b}; tags count from 0")));
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<ObjFile> {
        // Some tools strip the normals and leave their indices. No shape depends on them.
        if self.normals.is_empty() && self.corners[2].iter().any(|&index| index != ABSENT) {
            self.corners[2].fill(ABSENT);
            self.warnings.push(FormatError::new(
                self.face_lines[0],
                "faces name normals, but the file has none; they are computed",
            ));
        }
        self.check()?;
        let mut cage = self.cage;
        cage.uvs = by_corner(&self.uvs, &self.corners[1]);
        cage.normals = by_corner(&self.normals, &self.corners[2]);
        if self.colors.iter().any(Option::is_some) {
            let given = self.colors.iter().flatten();
            let is_bytes = given.clone().any(|color| color.max_element() > 1.0)
                && given.clone().all(|&color| color == color.round());
            let scale = if is_bytes { 255.0 } else { 1.0 };
            let colors: Vec<_> =
                self.colors.iter().map(|color| color.map_or(Vec4::ONE, |color| (color / scale).extend(1.0))).collect();
            cage.colors = gather(&colors, &self.corners[0]);
        }
        if cage.part_names.len() == 1 {
            cage.parts.clear();
        }
        Ok(ObjFile { cage, warnings: self.warnings })
    }
}

/// A value for each corner, with zero for those that give none, or nothing if none does.
fn by_corner<T: Copy + Default>(values: &[T], indices: &[u32]) -> Vec<T> {
    if indices.iter().all(|&index| index == ABSENT) {
        return Vec::new();
    }
    indices.iter().map(|&index| values.get(index as usize).copied().unwrap_or_default()).collect()
}
