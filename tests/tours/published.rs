//! The published algorithms for two tours.

use planbound::{Error, Options, tour, two_tours};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::common::{Rng, rng};
use crate::instances::{self, symmetric};
use crate::{assert_honest, check, close};

#[test]
fn ageev_keeps_three_quarters() {
    let mut rng = rng(1);
    for case in 0..64 {
        let n = [5, 6, 7, 8, 9, 10, 11, 10, 11][case % 9];
        let cost = instances::any(&mut rng, n, case);
        let (outcome, best) =
            (two_tours::max_ageev(n, &cost, &Options::new()).unwrap(), check::best_two_tours(n, [&cost; 2], true));
        assert_honest(&outcome, check::two_tours(n, [&cost; 2], &outcome.indices), best, true);
        assert!(outcome.optimal || n > 9);
        match cost.iter().any(|&weight| weight < 0.0) {
            true => assert!(outcome.guarantee.is_nan()),
            false => assert!(outcome.guarantee == 0.75 && outcome.objective >= 0.75 * best, "case {case}"),
        }
    }
}

/// A random graph whose degrees are 3, with one of 4 if `n` is odd. Small components make short cycles common.
fn cubic(rng: &mut Rng, n: usize) -> Vec<[usize; 2]> {
    let mut names: Vec<usize> = (0..n).collect();
    names.shuffle(rng);
    let mut edges = Vec::new();
    while !names.is_empty() {
        let size = 2 * rng.random_range(2..6) + names.len() % 2;
        let part = names.split_off(if names.len() < size + 4 { 0 } else { names.len() - size });
        let mut ends = [&part.repeat(3), &part[..part.len() % 2]].concat();
        edges.extend(loop {
            ends.shuffle(rng);
            let mut pairs: Vec<_> = ends.chunks(2).map(|pair| [pair[0].min(pair[1]), pair[0].max(pair[1])]).collect();
            pairs.sort_unstable();
            if pairs.iter().all(|pair| pair[0] != pair[1]) && pairs.windows(2).all(|two| two[0] != two[1]) {
                break pairs;
            }
        });
    }
    edges
}

#[test]
fn ageev_keeps_every_edge_of_the_factor() {
    let mut rng = rng(2);
    for _ in 0..3000 {
        let n = rng.random_range(10..22);
        let edges = cubic(&mut rng, n);
        let cost = symmetric(n, |i, j| f64::from(edges.contains(&[i, j])));
        let outcome = two_tours::max_ageev(n, &cost, &Options::new()).unwrap();
        assert_eq!(check::two_tours(n, [&cost; 2], &outcome.indices), edges.len() as f64, "{edges:?}");
    }
}

#[test]
fn one_metric_keeps_nine_quarters() {
    let mut rng = rng(3);
    for case in 0..48 {
        let (n, options) = (5 + case / 8, Options::new());
        let cost = instances::metric(&mut rng, n, case);
        let (outcome, best) =
            (two_tours::min_one_metric(n, &cost, &options).unwrap(), check::best_two_tours(n, [&cost; 2], false));
        assert_honest(&outcome, check::two_tours(n, [&cost; 2], &outcome.indices), best, false);
        assert!(outcome.guarantee == 2.25 && outcome.objective <= 2.25 * best);
    }
}

#[test]
fn one_metric_uses_each_step_and_each_skip_of_the_christofides_tour() {
    for n in 5..40 {
        let cost = instances::metric(&mut rng(n as u64), n, 0);
        let base = tour::min_christofides(n, &cost, &Options::new()).unwrap().indices;
        let edge = |at: usize, step: usize| cost[base[at] as usize * n + base[(at + step) % n] as usize];
        let tours = two_tours::min_one_metric(n, &cost, &Options::new()).unwrap().indices;
        assert!(close(check::two_tours(n, [&cost; 2], &tours), (0..n).map(|at| edge(at, 1) + edge(at, 2)).sum()));
    }
}

#[test]
fn two_metrics_keeps_its_ratio() {
    let mut rng = rng(4);
    for case in 0..40 {
        let n = [5, 7, 9, 10, 11][case % 5];
        let (cost, second) = (instances::metric(&mut rng, n, case), instances::metric(&mut rng, n, case / 4));
        let outcome = two_tours::min_two_metrics(n, &cost, Some(&second), &Options::new()).unwrap();
        let best = check::best_two_tours(n, [&cost, &second], false);
        assert_honest(&outcome, check::two_tours(n, [&cost, &second], &outcome.indices), best, false);
        assert!(close(outcome.guarantee, [1.0, 1.0, 1.0, 2.4, 27.0 / 11.0][case % 5]));
        assert!(outcome.objective <= outcome.guarantee * best * (1.0 + 1e-12));
    }
}

/// The sizes include 13, 14 and 19, which need segments of seven edges.
#[test]
fn two_metrics_keeps_the_heavier_tour_and_reroutes_the_other_within_the_lemma() {
    let mut rng = rng(5);
    for case in 0..600 {
        let (n, options) = (10 + case % 15, Options::new());
        let (kind, scale) = (rng.random_range(0..4), [1.0 / 64.0, 64.0][case % 2]);
        let cost = instances::metric(&mut rng, n, kind);
        let (other, mix) = (instances::metric(&mut rng, n, kind), [0.0, 0.25, 4.0, 1000.0][case / 150]);
        let second = symmetric(n, |i, j| scale * (cost[i * n + j] + mix * other[i * n + j]));
        let costs = [&cost[..], &second];
        let bases = costs.map(|cost| tour::min_christofides(n, cost, &options).unwrap());
        let outcome = two_tours::min_two_metrics(n, &cost, Some(&second), &options).unwrap();
        check::two_tours(n, costs, &outcome.indices);
        let kept = usize::from(bases[1].objective > bases[0].objective);
        let tours: Vec<_> = outcome.tuples().collect();
        assert_eq!(tours[kept], bases[kept].indices);
        let stretch = 3.0 - (4 * (n / 5)) as f64 / n as f64;
        assert!(
            check::tour(n, costs[1 - kept], tours[1 - kept]) <= stretch * bases[1 - kept].objective * (1.0 + 1e-12)
        );
        assert!(close(outcome.guarantee, 3.0 * (1.0 - (n / 5) as f64 / n as f64)));
    }
}

#[test]
fn a_failed_premise_leaves_true_tours_and_no_guarantee() {
    let (mut rng, options) = (rng(6), Options::new());
    for n in [8, 10, 11] {
        let (cost, metric) = (instances::any(&mut rng, n, 5), instances::metric(&mut rng, n, 0));
        for (costs, outcome) in [
            ([&cost[..], &cost], two_tours::min_one_metric(n, &cost, &options).unwrap()),
            ([&metric, &cost], two_tours::min_two_metrics(n, &metric, Some(&cost), &options).unwrap()),
        ] {
            let best = check::best_two_tours(n, costs, false);
            assert_honest(&outcome, check::two_tours(n, costs, &outcome.indices), best, false);
            assert!(outcome.guarantee.is_nan());
        }
    }
}

#[test]
fn forbidden_edges_are_never_used() {
    let (mut rng, options, mut solved) = (rng(7), Options::new(), [0; 3]);
    for case in 0..300 {
        let (n, cost) = (12 + case % 2, instances::metric(&mut rng, 12 + case % 2, case));
        let cost = instances::thinned(&mut rng, &cost, 0.05, case % 3 == 0);
        let answer = match case % 3 {
            0 => two_tours::max_ageev(n, &cost, &options),
            1 => two_tours::min_one_metric(n, &cost, &options),
            _ => two_tours::min_two_metrics(n, &cost, None, &options),
        };
        match answer {
            Ok(outcome) => {
                assert!(close(check::two_tours(n, [&cost; 2], &outcome.indices), outcome.objective));
                solved[case % 3] += 1;
            }
            Err(error) => assert!(matches!(error, Error::Stopped { .. }), "{error}"),
        }
    }
    assert!(solved.iter().all(|&count| count > 10), "{solved:?}");
}
