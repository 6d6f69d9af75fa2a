//! Tours.

pub(crate) mod cycle;
pub(crate) mod exact;
mod points;
mod published;
pub(crate) mod search;
pub(crate) mod tally;

pub use points::*;
pub use published::*;
