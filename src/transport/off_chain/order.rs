//! Chooses the order of the tables with bounds that leaves the least of the costs off the chain.

use rand::RngExt;

use super::surrogate::{Split, Surrogate};
use crate::base::{Grow, Result, Run, mem};
use crate::transport::chain::Groups;
use crate::transport::model::{Checked, Model};

/// This many orders are tried if there are as many, and more while their work is below `EFFORT`.
const ALWAYS_TRIED: usize = 3;
const EFFORT: u64 = 1 << 27;
/// With more groups than this, the greedy order would take too long to find.
const MOST_GROUPS: usize = 48;
const SAMPLES: usize = 256;

/// The surrogate by minima with the least residual, among a greedy order and, for a few groups, all orders.
pub fn best<'a>(run: &Run, model: &'a Model<'a>, groups: &Groups) -> Result<Surrogate<'a>> {
    let first = if groups.bounded.len() <= MOST_GROUPS { greedy(run, model, groups)? } else { groups.order(run)? };
    let (started, mut best) = (run.work(), Surrogate::new(run, model, groups, &first, Split::Minima)?);
    let mut others = groups.all_orders(run)?;
    others.retain(|order| *order != first && !order.iter().rev().eq(&first));
    for (tried, order) in (1..).zip(others) {
        if best.residual == 0.0 || (tried >= ALWAYS_TRIED && run.work() - started > EFFORT) {
            break;
        }
        let surrogate = Surrogate::new(run, model, groups, &order, Split::Minima)?;
        if surrogate.residual < best.residual {
            best = surrogate;
        }
    }
    Ok(best)
}

/// Makes neighbours of the pairs of axes that interact most, as far as the bounds allow.
fn greedy(run: &Run, model: &Model, groups: &Groups) -> Result<Vec<usize>> {
    let mut pairs = Vec::new();
    for table in model.tables.iter().filter(|table| table.is_costly() && !table.is_sparse() && !table.is_bounded()) {
        for (at, &a) in table.set.iter().enumerate() {
            for &b in &table.set[at + 1..] {
                pairs.try_push((interaction(run, model, table, [a, b])?, [a, b]))?;
            }
        }
    }
    pairs.retain(|pair| pair.0 > 0.0);
    pairs.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    let (mut order, mut joined) = (groups.order(run)?, Vec::new());
    for (_, pair) in pairs.iter().take(4 * MOST_GROUPS) {
        joined.try_push(mem::copied(pair)?)?;
        match groups.order_with(run, &joined)? {
            Some(better) => order = better,
            None => drop(joined.pop()),
        }
    }
    Ok(order)
}

/// The size of a dense table's second differences along two axes, over a sample. It is 0 if no term has both.
fn interaction(run: &Run, model: &Model, table: &Checked, axes: [u32; 2]) -> Result<f64> {
    let (cost, mut rng, mut sum) = (table.cost.unwrap_or_default(), run.rng(0), 0.0);
    run.tick(64 * SAMPLES)?;
    for _ in 0..SAMPLES {
        let cell = rng.random_range(0..cost.len());
        let [a, b] = axes.map(|axis| {
            let (stride, size) = (table.stride(axis), model.dims[axis as usize]);
            (rng.random_range(0..size) as isize - (cell / stride % size) as isize) * stride as isize
        });
        let at = |shift: isize| cost[cell.wrapping_add_signed(shift)];
        let difference = (at(0) - at(a) - at(b) + at(a + b)).abs();
        sum += if difference.is_finite() { difference } else { 0.0 };
    }
    Ok(sum)
}
