//! A checked transport problem, and what checking learnt about each table.

use std::ops::Deref;

use super::numbering::Numbering;
use super::table::{Table, axis_sizes};
use crate::base::check::{self, At, MAX_MAGNITUDE, Magnitudes, Number};
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, Sense, mem};
use crate::flow::circulation::Amounts;
use crate::simd::range;

pub struct Model<'a> {
    pub dims: &'a [usize],
    pub tables: Vec<Checked<'a>>,
    pub sense: Sense,
}

pub struct Checked<'a> {
    table: Table<'a>,
    /// Its axes of more than one value, in rising order. The others constrain nothing.
    pub set: Vec<u32>,
    /// The length of its buffers; 0 if it has none.
    pub len: usize,
    pub costs: Magnitudes,
    pub amounts: Amounts,
    /// Whether some lower bound is above 0, some upper bound is finite, and some upper bound is 0.
    pub forced: bool,
    pub capped: bool,
    pub closed: bool,
    place: Place,
}

/// How to find a cell.
enum Place {
    Strides(Vec<usize>),
    Listed(Numbering),
}

impl<'a> Deref for Checked<'a> {
    type Target = Table<'a>;

    fn deref(&self) -> &Table<'a> {
        &self.table
    }
}

impl<'a> Model<'a> {
    pub fn new(run: &Run, dims: &'a [usize], tables: &[Table<'a>], sense: Sense) -> Result<Self> {
        check::dims(dims)?;
        check::rank("table_count", tables.len())?;
        let checked = tables.iter().enumerate().map(|(index, table)| Checked::new(run, index, *table, dims, sense));
        Ok(Self { dims, tables: mem::try_collect(checked)?, sense })
    }

    /// The number of cells over these axes, or `u64::MAX` if that is less.
    pub fn cells(&self, axes: &[u32]) -> u64 {
        axes.iter().fold(1, |cells, &axis| cells.saturating_mul(self.dims[axis as usize] as u64))
    }

    /// Adds what `amount` of an allowed tuple costs, in the caller's sense.
    pub fn add_cost(&self, sum: &mut ExactSum, tuple: &[u32], amount: f64) {
        for table in &self.tables {
            if let Some(cost) = table.cost
                && let Some(cell) = table.cell_of(tuple)
            {
                sum.add_product(cost[cell], amount);
            }
        }
    }
}

impl<'a> Checked<'a> {
    fn new(run: &Run, index: usize, table: Table<'a>, dims: &[usize], sense: Sense) -> Result<Self> {
        let shape = table.shape(index, dims)?;
        run.watch(64 + 32 * table.axes.len())?;
        let mut set = mem::collect(table.axes.iter().copied().filter(|&axis| dims[axis as usize] != 1))?;
        set.sort_unstable();
        let place = match table.cells {
            Some((count, cells)) => Place::Listed(number_cells(run, index, &table, count, cells, dims)?),
            None => Place::Strides(strides(&shape)?),
        };
        let mut costs = Magnitudes::NONE;
        if let Some(cost) = table.cost {
            costs = check::costs(run, format_args!("tables[{index}].cost"), cost, &shape, sense)?;
        }
        let len = table.cost.or(table.lower).or(table.upper).map_or(0, <[f64]>::len);
        let amounts = Amounts::NONE;
        let mut checked = Self { table, set, len, costs, amounts, forced: false, capped: false, closed: false, place };
        checked.check_bounds(run, index, &shape)?;
        Ok(checked)
    }

    fn check_bounds(&mut self, run: &Run, index: usize, shape: &[usize]) -> Result<()> {
        const CHUNK: usize = 1 << 12;
        let Table { lower, upper, .. } = self.table;
        for (name, buffer) in [("lower", lower), ("upper", upper)] {
            buffer.map_or(Ok(()), |buffer| check::length(format_args!("tables[{index}].{name}"), buffer, shape))?;
        }
        for start in (0..lower.or(upper).map_or(0, <[f64]>::len)).step_by(CHUNK) {
            let cells = start..self.len.min(start + CHUNK);
            run.watch(cells.len())?;
            let found =
                range::bounds(lower.map(|lower| &lower[cells.clone()]), upper.map(|upper| &upper[cells.clone()]));
            if !found.valid || found.largest_lower > MAX_MAGNITUDE {
                for cell in cells {
                    let (at, most) = (At(shape, cell), self.upper_of(cell));
                    if most < 0.0 {
                        return Err(invalid!("tables[{index}].upper{at} is {}, but no sum is below 0", Number(most)));
                    }
                    let least = (format_args!("tables[{index}].lower{at}"), lower.map_or(0.0, |lower| lower[cell]));
                    check::bounds(least, (format_args!("tables[{index}].upper{at}"), most))?;
                }
            }
            let range::Bounds { largest_lower, largest_upper, least_upper, whole, .. } = found;
            self.amounts = self.amounts.merge(Amounts { largest_lower, largest_upper, whole });
            self.forced |= largest_lower > 0.0;
            self.capped |= least_upper < f64::INFINITY;
            self.closed |= least_upper == 0.0;
        }
        Ok(())
    }

    pub fn is_bounded(&self) -> bool {
        self.forced || self.capped
    }

    pub fn is_costly(&self) -> bool {
        self.costs.largest > 0.0 || self.costs.forbidden
    }

    pub fn is_sparse(&self) -> bool {
        self.cells.is_some()
    }

    /// The position of a tuple's cell, unless the table is sparse and does not list it.
    #[inline]
    pub fn cell_of(&self, tuple: &[u32]) -> Option<usize> {
        let indices = self.axes.iter().map(|&axis| tuple[axis as usize]);
        match &self.place {
            Place::Strides(strides) => Some(indices.zip(strides).map(|(index, stride)| index as usize * stride).sum()),
            Place::Listed(numbering) => numbering.find(indices),
        }
    }

    /// How far apart in a dense table's buffers two neighbouring values of an axis are; 0 for another table's axis.
    pub fn stride(&self, axis: u32) -> usize {
        match &self.place {
            Place::Strides(strides) => self.axes.iter().position(|&own| own == axis).map_or(0, |at| strides[at]),
            Place::Listed(_) => 0,
        }
    }

    #[inline]
    pub fn lower_of(&self, cell: usize) -> f64 {
        self.lower.map_or(0.0, |lower| lower[cell].max(0.0))
    }

    #[inline]
    pub fn upper_of(&self, cell: usize) -> f64 {
        self.upper.map_or(f64::INFINITY, |upper| upper[cell])
    }
}

/// Row-major strides. They saturate for a shape that no buffer can have.
pub fn strides(shape: &[usize]) -> Result<Vec<usize>> {
    let mut strides = mem::filled(1usize, shape.len())?;
    for at in (1..shape.len()).rev() {
        strides[at - 1] = strides[at].saturating_mul(shape[at]);
    }
    Ok(strides)
}

fn number_cells(
    run: &Run,
    index: usize,
    table: &Table,
    count: usize,
    cells: &[u32],
    dims: &[usize],
) -> Result<Numbering> {
    let (rank, sizes) = (table.axes.len(), axis_sizes("axes", table.axes, dims)?);
    check::tuples(run, format_args!("tables[{index}].cells"), cells, &[count, rank], &sizes)?;
    let mut numbering = Numbering::new(rank, if rank == 0 { 1 } else { count })?;
    for row in 0..count {
        run.watch(32)?;
        let number = numbering.insert(cells[row * rank..][..rank].iter().copied())?;
        if number != row {
            return Err(invalid!("tables[{index}].cells[{row}] lists the same cell as cells[{number}]"));
        }
    }
    Ok(numbering)
}
