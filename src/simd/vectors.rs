//! The scans of the longest-sum solvers. Sums across lanes are taken in one fixed order.

use fearless_simd::{Simd, f64x8, prelude::*};

/// One coordinate of eight vectors.
pub type Lanes = [f64; 8];

/// The most coordinates that `scan_box` takes.
pub const BOX_DIM: usize = 12;
pub type Point = [f64; BOX_DIM];

/// A row of the low-rank factor in `relax`.
pub type Factor = [Lanes; 4];

#[inline(always)]
fn total<S: Simd>(lanes: f64x8<S>) -> f64 {
    let [a, b, c, d, e, f, g, h] = lanes.into();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// What a coordinate adds to the squared l2 norm, or else to the l1 norm.
#[inline(always)]
fn term<S: Simd>(value: f64x8<S>, squares: bool) -> f64x8<S> {
    if squares { value * value } else { value.abs() }
}

#[inline(always)]
fn sum_over_pairs<S: Simd>(simd: S, a: &[f64], b: &[f64], term: impl Fn(f64x8<S>, f64x8<S>) -> f64x8<S>) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let padded = |rest: &[f64]| std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0));
    let mut sum = term(f64x8::load_array_ref(simd, &padded(a_rest)), f64x8::load_array_ref(simd, &padded(b_rest)));
    for (a, b) in a.iter().zip(b) {
        sum += term(f64x8::load_array_ref(simd, a), f64x8::load_array_ref(simd, b));
    }
    total(sum)
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorised!(simd => sum_over_pairs(simd, a, b, #[inline(always)] |a, b| a * b))
}

/// The squared l2 norm, or else the l1 norm, of `sum + factor × row`.
pub fn measure(sum: &[f64], factor: f64, row: &[f64], squares: bool) -> f64 {
    vectorised!(simd => sum_over_pairs(simd, sum, row, #[inline(always)] |sum, row| term(sum + row * factor, squares)))
}

/// The first block of `table` in which some vector plus `sum` has a `measure` above `floor`. A block is `sum.len()`
/// entries.
pub fn first_block_above(table: &[Lanes], sum: &[f64], squares: bool, floor: f64) -> Option<usize> {
    vectorised!(simd => match squares {
        true => first_block_kernel(simd, table, sum, true, floor),
        false => first_block_kernel(simd, table, sum, false, floor),
    })
}

#[inline(always)]
fn first_block_kernel<S: Simd>(simd: S, table: &[Lanes], sum: &[f64], squares: bool, floor: f64) -> Option<usize> {
    for (at, block) in table.chunks_exact(sum.len()).enumerate() {
        let mut measure = f64x8::splat(simd, 0.0);
        for (lanes, &offset) in block.iter().zip(sum) {
            measure += term(f64x8::load_array_ref(simd, lanes) + offset, squares);
        }
        if measure.simd_gt(floor).any_true() {
            return Some(at);
        }
    }
    None
}

/// Sums over vectors `v`, for a box of directions. With `p = ⟨v, centre⟩` and `r = Σ |v_j| half_j`, a vector is fixed
/// if `|p| + margin > r`, and free otherwise.
#[derive(Default)]
pub struct BoxSums {
    /// Of `sign(p) v` over the fixed vectors.
    pub fixed: Point,
    /// Of `sign(p) v` over all.
    pub at_centre: Point,
    /// Of `(p / r) v` over the free vectors.
    pub slope: Point,
    /// Of `r - p² / r` over the free vectors.
    pub intercept: f64,
    /// Of `|v_j|` over the free vectors.
    pub spread: Point,
    pub free: usize,
}

/// Scans blocks of `dim` coordinates and a margin, and sets a bit in `free` for each free vector.
pub fn scan_box(dim: usize, blocks: &[Lanes], centre: &Point, half: &Point, free: &mut [u8]) -> BoxSums {
    // The usual dimensions are constants, so that their sums stay in registers.
    vectorised!(simd => match dim {
        3 => box_kernel::<_, 3>(simd, 3, blocks, centre, half, free),
        4 => box_kernel::<_, 4>(simd, 4, blocks, centre, half, free),
        5 => box_kernel::<_, 5>(simd, 5, blocks, centre, half, free),
        6 => box_kernel::<_, 6>(simd, 6, blocks, centre, half, free),
        _ => box_kernel::<_, BOX_DIM>(simd, dim.min(BOX_DIM), blocks, centre, half, free),
    })
}

#[inline(always)]
fn box_kernel<S: Simd, const ROOM: usize>(
    simd: S,
    dim: usize,
    blocks: &[Lanes],
    centre: &Point,
    half: &Point,
    free: &mut [u8],
) -> BoxSums {
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    let [mut fixed, mut at_centre, mut slope, mut spread] = [[zero; ROOM]; 4];
    let (mut intercept, mut sums) = (zero, BoxSums::default());
    for (block, free) in blocks.chunks_exact(dim + 1).zip(free) {
        let (mut p, mut r) = (zero, zero);
        for j in 0..dim {
            let v = f64x8::load_array_ref(simd, &block[j]);
            p += v * centre[j];
            r += v.abs() * half[j];
        }
        let is_free = (p.abs() + f64x8::load_array_ref(simd, &block[dim])).simd_le(r);
        *free = is_free.to_bitmask() as u8;
        sums.free += free.count_ones() as usize;
        // A chord over a wider interval still lies above, and this one has a slope within ±1.
        let r = r.max(p.abs()).max(f64x8::splat(simd, 1e-100));
        let (sign, gradient) = (p.simd_lt(0.0).select(-one, one), is_free.select(p / r, zero));
        intercept += is_free.select(r - p * gradient, zero);
        for j in 0..dim {
            let v = f64x8::load_array_ref(simd, &block[j]);
            at_centre[j] += v * sign;
            fixed[j] += is_free.select(zero, v * sign);
            slope[j] += v * gradient;
            spread[j] += is_free.select(v.abs(), zero);
        }
    }
    for j in 0..dim {
        (sums.fixed[j], sums.at_centre[j]) = (total(fixed[j]), total(at_centre[j]));
        (sums.slope[j], sums.spread[j]) = (total(slope[j]), total(spread[j]));
    }
    sums.intercept = total(intercept);
    sums
}

/// Forms `y = Σ row_j factor_j`, adds `row_j y / |y|` to each `next_j`, and gives `|y|`.
pub fn relax(row: &[f64], factor: &[Factor], next: &mut [Factor]) -> f64 {
    vectorised!(simd => relax_kernel(simd, row, factor, next))
}

#[inline(always)]
fn relax_kernel<S: Simd>(simd: S, row: &[f64], factor: &[Factor], next: &mut [Factor]) -> f64 {
    let mut y = [f64x8::splat(simd, 0.0); 4];
    for (&entry, factor) in row.iter().zip(factor) {
        for part in 0..4 {
            y[part] += f64x8::load_array_ref(simd, &factor[part]) * entry;
        }
    }
    let length = total((y[0] * y[0] + y[1] * y[1]) + (y[2] * y[2] + y[3] * y[3])).sqrt();
    if length > 0.0 {
        let inverse = length.recip();
        for (&entry, next) in row.iter().zip(next) {
            for part in 0..4 {
                next[part] = (f64x8::load_array_ref(simd, &next[part]) + y[part] * (entry * inverse)).into();
            }
        }
    }
    length
}
