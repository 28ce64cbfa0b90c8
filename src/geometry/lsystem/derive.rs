//! Rewrites all the symbols of a word at once, again and again.

use std::ops::Range;

use super::{Grammar, Word, context::Neighbours, expression::Evaluator, grammar::Rule, word::Module};
use crate::geometry::{Limits, error::Result};

/// All the iterations together may take this many steps for each symbol that the limit allows.
pub(super) const STEPS_PER_SYMBOL: u64 = 32;

pub(super) fn derive(grammar: &Grammar, iterations: u32, seed: u32, limits: &Limits) -> Result<Word> {
    let mut rewriter =
        Rewriter { next: Word::new(grammar), evaluator: Evaluator::new(seed, 0), bound: Vec::new(), limits };
    rewriter.write(grammar.0.axiom.clone())?;
    let has_context = grammar.0.symbols.iter().flat_map(|symbol| &symbol.rules).any(|rule| rule.context() > 0);
    let mut word = Word::new(grammar);
    for _ in 0..iterations {
        std::mem::swap(&mut word, &mut rewriter.next);
        rewriter.next.modules.clear();
        rewriter.next.parameters.clear();
        let neighbours = if has_context { Neighbours::of(&word) } else { Neighbours::default() };
        let (mut has_changed, mut candidates) = (false, Vec::new());
        for at in 0..word.len() {
            match rewriter.choose(&word, at, &neighbours, &mut candidates)? {
                Some(rule) => {
                    has_changed = true;
                    rewriter.write(rule.successor.clone())?;
                }
                None => rewriter.keep(&word, at)?,
            }
        }
        if !has_changed {
            break;
        }
        // An iteration has a cost of its own, however short the word.
        rewriter.evaluator.work += 32;
    }
    Ok(rewriter.next)
}

struct Rewriter<'a> {
    next: Word,
    evaluator: Evaluator,
    /// The parameters of the rule in hand.
    bound: Vec<f64>,
    limits: &'a Limits,
}

impl Rewriter<'_> {
    /// The first rule that fits, or if that has a weight, a draw among all such with as much context.
    fn choose<'w>(
        &mut self,
        word: &'w Word,
        at: usize,
        neighbours: &Neighbours,
        candidates: &mut Vec<&'w Rule>,
    ) -> Result<Option<&'w Rule>> {
        candidates.clear();
        for rule in &word.symbol(at).rules {
            let is_rival = |first: &&Rule| rule.weight.is_some() && rule.context() == first.context();
            self.evaluator.work += 1 + rule.context() as u64;
            if candidates.first().is_none_or(is_rival)
                && self.bind(word, at, rule, neighbours)
                && rule.condition.as_ref().map_or(Ok(1.0), |test| self.evaluator.value(test, &self.bound))? != 0.0
            {
                if rule.weight.is_none() {
                    return Ok(Some(rule));
                }
                candidates.extend(rule.weight.filter(|&weight| weight > 0.0).map(|_| rule));
            }
        }
        let Some((&last, others)) = candidates.split_last() else { return Ok(None) };
        let total: f64 = candidates.iter().filter_map(|rule| rule.weight).sum();
        let mut left = if others.is_empty() { 0.0 } else { self.evaluator.draw() * total };
        let is_drawn = |rule: &&Rule| {
            left -= rule.weight.unwrap_or(0.0);
            left < 0.0
        };
        let rule = others.iter().copied().find(is_drawn).unwrap_or(last);
        self.bind(word, at, rule, neighbours);
        Ok(Some(rule))
    }

    fn bind(&mut self, word: &Word, at: usize, rule: &Rule, neighbours: &Neighbours) -> bool {
        self.bound.clear();
        self.bound.extend_from_slice(word.parameters(at));
        self.bound.len() == rule.arity && neighbours.surround(word, at, rule, &mut self.bound)
    }

    fn write(&mut self, items: Range<usize>) -> Result<()> {
        let Word { grammar, modules, parameters } = &mut self.next;
        self.limits.allow_symbols((modules.len() + items.len()) as u64)?;
        self.evaluator.work += items.len() as u64;
        for item in items {
            modules.push(Module { item: item as u32, first_parameter: parameters.len() as u32 });
            for argument in &grammar.0.items[item].arguments {
                parameters.push(self.evaluator.value(argument, &self.bound)?);
            }
        }
        self.check()
    }

    fn keep(&mut self, word: &Word, at: usize) -> Result<()> {
        let Word { modules, parameters, .. } = &mut self.next;
        modules.push(Module { first_parameter: parameters.len() as u32, ..word.modules[at] });
        parameters.extend_from_slice(word.parameters(at));
        self.evaluator.work += 1 + word.parameters(at).len() as u64;
        self.check()
    }

    fn check(&self) -> Result<()> {
        let size = self.next.modules.len().max(self.next.parameters.len()) as u64;
        self.limits.allow_symbols(size.max(self.evaluator.work / STEPS_PER_SYMBOL))
    }
}
