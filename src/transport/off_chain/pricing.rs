//! Finds the tuples of least reduced cost, which is a tuple's cost less the prices of its rows, and a bound from them.
//!
//! It is a dynamic program that sets one axis at a time, and keeps the best partial tuple for each value of the
//! frontier. Time is the number of those times the size of the next axis. If they are too many, the dearest are
//! dropped, and the bound allows for them.
//!
//! For any prices `y`, a plan costs the sum of its reduced costs plus the sum over rows of `y` times the row's sum. So
//! if the anchor's prices are shifted until no reduced cost is below 0, prices times bounds add up to a lower bound.

use super::basis::Pool;
use super::listed;
use super::route::{self, Step};
use super::rows::Rows;
use crate::base::sort::Groups;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::lines;
use crate::transport::layer::add_down;
use crate::transport::numbering::Numbering;

const INF: f64 = f64::INFINITY;
/// Partial tuples kept at a step, at first, unless a table has more cells.
const NARROWEST: usize = 1 << 12;
/// The limit on those times the number of steps.
const MOST_STATES: usize = 1 << 23;

/// A partial tuple: its reduced cost so far, the one that it extends, and its last index.
#[derive(Clone, Copy)]
pub struct State {
    pub cost: f64,
    pub parent: u32,
    pub index: u32,
}

pub struct Pricer<'a> {
    rows: &'a Rows<'a>,
    pub anchor: Option<usize>,
    /// All the tuples, if a table lists them. There are then no steps.
    list: Option<Pool>,
    steps: Vec<Step>,
    /// Each table's least cost, in the minimising sense.
    least_costs: Vec<f64>,
    width: usize,
    /// Of the last pass: the states after each step;
    states: Vec<Vec<State>>,
    /// a lower bound on the tuples that it dropped; and on how far below 0 a tuple's negative terms add up.
    dropped: f64,
    negative: f64,
}

/// The states of one step, of which no more than twice `width` are kept.
struct Beam {
    states: Vec<State>,
    width: usize,
    /// Every state that was turned away or dropped costs at least this.
    cutoff: f64,
}

impl Beam {
    #[inline]
    fn push(&mut self, state: State) -> Result<()> {
        if state.cost < self.cutoff {
            self.states.try_push(state)?;
            if self.states.len() > 2 * self.width {
                self.cutoff = self.states.select_nth_unstable_by(self.width, |a, b| a.cost.total_cmp(&b.cost)).1.cost;
                self.states.truncate(self.width);
            }
        }
        Ok(())
    }
}

fn least(run: &Run, values: &[f64], sign: f64) -> Result<f64> {
    let lesser = |least: f64, value: &f64| if sign * value < least { sign * value } else { least };
    values
        .chunks(1 << 12)
        .try_fold(INF, |least, chunk| Ok(run.tick(chunk.len()).map(|()| chunk.iter().fold(least, lesser))?))
}

impl<'a> Pricer<'a> {
    /// `tight` has a guess at the number of tight rows in each table with bounds.
    pub fn new(run: &Run, rows: &'a Rows<'a>, tight: &[usize]) -> Result<Self> {
        let (model, anchor) = (rows.model, route::anchor(run, rows, tight)?);
        let costs =
            model.tables.iter().map(|table| table.cost.map_or(Ok(0.0), |cost| least(run, cost, model.sense.sign())));
        let sizes = model.tables.iter().map(|table| table.cells.map_or(table.len, |cells| cells.0));
        let (list, width) = (listed::tuples(run, rows)?, sizes.fold(NARROWEST, usize::max).min(1 << 29));
        let steps = if list.is_some() { Vec::new() } else { route::steps(run, model, anchor)? };
        let least_costs = mem::try_collect(costs)?;
        Ok(Self { rows, anchor, list, steps, least_costs, width, states: Vec::new(), dropped: INF, negative: 0.0 })
    }

    /// Keeps more partial tuples from now on, if the last pass dropped some and there is room.
    pub fn widen(&mut self) -> bool {
        let widens = self.dropped < INF && 4 * self.width <= MOST_STATES / self.steps.len();
        self.width *= if widens { 4 } else { 1 };
        widens
    }

    /// Prices the tuples, with costs times `weight`, which is 1 or 0. A price of minus infinity closes its row.
    pub fn pass(&mut self, run: &Run, weight: f64, prices: &[f64]) -> Result<()> {
        let model = self.rows.model;
        // The least that each table adds to a reduced cost, by its costs and by its prices.
        let floors = mem::try_collect(self.least_costs.iter().enumerate().map(|(table, &cost)| {
            let prices = &prices[self.rows.of_table(table)];
            let charge = if prices.is_empty() { 0.0 } else { least(run, prices, -1.0)? };
            Ok([if cost < INF { weight * cost } else { INF }, charge])
        }))?;
        self.negative = floors.iter().flatten().map(|floor| (-floor).max(0.0)).sum();
        if let Some(list) = &self.list {
            self.states = mem::collect([listed::best(run, self.rows, list, self.anchor, weight, prices)?])?;
            return Ok(());
        }
        let (mut states, mut dropped) = (mem::with_capacity::<Vec<State>>(self.steps.len())?, INF);
        let (mut before, mut indices): (&[u32], _) = (&[], Vec::new());
        let mut tuple = mem::filled(0, model.dims.len())?;
        self.states.clear();
        for step in &self.steps {
            dropped = step.tables.iter().flat_map(|&table| floors[table]).fold(dropped, |sum, floor| sum + floor);
            let parents = states.last().map_or(&[State { cost: 0.0, parent: 0, index: 0 }][..], Vec::as_slice);
            let load = |parent: u32, tuple: &mut [u32]| {
                before
                    .iter()
                    .zip(&indices[parent as usize * before.len()..])
                    .for_each(|(&axis, &index)| tuple[axis as usize] = index);
            };
            let beam = self.extend(run, step, (weight, prices), before, parents, load)?;
            let mut next = mem::with_capacity(beam.states.len() * step.frontier.len())?;
            for state in &beam.states {
                run.tick(4 + 2 * before.len())?;
                load(state.parent, &mut tuple);
                tuple[step.axis as usize] = state.index;
                next.extend(step.frontier.iter().map(|&axis| tuple[axis as usize]));
            }
            (before, indices, dropped) = (&step.frontier, next, dropped.min(beam.cutoff));
            states.push(beam.states);
        }
        (self.states, self.dropped) = (states, dropped);
        Ok(())
    }

    /// The best extensions of `parents` for each value of the step's frontier. `load` writes a parent into a tuple.
    fn extend(
        &self,
        run: &Run,
        step: &Step,
        (weight, prices): (f64, &[f64]),
        before: &[u32],
        parents: &[State],
        load: impl Fn(u32, &mut [u32]),
    ) -> Result<Beam> {
        let (model, axis) = (self.rows.model, step.axis as usize);
        let mut tuple = mem::filled(0, model.dims.len())?;
        // Parents that agree on the axes which stay in the frontier compete.
        let staying = mem::collect(step.frontier.iter().copied().filter(|&other| other != step.axis))?;
        let (mut classes, mut count) = (mem::collect(0..parents.len() as u32)?, parents.len());
        if staying.is_empty() {
            classes.fill(0);
            count = 1;
        } else if staying.len() < before.len() {
            let mut numbering = Numbering::new(staying.len(), parents.len())?;
            for class in &mut classes {
                run.tick(24 + 2 * before.len())?;
                load(*class, &mut tuple);
                *class = numbering.insert(staying.iter().map(|&axis| tuple[axis as usize]))? as u32;
            }
            count = numbering.len();
        }
        let classes = Groups::new(count, classes.iter().copied().zip(0..))?;
        // Each term is a table, its stride, a buffer and a factor. Under a weight of 0 a forbidden cell gives NaN.
        let mut terms = Vec::new();
        for (index, table) in step.tables.iter().map(|&index| (index, &model.tables[index])) {
            let costs = table.cost.filter(|_| table.is_costly()).map(|cost| (cost, weight * model.sense.sign()));
            let charges = table.is_bounded().then(|| (&prices[self.rows.of_table(index)], -1.0));
            for (buffer, factor) in [costs.or(charges).unwrap_or((&[], 0.0))].into_iter().chain(costs.and(charges)) {
                terms.try_push((table, table.stride(step.axis), buffer, factor))?;
            }
        }
        let size = if step.menu.is_some() { 0 } else { model.dims[axis] };
        let (mut line, mut least, mut owners) =
            (mem::filled(0.0, size)?, mem::filled(INF, size)?, mem::filled(0, size)?);
        let (mut beam, mut found) = (Beam { states: Vec::new(), width: self.width, cutoff: INF }, Vec::new());
        for class in 0..count {
            found.clear();
            least.fill(INF);
            for &parent in classes.of(class) {
                load(parent, &mut tuple);
                let so_far = parents[parent as usize].cost;
                for &index in step.menu.as_ref().map_or(&[][..], |menu| menu.values(&tuple)) {
                    run.tick(16 + 16 * terms.len())?;
                    tuple[axis] = index;
                    let cost = terms.iter().fold(so_far, |sum, &(table, _, buffer, factor)| {
                        sum + table
                            .cell_of(&tuple)
                            .map_or(INF, |cell| buffer.get(cell).map_or(0.0, |value| factor * value))
                    });
                    found.try_extend((cost < INF).then_some(State { cost, parent, index }))?;
                }
                run.tick((terms.len() + 1) * (12 + size / 4))?;
                if size > 0 {
                    tuple[axis] = 0;
                    line.fill(so_far);
                    for &(table, stride, buffer, factor) in &terms {
                        match table.cell_of(&tuple) {
                            None => line.fill(INF),
                            Some(_) if buffer.is_empty() => {}
                            Some(first) if stride == 1 => lines::add_multiple(&mut line, factor, &buffer[first..]),
                            Some(first) => {
                                run.tick(size)?;
                                (0..size).for_each(|at| line[at] += factor * buffer[first + at * stride]);
                            }
                        }
                    }
                    lines::keep_least(&mut least, &mut owners, &line, parent.into());
                }
            }
            run.tick(4 * size + 16 * found.len())?;
            found.sort_unstable_by(|a, b| a.index.cmp(&b.index).then(a.cost.total_cmp(&b.cost)));
            found.dedup_by_key(|state| state.index);
            let dense = (0..size).map(|at| State { cost: least[at], parent: owners[at] as u32, index: at as u32 });
            let mut all = found.iter().copied().chain(dense);
            if staying.len() < step.frontier.len() {
                all.try_for_each(|state| beam.push(state))?;
            } else if let Some(state) = all.min_by(|a, b| a.cost.total_cmp(&b.cost)) {
                beam.push(state)?;
            }
        }
        Ok(beam)
    }

    /// The best tuple that the last pass found in each of the anchor's cells.
    pub fn found(&self) -> &[State] {
        self.states.last().map_or(&[], Vec::as_slice)
    }

    /// Writes out one of `found`.
    pub fn write(&self, mut found: usize, tuple: &mut [u32]) {
        if let Some(list) = &self.list {
            tuple.copy_from_slice(list.tuple(self.found()[found].index as usize));
        }
        for (step, states) in self.steps.iter().zip(&self.states).rev() {
            tuple[step.axis as usize] = states[found].index;
            found = states[found].parent as usize;
        }
    }

    /// Lowers a reduced cost of the last pass by the most that rounding can have added.
    fn safe(&self, cost: f64) -> f64 {
        let share = (2 * self.rows.model.tables.len() + 4) as f64 * f64::EPSILON;
        if cost < INF { add_down(cost, -share * (cost.abs() + 2.0 * self.negative)) } else { INF }
    }

    /// No tuple has a reduced cost below this, under the prices of the last pass.
    pub fn floor(&self) -> f64 {
        self.safe(self.found().iter().fold(self.dropped, |least, state| least.min(state.cost)))
    }

    /// The prices of the last pass with the anchor's shifted, so that no reduced cost is below 0. A cell of the anchor
    /// that no tuple is in keeps its price.
    pub fn shifted(&self, run: &Run, prices: &[f64]) -> Result<Vec<f64>> {
        let mut shifted = mem::copied(prices)?;
        let Some(anchor) = self.anchor else { return Ok(shifted) };
        let (range, mut tuple) = (self.rows.of_table(anchor), mem::filled(0, self.rows.model.dims.len())?);
        let mut least = mem::filled(self.dropped, range.len())?;
        for (found, state) in self.found().iter().enumerate() {
            run.tick(16 + 4 * self.steps.len())?;
            self.write(found, &mut tuple);
            if let Some(cell) = self.rows.model.tables[anchor].cell_of(&tuple) {
                least[cell] = least[cell].min(state.cost);
            }
        }
        for (price, least) in shifted[range].iter_mut().zip(least).filter(|(_, least)| *least < INF) {
            *price = add_down(*price, self.safe(least));
        }
        Ok(shifted)
    }

    /// From `shifted` prices: a bound on the weighted cost of any plan whose total is at most `most`.
    pub fn bound(&self, run: &Run, shifted: &[f64], most: f64) -> Result<f64> {
        let mut sum = ExactSum::default();
        let each = shifted.iter().enumerate().map(|(row, &price)| {
            (price, if price > 0.0 { self.rows.lower[row] } else { self.rows.upper[row].min(most) })
        });
        for (price, amount) in each.chain(self.anchor.is_none().then(|| (self.floor().min(0.0), most))) {
            run.tick(4)?;
            if price != 0.0 && amount != 0.0 {
                if !(price.is_finite() && amount.is_finite() && self.negative.is_finite()) {
                    return Ok(-INF);
                }
                sum.add_product(price, amount);
            }
        }
        Ok(sum.down())
    }
}
