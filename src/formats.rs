//! Text to geometry and back.

mod lsys;
mod obj;
mod patches;
mod save;
mod swp;
mod text;

pub use self::{
    obj::{ObjFile, ObjWriter},
    save::save_file,
    swp::{SwpCamera, SwpCurve, SwpFile, SwpSurface},
    text::FormatError,
};
