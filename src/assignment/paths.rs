//! Assignment by shortest augmenting paths.
//!
//! Column `j` has a price `v[j]`. The invariant is that an assigned row holds a column that minimises
//! `cost[i][j] - v[j]`, and that minimum is its own price `u[i]`. Once every row is assigned, that is the condition of
//! optimality, provided that the columns left over have the highest price. From equal prices they do. From others,
//! *spare* rows of zero costs make the problem square; being all alike, they are scanned as one.
//!
//! A search settles a column at each step, so it ends whatever the rounding. The time is O(rows² × columns) at worst.
//!
//! Source: R. Jonker and A. Volgenant, "A shortest augmenting path algorithm for dense and sparse linear assignment
//! problems", Computing 38 (1987).

use std::mem::replace;

use super::costs::{Costs, Value};
use super::padded::Padded;
use crate::base::{Grow, Result, Run};
use crate::simd::assignment::{LANES, Labels};

/// No row, or no column.
pub(super) const NONE: u32 = u32::MAX;
/// Any of the spare rows.
const SPARE: u32 = NONE - 1;

/// A column that the search has reached by a shortest path.
#[derive(Clone, Copy)]
struct Settled<T> {
    column: u32,
    price: T,
    distance: T,
}

/// A partial assignment with its prices. The buffers are kept from one problem to the next.
#[derive(Default)]
pub(super) struct Paths<T> {
    pub column_of: Vec<u32>,
    pub row_of: Vec<u32>,
    /// Padded, as the scans need.
    pub prices: Padded<T>,
    taken: Padded<f64>,
    distance: Padded<T>,
    via: Padded<f64>,
    settled: Vec<Settled<T>>,
    free_spares: usize,
    cursor: usize,
}

pub(super) fn refill<T: Copy>(buffer: &mut Vec<T>, value: T, len: usize) -> Result<()> {
    buffer.clear();
    buffer.try_reserve(len)?;
    buffer.resize(len, value);
    Ok(())
}

/// The work that one scan of a row counts as.
pub(super) fn scan_steps(columns: usize) -> usize {
    16 + columns / 4
}

impl<T: Value> Paths<T> {
    /// Starts a problem, with every price at 0.
    pub fn reset(&mut self, (rows, columns): (usize, usize)) -> Result<()> {
        let padded = columns.next_multiple_of(LANES);
        (self.free_spares, self.cursor) = (0, 0);
        refill(&mut self.column_of, NONE, rows)?;
        refill(&mut self.row_of, NONE, columns)?;
        self.prices.refill(T::HIDDEN, padded)?;
        self.prices[..columns].fill(T::default());
        self.taken.refill(0.0, padded)?;
        self.distance.refill(T::INFINITE, padded)?;
        self.via.refill(0.0, padded)
    }

    pub fn assign(&mut self, row: usize, column: usize) {
        (self.column_of[row], self.row_of[column], self.taken[column]) = (column as u32, row as u32, f64::INFINITY);
    }

    /// Frees an assigned row, and gives the column that it held.
    pub fn release(&mut self, row: usize) -> usize {
        let column = replace(&mut self.column_of[row], NONE) as usize;
        (self.row_of[column], self.taken[column]) = (NONE, 0.0);
        column
    }

    /// The price of an assigned row.
    pub fn row_price(&self, costs: &impl Costs<Value = T>, row: usize) -> T {
        let column = self.column_of[row] as usize;
        costs.at(row, column) - self.prices[column]
    }

    /// Establishes the invariant from any prices and assignment: rows keep their columns where those are cheapest,
    /// and otherwise take a cheapest column if one is free.
    pub fn tighten(&mut self, run: &Run, costs: &impl Costs<Value = T>) -> Result<()> {
        let (rows, columns) = costs.shape();
        for row in 0..rows {
            run.tick(scan_steps(columns))?;
            let best = costs.cheapest(row, &self.prices);
            if self.column_of[row] != NONE {
                if self.row_price(costs, row) == best.least {
                    continue;
                }
                self.release(row);
            }
            if best.least == T::INFINITE {
                continue;
            }
            if self.row_of[best.column] == NONE {
                self.assign(row, best.column);
            } else if best.second == best.least
                && let Some(column) = costs.free_tie(row, &self.prices, &self.taken, best.least)
            {
                self.assign(row, column);
            }
        }
        if rows < columns {
            self.seat_spares();
        }
        Ok(())
    }

    /// Gives the spare rows the free columns of the highest price, unless every free column has that price.
    fn seat_spares(&mut self) {
        let columns = self.row_of.len();
        let highest = self.highest_price();
        if (0..columns).any(|column| self.row_of[column] == NONE && self.prices[column] < highest) {
            self.free_spares = columns - self.column_of.len();
            for column in 0..columns {
                if self.free_spares > 0 && self.row_of[column] == NONE && self.prices[column] == highest {
                    (self.row_of[column], self.taken[column]) = (SPARE, f64::INFINITY);
                    self.free_spares -= 1;
                }
            }
        }
    }

    fn highest_price(&self) -> T {
        self.prices.iter().fold(T::HIDDEN, |highest, &price| if price > highest { price } else { highest })
    }

    /// Assigns every free row, and brings the highest price to 0. False if a row cannot be assigned.
    pub fn complete(&mut self, run: &Run, costs: &impl Costs<Value = T>) -> Result<bool> {
        for row in 0..self.column_of.len() {
            if self.column_of[row] == NONE && self.augment(run, costs, row as u32)?.is_none() {
                return Ok(false);
            }
        }
        for _ in 0..std::mem::take(&mut self.free_spares) {
            self.augment(run, costs, SPARE)?;
        }
        if self.column_of.len() < self.row_of.len() {
            let highest = self.highest_price();
            for (price, &row) in self.prices.iter_mut().zip(&self.row_of) {
                *price = if row < SPARE { *price - highest } else { T::default() };
            }
        }
        Ok(true)
    }

    /// Assigns a free row along a shortest path, and gives the most that a price fell. `None` if there is no path.
    pub fn augment(&mut self, run: &Run, costs: &impl Costs<Value = T>, root: u32) -> Result<Option<T>> {
        self.distance.fill(T::INFINITE);
        self.settled.clear();
        let (mut row, mut offset) = (root, T::default());
        // The column through which the search reached the spare rows.
        let mut gate = NONE;
        let (mut column, length) = loop {
            run.tick(scan_steps(self.row_of.len()))?;
            let column = if row == SPARE {
                self.relax_spares(run, offset)?
            } else {
                let cursor = self.cursor;
                let labels = Labels { distance: &mut self.distance, via: &mut self.via, taken: &self.taken, cursor };
                costs.relax(row as usize, &self.prices, offset, labels)
            };
            let (distance, price) = (self.distance[column], self.prices[column]);
            row = if distance == T::INFINITE { return Ok(None) } else { self.row_of[column] };
            match row {
                NONE => break (column, distance),
                SPARE => (gate, offset) = (column as u32, distance + price),
                _ => offset = distance - (costs.at(row as usize, column) - price),
            }
            self.settle(column, distance)?;
            self.cursor = column;
        };
        for &Settled { column, price, distance } in &self.settled {
            // Rounding can put a settled column beyond the end of the path, and a price must never rise.
            self.prices[column as usize] = if distance < length { price - (length - distance) } else { price };
        }
        loop {
            let row = self.via[column] as u32;
            (self.row_of[column], self.taken[column]) = (row, f64::INFINITY);
            let held = self.column_of.get_mut(row as usize).map_or(gate, |held| replace(held, column as u32));
            if row == root {
                return Ok(Some(self.settled.first().map_or(T::default(), |nearest| length - nearest.distance)));
            }
            column = held as usize;
        }
    }

    #[inline(always)]
    fn settle(&mut self, column: usize, distance: T) -> Result<()> {
        self.distance[column] = T::INFINITE;
        let price = replace(&mut self.prices[column], T::HIDDEN);
        self.settled.try_push(Settled { column: column as u32, price, distance })
    }

    /// Scans all the spare rows as one, and settles their columns. Gives the nearest other column.
    fn relax_spares(&mut self, run: &Run, offset: T) -> Result<usize> {
        run.tick(2 * self.row_of.len())?;
        let mut nearest = (T::INFINITE, true, 0);
        for column in 0..self.row_of.len() {
            if self.prices[column] == T::HIDDEN {
                continue;
            }
            let offer = offset - self.prices[column];
            if self.row_of[column] == SPARE {
                self.settle(column, offer)?;
                continue;
            } else if offer < self.distance[column] {
                (self.distance[column], self.via[column]) = (offer, SPARE.into());
            }
            let rank = (self.distance[column], self.row_of[column] != NONE, column);
            nearest = if rank < nearest { rank } else { nearest };
        }
        Ok(nearest.2)
    }

    /// How many rows the last search scanned.
    pub fn scans(&self) -> usize {
        self.settled.len() + 1
    }

    /// After a failed search from the first free row: the only columns open to that row and to their own holders.
    pub fn crowded_columns(&self) -> impl Iterator<Item = u32> {
        self.settled.iter().map(|settled| settled.column)
    }
}
