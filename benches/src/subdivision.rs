//! Building a subdivision surface, and moving its control points.

use std::{path::Path, process::Command};

use bevy::prelude::*;
use bevy_loft::{CageSource, FrameBudget, Limits, ObjWriter, Subdivision, prelude::*};

use crate::{
    inputs::{Case, app},
    kernels,
    measure::{kept, peak, time},
    report::{self, Target::*, times},
};

/// Milliseconds.
struct PeerTimes {
    build: f64,
    update: f64,
}

pub fn run(cases: &[Case], peer: Option<&Path>) -> Result {
    report::comparisons("Subdivision");
    let mut allocations = Vec::new();
    for case in cases {
        let title = |work: &str| format!("`{}`: {work}", case.name);
        let peer = peer.map(|peer| opensubdiv(peer, case)).transpose()?;
        let (build, update, mesh) = (time(|| case.build()), time(case.updater()?), time(case.mover(usize::MAX)));
        if let Some(peer) = peer {
            times(&title("build"), build, "OpenSubdiv", peer.build, Ahead(5.0));
            times(&title("update"), update, "OpenSubdiv", peer.update, Ahead(10.0));
            times(&title("mesh"), mesh, "OpenSubdiv's update", peer.update, Ahead(2.0));
        }
        times(&title("update"), update, "subdiv-kernels", kernels::update_time(case)?, Ahead(3.0));
        times(&title("mesh, one point moved"), time(case.mover(1)), "all points moved", mesh, Ahead(10.0));
        let finished = case.build()?;
        let sizes = [kept(|| case.build()), kept(|| Mesh::from(finished.mesh()))].map(|bytes| bytes as f64 / 1e6);
        report::row(&title("plan, with its copy of the mesh"), sizes, "MB", "the `Mesh`", Within(2.0));
        let mut update = case.updater()?;
        (0..2).for_each(|_| update());
        allocations.push(peak(update));
    }
    println!("\nAn update has at most {} bytes allocated.", allocations.into_iter().max().unwrap_or(0));
    Ok(())
}

impl Case {
    pub fn build(&self) -> Result<Subdivision> {
        Ok(Subdivision::new(&self.cage, self.level, &self.scheme.into(), &Limits::default())?)
    }

    /// Moves every control point, and finds the refined positions.
    pub fn updater(&self) -> Result<impl FnMut() + use<>> {
        let (mut surface, mut points, mut positions) = (self.build()?, self.cage.positions.clone(), Vec::new());
        let mut step = 1e-3;
        Ok(move || {
            step = -step;
            points.iter_mut().for_each(|point| *point += step);
            surface.positions_for(&points, &mut positions).expect("the points are finite");
        })
    }

    /// Moves some control points, and runs a frame.
    pub fn mover(&self, count: usize) -> impl FnMut() + use<> {
        let mut app = app(FrameBudget::Unlimited);
        let surface = SubdivMesh::new(self.cage.clone()).with_level(self.level).with_scheme(self.scheme);
        let (entity, mut step) = (app.world_mut().spawn(surface).id(), 1e-3);
        move || {
            step = -step;
            if let Some(CageSource::Value(cage)) =
                app.world_mut().get_mut::<SubdivMesh>(entity).map(|mesh| &mut mesh.into_inner().cage)
            {
                cage.positions.iter_mut().take(count).for_each(|point| *point += step);
            }
            app.update();
        }
    }
}

fn opensubdiv(program: &Path, case: &Case) -> Result<PeerTimes> {
    let (file, mut obj) =
        (std::env::temp_dir().join(format!("bevy_loft_{}.obj", std::process::id())), ObjWriter::default());
    obj.add_cage("cage", case.cage.clone())?;
    std::fs::write(&file, obj.to_string())?;
    let scheme = if case.scheme == Scheme::CatmullClark { "catmull-clark" } else { "loop" };
    let output = Command::new(program).arg("bench").arg(&file).args([scheme, &case.level.to_string()]).output();
    std::fs::remove_file(file)?;
    let text = String::from_utf8(output?.stdout)?;
    let after = |word: &str| -> Result<f64> {
        Ok(text
            .split_whitespace()
            .skip_while(|&found| found != word)
            .nth(1)
            .ok_or("OpenSubdiv gave no time")?
            .parse()?)
    };
    if after("vertices")? as usize != case.build()?.polygons().positions.len() {
        return Err(format!("OpenSubdiv made another surface of {}", case.name).into());
    }
    Ok(PeerTimes { build: after("build")?, update: after("update")? })
}
