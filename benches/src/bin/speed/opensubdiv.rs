//! OpenSubdiv, through a program that times it on an OBJ file.

use std::{path::Path, process::Command};

use bevy::prelude::*;
use bevy_loft::{ObjWriter, Scheme};
use bevy_loft_benches::cages::Case;
use tempfile::NamedTempFile;

/// Milliseconds, each the median of the driver's own runs.
#[derive(Clone, Copy, Default)]
pub struct PeerTimes {
    pub build: f64,
    /// By the quickest of its three ways.
    pub update: f64,
}

/// The program, ready to run on one cage.
pub struct Driver<'a> {
    program: &'a Path,
    case: &'a Case,
    file: NamedTempFile,
    /// How many vertices the refined surface must have.
    vertices: usize,
}

impl<'a> Driver<'a> {
    /// Runs it once, to see that it works.
    pub fn new(program: &'a Path, case: &'a Case) -> Result<Self> {
        let mut obj = ObjWriter::default();
        obj.add_cage("cage", case.cage.clone())?;
        let file = NamedTempFile::new()?;
        std::fs::write(&file, obj.to_string())?;

        let driver = Self { program, case, file, vertices: case.build()?.polygons().positions.len() };
        driver.run()?;
        Ok(driver)
    }

    pub fn run(&self) -> Result<PeerTimes> {
        let scheme = if self.case.scheme == Scheme::CatmullClark { "catmull-clark" } else { "loop" };
        let level = self.case.level.to_string();
        let output = Command::new(self.program).arg("bench").arg(self.file.path()).args([scheme, &level]).output()?;
        let text = String::from_utf8(output.stdout)?;

        if number_after(&text, "vertices")? as usize != self.vertices {
            return Err(format!("OpenSubdiv made another surface of {}", self.case.name).into());
        }
        Ok(PeerTimes { build: number_after(&text, "build")?, update: number_after(&text, "update")? })
    }
}

fn number_after(text: &str, label: &str) -> Result<f64> {
    let number = text.split_whitespace().skip_while(|&word| word != label).nth(1);
    Ok(number.ok_or_else(|| format!("OpenSubdiv's driver did not print `{label}`"))?.parse()?)
}
