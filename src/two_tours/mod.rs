//! Two tours with no edge in common: the 2-peripatetic salesman problem.
//!
//! The outcome has two rows, each a visiting order from vertex 0, and its objective is their total weight. Two such
//! tours need at least 5 vertices. [`solve`] is the best method; the others are published algorithms with a guarantee.
//!
//! ```
//! // Six posts along a road, one unit apart.
//! let cost: Vec<f64> = (0..36i32).map(|at| f64::from((at / 6 - at % 6).abs())).collect();
//! let routes = planbound::two_tours::solve(6, &cost, None, &planbound::Options::new())?;
//! assert_eq!((routes.rows(), routes.objective, routes.optimal), (2, 26.0, true));
//! # Ok::<(), planbound::Error>(())
//! ```

mod ageev;
mod cuts;
mod exact;
mod metric;
mod pair;
mod search;
mod solve;

pub use ageev::max_ageev;
pub use metric::{min_one_metric, min_two_metrics};
pub use solve::solve;
