//! SWP: curves and swept surfaces, from the MIT and Aalto graphics courses. `docs/formats.md` lists the statements.

mod file;
mod read;
mod read_curve;
mod read_surface;
mod tokens;
mod words;
mod write;
mod write_curve;
mod write_surface;

pub use self::file::{SwpCamera, SwpCurve, SwpFile, SwpSurface};
