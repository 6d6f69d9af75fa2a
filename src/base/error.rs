//! Why a call gave no solution.

use super::outcome::Stop;

/// The result of every fallible function in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// One of a set of bounds that cannot all hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Conflict {
    /// Transport: the table. Flow: 0 for arcs, 1 for nodes. Assignment: 0 for rows, 1 for columns.
    pub group: u32,
    /// The position in that group's buffer.
    pub cell: u64,
    /// Whether it is the upper bound, and not the lower one.
    pub upper: bool,
}

/// Why a call gave no solution. The text of each error is written for the caller's user.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is proven that no solution exists.
    #[error("{message}")]
    #[non_exhaustive]
    Infeasible {
        /// The reason.
        message: String,
        /// Bounds that cannot all hold. Given for flow, transport and two-index assignment.
        conflicts: Vec<Conflict>,
        /// By how much those bounds miss each other.
        shortfall: f64,
    },
    /// Solutions exist, and there is no limit to how good they get.
    #[error("{0}")]
    Unbounded(String),
    /// The run ended with neither a solution nor a proof that none exists.
    #[error("{message}")]
    #[non_exhaustive]
    Stopped {
        /// The reason.
        message: &'static str,
        /// What ended the run.
        stop: Stop,
        /// No solution is better than this. Infinite when no bound was computed.
        bound: f64,
        /// The work done.
        work: u64,
    },
    /// An argument is wrong. The message names it, and the position in it.
    #[error("{0}")]
    InvalidInput(String),
    /// The input is valid, but outside what this function solves.
    #[error("{0}")]
    Unsupported(String),
    /// The input is past a documented limit of size or magnitude.
    #[error("{0}")]
    TooLarge(String),
    /// An allocation failed.
    #[error("out of memory")]
    OutOfMemory,
    /// A file could not be read.
    #[error("{0}")]
    Io(String),
    /// A bug in the library.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

impl Error {
    /// Infeasible, with a reason and no list of conflicts.
    pub(crate) fn infeasible(message: impl Into<String>) -> Self {
        Self::Infeasible { message: message.into(), conflicts: Vec::new(), shortfall: 0.0 }
    }

    /// A method gave up. `Run::solve` fills in the other fields, and replaces the message if a limit was the cause.
    pub(crate) fn stopped(message: &'static str) -> Self {
        Self::Stopped { message, stop: Stop::Finished, bound: f64::NAN, work: 0 }
    }

    pub(crate) fn is_stopped(&self) -> bool {
        matches!(self, Self::Stopped { .. })
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// Turns a stop into `None`, for an anytime solver that goes on to return what it has.
pub fn unless_stopped<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_stopped() => Ok(None),
        other => other.map(Some),
    }
}

/// An `Error::InvalidInput` with a formatted message.
macro_rules! invalid {
    ($($text:tt)*) => { $crate::Error::InvalidInput(format!($($text)*)) };
}

/// An `Error::TooLarge` with a formatted message.
macro_rules! too_large {
    ($($text:tt)*) => { $crate::Error::TooLarge(format!($($text)*)) };
}
