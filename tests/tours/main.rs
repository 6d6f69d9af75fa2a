//! One tour on a matrix, and two tours with no edge in common.

#[path = "../common/mod.rs"]
mod common;

mod check;
mod instances;
mod one;
mod published;
mod two;

use planbound::Outcome;

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * a.abs().max(b.abs()).max(1.0)
}

/// Checks an outcome against its solution's weight and the optimum.
#[track_caller]
fn assert_honest(outcome: &Outcome, weight: f64, best: f64, maximize: bool) {
    let in_order = |low: f64, high: f64| close(low, high) || (low < high) != maximize;
    assert!(close(outcome.objective, weight), "{weight}: {outcome:?}");
    assert!(in_order(outcome.bound, best) && in_order(best, weight), "{best}: {outcome:?}");
    assert!(!outcome.optimal || (weight - best).abs() <= 1e-9 * best.abs() + 1e-12, "{best}: {outcome:?}");
}
