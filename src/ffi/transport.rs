//! Multi-index transport.

use libc::c_void;

use super::borrow::{self, optional, slice};
use super::guard::guard;
use super::{planbound_options, planbound_result};
use crate::base::{Result, check, mem};
use crate::transport::{self, Table};

/// Costs and bounds on the plan summed over every index that is not in `axes`.
///
/// A dense table's buffers are row-major over `axes`, in the order given. A sparse table allows only the cells that it
/// lists, even if there are none, and its buffers, prices and conflicts go by position in that list.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct planbound_table {
    /// The number of axes. 0 is the grand total.
    pub rank: usize,
    /// Distinct indices of the problem: `rank` entries.
    pub axes: *const u32,
    /// An entry a cell. NULL: 0.
    pub cost: *const f64,
    /// An entry a cell. NULL: 0. A negative one acts as 0.
    pub lower: *const f64,
    /// An entry a cell. NULL: infinite.
    pub upper: *const f64,
    /// If 0, `cell_count` must be 0.
    pub sparse: i32,
    pub cell_count: usize,
    /// cell_count x rank. Listing a cell twice is invalid.
    pub cells: *const u32,
    /// NULL.
    pub reserved: *const c_void,
}

unsafe fn borrow_tables<'a>(dims: &[usize], count: usize, tables: *const planbound_table) -> Result<Vec<Table<'a>>> {
    let tables = slice("tables", tables, &[check::rank("table_count", count)?])?;
    mem::try_collect(tables.iter().enumerate().map(|(index, given)| {
        if !given.reserved.is_null() {
            return Err(invalid!("tables[{index}].reserved must be NULL"));
        }
        if given.sparse == 0 && given.cell_count != 0 {
            return Err(invalid!("tables[{index}].cell_count is {}, but the table is not sparse", given.cell_count));
        }
        let rank = check::rank(format_args!("tables[{index}].rank"), given.rank)?;
        let mut table = Table::dense(slice(format_args!("tables[{index}].axes"), given.axes, &[rank])?);
        if given.sparse != 0 {
            let count = check::count(format_args!("tables[{index}].cell_count"), given.cell_count)?;
            table.cells = Some((count, slice(format_args!("tables[{index}].cells"), given.cells, &[count, rank])?));
        }
        let shape = table.shape(index, dims)?;
        table.cost = optional(format_args!("tables[{index}].cost"), given.cost, &shape)?;
        table.lower = optional(format_args!("tables[{index}].lower"), given.lower, &shape)?;
        table.upper = optional(format_args!("tables[{index}].upper"), given.upper, &shape)?;
        Ok(table)
    }))
}

/// Multi-index transport: the best plan x >= 0 over index tuples, given costs and bounds on its sums.
///
/// dims: `rank` entries. tables: `table_count` entries, in any order. The full array is never built.
///
/// indices: the plan's nonzero cells, rows x rank, sorted. values: their amounts. If all finite bounds are whole, the
/// plan, `bound`, `optimal` and infeasibility refer to whole-number plans; otherwise to the linear program.
///
/// duals: for each table that has a lower or upper buffer, in order, a shadow price for each cell. When minimising, a
/// price is positive only at a lower bound and negative only at an upper one; prices times those bounds add up to the
/// objective, and no allowed tuple costs less than the sum of its cells' prices. A forbidden cell has price 0.
///
/// PLANBOUND_INFEASIBLE gives `conflicts` and their `shortfall`; a positive lower bound on a forbidden cell is one.
/// PLANBOUND_UNBOUNDED names a tuple. PLANBOUND_UNSUPPORTED names tables with bounds that have no order in which the
/// tables of each index stand together. options->start takes the result of a model of the same shape, and resumes.
///
/// Where the costs fit that order too, this is a min-cost flow (Afraimovich, 2012), solved exactly in a few passes over
/// the tables. So is a cost array that turns out to be a sum of tables that fit. Other costs make the problem NP-hard:
/// the answer is then the best plan found within the limits, with a proven bound and no duals, or PLANBOUND_STOPPED if
/// forbidden cells leave no plan in sight. options->start may then be any feasible plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_transport_solve(
    rank: usize,
    dims: *const usize,
    table_count: usize,
    tables: *const planbound_table,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let dims = borrow::dims(rank, dims)?;
        transport::solve(dims, &borrow_tables(dims, table_count, tables)?, options)
    })
}

/// Afraimovich's heuristic (2012) for costs that do not fit the order of the bounds: solves exactly for the nearest
/// costs that do, in least squares, and reports the plan's true objective.
///
/// The arguments, indices and values are those of planbound_transport_solve. The tables with bounds keep the caller's
/// order if it is valid. There is a bound, with duals, only if every cost table fits that order as it is. A forbidden
/// cell counts as a large cost, and PLANBOUND_STOPPED says that the plan used one. If the bounds do not limit the
/// total, it is held at its least feasible value.
///
/// Time: two passes over a cost table for each table with bounds, and one min-cost flow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_transport_project(
    rank: usize,
    dims: *const usize,
    table_count: usize,
    tables: *const planbound_table,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let dims = borrow::dims(rank, dims)?;
        transport::project(dims, &borrow_tables(dims, table_count, tables)?, options)
    })
}

/// Sums a plan over every index that is not in `axes`: what each lane carries, or each depot handles.
///
/// dims: `rank` entries. tuples: rows x rank. amounts: `rows` entries. axes: `axis_count` distinct indices.
/// indices: the nonzero cells, rows x axis_count, sorted. values: their sums. The objective is the grand total.
/// Time O(rows log rows).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_transport_totals(
    rank: usize,
    dims: *const usize,
    rows: usize,
    tuples: *const u32,
    amounts: *const f64,
    axis_count: usize,
    axes: *const u32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let (dims, rows) = (borrow::dims(rank, dims)?, check::count("rows", rows)?);
        let axes = slice("axes", axes, &[check::rank("axis_count", axis_count)?])?;
        transport::totals(
            dims,
            slice("tuples", tuples, &[rows, rank])?,
            slice("amounts", amounts, &[rows])?,
            axes,
            options,
        )
    })
}
