//! The Fermat-Weber point, which has the least total distance to the points.
//!
//! No edge is longer than the way through a centre, so no tour weighs more than twice that total.
//!
//! Sources: E. Weiszfeld (1937) for the iteration; S. Fekete, H. Meijer, A. Rohe and W. Tietze (2002) for the bound.

use super::cloud::{Points, distance};
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, mem};
use crate::matching::weights::Weights;

/// The iteration ends after this many steps, or when one changes the total by less than this share of it.
const STEPS: usize = 100;
const SETTLED: f64 = 1e-10;
/// The first guess is the median of about this many points.
const SAMPLE: usize = 1 << 15;

/// A centre, in the scaled coordinates of its [`Points`].
pub(super) struct Centre {
    pub at: Vec<f64>,
    /// The total distance to the points, rounded up.
    pub total: f64,
}

impl Centre {
    /// There must be at least one point. The time is O(n × dim), and counts as set-up.
    pub fn find(run: &Run, points: &Points) -> Result<Self> {
        let (n, dim) = (points.n(), points.dim());
        let mut at = median(run, points)?;
        let (mut best, mut pull) = (mem::copied(&at)?, mem::filled(0.0, dim)?);
        let (mut least, mut last) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..STEPS {
            let (mut total, mut weight) = (0.0, 0.0);
            pull.fill(0.0);
            for point in (0..n).map(|point| points.at(point)) {
                run.watch(2 * dim)?;
                let radius = distance(point, &at);
                let share = if radius > 0.0 { 1.0 / radius } else { 0.0 };
                (total, weight) = (total + radius, weight + share);
                pull.iter_mut().zip(point).zip(&at).for_each(|((pull, x), centre)| *pull += (x - centre) * share);
            }
            if total < least {
                least = total;
                best.copy_from_slice(&at);
            }
            if total == 0.0 || (last - total).abs() <= SETTLED * total {
                break;
            }
            last = total;
            at.iter_mut().zip(&pull).for_each(|(centre, pull)| *centre += pull / weight);
        }
        let mut total = ExactSum::default();
        for point in 0..n {
            run.watch(8 + dim)?;
            total.add(distance(points.at(point), &best));
        }
        Ok(Self { at: best, total: total.up() })
    }

    /// No tour is longer than this, in the caller's units.
    pub fn bound(&self, points: &Points) -> f64 {
        points.widen(2.0 * self.total * points.unit())
    }
}

/// The median on each axis, which is the answer for points on a line, and which outliers do not move.
fn median(run: &Run, points: &Points) -> Result<Vec<f64>> {
    let sample = (0..points.n()).step_by(points.n().div_ceil(SAMPLE));
    let mut values = mem::filled(0.0, sample.len())?;
    mem::try_collect((0..points.dim()).map(|axis| {
        run.watch(16 * values.len())?;
        values.iter_mut().zip(sample.clone()).for_each(|(value, point)| *value = points.at(point)[axis]);
        let middles = [(values.len() - 1) / 2, values.len() / 2];
        let [low, high] = middles.map(|middle| *values.select_nth_unstable_by(middle, f64::total_cmp).1);
        Ok(low.midpoint(high))
    }))
}
