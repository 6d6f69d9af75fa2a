//! The one problem that the flow engines solve: a min-cost circulation with bounds `0 <= lower <= upper`.
//!
//! Supplies are arcs to and from the hub, node 0. An arc's reduced cost is `cost + potential[tail] - potential[head]`,
//! with the hub's potential 0. A circulation is optimal when every arc of positive reduced cost is at its lower bound
//! and every arc of negative reduced cost is at its upper bound.

use crate::base::check::Magnitudes;
use crate::simd::load::prefetch;

/// The node that supplies come from and demands go to.
pub const HUB: u32 = 0;

/// How many cells ahead of the one being read memory is asked for.
pub const LOOK_AHEAD: usize = 16;

/// Names an arc: the listed ones come first, then each block's cells, row by row.
pub type ArcId = u64;

/// An arc, with its cost in the minimising sense. An infinite cost forbids it.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub tail: u32,
    pub head: u32,
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Arc {
    /// The most that it may carry.
    #[inline]
    pub fn limit(&self) -> f64 {
        if self.cost == f64::INFINITY { 0.0 } else { self.upper }
    }
}

/// A complete bipartite set of arcs, whose numbers stay in the caller's row-major buffers.
#[derive(Debug)]
pub struct Block<'a> {
    pub first: ArcId,
    /// The node of each row, and of each column.
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    /// Whether arcs lead from rows to columns, or back.
    pub rows_are_tails: bool,
    pub cells: Cells<'a>,
}

/// A block's numbers.
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a> {
    /// An arc's cost is `sign` times its entry.
    pub cost: &'a [f64],
    pub sign: f64,
    /// Absent if no entry is above 0. An entry below 0 acts as 0.
    pub lower: Option<&'a [f64]>,
    pub upper: Option<&'a [f64]>,
    /// Whether some upper bound may be 0 or less.
    pub closed: bool,
}

impl Block<'_> {
    #[inline]
    pub fn id(&self, row: usize, column: usize) -> ArcId {
        self.first + (row * self.columns.len() + column) as u64
    }

    #[inline]
    pub fn place(&self, id: ArcId) -> (usize, usize) {
        let cell = (id - self.first) as usize;
        (cell / self.columns.len(), cell % self.columns.len())
    }

    /// Asks for a cell's numbers to be brought into the cache.
    #[inline]
    pub fn prefetch(&self, cell: usize) {
        prefetch(self.cells.cost, cell);
        for buffer in [self.cells.lower, self.cells.upper].into_iter().flatten() {
            prefetch(buffer, cell);
        }
    }

    #[inline]
    pub fn arc(&self, row: usize, column: usize) -> Arc {
        let (cell, cells) = (row * self.columns.len() + column, &self.cells);
        let (a, b) = (self.rows[row], self.columns[column]);
        let (tail, head) = if self.rows_are_tails { (a, b) } else { (b, a) };
        Arc {
            tail,
            head,
            cost: cells.sign * cells.cost[cell],
            lower: cells.lower.map_or(0.0, |lower| lower[cell].max(0.0)),
            upper: cells.upper.map_or(f64::INFINITY, |upper| upper[cell]),
        }
    }
}

/// What validation learnt about the bounds.
#[derive(Clone, Copy, Debug)]
pub struct Amounts {
    pub largest_lower: f64,
    /// Of the finite ones.
    pub largest_upper: f64,
    pub whole: bool,
}

impl Amounts {
    pub const NONE: Self = Self { largest_lower: 0.0, largest_upper: 0.0, whole: true };

    pub fn merge(self, other: Self) -> Self {
        Self {
            largest_lower: self.largest_lower.max(other.largest_lower),
            largest_upper: self.largest_upper.max(other.largest_upper),
            whole: self.whole && other.whole,
        }
    }

    #[inline]
    pub fn include(&mut self, lower: f64, upper: f64) {
        let whole = |value: f64| value >= 4e18 || value as i64 as f64 == value;
        if lower > self.largest_lower {
            self.largest_lower = lower;
        }
        if upper > self.largest_upper && upper < f64::INFINITY {
            self.largest_upper = upper;
        }
        self.whole &= whole(lower) && whole(upper);
    }
}

#[derive(Debug)]
pub struct Circulation<'a> {
    pub nodes: usize,
    pub arcs: Vec<Arc>,
    /// In rising order of `first`, with no gaps.
    pub blocks: Vec<Block<'a>>,
    /// These two cover every arc, and may overstate.
    pub costs: Magnitudes,
    pub amounts: Amounts,
}

impl Circulation<'_> {
    pub fn arc_count(&self) -> u64 {
        self.blocks.last().map_or(self.arcs.len() as u64, |block| block.first + block.cells.cost.len() as u64)
    }

    /// The block that holds an arc which is not listed.
    #[inline]
    pub fn block_of(&self, id: ArcId) -> usize {
        self.blocks.partition_point(|block| block.first <= id) - 1
    }

    /// Looks up many arcs. They lie far apart in the caller's buffers, so each is asked for well before it is read.
    pub fn arcs_of(&self, ids: impl Iterator<Item = ArcId> + Clone) -> impl Iterator<Item = (ArcId, Arc)> {
        let mut coming = ids.clone().skip(LOOK_AHEAD);
        ids.map(move |id| {
            match coming.next() {
                Some(id) if id >= self.arcs.len() as u64 => {
                    let block = &self.blocks[self.block_of(id)];
                    block.prefetch((id - block.first) as usize);
                }
                Some(id) => prefetch(&self.arcs, id as usize),
                None => {}
            }
            (id, self.arc(id))
        })
    }

    #[inline]
    pub fn arc(&self, id: ArcId) -> Arc {
        if id < self.arcs.len() as u64 {
            return self.arcs[id as usize];
        }
        let block = &self.blocks[self.block_of(id)];
        let (row, column) = block.place(id);
        block.arc(row, column)
    }
}
