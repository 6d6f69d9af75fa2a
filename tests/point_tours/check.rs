//! Checks of tours of points.

fn distance(dim: usize, points: &[f64], a: usize, b: usize) -> f64 {
    (0..dim).fold(0.0, |length: f64, axis| length.hypot(points[a * dim + axis] - points[b * dim + axis]))
}

/// Checks that `tour` visits every point once, from point 0, and gives its length.
pub fn length(dim: usize, points: &[f64], tour: &[u32]) -> f64 {
    let n = points.len() / dim;
    let mut sorted = tour.to_vec();
    sorted.sort_unstable();
    assert!(tour[0] == 0 && sorted.into_iter().eq(0..n as u32), "not a tour from point 0");
    (0..n).map(|at| distance(dim, points, tour[at] as usize, tour[(at + 1) % n] as usize)).sum()
}

/// The length of the longest tour of a few points, by dynamic programming over subsets.
pub fn longest(dim: usize, points: &[f64]) -> f64 {
    let n = points.len() / dim;
    let matrix: Vec<f64> = (0..n * n).map(|cell| distance(dim, points, cell / n, cell % n)).collect();
    let mut path = vec![f64::NEG_INFINITY; n << n];
    path[n] = 0.0;
    for visited in (1..1usize << n).step_by(2) {
        for last in (0..n).filter(|last| visited >> last & 1 == 1) {
            for next in (0..n).filter(|next| visited >> next & 1 == 0) {
                let longer = (visited | 1 << next) * n + next;
                path[longer] = path[longer].max(path[visited * n + last] + matrix[last * n + next]);
            }
        }
    }
    (1..n).map(|last| path[((1 << n) - 1) * n + last] + matrix[last]).fold(0.0, f64::max)
}
