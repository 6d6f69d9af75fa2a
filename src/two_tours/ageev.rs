//! Two long disjoint tours with ratio 3/4 (Ageev, Baburin and Gimadi, 2007).
//!
//! G is the heaviest subgraph whose degrees are 3, except for one *hub* of degree 4 when n is odd. It weighs at least
//! 3/4 of the optimum, since the heavier optimal tour and half of the other form such a subgraph. G is split into two
//! sets of paths, and each is completed to a tour. After the factor, this takes O(n²) time.

use super::exact;
use super::pair::Pair;
use crate::base::check::Magnitudes;
use crate::base::{Error, Grow, Options, Outcome, Result, Run, Sense, mem};
use crate::matching::factor::best_factor;
use crate::matching::walks::euler_circuit;
use crate::matching::weights::{Matrix, Weights};
use crate::tour;

const NONE: u32 = u32::MAX;

/// Finds two disjoint tours that weigh at least 3/4 of the most possible (Ageev, Baburin and Gimadi, 2007).
///
/// The guarantee needs finite weights of 0 or more, and no triangle inequality. Up to 9 vertices the answer is exact.
/// The time is that of one degree-3 factor, O(n³) at worst. The stages are the published ones; the details of splitting
/// the factor and closing the tours are reconstructed.
pub fn max_ageev(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let pair = Pair::new(run, n, cost, None)?;
        let (outcome, exact) =
            if n <= tour::exact::LIMIT { (exact::solve(run, &pair)?, true) } else { approximate(run, &pair)? };
        Ok(outcome.with_guarantee(if exact && pair.first.is_nonnegative() { 0.75 } else { f64::NAN }))
    })
}

/// The tours, and whether G is proven heaviest.
fn approximate(run: &Run, pair: &Pair) -> Result<(Outcome, bool)> {
    let (n, weights) = (pair.n(), &pair.first);
    // For odd n every degree is 4, and a spare vertex takes an edge from all but one.
    let mut degrees = mem::filled(3 + n as u32 % 2, n)?;
    let factor = if n % 2 == 0 {
        best_factor(run, weights, &degrees, &degrees)
    } else {
        degrees.try_push(n as u32 - 1)?;
        best_factor(run, &WithSpare(weights), &degrees, &degrees)
    };
    let mut factor = factor.map_err(|error| match error {
        Error::Infeasible { .. } => Error::infeasible(
            "two disjoint tours would contain a subgraph with 3 edges at each vertex (4 at one, if n is odd), and the \
             allowed edges hold none",
        ),
        other => other,
    })?;
    factor.edges.retain(|edge| (edge[1] as usize) < n);
    // On average, the part of the lighter tour that fits in G is ⌈n/2⌉ of its n edges, whatever their signs.
    let bound = factor.bound * (2 * n) as f64 / (n + n.div_ceil(2)) as f64;
    let bound = (bound + 2.0 * f64::EPSILON * bound.abs()).next_up();
    run.report(f64::NAN, bound);

    let (mut a, mut b, hub) = split(n, &factor.edges)?;
    open_cycles(run, &mut a, &mut b, hub)?;
    let tours = complete(run, weights, a, b)?;
    Ok((pair.outcome(tours)?.with_bound(bound, Sense::Maximize, weights.magnitudes().whole), factor.optimal))
}

/// A matrix with one more vertex, whose edges weigh nothing.
struct WithSpare<'a>(&'a Matrix<'a>);

impl Weights for WithSpare<'_> {
    fn n(&self) -> usize {
        self.0.n() + 1
    }

    fn sense(&self) -> Sense {
        self.0.sense()
    }

    fn magnitudes(&self) -> Magnitudes {
        self.0.magnitudes()
    }

    fn weight(&self, i: usize, j: usize) -> f64 {
        if i.max(j) < self.0.n() { self.0.weight(i, j) } else { 0.0 }
    }

    fn row<'a>(&'a self, i: usize, scratch: &'a mut [f64]) -> &'a [f64] {
        scratch.fill(0.0);
        if i < self.0.n() {
            scratch[..self.0.n()].copy_from_slice(self.0.line(i));
        }
        scratch
    }
}

/// A subgraph whose degrees are at most 2: each vertex's neighbours, with `NONE` last.
struct Links(Vec<[u32; 2]>);

impl Links {
    fn new(n: usize) -> Result<Self> {
        Ok(Self(mem::filled([NONE; 2], n)?))
    }

    fn is_full(&self, vertex: u32) -> bool {
        self.0[vertex as usize][1] != NONE
    }

    fn has(&self, [u, v]: [u32; 2]) -> bool {
        self.0[u as usize].contains(&v)
    }

    fn add(&mut self, [u, v]: [u32; 2]) {
        for (from, to) in [(u, v), (v, u)] {
            debug_assert!(!self.is_full(from));
            self.0[from as usize] = [to, self.0[from as usize][0]];
        }
    }

    fn remove(&mut self, [u, v]: [u32; 2]) {
        for (from, to) in [(u, v), (v, u)] {
            let [first, second] = self.0[from as usize];
            self.0[from as usize] = [if first == to { second } else { first }, NONE];
        }
    }

    /// The vertices from `start` to the end of its path, or once round its cycle.
    fn walk(&self, start: u32) -> impl Iterator<Item = u32> {
        let steps = std::iter::successors(Some((NONE, start)), move |&(previous, vertex)| {
            let [first, second] = self.0[vertex as usize];
            let next = if first == previous { second } else { first };
            (next != NONE && next != start).then_some((vertex, next))
        });
        steps.map(|(_, vertex)| vertex)
    }

    fn far_end(&self, end: u32) -> u32 {
        self.walk(end).last().unwrap_or(end)
    }

    /// The two ends of each path.
    fn paths(&self) -> Result<Vec<[u32; 2]>> {
        let ends = (0..self.0.len() as u32).filter(|&vertex| !self.is_full(vertex));
        mem::collect(ends.map(|end| [end, self.far_end(end)]).filter(|[end, far]| end < far))
    }
}

/// Splits G into A, which has no cycle, and B, with degrees 1 or 2 in each. Gives the hub too, or `NONE`.
fn split(n: usize, edges: &[[u32; 2]]) -> Result<(Links, Links, u32)> {
    let mut degrees = mem::filled(0, n)?;
    edges.iter().flatten().for_each(|&end| degrees[end as usize] += 1);
    let hub = degrees.iter().position(|&degree| degree == 4).map_or(NONE, |hub| hub as u32);
    let spare = n as u32;
    let all = mem::collect(edges.iter().copied().chain((0..spare).filter(|&v| v != hub).map(|v| [v, spare])))?;
    // With the spare vertex every other degree is 4, so edges given by turns along an Euler circuit split evenly.
    let mut sides = [Links::new(n)?, Links::new(n)?];
    for (turn, step) in euler_circuit(n + 1, &all, spare)?.into_iter().enumerate() {
        if let Some(&edge) = edges.get(step as usize / 2) {
            sides[turn % 2].add(edge);
        }
    }
    let [mut a, mut b] = sides;
    for &edge in edges {
        if a.has(edge) && edge.iter().all(|&end| end != hub && a.is_full(end)) {
            a.remove(edge);
            b.add(edge);
        }
    }
    Ok((a, b, hub))
}

/// Moves an edge of each cycle of B to A, where it joins two paths.
fn open_cycles(run: &Run, a: &mut Links, b: &mut Links, hub: u32) -> Result<()> {
    let n = a.0.len();
    let mut seen = mem::filled(false, n)?;
    b.paths()?.iter().flat_map(|path| b.walk(path[0])).for_each(|vertex| seen[vertex as usize] = true);
    for start in 0..n as u32 {
        if seen[start as usize] {
            continue;
        }
        run.tick(4 * n)?;
        let mut cycle = mem::collect(b.walk(start))?;
        cycle.iter().for_each(|&vertex| seen[vertex as usize] = true);
        if let Some(at) = cycle.iter().position(|&vertex| vertex == hub) {
            cycle.rotate_left(at + 1);
            cycle.pop();
        }
        // These are ends of A's paths, and of three in a row the middle one shares a path with one other at most.
        let edge = match cycle.windows(2).find(|edge| a.far_end(edge[0]) != edge[1]) {
            Some(edge) => [edge[0], edge[1]],
            None => {
                // A triangle at the hub, whose other corners end one path. That path gives B its first edge.
                let first = [cycle[0], a.0[cycle[0] as usize][0]];
                b.remove([cycle[0], cycle[1]]);
                a.remove(first);
                b.add(first);
                a.add([cycle[0], cycle[1]]);
                continue;
            }
        };
        b.remove(edge);
        a.add(edge);
    }
    Ok(())
}

/// Completes two sets of paths to disjoint tours that between them keep every edge. Where the method leaves a choice,
/// this takes the heaviest edge.
fn complete(run: &Run, weights: &Matrix, a: Links, b: Links) -> Result<Vec<u32>> {
    let (mut a, mut b) = if a.paths()?.len() >= b.paths()?.len() { (a, b) } else { (b, a) };
    let weight = |[u, v]: [u32; 2]| weights.weight(u as usize, v as usize);
    // Joins the last path to another until `count` are left, by edges that `barred` does not have.
    let join = |links: &mut Links, count: usize, barred: Option<&Links>| -> Result<Vec<[u32; 2]>> {
        let mut paths = links.paths()?;
        while paths.len() > count {
            run.tick(8 * paths.len())?;
            let [near, far] = paths.swap_remove(paths.len() - 1);
            let ends = (0..paths.len()).flat_map(|path| [(path, 0), (path, 1)]);
            let free = ends.filter(|&(path, end)| !barred.is_some_and(|barred| barred.has([near, paths[path][end]])));
            let best = free.max_by(|x, y| weight([near, paths[x.0][x.1]]).total_cmp(&weight([near, paths[y.0][y.1]])));
            let (path, end) = best.expect("a tour bars two ends at most");
            links.add([near, std::mem::replace(&mut paths[path][end], far)]);
        }
        Ok(paths)
    };
    let last = join(&mut b, 1, None)?;
    b.add(last[0]);
    for vertex in 0..a.0.len() as u32 {
        for other in b.0[vertex as usize] {
            if a.has([vertex, other]) {
                a.remove([vertex, other]);
            }
        }
    }
    let three = join(&mut a, 3, Some(&b))?;
    let closings = (0..8usize).map(|turned| {
        let end = |path: usize, end: usize| three[path % 3][end ^ (turned >> (path % 3) & 1)];
        [0, 1, 2].map(|path| [end(path, 1), end(path + 1, 0)])
    });
    let total = |closing: &[[u32; 2]; 3]| closing.iter().map(|&edge| weight(edge)).sum::<f64>();
    let free = closings.filter(|closing| !closing.iter().any(|&edge| b.has(edge)));
    let closing = free.max_by(|x, y| total(x).total_cmp(&total(y))).expect("a free way to close three paths");
    closing.into_iter().for_each(|edge| a.add(edge));
    mem::collect(a.walk(0).chain(b.walk(0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn links(n: usize, walks: &[&[u32]]) -> Links {
        let mut links = Links::new(n).unwrap();
        walks.iter().flat_map(|walk| walk.windows(2)).for_each(|edge| links.add([edge[0], edge[1]]));
        links
    }

    #[test]
    fn a_triangle_at_the_hub_whose_corners_end_one_path_is_opened() {
        let mut a = links(7, &[&[1, 3, 4, 2], &[5, 0, 6]]);
        let mut b = links(7, &[&[0, 1, 2, 0], &[3, 5, 6, 4]]);
        let opened = Run::solve(&Options::new(), Sense::Maximize, |run| {
            open_cycles(run, &mut a, &mut b, 0).map(|()| Outcome::new(0, Vec::new(), 0.0))
        });
        assert!(opened.is_ok());
        assert!(a.has([1, 2]) && !b.has([1, 2]));
        assert_eq!((a.paths().unwrap().len(), b.paths().unwrap().len()), (2, 1));
        assert_eq!(b.walk(b.paths().unwrap()[0][0]).count(), 7);
    }
}
