//! Reads arithmetic, by precedence climbing.

use bevy::platform::collections::HashMap;

use super::cursor::Cursor;
use crate::{
    formats::text::{Result, number, quote},
    geometry::lsystem::expression::{Expression, Step},
};

/// Expressions are read by recursion, which must not overflow the stack.
const MAX_DEPTH: usize = 64;
/// The precedence of a sign.
const SIGN: u8 = 6;

/// Each operator's text and precedence. One that starts with another comes before it.
const OPERATORS: [(&str, u8, Step); 15] = [
    ("||", 1, Step::Shortcut { when: true, skip: 0 }),
    ("&&", 2, Step::Shortcut { when: false, skip: 0 }),
    ("==", 3, Step::Binary(|a, b| (a == b).into())),
    ("=", 3, Step::Binary(|a, b| (a == b).into())),
    ("!=", 3, Step::Binary(|a, b| (a != b).into())),
    ("<=", 3, Step::Binary(|a, b| (a <= b).into())),
    (">=", 3, Step::Binary(|a, b| (a >= b).into())),
    ("<", 3, Step::Binary(|a, b| (a < b).into())),
    (">", 3, Step::Binary(|a, b| (a > b).into())),
    ("+", 4, Step::Binary(|a, b| a + b)),
    ("-", 4, Step::Binary(|a, b| a - b)),
    ("*", 5, Step::Binary(|a, b| a * b)),
    ("/", 5, Step::Dividing(|a, b| a / b)),
    ("%", 5, Step::Dividing(f64::rem_euclid)),
    ("^", 7, Step::Binary(libm::pow)),
];

/// Angles are in degrees, as the turtle's are.
const FUNCTIONS: [(&str, Step); 12] = [
    ("sin", Step::Unary(|a| libm::sin(a.to_radians()))),
    ("cos", Step::Unary(|a| libm::cos(a.to_radians()))),
    ("tan", Step::Unary(|a| libm::tan(a.to_radians()))),
    ("sqrt", Step::Unary(f64::sqrt)),
    ("exp", Step::Unary(libm::exp)),
    ("log", Step::Unary(libm::log)),
    ("abs", Step::Unary(f64::abs)),
    ("floor", Step::Unary(f64::floor)),
    ("ceil", Step::Unary(f64::ceil)),
    ("min", Step::Binary(f64::min)),
    ("max", Step::Binary(f64::max)),
    ("random", Step::Random),
];

/// The names that an expression may use.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub parameters: &'a [String],
    pub constants: &'a HashMap<String, f64>,
}

impl Scope<'_> {
    pub fn expression(self, cursor: &mut Cursor) -> Result<Expression> {
        let mut steps = Vec::new();
        self.operation(cursor, &mut steps, 0, 0)?;
        Ok(Expression { steps, line: cursor.line })
    }

    fn operation(self, cursor: &mut Cursor, steps: &mut Vec<Step>, least: u8, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return cursor.fault(format!("the expression is nested more than {MAX_DEPTH} deep"));
        }
        self.operand(cursor, steps, depth + 1)?;
        while let Some(&(text, precedence, step)) = OPERATORS
            .iter()
            .find(|operator| cursor.rest().starts_with(operator.0))
            .filter(|operator| operator.1 >= least)
        {
            cursor.eat(text);
            let first = steps.len();
            // Powers group from the right.
            self.operation(cursor, steps, precedence + u8::from(text != "^"), depth + 1)?;
            if let Step::Shortcut { when, .. } = step {
                steps.push(Step::Unary(|a| (a != 0.0).into()));
                steps.insert(first, Step::Shortcut { when, skip: steps.len() - first });
            } else {
                steps.push(step);
            }
        }
        Ok(())
    }

    fn operand(self, cursor: &mut Cursor, steps: &mut Vec<Step>, depth: usize) -> Result<()> {
        let signs: [(&str, fn(f64) -> f64); 3] = [("-", |a| -a), ("+", |a| a), ("!", |a| (a == 0.0).into())];
        let step = if let Some((_, apply)) = signs.into_iter().find(|sign| cursor.eat(sign.0)) {
            self.operation(cursor, steps, SIGN, depth)?;
            Step::Unary(apply)
        } else if cursor.eat("(") {
            self.operation(cursor, steps, 0, depth)?;
            return cursor.expect(")");
        } else if let Some(digits) = cursor.digits() {
            Step::Number(precise(digits, cursor.line)?)
        } else if let Some(name) = cursor.name() {
            match cursor.list(|cursor| self.operation(cursor, steps, 0, depth))?.len() {
                0 => self.variable(name, cursor)?,
                count => function(name, count, cursor)?,
            }
        } else {
            return cursor.unexpected("a number or a name");
        };
        steps.push(step);
        Ok(())
    }

    fn variable(self, name: &str, cursor: &Cursor) -> Result<Step> {
        let parameter = self.parameters.iter().position(|parameter| parameter == name).map(Step::Parameter);
        let unknown = || {
            cursor
                .fault(format!("unknown parameter {}; name it before the arrow, or in a `define:` above", quote(name)))
        };
        parameter.or_else(|| self.constants.get(name).copied().map(Step::Number)).map_or_else(unknown, Ok)
    }
}

fn function(name: &str, count: usize, cursor: &Cursor) -> Result<Step> {
    let Some(&(_, step)) = FUNCTIONS.iter().find(|function| function.0.eq_ignore_ascii_case(name)) else {
        let known = FUNCTIONS.map(|function| function.0).join(", ");
        return cursor.fault(format!("unknown function {}; the functions are {known}", quote(name)));
    };
    let needed = if matches!(step, Step::Unary(_)) { 1 } else { 2 };
    if count == needed { Ok(step) } else { cursor.fault(format!("{} takes {needed} values, not {count}", quote(name))) }
}

/// As [`number`], with all its digits.
pub(super) fn precise(word: &str, line: usize) -> Result<f64> {
    number(word, line).map(|rounded| word.parse().unwrap_or(rounded.into()))
}
