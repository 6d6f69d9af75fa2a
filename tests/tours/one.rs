//! `tour::solve`.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::ptr::null;

use planbound::ffi::*;
use planbound::{Error, Options, Outcome, Progress, Stop, tour};
use rand::RngExt;

use crate::common::{self, Answer, INF, rng};
use crate::instances::{self, symmetric};
use crate::{assert_honest, check, close};

fn through_c(n: usize, cost: &[f64], maximize: bool) -> Answer {
    // SAFETY: zeros are the default options, and `cost` has n × n entries.
    unsafe {
        let options =
            planbound_options { size: size_of::<planbound_options>(), maximize: maximize.into(), ..std::mem::zeroed() };
        Answer::take(planbound_tour_solve(n, cost.as_ptr(), &options))
    }
}

#[test]
fn weights_that_are_not_metric() {
    let cost = symmetric(4, |i, j| if i == 0 { 1.0 } else { 10.0 * (i + j - 2) as f64 });
    for (maximize, best) in [(false, 32.0), (true, 52.0)] {
        let answer = through_c(4, &cost, maximize);
        assert_eq!((answer.objective, answer.bound, answer.optimal, answer.rows), (best, best, true, 1));
        assert_eq!(check::tour(4, &cost, &answer.indices), best);
    }
}

#[test]
fn tsplib_rounds_halves_up() {
    let text = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1.5 2\n3 1.5 0\n";
    let file = planbound::formats::parse_tsplib(text.as_bytes(), true).unwrap();
    assert_eq!(through_c(3, &file.cost, false).objective, 7.0);
}

#[test]
fn bad_input_is_refused_with_its_reason() {
    for n in 0..3 {
        let answer = through_c(n, &vec![1.0; n * n], false);
        assert!(answer.status == PLANBOUND_INFEASIBLE && answer.message.contains("at least 3"), "{answer:?}");
    }
    for (value, status) in [
        (2.0, PLANBOUND_INVALID_INPUT),
        (f64::NAN, PLANBOUND_INVALID_INPUT),
        (-INF, PLANBOUND_INVALID_INPUT),
        (1e308, PLANBOUND_TOO_LARGE),
    ] {
        let mut cost = vec![1.0; 144];
        cost[3 * 12 + 7] = value;
        let answer = through_c(12, &cost, false);
        assert!(answer.status == status && answer.message.contains("cost[3][7]"), "{answer:?}");
    }
    for (n, status) in [(5, PLANBOUND_INVALID_INPUT), (usize::MAX, PLANBOUND_TOO_LARGE)] {
        // SAFETY: NULL is refused before it is read.
        assert_eq!(unsafe { Answer::take(planbound_tour_solve(n, null(), null())) }.status, status);
    }
}

#[test]
fn small_instances_get_the_optimum() {
    let mut rng = rng(1);
    for case in 0..1200 {
        let (n, maximize) = (rng.random_range(3..14), rng.random());
        let cost = instances::any(&mut rng, n, case);
        let cost = instances::thinned(&mut rng, &cost, [0.0, 0.0, 0.55][case % 3], maximize);
        let best = check::best_tour(n, &cost, maximize);
        match tour::solve(n, &cost, &Options::new().maximize(maximize)) {
            Ok(outcome) => {
                assert_honest(&outcome, check::tour(n, &cost, &outcome.indices), best, maximize);
                assert!(close(outcome.objective, best) && (outcome.optimal || n > 9), "case {case}: {outcome:?}");
            }
            Err(Error::Infeasible { .. }) => assert!(best.is_infinite(), "case {case}"),
            Err(error) => assert!(best.is_infinite() && n > 9 && matches!(error, Error::Stopped { .. }), "{error}"),
        }
    }
}

#[test]
fn infeasible_says_why() {
    let reason = |n: usize, allowed: fn(usize, usize) -> bool| {
        let answer = through_c(n, &symmetric(n, |i, j| if allowed(i, j) { (i * j % 7) as f64 } else { INF }), false);
        assert_eq!(answer.status, PLANBOUND_INFEASIBLE, "{answer:?}");
        answer.message
    };
    assert!(reason(12, |i, j| j < 11 || i == 4).contains("vertex 11 has 1 allowed edge"));
    assert!(reason(12, |i, j| i / 6 == j / 6).contains("from vertex 0 to vertex 6"));
    assert!(reason(12, |i, j| j <= 5 || i >= 5).contains("through vertex 5"));
    assert!(reason(12, |i, j| i == 0 || i / 6 == j / 6).contains("through vertex 0"));
    // Two sides of different sizes, with no edge inside either.
    assert!(reason(13, |i, j| (i + j) % 2 == 1).contains("degree"));
    // Three groups that meet only at two vertices.
    assert!(reason(14, |i, j| j >= 12 || i / 4 == j / 4).contains("bound"));
}

#[test]
fn a_graph_with_no_tour_and_no_plain_reason_stops() {
    // A generalised Petersen graph, which has no tour when its rim has 6k + 5 vertices.
    let apart = |i: usize, j: usize, step: usize| j - i == step || j - i == 11 - step;
    let allowed = |i: usize, j: usize| j == i + 11 || (j < 11 && apart(i, j, 1)) || (i >= 11 && apart(i, j, 2));
    let answer = through_c(22, &symmetric(22, |i, j| if allowed(i, j) { 1.0 } else { INF }), false);
    assert!(answer.status == PLANBOUND_STOPPED && answer.message.contains("forbidden"), "{answer:?}");
}

#[test]
fn finds_a_tour_hidden_in_a_sparse_graph() {
    let (n, mut rng) = (300, rng(2));
    let planted = |i: usize, j: usize| [7, n - 7].contains(&(j - i));
    let cost = symmetric(n, |i, j| if planted(i, j) || rng.random_bool(0.005) { rng.random() } else { INF });
    let outcome = tour::solve(n, &cost, &Options::new().work_limit(100_000_000)).unwrap();
    assert!(close(check::tour(n, &cost, &outcome.indices), outcome.objective) && outcome.gap() < 0.05, "{outcome:?}");
}

#[test]
fn vertices_that_coincide_add_nothing() {
    for (sites, copies) in [(7, 20), (60, 12), (150, 4)] {
        let (n, apart) = (sites * copies, instances::metric(&mut rng(9), sites, 0));
        let alone = tour::solve(sites, &apart, &Options::new()).unwrap();
        let cost = symmetric(n, |i, j| if (j - i) % sites == 0 { 0.0 } else { apart[i % sites * sites + j % sites] });
        let outcome = tour::solve(n, &cost, &Options::new().work_limit(100_000_000)).unwrap();
        assert!(close(check::tour(n, &cost, &outcome.indices), outcome.objective));
        assert!(outcome.objective < 1.001 * alone.objective && outcome.bound <= alone.objective, "{outcome:?}");
    }
}

#[test]
fn listed_longest_tours_are_found() {
    let listed = [
        ("burma14", 9139),
        ("gr17", 6160),
        ("ulysses22", 22046),
        ("gr24", 4929),
        ("bayg29", 6654),
        ("bays29", 8442),
        ("dantzig42", 4355),
        ("att48", 70347),
        ("eil51", 2356),
        ("berlin52", 39701),
        ("kroA100", 253306),
    ];
    for (name, best) in listed {
        let Some(cost) = instances::tsplib(name) else { return };
        let n = cost.len().isqrt();
        let outcome = tour::solve(n, &cost, &Options::new().maximize(true)).unwrap();
        assert_honest(&outcome, check::tour(n, &cost, &outcome.indices), best.into(), true);
        assert!(outcome.objective == best.into() && outcome.gap() < 1e-3, "{name}: {outcome:?}");
    }
}

#[test]
fn listed_shortest_tours_are_approached_from_both_sides() {
    for (name, best) in
        [("bays29", 2020), ("berlin52", 7542), ("si175", 21407), ("att532", 27686), ("dsj1000", 18660188)]
    {
        let Some(cost) = instances::tsplib(name) else { return };
        let (n, best) = (cost.len().isqrt(), f64::from(best));
        let outcome = tour::solve(n, &cost, &Options::new().work_limit(250_000_000)).unwrap();
        assert_honest(&outcome, check::tour(n, &cost, &outcome.indices), best, false);
        assert!(outcome.objective < 1.01 * best && outcome.bound > 0.985 * best, "{name}: {outcome:?}");
    }
}

#[test]
fn every_work_limit_gives_a_tour_and_a_true_bound() {
    let cost = instances::metric(&mut rng(3), 15, 2);
    for maximize in [false, true] {
        let best = check::best_tour(15, &cost, maximize);
        for limit in (0..40).map(|power| 1.5f64.powi(power) as u64) {
            let outcome = tour::solve(15, &cost, &Options::new().maximize(maximize).work_limit(limit)).unwrap();
            assert_honest(&outcome, check::tour(15, &cost, &outcome.indices), best, maximize);
        }
    }
}

#[test]
fn a_start_is_never_made_worse_and_a_misfit_is_ignored() {
    let (n, cost) = (80, instances::metric(&mut rng(4), 80, 0));
    let good = tour::solve(n, &cost, &Options::new()).unwrap();
    for limit in [1, 100_000, 3_000_000] {
        let again = tour::solve(n, &cost, &Options::new().work_limit(limit).start(&good)).unwrap();
        assert!(again.objective <= good.objective);
    }
    let cold = tour::solve(n, &cost, &Options::new().work_limit(1)).unwrap();
    assert!(cold.objective > good.objective);
    for indices in [vec![0; n], (1..=n as u32).collect(), vec![0, 1, 2]] {
        let misfit = Outcome::from_solution(indices.len(), &indices, &[]).unwrap();
        assert_eq!(tour::solve(n, &cost, &Options::new().work_limit(1).start(&misfit)).unwrap().indices, cold.indices);
    }
}

#[test]
fn a_gap_or_a_cancel_ends_the_search() {
    let (n, cost) = (400, instances::metric(&mut rng(5), 400, 0));
    let outcome = tour::solve(n, &cost, &Options::new().gap(0.03)).unwrap();
    assert!(outcome.stop == Stop::Gap && outcome.gap() <= 0.03, "{outcome:?}");

    let seen = RefCell::new(Vec::new());
    let watch = |now: &Progress| {
        seen.borrow_mut().push(*now);
        if now.bound.is_finite() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let outcome = tour::solve(n, &cost, &Options::new().progress(&watch)).unwrap();
    let last = *seen.borrow().last().unwrap();
    assert!(outcome.stop == Stop::Cancelled && outcome.objective <= last.objective && outcome.bound >= last.bound);
    assert!(close(check::tour(n, &cost, &outcome.indices), outcome.objective));
}

#[test]
fn scale_and_sense_do_not_change_the_optimum() {
    let mut rng = rng(6);
    for (n, kind) in [(8, 5), (13, 5), (14, 1), (14, 4)] {
        let cost = instances::any(&mut rng, n, kind);
        let best = check::best_tour(n, &cost, false);
        for factor in [-1.0, 2f64.powi(500), -(2f64.powi(-500)), 2f64.powi(950), f64::from_bits(1)] {
            let scaled = symmetric(n, |i, j| cost[i * n + j] * factor);
            let outcome = tour::solve(n, &scaled, &Options::new().maximize(factor < 0.0)).unwrap();
            assert_eq!(outcome.objective, best * factor);
            assert!((0.9 * best..=best).contains(&(outcome.bound / factor)) || factor.is_subnormal(), "{outcome:?}");
            assert!(outcome.bound / factor <= best);
        }
    }
}

#[test]
fn huge_weights_do_not_drown_small_ones() {
    let mut rng = rng(7);
    for case in 0..60 {
        let (n, huge) = (8 + case % 6, [1e18, 1e100, 1e290][case / 20]);
        let small = instances::any(&mut rng, n, 5);
        let cost =
            symmetric(n, |i, j| if j > i + 1 && j < n - 1 && rng.random_bool(0.4) { huge } else { small[i * n + j] });
        let (outcome, best) = (tour::solve(n, &cost, &Options::new()).unwrap(), check::best_tour(n, &cost, false));
        assert!(outcome.objective == best && outcome.bound <= best && outcome.gap() < 0.1, "case {case}: {outcome:?}");
    }
}

#[test]
fn the_same_at_every_vector_level() {
    common::same_at_every_level(|| {
        [(0, false), (1, true), (6, false)].map(|(kind, maximize)| {
            let options = Options::new().maximize(maximize).work_limit(10_000_000);
            let outcome = tour::solve(93, &instances::any(&mut rng(8), 93, kind), &options).unwrap();
            (outcome.indices, outcome.bound, outcome.work)
        })
    });
}
