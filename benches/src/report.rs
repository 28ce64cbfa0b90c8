//! Tables of ratios against their targets.

use crate::measure::{Series, Timer, interleaved};

#[derive(Clone, Copy)]
pub enum Target {
    /// The other takes at least this many times as much.
    Ahead(f64),
    /// Ours takes at most this many times as much.
    Within(f64),
    /// The row shows ours over the other, and nothing is asked of it.
    Unset,
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n{}|", columns.join(" | "), "|---".repeat(columns.len()));
}

/// The heading for rows of [`compare`] and [`row`].
pub fn comparisons(title: &str) {
    heading(title, &["Work", "Ours, ms", "Against", "Theirs, ms", "Ratio", "Target"]);
}

/// Three significant digits.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}

/// Times two kinds of work in turns, and prints their row.
pub fn compare(work: &str, ours: Timer, against: &str, theirs: Timer, target: Target) {
    let [ours, theirs] = interleaved([ours, theirs]);
    row(work, &ours, against, &theirs, target);
}

/// Prints the median of the rounds' ratios, with the lowest and the highest.
pub fn row(work: &str, ours: &Series, against: &str, theirs: &Series, target: Target) {
    let ratios = match target {
        Target::Ahead(_) => theirs.with(ours, |theirs, ours| theirs / ours),
        Target::Within(_) | Target::Unset => ours.with(theirs, |ours, theirs| ours / theirs),
    };
    let ratio = ratios.median();
    let goal = match target {
        Target::Ahead(goal) => format!("{goal}× ahead{}", verdict(ratio >= goal)),
        Target::Within(goal) => format!("within {goal}×{}", verdict(ratio <= goal)),
        Target::Unset => String::new(),
    };
    let [ours, theirs, ratio, lowest, highest] =
        [ours.median(), theirs.median(), ratio, ratios.lowest(), ratios.highest()].map(figure);
    println!("| {work} | {ours} | {against} | {theirs} | {ratio} ({lowest}–{highest}) | {goal} |");
}

/// What to print after a target.
pub fn verdict(is_met: bool) -> &'static str {
    if is_met { "" } else { ", **missed**" }
}
