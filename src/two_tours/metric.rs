//! Two short disjoint tours under metric weights (Baburin, Gimadi and Korkishko, 2004).
//!
//! Both algorithms start from Christofides tours. With one metric, the two tours share out that tour's edges and the
//! edges that skip one of its vertices. With two, the lighter tour is rerouted round the other, five edges at a time.

use super::exact;
use super::pair::Pair;
use crate::base::error::unless_stopped;
use crate::base::sum::ExactSum;
use crate::base::{Options, Outcome, Result, Run, Sense, mem};
use crate::matching::weights::{Matrix, Weights, cycle_edges};
use crate::tour;
use crate::tour::published::christofides::christofides;
use crate::tour::search::Order;

/// The fewest and most edges in a rerouted segment.
const SHORTEST: usize = 5;
const LONGEST: usize = 7;

/// Finds two disjoint tours that weigh at most 9/4 of the least possible (Baburin, Gimadi and Korkishko, 2004).
///
/// The guarantee needs the triangle inequality. The time is O(n³), for one Christofides tour and for checking that
/// premise. The procedure is reconstructed, and reaches 9/4 for every n.
pub fn min_one_metric(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Minimize, |run| {
        let pair = Pair::new(run, n, cost, None)?;
        let found = christofides(run, &pair.first)?;
        run.report(f64::NAN, 2.0 * found.bound);
        let outcome = pair.outcome(interleave(&found.tour)?)?;
        let outcome = outcome.with_bound(2.0 * found.bound, Sense::Minimize, pair.magnitudes().whole);
        if found.exact { guaranteed(run, &pair, outcome, 2.25) } else { Ok(outcome) }
    })
}

/// Finds two disjoint tours, the first priced by `cost` and the second by `second_cost` (`None`: by `cost`), that
/// weigh at most 12/5 of the least possible when 5 divides n (Baburin, Gimadi and Korkishko, 2004).
///
/// For any n from 10 the guarantee is `3 (1 - ⌊n/5⌋ / n)`, and it needs the triangle inequality in both matrices. Up to
/// 9 vertices the answer is exact. The time is O(n³), for two Christofides tours and for checking the premise.
pub fn min_two_metrics(n: usize, cost: &[f64], second_cost: Option<&[f64]>, options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Minimize, |run| {
        let pair = Pair::new(run, n, cost, second_cost)?;
        if n <= tour::exact::LIMIT {
            return guaranteed(run, &pair, exact::solve(run, &pair)?, 1.0);
        }
        let one = christofides(run, &pair.first)?;
        let own = pair.second.as_ref().map(|second| christofides(run, second)).transpose()?;
        let other = own.as_ref().unwrap_or(&one);
        let mut tours = mem::collect(one.tour.iter().chain(&other.tour).copied())?;
        let bound = [one.bound, other.bound].into_iter().collect::<ExactSum>().down();
        run.report(f64::NAN, bound);

        let (first, second) = tours.split_at_mut(n);
        let weights = pair.weights();
        let weigh =
            |side: usize, tour: &[u32]| weights[side].total(cycle_edges(tour)).map_or(f64::INFINITY, |w| w.nearest());
        // The ratio holds only if the heavier tour is the one kept.
        match weigh(0, first) >= weigh(1, second) {
            true => reroute(run, weights[1], second, &Order::new(first)?)?,
            false => reroute(run, weights[0], first, &Order::new(second)?)?,
        }
        let outcome = pair.outcome(tours)?.with_bound(bound, Sense::Minimize, pair.magnitudes().whole);
        let ratio = (3 * (n - n / SHORTEST)) as f64 / n as f64;
        if one.exact && other.exact { guaranteed(run, &pair, outcome, ratio) } else { Ok(outcome) }
    })
}

/// Attaches a ratio, if the weights are shown to be metric before a limit is reached.
fn guaranteed(run: &Run, pair: &Pair, outcome: Outcome, ratio: f64) -> Result<Outcome> {
    run.report(outcome.objective, outcome.bound);
    for weights in [&pair.first].into_iter().chain(&pair.second) {
        if unless_stopped(weights.is_metric(run))? != Some(true) {
            return Ok(outcome);
        }
    }
    Ok(outcome.with_guarantee(ratio))
}

/// Two tours that between them join each vertex of `tour` to the next, and to the one after that.
fn interleave(tour: &[u32]) -> Result<Vec<u32>> {
    let n = tour.len();
    let (evens, odds) = ((2..n).step_by(2), (3..n).step_by(2));
    let places = match n % 2 {
        1 => mem::collect((0..n).chain([0]).chain(evens).chain([1]).chain(odds))?,
        _ => mem::collect([0, 2, 1].into_iter().chain(3..n).chain([0, 1]).chain(odds.rev()).chain(evens))?,
    };
    mem::collect(places.iter().map(|&place| tour[place]))
}

/// Cuts a tour into ⌊n/5⌋ segments and reorders the inside of each, so that it has no edge of `kept`. Of the n ways to
/// place the cuts, it takes the cheapest.
fn reroute(run: &Run, weights: &Matrix, tour: &mut [u32], kept: &Order) -> Result<()> {
    if !cycle_edges(tour).any(|[a, b]| kept.has_edge(a, b)) {
        return Ok(());
    }
    let (n, count) = (tour.len(), tour.len() / SHORTEST);
    // The first place and the number of edges of each segment. The edges left over are spread evenly.
    let cut = move |segment: usize| segment * (n / count) + segment.min(n % count);
    let segments = |start: usize| (0..count).map(move |at| ((start + cut(at)) % n, cut(at + 1) - cut(at)));
    let shortest = n / count;
    let detours = mem::try_collect((0..2 * n).map(|at| {
        let (first, edges) = (at / 2, shortest + at % 2);
        run.tick(1000)?;
        let mut path = std::array::from_fn(|offset| tour[(first + offset) % n]);
        let mut best = None;
        if edges <= LONGEST {
            detour(weights, kept, &mut path, edges, 1, 0.0, &mut best);
        }
        Ok(best)
    }))?;
    let detour =
        |(first, edges): (usize, usize)| detours[2 * first + edges - shortest].expect("a detour of 5 to 7 edges");
    let mut best = (f64::INFINITY, 0);
    for start in 0..n {
        run.tick(n)?;
        let total: f64 = segments(start).map(|segment| detour(segment).0).sum();
        if total < best.0 {
            best = (total, start);
        }
    }
    let rerouted = segments(best.1).flat_map(|segment| detour(segment).1.into_iter().take(segment.1));
    tour.iter_mut().zip(rerouted).for_each(|(slot, vertex)| *slot = vertex);
    Ok(())
}

type Path = [u32; LONGEST + 1];

/// Tries every order of `path[fixed..edges]`, and keeps the cheapest path that has no edge of `kept`.
fn detour(
    weights: &Matrix,
    kept: &Order,
    path: &mut Path,
    edges: usize,
    fixed: usize,
    cost: f64,
    best: &mut Option<(f64, Path)>,
) {
    if fixed > edges {
        if best.is_none_or(|(least, _)| cost < least) {
            *best = Some((cost, *path));
        }
        return;
    }
    for at in fixed..edges.max(fixed + 1) {
        let (from, to) = (path[fixed - 1], path[at]);
        if !kept.has_edge(from, to) {
            path.swap(fixed, at);
            detour(weights, kept, path, edges, fixed + 1, cost + weights.cost(from as usize, to as usize), best);
            path.swap(fixed, at);
        }
    }
}
