//! Subdivision as a table of stencils, for work that needs single rows, or to run backwards.

use glam::Vec3A;

/// A weight on one of the values that a row is made from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Term {
    pub column: u32,
    pub weight: f32,
}

/// Each row gives one new value as a weighted sum of old ones.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    pub columns: usize,
    /// Where each row's terms start, and then the number of all.
    pub starts: Vec<u32>,
    pub terms: Vec<Term>,
}

impl Matrix {
    /// `fill` is called twice, to give the row, column and weight of each term. Terms at one place are summed.
    pub fn new(rows: usize, columns: usize, fill: impl Fn(&mut dyn FnMut(u32, u32, f32))) -> Self {
        let mut ends = vec![0; rows + 1];
        fill(&mut |row, _, _| ends[row as usize + 1] += 1);
        (0..rows).for_each(|row| ends[row + 1] += ends[row]);
        let mut loose = vec![Term::default(); ends[rows]];
        fill(&mut |row, column, weight| {
            loose[ends[row as usize]] = Term { column, weight };
            ends[row as usize] += 1;
        });
        let (mut matrix, mut start) = (Self { columns, starts: vec![0], terms: Vec::new() }, 0);
        for &end in &ends[..rows] {
            let row = &mut loose[std::mem::replace(&mut start, end)..end];
            row.sort_by_key(|term| term.column);
            let sum = |run: &[Term]| Term { weight: run.iter().map(|term| term.weight).sum(), ..run[0] };
            matrix.terms.extend(row.chunk_by(|a, b| a.column == b.column).map(sum).filter(|term| term.weight != 0.0));
            matrix.starts.push(matrix.terms.len() as u32);
        }
        matrix
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn row(&self, row: usize) -> &[Term] {
        &self.terms[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    pub fn value(&self, row: usize, old: &[Vec3A]) -> Vec3A {
        self.row(row).iter().fold(Vec3A::ZERO, |sum, term| sum + old[term.column as usize] * term.weight)
    }

    pub fn transposed(&self) -> Self {
        Self::new(self.columns, self.rows(), |add| {
            (0..self.rows())
                .for_each(|row| self.row(row).iter().for_each(|term| add(term.column, row as u32, term.weight)))
        })
    }
}
