//! Scans of the rows of a complete graph.

use fearless_simd::{Simd, f64x8, prelude::*};

/// Whether each side of some triangles, times `shrink`, is at most the sum of the other two. For each `row`, the
/// triangles are `row[0]`, `row[1 + k]`, `third[k]`. All are finite and at least 0.
pub fn triangles_hold<'a>(rows: impl Iterator<Item = &'a [f64]>, third: &[f64], shrink: f64) -> bool {
    vectorised!(simd => triangles(simd, rows, third, shrink))
}

#[inline(always)]
fn triangles<'a, S: Simd>(simd: S, rows: impl Iterator<Item = &'a [f64]>, third: &[f64], shrink: f64) -> bool {
    let (third, third_rest) = third.as_chunks::<8>();
    for row in rows {
        let (a, (second, second_rest)) = (row[0], row[1..].as_chunks::<8>());
        let (mut least_sum, mut most_difference) = (f64x8::splat(simd, a), f64x8::splat(simd, 0.0));
        for (b, c) in second.iter().zip(third) {
            let (b, c) = (f64x8::load_array_ref(simd, b), f64x8::load_array_ref(simd, c));
            least_sum = least_sum.min(b + c);
            most_difference = most_difference.max(b.max(c) * shrink - b.min(c));
        }
        let holds = |(&b, &c): (&f64, &f64)| a * shrink <= b + c && b.max(c) * shrink - b.min(c) <= a;
        let broken = least_sum.simd_lt(a * shrink) | most_difference.simd_gt(a);
        if broken.any_true() || !second_rest.iter().zip(third_rest).all(holds) {
            return false;
        }
    }
    true
}
