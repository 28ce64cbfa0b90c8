//! A subdivision's own mesh, which may fall behind its cage until it is next read.
//!
//! An entity's moving surface is written straight into its asset, and most games never read the subdivision's own
//! mesh. Writing that too would double the cost of every frame.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::geometry::{mesh::MeshData, parallel, subdiv::plan::Workspace};

/// A mesh, with the buffers that know what has moved since it was last written.
#[derive(Debug, Default)]
pub(super) struct Shape {
    pub mesh: MeshData,
    pub work: Workspace,
}

/// A shape that is in one of two places, according to whether it is up to date.
#[derive(Debug)]
pub(super) struct LazyShape {
    current: OnceLock<Shape>,
    outdated: Mutex<Shape>,
}

impl LazyShape {
    pub fn new(shape: Shape) -> Self {
        Self { current: shape.into(), outdated: Mutex::default() }
    }

    /// The shape, which `catch_up` first brings up to date if it has fallen behind.
    #[inline]
    pub fn get(&self, catch_up: impl FnOnce(&mut Shape)) -> &Shape {
        self.current.get_or_init(|| {
            let mut shape = std::mem::take(&mut *self.outdated.lock().unwrap_or_else(PoisonError::into_inner));
            // A thread that waits for the pool runs other tasks meanwhile, and one that read this would wait for ever.
            parallel::alone(|| catch_up(&mut shape));
            shape
        })
    }

    /// The shape as it is, whether it is up to date or not.
    pub fn get_mut(&mut self) -> &mut Shape {
        match self.current.get_mut() {
            Some(shape) => shape,
            None => self.outdated.get_mut().unwrap_or_else(PoisonError::into_inner),
        }
    }

    pub fn fall_behind(&mut self) {
        if let Some(shape) = self.current.take() {
            self.outdated = shape.into();
        }
    }
}
