//! The cheapest subgraph with given degrees in a complete graph, by column generation.
//!
//! The blossom algorithm runs on a few candidate edges at each vertex. Any other edge `uv` has the reduced cost
//! `cost - total[u] - total[v]`, plus twice the dual of each blossom that holds both ends. Those for which that is
//! negative become candidates, and it runs again. A scan in doubles finds every edge that may be one, and each is then
//! tested in integers. If the candidates cannot meet the degrees, edges that break the proof of that are added.

use super::auction;
use super::blossom::{self, Duals, INNER, OUTER};
use super::graph::{Edge, Graph};
use super::scan::{HIDDEN, Scanner, keep_best};
use super::weights::Weights;
use crate::base::check::Magnitudes;
use crate::base::int::bits_of;
use crate::base::scale::Scale;
use crate::base::sort::sort_by;
use crate::base::{Error, Grow, Result, Run, mem};

/// How many candidates a vertex starts with, beyond its degree.
const SPARE: usize = 8;

/// The range of each vertex's degree.
#[derive(Clone, Copy)]
pub struct Degrees<'a> {
    pub min: &'a [u32],
    pub max: &'a [u32],
    /// Whether having the most edges comes before their cost.
    pub fullest: bool,
}

/// How costs become even integers. They are rounded down, and cut off at `ceiling`, so a minimum is a lower bound.
#[derive(Clone, Copy)]
pub struct Units {
    scale: Scale,
    ceiling: f64,
    exact: bool,
}

impl Units {
    /// For costs of at least `-magnitudes.largest`, on `n` vertices.
    pub fn new(n: usize, magnitudes: Magnitudes) -> Self {
        let scale = Scale::fitting(magnitudes, (116 - 2 * bits_of(n)).min(96));
        Self { scale, ceiling: magnitudes.largest, exact: magnitudes.whole && scale.exponent() == 0 }
    }

    pub fn of(self, cost: f64) -> i128 {
        2 * self.scale.floor::<i128>(cost.min(self.ceiling))
    }

    /// One unit is 2 to this power.
    pub fn exponent(self) -> i32 {
        -self.scale.exponent() - 1
    }

    pub fn to_f64(self, value: i128) -> f64 {
        self.scale.undo(0.5 * value as f64)
    }

    /// Whenever `of(cost) < a + b`, the cost up to the ceiling is at most `above(a) + above(b)`. With exact costs a tie
    /// is not, which spares testing it.
    fn above(self, value: i128) -> f64 {
        let margin = if self.exact { -0.25 } else { 0.5 };
        self.scale.undo(((0.5 * value as f64).next_up() + margin).next_up()).next_up()
    }

    /// What a vertex pays for each edge that it has below its maximum.
    pub fn penalty(self, degrees: Degrees) -> i128 {
        if degrees.fullest { (self.of(self.ceiling) + 2) * degrees.max.len() as i128 } else { 0 }
    }
}

/// The chosen edges, and the duals that prove them best or the degrees impossible.
pub fn solve(run: &Run, weights: &dyn Weights, degrees: Degrees, units: Units) -> Result<(Vec<Edge>, Duals)> {
    let n = weights.n();
    let mut pricer = Pricer { run, weights, degrees, units, scanner: Scanner::new(weights)?, edges: Vec::new() };
    let mut y = pricer.first_candidates()?;
    for round in 0.. {
        let (mut graph, targets) = pricer.graph()?;
        let duals = blossom::solve(run, &mut graph, &targets, mem::copied(&y)?)?;
        pricer.edges.iter_mut().zip(&graph.chosen).for_each(|(edge, &chosen)| edge.chosen = chosen);
        let (known, count) = (pricer.edges.len(), SPARE << (round / 4).min(bits_of(n)));
        if duals.missed > 0 {
            pricer.add_ways_out(&graph, &duals, count)?;
        } else {
            pricer.add_violators(&graph, &duals, count)?;
            let most = (units.of(units.ceiling) + 2) * n as i128;
            y.iter_mut().zip(&duals.y).for_each(|(y, &found)| *y = found.clamp(-most, most));
        }
        if pricer.edges.len() == known {
            pricer.edges.retain(|edge| edge.chosen);
            return Ok((pricer.edges, duals));
        }
        pricer.drop_repeats(known)?;
    }
    unreachable!("every round adds an edge")
}

struct Pricer<'a> {
    run: &'a Run<'a>,
    weights: &'a dyn Weights,
    degrees: Degrees<'a>,
    units: Units,
    scanner: Scanner<'a>,
    edges: Vec<Edge>,
}

impl Pricer<'_> {
    /// Takes the best few edges at each vertex, and gives duals to start from.
    fn first_candidates(&mut self) -> Result<Vec<i128>> {
        let (n, degrees) = (self.weights.n(), self.degrees);
        let mut y = mem::filled(0.0, n + 1)?;
        if self.take_best(&y)? {
            // Where edges pay, degrees go to the top of their range.
            let paying = self.edges.iter().filter(|edge| edge.cost < 0).count();
            let likely = if degrees.fullest || 2 * paying > self.edges.len() { degrees.max } else { degrees.min };
            let small = mem::collect(likely.iter().map(|&degree| degree.min(16)))?;
            y[..n].copy_from_slice(&auction::potentials(self.run, self.weights, &small)?);
            self.edges.clear();
            self.take_best(&y)?;
        }
        self.drop_repeats(0)?;
        mem::collect(y.iter().map(|&y| self.units.of(y.max(-self.units.ceiling))))
    }

    /// Adds the edges of least reduced cost at each vertex. Says whether they leave many vertices that none asks for.
    fn take_best(&mut self, y: &[f64]) -> Result<bool> {
        let n = self.weights.n();
        self.set_potentials(|v| y[v]);
        let mut unwanted = mem::collect(self.degrees.max.iter().map(|&most| most > 0))?;
        for u in (0..n).filter(|&u| self.degrees.max[u] > 0) {
            let least = self.degrees.min[u] as usize;
            let found = self.scanner.best(self.run, u, least.min(n) * 5 / 4 + SPARE)?;
            if found.len() < least {
                let reason = format!("vertex {u} needs degree {least}, but can have at most {}", found.len());
                return Err(Error::infeasible(reason));
            }
            unwanted[u] &= !found.is_empty();
            // A vertex that needs nearly all the others says nothing about them.
            if 8 * least < 7 * n {
                found.iter().for_each(|&(_, v)| unwanted[v as usize] = false);
            }
            add(&mut self.edges, self.weights, self.units, u, found)?;
        }
        Ok(n >= 64 && unwanted.iter().filter(|&&unwanted| unwanted).count() > n / 10)
    }

    fn set_potentials(&mut self, potential: impl Fn(usize) -> f64) {
        for (v, slot) in self.scanner.potentials.iter_mut().enumerate() {
            *slot = if self.degrees.max[v] == 0 { HIDDEN } else { potential(v) };
        }
    }

    /// Both ends may have asked for an edge, among those after the first `known`.
    fn drop_repeats(&mut self, known: usize) -> Result<()> {
        sort_by(self.run, &mut self.edges[known..], |a, b| a.ends.cmp(&b.ends))?;
        self.edges.dedup_by_key(|edge| edge.ends);
        Ok(())
    }

    /// The candidates, then the edges to the ground; and each vertex's degree with those.
    fn graph(&mut self) -> Result<(Graph, Vec<u32>)> {
        let (n, candidates) = (self.weights.n(), self.edges.len());
        // Of a range that the candidates cannot fill, two units are kept. At most one is the base of a blossom, and the
        // other stands for all the rest.
        let mut targets = mem::filled(2, n)?;
        self.edges.iter().flat_map(|edge| edge.ends).for_each(|end| targets[end as usize] += 1);
        let cost = self.units.penalty(self.degrees);
        for v in 0..n {
            targets[v] = targets[v].min(self.degrees.max[v]);
            let spare = Edge { cost, ends: [v as u32, n as u32], chosen: false };
            self.edges.try_extend((self.degrees.min[v]..targets[v]).map(|_| spare))?;
        }
        let graph = Graph::new(self.run, n, &self.edges)?;
        self.edges.truncate(candidates);
        Ok((graph, targets))
    }

    /// Adds up to `count` edges of negative reduced cost from each vertex to those after it in `duals.order`.
    fn add_violators(&mut self, graph: &Graph, duals: &Duals, count: usize) -> Result<()> {
        let (weights, units) = (self.weights, self.units);
        // For a later vertex: its total, less twice the duals of the blossoms that it shares with the present one.
        let mut shares = mem::copied(&duals.total)?;
        self.set_potentials(|v| units.above(shares[v]));
        let mut neighbour_of = mem::filled(usize::MAX, weights.n() + 1)?;
        let mut spans = &duals.spans[..];
        for (at, u) in duals.order.iter().map(|&u| u as usize).enumerate() {
            let starting;
            (starting, spans) = spans.split_at(spans.partition_point(|span| span.start as usize == at));
            let mut done = at;
            for span in starting.iter().rev() {
                for v in duals.order[done..span.end as usize].iter().map(|&v| v as usize) {
                    shares[v] = duals.total[v] - 2 * span.total_z;
                    self.scanner.potentials[v] = units.above(shares[v]);
                }
                done = span.end as usize;
            }
            if std::mem::replace(&mut self.scanner.potentials[u], HIDDEN) == HIDDEN {
                continue;
            }
            graph.links(u as u32).iter().for_each(|link| neighbour_of[link.head as usize] = u);
            let mut limit = units.above(duals.total[u]);
            if units.ceiling < weights.magnitudes().largest {
                // The scan sees costs that are not cut off, so it is of use only if no such edge can matter.
                let highest = self.scanner.potentials.iter().copied().fold(HIDDEN, f64::max);
                limit = if units.ceiling - highest <= limit { f64::MAX } else { limit };
            }
            let found = self.scanner.at_most(self.run, u, limit.min(f64::MAX))?;
            found.retain(|&(_, v)| {
                let v = v as usize;
                neighbour_of[v] != u && units.of(weights.cost(u, v)) < duals.total[u] + shares[v]
            });
            keep_best(found, u, count);
            add(&mut self.edges, weights, units, u, found)?;
        }
        Ok(())
    }

    /// Adds up to `count` edges from each outer vertex to other nodes that are not inner: they let a tree grow.
    fn add_ways_out(&mut self, graph: &Graph, duals: &Duals, count: usize) -> Result<()> {
        let (units, side) = (self.units, |v: u32| duals.sides[v as usize]);
        self.set_potentials(|v| if duals.sides[v].0 == INNER { HIDDEN } else { units.to_f64(duals.total[v]) });
        let shown = mem::copied(&self.scanner.potentials)?;
        for node in duals.order.chunk_by(|&u, &v| side(u) == side(v)).filter(|node| side(node[0]).0 == OUTER) {
            node.iter().for_each(|&v| self.scanner.potentials[v as usize] = HIDDEN);
            for &u in node {
                let others = graph.links(u).iter().map(|link| link.head).filter(|&v| (v as usize) < graph.n);
                let others = others.filter(|&v| side(v) != side(u)).map(|v| v as usize);
                others.clone().for_each(|v| self.scanner.potentials[v] = HIDDEN);
                let found = self.scanner.best(self.run, u as usize, count)?;
                add(&mut self.edges, self.weights, units, u as usize, found)?;
                others.for_each(|v| self.scanner.potentials[v] = shown[v]);
            }
            node.iter().for_each(|&v| self.scanner.potentials[v as usize] = shown[v as usize]);
        }
        Ok(())
    }
}

fn add(edges: &mut Vec<Edge>, weights: &dyn Weights, units: Units, u: usize, found: &[(f64, u32)]) -> Result<()> {
    edges.try_extend(found.iter().map(|&(_, v)| {
        let ends = [v.min(u as u32), v.max(u as u32)];
        Edge { cost: units.of(weights.cost(u, v as usize)), ends, chosen: false }
    }))
}
