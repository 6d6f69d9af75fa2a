//! The published algorithms for one tour, against exact optima.

#[path = "../common/mod.rs"]
mod common;
#[path = "../matching/instances.rs"]
mod instances;

use std::ptr::null;

use common::{Answer, INF};
use instances::symmetric;
use planbound::ffi::*;
use planbound::{Options, Stop, tour};
use rand::RngExt;
use rand::seq::SliceRandom;

type Export = unsafe extern "C" fn(usize, *const f64, *const planbound_options) -> *mut planbound_result;

/// Each with its sign, its ratio, and whether that needs the triangle inequality.
const ALGORITHMS: [(Export, f64, f64, bool); 3] = [
    (planbound_min_tour_christofides, 1.0, 1.5, true),
    (planbound_max_tour_serdyukov, -1.0, 0.75, false),
    (planbound_max_tour_kostochka_serdyukov, -1.0, 5.0 / 6.0, true),
];

/// Calls an export, and checks that any answer is a tour of the weight it claims.
fn call(export: Export, n: usize, cost: &[f64]) -> Answer {
    // SAFETY: `cost` is n x n.
    let answer = unsafe { Answer::take(export(n, cost.as_ptr(), null())) };
    if answer.status == PLANBOUND_OK {
        let order: Vec<_> = answer.indices.iter().map(|&v| v as usize).collect();
        assert!((answer.rows, answer.width, order[0]) == (1, n, 0) && (0..n).all(|v| order.contains(&v)));
        let weight: f64 = (0..n).map(|at| cost[order[at] * n + order[(at + 1) % n]]).sum();
        assert!((weight - answer.objective).abs() <= 1e-12 * weight.abs() && weight.is_finite());
    }
    answer
}

/// The least `sign × weight` of a tour, by dynamic programming over sets.
fn optimum(n: usize, cost: &[f64], sign: f64) -> f64 {
    let last = n - 1;
    let mut best = vec![INF; last << last];
    for set in 1..1usize << last {
        let members = || (0..last).filter(|v| set >> v & 1 == 1);
        for end in members() {
            let rest = set ^ 1 << end;
            let ways = members().filter(|&v| v != end).map(|v| best[rest * last + v] + sign * cost[v * n + end]);
            best[set * last + end] = if rest == 0 { sign * cost[last * n + end] } else { ways.fold(INF, f64::min) };
        }
    }
    (0..last).map(|end| best[((1 << last) - 1) * last + end] + sign * cost[end * n + last]).fold(INF, f64::min)
}

fn is_metric(n: usize, cost: &[f64]) -> bool {
    let triples = (0..n * n * n).map(|at| (at / n / n, at / n % n, at % n));
    triples
        .filter(|(i, j, k)| i != j && j != k && i != k)
        .all(|(i, j, k)| cost[i * n + j] <= cost[i * n + k] + cost[k * n + j])
}

fn check((export, sign, ratio, needs_metric): (Export, f64, f64, bool), n: usize, cost: &[f64]) -> Answer {
    let (answer, best) = (call(export, n, cost), optimum(n, cost, sign));
    let plain = cost.iter().all(|&weight| weight.is_nan() || (0.0..INF).contains(&weight));
    match answer.status {
        PLANBOUND_OK => {
            assert!(sign * answer.bound <= best && (!answer.optimal || sign * answer.objective == best));
            if plain && (!needs_metric || is_metric(n, cost)) {
                assert!(answer.guarantee == ratio && sign * answer.objective <= ratio * best + 1e-9, "{cost:?}");
            } else {
                assert!(answer.guarantee.is_nan());
            }
        }
        PLANBOUND_INFEASIBLE => assert_eq!(best, INF),
        status => assert!(status == PLANBOUND_STOPPED && cost.contains(&(sign * INF))),
    }
    answer
}

#[test]
fn guarantees_and_bounds_hold() {
    for seed in 0..900 {
        let mut rng = common::rng(seed);
        let n = rng.random_range(3..12);
        for algorithm in ALGORITHMS {
            let cost = match seed % 3 {
                0 => instances::metric(&mut rng, n),
                1 => instances::nonnegative(&mut rng, n),
                _ => instances::any(&mut rng, n, algorithm.1),
            };
            check(algorithm, n, &cost);
        }
    }
}

/// Here a matching alone can leave both tours at 5, under 3/4 of 7, depending on how ties fall.
#[test]
fn odd_orders_need_the_fork() {
    let heavy = [[0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [5, 6], [3, 6], [0, 3], [2, 6]];
    let (mut rng, mut names) = (common::rng(1), [0, 1, 2, 3, 4, 5, 6]);
    for _ in 0..1000 {
        names.shuffle(&mut rng);
        let cost = symmetric(7, |u, v| f64::from(heavy.contains(&[names[u].min(names[v]), names[u].max(names[v])])));
        assert!(check(ALGORITHMS[1], 7, &cost).objective >= 6.0);
    }
}

/// The heaviest 2-factor is all triangles, and the heaviest fork would lie inside one of them.
#[test]
fn a_factor_of_triangles_takes_three_forks() {
    for seed in 0..200 {
        let (mut rng, n) = (common::rng(seed), if seed < 6 { 15 } else { 9 });
        let mut weight =
            |u: usize, v: usize| rng.random_range(0..4) + if u / 3 == v / 3 { 4 + seed as u32 % 20 } else { 0 };
        let cost = symmetric(n, |u, v| f64::from(weight(u, v)));
        let triangles: f64 = (0..n).map(|u| cost[u * n + u / 3 * 3 + (u + 1) % 3]).sum();
        assert_eq!(check(ALGORITHMS[1], n, &cost).bound, triangles);
    }
}

#[test]
fn weights_that_are_not_metric_get_a_tour_and_no_guarantee() {
    let cost = symmetric(4, |u, v| if u == 0 { 1.0 } else { [10.0, 20.0, 30.0][u + v - 3] });
    let answers = ALGORITHMS.map(|algorithm| check(algorithm, 4, &cost));
    assert!(answers[0].guarantee.is_nan() && answers[0].objective >= 32.0 && answers[0].bound <= 32.0);
    assert_eq!((answers[1].objective, answers[2].objective), (52.0, 52.0));
}

#[test]
fn the_triangle_inequality_is_tested_everywhere_to_its_tolerance() {
    common::same_at_every_level(|| {
        let n = 37;
        let line: Vec<_> = (0..n).map(|at| 0.1 * (at * 11 % n) as f64).collect();
        let exact = instances::distances(1, &line);
        assert_eq!(call(planbound_min_tour_christofides, n, &exact).guarantee, 1.5);
        for pair in (0..n * n).map(|at| (at / n, at % n)).filter(|&(u, v)| u < v && exact[u * n + v] > 0.15) {
            for (stretch, holds) in [(1.0 + 5e-10, true), (1.0 + 2e-9, false)] {
                let cost = symmetric(n, |u, v| exact[u * n + v] * if (u, v) == pair { stretch } else { 1.0 });
                assert_eq!(call(planbound_min_tour_christofides, n, &cost).guarantee == 1.5, holds, "{pair:?}");
            }
        }
        let cost = instances::metric(&mut common::rng(3), 200);
        ALGORITHMS.map(|(export, ..)| call(export, 200, &cost))
    });
}

#[test]
fn fewer_than_three_vertices_are_refused() {
    for (n, (export, ..)) in (0..3).flat_map(|n| ALGORITHMS.map(|algorithm| (n, algorithm))) {
        let answer = call(export, n, &[0.0; 4]);
        assert!(answer.status == PLANBOUND_INFEASIBLE && answer.message.contains("at least 3"));
    }
}

#[test]
fn a_limit_in_the_test_of_the_premise_keeps_the_tour() {
    let cost = instances::metric(&mut common::rng(5), 150);
    let full = tour::min_christofides(150, &cost, &Options::new()).unwrap();
    let cut = tour::min_christofides(150, &cost, &Options::new().work_limit(full.work - 1000)).unwrap();
    assert!(full.guarantee == 1.5 && cut.guarantee.is_nan() && cut.indices == full.indices);
    assert!(cut.stop == Stop::Work || cut.optimal);
}
