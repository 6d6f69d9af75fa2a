//! The order in which pricing sets the axes of a tuple, and what it must remember on the way.

use std::cmp::Reverse;

use super::rows::Rows;
use crate::base::sort::Groups;
use crate::base::{Grow, Result, Run, mem};
use crate::transport::chain::union;
use crate::transport::model::{Checked, Model};
use crate::transport::numbering::Numbering;

/// How many axes are compared for each place in the order.
const CHOICES: usize = 16;

/// Sets one axis.
pub struct Step {
    pub axis: u32,
    /// The tables whose cells are known from here on.
    pub tables: Vec<usize>,
    /// The axes set so far, this one included, that a later table or the anchor has.
    pub frontier: Vec<u32>,
    /// If a sparse table has the axis: the values that it lists.
    pub menu: Option<Menu>,
}

/// The values of one axis that a sparse table lists, for each value of its axes that are set earlier.
pub struct Menu {
    earlier: Vec<u32>,
    numbering: Numbering,
    values: Groups,
}

impl Menu {
    fn new(run: &Run, table: &Checked, axis: u32, is_set: &[bool]) -> Result<Self> {
        let ((count, cells), width) = (table.cells.unwrap_or_default(), table.axes.len());
        let places = mem::collect((0..width).filter(|&at| is_set[table.axes[at] as usize]))?;
        let own = table.axes.iter().position(|&other| other == axis).unwrap_or(0);
        let (mut numbering, mut seen) = (Numbering::new(places.len(), count)?, Numbering::new(2, count)?);
        let mut pairs = Vec::new();
        for cell in cells.chunks_exact(width) {
            run.tick(64 + width)?;
            let pair = [numbering.insert(places.iter().map(|&at| cell[at]))? as u32, cell[own]];
            if seen.insert(pair.into_iter())? == pairs.len() {
                pairs.try_push((pair[0], pair[1]))?;
            }
        }
        let values = Groups::new(numbering.len(), pairs.iter().copied())?;
        Ok(Self { earlier: mem::collect(places.iter().map(|&at| table.axes[at]))?, numbering, values })
    }

    pub fn values(&self, tuple: &[u32]) -> &[u32] {
        let found = self.numbering.find(self.earlier.iter().map(|&axis| tuple[axis as usize]));
        found.map_or(&[], |number| self.values.of(number))
    }
}

/// The size of the tables whose cells lie side by side along an axis, so that a scan along it is quick.
fn contiguous(model: &Model, axis: u32) -> usize {
    model.tables.iter().filter(|table| table.stride(axis) == 1).map(|table| table.len).sum()
}

/// The table with bounds for each of whose cells pricing finds the best tuple: that with about the most `tight` rows.
pub fn anchor(run: &Run, rows: &Rows, tight: &[usize]) -> Result<Option<usize>> {
    let ranked = rows.tables.iter().zip(tight).map(|(&index, tight)| {
        let table = &rows.model.tables[index];
        run.tick(8 * rows.model.tables.len())?;
        let speed = table.set.last().map_or(0, |&axis| contiguous(rows.model, axis));
        Ok(((!table.set.is_empty(), tight.checked_ilog2(), table.forced, Reverse(table.set.len()), speed), index))
    });
    Ok(mem::try_collect(ranked)?.into_iter().max().map(|best| best.1))
}

/// Steps that end with the anchor's axes. They are chosen from the last to the first, each to keep the frontier small.
pub fn steps(run: &Run, model: &Model, anchor: Option<usize>) -> Result<Vec<Step>> {
    let counts = |table: &Checked| table.is_bounded() || table.is_costly() || table.is_sparse();
    let mut waiting = mem::collect((0..model.tables.len()).filter(|&table| counts(&model.tables[table])))?;
    let set = |table: usize| &model.tables[table].set[..];
    let (mut frontier, mut steps) = (mem::copied(anchor.map_or(&[][..], set))?, Vec::new());
    loop {
        let choices = waiting.iter().map(|&table| set(table)).find(|set| frontier.is_empty() && !set.is_empty());
        let ranked = choices.unwrap_or(&frontier).iter().take(CHOICES).map(|&axis| {
            let users = waiting.iter().map(|&table| set(table)).filter(|set| set.binary_search(&axis).is_ok());
            let mut before = union(users.chain([&frontier[..]]))?;
            before.retain(|&other| other != axis);
            run.tick(16 * (model.tables.len() + before.len()))?;
            Ok((model.cells(&before), Reverse(contiguous(model, axis)), axis, before))
        });
        let Some((_, _, axis, before)) = mem::try_collect(ranked)?.into_iter().min() else { break };
        let tables = mem::collect(waiting.extract_if(.., |table| set(*table).binary_search(&axis).is_ok()))?;
        steps.try_push(Step { axis, tables, frontier: std::mem::replace(&mut frontier, before), menu: None })?;
    }
    steps.reverse();
    let mut is_set = mem::filled(false, model.dims.len())?;
    for step in &mut steps {
        // What is still waiting has no axes, and joins the first step.
        step.tables.try_extend(waiting.drain(..))?;
        run.tick(16 * model.tables.len())?;
        let lists =
            model.tables.iter().filter(|table| table.is_sparse() && table.set.binary_search(&step.axis).is_ok());
        let known = |table: &&Checked| table.set.iter().filter(|&&axis| is_set[axis as usize]).count();
        step.menu = lists.max_by_key(known).map(|table| Menu::new(run, table, step.axis, &is_set)).transpose()?;
        is_set[step.axis as usize] = true;
    }
    Ok(steps)
}
