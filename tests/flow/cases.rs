//! Small awkward networks, and the public ones, through the C interface.

use std::ffi::CString;
use std::ptr::null;

use planbound::ffi::*;

use crate::common::{Answer, INF, data};

/// (tail, head, upper, cost)
type Arc = (u32, u32, f64, f64);

const DIAMOND: [Arc; 3] = [(0, 1, 3.0, 1.0), (1, 2, 5.0, 2.0), (0, 2, 5.0, 7.0)];

fn call(supply: (&[f64], &[f64]), arcs: &[Arc], lower: &[f64], options: planbound_options) -> *mut planbound_result {
    let or_null = |buffer: &[f64]| if buffer.is_empty() { null() } else { buffer.as_ptr() };
    let (tail, head): (Vec<u32>, Vec<u32>) = arcs.iter().map(|arc| (arc.0, arc.1)).unzip();
    let (upper, cost): (Vec<f64>, Vec<f64>) = arcs.iter().map(|arc| (arc.2, arc.3)).unzip();
    let (min, max, tail, head) = (or_null(supply.0), or_null(supply.1), tail.as_ptr(), head.as_ptr());
    // SAFETY: every buffer has the length that its count gives.
    unsafe {
        planbound_flow_solve(
            supply.0.len(),
            min,
            max,
            arcs.len(),
            tail,
            head,
            cost.as_ptr(),
            or_null(lower),
            upper.as_ptr(),
            &options,
        )
    }
}

fn take(result: *mut planbound_result) -> Answer {
    // SAFETY: the result is fresh from the library.
    unsafe { Answer::take(result) }
}

fn solve(supply: &[f64], arcs: &[Arc]) -> Answer {
    take(call((supply, &[]), arcs, &[], Default::default()))
}

#[test]
fn real_costs() {
    let answer = solve(&[2.0, -1.0, -1.0], &[(0, 1, INF, 0.5), (1, 2, INF, 1.2), (0, 2, INF, 0.4)]);
    assert_eq!((answer.objective, answer.optimal, answer.values), (0.9, true, vec![1.0, 0.0, 1.0]));
}

#[test]
fn large_totals_and_costs() {
    let big = 2f64.powi(32);
    for (amount, cost) in
        [(big, big), (1.0, 2f64.powi(62)), (2f64.powi(53), 2f64.powi(53)), (1e200, 1e-200), (1.0, 5e-324)]
    {
        let answer = solve(&[amount, -amount], &[(0, 1, amount, cost)]);
        assert_eq!((answer.objective, answer.optimal), (amount * cost, true), "{answer:?}");
    }
    // The total is 2^53 + 1, which no double holds.
    let answer = solve(&[3.0, -3.0], &[(0, 1, 3.0, 3002399751580331.0)]);
    assert!(answer.optimal && answer.bound == 2f64.powi(53));
    assert_eq!(solve(&[1e200, -1e200], &[(0, 1, INF, 1e200)]).status, PLANBOUND_TOO_LARGE);
}

#[test]
fn huge_costs_do_not_erase_small_ones() {
    for huge in [1e9, 1e18, 1e40, 1e290] {
        let answer = solve(&[1.0, -1.0], &[(0, 1, 1.0, huge), (0, 1, 1.0, 0.02), (0, 1, 1.0, 0.01), (0, 1, 1.0, 0.03)]);
        assert_eq!((answer.objective, answer.optimal), (0.01, true));
    }
}

#[test]
fn a_huge_upper_bound_may_mean_none_or_be_reached() {
    for huge in [1e20, 1e30, f64::MAX] {
        assert_eq!(solve(&[0.1, -0.1], &[(0, 1, huge, 2.0)]).values, [0.1]);
    }
    let answer = solve(&[0.0, 0.0], &[(0, 1, 1e30, -1.0), (1, 0, INF, 0.0)]);
    assert_eq!((answer.objective, answer.optimal), (-1e30, true));
}

#[test]
fn unbalanced() {
    let answer = solve(&[5.0, -3.0], &[(0, 1, 9.0, 2.0)]);
    assert_eq!((answer.status, answer.shortfall), (PLANBOUND_INFEASIBLE, 2.0));
    let ranged = take(call((&[0.0, -3.0], &[5.0, -3.0]), &[(0, 1, 9.0, 2.0)], &[], Default::default()));
    assert_eq!((ranged.objective, ranged.duals), (6.0, vec![0.0, 2.0]));
}

#[test]
fn why_infeasible() {
    let answer =
        solve(&[4.0, 0.0, 0.0, -4.0], &[(0, 1, 9.0, 1.0), (1, 2, 2.0, 1.0), (0, 2, 1.0, 1.0), (2, 3, 9.0, 1.0)]);
    assert_eq!((answer.status, answer.shortfall), (PLANBOUND_INFEASIBLE, 1.0));
    let arcs: Vec<_> = answer.conflicts.iter().filter(|c| c.group == 0).map(|c| (c.cell, c.upper)).collect();
    assert_eq!(arcs, [(1, 1), (2, 1)]);
    assert_eq!(answer.message, "nodes 2 and 3 must take in at least 4, but arcs 1 and 2 allow at most 3");
}

#[test]
fn duals_and_lower_bounds() {
    let answer = solve(&[4.0, 0.0, -4.0], &DIAMOND);
    assert_eq!((answer.objective, answer.values), (16.0, vec![3.0, 3.0, 1.0]));
    assert_eq!([answer.duals[1] - answer.duals[0], answer.duals[2] - answer.duals[0]], [5.0, 7.0]);
    let answer = take(call((&[4.0, 0.0, -4.0], &[]), &DIAMOND, &[0.0, 0.0, 3.0], Default::default()));
    assert_eq!((answer.objective, answer.values), (24.0, vec![1.0, 1.0, 3.0]));
}

#[test]
fn warm_start() {
    let start = call((&[4.0, 0.0, -4.0], &[]), &DIAMOND, &[], Default::default());
    let mut cheaper = DIAMOND;
    cheaper[2].3 = 2.0;
    let again = take(call((&[4.0, 0.0, -4.0], &[]), &cheaper, &[], planbound_options { start, ..Default::default() }));
    assert_eq!((take(start).objective, again.objective), (16.0, 8.0));
}

#[test]
fn stopped_early() {
    let answer =
        take(call((&[4.0, 0.0, -4.0], &[]), &DIAMOND, &[], planbound_options { work_limit: 1, ..Default::default() }));
    assert_eq!((answer.status, answer.stop), (PLANBOUND_STOPPED, PLANBOUND_STOP_WORK));
}

#[test]
fn decimal_amounts() {
    let arcs = [(0, 2, INF, 1.0), (1, 2, INF, 2.0)];
    let answer = solve(&[0.1, 0.2, -0.3], &arcs);
    assert_eq!((answer.objective, answer.optimal, answer.values), (0.5, true, vec![0.1, 0.2]));
    assert!(solve(&[1e9 + 0.1, 2e9 + 0.2, -3e9 - 0.3], &arcs).optimal);
    assert!(solve(&[0.1, 0.2, -(0.1 + 0.2)], &arcs).optimal);
    assert!(solve(&[1.0 / 3.0, 2.0 / 3.0, -1.0], &arcs).optimal);
    assert_eq!(solve(&[1e9 + 0.1, 2e9 + 0.2, -3e9 - 0.31], &arcs).status, PLANBOUND_INFEASIBLE);
    assert_eq!(solve(&[1.0 / 3.0, 2.0 / 3.0, -1.0 - 1e-11], &arcs).status, PLANBOUND_INFEASIBLE);
}

#[test]
fn unbounded_only_if_truly_so() {
    let ring = |costs: [f64; 3]| [(0, 1, INF, costs[0]), (1, 2, INF, costs[1]), (2, 0, INF, costs[2])];
    assert_eq!(solve(&[0.0; 3], &ring([1.0, 1.0, -3.0])).status, PLANBOUND_UNBOUNDED);
    assert_eq!(solve(&[1.0, 0.0, 0.0], &ring([1.0, 1.0, -3.0])).status, PLANBOUND_INFEASIBLE);
    // Rounding these costs down makes the ring look negative.
    let level = [ring([1e-7, 1.0, -1.0]).as_slice(), &[(0, 1, INF, 1e15), (1, 0, INF, -1e-7)]].concat();
    assert_eq!(solve(&[0.0; 3], &level).objective, 0.0);
}

#[test]
fn bad_input_is_named() {
    let refused = |answer: Answer, message: &str| {
        assert_eq!((answer.status, &answer.message[..]), (PLANBOUND_INVALID_INPUT, message))
    };
    refused(solve(&[0.0; 2], &[(0, 1, 1.0, 1.0), (0, 2, 1.0, 1.0)]), "head[1] is 2, but must be below 2");
    refused(solve(&[0.0; 2], &[(0, 1, 1.0, f64::NAN)]), "cost[0] is NaN");
    refused(solve(&[0.0; 2], &[(0, 1, f64::NAN, 1.0)]), "upper[0] is NaN");
    refused(solve(&[0.0; 2], &[(0, 1, -1.0, 1.0)]), "lower[0] is 0, above upper[0], which is -1");
    refused(solve(&[0.0, -INF], &[]), "supply_min[1] is -inf, but must be finite");
}

#[test]
fn the_public_networks_reach_their_optima() {
    let Some(folder) = data("dimacs") else { return };
    for (name, optimum) in [
        ("netgen_8_08a.min", 142274536.0),
        ("netgen_8_10a.min", 369269289.0),
        ("netgen_8_13a.min", 1184953451.0),
        ("AURV19V6.min", -61593077684.0),
        ("gte_bad.40", 52099553858.0),
        ("gte_bad.6830", 299390431788.0),
        ("road_flow_01_DC_a.txt", 96472800.0),
        ("Network1.dmx", 250408004.0),
        ("sample.dmx", 9.0),
    ] {
        let path = CString::new(folder.join(name).to_str().unwrap()).unwrap();
        // SAFETY: the file's fields are made to be passed to the solver, and it is freed last.
        let answer = unsafe {
            let file = planbound_dimacs_read(path.as_ptr(), 0);
            let f = &*file;
            let answer = take(planbound_flow_solve(
                f.nodes,
                f.supply,
                null(),
                f.arcs,
                f.tail,
                f.head,
                f.cost,
                f.lower,
                f.upper,
                null(),
            ));
            planbound_dimacs_free(file);
            answer
        };
        assert_eq!((answer.objective, answer.bound, answer.optimal), (optimum, optimum, true), "{name}");
    }
}
