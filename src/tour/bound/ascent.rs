//! Raising the bound by the volume algorithm (Barahona and Anbil, 2000): from the best multipliers so far, it steps
//! along a running average of subgradients.

use super::Relaxation;
use crate::base::{Grow, Result, Run, mem};
use crate::matching::weights::cycle_edges;
use crate::tour::standing::Standing;

/// The multipliers stay within this, so that no sum of them overflows.
const LARGEST_MULTIPLIER: f64 = 1e295;
/// The most rounds, and the fewest and most steps in one.
const ROUNDS: usize = 40;
const SHORT_ROUND: usize = 40;
const LONG_ROUND: usize = 320;

struct Volume {
    /// The best multipliers on the pool.
    centre: Vec<f64>,
    /// The average of subgradients.
    direction: Vec<f64>,
    /// The share of the gap that a step aims to close.
    reach: f64,
}

impl Relaxation<'_> {
    /// Raises the bound until it stops gaining, or `share` of the run's limit is spent. `known` are some tours, one
    /// after another.
    pub fn ascend(&mut self, run: &Run, known: &[u32], share: f64, standing: &mut Standing) -> Result<()> {
        let target = standing.target();
        self.admit(run, known.chunks(self.n).flat_map(cycle_edges))?;
        let mut volume = Volume { centre: mem::copied(&self.best)?, direction: Vec::new(), reach: 0.1 };
        let in_time = || run.spent().is_none_or(|spent| spent < share);
        let mut steps = SHORT_ROUND;
        for _ in (0..ROUNDS).take_while(|_| in_time()) {
            let before = self.bound;
            let claimed = self.climb(run, &mut volume, target, steps, in_time)?;
            let proven = self.price(run, &volume.centre)?;
            let gap = target - self.bound;
            if standing.proved(proven).is_break()
                || gap <= 0.0
                || (steps == LONG_ROUND && claimed - before < 0.002 * gap)
            {
                break;
            }
            if proven < before - 4.0 * gap {
                // The pool lacked edges that mattered, and let the centre run far astray.
                (volume.centre, volume.direction) = (mem::copied(&self.best)?, Vec::new());
            }
            // While the pool misleads, new edges gain more than longer rounds do.
            if claimed - proven < (0.5 * (claimed - before)).max(0.01 * gap) {
                steps = (2 * steps).min(LONG_ROUND);
            }
        }
        Ok(())
    }

    /// Takes some steps, and gives the centre's value on the pool.
    fn climb(
        &mut self,
        run: &Run,
        volume: &mut Volume,
        target: f64,
        steps: usize,
        in_time: impl Fn() -> bool,
    ) -> Result<f64> {
        let free = self.costs.len() * self.n;
        let len = free + if self.tours.is_one() { 0 } else { self.pool.edges.len() };
        let Volume { centre, direction, reach } = volume;
        centre.try_extend(std::iter::repeat_n(0.0, len - centre.len()))?;
        let (mut trial, mut slope, mut way) = (mem::filled(0.0, len)?, mem::filled(0.0, len)?, mem::filled(0.0, len)?);
        let mut value = self.evaluate(run, centre, &mut slope)?;
        direction.try_extend(slope[direction.len()..].iter().copied())?;
        let mut failures = 0;
        for step in 0..steps {
            if value >= target || (step % 16 == 15 && !in_time()) {
                break;
            }
            run.tick(6 * len)?;
            // A toll at 0 cannot fall.
            for at in 0..len {
                way[at] = if at < free || centre[at] > 0.0 { direction[at] } else { direction[at].max(0.0) };
            }
            for (layer, clusters) in self.clusters.iter_mut().enumerate() {
                clusters.spread(&direction[layer * self.n..], &mut way[layer * self.n..]);
            }
            let along = |slope: &[f64]| way.iter().zip(slope).map(|(way, slope)| way * slope).sum::<f64>();
            let length = *reach * (target - value) / self.tours.copies() / along(direction).max(0.01);
            for at in 0..len {
                let least = if at < free { -LARGEST_MULTIPLIER } else { 0.0 };
                trial[at] = (centre[at] + length * way[at]).clamp(least, LARGEST_MULTIPLIER);
            }
            let found = self.evaluate(run, &trial, &mut slope)?;
            if found > value {
                if along(&slope) >= 0.0 {
                    *reach = (*reach * 1.1).min(2.0);
                }
                (value, failures) = (found, 0);
                std::mem::swap(centre, &mut trial);
            } else {
                failures += 1;
                if failures % 15 == 0 {
                    *reach *= 0.66;
                }
            }
            blend(direction, &slope, |at| at < free || centre[at] > 0.0);
        }
        Ok(value)
    }
}

/// Mixes a subgradient into the direction, in about the share that leaves the result shortest.
fn blend(direction: &mut [f64], slope: &[f64], may_fall: impl Fn(usize) -> bool) {
    let (mut along, mut square) = (0.0, 0.0);
    for at in (0..direction.len()).filter(|&at| may_fall(at) || direction[at] > 0.0) {
        let change = direction[at] - slope[at];
        (along, square) = (along + direction[at] * change, square + change * change);
    }
    let share = (along / square.max(1e-9)).clamp(0.005, 0.1);
    direction.iter_mut().zip(slope).for_each(|(direction, slope)| *direction += share * (slope - *direction));
}
