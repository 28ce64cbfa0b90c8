use std::fmt;

use super::{
    Grammar,
    grammar::{Item, Symbol},
};

/// The symbols that an L-system has come to. Print it to see them, as in `F(2)[+A]`.
#[derive(Clone, Debug)]
pub struct Word {
    pub(super) grammar: Grammar,
    pub(super) modules: Vec<Module>,
    pub(super) parameters: Vec<f64>,
}

/// One symbol of a word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Module {
    /// The item of the grammar that wrote it.
    pub item: u32,
    pub first_parameter: u32,
}

impl Word {
    pub(super) fn new(grammar: &Grammar) -> Self {
        Self { grammar: grammar.clone(), modules: Vec::new(), parameters: Vec::new() }
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.modules.len()
    }

    /// Whether it has no symbols.
    pub fn is_empty(&self) -> bool {
        self.modules.is_empty()
    }

    /// Each symbol with its parameters.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = (char, &[f64])> {
        (0..self.len()).map(|at| (self.symbol(at).letter, self.parameters(at)))
    }

    pub(super) fn item(&self, at: usize) -> &Item {
        &self.grammar.0.items[self.modules[at].item as usize]
    }

    pub(super) fn symbol(&self, at: usize) -> &Symbol {
        &self.grammar.0.symbols[self.item(at).symbol]
    }

    pub(super) fn parameters(&self, at: usize) -> &[f64] {
        &self.parameters[self.modules[at].first_parameter as usize..][..self.item(at).arguments.len()]
    }
}

impl fmt::Display for Word {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (letter, parameters) in self.symbols() {
            write!(out, "{letter}")?;
            for (index, value) in parameters.iter().enumerate() {
                write!(out, "{}{value}", if index == 0 { '(' } else { ',' })?;
            }
            if !parameters.is_empty() {
                out.write_str(")")?;
            }
        }
        Ok(())
    }
}
