//! The library's best method for a longest tour of points.
//!
//! A star about the Fermat-Weber point comes first, with that point's bound. Then, as far as the limits allow, prices
//! tighten the bound and point the local search at the right edges. A star needs an odd number of points; for an even
//! number in the plane, the ladder on a heaviest matching is a better start, and has a tighter bound.

use std::ops::ControlFlow;

use super::centre::Centre;
use super::cloud::{Points, distance};
use super::dual::Dual;
use super::sites::Sites;
use super::{ladder, star};
use crate::base::error::unless_stopped;
use crate::base::outcome::{OPTIMAL_GAP, relative_gap};
use crate::base::sum::ExactSum;
use crate::base::{Grow, Outcome, Result, Run, Sense, mem};
use crate::matching::weights::{Weights, cycle_edges};
use crate::tour::cycle;
use crate::tour::search::{self, Candidates};

/// Prices in single precision cannot prove a smaller gap than this.
const PRICE_RESOLUTION: f64 = 5e-6;
/// So many points are searched even then, because it takes little time.
const SMALL: usize = 1000;
/// Below this gap, a scan of all pairs is not worth its time unless it leaves room for a search.
const CLOSE: f64 = 1e-4;
/// The coarsest level has at least 2 to this power of cells, and the finest at least `CELL` points in a cell.
const FIRST_DEPTH: u32 = 6;
const CELL: usize = 8;
/// An auction is begun if there is room for this many scans of all pairs, with as much again left for what follows.
const AUCTION_SCANS: u64 = 6;
/// About how many times a matching computes each distance.
const MATCHING_SCANS: u64 = 40;

struct Best<'a> {
    run: &'a Run<'a>,
    points: &'a Points,
    tour: Vec<u32>,
    length: f64,
    bound: f64,
}

/// It needs more points than enumeration takes.
pub(super) fn solve(run: &Run, points: &Points) -> Result<Outcome> {
    // It allows one scan of all pairs of up to about 100,000 points.
    run.default_work(900_000_000 + 18_000 * points.n().min(100_000) as u64);
    let centre = Centre::find(run, points)?;
    let bound = centre.bound(points);
    run.report(f64::NAN, bound);
    let mut best = Best { run, points, tour: star::tour(run, points, &centre)?, length: 0.0, bound };
    best.length = length(run, points, &best.tour)?;
    if let Some(start) = cycle::start(run, 1, points.n())? {
        best.offer(start, length(run, points, start)?);
    }
    run.report(best.length, bound);
    unless_stopped(best.improve(&centre))?;
    cycle::normalize(&mut best.tour);
    Ok(Outcome::new(points.n(), best.tour, best.length).with_bound(best.bound, Sense::Maximize, false))
}

/// On millions of points this takes too long to be left until after a stop.
fn length(run: &Run, points: &Points, tour: &[u32]) -> Result<f64> {
    let mut length = ExactSum::default();
    for [a, b] in cycle_edges(tour) {
        run.watch(16 + points.dim())?;
        length.add(points.weight(a as usize, b as usize));
    }
    Ok(length.nearest())
}

impl Best<'_> {
    fn gap(&self) -> f64 {
        relative_gap(self.length, self.bound)
    }

    fn offer(&mut self, tour: &[u32], length: f64) {
        if length >= self.length {
            self.tour.copy_from_slice(tour);
            self.length = length;
        }
    }

    fn tighten(&mut self, bound: f64) {
        self.bound = self.bound.min(bound);
        self.run.report(self.length, self.bound);
    }

    /// About how much more work the limits allow.
    fn room(&self) -> u64 {
        self.run.spent().map_or(u64::MAX, |spent| (self.run.work() as f64 * (1.0 / spent - 1.0)) as u64)
    }

    fn improve(&mut self, centre: &Centre) -> Result<()> {
        let (run, n, dim) = (self.run, self.points.n(), self.points.dim());
        run.tick(1)?;
        if self.gap() <= OPTIMAL_GAP || (self.gap() <= PRICE_RESOLUTION && n > SMALL) {
            return Ok(());
        }
        let all_pairs = |sites: usize| (sites as u64).saturating_mul(Sites::scan_steps(sites, dim) as u64);
        let has_room = |best: &Self, scans: u64, sites: usize| best.room() / scans > all_pairs(sites);
        let dual = Dual::new(run, self.points, centre)?;
        let (finest, mut cells) = ((n / CELL).ilog2(), None);
        for depth in (FIRST_DEPTH..=finest).filter(|depth| (finest - depth) % 2 == 0) {
            // The first level always runs, which also shows how fast the work goes.
            if cells.is_none() || has_room(self, 2 * AUCTION_SCANS, 1 << depth) {
                let mut level = dual.cells(run, depth, cells.as_ref())?;
                level
                    .auction(run, (self.room() / 2).min(all_pairs(n) / 4).max(AUCTION_SCANS * all_pairs(1 << depth)))?;
                self.tighten(dual.bound_by_cells(run, &level)?);
                cells = Some(level);
            }
        }
        let for_scan = if self.gap() < CLOSE { self.room() / 2 } else { self.room() / 9 * 8 };
        if cells.is_some() && for_scan < all_pairs(n) {
            // In the plane and in space, such candidates hardly improve the star.
            return if dim > 3 { self.search(&self.beside_the_tour(centre)?, 0) } else { Ok(()) };
        }
        let mut level = dual.points(run, cells.as_ref())?;
        let (mut bound, mut candidates) = dual.scan(run, &mut level)?;
        self.tighten(bound);
        if cells.is_none() || has_room(self, 2 * AUCTION_SCANS, n) {
            level.auction(run, (self.room() / 2).max(AUCTION_SCANS * all_pairs(n)))?;
            (bound, candidates) = dual.scan(run, &mut level)?;
            self.tighten(bound);
        }
        if dim == 2 && n.is_multiple_of(2) && self.room() / MATCHING_SCANS > (n * self.points.row_steps()) as u64 {
            let rim = run.within(self.room() / 4 * 3, || ladder::lattice(run, self.points));
            if let Some(rim) = unless_stopped(rim)? {
                self.offer(&rim.indices, rim.objective);
                self.tighten(rim.bound);
            }
        }
        self.search(&candidates, 1000 + 2 * n as u64)
    }

    /// Candidates that need no scan: the tour zigzags, so points an odd number of steps away are on the far side.
    fn beside_the_tour(&self, centre: &Centre) -> Result<Candidates> {
        let (n, points) = (self.tour.len(), self.points);
        let (mut place, mut potentials) = (mem::filled(0, n)?, mem::with_capacity(n)?);
        for (at, &point) in self.tour.iter().enumerate() {
            self.run.tick(16 + points.dim())?;
            place[point as usize] = at;
            potentials.push(-distance(points.at(at), &centre.at) * points.unit());
        }
        Candidates::new(self.run, points, potentials, |point, ends| {
            let steps = [1, 3, 5, 7].into_iter().flat_map(|steps| [steps, n - steps]);
            ends.try_extend(steps.map(|steps| self.tour[(place[point] + steps) % n]))
        })
    }

    fn search(&mut self, candidates: &Candidates, patience: u64) -> Result<()> {
        let Self { run, points, tour, length, bound } = self;
        search::improve(run, *points, candidates, tour, patience, |found| {
            run.report(found, *bound);
            if relative_gap(found, *bound) <= OPTIMAL_GAP { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        *length = points.total(cycle_edges(tour)).unwrap_or_default().nearest();
        Ok(())
    }
}
