//! Pricing a dense table of lanes in place: one pass finds the cheapest cells of every row and of every column.
//!
//! A cell's value is `cost × factor + row term + column term`. Its position is written over the low bits of that
//! value, so that a plain minimum carries the position with it. Positions are scrambled first, so that among equal
//! values different rows choose different columns.

use fearless_simd::{Simd, f64x8, mask64x8, prelude::*, u64x8};

use super::load::{load_or, prefetch};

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

/// A row is scanned in tiles of this many cells.
pub const TILE: usize = 64;

/// A table, with its columns padded to a multiple of eight.
pub struct Table<'a> {
    pub cost: &'a [f64],
    pub columns: usize,
    /// A bit for each cell to skip. Those past the end of a row are set.
    pub skip: &'a [u8],
    pub row_terms: &'a [f64],
    pub column_terms: &'a [Eight<f64>],
    /// `scramble` of each column, within the position mask.
    pub scrambles: &'a [Eight<u64>],
}

/// What a scan of some rows, from `first_row` on, writes.
pub struct Found<'a> {
    pub first_row: usize,
    /// The least value in each tile.
    pub floors: &'a mut [f64],
    /// Each row's best packed value for each column number modulo 8.
    pub rows: &'a mut [Eight<f64>],
    /// For each row number modulo 8, each column's best packed value.
    pub columns: &'a mut [Eight<f64>],
}

/// Scans the given (row, tile) pairs. Only a tile with a value below `below` adds to the best values.
pub fn price_tiles(pricing: &Pricing, table: &Table, tiles: &[(u32, u32)], below: f64, found: &mut Found) {
    vectorised!(simd => kernel(simd, pricing, table, tiles, below, found))
}

#[inline(always)]
fn kernel<S: Simd>(simd: S, pricing: &Pricing, table: &Table, tiles: &[(u32, u32)], below: f64, found: &mut Found) {
    const AHEAD: usize = 6;
    let (width, tiles_in_row) = (table.column_terms.len(), table.columns.div_ceil(TILE));
    let absent = f64x8::splat(simd, ABSENT);
    let value_mask = u64x8::splat(simd, !pricing.position_mask);
    let lane_numbers = u64x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
    let ([first, second], least) = (pricing.factors, pricing.least);
    let mut values = [absent; TILE / 8];
    for (at, &(row, tile)) in tiles.iter().enumerate() {
        if let Some(&(row, tile)) = tiles.get(at + AHEAD) {
            let start = row as usize * table.columns + tile as usize * TILE;
            (0..TILE / 8).for_each(|line| prefetch(table.cost, start + 8 * line));
        }
        let (row, tile) = (row as usize, tile as usize);
        let (eights, term) = (tile * TILE / 8..width.min((tile + 1) * TILE / 8), table.row_terms[row]);
        let (terms, skip) = (&table.column_terms[eights.clone()], &table.skip[row * width..][eights.clone()]);
        let (cost, mut floor) = (&table.cost[row * table.columns + tile * TILE..], absent);
        for (step, ((value, terms), &skip)) in values.iter_mut().zip(terms).zip(skip).enumerate() {
            let cost = (load_or(simd, cost, 8 * step, 0.0) * first * second).max(least);
            let sum = (cost + (f64x8::load_array_ref(simd, &terms.0) + term)).min(absent);
            *value = mask64x8::from_bitmask(simd, u64::from(skip)).select(absent, sum);
            floor = floor.min(*value);
        }
        let (floor, local) = (floor.reduce_min(), row - found.first_row);
        found.floors[local * tiles_in_row + tile] = floor;
        if floor < below {
            let row_scramble = u64x8::splat(simd, scramble(row) & pricing.position_mask);
            let mut row_best = f64x8::load_array_ref(simd, &found.rows[local].0);
            let mut column = lane_numbers + (tile * TILE) as u64;
            let columns = found.columns[row % 8 * width..][eights.clone()].iter_mut().zip(&table.scrambles[eights]);
            for (value, (best, scramble)) in values.iter().zip(columns) {
                let value = value.to_bits() & value_mask;
                row_best = row_best.min(f64x8::from_bits(value | (column ^ row_scramble)));
                let packed = f64x8::from_bits(value | (u64x8::load_array_ref(simd, &scramble.0) ^ row as u64));
                f64x8::load_array_ref(simd, &best.0).min(packed).store_array(&mut best.0);
                column += 8;
            }
            row_best.store_array(&mut found.rows[local].0);
        }
    }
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

/// Sorts eight values, the least first.
#[inline]
pub fn sort_row(row: &mut Eight<f64>) {
    let mut values = row.0;
    for (a, b) in NETWORK {
        let (x, y) = (values[a], values[b]);
        (values[a], values[b]) = (if x < y { x } else { y }, if x > y { x } else { y });
    }
    row.0 = values;
}
