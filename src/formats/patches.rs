//! BPT and Newell files, which list Bézier patches.

use std::fmt::Write;

use glam::Vec3;

use super::text::{FormatError, Result, decode, number, quote};
use crate::geometry::{
    Limits,
    error::GeometryError,
    patch::{ControlNet, PatchSet},
};

/// A line that holds something.
struct Line<'a> {
    number: usize,
    words: Vec<&'a str>,
}

impl Line<'_> {
    fn fault<T>(&self, cause: impl ToString) -> Result<T> {
        Err(FormatError::new(self.number, cause))
    }

    fn whole_numbers<const N: usize>(&self, what: &str) -> Result<[usize; N]> {
        if self.words.len() != N {
            return self.fault(format!("expected {what}, but the line has {} numbers", self.words.len()));
        }
        let mut numbers = [0; N];
        for (number, word) in numbers.iter_mut().zip(&self.words) {
            *number = word
                .parse()
                .or_else(|_| self.fault(format!("expected {what}, but {} is no whole number", quote(word))))?;
        }
        Ok(numbers)
    }

    fn points(&self) -> Result<Vec<Vec3>> {
        let numbers = self.words.iter().map(|word| number(word, self.number)).collect::<Result<Vec<_>>>()?;
        match numbers.as_chunks() {
            (points, []) => Ok(points.iter().copied().map(Vec3::from).collect()),
            _ => self.fault(format!("a point has 3 numbers, but the line has {}", numbers.len())),
        }
    }
}

struct Lines<I: Iterator> {
    rest: std::iter::Peekable<I>,
    last: usize,
}

fn lines<'a>(text: &'a str, words: fn(&'a str) -> Vec<&'a str>) -> Lines<impl Iterator<Item = Line<'a>>> {
    let line = move |(number, line): (usize, &'a str)| Line {
        number,
        words: words(line.split('#').next().unwrap_or("").trim()),
    };
    let rest = (1..).zip(text.lines()).map(line).filter(|line| !line.words.is_empty()).peekable();
    Lines { rest, last: text.lines().count().max(1) }
}

impl<'a, I: Iterator<Item = Line<'a>>> Lines<I> {
    fn next(&mut self, what: impl std::fmt::Display) -> Result<Line<'a>> {
        self.rest.next().ok_or_else(|| FormatError::new(self.last, format!("the file ends before {what}")))
    }

    fn count(&mut self, what: &str) -> Result<usize> {
        let line = self.next(what)?;
        match line.whole_numbers(what)? {
            [0] => line.fault(format!("{what} is 0")),
            [count] => Ok(count),
        }
    }

    fn finish(mut self, count: usize, things: &str) -> Result<()> {
        self.rest
            .next()
            .map_or(Ok(()), |line| line.fault(format!("the file goes on after the {count} {things} that it declares")))
    }
}

impl PatchSet {
    /// Reads a BPT file: the patch count, then each patch's two degrees and its points.
    ///
    /// A file may write `4 4`, the point counts, for every bicubic patch.
    pub fn read_bpt(bytes: &[u8], limits: &Limits) -> Result<Self> {
        let text = decode(bytes, limits)?;
        let mut lines = lines(&text, |line| line.split_whitespace().collect());
        let (count, mut nets, mut counts_points) = (lines.count("the number of patches")?, Vec::new(), None);
        for index in 1..=count {
            let header = lines.next(format_args!("patch {index} of {count}"))?;
            let sizes: [usize; 2] = header.whole_numbers("the two degrees of a patch")?;
            let [rows, mut columns] = sizes.map(|degree| degree.saturating_add(1));
            let mut points = Vec::new();
            while let Some(line) =
                lines.rest.next_if(|line| line.words.len() != 2 || line.words.concat().parse::<u128>().is_err())
            {
                points.extend(line.points()?);
            }
            let needed = match *counts_points.get_or_insert(sizes == [4, 4] && points.len() == 16) {
                true if sizes == [4, 4] => {
                    columns = 4;
                    16
                }
                _ => rows.saturating_mul(columns),
            };
            if points.len() != needed {
                return header.fault(format!("patch {index} needs {needed} points, but has {}", points.len()));
            }
            let net = ControlNet::single_bezier(columns as u32, points);
            net.cell_counts().or_else(|error| header.fault(error))?;
            nets.push(net);
        }
        lines.finish(count, "patches").map(|()| Self { nets })
    }

    /// Reads a file in Newell's form: bicubic patches as lines of 16 indices, then the vertices.
    pub fn read_newell(bytes: &[u8], limits: &Limits) -> Result<Self> {
        let text = decode(bytes, limits)?;
        let mut lines = lines(&text, |line| match line.contains(',') {
            true => line.split(',').map(str::trim).collect(),
            false => line.split_whitespace().collect(),
        });
        let (count, mut patches) = (lines.count("the number of patches")?, Vec::new());
        for index in 1..=count {
            let line = lines.next(format_args!("patch {index} of {count}"))?;
            patches.push((line.number, line.whole_numbers::<16>("the 16 indices of a patch")?));
        }
        let (count, mut vertices) = (lines.count("the number of vertices")?, Vec::new());
        for index in 1..=count {
            let line = lines.next(format_args!("vertex {index} of {count}"))?;
            if line.words.len() != 3 {
                let found = line.words.len();
                return line.fault(format!("a vertex has 3 numbers with decimal points, but the line has {found}"));
            }
            vertices.extend(line.points()?);
        }
        lines.finish(count, "vertices")?;
        let net = |(line, indices): (usize, [usize; 16])| {
            let vertex = |index: usize| {
                let missing =
                    || FormatError::new(line, format!("there is no vertex {index}; they run from 1 to {count}"));
                vertices.get(index.wrapping_sub(1)).copied().ok_or_else(missing)
            };
            Ok(ControlNet::bezier(4, indices.into_iter().map(vertex).collect::<Result<Vec<_>>>()?))
        };
        patches.into_iter().map(net).collect()
    }

    /// Reads a Newell file if the name ends in `.newell`, and otherwise a BPT file.
    pub fn read(name: &std::path::Path, bytes: &[u8], limits: &Limits) -> Result<Self> {
        match name.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("newell") => Self::read_newell(bytes, limits),
            _ => Self::read_bpt(bytes, limits),
        }
    }

    /// The text of a BPT file. Nets in other bases are written as the Bézier patches that they equal.
    pub fn write_bpt(&self) -> std::result::Result<String, GeometryError> {
        let (mut body, mut count) = (String::new(), 0);
        self.check_has_nets()?;
        for net in &self.nets {
            for patch in net.to_bezier_patches()? {
                patch.cell_counts()?;
                count += 1;
                _ = writeln!(body, "{} {}", patch.rows() - 1, patch.columns - 1);
                patch.points.iter().for_each(|point| _ = writeln!(body, "{} {} {}", point.x, point.y, point.z));
            }
        }
        Ok(format!("{count}\n{body}"))
    }
}
