//! Turns a flow through the layers into a plan, by gluing what enters each node to what leaves it, north-west-corner
//! fashion. The plan has no more rows than there are arcs with flow.

use super::network::Network;
use crate::base::sort::{Groups, sort_by};
use crate::base::{Grow, Result, Run, check, mem};
use crate::flow::circulation::{ArcId, HUB};
use crate::flow::driver::Solution;

/// Some flow along a path from the hub, as its last arc and the piece that it continues.
#[derive(Clone, Copy)]
struct Piece {
    cell: usize,
    before: u32,
}

/// The plan's tuples, sorted, and their amounts.
pub fn glue(run: &Run, network: &Network, solution: &Solution) -> Result<(Vec<u32>, Vec<f64>)> {
    let mut pieces: Vec<Vec<Piece>> = mem::with_capacity(network.layers.len())?;
    // Where each piece of the last layer ends, and its amount.
    let mut ends = mem::collect((!network.layers.is_empty()).then_some((HUB, i128::MAX)))?;
    for layer in 0..network.layers.len() {
        let ids = network.ids(layer);
        let position = |id: ArcId| solution.amounts.partition_point(|entry| entry.0 < id);
        let lowest = ends.iter().map(|end| end.0).min().unwrap_or(HUB);
        let span = ends.iter().map(|end| (end.0 - lowest) as usize + 1).max().unwrap_or(0);
        let arriving = Groups::new(span, ends.iter().map(|end| end.0 - lowest).zip(0..))?;
        let mut next = mem::copied(&arriving.first)?;
        let (mut new_pieces, mut new_ends) = (mem::with_capacity(ends.len())?, mem::with_capacity(ends.len())?);
        for at in position(ids.start)..position(ids.end) {
            let ((id, mut amount), arc) = (solution.amounts[at], &solution.arcs[at]);
            let node = arc.tail.wrapping_sub(lowest) as usize;
            // Real amounts may balance only within the tolerance. What is left over is dropped.
            while amount > 0 && node < span && next[node] < arriving.first[node + 1] {
                run.watch(16)?;
                let before = arriving.items[next[node] as usize];
                let left = &mut ends[before as usize].1;
                let taken = amount.min(*left);
                (amount, *left) = (amount - taken, *left - taken);
                next[node] += u32::from(*left == 0);
                new_pieces.try_push(Piece { cell: (id - ids.start) as usize, before })?;
                new_ends.try_push((arc.head, taken))?;
            }
        }
        check::count("the number of rows in the plan", new_ends.len())?;
        pieces.push(new_pieces);
        ends = new_ends;
    }
    let rank = network.model.dims.len();
    let mut tuples = mem::filled(0, check::cells("the plan", &[ends.len(), rank])?)?;
    for row in 0..ends.len() {
        run.watch(16 * pieces.len())?;
        let mut piece = row;
        for (layer, pieces) in network.layers.iter().zip(&pieces).rev() {
            layer.decode(pieces[piece].cell, &mut tuples[row * rank..][..rank]);
            piece = pieces[piece].before as usize;
        }
    }
    sorted(run, rank, &tuples, &mem::collect(ends.iter().map(|end| solution.units.amount.to_f64(end.1)))?)
}

/// Rows of `width` indices and their amounts, in the order of the rows.
pub fn sorted(run: &Run, width: usize, tuples: &[u32], amounts: &[f64]) -> Result<(Vec<u32>, Vec<f64>)> {
    let tuple = |row: u32| &tuples[row as usize * width..][..width];
    // The first two indices nearly always decide, and are quick to compare.
    let lead = |row: u32| tuple(row).iter().take(2).fold(0, |lead, &index| lead << 32 | u64::from(index));
    let mut order = mem::collect((0..amounts.len() as u32).map(|row| (lead(row), row)))?;
    sort_by(run, &mut order, |a, b| a.0.cmp(&b.0).then_with(|| tuple(a.1).cmp(tuple(b.1))))?;
    let mut rows = mem::with_capacity(tuples.len())?;
    order.iter().for_each(|&(_, row)| rows.extend_from_slice(tuple(row)));
    Ok((rows, mem::collect(order.iter().map(|&(_, row)| amounts[row as usize]))?))
}
