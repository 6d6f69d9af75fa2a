//! Splits a sparse problem into parts that share no value, and searches each by itself. The work of a proof then adds
//! up over the parts, where in one tree it would multiply.

use super::construct::match_axis;
use super::costs::Costs;
use super::grain::Grain;
use super::list::{List, Sparse};
use super::search::Search;
use super::shape::{Shape, Tuples, total};
use crate::base::check::Magnitudes;
use crate::base::error::unless_stopped;
use crate::base::sets::DisjointSets;
use crate::base::sort::Groups;
use crate::base::sum::ExactSum;
use crate::base::{Error, Grow, Result, Run, Sense, mem};

/// Gives the caller's name for an index on one of the caller's axes.
pub type Name<'a> = &'a dyn Fn(usize, u32) -> u32;

pub struct Parts<'a> {
    problem: &'a Sparse,
    /// The values of each part, in order, so that its rows come first. A part is numbered as its first row.
    members: Groups,
    /// The parts that have more than one row, with how many.
    parts: Vec<(usize, usize)>,
    /// The best plan. In each part it is complete or blank.
    pub plan: Tuples,
    /// By row. The sum over a part's rows is a bound for it.
    floor: Vec<f64>,
}

impl<'a> Parts<'a> {
    pub fn new(run: &Run, problem: &'a Sparse, name: Name) -> Result<Self> {
        let Sparse { shape, list } = problem;
        let mut sets = DisjointSets::new(shape.values())?;
        let mut listed = mem::filled(false, shape.values())?;
        for tuple in list.tuples.iter() {
            run.watch(16 * tuple.len())?;
            for &value in tuple {
                sets.join(tuple[0] as usize, value as usize);
                listed[value as usize] = true;
            }
        }
        let needed = (0..shape.rank()).filter(|&axis| !shape.has_spares(axis));
        if let Some(value) = needed.flat_map(|axis| shape.range(axis)).find(|&value| !listed[value]) {
            return Err(Error::infeasible(format!("no allowed tuple has {}", describe(shape, name, value))));
        }
        // Values in no tuple go to one more group.
        let mut part_of = mem::filled(shape.rows() as u32, shape.values())?;
        for value in 0..shape.values() {
            run.watch(16)?;
            let leader = sets.find(value);
            part_of[leader] = part_of[leader].min(value as u32);
            part_of[value] = part_of[leader];
        }
        let members = Groups::new(shape.rows() + 1, part_of.iter().copied().zip(0..))?;
        let (plan, floor) = (Tuples::blank(shape.rank(), shape.rows())?, mem::filled(0.0, shape.rows())?);
        let mut whole = Self { problem, members, parts: Vec::new(), plan, floor };
        for row in 0..shape.rows() {
            run.watch(2 * list.row(row).len() + 8 * shape.rank())?;
            let cheapest =
                list.row(row).min_by(|&a, &b| list.tuples.cost[a].total_cmp(&list.tuples.cost[b])).unwrap_or(0);
            whole.floor[row] = list.tuples.cost[cheapest];
            match whole.size(row, 0) {
                0 => {}
                1 => whole.plan.set(list.tuples.get(cheapest), whole.floor[row]),
                rows => {
                    if let Some(axis) = (1..shape.rank()).find(|&axis| whole.size(row, axis) < rows) {
                        return Err(crowded(shape, name, row, rows, axis, whole.size(row, axis)));
                    }
                    whole.parts.try_push((row, rows))?;
                }
            }
        }
        Ok(whole)
    }

    /// How many values a part has on an axis.
    fn size(&self, part: usize, axis: usize) -> usize {
        let (members, range) = (self.members.of(part), self.problem.shape.range(axis));
        let below = |end: usize| members.partition_point(|&value| (value as usize) < end);
        below(range.end) - below(range.start)
    }

    /// Takes from a plan the parts in which it is complete and better.
    pub fn offer(&mut self, run: &Run, plan: &Tuples) -> Result<()> {
        let mut costs = Vec::new();
        for &(part, rows) in &self.parts {
            let rows = &self.members.of(part)[..rows];
            run.watch(30 * rows.len() + 500)?;
            let mut sum = |plan: &Tuples| {
                costs.clear();
                costs.try_extend(rows.iter().map(|&row| plan.cost[row as usize])).map(|()| total(&costs))
            };
            let new = sum(plan)?;
            if new.is_finite() && new < sum(&self.plan)? {
                rows.iter().for_each(|&row| self.plan.set(plan.get(row as usize), plan.cost[row as usize]));
            }
        }
        Ok(())
    }

    /// Searches the parts in turn until all are closed or a limit cuts in, and gives the bound.
    pub fn search(&mut self, run: &Run, name: Name) -> Result<f64> {
        self.report(run);
        unless_stopped(self.take_turns(run, name))?;
        Ok(self.report(run))
    }

    fn report(&self, run: &Run) -> f64 {
        let (total, bound) = (self.plan.total(), self.floor.iter().copied().collect::<ExactSum>().down());
        run.report(run.sense().apply(total), run.sense().apply(bound.min(total)));
        bound
    }

    fn take_turns(&mut self, run: &Run, name: Name) -> Result<()> {
        let mut local = mem::filled(0, self.problem.shape.values())?;
        let mut open = Vec::new();
        for at in 0..self.parts.len() {
            let (part, rows) = self.parts[at];
            let mut search = self.extract(run, part, rows, &mut local)?;
            let done = search.step(run);
            if done.is_ok() && search.record.total.is_infinite() {
                self.check_matchings(run, name, part, &search.costs)?;
            }
            self.take_in(name, part, &search)?;
            done?;
            if !search.record.closed {
                open.try_push((part, search))?;
            }
        }
        let mut reported = 0;
        while !open.is_empty() && (run.spent().is_some() || !open.iter().all(|(_, search)| search.is_stalled())) {
            if run.work() >= reported {
                self.report(run);
                reported = run.work() + 200 * self.floor.len() as u64;
            }
            let done = run.parallel(open.iter_mut(), |run, (_, search)| search.step(run));
            open.iter().try_for_each(|(part, search)| self.take_in(name, *part, search))?;
            done?;
            open.retain(|(_, search)| !search.record.closed);
        }
        Ok(())
    }

    /// A part as a problem of its own. `local` gets its values' new numbers.
    fn extract(&self, run: &Run, part: usize, rows: usize, local: &mut [u32]) -> Result<Search<Sparse>> {
        let (Sparse { shape, list }, members) = (self.problem, self.members.of(part));
        run.tick(5000 + 4 * members.len())?;
        members.iter().zip(0..).for_each(|(&value, number)| local[value as usize] = number);
        let (mut tuples, mut plan) = (Tuples::new(shape.rank()), Tuples::blank(shape.rank(), rows)?);
        let mut tuple = mem::filled(0, shape.rank())?;
        for row in members[..rows].iter().map(|&row| row as usize) {
            for id in list.row(row) {
                run.tick(4 * tuple.len())?;
                tuple.iter_mut().zip(list.tuples.get(id)).for_each(|(new, &old)| *new = local[old as usize]);
                tuples.push(&tuple, list.tuples.cost[id])?;
                if self.plan.get(row).iter().eq(list.tuples.get(id)) {
                    plan.set(&tuple, list.tuples.cost[id]);
                }
            }
        }
        let numbers = Magnitudes::of(&tuples.cost, Sense::Minimize).unwrap_or(Magnitudes::NONE);
        let grain = Grain::of(run, &tuples.cost, numbers, rows)?;
        let shape = Shape::new(&mem::collect((0..shape.rank()).map(|axis| self.size(part, axis)))?)?;
        Search::new(run, Sparse { shape, list: List::new(rows, tuples)? }, grain, numbers, plan, false)
    }

    /// Fails if the rows of a part cannot be matched with one of the other axes, even if the rest are ignored.
    fn check_matchings(&self, run: &Run, name: Name, part: usize, own: &Sparse) -> Result<()> {
        let price = mem::filled(0.0, own.shape.values())?;
        for axis in 1..own.shape.rank() {
            if let Some((row, rows)) = match_axis(run, &own.shape, &own.list, &price, None, axis)?.crowded {
                return Err(crowded(
                    &self.problem.shape,
                    name,
                    self.members.of(part)[row] as usize,
                    rows,
                    axis,
                    rows - 1,
                ));
            }
        }
        Ok(())
    }

    /// Copies a part's plan and bound from its search.
    fn take_in(&mut self, name: Name, part: usize, search: &Search<Sparse>) -> Result<()> {
        let (record, members) = (&search.record, self.members.of(part));
        let rows = members[..search.costs.shape().rows()].iter().map(|&row| row as usize);
        if record.bound == f64::INFINITY {
            return Err(Error::infeasible(format!(
                "a complete search shows that no choice of tuples covers {} and the {} more that tuples link to it",
                describe(&self.problem.shape, name, part),
                rows.len() - 1
            )));
        }
        if record.bound > rows.clone().map(|row| self.floor[row]).collect::<ExactSum>().down() {
            rows.clone().for_each(|row| self.floor[row] = 0.0);
            self.floor[part] = record.bound.min(record.total);
        }
        for (at, row) in rows.enumerate().filter(|_| record.total.is_finite()) {
            self.plan
                .get_mut(row)
                .iter_mut()
                .zip(record.plan.get(at))
                .for_each(|(old, &new)| *old = members[new as usize]);
            self.plan.cost[row] = record.plan.cost[at];
        }
        Ok(())
    }
}

/// `value 7 of index 2`.
fn describe(shape: &Shape, name: Name, value: usize) -> String {
    let at = (0..shape.rank()).take_while(|&at| shape.range(at).end <= value).count();
    let axis = shape.axes[at];
    format!("value {} of index {axis}", name(axis, (value - shape.range(at).start) as u32))
}

/// The error for `rows` rows, `row` among them, that have too few values of an axis.
fn crowded(shape: &Shape, name: Name, row: usize, rows: usize, axis: usize, values: usize) -> Error {
    let (first, more, axis) = (describe(shape, name, row), rows - 1, shape.axes[axis]);
    let values = if values == 1 { "1 value".to_owned() } else { format!("{values} values") };
    Error::infeasible(format!("{first} and {more} more of that index have only {values} of index {axis} between them"))
}
