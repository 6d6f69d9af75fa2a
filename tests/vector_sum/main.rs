//! The longest sum of vectors, through the C interface.

mod check;
#[path = "../common/mod.rs"]
mod common;

use check::{Norm, Problem};
use common::{Answer, INF, Rng, rng};
use planbound::ffi::*;
use rand::RngExt;

fn solve(problem: &Problem, options: planbound_options) -> Answer {
    let (Problem { n, dim, vectors, .. }, form) = (*problem, problem.subset.into());
    // SAFETY: each buffer has the length that its sizes give.
    unsafe {
        Answer::take(match problem.norm {
            Norm::P(p) => planbound_longest_sum_solve(n, dim, vectors.as_ptr(), form, p, &options),
            Norm::Facets(normals) => {
                let facets = normals.len() / dim.max(1);
                planbound_longest_sum_polyhedral(n, dim, vectors.as_ptr(), form, facets, normals.as_ptr(), &options)
            }
        })
    }
}

fn enumerate(problem: &Problem) -> Answer {
    let (Problem { n, dim, vectors, .. }, form) = (*problem, problem.subset.into());
    // SAFETY: the buffer has n x dim entries.
    unsafe { Answer::take(planbound_longest_sum_baburin_pyatkin(n, dim, vectors.as_ptr(), form, std::ptr::null())) }
}

fn signs(dim: usize, vectors: &[f64], p: f64) -> Problem<'_> {
    Problem { n: vectors.len() / dim, dim, vectors, subset: false, norm: Norm::P(p) }
}

fn with_work(work_limit: u64) -> planbound_options {
    planbound_options { work_limit, ..Default::default() }
}

#[track_caller]
fn verify(problem: &Problem, optimum: f64, answer: &Answer) {
    assert_eq!(answer.status, PLANBOUND_OK, "{}", answer.message);
    problem.verify(optimum, &answer.values, answer.objective, answer.bound, answer.optimal);
}

#[track_caller]
fn verify_optimal(problem: &Problem, optimum: f64, answer: &Answer) {
    verify(problem, optimum, answer);
    assert!(answer.optimal, "{answer:?} for {problem:?}");
}

/// Whole vectors with coordinates within about `size`, among them zero, repeated, parallel and coplanar ones.
fn awkward(rng: &mut Rng, n: usize, dim: usize, size: i32) -> Vec<f64> {
    let (mut vectors, kinds) = (Vec::<f64>::new(), rng.random_range(4..16));
    for i in 0..n {
        let (kind, a, b) = (rng.random_range(0..kinds), rng.random_range(0..=i) * dim, rng.random_range(0..=i) * dim);
        let factor = f64::from(rng.random_range(-2..=2));
        for j in 0..dim {
            let earlier = |first: usize| if first < i * dim { vectors[first + j] } else { 0.0 };
            vectors.push(match kind {
                0 => factor * earlier(a),
                1 => earlier(a) - earlier(b),
                2 => rng.random_range(-1..=1).into(),
                _ => rng.random_range(-size..=size).into(),
            });
        }
    }
    vectors
}

/// Close to Gaussian.
fn bell(rng: &mut Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| (0..4).map(|_| rng.random::<f64>() - 0.5).sum()).collect()
}

#[test]
fn small_inputs_reach_the_optimum_at_any_scale() {
    let mut rng = rng(1);
    for round in 0..1500 {
        let (n, dim) = (rng.random_range(0..=10), rng.random_range(0..=7));
        let whole = awkward(&mut rng, n, dim, [1, 3, 20][round % 3]);
        let factor = [1.0, 1.0, 0.1, 2f64.powi(500), 2f64.powi(-500), 1e-300][rng.random_range(0..6)];
        let vectors: Vec<f64> = whole.iter().map(|entry| entry * factor).collect();
        for p in [1.0, 2.0, INF] {
            let problem = Problem { n, dim, vectors: &vectors, subset: round % 2 == 1, norm: Norm::P(p) };
            let optimum = problem.optimum();
            verify_optimal(&problem, optimum, &solve(&problem, Default::default()));
            if p == 2.0 && factor >= 1.0 {
                verify_optimal(&problem, optimum, &enumerate(&problem));
            }
        }
    }
}

#[test]
fn polyhedral_norms_reach_the_optimum() {
    let mut rng = rng(2);
    for round in 0..1500 {
        let (n, dim, facets) = (rng.random_range(0..=8), rng.random_range(1..=10), rng.random_range(0..=5));
        let [vectors, normals] = [n, facets].map(|count| {
            let factor = [1.0, 1.0, 0.1, 1e-100][rng.random_range(0..4)];
            awkward(&mut rng, count, dim, 3).iter().map(|entry| entry * factor).collect::<Vec<f64>>()
        });
        let problem = Problem { n, dim, vectors: &vectors, subset: round % 2 == 1, norm: Norm::Facets(&normals) };
        verify_optimal(&problem, problem.optimum(), &solve(&problem, Default::default()));
    }
}

#[test]
fn a_polyhedral_norm_may_be_asymmetric_or_cancel() {
    let problem = Problem { n: 1, dim: 1, vectors: &[-1.0], subset: true, norm: Norm::Facets(&[1.0, -0.5]) };
    assert_eq!(solve(&problem, Default::default()).objective, 0.5);
    let (vectors, norm) = (&[1e200, -0.25, -1e200], Norm::Facets(&[1.0; 3]));
    let answer = solve(&Problem { n: 1, dim: 3, vectors, subset: false, norm }, Default::default());
    assert_eq!((answer.objective, answer.values, answer.optimal), (0.25, vec![-1.0], true));
    let beyond = Problem { n: 1, dim: 1, vectors: &[1e200], subset: false, norm: Norm::Facets(&[1e200]) };
    assert_eq!(solve(&beyond, Default::default()).status, PLANBOUND_TOO_LARGE);
}

/// With more vectors than all signs can be tried for, `solve` uses boxes. The enumeration shares none of their logic.
#[test]
fn boxes_agree_with_the_enumeration() {
    let mut rng = rng(3);
    for round in 0..240 {
        let (dim, most) = [(3, 90), (3, 40), (4, 40), (5, 30)][round % 4];
        let n = rng.random_range(28..=most);
        let whole = awkward(&mut rng, n, dim, [1, 2, 9, 300, [1 << 20, 1 << 20, 1 << 12, 300][round % 4]][round % 5]);
        let problem = Problem { subset: round % 3 == 0, ..signs(dim, &whole, 2.0) };
        let exact = enumerate(&problem);
        verify_optimal(&problem, exact.objective, &exact);
        let answer = solve(&problem, Default::default());
        verify_optimal(&problem, exact.objective, &answer);
        assert_eq!(answer.objective, exact.objective);
        for work in [1, answer.work / 2, answer.work - answer.work / 50] {
            verify(&problem, exact.objective, &solve(&problem, with_work(work)));
        }
        let real: Vec<f64> = whole.iter().map(|entry| entry / 7.0).collect();
        let problem = Problem { vectors: &real, ..problem };
        verify_optimal(&problem, exact.objective / 7.0, &solve(&problem, Default::default()));
    }
}

/// Thousands of cells come within a millionth of the optimum here, so local search misses it and only boxes find it.
#[test]
fn boxes_find_what_local_search_misses() {
    let mut rng = rng(4);
    for _ in 0..6 {
        let (mut flat, mut lifted) = (Vec::new(), Vec::new());
        for step in 0..2000 {
            let angle = (f64::from(step) + 0.2 * rng.random::<f64>()) * std::f64::consts::PI / 2000.0;
            let (x, y) = (angle.cos(), angle.sin());
            flat.extend([x, y]);
            lifted.extend([0.6 * x, y, 0.8 * x]);
        }
        let optimum = solve(&signs(2, &flat, 2.0), Default::default()).objective;
        let problem = signs(3, &lifted, 2.0);
        let answer = solve(&problem, Default::default());
        verify_optimal(&problem, optimum, &answer);
        let early = solve(&problem, with_work(answer.work / 10));
        verify(&problem, optimum, &early);
        assert!(early.objective < answer.objective);
    }
}

#[test]
fn a_tie_among_large_whole_numbers_is_settled_exactly() {
    let mut vectors = awkward(&mut rng(5), 40, 3, 2);
    vectors.iter_mut().step_by(3).for_each(|x| *x = 0.0);
    let small = enumerate(&signs(3, &vectors, 2.0)).objective;
    vectors.extend([2f64.powi(40) + 1.0, 0.0, 0.0]);
    let answer = solve(&signs(3, &vectors, 2.0), Default::default());
    assert!(answer.optimal);
    assert!((signs(3, &vectors[..120], 2.0).value(&answer.values[..40]) - small).abs() < 1e-9);
}

#[test]
fn whole_numbers_that_must_be_rounded_are_not_called_optimal() {
    for p in [1.0, 2.0, INF] {
        let answer = solve(&signs(3, &[1e30, 1.0, 1.0, 1.0, -1.0, 3.0], p), Default::default());
        assert!(!answer.optimal && answer.gap < 1e-9 && answer.bound > answer.objective, "{answer:?}");
    }
}

/// Vectors in separate coordinates add up independently, so the optimum of a large input is known.
#[test]
fn the_semidefinite_bound_holds_and_annealing_reaches_the_optimum() {
    let mut rng = rng(6);
    for round in 0..24 {
        let (p, (n, dim), parts) = ([1.0, 2.0][round % 2], [(10, 7), (7, 10), (12, 5)][round % 3], 10);
        let (mut vectors, mut total) = (vec![0.0; parts * n * parts * dim], 0.0);
        for part in 0..parts {
            let block = if round < 12 { bell(&mut rng, n * dim) } else { awkward(&mut rng, n, dim, 5) };
            total += signs(dim, &block, p).optimum().powf(p);
            for (i, vector) in block.chunks(dim).enumerate() {
                vectors[((part * n + i) * parts + part) * dim..][..dim].copy_from_slice(vector);
            }
        }
        let (problem, optimum) = (signs(parts * dim, &vectors, p), total.powf(1.0 / p));
        let answer = solve(&problem, Default::default());
        verify(&problem, optimum, &answer);
        assert!(answer.objective > 0.995 * optimum && answer.gap < 0.1, "{answer:?} against {optimum}");
        verify(&problem, optimum, &solve(&problem, with_work(answer.work / 20)));
    }
}

#[test]
fn all_signs_are_tried_after_the_heuristics_too() {
    let mut rng = rng(7);
    for (n, dim, p) in [(21, 40, 2.0), (21, 40, 1.0)] {
        let vectors = bell(&mut rng, n * dim);
        let problem = signs(dim, &vectors, p);
        let answer = solve(&problem, Default::default());
        verify_optimal(&problem, answer.objective, &answer);
        let transposed: Vec<f64> = (0..n * dim).map(|at| vectors[at % n * dim + at / n]).collect();
        let other =
            if p == 1.0 { solve(&signs(n, &transposed, p), Default::default()).objective } else { problem.optimum() };
        assert!((other - answer.objective).abs() < 1e-9);
    }
}

#[test]
fn a_start_is_never_made_worse_and_a_misfit_is_ignored() {
    let vectors = bell(&mut rng(8), 200 * 30);
    for (subset, p) in [(false, 2.0), (true, 2.0), (true, 1.0)] {
        let problem = Problem { subset, ..signs(30, &vectors, p) };
        let (good, cold) = (solve(&problem, with_work(20_000_000)), solve(&problem, with_work(1)));
        let from = |values: &[f64]| {
            // SAFETY: `values` has the length given, and the start outlives the solve.
            unsafe {
                let start =
                    planbound_result_new(0, 0, std::ptr::null(), values.len(), values.as_ptr(), std::ptr::null());
                let answer = solve(&problem, planbound_options { start, ..with_work(1) });
                planbound_result_free(start);
                answer.objective
            }
        };
        assert!(cold.objective < good.objective && from(&good.values) >= good.objective);
        assert_eq!([from(&good.values[1..]), from(&[0.5; 200])], [cold.objective; 2]);
    }
}

#[test]
fn a_gap_limit_ends_the_search() {
    let vectors = bell(&mut rng(9), 2000 * 6);
    let answer = solve(&signs(6, &vectors, 2.0), planbound_options { gap: 0.1, ..Default::default() });
    assert!(answer.stop == PLANBOUND_STOP_GAP && answer.gap <= 0.1, "{answer:?}");
}

#[test]
fn bad_input_is_named() {
    let vectors = [1.0, 2.0, 3.0, 4.5];
    for (answer, status, message) in [
        (solve(&signs(2, &vectors, 3.0), Default::default()), PLANBOUND_UNSUPPORTED, "p is 3"),
        (solve(&signs(2, &vectors, f64::NAN), Default::default()), PLANBOUND_INVALID_INPUT, "p is NaN"),
        (solve(&signs(2, &[1.0, INF], 2.0), Default::default()), PLANBOUND_INVALID_INPUT, "vectors[0][1] is inf"),
        (enumerate(&signs(2, &vectors, 2.0)), PLANBOUND_UNSUPPORTED, "vectors[1][1] is 4.5"),
        (enumerate(&signs(3, &[4e9 + 1.0; 6], 2.0)), PLANBOUND_TOO_LARGE, "determinants"),
    ] {
        assert!(answer.status == status && answer.message.contains(message), "{answer:?}");
    }
}

#[test]
fn every_vector_level_gives_the_same() {
    common::same_at_every_level(|| {
        let vectors = bell(&mut rng(10), 3600);
        let shapes = [(3, 3600, 2.0), (6, 240, 2.0), (9, 360, 2.0), (12, 240, 2.0), (12, 3600, 1.0), (60, 3600, 1.0)];
        shapes.map(|(dim, entries, p)| solve(&signs(dim, &vectors[..entries], p), with_work(100_000_000)))
    });
}
