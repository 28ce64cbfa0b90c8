//! Reads what symbols are bound to.

use super::{Block, Reader, cursor::Cursor, expression::Scope};
use crate::{
    formats::text::{Result, quote},
    geometry::lsystem::{
        action::{Action, Amount, Verb},
        grammar::Material,
    },
};

const MAX_MATERIALS: usize = 64;

const VERBS: [(&str, Verb); 12] = [
    ("forward", Verb::Forward),
    ("draw", Verb::Forward),
    ("move", Verb::Move),
    ("rotate", Verb::Yaw),
    ("yaw", Verb::Yaw),
    ("pitch", Verb::Pitch),
    ("roll", Verb::Roll),
    ("scale", Verb::Scale),
    ("width", Verb::Width),
    ("color", Verb::Color),
    ("colour", Verb::Color),
    ("tropism", Verb::Tropism),
];

const OTHERS: [(&str, Action); 8] = [
    ("reverse", Action::TurnRound),
    ("level", Action::Level),
    ("push", Action::Push),
    ("pop", Action::Pop),
    ("cut", Action::Cut),
    ("begin", Action::BeginPolygon),
    ("vertex", Action::Vertex),
    ("end", Action::EndPolygon),
];

impl Reader {
    /// What follows the colon in `: A(x)`. Actions may go on from there, or on the lines below.
    pub(super) fn open_actions(&mut self, mut cursor: Cursor) -> Result<()> {
        let (symbol, mut parameters) = (self.symbol(cursor.symbol()?), Vec::new());
        self.claim(symbol, &cursor)?;
        self.program.symbols[symbol].needs = cursor.parameters(&mut parameters)?;
        self.actions(symbol, &parameters, cursor)?;
        self.block = Block::Actions { symbol, parameters };
        Ok(())
    }

    /// Notes that the file gives a symbol its actions.
    pub(super) fn claim(&mut self, symbol: usize, cursor: &Cursor) -> Result<()> {
        let letter = self.program.symbols[symbol].letter;
        let twice = |line| cursor.fault(format!("`{letter}` was given its actions on line {line}"));
        self.bound.insert(symbol, cursor.line).map_or(Ok(()), twice)
    }

    /// Actions with semicolons between them.
    pub(super) fn actions(&mut self, symbol: usize, parameters: &[String], mut cursor: Cursor) -> Result<()> {
        while !cursor.rest().is_empty() {
            let action = self.action(&mut cursor, parameters)?;
            self.program.symbols[symbol].actions.push(action);
            if !cursor.eat(";") {
                cursor.finish("write decimals with a point, and part actions with `;`")?;
            }
        }
        Ok(())
    }

    fn action(&mut self, cursor: &mut Cursor, parameters: &[String]) -> Result<Action> {
        let Some(name) = cursor.name().map(str::to_lowercase) else { return cursor.unexpected("an action") };
        if let Some((_, action)) = OTHERS.into_iter().find(|other| other.0 == name) {
            return Ok(action);
        }
        let verb = match (name.as_str(), VERBS.iter().find(|verb| verb.0 == name)) {
            (_, Some(&(_, verb))) => verb,
            ("material", _) => return Ok(Action::Material(self.material(cursor, false)?)),
            ("model", _) => Verb::Model(self.material(cursor, true)?),
            _ => {
                let known: Vec<_> = VERBS.map(|verb| verb.0).into_iter().chain(OTHERS.map(|other| other.0)).collect();
                return cursor.fault(format!(
                    "unknown action {}; the actions are {}, material, model",
                    quote(&name),
                    known.join(", ")
                ));
            }
        };
        let amount = match cursor.rest().is_empty() || cursor.rest().starts_with(';') {
            true if parameters.is_empty() => Amount::Parameter,
            true => Amount::Usual,
            false => Amount::Value(Scope { parameters, constants: &self.constants }.expression(cursor)?),
        };
        Ok(Action::Do(verb, amount))
    }

    fn material(&mut self, cursor: &mut Cursor, is_model: bool) -> Result<usize> {
        let Some(name) = cursor.name() else { return cursor.unexpected("a name") };
        let materials = &mut self.program.materials;
        match materials.iter().position(|material| material.name == name) {
            Some(index) if materials[index].is_model == is_model => Ok(index),
            Some(_) => cursor.fault(format!("{} names both a model and a material; a model has its own", quote(name))),
            None if materials.len() > MAX_MATERIALS => {
                cursor.fault(format!("there are over {MAX_MATERIALS} materials"))
            }
            None => {
                materials.push(Material { name: name.into(), is_model, line: cursor.line });
                Ok(materials.len() - 1)
            }
        }
    }
}
