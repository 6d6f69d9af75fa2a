//! The pass that validates a buffer of numbers and finds their magnitude.

use fearless_simd::{Simd, f64x8, prelude::*};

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
