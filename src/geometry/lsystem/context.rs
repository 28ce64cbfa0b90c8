//! The neighbours of each symbol in the tree that a word's brackets make.

use super::{
    Word,
    grammar::{Pattern, Rule},
};

const NONE: u32 = u32::MAX;

/// Tables that let a context be matched in the time of its own length.
#[derive(Default)]
pub(super) struct Neighbours {
    /// The symbol before each, on the way to the root.
    before: Vec<u32>,
    /// The first place from each that is not ignored.
    heeded: Vec<u32>,
    /// The same, but looking past whole branches.
    on_axis: Vec<u32>,
    /// The place after the branch that each is in.
    after_branch: Vec<u32>,
}

impl Neighbours {
    pub fn of(word: &Word) -> Self {
        let (count, mut stack, mut last) = (word.len(), Vec::new(), NONE);
        let mut before = Vec::with_capacity(count);
        for at in 0..count {
            before.push(last);
            match word.symbol(at) {
                symbol if symbol.nesting > 0 => stack.push(last),
                symbol if symbol.nesting < 0 => last = stack.pop().unwrap_or(NONE),
                symbol if symbol.is_ignored => {}
                _ => last = at as u32,
            }
        }
        let [mut heeded, mut on_axis, mut after_branch] = [(); 3].map(|()| vec![count as u32; count + 1]);
        for at in (0..count).rev() {
            let (symbol, beyond) = (word.symbol(at), after_branch[at + 1] as usize);
            (heeded[at], on_axis[at], after_branch[at]) = match symbol.nesting {
                1.. => (at as u32, on_axis[beyond], after_branch[beyond]),
                ..0 => (at as u32, at as u32, at as u32 + 1),
                0 if symbol.is_ignored => (heeded[at + 1], on_axis[at + 1], beyond as u32),
                0 => (at as u32, at as u32, beyond as u32),
            };
        }
        Self { before, heeded, on_axis, after_branch }
    }

    /// Whether a rule's contexts surround a symbol. If so, their parameters have been added to `bound`.
    pub fn surround(&self, word: &Word, at: usize, rule: &Rule, bound: &mut Vec<f64>) -> bool {
        let mut binds = |place: usize, pattern: &Pattern| {
            let found = (place < word.len()).then(|| word.item(place));
            let fits =
                found.is_some_and(|item| Pattern { symbol: item.symbol, arity: item.arguments.len() } == *pattern);
            bound.extend_from_slice(if fits { word.parameters(place) } else { &[] });
            fits
        };
        let mut place = at;
        for pattern in &rule.left {
            place = self.before[place] as usize;
            if !binds(place, pattern) {
                return false;
            }
        }
        let mut next = at + 1;
        for pattern in &rule.right {
            let place = match word.grammar.0.symbols[pattern.symbol].nesting {
                ..0 => self.after_branch[next] - 1,
                0 => self.on_axis[next],
                1.. => self.heeded[next],
            };
            if !binds(place as usize, pattern) {
                return false;
            }
            next = place as usize + 1;
        }
        true
    }
}
