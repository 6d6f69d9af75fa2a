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

/// A row of weights, seen as the values `sign × weights[j] - potentials[j]`. A value that is NaN is passed over.
#[derive(Clone, Copy)]
pub struct Priced<'a> {
    pub weights: &'a [f64],
    pub sign: f64,
    pub potentials: &'a [f64],
}

impl Priced<'_> {
    #[inline(always)]
    pub fn value(&self, j: usize) -> f64 {
        self.sign * self.weights[j] - self.potentials[j]
    }

    /// Sets `lanes[k]` to the least of the values at `k`, `k + lanes.len()` and so on.
    pub fn minima(&self, lanes: &mut [f64]) {
        lanes.fill(f64::INFINITY);
        vectorised!(_ => {
            for (weights, potentials) in self.weights.chunks(lanes.len()).zip(self.potentials.chunks(lanes.len())) {
                for (least, (weight, potential)) in lanes.iter_mut().zip(weights.iter().zip(potentials)) {
                    let value = self.sign * weight - potential;
                    *least = if value < *least { value } else { *least };
                }
            }
        })
    }

    /// Lists the values that are at most `limit`, with their positions. `found` has room for them all.
    pub fn at_most(&self, limit: f64, found: &mut Vec<(f64, u32)>) {
        found.clear();
        vectorised!(simd => self.list(simd, limit, found))
    }

    #[inline(always)]
    fn list<S: Simd>(&self, simd: S, limit: f64, found: &mut Vec<(f64, u32)>) {
        let (weights, potentials) = (self.weights.as_chunks::<8>().0, self.potentials.as_chunks::<8>().0);
        for (chunk, (weights, potentials)) in weights.iter().zip(potentials).enumerate() {
            let values = f64x8::load_array_ref(simd, weights) * self.sign - f64x8::load_array_ref(simd, potentials);
            let mut hits = values.simd_le(limit).to_bitmask();
            while hits != 0 {
                let j = 8 * chunk + hits.trailing_zeros() as usize;
                found.push((self.value(j), j as u32));
                hits &= hits - 1;
            }
        }
        let rest = (8 * weights.len()..self.weights.len()).map(|j| (self.value(j), j as u32));
        found.extend(rest.filter(|&(value, _)| value <= limit));
    }
}
