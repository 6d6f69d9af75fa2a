//! Rough vertex duals, to choose candidate edges by.
//!
//! When a few vertices are everyone's best partners, as the corners are for long edges among points, the cheapest edges
//! are useless as candidates. Prices cure that. They come from the assignment relaxation, in which each vertex bids for
//! as many others as its degree and has that many seats for bidders, solved loosely by an auction with a shrinking step
//! (D. P. Bertsekas, 1979). Nothing here bears on correctness.

use std::collections::VecDeque;

use super::graph::NONE;
use super::scan::{HIDDEN, Scanner};
use super::weights::Weights;
use crate::base::{Result, Run, mem};

struct Auction<'a> {
    run: &'a Run<'a>,
    weights: &'a dyn Weights,
    degrees: &'a [u32],
    /// A vertex's potential is that of its cheapest seat. It only falls, so values only rise.
    scanner: Scanner<'a>,
    /// A vertex's seats, and the vertices at which it sits, are at `first[v]..first[v + 1]`.
    first: Vec<usize>,
    seats: Vec<(f64, u32)>,
    held: Vec<u32>,
    /// By vertex: the costs and far ends of its best `width` edges when its row was last scanned, and a value that no
    /// other edge was below.
    width: usize,
    lists: Vec<(f64, u32)>,
    floors: Vec<f64>,
    /// How far each list reached above its best value.
    depths: Vec<f64>,
}

/// Duals for a subgraph with these small degrees. That of a vertex of degree 0 is 0.
pub fn potentials(run: &Run, weights: &dyn Weights, degrees: &[u32]) -> Result<Vec<f64>> {
    let n = weights.n();
    let mut first = mem::filled(0, n + 1)?;
    (0..n).for_each(|v| first[v + 1] = first[v] + degrees[v] as usize);
    let width = 10 + degrees.iter().copied().max().unwrap_or(0) as usize;
    let mut auction = Auction {
        run,
        weights,
        degrees,
        scanner: Scanner::new(weights)?,
        seats: mem::filled((0.0, NONE), first[n])?,
        held: mem::filled(NONE, first[n])?,
        first,
        width,
        lists: mem::filled((f64::INFINITY, 0), n * width)?,
        floors: mem::filled(f64::NEG_INFINITY, n)?,
        depths: mem::filled(0.0, n)?,
    };
    let spread = spread(weights);
    price_outliers(run, weights, spread, &mut auction.scanner.potentials)?;
    (0..n).filter(|&v| degrees[v] == 0).for_each(|v| auction.scanner.potentials[v] = HIDDEN);
    let finest = if weights.magnitudes().whole { 0.25 } else { spread * 1e-10 };
    let mut step = spread / 8.0;
    while step > 0.0 {
        auction.phase(step, spread)?;
        // A step well below the depth of a typical list no longer changes the lists.
        let mut depths = mem::copied(&auction.depths)?;
        let depth = *depths.select_nth_unstable_by(n / 2, f64::total_cmp).1;
        step = if step <= finest.max(depth / 8.0) { 0.0 } else { step / 6.0 };
    }
    // An edge is as good one way round as the other, so a vertex's dual is the mean of its two roles'.
    mem::try_collect((0..n).map(|v| {
        let as_seat = auction.scanner.potentials[v];
        let best = auction.scanner.best(run, v, degrees[v] as usize)?;
        let mean = (as_seat + best.iter().fold(f64::NEG_INFINITY, |most, edge| most.max(edge.0))) / 2.0;
        Ok(if mean.is_finite() { mean } else { 0.0 })
    }))
}

/// How widely the costs vary, from a sample without its extremes.
fn spread(weights: &dyn Weights) -> f64 {
    let n = weights.n();
    let mut sample: [f64; 256] = std::array::from_fn(|k| {
        let u = k * n / 256;
        weights.cost(u, (u + 1 + k * k * 7919 % (n - 1)) % n)
    });
    sample.sort_unstable_by(f64::total_cmp);
    let allowed = &sample[..sample.partition_point(|cost| cost.is_finite())];
    allowed.last().map_or(0.0, |_| allowed[allowed.len() * 15 / 16] - allowed[allowed.len() / 16])
}

/// A bid moves a price by little more than the `spread`. So a vertex whose usual cost is further than that from the
/// others' starts with the difference as its potential.
fn price_outliers(run: &Run, weights: &dyn Weights, spread: f64, potentials: &mut [f64]) -> Result<()> {
    const SAMPLE: usize = 15;
    let (n, mut costs) = (weights.n(), mem::with_capacity(weights.n().max(SAMPLE))?);
    let middle = |costs: &mut Vec<f64>| {
        costs.retain(|cost| cost.is_finite());
        let half = costs.len() / 2;
        if costs.is_empty() { f64::NAN } else { *costs.select_nth_unstable_by(half, f64::total_cmp).1 }
    };
    for v in 0..n {
        run.tick(16 * SAMPLE)?;
        costs.clear();
        costs.extend((0..SAMPLE).map(|k| k * n / SAMPLE).filter(|&u| u != v).map(|u| weights.cost(u, v)));
        potentials[v] = middle(&mut costs);
    }
    costs.clear();
    costs.extend_from_slice(potentials);
    let usual = middle(&mut costs);
    potentials.iter_mut().for_each(|own| *own = if (*own - usual).abs() > spread { *own - usual } else { 0.0 });
    Ok(())
}

impl Auction<'_> {
    /// Empties the seats and lets the vertices bid for them again, until nearly all are taken.
    fn phase(&mut self, step: f64, spread: f64) -> Result<()> {
        let n = self.weights.n();
        self.held.fill(NONE);
        let mut bidders = VecDeque::from(mem::with_capacity(self.seats.len())?);
        for v in 0..n {
            self.seats[self.first[v]..self.first[v + 1]].fill((self.scanner.potentials[v], NONE));
            bidders.extend((0..self.degrees[v]).map(|_| v as u32));
        }
        let left = self.seats.len() / 256;
        // The bidding need not end, since the relaxation may have no solution.
        for _ in 0..40 * self.seats.len() {
            let Some(bidder) = bidders.pop_front().filter(|_| bidders.len() >= left) else { break };
            bidders.extend(self.bid(bidder as usize, step, spread)?);
        }
        Ok(())
    }

    /// Seats `bidder` at one more vertex, and gives whoever that puts out.
    fn bid(&mut self, bidder: usize, step: f64, spread: f64) -> Result<Option<u32>> {
        self.run.tick(3 * self.width)?;
        let (mut target, mut best, mut second) = self.choices(bidder);
        if best > self.floors[bidder] + step {
            self.refresh(bidder)?;
            (target, best, second) = self.choices(bidder);
        }
        if best == f64::INFINITY {
            return Ok(None);
        }
        let seats = &mut self.seats[self.first[target as usize]..self.first[target as usize + 1]];
        let potential = &mut self.scanner.potentials[target as usize];
        let margin = (second.min(self.floors[bidder]) - best).clamp(0.0, spread);
        let cheapest = seats.iter().position(|seat| seat.0 == *potential).unwrap_or(0);
        let (_, loser) = std::mem::replace(&mut seats[cheapest], (*potential - margin - step, bidder as u32));
        *potential = seats.iter().fold(f64::NEG_INFINITY, |most, seat| most.max(seat.0));
        self.move_seat(bidder as u32, NONE, target);
        Ok((loser != NONE).then(|| self.move_seat(loser, target, NONE)))
    }

    fn move_seat(&mut self, vertex: u32, from: u32, to: u32) -> u32 {
        let held = &mut self.held[self.first[vertex as usize]..self.first[vertex as usize + 1]];
        held.iter_mut().filter(|at| **at == from).take(1).for_each(|at| *at = to);
        vertex
    }

    /// Of the listed vertices at which `bidder` does not sit: the best, its value, and the next value.
    fn choices(&self, bidder: usize) -> (u32, f64, f64) {
        let held = &self.held[self.first[bidder]..self.first[bidder + 1]];
        let (mut target, mut best, mut second) = (NONE, f64::INFINITY, f64::INFINITY);
        for &(cost, v) in &self.lists[bidder * self.width..][..self.width] {
            let value = cost - self.scanner.potentials[v as usize];
            if value < second && !held.contains(&v) {
                (target, best, second) = if value < best { (v, value, best) } else { (target, best, value) };
            }
        }
        (target, best, second)
    }

    fn refresh(&mut self, bidder: usize) -> Result<()> {
        let found = self.scanner.best(self.run, bidder, self.width)?;
        let list = &mut self.lists[bidder * self.width..][..self.width];
        list.fill((f64::INFINITY, 0));
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for (entry, &(value, v)) in list.iter_mut().zip(found.iter()) {
            *entry = (self.weights.cost(bidder, v as usize), v);
            (least, most) = (least.min(value), most.max(value));
        }
        self.floors[bidder] = if found.len() < self.width { f64::INFINITY } else { most };
        self.depths[bidder] = (most - least).max(0.0);
        Ok(())
    }
}
