//! The search for a plan and a bound, once the costs are known not to be decomposable.

use super::dive::Part;
use super::draft::{Best, Draft};
use super::pricing::Pricer;
use super::reconnect::Reconnector;
use super::relaxation::Relaxation;
use super::rows::Rows;
use super::surrogate::{Split, Surrogate};
use crate::base::error::unless_stopped;
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, mem};
use crate::transport::chain::Groups;
use crate::transport::model::Model;

/// The default work: this much, and this much more for each cell of the tables.
const DEFAULT_WORK: u64 = 1 << 30;
const WORK_PER_CELL: u64 = 64;
/// The search ends after this many dives in a row without gain: under the default work, and under a caller's limit.
const PATIENCE: [usize; 2] = [24, 2000];
/// Under the default work, a gain below this share of the objective counts as none.
const LEAST_GAIN: f64 = 1e-3;

/// Improves `best` until it is settled, a limit is reached or the search stops gaining. `bounded` says that no tuple
/// gains without limit.
pub fn search(run: &Run, groups: &Groups, order: &[usize], bounded: bool, best: &mut Best) -> Result<()> {
    let (rows, model) = (best.rows, best.rows.model);
    let cells: u64 = model.tables.iter().map(|table| table.cells.map_or(table.len, |cells| cells.0) as u64).sum();
    let (work, had_limit) = (DEFAULT_WORK + WORK_PER_CELL * cells, run.spent().is_some());
    run.default_work(2 * run.work() + work);
    let by_default = !had_limit && run.spent().is_some();

    let mut pricer = Pricer::new(run, rows)?;
    let bounded = bounded || look_for_ray(run, &mut pricer, best)?;
    let projection = Surrogate::new(run, model, groups, order, Split::Means(2.0))?;
    let mut reconnector = Reconnector::new(run, rows, groups, order)?;
    let projected = projection.plan(run)?;
    best.keep(run, projected.tidy(run)?)?;
    run.within(work / 8, || unless_stopped(reconnector.improve(run, &projected, best)))?;
    if best.is_settled() {
        return Ok(());
    }

    let gains = model.tables.iter().any(|table| table.costs.negative);
    let most = if bounded { rows.largest_total(run, gains)? } else { f64::INFINITY };
    let mut relaxation = Relaxation::new(run, rows, pricer, most, best.ray.is_none())?;
    let Some(solution) = relaxation.solve(run, best)? else {
        let plan = best.plan.as_ref().unwrap_or(&projected).tidy(run)?;
        return reconnector.improve(run, &plan, best);
    };
    if !rows.whole {
        return best.offer(run, &solution);
    }

    let (prices, mut rng) = (mem::copied(relaxation.prices())?, run.rng(3));
    let mut finish = |part: &Draft, best: &mut Best| {
        let whole =
            if rows.admit(run, part)? { Some(part.tidy(run)?) } else { projection.complete(run, rows, part)? };
        whole.map_or(Ok(()), |plan| reconnector.improve(run, &plan, best))
    };
    finish(&Part::rounded_down(run, rows, &solution)?.draft, best)?;
    let (mut idle, mut dives) = (0, 0);
    while !best.is_settled() && idle < PATIENCE[usize::from(!by_default)] {
        let before = best.objective;
        let mut part = match best.plan.as_ref().filter(|_| dives % 8 != 0) {
            Some(plan) => Part::loosened(run, rows, plan, &prices, &mut rng)?,
            None => Part::rounded_down(run, rows, &solution)?,
        };
        part.dive(run, &mut relaxation, &mut rng)?;
        finish(&part.draft, best)?;
        let least_gain = if by_default { LEAST_GAIN * best.objective.abs() } else { 0.0 };
        (idle, dives) = (if before - best.objective > least_gain { 0 } else { idle + 1 }, dives + 1);
    }
    Ok(())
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
