//! Runs an inner loop with the widest vector instructions that the processor has.
//!
//! A game is compiled for every x86-64 processor, so by itself it uses only SSE2, with four `f32` lanes. [`dispatch`]
//! compiles a loop a second time for AVX2, which has eight, and chooses between the two when it runs. Other targets
//! have one copy, for the instructions that they were compiled with.
//!
//! # Before you write a kernel
//!
//! - Only code that is inlined into the dispatch is compiled for AVX2. Mark every function below it
//!   `#[inline(always)]`, and dispatch once for a whole row or mesh.
//! - Results must be equal to the bit on every processor. So use vectors of a fixed width, such as `f32x8`, and no
//!   fused or approximate operation. A test can compare the two copies with `on_baseline`.

#[cfg(test)]
thread_local! {
    static IS_ON_BASELINE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Evaluates an expression with a token for the best instructions, as in `dispatch!(simd => kernel(simd, rows))`.
///
/// The macro of that name in `fearless_simd` makes four copies. The other two gain nothing on eight lanes.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($simd:pat => $work:expr) => {
        match $crate::geometry::simd::Instructions::best() {
            $crate::geometry::simd::Instructions::Avx2(token) => $crate::geometry::simd::with_token!(token, $simd => $work),
            $crate::geometry::simd::Instructions::Sse2(token) => $crate::geometry::simd::with_token!(token, $simd => $work),
        }
    };
}

#[cfg(target_arch = "x86_64")]
macro_rules! with_token {
    ($token:ident, $simd:pat => $work:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize(
            $token,
            #[inline(always)]
            || $work,
        )
    }};
}

#[cfg(not(target_arch = "x86_64"))]
macro_rules! dispatch {
    ($simd:pat => $work:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $work)
    };
}

pub(crate) use dispatch;
#[cfg(target_arch = "x86_64")]
pub(crate) use with_token;

/// Proof that the processor has a set of instructions.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(crate) enum Instructions {
    Sse2(fearless_simd::Sse2),
    Avx2(fearless_simd::Avx2),
}

#[cfg(target_arch = "x86_64")]
impl Instructions {
    #[inline]
    pub fn best() -> Self {
        let level = fearless_simd::Level::new();
        let avx2 = level.as_avx2();
        #[cfg(test)]
        let avx2 = avx2.filter(|_| !IS_ON_BASELINE.get());
        match avx2 {
            Some(avx2) => Self::Avx2(avx2),
            None => Self::Sse2(level.as_sse2().expect("every x86-64 processor has SSE2")),
        }
    }
}

/// Runs `work` on this thread alone, with the instructions that every processor of its kind has.
#[cfg(test)]
pub(crate) fn on_baseline<T>(work: impl FnOnce() -> T) -> T {
    let was_on_baseline = IS_ON_BASELINE.replace(true);
    let result = super::parallel::alone(work);
    IS_ON_BASELINE.set(was_on_baseline);
    result
}
