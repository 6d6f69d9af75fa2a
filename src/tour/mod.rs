//! Tours: cycles that visit every vertex once.
//!
//! [`solve`] finds a shortest or longest tour on a matrix, and proves a bound. A tour is one row of
//! [`Outcome::indices`](crate::Outcome::indices): the visiting order from vertex 0. It needs at least 3 vertices.

pub(crate) mod allowed;
pub(crate) mod bound;
pub(crate) mod cycle;
pub(crate) mod exact;
mod points;
pub(crate) mod published;
pub(crate) mod search;
pub(crate) mod solve;
pub(crate) mod standing;
pub(crate) mod tally;
mod twins;

pub use points::*;
pub use published::*;
pub use solve::solve;
