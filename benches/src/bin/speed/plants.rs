//! L-systems: time against output, and the refusal of a rule that explodes.

use bevy::prelude::*;
use bevy_loft::{Grammar, Limits, PlantOptions};
use bevy_loft_benches::{
    inputs::DOUBLING_RULES,
    measure::{interleaved, once, timer},
    report::{figure, heading},
};

/// Each iteration makes ten buds of one.
const BUSH: &str = "axiom: X(1)X(1)X(1)\nangle: 25\nX(s) -> F(s)[+X(s/2)][-X(s/2)][&X(s/2)][^X(s/2)]/X(s/2)F(s)[+X(s/3)][-X(s/3)][&X(s/3)][^X(s/3)]X(s/3)\n";

pub fn run() -> Result {
    heading("Plants", &["Symbols", "Expansion", "Growth and mesh", "Triangles"]);
    let (limits, grammar) = (Limits::default(), BUSH.parse::<Grammar>()?);
    for iterations in [4, 5] {
        let options = PlantOptions::default().with_iterations(iterations);
        let mesh = || grammar.grow(&options, &limits)?.mesh("", None, &options, &limits);
        let [expansion, meshing] =
            interleaved([timer(|| grammar.expand(&options, &limits)), timer(mesh)]).map(|times| figure(times.median()));
        let (symbols, triangles) = (grammar.expand(&options, &limits)?.len(), mesh()?.triangles.len());
        println!("| {symbols} | {expansion} ms | {meshing} ms | {triangles} |");
    }
    for rules in DOUBLING_RULES {
        let (doubling, options) = (rules.parse::<Grammar>()?, PlantOptions::default().with_iterations(100));
        let refuse = || doubling.grow(&options, &limits).err().ok_or("the doubling rule was not refused");
        refuse()?;
        let rule = rules.lines().last().unwrap_or_default();
        println!("\n`{rule}` for 100 iterations is refused in {} ms.", figure(once(refuse)));
    }
    Ok(())
}
