//! What vector kernels share.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod lanes;
pub mod transpose;

use fearless_simd::prelude::*;

pub use self::lanes::{LANES, Lanes};

/// Compiles `kernel`, which must be `#[inline(always)]`, as a function of its own. A short loop that
/// is merged into a large function keeps its values on the stack, and runs a third slower.
#[inline(never)]
pub fn apart<S: Simd, Output>(simd: S, kernel: impl FnOnce() -> Output) -> Output {
    simd.vectorize(kernel)
}

/// Asks for the memory this many bytes past the start of `items`, which need not exist.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch<T>(items: &[T], bytes: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 processor has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(items.as_ptr().cast::<i8>().wrapping_add(bytes));
    }
}

/// [`prefetch`] for this many cache lines in a row.
#[inline(always)]
pub fn prefetch_lines<T>(items: &[T], bytes: usize, lines: usize) {
    (0..lines).for_each(|line| prefetch(items, bytes + 64 * line));
}
