//! Reading memory in kernels.

use fearless_simd::{Simd, f64x8, prelude::*};

/// Eight values from `at` on, with `default` for those that are not there.
#[inline(always)]
pub fn load_or<S: Simd>(simd: S, values: &[f64], at: usize, default: f64) -> f64x8<S> {
    match values.get(at..at + 8) {
        Some(eight) => f64x8::from_slice(simd, eight),
        None if at >= values.len() => f64x8::splat(simd, default),
        None => f64x8::load_array(simd, std::array::from_fn(|lane| values.get(at + lane).copied().unwrap_or(default))),
    }
}

/// Asks for an item to be brought into the cache. It need not exist.
#[inline(always)]
pub fn prefetch<T>(items: &[T], at: usize) {
    let _address = items.as_ptr().wrapping_add(at);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and never faults, and every x86-64 processor has it.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}
