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

/// How many values a priced scan takes at a time.
pub const LANES: usize = 32;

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

    /// Deals the values out among the `lanes`, and sets each to the least of its own. The last few values are left out.
    pub fn minima(&self, lanes: &mut [[f64; LANES]]) {
        vectorised!(simd => self.least(simd, lanes))
    }

    #[inline(always)]
    fn least<S: Simd>(&self, simd: S, lanes: &mut [[f64; LANES]]) {
        let (weights, potentials) = (self.weights.as_chunks::<LANES>().0, self.potentials.as_chunks::<LANES>().0);
        let groups = lanes.len();
        for (group, lanes) in lanes.iter_mut().enumerate() {
            let mut least = [f64x8::splat(simd, f64::INFINITY); LANES / 8];
            for chunk in (group..weights.len()).step_by(groups) {
                let (weights, potentials) = (weights[chunk].as_chunks::<8>().0, potentials[chunk].as_chunks::<8>().0);
                for part in 0..LANES / 8 {
                    let values = self.values(simd, &weights[part], &potentials[part]);
                    least[part] = values.simd_lt(least[part]).select(values, least[part]);
                }
            }
            for (least, lanes) in least.iter().zip(lanes.as_chunks_mut::<8>().0) {
                lanes.copy_from_slice(least.as_slice());
            }
        }
    }

    #[inline(always)]
    fn values<S: Simd>(&self, simd: S, weights: &[f64; 8], potentials: &[f64; 8]) -> f64x8<S> {
        f64x8::load_array_ref(simd, weights) * self.sign - f64x8::load_array_ref(simd, potentials)
    }

    /// Lists the values that are at most `limit`, with their positions. `found` has room for them all.
    pub fn at_most(&self, limit: f64, found: &mut Vec<(f64, u32)>) {
        found.clear();
        vectorised!(simd => self.list(simd, limit, found))
    }

    #[inline(always)]
    fn list<S: Simd>(&self, simd: S, limit: f64, found: &mut Vec<(f64, u32)>) {
        let (weights, potentials) = (self.weights.as_chunks::<LANES>().0, self.potentials.as_chunks::<LANES>().0);
        for (chunk, (weights, potentials)) in weights.iter().zip(potentials).enumerate() {
            let (weights, potentials, mut hits) = (weights.as_chunks::<8>().0, potentials.as_chunks::<8>().0, 0);
            for part in 0..LANES / 8 {
                hits |= self.values(simd, &weights[part], &potentials[part]).simd_le(limit).to_bitmask() << (8 * part);
            }
            while hits != 0 {
                let j = LANES * chunk + hits.trailing_zeros() as usize;
                found.push((self.value(j), j as u32));
                hits &= hits - 1;
            }
        }
        let rest = (LANES * weights.len()..self.weights.len()).map(|j| (self.value(j), j as u32));
        found.extend(rest.filter(|&(value, _)| value <= limit));
    }
}
