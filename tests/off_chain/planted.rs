//! Full cost arrays with sums on every index, whose optimum or projection is known by construction.

use std::ops::ControlFlow;
use std::sync::Mutex;

use planbound::{Error, Options, Outcome, Progress, Stop};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::check::{Owned, Problem, all_rows};
use crate::common::{INF, Rng, rng, same_at_every_level};
use crate::random::project;

fn costs(axes: &[u32], cost: Vec<f64>) -> Owned {
    Owned { axes: axes.to_vec(), cost: Some(cost), ..Owned::default() }
}

/// Exact sums on each index from a random plan, and that plan's cells in the full array with their amounts.
fn sums(rng: &mut Rng, dims: &[usize], most: u32) -> (Problem, Vec<(usize, f64)>) {
    let (mut sums, mut plan): (Vec<_>, _) = (dims.iter().map(|&size| vec![0.0; size]).collect(), Vec::new());
    for _ in 0..2 * dims.iter().sum::<usize>() {
        let amount = f64::from(rng.random_range(1..=most));
        let cell = sums.iter_mut().fold(0, |cell, sums| {
            let index = rng.random_range(0..sums.len());
            sums[index] += amount;
            cell * sums.len() + index
        });
        plan.push((cell, amount));
    }
    let table = |(sums, axis): (Vec<f64>, u32)| Owned {
        axes: vec![axis],
        lower: Some(sums.clone()),
        upper: Some(sums),
        ..Owned::default()
    };
    (Problem { dims: dims.to_vec(), tables: sums.into_iter().zip(0..).map(table).collect(), maximize: false }, plan)
}

/// A problem and its optimum. A cost is the sum of a price for each index and a surcharge, which a hidden plan's
/// cells do not have. A `forbidden` share of the other cells is left out.
fn planted(seed: u64, dims: &[usize], most: u32, forbidden: f64) -> (Problem, f64) {
    let rng = &mut rng(seed);
    let (mut problem, plan) = sums(rng, dims, most);
    let prices: Vec<Vec<f64>> =
        dims.iter().map(|&size| (0..size).map(|_| f64::from(rng.random_range(0..100))).collect()).collect();
    let charge = |row: &Vec<u32>| row.iter().zip(&prices).map(|(&index, prices)| prices[index as usize]).sum();
    let charges: Vec<f64> = all_rows(dims).iter().map(charge).collect();
    let mut surcharge = || if rng.random_bool(forbidden) { INF } else { f64::from(rng.random_range(1..1000)) };
    let mut cost: Vec<_> = charges.iter().map(|charge| charge + surcharge()).collect();
    plan.iter().for_each(|&(cell, _)| cost[cell] = charges[cell]);
    problem.tables.push(costs(&(0..dims.len() as u32).collect::<Vec<_>>(), cost));
    (problem, plan.iter().map(|&(cell, amount)| charges[cell] * amount).sum())
}

/// The same problem, with its full array as a list of the allowed cells.
fn listed(mut problem: Problem) -> Problem {
    let table = problem.tables.last_mut().unwrap();
    let all = all_rows(&problem.dims).into_iter().zip(table.cost.take().unwrap());
    let (cells, cost) = all.filter(|cell| cell.1 < INF).unzip();
    (table.cells, table.cost) = (Some(cells), Some(cost));
    problem
}

fn within_a_hundredth(problem: &Problem, optimum: f64) -> Outcome {
    let plan = problem.solve(Options::new()).unwrap();
    problem.verify_feasible(&plan, 0.0);
    assert!(plan.bound <= optimum && plan.gap() < 0.01, "{} and {} against {optimum}", plan.objective, plan.bound);
    plan
}

#[test]
fn large_sums_come_within_a_hundredth() {
    for (seed, dims) in (0..).zip([&[30; 3][..], &[12; 4], &[5; 6]]) {
        let (problem, optimum) = planted(seed, dims, 1000, 0.0);
        assert_eq!(within_a_hundredth(&problem, optimum).bound, optimum);
    }
}

#[test]
fn so_do_more_rows_than_the_simplex_method_takes() {
    let (problem, optimum) = planted(1, &[2600, 4, 5], 100, 0.2);
    within_a_hundredth(&problem, optimum);
    within_a_hundredth(&listed(problem), optimum);
}

#[test]
fn a_plan_is_found_among_few_allowed_cells() {
    for seed in 0..3 {
        let (problem, optimum) = planted(seed, &[25; 3], 1000, 0.985);
        within_a_hundredth(&problem, optimum);
        within_a_hundredth(&listed(problem), optimum);
    }
}

#[test]
fn a_long_sparse_list_with_room_to_spare_soon_has_a_plan() {
    let (rng, size) = (&mut rng(0), 1500);
    let mut cells: Vec<_> =
        (0..20 * size).map(|at| vec![rng.random_range(0..size), rng.random_range(0..size), at % size]).collect();
    cells.sort_unstable();
    cells.dedup();
    let cost = cells.iter().map(|_| rng.random()).collect();
    let mut tables = vec![Owned { cells: Some(cells), ..costs(&[0, 1, 2], cost) }];
    for (axis, (lower, upper)) in (0..).zip([(0.0, 2.0), (0.0, 2.0), (1.0, 1.0)]) {
        let [lower, upper] = [lower, upper].map(|bound| Some(vec![bound; size as usize]));
        tables.push(Owned { axes: vec![axis], lower, upper, ..Owned::default() });
    }
    let problem = Problem { dims: vec![size as usize; 3], tables, maximize: false };
    problem.verify_feasible(&problem.solve(Options::new().work_limit(1 << 26)).unwrap(), 0.0);
}

#[test]
fn a_decomposable_array_is_proven_in_any_order() {
    for seed in 0..40 {
        let rng = &mut rng(seed);
        let dims = vec![3; 3 + seed as usize % 5];
        let (mut whole, _) = sums(rng, &dims, 50);
        let mut order: Vec<u32> = (0..dims.len() as u32).collect();
        order.shuffle(rng);
        let unit = [1.0, 0.1][seed as usize % 2];
        let mut lanes = || (0..9).map(|_| f64::from(rng.random_range(-50..1000)) * unit).collect();
        let mut apart = whole.clone();
        apart.tables.extend(order.windows(2).map(|pair| costs(pair, lanes())));
        let array = apart.allowed_tuples().iter().map(|tuple| tuple.cost).collect();
        order.sort_unstable();
        whole.tables.push(costs(&order, array));
        let answer = whole.solve(Options::new());
        whole.verify(&answer, if unit == 1.0 { 0.0 } else { 1e-9 });
        assert!((answer.unwrap().objective - apart.solve(Options::new()).unwrap().objective).abs() < 1e-6);
    }
}

/// The nearest sum of tables over these pairs of axes, by taking out each one's means in turn until none is left.
fn least_squares(dims: &[usize], cost: &[f64], pairs: &[&[u32]]) -> Vec<Owned> {
    let (rows, mut rest) = (all_rows(dims), cost.to_vec());
    let size = |axis: u32| dims[axis as usize];
    let mut tables: Vec<_> = pairs.iter().map(|pair| vec![0.0; size(pair[0]) * size(pair[1])]).collect();
    for turn in 0..20 * pairs.len() {
        let (pair, table) = (pairs[turn % pairs.len()], &mut tables[turn % pairs.len()]);
        let cell = |row: &[u32]| row[pair[0] as usize] as usize * size(pair[1]) + row[pair[1] as usize] as usize;
        let (mut means, share) = (vec![0.0; table.len()], table.len() as f64 / rows.len() as f64);
        rows.iter().zip(&rest).for_each(|(row, rest)| means[cell(row)] += share * rest);
        rows.iter().zip(&mut rest).for_each(|(row, rest)| *rest -= means[cell(row)]);
        table.iter_mut().zip(means).for_each(|(cost, mean)| *cost += mean);
    }
    pairs.iter().zip(tables).map(|(pair, cost)| costs(pair, cost)).collect()
}

#[test]
fn the_heuristic_is_optimal_for_the_least_squares_costs_in_the_callers_order() {
    for seed in 0..60 {
        let rng = &mut rng(seed);
        let dims: Vec<_> = (0..3 + seed % 3).map(|_| rng.random_range(2..5)).collect();
        let (mut problem, _) = sums(rng, &dims, 20);
        problem.maximize = seed % 2 == 1;
        problem.tables.shuffle(rng);
        let order: Vec<_> = problem.tables.iter().map(|table| table.axes[0]).collect();
        let cost: Vec<_> = all_rows(&dims).iter().map(|_| f64::from(rng.random_range(0..1000))).collect();
        let mut nearest = problem.clone();
        nearest.tables.extend(least_squares(&dims, &cost, &order.windows(2).collect::<Vec<_>>()));
        problem.tables.push(costs(&(0..dims.len() as u32).collect::<Vec<_>>(), cost));
        let (plan, price) = (project(&problem, Options::new()).unwrap(), nearest.pricer());
        problem.verify_feasible(&plan, 0.0);
        assert!(!plan.optimal && plan.bound.is_infinite() && plan.duals.is_empty());
        let value: f64 = plan.tuples().zip(&plan.values).map(|(row, amount)| price(row).unwrap().cost * amount).sum();
        assert!((value - nearest.solve(Options::new()).unwrap().objective).abs() < 1e-6, "{seed}");
    }
}

#[test]
fn limits_leave_a_whole_plan_or_none_and_a_true_bound() {
    for (dims, doublings) in [(&[12; 3][..], 23), (&[4, 3, 900], 25)] {
        let ((problem, optimum), mut seen) = (planted(2, dims, 1000, 0.1), [0; 2]);
        for limit in (0..doublings).map(|doubling| 1 << doubling) {
            match problem.solve(Options::new().work_limit(limit)) {
                Ok(plan) => {
                    problem.verify_feasible(&plan, 0.0);
                    assert!(plan.bound <= optimum && (!plan.optimal || plan.objective == optimum));
                    seen[0] += 1;
                }
                Err(Error::Stopped { stop: Stop::Work, bound, .. }) if bound <= optimum => seen[1] += 1,
                Err(error) => panic!("{error:?}"),
            }
        }
        assert!(seen[0] > 0 && seen[1] > 0);
    }
}

#[test]
fn progress_is_true_and_can_cancel() {
    let ((problem, optimum), reports) = (planted(3, &[50; 3], 1000, 0.0), Mutex::new(Vec::new()));
    let watch = |now: &Progress| {
        reports.lock().unwrap().push((now.objective, now.bound));
        if now.objective.is_finite() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let plan = problem.solve(Options::new().progress(&watch)).unwrap();
    problem.verify_feasible(&plan, 0.0);
    assert!(plan.stop == Stop::Cancelled || plan.gap() < 0.01);
    for (objective, bound) in reports.into_inner().unwrap() {
        assert!(bound <= optimum && (objective.is_nan() || objective >= plan.objective));
    }
}

#[test]
fn a_gap_ends_the_search_and_a_start_is_kept() {
    let (problem, optimum) = planted(4, &[20; 3], 1000, 0.0);
    let (rough, close) = (problem.solve(Options::new().gap(0.9)).unwrap(), within_a_hundredth(&problem, optimum));
    assert!(rough.stop == Stop::Gap && rough.gap() <= 0.9 && rough.work < close.work);
    assert_eq!(problem.solve(Options::new().start(&close).work_limit(1)).unwrap().objective, close.objective);
    let other = planted(5, &[20; 3], 1000, 0.0).0;
    other.verify_feasible(&other.solve(Options::new().start(&close)).unwrap(), 0.0);
}

#[test]
fn every_vector_level_takes_the_same_path() {
    let problems = [&[14; 3][..], &[3, 4, 600]].map(|dims| planted(6, dims, 100, 0.1).0);
    same_at_every_level(|| {
        problems
            .map(|problem| problem.solve(Options::new()).map(|plan| (plan.indices, plan.values, plan.bound, plan.work)))
    });
}
