//! Matchings and factors.
