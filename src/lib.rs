//! Transport, assignment and tour solvers that return a plan and a proven bound on how good it is.
//!
//! Every solver takes borrowed row-major slices and [`Options`], and returns an [`Outcome`] or an [`Error`]. A
//! function named `solve` is the library's best method for its problem; the others are published algorithms.
//! An infinitely bad cost forbids a choice.

#[cfg(panic = "abort")]
compile_error!("planbound turns panics into a status, so it needs panic = \"unwind\"");

#[macro_use]
mod base;
#[macro_use]
mod simd;

pub mod assignment;
pub mod axial;
#[doc(hidden)]
#[allow(rustdoc::broken_intra_doc_links, reason = "its comments are the C header's, where `cost[i]` is no link")]
pub mod ffi;
pub mod flow;
pub mod formats;
pub mod matching;
pub mod subgraph;
pub mod tour;
pub mod transport;
pub mod two_tours;
pub mod vector_sum;

pub use base::error::{Conflict, Error, Result};
pub use base::options::{Options, Progress};
pub use base::outcome::{Outcome, Stop};
pub use simd::simd_level;

/// The library's version, as `major.minor.patch`.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
