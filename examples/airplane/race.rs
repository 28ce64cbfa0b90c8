//! The rings, the score and the lap time.

use bevy::prelude::*;
use bevy_loft::{CopyOf, prelude::*};

use crate::{
    flight::{Airplane, CourseFile},
    palette::GOLD,
    parts::Parts,
};

pub const RINGS: u32 = 14;
/// How near to a ring's centre the airplane must pass.
const CLEARANCE: f32 = 2.4;

pub fn plugin(app: &mut App) {
    app.init_resource::<Race>().add_systems(Update, catch_rings).add_observer(hang_rings).add_observer(end_lap);
}

#[derive(Default, Resource)]
pub struct Race {
    pub score: u32,
    /// In this lap.
    pub caught: u32,
    pub lap_seconds: f32,
    pub best_seconds: Option<f32>,
}

#[derive(Clone, Component)]
struct Ring;

#[derive(Component)]
struct Rings;

fn hang_rings(
    ready: On<SwpReady>,
    mut commands: Commands,
    (file, parts): (Single<Entity, With<CourseFile>>, Parts),
    old: Query<Entity, With<Rings>>,
) {
    let found = parts.find(*file, "course").zip(parts.find(*file, "ring"));
    let Some((course, ring)) = found.filter(|_| ready.entity == *file) else { return };
    old.iter().for_each(|rings| commands.entity(rings).despawn());
    commands.entity(ring).insert((Ring, Paint::new(GOLD).unlit(), Visibility::Hidden));
    // Each ring is a little off the course, so that it takes some steering.
    let rings = CopiesAlong::new(course, ring, Spacing::Count(RINGS));
    commands.spawn((
        Name::new("rings"),
        Rings,
        rings.with_jitter(Jitter::seeded(4).with_offset(vec3(3.5, 2.0, 0.0))),
        ChildOf(*file),
    ));
}

/// It looks at the whole way flown since the last frame, so a slow frame misses no ring.
fn catch_rings(
    (mut race, time): (ResMut<Race>, Res<Time>),
    airplane: Single<&GlobalTransform, (With<Airplane>, With<FollowCurve>)>,
    mut rings: Query<(&GlobalTransform, &mut Visibility), (With<Ring>, With<CopyOf>)>,
    mut last: Local<Vec3>,
) {
    race.lap_seconds += time.delta_secs();
    let way = [std::mem::replace(&mut *last, airplane.translation()), *last];
    for (place, mut visibility) in &mut rings {
        let [from, to] = way.map(|point| place.affine().inverse().transform_point3(point));
        let is_through = from.z < 0.0 && to.z >= 0.0 && from.lerp(to, from.z / (from.z - to.z)).length() < CLEARANCE;
        if is_through && visibility.set_if_neq(Visibility::Hidden) {
            (race.score, race.caught) = (race.score + 1, race.caught + 1);
        }
    }
}

fn end_lap(
    event: On<FollowEvent>,
    mut race: ResMut<Race>,
    airplane: Single<Entity, With<Airplane>>,
    mut rings: Query<&mut Visibility, (With<Ring>, With<CopyOf>)>,
) {
    if event.entity == *airplane && matches!(event.milestone, Milestone::Lap(_)) {
        let seconds = std::mem::take(&mut race.lap_seconds);
        (race.best_seconds, race.caught) = (Some(race.best_seconds.map_or(seconds, |best| best.min(seconds))), 0);
        rings.iter_mut().for_each(|mut visibility| *visibility = Visibility::Inherited);
    }
}
