//! Finds good prices while reading the costs only a few times.
//!
//! Prices are raised on a core of promising tuples, and then proved by a scan of all the costs. The scan also brings
//! in the tuples that the core lacked. If that does not settle, subgradient steps are taken on all the costs.

use super::climb::{Climb, Summit};
use super::costs::Costs;
use super::grain::Grain;
use super::list::List;
use super::prices::Prices;
use super::shape::Tuples;
use crate::base::{Result, Run, mem};

/// Tuples that a scan adds to each row of the core, and the most that a row keeps.
const FRESH: usize = 16;
const KEPT: usize = 48;

/// Tuples in each row of the wide core.
pub const WIDE: usize = 128;

const MAX_ROUNDS: usize = 40;
const MAX_PATIENCE: usize = 1 << 12;

pub struct Pricing {
    /// The best prices so far.
    pub prices: Prices,
    /// Each row's tuples are in the order of their reduced costs, in both cores.
    pub core: List,
    wide: Option<List>,
    /// About how much dearer a row's next few tuples are than its first: the natural size of a change in price.
    pub spacing: f64,
    /// How thorough the next `raise` is.
    patience: usize,
}

impl Pricing {
    /// The tuples of `plan` go into the core, so that it holds a solution and its bound is finite.
    pub fn new(run: &Run, costs: &dyn Costs, prices: Prices, plan: &Tuples) -> Result<Self> {
        let core = prices.shortlist(run, costs, FRESH, plan)?;
        Ok(Self { prices, core, wide: None, spacing: 0.0, patience: if plan.len() <= 100 { 5 } else { 10 } })
    }

    /// The prices, and the core in which solutions are sought.
    pub fn wide(&mut self, run: &Run, costs: &dyn Costs, plan: &Tuples) -> Result<(&Prices, &List)> {
        let wide = self.wide.take().map_or_else(|| self.prices.shortlist(run, costs, WIDE, plan), Ok)?;
        Ok((&self.prices, self.wide.insert(wide)))
    }

    /// Raises the bound, until it settles or passes `goal`. Gives a solution if it comes across one. Each call is
    /// twice as thorough as the last, and if a limit cuts in, `prices` are still the best proved.
    pub fn raise(
        &mut self,
        run: &Run,
        costs: &dyn Costs,
        grain: Grain,
        plan: &Tuples,
        goal: f64,
    ) -> Result<Option<Tuples>> {
        let (shape, patience) = (costs.shape(), self.patience);
        (self.patience, self.wide) = ((2 * patience).min(MAX_PATIENCE), None);
        let spacing = |prices: &Prices, core: &List| {
            let finest = grain.unit().max(1e-4 * (goal - prices.bound).min(prices.bound.abs()) / shape.rows() as f64);
            prices.spacing(core, 2 * shape.rank()).map(|spacing| spacing.max(finest))
        };
        self.spacing = spacing(&self.prices, &self.core)?;
        let (mut price, mut solution, mut since) = (self.prices.with_rows()?, None, run.work());
        let mut on_core = plan.total().is_finite();
        for round in 0..MAX_ROUNDS {
            let step = self.spacing * if round == 0 { 0.3 } else { 0.15 };
            let climb = Climb { step, last_step: 0.02 * self.spacing / patience as f64, patience, enough: goal };
            let Summit { price: reached, height, solution: found } = match on_core {
                true => climb.on_list(run, shape, &self.core, price)?,
                false => {
                    climb.run(run, shape, &self.prices.price, &|price, picks| costs.cheapest(run, price, picks))?
                }
            };
            let next = Prices::prove(run, shape, reached, &|price, picks| costs.cheapest(run, price, picks))?;
            let borne_out = height - next.bound <= 0.05 * self.spacing;
            if next.bound > self.prices.bound {
                self.prices = next.copy()?;
            }
            solution = found.or(solution);
            if grain.round_up(self.prices.bound) > goal {
                break;
            }
            self.core = merged(run, &next, &next.shortlist(run, costs, FRESH, plan)?, &self.core, plan)?;
            // Steps are measured by the spacing, so if that has shrunk they were too coarse.
            let before = std::mem::replace(&mut self.spacing, spacing(&next, &self.core)?);
            if borne_out && self.spacing >= 0.4 * before {
                break;
            }
            since = if on_core { since } else { run.work() };
            let affordable = round == 0 || run.work() - since < (8 * patience * costs.len()) as u64;
            on_core = plan.total().is_finite() && affordable;
            price = next.with_rows()?;
        }
        Ok(solution)
    }
}

/// The cheapest tuples of two cores, and those of the plan.
fn merged(run: &Run, prices: &Prices, fresh: &List, old: &List, plan: &Tuples) -> Result<List> {
    let (mut tuples, mut both) = (Tuples::new(plan.rank), mem::with_capacity(FRESH + KEPT + 2)?);
    for row in 0..plan.len() {
        both.clear();
        for list in [fresh, old] {
            let entries = list.row(row).map(|id| (list.tuples.get(id), list.tuples.cost[id]));
            both.extend(entries.map(|(tuple, cost)| (prices.reduced(tuple, cost), tuple, cost)));
        }
        run.tick(8 * plan.rank * both.len())?;
        both.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(b.1)));
        both.dedup_by(|a, b| a.0 == b.0 && a.1 == b.1);
        for (at, &(_, tuple, cost)) in both.iter().enumerate() {
            if at < KEPT || tuple == plan.get(row) {
                tuples.push(tuple, cost)?;
            }
        }
    }
    List::new(plan.len(), tuples)
}
