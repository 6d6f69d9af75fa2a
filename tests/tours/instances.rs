//! Seeded matrices with ties, duplicates and clusters.

use planbound::formats;
use rand::RngExt;

use crate::common::{self, Rng};

/// A symmetric matrix with NaN on its diagonal, which every solver must ignore.
pub fn symmetric(n: usize, mut weight: impl FnMut(usize, usize) -> f64) -> Vec<f64> {
    let mut cost = vec![f64::NAN; n * n];
    for i in 0..n {
        for j in i + 1..n {
            cost[i * n + j] = weight(i, j);
            cost[j * n + i] = cost[i * n + j];
        }
    }
    cost
}

/// One of four kinds of metric: points in a square, on a small grid, in tight clusters, and weights of 1 or 2.
pub fn metric(rng: &mut Rng, n: usize, kind: usize) -> Vec<f64> {
    let mut coordinate = || match kind % 4 {
        1 => f64::from(rng.random_range(0..4)),
        2 => f64::from(rng.random_range(0..2)) * 100.0 + rng.random::<f64>(),
        _ => rng.random::<f64>(),
    };
    let points: Vec<[f64; 2]> = (0..n).map(|_| [coordinate(), coordinate()]).collect();
    symmetric(n, |i, j| {
        let [x, y] = [0, 1].map(|axis| (points[i][axis] - points[j][axis]).abs());
        [x.hypot(y), x + y, x.hypot(y), f64::from(rng.random_range(1..3))][kind % 4]
    })
}

/// One of eight kinds: the metrics, few values, many values, both signs, and mostly zeros.
pub fn any(rng: &mut Rng, n: usize, kind: usize) -> Vec<f64> {
    match kind % 8 {
        4 => symmetric(n, |_, _| f64::from(rng.random_range(0..5))),
        5 => symmetric(n, |_, _| f64::from(rng.random_range(0..1000))),
        6 => symmetric(n, |_, _| rng.random::<f64>() - 0.5),
        7 => symmetric(n, |_, _| f64::from(rng.random_bool(0.2))),
        kind => metric(rng, n, kind),
    }
}

/// The same matrix with about this share of its edges forbidden.
pub fn thinned(rng: &mut Rng, cost: &[f64], share: f64, maximize: bool) -> Vec<f64> {
    let (n, worst) = (cost.len().isqrt(), if maximize { -common::INF } else { common::INF });
    symmetric(n, |i, j| if rng.random_bool(share) { worst } else { cost[i * n + j] })
}

/// A TSPLIB instance's matrix, if the public data is there.
pub fn tsplib(name: &str) -> Option<Vec<f64>> {
    Some(formats::read_tsplib(common::data(&format!("tsplib/{name}.tsp"))?, true).unwrap().cost)
}
