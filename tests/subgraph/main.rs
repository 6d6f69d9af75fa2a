//! Connected subgraphs with given degrees, against exhaustive search.

mod check;
#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code)]
#[path = "../matching/check.rs"]
mod exhaustive;
#[path = "../matching/instances.rs"]
mod instances;

use std::collections::BTreeMap;
use std::ptr::null;

use common::{Answer, Rng};
use instances::symmetric;
use planbound::ffi::*;
use planbound::{Error, Options, Outcome, Stop, subgraph};
use rand::RngExt;

fn sense(seed: u64) -> (f64, Options<'static>) {
    (if seed.is_multiple_of(2) { 1.0 } else { -1.0 }, Options::new().maximize(seed % 2 == 1))
}

/// The degrees of a random tree with some more edges, or equal ones.
fn degrees(rng: &mut Rng, n: usize) -> Vec<u32> {
    if n > 3 && rng.random_bool(0.3) {
        return vec![if n.is_multiple_of(2) { rng.random_range(2..4) } else { 2 }; n];
    }
    let mut edges: Vec<_> = (1..n).map(|v| (rng.random_range(0..v), v)).collect();
    for _ in 0..rng.random_range(0..n.max(1)) * rng.random_range(0..2) {
        let edge = (rng.random_range(0..n), rng.random_range(0..n));
        edges.extend((edge.0 < edge.1 && !edges.contains(&edge)).then_some(edge));
    }
    (0..n).map(|v| edges.iter().filter(|edge| edge.0 == v || edge.1 == v).count() as u32).collect()
}

fn optimum(cost: &[f64], sign: f64, degrees: &[u32]) -> Option<f64> {
    exhaustive::best_subgraph(cost, sign, [degrees; 2], &|edges| check::is_connected(degrees.len(), edges))
}

#[test]
fn exactly_the_degrees_of_some_graph_are_realized() {
    for n in 0..=6usize {
        let pairs: Vec<_> = (0..n as u32).flat_map(|v| (0..v).map(move |u| [u, v])).collect();
        // The degrees of every graph, and whether a connected one has them.
        let mut possible = BTreeMap::new();
        for mask in 0..1u32 << pairs.len() {
            let edges: Vec<_> = (0..pairs.len()).filter(|at| mask >> at & 1 == 1).flat_map(|at| pairs[at]).collect();
            let degrees: Vec<_> = (0..n as u32).map(|v| edges.iter().filter(|&&end| end == v).count() as u32).collect();
            *possible.entry(degrees).or_insert(false) |= check::is_connected(n, &edges);
        }
        for (code, connected) in (0..(n + 1).pow(n as u32)).flat_map(|code| [(code, false), (code, true)]) {
            let degrees: Vec<_> = (0..n as u32).map(|v| (code / (n + 1).pow(v) % (n + 1)) as u32).collect();
            let exists = possible.get(&degrees).is_some_and(|&connectable| connectable || !connected);
            match subgraph::realize_degrees(&degrees, connected, &Options::new()) {
                Ok(graph) => {
                    assert_eq!(exhaustive::edges(n, &[0.0; 36], &graph.indices).1, degrees);
                    assert!(!connected || check::is_connected(n, &graph.indices));
                }
                Err(error) => assert!(matches!(error, Error::Infeasible { .. }) && !exists, "{degrees:?}: {error}"),
            }
        }
    }
}

#[test]
fn impossible_degrees_name_the_condition() {
    let cases: [(&[u32], &str); 5] = [
        (&[1, 4, 1, 2], "vertex 1 has degree 4"),
        (&[2, 2, 0, 2], "vertex 2 has degree 0"),
        (&[2, 2, 2, 1], "7, which is odd"),
        (&[1, 1, 1, 1], "2 edges, but it takes 3"),
        (&[3, 3, 1, 1], "Erdos-Gallai"),
    ];
    let zeros = [0.0; 16];
    for (degrees, reason) in cases {
        let (degrees, cost) = (degrees.as_ptr(), zeros.as_ptr());
        // SAFETY: there are 4 degrees, and 16 numbers.
        let answers = unsafe {
            [
                planbound_degrees_realize(4, degrees, 1, null()),
                planbound_subgraph_solve(4, cost, degrees, null()),
                planbound_max_subgraph_baburin_gimadi(4, cost, degrees, null()),
                planbound_max_subgraph_points_baburin_gimadi(4, 2, cost, degrees, null()),
            ]
            .map(|result| Answer::take(result))
        };
        assert!(answers.iter().all(|answer| answer.status == PLANBOUND_INFEASIBLE && answer.message.contains(reason)));
    }
}

#[test]
fn solve_finds_and_proves_small_optima() {
    for seed in 0..4000 {
        let (mut rng, (sign, options)) = (common::rng(seed), sense(seed));
        let n = rng.random_range(0..9);
        let (cost, degrees) = (instances::any(&mut rng, n, sign), degrees(&mut rng, n));
        match (subgraph::solve(n, &cost, &degrees, &options), optimum(&cost, sign, &degrees)) {
            (Ok(found), Some(best)) => {
                assert_eq!(check::subgraph(&cost, &degrees, &found.indices), found.objective);
                assert!(
                    sign * found.objective == best && found.bound == found.objective && found.optimal,
                    "seed {seed}"
                );
            }
            (Err(Error::Infeasible { .. }), None) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}

/// Whenever a limit cuts in, the answer is valid and its bound holds. Real weights bring rounding in.
#[test]
fn every_limit_leaves_a_valid_answer() {
    for seed in 0..60 {
        let (mut rng, (sign, options)) = (common::rng(seed), sense(seed));
        let n = rng.random_range(8..14);
        let (cost, degrees) = (instances::distances(2, &instances::points(&mut rng, n)), degrees(&mut rng, n));
        let best = subgraph::solve(n, &cost, &degrees, &options.work_limit(20_000_000)).unwrap();
        for limit in (0..14).map(|power| 3u64.pow(power)) {
            let cut = subgraph::solve(n, &cost, &degrees, &options.work_limit(limit)).unwrap();
            assert!((check::subgraph(&cost, &degrees, &cut.indices) - cut.objective).abs() < 1e-6);
            assert!(sign * cut.bound <= sign * best.objective && sign * best.bound <= sign * cut.objective);
            assert!(cut.optimal || cut.stop == Stop::Work || degrees.iter().all(|&degree| degree == 2));
        }
    }
}

#[test]
fn a_start_is_kept_if_it_fits_and_ignored_if_not() {
    for degree in [2, 3] {
        let mut rng = common::rng(1);
        let (cost, degrees) = (symmetric(40, |_, _| rng.random()), [degree; 40]);
        let solve = |options: Options| subgraph::solve(40, &cost, &degrees, &options).unwrap();
        let (best, cold) = (solve(Options::new().work_limit(20_000_000)), solve(Options::new().work_limit(1)));
        assert!(best.objective < cold.objective);
        let mut reversed = best.indices.clone();
        reversed.reverse();
        let start = Outcome::from_solution(2, &reversed, &[]).unwrap();
        assert_eq!(solve(Options::new().work_limit(1).start(&start)).indices, best.indices);
        let cliques = (0..40).flat_map(|u| (u + 1..u / 4 * 4 + 4).flat_map(move |v| [u, v])).collect();
        let loops = (0..40 * degree).map(|at| at / degree).collect();
        for indices in [cliques, loops, vec![40; reversed.len()], vec![0, 1]] {
            let start = Outcome::from_solution(2, &indices, &[]).unwrap();
            assert_eq!(solve(Options::new().work_limit(1).start(&start)).indices, cold.indices);
        }
    }
}

#[test]
fn the_ratios_of_baburin_and_gimadi_hold() {
    let mut disconnected = 0;
    for seed in 0..1500 {
        let mut rng = common::rng(seed);
        let n = rng.random_range(2..if seed % 2 == 0 { 9 } else { 40 });
        let (degrees, points) = (degrees(&mut rng, n), instances::points(&mut rng, n));
        let (cost, loss) = match seed % 3 {
            0 => (instances::distances(2, &points), 2.0 - 2f64.sqrt()),
            1 => (instances::metric(&mut rng, n), 1.0),
            _ => (instances::nonnegative(&mut rng, n), 2.0),
        };
        let found = match seed % 3 {
            0 => subgraph::max_points_baburin_gimadi(n, 2, &points, &degrees, &Options::new()).unwrap(),
            _ => subgraph::max_baburin_gimadi(n, &cost, &degrees, &Options::new()).unwrap(),
        };
        assert!((check::subgraph(&cost, &degrees, &found.indices) - found.objective).abs() < 1e-6);
        let d = f64::from(*degrees.iter().min().unwrap());
        let earned = |loss: f64| (found.guarantee - (1.0 - loss / (d * (d + 1.0)))).abs() < 1e-15;
        assert!(earned(loss) || (loss == 2.0 && (earned(1.0) || (d == 1.0 && found.guarantee.is_nan()))));
        assert!(found.guarantee.is_nan() || found.objective >= found.guarantee * found.bound - 1e-6, "seed {seed}");
        assert!(n > 8 || -optimum(&cost, -1.0, &degrees).unwrap() <= found.bound + 1e-9);
        disconnected += usize::from(!found.optimal);
    }
    assert!(disconnected > 200);
}

/// Two cliques of weight 1 must each lose an edge, which is all that the theorem allows.
#[test]
fn the_ratios_are_tight_and_need_their_premises() {
    let solve = |across: f64| {
        let cost = symmetric(8, |u, v| if u / 4 == v / 4 { 1.0 } else { across });
        subgraph::max_baburin_gimadi(8, &cost, &[3; 8], &Options::new())
    };
    for (across, ratio) in [(0.0, 5.0 / 6.0), (0.5, 11.0 / 12.0)] {
        let found = solve(across).unwrap();
        assert_eq!((found.objective / found.bound, found.guarantee), (ratio, ratio));
    }
    assert!(solve(-1.0).unwrap().guarantee.is_nan());
    assert!(matches!(solve(-common::INF), Err(Error::Stopped { .. })));
}

/// The heaviest subgraph is one clique and three paths, so two of the paths need rings of their own.
#[test]
fn several_trees_are_joined_by_spare_edges() {
    let part = |v: usize| if v < 4 { 0 } else { 1 + (v - 4) / 3 };
    let cost = symmetric(13, |u, v| f64::from(part(u) == part(v)));
    let degrees = [3, 3, 3, 3, 1, 2, 1, 1, 2, 1, 1, 2, 1];
    let found = subgraph::max_baburin_gimadi(13, &cost, &degrees, &Options::new()).unwrap();
    assert_eq!((check::subgraph(&cost, &degrees, &found.indices), found.bound), (6.0, 12.0));
}

#[test]
fn greedy_is_valid_for_every_order_and_degree() {
    for (n, degree) in (0..24usize).flat_map(|n| (0..n + 2).map(move |degree| (n, degree))) {
        let (sign, options) = sense((n / 2 + degree) as u64);
        let (cost, degrees) = (instances::nonnegative(&mut common::rng(degree as u64), n), vec![degree as u32; n]);
        let exists =
            n * degree % 2 == 0 && ((2..n).contains(&degree) || [(0, 0), (1, 0), (2, 1)].contains(&(n, degree)));
        assert_eq!(subgraph::regular_estimate(n, degree, 1.0, 2.0, 2.0, true).is_ok(), exists);
        match subgraph::regular_greedy(n, &cost, degree, &options) {
            Ok(found) => {
                assert_eq!(check::subgraph(&cost, &degrees, &found.indices), found.objective);
                assert!(n > 8 || sign * found.bound <= optimum(&cost, sign, &degrees).unwrap());
            }
            Err(error) => assert!(matches!(error, Error::Infeasible { .. }) && !exists),
        }
    }
}

#[test]
fn simulation_agrees_with_the_expected_deficit() {
    let mut rng = common::rng(1);
    for (n, degree, maximize) in [(10, 3, true), (40, 2, false), (31, 8, true), (60, 5, false)] {
        let estimate = subgraph::regular_estimate(n, degree, 1.0, 3.0, 1.3, maximize).unwrap().values;
        let (runs, best) = (1000.0, (n * degree / 2) as f64 * if maximize { 3.0 } else { 1.0 });
        let (mut sum, mut squares, mut failures) = (0.0, 0.0, 0.0);
        for _ in 0..runs as usize {
            let cost = symmetric(n, |_, _| rng.random_range(1.0..3.0));
            let found = subgraph::regular_greedy(n, &cost, degree, &Options::new().maximize(maximize)).unwrap();
            let deficit = (found.objective - best).abs() / 2.0;
            (sum, squares) = (sum + deficit, squares + deficit * deficit);
            failures += f64::from(2.0 * deficit / best > estimate[1]);
        }
        let (mean, standard_error) = (sum / runs, ((squares / runs - (sum / runs).powi(2)) / runs).sqrt());
        assert!((mean - estimate[0]).abs() < 4.0 * standard_error && failures / runs <= estimate[2]);
    }
}

#[test]
fn the_estimate_has_known_values_and_checks_its_arguments() {
    // SAFETY: it takes no pointers.
    let estimate = |n, degree, low, high, h, maximize| unsafe {
        Answer::take(planbound_regular_subgraph_estimate(n, degree, low, high, h, maximize))
    };
    let e = std::f64::consts::E;
    for (n, degree, deficit) in [(10, 3, 4.712), (100, 3, 9.881), (1000, 10, 134.954)] {
        let values = estimate(n, degree, 0.0, 1.0, e, 1).values;
        let expected = [deficit, e * deficit / (n * degree / 2) as f64, (-deficit / degree as f64).exp()];
        assert!(values.iter().zip(expected).all(|(value, expected)| (value / expected - 1.0).abs() < 1e-3));
    }
    for (low, high, h, name) in
        [(0.0, 1.0, 2.0, "low"), (2.0, 1.0, 2.0, "high"), (1.0, 2.0, 1.0, "h "), (f64::NAN, 1.0, 2.0, "low")]
    {
        let answer = estimate(10, 3, low, high, h, 0);
        assert!(answer.status == PLANBOUND_INVALID_INPUT && answer.message.starts_with(name));
    }
    assert_eq!(estimate(usize::MAX, 2, 1.0, 2.0, 2.0, 0).status, PLANBOUND_TOO_LARGE);
}

#[test]
fn far_off_clusters_get_a_small_gap() {
    let (mut rng, n) = (common::rng(3), 60);
    let towns: Vec<f64> = (0..12).map(|_| rng.random()).collect();
    let cost =
        instances::distances(2, &(0..2 * n).map(|at| towns[at % 12] + 0.01 * rng.random::<f64>()).collect::<Vec<_>>());
    let found = subgraph::solve(n, &cost, &vec![4; n], &Options::new().gap(0.02)).unwrap();
    assert!((check::subgraph(&cost, &vec![4; n], &found.indices) - found.objective).abs() < 1e-9);
    assert!(found.gap() <= 0.02, "{}", found.gap());
}

#[test]
fn larger_networks_get_small_gaps_at_every_level() {
    common::same_at_every_level(|| {
        let (mut rng, n) = (common::rng(2), 150);
        let cost = instances::distances(2, &(0..2 * n).map(|_| rng.random()).collect::<Vec<f64>>());
        [vec![3; n], (0..n as u32).map(|v| 1 + v % 3).collect()].map(|degrees| {
            let found = subgraph::solve(n, &cost, &degrees, &Options::new().work_limit(100_000_000)).unwrap();
            assert!((check::subgraph(&cost, &degrees, &found.indices) - found.objective).abs() < 1e-9);
            assert!(found.gap() < 0.02, "{}", found.gap());
            (found.indices, found.bound)
        })
    });
}
