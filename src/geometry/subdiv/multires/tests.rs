use glam::{Vec3, vec3};

use crate::geometry::{
    Limits,
    subdiv::{Brush, Cage, Detail, Region, Sculptor, Subdivision},
};

#[test]
fn a_stroke_costs_the_same_on_a_larger_surface() {
    let efforts = [16, 32].map(|side: u32| {
        let quads = (0..side * (side - 1)).filter(|i| i % side + 1 < side).map(|i| [i, i + 1, i + side + 1, i + side]);
        let cage = Cage::new((0..side * side).map(|i| vec3((i % side) as f32, (i / side) as f32, 0.0)), quads);
        let (settings, limits) = (Default::default(), Limits::default());
        let mut sculptor = Sculptor::new(&cage, 2, &settings, &Detail::default(), &limits).unwrap();
        sculptor.apply(&Region::vertex(0), Brush::Grab(Vec3::Z)).unwrap();
        let mut surface = Subdivision::sculpted(&cage, 4, &settings, sculptor.detail(), &limits).unwrap();
        sculptor.apply(&sculptor.region(vec3(8.0, 8.0, 0.0), 0.6), Brush::Inflate(0.3)).unwrap();
        assert!(surface.update_sculpted(&cage, sculptor.detail()).unwrap());
        let tiled: usize = surface.written().iter().skip(1).map(|range| range.len()).sum();
        (surface.work.layers.effort, tiled)
    });
    assert!(efforts[0] == efforts[1] && efforts[0].0 > 0 && efforts[0].1 > 0, "{efforts:?}");
}
