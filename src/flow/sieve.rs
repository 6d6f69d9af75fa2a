//! Finds the cells of a dense block that have the least reduced costs, reading the caller's buffer where it lies.
//!
//! Each tile of a row has a *floor*: a lower bound on its reduced costs, set when it is scanned and lowered as the
//! potentials move. A round scans only the tiles whose floor has sunk below 0, so late rounds read little.
//!
//! The scan is in doubles. When the potentials are too large for that to be exact, it only selects, with a margin, and
//! integers decide.

use super::circulation::{Arc, ArcId, Block, LOOK_AHEAD};
use super::units::CostUnit;
use crate::base::int::Int;
use crate::base::scale::power_of_two;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::lanes::{self, ABSENT, Eight, Found, Pricing, TILE, Table};

/// Tiles are gathered, and then scanned, about this many at a time.
const BATCH: usize = 1024;

/// What a round looks for.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// About this many at each node, up to 8.
    pub count: usize,
    /// Only arcs of reduced cost below this: 0 or infinity.
    pub below: f64,
}

pub struct Sieve<'a> {
    block: &'a Block<'a>,
    /// A bit for each cell that is out of the search, with rows padded to whole bytes.
    skip: Vec<u8>,
    floors: Vec<f64>,
    /// The potentials that the floors hold for.
    terms: Terms,
}

/// A cell's reduced cost is its cost plus its row's term and its column's.
#[derive(Default)]
struct Terms {
    rows: Vec<f64>,
    columns: Vec<Eight<f64>>,
    largest: f64,
}

/// The packed best values of each row, and in eight rows of rising rank those of each column.
struct Best {
    rows: Vec<Eight<f64>>,
    columns: Vec<Eight<f64>>,
}

impl Terms {
    fn new<T: Int>(block: &Block, potential: &[T]) -> Result<Self> {
        // Only differences matter, so potentials are taken from one of the block's own.
        let origin = potential[block.rows[0] as usize];
        let side = if block.rows_are_tails { 1.0 } else { -1.0 };
        let term = |node: &u32| side * (potential[*node as usize] - origin).to_f64();
        let eight = |nodes: &[u32]| Eight(std::array::from_fn(|lane| -term(&nodes[lane.min(nodes.len() - 1)])));
        let (rows, columns) =
            (mem::collect(block.rows.iter().map(term))?, mem::collect(block.columns.chunks(8).map(eight))?);
        let all = rows.iter().chain(columns.iter().flat_map(|eight| &eight.0));
        let largest = all.fold(0.0, |largest, term| if term.abs() > largest { term.abs() } else { largest });
        Ok(Self { rows, columns, largest })
    }
}

impl<'a> Sieve<'a> {
    /// With every cell in the search, but those with an upper bound of 0.
    pub fn new(run: &Run, block: &'a Block<'a>) -> Result<Self> {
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
        let floors = mem::filled(-ABSENT, block.rows.len() * columns.div_ceil(TILE))?;
        Ok(Self { block, skip, floors, terms: Terms::default() })
    }

    /// Takes a cell out of the search, and says whether it was in.
    #[inline]
    pub fn take(&mut self, id: ArcId) -> bool {
        let (row, column) = self.block.place(id);
        self.take_cell(row, column)
    }

    #[inline]
    fn take_cell(&mut self, row: usize, column: usize) -> bool {
        let (byte, bit) = (&mut self.skip[row * self.block.columns.len().div_ceil(8) + column / 8], 1 << (column % 8));
        std::mem::replace(byte, *byte | bit) & bit == 0
    }

    /// Takes the wanted cells out of the search, and adds their arcs to `found`.
    pub fn round<T: Int>(
        &mut self,
        run: &Run,
        unit: &CostUnit,
        potential: &[T],
        wanted: Wanted,
        found: &mut Vec<(ArcId, Arc)>,
    ) -> Result<()> {
        let block = self.block;
        let (rows, columns) = (block.rows.len(), block.columns.len());
        let old = std::mem::replace(&mut self.terms, Terms::new(block, potential)?);
        let margin = |largest: f64| {
            if largest < power_of_two(50) && unit.scale.exponent() >= 0 {
                0.0
            } else {
                largest * power_of_two(-49) + 1.0
            }
        };
        let exact = margin(self.terms.largest) == 0.0;
        let below = wanted.below.min(ABSENT / 2.0) + margin(self.terms.largest);
        let wear = margin(old.largest.max(self.terms.largest)) + if unit.exact { 0.0 } else { 4.0 };
        let [first, second] = unit.scale.factors();
        let position_mask = (rows.max(columns) + 7).next_power_of_two() as u64 - 1;
        let pricing = Pricing { factors: [first * block.cells.sign, second], least: unit.least, position_mask };
        let stale = self.lower_floors(&old, wear, below)?;
        run.tick(self.floors.len() + 4 * (rows + columns))?;
        if stale == 0 {
            return Ok(());
        }
        let best = self.scan(run, &pricing, below, stale)?;

        let (width, before) = (columns.div_ceil(8), found.len());
        let limit = T::from_f64(wanted.below);
        let counts = |row: usize, column: usize| {
            let arc = block.arc(row, column);
            arc.cost < f64::INFINITY
                && unit.of::<T>(arc.cost) + potential[arc.tail as usize] - potential[arc.head as usize] < limit
        };
        let mut cells = Vec::new();
        let mut offer = |row: usize, column: usize| {
            if (exact || counts(row, column)) && self.take_cell(row, column) {
                cells.try_push((row, column)).map(|()| true)
            } else {
                Ok(false)
            }
        };
        let mut any = false;
        for (row, packed) in best.rows.iter().enumerate() {
            for &packed in packed.0[..wanted.count].iter().take_while(|&&packed| packed < below) {
                any |= offer(row, pricing.position(packed, row))?;
            }
        }
        for column in 0..columns {
            let ranked = (0..wanted.count).map(|rank| best.columns[rank * width + column / 8].0[column % 8]);
            for packed in ranked.take_while(|&packed| packed < below) {
                any |= offer(pricing.position(packed, column), column)?;
            }
        }
        // If the best cells were all false alarms, they may hide true ones.
        for row in (0..rows).filter(|&row| !exact && !any && best.rows[row].0[0] < below) {
            run.tick(4 * columns)?;
            let mut taken = 0;
            for column in 0..columns {
                taken += usize::from(taken < wanted.count && offer(row, column)?);
            }
        }
        found.try_extend(cells.iter().enumerate().map(|(at, &(row, column))| {
            if let Some(&(row, column)) = cells.get(at + LOOK_AHEAD) {
                block.prefetch(row * columns + column);
            }
            (block.id(row, column), block.arc(row, column))
        }))?;
        Ok(run.tick(32 * (found.len() - before))?)
    }

    /// Moves the floors from the `old` potentials to the present ones, less `wear` for rounding. Gives the number that
    /// are then `below`.
    fn lower_floors(&mut self, old: &Terms, wear: f64, below: f64) -> Result<usize> {
        let least_change = |(now, then): (&[Eight<f64>], &[Eight<f64>])| {
            let changes = now.iter().zip(then).flat_map(|(now, then)| (0..8).map(|lane| now.0[lane] - then.0[lane]));
            changes.fold(ABSENT, |least, change| if change < least { change } else { least }) - wear
        };
        let tiles =
            mem::collect(self.terms.columns.chunks(TILE / 8).zip(old.columns.chunks(TILE / 8)).map(least_change))?;
        for (floors, (now, then)) in
            self.floors.chunks_mut(tiles.len().max(1)).zip(self.terms.rows.iter().zip(&old.rows))
        {
            floors.iter_mut().zip(&tiles).for_each(|(floor, change)| *floor += change + (now - then));
        }
        Ok(self.floors.iter().filter(|&&floor| floor < below).count())
    }

    /// Scans the `stale` tiles whose floors are `below`. Threads take bands of rows.
    fn scan(&mut self, run: &Run, pricing: &Pricing, below: f64, stale: usize) -> Result<Best> {
        let (rows, columns) = (self.block.rows.len(), self.block.columns.len());
        let (width, tiles_in_row) = (columns.div_ceil(8), columns.div_ceil(TILE));
        let scramble =
            |at: usize| Eight(std::array::from_fn(|lane| lanes::scramble(8 * at + lane) & pricing.position_mask));
        let scrambles = &mem::collect((0..width).map(scramble))?;
        let (row_terms, column_terms) = (&self.terms.rows, &self.terms.columns);
        let table =
            Table { cost: self.block.cells.cost, columns, skip: &self.skip, row_terms, column_terms, scrambles };
        let mut row_best = mem::filled(Eight([ABSENT; 8]), rows)?;
        let band_rows = rows.div_ceil(run.threads_for_scan(stale * TILE));
        let bands = row_best.chunks_mut(band_rows).zip(self.floors.chunks_mut(band_rows * tiles_in_row)).enumerate();
        let mut stripes = run.parallel(bands, |run, (band, (rows, floors))| {
            let (mut stripes, mut tiles) =
                (mem::filled(Eight([ABSENT; 8]), 8 * width)?, mem::filled((0, 0), stale.min(BATCH) + tiles_in_row)?);
            let (first_row, count, mut gathered) = (band * band_rows, rows.len(), 0);
            let mut found = Found { first_row, floors, rows, columns: &mut stripes };
            for row in 0..count {
                for (tile, &floor) in found.floors[row * tiles_in_row..][..tiles_in_row].iter().enumerate() {
                    tiles[gathered] = ((first_row + row) as u32, tile as u32);
                    gathered += usize::from(floor < below);
                }
                if gathered >= BATCH || row + 1 == count {
                    lanes::price_tiles(pricing, &table, &tiles[..gathered], below, &mut found);
                    run.tick(TILE / 2 * std::mem::take(&mut gathered))?;
                }
            }
            Ok(stripes)
        })?;
        let mut column_best = stripes.swap_remove(0);
        for (best, other) in stripes.iter().flat_map(|band| band.iter().enumerate()) {
            (0..8).for_each(|lane| column_best[best].0[lane] = column_best[best].0[lane].min(other.0[lane]));
        }
        lanes::sort_columns(&mut column_best);
        row_best.iter_mut().for_each(lanes::sort_row);
        Ok(Best { rows: row_best, columns: column_best })
    }
}
