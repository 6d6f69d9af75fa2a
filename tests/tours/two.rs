//! `two_tours::solve`.

use std::ptr::null;

use planbound::ffi::*;
use planbound::{Error, Options, Outcome, Stop, two_tours};
use rand::RngExt;

use crate::common::{self, Answer, INF, rng};
use crate::instances::{self, symmetric};
use crate::{assert_honest, check, close};

/// The answers of all four exports. Two of them do not take `second`.
fn through_c(n: usize, cost: &[f64], second: Option<&[f64]>) -> [Answer; 4] {
    let (cost, second) = (cost.as_ptr(), second.map_or(null(), <[f64]>::as_ptr));
    // SAFETY: each matrix has n × n entries.
    unsafe {
        [
            planbound_two_tours_solve(n, cost, second, null()),
            planbound_min_two_tours_two_metrics(n, cost, second, null()),
            planbound_min_two_tours_one_metric(n, cost, null()),
            planbound_max_two_tours_ageev(n, cost, null()),
        ]
        .map(|result| Answer::take(result))
    }
}

#[test]
fn five_vertices_are_the_fewest() {
    for answer in (0..5).flat_map(|n| through_c(n, &vec![1.0; n * n], None)) {
        assert!(answer.status == PLANBOUND_INFEASIBLE && answer.message.contains("at least 5"), "{answer:?}");
    }
    let cost = symmetric(5, |i, j| (j - i) as f64);
    for answer in through_c(5, &cost, None) {
        assert_eq!((answer.rows, answer.width, answer.objective), (2, 5, 20.0));
        assert_eq!(check::two_tours(5, [&cost; 2], &answer.indices), 20.0);
    }
}

#[test]
fn messages_name_the_matrix() {
    let (cost, mut second) = (vec![1.0; 144], vec![1.0; 144]);
    second[2 * 12 + 9] = 3.0;
    for answer in &through_c(12, &cost, Some(&second))[..2] {
        assert!(answer.status == PLANBOUND_INVALID_INPUT && answer.message.contains("second_cost[2][9]"), "{answer:?}");
    }
    let thin = symmetric(12, |i, j| if j == 11 && i > 2 { INF } else { 1.0 });
    for answer in &through_c(12, &thin, None)[..3] {
        assert!(answer.status == PLANBOUND_INFEASIBLE && answer.message.contains("vertex 11 has 3"), "{answer:?}");
    }
    // The same three edges are enough for one of the tours.
    assert_eq!(through_c(12, &cost, Some(&thin))[0].objective, 24.0);
}

#[test]
fn small_instances_get_the_optimum() {
    let mut rng = rng(1);
    for case in 0..240 {
        let (n, maximize) = (if case < 150 { rng.random_range(5..9) } else { 9 + case % 7 / 2 % 3 }, rng.random());
        let mut matrix = || {
            let cost = instances::any(&mut rng, n, case);
            instances::thinned(&mut rng, &cost, [0.0, 0.0, 0.3][case % 3], maximize)
        };
        let (cost, second) = (matrix(), (case % 5 < 2).then(matrix));
        let costs = [&cost[..], second.as_ref().unwrap_or(&cost)];
        let best = check::best_two_tours(n, costs, maximize);
        match two_tours::solve(n, &cost, second.as_deref(), &Options::new().maximize(maximize)) {
            Ok(outcome) => {
                assert_honest(&outcome, check::two_tours(n, costs, &outcome.indices), best, maximize);
                assert!(close(outcome.objective, best) && (outcome.optimal || n > 9), "case {case}: {outcome:?}");
            }
            Err(Error::Infeasible { .. }) => assert!(best.is_infinite(), "case {case}"),
            Err(error) => assert!(best.is_infinite() && n > 9 && matches!(error, Error::Stopped { .. }), "{error}"),
        }
    }
}

#[test]
fn a_narrow_pass_is_named() {
    let halves =
        |passes: usize| symmetric(14, |i, j| if i / 7 == j / 7 || (i < passes && j == i + 7) { 1.0 } else { INF });
    for answer in &through_c(14, &halves(3), None)[..3] {
        assert!(answer.status == PLANBOUND_INFEASIBLE && answer.message.contains("0-7, 1-8, 2-9"), "{answer:?}");
    }
    assert_eq!(through_c(14, &halves(4), None)[0].objective, 28.0);
}

#[test]
fn listed_optima_are_approached_from_both_sides() {
    let listed = [
        ("burma14", false, 7537),
        ("ulysses22", false, 16554),
        ("bays29", false, 4694),
        ("dantzig42", false, 1723),
        ("gr17", true, 12246),
        ("bayg29", true, 13252),
        ("att48", true, 140490),
        ("berlin52", true, 79323),
    ];
    for (name, maximize, best) in listed {
        let Some(cost) = instances::tsplib(name) else { return };
        let n = cost.len().isqrt();
        let outcome =
            two_tours::solve(n, &cost, None, &Options::new().maximize(maximize).work_limit(100_000_000)).unwrap();
        assert_honest(&outcome, check::two_tours(n, [&cost; 2], &outcome.indices), best.into(), maximize);
        assert!(outcome.gap() < 0.005, "{name}: {outcome:?}");
    }
}

#[test]
fn every_work_limit_gives_two_tours_and_a_true_bound() {
    let mut rng = rng(2);
    let (cost, second) = (instances::any(&mut rng, 10, 0), instances::any(&mut rng, 10, 5));
    for (second, maximize) in [(None, false), (None, true), (Some(&second[..]), false)] {
        let costs = [&cost[..], second.unwrap_or(&cost)];
        let best = check::best_two_tours(10, costs, maximize);
        for limit in (0..36).map(|power| 1.5f64.powi(power) as u64) {
            let outcome =
                two_tours::solve(10, &cost, second, &Options::new().maximize(maximize).work_limit(limit)).unwrap();
            assert_honest(&outcome, check::two_tours(10, costs, &outcome.indices), best, maximize);
        }
    }
}

#[test]
fn a_start_is_never_made_worse_and_a_misfit_is_ignored() {
    let (n, cost) = (60, instances::metric(&mut rng(3), 60, 0));
    let solve = |options: Options| two_tours::solve(n, &cost, None, &options).unwrap();
    let good = solve(Options::new().gap(0.01));
    assert!(good.gap() <= 0.01 && (good.optimal || good.stop == Stop::Gap));
    for limit in [1, 100_000, 3_000_000] {
        assert!(solve(Options::new().work_limit(limit).start(&good)).objective <= good.objective);
    }
    let twice = Outcome::from_solution(n, &good.indices[..n].repeat(2), &[]).unwrap();
    let cold = solve(Options::new().work_limit(1));
    assert!(cold.objective > good.objective);
    assert_eq!(solve(Options::new().work_limit(1).start(&twice)).indices, cold.indices);
}

#[test]
fn scale_and_sense_do_not_change_the_optimum() {
    for n in [7, 10] {
        let cost = instances::any(&mut rng(4), n, 5);
        let best = check::best_two_tours(n, [&cost; 2], false);
        for factor in [-1.0, 2f64.powi(500), -(2f64.powi(-500)), 2f64.powi(950), f64::from_bits(1)] {
            let scaled = symmetric(n, |i, j| cost[i * n + j] * factor);
            let outcome = two_tours::solve(n, &scaled, None, &Options::new().maximize(factor < 0.0)).unwrap();
            assert!(outcome.objective == best * factor && outcome.bound / factor <= best, "{factor}: {outcome:?}");
        }
    }
}

#[test]
fn the_same_at_every_vector_level() {
    common::same_at_every_level(|| {
        let (cost, second) = (instances::any(&mut rng(5), 53, 0), instances::any(&mut rng(6), 53, 1));
        [None, Some(&second[..])].map(|second| {
            let outcome = two_tours::solve(53, &cost, second, &Options::new().work_limit(10_000_000)).unwrap();
            (outcome.indices, outcome.bound, outcome.work)
        })
    });
}
