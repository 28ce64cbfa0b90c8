//! What symbols tell the turtle to do.

use super::expression::Expression;

/// Something that takes a number, or falls back on the grammar's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Forward,
    Move,
    Yaw,
    Pitch,
    Roll,
    Scale,
    Width,
    Color,
    Tropism,
    /// Places the model of this material, at a size.
    Model(usize),
}

#[derive(Clone, Debug)]
pub(crate) enum Amount {
    Usual,
    /// The symbol's first parameter, if it has one.
    Parameter,
    /// The same, the other way round.
    Opposite,
    Value(Expression),
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Do(Verb, Amount),
    TurnRound,
    /// Rolls until the turtle's left is horizontal.
    Level,
    Push,
    Pop,
    /// Skips the rest of the branch.
    Cut,
    Material(usize),
    BeginPolygon,
    Vertex,
    EndPolygon,
}

impl Action {
    /// What a symbol does in *The Algorithmic Beauty of Plants*.
    pub fn usual(symbol: char) -> Option<Self> {
        let (along, against) = (|verb| Self::Do(verb, Amount::Parameter), |verb| Self::Do(verb, Amount::Opposite));
        Some(match symbol {
            'F' | 'G' => along(Verb::Forward),
            'f' => along(Verb::Move),
            '+' => along(Verb::Yaw),
            '-' => against(Verb::Yaw),
            '&' => along(Verb::Pitch),
            '^' => against(Verb::Pitch),
            '/' => along(Verb::Roll),
            '\\' => against(Verb::Roll),
            '"' => along(Verb::Scale),
            '!' => along(Verb::Width),
            '\'' => along(Verb::Color),
            '|' => Self::TurnRound,
            '$' => Self::Level,
            '[' => Self::Push,
            ']' => Self::Pop,
            '%' => Self::Cut,
            '{' => Self::BeginPolygon,
            '.' => Self::Vertex,
            '}' => Self::EndPolygon,
            _ => return None,
        })
    }

    /// How it changes the depth of the turtle's stack.
    pub fn nesting(&self) -> i32 {
        i32::from(matches!(self, Self::Push)) - i32::from(matches!(self, Self::Pop))
    }
}
