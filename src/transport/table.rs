//! A table, as the caller gives it.

use std::fmt::Display;

use crate::base::{Result, check, mem};

/// Costs and bounds on the plan summed over every index that is not among the table's axes.
///
/// A table with no axes is the grand total. Without a buffer, costs and lower bounds are 0 and upper bounds infinite.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub(crate) axes: &'a [u32],
    pub(crate) cost: Option<&'a [f64]>,
    pub(crate) lower: Option<&'a [f64]>,
    pub(crate) upper: Option<&'a [f64]>,
    /// Of a sparse table: how many cells it lists, and their indices.
    pub(crate) cells: Option<(usize, &'a [u32])>,
}

impl<'a> Table<'a> {
    /// A table whose buffers are row-major over `axes`, in the order given.
    pub fn dense(axes: &'a [u32]) -> Self {
        Self { axes, cost: None, lower: None, upper: None, cells: None }
    }

    /// A table that allows only the `count` cells whose indices are the rows of `cells`. Its buffers, prices and
    /// conflicts go by position in that list.
    pub fn sparse(axes: &'a [u32], count: usize, cells: &'a [u32]) -> Self {
        Self { cells: Some((count, cells)), ..Self::dense(axes) }
    }

    /// The cost of a unit in each cell.
    #[must_use]
    pub fn cost(self, cost: &'a [f64]) -> Self {
        Self { cost: Some(cost), ..self }
    }

    /// The least sum in each cell. A negative one acts as 0.
    #[must_use]
    pub fn lower(self, lower: &'a [f64]) -> Self {
        Self { lower: Some(lower), ..self }
    }

    /// The greatest sum in each cell.
    #[must_use]
    pub fn upper(self, upper: &'a [f64]) -> Self {
        Self { upper: Some(upper), ..self }
    }

    /// Checks the axes of `tables[index]`, and gives the shape of its buffers.
    pub(crate) fn shape(&self, index: usize, dims: &[usize]) -> Result<Vec<usize>> {
        let sizes = axis_sizes(format_args!("tables[{index}].axes"), self.axes, dims)?;
        match self.cells {
            Some((count, _)) => mem::collect([check::count(format_args!("tables[{index}].cell_count"), count)?]),
            None => Ok(sizes),
        }
    }
}

/// Checks that `axes` are distinct indices of the problem, and gives their sizes.
pub(super) fn axis_sizes(name: impl Display, axes: &[u32], dims: &[usize]) -> Result<Vec<usize>> {
    if let Some(at) = axes.iter().position(|&axis| axis as usize >= dims.len()) {
        return Err(invalid!("{name}[{at}] is {}, but must be below the rank, {}", axes[at], dims.len()));
    }
    let mut sorted = mem::collect(axes.iter().zip(0usize..))?;
    sorted.sort_unstable();
    if let Some([(axis, first), (_, second)]) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(invalid!("{name}[{second}] is {axis}, as {name}[{first}] is"));
    }
    mem::collect(axes.iter().map(|&axis| dims[axis as usize]))
}
