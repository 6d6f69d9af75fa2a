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
mod plan;
mod table;
mod totals;

pub use table::Table;
pub use totals::totals;

use crate::base::{Error, Options, Outcome, Result, Run};
use model::Model;

/// Finds the best plan for indices of sizes `dims`, under tables in any order.
///
/// `indices` has the plan's nonzero cells, sorted, and `values` their amounts, which are whole if all finite bounds
/// are. `duals` has, for each table with a lower or upper buffer, a shadow price for each cell.
/// [`Error::Infeasible`] lists cells whose bounds cannot all hold, and [`Error::Unsupported`] names tables whose bounds
/// have no order.
pub fn solve(dims: &[usize], tables: &[Table], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let model = Model::new(run, dims, tables, run.sense())?;
        let chain = chain::find(run, &model)?;
        if let Some(table) = chain.left_out.first() {
            return Err(Error::Unsupported(format!("the costs of tables[{table}] do not fit the order of the bounds")));
        }
        exact::solve(run, &model, chain.stages, run.start())
    })
}
