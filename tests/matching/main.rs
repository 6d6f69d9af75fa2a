//! Matchings and factors, against their duals and against exhaustive search.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod instances;

use instances::symmetric;
use planbound::matching::{self, Cardinality};
use planbound::{Error, Options};
use rand::RngExt;

fn sense(seed: u64) -> (f64, Options<'static>) {
    (if seed % 2 == 0 { 1.0 } else { -1.0 }, Options::new().maximize(seed % 2 == 1))
}

#[test]
fn duals_prove_every_matching() {
    for seed in 0..1500 {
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
    for seed in 0..240 {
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
