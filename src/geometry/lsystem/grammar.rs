use std::{ops::Range, sync::Arc};

use bevy::reflect::Reflect;
use glam::{DVec3, Vec4};

use super::{Drawing, Plant, PlantOptions, Word, action::Action, derive, expression::Expression, turtle};
use crate::geometry::{Limits, error::Result};

/// The rules of an L-system, ready to run. It is cheap to clone, and is an asset, loaded from `.lsys` files.
///
/// ```
/// # use bevy_loft::*;
/// let algae: Grammar = "axiom: A \n A -> AB \n B -> A".parse()?;
/// let word = algae.expand(&PlantOptions::default().with_iterations(4), &Limits::default())?;
/// assert_eq!(word.to_string(), "ABAABABA");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Reflect)]
#[reflect(opaque, Clone)]
#[type_path = "bevy_loft"]
pub struct Grammar(pub(crate) Arc<Program>);

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub text: String,
    pub settings: Settings,
    pub symbols: Vec<Symbol>,
    /// Every symbol that the axiom or a rule writes.
    pub items: Vec<Item>,
    pub axiom: Range<usize>,
    /// The first is the plant's own, and has no name.
    pub materials: Vec<Material>,
}

#[derive(Debug, Default)]
pub(crate) struct Symbol {
    pub letter: char,
    /// Those with more context come first.
    pub rules: Vec<Rule>,
    pub actions: Vec<Action>,
    /// How many parameters its actions use.
    pub needs: usize,
    /// Whether contexts look past it.
    pub is_ignored: bool,
    /// The sum of its actions' nesting.
    pub nesting: i32,
}

#[derive(Debug)]
pub(crate) struct Item {
    pub symbol: usize,
    pub arguments: Vec<Expression>,
    pub line: usize,
}

/// A symbol with this many parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pattern {
    pub symbol: usize,
    pub arity: usize,
}

/// Its expressions see the symbol's own parameters, then those to its left from the nearest, then those to its right.
#[derive(Debug)]
pub(crate) struct Rule {
    pub arity: usize,
    /// The nearest first.
    pub left: Vec<Pattern>,
    pub right: Vec<Pattern>,
    pub condition: Option<Expression>,
    pub weight: Option<f64>,
    pub successor: Range<usize>,
    pub line: usize,
}

impl Rule {
    pub fn context(&self) -> usize {
        self.left.len() + self.right.len()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Material {
    pub name: String,
    /// Whether it is for copies of the model of that name.
    pub is_model: bool,
    pub line: usize,
}

/// The values at the head of a file.
#[derive(Debug)]
pub(crate) struct Settings {
    pub iterations: u32,
    pub degrees: f64,
    pub seed: u32,
    pub step: f64,
    /// `None` for a tenth of the first step.
    pub width: Option<f64>,
    pub shrink: f64,
    pub taper: f64,
    pub tip: f64,
    pub sides: u32,
    pub smoothing: u32,
    pub drawing: Drawing,
    pub tropism: DVec3,
    pub bend: f64,
    /// Linear RGBA.
    pub colors: Vec<Vec4>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            iterations: 4,
            degrees: 90.0,
            seed: 0,
            step: 1.0,
            width: None,
            shrink: 0.7,
            taper: 0.7,
            tip: 1.0,
            sides: 8,
            smoothing: 1,
            drawing: Drawing::Tubes,
            tropism: DVec3::NEG_Y,
            bend: 0.0,
            colors: Vec::new(),
        }
    }
}

impl PartialEq for Grammar {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.text == other.0.text
    }
}

impl Grammar {
    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The file's own values, with none left unset.
    pub fn options(&self) -> PlantOptions {
        let own = &self.0.settings;
        PlantOptions {
            iterations: Some(own.iterations),
            angle: Some(own.degrees.to_radians() as f32),
            seed: Some(own.seed),
            growth: 1.0,
            drawing: Some(own.drawing),
            smoothing: Some(own.smoothing),
        }
    }

    /// The names of its materials and models. The plant's own material, whose name is empty, comes first.
    pub fn materials(&self) -> impl Iterator<Item = &str> {
        self.0.materials.iter().map(|material| material.name.as_str())
    }

    /// Rewrites the axiom. The same seed gives the same word on every platform.
    pub fn expand(&self, options: &PlantOptions, limits: &Limits) -> Result<Word> {
        let own = &self.0.settings;
        derive::derive(self, options.iterations.unwrap_or(own.iterations), options.seed.unwrap_or(own.seed), limits)
    }

    /// Expands the axiom, and walks the turtle through the word.
    pub fn grow(&self, options: &PlantOptions, limits: &Limits) -> Result<Plant> {
        options.check()?;
        let own = &self.0.settings;
        let degrees = options.angle.map_or(own.degrees, |angle| f64::from(angle).to_degrees());
        turtle::walk(&self.expand(options, limits)?, degrees, options.seed.unwrap_or(own.seed), limits)
    }
}
