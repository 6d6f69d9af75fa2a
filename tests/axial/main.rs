//! Axial assignment, through the C interface.

mod check;
mod combine;
#[path = "../common/mod.rs"]
mod common;
mod cyclic;
mod solve;

use std::ptr::null;

use common::{Answer, INF, Rng};
use planbound::ffi::*;
use rand::RngExt;
use rand::seq::SliceRandom;

fn options() -> planbound_options {
    // SAFETY: zero is every field's default.
    planbound_options { size: size_of::<planbound_options>(), ..unsafe { std::mem::zeroed() } }
}

fn sensed(maximize: bool) -> planbound_options {
    planbound_options { maximize: maximize.into(), ..options() }
}

fn dense(dims: &[usize], cost: &[f64], options: planbound_options) -> Answer {
    assert_eq!(cost.len(), dims.iter().product());
    // SAFETY: the lengths agree.
    unsafe { Answer::take(planbound_axial_solve(dims.len(), dims.as_ptr(), cost.as_ptr(), &options)) }
}

fn sparse(dims: &[usize], tuples: &[u32], cost: &[f64], options: planbound_options) -> Answer {
    let (rank, count) = (dims.len(), cost.len());
    assert_eq!(tuples.len(), count * rank);
    // SAFETY: the lengths agree.
    unsafe {
        Answer::take(planbound_axial_solve_sparse(rank, dims.as_ptr(), count, tuples.as_ptr(), cost.as_ptr(), &options))
    }
}

fn improve(dims: &[usize], cost: &[f64], tuples: Option<&[u32]>, options: planbound_options) -> Answer {
    let tuples = tuples.map_or(null(), <[u32]>::as_ptr);
    // SAFETY: the callers' lengths agree.
    unsafe { Answer::take(planbound_axial_improve(dims.len(), dims.as_ptr(), cost.as_ptr(), tuples, &options)) }
}

/// Runs `solve` with these tuples as the start.
fn from_start(
    width: usize,
    indices: &[u32],
    options: planbound_options,
    solve: impl FnOnce(planbound_options) -> Answer,
) -> Answer {
    // SAFETY: the lengths agree, and the start is freed after its use.
    unsafe {
        let start = planbound_result_new(indices.len() / width, width, indices.as_ptr(), 0, null(), null());
        let answer = solve(planbound_options { start, ..options });
        assert_eq!(Answer::take(start).indices, indices);
        answer
    }
}

fn uniform(rng: &mut Rng, count: usize, most: u32) -> Vec<f64> {
    (0..count).map(|_| f64::from(rng.random_range(0..=most))).collect()
}

/// Costs of one of several awkward kinds, some of them forbidden.
fn awkward(rng: &mut Rng, count: usize, maximize: bool) -> Vec<f64> {
    let (kind, forbidden) = (rng.random_range(0..10), [0.0, 0.0, 0.3, 0.7][rng.random_range(0..4)]);
    let mut draw = || {
        let whole = f64::from(rng.random_range(-20..=20));
        match kind {
            _ if rng.random_bool(forbidden) => INF,
            0 => whole.abs() % 3.0,
            1 => whole,
            2 => whole * 0.1,
            3 => whole * 2f64.powi(-500),
            4 => whole * 2f64.powi(900),
            5 => whole * 5e-324,
            6 => whole + 1e14,
            7 if rng.random_bool(0.4) => 1e18,
            7 => whole * 100.0,
            _ => rng.random::<f64>() - 0.3,
        }
    };
    (0..count).map(|_| if maximize { -draw() } else { draw() }).collect()
}

/// A random solution, with its rows in a random order.
fn random_solution(rng: &mut Rng, dims: &[usize]) -> Vec<u32> {
    let mut axes: Vec<Vec<u32>> = dims.iter().map(|&size| (0..size as u32).collect()).collect();
    axes.iter_mut().for_each(|values| values.shuffle(rng));
    (0..*dims.iter().min().unwrap()).flat_map(|row| axes.iter().map(move |values| values[row])).collect()
}

/// Checks an answer against the optimum, if there is one. A finished answer must be proved.
fn judge(answer: &Answer, dims: &[usize], allowed: &check::Allowed, best: Option<f64>, maximize: bool, finished: bool) {
    let sign = if maximize { -1.0 } else { 1.0 };
    let Some(best) = best else {
        return assert!(
            answer.status == PLANBOUND_INFEASIBLE || (!finished && answer.status == PLANBOUND_STOPPED),
            "{answer:?}"
        );
    };
    // The checkers' own sums are rounded, unless the costs are whole and small.
    let exact = allowed.values().all(|cost| cost.fract() == 0.0) && best.abs() < 9e15;
    let largest = allowed.values().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
    let noise = if exact { 0.0 } else { 1e-14 * largest };
    assert!(sign * answer.bound <= sign * best + noise, "{answer:?} against {best}");
    if answer.status != PLANBOUND_OK {
        return assert!(!finished && answer.status == PLANBOUND_STOPPED, "{answer:?}");
    }
    let total = check::total(dims, allowed, &answer.indices);
    assert!((total - answer.objective).abs() <= noise + 1e-15 * total.abs(), "{answer:?} costs {total}");
    if answer.optimal || finished {
        let tolerance = if exact { 0.0 } else { noise + 1e-9 * best.abs() };
        assert!((answer.objective - best).abs() <= tolerance, "{answer:?} against {best}");
        assert!(answer.optimal || best.abs() >= 9e15, "{answer:?}");
    }
}

fn refused(answer: Answer, status: planbound_status, text: &str) {
    assert!(answer.status == status && answer.message.contains(text), "{answer:?}");
}
