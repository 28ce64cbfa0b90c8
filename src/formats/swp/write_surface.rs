//! Writes a surface's statement.

use std::f32::consts::TAU;

use glam::{Quat, Vec3};

use super::{
    SwpSurface,
    words::{BLENDS, CAPS, SPANS, word_for},
    write::{bracketed, degrees},
};
use crate::geometry::{
    ramp::Blend,
    sweep::{Placement, SweepOptions, SweepShape, Tiling},
};

pub(super) fn statement(name: &str, surface: &SwpSurface, curve_names: &[String], has_depth: bool) -> String {
    let (options, usual) = (&surface.options, SweepOptions::default());
    let mut lines = Vec::new();
    let mut add = |is_needed: bool, line: String| lines.extend(is_needed.then_some(line));
    match surface.shape.map(|&index| curve_names[index].as_str()) {
        SweepShape::Along { path, profile, scale_curve } => {
            add(true, ["gcyl", name, profile, path].into_iter().chain(scale_curve).collect::<Vec<_>>().join(" "));
            let scale = options.scale.iter().map(|key| bracketed([key.at, key.scale.x, key.scale.y]));
            add(!options.scale.is_empty(), format!("+scale {}", counted(scale)));
            let twist = options.twist.iter().map(|key| format!("[{} {}]", key.at, degrees(key.angle)));
            add(!options.twist.is_empty(), format!("+twist {}", counted(twist)));
            add(options.blend != usual.blend, format!("+blend {}", word_for(BLENDS, options.blend)));
            add((options.from, options.to) != (usual.from, usual.to), format!("+part {} {}", options.from, options.to));
            add(options.key_span != usual.key_span, format!("+keys {}", word_for(SPANS, options.key_span)));
            add(options.mitre_limit != usual.mitre_limit, format!("+mitre {}", options.mitre_limit));
        }
        SweepShape::Revolve { profile, axis, origin, angle, steps } => {
            add(true, format!("srev {name} {steps} {profile}"));
            add(axis != Vec3::Y, format!("+axis {}", bracketed(axis.to_array())));
            add(origin != Vec3::ZERO, format!("+origin {}", bracketed(origin.to_array())));
            add(angle != TAU, format!("+angle {}", degrees(angle)));
        }
        SweepShape::Extrude { profile, stages, blend, steps } => {
            add(true, format!("extrude {name} {steps} {profile} {}", stages.len()));
            stages.iter().for_each(|stage| add(true, placement(stage)));
            add(blend != Blend::Linear, format!("+blend {}", word_for(BLENDS, blend)));
        }
        SweepShape::Cone { base, apex } => add(true, format!("cone {name} {base} {}", bracketed(apex.to_array()))),
        SweepShape::Ruled { from, to, steps } => add(true, format!("ruled {name} {steps} {from} {to}")),
        SweepShape::Loft { sections, blend, steps } => {
            add(true, format!("loft {name} {steps} {}", sections.len()));
            sections
                .iter()
                .for_each(|section| add(true, format!("{} {}", section.curve, placement(&section.placement))));
            add(blend != Blend::Smooth, format!("+blend {}", word_for(BLENDS, blend)));
        }
    }
    surface.holes.iter().for_each(|&hole| add(true, format!("+hole {}", curve_names[hole])));
    add(options.caps != usual.caps, format!("+caps {}", word_for(CAPS, options.caps)));
    add(options.flip, "+flip".into());
    add(has_depth, "+depth".into());
    for (option, tiling) in [("+tileu", options.tiling_along), ("+tilev", options.tiling_across)] {
        if let Tiling::Tile(length) = tiling {
            add(true, format!("{option} {length}"));
        }
    }
    lines.join("\n  ") + "\n\n"
}

fn counted(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = items.len().to_string();
    items.fold(count, |text, item| text + " " + &item)
}

fn placement(placement: &Placement) -> String {
    let mut text = bracketed(placement.translation.to_array());
    if placement.rotation != Quat::IDENTITY {
        text += &format!(" +turn {}", bracketed(placement.rotation.to_array()));
    }
    if placement.scale != Vec3::ONE {
        text += &format!(" +size {}", bracketed(placement.scale.to_array()));
    }
    text
}
