//! The scans of Prim's algorithm on a complete graph.

use fearless_simd::{Simd, f64x8, prelude::*};

/// Sets `reduced[j]` to `sign × row[j] - (own + potentials[j])`.
pub fn reduce(row: &[f64], sign: f64, own: f64, potentials: &[f64], reduced: &mut [f64]) {
    vectorised!(_ => for ((reduced, weight), potential) in reduced.iter_mut().zip(row).zip(potentials) {
        *reduced = sign * weight - (own + potential);
    })
}

/// Lowers each key to its offer if that is less, and makes `from` its parent. A key of NaN is closed, and stays so.
/// Gives the first place of the least open key, if it is finite. The lengths are equal, and a multiple of 8.
pub fn relax(offers: &[f64], from: f64, keys: &mut [f64], parents: &mut [f64]) -> Option<usize> {
    vectorised!(simd => relax_kernel(simd, offers, from, keys, parents))
}

#[inline(always)]
fn relax_kernel<S: Simd>(simd: S, offers: &[f64], from: f64, keys: &mut [f64], parents: &mut [f64]) -> Option<usize> {
    let (from, mut least) = (f64x8::splat(simd, from), f64x8::splat(simd, f64::INFINITY));
    let slots = keys.as_chunks_mut::<8>().0.iter_mut().zip(parents.as_chunks_mut::<8>().0);
    for (offer, (key, parent)) in offers.as_chunks::<8>().0.iter().zip(slots) {
        let (offer, old) = (f64x8::load_array_ref(simd, offer), f64x8::load_array_ref(simd, key));
        let lower = offer.simd_lt(old);
        let new = lower.select(offer, old);
        lower.select(from, f64x8::load_array_ref(simd, parent)).store_slice(parent);
        new.store_slice(key);
        least = new.simd_lt(least).select(new, least);
    }
    let least = least.reduce_min();
    if least == f64::INFINITY {
        return None;
    }
    for (at, chunk) in keys.as_chunks::<8>().0.iter().enumerate() {
        if f64x8::load_array_ref(simd, chunk).simd_eq(least).any_true() {
            return chunk.iter().position(|&key| key == least).map(|lane| 8 * at + lane);
        }
    }
    None
}
