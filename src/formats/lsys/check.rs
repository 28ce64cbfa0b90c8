//! What can be settled only when the whole file has been read.

use std::{cmp::Reverse, ops::Range};

use bevy::platform::collections::{HashMap, HashSet};

use super::Reader;
use crate::{
    formats::text::{FormatError, Result},
    geometry::lsystem::{
        action::{Action, Amount, Verb},
        grammar::{Item, Pattern, Program, Rule},
    },
};

impl Reader {
    pub(super) fn finish(mut self) -> Result<Program> {
        self.close_block()?;
        if self.program.axiom.is_empty() {
            let none = FormatError::new(1, "there is no axiom; add a line such as `axiom: F`");
            let (symbol, line) = self.first_block.ok_or(none)?;
            self.program.items.push(Item { symbol, arguments: Vec::new(), line });
            self.program.axiom = self.program.items.len() - 1..self.program.items.len();
        }
        self.give_usual_actions();
        let mut program = self.program;
        for symbol in &mut program.symbols {
            symbol.nesting = symbol.actions.iter().map(Action::nesting).sum();
            symbol.rules.sort_by_key(|rule| Reverse(rule.context()));
        }
        let faults = [unbalanced(&program), unreachable(&program)].into_iter().flatten();
        faults.min_by_key(|fault| fault.line).map_or(Ok(program), Err)
    }

    fn give_usual_actions(&mut self) {
        let (symbols, is_free) = (&mut self.program.symbols, |index: &usize| !self.bound.contains_key(index));
        for index in (0..symbols.len()).filter(is_free) {
            symbols[index].actions = Action::usual(symbols[index].letter).into_iter().collect();
        }
        let draws =
            |action: &Action| matches!(action, Action::Do(Verb::Forward | Verb::Model(_), _) | Action::EndPolygon);
        if !symbols.iter().flat_map(|symbol| &symbol.actions).any(draws) {
            for index in (0..symbols.len()).filter(is_free) {
                let draws =
                    symbols[index].letter.is_uppercase().then_some(Action::Do(Verb::Forward, Amount::Parameter));
                symbols[index].actions.extend(draws);
            }
        }
    }
}

fn unbalanced(program: &Program) -> Option<FormatError> {
    let check = |items: Range<usize>, line: usize, replaced: i32| {
        let (mut depth, mut polygons) = (0_i64, 0_i64);
        for symbol in program.items[items].iter().map(|item| &program.symbols[item.symbol]) {
            depth += i64::from(symbol.nesting);
            polygons += i64::from(symbol.letter == '{') - i64::from(symbol.letter == '}');
            if depth < replaced.min(0).into() {
                return Some(FormatError::new(
                    line,
                    format!("unbalanced bracket: `{}` closes no branch", symbol.letter),
                ));
            }
        }
        let is_usual = |letter| {
            program.symbols.iter().all(|symbol| {
                symbol.letter != letter || matches!(symbol.actions[..], [Action::BeginPolygon | Action::EndPolygon])
            })
        };
        let cause = match depth - i64::from(replaced) {
            0 if polygons == 0 || !is_usual('{') || !is_usual('}') => return None,
            0 => "unbalanced bracket: a polygon needs both `{` and `}`",
            1.. => "unbalanced bracket: a branch is opened and never closed",
            _ => "unbalanced bracket: the symbol that this replaces opens a branch, and this does not",
        };
        Some(FormatError::new(line, cause))
    };
    let rules = program.symbols.iter().flat_map(|symbol| symbol.rules.iter().map(|rule| (rule, symbol.nesting)));
    let faults = rules.filter_map(|(rule, replaced)| check(rule.successor.clone(), rule.line, replaced));
    faults
        .chain(check(program.axiom.clone(), program.items[program.axiom.start].line, 0))
        .min_by_key(|fault| fault.line)
}

/// A rule that can never apply is a mistake, and not a thing to pass over.
fn unreachable(program: &Program) -> Option<FormatError> {
    let written: HashSet<_> =
        program.items.iter().map(|item| Pattern { symbol: item.symbol, arity: item.arguments.len() }).collect();
    let written_symbols: HashSet<_> = written.iter().map(|pattern| pattern.symbol).collect();
    let mut faults = Vec::new();
    for (index, symbol) in program.symbols.iter().enumerate() {
        let mut firsts: HashMap<_, &Rule> = HashMap::new();
        for rule in &symbol.rules {
            let (key, letter) = ((rule.arity, &rule.left, &rule.right), symbol.letter);
            if let Some(first) = firsts.get(&key).filter(|first| first.weight.is_none() || rule.weight.is_none()) {
                let cause = format!(
                    "the rule on line {} always comes before this one; give both a weight, as in `(0.5) {letter} -> …`",
                    first.line
                );
                faults.push(FormatError::new(rule.line, cause));
            }
            if rule.condition.is_none() && rule.weight != Some(0.0) {
                firsts.entry(key).or_insert(rule);
            }
            if written_symbols.contains(&index) && !written.contains(&Pattern { symbol: index, arity: rule.arity }) {
                faults.push(FormatError::new(
                    rule.line,
                    format!("`{letter}` is never written with {} parameters", rule.arity),
                ));
            }
        }
    }
    faults.into_iter().min_by_key(|fault| fault.line)
}
