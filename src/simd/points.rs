//! Distances from one point to all others.
//!
//! Points are stored in blocks of one vector's width: a block holds a vector of first coordinates, then one of second
//! coordinates, and so on. Squares are added in the order of the axes, as the scalar code adds them.

use fearless_simd::{Simd, f32x16, f64x8, prelude::*, u32x16};

/// The width of a block of doubles.
pub const WIDE: usize = 8;
/// The width of a block of floats.
pub const LANES: usize = 16;

/// Fills `distances` with `unit` times the distance from `from` to each point.
pub fn distances(from: &[f64], blocks: &[[f64; WIDE]], unit: f64, distances: &mut [f64]) {
    vectorised!(simd => {
        for (block, out) in blocks.chunks_exact(from.len()).zip(distances.chunks_mut(WIDE)) {
            let mut square = f64x8::splat(simd, 0.0);
            for (axis, &from) in block.iter().zip(from) {
                let step = f64x8::load_array_ref(simd, axis) - from;
                square += step * step;
            }
            let found = (square.sqrt() * unit).to_array();
            match out.first_chunk_mut() {
                Some(whole) => *whole = found,
                None => out.copy_from_slice(&found[..out.len()]),
            }
        }
    })
}

/// For each lane, the two largest values of `distance - price` among the points in that lane.
pub struct Farthest {
    pub best: [f32; LANES],
    /// The point that has `best`.
    pub point: [u32; LANES],
    pub second: [f32; LANES],
}

/// A price of +inf hides a point.
pub fn farthest(from: &[f32], blocks: &[[f32; LANES]], prices: &[f32]) -> Farthest {
    vectorised!(simd => match *from {
        [x, y] => farthest_kernel(simd, &[x, y], blocks, prices),
        [x, y, z] => farthest_kernel(simd, &[x, y, z], blocks, prices),
        _ => farthest_kernel(simd, from, blocks, prices),
    })
}

#[inline(always)]
fn farthest_kernel<S: Simd>(simd: S, from: &[f32], blocks: &[[f32; LANES]], prices: &[f32]) -> Farthest {
    let mut index = u32x16::from_fn(simd, |lane| lane as u32);
    let none = f32x16::splat(simd, f32::NEG_INFINITY);
    let (mut best, mut second, mut point) = (none, none, index);
    for (block, price) in blocks.chunks_exact(from.len()).zip(prices.as_chunks::<LANES>().0) {
        let step = f32x16::load_array_ref(simd, &block[0]) - from[0];
        let mut square = step * step;
        for axis in 1..from.len() {
            let step = f32x16::load_array_ref(simd, &block[axis]) - from[axis];
            square += step * step;
        }
        let value = square.sqrt() - f32x16::load_array_ref(simd, price);
        point = value.simd_gt(best).select(index, point);
        second = second.max(best.min(value));
        best = best.max(value);
        index += LANES as u32;
    }
    Farthest { best: best.to_array(), point: point.to_array(), second: second.to_array() }
}
