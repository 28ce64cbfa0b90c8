//! What is written is read back as the same geometry.

use bevy::prelude::*;
use bevy_loft::{Limits, ObjWriter, PatchBasis, SweepShape, SwpFile, prelude::*};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{select, subsequence},
    test_runner::{Config, RngSeed},
};

use crate::{support::*, swp};

fn point() -> impl Strategy<Value = Vec3> {
    [-50.0_f32..50.0, -50.0..50.0, -50.0..50.0].prop_map(Vec3::from)
}

fn curve() -> impl Strategy<Value = SplineCurve> {
    let kinds: Vec<fn(Vec<Vec3>) -> SplineCurve> = vec![
        SplineCurve::polyline,
        SplineCurve::bezier,
        SplineCurve::b_spline,
        SplineCurve::catmull_rom,
        SplineCurve::bessel,
        SplineCurve::lagrange,
        |points| SplineCurve::catmull_rom_with(KnotSpacing::Chordal, 0.25, points),
        |points| SplineCurve::clamped_b_spline(2, points),
    ];
    let frames = select(vec![FrameMode::RotationMinimizing, FrameMode::FixedUp, FrameMode::Frenet]);
    (select(kinds), vec(point(), 7), any::<bool>(), 1..6_u32, frames).prop_map(
        |(kind, points, closed, steps, frames)| {
            let mut curve = kind(points).with_steps(steps);
            (curve.closed, curve.frames) = (closed, frames);
            curve
        },
    )
}

fn cage() -> impl Strategy<Value = Cage> {
    let face = subsequence((0..9).collect::<Vec<u32>>(), 3..7).prop_shuffle();
    (vec(point(), 9), vec(face, 1..8), -30..30, 0.0_f32..10.0).prop_map(|(points, faces, exponent, sharpness)| {
        let points = points.into_iter().map(|point| point * 10_f32.powi(exponent));
        Cage::new(points, faces.clone()).with_crease(faces[0][0], faces[0][1], sharpness)
    })
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn swp_files(curves in vec(curve(), 1..4), radius in 0.01_f32..3.0, apex in point(), is_flipped: bool) {
        let mut file = SwpFile::default();
        let profile = file.add_curve(Some("profile"), SplineCurve::circle(radius).with_steps(5));
        for curve in curves {
            let path = file.add_curve(None, curve);
            file.add_surface(None, SweepShape::Along { path, profile, scale_curve: None }).options.flip = is_flipped;
        }
        file.add_surface(Some("cone"), SweepShape::Cone { base: profile, apex });
        swp::assert_round_trip(&file);
    }

    #[test]
    fn obj_files(cage in cage()) {
        let mut obj = ObjWriter::default();
        obj.add_cage("cage", cage.clone()).unwrap();
        let read = read_obj(obj.to_string());
        prop_assert_eq!((read.positions, read.faces, read.creases), (cage.positions, cage.faces, cage.creases));
    }

    #[test]
    fn bpt_files(
        basis in select(vec![PatchBasis::default(), PatchBasis::BSpline, PatchBasis::CatmullRom, PatchBasis::Hermite]),
        points in vec(point(), 24),
        uv in [0.0_f32..1.0, 0.0..1.0],
    ) {
        let net = ControlNet::new(basis, 6, points).closed_in_u();
        let text = PatchSet::from(net.clone()).write_bpt().unwrap();
        let read = PatchSet::read_bpt(text.as_bytes(), &Limits::default()).unwrap();
        // The net is one row of patches.
        for (index, patch) in read.nets.iter().enumerate() {
            let whole = vec2((index as f32 + uv[0]) / read.nets.len() as f32, uv[1]);
            assert_near(patch.sample(uv.into()).unwrap().position, net.sample(whole).unwrap().position, 1e-3);
        }
    }
}
