//! Min-cost flow: the cheapest way to send supplies to demands through arcs with bounds.
//!
//! ```
//! use planbound::flow::{self, Network};
//!
//! let (tail, head, cost) = ([0, 1, 0], [1, 2, 2], [1.0, 2.0, 7.0]);
//! let network = Network::new(3, &tail, &head, &cost).supply(&[4.0, 0.0, -4.0]).upper(&[3.0, 5.0, 5.0]);
//! let best = flow::solve(&network, &planbound::Options::new())?;
//! assert_eq!((best.objective, best.values), (16.0, vec![3.0, 3.0, 1.0]));
//! # Ok::<(), planbound::Error>(())
//! ```

mod array;
mod basis;
pub(crate) mod circulation;
mod crossover;
pub(crate) mod cut;
mod cycles;
pub(crate) mod driver;
pub(crate) mod engine;
mod network;
mod parts;
mod paths;
mod pricing;
mod scaling;
mod shape;
mod sieve;
mod simplex;
mod start;
mod tree;
pub(crate) mod units;

pub use cycles::cycles;
pub use network::{Network, solve};
