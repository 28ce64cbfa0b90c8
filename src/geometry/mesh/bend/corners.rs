//! Finds the corners of the curve that a bent mesh goes round, and chooses the joint at each.
//!
//! At a mitre, the two legs end in the plane that halves the corner, as a sweep's do. But a mesh can have vertices at
//! any distance, and a square cross-section near the corner would cut through that plane. So the cross-sections slant
//! more and more through an *approach* on each side, and outside those the mesh is as it would be with no corner.
//!
//! ```text
//!   --+---+---+-----+        Each point slides along the leg, by its distance from the curve times the slant.
//!     |   |  /    / |        That keeps the volume of a mesh which is centred on the curve.
//!   --+---+-+---+   |
//!         |<--->|---+
//!        approach
//! ```
//!
//! The frames on the two sides may differ by a twist, as level ones do on a slope. Each approach then takes up half of
//! it. Where a leg is too short for its approaches, both run its whole length, and their effects add up.
//!
//! A corner that is too sharp for a mitre gets a round joint: the cross-section swings from one leg to the other.

use glam::{DMat3, DQuat, DVec2, DVec3};

use super::{
    layout::Layout,
    spine::{Spine, Station},
};
use crate::geometry::{
    curve::{CORNER_ANGLE, MITRE_LIMIT, Place, angle_between},
    ramp::Side,
};

/// The most that a round joint swings between cross-sections, in radians, as in a sweep.
const MAX_SWING_STEP: f64 = 0.4;
/// An approach is this many times as long as the furthest slide, so the inner side keeps a third of its length.
const APPROACH_FACTOR: f64 = 1.5;
/// An upright mesh advances less on a slope, so its approach is longer, but by no more than this factor.
const MAX_SLOPE_FACTOR: f64 = 10.0;
/// A twist of less than this many radians is rounding.
const MIN_TWIST: f64 = 1e-6;

/// How the two legs of a corner are joined.
#[derive(Clone, Copy)]
pub(super) enum Joint {
    Mitre {
        /// The angle by which the leaving frame is twisted against the arriving one.
        twist: f64,
        /// Takes a point of the cross-section to its offset in the plane of the mitre.
        section: DMat3,
    },
    Round {
        /// The rotation from the arriving axes to the leaving ones, as its axis times its angle.
        swing: DVec3,
        steps: u8,
    },
    /// The mesh only touches the corner, from this side, and so ends square.
    End(Side),
}

/// One side of a corner.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    /// The station at the corner.
    pub station: Station,
    /// A point slides onto the plane of the mitre by the dot product of its offset with this.
    pub slant: DVec3,
    /// The length of the approach, which is 0 if there is no mitre.
    pub approach: f64,
    /// Whether the approach goes all the way to the next corner, or to the end.
    pub is_all_approach: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub distance: f64,
    pub arriving: Leg,
    pub leaving: Leg,
    pub joint: Joint,
}

impl Corner {
    fn new(distance: f64, arriving: Station, leaving: Station, layout: &Layout, scale: DVec2) -> Self {
        let leg = |station| Leg { station, slant: DVec3::ZERO, approach: 0.0, is_all_approach: false };
        let angle = angle_between(arriving.forward(), leaving.forward());
        if (angle / 2.0).cos() * MITRE_LIMIT < 1.0 {
            return Self {
                distance,
                arriving: leg(arriving),
                leaving: leg(leaving),
                joint: round(&arriving, &leaving),
            };
        }

        let plane_normal = arriving.forward() + leaving.forward();
        let slant = |station: &Station| station.forward() - plane_normal / station.forward().dot(plane_normal);
        let twist = Some(arriving.twist_to(&leaving)).filter(|twist| twist.abs() > MIN_TWIST).unwrap_or(0.0);

        let axes = arriving.twisted(twist / 2.0, 0.0).axes;
        let slides = axes.transpose() * slant(&arriving);
        let section = axes * DMat3::from_cols(DVec3::X.with_z(slides.x), DVec3::Y.with_z(slides.y), DVec3::ZERO);

        // The approach must have room for the slide, and for the twist at about 45° to the leg.
        let slide_of = |point: DVec2| point.dot(slides.truncate()).abs();
        let furthest_slide = layout.cross_section(scale).into_iter().map(slide_of).fold(0.0, f64::max);
        let approach = (APPROACH_FACTOR * furthest_slide).max(layout.radius(scale) * twist.abs() / 2.0);
        let approach = if approach > layout.rounding().into() { approach } else { 0.0 };

        let mitred_leg = |station: Station| {
            let advance = station.velocity.dot(station.forward()).max(1.0 / MAX_SLOPE_FACTOR);
            Leg { slant: slant(&station), approach: approach / advance, ..leg(station) }
        };
        let joint = Joint::Mitre { twist, section };
        Self { distance, arriving: mitred_leg(arriving), leaving: mitred_leg(leaving), joint }
    }

    /// The distance as the mesh's vertices have it.
    pub fn z(&self) -> f32 {
        self.distance as f32
    }

    /// Where the approach on one side starts or ends, away from the corner.
    pub fn approach_edge(&self, side: Side) -> f32 {
        match side {
            Side::Before => (self.distance - self.arriving.approach) as f32,
            Side::After => (self.distance + self.leaving.approach) as f32,
        }
    }

    /// This corner for a mesh that lies wholly on one side of it.
    fn touched_from(mut self, side: Side) -> Self {
        self.joint = Joint::End(side);
        self.arriving.approach = 0.0;
        self.leaving.approach = 0.0;
        self
    }
}

fn round(arriving: &Station, leaving: &Station) -> Joint {
    let rotation = DQuat::from_mat3(&(leaving.axes * arriving.axes.transpose())).normalize();
    let swing = if rotation.w < 0.0 { -rotation } else { rotation }.to_scaled_axis();
    Joint::Round { swing, steps: (swing.length() / MAX_SWING_STEP).ceil() as u8 }
}

/// The corners that a mesh reaches, in order of distance. A closed curve's are repeated for each lap.
#[derive(Default)]
pub(super) struct Corners {
    pub list: Vec<Corner>,
    rounding: f32,
}

impl Corners {
    pub fn new(spine: &Spine, layout: &Layout) -> Self {
        let track = spine.path.track();
        let mut one_lap = corners_of_lap(spine, layout);
        fit_approaches(&mut one_lap, spine, layout);

        let rounding = layout.rounding();
        let goes_all_round = track.closed && layout.length + rounding >= spine.path.length();
        let mut list = Vec::new();
        for lap_start in lap_starts(spine, layout) {
            for corner in &one_lap {
                let corner = Corner { distance: lap_start + corner.distance, ..*corner };
                let behind = corner.z() - layout.start;
                let ahead = layout.end() - corner.z();
                if behind.min(ahead) < -rounding {
                    continue;
                }
                let is_crossed = behind.min(ahead) > rounding || goes_all_round;
                let side = if behind < ahead { Side::After } else { Side::Before };
                list.push(if is_crossed { corner } else { corner.touched_from(side) });
            }
        }
        list.dedup_by_key(|corner| corner.z());
        Self { list, rounding }
    }

    /// The index of the first corner that is not before `z`.
    pub fn next(&self, z: f32) -> usize {
        self.list.partition_point(|corner| corner.z() < z)
    }

    pub fn at(&self, z: f32) -> Option<&Corner> {
        self.list.get(self.next(z)).filter(|corner| corner.z() == z)
    }

    /// Moves a distance onto a corner that only rounding keeps it from.
    #[inline]
    pub fn snapped(&self, z: f32) -> f32 {
        let nearest = self.list.get(self.next(z - self.rounding)).map(Corner::z);
        nearest.filter(|&corner| corner <= z + self.rounding).unwrap_or(z)
    }
}

/// The distance at which each lap starts that the mesh may touch. An open curve has one lap.
pub(super) fn lap_starts(spine: &Spine, layout: &Layout) -> impl Iterator<Item = f64> {
    let track = spine.path.track();
    let lap_of = |z: f32| if track.closed { (f64::from(z) / track.length).floor() as i64 } else { 0 };
    let laps = lap_of(layout.start)..=lap_of(layout.end() + layout.rounding());
    laps.map(|lap| lap as f64 * track.length)
}

/// The corners of the curve, with approaches as long as they would like.
fn corners_of_lap(spine: &Spine, layout: &Layout) -> Vec<Corner> {
    let track = spine.path.track();
    let has_seam_corner =
        track.closed && angle_between(track.tangent(track.end()), track.tangent(track.start())) > CORNER_ANGLE;
    let seam = has_seam_corner.then(|| [track.end(), track.start()]);
    let inner = track.corners().map(|at| [Side::Before, Side::After].map(|side| track.at_parameter(at, side)));

    // Corners that only rounding keeps apart become one, which arrives as the first and leaves as the last.
    let mut places: Vec<[Place; 2]> = seam.into_iter().chain(inner).collect();
    places.dedup_by(|[_, next], [_, kept]| {
        let coincides = track.distance(*next) - track.distance(*kept) <= layout.rounding().into();
        if coincides {
            *kept = *next;
        }
        coincides
    });

    let corner = |[arriving, leaving]: [Place; 2]| {
        let distance = track.distance(leaving);
        let scale = spine.path.sloped_scale(distance, Side::After).value;
        Corner::new(distance, spine.at(arriving), spine.at(leaving), layout, scale)
    };
    places.into_iter().map(corner).collect()
}

/// Where a leg has no room for the approaches at its ends, makes them as long as the leg.
fn fit_approaches(corners: &mut [Corner], spine: &Spine, layout: &Layout) {
    let Some(last) = corners.len().checked_sub(1) else { return };
    let track = spine.path.track();
    for index in 0..last {
        fit_leg(corners, Some(index), Some(index + 1), corners[index + 1].distance - corners[index].distance);
    }

    let lead_in = corners[0].distance;
    let lead_out = track.length - corners[last].distance;
    if track.closed {
        fit_leg(corners, Some(last), Some(0), lead_out + lead_in);
    } else {
        // A mesh that overhangs an end makes that leg longer.
        fit_leg(corners, None, Some(0), lead_in - f64::from(layout.start).min(0.0));
        fit_leg(corners, Some(last), None, lead_out + (f64::from(layout.end()) - track.length).max(0.0));
    }
}

/// Fits the approaches of the leg between two corners. `None` is an end of the curve.
fn fit_leg(corners: &mut [Corner], from: Option<usize>, to: Option<usize>, length: f64) {
    let wanted =
        from.map_or(0.0, |from| corners[from].leaving.approach) + to.map_or(0.0, |to| corners[to].arriving.approach);
    if wanted < length {
        return;
    }

    let fill = |leg: &mut Leg| {
        if leg.approach > 0.0 {
            leg.approach = length;
            leg.is_all_approach = true;
        }
    };
    if let Some(from) = from {
        fill(&mut corners[from].leaving);
    }
    if let Some(to) = to {
        fill(&mut corners[to].arriving);
    }
}
