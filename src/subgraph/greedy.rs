//! The greedy algorithm for a connected regular subgraph, and what to expect of it on random weights.
//!
//! It joins the vertex with the least degree left to those with the most, and lets the weights break ties among those.
//! That takes O(n²) time. Source: A. E. Baburin and E. Kh. Gimadi, 2006; the steps and constants are reconstructed.

use super::degrees::Ties;
use crate::matching::weights::{Matrix, Weights};

pub struct ByWeight<'a>(pub &'a Matrix<'a>);

impl Ties for ByWeight<'_> {
    /// The estimate needs a choice that does not look at weights.
    fn next(&self, least: &mut [u32]) {
        if let Some(lowest) = (0..least.len()).min_by_key(|&at| least[at]) {
            least.swap(lowest, least.len() - 1);
        }
    }

    fn partners(&self, vertex: u32, equal: &mut [u32], count: usize) -> usize {
        let (line, sense) = (self.0.line(vertex as usize), self.0.sense());
        let cost = |&v: &u32| sense.apply(line[v as usize]);
        equal.select_nth_unstable_by(equal.len() - count, |a, b| cost(b).total_cmp(&cost(a)).then(b.cmp(a)));
        8 * line.len()
    }
}

/// The mean of the total distance of the chosen weights from the best end of their range, if they are uniform on a
/// range of length 1. The `j`-th best of `c` such weights is `j / (c + 1)` from it on average.
pub fn expected_deficit(n: u64, degree: u64) -> f64 {
    let best_of = |j: u64, c: u64| (j * (j + 1)) as f64 / (2 * (c + 1)) as f64;
    // Of the live vertices, `top` have `level` degree left and the others one less.
    let (mut top, mut level, mut deficit) = (n, degree, 0.0);
    for others in (1..n).rev() {
        let needed = if top > others { level } else { level - 1 };
        top = top.min(others);
        if needed < top {
            deficit += best_of(needed, top);
            top -= needed;
        } else {
            deficit += best_of(top, top) + best_of(needed - top, others - top);
            (top, level) = (others - (needed - top), level - 1);
        }
    }
    deficit
}
