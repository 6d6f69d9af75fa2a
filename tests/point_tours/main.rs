//! Longest tours of points, checked against exhaustive search and against one another's bounds.

mod cases;
mod check;
#[path = "../common/mod.rs"]
mod common;

use std::cell::RefCell;
use std::ops::ControlFlow;

use common::{Rng, rng};
use planbound::{Error, Options, Outcome, Progress, Stop, formats, tour};
use rand::RngExt;

const KINDS: usize = 7;
const ROUNDING: f64 = 1e-11;

/// Uniform; in three tight clusters; on a small grid; on a line; at three places; with outliers; far from the origin.
fn instance(rng: &mut Rng, kind: usize, n: usize, dim: usize) -> Vec<f64> {
    let corner = |point: usize, axis: usize| [[0.0, 0.0], [1.0, 0.0], [0.5, 0.87]][point % 3][axis % 2];
    let along: Vec<f64> = (0..n).map(|_| rng.random_range(0..20).into()).collect();
    let mut coordinate = |point: usize, axis: usize| match kind {
        0 => rng.random(),
        1 => corner(point, axis) + 0.02 * rng.random::<f64>(),
        2 => rng.random_range(0..3).into(),
        3 => along[point] * [1.0, -2.0, 0.5][axis % 3],
        4 => corner(point, axis),
        5 => rng.random::<f64>().powi(-4),
        _ => 1e12 + rng.random::<f64>(),
    };
    (0..n * dim).map(|cell| coordinate(cell / dim, cell % dim)).collect()
}

fn checked(dim: usize, points: &[f64], answer: planbound::Result<Outcome>) -> Outcome {
    let outcome = answer.unwrap();
    let length = check::length(dim, points, &outcome.indices);
    assert!((outcome.objective - length).abs() <= ROUNDING * length && outcome.rows() == 1);
    assert!(outcome.bound >= outcome.objective && outcome.bound.is_finite());
    outcome
}

fn solve(dim: usize, points: &[f64], options: Options) -> Outcome {
    checked(dim, points, tour::max_tour_points_solve(points.len() / dim, dim, points, &options))
}

#[test]
fn guarantees_and_bounds_hold_against_exhaustive_search() {
    let (rng, options) = (&mut rng(1), Options::new());
    for round in 0..350 {
        let (n, dim) = (rng.random_range(3..=13), [1, 2, 2, 3, 6][round % 5]);
        let points = instance(rng, round % KINDS, n, dim);
        let longest = check::longest(dim, &points);
        let most = (n / 2).div_ceil(2);
        let serdyukov = (2..=most).chain([0]).map(|l| tour::max_tour_points_serdyukov(n, dim, &points, l, &options));
        let gimadi = (0..=most).map(|t| tour::max_tour_points_gimadi(n, dim, &points, t, &options));
        for answer in serdyukov.chain(gimadi).chain([tour::max_tour_points_lattice(n, dim, &points, &options)]) {
            let found = checked(dim, &points, answer);
            assert!(found.bound >= longest * (1.0 - 1e-14), "{points:?}");
            assert!(found.objective >= found.guarantee * found.bound * (1.0 - ROUNDING), "{points:?}");
            assert!(found.guarantee > 0.3 && found.guarantee <= 1.0 && (n > 5 || found.optimal));
        }
        let best = solve(dim, &points, options.work_limit(300_000));
        assert!(best.bound >= longest * (1.0 - 1e-14) && (n > 9 || best.optimal), "{points:?}");
        assert!(best.objective >= longest * (1.0 - if best.optimal { 1e-9 } else { 1e-3 }), "{points:?}");
    }
}

#[test]
fn serdyukovs_guarantee_is_the_papers_formula() {
    for (n, dim, ratio) in [(6, 2, 0.735), (100, 2, 0.937), (1000, 2, 0.985), (100, 3, 0.872), (1000, 3, 0.956)] {
        let points = instance(&mut rng(2), 0, n, dim);
        let found = checked(dim, &points, tour::max_tour_points_serdyukov(n, dim, &points, 0, &Options::new()));
        assert!((found.guarantee - ratio).abs() < 1e-3, "{n} x {dim}: {}", found.guarantee);
    }
}

#[test]
fn every_bound_on_the_way_is_above_every_tour() {
    let rng = &mut rng(3);
    for round in 0..3 * KINDS {
        let (n, dim) = (rng.random_range(400..440), [2, 3, 8][round % 3]);
        let points = instance(rng, round % KINDS, n, dim);
        let published = [
            tour::max_tour_points_serdyukov(n, dim, &points, 0, &Options::new()),
            tour::max_tour_points_gimadi(n, dim, &points, 0, &Options::new()),
            tour::max_tour_points_lattice(n, dim, &points, &Options::new()),
        ];
        let mut found = Vec::from(published.map(|answer| checked(dim, &points, answer)));
        assert!(found.iter().all(|found| found.objective >= found.guarantee * found.bound * (1.0 - ROUNDING)));
        found.extend(
            [1, 500_000, 1_500_000, 20_000_000].map(|work| solve(dim, &points, Options::new().work_limit(work))),
        );
        let longest = found.iter().map(|found| found.objective).fold(0.0, f64::max);
        assert!(found.iter().all(|found| found.bound >= longest), "round {round}");
        assert!(found[6].gap() < 2e-3, "round {round}: {}", found[6].gap());
    }
}

#[test]
fn proves_small_gaps_on_large_inputs() {
    let rng = &mut rng(4);
    for (kind, n, dim, gap) in [(0, 200_000, 2, 1e-5), (1, 5000, 2, 1e-3), (0, 100_000, 3, 1e-3), (0, 2000, 10, 1e-2)] {
        let best = solve(dim, &instance(rng, kind, n, dim), Options::new().gap(gap));
        assert!(best.gap() <= gap && best.stop == Stop::Gap, "{n} x {dim}: {}", best.gap());
    }
    for name in ["tsplib/dsj1000.tsp", "tsplib/usa13509.tsp"] {
        let Some(path) = common::data(name) else { return };
        let file = formats::read_tsplib(path, false).unwrap();
        assert!(solve(file.dim, &file.points, Options::new().gap(1e-3)).gap() <= 1e-3, "{name}");
    }
}

#[test]
fn solve_is_no_worse_than_the_ladder_in_the_plane() {
    for kind in [0, 1] {
        let points = instance(&mut rng(9), kind, 400, 2);
        let best = solve(2, &points, Options::new().work_limit(60_000_000));
        let ladder = tour::max_tour_points_lattice(400, 2, &points, &Options::new()).unwrap();
        assert!(best.objective >= ladder.objective && best.bound <= ladder.bound, "kind {kind}");
    }
}

#[test]
fn scaling_by_a_power_of_two_changes_only_the_units() {
    let points = instance(&mut rng(5), 1, 500, 3);
    let options = Options::new().work_limit(10_000_000);
    let plain = solve(3, &points, options);
    for factor in [2f64.powi(900), 2f64.powi(-900)] {
        let scaled = solve(3, &points.iter().map(|x| x * factor).collect::<Vec<_>>(), options);
        assert_eq!((scaled.objective, scaled.bound), (plain.objective * factor, plain.bound * factor));
    }
}

#[test]
fn a_start_is_kept_or_bettered() {
    let points = instance(&mut rng(6), 0, 300, 5);
    let (long, brief) = (Options::new().work_limit(10_000_000), Options::new().work_limit(1));
    let (good, first) = (solve(5, &points, long), solve(5, &points, brief));
    assert!(first.objective < good.objective && first.stop == Stop::Work);
    assert_eq!(solve(5, &points, brief.start(&good)).objective, good.objective);
    assert!(solve(5, &points, long.seed(1).start(&good)).objective >= good.objective);
    for misfit in [Outcome::from_solution(300, &[7; 300], &[]), Outcome::from_solution(3, &[0, 1, 2], &[])] {
        assert_eq!(solve(5, &points, brief.start(&misfit.unwrap())).objective, first.objective);
    }
}

#[test]
fn a_cancel_gives_a_tour_or_stops() {
    let (n, dim) = (3000, 4);
    let points = instance(&mut rng(7), 1, n, dim);
    let seen = RefCell::new(Vec::new());
    let once_there_is_a_tour = |now: &Progress| {
        seen.borrow_mut().push(*now);
        if now.objective.is_nan() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let best = solve(dim, &points, Options::new().progress(&once_there_is_a_tour));
    let last = *seen.borrow().last().unwrap();
    assert!(best.stop == Stop::Cancelled && last.objective <= best.objective && last.bound >= best.bound);

    let stopped = tour::max_tour_points_lattice(n, dim, &points, &Options::new().work_limit(1000));
    assert!(matches!(stopped, Err(Error::Stopped { bound, .. }) if bound >= best.objective && bound.is_finite()));
}

#[test]
fn every_vector_level_gives_the_same_answer() {
    common::same_at_every_level(|| {
        [(0, 2), (1, 3), (2, 5), (4, 2)].map(|(kind, dim)| {
            let points = instance(&mut rng(8), kind, 403, dim);
            let best = solve(dim, &points, Options::new().work_limit(10_000_000));
            let published =
                tour::max_tour_points_serdyukov(101, dim, &points[..101 * dim], 0, &Options::new()).unwrap();
            [best, published].map(|found| (found.indices, found.objective, found.bound, found.work))
        })
    });
}
