//! Checkers for axial assignment, which share no code with the solvers.

use std::collections::{BTreeMap, BTreeSet};

/// The allowed tuples, each at its better cost.
pub type Allowed = BTreeMap<Vec<u32>, f64>;

/// Of a list of tuples.
pub fn listed(rank: usize, tuples: &[u32], cost: &[f64], maximize: bool) -> Allowed {
    let mut allowed = Allowed::new();
    for (tuple, &cost) in tuples.chunks(rank).zip(cost).filter(|(_, cost)| cost.is_finite()) {
        let known = allowed.entry(tuple.to_vec()).or_insert(cost);
        *known = if maximize { known.max(cost) } else { known.min(cost) };
    }
    allowed
}

/// Every tuple of a buffer, in its order.
pub fn all_tuples(dims: &[usize]) -> Vec<u32> {
    let mut tuples = Vec::new();
    for cell in 0..dims.iter().product::<usize>() {
        tuples.extend(
            (0..dims.len()).map(|axis| (cell / dims[axis + 1..].iter().product::<usize>() % dims[axis]) as u32),
        );
    }
    tuples
}

/// Panics unless `indices` is a sorted solution.
pub fn solution(dims: &[usize], indices: &[u32]) {
    let rows = *dims.iter().min().unwrap();
    assert_eq!(indices.len(), rows * dims.len());
    assert!(indices.chunks(dims.len()).is_sorted());
    for (axis, &size) in dims.iter().enumerate() {
        let values: BTreeSet<_> = indices.chunks(dims.len()).map(|tuple| tuple[axis]).collect();
        assert!(values.len() == rows && values.iter().all(|&value| (value as usize) < size), "{indices:?}");
    }
}

/// The cost of a solution in a buffer.
pub fn dense_total(dims: &[usize], cost: &[f64], indices: &[u32]) -> f64 {
    solution(dims, indices);
    let cell = |tuple: &[u32]| tuple.iter().zip(dims).fold(0, |cell, (&value, size)| cell * size + value as usize);
    indices.chunks(dims.len()).map(|tuple| cost[cell(tuple)]).sum()
}

/// The cost of a solution, which must use only allowed tuples.
pub fn total(dims: &[usize], allowed: &Allowed, indices: &[u32]) -> f64 {
    solution(dims, indices);
    indices.chunks(dims.len()).map(|tuple| allowed[tuple]).sum()
}

/// Whether the maps i→j, j→k and i→k of a solution are single cycles.
pub fn is_cyclic(indices: &[u32]) -> bool {
    [(0, 1), (1, 2), (0, 2)].into_iter().all(|(from, to)| {
        let next: BTreeMap<_, _> = indices.chunks(3).map(|triple| (triple[from], triple[to])).collect();
        std::iter::successors(Some(next[&0]), |at| (*at != 0).then(|| next[at])).count() == next.len()
    })
}

/// The best total of the solutions that `accept` takes, by trying them all.
pub fn brute_force(dims: &[usize], allowed: &Allowed, maximize: bool, accept: &dyn Fn(&[u32]) -> bool) -> Option<f64> {
    fn extend(rows: &[Vec<(&Vec<u32>, f64)>], taken: &mut Vec<u32>, sum: f64, visit: &mut dyn FnMut(&[u32], f64)) {
        let Some((row, rest)) = rows.split_first() else { return visit(taken, sum) };
        for &(tuple, cost) in row {
            if taken.iter().zip(tuple.iter().cycle()).all(|(a, b)| a != b) {
                taken.extend(tuple);
                extend(rest, taken, sum + cost, visit);
                taken.truncate(taken.len() - tuple.len());
            }
        }
    }
    let axis = (0..dims.len()).min_by_key(|&axis| dims[axis]).unwrap();
    let mut rows = vec![Vec::new(); dims[axis]];
    allowed.iter().for_each(|(tuple, &cost)| rows[tuple[axis] as usize].push((tuple, cost)));
    let mut best: Option<f64> = None;
    extend(&rows, &mut Vec::new(), 0.0, &mut |taken, sum| {
        if best.is_none_or(|best| if maximize { sum > best } else { sum < best }) && accept(taken) {
            best = Some(sum);
        }
    });
    best
}
