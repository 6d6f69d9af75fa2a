//! Matchings and factors.

pub(crate) mod weights;
