//! Checks that a stroke does only local work.

use glam::{Vec3, vec3};

use crate::geometry::{
    Limits,
    subdiv::{Brush, Cage, Detail, Region, Sculptor, SubdivSettings, Subdivision},
};

/// How many vertices a surface works out again to follow a stroke.
#[derive(Debug, PartialEq)]
struct Effort {
    in_layers: usize,
    in_tiles: usize,
}

/// The effort of one small stroke on a flat grid with `side` points along each side.
fn effort_of_a_stroke(side: u32) -> Effort {
    let quads = (0..side * (side - 1)).filter(|i| i % side + 1 < side).map(|i| [i, i + 1, i + side + 1, i + side]);
    let cage = Cage::new((0..side * side).map(|i| vec3((i % side) as f32, (i / side) as f32, 0.0)), quads);
    let settings = SubdivSettings::default();
    let limits = Limits::default();

    // A first stroke gives the surface its levels of detail, so that the second can keep the plan.
    let mut sculptor = Sculptor::new(&cage, 2, &settings, &Detail::default(), &limits).unwrap();
    sculptor.apply(&Region::vertex(0), Brush::Grab(Vec3::Z)).unwrap();
    let mut surface = Subdivision::sculpted(&cage, 4, &settings, sculptor.detail(), &limits).unwrap();

    sculptor.apply(&sculptor.region(vec3(8.0, 8.0, 0.0), 0.6), Brush::Inflate(0.3)).unwrap();
    assert!(surface.update_sculpted(&cage, sculptor.detail()).unwrap());
    // The first range is the corners of all tiles, which count as written whatever has moved.
    let in_tiles = surface.written().iter().skip(1).map(|range| range.len()).sum();
    Effort { in_layers: surface.workspace().layers.effort, in_tiles }
}

#[test]
fn a_stroke_costs_the_same_on_a_larger_surface() {
    let [small, large] = [16, 32].map(effort_of_a_stroke);
    assert_eq!(small, large);
    assert!(small.in_layers > 0 && small.in_tiles > 0, "{small:?}");
}
