//! Replaces a cost table by a sum of smaller tables, its *pieces*, over parts `P_1 … P_m` of its axes.
//!
//! By means: the sum of its means on the parts, less its means on the intersections of neighbouring parts, is the
//! nearest such sum in least squares (Afraimovich, 2012). By minima: each piece is the minimum of what the earlier
//! ones leave. That sum never exceeds the table, and equals it whenever any sum does, forbidden cells included.
//! Either way a piece takes one pass over the table.

use crate::base::check::MAX_MAGNITUDE;
use crate::base::outcome::EXACT_LIMIT;
use crate::base::{Grow, Result, Run, mem};
use crate::transport::Table;
use crate::transport::layer::add_down;
use crate::transport::model::{Checked, Model, strides};
use crate::transport::numbering::Numbering;

const INF: f64 = f64::INFINITY;

pub struct Piece {
    axes: Vec<u32>,
    /// In the caller's sense, once it is complete.
    cost: Vec<f64>,
    place: Place,
}

enum Place {
    /// `along` says that it has the axis which the table's lines run along.
    Dense { strides: Vec<usize>, along: bool },
    /// The cells that the table's list touches, and which of them each listed cell is in.
    Sparse { cells: Vec<u32>, numbers: Vec<u32> },
}

impl Piece {
    fn new(run: &Run, model: &Model, table: &Checked, part: &[u32], value: f64) -> Result<Self> {
        let places = mem::collect((0..table.axes.len()).filter(|&at| part.binary_search(&table.axes[at]).is_ok()))?;
        let axes = mem::collect(places.iter().map(|&at| table.axes[at]))?;
        let Some((count, list)) = table.cells else {
            let strides = strides(&mem::collect(axes.iter().map(|&axis| model.dims[axis as usize]))?)?;
            let along = axes.last().is_some_and(|&axis| table.stride(axis) == 1);
            let cost = mem::filled(value, model.cells(&axes) as usize)?;
            return Ok(Self { axes, cost, place: Place::Dense { strides, along } });
        };
        let (mut numbering, mut numbers) = (Numbering::new(axes.len(), count)?, mem::with_capacity(count)?);
        let mut cells = Vec::new();
        for row in 0..count {
            run.tick(32 + axes.len())?;
            let (cell, known) = (places.iter().map(|&at| list[row * table.axes.len() + at]), numbering.len());
            numbers.push(numbering.insert(cell.clone())? as u32);
            if numbering.len() > known {
                cells.try_extend(cell)?;
            }
        }
        Ok(Self { axes, cost: mem::filled(value, numbering.len())?, place: Place::Sparse { cells, numbers } })
    }

    /// The piece's cell for the first entry of a line, and its step along the line.
    #[inline]
    fn locate(&self, line: usize, tuple: &[u32]) -> (usize, usize) {
        match &self.place {
            Place::Dense { strides, along } => {
                let terms = self.axes.iter().zip(strides).map(|(&axis, stride)| tuple[axis as usize] as usize * stride);
                (terms.sum(), usize::from(*along))
            }
            Place::Sparse { numbers, .. } => (numbers[line] as usize, 0),
        }
    }

    /// Takes the piece from a line of costs, rounding down unless the arithmetic is `exact`.
    #[inline]
    fn take_from(&self, costs: &mut [f64], (first, step): (usize, usize), exact: bool) {
        match (exact, step) {
            (true, 0) => costs.iter_mut().for_each(|cost| *cost -= self.cost[first]),
            (true, _) => costs.iter_mut().zip(&self.cost[first..]).for_each(|(cost, own)| *cost -= own),
            _ => (0..costs.len()).for_each(|at| costs[at] = add_down(costs[at], -self.cost[first + at * step])),
        }
    }

    /// Turns to the caller's sense, within the range that a table may have.
    fn complete(mut self, model: &Model) -> Self {
        let limited = |cost: f64| if cost == INF { INF } else { cost.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE) };
        self.cost.iter_mut().for_each(|cost| *cost = model.sense.apply(limited(*cost)));
        self
    }

    pub fn table(&self) -> Table<'_> {
        match &self.place {
            Place::Dense { .. } => Table::dense(&self.axes).cost(&self.cost),
            Place::Sparse { cells, .. } => Table::sparse(&self.axes, self.cost.len(), cells).cost(&self.cost),
        }
    }
}

/// Visits a table's costs in the minimising sense, a line at a time, with the line's number and, for a dense table,
/// its first tuple. Each cell of a sparse table is a line.
fn each_line(
    run: &Run,
    model: &Model,
    table: &Checked,
    effort: usize,
    mut visit: impl FnMut(usize, &[u32], &mut [f64]),
) -> Result<()> {
    let size = |axis: u32| model.dims[axis as usize];
    let mut outer = mem::collect(table.axes.iter().copied().filter(|&axis| !table.is_sparse() && size(axis) > 1))?;
    let length = outer.pop().map_or(1, size);
    let (mut tuple, mut costs) = (mem::filled(0, model.dims.len())?, mem::filled(0.0, length)?);
    for line in 0..table.cells.map_or(table.len / length, |cells| cells.0) {
        run.tick(effort * (8 + length))?;
        match table.cost {
            Some(given) => costs
                .iter_mut()
                .zip(&given[line * length..])
                .for_each(|(cost, &given)| *cost = model.sense.apply(given)),
            None => costs.fill(0.0),
        }
        visit(line, &tuple, &mut costs);
        for &axis in outer.iter().rev() {
            let index = &mut tuple[axis as usize];
            *index = if *index as usize + 1 < size(axis) { *index + 1 } else { 0 };
            if *index > 0 {
                break;
            }
        }
    }
    Ok(())
}

/// A table's pieces by means, where a forbidden cell counts as `penalty`. A cell of a piece is forbidden if all the
/// table's cells in it are.
pub fn by_means(run: &Run, model: &Model, table: &Checked, parts: &[Vec<u32>], penalty: f64) -> Result<Vec<Piece>> {
    let mean = |part: &[u32], sign: f64| {
        let mut piece = Piece::new(run, model, table, part, 0.0)?;
        let mut allowed = mem::filled(0.0, piece.cost.len())?;
        each_line(run, model, table, 2, |line, tuple, costs| {
            let (first, step) = piece.locate(line, tuple);
            for (at, cost) in costs.iter().enumerate().filter(|(_, cost)| **cost < INF) {
                piece.cost[first + at * step] += cost;
                allowed[first + at * step] += 1.0;
            }
        })?;
        let others = table.set.iter().filter(|axis| part.binary_search(axis).is_err());
        let count: f64 = others.map(|&axis| model.dims[axis as usize] as f64).product();
        for (sum, allowed) in piece.cost.iter_mut().zip(allowed) {
            *sum = if allowed > 0.0 { sign * (*sum / count + (1.0 - allowed / count) * penalty) } else { INF };
        }
        Ok(piece.complete(model))
    };
    let mut pieces = mem::try_collect(parts.iter().map(|part| mean(part, 1.0)))?;
    for pair in parts.windows(2) {
        let shared = mem::collect(pair[0].iter().copied().filter(|axis| pair[1].binary_search(axis).is_ok()))?;
        pieces.try_push(mean(&shared, -1.0)?)?;
    }
    Ok(pieces)
}

/// Whether differences of a table's costs are free of rounding.
pub fn subtracts_exactly(table: &Checked) -> bool {
    table.costs.whole && table.costs.largest <= EXACT_LIMIT / 2.0
}

/// A table's pieces by minima, and the mean of what they leave. A forbidden cell that they allow leaves `penalty`.
pub fn by_minima(
    run: &Run,
    model: &Model,
    table: &Checked,
    parts: &[Vec<u32>],
    penalty: f64,
) -> Result<(Vec<Piece>, f64)> {
    let exact = subtracts_exactly(table);
    let effort = |pieces: &[Piece]| 1 + pieces.len() * if exact { 1 } else { 2 };
    // Where a piece is forbidden, what is left is NaN, which no comparison picks.
    let leave = |pieces: &[Piece], line: usize, tuple: &[u32], costs: &mut [f64]| {
        pieces.iter().for_each(|piece| piece.take_from(costs, piece.locate(line, tuple), exact));
    };
    let lesser = |least: f64, &cost: &f64| if cost < least { cost } else { least };
    let mut pieces = mem::with_capacity(parts.len())?;
    for part in parts {
        let mut piece = Piece::new(run, model, table, part, INF)?;
        each_line(run, model, table, effort(&pieces), |line, tuple, costs| {
            leave(&pieces, line, tuple, costs);
            match piece.locate(line, tuple) {
                (first, 0) => piece.cost[first] = costs.iter().fold(piece.cost[first], lesser),
                (first, _) => piece.cost[first..].iter_mut().zip(&*costs).for_each(|(a, b)| *a = lesser(*a, b)),
            }
        })?;
        pieces.push(piece);
    }
    let (mut left, mut count) = (0.0, 0);
    each_line(run, model, table, effort(&pieces), |line, tuple, costs| {
        leave(&pieces, line, tuple, costs);
        left += costs.iter().map(|&cost| if cost == INF { penalty } else { cost.max(0.0) }).sum::<f64>();
        count += costs.len();
    })?;
    let residual = if left > 0.0 { (left / count as f64).max(f64::MIN_POSITIVE) } else { 0.0 };
    Ok((mem::collect(pieces.into_iter().map(|piece| piece.complete(model)))?, residual))
}
