//! Finds the arcs that the simplex should take up next, among those that it does not hold.
//!
//! An optimal plan uses few of a dense table's arcs. So the simplex holds only candidates, and each round adds the
//! few of most negative reduced cost in every row and column. Blocks are priced in doubles, where they lie; when the
//! potentials are too large for that to be exact, the doubles only select, and integers decide.

use super::circulation::{Arc, ArcId, Block, Circulation};
use super::units::CostUnit;
use crate::base::int::Int;
use crate::base::scale::power_of_two;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::lanes::{self, ABSENT, Columns, Eight, Pricing, Row};

/// A list with more arcs a node than this is priced in rounds too.
const DENSE_DEGREE: usize = 24;
/// A table of fewer cells is not worth a second thread.
const CELLS_PER_THREAD: usize = 1 << 18;

/// Which arcs are out of the search: those that the simplex holds, and those that can carry nothing.
pub struct Pricer<'a> {
    net: &'a Circulation<'a>,
    unit: CostUnit,
    /// Empty if the simplex holds the whole list.
    listed: Vec<bool>,
    /// For each block a bit a cell, with rows padded to whole bytes.
    cells: Vec<Vec<u8>>,
}

/// What a round looks for.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// At most this many in each row and column, up to 8.
    pub count: usize,
    /// Only arcs of reduced cost below this.
    pub below: f64,
}

impl<'a> Pricer<'a> {
    pub fn new(run: &Run, net: &'a Circulation<'a>, unit: CostUnit) -> Result<Self> {
        let mut listed = Vec::new();
        if net.arcs.len() > DENSE_DEGREE * net.nodes {
            listed = mem::collect(net.arcs.iter().map(|arc| arc.limit() <= 0.0))?;
        }
        let cells = mem::try_collect(net.blocks.iter().map(|block| closed_cells(run, block)))?;
        Ok(Self { net, unit, listed, cells })
    }

    /// Whether the simplex must hold every listed arc.
    pub fn leaves_list(&self) -> bool {
        self.listed.is_empty()
    }

    /// Whether a round could find this arc again if the simplex let go of it.
    #[inline]
    pub fn covers(&self, id: ArcId) -> bool {
        !self.listed.is_empty() || id >= self.net.arcs.len() as u64
    }

    /// Takes an arc that it `covers` out of the search, or puts it back. Gives the arc if that is a change.
    #[inline]
    pub fn mark(&mut self, id: ArcId, held: bool) -> Option<Arc> {
        if let Some(listed) = self.listed.get_mut(id as usize) {
            return (std::mem::replace(listed, held) != held).then(|| self.net.arcs[id as usize]);
        }
        let index = self.net.block_of(id);
        let block = &self.net.blocks[index];
        let (row, column) = block.place(id);
        flip(&mut self.cells[index], block, row, column, held).then(|| block.arc(row, column))
    }

    /// Takes the wanted arcs out of the search, and adds them to `found`. With `below` 0 it finds none only if no arc
    /// in the search has a negative reduced cost.
    pub fn round<T: Int>(
        &mut self,
        run: &Run,
        potential: &[T],
        wanted: Wanted,
        found: &mut Vec<(ArcId, Arc)>,
    ) -> Result<()> {
        if !self.listed.is_empty() {
            self.price_list(run, potential, wanted, found)?;
        }
        for (block, skip) in self.net.blocks.iter().zip(&mut self.cells) {
            price_block(run, block, skip, &self.unit, potential, wanted, found)?;
        }
        Ok(())
    }

    /// Keeps, for each end of each arc, the best in each of a few slots that arcs fall into at random.
    fn price_list<T: Int>(
        &mut self,
        run: &Run,
        potential: &[T],
        wanted: Wanted,
        found: &mut Vec<(ArcId, Arc)>,
    ) -> Result<()> {
        let slots = wanted.count;
        let below = T::from_f64(wanted.below);
        let mut best = mem::filled((below, u32::MAX, u32::MAX), 2 * slots * self.net.nodes)?;
        for (id, arc) in self.net.arcs.iter().enumerate().filter(|&(id, _)| !self.listed[id]) {
            run.tick(3)?;
            let reduced = self.unit.of::<T>(arc.cost) + potential[arc.tail as usize] - potential[arc.head as usize];
            if reduced < below {
                let chance = lanes::scramble(id);
                let (slot, entry) = ((chance as usize * slots) >> 32, (reduced, (chance as u32) << 8, id as u32));
                for end in [2 * arc.tail as usize, 2 * arc.head as usize + 1] {
                    best[end * slots + slot] = best[end * slots + slot].min(entry);
                }
            }
        }
        for (_, _, id) in best.into_iter().filter(|entry| entry.2 != u32::MAX) {
            if let Some(arc) = self.mark(id.into(), true) {
                found.try_push((id.into(), arc))?;
            }
        }
        Ok(())
    }
}

/// Sets a cell's bit, and says whether that changed it.
#[inline]
fn flip(skip: &mut [u8], block: &Block, row: usize, column: usize, set: bool) -> bool {
    let (byte, bit) = (&mut skip[row * block.columns.len().div_ceil(8) + column / 8], 1 << (column % 8));
    let changed = (*byte & bit != 0) != set;
    *byte = if set { *byte | bit } else { *byte & !bit };
    changed
}

/// The bits of a block's padding, and of its cells with an upper bound of 0.
fn closed_cells(run: &Run, block: &Block) -> Result<Vec<u8>> {
    let columns = block.columns.len();
    let width = columns.div_ceil(8);
    let mut skip = mem::filled(0u8, block.rows.len() * width)?;
    for (row, bits) in skip.chunks_exact_mut(width).enumerate() {
        if let Some(upper) = block.cells.upper.filter(|_| block.cells.closed) {
            run.watch(columns)?;
            for (byte, eight) in bits.iter_mut().zip(upper[row * columns..][..columns].chunks(8)) {
                *byte = eight.iter().rev().fold(0, |byte, &upper| byte << 1 | u8::from(upper <= 0.0));
            }
        }
        bits[width - 1] |= (0xff00u16 >> (8 * width - columns)) as u8;
    }
    Ok(skip)
}

fn price_block<T: Int>(
    run: &Run,
    block: &Block,
    skip: &mut [u8],
    unit: &CostUnit,
    potential: &[T],
    wanted: Wanted,
    found: &mut Vec<(ArcId, Arc)>,
) -> Result<()> {
    let (rows, columns) = (block.rows.len(), block.columns.len());
    let (width, height) = (columns.div_ceil(8), rows.div_ceil(8));
    // Only differences matter, so potentials are taken from one of the block's own.
    let origin = potential[block.rows[0] as usize];
    let side = if block.rows_are_tails { 1.0 } else { -1.0 };
    let term = |node: u32| (potential[node as usize] - origin).to_f64();
    let largest =
        block.rows.iter().chain(&block.columns).fold(0.0, |largest: f64, &node| largest.max(term(node).abs()));
    let exact = largest < power_of_two(52) && unit.scale.exponent() >= 0;
    let below = wanted.below.min(ABSENT / 2.0) + if exact { 0.0 } else { largest * power_of_two(-49) + 1.0 };

    let [first, second] = unit.scale.factors();
    let position_mask = (8 * width.max(height)).next_power_of_two() as u64 - 1;
    let pricing = Pricing { factors: [first * block.cells.sign, second], least: unit.least, position_mask };
    let column_term = |column: usize| block.columns.get(column).map_or(0.0, |&node| -side * term(node));
    let terms = mem::collect((0..width).map(|at| Eight(std::array::from_fn(|lane| column_term(8 * at + lane)))))?;
    let scramble = |column: usize| lanes::scramble(column) & position_mask;
    let scrambles = mem::collect((0..width).map(|at| Eight(std::array::from_fn(|lane| scramble(8 * at + lane)))))?;
    let all_columns = Columns { terms: &terms, scrambles: &scrambles };

    // Each column keeps its best for each row number modulo 8, as each row does for the columns. Threads take bands.
    let mut row_best = mem::filled(Eight([ABSENT; 8]), 8 * height)?;
    let bands = run.threads().min(rows * columns / CELLS_PER_THREAD).max(1);
    let band_rows = 8 * height.div_ceil(bands);
    let skipped = &*skip;
    let mut column_best = run.parallel(row_best.chunks_mut(band_rows).enumerate(), |run, (band, row_best)| {
        let mut stripes = mem::filled(Eight([ABSENT; 8]), 8 * width)?;
        for index in band * band_rows..rows.min((band + 1) * band_rows) {
            run.tick(columns / 4)?;
            let (cost, skip) = (&block.cells.cost[index * columns..][..columns], &skipped[index * width..][..width]);
            let row = Row { index, cost, term: side * term(block.rows[index]), skip };
            let best = lanes::price_row(&pricing, &row, &all_columns, &mut stripes[index % 8 * width..][..width]);
            let local = index - band * band_rows;
            for lane in 0..8 {
                row_best[local / 8 * 8 + lane].0[local % 8] = best[lane];
            }
        }
        Ok(stripes)
    })?;
    let (merged, others) = column_best.split_at_mut(1);
    for (best, other) in others.iter().flat_map(|band| band.iter().enumerate()) {
        (0..8).for_each(|lane| merged[0][best].0[lane] = merged[0][best].0[lane].min(other.0[lane]));
    }
    let column_best = &mut merged[0];
    lanes::sort_columns(column_best);
    row_best.chunks_exact_mut(8).for_each(lanes::sort_columns);

    let before = found.len();
    let limit = T::from_f64(wanted.below);
    let mut take = |row: usize, column: usize, found: &mut Vec<(ArcId, Arc)>| {
        let arc = block.arc(row, column);
        let reduced = || unit.of::<T>(arc.cost) + potential[arc.tail as usize] - potential[arc.head as usize];
        if (exact || (arc.cost < f64::INFINITY && reduced() < limit)) && flip(skip, block, row, column, true) {
            found.try_push((block.id(row, column), arc))?;
        }
        Ok::<_, crate::Error>(())
    };
    let best_of_row = |rank: usize, row: usize| row_best[row / 8 * 8 + rank].0[row % 8];
    for rank in 0..wanted.count {
        for column in 0..columns {
            let packed = column_best[rank * width + column / 8].0[column % 8];
            if packed < below {
                take(pricing.position(packed, column), column, found)?;
            }
        }
        for row in (0..rows).filter(|&row| best_of_row(rank, row) < below) {
            take(row, pricing.position(best_of_row(rank, row), row), found)?;
        }
        run.tick(4 * (rows + columns))?;
    }
    if !exact && found.len() == before {
        // The best cells were false alarms, which may hide true ones.
        for row in (0..rows).filter(|&row| best_of_row(0, row) < below) {
            run.tick(4 * columns)?;
            let enough = found.len() + wanted.count;
            for column in 0..columns {
                if found.len() < enough {
                    take(row, column, found)?;
                }
            }
        }
    }
    Ok(())
}
