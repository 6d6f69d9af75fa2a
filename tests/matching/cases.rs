//! Small inputs with known answers, and bad ones, through the C interface.

use std::ptr::null;

use planbound::ffi::*;

use crate::common::{Answer, INF};
use crate::instances::symmetric;

fn graph(n: usize, edges: &[(usize, usize, f64)], absent: f64) -> Vec<f64> {
    symmetric(n, |u, v| edges.iter().find(|edge| (edge.0, edge.1) == (u, v)).map_or(absent, |edge| edge.2))
}

fn matching(cost: &[f64], cardinality: i32, maximize: bool) -> Answer {
    // SAFETY: zero is every option's default, and `cost` is square.
    unsafe {
        let mut options: planbound_options = std::mem::zeroed();
        (options.size, options.maximize) = (size_of::<planbound_options>(), maximize.into());
        Answer::take(planbound_matching_solve(cost.len().isqrt(), cost.as_ptr(), cardinality, &options))
    }
}

fn factor(cost: &[f64], min: Option<&[u32]>, max: Option<&[u32]>) -> Answer {
    let [min, max] = [min, max].map(|degrees| degrees.map_or(null(), <[u32]>::as_ptr));
    // SAFETY: `cost` is square, with as many rows as there are degrees.
    unsafe { Answer::take(planbound_factor_solve(cost.len().isqrt(), cost.as_ptr(), min, max, null())) }
}

#[track_caller]
fn refused(answer: Answer, status: planbound_status, words: &str) {
    assert!(answer.status == status && answer.message.contains(words), "{answer:?}");
}

#[test]
fn the_cardinality_decides_which_matching() {
    let path = graph(4, &[(0, 1, 2.0), (1, 2, 9.0), (2, 3, 3.0)], -INF);
    let kinds = [PLANBOUND_MATCH_ANY, PLANBOUND_MATCH_LARGEST, PLANBOUND_MATCH_PERFECT];
    assert_eq!(kinds.map(|kind| matching(&path, kind, true).objective), [9.0, 5.0, 5.0]);
    refused(matching(&path, 3, true), PLANBOUND_INVALID_INPUT, "cardinality is 3");
}

#[test]
fn no_perfect_matching_comes_with_the_reason() {
    let star = graph(4, &[(0, 1, 1.0), (0, 2, 1.0), (0, 3, 1.0)], INF);
    let reason = "{1, 2, 3} form 3 groups of odd size, and the allowed edges out of the groups all end in {0}";
    refused(matching(&star, PLANBOUND_MATCH_PERFECT, false), PLANBOUND_INFEASIBLE, reason);
    let halves = symmetric(30, |u, v| if u / 15 == v / 15 { 1.0 } else { INF });
    refused(matching(&halves, PLANBOUND_MATCH_PERFECT, false), PLANBOUND_INFEASIBLE, "2 groups of odd size");
    refused(matching(&[0.0; 9], PLANBOUND_MATCH_PERFECT, false), PLANBOUND_INFEASIBLE, "n is 3, which is odd");
}

#[test]
fn ties_fall_the_same_way_every_time() {
    let square = graph(4, &[(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (0, 3, 1.0)], INF);
    let first = matching(&square, PLANBOUND_MATCH_PERFECT, false);
    assert_eq!(first.objective, 2.0);
    (0..20).for_each(|_| assert_eq!(matching(&square, PLANBOUND_MATCH_PERFECT, false).indices, first.indices));
}

#[test]
fn symmetry_allows_rounding_but_not_between_whole_numbers() {
    // The pair lies in a corner tile of a matrix that is otherwise dear.
    let solve = |above: f64, below: f64| {
        let mut cost = symmetric(70, |_, _| 1e13);
        (cost[33 * 70 + 69], cost[69 * 70 + 33]) = (above, below);
        factor(&cost, Some(&std::array::from_fn::<_, 70, _>(|v| u32::from(v == 33 || v == 69))), None)
    };
    assert_eq!(solve(0.3, 0.1 + 0.2).objective, 0.3);
    assert_eq!(solve(1.0 + 5e-10, 1.0).objective, 1.0 + 5e-10);
    refused(solve(1.0, 1.00000001), PLANBOUND_INVALID_INPUT, "cost[33][69] is 1, but cost[69][33] is 1.00000001");
    refused(solve(1e12, 1e12 + 1.0), PLANBOUND_INVALID_INPUT, "not symmetric");
    refused(solve(INF, 0.5), PLANBOUND_INVALID_INPUT, "not symmetric");
    refused(solve(1.0, f64::NAN), PLANBOUND_INVALID_INPUT, "cost[69][33] is NaN");
    refused(solve(-INF, -INF), PLANBOUND_INVALID_INPUT, "cost[33][69] is -inf");
    refused(solve(1e308, 1e308), PLANBOUND_TOO_LARGE, "cost[33][69]");
}

#[test]
fn degrees_have_defaults_and_are_checked() {
    let cost = graph(4, &[(0, 1, -2.0), (1, 2, -3.0)], 1.0);
    assert_eq!(factor(&cost, None, None).rows, 0);
    assert_eq!(factor(&cost, None, Some(&[u32::MAX; 4])).indices, [0, 1, 1, 2]);
    assert_eq!(factor(&cost, Some(&[2; 4]), None).objective, -3.0);
    refused(factor(&cost, Some(&[0, 2, 0, 0]), Some(&[1; 4])), PLANBOUND_INVALID_INPUT, "degree_min[1] is 2");
    refused(factor(&cost, Some(&[1, 1, 1, 2]), None), PLANBOUND_INFEASIBLE, "5, which is odd");
    refused(factor(&cost, Some(&[1, u32::MAX, 1, 1]), None), PLANBOUND_INFEASIBLE, "vertex 1 needs degree 4294967295");
    refused(factor(&cost, Some(&[3, 3, 1, 1]), None), PLANBOUND_INFEASIBLE, "missed by at least 2");
}
