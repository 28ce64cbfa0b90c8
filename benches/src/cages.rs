//! The cages that are subdivided, and the work that is done on them.

use std::{f32::consts::TAU, path::Path};

use bevy::prelude::*;
use bevy_loft::{CageSource, FrameBudget, Limits, ObjFile, Subdivision, prelude::*};

use crate::{inputs::app, scenes::Scene};

/// How far a control point moves, to and fro.
const STEP: f32 = 1e-3;

pub struct Case {
    pub name: String,
    /// Positions and faces alone, which is all that the peers are given.
    pub cage: Cage,
    pub scheme: Scheme,
    pub level: u32,
}

impl Case {
    pub fn build(&self) -> Result<Subdivision> {
        Ok(Subdivision::new(&self.cage, self.level, &self.scheme.into(), &Limits::default())?)
    }

    /// Work that moves every control point, and finds the refined positions.
    pub fn updater(&self) -> Result<impl FnMut() + use<>> {
        let mut surface = self.build()?;
        let mut points = self.cage.positions.clone();
        let mut positions = Vec::new();
        let mut step = STEP;
        Ok(move || {
            step = -step;
            for point in &mut points {
                *point += step;
            }
            surface.positions_for(&points, &mut positions).expect("the points are finite");
        })
    }

    /// A scene in which this many control points move in every frame.
    pub fn moving(&self, count: usize) -> Scene {
        let mut app = app(FrameBudget::Unlimited);
        let surface = SubdivMesh::new(self.cage.clone()).with_level(self.level).with_scheme(self.scheme);
        let entity = app.world_mut().spawn(surface).id();
        let mut step = STEP;
        Scene::new(app, move |world, _| {
            step = -step;
            let mut surface = world.get_mut::<SubdivMesh>(entity).expect("it was spawned");
            if let CageSource::Value(cage) = &mut surface.cage {
                for point in cage.positions.iter_mut().take(count) {
                    *point += step;
                }
            }
        })
    }
}

/// The four models in a folder, or else two generated ones.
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
