//! Arithmetic in rules. It gives the same bits on every platform.

use rand_pcg::{Pcg32, rand_core::Rng};

use crate::geometry::error::{GeometryError, Result};

/// One step of an expression, in postfix order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Number(f64),
    Parameter(usize),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// As [`Self::Binary`], but the second operand must not be zero.
    Dividing(fn(f64, f64) -> f64),
    Random,
    /// If the last value's truth is `when`, it settles an `&&` or an `||`, and this many steps are skipped.
    Shortcut {
        when: bool,
        skip: usize,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub steps: Vec<Step>,
    pub line: usize,
}

/// Evaluates expressions, and makes every random choice.
pub(crate) struct Evaluator {
    random: Pcg32,
    stack: Vec<f64>,
    /// The steps taken so far.
    pub work: u64,
}

impl Evaluator {
    /// Each stream is a different sequence for the same seed.
    pub fn new(seed: u32, stream: u64) -> Self {
        Self { random: Pcg32::new(seed.into(), stream), stack: Vec::new(), work: 0 }
    }

    /// From 0 up to but not including 1.
    pub fn draw(&mut self) -> f64 {
        f64::from(self.random.next_u32()) / 4_294_967_296.0
    }

    pub fn value(&mut self, expression: &Expression, parameters: &[f64]) -> Result<f64> {
        let fault = |cause: &str| Err(GeometryError::in_rule(expression.line, cause));
        self.stack.clear();
        self.work += expression.steps.len() as u64;
        let mut steps = expression.steps.iter();
        while let Some(&step) = steps.next() {
            let mut pop = || self.stack.pop().unwrap_or(0.0);
            let value = match step {
                Step::Number(value) => value,
                Step::Parameter(index) => parameters[index],
                Step::Unary(apply) => apply(pop()),
                Step::Binary(apply) | Step::Dividing(apply) => match (pop(), pop()) {
                    (0.0, _) if matches!(step, Step::Dividing(_)) => {
                        return fault("this divides by zero; guard the rule with a condition");
                    }
                    (second, first) => apply(first, second),
                },
                Step::Random => {
                    let (high, low) = (pop(), pop());
                    low + (high - low) * self.draw()
                }
                Step::Shortcut { when, skip } if (pop() != 0.0) == when => {
                    steps.nth(skip - 1);
                    when.into()
                }
                Step::Shortcut { .. } => continue,
            };
            if !value.is_finite() {
                return fault(
                    "a value here is not finite; it overflows, or is the root or logarithm of too low a number",
                );
            }
            self.stack.push(value);
        }
        Ok(self.stack.pop().unwrap_or(0.0))
    }
}
