//! Longest tours of points.
