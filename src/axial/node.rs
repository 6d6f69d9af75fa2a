//! A node of the branch and bound: the tuples still possible, with reduced costs in integers.
//!
//! Every solution below a node costs `bound`, plus the costs of the cells that it takes, plus `idle` for each value
//! that it leaves unused. Repricing moves cost from the cells into `bound` and keeps that equation exactly, so a node
//! carries no prices and needs no tolerance. `slack` is how much may be added to `bound` without missing the target.

use std::hint::select_unpredictable;

use super::ascent::Ascent;
use super::shape::NONE;
use crate::base::int::bits_of;
use crate::base::{Grow, Result};

/// As an idle cost: the value must be used.
pub const NEEDED: i32 = i32::MAX;

/// A cell is its cost, its tuple's place in the list, and then its values outside the rows.
pub const HEAD: usize = 2;

/// The cost of a cell that is forbidden. No prices bring it within a slack, so the next `reduce` drops it.
const BARRED: u32 = 1 << 30;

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
    /// How many twins each open value and each open row still stands for.
    pub copies: Vec<u32>,
    pub row_copies: Vec<u32>,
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
    pub ascent: Ascent,
    tally: Vec<Tally>,
    renumber: Vec<u32>,
    /// Cells, by their number in the node.
    pub chosen: Vec<u32>,
    /// Steps of work not yet counted.
    pub work: usize,
}

/// The cells of one row or value.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// An estimate of the size of the subtrees that they lead to, above how many they are.
    load: u64,
    last: u32,
}

/// What a cell adds to a tally's load, by the share of the slack that it costs.
const LOADS: [u64; 256] = {
    let (mut loads, mut left) = ([0; 256], 256);
    while left > 0 {
        loads[256 - left] = ((left as u64).pow(3) / (1 << 14) + 24) << 32 | 1;
        left -= 1;
    }
    loads
};

pub fn reset<T: Copy>(buffer: &mut Vec<T>, value: T, len: usize) -> Result<()> {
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
pub(super) use by_rank;

impl Node {
    /// Adds a cell to the last row.
    pub fn push(&mut self, cost: i32, id: usize, values: impl Iterator<Item = u32>) -> Result<()> {
        self.cells.try_extend([cost as u32, id as u32])?;
        self.cells.try_extend(values)
    }

    pub fn end_row(&mut self, rank: usize, copies: u32) -> Result<()> {
        self.row_copies.try_push(copies)?;
        self.ends.try_push((self.cells.len() / (HEAD + rank - 1)) as u32)
    }

    /// The place in the list of a cell's tuple.
    pub fn id(&self, rank: usize, cell: u32) -> u32 {
        self.cells[cell as usize * (HEAD + rank - 1) + 1]
    }

    /// Moves the prices that `ascend` found into the cells, drops the cells that cost too much, and looks for the row
    /// or value with the lightest choice.
    pub fn reduce(&mut self, rank: usize, target: i64, space: &mut Workspace) -> Result<Verdict> {
        if self.bound > target {
            return Ok(Verdict::Dead);
        }
        reset(&mut space.tally, Tally::default(), self.idle.len() + self.ends.len())?;
        let slack = (target - self.bound).min(2 << slack_bits(rank)) as i32;
        by_rank!(rank, self.reduce_by(slack, space));
        space.chosen.clear();
        let mut lightest = (u64::MAX, 0);
        for (at, tally) in space.tally.iter().enumerate() {
            if let Some(idle) = self.idle.get_mut(at).filter(|idle| **idle != NEEDED) {
                *idle -= space.ascent.price[at];
                if *idle <= slack {
                    continue;
                }
                *idle = NEEDED;
            }
            match tally.load as u32 {
                0 => return Ok(Verdict::Dead),
                1 => space.chosen.try_push(tally.last)?,
                _ => lightest = select_unpredictable(tally.load < lightest.0, (tally.load, at), lightest),
            }
        }
        if space.chosen.is_empty() {
            space.chosen.try_push(by_rank!(rank, self.cheapest_at(lightest.1, &space.tally)))?;
            return Ok(Verdict::Branch);
        }
        space.chosen.sort_unstable();
        space.chosen.dedup();
        Ok(Verdict::Forced)
    }

    #[inline(always)]
    fn reduce_by(&mut self, stride: usize, slack: i32, space: &mut Workspace) {
        space.work += self.cells.len() / 2 + 2 * space.tally.len();
        let (by_value, by_row) = space.tally.split_at_mut(self.idle.len());
        let (price, cells) = (&space.ascent.price[..by_value.len()], &mut self.cells[..]);
        let share = (255 << 32) / (slack as u64 + 1);
        let (mut start, mut kept) = (0, 0);
        for ((end, &least), row) in self.ends.iter_mut().zip(&space.ascent.least).zip(by_row) {
            let mut sum = 0;
            for at in start..*end as usize {
                cells.copy_within(at * stride..(at + 1) * stride, kept * stride);
                let cell = &mut cells[kept * stride..][..stride];
                let cost = cell[HEAD..].iter().fold(cell[0] as i32 - least, |rest, &v| rest - price[v as usize]);
                cell[0] = cost as u32;
                if cost <= slack {
                    let load = LOADS[usize::from(((cost as u64 * share) >> 32) as u8)];
                    for &value in &cell[HEAD..] {
                        let tally = &mut by_value[value as usize];
                        *tally = Tally { load: tally.load + load, last: kept as u32 };
                    }
                    (sum, kept) = (sum + load, kept + 1);
                }
            }
            *row = Tally { load: sum, last: (kept as u32).wrapping_sub(1) };
            (start, *end) = (*end as usize, kept as u32);
        }
        self.cells.truncate(kept * stride);
    }

    /// The cheapest cell of the value or row that has this place among the tallies.
    #[inline(always)]
    fn cheapest_at(&self, stride: usize, place: usize, tally: &[Tally]) -> u32 {
        let Tally { load, last } = tally[place];
        let cells = self.cells[..(last as usize + 1) * stride].chunks_exact(stride).enumerate().rev();
        let own =
            cells.filter(|(_, cell)| place >= self.idle.len() || cell[HEAD..].iter().any(|&v| v as usize == place));
        own.take(load as u32 as usize).map(|(at, cell)| u64::from(cell[0]) << 32 | at as u64).min().unwrap_or(0) as u32
    }

    /// Makes `child` the node that takes the cells in `chosen`, which are in order. Returns whether it is alive.
    pub fn take(&self, rank: usize, target: i64, child: &mut Node, space: &mut Workspace) -> Result<bool> {
        let stride = HEAD + rank - 1;
        child.taken.clear();
        child.taken.try_extend(self.taken.iter().copied())?;
        child.bound = self.bound;
        // Until a value has its new number, it has the copies that are left of it.
        space.renumber.clear();
        space.renumber.try_extend(self.copies.iter().copied())?;
        for &cell in &space.chosen {
            let cell = &self.cells[cell as usize * stride..][..stride];
            child.bound += i64::from(cell[0]);
            child.taken.try_push(cell[1])?;
            for &value in &cell[HEAD..] {
                let Some(left) = space.renumber[value as usize].checked_sub(1) else { return Ok(false) };
                space.renumber[value as usize] = left;
            }
        }
        reset(&mut child.idle, 0, self.idle.len())?;
        reset(&mut child.copies, 0, self.idle.len())?;
        let mut open = 0;
        for ((number, tally), &idle) in space.renumber.iter_mut().zip(&space.tally).zip(&self.idle) {
            (child.idle[open], child.copies[open]) = (idle, *number);
            if tally.load == 0 {
                child.bound += i64::from(idle) * i64::from(std::mem::take(number));
            }
            let is_open = *number > 0;
            *number = if is_open { open as u32 } else { NONE };
            open += usize::from(is_open);
        }
        child.idle.truncate(open);
        child.copies.truncate(open);
        for rows in [&mut child.ends, &mut child.row_copies] {
            rows.clear();
            rows.try_reserve(self.ends.len())?;
        }
        reset(&mut child.cells, 0, self.cells.len())?;
        Ok(child.bound <= target && by_rank!(rank, self.copy_rows(target - child.bound, child, space)))
    }

    #[inline(always)]
    fn copy_rows(&self, stride: usize, slack: i64, child: &mut Node, space: &mut Workspace) -> bool {
        space.work += self.cells.len() / 2 + 3 * self.idle.len() + self.taken.len() / 4 + 50;
        let (mut start, mut kept, mut chosen) = (0, 0, &space.chosen[..]);
        for (&end, &copies) in self.ends.iter().zip(&self.row_copies) {
            let cells = &self.cells[start * stride..end as usize * stride];
            start = end as usize;
            let here = chosen.iter().take_while(|&&cell| cell < end).count();
            chosen = &chosen[here..];
            match copies.checked_sub(here as u32) {
                Some(0) => continue,
                Some(left) => child.row_copies.push(left),
                None => return false,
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

    /// Forbids a cell.
    pub fn bar(&mut self, rank: usize, cell: u32) {
        self.cells[cell as usize * (HEAD + rank - 1)] = BARRED;
    }

    /// Forbids the cells whose tuples, given by their places in the list, meet a condition, and counts them.
    #[inline(always)]
    pub fn bar_all(&mut self, rank: usize, barred: impl Fn(u32) -> bool) -> usize {
        let mut count = 0;
        for cell in self.cells.chunks_exact_mut(HEAD + rank - 1).filter(|cell| cell[0] != BARRED && barred(cell[1])) {
            (cell[0], count) = (BARRED, count + 1);
        }
        count
    }
}
