//! Building a subdivision surface, and moving its control points.

use std::{cell::Cell, path::Path};

use bevy::prelude::*;
use bevy_loft_benches::{
    cages::Case,
    measure::{interleaved, timer},
    report::{self, Target::Ahead},
};

use crate::{
    kernels,
    opensubdiv::{Driver, PeerTimes},
};

pub fn run(cases: &[Case], driver: Option<&Path>) -> Result {
    report::comparisons("Subdivision");
    for case in cases {
        let driver = driver.map(|program| Driver::new(program, case)).transpose()?;
        compare(case, driver.as_ref())?;
    }
    Ok(())
}

fn compare(case: &Case, driver: Option<&Driver>) -> Result {
    // One run of the driver gives both of its times.
    let peer = Cell::new(PeerTimes::default());
    let run_peer = || {
        peer.set(driver.map(|driver| driver.run().expect("the driver ran before")).unwrap_or_default());
        peer.get().build
    };
    let [build, peer_build, peer_update, update, mesh, kernels_update, one_point] = interleaved([
        timer(|| case.build()),
        Box::new(run_peer),
        Box::new(|| peer.get().update),
        timer(case.updater()?),
        case.moving(usize::MAX).frames(),
        kernels::update_timer(case)?,
        case.moving(1).frames(),
    ]);

    let title = |work: &str| format!("`{}`: {work}", case.name);
    if driver.is_some() {
        report::row(&title("build"), &build, "OpenSubdiv", &peer_build, Ahead(8.0));
        report::row(&title("update"), &update, "OpenSubdiv", &peer_update, Ahead(15.0));
        report::row(&title("mesh"), &mesh, "OpenSubdiv's update", &peer_update, Ahead(4.0));
    }
    report::row(&title("update"), &update, "subdiv-kernels", &kernels_update, Ahead(3.0));
    report::row(&title("mesh, one point moved"), &one_point, "all points moved", &mesh, Ahead(10.0));
    Ok(())
}
