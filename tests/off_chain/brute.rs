//! The best whole-number plan of a small problem, by going through every state of the bounded sums.

use std::collections::BTreeMap;

use crate::check::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Truth {
    /// In the minimising sense.
    Optimum(f64),
    Infeasible,
    Unbounded,
}

/// `None` if there are too many states. The bounds must be whole.
pub fn truth(problem: &Problem) -> Option<Truth> {
    let (mut firsts, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
    for table in &problem.tables {
        let count = table.lower.as_ref().or(table.upper.as_ref()).map_or(0, Vec::len);
        firsts.push((count > 0).then_some(lower.len()));
        lower.extend((0..count).map(|cell| table.lower.as_ref().map_or(0.0, |lower| lower[cell].max(0.0))));
        upper.extend((0..count).map(|cell| table.upper.as_ref().map_or(f64::INFINITY, |upper| upper[cell])));
    }
    // Of the tuples in the same cells with bounds, only the cheapest matters.
    let mut moves = BTreeMap::<Vec<usize>, f64>::new();
    for tuple in problem.allowed_tuples() {
        let rows = firsts.iter().zip(&tuple.cells).filter_map(|(first, cell)| Some((*first)? + cell)).collect();
        let cost = moves.entry(rows).or_insert(f64::INFINITY);
        *cost = cost.min(problem.sign() * tuple.cost);
    }
    // A sum with no upper bound is counted only up to its lower one, so each move leads to a later state or to none.
    let (mut open, mut best) = (BTreeMap::from([(vec![0u8; lower.len()], 0.0)]), f64::INFINITY);
    let mut effort = 0;
    while let Some((sums, cost)) = open.pop_first() {
        effort += moves.len();
        if effort > 100_000 {
            return None;
        }
        if sums.iter().zip(&lower).all(|(&sum, &lower)| f64::from(sum) >= lower) {
            best = best.min(cost);
        }
        for (rows, step) in moves.iter().filter(|(rows, _)| rows.iter().all(|&row| f64::from(sums[row]) < upper[row])) {
            let mut next = sums.clone();
            rows.iter()
                .for_each(|&row| next[row] += u8::from(upper[row].is_finite() || f64::from(sums[row]) < lower[row]));
            if next != sums {
                let known = open.entry(next).or_insert(f64::INFINITY);
                *known = known.min(cost + step);
            }
        }
    }
    let ray = moves.iter().any(|(rows, &cost)| cost < 0.0 && rows.iter().all(|&row| upper[row].is_infinite()));
    Some(match () {
        () if best == f64::INFINITY => Truth::Infeasible,
        () if ray => Truth::Unbounded,
        () => Truth::Optimum(best),
    })
}
