//! Curves that are given by value, such as the profile of a rope.
//!
//! Such a curve is read again whenever its user is rebuilt, which may be in every frame, and many users often have
//! equal ones. So each thread remembers the last few, and equal curves share one copy and one path.

use std::{
    cell::RefCell,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use crate::{
    ecs::base::digest::Digest,
    geometry::{
        curve::{CurvePath, SplineCurve},
        error::GeometryError,
    },
};

/// How many curves a thread remembers. Each is compared with every curve that is not among them.
const MAX_RECENT: usize = 16;
/// A curve with more points is not remembered, so that little memory outlasts its users.
const MAX_RECENT_POINTS: usize = 64;

thread_local! {
    /// The most recent is first.
    static RECENT: RefCell<Vec<Arc<ValueCurve>>> = const { RefCell::new(Vec::new()) };
}

/// A curve that is built by the thread that needs it.
pub(in crate::ecs) struct ValueCurve {
    curve: SplineCurve,
    digest: OnceLock<u64>,
    /// This is kept only if the curve is reused, since a path may well be larger than the mesh that is made of it.
    path: OnceLock<Result<CurvePath, GeometryError>>,
    is_reused: AtomicBool,
}

impl ValueCurve {
    /// A copy of the curve, which may be shared with recent users of an equal one.
    pub fn of(curve: &SplineCurve) -> Arc<Self> {
        if curve.points.len() > MAX_RECENT_POINTS {
            return Self::new(curve);
        }
        RECENT.with_borrow_mut(|recent| {
            match recent.iter().position(|known| known.reuse_for(curve)) {
                Some(index) => recent[..=index].rotate_right(1),
                None => {
                    recent.truncate(MAX_RECENT - 1);
                    recent.insert(0, Self::new(curve));
                }
            }
            recent[0].clone()
        })
    }

    fn new(curve: &SplineCurve) -> Arc<Self> {
        Arc::new(Self { curve: curve.clone(), digest: OnceLock::new(), path: OnceLock::new(), is_reused: false.into() })
    }

    /// Whether it can stand for a curve. If so, it keeps its path from now on.
    fn reuse_for(&self, curve: &SplineCurve) -> bool {
        let is_equal = self.curve == *curve;
        if is_equal {
            self.is_reused.store(true, Ordering::Relaxed);
        }
        is_equal
    }

    pub fn source(&self) -> &SplineCurve {
        &self.curve
    }

    pub fn path(&self) -> Result<CurvePath, GeometryError> {
        if self.is_reused.load(Ordering::Relaxed) {
            self.path.get_or_init(|| self.curve.build()).clone()
        } else {
            self.curve.build()
        }
    }

    pub fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| Digest::of(&self.curve))
    }
}
