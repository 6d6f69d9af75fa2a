//! The linear relaxation, by column generation: the simplex method on a pool of tuples, which pricing keeps filling.

use rand::RngExt;

use super::basis::Pool;
use super::draft::{Best, Draft, cost_of};
use super::pricing::Pricer;
use super::rows::Rows;
use super::simplex::{Ending, Simplex};
use super::surrogate::cost_scale;
use crate::base::check::listed;
use crate::base::{Conflict, Error, Grow, Result, Rng, Run, mem};

/// The penalty is raised this many times before costs are set aside to look for any solution at all.
const RAISES: usize = 5;
/// The most tuples that one pass adds, beyond the number of basic ones.
const FRESH: usize = 256;

/// Takes a solution that is not yet optimal, and may be out of bounds.
pub type Interim<'a> = &'a mut dyn FnMut(&Draft, &mut Best) -> Result<()>;

pub struct Relaxation<'a> {
    pub rows: &'a Rows<'a>,
    pricer: Pricer<'a>,
    simplex: Simplex,
    /// A total that some best plan stays within.
    most: f64,
    /// 1, or 0 if any solution will do.
    weight: f64,
    /// The rows that can take no more.
    closed: Vec<bool>,
    /// The work after which the next interim solution is due.
    due: u64,
    rng: Rng,
}

impl<'a> Relaxation<'a> {
    /// With `priced` false, costs only tell which tuples are forbidden.
    pub fn new(run: &Run, rows: &'a Rows<'a>, mut pricer: Pricer<'a>, most: f64, priced: bool) -> Result<Self> {
        let closed = mem::collect(rows.upper.iter().map(|&upper| upper == 0.0))?;
        // The penalty starts near the cost of good tuples, so that the first ones found are good.
        pricer.pass(run, 1.0, &rows.opening_prices()?)?;
        let costs = pricer.found().iter().map(|state| state.cost.abs());
        let typical = costs.sum::<f64>() / pricer.found().len() as f64;
        let penalty = if typical > 0.0 { typical } else { cost_scale(rows.model) / 256.0 }.max(f64::MIN_POSITIVE);
        let simplex = Simplex::new(Pool::new(rows.model.dims.len(), rows.tables.len()), rows.len(), penalty)?;
        Ok(Self { rows, pricer, simplex, most, weight: f64::from(u8::from(priced)), closed, due: 0, rng: run.rng(2) })
    }

    /// Solves the whole relaxation, and raises the bound on the way. Gives the solution, unless the method fails.
    /// So that a limit does not waste a long solve, `interim` is called after `wait` more work, and then ever more rarely.
    pub fn solve(&mut self, run: &Run, best: &mut Best, wait: u64, interim: Interim) -> Result<Option<Draft>> {
        self.due = run.work() + wait;
        let nothing = mem::filled(0.0, self.rows.len())?;
        for perturbed in [true, false] {
            self.set_bounds(run, &nothing, perturbed)?;
            if !self.optimise(run, Some(best), interim)? {
                return Ok(None);
            }
        }
        self.solution().map(Some)
    }

    /// Solves for what is left once each row has `taken` that much, with bounds that are off by about a millionth.
    pub fn solve_rest(&mut self, run: &Run, taken: &[f64]) -> Result<Option<Draft>> {
        self.set_bounds(run, taken, true)?;
        let penalty = self.simplex.penalty;
        let solved = self.optimise(run, None, &mut |_, _| Ok(()))?;
        self.simplex.penalty = penalty;
        solved.then(|| self.solution()).transpose()
    }

    pub fn prices(&self) -> &[f64] {
        &self.simplex.prices
    }

    fn solution(&self) -> Result<Draft> {
        let (mut draft, basis) = (Draft::empty(self.rows.model), &self.simplex.basis);
        let dust = 1e-15 * self.simplex.amounts.iter().fold(0.0, |most: f64, &amount| most.max(amount));
        for (&column, &amount) in basis.basic.iter().zip(&self.simplex.amounts).filter(|(_, amount)| **amount > dust) {
            draft.push(basis.pool.tuple(column), amount)?;
        }
        Ok(draft)
    }

    /// Widening each range by a small random margin keeps the simplex method from stalling.
    fn set_bounds(&mut self, run: &Run, taken: &[f64], perturbed: bool) -> Result<()> {
        let Rows { lower, upper, whole, .. } = self.rows;
        let positive = lower.iter().chain(upper).filter(|&&bound| bound > 0.0);
        let unit = if *whole { 1.0 } else { positive.fold(f64::MAX, |least, &bound| least.min(bound)) };
        for row in 0..lower.len() {
            run.tick(16)?;
            let share = if perturbed { self.rng.random_range(0.5..1.0) } else { 0.0 };
            let rest = |bound: f64, outwards: f64| {
                let rest = (bound - taken[row]).max(0.0);
                if rest.is_finite() { rest + outwards * share * (1e-6 * unit + 1e-11 * rest) } else { rest }
            };
            self.simplex.lower[row] = if lower[row] > 0.0 { rest(lower[row], -1.0) } else { f64::NEG_INFINITY };
            self.simplex.upper[row] = rest(upper[row], 1.0);
            self.closed[row] = upper[row] <= taken[row];
        }
        Ok(())
    }

    /// Says whether it reached a feasible optimum. With `best` the bounds are the caller's, so that prices prove things.
    fn optimise(&mut self, run: &Run, mut best: Option<&mut Best>, interim: Interim) -> Result<bool> {
        let mut raises = 0;
        self.simplex.weight = self.weight;
        for _ in 0..1000 + 50 * self.rows.len() {
            self.simplex.refresh(run)?;
            if let Some(best) = best.as_deref_mut().filter(|_| run.work() > self.due) {
                interim(&self.solution()?, best)?;
                self.due = run.work() + run.work() / 2;
            }
            if self.simplex.weight != self.weight && self.simplex.is_feasible() {
                self.simplex.weight = self.weight;
                continue;
            }
            match self.simplex.descend(run)? {
                Ending::Full => return Ok(false),
                Ending::Paused => continue,
                Ending::PenaltyTooLow if self.simplex.is_feasible() => return Ok(false),
                Ending::PenaltyTooLow => {}
                Ending::Optimal(steps) => {
                    let prices = self.price(run)?;
                    if let Some(best) = best.as_deref_mut().filter(|_| self.simplex.weight == 1.0) {
                        best.raise(run, self.pricer.bound(run, &self.pricer.shifted(run, &prices)?, self.most)?);
                        if best.is_settled() {
                            return Ok(false);
                        }
                    }
                    // What is to prove something must stand after a refresh, and after the widest pass.
                    let decides = best.is_some() && self.simplex.is_feasible() == (self.simplex.weight > 0.0);
                    if self.refill(run)? || (decides && (steps > 0 || self.pricer.widen())) {
                        continue;
                    }
                }
            }
            match (self.simplex.is_feasible(), self.simplex.weight) {
                (true, weight) if weight == self.weight => return self.simplex.refresh(run).map(|()| true),
                (true, _) => {}
                (false, 0.0) if best.is_some() => return self.refute(run).map(|()| false),
                (false, 0.0) => return Ok(false),
                (false, _) if raises < RAISES && self.simplex.penalty < 1e295 => self.simplex.penalty *= 4.0,
                (false, _) => self.simplex.weight = 0.0,
            }
            raises += 1;
        }
        Ok(false)
    }

    /// Makes a pass under the simplex's prices, and gives them as they were used.
    fn price(&mut self, run: &Run) -> Result<Vec<f64>> {
        let open = |(&price, &closed): (&f64, &bool)| match () {
            () if closed => f64::NEG_INFINITY,
            () if price.abs() < 1e300 => price,
            () => 0.0,
        };
        let prices = mem::collect(self.simplex.prices.iter().zip(&self.closed).map(open))?;
        self.pricer.pass(run, self.simplex.weight, &prices)?;
        Ok(prices)
    }

    /// Puts the tuples that gain into the pool, in place of its dearest. Says whether there are any.
    fn refill(&mut self, run: &Run) -> Result<bool> {
        let (found, simplex) = (self.pricer.found(), &mut self.simplex);
        let size = simplex.basis.basic.len();
        let gaining = found.iter().zip(0..).filter(|(state, _)| state.cost < -2.0 * simplex.price_tolerance);
        let fresh = cheapest(mem::collect(gaining.map(|(state, at)| (state.cost, at)))?, FRESH + size);
        if fresh.is_empty() {
            return Ok(false);
        }
        let pool = &simplex.basis.pool;
        run.tick((pool.len() + fresh.len()) * (32 + 4 * self.rows.model.tables.len()))?;
        let is_open = |&(reduced, column): &(f64, usize)| {
            reduced < f64::INFINITY && !pool.rows(column).any(|row| self.closed[row])
        };
        let others = cheapest(mem::collect(simplex.reduced.iter().copied().zip(0..).filter(is_open))?, 64 + 4 * size);
        simplex.basis.keep(others.into_iter().map(|(_, column)| column))?;
        let mut tuple = mem::filled(0, self.rows.model.dims.len())?;
        for (_, at) in fresh {
            self.pricer.write(at, &mut tuple);
            simplex.basis.pool.push(&tuple, self.rows.of_tuple(&tuple), cost_of(self.rows.model, &tuple))?;
        }
        Ok(true)
    }

    /// Fails if the prices, which are for costs of 0, prove that no plan exists (Farkas's lemma).
    fn refute(&mut self, run: &Run) -> Result<()> {
        let (rows, tolerance) = (self.rows, 1e3 * self.simplex.price_tolerance);
        self.simplex.prices.iter_mut().filter(|price| price.abs() <= tolerance).for_each(|price| *price = 0.0);
        let prices = self.price(run)?;
        let (most, shifted) = (rows.largest_total(run, false)?, self.pricer.shifted(run, &prices)?);
        let excess = self.pricer.bound(run, &shifted, most)?;
        let mut conflicts = Vec::new();
        for (table, row) in rows.tables.iter().flat_map(|&table| rows.of_table(table).map(move |row| (table, row))) {
            let (price, upper) = (shifted[row], shifted[row] < 0.0);
            if price.abs() > tolerance && if upper { rows.upper[row].is_finite() } else { rows.lower[row] > 0.0 } {
                conflicts.try_push(Conflict {
                    group: table as u32,
                    cell: (row - rows.of_table(table).start) as u64,
                    upper,
                })?;
            }
        }
        // With prices of at most 1, every plan misses the bounds by this much in all.
        let shortfall = excess
            / shifted.iter().filter(|price| price.is_finite()).fold(0.0, |most: f64, price| most.max(price.abs()));
        if !(excess > 0.0 && shortfall > if rows.whole { 0.0 } else { 1e-12 * most }) {
            return Ok(());
        }
        let tables = mem::collect(conflicts.chunk_by(|a, b| a.group == b.group).map(|cells| cells[0].group))?;
        let names = listed(tables.iter().map(|table| format!("tables[{table}]")));
        let message = format!("no amounts of the allowed tuples meet the bounds of {names}");
        Err(Error::Infeasible { message, conflicts, shortfall })
    }
}

/// The `count` items of least cost, or all if there are fewer.
fn cheapest(mut items: Vec<(f64, usize)>, count: usize) -> Vec<(f64, usize)> {
    if items.len() > count {
        items.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        items.truncate(count);
    }
    items
}
