//! The anytime search: shares the work among the methods that raise the bound and those that find solutions.
//!
//! After a first local search and pricing it runs in slices, which grow with the work done so far. Each goes to the
//! task that is furthest behind its share. The search is closed when the bound meets the best solution.

use rand::RngExt;

use super::costs::{Costs, descend};
use super::grain::Grain;
use super::pair::Combiner;
use super::prices::Prices;
use super::pricing::Pricing;
use super::proof::{Prover, Standing};
use super::resolve::Resolver;
use super::shape::{NONE, Tuples};
use super::sweep::Sweeper;
use super::tree::Rules;
use super::twins::Twins;
use super::{construct, cycles, paths};
use crate::base::check::Magnitudes;
use crate::base::error::unless_stopped;
use crate::base::{Result, Rng, Run, mem};

/// Up to this many rows, a proof is usually within reach.
const SMALL: usize = 45;

#[derive(Clone, Copy, PartialEq)]
enum Task {
    Prove,
    Beam,
    Resolve,
    Reprice,
}

const TASKS: [Task; 4] = [Task::Prove, Task::Beam, Task::Resolve, Task::Reprice];

/// What a search has established.
pub struct Record {
    /// The best plan. Until `total` is finite, it is the latest attempt at one.
    pub plan: Tuples,
    pub total: f64,
    /// Proven. Infinite if there is no solution.
    pub bound: f64,
    /// Whether nothing better remains to be found.
    pub closed: bool,
    /// A row with no allowed tuple.
    pub empty_row: Option<usize>,
}

pub struct Search<C> {
    pub costs: C,
    pub record: Record,
    grain: Grain,
    /// No solution costs more.
    ceiling: f64,
    /// As in `Rules`. Twins are looked for once the tree has done enough work to pay for that.
    paths: Vec<u32>,
    twins: Twins,
    twins_sought: bool,
    rng: Rng,
    pricing: Option<Pricing>,
    prover: Prover,
    sweeper: Sweeper,
    resolve_size: f64,
    /// For each task, its work, and what it has lately taken off the gap.
    spent: [u64; 4],
    gained: [f64; 4],
    /// The work of all tasks at the last gain.
    last_gain: u64,
}

impl<C: Costs> Search<C> {
    /// `plan` may be incomplete. If `cyclic`, it must be three single cycles, as will every solution.
    pub fn new(run: &Run, costs: C, grain: Grain, numbers: Magnitudes, plan: Tuples, cyclic: bool) -> Result<Self> {
        let rows = costs.shape().rows();
        let ceiling = (rows as f64 * numbers.largest).next_up();
        let bound = if numbers.negative { -ceiling } else { 0.0 };
        let mut search = Self {
            sweeper: Sweeper::new(&costs),
            costs,
            record: Record { total: plan.total(), plan, bound, closed: false, empty_row: None },
            grain,
            ceiling,
            paths: if cyclic { paths::empty(rows)? } else { Vec::new() },
            twins: Twins::default(),
            twins_sought: cyclic,
            rng: run.rng(1),
            pricing: None,
            prover: Prover::new(),
            resolve_size: 20.0,
            spent: [0; 4],
            gained: [0.0; 4],
            last_gain: 0,
        };
        search.raise(bound);
        Ok(search)
    }

    /// Whether it can neither prove any more nor, to judge by the work since its last gain, find anything better.
    pub fn is_stalled(&self) -> bool {
        self.prover.overgrown && self.spent.iter().sum::<u64>() > 4 * self.last_gain + 2_000_000_000
    }

    /// Does one slice of work. If a limit cuts in, the record holds what was established.
    pub fn step(&mut self, run: &Run) -> Result<()> {
        let (began, before) = (run.work(), (self.record.total, self.record.bound));
        let spent: u64 = self.spent.iter().sum();
        let effort = (spent / 8).max(20 * self.costs.shape().values() as u64 + 200_000);
        let task = self.next_task();
        let done = match task {
            _ if self.pricing.is_none() => self.begin(run),
            Task::Prove => self.prove(run, effort),
            Task::Beam => self.sweep(run, effort),
            Task::Resolve => self.resolve(run, effort),
            Task::Reprice => self.reprice(run),
        };
        let gain = if task == Task::Reprice { self.record.bound - before.1 } else { before.0 - self.record.total };
        if spent > 0 && gain > 0.0 && gain.is_finite() {
            self.gained.iter_mut().for_each(|gained| *gained *= 0.8);
            self.gained[task as usize] += gain;
        }
        self.spent[task as usize] = self.spent[task as usize].saturating_add(run.work() - began + 1);
        if before != (self.record.total, self.record.bound) {
            self.last_gain = spent;
        }
        done.and_then(|()| Ok(run.tick(100)?))
    }

    fn next_task(&self) -> Task {
        let Some(pricing) = &self.pricing else { return Task::Reprice };
        let (rows, recent) = (self.costs.shape().rows(), self.gained.iter().sum::<f64>());
        let fruitful = |task: Task| if recent > 0.0 { 8.0 * self.gained[task as usize] / recent } else { 0.0 };
        // A tree is likely to close a gap that is narrow, or that it has come a good way into.
        let gap = self.goal() - pricing.prices.bound;
        let hopeful = rows <= SMALL || gap < 12.0 * pricing.spacing || self.prover.slack > 0.25 * gap;
        let share = |task: Task| match task {
            Task::Prove if self.prover.overgrown => 0.1,
            Task::Prove if hopeful => 32.0,
            Task::Prove => (100.0 / rows as f64).max(0.1),
            Task::Reprice => 0.5 + fruitful(task),
            _ => 1.0 + fruitful(task),
        };
        let behind = |task: &Task| (self.spent[*task as usize] as f64 + 3e5) / share(*task);
        TASKS.into_iter().min_by(|a, b| behind(a).total_cmp(&behind(b))).unwrap_or(Task::Prove)
    }

    /// What a solution must cost at most, to be of interest.
    fn goal(&self) -> f64 {
        self.grain.goal(self.record.total).min(self.ceiling)
    }

    fn rules(&self) -> Rules<'_> {
        Rules { grain: self.grain, cells: self.costs.cells(), twins: &self.twins, paths: &self.paths }
    }

    /// Takes a proven bound into the record.
    fn raise(&mut self, bound: f64) {
        let (goal, record) = (self.goal(), &mut self.record);
        record.bound = record.bound.max(self.grain.round_up(bound));
        record.closed |= record.bound > goal;
        if record.closed && record.total.is_infinite() {
            record.bound = f64::INFINITY;
        }
    }

    /// Takes a plan into the record, as far as it is better.
    fn keep(&mut self, run: &Run, mut plan: Tuples) -> Result<()> {
        if self.paths.is_empty() && self.record.total.is_finite() && !plan.cost.contains(&f64::INFINITY) {
            unless_stopped(Combiner::new(self.costs.shape())?.absorb(run, &mut plan, &self.record.plan))?;
        }
        let total = plan.total();
        if total < self.record.total || self.record.total.is_infinite() {
            (self.record.plan, self.record.total) = (plan, total);
            self.raise(f64::NEG_INFINITY);
        }
        Ok(())
    }

    /// Completes a plan, improves it by local search, keeps it, and gives its total.
    fn finish(&mut self, run: &Run, mut plan: Tuples, effort: u64) -> Result<f64> {
        self.costs.complete(run, &mut plan, effort, &mut self.rng)?;
        let improved = if !self.paths.is_empty() {
            if plan.total().is_infinite() || !cycles::is_solution(&plan)? {
                descend(run, &self.costs, &mut plan)?;
                cycles::repair(run, &self.costs, &mut plan)?;
            }
            cycles::polish(run, &self.costs, &mut plan)
        } else if plan.values.contains(&NONE) {
            Ok(())
        } else {
            descend(run, &self.costs, &mut plan)
        };
        let total = plan.total();
        self.keep(run, plan).and(improved).map(|()| total)
    }

    fn begin(&mut self, run: &Run) -> Result<()> {
        let shape = self.costs.shape();
        let mut price = mem::filled(0.0, shape.values())?;
        if let Some(list) = self.costs.list().filter(|_| shape.rank() == 2) {
            // With two indices, one matching gives the best plan and the best prices.
            let matching = construct::match_axis(run, shape, list, &price, None, 1)?;
            price[shape.range(1)].copy_from_slice(&matching.price);
            self.keep(run, list.plan(&matching.labels)?)?;
        }
        let costs = &self.costs;
        let mut prices = Prices::prove(run, costs.shape(), price, &|price, picks| costs.cheapest(run, price, picks))?;
        self.record.empty_row = prices.least.iter().position(|least| least.is_infinite());
        self.raise(prices.bound);
        if !self.record.closed {
            self.finish(run, self.record.plan.copy()?, 0)?;
        }
        if !self.record.closed {
            let levelled = prices.level(run, &self.costs)?;
            self.raise(levelled.bound);
            prices = if levelled.bound > prices.bound { levelled } else { prices };
        }
        if let Some(list) = self.costs.list().filter(|_| !self.record.closed && self.record.total.is_infinite()) {
            let plan = construct::by_axes(run, self.costs.shape(), list, &prices.price)?;
            self.finish(run, plan, 20 * self.costs.len() as u64)?;
        }
        if self.record.closed {
            return Ok(());
        }
        self.pricing = Some(Pricing::new(run, &self.costs, prices, &self.record.plan)?);
        // Without a solution the core may have none either, and steps on all the costs are slow: they can wait.
        if self.record.total.is_finite() || self.costs.len() < 1 << 16 { self.reprice(run) } else { Ok(()) }
    }

    /// Raises the prices, and builds a solution by them.
    fn reprice(&mut self, run: &Run) -> Result<()> {
        let goal = self.goal();
        let Some(pricing) = &mut self.pricing else { return Ok(()) };
        let raised = pricing.raise(run, &self.costs, self.grain, &self.record.plan, goal);
        let bound = pricing.prices.bound;
        self.raise(bound);
        if let Some(mut plan) = raised? {
            (0..plan.len()).for_each(|row| plan.cost[row] = self.costs.cost(plan.get(row)));
            self.finish(run, plan, 0)?;
        }
        let shape = self.costs.shape();
        if let Some(pricing) = self.pricing.as_ref().filter(|_| !self.record.closed && shape.rows() > SMALL) {
            let list = self.costs.list().unwrap_or(&pricing.core);
            self.finish(
                run,
                construct::by_axes(run, shape, list, &pricing.prices.price)?,
                20 * self.costs.len() as u64,
            )?;
        }
        Ok(())
    }

    fn prove(&mut self, run: &Run, effort: u64) -> Result<()> {
        let entries = (self.costs.len() * self.costs.shape().rank()) as u64;
        if !self.twins_sought && (entries < 1 << 20 || self.spent[Task::Prove as usize] > entries / 2) {
            (self.twins, self.twins_sought) = (self.costs.twins(run)?, true);
            if self.twins.exist() {
                self.prover = Prover::new();
            }
        }
        let Some(pricing) = &self.pricing else { return Ok(()) };
        let now = Standing { bound: self.record.bound, goal: self.goal(), best: self.record.total };
        let mut prover = std::mem::replace(&mut self.prover, Prover::new());
        let advance = prover.advance(run, &self.costs, pricing, self.rules(), now, effort)?;
        self.prover = prover;
        if let Some(plan) = advance.found {
            self.keep(run, plan)?;
        }
        if let Some(target) = advance.refuted {
            self.record.closed |= target >= self.goal();
            self.raise(self.grain.above(target));
        }
        Ok(())
    }

    fn sweep(&mut self, run: &Run, effort: u64) -> Result<()> {
        let rules = Rules { grain: self.grain, cells: self.costs.cells(), twins: &self.twins, paths: &self.paths };
        let Some(pricing) = &mut self.pricing else { return Ok(()) };
        if !self.sweeper.widen(run, self.costs.shape(), rules, effort) {
            self.spent[Task::Beam as usize] += effort;
            return Ok(());
        }
        let (prices, core) = pricing.wide(run, &self.costs, &self.record.plan)?;
        let plan = self.sweeper.sweep(run, &self.costs, prices, core, rules, &mut self.rng)?;
        self.finish(run, plan, effort).map(|total| self.sweeper.learn(total))
    }

    /// Each thread improves its own copy of the best plan, and the copies are combined.
    fn resolve(&mut self, run: &Run, effort: u64) -> Result<()> {
        let Record { plan, total: before, .. } = &self.record;
        if before.is_infinite() {
            let attempt =
                if self.costs.list().is_some() { plan.copy()? } else { Tuples::blank(plan.rank, plan.len())? };
            return self.finish(run, attempt, effort).map(drop);
        }
        let rules =
            Rules { grain: self.grain, cells: self.costs.cells(), twins: &Twins::default(), paths: &self.paths };
        let rules = Rules { cells: None, ..rules };
        let Some(pricing) = &mut self.pricing else { return Ok(()) };
        let (prices, core) = pricing.wide(run, &self.costs, plan)?;
        let each = (self.spent[Task::Resolve as usize] / (3 * core.rows() as u64)).max(200_000);
        let seeds = mem::collect((0..run.threads()).map(|_| self.rng.random()))?;
        let (shape, size, before, until) = (self.costs.shape(), self.resolve_size, *before, run.work() + effort);
        let ends = run.parallel(seeds.into_iter(), |run, seed| {
            let mut resolver = Resolver::new(run, shape, core, prices, rules, plan, size)?;
            resolver.improve(run, until, each, &mut run.rng(seed))?;
            Ok((resolver.plan, resolver.size))
        })?;
        for (plan, size) in ends {
            self.keep(run, plan)?;
            self.resolve_size = size;
        }
        // Local search reads a whole list several times.
        let affordable = self.costs.list().is_none_or(|list| effort > 100 * list.tuples.len() as u64);
        if self.record.total < before && affordable {
            self.finish(run, self.record.plan.copy()?, 0).map(drop)
        } else {
            Ok(())
        }
    }
}
