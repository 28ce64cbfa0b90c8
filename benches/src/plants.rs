//! L-systems: time against output, and the refusal of a rule that explodes.

use bevy::prelude::*;
use bevy_loft::{Grammar, Limits, PlantOptions};

use crate::{
    measure::{once, peak, time},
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
        let [expansion, meshing] = [time(|| grammar.expand(&options, &limits)), time(mesh)].map(figure);
        let (symbols, triangles) = (grammar.expand(&options, &limits)?.len(), mesh()?.triangles.len());
        println!("| {symbols} | {expansion} ms | {meshing} ms | {triangles} |");
    }
    for rules in ["axiom: F\nF -> FF", "axiom: F(1)\nF(x) -> F(x)F(x+1)"] {
        let (doubling, options) = (rules.parse::<Grammar>()?, PlantOptions::default().with_iterations(100));
        let refuse = || doubling.grow(&options, &limits).err().ok_or("the doubling rule was not refused");
        refuse()?;
        let (rule, megabytes) = (rules.lines().last().unwrap_or_default(), peak(refuse) as f64 / 1e6);
        println!(
            "\n`{rule}` for 100 iterations is refused in {} ms and {} MB.",
            figure(once(refuse)),
            figure(megabytes)
        );
    }
    Ok(())
}
