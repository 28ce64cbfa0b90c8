//! Each kind of work again, with ten times the input.

use bevy::prelude::*;
use bevy_loft_benches::{
    growth,
    measure::timer,
    report::{self, Target::Within},
};

pub fn run() -> Result {
    report::comparisons("Ten times the input");
    for work in growth::all() {
        let large_size = growth::FACTOR * work.small_size;
        let large = timer((work.at_size)(large_size)?);
        let small = timer((work.at_size)(work.small_size)?);
        let title = format!("{}, {large_size}", work.name);
        report::compare(&title, large, &work.small_size.to_string(), small, Within(growth::TARGET));
    }
    Ok(())
}
