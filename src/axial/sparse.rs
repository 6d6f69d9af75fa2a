//! Turns a caller's list of tuples into a sparse problem, and collects the solutions that come for free.

use super::list::{List, Sparse};
use super::parts::Parts;
use super::shape::{NONE, Shape, Tuples};
use super::{DEFAULT_WORK, fitting_start, nothing, publish, shortest};
use crate::base::sort::{Groups, sort_by};
use crate::base::{Error, Outcome, Result, Run, mem};

/// For each axis that has more values than the list has tuples, the values in use. The solver knows them by their
/// places here, so its time and memory follow the list. Empty for any other axis.
struct Names(Vec<Vec<u32>>);

impl Names {
    fn new(run: &Run, dims: &[usize], tuples: &[u32]) -> Result<Self> {
        let used = |(axis, &size): (usize, &usize)| {
            let mut values = Vec::new();
            if size > tuples.len() / dims.len() {
                values = mem::collect(tuples.iter().copied().skip(axis).step_by(dims.len()))?;
                sort_by(run, &mut values, Ord::cmp)?;
                values.dedup();
            }
            Ok(values)
        };
        mem::try_collect(dims.iter().enumerate().map(used)).map(Self)
    }

    /// Renumbers a caller's tuple. Returns false if it has a value that is not in use.
    #[inline]
    fn import(&self, shape: &Shape, given: &[u32], tuple: &mut [u32]) -> bool {
        shape.axes.iter().enumerate().all(|(at, &axis)| {
            let names = &self.0[axis];
            let index = if names.is_empty() { Ok(given[axis] as usize) } else { names.binary_search(&given[axis]) };
            index.map(|index| tuple[at] = (shape.range(at).start + index) as u32).is_ok()
        })
    }

    fn name(&self, axis: usize, index: u32) -> u32 {
        *self.0[axis].get(index as usize).unwrap_or(&index)
    }
}

/// Solves a valid list. `hint` is a solution made of its tuples, if the caller has one.
pub fn solve(
    run: &Run,
    dims: &[usize],
    tuples: &[u32],
    cost: &[f64],
    whole: bool,
    hint: Option<&[u32]>,
) -> Result<Outcome> {
    let (rank, rows, count) = (dims.len(), shortest(dims), cost.len());
    if rows == 0 {
        return Ok(nothing(rank));
    } else if count < rows {
        return Err(Error::infeasible(format!("a solution has {rows} tuples, but the list has only {count}")));
    }
    run.default_work(DEFAULT_WORK + 100 * tuples.len() as u64);
    let names = Names::new(run, dims, tuples)?;
    let sizes =
        mem::collect(dims.iter().zip(&names.0).map(|(&size, used)| if used.is_empty() { size } else { used.len() }))?;
    if let Some(axis) = sizes.iter().position(|&size| size < rows) {
        let message =
            format!("a solution has {rows} tuples, but the list has only {} values of index {axis}", sizes[axis]);
        return Err(Error::infeasible(message));
    }
    let shape = Shape::new(&sizes)?;
    let mut all = Tuples { rank, values: mem::with_capacity(tuples.len())?, cost: mem::with_capacity(count)? };
    let mut tuple = mem::filled(0, rank)?;
    for (given, &cost) in tuples.chunks_exact(rank).zip(cost).filter(|(_, cost)| cost.is_finite()) {
        run.watch(8 * rank)?;
        names.import(&shape, given, &mut tuple);
        all.push(&tuple, run.sense().apply(cost))?;
    }
    let problem = Sparse { list: sorted(run, rows, &all)?, shape };
    let (shape, list) = (&problem.shape, &problem.list);

    // Where a list has a solution on purpose, it tends to be the diagonal, the first, the last or the dearest.
    let diagonal = mem::collect((0..rows * rank).map(|at| (at / rank) as u32))?;
    let mut parts = Parts::new(run, &problem, &|axis, index| names.name(axis, index))?;
    for solution in [hint, fitting_start(run, dims), Some(&diagonal)].into_iter().flatten() {
        let mut listed = Tuples::new(rank);
        let mut seen = mem::filled(false, rows)?;
        for given in solution.chunks_exact(rank) {
            if names.import(shape, given, &mut tuple) && !std::mem::replace(&mut seen[tuple[0] as usize], true) {
                run.watch(8 * rank + 2 * list.row(tuple[0] as usize).len())?;
                list.find(&tuple).map_or(Ok(()), |_| listed.push(&tuple, 0.0))?;
            }
        }
        parts.offer(run, &first_fit(run, &problem, listed.iter())?)?;
    }
    parts.offer(run, &first_fit(run, &problem, all.iter())?)?;
    parts.offer(run, &first_fit(run, &problem, all.iter().rev())?)?;
    drop(all);
    let dearest = |row: usize| list.row(row).max_by(|&a, &b| list.tuples.cost[a].total_cmp(&list.tuples.cost[b]));
    parts.offer(run, &first_fit(run, &problem, (0..rows).filter_map(dearest).map(|id| list.tuples.get(id)))?)?;

    let bound = parts.search(run, &|axis, index| names.name(axis, index))?;
    let mut outcome = publish(run, shape, &parts.plan).map_err(|error| match error.is_stopped() {
        true => Error::stopped("no solution was found, and no proof that there is none"),
        false => error,
    })?;
    for given in outcome.indices.chunks_exact_mut(rank) {
        given.iter_mut().enumerate().for_each(|(axis, index)| *index = names.name(axis, *index));
    }
    Ok(outcome.with_bound(run.sense().apply(bound), run.sense(), whole))
}

/// The tuples in order, each once and at its least cost.
fn sorted(run: &Run, rows: usize, all: &Tuples) -> Result<List> {
    let mut groups = Groups::new(rows, all.iter().zip(0..).map(|(tuple, id)| (tuple[0], id)))?;
    let mut tuples =
        Tuples { rank: all.rank, values: mem::with_capacity(all.values.len())?, cost: mem::with_capacity(all.len())? };
    for row in 0..rows {
        let ids = &mut groups.items[groups.first[row] as usize..groups.first[row + 1] as usize];
        let key = |id: &u32| all.get(*id as usize);
        sort_by(run, ids, |a, b| key(a).cmp(key(b)))?;
        for same in ids.chunk_by(|a, b| key(a).iter().eq(key(b))) {
            run.watch(4 * all.rank * same.len())?;
            tuples.push(key(&same[0]), same.iter().map(|&id| all.cost[id as usize]).fold(f64::INFINITY, f64::min))?;
        }
    }
    List::new(rows, tuples)
}

/// The plan that takes each of these listed tuples whose values are still free.
fn first_fit<'a>(run: &Run, problem: &Sparse, tuples: impl Iterator<Item = &'a [u32]>) -> Result<Tuples> {
    let Sparse { shape, list } = problem;
    let (mut used, mut ids) = (mem::filled(false, shape.values())?, mem::filled(NONE, shape.rows())?);
    for tuple in tuples {
        run.watch(4 * tuple.len())?;
        if tuple.iter().all(|&value| !used[value as usize]) {
            run.watch(2 * list.row(tuple[0] as usize).len())?;
            tuple.iter().for_each(|&value| used[value as usize] = true);
            ids[tuple[0] as usize] = list.find(tuple).map_or(NONE, |id| id as u32);
        }
    }
    list.plan(&ids)
}
