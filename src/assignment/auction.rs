//! Near-optimal prices by an auction with ε-scaling, for problems on which the shortest paths grow long.
//!
//! A free row takes its cheapest column, and lowers that column's price until it is ε dearer than the next. Prices only
//! fall, so a row bids from the shortlist of its last scan for as long as that beats the floor under all other columns.
//! Spare rows of zero costs make the problem square. The search by paths finishes, so nothing here has to be exact.
//!
//! Source: D. Bertsekas, "The auction algorithm: a distributed relaxation method for the assignment problem", Annals
//! of Operations Research 14 (1988).

use std::collections::VecDeque;

use super::costs::{Costs, Matrix};
use super::padded::Padded;
use super::paths::{NONE, scan_steps};
use crate::base::{Result, Run, mem};
use crate::simd::assignment::Shortlist;

/// The work of a bid, beside any scan.
const BID_STEPS: usize = 20;
/// From one phase to the next, ε falls by this factor.
const FACTOR: f64 = 4.0;
const PHASES: usize = 24;
/// A first ε that is too small rises at most so many times, and never so far that a price could overflow.
const RISES: usize = 24;
const LARGEST: f64 = 1e280;
/// The bids for each column after which ε rises, and after which a later phase is a war over ties.
const BIDS_TO_RISE: usize = 3;
const BIDS_TO_GIVE_UP: usize = 20;
/// One row in this many may stay free when the first phase ends, and a later one: the last rows take the most bids.
const FREE_AT_FIRST: usize = 32;
const FREE_LATER: usize = 256;

pub(super) struct Auction<'a> {
    matrix: &'a Matrix<'a>,
    /// Padded, as the scans need.
    pub prices: Padded<f64>,
    /// A spare row is any number from `rows` up.
    pub row_of: Vec<u32>,
    /// By row, and then one that the spare rows share.
    shortlists: Vec<Shortlist>,
    zeros: Vec<f64>,
    waiting: VecDeque<u32>,
    /// How many more of this phase's bids were decided by a margin well above ε than were not.
    clear_lead: i64,
}

impl<'a> Auction<'a> {
    pub fn new(matrix: &'a Matrix, prices: &[f64]) -> Result<Self> {
        let (rows, columns) = matrix.shape();
        let mut own = Padded::default();
        own.refill(0.0, prices.len())?;
        own.copy_from_slice(prices);
        Ok(Self {
            matrix,
            prices: own,
            row_of: mem::filled(NONE, columns)?,
            shortlists: mem::filled(Shortlist::EMPTY, rows + 1)?,
            zeros: mem::filled(0.0, columns)?,
            waiting: mem::with_capacity(columns)?.into(),
            clear_lead: 0,
        })
    }

    /// Starts from a guess at ε, and ends when ε decides few bids, or for `whole` costs when rounding the prices will
    /// make them all but optimal. False if no ε lets most rows be assigned.
    pub fn run(&mut self, run: &Run, mut epsilon: f64, whole: bool) -> Result<bool> {
        let (rows, columns) = self.matrix.shape();
        self.release_all();
        for rises in 0.. {
            if rises > RISES || epsilon > LARGEST {
                return Ok(false);
            } else if self.sell(run, epsilon, BIDS_TO_RISE * columns, rows / FREE_AT_FIRST)? {
                break;
            }
            epsilon *= if self.waiting.len() > rows / 4 { FACTOR * FACTOR } else { FACTOR };
        }
        let mut wars = 0;
        for _ in 0..PHASES {
            epsilon /= FACTOR;
            self.release_all();
            wars += u32::from(!self.sell(run, epsilon, BIDS_TO_GIVE_UP * columns, rows / FREE_LATER)?);
            let is_fine = if whole { epsilon * rows as f64 <= 4.0 } else { self.clear_lead > 0 };
            if is_fine || wars == 2 {
                break;
            }
        }
        Ok(true)
    }

    fn release_all(&mut self) {
        self.row_of.fill(NONE);
        self.waiting.clear();
        self.waiting.extend(0..self.row_of.len() as u32);
        self.clear_lead = 0;
    }

    /// Takes up to `bids` bids. True once no more than `free` rows are free.
    fn sell(&mut self, run: &Run, epsilon: f64, bids: usize, free: usize) -> Result<bool> {
        let (rows, prices) = (self.matrix.shape().0, &mut *self.prices);
        for _ in 0..bids {
            let Some(&row) = self.waiting.front().filter(|_| self.waiting.len() > free) else { return Ok(true) };
            let is_spare = row as usize >= rows;
            let list = &mut self.shortlists[rows.min(row as usize)];
            let (best, scanned) = match is_spare {
                true => list.cheapest(&self.zeros, 1.0, prices),
                false => self.matrix.cheapest_listed(row as usize, prices, list),
            };
            run.tick(BID_STEPS + usize::from(scanned) * scan_steps(self.zeros.len()))?;
            if best.least == f64::INFINITY {
                break;
            }
            // A row whose next choice is huge would otherwise cost the prices their precision.
            let margin = (best.second - best.least).clamp(0.0, 1024.0 * epsilon);
            self.clear_lead += i64::from(!is_spare) * if margin > 16.0 * epsilon { 1 } else { -1 };
            prices[best.column] -= margin + epsilon;
            self.waiting.pop_front();
            match std::mem::replace(&mut self.row_of[best.column], row) {
                NONE => {}
                outbid => self.waiting.push_back(outbid),
            }
        }
        Ok(false)
    }
}
