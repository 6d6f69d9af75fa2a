//! Small awkward inputs, through the C interface.

use std::ptr::null;

use planbound::ffi::*;

use crate::common::{Answer, INF};

fn solve(rows: usize, columns: usize, cost: &[f64]) -> Answer {
    assert!(cost.is_empty() || cost.len() == rows * columns);
    let cost = if cost.is_empty() { null() } else { cost.as_ptr() };
    // SAFETY: the buffer is NULL or has the length that the sizes give.
    unsafe { Answer::take(planbound_assignment_solve(rows, columns, cost, null())) }
}

#[test]
fn huge_beside_small() {
    for huge in [1e18, 1e290] {
        let best = solve(3, 3, &[huge, 5.0, 7.0, 7.0, 2.0, 1.0, 1.0, 7.0, 6.0]);
        assert_eq!((best.objective, best.bound, best.optimal), (7.0, 7.0, true));
        assert_eq!(best.duals.iter().sum::<f64>(), 7.0);
    }
}

#[test]
fn forbidden_pairs_are_explained() {
    let answer = solve(3, 3, &[4.0, INF, INF, 2.0, INF, INF, 1.0, 6.0, 3.0]);
    assert_eq!((answer.status, answer.shortfall), (PLANBOUND_INFEASIBLE, 1.0));
    assert_eq!(answer.message, "rows 0 and 1 have only column 0");
    let conflicts: Vec<_> = answer.conflicts.iter().map(|c| (c.group, c.cell, c.upper)).collect();
    assert_eq!(conflicts, [(0, 0, 0), (0, 1, 0), (1, 0, 1)]);

    assert_eq!(solve(3, 2, &[INF, INF, 1.0, 2.0, INF, INF]).message, "columns 0 and 1 have only row 1");
    assert_eq!(solve(3, 3, &[1.0, INF, 2.0].repeat(3)).message, "every pair in column 1 is forbidden");
    let nine_of_twenty: Vec<f64> = (0..200).map(|cell| if cell % 20 < 9 { 1.0 } else { INF }).collect();
    assert_eq!(
        solve(10, 20, &nine_of_twenty).message,
        "10 rows (0, 1, 2, 3, 4, 5, 6, 7, ...) have only 9 columns (0, 1, 2, 3, 4, 5, 6, 7, ...)"
    );
}

#[test]
fn rectangular_either_way() {
    for (cost, optimum) in [([6.0, 2.0, 9.0, 3.0, 1.0, 8.0], 5.0), ([INF, 9.0, 4.0, 5.0, INF, 3.0], 9.0)] {
        assert_eq!(solve(2, 3, &cost).objective, optimum);
        assert_eq!(solve(3, 2, &[0, 3, 1, 4, 2, 5].map(|cell| cost[cell])).objective, optimum);
    }
}

#[test]
fn an_empty_side_has_the_empty_assignment() {
    let best = solve(0, 3, &[]);
    assert_eq!((best.objective, best.optimal, best.rows, best.duals), (0.0, true, 0, vec![0.0; 3]));
}

#[test]
fn bad_input_is_named() {
    for (answer, status, text) in [
        (solve(2, 2, &[1.0, f64::NAN, 2.0, 5.0]), PLANBOUND_INVALID_INPUT, "cost[0][1] is NaN"),
        (solve(2, 1, &[1.0, -INF]), PLANBOUND_INVALID_INPUT, "cost[1][0] is -inf"),
        (solve(1, 1, &[1e308]), PLANBOUND_TOO_LARGE, "cost[0][0] is 1e308"),
        (solve(2, 2, &[]), PLANBOUND_INVALID_INPUT, "cost is NULL"),
        (solve(0, usize::MAX, &[]), PLANBOUND_TOO_LARGE, "columns is"),
    ] {
        assert!(answer.status == status && answer.message.starts_with(text), "{answer:?}");
    }
}
