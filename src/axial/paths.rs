//! The single-cycle rule, for a solution that is built one triple at a time.
//!
//! Each triple (i, j, k) adds an arc to each of the maps i→j, j→k and i→k. Until the last triple they must all be sets
//! of paths. A state holds, for each map and each end of a path, the path's other end: `3n` entries.

use crate::base::{Result, mem};

/// The axes that each map leads from and to.
pub const MAPS: [(usize, usize); 3] = [(0, 1), (1, 2), (0, 2)];

/// The state with no arcs.
pub fn empty(n: usize) -> Result<Vec<u32>> {
    mem::collect((0..3 * n).map(|at| at as u32))
}

/// The tail and head of a triple's arc in each map, as places in a state.
#[inline]
fn arcs(ends: &[u32], triple: &[u32]) -> [(usize, usize); 3] {
    let n = ends.len() / 3;
    let (i, j, k) = (triple[0] as usize, triple[1] as usize - n, triple[2] as usize - 2 * n);
    [(i, j), (n + j, n + k), (2 * n + i, 2 * n + k)]
}

/// Whether a triple whose values are free would close a cycle.
#[inline]
pub fn closes(ends: &[u32], triple: &[u32]) -> bool {
    arcs(ends, triple).iter().any(|&(tail, head)| ends[tail] as usize == head)
}

/// Adds a triple that closes no cycle.
#[inline]
pub fn add(ends: &mut [u32], triple: &[u32]) {
    for (tail, head) in arcs(ends, triple) {
        let (first, last) = (ends[tail], ends[head]);
        (ends[first as usize], ends[last as usize]) = (last, first);
    }
}
