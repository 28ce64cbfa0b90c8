//! Lays out a turn from one curve to another, and takes a follower through it.
//!
//! While a follower is on the connector, it still counts as on one of the two curves, so that its progress can be read
//! and its markers are reported. Its place there runs evenly from the first gate to the link, and on to the second gate.

use super::{
    road::{Position, SAME_PLACE},
    state::{Stage, Turn, TurnEnd},
    trip::Trip,
};
use crate::{
    ecs::{
        base::fault::Fault,
        follow::{
            connector::{Connector, Gate, OnConnector},
            edits::Edits,
            progress::Milestone,
            settings::Pace,
            speed::SpeedChannel,
        },
    },
    geometry::{curve::angle_between, ramp::Side},
};

/// The fraction of the length over which a lane is compared with its curve. Positions are `f64`, so it can be tiny.
const LANE_STEP: f64 = 1e-7;

/// Which of a turn's two gates is meant. Its value is the direction from the link in which that gate lies.
#[derive(Clone, Copy)]
enum GateSide {
    Entry = -1,
    Exit = 1,
}

impl TurnEnd {
    fn new(position: &Position, reach: f64) -> Self {
        let route = &position.road.route;
        Self {
            curve: position.road.curve,
            parameter: route.path.track().parameter(route.place(position.fraction)),
            is_backward: position.is_backward,
            reach,
            path: Some(route.path.clone()),
        }
    }
}

impl Trip<'_, '_, '_> {
    /// The turn at a link that is `distance` ahead. Where the two curves meet smoothly, it has no length.
    pub fn lay_turn(&self, arrival: &Position, exit: &Position, distance: f64) -> Turn {
        let entry_gate = self.gate(arrival, 0.0, GateSide::Entry);
        let exit_gate = self.gate(exit, 0.0, GateSide::Exit);
        let reach = match entry_gate.ok().zip(exit_gate.ok()) {
            Some((entry, exit)) if entry.meets(&exit) => 0.0,
            Some((entry, exit_gate)) if !exit.is_opposite(arrival) => self.reach_for(&entry, &exit_gate),
            _ => self.reach(),
        };

        // The turn leaves half of the next stretch for the turn after it, and does not pass the end of the journey.
        let next_listed = self.state.next_listed + usize::from(self.is_next_listed(exit));
        let to_end = self.distance_to_end(exit, exit.next_stop(false).as_ref(), next_listed);
        let room = to_end.unwrap_or(exit.free_run() / 2.0);
        Turn {
            from: TurnEnd::new(arrival, reach.min(distance).min(arrival.road.horizon())),
            to: TurnEnd::new(exit, reach.min(room).min(exit.road.horizon())),
            stage: Stage::Approaching,
            fraction: 0.0,
            is_at_dead_end: false,
        }
    }

    /// The inside lanes of a sharp turn cross well before the link, and the turn must begin before they do.
    fn reach_for(&self, entry: &Gate, exit: &Gate) -> f64 {
        let offset = f64::from(self.follower.offset.x.abs());
        let to_crossing = offset * (angle_between(entry.heading, exit.heading) / 2.0).tan();
        (to_crossing + offset).min(self.sight()).max(self.reach())
    }

    fn is_next_listed(&self, exit: &Position) -> bool {
        self.state.way.as_ref().and_then(|way| way.listed(self.state.next_listed)) == Some(exit.road.curve)
    }

    /// The follower's state `reach` before or after a link.
    fn gate(&self, link: &Position, reach: f64, side: GateSide) -> Result<Gate, Fault> {
        SpeedChannel::check(&self.follower, &link.road.route)?;
        // The curve may have a corner at the link, and each gate belongs to its own side of that.
        let outward = f64::from(side as i8);
        let length = link.road.length();
        let position = link.moved(outward * reach.max(SAME_PLACE * length));
        let is_flipped = self.state.is_flipped ^ (link.is_backward != self.position().is_backward);
        let placing = self.placing_at(&position, is_flipped);
        let mut gate = Gate { reach, ..placing.gate(position.fraction) };

        // In a bend, a lane is longer or shorter than its curve, and the follower is that much faster or slower.
        if matches!(self.follower.pace, Pace::Speed(_)) && placing.offset.length() > 0.0 {
            let beside = placing.position(position.fraction + outward * position.sign() * LANE_STEP);
            gate.speed *= beside.distance(gate.position) / (LANE_STEP * length);
        }
        Ok(gate)
    }

    fn locate(&self, end: &TurnEnd) -> Result<Position, Fault> {
        let road = self.network.road(end.curve)?;
        Ok(Position { fraction: road.fraction_at(end.parameter), road, is_backward: end.is_backward }.past_seam())
    }

    /// Keeps a turn true to its curves and to the follower's direction, or drops it if that cannot be.
    pub fn review_turn(&mut self, edits: &mut Edits) {
        let Some(mut turn) = self.state.turn.take() else { return };
        let mut is_usable = turn.is_sound() && turn.current().curve == self.road.curve;
        for end in [&mut turn.from, &mut turn.to] {
            let Ok(road) = self.network.road(end.curve) else {
                is_usable = false;
                continue;
            };
            let path = &road.route.path;
            if let Some(old) = end.path.replace(path.clone()).filter(|old| !old.is(path)) {
                let edit = &edits.between(&old, path).places;
                let carried = edit.carry(old.track().at_parameter(end.parameter, Side::After));
                end.parameter = path.track().parameter(carried.place);
                end.is_backward ^= edit.is_reversal();
            }
        }

        let is_reversed = turn.current().is_backward != self.position().is_backward;
        if !is_usable || (is_reversed && turn.stage == Stage::Approaching) {
            self.state.lose_place();
            return;
        }
        if is_reversed {
            turn.reverse();
        }
        self.state.turn = Some(turn);
    }

    /// Runs to the start of the turn, and on through it for as long as the time lasts.
    pub fn take_turn(&mut self, mut turn: Turn) -> Result<(), Fault> {
        let outcome = self.advance_in(&mut turn);
        if outcome == Ok(true) {
            self.state.on_connector = None;
            self.state.is_before_link = false;
        } else {
            self.state.turn = Some(turn);
        }
        outcome.map(|_| ())
    }

    /// Returns whether the turn is over.
    fn advance_in(&mut self, turn: &mut Turn) -> Result<bool, Fault> {
        let arrival = self.locate(&turn.from)?;
        if turn.stage == Stage::Approaching {
            let distance = self.position().distance_to(arrival.fraction).unwrap_or(0.0);
            turn.from.reach = turn.from.reach.min(distance);
            if !self.run(distance - turn.from.reach) || self.budget.seconds == 0.0 {
                return Ok(false);
            }
        }

        let exit = self.locate(&turn.to)?;
        let entry_gate = self.gate(&arrival, turn.from.reach, GateSide::Entry)?;
        let exit_gate = self.gate(&exit, turn.to.reach, GateSide::Exit)?;
        let old = self.state.on_connector.take();
        let connector = Connector::new(entry_gate, exit_gate, old.as_ref().map(|old| &old.connector));
        self.progress.is_finished = false;
        turn.fraction = connector.as_ref().map_or(1.0, |connector| self.run_on(connector, turn.fraction));

        let crossing = turn.crossing();
        if turn.stage != Stage::Joining {
            turn.stage = Stage::Leaving;
            let to_go = if turn.fraction < crossing { 1.0 - turn.fraction / crossing } else { 0.0 };
            self.glide_to(arrival.moved(-to_go * turn.from.reach).fraction);
            if turn.fraction >= crossing {
                self.cross(turn, &exit);
            }
        }
        if turn.stage == Stage::Joining {
            let done = if turn.fraction < 1.0 { (turn.fraction - crossing) / (1.0 - crossing) } else { 1.0 };
            self.glide_to(exit.moved(done.max(0.0) * turn.to.reach).fraction);
        }

        self.state.on_connector = connector.map(|connector| {
            let distance = turn.fraction * connector.length();
            Box::new(OnConnector { connector, distance, curve_to_world: self.road.to_world })
        });
        Ok(turn.fraction == 1.0)
    }

    /// Spends time on a connector, and gives the fraction of it that is then done.
    fn run_on(&mut self, connector: &Connector, fraction: f64) -> f64 {
        let length = connector.length();
        let reached = connector.acceleration().run(fraction * length, length, self.budget.seconds);
        self.budget.seconds -= reached.time;
        reached.place / length
    }

    /// Changes to the turn's second curve.
    fn cross(&mut self, turn: &mut Turn, exit: &Position) {
        turn.stage = Stage::Joining;
        if turn.is_at_dead_end {
            self.milestones.push(Milestone::End);
        }
        if !exit.is_opposite(&self.position()) {
            self.state.plan.exits.pop_front();
        }
        let is_elsewhere = exit.road.curve != self.road.curve || !self.position().is_at(exit.fraction);
        self.state.is_flipped ^= turn.from.is_backward != turn.to.is_backward;
        self.state.next_listed = self.state.next_listed.saturating_add(self.is_next_listed(exit).into());
        self.state.links_passed = self.state.links_passed.wrapping_add(1);
        self.move_to(exit);
        if is_elsewhere {
            self.report_markers(exit.fraction, exit.fraction, true);
        }
    }
}
