//! Triangles that follow the camera.

use bevy::{light::NotShadowCaster, prelude::*};
use bevy_loft::{MeshData, prelude::*};

use crate::{patches::teapot, support::*};

/// A unit ball, seen from +Z, with a sun far out on +X.
struct Scene {
    app: App,
    ball: Entity,
    camera: Entity,
}

fn ball() -> PatchSurface {
    PatchSurface::from_fn(|uv| {
        let (sine, cosine) = (std::f32::consts::PI * uv.y).sin_cos();
        Quat::from_rotation_y(std::f32::consts::TAU * uv.x) * vec3(sine, -cosine, 0.0)
    })
}

fn scene(surface: impl Bundle, distance: f32, switch: impl Fn(&mut ViewFactors)) -> Scene {
    let (mut app, mut factors) = (app(), ViewFactors::NONE);
    switch(&mut factors);
    let camera = app.spawn((Camera3d::default(), Transform::from_xyz(0.0, 0.0, distance)));
    let sun = DirectionalLight { shadow_maps_enabled: true, ..default() };
    app.spawn((sun, Transform::default().looking_to(Vec3::NEG_X, Vec3::Y)));
    let ball = app.spawn((surface, ViewDetail::new(1.0).with_factors(factors)));
    app.update();
    Scene { app, ball, camera }
}

impl Scene {
    fn mesh(&mut self) -> MeshData {
        self.app.update();
        self.app.mesh(self.ball)
    }

    fn count(&mut self, is_there: impl Fn(Vec3) -> bool) -> f32 {
        let mesh = self.mesh();
        assert_eq!(open_edges(&mesh), 0);
        corners(&mesh).filter(|[a, b, c]| is_there((a + b + c).normalize())).count() as f32
    }

    fn camera(&mut self) -> Mut<'_, Transform> {
        self.app.edit(self.camera)
    }
}

/// How many times as many triangles a place has with some factors as with none.
fn gain(switch: impl Fn(&mut ViewFactors), is_there: impl Fn(Vec3) -> bool + Copy) -> f32 {
    scene(ball(), 5.0, switch).count(is_there) / scene(ball(), 5.0, |_| {}).count(is_there)
}

#[test]
fn back_faces_get_less_and_the_front_the_same() {
    assert!(gain(|factors| factors.back_faces = true, |p| p.z < -0.5) < 0.3);
    assert_near(gain(|factors| factors.back_faces = true, |p| p.z > 0.5), 1.0, 0.15);
}

#[test]
fn silhouettes_get_more_and_the_front_the_same() {
    assert!(gain(|factors| factors.silhouettes = true, |p| (p.z - 0.2).abs() < 0.08) > 2.5);
    assert_near(gain(|factors| factors.silhouettes = true, |p| p.z > 0.7), 1.0, 0.15);
}

#[test]
fn the_highlight_gets_more_and_its_mirror_image_the_same() {
    let near = |x: f32| move |p: Vec3| p.distance(vec3(x, 0.0, 1.2).normalize()) < 0.2;
    assert!(gain(|factors| factors.highlights = true, near(1.0)) > 2.5);
    assert_near(gain(|factors| factors.highlights = true, near(-1.0)), 1.0, 0.3);
}

#[test]
fn what_is_out_of_view_gets_less_until_the_camera_turns_to_it() {
    let mut scene = scene(ball(), 5.0, |factors| factors.frustum = true);
    let seen = scene.count(|_| true);
    scene.camera().rotate_y(1.5);
    assert!(scene.count(|_| true) < seen / 4.0);
    scene.camera().rotate_y(-1.5);
    assert_near(scene.count(|_| true), seen, 0.02 * seen);
}

#[test]
fn the_outline_that_casts_a_shadow_keeps_its_detail_out_of_sight() {
    let outline = |p: Vec3| p.x.abs() < 0.08 && p.z < -0.5;
    let both = |factors: &mut ViewFactors| (factors.back_faces, factors.shadows) = (true, true);
    assert!(gain(both, outline) > 0.8);
    assert!(gain(|factors| factors.back_faces = true, outline) < 0.4);
    assert!(scene((ball(), NotShadowCaster), 5.0, both).count(outline) < scene(ball(), 5.0, both).count(outline) / 2.0);
}

#[test]
fn ten_times_as_far_needs_at_most_a_fifth_of_the_triangles() {
    let all = |factors: &mut ViewFactors| *factors = ViewFactors::default();
    let [near, far] =
        [8.0, 80.0].map(|distance| scene(PatchSurface::new(teapot()), distance, all).mesh().triangles.len());
    assert!(5 * far <= near, "{near} and {far}");
}

#[test]
fn the_error_on_the_screen_is_within_the_pixels_asked_for() {
    let tube = SweepSurface::along(SplineCurve::circle(0.75), SplineCurve::circle(0.25));
    let lathe = SweepSurface::revolve(SplineCurve::arc(1.0, -std::f32::consts::FRAC_PI_2, std::f32::consts::PI));
    let off_ball = |p: Vec3| 1.0 - p.length();
    let off_tube = |p: Vec3| (0.25 - vec2(p.xy().length() - 0.75, p.z).length()).abs();
    for distance in [4.0, 40.0] {
        let scenes: [(_, &dyn Fn(Vec3) -> f32); 3] = [
            (scene(ball(), distance, |_| {}), &off_ball),
            (scene(lathe.clone(), distance, |_| {}), &off_ball),
            (scene(tube.clone(), distance, |_| {}), &off_tube),
        ];
        for (mut scene, off) in scenes {
            // The default camera is 45° high, and with no window 1080 pixels.
            let pixel = |p: Vec3| 2.0 * (distance - p.z) * 22.5_f32.to_radians().tan() / 1080.0;
            let mesh = scene.mesh();
            let points =
                corners(&mesh).flat_map(|[a, b, c]| [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0]);
            let worst = points.map(|p| off(p) / pixel(p)).fold(0.0, f32::max);
            assert!((0.25..=1.0).contains(&worst), "{worst} pixels at {distance}");
        }
    }
}

#[test]
fn a_still_or_trembling_camera_rebuilds_nothing() {
    let all = |factors: &mut ViewFactors| *factors = ViewFactors::default();
    for mut scene in [scene(ball(), 5.0, all), scene(SweepSurface::default(), 5.0, all)] {
        for shift in [0.0, 0.0, 0.1, -0.2, 0.1] {
            scene.camera().translation += shift;
            scene.camera().rotate_x(shift / 5.0);
            scene.app.update();
        }
        assert_eq!(scene.app.builds(scene.ball), 1);
        scene.camera().translation.z = 10.0;
        scene.app.update();
        assert_eq!(scene.app.builds(scene.ball), 2);
        scene.app.edit::<Transform>(scene.ball).scale *= 2.0;
        scene.app.update();
        assert_eq!(scene.app.builds(scene.ball), 3);
    }
}

#[test]
fn the_budget_holds_and_is_used() {
    for mut scene in [scene(ball(), 2.0, |_| {}), scene(SweepSurface::default(), 2.0, |_| {})] {
        *scene.app.edit(scene.ball) = ViewDetail::new(0.01).with_max_triangles(900);
        assert!((500.0..=900.0).contains(&scene.count(|_| true)));
    }
}

#[test]
fn an_orthographic_camera_counts_its_zoom_and_not_its_distance() {
    let mut scene = scene(ball(), 5.0, |_| {});
    let flat = |half: f32| {
        let scaling_mode = bevy::camera::ScalingMode::Fixed { width: 2.0 * half, height: 2.0 * half };
        let mut projection =
            Projection::from(OrthographicProjection { scaling_mode, ..OrthographicProjection::default_3d() });
        projection.update(1080.0, 1080.0);
        projection
    };
    *scene.app.edit(scene.camera) = flat(2.0);
    let near = scene.count(|_| true);
    scene.camera().translation.z = 50.0;
    assert_eq!(scene.count(|_| true), near);
    *scene.app.edit(scene.camera) = flat(20.0);
    assert!(scene.count(|_| true) < near / 5.0);
}

#[test]
fn bad_settings_are_named_and_without_a_view_the_steps_serve() {
    let mut scene = scene(PatchSurface::default(), 5.0, |_| {});
    scene.app.edit::<ViewDetail>(scene.ball).pixels = -1.0;
    scene.app.update();
    assert_mentions(scene.app.error(scene.ball).unwrap(), "pixels");
    scene.app.world_mut().entity_mut(scene.ball).remove::<ViewDetail>();
    assert_eq!((scene.mesh().triangles.len(), scene.app.error(scene.ball)), (128, None));
}

#[test]
fn a_patch_file_loads_and_its_edits_rebuild() {
    let mut app = app();
    let handle = app.load("patches/teapot.bpt");
    let entity = app.spawn(PatchSurface::from_file(handle.clone()).with_steps(2));
    app.update_until(|app| app.builds(entity) == 1);
    assert_eq!(app.mesh(entity).triangles.len(), 8 * teapot().nets.len());
    app.world_mut().resource_mut::<Assets<PatchSet>>().get_mut(&handle).unwrap().nets.truncate(4);
    app.update();
    assert_eq!(app.mesh(entity).triangles.len(), 32);
}
