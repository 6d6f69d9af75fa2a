//! The cells of one stage, and their numbers: borrowed where the caller's layout suits a block, and else gathered.

use super::chain::Stage;
use super::model::{Checked, Model};
use crate::base::{Grow, Result, Run, check, mem};
use crate::flow::circulation::Cells;

/// A matrix thinner or smaller than this is not worth a vector scan.
const THINNEST_BLOCK: u64 = 6;
const SMALLEST_BLOCK: u64 = 256;

pub struct Layer<'a> {
    pub stage: &'a Stage,
    /// The stage's axes in the order that numbers its cells, and their sizes.
    pub axes: Vec<u32>,
    sizes: Vec<usize>,
    pub count: usize,
    /// The cells of a sparse stage: `count` rows over `axes`.
    list: Option<Vec<u32>>,
    pub blocks: Option<Blocks<'a>>,
}

/// A dense stage as matrices: one for each value of the indices that it shares with both neighbours.
pub struct Blocks<'a> {
    /// In the layer's axes, where those of the rows begin, and those of the columns.
    pub rows_from: usize,
    pub columns_from: usize,
    pub rows_are_tails: bool,
    cost: Field<'a>,
    lower: Option<Field<'a>>,
    upper: Option<Field<'a>>,
}

enum Field<'a> {
    /// One table's buffer, in which each matrix is contiguous.
    Borrowed(&'a Checked<'a>, &'a [f64]),
    /// In the order of the layer's cells. Costs are in the minimising sense.
    Gathered(Vec<f64>),
}

/// A sum rounded down, so that a minimum under summed costs stays a bound.
#[inline]
pub fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let from_b = sum - a;
    if (a - (sum - from_b)) + (b - from_b) < 0.0 { sum.next_down() } else { sum }
}

impl<'a> Layer<'a> {
    /// `left` and `right` are the axes that it shares with the stages before and after it.
    pub fn new(run: &Run, model: &'a Model, stage: &'a Stage, left: &[u32], right: &[u32]) -> Result<Self> {
        let sizes = |axes: &[u32]| mem::collect(axes.iter().map(|&axis| model.dims[axis as usize]));
        if !stage.lists.is_empty() {
            let (count, list) = list_cells(run, model, stage)?;
            let axes = mem::copied(&stage.set)?;
            return Ok(Self { stage, sizes: sizes(&axes)?, axes, count, list: Some(list), blocks: None });
        }
        let (axes, rows_from, columns_from, rows_are_tails) = lay_out(model, stage, left, right)?;
        let sizes = sizes(&axes)?;
        let count = check::cells("a table, widened by the indices that run across it,", &sizes)?;
        let (rows, columns) = (model.cells(&axes[rows_from..columns_from]), model.cells(&axes[columns_from..]));
        let mut layer = Self { stage, axes, sizes, count, list: None, blocks: None };
        if rows.min(columns) >= THINNEST_BLOCK && rows * columns >= SMALLEST_BLOCK {
            let buffers = |tables: &[usize], pick: fn(&Checked<'a>) -> Option<&'a [f64]>| {
                mem::collect(
                    tables.iter().map(|&table| &model.tables[table]).filter_map(|table| Some((table, pick(table)?))),
                )
            };
            let lowers = buffers(&stage.bounds, |table| table.lower.filter(|_| table.forced))?;
            let uppers = buffers(&stage.bounds, |table| table.upper.filter(|_| table.capped))?;
            let (costs, sign) = (buffers(&stage.costs, |table| table.cost)?, model.sense.sign());
            let cost = layer.field(run, rows_from, &costs, 0.0, |sum, cost| add_down(sum, sign * cost))?;
            let lower =
                (!lowers.is_empty()).then(|| layer.field(run, rows_from, &lowers, 0.0, f64::max)).transpose()?;
            let upper = (!uppers.is_empty())
                .then(|| layer.field(run, rows_from, &uppers, f64::INFINITY, f64::min))
                .transpose()?;
            layer.blocks = Some(Blocks { rows_from, columns_from, rows_are_tails, cost, lower, upper });
        }
        Ok(layer)
    }

    pub fn is_sparse(&self) -> bool {
        self.list.is_some()
    }

    /// Writes a cell's indices into a tuple.
    #[inline]
    pub fn decode(&self, mut cell: usize, tuple: &mut [u32]) {
        match &self.list {
            Some(list) => self
                .axes
                .iter()
                .zip(&list[cell * self.axes.len()..])
                .for_each(|(&axis, &index)| tuple[axis as usize] = index),
            None => {
                for (&axis, &size) in self.axes.iter().zip(&self.sizes).rev() {
                    (tuple[axis as usize], cell) =
                        if cell < size { (cell as u32, 0) } else { ((cell % size) as u32, cell / size) };
                }
            }
        }
    }

    /// The cost, in the minimising sense, and the bounds of the cell that a tuple is in.
    #[inline]
    pub fn numbers(&self, model: &Model, tuple: &[u32]) -> (f64, f64, f64) {
        let cells = |tables: &'a [usize]| {
            tables.iter().filter_map(|&table| Some((&model.tables[table], model.tables[table].cell_of(tuple)?)))
        };
        let cost_of = |(table, cell): (&Checked, usize)| model.sense.apply(table.cost.map_or(0.0, |cost| cost[cell]));
        let narrow = |(lower, upper): (f64, f64), (table, cell): (&Checked, usize)| {
            (lower.max(table.lower_of(cell)), upper.min(table.upper_of(cell)))
        };
        let (lower, upper) = cells(&self.stage.bounds).fold((0.0, f64::INFINITY), narrow);
        (cells(&self.stage.costs).map(cost_of).reduce(add_down).unwrap_or(0.0), lower, upper)
    }

    /// The numbers of the matrix that begins at `cell`, whose indices are in `tuple`.
    pub fn matrix(&'a self, model: &Model, blocks: &'a Blocks, cell: usize, len: usize, tuple: &[u32]) -> Cells<'a> {
        let slice = |field: &'a Field| match field {
            Field::Borrowed(table, buffer) => &buffer[table.cell_of(tuple).unwrap_or(0)..][..len],
            Field::Gathered(buffer) => &buffer[cell..][..len],
        };
        Cells {
            cost: slice(&blocks.cost),
            sign: if matches!(blocks.cost, Field::Borrowed(..)) { model.sense.sign() } else { 1.0 },
            lower: blocks.lower.as_ref().map(slice),
            upper: blocks.upper.as_ref().map(slice),
            closed: self.stage.bounds.iter().any(|&table| model.tables[table].closed),
        }
    }

    /// Combines some tables' buffers cell by cell, unless there is one and it can be read where it lies.
    fn field(
        &self,
        run: &Run,
        rows_from: usize,
        buffers: &[(&'a Checked<'a>, &'a [f64])],
        neutral: f64,
        combine: impl Fn(f64, f64) -> f64,
    ) -> Result<Field<'a>> {
        if let &[(table, buffer)] = buffers {
            let contiguous =
                |stride: usize, at: usize| (table.stride(self.axes[at]) == stride).then(|| stride * self.sizes[at]);
            if (rows_from..self.axes.len()).rev().try_fold(1, contiguous).is_some() {
                return Ok(Field::Borrowed(table, buffer));
            }
        }
        let (last, mut gathered) = (self.axes.len() - 1, mem::with_capacity(self.count)?);
        let strides = mem::try_collect(
            buffers.iter().map(|(table, _)| mem::collect(self.axes.iter().map(|&axis| table.stride(axis)))),
        )?;
        for line in 0..self.count / self.sizes[last] {
            run.watch(4 * self.sizes[last] * buffers.len().max(1))?;
            gathered.resize((line + 1) * self.sizes[last], neutral);
            for ((_, buffer), strides) in buffers.iter().zip(&strides) {
                let place = |(offset, line): (usize, usize), at: usize| {
                    (offset + line % self.sizes[at] * strides[at], line / self.sizes[at])
                };
                let (offset, _) = (0..last).rev().fold((0, line), place);
                for (step, value) in gathered[line * self.sizes[last]..].iter_mut().enumerate() {
                    *value = combine(*value, buffer[offset + step * strides[last]]);
                }
            }
        }
        Ok(Field::Gathered(gathered))
    }
}

/// Orders a dense stage's axes as (shared, rows, columns), so that a row decides one end of an arc and a column the
/// other. It keeps the order of the stage's largest table where it can.
fn lay_out(model: &Model, stage: &Stage, left: &[u32], right: &[u32]) -> Result<(Vec<u32>, usize, usize, bool)> {
    let guide =
        stage.bounds.iter().chain(&stage.costs).map(|&table| &model.tables[table]).max_by_key(|table| table.len);
    let (is_left, is_right) =
        (|axis: &u32| left.binary_search(axis).is_ok(), |axis: &u32| right.binary_search(axis).is_ok());
    let shared = |axis: &u32| is_left(axis) && is_right(axis);
    let mut axes = mem::copied(&stage.set)?;
    let place = |axis: &u32| std::cmp::Reverse(guide.map_or(0, |table| table.stride(*axis)).wrapping_sub(1));
    axes.sort_unstable_by_key(|axis| (!shared(axis), place(axis), *axis));
    let rows_from = axes.iter().filter(|axis| shared(axis)).count();
    let best_split = |axes: &[u32]| {
        let splits =
            (rows_from..=axes.len()).flat_map(|at| [(at, false), (at, true)]).filter(|&(at, rows_are_tails)| {
                let (rows, columns) = (&axes[rows_from..at], &axes[at..]);
                let (tails, heads) = if rows_are_tails { (rows, columns) } else { (columns, rows) };
                !tails.iter().any(is_right) && !heads.iter().any(is_left)
            });
        splits.max_by_key(|&(at, _)| model.cells(&axes[rows_from..at]).min(model.cells(&axes[at..])))
    };
    if best_split(&axes).is_none() {
        axes[rows_from..].sort_unstable_by_key(|axis| (is_right(axis), place(axis), *axis));
    }
    let (columns_from, rows_are_tails) = best_split(&axes).unwrap_or((axes.len(), true));
    Ok((axes, rows_from, columns_from, rows_are_tails))
}

/// The cells that all of a stage's sparse tables allow, as rows over its set, and their number.
fn list_cells(run: &Run, model: &Model, stage: &Stage) -> Result<(usize, Vec<u32>)> {
    let missing =
        |table: &Checked| mem::collect(stage.set.iter().copied().filter(|axis| table.set.binary_search(axis).is_err()));
    let reach = |&index: &usize| {
        let table = &model.tables[index];
        Ok((model.cells(&missing(table)?).saturating_mul(table.cells.map_or(0, |cells| cells.0 as u64)), index))
    };
    let (most, shortest) = mem::try_collect(stage.lists.iter().map(reach))?.into_iter().min().unwrap_or_default();
    check::count(format_args!("tables[{shortest}].cell_count, widened"), usize::try_from(most).unwrap_or(usize::MAX))?;
    let (table, mut tuple) = (&model.tables[shortest], mem::filled(0, model.dims.len())?);
    let ((rows, cells), missing) = (table.cells.unwrap_or_default(), missing(table)?);
    let (mut count, mut list) = (0, Vec::new());
    for row in 0..rows {
        table
            .axes
            .iter()
            .zip(&cells[row * table.axes.len()..])
            .for_each(|(&axis, &index)| tuple[axis as usize] = index);
        for mut rest in 0..model.cells(&missing) as usize {
            run.watch(16 * stage.lists.len())?;
            for &axis in missing.iter().rev() {
                (tuple[axis as usize], rest) =
                    ((rest % model.dims[axis as usize]) as u32, rest / model.dims[axis as usize]);
            }
            if stage.lists.iter().all(|&other| other == shortest || model.tables[other].cell_of(&tuple).is_some()) {
                list.try_extend(stage.set.iter().map(|&axis| tuple[axis as usize]))?;
                count += 1;
            }
        }
    }
    Ok((count, list))
}
