//! Reads lines such as `angle: 25`.

use std::ops::RangeInclusive;

use bevy::color::{ColorToComponents, LinearRgba, Srgba};
use glam::DVec3;

use super::{
    Reader,
    cursor::Cursor,
    expression::{Scope, precise},
};
use crate::{
    formats::text::{Result, quote},
    geometry::{
        error::{GeometryError, within},
        lsystem::{
            Drawing, MAX_SMOOTHING,
            action::{Action, Amount, Verb},
            expression::{Evaluator, Step},
        },
    },
};

const KNOWN: &str = "axiom, iterations, angle, seed, step, width, shrink, taper, tip, sides, smoothing, drawing, \
                     tropism, colors, draw, ignore, define";
const ANY: RangeInclusive<f64> = f32::MIN as f64..=f32::MAX as f64;
const SIZE: RangeInclusive<f64> = 0.0..=1e30;

impl Reader {
    pub(super) fn setting(&mut self, mut cursor: Cursor) -> Result<()> {
        let name =
            cursor.until(":").map(|name| name.rest().to_lowercase().replace("colours", "colors")).unwrap_or_default();
        if let Some(line) = self.given.insert(name.clone(), cursor.line).filter(|_| name != "define") {
            return cursor.fault(format!("{} was already set on line {line}", quote(&name)));
        }
        let cursor = &mut cursor;
        match name.as_str() {
            "axiom" if cursor.rest().is_empty() => return cursor.unexpected("the axiom's symbols"),
            "axiom" => {
                self.program.axiom = self.word(Cursor::new(cursor.rest(), cursor.line), &[])?;
                return Ok(());
            }
            "iterations" => self.program.settings.iterations = self.count(cursor, 0..=u32::MAX, &name)?,
            "seed" => self.program.settings.seed = self.count(cursor, 0..=u32::MAX, &name)?,
            "sides" => self.program.settings.sides = self.count(cursor, 3..=64, &name)?,
            "smoothing" => self.program.settings.smoothing = self.count(cursor, 1..=MAX_SMOOTHING, &name)?,
            "angle" => self.program.settings.degrees = self.value(cursor, ANY, &name)?,
            "step" => self.program.settings.step = self.value(cursor, SIZE, &name)?,
            "width" => self.program.settings.width = Some(self.value(cursor, SIZE, &name)?),
            "shrink" => self.program.settings.shrink = self.value(cursor, SIZE, &name)?,
            "taper" => self.program.settings.taper = self.value(cursor, SIZE, &name)?,
            "tip" => self.program.settings.tip = self.value(cursor, SIZE, &name)?,
            "drawing" => self.program.settings.drawing = drawing(cursor)?,
            "tropism" => self.tropism(cursor)?,
            "colors" => self.colors(cursor)?,
            "draw" | "ignore" => self.mark_symbols(cursor, name == "draw")?,
            "define" => self.define(cursor)?,
            _ => return cursor.fault(format!("unknown setting {}; the settings are {KNOWN}", quote(&name))),
        }
        cursor.finish("write decimals with a point, and one setting on a line")
    }

    fn value(&self, cursor: &mut Cursor, range: RangeInclusive<f64>, name: &str) -> Result<f64> {
        let expression = Scope { parameters: &[], constants: &self.constants }.expression(cursor)?;
        if expression.steps.iter().any(|step| matches!(step, Step::Random)) {
            return cursor.fault("`random` can be used only in the axiom, in rules and in actions");
        }
        match Evaluator::new(0, 0).value(&expression, &[]) {
            Ok(value) if range.contains(&value) => Ok(value),
            Ok(value) => {
                cursor.fault(format!("{name} is {value:e}; it must be from {:e} to {:e}", range.start(), range.end()))
            }
            Err(GeometryError::InRule { cause, .. }) => cursor.fault(cause),
            Err(error) => cursor.fault(error),
        }
    }

    fn count(&self, cursor: &mut Cursor, range: RangeInclusive<u32>, name: &str) -> Result<u32> {
        let value = self.value(cursor, ANY, name)?;
        within(value, f64::from(*range.start())..=f64::from(*range.end()), name)
            .or_else(|error| cursor.fault(error))?;
        if value.fract() == 0.0 { Ok(value as u32) } else { cursor.fault(format!("{name} must be a whole number")) }
    }

    fn define(&mut self, cursor: &mut Cursor) -> Result<()> {
        let Some(name) = cursor.name() else { return cursor.unexpected("a name, as in `define: r = 0.9`") };
        cursor.expect("=")?;
        let value = self.value(cursor, ANY, name)?;
        self.constants
            .insert(name.into(), value)
            .map_or(Ok(()), |_| cursor.fault(format!("{} is defined twice", quote(name))))
    }

    fn tropism(&mut self, cursor: &mut Cursor) -> Result<()> {
        let mut numbers = [0.0; 4];
        for number in &mut numbers {
            if cursor.rest().is_empty() {
                return cursor.unexpected("a direction and a strength, as in `tropism: 0 -1 0 0.2`");
            }
            *number = precise(cursor.word(), cursor.line)?;
        }
        let Some(direction) = DVec3::from_slice(&numbers).try_normalize() else {
            return cursor.fault("the tropism has no direction");
        };
        (self.program.settings.tropism, self.program.settings.bend) = (direction, numbers[3]);
        Ok(())
    }

    fn colors(&mut self, cursor: &mut Cursor) -> Result<()> {
        while self.program.settings.colors.is_empty() || !cursor.rest().is_empty() {
            let word = cursor.word();
            let is_hex = word.len() == 6 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
            let Some(color) = Srgba::hex(word).ok().filter(|_| is_hex) else {
                return cursor
                    .fault("a colour is six hexadecimal digits such as 4f8f3a, with no `#`, which starts a comment");
            };
            self.program.settings.colors.push(LinearRgba::from(color).to_vec4());
        }
        Ok(())
    }

    fn mark_symbols(&mut self, cursor: &mut Cursor, draws: bool) -> Result<()> {
        while !cursor.rest().is_empty() {
            let symbol = self.symbol(cursor.symbol()?);
            if draws {
                self.claim(symbol, cursor)?;
                self.program.symbols[symbol].actions.push(Action::Do(Verb::Forward, Amount::Parameter));
            }
            self.program.symbols[symbol].is_ignored |= !draws;
        }
        Ok(())
    }
}

fn drawing(cursor: &mut Cursor) -> Result<Drawing> {
    match cursor.word().to_lowercase().as_str() {
        "tubes" => Ok(Drawing::Tubes),
        "lines" => Ok(Drawing::Lines),
        "curve" => Ok(Drawing::Curve),
        _ => cursor.fault("the drawing must be tubes, lines or curve"),
    }
}
