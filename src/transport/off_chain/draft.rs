//! Plans in the making, and the best one so far.

use super::rows::Rows;
use crate::base::outcome::relative_gap;
use crate::base::sum::ExactSum;
use crate::base::{Error, Grow, Outcome, Result, Run};
use crate::transport::model::Model;
use crate::transport::{exact, plan};

/// Amounts of tuples. It may break bounds, and may use forbidden tuples.
pub struct Draft {
    rank: usize,
    tuples: Vec<u32>,
    pub amounts: Vec<f64>,
}

/// The cost of a tuple in the minimising sense, which is infinite if the tuple is forbidden.
pub fn cost_of(model: &Model, tuple: &[u32]) -> f64 {
    let each = model.tables.iter().map(|table| match table.cell_of(tuple) {
        Some(cell) => table.cost.map_or(0.0, |cost| model.sense.apply(cost[cell])),
        None => f64::INFINITY,
    });
    each.sum()
}

impl Draft {
    pub fn empty(model: &Model) -> Self {
        Self { rank: model.dims.len(), tuples: Vec::new(), amounts: Vec::new() }
    }

    /// The plan in an outcome of any problem, unless its shape does not fit this one.
    pub fn from_outcome(run: &Run, model: &Model, outcome: &Outcome) -> Result<Option<Self>> {
        if outcome.width != model.dims.len() || outcome.rows() != outcome.values.len() {
            return Ok(None);
        }
        let mut draft = Self::empty(model);
        for (tuple, &amount) in outcome.tuples().zip(&outcome.values) {
            run.watch(4 * tuple.len())?;
            let inside = tuple.iter().zip(model.dims).all(|(&index, &size)| (index as usize) < size);
            if !(inside && (0.0..f64::INFINITY).contains(&amount)) {
                return Ok(None);
            }
            draft.push(tuple, amount)?;
        }
        Ok(Some(draft))
    }

    /// The plan in an outcome of a problem with the same indices.
    pub fn from_solved(run: &Run, model: &Model, outcome: &Outcome) -> Result<Self> {
        Self::from_outcome(run, model, outcome)?.ok_or_else(|| too_large!("an amount is beyond the range of a double"))
    }

    pub fn len(&self) -> usize {
        self.amounts.len()
    }

    pub fn tuple(&self, entry: usize) -> &[u32] {
        &self.tuples[entry * self.rank..][..self.rank]
    }

    pub fn entries(&self) -> impl Iterator<Item = (&[u32], f64)> {
        self.tuples.chunks_exact(self.rank).zip(self.amounts.iter().copied())
    }

    /// Adds an entry, if its amount is above 0.
    pub fn push(&mut self, tuple: &[u32], amount: f64) -> Result<()> {
        if amount > 0.0 {
            self.tuples.try_extend(tuple.iter().copied())?;
            self.amounts.try_push(amount)?;
        }
        Ok(())
    }

    pub fn append(&mut self, other: &Self) -> Result<()> {
        other.entries().try_for_each(|(tuple, amount)| self.push(tuple, amount))
    }

    /// The same plan, sorted, with one entry for each tuple in use.
    pub fn tidy(&self, run: &Run) -> Result<Self> {
        let (tuples, amounts) = plan::sorted(run, self.rank, &self.tuples, &self.amounts)?;
        let mut tidy = Self { rank: self.rank, tuples: Vec::new(), amounts: Vec::new() };
        for (tuple, amount) in tuples.chunks_exact(self.rank).zip(amounts) {
            match tidy.amounts.last_mut() {
                Some(last) if tidy.tuples.ends_with(tuple) => *last += amount,
                _ => tidy.push(tuple, amount)?,
            }
        }
        Ok(tidy)
    }

    /// The objective in the caller's sense, unless the plan uses a forbidden tuple.
    pub fn objective(&self, run: &Run, model: &Model) -> Result<Option<f64>> {
        let mut sum = ExactSum::default();
        for (tuple, amount) in self.entries() {
            run.watch(24 * model.tables.len())?;
            if cost_of(model, tuple) == f64::INFINITY {
                return Ok(None);
            }
            model.add_cost(&mut sum, tuple, amount);
        }
        Ok(Some(sum.nearest()))
    }

    pub fn into_outcome(self, objective: f64) -> Outcome {
        Outcome::new(self.rank, self.tuples, objective).with_values(self.amounts)
    }
}

/// The best feasible plan and the best bound, both in the minimising sense.
pub struct Best<'a> {
    pub rows: &'a Rows<'a>,
    pub plan: Option<Draft>,
    pub objective: f64,
    pub bound: f64,
    /// A tuple that gains without limit, so that any feasible plan shows the problem to be unbounded.
    pub ray: Option<Vec<u32>>,
    /// Whether every plan's objective is a whole number.
    whole: bool,
}

impl<'a> Best<'a> {
    pub fn new(rows: &'a Rows<'a>) -> Self {
        let whole = rows.whole && rows.model.tables.iter().all(|table| table.costs.whole);
        Self { rows, plan: None, objective: f64::INFINITY, bound: f64::NEG_INFINITY, ray: None, whole }
    }

    /// Keeps a plan if it is feasible and the best so far.
    pub fn offer(&mut self, run: &Run, plan: &Draft) -> Result<()> {
        let plan = plan.tidy(run)?;
        if self.rows.admit(run, &plan)? { self.keep(run, plan) } else { Ok(()) }
    }

    /// Like `offer`, for a tidy plan that is known to meet the bounds.
    pub fn keep(&mut self, run: &Run, plan: Draft) -> Result<()> {
        let model = self.rows.model;
        if let Some(objective) = plan.objective(run, model)?.map(|objective| model.sense.apply(objective))
            && (self.plan.is_none() || objective < self.objective)
        {
            (self.plan, self.objective) = (Some(plan), objective);
            self.report(run);
        }
        self.refute()
    }

    /// Fails if there are both a ray and a plan.
    pub fn refute(&self) -> Result<()> {
        self.ray.as_ref().filter(|_| self.plan.is_some()).map_or(Ok(()), |ray| Err(exact::unbounded(ray)))
    }

    /// Takes a proven bound.
    pub fn raise(&mut self, run: &Run, bound: f64) {
        self.bound = self.bound.max(if self.whole { bound.ceil() } else { bound }.min(f64::MAX));
        self.report(run);
    }

    fn report(&self, run: &Run) {
        let sense = self.rows.model.sense;
        run.report(sense.apply(self.objective), sense.apply(self.bound.min(self.objective)));
    }

    /// The relative gap, which is 1 with no plan or no bound.
    pub fn gap(&self) -> f64 {
        relative_gap(self.objective, self.bound)
    }

    /// Whether there is a plan, and the bound leaves no room for a better one.
    pub fn is_settled(&self) -> bool {
        let judged = self.judge(Outcome::new(0, Vec::new(), self.rows.model.sense.apply(self.objective)));
        self.plan.is_some() && (judged.optimal || self.bound >= self.objective)
    }

    /// Gives the bound to an outcome, and decides whether that is optimal.
    pub fn judge(&self, outcome: Outcome) -> Outcome {
        let sense = self.rows.model.sense;
        outcome.with_bound(sense.apply(self.bound), sense, self.whole)
    }

    pub fn into_outcome(mut self) -> Result<Outcome> {
        let plan =
            self.plan.take().ok_or(Error::stopped("no plan that avoids the forbidden cells was found or ruled out"))?;
        Ok(self.judge(plan.into_outcome(self.rows.model.sense.apply(self.objective))))
    }
}
