//! How the solvers number a problem, and the tuples that they pass around.
//!
//! The shortest axis comes first, and its values are called rows. The values of all axes are numbered in one
//! sequence, so that a price or an owner is a single look-up. Every cost is minimised.

use std::ops::Range;

use crate::base::run::Halt;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Result, Run, check, mem};

/// No value, row or tuple.
pub const NONE: u32 = u32::MAX;

pub struct Shape {
    /// The caller's number for each axis.
    pub axes: Vec<usize>,
    /// Axis `a` has the values `first[a]..first[a + 1]`.
    first: Vec<usize>,
}

impl Shape {
    pub fn new(dims: &[usize]) -> Result<Self> {
        let shortest = (0..dims.len()).min_by_key(|&axis| dims[axis]).unwrap_or(0);
        let axes = mem::collect([shortest].into_iter().chain((0..dims.len()).filter(|&axis| axis != shortest)))?;
        let mut first = mem::filled(0, dims.len() + 1)?;
        for (at, &axis) in axes.iter().enumerate() {
            first[at + 1] = check::count("the sum of the sizes of the indices", first[at] + dims[axis])?;
        }
        Ok(Self { axes, first })
    }

    pub fn rank(&self) -> usize {
        self.axes.len()
    }

    pub fn rows(&self) -> usize {
        self.first[1]
    }

    /// How many values there are on all axes, rows included.
    pub fn values(&self) -> usize {
        self.first[self.rank()]
    }

    pub fn range(&self, axis: usize) -> Range<usize> {
        self.first[axis]..self.first[axis + 1]
    }

    /// Whether a solution leaves some values of this axis unused.
    pub fn has_spares(&self, axis: usize) -> bool {
        self.range(axis).len() > self.rows()
    }

    /// Renumbers a caller's tuple, which is in range.
    pub fn import(&self, given: &[u32], tuple: &mut [u32]) {
        for (at, &axis) in self.axes.iter().enumerate() {
            tuple[at] = given[axis] + self.first[at] as u32;
        }
    }

    /// A complete plan in the caller's numbering, sorted.
    pub fn export(&self, plan: &Tuples) -> Result<Vec<u32>> {
        // The first axis holds no value twice, so it decides the order.
        let leading = self.axes.iter().position(|&axis| axis == 0).unwrap_or(0);
        let mut row_of = mem::filled(NONE, self.range(leading).len())?;
        for (row, tuple) in plan.iter().enumerate() {
            row_of[tuple[leading] as usize - self.first[leading]] = row as u32;
        }
        let mut indices = mem::filled(0, plan.values.len())?;
        for (given, &row) in indices.chunks_exact_mut(self.rank()).zip(row_of.iter().filter(|&&row| row != NONE)) {
            for (at, &axis) in self.axes.iter().enumerate() {
                given[axis] = plan.get(row as usize)[at] - self.first[at] as u32;
            }
        }
        Ok(indices)
    }
}

/// Tuples with their costs. In a *plan*, tuple `i` is row `i`'s; a row without one has `NONE`s and an infinite cost.
pub struct Tuples {
    pub rank: usize,
    pub values: Vec<u32>,
    pub cost: Vec<f64>,
}

impl Tuples {
    pub fn new(rank: usize) -> Self {
        Self { rank, values: Vec::new(), cost: Vec::new() }
    }

    /// A plan in which no row has a tuple.
    pub fn blank(rank: usize, rows: usize) -> Result<Self> {
        Ok(Self { rank, values: mem::filled(NONE, rows * rank)?, cost: mem::filled(f64::INFINITY, rows)? })
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { rank: self.rank, values: mem::copied(&self.values)?, cost: mem::copied(&self.cost)? })
    }

    pub fn len(&self) -> usize {
        self.cost.len()
    }

    #[inline]
    pub fn get(&self, at: usize) -> &[u32] {
        &self.values[at * self.rank..][..self.rank]
    }

    #[inline]
    pub fn get_mut(&mut self, at: usize) -> &mut [u32] {
        &mut self.values[at * self.rank..][..self.rank]
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, u32> {
        self.values.chunks_exact(self.rank)
    }

    #[inline]
    pub fn push(&mut self, tuple: &[u32], cost: f64) -> Result<()> {
        self.values.try_extend(tuple.iter().copied())?;
        self.cost.try_push(cost)
    }

    /// Gives a tuple to its row of a plan.
    #[inline]
    pub fn set(&mut self, tuple: &[u32], cost: f64) {
        self.get_mut(tuple[0] as usize).copy_from_slice(tuple);
        self.cost[tuple[0] as usize] = cost;
    }

    /// The sum of the costs, rounded once.
    pub fn total(&self) -> f64 {
        total(&self.cost)
    }

    /// For each value, the row of this plan that uses it, or `NONE`.
    pub fn owners(&self, run: &Run, shape: &Shape) -> Result<Vec<u32>> {
        let mut owner = mem::filled(NONE, shape.values())?;
        for tuple in self.iter().filter(|tuple| tuple[0] != NONE) {
            run.watch(4 * tuple.len())?;
            tuple.iter().for_each(|&value| owner[value as usize] = tuple[0]);
        }
        Ok(owner)
    }
}

/// The sum of some costs, rounded once. It is infinite if one is.
pub fn total(costs: &[f64]) -> f64 {
    if costs.contains(&f64::INFINITY) { f64::INFINITY } else { costs.iter().copied().collect::<ExactSum>().nearest() }
}

/// Finds values that a caller's solution uses twice.
pub struct Repeats {
    /// A bit for each value.
    used: Vec<u64>,
}

impl Repeats {
    pub fn new(shape: &Shape) -> Result<Self> {
        Ok(Self { used: mem::filled(0, shape.values().div_ceil(64))? })
    }

    /// The first repeat in a solution whose values are in range: the earlier row, the later row, and the axis.
    pub fn find(&mut self, run: &Run, shape: &Shape, solution: &[u32]) -> Result<Option<[usize; 3]>, Halt> {
        self.used.fill(0);
        let rows = solution.chunks_exact(shape.rank());
        for (row, given) in rows.clone().enumerate() {
            run.watch(4 * given.len())?;
            for (at, &axis) in shape.axes.iter().enumerate() {
                let value = shape.first[at] + given[axis] as usize;
                let (word, bit) = (&mut self.used[value / 64], 1 << (value % 64));
                if *word & bit != 0 {
                    return Ok(rows
                        .clone()
                        .position(|earlier| earlier[axis] == given[axis])
                        .map(|earlier| [earlier, row, axis]));
                }
                *word |= bit;
            }
        }
        Ok(None)
    }

    /// Refuses a solution that uses a value twice.
    pub fn refuse(&mut self, run: &Run, shape: &Shape, name: impl std::fmt::Display, solution: &[u32]) -> Result<()> {
        let Some([earlier, row, axis]) = self.find(run, shape, solution)? else { return Ok(()) };
        let value = solution[row * shape.rank() + axis];
        Err(invalid!("{name}[{row}][{axis}] is {value}, as is {name}[{earlier}][{axis}]: a solution uses a value once"))
    }
}

/// Refuses fewer than two indices, and sizes past the limits.
pub fn check_dims(dims: &[usize]) -> Result<()> {
    if dims.len() < 2 {
        return Err(invalid!("rank is {}, but must be at least 2", dims.len()));
    }
    check::dims(dims)
}
