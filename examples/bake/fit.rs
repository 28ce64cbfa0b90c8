//! Fits a cage to the input, for `--fit` and `--fit-faces`.

use bevy_loft::{Fit, FitTarget, Limits, ObjFile, ObjWriter};

use crate::options::{Failure, Options, read};

/// `target` is the OBJ that would be written without those flags.
pub fn fit(target: &str, options: &Options) -> Result<String, Failure> {
    let limits = Limits::default();
    let target = ObjFile::read(target.as_bytes(), &limits.with_max_bytes(u64::MAX));
    let target = FitTarget::new(&target.map_err(|error| Failure::new(error.cause))?.cage)?;
    let fitted = match &options.fit {
        Some(path) => {
            let fit = || -> Result<_, Failure> {
                let file = ObjFile::read(&read(path)?, &limits)?;
                file.warnings.iter().for_each(|warning| eprintln!("{}:{warning}", path.display()));
                Ok(Fit::new(&file.cage, &target).with_settings(options.settings()).finish()?)
            };
            fit().map_err(|failure| Failure { file: Some(path.clone()), ..failure })?
        }
        None => Fit::with_faces(options.fit_faces.unwrap_or(0), &target).with_settings(options.settings()).finish()?,
    };
    eprintln!("{} faces: {}", fitted.cage.faces.len(), fitted.report);
    let mut obj = ObjWriter::default();
    obj.add_cage("cage", fitted.cage)?;
    Ok(obj.to_string())
}
