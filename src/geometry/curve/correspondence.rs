//! Finds where a place on a curve is after the curve has been edited.
//!
//! Neither the parameter nor the distance survives an edit: dropping the first point changes both everywhere. Nor does the
//! nearest point do, because a curve may pass one spot twice. So the two lists of pieces are compared as a diff compares
//! lines. A piece that still runs between the same two points has a *twin*, and the twins bound what has changed:
//!
//! ```text
//!   old   a---b---c-------d---e          a-b is dropped, and x is put between c and d
//!             |   |       |   |
//!   new       b---c---x---d---e---f      b-c and d-e are twins. A place on c-d is looked for on c-x-d
//! ```
//!
//! A place that the new curve still passes through, in the same direction, stays. Failing that, it keeps its parameter if
//! points were only moved, and otherwise goes to the nearest point of its stretch.
//!
//! Most edits only move points, so that each twin has the index that it had. That is found without the diff.

use std::{cell::RefCell, ops::Range};

use bevy::platform::collections::HashMap;
use glam::DVec3;
use smallvec::SmallVec;

use super::{
    bezier::piece::Piece,
    path::CurvePath,
    queries::nearest::nearest_on_segment,
    track::{Place, Track},
};

/// Two tangents with a cosine above this (about 8°) run the same way. Curves that only cross are further apart.
const SAME_DIRECTION_COSINE: f64 = 0.99;

/// Runs of consecutive pieces, in order. A drag makes one, or two if it is at the seam of a loop.
type Runs = SmallVec<[Range<usize>; 4]>;

/// How the places on a curve map to those on an edited version of it.
pub(crate) struct Correspondence {
    old: CurvePath,
    new: CurvePath,
    edit: Edit,
}

enum Edit {
    /// Every control point has moved by the same vector.
    Translated,
    /// It is the same shape, run backwards.
    Reversed,
    /// Each piece is its own twin, but for those in these runs.
    InPlace(Runs),
    /// Some pieces are as they were. For each old piece, this is the index of its twin.
    Partial(Vec<Option<usize>>),
    /// Points were added or dropped at the ends of a curve so short that every piece has changed.
    Scrolled,
    /// Nothing is as it was.
    Total,
}

/// A place on the new curve, and how it relates to the old one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Carried {
    pub place: Place,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// The new curve passes through the same point.
    Unmoved,
    /// The curve has shifted there, because points were added or removed nearby.
    Disturbed,
    /// The curve was moved there, or replaced.
    Moved,
}

/// The pieces of the old and of the new curve that lie between the same two twins.
struct Stretch {
    old: Range<usize>,
    new: Range<usize>,
}

impl Correspondence {
    /// Compares two curves. It takes time in proportion to their pieces, unless many of those are equal.
    pub fn new(old: &CurvePath, new: &CurvePath) -> Self {
        let old_pieces = &old.track().pieces;
        let new_pieces = &new.track().pieces;
        let (twin_count, partial) = match moved_in_place(old_pieces, new_pieces) {
            Some(moved) => (old_pieces.len() - moved.iter().map(Range::len).sum::<usize>(), Edit::InPlace(moved)),
            None => {
                let twins = find_twins(old_pieces, new_pieces);
                (twins.iter().flatten().count(), Edit::Partial(twins))
            }
        };
        // A patrol that drops one leg and adds another is also its own reverse, but most of its pieces have twins.
        let edit = if 2 * twin_count < old_pieces.len() && is_reversed(old.track(), new.track()) {
            Edit::Reversed
        } else if twin_count > 0 {
            partial
        } else if goes_on_from(old, new) || goes_on_from(new, old) {
            Edit::Scrolled
        } else if is_translated(old, new) {
            Edit::Translated
        } else {
            Edit::Total
        };
        Self { old: old.clone(), new: new.clone(), edit }
    }

    /// Whether this is the correspondence of these two curves.
    pub fn is_between(&self, old: &CurvePath, new: &CurvePath) -> bool {
        self.old.is(old) && self.new.is(new)
    }

    /// Whether the new curve is the old one, run backwards.
    pub fn is_reversal(&self) -> bool {
        matches!(self.edit, Edit::Reversed)
    }

    /// The runs of pieces whose ends have moved, if there are other pieces and those have kept their ends and their indices.
    pub fn moved_runs(&self) -> Option<&[Range<usize>]> {
        if let Edit::InPlace(moved) = &self.edit { Some(moved) } else { None }
    }

    /// Where a place on the old curve is on the new one.
    pub fn carry(&self, place: Place) -> Carried {
        let old = self.old.track();
        let new = self.new.track();
        let whole = Stretch { old: 0..old.piece_count(), new: 0..new.piece_count() };
        match &self.edit {
            Edit::Translated => Carried { place: new.same_place(old, place), fate: Fate::Moved },
            Edit::Reversed => {
                let parameter = old.piece_count() as f64 - old.parameter(place);
                Carried { place: new.at_parameter(parameter, place.side()), fate: Fate::Unmoved }
            }
            Edit::InPlace(moved) => {
                let piece = old.segments[place.segment].from as usize;
                let run = moved.get(moved.partition_point(|run| run.end <= piece)).filter(|run| run.start <= piece);
                let pieces = run.cloned().unwrap_or(piece..piece + 1);
                self.carry_within(place, Stretch { old: pieces.clone(), new: pieces })
            }
            Edit::Partial(twins) => {
                let piece = old.segments[place.segment].from as usize;
                self.carry_within(place, stretch_round(piece, twins, new.piece_count()).unwrap_or(whole))
            }
            Edit::Scrolled | Edit::Total => self.carry_within(place, whole),
        }
    }

    fn carry_within(&self, place: Place, stretch: Stretch) -> Carried {
        let old = self.old.track();
        let new = self.new.track();
        let ratio = stretch.new.len() as f64 / stretch.old.len() as f64;
        let parameter = stretch.new.start as f64 + (old.parameter(place) - stretch.old.start as f64) * ratio;
        let search = Search {
            track: new,
            position: old.position(place),
            tangent: old.tangent(place),
            parameter,
            tolerance: old.noise.max(new.noise),
        };

        let in_proportion = new.at_parameter(parameter, place.side());
        if search.is_match(in_proportion) {
            return Carried { place: in_proportion, fate: Fate::Unmoved };
        }
        let touching = search.best(stretch.new.clone(), search.tolerance);
        if let Some(place) = touching.filter(|&place| search.is_match(place)) {
            return Carried { place, fate: Fate::Unmoved };
        }

        let has_same_pieces = stretch.new == stretch.old && old.piece_count() == new.piece_count();
        if has_same_pieces && !matches!(self.edit, Edit::Scrolled) {
            return Carried { place: in_proportion, fate: Fate::Moved };
        }
        let place = search.best(stretch.new, f64::INFINITY).unwrap_or(in_proportion);
        Carried { place, fate: if matches!(self.edit, Edit::Total) { Fate::Moved } else { Fate::Disturbed } }
    }
}

/// What is known of a place on the old curve, by which it is looked for on the new one.
struct Search<'a> {
    track: &'a Track,
    position: DVec3,
    tangent: DVec3,
    /// Where it would be if the stretch had only been stretched.
    parameter: f64,
    /// Distances that differ by less than this are equal.
    tolerance: f64,
}

impl Search<'_> {
    fn gap(&self, place: Place) -> f64 {
        self.track.position(place).distance(self.position)
    }

    fn runs_same_way(&self, place: Place) -> bool {
        self.track.tangent(place).dot(self.tangent) > SAME_DIRECTION_COSINE
    }

    fn is_match(&self, place: Place) -> bool {
        self.gap(place) <= self.tolerance && self.runs_same_way(place)
    }

    /// The nearest place on these pieces, looking no further than `reach`. Of equally near places, one that runs the
    /// same way wins, and then the one with the nearest parameter.
    fn best(&self, pieces: Range<usize>, reach: f64) -> Option<Place> {
        let segments = &self.track.segments;
        let first_at = |piece: usize| segments.partition_point(|segment| segment.from < piece as f64);
        let is_in_reach =
            |&index: &usize| segments[index].centre.distance(self.position) <= segments[index].radius + reach;
        let candidates: SmallVec<[Place; 8]> = (first_at(pieces.start)..first_at(pieces.end))
            .filter(is_in_reach)
            .map(|segment| Place { segment, t: nearest_on_segment(&segments[segment], self.position) })
            .collect();

        let least_gap = candidates.iter().map(|&place| self.gap(place)).fold(f64::INFINITY, f64::min);
        let detour = |place| (self.track.parameter(place) - self.parameter).abs();
        let nearest = candidates.into_iter().filter(|&place| self.gap(place) <= least_gap + self.tolerance);
        nearest.min_by(|&a, &b| self.runs_same_way(b).cmp(&self.runs_same_way(a)).then(detour(a).total_cmp(&detour(b))))
    }
}

/// The stretch that holds an old piece. There is none if its twins have changed places, as round a loop with a new start.
fn stretch_round(piece: usize, twins: &[Option<usize>], new_count: usize) -> Option<Stretch> {
    if let Some(twin) = twins[piece] {
        return Some(Stretch { old: piece..piece + 1, new: twin..twin + 1 });
    }
    let start = twins[..piece].iter().rposition(Option::is_some).map_or(0, |before| before + 1);
    let end = twins[piece..].iter().position(Option::is_some).map_or(twins.len(), |after| piece + after);
    let new_start = start.checked_sub(1).and_then(|before| twins[before]).map_or(0, |twin| twin + 1);
    let new_end = twins.get(end).copied().flatten().unwrap_or(new_count);
    (new_start <= new_end).then_some(Stretch { old: start..end, new: new_start..new_end })
}

/// A piece's two ends, rounded as control points are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Ends([[u32; 3]; 2]);

impl Ends {
    fn of(piece: &Piece) -> Self {
        Self::new(piece.start(), piece.end())
    }

    fn new(start: DVec3, end: DVec3) -> Self {
        // Adding zero makes -0 and +0 alike.
        Self([start, end].map(|point| (point.as_vec3() + 0.0).to_array().map(f32::to_bits)))
    }
}

/// The pieces whose ends have moved, if [`find_twins`] would make each of the others its own twin, and find no more.
///
/// That is so unless a moved piece now lies where another moved piece was, for only then can another shift win more votes.
fn moved_in_place(old: &[Piece], new: &[Piece]) -> Option<Runs> {
    thread_local! {
        static VACATED: RefCell<Vec<Ends>> = const { RefCell::new(Vec::new()) };
    }
    if old.len() != new.len() {
        return None;
    }

    VACATED.with_borrow_mut(|vacated| {
        vacated.clear();
        let mut moved = Runs::new();
        for (index, (old, new)) in old.iter().zip(new).enumerate() {
            if old == new || Ends::of(old) == Ends::of(new) {
                continue;
            }
            vacated.push(Ends::of(old));
            match moved.last_mut() {
                Some(run) if run.end == index => run.end += 1,
                _ => moved.push(index..index + 1),
            }
        }

        vacated.sort_unstable();
        let takes_a_place = |index: usize| vacated.binary_search(&Ends::of(&new[index])).is_ok();
        (!moved.iter().cloned().flatten().any(takes_a_place)).then_some(moved)
    })
}

/// For each old piece, the new piece with the same ends. No two have the same twin.
///
/// A patrol that goes to and fro has many equal pieces. Each piece votes for the shifts in index that would give it a
/// twin, and the winning shift decides among equals.
fn find_twins(old: &[Piece], new: &[Piece]) -> Vec<Option<usize>> {
    let mut by_ends: HashMap<Ends, Vec<usize>> = HashMap::new();
    for (index, piece) in new.iter().enumerate() {
        by_ends.entry(Ends::of(piece)).or_default().push(index);
    }
    let equals: Vec<&[usize]> =
        old.iter().map(|piece| by_ends.get(&Ends::of(piece)).map_or(&[][..], Vec::as_slice)).collect();

    let mut votes: HashMap<isize, usize> = HashMap::new();
    for (index, equals) in equals.iter().enumerate() {
        for &equal in *equals {
            *votes.entry(equal as isize - index as isize).or_default() += 1;
        }
    }
    // Of tied shifts the least wins, and then the one that drops points from the start, as a queue of waypoints does.
    let winner = votes.into_iter().max_by_key(|&(shift, votes)| (votes, -shift.abs(), -shift));
    let shift = winner.map_or(0, |(shift, _)| shift);

    // Pieces that have a twin at that shift choose first.
    let miss = |index: usize, equal: usize| (equal as isize - index as isize - shift).abs();
    let mut order: Vec<usize> = (0..old.len()).collect();
    order.sort_by_cached_key(|&index| equals[index].iter().map(|&equal| miss(index, equal)).min());

    let mut twins = vec![None; old.len()];
    let mut is_taken = vec![false; new.len()];
    for index in order {
        let free = equals[index].iter().copied().filter(|&equal| !is_taken[equal]);
        twins[index] = free.min_by_key(|&equal| miss(index, equal));
        if let Some(twin) = twins[index] {
            is_taken[twin] = true;
        }
    }
    twins
}

fn is_reversed(old: &Track, new: &Track) -> bool {
    let tolerance = old.noise.max(new.noise);
    let is_opposite = |(a, b): (&Piece, &Piece)| {
        [0.0, 0.25, 1.0].into_iter().all(|t| a.position(t).distance(b.position(1.0 - t)) <= tolerance)
    };
    old.piece_count() == new.piece_count() && old.pieces.iter().zip(new.pieces.iter().rev()).all(is_opposite)
}

/// Whether the control points of `later` start with those that `earlier` ends with, or with all of them.
fn goes_on_from(earlier: &CurvePath, later: &CurvePath) -> bool {
    let earlier = earlier.source().positions();
    let later = later.source().positions();
    let Some(start) = later.clone().next().and_then(|first| earlier.clone().position(|point| point == first)) else {
        return false;
    };
    let is_same_list = start == 0 && earlier.len() == later.len();
    !is_same_list && earlier.len() - start <= later.len() && earlier.skip(start).zip(later).all(|(a, b)| a == b)
}

fn is_translated(old: &CurvePath, new: &CurvePath) -> bool {
    let old = old.track();
    let new = new.track();
    let shift = new.pieces[0].start() - old.pieces[0].start();
    let tolerance = old.noise + new.noise;
    let is_shifted = |(a, b): (&Piece, &Piece)| (a.end() + shift).distance(b.end()) <= tolerance;
    old.piece_count() == new.piece_count() && old.pieces.iter().zip(&new.pieces).all(is_shifted)
}

#[cfg(test)]
mod tests {
    use rand_pcg::{
        Pcg32,
        rand_core::{Rng, SeedableRng},
    };

    use super::*;

    /// There are only three places for a point, so most pieces have several equals.
    #[test]
    fn the_twins_of_an_edit_in_place_are_those_that_the_diff_finds() {
        let mut random = Pcg32::seed_from_u64(22);
        let mut below = |end: u32| random.next_u32() % end;
        let pieces = |points: &[u32]| -> Vec<Piece> {
            points.windows(2).map(|pair| Piece::new(pair.iter().map(|&x| DVec3::X * f64::from(x)))).collect()
        };
        let mut in_place = 0;
        for _ in 0..2000 {
            let mut points: Vec<_> = (0..9).map(|_| below(3)).collect();
            let old = pieces(&points);
            points.rotate_left(below(3) as usize);
            points[below(9) as usize] = below(4);
            let new = pieces(&points);

            let Some(moved) = moved_in_place(&old, &new) else { continue };
            let own_twin = |index| (!moved.iter().any(|run| run.contains(&index))).then_some(index);
            assert_eq!(find_twins(&old, &new), (0..old.len()).map(own_twin).collect::<Vec<_>>());
            in_place += 1;
        }
        assert!((400..1600).contains(&in_place), "{in_place}");
    }
}
