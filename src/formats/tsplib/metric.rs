//! TSPLIB's distance functions. Their rounding is part of the format: published optima depend on it.

use crate::base::{Result, check, mem};

/// An `EDGE_WEIGHT_TYPE` that computes distances from coordinates.
pub struct Metric {
    pub name: &'static str,
    pub dim: usize,
    distance: fn(&[f64], &[f64]) -> f64,
}

pub static METRICS: [Metric; 12] = [
    Metric { name: "EUC_2D", dim: 2, distance: euclidean },
    Metric { name: "EUC_3D", dim: 3, distance: euclidean },
    Metric { name: "MAN_2D", dim: 2, distance: manhattan },
    Metric { name: "MAN_3D", dim: 3, distance: manhattan },
    Metric { name: "MAX_2D", dim: 2, distance: maximum },
    Metric { name: "MAX_3D", dim: 3, distance: maximum },
    Metric { name: "CEIL_2D", dim: 2, distance: |a, b| squared(a, b).sqrt().ceil() },
    Metric { name: "CEIL_3D", dim: 3, distance: |a, b| squared(a, b).sqrt().ceil() },
    Metric { name: "ATT", dim: 2, distance: |a, b| (squared(a, b) / 10.0).sqrt().ceil() },
    Metric { name: "GEO", dim: 2, distance: geographical },
    Metric { name: "XRAY1", dim: 3, distance: |a, b| diffractometer(a, b, [1.0; 3]) },
    Metric { name: "XRAY2", dim: 3, distance: |a, b| diffractometer(a, b, [1.25, 1.5, 1.15]) },
];

impl Metric {
    /// The n x n distances, with a diagonal of 0.
    pub fn matrix(&self, points: &[f64]) -> Result<Vec<f64>> {
        let n = points.len() / self.dim;
        let mut matrix = mem::filled(0.0, check::cells("the matrix", &[n, n])?)?;
        for (i, a) in points.chunks_exact(self.dim).enumerate() {
            for (j, b) in points.chunks_exact(self.dim).enumerate().take(i) {
                let distance = (self.distance)(a, b);
                if !distance.is_finite() {
                    return Err(too_large!("the distance from node {} to node {} overflows", j + 1, i + 1));
                }
                (matrix[i * n + j], matrix[j * n + i]) = (distance, distance);
            }
        }
        Ok(matrix)
    }
}

fn differences(a: &[f64], b: &[f64]) -> impl Iterator<Item = f64> {
    a.iter().zip(b).map(|(a, b)| (a - b).abs())
}

fn squared(a: &[f64], b: &[f64]) -> f64 {
    differences(a, b).map(|difference| difference * difference).sum()
}

fn euclidean(a: &[f64], b: &[f64]) -> f64 {
    squared(a, b).sqrt().round()
}

fn manhattan(a: &[f64], b: &[f64]) -> f64 {
    differences(a, b).sum::<f64>().round()
}

fn maximum(a: &[f64], b: &[f64]) -> f64 {
    differences(a, b).fold(0.0, f64::max).round()
}

/// Kilometres between places given as (latitude, longitude), each written `DEGREES.MINUTES`.
fn geographical(a: &[f64], b: &[f64]) -> f64 {
    #[expect(clippy::approx_constant, reason = "the format fixes this value")]
    const PI: f64 = 3.141592;
    const RADIUS: f64 = 6378.388;
    let radians = |angle: f64| PI * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let [north_a, east_a, north_b, east_b] = [a[0], a[1], b[0], b[1]].map(radians);
    let across = (east_a - east_b).cos();
    let cosine = 0.5 * ((1.0 + across) * (north_a - north_b).cos() - (1.0 - across) * (north_a + north_b).cos());
    (RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}

/// A hundred times the time that the slowest of three motors takes. The first turns through a full circle.
fn diffractometer(a: &[f64], b: &[f64], speeds: [f64; 3]) -> f64 {
    let turn = (a[0] - b[0]).abs();
    let angles = [turn.min((turn - 360.0).abs()), (a[1] - b[1]).abs(), (a[2] - b[2]).abs()];
    (100.0 * angles.iter().zip(speeds).map(|(angle, speed)| angle / speed).fold(0.0, f64::max)).round()
}
