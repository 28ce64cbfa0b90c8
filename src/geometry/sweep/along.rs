//! The rail of a sweep along a path.

use glam::{DAffine3, DMat3, DVec3};

use super::{
    SweepOptions,
    grid::{Closure, Link},
    modulation::Modulation,
    outline::{Outline, Stop},
    rail::Rail,
    station::{Axis, Station, crossing},
};
use crate::geometry::{
    Limits,
    curve::{CORNER_ANGLE, CurvePath, Sampling, angle_between, distance_to_chord},
    error::Result,
    ramp::Side,
};

/// With uniform steps, how far scale and twist may stray between rings, as a share of the profile's size.
const MODULATION_ERROR: f64 = 0.004;
/// The most that the profile twists between rings, in radians.
const TWIST_STEP: f64 = 0.2;
/// The most that a round joint turns between rings, in radians.
const JOINT_STEP: f64 = 0.4;

pub(super) fn rail(
    path: &CurvePath,
    scale_curve: Option<&CurvePath>,
    outline: &Outline,
    options: &SweepOptions,
    limits: &Limits,
) -> Result<Rail> {
    let modulation = Modulation::new(path, scale_curve, options);
    let has_roll = path.source().points.iter().any(|point| point.roll != 0.0);
    let sweep = Sweep {
        path,
        modulation,
        is_rigid: scale_curve.is_none() && options.scale.is_empty() && options.twist.is_empty() && !has_roll,
        extremes: outline.extremes(),
        radius: outline.radius(),
        mitre_limit: options.mitre_limit.into(),
    };
    let mut stops = sweep.refine(&sweep.stops(options, limits)?, limits)?;
    let is_loop = path.is_closed() && options.from == 0.0 && options.to == 1.0;
    let last = stops.len() - 1;
    if !is_loop {
        (stops[0].before, stops[last].after) = (stops[0].after, stops[last].before);
    }
    sweep.clear_mitres(&mut stops);

    let mut rail = Rail::default();
    let [start, inner @ .., end] = &stops[..] else { return Ok(rail) };
    rail.push(Link::Edge, start.distance, sweep.station(start, Side::After));
    for stop in inner {
        sweep.joint(&mut rail, stop, stop);
    }
    let [arriving, leaving] =
        [sweep.modulation.at(end.distance, Side::Before), sweep.modulation.at(start.distance, Side::After)];
    let rolls_round = (path.roll(end.distance) - path.roll(start.distance)).cos() > 1.0 - 1e-9;
    if is_loop && rolls_round && arriving.value.abs_diff_eq(leaving.value, 1e-5) {
        // The joint's last ring is the first ring again.
        rail.rows.closure = sweep.joint(&mut rail, end, start);
        rail.stations[0].place = rail.stations[rail.stations.len() - 1].place;
    } else {
        rail.push(Link::Strip, end.distance, sweep.station(end, Side::Before));
    }
    if is_loop && path.track().length < 1e-9 * sweep.radius && options.caps == super::Caps::None {
        // A sweep round a circle of radius 0 is a revolution.
        let pose = path.pose(start.after);
        rail.axis = Some(Axis { origin: pose.position, direction: pose.rotation_rate.normalize_or(pose.binormal) });
    }
    Ok(rail)
}

struct Sweep<'a> {
    path: &'a CurvePath,
    modulation: Modulation<'a>,
    /// Whether the profile is neither scaled nor turned.
    is_rigid: bool,
    extremes: [DVec3; 8],
    radius: f64,
    mitre_limit: f64,
}

impl Sweep<'_> {
    fn station(&self, stop: &Stop, side: Side) -> Station {
        let pose = self.path.pose(if side == Side::Before { stop.before } else { stop.after });
        let local = self.modulation.at(stop.distance, side);
        let frame = DMat3::from_cols(pose.normal, pose.binormal, pose.tangent);
        let basis = frame * local.value;
        let rate = crossing(pose.rotation_rate) * basis + frame * local.slope;
        Station::new(
            DAffine3::from_mat3_translation(basis, pose.position),
            DAffine3::from_mat3_translation(rate, pose.tangent),
        )
    }

    /// The path's samples, the keys and the ends of the part.
    fn stops(&self, options: &SweepOptions, limits: &Limits) -> Result<Vec<Stop>> {
        let length = self.path.track().length;
        let [from, to] = [options.from, options.to].map(|share| f64::from(share) * length);
        let mut stops = Stop::of(self.path, limits)?;
        let mut added = Vec::new();
        let margin = (1e-5 * length).min((to - from) / 4.0);
        for distance in self.modulation.places(limits)?.into_iter().chain([from, to]) {
            let next = stops.partition_point(|stop| stop.distance < distance - margin);
            match stops.get_mut(next) {
                // A sample that is all but on a key stands for it.
                Some(stop) if stop.distance <= distance + margin => stop.distance = distance,
                _ => added.push(Stop::at_distance(self.path, distance)),
            }
        }
        stops.extend(added);
        stops.retain(|stop| (from..=to).contains(&stop.distance));
        stops.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        stops.dedup_by_key(|stop| stop.distance);
        Ok(stops)
    }

    /// Halves the gaps across which the surface would stray.
    fn refine(&self, stops: &[Stop], limits: &Limits) -> Result<Vec<Stop>> {
        if matches!(self.path.source().sampling, Sampling::Steps(_)) && self.is_rigid {
            return Ok(stops.to_vec());
        }
        let size = |stop: &Stop| self.largest_scale(stop.distance);
        let allowed = MODULATION_ERROR * stops.iter().map(size).fold(0.0, f64::max);
        let mut pending: Vec<_> = stops[1..].iter().rev().copied().collect();
        let mut refined = vec![stops[0]];
        while let Some(&to) = pending.last() {
            let from = refined[refined.len() - 1];
            if to.distance - from.distance > 1e-6 * self.path.track().length && self.strays(&from, &to, allowed) {
                pending.push(Stop::at_distance(self.path, from.distance.midpoint(to.distance)));
            } else {
                refined.extend(pending.pop());
                limits.allow_samples(refined.len() as u64)?;
            }
        }
        Ok(refined)
    }

    fn largest_scale(&self, distance: f64) -> f64 {
        let local = self.modulation.at(distance, Side::After).value;
        local.x_axis.length().max(local.y_axis.length())
    }

    fn strays(&self, from: &Stop, to: &Stop, allowed: f64) -> bool {
        let angle = |distance| self.path.roll(distance) + self.modulation.twist(distance);
        let between = |t: f64| from.distance + (to.distance - from.distance) * t;
        let [a, b, c] = [0.0, 0.5, 1.0].map(|t| angle(between(t)));
        // Two keys at one place make a jump, which no ring can follow.
        let ends =
            [self.modulation.at(from.distance, Side::After).value, self.modulation.at(to.distance, Side::Before).value];
        let twists = (b - a).abs().min((c - b).abs()) > 0.0 && (b - a).abs() + (c - b).abs() > TWIST_STEP;
        twists
            || [0.25, 0.5, 0.75].into_iter().any(|t| match self.path.source().sampling {
                Sampling::Steps(_) => !self
                    .modulation
                    .at(between(t), Side::After)
                    .value
                    .abs_diff_eq(ends[0] * (1.0 - t) + ends[1] * t, allowed.max(1e-9)),
                Sampling::Adaptive { tolerance, .. } => {
                    let middle = self.station(&Stop::at_distance(self.path, between(t)), Side::After).place;
                    let chord = [self.station(from, Side::After).place, self.station(to, Side::Before).place];
                    let error = |&p: &DVec3| {
                        distance_to_chord(middle.transform_point3(p), chord.map(|end| end.transform_point3(p)))
                    };
                    self.extremes.iter().any(|point| error(point) > f64::from(tolerance))
                }
            })
    }

    fn tangents(&self, arriving: &Stop, leaving: &Stop) -> [DVec3; 2] {
        [arriving.before, leaving.after].map(|place| self.path.track().tangent(place))
    }

    fn is_mitred(&self, angle: f64) -> bool {
        angle > CORNER_ANGLE && (angle / 2.0).cos() * self.mitre_limit >= 1.0
    }

    /// Drops the rings that a mitre would cut through.
    fn clear_mitres(&self, stops: &mut Vec<Stop>) {
        let mut keep = vec![true; stops.len()];
        for (i, corner) in stops.iter().enumerate() {
            let [before, after] = self.tangents(corner, corner);
            let angle = angle_between(before, after);
            if self.is_mitred(angle) {
                let reach = self.radius * self.largest_scale(corner.distance) * (angle / 2.0).tan();
                let is_cut = |&j: &usize| {
                    (stops[j].distance - corner.distance).abs() <= 1.001 * reach && !stops[j].is_corner(self.path)
                };
                let cut = (1..i).rev().take_while(is_cut).chain((i + 1..stops.len() - 1).take_while(is_cut));
                cut.for_each(|j| keep[j] = false);
            }
        }
        let mut keep = keep.into_iter();
        stops.retain(|_| keep.next().unwrap_or(true));
    }

    /// Adds the rings at one place: one if the surface is smooth there, and more at an edge or a corner.
    fn joint(&self, rail: &mut Rail, arriving: &Stop, leaving: &Stop) -> Closure {
        let distance = arriving.distance;
        let [before, after] = self.tangents(arriving, leaving);
        let angle = angle_between(before, after);
        let locals = [self.modulation.at(distance, Side::Before), self.modulation.at(leaving.distance, Side::After)];
        let jumps = !locals[0].value.abs_diff_eq(locals[1].value, 1e-5);
        let mut first = self.station(arriving, Side::Before);
        if angle <= CORNER_ANGLE && !jumps && locals[0].slope.abs_diff_eq(locals[1].slope, CORNER_ANGLE / self.radius) {
            rail.push(Link::Strip, distance, first);
            return Closure::Smooth;
        }
        let mut last = self.station(leaving, Side::After);
        let is_round = angle > CORNER_ANGLE && !self.is_mitred(angle);
        if self.is_mitred(angle) {
            // Slide each ring along its own tangent onto the plane that halves the corner.
            let normal = before + after;
            for (station, tangent) in [(&mut first, before), (&mut last, after)] {
                let slide = |axis: DVec3| axis - tangent * axis.dot(normal) / tangent.dot(normal);
                station.place.matrix3 = DMat3::from_cols(
                    slide(station.basis.x_axis),
                    slide(station.basis.y_axis),
                    slide(station.basis.z_axis),
                );
            }
            // Frames other than the least-turning ones disagree at a corner; meet them halfway.
            if !jumps && first.place.x_axis.normalize_or_zero().dot(last.place.x_axis.normalize_or_zero()) > 0.5 {
                first.place.matrix3 = (first.place.matrix3 + last.place.matrix3) * 0.5;
            }
        }
        rail.push(Link::Strip, distance, first);
        if is_round {
            let reversal = self.path.pose(arriving.before).binormal;
            let direction =
                if angle < std::f64::consts::PI - 1e-6 { before.cross(after).normalize() } else { reversal };
            let axis = Axis { origin: first.place.translation, direction };
            let steps = (angle / JOINT_STEP).ceil() as u32;
            for step in 0..=steps {
                let station = Station::turned(first.place, axis, angle * f64::from(step) / f64::from(steps));
                rail.push(if step == 0 { Link::Edge } else { Link::Strip }, distance, station);
            }
        }
        let reached = rail.stations[rail.stations.len() - 1].place;
        if jumps {
            // A step in scale or twist is a flat shoulder.
            let rate = DAffine3::from_mat3(last.place.matrix3 - reached.matrix3);
            rail.push(Link::Edge, distance, Station::new(reached, rate));
            rail.push(Link::Strip, distance, Station::new(last.place, rate));
        } else {
            last.place = reached;
        }
        rail.push(Link::Edge, distance, last);
        Closure::Hard
    }
}
