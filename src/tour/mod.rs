//! Tours.

mod points;
mod published;

pub use points::*;
pub use published::*;
