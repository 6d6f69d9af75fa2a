//! Building a plan from a list of tuples, where even finding one is NP-hard.

use rand::RngExt;

use super::bipartite::{Edge, Graph, Matching};
use super::list::List;
use super::shape::{NONE, Shape, Tuples};
use crate::base::{Grow, Result, Rng, Run, mem};

/// Matches the rows with one axis. A row may use the tuples that agree with the plan `agree` on the earlier axes,
/// at their cost less their prices on the later ones. Labels are places in the list.
pub fn match_axis(
    run: &Run,
    shape: &Shape,
    list: &List,
    price: &[f64],
    agree: Option<&Tuples>,
    axis: usize,
) -> Result<Matching> {
    let range = shape.range(axis);
    let mut edges: Vec<Edge> = Vec::new();
    let mut slot = mem::filled(usize::MAX, range.len())?;
    for (id, tuple) in list.tuples.iter().enumerate() {
        run.tick(2 * tuple.len())?;
        if agree.is_some_and(|plan| !plan.get(tuple[0] as usize)[..axis].iter().eq(&tuple[..axis])) {
            continue;
        }
        let cost = tuple[axis + 1..].iter().fold(list.tuples.cost[id], |rest, &value| rest - price[value as usize]);
        let column = tuple[axis] as usize - range.start;
        let edge = (tuple[0], column as u32, cost, id as u32);
        match edges.get_mut(slot[column]).filter(|known| known.0 == edge.0) {
            Some(known) if cost < known.2 => *known = edge,
            Some(_) => {}
            None => {
                slot[column] = edges.len();
                edges.try_push(edge)?;
            }
        }
    }
    Graph::new(run, shape.rows(), range.len(), edges)?.match_rows(run)
}

/// Settles one axis after another by two-index assignments, with prices standing in for the axes still to come.
/// Some rows may be left without a tuple.
pub fn by_axes(run: &Run, shape: &Shape, list: &List, price: &[f64]) -> Result<Tuples> {
    let mut plan = Tuples::blank(shape.rank(), shape.rows())?;
    for axis in 1..shape.rank() {
        let matching = match_axis(run, shape, list, price, (axis > 1).then_some(&plan), axis)?;
        plan = list.plan(&matching.labels)?;
    }
    Ok(plan)
}

/// Gives each row without a tuple the one that ejects the least weight of other rows, which then wait their turn.
/// A row gains weight whenever it has to wait, so the walk does not go round in circles. It ends when no row waits,
/// or after `effort` steps.
pub fn eject(run: &Run, shape: &Shape, list: &List, plan: &mut Tuples, effort: u64, rng: &mut Rng) -> Result<()> {
    let mut owner = plan.owners(run, shape)?;
    let mut weight = mem::filled(1u64, shape.rows())?;
    let mut waiting = mem::collect((0..shape.rows()).filter(|&row| plan.get(row)[0] == NONE))?;
    let mut spent = 0;
    while !waiting.is_empty() && spent < effort {
        let row = waiting.swap_remove(rng.random_range(0..waiting.len()));
        let steps = 2 * list.row(row).len() * shape.rank() + 50;
        run.tick(steps)?;
        spent += steps as u64;
        let harm = |id: usize| {
            let (mut sum, mut last) = (0, NONE);
            for other in list.tuples.get(id)[1..].iter().map(|&value| owner[value as usize]) {
                if other != NONE && other != last {
                    (sum, last) = (sum + weight[other as usize], other);
                }
            }
            (sum, list.tuples.cost[id], id)
        };
        let Some((.., id)) = list.row(row).map(harm).reduce(|a, b| if b < a { b } else { a }) else { break };
        for &value in list.tuples.get(id) {
            let other = owner[value as usize];
            if other != NONE {
                plan.get_mut(other as usize).iter_mut().for_each(|v| owner[std::mem::replace(v, NONE) as usize] = NONE);
                plan.cost[other as usize] = f64::INFINITY;
                waiting.try_push(other as usize)?;
            }
            owner[value as usize] = row as u32;
        }
        plan.set(list.tuples.get(id), list.tuples.cost[id]);
        weight[row] += 1;
    }
    Ok(())
}
