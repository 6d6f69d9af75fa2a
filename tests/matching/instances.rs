//! Random symmetric matrices.

#![allow(dead_code)]

use rand::RngExt;

use crate::common::Rng;

/// The diagonal is NaN, since it must be ignored.
pub fn symmetric(n: usize, mut weight: impl FnMut(usize, usize) -> f64) -> Vec<f64> {
    let mut cost = vec![f64::NAN; n * n];
    for u in 0..n {
        for v in u + 1..n {
            cost[u * n + v] = weight(u, v);
            cost[v * n + u] = cost[u * n + v];
        }
    }
    cost
}

pub fn distances(dim: usize, points: &[f64]) -> Vec<f64> {
    let square =
        |u: usize, v: usize| (0..dim).map(|k| (points[u * dim + k] - points[v * dim + k]).powi(2)).sum::<f64>();
    symmetric(points.len() / dim, |u, v| square(u, v).sqrt())
}

/// Points in the plane on a grid of some fineness, in clusters or not. Some coincide.
pub fn points(rng: &mut Rng, n: usize) -> Vec<f64> {
    let side = [2, 5, 30, 1000][rng.random_range(0..4)];
    let clusters = rng.random_range(1..4);
    (0..2 * n).map(|_| f64::from(rng.random_range(0..side) + 20 * side * rng.random_range(0..clusters))).collect()
}

/// Whole weights of at least 0 that obey the triangle inequality.
pub fn metric(rng: &mut Rng, n: usize) -> Vec<f64> {
    match rng.random_range(0..3) {
        0 => symmetric(n, |_, _| f64::from(rng.random_range(1..3))),
        _ => distances(2, &points(rng, n)).into_iter().map(f64::ceil).collect(),
    }
}

/// Whole weights of at least 0, often tied.
pub fn nonnegative(rng: &mut Rng, n: usize) -> Vec<f64> {
    let range = [2, 4, 20, 10_000][rng.random_range(0..4)];
    let size: Vec<_> = (0..n).map(|_| rng.random_range(0..range)).collect();
    match rng.random_range(0..6) {
        0 | 1 => metric(rng, n),
        2 => symmetric(n, |u, v| f64::from(size[u] * size[v] + rng.random_range(0..3))),
        3 => symmetric(n, |u, v| f64::from(rng.random_range(0..range) + range * i32::from(u / 3 == v / 3))),
        _ => symmetric(n, |_, _| f64::from(rng.random_range(0..range))),
    }
}

/// Whole weights of either sign, of which none, some or most are forbidden.
pub fn any(rng: &mut Rng, n: usize, sign: f64) -> Vec<f64> {
    let cost = nonnegative(rng, n);
    let shift = if n > 1 && rng.random() { cost[1] } else { 0.0 };
    let allowed = [1.0, 1.0, 0.7, (3.5 / n as f64).min(0.5)][rng.random_range(0..4)];
    symmetric(n, |u, v| if rng.random_bool(allowed) { cost[u * n + v] - shift } else { sign * f64::INFINITY })
}
