//! Pricing where one sparse table has every axis that matters, so that its list holds all the tuples.

use super::basis::Pool;
use super::draft::cost_of;
use super::pricing::State;
use super::rows::Rows;
use crate::base::{Result, Run, mem};
use crate::transport::consecutive::common;

/// The allowed tuples, if a table lists them.
pub fn tuples(run: &Run, rows: &Rows) -> Result<Option<Pool>> {
    let model = rows.model;
    let Some(table) = model.tables.iter().filter(|table| table.is_sparse()).max_by_key(|table| table.set.len()) else {
        return Ok(None);
    };
    let mut others = model.tables.iter().filter(|other| other.is_bounded() || other.is_costly() || other.is_sparse());
    if others.any(|other| common(&other.set, &table.set) < other.set.len()) {
        return Ok(None);
    }
    let ((count, cells), width) = (table.cells.unwrap_or_default(), table.axes.len());
    let (mut pool, mut tuple) = (Pool::new(model.dims.len(), rows.tables.len()), mem::filled(0, model.dims.len())?);
    for cell in 0..count {
        run.tick(32 + 16 * model.tables.len() + tuple.len())?;
        table.axes.iter().zip(&cells[cell * width..]).for_each(|(&axis, &index)| tuple[axis as usize] = index);
        let cost = cost_of(model, &tuple);
        if cost < f64::INFINITY {
            pool.push(&tuple, rows.of_tuple(&tuple), cost)?;
        }
    }
    Ok(Some(pool))
}

/// The tuple of least reduced cost in each cell of the anchor that has any. A state's index is its column.
pub fn best(
    run: &Run,
    rows: &Rows,
    pool: &Pool,
    anchor: Option<usize>,
    weight: f64,
    prices: &[f64],
) -> Result<Vec<State>> {
    let (place, own) = match anchor {
        Some(anchor) => (rows.tables.partition_point(|&table| table < anchor), rows.of_table(anchor)),
        None => (pool.height, 0..1),
    };
    let mut states = mem::filled(State { cost: f64::INFINITY, parent: 0, index: 0 }, own.len())?;
    run.tick(4 * own.len())?;
    for column in 0..pool.len() {
        run.tick(2 + pool.height)?;
        let cost = weight * pool.costs[column] - pool.total(column, prices);
        let state = &mut states[pool.rows(column).nth(place).unwrap_or(0) - own.start];
        if cost < state.cost {
            (state.cost, state.index) = (cost, column as u32);
        }
    }
    states.retain(|state| state.cost < f64::INFINITY);
    Ok(states)
}
