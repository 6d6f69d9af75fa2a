//! The pass that validates a buffer of numbers and finds their magnitude.

use fearless_simd::{Simd, f64x8, prelude::*};

use super::load::{load_or, prefetch};

/// How many values ahead of a scan memory is asked for.
const AHEAD: usize = 512;

/// What is known of some values, each multiplied by a sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// None is NaN or -inf. The other fields mean something only then.
    pub valid: bool,
    /// The largest finite absolute value.
    pub largest: f64,
    pub whole: bool,
    pub infinite: bool,
    pub negative: bool,
}

pub fn scan(values: &[f64], sign: f64) -> Range {
    vectorised!(simd => kernel(simd, values, sign))
}

#[inline(always)]
fn kernel<S: Simd>(simd: S, values: &[f64], sign: f64) -> Range {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut last = [0.0; 8];
    last[..rest.len()].copy_from_slice(rest);
    let zero = f64x8::splat(simd, 0.0);
    let (mut least, mut most) = (zero, zero);
    let yes = zero.simd_eq(zero);
    let (mut valid, mut whole, mut finite) = (yes, yes, yes);
    for part in [chunks, &[last]] {
        for chunk in part {
            prefetch(chunk, AHEAD);
            let value = f64x8::load_array_ref(simd, chunk) * sign;
            let below = value.simd_lt(f64::INFINITY);
            valid &= value.simd_gt(f64::NEG_INFINITY);
            whole &= value.simd_eq(value.trunc());
            finite &= below;
            least = least.min(value);
            most = most.max(below.select(value, zero));
        }
    }
    let least = least.reduce_min();
    Range {
        valid: valid.all_true(),
        largest: most.reduce_max().max(-least),
        whole: whole.all_true(),
        infinite: !finite.all_true(),
        negative: least < 0.0,
    }
}

/// What is known of some pairs of bounds on sums of 0 or more. A lower bound below 0 counts as 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// None is NaN, and no upper bound is below its lower one. The other fields mean something only then.
    pub valid: bool,
    pub largest_lower: f64,
    /// Of the finite ones.
    pub largest_upper: f64,
    pub least_upper: f64,
    pub whole: bool,
}

/// Scans two buffers of one length. An absent one is all 0, or all infinite.
pub fn bounds(lower: Option<&[f64]>, upper: Option<&[f64]>) -> Bounds {
    vectorised!(simd => bounds_kernel(simd, lower, upper))
}

#[inline(always)]
fn bounds_kernel<S: Simd>(simd: S, lower: Option<&[f64]>, upper: Option<&[f64]>) -> Bounds {
    let (lower, upper) = (lower.unwrap_or_default(), upper.unwrap_or_default());
    let zero = f64x8::splat(simd, 0.0);
    let (mut largest_lower, mut largest_upper, mut least_upper) = (zero, zero, f64x8::splat(simd, f64::INFINITY));
    let (mut valid, mut whole) = (zero.simd_eq(zero), zero.simd_eq(zero));
    for at in (0..lower.len().max(upper.len())).step_by(8) {
        prefetch(upper, at + AHEAD);
        let (low, high) = (load_or(simd, lower, at, 0.0), load_or(simd, upper, at, f64::INFINITY));
        valid &= low.simd_le(high) & high.simd_ge(zero);
        let low = low.max(zero);
        whole &= low.simd_eq(low.trunc()) & high.simd_eq(high.trunc());
        largest_lower = largest_lower.max(low);
        largest_upper = largest_upper.max(high.simd_lt(f64::INFINITY).select(high, zero));
        least_upper = least_upper.min(high);
    }
    Bounds {
        valid: valid.all_true(),
        largest_lower: largest_lower.reduce_max(),
        largest_upper: largest_upper.reduce_max(),
        least_upper: least_upper.reduce_min(),
        whole: whole.all_true(),
    }
}
