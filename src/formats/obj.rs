//! Wavefront OBJ.

mod read;
mod write;

pub use self::{read::ObjFile, write::ObjWriter};
