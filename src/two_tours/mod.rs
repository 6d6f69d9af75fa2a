//! Pairs of disjoint tours.
