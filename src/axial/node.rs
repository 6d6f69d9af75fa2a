//! A node of the branch and bound: the tuples still possible, with reduced costs in integers.
//!
//! Every solution below a node costs `bound`, plus the costs of the cells that it takes, plus `idle` for each value
//! that it leaves unused. Repricing moves cost from the cells into `bound` and keeps that equation exactly, so a node
//! carries no prices and needs no tolerance. `slack` is how much may be added to `bound` without missing the target.

use std::hint::select_unpredictable;

use super::shape::NONE;
use crate::base::int::bits_of;
use crate::base::{Grow, Result};

/// As an idle cost: the value must be used.
pub const NEEDED: i32 = i32::MAX;

/// A cell is its cost, its tuple's place in the list, and then its values outside the rows.
const HEAD: usize = 2;

/// A step goes `pace` times as far as would, on a straight slope, gain `AIM` times the slack.
const AIM: f64 = 1.1;
const FIRST_PACE: f64 = 1.8;
const SLOWING: f64 = 0.85;

/// A slack has at most this many bits, so that a cell's cost less its prices fits 31.
pub fn slack_bits(rank: usize) -> u32 {
    (26 - bits_of(rank)).min(22)
}

#[derive(Default)]
pub struct Node {
    /// Where each open row's cells end.
    pub ends: Vec<u32>,
    pub cells: Vec<u32>,
    /// For each open value. They are numbered afresh in each node.
    pub idle: Vec<i32>,
    /// The places in the list of the tuples taken on the way here.
    pub taken: Vec<u32>,
    pub bound: i64,
}

/// What is next for a node.
pub enum Verdict {
    Dead,
    /// The cells in `Workspace::chosen` are in every solution.
    Forced,
    /// Branch on the one cell in `Workspace::chosen`.
    Branch,
}

/// Buffers that one worker reuses from node to node.
#[derive(Default)]
pub struct Workspace {
    price: Vec<i32>,
    best_price: Vec<i32>,
    slope: Vec<i32>,
    direction: Vec<i32>,
    least: Vec<i32>,
    best_least: Vec<i32>,
    tally: Vec<Tally>,
    renumber: Vec<u32>,
    /// Cells, by their number in the node.
    pub chosen: Vec<u32>,
    /// Steps of work not yet counted.
    pub work: usize,
}

/// The cells of one row or value.
#[derive(Clone, Copy)]
struct Tally {
    count: u32,
    /// An estimate of the size of the subtrees that they lead to.
    weight: f32,
    /// The cheapest one's cost, above its number.
    cheapest: u64,
}

impl Tally {
    const EMPTY: Self = Self { count: 0, weight: 0.0, cheapest: u64::MAX };

    #[inline(always)]
    fn add(&mut self, weight: f32, key: u64) {
        *self = Self { count: self.count + 1, weight: self.weight + weight, cheapest: self.cheapest.min(key) };
    }
}

fn reset<T: Copy>(buffer: &mut Vec<T>, value: T, len: usize) -> Result<()> {
    buffer.clear();
    buffer.try_reserve(len)?;
    buffer.resize(len, value);
    Ok(())
}

/// Calls an `#[inline(always)]` method whose first argument is the length of a cell, constant for the usual ranks.
macro_rules! by_rank {
    ($rank:expr, $node:ident.$method:ident($($argument:expr),*)) => {
        match $rank {
            3 => $node.$method(HEAD + 2, $($argument),*),
            4 => $node.$method(HEAD + 3, $($argument),*),
            rank => $node.$method(HEAD + rank - 1, $($argument),*),
        }
    };
}

impl Node {
    /// Adds a cell to the last row.
    pub fn push(&mut self, cost: i32, id: usize, values: impl Iterator<Item = u32>) -> Result<()> {
        self.cells.try_extend([cost as u32, id as u32])?;
        self.cells.try_extend(values)
    }

    pub fn end_row(&mut self, rank: usize) -> Result<()> {
        self.ends.try_push((self.cells.len() / (HEAD + rank - 1)) as u32)
    }

    /// The place in the list of a cell's tuple.
    pub fn id(&self, rank: usize, cell: u32) -> u32 {
        self.cells[cell as usize * (HEAD + rank - 1) + 1]
    }

    /// Takes subgradient steps, and adds what the best prices gain to `bound`; `reduce` must follow. Returns whether
    /// the cheapest cells, now in `chosen`, form a solution.
    pub fn ascend(&mut self, rank: usize, target: i64, steps: usize, space: &mut Workspace) -> Result<bool> {
        for buffer in [&mut space.price, &mut space.best_price, &mut space.slope, &mut space.direction] {
            reset(buffer, 0, self.idle.len())?;
        }
        reset(&mut space.least, 0, self.ends.len())?;
        reset(&mut space.best_least, 0, self.ends.len())?;
        reset(&mut space.chosen, 0, self.ends.len())?;
        Ok(by_rank!(rank, self.ascend_by(8 << slack_bits(rank), target - self.bound, steps, space)))
    }

    #[inline(always)]
    fn ascend_by(&mut self, stride: usize, max_price: i32, slack: i64, steps: usize, space: &mut Workspace) -> bool {
        let Workspace { price, slope, direction, least, chosen, .. } = space;
        let values = self.idle.len();
        let (price, slope, direction) = (&mut price[..values], &mut slope[..values], &mut direction[..values]);
        let (mut best, mut solved) = (i64::MIN, false);
        let mut pace = FIRST_PACE;
        for _ in 0..steps {
            space.work += self.cells.len() / 5 + 3 * values + 20;
            slope.fill(1);
            let mut height: i64 = price.iter().map(|&price| i64::from(price)).sum();
            let mut start = 0;
            for ((&end, least), chosen) in self.ends.iter().zip(least.iter_mut()).zip(chosen.iter_mut()) {
                let cells = &self.cells[start * stride..end as usize * stride];
                let (mut lowest, mut pick) = (i32::MAX, 0);
                for (at, cell) in cells.chunks_exact(stride).enumerate() {
                    let cost = cell[HEAD..].iter().fold(cell[0] as i32, |rest, &value| rest - price[value as usize]);
                    pick = select_unpredictable(cost < lowest, at, pick);
                    lowest = lowest.min(cost);
                }
                cells[pick * stride..][HEAD..stride].iter().for_each(|&value| slope[value as usize] -= 1);
                (*least, *chosen, start) = (lowest, (start + pick) as u32, end as usize);
                height += i64::from(lowest);
            }
            if height > best {
                best = height;
                space.best_price.copy_from_slice(price);
                space.best_least.copy_from_slice(least);
            }
            if best > slack {
                break;
            }
            // The direction is in sixteenths, and small enough that a step along it fits 31 bits.
            let (mut norm, mut uneven) = (0u64, 0);
            for value in 0..values {
                let capped = price[value] >= self.idle[value];
                uneven |= if capped { slope[value].min(0) } else { slope[value] };
                let heading = (16 * slope[value].max(-8) + direction[value] / 2).max(-255);
                direction[value] = if capped { heading.min(0) } else { heading };
                norm += (direction[value] * direction[value]) as u64;
            }
            if uneven == 0 {
                solved = true;
                break;
            }
            let length =
                (pace * 256.0 * (AIM * slack as f64 + 16.0 - height as f64) / (norm + 1) as f64).min(4e6) as i32;
            pace *= SLOWING;
            for value in 0..values {
                let moved = price[value] + ((length * direction[value]) >> 4);
                price[value] = moved.max(-max_price).min(max_price).min(self.idle[value]);
            }
        }
        self.bound += best;
        solved
    }

    /// Moves the prices that `ascend` found into the cells, drops the cells that cost too much, and looks for the row
    /// or value with the lightest choice.
    pub fn reduce(&mut self, rank: usize, target: i64, space: &mut Workspace) -> Result<Verdict> {
        if self.bound > target {
            return Ok(Verdict::Dead);
        }
        reset(&mut space.tally, Tally::EMPTY, self.idle.len() + self.ends.len())?;
        let slack = (target - self.bound).min(2 << slack_bits(rank)) as i32;
        by_rank!(rank, self.reduce_by(slack, space));
        space.chosen.clear();
        let mut lightest = Tally { weight: f32::INFINITY, ..Tally::EMPTY };
        for (at, tally) in space.tally.iter().enumerate() {
            if let Some(idle) = self.idle.get_mut(at).filter(|idle| **idle != NEEDED) {
                *idle -= space.best_price[at];
                if *idle <= slack {
                    continue;
                }
                *idle = NEEDED;
            }
            match tally.count {
                0 => return Ok(Verdict::Dead),
                1 => space.chosen.try_push(tally.cheapest as u32)?,
                _ if tally.weight < lightest.weight => lightest = *tally,
                _ => {}
            }
        }
        if space.chosen.is_empty() {
            space.chosen.try_push(lightest.cheapest as u32)?;
            return Ok(Verdict::Branch);
        }
        space.chosen.sort_unstable();
        space.chosen.dedup();
        Ok(Verdict::Forced)
    }

    #[inline(always)]
    fn reduce_by(&mut self, stride: usize, slack: i32, space: &mut Workspace) {
        space.work += self.cells.len() + 4 * space.tally.len();
        let (by_value, by_row) = space.tally.split_at_mut(self.idle.len());
        let (price, share) = (&space.best_price[..], 1.0 / (slack as f32 + 1.0));
        let (mut start, mut kept) = (0, 0);
        for ((end, &least), row) in self.ends.iter_mut().zip(&space.best_least).zip(by_row) {
            let first = kept;
            for at in start..*end as usize {
                let cell = &self.cells[at * stride..][..stride];
                let cost =
                    cell[HEAD..].iter().fold(cell[0] as i32 - least, |rest, &value| rest - price[value as usize]);
                self.cells.copy_within(at * stride..(at + 1) * stride, kept * stride);
                self.cells[kept * stride] = cost as u32;
                kept += usize::from(cost <= slack);
            }
            for (at, cell) in (first..).zip(self.cells[first * stride..kept * stride].chunks_exact(stride)) {
                let left = 1.0 - cell[0] as f32 * share;
                let (weight, key) = (left * left * left + 0.01, u64::from(cell[0]) << 32 | at as u64);
                row.add(weight, key);
                cell[HEAD..].iter().for_each(|&value| by_value[value as usize].add(weight, key));
            }
            (start, *end) = (*end as usize, kept as u32);
        }
        self.cells.truncate(kept * stride);
    }

    /// Makes `child` the node that takes the cells in `chosen`, which are in order. Returns whether it is alive.
    pub fn take(&self, rank: usize, target: i64, child: &mut Node, space: &mut Workspace) -> Result<bool> {
        let stride = HEAD + rank - 1;
        child.taken.clear();
        child.taken.try_extend(self.taken.iter().copied())?;
        child.bound = self.bound;
        reset(&mut space.renumber, 0, self.idle.len())?;
        for &cell in &space.chosen {
            let cell = &self.cells[cell as usize * stride..][..stride];
            child.bound += i64::from(cell[0]);
            child.taken.try_push(cell[1])?;
            if cell[HEAD..].iter().any(|&value| std::mem::replace(&mut space.renumber[value as usize], NONE) == NONE) {
                return Ok(false);
            }
        }
        child.idle.clear();
        for (value, number) in space.renumber.iter_mut().enumerate().filter(|(_, number)| **number != NONE) {
            match (space.tally[value].count, self.idle[value]) {
                (0, idle) => child.bound += i64::from(idle),
                (_, idle) => {
                    *number = child.idle.len() as u32;
                    child.idle.try_push(idle)?;
                }
            }
        }
        child.ends.clear();
        child.ends.try_reserve(self.ends.len())?;
        reset(&mut child.cells, 0, self.cells.len())?;
        Ok(child.bound <= target && by_rank!(rank, self.copy_rows(target - child.bound, child, space)))
    }

    #[inline(always)]
    fn copy_rows(&self, stride: usize, slack: i64, child: &mut Node, space: &mut Workspace) -> bool {
        space.work += self.cells.len() / 2 + 3 * self.idle.len() + self.taken.len() / 4 + 50;
        let (mut start, mut kept, mut chosen) = (0, 0, &space.chosen[..]);
        for &end in &self.ends {
            let cells = &self.cells[start * stride..end as usize * stride];
            start = end as usize;
            let here = chosen.iter().take_while(|&&cell| cell < end).count();
            chosen = &chosen[here..];
            match here {
                0 => {}
                1 => continue,
                _ => return false,
            }
            let first = kept;
            for cell in cells.chunks_exact(stride) {
                let copy = &mut child.cells[kept * stride..][..stride];
                let mut possible = i64::from(cell[0]) <= slack;
                (copy[0], copy[1]) = (cell[0], cell[1]);
                for at in HEAD..stride {
                    copy[at] = space.renumber[cell[at] as usize];
                    possible &= copy[at] != NONE;
                }
                kept += usize::from(possible);
            }
            if kept == first {
                return false;
            }
            child.ends.push(kept as u32);
        }
        child.cells.truncate(kept * stride);
        true
    }

    /// Keeps the cells whose tuples pass a test. Returns whether every row still has one.
    pub fn retain(&mut self, rank: usize, keep: impl Fn(u32) -> bool) -> bool {
        let stride = HEAD + rank - 1;
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.ends {
            let first = kept;
            for at in start..*end as usize {
                if keep(self.cells[at * stride + 1]) {
                    self.cells.copy_within(at * stride..(at + 1) * stride, kept * stride);
                    kept += 1;
                }
            }
            if kept == first {
                return false;
            }
            (start, *end) = (*end as usize, kept as u32);
        }
        self.cells.truncate(kept * stride);
        true
    }
}
