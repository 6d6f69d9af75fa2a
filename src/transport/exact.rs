//! Solves a model whose tables are all on the chain, as a min-cost circulation.

use super::chain::Stage;
use super::model::Model;
use super::network::{self, Network};
use super::{explain, plan};
use crate::base::check::listed;
use crate::base::outcome::EXACT_LIMIT;
use crate::base::sum::ExactSum;
use crate::base::{Error, Grow, Outcome, Result, Run, mem};
use crate::flow::driver;
use crate::flow::engine::Ending;

/// Solves `model` on `stages`, which hold all its tables, resuming from `start` if that fits.
pub fn solve(run: &Run, model: &Model, mut stages: Vec<Stage>, start: Option<&Outcome>) -> Result<Outcome> {
    if model.dims.contains(&0) {
        return without_tuples(run, model);
    }
    // The engine starts best when flow runs towards the demands.
    let forced =
        |stage: Option<&Stage>| stage.is_some_and(|stage| stage.bounds.iter().any(|&table| model.tables[table].forced));
    if forced(stages.first()) && !forced(stages.last()) {
        stages.reverse();
    }
    if stages.is_empty() {
        let outcome = Outcome::new(model.dims.len(), Vec::new(), 0.0);
        return Ok(outcome.with_duals(explain::zero_prices(run, model)?).proven(0.0));
    }
    // Costs that share a stage are added in doubles. Where that rounding shows, each gets a stage of its own.
    let folded = || stages.iter().filter(|stage| stage.costs.len() > 1).map(|stage| network::magnitudes(model, stage));
    if !folded().any(|costs| costs.whole && costs.largest > EXACT_LIMIT) {
        let rounds = folded().any(|costs| !costs.whole);
        match solve_stages(run, model, &stages, start) {
            Ok(outcome) if rounds && !outcome.optimal && run.stopped().is_none() => {}
            Err(Error::Unbounded(_)) if rounds => {}
            answer => return answer,
        }
    }
    let mut series = Vec::new();
    stages.into_iter().try_for_each(|stage| series.try_extend(stage.unfolded()?))?;
    solve_stages(run, model, &series, start)
}

fn solve_stages(run: &Run, model: &Model, stages: &[Stage], start: Option<&Outcome>) -> Result<Outcome> {
    let layers = network::layers(run, model, stages)?;
    layers.iter().try_for_each(|layer| explain::check_lists(run, model, layer))?;
    let network = Network::new(run, model, stages, &layers)?;
    let solution = match driver::solve(run, &network.circulation, start)? {
        Ending::Solved(solution) => solution,
        Ending::Infeasible(cut) => return Err(explain::cut(&network, &cut)?),
        Ending::Unbounded(cycle) => {
            let mut tuple = mem::filled(0, model.dims.len())?;
            for id in cycle {
                network.decode(id, &mut tuple);
            }
            return Err(unbounded(&tuple));
        }
    };
    let (tuples, amounts) = plan::glue(run, &network, &solution)?;
    let rank = model.dims.len();
    let plan_cost = || {
        let mut objective = ExactSum::default();
        for (row, &amount) in amounts.iter().enumerate() {
            run.watch(8 * model.tables.len())?;
            model.add_cost(&mut objective, &tuples[row * rank..][..rank], amount);
        }
        Ok::<_, Error>(objective.nearest())
    };
    let objective = solution.exact_objective().map_or_else(plan_cost, |objective| Ok(model.sense.apply(objective)))?;
    let prices = if solution.has_duals() { explain::prices(run, &network, &solution)? } else { Vec::new() };
    let mut outcome = Outcome::new(rank, tuples, objective).with_duals(prices);
    outcome.empty_rows = amounts.len();
    Ok(solution.certify(&network.circulation, model.sense, outcome.with_values(amounts)))
}

/// The error for a tuple that gains, and that no upper bound limits.
pub fn unbounded(tuple: &[u32]) -> Error {
    Error::Unbounded(format!(
        "more of the tuple with indices {} always gains, and no bound limits it",
        listed(tuple.iter())
    ))
}

/// With an index of no values, the only plan is the empty one.
fn without_tuples(run: &Run, model: &Model) -> Result<Outcome> {
    for (index, table) in model.tables.iter().enumerate().filter(|(_, table)| table.forced) {
        if let Some(cell) = (0..table.len).find(|&cell| table.lower_of(cell) > 0.0) {
            return Err(explain::unreachable(model, index, cell)?);
        }
    }
    Ok(Outcome::new(model.dims.len(), Vec::new(), 0.0).with_duals(explain::zero_prices(run, model)?).proven(0.0))
}
