//! Followers whose curves are edited under them.

use bevy::{math::U8Vec3, prelude::*};
use bevy_loft::prelude::*;
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use crate::support::*;

/// One follower on a curve of its own entity.
struct Ride {
    app: App,
    curve: Entity,
    follower: Entity,
}

impl Ride {
    fn new(curve: SplineCurve, follower: impl FnOnce(FollowCurve) -> FollowCurve) -> Self {
        let mut app = app();
        let curve = app.spawn(curve);
        let follower = app.spawn(follower(FollowCurve::new(curve)));
        app.update();
        Self { app, curve, follower }
    }

    fn after(&mut self, seconds: f64) -> Vec3 {
        self.app.advance(seconds);
        self.app.position(self.follower)
    }

    fn up(&mut self) -> Vec3 {
        *self.app.get::<Transform>(self.follower).up()
    }

    fn curve(&mut self) -> Mut<'_, SplineCurve> {
        self.app.edit(self.curve)
    }
}

fn along_z<const N: usize>(zs: [f32; N]) -> SplineCurve {
    SplineCurve::polyline(zs.map(|z| Vec3::Z * z))
}

#[test]
fn an_endless_runner_covers_ground_at_its_speed() {
    let kinds: [fn([Vec3; 6]) -> SplineCurve; 4] =
        [SplineCurve::polyline, SplineCurve::catmull_rom, SplineCurve::b_spline, |points| {
            SplineCurve::clamped_b_spline(3, points)
        }];
    for kind in kinds {
        let track = kind(std::array::from_fn(|index| Vec3::Z * 10.0 * index as f32));
        let mut ride = Ride::new(track, |runner| runner.with_speed(10.0).starting_at(Spot::Share(0.4)));
        let start = ride.after(0.0);
        for second in 1..30 {
            ride.curve().push_point(Vec3::Z * 10.0 * (5 + second) as f32);
            assert!(second == 1 || ride.curve().remove_point(0));
            assert_near(ride.after(1.0), start + Vec3::Z * 10.0 * second as f32, 2e-3);
        }
    }
}

#[test]
fn a_parked_follower_stays_when_its_line_grows_at_either_end() {
    for distance in [0.0, 5.0, 20.0] {
        let mut ride =
            Ride::new(along_z([0.0, 10.0, 20.0]), |train| train.with_speed(0.0).starting_at(Spot::Distance(distance)));
        ride.curve().push_point(Vec3::Z * 45.0);
        assert_near(ride.after(1.0), Vec3::Z * distance, 1e-5);
        ride.curve().points.insert(0, Vec3::NEG_X.into());
        assert_near(ride.after(1.0), Vec3::Z * distance, 1e-5);
        ride.curve().set_point(2, Vec3::Z * 3.0);
        assert_near(ride.after(1.0), Vec3::Z * distance, 1e-5);
    }
}

#[test]
fn a_patrol_that_retraces_its_steps_keeps_its_leg() {
    let edits: [(fn(&mut SplineCurve), f32); 4] = [
        (|round| round.push_point(Vec3::X), 24.0),
        (|round| _ = round.set_point(5, Vec3::X), 24.0),
        (|round| _ = round.remove_point(0), 14.0),
        (
            |round| {
                round.remove_point(0);
                round.push_point(Vec3::ZERO);
            },
            14.0,
        ),
    ];
    for (edit, distance) in edits {
        let mut ride = Ride::new(along_z([0.0, 10.0, 0.0, 10.0, 0.0, 10.0]), |guard| guard);
        ride.after(23.0);
        edit(&mut ride.curve());
        assert_near(ride.after(1.0), Vec3::Z * 4.0, 1e-5);
        assert_near(ride.app.get::<FollowProgress>(ride.follower).distance(), distance, 1e-5);
    }
}

#[test]
fn a_finished_run_goes_on_when_it_is_extended() {
    let edits: [fn(&mut SplineCurve); 4] = [
        |walk| walk.push_point(Vec3::Z * 20.0),
        |walk| _ = walk.set_point(1, Vec3::Z * 20.0),
        |walk| *walk = along_z([10.0, 20.0]),
        |walk| *walk = along_z([-5.0, 7.0, 20.0]),
    ];
    for edit in edits {
        let mut ride = Ride::new(along_z([0.0, 10.0]), |unit| unit.with_repeat(Repeat::Once));
        ride.after(15.0);
        edit(&mut ride.curve());
        assert_near(ride.after(0.0), Vec3::Z * 10.0, 1e-5);
        assert!(!ride.app.get::<FollowProgress>(ride.follower).is_finished());
        assert_near(ride.after(3.0), Vec3::Z * 13.0, 1e-5);
        assert_near(ride.after(30.0), Vec3::Z * 20.0, 1e-5);
    }
}

#[test]
fn a_follower_goes_with_a_curve_that_is_moved_under_it() {
    let mut ride = Ride::new(along_z([0.0, 10.0]), |unit| unit.with_repeat(Repeat::Once));
    ride.after(4.0);
    *ride.curve() = along_z([3.0, 13.0]);
    assert_near(ride.after(0.0), Vec3::Z * 7.0, 1e-5);

    ride.after(20.0);
    ride.curve().set_point(1, Vec3::X * 8.0);
    assert_near(ride.after(0.0), Vec3::X * 8.0, 1e-5);
}

#[test]
fn a_follower_turns_back_on_the_spot_when_its_curve_is_reversed() {
    let curve = SplineCurve::catmull_rom(WANDER);
    let path = curve.build().unwrap();
    let mut ride = Ride::new(curve, |follower| follower);
    ride.after(5.0);
    *ride.curve() = path.reversed();
    assert_near(ride.after(2.0), path.position_at_distance(3.0), 1e-4);
}

#[test]
fn a_roll_that_an_edit_behind_would_change_is_made_up_gently() {
    let mut ride = Ride::new(SplineCurve::polyline(WANDER), |ship| {
        ship.with_speed(0.01).with_offset(Vec2::ONE).starting_at(Spot::Parameter(4.5))
    });
    let position = ride.after(0.0);
    let mut up = ride.up();
    ride.curve().points.drain(..2);
    assert_near(ride.after(0.0), position, 1e-5);
    assert_near(ride.up(), up, 1e-5);

    let path = ride.curve().build().unwrap();
    assert!(path.frame(2.5).binormal.angle_between(up) > 0.3, "the frame itself has turned");
    for _ in 0..200 {
        ride.after(0.1);
        assert_near(ride.up(), up, 0.036);
        up = ride.up();
    }
    assert_near(up, path.frame(2.5).binormal, 1e-5);
}

#[test]
fn an_edit_of_the_roll_turns_a_follower_at_once() {
    let mut ride = Ride::new(along_z([0.0, 10.0]), |ship| ship);
    ride.after(5.0);
    for point in &mut ride.curve().points {
        point.roll = std::f32::consts::FRAC_PI_2;
    }
    ride.after(0.0);
    assert_near(ride.up(), Vec3::NEG_X, 1e-5);
}

/// The crowd is long enough on a still curve to get a table, which takes several frames to fit.
#[test]
fn a_crowd_keeps_its_parameters_through_a_drag_and_runs_on_the_new_curve() {
    let point = |i: usize| vec3(3.0 * i as f32, (i as f32 * 0.7).sin(), 2.0 * (i as f32 * 1.3).sin());
    let mut app = app();
    let road = app.spawn(SplineCurve::catmull_rom((0..60).map(point)).with_frames(FrameMode::FixedUp));
    let starts = (0..50).map(|i| Spot::Parameter(0.3 + 1.1 * i as f32));
    let cars: Vec<_> = starts.map(|start| app.spawn(FollowCurve::new(road).starting_at(start))).collect();
    app.update();
    let parameters = |app: &mut App| -> Vec<f32> {
        let path = app.get::<CurvePath>(road);
        cars.iter().map(|&car| path.parameter_at(app.get::<FollowProgress>(car).distance())).collect()
    };

    for dragged in [&[30][..], &[0], &[10, 45], &[59]] {
        let before = parameters(&mut app);
        for &index in dragged {
            app.edit::<SplineCurve>(road).points[index].position.y += 1.5;
        }
        app.update();
        for (after, before) in parameters(&mut app).into_iter().zip(before) {
            assert_near(after, before, 1e-4);
        }

        let path = app.get::<CurvePath>(road);
        for _ in 0..20 {
            app.advance(0.02);
            for &car in &cars {
                let frame = path.frame_at_distance(app.get::<FollowProgress>(car).distance());
                assert_near(app.position(car), frame.position, 3e-4);
                assert_near(*app.get::<Transform>(car).up(), frame.binormal, 1e-4);
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Config::default() })]

    /// The points are on a small grid, so the curves often cross and retrace themselves.
    #[test]
    fn edits_far_from_a_follower_change_neither_its_pose_nor_its_way_ahead(
        steps in prop::collection::vec(1..27_u8, 16),
        kind in 0..3_usize,
        dropped in 0..4_usize,
        added in 0..4_usize,
        parameter in 7.1..7.9_f32,
    ) {
        let cells = steps.iter().scan(0, |cell, step| {
            *cell = (*cell + step) % 27;
            Some(*cell)
        });
        let points: Vec<_> = cells.map(|cell| U8Vec3::new(cell % 3, cell / 3 % 3, cell / 9).as_vec3()).collect();
        let make = [SplineCurve::polyline, SplineCurve::catmull_rom, SplineCurve::b_spline][kind];
        let start = |follower: FollowCurve| follower.with_speed(0.1).starting_at(Spot::Parameter(parameter));
        let [mut edited, mut untouched] = [(); 2].map(|()| Ride::new(make(points[..13].to_vec()), start));

        *edited.curve() = make(points[dropped..13 + added].to_vec());
        assert_near(edited.after(0.0), untouched.after(0.0), 1e-5);
        assert_near(edited.up(), untouched.up(), 1e-4);
        assert_near(edited.after(3.0), untouched.after(3.0), 1e-4);
    }
}
