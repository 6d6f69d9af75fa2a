//! Multi-index transport: a plan `x >= 0` over index tuples, with costs and bounds on its sums.
//!
//! When the tables have an order in which those of each index stand together, tuples are the paths of a layered
//! network, and a min-cost flow is an optimal plan (Afraimovich, 2012). The array `x` is never built.
//!
//! ```
//! use planbound::transport::{self, Table};
//!
//! let tables = [
//!     Table::dense(&[0]).upper(&[5.0, 9.0]),
//!     Table::dense(&[0, 1]).cost(&[1.0, 4.0, 3.0, 2.0]),
//!     Table::dense(&[1]).lower(&[6.0, 4.0]),
//! ];
//! let plan = transport::solve(&[2, 2], &tables, &planbound::Options::new())?;
//! assert_eq!((plan.objective, plan.duals), (16.0, vec![-2.0, 0.0, 3.0, 2.0]));
//! # Ok::<(), planbound::Error>(())
//! ```

mod chain;
mod consecutive;
mod exact;
mod explain;
mod layer;
mod model;
mod network;
mod numbering;
mod off_chain;
mod plan;
mod table;
mod totals;

pub use table::Table;
pub use totals::totals;

use crate::base::{Options, Outcome, Result, Run};
use model::Model;

/// Finds the best plan for indices of sizes `dims`, under tables in any order.
///
/// `indices` has the plan's nonzero cells, sorted, and `values` their amounts, which are whole if all finite bounds
/// are. `duals` has, for each table with a lower or upper buffer, a shadow price for each cell.
/// [`Error::Infeasible`](crate::Error::Infeasible) lists cells whose bounds cannot all hold, and
/// [`Error::Unsupported`](crate::Error::Unsupported) names tables whose bounds have no order.
///
/// Costs that fit no order of the bounds make the problem NP-hard, unless they turn out to be sums of tables that do.
/// The answer is then the best plan found within the limits, with a proven bound and no duals.
pub fn solve(dims: &[usize], tables: &[Table], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let model = Model::new(run, dims, tables, run.sense())?;
        let chain = chain::find(run, &model)?;
        if chain.left_out.is_empty() || dims.contains(&0) {
            exact::solve(run, &model, chain.stages, run.start())
        } else {
            off_chain::solve(run, &model)
        }
    })
}

/// Afraimovich's heuristic: solves for the decomposable costs that are nearest in least squares, and reports the true
/// objective. The tables with bounds keep their order if it is valid.
///
/// The answer is laid out as [`solve`]'s. It has a bound and duals only if every cost table fits that order as it is.
/// If the plan uses a forbidden cell, the answer is [`Error::Stopped`](crate::Error::Stopped).
pub fn project(dims: &[usize], tables: &[Table], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let model = Model::new(run, dims, tables, run.sense())?;
        if dims.contains(&0) {
            exact::solve(run, &model, chain::find(run, &model)?.stages, None)
        } else {
            off_chain::project(run, &model)
        }
    })
}
