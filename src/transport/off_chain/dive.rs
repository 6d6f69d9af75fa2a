//! Rounds the relaxation a little at a time: fixes whole units, and solves again for what is left.

use rand::RngExt;

use super::draft::{Draft, cost_of};
use super::pricing::Pricer;
use super::relaxation::Relaxation;
use super::rows::Rows;
use crate::base::sort::sort_by;
use crate::base::{Result, Rng, Run, mem};

/// An amount this near a whole number is taken for it.
const NEAR: f64 = 1e-3;
/// A dive ends after this many roundings that leave the relaxation with no solution.
const SETBACKS: usize = 4;
/// The most passes of pricing that filling a part takes.
const FILLS: usize = 16;

/// A part of a plan, within the upper bounds and in whole numbers if they are, with its sums.
pub struct Part<'a> {
    rows: &'a Rows<'a>,
    pub draft: Draft,
    sums: Vec<f64>,
}

impl<'a> Part<'a> {
    /// As much of a plan's whole units as the upper bounds allow.
    pub fn rounded_down(run: &Run, rows: &'a Rows<'a>, plan: &Draft) -> Result<Self> {
        let mut part = Self { rows, draft: Draft::empty(rows.model), sums: mem::filled(0.0, rows.len())? };
        part.add_whole_units(run, plan)?;
        Ok(part)
    }

    fn add_whole_units(&mut self, run: &Run, plan: &Draft) -> Result<()> {
        let whole = self.rows.whole;
        let rounded = |amount: f64| if whole { (amount + NEAR).floor() } else { amount };
        plan.entries().try_for_each(|(tuple, amount)| self.add(run, tuple, rounded(amount)).map(drop))
    }

    /// Adds as much of `amount` as fits, and says whether any did.
    fn add(&mut self, run: &Run, tuple: &[u32], amount: f64) -> Result<bool> {
        run.tick(16 * self.rows.tables.len())?;
        let rows = self.rows;
        let amount =
            rows.of_tuple(tuple).fold(amount, |amount, row| amount.min(rows.upper[row] - self.sums[row])).max(0.0);
        rows.of_tuple(tuple).for_each(|row| self.sums[row] += amount);
        self.draft.push(tuple, amount)?;
        Ok(amount > 0.0)
    }

    /// Adds the tuples of least reduced cost under `prices` to the rows that are short of their lower bounds.
    pub fn fill(&mut self, run: &Run, pricer: &mut Pricer, mut prices: Vec<f64>) -> Result<()> {
        let rows = self.rows;
        let mut tuple = mem::filled(0, rows.model.dims.len())?;
        for _ in 0..FILLS {
            run.tick(2 * rows.len())?;
            let full = (0..rows.len()).filter(|&row| self.sums[row] >= rows.upper[row]);
            full.for_each(|row| prices[row] = f64::NEG_INFINITY);
            pricer.pass(run, 1.0, &prices)?;
            let (mut order, before) = (mem::collect(0..pricer.found().len())?, self.draft.len());
            sort_by(run, &mut order, |&a, &b| {
                pricer.found()[a].cost.total_cmp(&pricer.found()[b].cost).then(a.cmp(&b))
            })?;
            for found in order {
                pricer.write(found, &mut tuple);
                let short = rows.of_tuple(&tuple).map(|row| rows.lower[row] - self.sums[row]).fold(0.0, f64::max);
                self.add(run, &tuple, short)?;
            }
            if self.draft.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// Takes back the entries from `first` on.
    fn take_back(&mut self, first: usize) {
        for entry in first..self.draft.len() {
            let amount = std::mem::take(&mut self.draft.amounts[entry]);
            self.rows.of_tuple(self.draft.tuple(entry)).for_each(|row| self.sums[row] -= amount);
        }
    }

    /// A plan less a few units, chosen with a leaning towards those whose reduced cost under `prices` is high.
    pub fn loosened(run: &Run, rows: &'a Rows<'a>, plan: &Draft, prices: &[f64], rng: &mut Rng) -> Result<Self> {
        run.tick(plan.len() * (64 + 16 * rows.model.tables.len()))?;
        let reduced =
            |tuple: &[u32]| cost_of(rows.model, tuple) - rows.of_tuple(tuple).map(|row| prices[row]).sum::<f64>();
        let mut dearest = mem::collect(plan.entries().map(|(tuple, _)| reduced(tuple)).zip(0usize..))?;
        dearest.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut rest = plan.tidy(run)?;
        for _ in 0..if dearest.is_empty() { 0 } else { rng.random_range(2..=(2 * plan.len()).min(96)) } {
            let place = rng.random::<f64>() * if rng.random_bool(0.3) { rng.random::<f64>() } else { 1.0 };
            rest.amounts[dearest[(place * plan.len() as f64) as usize].1] -= 1.0;
        }
        Self::rounded_down(run, rows, &rest)
    }

    /// Adds units until the relaxation wants no more, or keeps failing.
    pub fn dive(&mut self, run: &Run, relaxation: &mut Relaxation, rng: &mut Rng) -> Result<()> {
        let (mut safe, mut setbacks) = (self.draft.len(), 0);
        for _ in 0..64 + 4 * self.rows.len() {
            let Some(solution) = relaxation.solve_rest(run, &self.sums)? else {
                setbacks += 1;
                if safe == self.draft.len() || setbacks > SETBACKS {
                    break;
                }
                self.take_back(safe);
                continue;
            };
            self.add_whole_units(run, &solution)?;
            safe = self.draft.len();
            let noise = 0.2 + 0.3 * setbacks as f64;
            let fractions = solution.amounts.iter().map(|amount| amount - (amount + NEAR).floor()).zip(0usize..);
            let fractions = fractions.filter(|fraction| fraction.0 > NEAR);
            let mut ranked =
                mem::collect(fractions.map(|(fraction, at)| (fraction + noise * rng.random::<f64>(), at)))?;
            ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let mut wanted = 1 + ((ranked.len() / 16) >> (2 * setbacks));
            for (_, at) in ranked {
                if wanted > 0 && self.add(run, solution.tuple(at), 1.0)? {
                    wanted -= 1;
                }
            }
            if safe == self.draft.len() {
                break;
            }
        }
        self.take_back(safe);
        Ok(())
    }
}
