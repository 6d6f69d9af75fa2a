//! Matchings and factors, against their duals and against exhaustive search.

mod cases;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod instances;

use instances::symmetric;
use planbound::matching::{self, Cardinality};
use planbound::{Error, Options};
use rand::RngExt;

fn sense(seed: u64) -> (f64, Options<'static>) {
    (if seed.is_multiple_of(2) { 1.0 } else { -1.0 }, Options::new().maximize(seed % 2 == 1))
}

#[test]
fn duals_prove_every_matching() {
    for seed in 0..6000 {
        let (mut rng, (sign, options)) = (common::rng(seed), sense(seed));
        let n = rng.random_range(0..if seed % 25 < 2 { 300 } else { 50 });
        let cost = instances::any(&mut rng, n, sign);
        let [largest, _] = [Cardinality::Largest, Cardinality::Any].map(|cardinality| {
            let outcome = matching::solve(n, &cost, cardinality, &options).unwrap();
            check::matching(n, &cost, sign, cardinality, &outcome, 0.0);
            assert!(outcome.optimal && outcome.bound == outcome.objective);
            outcome
        });
        match matching::solve(n, &cost, Cardinality::Perfect, &options) {
            Ok(outcome) => check::matching(n, &cost, sign, Cardinality::Perfect, &outcome, 0.0),
            Err(error) => assert!(matches!(error, Error::Infeasible { .. }) && 2 * largest.rows() < n, "{error}"),
        }
    }
}

fn degree_ranges(rng: &mut common::Rng, n: usize, most: u32) -> [Vec<u32>; 2] {
    let (regular, widths) = (rng.random_bool(0.3).then(|| rng.random_range(1..=most)), rng.random_range(0..3));
    let min: Vec<_> = (0..n).map(|_| regular.unwrap_or_else(|| rng.random_range(0..=most))).collect();
    let mut width = || if widths == 2 && rng.random_bool(0.4) { [1, 2, 1000][rng.random_range(0..3)] } else { 0 };
    let max = min.iter().map(|min| min + width()).collect();
    [min, max]
}

/// The least `sign × weight` that `solve_factor` finds, after checking its degrees.
fn factor(cost: &[f64], seed: u64, [min, max]: [&[u32]; 2]) -> Option<f64> {
    let (n, (sign, options)) = (min.len(), sense(seed));
    match matching::solve_factor(n, cost, Some(min), Some(max), &options) {
        Ok(outcome) => {
            let (weight, degrees) = check::edges(n, cost, &outcome.indices);
            assert!((0..n).all(|v| (min[v]..=max[v]).contains(&degrees[v])), "seed {seed}");
            assert!(outcome.optimal && outcome.objective == weight && outcome.bound == weight);
            Some(sign * weight)
        }
        Err(Error::Infeasible { .. }) => None,
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn factors_agree_with_exhaustive_search() {
    for seed in 0..4000 {
        let (mut rng, sign) = (common::rng(seed), sense(seed).0);
        let n = rng.random_range(0..8);
        let (cost, [min, max]) = (instances::any(&mut rng, n, sign), degree_ranges(&mut rng, n, 3));
        let best = check::best_subgraph(&cost, sign, [&min, &max], &|_| true);
        assert_eq!(factor(&cost, seed, [&min, &max]), best, "seed {seed}");
    }
}

/// Tutte's gadget makes a factor a matching, whose duals the checker verifies. Each end of an edge is a vertex, matched
/// to the other end or to a copy of its own vertex. A large reward covers all but the optional copies.
#[test]
fn factors_agree_with_certified_matchings_of_their_gadgets() {
    const REWARD: f64 = 1e11;
    for seed in 0..800 {
        let (mut rng, sign) = (common::rng(seed), sense(seed).0);
        let n = rng.random_range(12..24);
        let (cost, [min, max]) = (instances::any(&mut rng, n, sign), degree_ranges(&mut rng, n, 4));
        // A node of the gadget: its vertex, the far vertex if it is an end, and whether it must be covered.
        let mut nodes = Vec::new();
        for u in 0..n {
            nodes.extend((0..max[u].min(n as u32)).map(|copy| (u, None, copy < min[u])));
            nodes.extend((0..n).filter(|v| cost[u * n + v].is_finite()).map(|v| (u, Some(v), true)));
        }
        let gadget = symmetric(nodes.len(), |a, b| {
            let reward = REWARD * f64::from(u8::from(nodes[a].2) + u8::from(nodes[b].2));
            match (nodes[a], nodes[b]) {
                ((u, None, _), (w, Some(v), _)) if u == w => sign * cost[u * n + v] - reward,
                ((u, Some(v), _), (w, Some(x), _)) if (u, v) == (x, w) => -reward,
                _ => common::INF,
            }
        });
        let outcome = matching::solve(nodes.len(), &gadget, Cardinality::Any, &Options::new()).unwrap();
        check::matching(nodes.len(), &gadget, 1.0, Cardinality::Any, &outcome, 0.0);
        let twice = outcome.objective + REWARD * nodes.iter().filter(|node| node.2).count() as f64;
        assert_eq!(factor(&cost, seed, [&min, &max]), (twice < REWARD / 2.0).then_some(twice / 2.0), "seed {seed}");
    }
}

/// A subgraph and its complement in the complete graph are optimal together, in opposite senses.
#[test]
fn high_degrees_agree_with_their_complements() {
    for seed in 0..120 {
        let (mut rng, n) = (common::rng(seed), 70);
        let (cost, [min, max]) = (instances::nonnegative(&mut rng, n), degree_ranges(&mut rng, n, 1 + seed as u32 / 3));
        let [rest_min, rest_max] =
            [&max, &min].map(|ends| ends.iter().map(|&d| 69u32.saturating_sub(d)).collect::<Vec<_>>());
        let total = cost.iter().filter(|cost| !cost.is_nan()).sum::<f64>() / 2.0;
        assert_eq!(factor(&cost, 0, [&min, &max]), factor(&cost, 1, [&rest_min, &rest_max]).map(|rest| total + rest));
    }
}

/// Distances among points need prices before candidates can be chosen, and clusters of odd size need ways out.
#[test]
fn duals_prove_matchings_of_points_at_every_level() {
    common::same_at_every_level(|| {
        let solve = |seed: u64| {
            let (mut rng, (sign, options), n) = (common::rng(seed), sense(seed), 200 + seed as usize / 2);
            let spread = |at: usize| if seed < 4 { 0.0 } else { (at / 2 % 7 * (at % 2 + 3) % 7 * 50) as f64 };
            let points: Vec<_> = (0..2 * n).map(|at| spread(at) + rng.random::<f64>()).collect();
            let cost = instances::distances(2, &points);
            let outcome = matching::solve(n, &cost, Cardinality::Largest, &options).unwrap();
            check::matching(n, &cost, sign, Cardinality::Largest, &outcome, 1e-8);
            assert!(outcome.optimal && outcome.rows() == n / 2);
            (outcome.indices, outcome.work)
        };
        (0..8).map(solve).collect::<Vec<_>>()
    });
}

/// A strip of triangles whose costs rise along it makes each blossom hold the one before.
#[test]
fn a_few_far_points_add_little_work() {
    let (mut rng, (sign, options), n) = (common::rng(1), sense(1), 400);
    let mut points: Vec<f64> = (0..2 * n).map(|_| rng.random()).collect();
    let plain = matching::solve(n, &instances::distances(2, &points), Cardinality::Perfect, &options).unwrap();
    points[..8].iter_mut().for_each(|x| *x *= 1e6);
    let cost = instances::distances(2, &points);
    let outcome = matching::solve(n, &cost, Cardinality::Perfect, &options).unwrap();
    check::matching(n, &cost, sign, Cardinality::Perfect, &outcome, 1e-6);
    assert!(outcome.work < 3 * plain.work, "{} against {}", outcome.work, plain.work);
}

#[test]
fn deep_blossoms_fit_a_small_stack() {
    let n = 1202;
    let cost = symmetric(n, |u, v| if v - u <= 2 { (v.div_ceil(2) * 2) as f64 } else { common::INF });
    let solve = || matching::solve(n, &cost, Cardinality::Perfect, &Options::new()).unwrap();
    let thread = || std::thread::Builder::new().stack_size(64 << 10);
    let outcome = std::thread::scope(|scope| thread().spawn_scoped(scope, solve).unwrap().join().unwrap());
    assert_eq!(outcome.objective, (1..=n / 2).map(|pair| 2.0 * pair as f64).sum::<f64>());
    let blossoms = matching::Certificate::of(&outcome).unwrap().blossoms();
    assert!(blossoms.filter(|(vertices, _)| vertices.contains(&0)).count() > 200);
}

#[test]
fn whole_numbers_near_two_to_the_53_are_exact() {
    for seed in 0..100 {
        let (mut rng, (sign, options), n) = (common::rng(seed), sense(seed), 30);
        let small = symmetric(n, |_, _| f64::from(rng.random_range(0..9)));
        let large: Vec<_> = small.iter().map(|cost| cost + (2f64.powi(53) - 9.0)).collect();
        let [best, found] =
            [&small, &large].map(|cost| matching::solve(n, cost, Cardinality::Perfect, &options).unwrap());
        assert!(found.optimal && sign * found.bound <= sign * found.objective);
        assert_eq!(check::edges(n, &small, &found.indices).0, best.objective);
    }
}

#[test]
fn costs_of_any_scale_are_solved() {
    for seed in 0..200 {
        let (mut rng, (sign, options)) = (common::rng(seed), sense(seed));
        let (n, cardinality) =
            ([20, 21, 90][seed as usize % 3], [Cardinality::Largest, Cardinality::Any][seed as usize / 100]);
        let cost = instances::any(&mut rng, n, sign);
        let solve = |change: &dyn Fn(f64) -> f64, cardinality| {
            let changed: Vec<_> = cost.iter().map(|&cost| change(cost)).collect();
            let outcome = matching::solve(n, &changed, cardinality, &options).unwrap();
            assert!(outcome.optimal && sign * outcome.bound <= sign * outcome.objective, "seed {seed}");
            outcome
        };
        let plain = solve(&|cost| cost, cardinality);
        for scale in [2f64.powi(500), 2f64.powi(-500), 5e-324] {
            assert_eq!(solve(&|cost| cost * scale, cardinality).objective, plain.objective * scale);
        }
        // A huge cost in place of a forbidden edge must not drown the others.
        if cardinality == Cardinality::Any || plain.rows() == n / 2 {
            for (huge, scale) in [(1e18, 1.0), (1e100, 1.0), (1e280, 2f64.powi(-200))] {
                let found = solve(&|cost| if cost.is_finite() { cost * scale } else { sign * huge }, cardinality);
                assert_eq!(found.objective, plain.objective * scale, "seed {seed}");
            }
        }
    }
}

#[test]
fn a_limit_gives_no_partial_matching() {
    let cost = instances::metric(&mut common::rng(1), 100);
    let stopped = matching::solve(100, &cost, Cardinality::Perfect, &Options::new().work_limit(1000));
    assert!(matches!(stopped, Err(Error::Stopped { stop: planbound::Stop::Work, .. })));
}
