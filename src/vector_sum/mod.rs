//! Longest vector sums.
