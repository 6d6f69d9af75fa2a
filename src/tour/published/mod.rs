//! The published algorithms on a weight matrix.
