//! The search for a plan and a bound, once the costs are known not to be decomposable.

use super::ascent::Ascent;
use super::dive::Part;
use super::draft::{Best, Draft};
use super::pricing::Pricer;
use super::reconnect::Reconnector;
use super::relaxation::Relaxation;
use super::rows::Rows;
use super::simplex::MOST_TIGHT;
use super::surrogate::{Split, Surrogate, cost_scale};
use crate::base::error::unless_stopped;
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, mem};
use crate::transport::chain::Groups;
use crate::transport::model::Model;

/// The default work: this much, and this much more for each cell of the tables.
const DEFAULT_WORK: u64 = 1 << 30;
const WORK_PER_CELL: u64 = 64;
/// Under the default work, closing a gap is worth this many times that work times the gap, but at least `LEAST_WORK`.
const WORTH: f64 = 2.0;
const LEAST_WORK: u64 = 1 << 21;
/// Subgradient steps come before the simplex method with more tight rows than the first of these, or than the second if
/// one table has most of them.
const MANY_TIGHT: usize = 800;
const FEW_TIGHT: usize = 300;
/// Under the default work, those steps end the search once the gap is below this.
const CLOSE: f64 = 1e-3;
/// Under a caller's limit, this many dives in a row without gain end the search.
const PATIENCE: usize = 2000;

struct Search<'a> {
    rows: &'a Rows<'a>,
    projection: Surrogate<'a>,
    reconnector: Reconnector<'a>,
    /// The default work, and whether it is the limit.
    work: u64,
    by_default: bool,
}

/// Improves `best` until it is settled, a limit is reached or the search stops gaining. `bounded` says that no tuple
/// gains without limit.
pub fn search(run: &Run, groups: &Groups, order: &[usize], bounded: bool, best: &mut Best) -> Result<()> {
    let (rows, model) = (best.rows, best.rows.model);
    let cells: u64 = model.tables.iter().map(|table| table.cells.map_or(table.len, |cells| cells.0) as u64).sum();
    let (work, had_limit) = (DEFAULT_WORK + WORK_PER_CELL * cells, run.spent().is_some());
    run.default_work(2 * run.work() + work);

    let mut search = Search {
        rows,
        projection: Surrogate::new(run, model, groups, order, Split::Means(2.0))?,
        reconnector: Reconnector::new(run, rows, groups, order)?,
        work,
        by_default: !had_limit && run.spent().is_some(),
    };
    let projected = search.projection.plan(run)?;
    best.keep(run, projected.tidy(run)?)?;
    let tight = rows.tight(run, &projected)?;
    let mut pricer = Pricer::new(run, rows, &tight)?;
    let bounded = bounded || look_for_ray(run, &mut pricer, best)?;
    let (most_in_one, tight) = (tight.iter().copied().max().unwrap_or(0), tight.iter().sum::<usize>());
    if best.plan.is_none() {
        let mut greedy = Part::rounded_down(run, rows, &Draft::empty(model))?;
        greedy.fill(run, &mut pricer, rows.opening_prices()?)?;
        best.offer(run, &greedy.draft)?;
    }
    // Reconnection alone is worth its work only where the relaxation will take long.
    run.within((tight as u64).saturating_pow(3).min(work / 16), || {
        unless_stopped(search.reconnector.improve(run, &projected, false, best))
    })?;
    if best.is_settled() {
        return Ok(());
    }

    let gains = model.tables.iter().any(|table| table.costs.negative);
    let most = if bounded { rows.largest_total(run, gains)? } else { f64::INFINITY };
    let lopsided = most_in_one > FEW_TIGHT && most_in_one > 3 * (tight - most_in_one);
    if let Some(anchor) = pricer.anchor.filter(|_| (lopsided || tight > MANY_TIGHT) && most.is_finite()) {
        let per_unit = (best.objective - best.bound) / projected.amounts.iter().sum::<f64>();
        let mut ascent = Ascent::new(rows, anchor, most, per_unit.min(cost_scale(model) / 16.0))?;
        if search.ascend(run, &mut ascent, &mut pricer, tight < MOST_TIGHT, best)? {
            return Ok(());
        }
    }
    let mut relaxation = Relaxation::new(run, rows, pricer, most, best.ray.is_none())?;
    let mut interim = |solution: &Draft, best: &mut Best| {
        run.within(work / 16, || unless_stopped(search.finish(run, solution, false, best))).map(drop)
    };
    match if tight < MOST_TIGHT { relaxation.solve(run, best, work / 3, &mut interim)? } else { None } {
        Some(solution) if rows.whole => search.round(run, &mut relaxation, &solution, best),
        Some(solution) => search.finish(run, &solution, true, best),
        None => search.reconnector.improve(run, &best.plan.as_ref().unwrap_or(&projected).tidy(run)?, true, best),
    }
}

impl Search<'_> {
    /// Whether a phase that began when the work was `started` should go on.
    fn is_worth_more(&self, run: &Run, started: u64, best: &Best) -> bool {
        let worth = LEAST_WORK.max((WORTH * best.gap() * self.work as f64) as u64);
        !best.is_settled() && (!self.by_default || run.work() - started < worth)
    }

    /// Makes a plan of a rough solution, and improves it. The more the solution misses the bounds, the less is kept.
    fn finish(&mut self, run: &Run, solution: &Draft, persist: bool, best: &mut Best) -> Result<()> {
        let mut kept = solution.tidy(run)?;
        if self.rows.admit(run, &kept)? {
            return self.reconnector.improve(run, &kept, persist, best);
        }
        for share in [1.0, 1.0 - 1.0 / 256.0, 1.0 - 1.0 / 32.0, 0.75] {
            kept.amounts.iter_mut().for_each(|amount| *amount *= share);
            let part = Part::rounded_down(run, self.rows, &kept)?.draft;
            if let Some(plan) = self.projection.complete(run, self.rows, &part)? {
                return self.reconnector.improve(run, &plan, persist, best);
            }
        }
        Ok(())
    }

    /// Makes ever longer climbs, few if the simplex method `follows`, and a plan after each. Says whether that is enough.
    fn ascend(
        &mut self,
        run: &Run,
        ascent: &mut Ascent,
        pricer: &mut Pricer,
        follows: bool,
        best: &mut Best,
    ) -> Result<bool> {
        for doublings in (6..if follows { 9 } else { 15 }).step_by(2) {
            let solution = ascent.climb(run, pricer, doublings, best)?;
            self.finish(run, &solution, true, best)?;
            // With real amounts the simplex method would prove the optimum.
            if best.is_settled() || (self.by_default && best.gap() < CLOSE && (self.rows.whole || !follows)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Rounds the relaxation's solution down and finishes it; then dives from there, and from parts of the best plan.
    fn round(&mut self, run: &Run, relaxation: &mut Relaxation, solution: &Draft, best: &mut Best) -> Result<()> {
        let (rows, prices, mut rng) = (self.rows, mem::copied(relaxation.prices())?, run.rng(3));
        self.finish(run, solution, true, best)?;
        let patience = if self.by_default { 8 + 2 * solution.len() } else { PATIENCE };
        let (started, mut idle, mut dives) = (run.work(), 0, 0);
        while idle < patience && self.is_worth_more(run, started, best) {
            let before = best.objective;
            let mut part = match best.plan.as_ref().filter(|_| dives % 8 != 0) {
                Some(plan) => Part::loosened(run, rows, plan, &prices, &mut rng)?,
                None => Part::rounded_down(run, rows, solution)?,
            };
            part.dive(run, relaxation, &mut rng)?;
            self.finish(run, &part.draft, true, best)?;
            (idle, dives) = (if best.objective < before { 0 } else { idle + 1 }, dives + 1);
        }
        Ok(())
    }
}

/// Looks for a tuple that gains and is in no row with an upper bound. Says whether it is proven that there is none.
fn look_for_ray(run: &Run, pricer: &mut Pricer, best: &mut Best) -> Result<bool> {
    let Rows { model, upper, .. } = best.rows;
    let prices = mem::collect(upper.iter().map(|upper| if upper.is_finite() { f64::NEG_INFINITY } else { 0.0 }))?;
    let mut tuple = mem::filled(0, model.dims.len())?;
    loop {
        pricer.pass(run, 1.0, &prices)?;
        // Whole costs that are above -1 are not below 0.
        if pricer.floor() >= 0.0 || (pricer.floor() > -1.0 && model.tables.iter().all(|table| table.costs.whole)) {
            return Ok(true);
        }
        for found in 0..pricer.found().len() {
            run.tick(512)?;
            pricer.write(found, &mut tuple);
            if gains(model, &tuple) {
                best.ray = Some(tuple);
                return best.refute().map(|()| false);
            }
        }
        if !pricer.widen() {
            return Ok(false);
        }
    }
}

/// Whether an allowed tuple's cost, summed exactly, is better than 0.
fn gains(model: &Model, tuple: &[u32]) -> bool {
    let mut cost = ExactSum::default();
    model.add_cost(&mut cost, tuple, model.sense.sign());
    cost.down() < 0.0
}
