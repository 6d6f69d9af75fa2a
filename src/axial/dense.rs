//! Costs as the caller's full buffer, read in place.

use rand::seq::SliceRandom;

use super::costs::{Cells, Costs, Visit, mix};
use super::list::priced;
use super::shape::{NONE, Shape, Tuples};
use super::twins::Twins;
use crate::assignment::{Engine, Matrix};
use crate::base::check::{self, Magnitudes};
use crate::base::outcome::EXACT_LIMIT;
use crate::base::scale::Scale;
use crate::base::{Result, Rng, Run, Sense, mem, sort};
use crate::simd::axial::{Line, visit_below};

/// The most cells that are scanned between two looks at the limits.
const PIECE: usize = 1 << 16;

pub struct Dense<'a> {
    shape: Shape,
    pub buffer: &'a [f64],
    pub numbers: Magnitudes,
    sense: Sense,
    /// For each value, its index times the stride of its axis. A tuple's cell is the sum.
    offset: Vec<usize>,
    /// The axes in the buffer's order, and how many of them are outside a line of a scan.
    order: Vec<usize>,
    outer: usize,
    /// Whether a triple with two equal indices is forbidden, as it is in a single cycle.
    distinct: bool,
}

impl<'a> Dense<'a> {
    /// Checks the costs. `dims` is checked already.
    pub fn new(run: &Run, dims: &[usize], buffer: &'a [f64]) -> Result<Self> {
        let numbers = check::costs(run, "cost", buffer, dims, run.sense())?;
        let shape = Shape::new(dims)?;
        let mut order = mem::filled(0, dims.len())?;
        shape.axes.iter().enumerate().for_each(|(at, &axis)| order[axis] = at);
        let mut offset = mem::filled(0, shape.values())?;
        let (mut stride, mut outer) = (1, dims.len() - 1);
        for (place, &axis) in order.iter().enumerate().rev() {
            // A line takes in more axes until it is long enough for vectors, but keeps to one row if it can.
            if stride < if axis == 0 { 16 } else { 64 } {
                outer = place;
            }
            offset[shape.range(axis)].iter_mut().enumerate().for_each(|(index, offset)| *offset = index * stride);
            stride *= shape.range(axis).len();
        }
        Ok(Self { shape, buffer, numbers, sense: run.sense(), offset, order, outer, distinct: false })
    }

    pub fn with_distinct_indices(self) -> Self {
        Self { distinct: true, ..self }
    }

    #[inline]
    fn cell(&self, tuple: &[u32]) -> usize {
        tuple.iter().map(|&value| self.offset[value as usize]).sum()
    }

    #[inline]
    fn at(&self, cell: usize) -> f64 {
        if self.distinct && self.repeats(cell) { f64::INFINITY } else { self.sense.apply(self.buffer[cell]) }
    }

    fn repeats(&self, cell: usize) -> bool {
        let n = self.shape.rows();
        let (i, j, k) = (cell / (n * n), cell / n % n, cell % n);
        i == j || j == k || i == k
    }

    /// Prices a solution in the caller's numbering, whose values are in range and not repeated.
    pub fn plan(&self, solution: &[u32]) -> Result<Tuples> {
        let (mut plan, mut tuple) =
            (Tuples::blank(self.shape.rank(), self.shape.rows())?, mem::filled(0, self.shape.rank())?);
        for given in solution.chunks_exact(tuple.len()) {
            self.shape.import(given, &mut tuple);
            plan.set(&tuple, self.cost(&tuple));
        }
        Ok(plan)
    }

    /// The values of an axis, sorted by a hash of the first `most` cells of their slices.
    fn hash_slices(&self, run: &Run, axis: usize, most: usize) -> Result<Vec<(u64, usize)>> {
        let range = self.shape.range(axis);
        let (stride, mut hashes) = (self.offset[range.start + 1], mem::collect(range.clone().map(|value| (0, value)))?);
        for block in self.buffer.chunks_exact(stride * range.len()).take(most.div_ceil(stride)) {
            for ((hash, _), piece) in hashes.iter_mut().zip(block.chunks_exact(stride)) {
                run.tick(2 * stride.min(most) + 2)?;
                let add = |hash: u64, cost: &f64| mix(hash ^ (cost + 0.0).to_bits()).wrapping_add(1);
                *hash = piece.iter().take(most).fold(*hash, add);
            }
        }
        sort::sort_by(run, &mut hashes, Ord::cmp)?;
        Ok(hashes)
    }

    /// Whether the slices of two values of an axis are equal.
    fn are_twins(&self, run: &Run, axis: usize, a: usize, b: usize) -> Result<bool> {
        let stride = self.offset[self.shape.range(axis).start + 1];
        for block in self.buffer.chunks_exact(stride * self.shape.range(axis).len()) {
            run.tick(stride + 4)?;
            if block[self.offset[a]..][..stride] != block[self.offset[b]..][..stride] {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Costs for Dense<'_> {
    fn shape(&self) -> &Shape {
        &self.shape
    }

    fn len(&self) -> usize {
        self.buffer.len()
    }

    fn cells(&self) -> Option<Cells<'_>> {
        let exact = self.numbers.whole && 2.0 * self.numbers.largest < EXACT_LIMIT;
        (!self.distinct).then_some(Cells { buffer: self.buffer, offset: &self.offset, sign: self.sense.sign(), exact })
    }

    fn tuple(&self, id: usize, tuple: &mut [u32]) -> f64 {
        let mut rest = id;
        for &axis in self.order.iter().rev() {
            let range = self.shape.range(axis);
            tuple[axis] = (range.start + rest % range.len()) as u32;
            rest /= range.len();
        }
        self.at(id)
    }

    #[inline]
    fn cost(&self, tuple: &[u32]) -> f64 {
        self.at(self.cell(tuple))
    }

    fn scan(&self, run: &Run, axis: usize, price: &[f64], limit: &mut [f64], visit: Visit) -> Result<()> {
        let ((outer, inner), range) = (self.order.split_at(self.outer), self.shape.range(axis));
        // The sums of the prices along a line, and the indices along it if they vary.
        let (mut tail, mut indices) = (mem::filled(0.0, 1)?, Vec::new());
        for &axis in inner {
            let own = &price[self.shape.range(axis)];
            let mut sums = mem::with_capacity(tail.len() * own.len())?;
            tail.iter().for_each(|sum| sums.extend(own.iter().map(|price| sum + price)));
            tail = sums;
            run.watch(4 * tail.len())?;
        }
        if inner.contains(&axis) {
            let stride = if range.len() > 1 { self.offset[range.start + 1] } else { 1 };
            indices = mem::collect((0..tail.len()).map(|at| at / stride % range.len()))?;
            run.watch(8 * indices.len())?;
        }
        let mut limits = mem::collect(indices.iter().map(|&index| limit[index]))?;
        let mut head = mem::collect(outer.iter().map(|&axis| self.shape.range(axis).start))?;
        let axis_place = outer.iter().position(|&other| other == axis);
        for (number, cost) in self.buffer.chunks_exact(tail.len()).enumerate() {
            let head_price: f64 = head.iter().map(|&value| price[value]).sum();
            run.tick(2 * head.len() + 10)?;
            for from in (0..cost.len()).step_by(PIECE).take_while(|_| head_price > f64::NEG_INFINITY) {
                let piece = from..cost.len().min(from + PIECE);
                let line = Line {
                    cost: &cost[piece.clone()],
                    sign: self.sense.sign(),
                    tail: &tail[piece.clone()],
                    head: head_price,
                };
                let (first, mut hits) = (number * cost.len() + from, 0);
                let mut offer = |index: usize, limit: &mut f64, at: usize, priced: f64| {
                    hits += 1;
                    if priced < *limit && !(self.distinct && self.repeats(first + at)) {
                        *limit = visit(index, first + at, priced);
                    }
                    *limit
                };
                match axis_place.map(|place| head[place] - range.start) {
                    Some(index) => visit_below(line, &mut [limit[index]], &mut |at, priced| {
                        offer(index, &mut limit[index], at, priced)
                    }),
                    None => visit_below(line, &mut limits[piece], &mut |at, priced| {
                        offer(indices[from + at], &mut limit[indices[from + at]], at, priced)
                    }),
                }
                run.tick(line.cost.len() / 4 + 12 * hits)?;
            }
            for (value, &axis) in head.iter_mut().zip(outer).rev() {
                *value += 1;
                if *value < self.shape.range(axis).end {
                    break;
                }
                *value = self.shape.range(axis).start;
            }
        }
        Ok(())
    }

    fn cheapest(&self, run: &Run, price: &[f64], picks: &mut Tuples) -> Result<()> {
        // The last picks are likely to be nearly the cheapest still, which spares the scan most of its visits.
        let guess = |tuple: &[u32]| {
            let near = if tuple[0] == NONE { f64::INFINITY } else { priced(tuple, self.cost(tuple), price) };
            let size =
                tuple.iter().filter_map(|&value| price.get(value as usize)).fold(near.abs(), |sum, p| sum + p.abs());
            (near + 1e-9 * size).next_up()
        };
        let mut least = mem::collect(picks.iter().map(guess))?;
        let mut cells = mem::filled(usize::MAX, least.len())?;
        self.scan(run, 0, price, &mut least, &mut |row, cell, priced| {
            cells[row] = cell;
            priced
        })?;
        for (row, &cell) in cells.iter().enumerate().filter(|(_, cell)| **cell != usize::MAX) {
            self.tuple(cell, picks.get_mut(row));
        }
        picks.cost = least;
        Ok(())
    }

    /// Deals out the free values at random. The tuples may be forbidden ones.
    fn complete(&self, run: &Run, plan: &mut Tuples, _effort: u64, rng: &mut Rng) -> Result<()> {
        let owner = plan.owners(run, &self.shape)?;
        let rows = mem::collect(self.shape.range(0).filter(|&row| owner[row] == NONE))?;
        for axis in 0..self.shape.rank() {
            let mut free = mem::collect(self.shape.range(axis).filter(|&value| owner[value] == NONE))?;
            let dealt = if axis == 0 { &mut free[..] } else { free.partial_shuffle(rng, rows.len()).0 };
            rows.iter().zip(dealt).for_each(|(&row, value)| plan.get_mut(row)[axis] = *value as u32);
        }
        rows.iter().for_each(|&row| plan.cost[row] = self.cost(plan.get(row)));
        Ok(())
    }

    fn reassign(&self, run: &Run, plan: &Tuples, axis: usize) -> Result<Tuples> {
        let (rows, range) = (plan.len(), self.shape.range(axis));
        let mut matrix = mem::with_capacity(rows * range.len())?;
        for tuple in plan.iter() {
            run.tick(2 * range.len() + 4 * tuple.len())?;
            let rest = self.cell(tuple) - self.offset[tuple[axis] as usize];
            matrix.extend(self.offset[range.clone()].iter().map(|offset| self.at(rest + offset)));
        }
        if plan.cost.contains(&f64::INFINITY) {
            // No assignment may avoid every forbidden tuple, so each costs more than all the others could save.
            let scale = Scale::filling(self.numbers.largest, 0);
            matrix.iter_mut().for_each(|cost| *cost = scale.apply(*cost).min(4.0 * rows as f64));
        }
        let (mut engine, mut next) = (Engine::default(), plan.copy()?);
        if engine.solve(run, &Matrix::new(rows, range.len(), &matrix, Sense::Minimize))? {
            let mut tuple = mem::filled(0, plan.rank)?;
            for (old, &column) in plan.iter().zip(engine.column_of()) {
                tuple.copy_from_slice(old);
                tuple[axis] = range.start as u32 + column;
                next.set(&tuple, self.cost(&tuple));
            }
        }
        Ok(next)
    }

    fn twins(&self, run: &Run) -> Result<Twins> {
        let mut twins = mem::collect(0..self.shape.values() as u32)?;
        for axis in (0..self.shape.rank()).filter(|&axis| self.shape.range(axis).len() > 1) {
            // A few cells of each slice are usually enough to tell them all apart.
            let mut hashes = self.hash_slices(run, axis, 16)?;
            if hashes.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                hashes = self.hash_slices(run, axis, usize::MAX)?;
            }
            for alike in hashes.chunk_by(|a, b| a.0 == b.0) {
                for &(_, value) in &alike[1..] {
                    if self.are_twins(run, axis, alike[0].1, value)? {
                        twins[value] = alike[0].1 as u32;
                    }
                }
            }
        }
        Twins::new(twins)
    }
}
