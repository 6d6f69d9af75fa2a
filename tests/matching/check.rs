//! Checkers for matchings and factors. They share no code with the solvers.

use planbound::Outcome;
use planbound::matching::{Cardinality, Certificate};

/// Checks that the edges are sorted, distinct and allowed, and gives their weight and the degrees.
pub fn edges(n: usize, cost: &[f64], indices: &[u32]) -> (f64, Vec<u32>) {
    let rows: Vec<_> = indices.chunks(2).map(|edge| (edge[0] as usize, edge[1] as usize)).collect();
    assert!(rows.is_sorted_by(|a, b| a < b), "the edges are not sorted and distinct");
    let (mut weight, mut degrees) = (0.0, vec![0; n]);
    for (u, v) in rows {
        assert!(u < v && cost[u * n + v].is_finite(), "edge {u}-{v}");
        weight += cost[u * n + v];
        degrees[u] += 1;
        degrees[v] += 1;
    }
    (weight, degrees)
}

/// Checks a matching against its duals, each condition to within `tolerance`. `sign` is -1 when maximising.
pub fn matching(n: usize, cost: &[f64], sign: f64, cardinality: Cardinality, outcome: &Outcome, tolerance: f64) {
    let (weight, degrees) = edges(n, cost, &outcome.indices);
    assert!((weight - outcome.objective).abs() <= tolerance * n as f64);
    assert!(degrees.iter().all(|&degree| degree == 1 || (degree == 0 && cardinality != Cardinality::Perfect)));
    let certificate = Certificate::of(outcome).expect("a matching has a certificate");
    let y: Vec<f64> = certificate.vertex_duals().iter().map(|dual| sign * dual).collect();
    let mut slack: Vec<f64> = (0..n * n).map(|at| sign * cost[at] - y[at / n] - y[at % n]).collect();
    for (vertices, dual) in certificate.blossoms() {
        let mut inside = vec![false; n];
        vertices.iter().for_each(|&v| assert!(!std::mem::replace(&mut inside[v as usize], true)));
        let matched = outcome.tuples().filter(|edge| edge.iter().all(|&end| inside[end as usize])).count();
        assert!(sign * dual <= 0.0 && vertices.len() == 2 * matched + 1, "a blossom is not full");
        for &u in vertices {
            vertices.iter().for_each(|&v| slack[u as usize * n + v as usize] -= sign * dual);
        }
    }
    for u in 0..n {
        (u + 1..n).for_each(|v| assert!(slack[u * n + v] >= -tolerance, "edge {u}-{v} has a negative reduced cost"));
    }
    outcome.tuples().for_each(|edge| assert!(slack[edge[0] as usize * n + edge[1] as usize] <= tolerance));
    let top = if cardinality == Cardinality::Any { 0.0 } else { y.iter().copied().fold(f64::MIN, f64::max) };
    assert!((0..n).all(|v| y[v] <= top + tolerance && (degrees[v] == 1 || y[v] >= top - tolerance)));
    if cardinality == Cardinality::Largest && outcome.rows() < n / 2 {
        // The duals show that a matching with one more edge would cost at least 2 × top more, which none can.
        let costs = (0..n).flat_map(|u| &cost[u * n..][u + 1..n]).filter(|cost| cost.is_finite());
        let dearest = costs.map(|cost| sign * cost).fold(f64::MIN, f64::max);
        assert!(sign * weight + 2.0 * top > dearest * (outcome.rows() + 1) as f64);
    }
}

/// The least `sign × weight` of a subgraph with degrees in these ranges that `accept` takes, by exhaustive search.
pub fn best_subgraph(cost: &[f64], sign: f64, [min, max]: [&[u32]; 2], accept: &dyn Fn(&[u32]) -> bool) -> Option<f64> {
    struct Search<'a> {
        cost: Vec<f64>,
        range: [&'a [u32]; 2],
        accept: &'a dyn Fn(&[u32]) -> bool,
        degrees: Vec<u32>,
        edges: Vec<u32>,
        best: f64,
    }
    fn go(s: &mut Search, u: usize, v: usize, total: f64) {
        let n = s.degrees.len();
        if u == n {
            if total < s.best && (s.accept)(&s.edges) {
                s.best = total;
            }
        } else if s.degrees[u] as usize + (n - v) < s.range[0][u] as usize {
        } else if v == n {
            go(s, u + 1, (u + 2).min(n), total);
        } else {
            go(s, u, v + 1, total);
            if s.cost[u * n + v].is_finite() && s.degrees[u] < s.range[1][u] && s.degrees[v] < s.range[1][v] {
                [u, v].iter().for_each(|&end| s.degrees[end] += 1);
                s.edges.extend([u as u32, v as u32]);
                go(s, u, v + 1, total + s.cost[u * n + v]);
                s.edges.truncate(s.edges.len() - 2);
                [u, v].iter().for_each(|&end| s.degrees[end] -= 1);
            }
        }
    }
    let (cost, degrees) = (cost.iter().map(|cost| sign * cost).collect(), vec![0; min.len()]);
    let mut search = Search { cost, range: [min, max], accept, degrees, edges: Vec::new(), best: f64::INFINITY };
    go(&mut search, 0, min.len().min(1), 0.0);
    Some(search.best).filter(|best| best.is_finite())
}
