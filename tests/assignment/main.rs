//! Two-index assignment, checked by certificates and against exhaustive search.

mod cases;
mod check;
#[path = "../common/mod.rs"]
mod common;

use std::ops::ControlFlow;

use common::{INF, Rng, rng};
use planbound::{Error, Options, Outcome, Stop, assignment};
use rand::RngExt;

const KINDS: usize = 10;

/// Costs to minimise, of one of `KINDS` kinds.
fn instance(rng: &mut Rng, kind: usize, rows: usize, columns: usize) -> Vec<f64> {
    let sites: Vec<[f64; 2]> = (0..rows + columns).map(|_| rng.random()).collect();
    let mut cost = |i: usize, j: usize| {
        let distance = (sites[i][0] - sites[rows + j][0]).hypot(sites[i][1] - sites[rows + j][1]);
        match kind {
            0 => rng.random::<f64>(),
            1 => rng.random_range(0..4).into(),
            2 => rng.random_range(-1000..1000).into(),
            3 => distance,
            4 => -distance,
            5 => ((i + 1) * (j + 1)) as f64,
            6 if rng.random_bool(0.7) => 1e9,
            7 if rng.random_bool(0.5) => INF,
            8 if rng.random_bool(1.0 - 3.0 / (columns + 3) as f64) => INF,
            9 if rng.random_bool(0.5) => INF,
            9 => ((i + 1) * (j + 1)) as f64 / 7.0,
            _ => rng.random::<f64>() * 10.0,
        }
    };
    (0..rows * columns).map(|cell| cost(cell / columns, cell % columns)).collect()
}

/// Solves, and checks the proof of optimality or of infeasibility.
fn certified(rows: usize, columns: usize, cost: &[f64], options: &Options) -> Option<Outcome> {
    let sign = if options.maximize { -1.0 } else { 1.0 };
    match assignment::solve(rows, columns, cost, options) {
        Ok(best) => {
            let tolerance = if cost.iter().all(|cost| *cost == cost.trunc()) { 0.0 } else { 1e-12 };
            let used = check::pairs(rows, columns, cost, &best.indices);
            let size: f64 = used.iter().map(|cost| cost.abs()).sum();
            assert!((used.iter().sum::<f64>() - best.objective).abs() <= tolerance * size);
            check::duals(rows, columns, cost, sign, &best.duals, best.objective, tolerance);
            assert!(best.optimal && sign * best.bound <= sign * best.objective);
            assert!((best.objective - best.bound).abs() <= 1e3 * tolerance * size);
            Some(best)
        }
        Err(Error::Infeasible { conflicts, shortfall, .. }) => {
            let conflicts: Vec<_> = conflicts.iter().map(|c| (c.group, c.cell, c.upper)).collect();
            check::conflicts(rows, columns, cost, &conflicts, shortfall);
            None
        }
        Err(error) => panic!("{error}"),
    }
}

/// The least total of a matrix with no more rows than columns, by trying every assignment.
fn exhaustive(columns: usize, cost: &[i128], used: u32) -> i128 {
    let Some((row, rest)) = cost.split_at_checked(columns) else { return 0 };
    let free = (0..columns).filter(|column| used >> column & 1 == 0);
    free.map(|column| row[column] + exhaustive(columns, rest, used | 1 << column)).min().unwrap()
}

#[test]
fn every_answer_has_a_certificate() {
    let rng = &mut rng(1);
    let mut infeasible = 0;
    for round in 0..3000 {
        let most = if round < 60 { 400 } else { 24 };
        let rows = rng.random_range(0..most);
        let columns = [rows, rows + rng.random_range(0..4), rng.random_range(0..most)][round % 3];
        let maximize = rng.random();
        let mut cost = instance(rng, round % KINDS, rows, columns);
        cost.iter_mut().for_each(|cost| *cost *= if maximize { -1.0 } else { 1.0 });
        infeasible += usize::from(certified(rows, columns, &cost, &Options::new().maximize(maximize)).is_none());
    }
    assert!((50..1000).contains(&infeasible), "{infeasible}");
}

#[test]
fn whole_costs_are_exact_at_any_size() {
    let rng = &mut rng(2);
    for round in 0..4000 {
        let rows = rng.random_range(1..6);
        let columns = rows + rng.random_range(0..2);
        let levels: &[i128] = match round % 3 {
            0 => &[(1 << 53) - 8, 8 - (1 << 53), 1 << 52, 0],
            1 => &[(1 << 53) - 8, 8 - (1 << 53)],
            _ => &[1 << 90, 1 << 62, 0],
        };
        let draw = |_| (levels[rng.random_range(0..levels.len())] + rng.random_range(-8..8)) as f64;
        let cost: Vec<f64> = (0..rows * columns).map(draw).collect();
        let least = exhaustive(columns, &cost.iter().map(|&cost| cost as i128).collect::<Vec<_>>(), 0);
        let best = assignment::solve(rows, columns, &cost, &Options::new()).unwrap();
        let total: i128 = check::pairs(rows, columns, &cost, &best.indices).iter().map(|&cost| cost as i128).sum();
        assert_eq!((total, best.objective, best.optimal), (least, least as f64, true), "{cost:?}");
        assert!(best.bound as i128 <= least && best.bound.next_up() as i128 >= least);
    }
}

#[test]
fn real_bounds_hold_exactly_when_costs_cancel() {
    let rng = &mut rng(3);
    let unit = 2f64.powi(-70);
    for _ in 0..3000 {
        let n = rng.random_range(1..6);
        let draw = |_| f64::from(rng.random_range(-3..4)) * [0.1, 0.7, 1e9 + 0.1][rng.random_range(0..3)];
        let cost: Vec<f64> = (0..n * n).map(draw).collect();
        let least = exhaustive(n, &cost.iter().map(|&cost| (cost / unit) as i128).collect::<Vec<_>>(), 0);
        let best = assignment::solve(n, n, &cost, &Options::new()).unwrap();
        assert!(best.optimal && (best.bound / unit).ceil() as i128 <= least, "{cost:?}");
        assert!((best.objective / unit - least as f64).abs() <= 1e-9 * least.abs() as f64, "{cost:?}");
    }
}

/// Sizes at which the paths grow long enough for an auction.
#[test]
fn hard_problems_stay_exact_and_take_far_less_than_cubic_work() {
    let n = 400;
    let products = instance(&mut rng(0), 5, n, n);
    let optimum = (n * (n + 1) * (n + 2) / 6) as f64;
    let best = certified(n, n, &products, &Options::new()).unwrap();
    assert!(best.objective == optimum && best.work < (n * n * n / 16) as u64, "{}", best.work);
    for factor in [2f64.powi(35), 2f64.powi(940), 2f64.powi(-1074 / 2).powi(2)] {
        let scaled: Vec<f64> = products.iter().map(|cost| cost * factor).collect();
        let best = assignment::solve(n, n, &scaled, &Options::new()).unwrap();
        assert_eq!((best.objective, best.optimal), (optimum * factor, true), "{factor:e}");
    }
    // The last `crowd` rows have one column too few, unless they pay a price.
    for (crowd, price) in [(1, INF), (3, INF), (100, INF), (3, 1e12), (100, 1e12)] {
        let mut cost = products.clone();
        cost.chunks_mut(n).skip(n - crowd).for_each(|row| row[crowd - 1..].fill(price));
        assert_eq!(certified(n, n, &cost, &Options::new()).is_some(), price < INF);
    }
}

#[test]
fn scaling_and_shifting_change_the_optimum_as_they_should() {
    let rng = &mut rng(4);
    let (n, options) = (30, Options::new());
    let cost = instance(rng, 2, n, n);
    let optimum = certified(n, n, &cost, &options).unwrap().objective;
    for factor in [2f64.powi(500), 2f64.powi(-500), f64::from_bits(1)] {
        let scaled: Vec<f64> = cost.iter().map(|cost| cost * factor).collect();
        let best = assignment::solve(n, n, &scaled, &options).unwrap();
        assert_eq!((best.objective, best.optimal), (optimum * factor, true));
    }
    let mut shifted = cost;
    shifted[3 * n..4 * n].iter_mut().for_each(|cost| *cost += 1e12);
    assert_eq!(certified(n, n, &shifted, &options).unwrap().objective, optimum + 1e12);
}

#[test]
fn any_start_gives_a_right_answer() {
    let rng = &mut rng(5);
    for round in 0..600 {
        let (rows, columns) = [(12, 12), (9, 15), (15, 9)][round % 3];
        let other = instance(rng, round / KINDS % KINDS, rows, columns);
        let Some(mut start) = certified(rows, columns, &other, &Options::new()) else { continue };
        match round % 7 {
            0 => start.duals[rows] = f64::NAN,
            1 => start.indices.fill(u32::MAX),
            2 => start.indices.fill(1),
            3 => start = Outcome::from_solution(2, &start.indices, &[]).unwrap(),
            _ => {}
        }
        certified(rows, columns, &instance(rng, round % KINDS, rows, columns), &Options::new().start(&start));
    }
}

#[test]
fn a_start_saves_work() {
    let rng = &mut rng(6);
    for (rows, columns, maximize) in [(300, 300, false), (300, 300, true), (300, 310, false), (310, 300, false)] {
        let mut cost = instance(rng, 3, rows, columns);
        let options = Options::new().maximize(maximize);
        let first = certified(rows, columns, &cost, &options).unwrap();
        for _ in 0..20 {
            cost[rng.random_range(0..rows * columns)] *= rng.random_range(0.9..1.1);
        }
        let warm = certified(rows, columns, &cost, &options.start(&first)).unwrap();
        assert!(3 * warm.work < first.work, "{rows} x {columns}: {} against {}", warm.work, first.work);
    }
}

#[test]
fn limits_stop_the_search() {
    let cost = instance(&mut rng(7), 5, 200, 200);
    let cancel = |_: &planbound::Progress| ControlFlow::Break(());
    let options = Options::new();
    for (options, reason) in [
        (options.work_limit(1), Stop::Work),
        (options.work_limit(100_000), Stop::Work),
        (options.time_limit(1e-9), Stop::Time),
        (options.progress(&cancel), Stop::Cancelled),
    ] {
        let answer = assignment::solve(200, 200, &cost, &options);
        assert!(matches!(answer, Err(Error::Stopped { stop, .. }) if stop == reason), "{answer:?}");
    }
}

#[test]
fn every_vector_level_gives_the_same_answer() {
    common::same_at_every_level(|| {
        let rng = &mut rng(8);
        let solve = |round: usize| {
            let (rows, columns) = [(13, 13), (203, 203), (150, 157)][round % 3];
            let cost = instance(rng, round % KINDS, rows, columns);
            certified(rows, columns, &cost, &Options::new()).map(|best| (best.indices, best.duals, best.work))
        };
        (0..3 * KINDS).map(solve).collect::<Vec<_>>()
    });
}
