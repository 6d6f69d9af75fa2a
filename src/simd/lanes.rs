//! Pricing a dense table of lanes in place: one pass finds the cheapest cells of every row and of every column.
//!
//! A cell's value is `cost × factor + row term + column term`. Its position is written over the low bits of that
//! value, so that a plain minimum carries the position with it. Positions are scrambled first, so that among equal
//! values different rows choose different columns.

use fearless_simd::{Simd, f64x8, mask64x8, prelude::*, u64x8};

/// Stands for a cell that is forbidden or skipped. It is above every real value, and finite.
pub const ABSENT: f64 = 1e300;

/// How to read the cells of a table.
#[derive(Clone, Copy)]
pub struct Pricing {
    /// A cost is multiplied by both, and then raised to `least`.
    pub factors: [f64; 2],
    pub least: f64,
    /// The low bits that hold a position: one less than a power of two.
    pub position_mask: u64,
}

impl Pricing {
    /// The position in a packed value, given the scramble of the row or column that it was found for.
    #[inline]
    pub fn position(&self, packed: f64, owner: usize) -> usize {
        ((packed.to_bits() ^ scramble(owner)) & self.position_mask) as usize
    }
}

#[inline]
pub fn scramble(position: usize) -> u64 {
    (position as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32
}

/// What a pass keeps for each eight columns.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Eight<T>(pub [T; 8]);

/// One row of a table.
pub struct Row<'a> {
    pub index: usize,
    pub cost: &'a [f64],
    pub term: f64,
    /// A bit for each cell to skip. Those past the end of the row are set.
    pub skip: &'a [u8],
}

/// The columns of a table, padded to a multiple of eight.
pub struct Columns<'a> {
    pub terms: &'a [Eight<f64>],
    /// `scramble` of each column, within the position mask.
    pub scrambles: &'a [Eight<u64>],
}

/// Lowers `column_best` by one row's packed values, and gives the row's best for each column number modulo 8.
pub fn price_row(pricing: &Pricing, row: &Row, columns: &Columns, column_best: &mut [Eight<f64>]) -> [f64; 8] {
    vectorised!(simd => kernel(simd, pricing, row, columns, column_best))
}

#[inline(always)]
fn kernel<S: Simd>(
    simd: S,
    pricing: &Pricing,
    row: &Row,
    columns: &Columns,
    column_best: &mut [Eight<f64>],
) -> [f64; 8] {
    let (chunks, rest) = row.cost.as_chunks::<8>();
    let absent = f64x8::splat(simd, ABSENT);
    let value_mask = u64x8::splat(simd, !pricing.position_mask);
    let row_scramble = u64x8::splat(simd, scramble(row.index) & pricing.position_mask);
    let row_index = u64x8::splat(simd, row.index as u64);
    let mut column_index = u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
    let mut row_best = absent;
    let ([first, second], least, term) = (pricing.factors, pricing.least, row.term);
    macro_rules! step {
        ($cost:expr, $term:expr, $skip:expr, $scramble:expr, $best:expr) => {
            let cost = (f64x8::load_array_ref(simd, $cost) * first * second).max(least);
            let value = (cost + (f64x8::load_array_ref(simd, &$term.0) + term)).min(absent);
            let value = mask64x8::from_bitmask(simd, u64::from($skip)).select(absent, value).to_bits() & value_mask;
            row_best = row_best.min(f64x8::from_bits(value | (column_index ^ row_scramble)));
            let packed = f64x8::from_bits(value | (row_index ^ u64x8::load_array_ref(simd, &$scramble.0)));
            f64x8::load_array_ref(simd, &$best.0).min(packed).store_array(&mut $best.0);
        };
    }
    let count = chunks.len();
    let (terms, skip, scrambles) = (&columns.terms[..count], &row.skip[..count], &columns.scrambles[..count]);
    let best = &mut column_best[..count];
    for at in 0..count {
        step!(&chunks[at], terms[at], skip[at], scrambles[at], best[at]);
        column_index += 8;
    }
    if !rest.is_empty() {
        let cost = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0));
        step!(&cost, columns.terms[count], row.skip[count], columns.scrambles[count], column_best[count]);
    }
    row_best.to_array()
}

/// Sorts eight rows of values within each column, the least first.
pub fn sort_columns(stripes: &mut [Eight<f64>]) {
    vectorised!(simd => sort_kernel(simd, stripes))
}

/// Batcher's network for eight inputs.
const NETWORK: [(usize, usize); 19] = [
    (0, 1),
    (2, 3),
    (4, 5),
    (6, 7),
    (0, 2),
    (1, 3),
    (4, 6),
    (5, 7),
    (1, 2),
    (5, 6),
    (0, 4),
    (1, 5),
    (2, 6),
    (3, 7),
    (2, 4),
    (3, 5),
    (1, 2),
    (3, 4),
    (5, 6),
];

#[inline(always)]
fn sort_kernel<S: Simd>(simd: S, stripes: &mut [Eight<f64>]) {
    let width = stripes.len() / 8;
    for at in 0..width {
        let mut values = [f64x8::splat(simd, 0.0); 8];
        for stripe in 0..8 {
            values[stripe] = f64x8::load_array_ref(simd, &stripes[stripe * width + at].0);
        }
        for (a, b) in NETWORK {
            (values[a], values[b]) = (values[a].min(values[b]), values[a].max(values[b]));
        }
        for stripe in 0..8 {
            values[stripe].store_array(&mut stripes[stripe * width + at].0);
        }
    }
}
