//! What every solver shares: errors, options, limits, results, checked sizes, scaling and fallible allocation.

#[macro_use]
pub mod error;

pub mod check;
pub mod int;
pub mod mem;
pub mod options;
pub mod outcome;
pub mod quiet;
pub mod run;
pub mod scale;
pub mod sense;
pub mod sets;
pub mod sort;
pub mod sum;
mod threads;

pub use error::{Conflict, Error, Result};
pub use mem::Grow;
pub use options::Options;
pub use outcome::Outcome;
pub use run::{Rng, Run};
pub use sense::Sense;
