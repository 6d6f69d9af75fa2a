//! The scans of axial assignment.

use fearless_simd::{Simd, f32x16, f64x8, i32x16, prelude::*, u32x16};

/// A stretch of a cost buffer with the prices along it. Entry `i` has the priced cost `sign × cost[i] - tail[i] - head`.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub cost: &'a [f64],
    pub sign: f64,
    pub tail: &'a [f64],
    pub head: f64,
}

/// Calls `visit`, in order, with the place and priced cost of each entry that is below its limit, and lowers the limit
/// to what it returns. `limit` has one entry for the whole line, or one for each place.
pub fn visit_below(line: Line, limit: &mut [f64], visit: &mut dyn FnMut(usize, f64) -> f64) {
    match limit.len() {
        1 => vectorised!(simd => below::<_, true>(simd, line, limit, visit)),
        _ => vectorised!(simd => below::<_, false>(simd, line, limit, visit)),
    }
}

#[inline(always)]
fn below<S: Simd, const SHARED: bool>(
    simd: S,
    line: Line,
    limit: &mut [f64],
    visit: &mut dyn FnMut(usize, f64) -> f64,
) {
    let Line { cost, sign, tail, head } = line;
    let mut look = |at: usize, limit: &mut [f64]| {
        let (priced, limit) = (cost[at] * sign - tail[at] - head, &mut limit[if SHARED { 0 } else { at }]);
        if priced < *limit {
            *limit = visit(at, priced);
        }
    };
    let (chunks, rest) = cost.as_chunks::<8>();
    for (chunk, (cost, tail)) in chunks.iter().zip(tail.as_chunks::<8>().0).enumerate() {
        let priced = f64x8::load_array_ref(simd, cost) * sign - f64x8::load_array_ref(simd, tail) - head;
        let limits =
            if SHARED { f64x8::splat(simd, limit[0]) } else { f64x8::from_slice(simd, &limit[8 * chunk..][..8]) };
        let mut hits = priced.simd_lt(limits).to_bitmask();
        while hits != 0 {
            look(8 * chunk + hits.trailing_zeros() as usize, limit);
            hits &= hits - 1;
        }
    }
    (cost.len() - rest.len()..cost.len()).for_each(|at| look(at, limit));
}

/// The mass of a value that is used. Every other mass is lower.
pub const CLOSED: u32 = 1 << 30;

/// The sum of the base-2 logarithms of some masses, each within 0.01, and the first place at which `mass | spare` is
/// least. `None` if that is 0. The length is a multiple of 16. It is computed in integers, so the order of the additions does not matter.
pub fn weigh_masses(masses: &[u32], spare: &[u32]) -> Option<(f64, usize)> {
    vectorised!(simd => weigh(simd, masses, spare))
}

#[inline(always)]
fn weigh<S: Simd>(simd: S, masses: &[u32], spare: &[u32]) -> Option<(f64, usize)> {
    let (mut total, mut least) = (0u64, u32::MAX);
    for (masses, spare) in masses.chunks(1 << 10).zip(spare.chunks(1 << 10)) {
        let (mut sum, mut lowest) = (u32x16::splat(simd, 0), u32x16::splat(simd, u32::MAX));
        for (masses, spare) in masses.as_chunks::<16>().0.iter().zip(spare.as_chunks::<16>().0) {
            // A float's bits are a linear interpolation of the logarithm; a parabola takes up most of the rest.
            let masses = u32x16::load_array_ref(simd, masses);
            let bits = masses.bitcast::<i32x16<S>>().to_float::<f32x16<S>>().bitcast::<u32x16<S>>() >> 11;
            let fraction = bits & 0xfff;
            sum += bits + ((fraction * (fraction ^ 0xfff) * 89) >> 20);
            lowest = lowest.min(masses | u32x16::load_array_ref(simd, spare));
        }
        (total, least) = (total + u64::from(sum.reduce_sum()), least.min(lowest.reduce_min()));
    }
    for (chunk, (own, spare)) in masses.as_chunks::<16>().0.iter().zip(spare.as_chunks::<16>().0).enumerate() {
        let hits =
            (u32x16::load_array_ref(simd, own) | u32x16::load_array_ref(simd, spare)).simd_eq(least).to_bitmask();
        if hits != 0 && least > 0 {
            return Some((
                total as f64 / 4096.0 - 127.0 * masses.len() as f64,
                16 * chunk + hits.trailing_zeros() as usize,
            ));
        }
    }
    None
}
