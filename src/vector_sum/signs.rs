//! Trying every choice of signs, for l1 and l2, in O(2ⁿ k).
//!
//! The l1 optimum is the largest `xᵀ V λ` over signs `x` and `λ`, so there the shorter side of `V` is enumerated. The
//! sums of the first few vectors are a table, which is scanned with vector instructions for each sum of the others.
//! Those follow a Gray code, and the last keeps its sign, since the norm is even.

use super::best::Best;
use super::grid::Grid;
use super::norm::Norm;
use crate::base::{Result, mem};
use crate::simd::vectors::{Lanes, first_block_above};

/// The table has about this many entries, so that it stays in the first cache.
const TABLE_ENTRIES: usize = 1 << 11;

/// The vectors whose signs are enumerated: the grid's rows or its columns.
struct Side<'a> {
    grid: &'a Grid,
    by_columns: bool,
    count: usize,
    length: usize,
}

impl<'a> Side<'a> {
    fn of(grid: &'a Grid) -> Self {
        let by_columns = grid.norm == Norm::L1 && grid.dim < grid.len();
        let (count, length) = if by_columns { (grid.dim, grid.len()) } else { (grid.len(), grid.dim) };
        Self { grid, by_columns, count, length }
    }

    fn vector(&self, index: usize) -> impl Iterator<Item = f64> {
        let (first, step) = if self.by_columns { (index, self.grid.dim) } else { (index * self.grid.dim, 1) };
        self.grid.entries()[first..].iter().copied().step_by(step).take(self.length)
    }
}

/// About how much work `search` takes.
pub fn work(grid: &Grid) -> f64 {
    let side = Side::of(grid);
    2f64.powi(side.count.min(1000) as i32 - 4) * (side.length + 2) as f64
}

/// Finds the optimum. Sums are exact in doubles, and the `work` is below 2⁶⁰.
pub fn search(best: &mut Best) -> Result<()> {
    let (run, side, squares) = (best.run, Side::of(best.grid), best.grid.norm == Norm::L2);
    let length = side.length;
    let tabled = (TABLE_ENTRIES / length).max(8).ilog2().min(side.count as u32 - 1) as usize;
    let table = table(best, &side, tabled)?;
    let (mut sum, mut candidate) = (mem::filled(0.0, length)?, mem::filled(0.0, length)?);
    let add = |sum: &mut [f64], factor: f64, index: usize| {
        sum.iter_mut().zip(side.vector(index)).for_each(|(sum, entry)| *sum += factor * entry);
        run.tick(length + 20)
    };
    (tabled..side.count).try_for_each(|index| add(&mut sum, 1.0, index))?;
    for step in 0..1u64 << (side.count - tabled - 1) {
        if step > 0 {
            let bit = step.trailing_zeros();
            add(&mut sum, if step >> bit & 2 == 0 { -2.0 } else { 2.0 }, tabled + bit as usize)?;
        }
        run.tick(table.len())?;
        let mut rest = &table[..];
        while let Some(block) = first_block_above(rest, &sum, squares, floor(best, length)) {
            for lane in 0..8 {
                run.tick(4 * length)?;
                (0..length).for_each(|j| candidate[j] = sum[j] + rest[block * length + j][lane]);
                if !side.by_columns {
                    best.offer_doubles(&candidate);
                } else if Norm::L1.of(&candidate) > best.length() {
                    best.offer_signs(|index| candidate[index] >= 0.0)?;
                }
            }
            rest = &rest[(block + 1) * length..];
        }
    }
    best.prove(if squares { best.threshold() } else { 0.0 });
    Ok(())
}

/// The measure up to which a sum need not be looked at. That of l1 is computed exactly.
fn floor(best: &Best, length: usize) -> f64 {
    match best.grid.norm {
        Norm::L2 => best.threshold().powi(2) * (1.0 - (length + 4) as f64 * f64::EPSILON),
        _ => best.length(),
    }
}

/// Every signed sum of the first `tabled` vectors, in blocks of eight. Fewer than eight are repeated.
fn table(best: &Best, side: &Side, tabled: usize) -> Result<Vec<Lanes>> {
    let mut table = mem::filled_watching(best.run, [0.0; 8], (1usize << tabled).div_ceil(8) * side.length)?;
    for (at, block) in table.chunks_exact_mut(side.length).enumerate() {
        for index in 0..tabled {
            let signs: Lanes = std::array::from_fn(|lane| if (8 * at + lane) >> index & 1 == 0 { 1.0 } else { -1.0 });
            for (lanes, entry) in block.iter_mut().zip(side.vector(index)) {
                best.run.tick(4)?;
                lanes.iter_mut().zip(signs).for_each(|(sum, sign)| *sum += sign * entry);
            }
        }
    }
    Ok(table)
}
