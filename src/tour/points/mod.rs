//! Longest tours of points, with Euclidean distances and memory linear in n.

mod cloud;

pub(crate) use cloud::Points;
