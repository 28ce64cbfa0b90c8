//! What is measured: cages, curves and an app.

use std::{f32::consts::TAU, path::Path, time::Duration};

use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_loft::{FrameBudget, Limits, ObjFile, prelude::*};

pub struct Case {
    pub name: String,
    /// Positions and faces alone, which is all that the peers are given.
    pub cage: Cage,
    pub scheme: Scheme,
    pub level: u32,
}

pub fn cases(folder: Option<&Path>) -> Result<Vec<Case>> {
    let Some(folder) = folder else {
        let case = |name: &str, scheme| Case { name: name.into(), cage: torus(1450, scheme), scheme, level: 4 };
        return Ok(vec![case("quad torus", Scheme::CatmullClark), case("triangle torus", Scheme::LoopOriginal)]);
    };
    let read = |(name, scheme, level): (&str, Scheme, u32)| {
        let path = folder.join(name).with_extension("obj");
        let bytes = std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        let full = ObjFile::read(&bytes, &Limits::default())?.cage;
        let cage = Cage::new(full.positions, full.faces.iter().map(<[u32]>::to_vec));
        Ok(Case { name: name.into(), cage, scheme, level })
    };
    let files = [
        ("bigguy", Scheme::CatmullClark, 4),
        ("spot_quadrangulated", Scheme::CatmullClark, 4),
        ("spot_control_mesh", Scheme::CatmullClark, 5),
        ("aalto_bunny", Scheme::LoopOriginal, 4),
    ];
    files.into_iter().map(read).collect()
}

/// A bumpy torus of about this many vertices, with the faces that suit a scheme.
pub fn torus(vertices: u32, scheme: Scheme) -> Cage {
    let (rings, around) = (vertices / 25, 25);
    let point = |index: u32| {
        let (u, v) = (TAU * (index / around) as f32 / rings as f32, TAU * (index % around) as f32 / around as f32);
        let tube = Vec2::from_angle(v) * (1.0 + 0.1 * (index as f32).sin());
        (Vec2::from_angle(u) * (3.0 + tube.x)).extend(tube.y)
    };
    let at = |ring: u32, step: u32| ring % rings * around + step % around;
    let faces = (0..rings * around).flat_map(|index| {
        let (i, j) = (index / around, index % around);
        let [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
        if scheme == Scheme::CatmullClark { vec![vec![a, b, c, d]] } else { vec![vec![a, b, c], vec![a, c, d]] }
    });
    Cage::new((0..rings * around).map(point), faces)
}

/// Points that wind about as they move along X.
pub fn wander(count: u32) -> Vec<Vec3> {
    (0..count)
        .map(|i| i as f32)
        .map(|t| vec3(t + (1.7 * t).sin(), 2.0 * (1.1 * t).cos(), 1.5 * (0.7 * t).sin()))
        .collect()
}

/// An app with no renderer, whose frames each stand for a sixtieth of a second.
pub fn app(budget: FrameBudget) -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), LoftPlugin::default().with_budget(budget)))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60));
    app.update();
    app
}
