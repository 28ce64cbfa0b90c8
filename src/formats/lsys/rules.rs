//! Reads rules, in either form.

use std::ops::Range;

use super::{
    Reader,
    cursor::Cursor,
    expression::{Scope, precise},
};
use crate::{
    formats::text::Result,
    geometry::lsystem::grammar::{Item, Pattern, Rule},
};

impl Reader {
    /// `(weight) left < symbol > right : condition -> successor`, of which the symbol and the arrow are needed.
    pub(super) fn rule(&mut self, mut cursor: Cursor) -> Result<()> {
        let Some(mut head) = cursor.until("->") else { return cursor.unexpected("an arrow") };
        let weight = match head.eat("(") {
            true => Some(
                head.until(")")
                    .map_or_else(|| head.unexpected("a weight and `)`"), |text| weight(text.rest(), &text))?,
            ),
            false => None,
        };
        let (mut own, mut test) = match head.until(":") {
            Some(own) => (own, Some(head).filter(|test| test.rest() != "*")),
            None => (head, None),
        };
        let before = own.until("<");
        let mut names = Vec::new();
        let Pattern { symbol, arity } = self.pattern(&mut own, &mut names)?;
        let left = self.left_context(before, &mut names)?;
        let mut right = Vec::new();
        if own.eat(">") && !own.eat("*") {
            while right.is_empty() || !own.rest().is_empty() {
                right.push(self.pattern(&mut own, &mut names)?);
            }
        }
        own.finish("a rule rewrites one symbol, of one character")?;
        let scope = Scope { parameters: &names, constants: &self.constants };
        let condition = test.as_mut().map(|test| scope.expression(test)).transpose()?;
        test.map_or(Ok(()), |test| test.finish("a condition is one expression"))?;
        let (line, successor) = (cursor.line, self.word(cursor, &names)?);
        self.program.symbols[symbol].rules.push(Rule { arity, left, right, condition, weight, successor, line });
        Ok(())
    }

    /// A weight and its symbols.
    pub(super) fn block_rule(&mut self, symbol: usize, mut cursor: Cursor) -> Result<()> {
        let (line, weight) = (cursor.line, Some(weight(cursor.word(), &cursor)?));
        let successor = self.word(cursor, &[])?;
        let rule = Rule { arity: 0, left: Vec::new(), right: Vec::new(), condition: None, weight, successor, line };
        self.program.symbols[symbol].rules.push(rule);
        Ok(())
    }

    /// The rest of the line, as new items.
    pub(super) fn word(&mut self, mut cursor: Cursor, parameters: &[String]) -> Result<Range<usize>> {
        let first = self.program.items.len();
        while !cursor.rest().is_empty() {
            let symbol = self.symbol(cursor.symbol()?);
            let arguments =
                cursor.list(|cursor| Scope { parameters, constants: &self.constants }.expression(cursor))?;
            self.program.items.push(Item { symbol, arguments, line: cursor.line });
        }
        Ok(first..self.program.items.len())
    }

    fn pattern(&mut self, cursor: &mut Cursor, names: &mut Vec<String>) -> Result<Pattern> {
        Ok(Pattern { symbol: self.symbol(cursor.symbol()?), arity: cursor.parameters(names)? })
    }

    /// Its patterns and their names go from the nearest to the furthest.
    fn left_context(&mut self, text: Option<Cursor>, names: &mut Vec<String>) -> Result<Vec<Pattern>> {
        let Some(mut cursor) = text.filter(|text| text.rest() != "*") else { return Ok(Vec::new()) };
        let (first, mut patterns) = (names.len(), Vec::new());
        while patterns.is_empty() || !cursor.rest().is_empty() {
            let pattern = self.pattern(&mut cursor, names)?;
            names[first..].rotate_right(pattern.arity);
            patterns.push(pattern);
        }
        patterns.reverse();
        Ok(patterns)
    }
}

fn weight(word: &str, cursor: &Cursor) -> Result<f64> {
    let weight =
        precise(word, cursor.line).or_else(|error| cursor.fault(format!("the rule's weight {}", error.cause)))?;
    if weight < 0.0 { cursor.fault("the rule's weight is below zero") } else { Ok(weight) }
}
