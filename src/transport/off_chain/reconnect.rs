//! Improves a plan by cutting its tuples in two and joining the halves again at their true costs.
//!
//! A cut has some groups with bounds on one side. The axes that only they use *move*, those that both sides use are
//! the *key*, and halves with the same key can be joined without changing any bounded sum. The best way to join them is
//! a two-index transport problem. Where one group alone is cut off, its sums may also change within their bounds.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::draft::{Best, Draft, cost_of};
use super::rows::Rows;
use super::surrogate::cost_scale;
use crate::base::check::MAX_MAGNITUDE;
use crate::base::outcome::EXACT_LIMIT;
use crate::base::sort::sort_by;
use crate::base::{Error, Grow, Outcome, Result, Rng, Run, Sense, mem};
use crate::transport::chain::{self, Group, Groups, union};
use crate::transport::model::Model;
use crate::transport::numbering::Numbering;
use crate::transport::{Table, exact};

/// The most entries of a plan, and the most unused halves, in one transport problem.
const BATCH: usize = 1024;
/// A round of cuts that gains less than this share of the cost is the last.
const LEAST_GAIN: f64 = 1e-4;
/// So is one at whose rate it would take more rounds than this to reach the best plan.
const CATCH_UP: f64 = 8.0;
/// While no plan is known, forbidden tuples are moved about for this many rounds in a row without gain.
const WANDERING: usize = 64;

struct Cut<'a> {
    moving: Vec<u32>,
    key: Vec<u32>,
    /// If sums may change: the tables whose bounds they must stay within.
    limits: Option<&'a [usize]>,
}

pub struct Reconnector<'a> {
    rows: &'a Rows<'a>,
    /// The groups with bounds, in the order of the chain.
    groups: Vec<&'a Group>,
    /// The axes that have costs and no bounds.
    free: Vec<u32>,
    /// Whether a join may move forbidden amounts to other forbidden tuples, at random.
    wanders: bool,
    rng: Rng,
}

/// The amount of forbidden tuples in some entries, and the cost of the others.
fn value<'a>(run: &Run, model: &Model, entries: impl Iterator<Item = (&'a [u32], f64)>) -> Result<(f64, f64)> {
    let (mut forbidden, mut total) = (0.0, 0.0);
    for (tuple, amount) in entries {
        run.tick(8 * model.tables.len())?;
        match cost_of(model, tuple) {
            f64::INFINITY => forbidden += amount,
            cost => total += cost * amount,
        }
    }
    Ok((forbidden, total))
}

fn indices<'a>(tuple: &'a [u32], axes: &'a [u32]) -> impl Iterator<Item = u32> + Clone {
    axes.iter().map(|&axis| tuple[axis as usize])
}

impl<'a> Reconnector<'a> {
    pub fn new(run: &Run, rows: &'a Rows<'a>, groups: &'a Groups, order: &[usize]) -> Result<Self> {
        let groups = mem::collect(order.iter().map(|&group| &groups.bounded[group]))?;
        let anchored = union(groups.iter().map(|group| &group.set[..]))?;
        let priced = rows.model.tables.iter().filter(|table| table.is_costly() || table.is_sparse());
        let mut free = union(priced.map(|table| &table.set[..]))?;
        free.retain(|axis| anchored.binary_search(axis).is_err());
        Ok(Self { rows, groups, free, wanders: false, rng: run.rng(1) })
    }

    /// Reconnects a plan that meets the bounds until it stops gaining, and offers each step. With `persist`, and
    /// no plan known, it tries harder to be rid of forbidden tuples.
    pub fn improve(&mut self, run: &Run, plan: &Draft, persist: bool, best: &mut Best) -> Result<()> {
        let (model, count) = (self.rows.model, self.groups.len());
        let mut plan = plan.tidy(run)?;
        best.offer(run, &plan)?;
        if self.rows.whole && plan.amounts.iter().sum::<f64>() >= EXACT_LIMIT {
            return Ok(());
        }
        let mut idle = 0;
        loop {
            let before = value(run, model, plan.entries())?;
            self.wanders = idle > 0 && before.0 > 0.0;
            // Each group alone, each longer start of the chain, as many random sides, and each free axis.
            let mut cuts = mem::collect(0..3 * count + self.free.len())?;
            cuts.shuffle(&mut self.rng);
            for number in cuts {
                if best.is_settled() {
                    return Ok(());
                }
                if let Some(cut) = self.cut(run, number)?
                    && self.apply(run, &cut, &mut plan)?
                {
                    plan = plan.tidy(run)?;
                    best.offer(run, &plan)?;
                }
            }
            let after = value(run, model, plan.entries())?;
            let behind = if best.plan.is_some() { (after.1 - best.objective) / CATCH_UP } else { 0.0 };
            let cheaper = !self.wanders && after.1 < before.1 - behind.max(LEAST_GAIN * before.1.abs());
            idle = if cheaper || after.0 < before.0 * (1.0 - LEAST_GAIN) { 0 } else { idle + 1 };
            if idle > if persist && best.plan.is_none() { WANDERING } else { 0 } {
                return Ok(());
            }
        }
    }

    fn cut(&mut self, run: &Run, number: usize) -> Result<Option<Cut<'a>>> {
        let count = self.groups.len();
        if let Some(free) = number.checked_sub(3 * count) {
            return Ok(Some(Cut { moving: mem::collect([self.free[free]])?, key: Vec::new(), limits: Some(&[]) }));
        }
        let (kind, place) = (number / count, number % count);
        let inside = mem::collect((0..count).map(|at| [at == place, at <= place, self.rng.random()][kind]))?;
        let size = inside.iter().filter(|&&inside| inside).count();
        if kind > 0 && (size < 2 || size + 2 > count) {
            return Ok(None);
        }
        let side =
            |wanted: bool| union((0..count).filter(|&at| inside[at] == wanted).map(|at| &self.groups[at].set[..]));
        let (mut moving, others) = (side(true)?, side(false)?);
        run.tick(32 * (count + moving.len() + others.len()))?;
        let key = mem::collect(moving.iter().copied().filter(|axis| others.binary_search(axis).is_ok()))?;
        moving.retain(|axis| key.binary_search(axis).is_err());
        let limits = (kind == 0).then(|| &self.groups[place].tables[..]);
        Ok((!moving.is_empty()).then_some(Cut { moving, key, limits }))
    }

    /// Reconnects the entries of each key, in random batches if they are many. Says whether that gained.
    fn apply(&mut self, run: &Run, cut: &Cut, plan: &mut Draft) -> Result<bool> {
        let mut entries = mem::collect(0..plan.len())?;
        let shuffle = mem::collect(entries.iter().map(|_| self.rng.random::<u32>()))?;
        let by_key = |a: usize, b: usize| indices(plan.tuple(a), &cut.key).cmp(indices(plan.tuple(b), &cut.key));
        sort_by(run, &mut entries, |&a, &b| by_key(a, b).then((shuffle[a], a).cmp(&(shuffle[b], b))))?;
        run.tick(128 * entries.len() + self.rows.len())?;
        let classes = mem::collect(entries.chunk_by(|&a, &b| by_key(a, b).is_eq()))?;
        let (mut sums, mut gained) = (self.rows.sums(run, plan)?, false);
        for batch in classes.iter().flat_map(|class| class.chunks(class.len().div_ceil(class.len().div_ceil(BATCH)))) {
            if let Some(joined) = self.join(run, cut, plan, batch, &sums)? {
                for &entry in batch {
                    let amount = std::mem::take(&mut plan.amounts[entry]);
                    self.rows.of_tuple(plan.tuple(entry)).for_each(|row| sums[row] -= amount);
                }
                joined
                    .entries()
                    .for_each(|(tuple, amount)| self.rows.of_tuple(tuple).for_each(|row| sums[row] += amount));
                plan.append(&joined)?;
                gained = true;
            }
        }
        Ok(gained)
    }

    /// Better entries in place of a batch with one key, if there are any.
    fn join(&mut self, run: &Run, cut: &Cut, plan: &Draft, batch: &[usize], sums: &[f64]) -> Result<Option<Draft>> {
        let model = self.rows.model;
        let staying =
            mem::collect((0..model.dims.len() as u32).filter(|axis| cut.moving.binary_search(axis).is_err()))?;
        let (mut stay, mut go) = (Halves::new(&staying, batch.len())?, Halves::new(&cut.moving, batch.len() + BATCH)?);
        for &entry in batch {
            run.tick(64 + 4 * model.dims.len())?;
            stay.add(plan.tuple(entry), plan.amounts[entry])?;
            go.add(plan.tuple(entry), plan.amounts[entry])?;
        }
        let (lower, upper) = match cut.limits {
            Some(tables) => self.loosen(run, &mut go, tables, sums)?,
            None => (mem::copied(&go.amounts)?, mem::copied(&go.amounts)?),
        };
        if go.amounts.len() < 2 {
            return Ok(None);
        }
        let before = value(run, model, batch.iter().map(|&entry| (plan.tuple(entry), plan.amounts[entry])))?;
        let (mut cost, wanders) = (pair_costs(run, model, &stay, &go)?, self.wanders && before.0 > 0.0);
        if before.0 > 0.0 {
            let penalty = (4.0 * cost_scale(model) * batch.len() as f64).min(MAX_MAGNITUDE / 32.0);
            run.tick(2 * cost.len())?;
            for cost in cost.iter_mut().filter(|cost| **cost == f64::INFINITY) {
                *cost = penalty * if wanders { f64::from(28 + (self.rng.random::<u32>() & 3)) } else { 1.0 };
            }
        }
        let tables = [
            Table::dense(&[0]).lower(&stay.amounts).upper(&stay.amounts),
            Table::dense(&[0, 1]).cost(&cost),
            Table::dense(&[1]).lower(&lower).upper(&upper),
        ];
        let Some(flow) = solve_two_index(run, &[stay.amounts.len(), go.amounts.len()], &tables)? else {
            return Ok(None);
        };
        let (mut joined, mut tuple) = (Draft::empty(model), mem::filled(0, model.dims.len())?);
        for (pair, &amount) in flow.tuples().zip(&flow.values) {
            stay.write(pair[0] as usize, &mut tuple);
            go.write(pair[1] as usize, &mut tuple);
            joined.push(&tuple, amount)?;
        }
        let after = value(run, model, joined.entries())?;
        let to_beat = if wanders { f64::INFINITY } else { before.1 - 1e-14 * before.1.abs() };
        Ok((after < (before.0, to_beat)).then_some(joined))
    }

    /// Adds unused halves, all of them if they are few, and gives the bounds on the amount of each half.
    fn loosen(&mut self, run: &Run, go: &mut Halves, tables: &[usize], sums: &[f64]) -> Result<(Vec<f64>, Vec<f64>)> {
        let (rows, dims) = (self.rows, self.rows.model.dims);
        let range = |tuple: &[u32], amount: f64| {
            let bounded = tables.iter().filter(|&&table| rows.model.tables[table].is_bounded());
            bounded.fold((0.0, f64::INFINITY), |(lower, upper): (f64, f64), &table| match rows.row(table, tuple) {
                Some(row) => (
                    lower.max(amount - (sums[row] - rows.lower[row]).max(0.0)),
                    upper.min(amount + (rows.upper[row] - sums[row]).max(0.0)),
                ),
                None => (0.0, 0.0),
            })
        };
        let (mut tuple, cells) = (mem::copied(go.tuple(0))?, rows.model.cells(go.axes));
        for mut number in 0..cells.min(BATCH as u64) as usize {
            run.tick(32 + 8 * go.axes.len())?;
            for &axis in go.axes {
                let size = dims[axis as usize];
                let index = if cells > BATCH as u64 { self.rng.random_range(0..size) } else { number % size };
                (tuple[axis as usize], number) = (index as u32, number / size);
            }
            if range(&tuple, 0.0).1 > 0.0 {
                go.add(&tuple, 0.0)?;
            }
        }
        let ranges = || go.amounts.iter().enumerate().map(|(half, &amount)| range(go.tuple(half), amount));
        Ok((mem::collect(ranges().map(|range| range.0))?, mem::collect(ranges().map(|range| range.1))?))
    }
}

/// Distinct values of some axes, each with an amount and a whole tuple that has it.
struct Halves<'a> {
    axes: &'a [u32],
    numbering: Numbering,
    tuples: Vec<u32>,
    amounts: Vec<f64>,
}

impl<'a> Halves<'a> {
    fn new(axes: &'a [u32], capacity: usize) -> Result<Self> {
        Ok(Self { axes, numbering: Numbering::new(axes.len(), capacity)?, tuples: Vec::new(), amounts: Vec::new() })
    }

    fn add(&mut self, tuple: &[u32], amount: f64) -> Result<()> {
        let half = self.numbering.insert(indices(tuple, self.axes))?;
        if half == self.amounts.len() {
            self.tuples.try_extend(tuple.iter().copied())?;
            self.amounts.try_push(0.0)?;
        }
        self.amounts[half] += amount;
        Ok(())
    }

    fn tuple(&self, half: usize) -> &[u32] {
        let rank = self.tuples.len() / self.amounts.len();
        &self.tuples[half * rank..][..rank]
    }

    fn write(&self, half: usize, tuple: &mut [u32]) {
        let own = self.tuple(half);
        self.axes.iter().for_each(|&axis| tuple[axis as usize] = own[axis as usize]);
    }
}

/// The cost of each pair of halves in the minimising sense, which is infinite if the pair is forbidden.
fn pair_costs(run: &Run, model: &Model, stay: &Halves, go: &Halves) -> Result<Vec<f64>> {
    let width = go.amounts.len();
    let (mut costs, mut tuple) = (mem::filled(0.0, stay.amounts.len() * width)?, mem::filled(0, model.dims.len())?);
    for table in model.tables.iter().filter(|table| table.is_costly() || table.is_sparse()) {
        let cost = |cell: usize| table.cost.map_or(0.0, |cost| model.sense.apply(cost[cell]));
        let offsets = |halves: &Halves| {
            let own = mem::collect(table.set.iter().filter(|axis| halves.axes.binary_search(axis).is_ok()))?;
            let offset =
                |tuple: &[u32]| own.iter().map(|&&axis| tuple[axis as usize] as usize * table.stride(axis)).sum();
            mem::collect::<usize>((0..halves.amounts.len()).map(|half| offset(halves.tuple(half))))
        };
        let (firsts, steps) = (offsets(stay)?, offsets(go)?);
        for (half, line) in costs.chunks_exact_mut(width).enumerate() {
            if !table.is_sparse() {
                run.tick(16 + 2 * width)?;
                line.iter_mut().zip(&steps).for_each(|(sum, step)| *sum += cost(firsts[half] + step));
                continue;
            }
            run.tick((24 + go.axes.len()) * width)?;
            stay.write(half, &mut tuple);
            for (other, sum) in line.iter_mut().enumerate() {
                go.write(other, &mut tuple);
                *sum += table.cell_of(&tuple).map_or(f64::INFINITY, cost);
            }
        }
    }
    let limited = |cost: f64| if cost == f64::INFINITY { cost } else { cost.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE) };
    costs.iter_mut().for_each(|cost| *cost = limited(*cost));
    Ok(costs)
}

/// The best flow, unless rounding has unbalanced real amounts or the numbers are out of range.
fn solve_two_index(run: &Run, dims: &[usize], tables: &[Table]) -> Result<Option<Outcome>> {
    run.tick(1 << 13)?;
    let solved = Model::new(run, dims, tables, Sense::Minimize)
        .and_then(|model| exact::solve(run, &model, chain::find(run, &model)?.stages, None));
    match solved {
        Err(Error::Infeasible { .. } | Error::TooLarge(_)) => Ok(None),
        other => other.map(Some),
    }
}
