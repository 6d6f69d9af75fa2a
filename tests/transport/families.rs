//! Makes random tables.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::check::{Owned, Problem, all_rows};
use crate::common::{INF, Rng};

/// Tables over the given sets of axes, of which those marked have bounds, in a shuffled order with shuffled axes. The
/// bounds are set round a hidden plan, so most problems are feasible. `units` are those of costs and of amounts.
pub fn tables_over(rng: &mut Rng, dims: &[usize], sets: &[(Vec<u32>, bool)], units: (f64, f64)) -> Problem {
    let mut problem = Problem { dims: dims.to_vec(), maximize: rng.random_bool(0.3), ..Problem::default() };
    let any_tuple = |rng: &mut Rng| dims.iter().map(|&size| rng.random_range(0..size as u32)).collect::<Vec<_>>();
    let plan: Vec<_> = (0..rng.random_range(0..3 * dims.iter().sum::<usize>()))
        .map(|_| (any_tuple(rng), rng.random_range(1..5)))
        .collect();
    let (noise, least_cost) = (i32::from(rng.random_bool(0.25)), if rng.random_bool(0.4) { -4 } else { 0 });
    for (set, bounded) in sets {
        let mut table = Owned { axes: set.clone(), ..Owned::default() };
        table.axes.shuffle(rng);
        let in_cell = |cell: &[u32], tuple: &[u32]| {
            table.axes.iter().zip(cell).all(|(&axis, &index)| tuple[axis as usize] == index)
        };
        let sum = |cell: &Vec<u32>| plan.iter().filter(|(tuple, _)| in_cell(cell, tuple)).map(|row| row.1).sum::<i32>();
        let mut cells = all_rows(&table.axes.iter().map(|&axis| dims[axis as usize]).collect::<Vec<_>>());
        let sparse = rng.random_bool(0.2);
        if sparse {
            cells.retain(|cell| sum(cell) > noise || rng.random_bool(0.6));
            cells.shuffle(rng);
        }
        let sums: Vec<_> = cells.iter().map(|cell| sum(cell) + rng.random_range(-noise..=noise)).collect();
        table.cells = sparse.then_some(cells);
        if !bounded || rng.random_bool(0.5) {
            let mut cost = |sum: i32| {
                if sum <= noise && rng.random_bool(0.1) {
                    INF
                } else {
                    f64::from(rng.random_range(least_cost..30)) * units.0
                }
            };
            table.cost = Some(sums.iter().map(|&sum| problem.sign() * cost(sum)).collect());
        }
        let kind = if *bounded { rng.random_range(1..4) } else { 0 };
        let mut reach = || [0.0, 0.0, 1.0, 3.0, INF][rng.random_range(0..5)];
        table.lower = (kind & 1 != 0).then(|| sums.iter().map(|&sum| (f64::from(sum) - reach()) * units.1).collect());
        table.upper =
            (kind & 2 != 0).then(|| sums.iter().map(|&sum| (f64::from(sum.max(0)) + reach()) * units.1).collect());
        problem.tables.push(table);
    }
    problem.tables.shuffle(rng);
    problem
}

/// Sets of axes that have an order: each index gets a stretch of the chain. Tables with no bounds lose indices that run
/// across them, and some tables come twice.
pub fn chain_sets(rng: &mut Rng, rank: usize) -> Vec<(Vec<u32>, bool)> {
    let length = rng.random_range(1..7);
    let stretches: Vec<_> = (0..rank).map(|_| (rng.random_range(0..length), rng.random_range(0..length))).collect();
    let mut sets = Vec::new();
    for place in 0..length {
        let set: Vec<u32> = (0..rank as u32)
            .filter(|&axis| (place - stretches[axis as usize].0) * (place - stretches[axis as usize].1) <= 0)
            .collect();
        for _ in 0..1 + rng.random_range(0..4) / 3 {
            let bounded = rng.random_bool(0.6);
            sets.push((set.iter().copied().filter(|_| bounded || rng.random_bool(0.8)).collect(), bounded));
        }
    }
    sets
}
