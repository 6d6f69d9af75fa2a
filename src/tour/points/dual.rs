//! Bounds from prices on the points.
//!
//! For any prices `y`, a tour weighs the sum of `y`, plus half of the sum over each point `i` of `d(i, j) - y[j]` at
//! its two neighbours `j`. So the two highest such values at each point give a bound, and the best prices make it the
//! weight of the fractional 2-factor. Prices are found for the centroids of ever smaller k-d cells, each level starting
//! from the one before, and at last for the points themselves.
//!
//! All this is in single precision, about the centre, in units of about the mean distance from it. A distance is then
//! wrong by a few roundings of its ends' distances from the centre, and each bound is raised by as much.

use super::auction::settle_prices;
use super::centre::Centre;
use super::cloud::Points;
use super::sites::Sites;
use super::split::{Member, Vectors, cells, members};
use crate::base::scale::{ceiling_exponent, power_of_two};
use crate::base::sort::Groups;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Result, Run, mem};
use crate::matching::weights::Weights;
use crate::simd::points::LANES;
use crate::tour::search::Candidates;

/// How many edges of the highest value at each point go to the local search.
const CANDIDATES: usize = 5;
/// The ε of an auction that starts from nothing.
const COLD: f32 = 0.1;
/// An auction's last ε is `PRECISION` over its number of sites, and at most `COARSEST`.
const PRECISION: f32 = 0.2;
const COARSEST: f32 = 1e-4;

pub(super) struct Dual<'a> {
    points: &'a Points,
    /// The caller's length of one unit here.
    unit: f64,
    /// The total distance from the centre.
    total: f64,
    /// The points in k-d order, and their positions in that order.
    order: Vec<Member>,
    positions: Vectors,
}

/// Priced sites: the centroids of cells, or the points in k-d order.
pub(super) struct Level {
    sites: Sites,
    /// Of the last auction, here or on a coarser level.
    epsilon: f32,
    /// What each site bought. Empty before an auction on this level.
    held: Vec<[u32; 2]>,
}

impl Level {
    /// Prices each position at its highest value among the sites of a coarser level, if there is one.
    fn new(run: &Run, positions: Vectors, coarser: Option<&Level>) -> Result<Self> {
        let sites = Sites::new(run, positions, |from| coarser.map_or(Ok(0.0), |level| level.sites.highest(run, from)))?;
        Ok(Self { sites, epsilon: coarser.map_or(COLD, |level| level.epsilon), held: Vec::new() })
    }

    /// Improves the prices, in about `steps` of work at most.
    pub fn auction(&mut self, run: &Run, steps: u64) -> Result<()> {
        let last = (PRECISION / self.sites.len() as f32).min(COARSEST);
        self.held = settle_prices(run, &mut self.sites, [self.epsilon.max(last), last], steps)?;
        self.epsilon = last;
        Ok(())
    }
}

impl<'a> Dual<'a> {
    /// The points must not all coincide.
    pub fn new(run: &Run, points: &'a Points, centre: &Centre) -> Result<Self> {
        let (n, dim) = (points.n(), points.dim());
        let radius = power_of_two(ceiling_exponent(centre.total / n as f64));
        let positions_of = |order: &[Member]| -> Result<Vectors> {
            let mut values = mem::with_capacity(n * dim)?;
            for point in order.iter().map(|member| points.at(member.id as usize)) {
                run.watch(16 + 4 * dim)?;
                values.extend(point.iter().zip(&centre.at).map(|(x, centre)| ((x - centre) / radius) as f32));
            }
            Ok(Vectors { dim, values })
        };
        let mut order = members(n)?;
        positions_of(&order)?.sort(run, &mut order)?;
        let positions = positions_of(&order)?;
        Ok(Self { points, unit: radius * points.unit(), total: centre.total / radius, order, positions })
    }

    /// The centroids of `2^depth` cells.
    pub fn cells(&self, run: &Run, depth: u32, coarser: Option<&Level>) -> Result<Level> {
        let dim = self.positions.dim;
        let mut centroids = Vectors { dim, values: mem::with_capacity(dim << depth)? };
        for members in cells(self.order.len(), depth) {
            for axis in 0..dim {
                run.tick(2 * members.len())?;
                let sum: f64 = members.clone().map(|at| f64::from(self.positions.at(at)[axis])).sum();
                centroids.values.push((sum / members.len() as f64) as f32);
            }
        }
        Level::new(run, centroids, coarser)
    }

    /// A bound that takes each edge by way of two centroids, so it is close only if the cells are small. The mean of a
    /// centroid's price and its highest value is a share such that two shares cover any two centroids' distance.
    pub fn bound_by_cells(&self, run: &Run, level: &Level) -> Result<f64> {
        let (mut bound, mut size) = (ExactSum::default(), 0.0);
        for (site, members) in cells(self.order.len(), level.sites.len().ilog2()).enumerate() {
            let (centroid, count) = (level.sites.positions.at(site), members.len() as f64);
            let highest = f64::from(level.sites.highest(run, centroid)?);
            bound.add_product(count, level.sites.prices[site].into());
            bound.add_product(count, highest);
            size += count * highest.abs();
            for position in members.map(|at| self.positions.at(at)) {
                run.tick(10 + position.len())?;
                let steps = position.iter().zip(centroid).map(|(&x, &mean)| f64::from(x) - f64::from(mean));
                bound.add(2.0 * steps.map(|step| step * step).sum::<f64>().sqrt());
            }
        }
        Ok(self.in_callers_units(&bound, size))
    }

    /// The points themselves.
    pub fn points(&self, run: &Run, coarser: Option<&Level>) -> Result<Level> {
        Level::new(run, Vectors { dim: self.positions.dim, values: mem::copied(&self.positions.values)? }, coarser)
    }

    /// Scans all pairs on the level of points, for a bound and for the edges that the search should try.
    pub fn scan(&self, run: &Run, Level { sites, held, .. }: &mut Level) -> Result<(f64, Candidates)> {
        let (n, id) = (self.order.len(), |at: u32| self.order[at as usize].id);
        let (mut potentials, mut lists) = (mem::filled(0.0, n)?, mem::filled([0; CANDIDATES], n)?);
        let (mut bound, mut size) = (ExactSum::default(), 0.0);
        for at in 0..n {
            run.tick(200)?;
            let found = sites.scan(run, at, at)?;
            let mut lanes: [usize; LANES] = std::array::from_fn(|lane| lane);
            lanes.sort_unstable_by(|&a, &b| (found.best[b] + 0.0).total_cmp(&(found.best[a] + 0.0)));
            let highest = [found.best[lanes[0]], found.best[lanes[1]].max(found.second[lanes[0]])].map(f64::from);
            bound.add(sites.prices[at].into());
            highest.into_iter().for_each(|value| bound.add(value / 2.0));
            size += highest[0].abs() + highest[1].abs();
            let point = id(at as u32) as usize;
            potentials[point] = -f64::from(sites.prices[at]).midpoint(highest[1]) * self.unit;
            lists[point] = std::array::from_fn(|rank| id(found.point[lanes[rank]]));
        }
        // Among ties every list names the same few points, but the auction has spread its edges evenly.
        let bought = (0..).zip(held.iter()).flat_map(|(buyer, held)| held.map(|site| (buyer, site)));
        let bought = bought.filter(|&(_, site)| (site as usize) < n);
        let trades = Groups::new(n, bought.flat_map(|(a, b)| [(id(a), id(b)), (id(b), id(a))]))?;
        let list =
            |point: usize, ends: &mut Vec<u32>| ends.try_extend(lists[point].iter().chain(trades.of(point)).copied());
        Ok((self.in_callers_units(&bound, size), Candidates::new(run, self.points, potentials, list)?))
    }

    /// Allows for the rounding of the distances, and of values whose sizes add up to `size`.
    fn in_callers_units(&self, bound: &ExactSum, size: f64) -> f64 {
        let roundings = 2.0 * self.total * (self.positions.dim + 8) as f64 + size;
        self.points.widen((bound.up() + roundings * f64::from(f32::EPSILON)) * self.unit)
    }
}
