//! The 1999 paper: the window greedy and the single-cycle problem.

use super::*;

fn greedy(n: usize, cost: &[f64], window: usize, options: planbound_options) -> Answer {
    // SAFETY: the callers' lengths agree.
    unsafe { Answer::take(planbound_axial_greedy(n, cost.as_ptr(), window, &options)) }
}

fn greedy_estimate(n: usize, window: usize, low: f64, high: f64, h: f64) -> Answer {
    // SAFETY: there are no pointers.
    unsafe { Answer::take(planbound_axial_greedy_estimate(n, window, low, high, h)) }
}

fn solve(n: usize, cost: &[f64], options: planbound_options) -> Answer {
    // SAFETY: the callers' lengths agree.
    unsafe { Answer::take(planbound_cyclic_solve(n, cost.as_ptr(), &options)) }
}

fn published(n: usize, cost: &[f64], options: planbound_options) -> Answer {
    // SAFETY: the callers' lengths agree.
    unsafe { Answer::take(planbound_cyclic_gimadi_serdyukov(n, cost.as_ptr(), &options)) }
}

fn estimate(n: usize, low: f64, high: f64) -> Answer {
    // SAFETY: there are no pointers.
    unsafe { Answer::take(planbound_cyclic_estimate(n, low, high)) }
}

fn reals(seed: u64, n: usize, low: f64) -> Vec<f64> {
    let mut rng = common::rng(seed);
    (0..n * n * n).map(|_| low + rng.random::<f64>()).collect()
}

#[test]
fn the_greedy_reads_only_its_window() {
    let mut cost = [f64::NAN; 27];
    (cost[0], cost[1], cost[12], cost[14], cost[24]) = (5.0, 2.0, 4.0, 3.0, 7.0);
    let answer = greedy(3, &cost, 2, options());
    assert_eq!((answer.objective, answer.indices), (12.0, vec![0, 0, 1, 1, 1, 2, 2, 2, 0]));
    refused(greedy(3, &cost, 0, options()), PLANBOUND_INVALID_INPUT, "cost[0][0][2] is NaN");
    assert_eq!(greedy(3, &cost.map(|cost| -cost), 2, sensed(true)).objective, -12.0);
    cost[24] = INF;
    refused(greedy(3, &cost, 2, options()), PLANBOUND_STOPPED, "forbidden");
}

#[test]
fn simulation_agrees_with_the_greedys_expected_cost() {
    for (n, window) in [(10, 3), (10, 10), (12, 1)] {
        let runs: Vec<f64> =
            (0..4000).map(|seed| greedy(n, &reals(seed, n, 1.0), window, options()).objective - n as f64).collect();
        let sizes = (0..n).map(|row| window.min(n - row) as f64);
        let mean: f64 = sizes.clone().map(|m| 1.0 / (m + 1.0)).sum();
        let variance: f64 = sizes.map(|m| m / ((m + 1.0).powi(2) * (m + 2.0))).sum();
        assert!((runs.iter().sum::<f64>() / 4000.0 - mean).abs() < 4.0 * (variance / 4000.0).sqrt());
        let [q, epsilon, delta] = greedy_estimate(n, window, 1.0, 2.0, 2.0).values[..] else { panic!() };
        let misses = runs.iter().filter(|&&excess| excess > epsilon * n as f64).count();
        assert!(mean <= q && delta < 0.5 && misses as f64 <= delta * 4000.0);
    }
    let values = greedy_estimate(10, 3, 1.0, 2.0, 2.0).values;
    assert!(values.iter().zip([3.849, 0.770, 0.226]).all(|(value, known)| (value - known).abs() < 1e-3), "{values:?}");
    refused(greedy_estimate(10, 3, 0.0, 2.0, 2.0), PLANBOUND_INVALID_INPUT, "low is 0");
    refused(greedy_estimate(10, 3, 1.0, 2.0, 1.0), PLANBOUND_INVALID_INPUT, "h is 1");
}

#[test]
fn small_cycles_agree_with_brute_force() {
    for seed in 0..300 {
        let mut rng = common::rng(seed);
        let (n, maximize) = (if seed < 4 { 7 } else { [1, 3, 5, 5][seed as usize % 4] }, rng.random());
        let (dims, cost) = ([n; 3], awkward(&mut rng, n * n * n, maximize));
        let allowed = check::listed(3, &check::all_tuples(&dims), &cost, maximize);
        let mut possible = allowed.clone();
        possible.retain(|t, _| n == 1 || (t[0] != t[1] && t[1] != t[2] && t[0] != t[2]));
        let best = check::brute_force(&dims, &possible, maximize, &check::is_cyclic);
        let early = planbound_options { work_limit: 1 << (seed % 17), ..sensed(maximize) };
        for (answer, finished) in [
            (solve(n, &cost, sensed(maximize)), true),
            (solve(n, &cost, early), false),
            (published(n, &cost, sensed(maximize)), false),
        ] {
            judge(&answer, &dims, &allowed, best, maximize, finished);
            assert!(answer.status != PLANBOUND_OK || check::is_cyclic(&answer.indices));
        }
    }
}

#[test]
fn the_search_costs_under_half_of_the_published_algorithm() {
    let (n, cost) = (51, reals(1, 51, 0.0));
    let (paper, ours) =
        (published(n, &cost, options()), solve(n, &cost, planbound_options { work_limit: 200_000_000, ..options() }));
    for answer in [&paper, &ours] {
        assert!(check::is_cyclic(&answer.indices));
        assert!((check::dense_total(&[n; 3], &cost, &answer.indices) - answer.objective).abs() < 1e-12);
    }
    assert!(0.0 < ours.bound && ours.objective < 0.5 * paper.objective, "{ours:?}");
    let resumed =
        from_start(3, &ours.indices, planbound_options { work_limit: 1, ..options() }, |o| solve(n, &cost, o));
    assert_eq!(resumed.objective, ours.objective);
    assert!(check::is_cyclic(&published(n, &vec![1.0; n * n * n], options()).indices));
}

#[test]
fn a_search_in_stages_keeps_the_cycles() {
    let (n, cost) = (131, reals(3, 131, 0.0));
    let answer = solve(n, &cost, planbound_options { work_limit: 400_000_000, ..options() });
    assert!(check::is_cyclic(&answer.indices) && answer.objective < 5.0 * answer.bound, "{}", answer.objective);
    assert!((check::dense_total(&[n; 3], &cost, &answer.indices) - answer.objective).abs() < 1e-12);
}

#[test]
fn the_published_algorithm_meets_its_estimate() {
    let [epsilon, delta] = estimate(101, 1.0, 2.0).values[..] else { panic!() };
    assert!((epsilon - 0.477).abs() < 1e-3 && (delta - 0.34).abs() < 1e-2);
    assert!(published(101, &reals(2, 101, 1.0), options()).objective < (1.0 + epsilon) * 101.0);
}

#[test]
fn an_even_size_has_no_solution() {
    for answer in [solve(4, &[1.0; 64], options()), published(4, &[1.0; 64], options()), estimate(4, 1.0, 2.0)] {
        refused(answer, PLANBOUND_INFEASIBLE, "odd permutation");
    }
}
