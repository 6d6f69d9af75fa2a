//! Algorithm A(φ) of Gimadi and Serdyukov, "Axial three-index assignment and travelling salesman problems: fast
//! approximate algorithms and their probabilistic analysis" (1999), with its estimates.

use super::nothing;
use crate::base::check::{self, At, Number};
use crate::base::sum::ExactSum;
use crate::base::{Error, Options, Outcome, Result, Run, mem};

/// A(φ) on an `n × n × n` buffer: row `i` takes `(i, i, k)` for the best `k` among the first `window` that are free.
///
/// A window of 0, or above `n`, means `n`. It reads, and so checks, only O(n × window) costs, and gives no bound.
pub fn greedy(n: usize, cost: &[f64], window: usize, options: &Options) -> Result<Outcome> {
    let sense = options.sense();
    Run::solve(options, sense, |run| {
        let shape = [check::count("n", n)?; 3];
        check::length("cost", cost, &shape)?;
        if n == 0 {
            return Ok(nothing(3));
        }
        let window = clamp(window, n);
        let (mut free, mut indices) = (mem::collect(0..window)?, mem::with_capacity(3 * n)?);
        let mut total = ExactSum::default();
        for row in 0..n {
            run.tick(2 * free.len() + 20)?;
            let (mut best, mut place) = (sense.worst(), 0);
            for (at, cell) in free.iter().map(|k| (row * n + row) * n + k).enumerate() {
                if sense.better(check::cost(format_args!("cost{}", At(&shape, cell)), cost[cell], sense)?, best) {
                    (best, place) = (cost[cell], at);
                }
            }
            if best.is_infinite() {
                return Err(Error::stopped("every tuple in the window of some row is forbidden"));
            }
            total.add(best);
            indices.extend([row, row, free.remove(place)].map(|value| value as u32));
            free.extend(Some(row + window).filter(|&k| k < n));
        }
        Ok(Outcome::new(3, indices, total.nearest()))
    })
}

/// The estimates of A(φ) for independent costs that are uniform on `[low, high]`, with `low > 0`, and any `h > 1`.
///
/// `values` holds Q, ε and δ. The expected cost is at most `n × low + (high - low) × Q`, and the cost exceeds
/// `(1 + ε)` times the optimum with probability at most δ. δ is the smaller of the paper's bound and Chernoff's.
pub fn greedy_estimate(n: usize, window: usize, low: f64, high: f64, h: f64) -> Result<Outcome> {
    let spread = relative_spread(n, low, high)?;
    if !(h > 1.0 && h.is_finite()) {
        return Err(invalid!("h is {}, but must be finite and above 1", Number(h)));
    }
    let (n, window) = (n as f64, clamp(window, n) as f64);
    let q = (n - window) / (window + 1.0) + window.ln() + 1.0;
    let (published, chernoff) = (1.0 / ((h - 1.0).powi(2) * q), (-q * (h * h.ln() - h + 1.0)).exp());
    estimates(&[q, spread * h * (q / n), published.min(chernoff).min(1.0)])
}

fn clamp(window: usize, n: usize) -> usize {
    if window == 0 { n } else { window.min(n) }
}

/// Checks the arguments of an estimate, and gives `high / low - 1`.
pub(super) fn relative_spread(n: usize, low: f64, high: f64) -> Result<f64> {
    if check::count("n", n)? == 0 {
        Err(invalid!("n is 0, but must be at least 1"))
    } else if !(low > 0.0 && low.is_finite()) {
        Err(invalid!("low is {}, but must be finite and above 0", Number(low)))
    } else if !(high >= low && high.is_finite()) {
        Err(invalid!("high is {}, but must be finite and at least low, {}", Number(high), Number(low)))
    } else {
        Ok((high - low) / low)
    }
}

/// An answer that is only some numbers.
pub(super) fn estimates(values: &[f64]) -> Result<Outcome> {
    if !values.iter().all(|value| value.is_finite()) {
        return Err(too_large!("epsilon is beyond the range of a double"));
    }
    Outcome::from_solution(0, &[], values)
}
