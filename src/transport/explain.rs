//! Shadow prices and conflicts, in terms of the caller's tables.

use super::layer::Layer;
use super::model::{Checked, Model};
use super::network::Network;
use crate::base::check::{Number, listed};
use crate::base::{Conflict, Error, Result, Run, mem};
use crate::flow::circulation::{Arc, ArcId};
use crate::flow::cut::Cut;
use crate::flow::driver::Solution;

/// Of the tables merged into an arc, the one that gives it its upper or lower bound, and the cell there.
fn tightest(network: &Network, id: ArcId, upper: bool, tuple: &mut [u32]) -> Option<(usize, usize)> {
    let tables = &network.model.tables;
    let stage = network.decode(id, tuple);
    let slack = |&(table, cell): &(usize, usize)| {
        if upper { tables[table].upper_of(cell) } else { -tables[table].lower_of(cell) }
    };
    let cells = stage.bounds.iter().filter_map(|&table| Some((table, tables[table].cell_of(tuple)?)));
    cells.min_by(|a, b| slack(a).total_cmp(&slack(b)))
}

fn price_count(table: &Checked) -> usize {
    table.lower.or(table.upper).map_or(0, <[f64]>::len)
}

/// A price of 0 for each cell of each table with a buffer of bounds.
pub fn zero_prices(run: &Run, model: &Model) -> Result<Vec<f64>> {
    mem::filled_watching(run, 0.0, model.tables.iter().map(price_count).sum())
}

/// The arcs' reduced costs, each given to the bound that holds its arc. A lower bound of 0 gets no price.
pub fn prices(run: &Run, network: &Network, solution: &Solution) -> Result<Vec<f64>> {
    let (model, net) = (network.model, &network.circulation);
    let starts = mem::collect(
        model.tables.iter().scan(0, |next, table| Some(std::mem::replace(next, *next + price_count(table)))),
    )?;
    let (mut prices, mut tuple) = (zero_prices(run, model)?, mem::filled(0, model.dims.len())?);
    let mut price = |id: ArcId, arc: &Arc| {
        let reduced = if arc.cost < f64::INFINITY { solution.reduced_cost(arc) } else { 0.0 };
        let binds = reduced < 0.0 || (reduced > 0.0 && arc.lower > 0.0);
        if binds && let Some((table, cell)) = tightest(network, id, reduced < 0.0, &mut tuple) {
            prices[starts[table] + cell] = model.sense.apply(reduced);
        }
        run.watch(16)
    };
    // A bound can hold an arc only if the arc carries flow, or is closed.
    solution.amounts.iter().zip(&solution.arcs).try_for_each(|(&(id, _), arc)| price(id, arc))?;
    net.arcs.iter().zip(0..).filter(|(arc, _)| arc.upper == 0.0).try_for_each(|(arc, id)| price(id, arc))?;
    for block in net.blocks.iter().filter(|block| block.cells.closed) {
        for (row, uppers) in block.cells.upper.unwrap_or_default().chunks(block.columns.len()).enumerate() {
            run.watch(uppers.len())?;
            for column in (0..uppers.len()).filter(|&column| uppers[column] == 0.0) {
                price(block.id(row, column), &block.arc(row, column))?;
            }
        }
    }
    Ok(prices)
}

/// The error for a cut of the network.
pub fn cut(network: &Network, cut: &Cut) -> Result<Error> {
    let mut tuple = mem::filled(0, network.model.dims.len())?;
    let arcs = cut.lower.iter().map(|&id| (id, false)).chain(cut.upper.iter().map(|&id| (id, true)));
    let mut conflicts = mem::collect(arcs.filter_map(|(id, upper)| {
        tightest(network, id, upper, &mut tuple).map(|(table, cell)| Conflict {
            group: table as u32,
            cell: cell as u64,
            upper,
        })
    }))?;
    conflicts.sort_unstable();
    infeasible(conflicts, cut.needed, cut.allowed, cut.shortfall)
}

/// The error for a lower bound above 0 on a cell that no allowed tuple is in.
pub fn unreachable(model: &Model, table: usize, cell: usize) -> Result<Error> {
    let needed = model.tables[table].lower_of(cell);
    infeasible(mem::collect([Conflict { group: table as u32, cell: cell as u64, upper: false }])?, needed, 0.0, needed)
}

/// Fails if a sparse layer has lost a cell that one of its tables needs.
pub fn check_lists(run: &Run, model: &Model, layer: &Layer) -> Result<()> {
    let mut tuple = mem::filled(0, model.dims.len())?;
    for &index in &layer.stage.bounds {
        let table = &model.tables[index];
        if table.forced && layer.count < table.len {
            let mut kept = mem::filled(false, table.len)?;
            for cell in 0..layer.count {
                run.watch(32)?;
                layer.decode(cell, &mut tuple);
                table.cell_of(&tuple).into_iter().for_each(|cell| kept[cell] = true);
            }
            if let Some(cell) = (0..table.len).find(|&cell| !kept[cell] && table.lower_of(cell) > 0.0) {
                return Err(unreachable(model, index, cell)?);
            }
        }
    }
    Ok(())
}

fn infeasible(conflicts: Vec<Conflict>, needed: f64, allowed: f64, shortfall: f64) -> Result<Error> {
    let clause = |upper: bool, verb: &str| {
        let tables =
            conflicts.chunk_by(|a, b| a.group == b.group).filter(|cells| cells.iter().any(|cell| cell.upper == upper));
        let tables = mem::collect(tables.map(|cells| cells[0].group))?;
        let names = listed(tables.iter().map(|table| format!("tables[{table}]")));
        Ok::<_, Error>(
            (!tables.is_empty()).then(|| format!("{names} {verb}{}", if tables.len() == 1 { "s" } else { "" })),
        )
    };
    let limit = match clause(true, "allow")? {
        Some(tables) => format!("{tables} at most {}", Number(allowed)),
        None => "no allowed tuple can carry it".to_owned(),
    };
    let message = format!("{} at least {}, but {limit}", clause(false, "need")?.unwrap_or_default(), Number(needed));
    Ok(Error::Infeasible { message, conflicts, shortfall })
}
