//! Combining solutions.

use super::*;

/// The optimal combination, the fold in order, and strategies 1 to 3.
fn all_five(rank: usize, n: usize, tuples: &[u32], cost: &[f64], options: planbound_options) -> [Answer; 5] {
    let (count, tuples, cost) = (cost.len() / n, tuples.as_ptr(), cost.as_ptr());
    // SAFETY: the callers' lengths agree.
    unsafe {
        [
            planbound_combine_solve(rank, n, count, tuples, cost, &options),
            planbound_combine_in_order(rank, n, count, tuples, cost, &options),
            planbound_combine_random(rank, n, count, tuples, cost, &options),
            planbound_combine_sorted(rank, n, count, tuples, cost, &options),
            planbound_combine_shuffled(rank, n, count, tuples, cost, 0, &options),
        ]
        .map(|result| Answer::take(result))
    }
}

/// Solutions that differ by a few swaps, so that they have several components.
fn relatives(rng: &mut Rng, rank: usize, n: usize, count: usize, swaps: usize) -> Vec<u32> {
    let first = random_solution(rng, &vec![n; rank]);
    let relative = |_| {
        let mut next = first.clone();
        for _ in 0..rng.random_range(swaps / 2..=swaps) {
            let axis = rng.random_range(0..rank);
            next.swap(rng.random_range(0..n) * rank + axis, rng.random_range(0..n) * rank + axis);
        }
        next
    };
    (0..count).flat_map(relative).collect()
}

#[test]
fn combinations_agree_with_brute_force() {
    for seed in 0..1500 {
        let mut rng = common::rng(seed);
        let (rank, n, count) = (rng.random_range(2..=4), rng.random_range(1..=9), rng.random_range(1..=6));
        let (dims, maximize, tuples) = (vec![n; rank], rng.random(), relatives(&mut rng, rank, n, count, 4));
        let cost = awkward(&mut rng, count * n, maximize);
        let allowed = check::listed(rank, &tuples, &cost, maximize);
        let best = check::brute_force(&dims, &allowed, maximize, &|_| true);
        for (method, answer) in all_five(rank, n, &tuples, &cost, sensed(maximize)).iter().enumerate() {
            judge(answer, &dims, &allowed, best, maximize, method == 0 || count <= 2);
        }
        for answer in all_five(rank, n, &tuples, &cost, planbound_options { work_limit: 1, ..sensed(maximize) }) {
            judge(&answer, &dims, &allowed, best, maximize, false);
        }
    }
}

#[test]
fn folds_miss_the_papers_counterexample() {
    let tuples = [0, 0, 0, 1, 2, 1, 2, 1, 2, 0, 2, 0, 1, 1, 1, 2, 0, 2, 0, 1, 0, 1, 0, 1, 2, 2, 2];
    let answers = all_five(3, 3, &tuples, &[1.0, 2.0, 2.0, 2.0, 1.0, 2.0, 2.0, 2.0, 1.0], options());
    assert_eq!(
        answers.map(|answer| (answer.objective, answer.optimal)),
        [(3.0, true), (5.0, false), (5.0, false), (5.0, false), (5.0, false)]
    );
}

#[test]
fn local_optima_combine_to_the_optimum() {
    let (n, mut sums) = (13, [0.0; 7]);
    for instance in 0..6 {
        let cost = uniform(&mut common::rng(instance), n * n * n, 300);
        let optima: Vec<_> =
            (0..500).map(|seed| improve(&[n; 3], &cost, None, planbound_options { seed, ..options() })).collect();
        let tuples: Vec<u32> = optima.iter().flat_map(|answer| answer.indices.clone()).collect();
        let costs: Vec<f64> =
            tuples.chunks(3).map(|t| cost[(t[0] as usize * n + t[1] as usize) * n + t[2] as usize]).collect();
        let single = optima.iter().map(|answer| answer.objective).fold(INF, f64::min);
        let [best, in_order, random, sorted, shuffled] =
            all_five(3, n, &tuples, &costs, options()).map(|answer| answer.objective);
        assert!(best <= shuffled && shuffled <= sorted && in_order.max(random).max(sorted) <= single);
        let row = [dense(&[n; 3], &cost, options()).objective, best, in_order, random, sorted, shuffled, single];
        sums.iter_mut().zip(row).for_each(|(sum, total)| *sum += total);
    }
    assert!(sums[1] == sums[0] && sums[5] < sums[6], "{sums:?}");
}

#[test]
fn long_solutions_combine() {
    let (n, mut rng) = (100_000, common::rng(1));
    let tuples = relatives(&mut rng, 3, n, 3, n / 20);
    let cost = uniform(&mut rng, 3 * n, 1000);
    let pair = all_five(3, n, &tuples[..6 * n], &cost[..2 * n], options());
    assert!(pair.iter().all(|answer| answer.optimal && answer.objective == pair[0].objective));
    // The sparse solver knows nothing of pairs.
    let searched = sparse(&[n; 3], &tuples[..6 * n], &cost[..2 * n], options());
    assert_eq!((searched.objective, searched.optimal), (pair[0].objective, true));
    let [best, folded, ..] = all_five(3, n, &tuples, &cost, options());
    assert!(best.optimal && best.objective <= folded.objective);
    check::solution(&[n; 3], &best.indices);
}

#[test]
fn refusals_name_the_position() {
    for answer in all_five(2, 2, &[0, 0, 1, 1, 0, 1, 1, 1], &[1.0; 4], options()) {
        refused(answer, PLANBOUND_INVALID_INPUT, "tuples[1][1][1] is 1, as is tuples[1][0][1]");
    }
    for answer in all_five(2, 2, &[0, 0, 1, 1, 0, 2, 1, 0], &[1.0; 4], options()) {
        refused(answer, PLANBOUND_INVALID_INPUT, "tuples[1][0][1] is 2");
    }
    for answer in all_five(2, 2, &[], &[], options()) {
        refused(answer, PLANBOUND_INVALID_INPUT, "count is 0");
    }
}
