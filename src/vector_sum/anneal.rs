//! Local search by single flips, with annealing, for l1 and l2. A pass over the vectors takes O(nk).

use rand::RngExt;

use super::best::Best;
use super::norm::Norm;
use crate::base::{Result, Rng, mem};
use crate::simd::vectors::{dot, measure};

const MOST_PASSES: usize = 2048;
/// The search has stopped gaining after this many rounds without a longer sum.
const IDLE_ROUNDS: usize = 12;

/// A choice of signs, with its sum held exactly in doubles.
pub struct Walk {
    signs: Vec<f64>,
    sum: Vec<f64>,
    length: f64,
    rng: Rng,
}

impl Walk {
    pub fn new(best: &Best) -> Result<Self> {
        let (signs, sum) = (mem::filled(1.0, best.grid.len())?, mem::filled(0.0, best.grid.dim)?);
        Ok(Self { signs, sum, length: 0.0, rng: best.run.rng(1) })
    }

    /// Descends from the signs that the rows have along `direction`, for at most `passes` passes.
    pub fn descend_from(&mut self, best: &mut Best, direction: &[f64], passes: usize) -> Result<()> {
        self.sum.fill(0.0);
        for (sign, row) in self.signs.iter_mut().zip(best.grid.rows()) {
            best.run.tick(row.len() + 15)?;
            *sign = 1f64.copysign(dot(row, direction));
            self.sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += *sign * entry);
        }
        self.length = best.grid.norm.of(&self.sum);
        self.descend(best, passes)
    }

    /// Descends from the best sum, and then from `starts` random directions.
    pub fn descend_from_many(&mut self, best: &mut Best, starts: usize, passes: usize) -> Result<()> {
        let mut direction = mem::collect(best.sum())?;
        if best.grid.norm == Norm::L1 {
            direction.iter_mut().for_each(|entry| *entry = entry.signum());
        }
        for _ in 0..=starts {
            self.descend_from(best, &direction, passes)?;
            direction.fill_with(|| self.rng.random::<f64>() - 0.5);
        }
        Ok(())
    }

    fn descend(&mut self, best: &mut Best, passes: usize) -> Result<()> {
        for _ in 0..passes {
            let before = self.length;
            self.pass(best, 0.0)?;
            if self.length <= before {
                break;
            }
        }
        Ok(())
    }

    /// Heats and cools, more slowly in each round, until that stops gaining. A descent must come first.
    pub fn anneal(&mut self, best: &mut Best) -> Result<()> {
        let (mut passes, mut idle) = (8, 0);
        while idle < IDLE_ROUNDS && !best.is_proven() {
            let (before, typical_loss) = (best.key(), self.pass(best, 0.0)?);
            let hottest = typical_loss * self.rng.random_range(0.3..1.0);
            for pass in 0..passes {
                self.pass(best, hottest * (1.0 - pass as f64 / passes as f64))?;
            }
            self.descend(best, passes)?;
            idle = if best.key() > before { 0 } else { idle + 1 };
            passes = MOST_PASSES.min(passes + passes / 2);
        }
        Ok(())
    }

    /// Flips each vector in turn if that gains, or by Metropolis's rule. Gives the mean loss of a flip.
    fn pass(&mut self, best: &mut Best, temperature: f64) -> Result<f64> {
        let (squares, mut losses) = (best.grid.norm == Norm::L2, 0.0);
        for (sign, row) in self.signs.iter_mut().zip(best.grid.rows()) {
            best.run.tick(row.len() / 2 + 25)?;
            let measure = measure(&self.sum, -2.0 * *sign, row, squares);
            let length = if squares { measure.sqrt() } else { measure };
            let loss = self.length - length;
            losses += loss.abs();
            if loss < 0.0 || loss < 8.0 * temperature && loss < -temperature * self.rng.random::<f64>().ln() {
                self.sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum -= 2.0 * *sign * entry);
                (*sign, self.length) = (-*sign, length);
            }
        }
        best.offer_doubles(&self.sum);
        Ok(losses / self.signs.len() as f64)
    }
}
