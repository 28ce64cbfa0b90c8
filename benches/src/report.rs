//! Tables of ratios against their targets.

#[derive(Clone, Copy)]
pub enum Target {
    /// The other takes at least this many times as much.
    Ahead(f64),
    /// Ours takes at most this many times as much.
    Within(f64),
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n\n| {} |\n{}|", columns.join(" | "), "|---".repeat(columns.len()));
}

pub fn comparisons(title: &str) {
    heading(title, &["Work", "Ours", "Against", "Theirs", "Ratio", "Target"]);
}

/// Three significant digits.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}

pub fn times(work: &str, ours: f64, against: &str, theirs: f64, target: Target) {
    row(work, [ours, theirs], "ms", against, target);
}

pub fn row(work: &str, [ours, theirs]: [f64; 2], unit: &str, against: &str, target: Target) {
    let (ratio, goal, is_met) = match target {
        Target::Ahead(goal) => (format!("{:.1}× ahead", theirs / ours), format!("{goal}×"), theirs / ours >= goal),
        Target::Within(goal) => {
            (format!("{:.2}× of it", ours / theirs), format!("within {goal}×"), ours / theirs <= goal)
        }
    };
    let verdict = if is_met { "" } else { ", **missed**" };
    println!(
        "| {work} | {} {unit} | {against} | {} {unit} | {ratio} | {goal}{verdict} |",
        figure(ours),
        figure(theirs)
    );
}
