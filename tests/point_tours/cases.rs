//! Small awkward inputs, through the C interface.

use std::ptr::null;

use planbound::ffi::*;

use crate::common::{Answer, INF};

/// The answers of the best method, and of Serdyukov's, Gimadi's and the lattice algorithm.
fn all(n: usize, dim: usize, points: &[f64], parameter: usize) -> [Answer; 4] {
    assert!(points.is_empty() || points.len() == n * dim);
    let points = if points.is_empty() { null() } else { points.as_ptr() };
    // SAFETY: the buffer is NULL or has the length that the sizes give.
    unsafe {
        [
            planbound_max_tour_points_solve(n, dim, points, null()),
            planbound_max_tour_points_serdyukov(n, dim, points, parameter, null()),
            planbound_max_tour_points_gimadi(n, dim, points, parameter, null()),
            planbound_max_tour_points_lattice(n, dim, points, null()),
        ]
        .map(|result| Answer::take(result))
    }
}

#[test]
fn coincident_points_have_a_tour_of_length_zero() {
    for n in [3, 6, 7, 10, 501] {
        for answer in all(n, 2, &vec![1e290; 2 * n], 0) {
            assert_eq!((answer.objective, answer.bound, answer.optimal, answer.width), (0.0, 0.0, true, n));
        }
    }
}

#[test]
fn points_on_a_line_are_solved_exactly() {
    for (n, longest) in [(100, 5000.0), (101, 5100.0)] {
        let points: Vec<f64> = (0..n).flat_map(|at| [3.0, -4.0].map(|step| step * (at * 37 % n) as f64)).collect();
        let [best, ..] = all(n, 2, &points, 0);
        assert!(best.bound >= 5.0 * longest && best.bound < 5.0 * longest + 1e-6, "{best:?}");
        assert_eq!((best.objective, best.optimal), (5.0 * longest, true));
    }
}

#[test]
fn bad_input_is_named() {
    for (answers, status, text) in [
        (all(0, 2, &[], 0), PLANBOUND_INFEASIBLE, "a tour needs at least 3 vertices"),
        (all(2, 1, &[0.0, 1.0], 0), PLANBOUND_INFEASIBLE, "a tour needs at least 3 vertices"),
        (all(3, 0, &[], 0), PLANBOUND_INVALID_INPUT, "dim is 0"),
        (all(3, 2, &[], 0), PLANBOUND_INVALID_INPUT, "points is NULL"),
        (all(3, 1, &[0.0, f64::NAN, 1.0], 0), PLANBOUND_INVALID_INPUT, "points[1][0] is NaN"),
        (all(3, 1, &[0.0, 1.0, -INF], 0), PLANBOUND_INVALID_INPUT, "points[2][0] is -inf"),
        (all(3, 1, &[1e308, 0.0, 1.0], 0), PLANBOUND_TOO_LARGE, "points[0][0] is 1e308"),
        (all(3, 1, &[0.0, 0.0, 0.9e-290], 0), PLANBOUND_TOO_LARGE, "points spread over only 9e-291"),
        (all(usize::MAX, 2, &[], 0), PLANBOUND_TOO_LARGE, "n is"),
    ] {
        assert!(
            answers.iter().all(|answer| answer.status == status && answer.message.starts_with(text)),
            "{answers:?}"
        );
    }
    assert!(all(3, 1, &[0.0, 0.0, 1e-290], 0).iter().all(|answer| answer.objective == 2e-290));

    let [_, serdyukov, gimadi, _] = all(8, 1, &[1.0; 8], 3);
    assert_eq!(serdyukov.message, "l is 3, but for this n must be from 2 to 2, or 0 to have it picked");
    assert!(gimadi.status == PLANBOUND_INVALID_INPUT && gimadi.message.starts_with("t is 3"));
}
