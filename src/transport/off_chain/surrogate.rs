//! A problem on the chain that stands in for one off it: the same bounds, and pieces for the tables that do not fit.
//!
//! A *bridge* is the union of the axes of two neighbouring tables with bounds. Any table within a bridge fits.

use super::draft::Draft;
use super::pieces::{self, Piece};
use super::rows::Rows;
use crate::base::check::MAX_MAGNITUDE;
use crate::base::{Error, Grow, Outcome, Result, Run, mem};
use crate::transport::chain::{Groups, union};
use crate::transport::consecutive::common;
use crate::transport::model::Model;
use crate::transport::{Table, exact};

/// How tables are split into pieces.
#[derive(Clone, Copy)]
pub enum Split {
    /// The nearest in least squares, where a forbidden cell counts as this many times the largest cost.
    Means(f64),
    /// Never above the true costs.
    Minima,
}

pub struct Surrogate<'a> {
    model: &'a Model<'a>,
    /// Of the groups with bounds.
    order: Vec<usize>,
    /// The tables that the pieces stand for, in rising order.
    replaced: Vec<usize>,
    pieces: Vec<Piece>,
    /// For minima: by how much the true costs exceed the pieces, on average.
    pub residual: f64,
}

/// A bound on the size of a tuple's cost. It is above 0.
pub fn cost_scale(model: &Model) -> f64 {
    let largest: f64 = model.tables.iter().map(|table| table.costs.largest).sum();
    if largest > 0.0 { largest } else { 1.0 }
}

/// The bridges of an order. Indices with no bounds join the one that has most in common with their tables.
fn bridges(model: &Model, groups: &Groups, order: &[usize], replaced: &[usize]) -> Result<Vec<Vec<u32>>> {
    let set = |at: usize| order.get(at).map_or(&[][..], |&group| &groups.bounded[group].set);
    let mut bridges = mem::try_collect((0..order.len().max(2) - 1).map(|at| union([set(at), set(at + 1)])))?;
    let anchored = union(bridges.iter().map(Vec::as_slice))?;
    let sets = replaced.iter().map(|&table| &model.tables[table].set[..]);
    let mut free = union(sets.filter(|set| common(set, &anchored) < set.len()))?;
    if let Some(home) = bridges.iter_mut().max_by_key(|bridge| common(bridge, &free)) {
        free.retain(|axis| anchored.binary_search(axis).is_err());
        *home = union([&home[..], &free])?;
    }
    Ok(bridges)
}

/// What a set has in common with each bridge, without the parts that lie within a neighbour.
fn parts(set: &[u32], bridges: &[Vec<u32>]) -> Result<Vec<Vec<u32>>> {
    let mut parts = Vec::<Vec<u32>>::new();
    for bridge in bridges {
        let part = mem::collect(bridge.iter().copied().filter(|axis| set.binary_search(axis).is_ok()))?;
        match parts.last_mut() {
            Some(last) if common(last, &part) == part.len() => {}
            Some(last) if common(last, &part) == last.len() => *last = part,
            _ => parts.try_push(part)?,
        }
    }
    Ok(parts)
}

impl<'a> Surrogate<'a> {
    pub fn new(run: &Run, model: &'a Model<'a>, groups: &Groups, order: &[usize], split: Split) -> Result<Self> {
        let replaced = groups.arrange(run, model, order)?.left_out;
        let bridges = bridges(model, groups, order, &replaced)?;
        let surrogate = Self::over(run, model, order, replaced, &bridges, split)?;
        let model_of_pieces = Model::new(run, model.dims, &surrogate.tables()?, model.sense)?;
        if Groups::new(run, &model_of_pieces)?.arrange(run, &model_of_pieces, order)?.left_out.is_empty() {
            return Ok(surrogate);
        }
        // Even the pieces need too much widening. Pieces of one axis need none.
        let loose = |&table: &usize| {
            let table = &model.tables[table];
            !table.is_bounded() && (table.is_costly() || table.is_sparse()) && table.set.len() > 1
        };
        let singles = mem::try_collect((0..model.dims.len() as u32).map(|axis| mem::collect([axis])))?;
        Self::over(run, model, order, mem::collect((0..model.tables.len()).filter(loose))?, &singles, split)
    }

    fn over(
        run: &Run,
        model: &'a Model<'a>,
        order: &[usize],
        replaced: Vec<usize>,
        bridges: &[Vec<u32>],
        split: Split,
    ) -> Result<Self> {
        let (mut pieces, mut residual, scale) = (Vec::new(), 0.0, cost_scale(model));
        for table in replaced.iter().map(|&table| &model.tables[table]) {
            run.tick(32 * bridges.len())?;
            let parts = parts(&table.set, bridges)?;
            let (more, left) = match split {
                Split::Means(factor) => (pieces::by_means(run, model, table, &parts, factor * scale)?, 0.0),
                Split::Minima => pieces::by_minima(run, model, table, &parts, scale)?,
            };
            pieces.try_extend(more)?;
            residual += left;
        }
        Ok(Self { model, order: mem::copied(order)?, replaced, pieces, residual })
    }

    pub fn into_order(self) -> Vec<usize> {
        self.order
    }

    pub fn replaces_nothing(&self) -> bool {
        self.replaced.is_empty()
    }

    /// For minima: whether the pieces add up to the true cost of every allowed tuple, with no rounding.
    pub fn is_exact(&self) -> bool {
        self.residual == 0.0 && self.replaced.iter().all(|&table| pieces::subtracts_exactly(&self.model.tables[table]))
    }

    /// The caller's tables in their places, with blanks for those replaced, and then the pieces.
    fn tables(&self) -> Result<Vec<Table<'_>>> {
        let mut tables = mem::collect(self.model.tables.iter().map(|table| **table))?;
        self.replaced.iter().for_each(|&table| tables[table] = Table::dense(&[]));
        tables.try_extend(self.pieces.iter().map(Piece::table))?;
        Ok(tables)
    }

    fn solve_tables(&self, run: &Run, tables: &[Table], start: Option<&Outcome>) -> Result<Outcome> {
        let mut model = Model::new(run, self.model.dims, tables, self.model.sense)?;
        // A table whose lower bounds are all met already must keep its place in the order.
        model.tables.iter_mut().zip(&self.model.tables).for_each(|(table, given)| table.forced |= given.forced);
        let chain = Groups::new(run, &model)?.arrange(run, &model, &self.order)?;
        if !chain.left_out.is_empty() {
            return Err(too_large!("the cost tables are too large to widen by the indices that run across them"));
        }
        exact::solve(run, &model, chain.stages, start)
    }

    /// The exact answer under the pieces' costs, with `duals` laid out for the caller's tables.
    pub fn solve(&self, run: &Run) -> Result<Outcome> {
        let mut outcome = self.solve_tables(run, &self.tables()?, run.start())?;
        if outcome.bound.is_finite() {
            let (mut duals, mut found) = (Vec::new(), outcome.duals.iter().copied());
            for (index, table) in self.model.tables.iter().enumerate() {
                let count = table.lower.or(table.upper).map_or(0, <[f64]>::len);
                match self.replaced.binary_search(&index) {
                    Ok(_) => duals.try_extend(std::iter::repeat_n(0.0, count))?,
                    Err(_) => duals.try_extend(found.by_ref().take(count))?,
                }
            }
            outcome.duals = duals;
        }
        Ok(outcome)
    }

    /// A best plan under the pieces' costs. If they gain without limit, it is the best among those of least total.
    pub fn plan(&self, run: &Run) -> Result<Draft> {
        self.plan_for(run, &self.tables()?)
    }

    /// The best among the plans of least total.
    pub fn least_plan(&self, run: &Run) -> Result<Draft> {
        self.least_plan_for(run, &self.tables()?)
    }

    /// Whether plans can have any total, however large.
    pub fn has_endless_total(&self, run: &Run) -> Result<bool> {
        for table in self.model.tables.iter().filter(|table| table.capped) {
            run.watch(table.len)?;
            if (0..table.len).all(|cell| table.upper_of(cell).is_finite()) {
                return Ok(false);
            }
        }
        match self.solve_with_toll(run, &self.tables()?, -1.0) {
            Err(Error::Unbounded(_)) => Ok(true),
            answer => answer.map(|_| false),
        }
    }

    fn plan_for(&self, run: &Run, tables: &[Table]) -> Result<Draft> {
        match self.solve_tables(run, tables, None) {
            Err(Error::Unbounded(_)) => self.least_plan_for(run, tables),
            answer => Draft::from_solved(run, self.model, &answer?),
        }
    }

    fn least_plan_for(&self, run: &Run, tables: &[Table]) -> Result<Draft> {
        match self.solve_with_toll(run, tables, 1.0) {
            Err(Error::Unbounded(_)) => Err(too_large!("the costs are too large to project")),
            answer => Draft::from_solved(run, self.model, &answer?),
        }
    }

    /// Adds a cost of this `sign` to each unit, which outweighs the cost of any cycle of the network.
    fn solve_with_toll(&self, run: &Run, tables: &[Table], sign: f64) -> Result<Outcome> {
        let model = Model::new(run, self.model.dims, tables, self.model.sense)?;
        let cells: usize = model.tables.iter().map(|table| table.len).sum();
        let toll = (2.0 * cost_scale(&model) * (1 + cells) as f64).min(MAX_MAGNITUDE);
        let toll = [model.sense.apply(sign * toll)];
        self.solve_tables(run, &mem::collect(tables.iter().copied().chain([Table::dense(&[]).cost(&toll)]))?, None)
    }

    /// Adds to a part of a plan what the bounds still need or allow, unless nothing would meet them.
    pub fn complete(&self, run: &Run, rows: &Rows, part: &Draft) -> Result<Option<Draft>> {
        let sums = rows.sums(run, part)?;
        let rest = |bounds: &[f64]| mem::collect(bounds.iter().zip(&sums).map(|(bound, sum)| (bound - sum).max(0.0)));
        let (lower, upper, mut tables) = (rest(&rows.lower)?, rest(&rows.upper)?, self.tables()?);
        for &table in &rows.tables {
            tables[table] = tables[table].lower(&lower[rows.of_table(table)]).upper(&upper[rows.of_table(table)]);
        }
        match self.plan_for(run, &tables) {
            Ok(mut plan) => plan.append(part).map(|()| Some(plan)),
            Err(Error::Infeasible { .. } | Error::TooLarge(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }
}
