//! Improves a solution by solving a few related rows at a time exactly.

use rand::RngExt;

use super::list::List;
use super::paths;
use super::prices::Prices;
use super::shape::{NONE, Shape, Tuples, total};
use super::tree::{Rules, Scope, Tree};
use crate::base::error::unless_stopped;
use crate::base::{Grow, Result, Rng, Run, mem};

pub struct Resolver<'a> {
    shape: &'a Shape,
    /// Each row's tuples are in the order of their reduced costs.
    core: &'a List,
    prices: &'a Prices,
    rules: Rules<'a>,
    pub plan: Tuples,
    /// How many rows to take.
    pub size: f64,
    owner: Vec<u32>,
    /// For a value, its place in `values`, and for a row 0, if it is in the set. Else `NONE`.
    place: Vec<u32>,
    rows: Vec<usize>,
    values: Vec<(u32, bool)>,
}

impl<'a> Resolver<'a> {
    pub fn new(
        run: &Run,
        shape: &'a Shape,
        core: &'a List,
        prices: &'a Prices,
        rules: Rules<'a>,
        plan: &Tuples,
        size: f64,
    ) -> Result<Self> {
        let (owner, place) = (plan.owners(run, shape)?, mem::filled(NONE, shape.values())?);
        Ok(Self {
            shape,
            core,
            prices,
            rules,
            plan: plan.copy()?,
            size,
            owner,
            place,
            rows: Vec::new(),
            values: Vec::new(),
        })
    }

    /// Improves `plan` until the run has done `until` steps of work, or a limit cuts in.
    /// Each set of rows gets `effort`. Sets grow while they are solved within it, and shrink when they are not.
    pub fn improve(&mut self, run: &Run, until: u64, effort: u64, rng: &mut Rng) -> Result<()> {
        while unless_stopped(self.resolve(run, effort, rng))?.is_some() && run.work() < until {}
        Ok(())
    }

    /// Starts from a row with a dear tuple, and adds the rows that stand in the way of cheap ones.
    fn choose_rows(&mut self, run: &Run, rng: &mut Rng) -> Result<()> {
        self.rows.drain(..).for_each(|row| self.place[row] = NONE);
        self.values.drain(..).for_each(|(value, _)| self.place[value as usize] = NONE);
        let (n, size) = (self.shape.rows(), self.size as usize);
        let excess = |row: usize| self.prices.reduced(self.plan.get(row), self.plan.cost[row]);
        let seed = (0..6).map(|_| rng.random_range(0..n)).max_by(|&a, &b| excess(a).total_cmp(&excess(b))).unwrap_or(0);
        self.place[seed] = 0;
        self.rows.try_push(seed)?;
        for attempt in 0..20 * size {
            run.tick(20 + self.shape.rank())?;
            let ids = self.core.row(self.rows[rng.random_range(0..self.rows.len())]);
            let reach = ids.len().min(4 + attempt / 4);
            for &value in self.core.tuples.get(ids.start + rng.random_range(0..reach)) {
                let row = self.owner[value as usize] as usize;
                if self.place.get(row) == Some(&NONE) {
                    self.place[row] = 0;
                    self.rows.try_push(row)?;
                }
            }
            if self.rows.len() >= size.min(n) {
                break;
            }
        }
        Ok(())
    }

    fn open(&mut self, tuple: &[u32]) -> Result<()> {
        for (axis, &value) in tuple.iter().enumerate().skip(1) {
            if self.place[value as usize] == NONE {
                self.place[value as usize] = self.values.len() as u32;
                self.values.try_push((value, self.shape.has_spares(axis)))?;
            }
        }
        Ok(())
    }

    fn resolve(&mut self, run: &Run, effort: u64, rng: &mut Rng) -> Result<()> {
        self.choose_rows(run, rng)?;
        let (core, prices) = (self.core, self.prices);
        let (mut old, mut tuples) = (Tuples::new(self.plan.rank), Tuples::new(self.plan.rank));
        // A tuple is rarely of use if it takes half of what there is to gain. With spare values that is not known yet.
        let reach = match self.shape.values() == self.shape.rank() * self.shape.rows() {
            true => {
                0.5 * self.rows.iter().map(|&row| prices.reduced(self.plan.get(row), self.plan.cost[row])).sum::<f64>()
            }
            false => f64::INFINITY,
        };
        for &row in &self.rows {
            let (mut ids, mut beyond) = (core.row(row).start..core.row(row).start, core.row(row).end);
            while ids.end < beyond {
                let middle = ids.end.midpoint(beyond);
                if prices.reduced(core.tuples.get(middle), core.tuples.cost[middle]) <= reach {
                    ids.end = middle + 1
                } else {
                    beyond = middle
                }
            }
            old.push(self.plan.get(row), self.plan.cost[row])?;
            run.tick(4 * ids.len() + 200)?;
            let is_free = |value: &u32| self.place.get(self.owner[*value as usize] as usize) != Some(&NONE);
            let others = ids.filter(|&id| core.tuples.get(id)[1..].iter().all(is_free));
            for id in others.filter(|&id| !core.tuples.get(id).iter().eq(self.plan.get(row))) {
                tuples.push(core.tuples.get(id), core.tuples.cost[id])?;
            }
            tuples.push(self.plan.get(row), self.plan.cost[row])?;
        }
        tuples.iter().try_for_each(|tuple| self.open(tuple))?;
        let unused = self.values.iter().filter(|(value, _)| self.owner[*value as usize] == NONE);
        let excess = old.iter().zip(&old.cost).map(|(tuple, &cost)| prices.reduced(tuple, cost)).sum::<f64>()
            - unused.map(|(value, _)| prices.price[*value as usize]).sum::<f64>();
        let mut ends = mem::copied(self.rules.paths)?;
        if !ends.is_empty() {
            run.tick(4 * ends.len())?;
            self.plan
                .iter()
                .filter(|t| self.place[t[0] as usize] == NONE)
                .for_each(|triple| paths::add(&mut ends, triple));
        }
        let (best, rules) = (total(&old.cost), Rules { paths: &ends, ..self.rules });
        let scope = Scope { tuples, rows: old.len(), values: &self.values, place: &self.place, base: best - excess };
        let mut tree = Tree::new(run, scope, prices, rules.twins, rules.grain.goal(best))?;
        if let Some(better) = tree.explore(run, rules, best, effort)? {
            old.values.iter().for_each(|&value| self.owner[value as usize] = NONE);
            for (tuple, &cost) in better.iter().zip(&better.cost) {
                self.plan.set(tuple, cost);
                tuple.iter().for_each(|&value| self.owner[value as usize] = tuple[0]);
            }
        }
        self.size =
            (self.size * if tree.is_finished() { 1.02 } else { 0.93 }).min(self.shape.rows().min(1000) as f64).max(4.0);
        Ok(())
    }
}
