//! The published algorithms, which all turn one heaviest matching into a tour.
//!
//! The matching has m = ⌊n/2⌋ edges, called *rungs*, and no tour weighs more than n/m times as much. Two rungs whose
//! lines meet at an angle θ can be joined by two edges, their *link*, that weigh at least cos(θ/2) times both rungs.
//! Among any l rungs some two have cos(θ/2) >= c(l), and c(l) tends to 1. The heavy rungs are linked into chains, and
//! the light ones go between the chains. The matching takes most of the time.
//!
//! Sources: A. I. Serdyukov (1987); E. Kh. Gimadi (2001); A. E. Baburin and E. Kh. Gimadi (2002).

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use super::centre::Centre;
use super::chains::chains;
use super::cloud::Points;
use super::star::with_point;
use crate::base::sort::sort_by;
use crate::base::{Outcome, Result, Run, Sense, mem};
use crate::matching::Cardinality;
use crate::matching::factor::best_matching;
use crate::matching::weights::Weights;
use crate::tour::cycle;
use crate::tour::published::orientation::orient;

/// The fewest points for which all three algorithms are defined.
pub(super) const FEWEST: usize = 6;

/// Zigzags through each of l - 1 chains, with a light rung after each.
pub(super) fn serdyukov(run: &Run, points: &Points, l: usize) -> Result<Outcome> {
    let (m, c) = (points.n() / 2, angle_constant(points.dim()));
    let multiple = |l: usize| 1.0 + c(l) * (1.0 - (l - 1) as f64 / m as f64);
    let l = parameter(run, "l", l, 2..=m.div_ceil(2), multiple)?;
    let ladder = Ladder::new(run, points)?;
    let (mut rungs, first) = ladder.arrange(l - 1, l - 1)?;
    let range = |block: usize| first[block] as usize..first[block + 1] as usize;
    let blocks = first.len() - 1;
    (0..blocks).for_each(|block| ladder.align(&mut rungs[range(block)]));
    // The zigzag that enters its first rung at `side` leaves rung k at the other side if k is even.
    let leaving = |k: usize, side: bool| usize::from(side != k.is_multiple_of(2));
    let sides = orient(blocks, |block, side, next_side| {
        let (own, next) = (&rungs[range(block)], rungs[first[(block + 1) % blocks] as usize]);
        let to = |k: usize| own.get(k + 1).map_or(next[usize::from(next_side)], |rung| rung[leaving(k, side)]);
        (0..own.len()).map(|k| points.weight(own[k][leaving(k, side)] as usize, to(k) as usize)).sum()
    })?;
    let mut tour = mem::with_capacity(points.n())?;
    for (block, side) in sides.into_iter().enumerate() {
        for (k, rung) in rungs[range(block)].iter().enumerate() {
            tour.extend([rung[1 - leaving(k, side)], rung[leaving(k, side)]]);
        }
    }
    ladder.finish(tour, multiple(l))
}

/// The rim of a ladder of t chains, with a light rung between each two.
pub(super) fn gimadi(run: &Run, points: &Points, t: usize) -> Result<Outcome> {
    let (m, c) = (points.n() / 2, angle_constant(points.dim()));
    let multiple = |t: usize| 2.0 * c(t + 1) * (1.0 - (t - 1) as f64 / m as f64);
    let t = parameter(run, "t", t, 1..=m.div_ceil(2), multiple)?;
    let ladder = Ladder::new(run, points)?;
    ladder.finish(ladder.rim(t)?, multiple(t))
}

/// The rim of one chain. The link made among j chains loses at most 1 - c(j) of twice the longest rung.
pub(super) fn lattice(run: &Run, points: &Points) -> Result<Outcome> {
    let (m, c) = (points.n() / 2, angle_constant(points.dim()));
    let ladder = Ladder::new(run, points)?;
    let [a, b] = ladder.rungs[m - 1];
    let longest = if ladder.weight > 0.0 { points.weight(a as usize, b as usize) / ladder.weight } else { 0.0 };
    let loss = longest * (2..=m).map(|j| 1.0 - c(j)).sum::<f64>();
    ladder.finish(ladder.rim(1)?, 2.0 * (1.0 - loss).max(c(2)))
}

/// The function c(l) in `dim` dimensions, for l >= 2.
fn angle_constant(dim: usize) -> impl Fn(usize) -> f64 + Copy {
    // The volume of the unit ball over that in one dimension fewer.
    let volumes = (2..=dim).fold(2.0, |before, k| 2.0 * PI / (k as f64 * before));
    let k = dim as f64;
    move |l| match dim {
        1 => 1.0,
        2 => (PI / (2.0 * l as f64)).cos(),
        _ => (1.0 - (k * volumes / (2.0 * l as f64)).powf(2.0 / (k - 1.0)).min(0.5)).sqrt(),
    }
}

/// The caller's parameter, or for 0 the one with the best guarantee.
fn parameter(
    run: &Run,
    name: &str,
    given: usize,
    range: RangeInclusive<usize>,
    multiple: impl Fn(usize) -> f64,
) -> Result<usize> {
    if range.contains(&given) {
        return Ok(given);
    } else if given != 0 {
        let (least, most) = range.into_inner();
        return Err(invalid!(
            "{name} is {given}, but for this n must be from {least} to {most}, or 0 to have it picked"
        ));
    }
    let mut best = (0.0, 0);
    for value in range {
        run.watch(40)?;
        best = Some((multiple(value), value)).filter(|found| found.0 > best.0).unwrap_or(best);
    }
    Ok(best.1)
}

/// A heaviest matching.
struct Ladder<'a> {
    run: &'a Run<'a>,
    points: &'a Points,
    /// The lightest first.
    rungs: Vec<[u32; 2]>,
    weight: f64,
    /// On the weight of any matching, and of any tour.
    matching_bound: f64,
    tour_bound: f64,
}

impl<'a> Ladder<'a> {
    fn new(run: &'a Run, points: &'a Points) -> Result<Self> {
        let through_centre = Centre::find(run, points)?.bound(points);
        run.report(f64::NAN, through_centre);
        let matching = best_matching(run, points, Cardinality::Largest)?;
        let (mut rungs, matching_bound) = (matching.edges, points.widen(matching.bound));
        let length = |rung: &[u32; 2]| points.weight(rung[0] as usize, rung[1] as usize);
        sort_by(run, &mut rungs, |a, b| length(a).total_cmp(&length(b)).then(a.cmp(b)))?;
        let tour_bound = through_centre.min(matching_bound * (points.n() as f64 / rungs.len() as f64));
        run.report(f64::NAN, tour_bound);
        Ok(Self { run, points, rungs, weight: matching.weight, matching_bound, tour_bound })
    }

    /// Links all but the `light` lightest rungs into `count` chains, and puts a light rung after each chain while they
    /// last. Gives the rungs in that order, and where each chain or light rung begins.
    fn arrange(&self, count: usize, light: usize) -> Result<(Vec<[u32; 2]>, Vec<u32>)> {
        let (light, heavy) = self.rungs.split_at(light);
        let chains = chains(self.run, self.points, heavy, count)?;
        let (mut rungs, mut first) = (mem::with_capacity(self.rungs.len())?, mem::with_capacity(2 * count + 1)?);
        for chain in 0..count {
            first.push(rungs.len() as u32);
            rungs.extend(chains.of(chain).iter().map(|&rung| heavy[rung as usize]));
            if let Some(&rung) = light.get(chain) {
                first.push(rungs.len() as u32);
                rungs.push(rung);
            }
        }
        first.push(rungs.len() as u32);
        Ok((rungs, first))
    }

    /// Turns each rung so that its link to the one before joins first end to first, and second to second.
    fn align(&self, rungs: &mut [[u32; 2]]) {
        let weight = |a: u32, b: u32| self.points.weight(a as usize, b as usize);
        for k in 1..rungs.len() {
            let ([a, b], [x, y]) = (rungs[k - 1], rungs[k]);
            if weight(a, y) + weight(b, x) > weight(a, x) + weight(b, y) {
                rungs[k] = [y, x];
            }
        }
    }

    fn rim(&self, chains: usize) -> Result<Vec<u32>> {
        let (mut rungs, _) = self.arrange(chains, chains - 1)?;
        self.align(&mut rungs);
        let mut tour = mem::with_capacity(self.points.n())?;
        tour.extend(rungs.iter().map(|rung| rung[0]).chain(rungs.iter().rev().map(|rung| rung[1])));
        Ok(tour)
    }

    /// Inserts the unmatched point, if any, into a tour that weighs at least `multiple` times the matching.
    fn finish(&self, tour: Vec<u32>, multiple: f64) -> Result<Outcome> {
        let n = self.points.n();
        let unmatched = (n % 2 == 1).then(|| (0..n as u32).chain(tour.iter().copied()).fold(0, |odd, v| odd ^ v));
        let outcome = cycle::outcome(self.points, with_point(self.run, self.points, tour, unmatched)?)?;
        let share = if self.weight > 0.0 { self.weight / self.points.widen(self.matching_bound) } else { 1.0 };
        let guarantee = multiple * share * (n / 2) as f64 / n as f64;
        Ok(outcome.with_bound(self.tour_bound, Sense::Maximize, false).with_guarantee(guarantee))
    }
}
