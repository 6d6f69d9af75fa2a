//! The local search for connected subgraphs: exchanges along alternating trails, restarted by small random kicks.
//!
//! A trail takes an edge out, puts in a candidate edge from its end, takes out one at that edge's end, and so on, while
//! its gain in reduced cost stays positive. It is applied if closing it gains and leaves the graph connected.

use std::collections::VecDeque;

use rand::RngExt;

use super::network::Network;
use crate::base::{Grow, Result, Rng, Run, mem};
use crate::matching::scan::Scanner;
use crate::matching::tree::spanning_tree;
use crate::matching::weights::{Matrix, Weights};
use crate::tour::search::prohibitive;

/// How many ways a trail goes on at each depth: by taking an edge out, and then by putting one in. It exchanges at most
/// one more edge than this has entries.
const BREADTH: [(usize, usize); 4] = [(3, 10), (3, 4), (2, 2), (1, 1)];

/// How many candidates a vertex has beyond its degree.
const SPARE: usize = 8;

/// Costs to minimise, with a forbidden edge priced above any subgraph that avoids them all.
pub struct Costs<'a> {
    pub weights: &'a Matrix<'a>,
    forbidden: f64,
}

impl<'a> Costs<'a> {
    pub fn new(weights: &'a Matrix<'a>, edges: usize) -> Self {
        Self { weights, forbidden: prohibitive(edges, weights.magnitudes().largest) }
    }

    #[inline]
    pub fn of(&self, u: u32, v: u32) -> f64 {
        self.weights.cost(u as usize, v as usize).min(self.forbidden)
    }
}

/// For each vertex, the far ends of its edges of least reduced cost, the best first, and then of those that lead out of
/// its cluster in a spanning tree.
pub fn candidates(run: &Run, weights: &Matrix, degrees: &[u32], potentials: &[f64]) -> Result<Vec<Vec<u32>>> {
    let mut scanner = Scanner::new(weights)?;
    scanner.potentials.copy_from_slice(potentials);
    let mut lists = mem::try_collect(degrees.iter().enumerate().map(|(u, &degree)| {
        let found = scanner.best(run, u, degree as usize + SPARE)?;
        found.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        mem::collect(found.iter().map(|&(_, v)| v))
    }))?;
    let tree = spanning_tree(run, degrees.len(), |u, v| weights.cost(u, v) - (potentials[u] + potentials[v]))?;
    for [u, v] in tree.into_iter().flat_map(|[u, v]| [[u, v], [v, u]]) {
        if !lists[u as usize].contains(&v) {
            lists[u as usize].try_push(v)?;
        }
    }
    Ok(lists)
}

#[derive(Clone, Copy, Default)]
struct Trail {
    vertices: [u32; 2 * BREADTH.len() + 2],
    len: usize,
}

impl Trail {
    fn as_slice(&self) -> &[u32] {
        &self.vertices[..self.len]
    }

    fn then(mut self, vertex: u32) -> Self {
        self.vertices[self.len] = vertex;
        Self { len: self.len + 1, ..self }
    }

    fn last(&self) -> u32 {
        self.vertices[self.len - 1]
    }

    /// Whether going on to `next` would use an edge twice.
    fn repeats(&self, next: u32) -> bool {
        self.as_slice().windows(2).any(|edge| edge == [self.last(), next] || edge == [next, self.last()])
    }
}

pub struct Search<'a> {
    run: &'a Run<'a>,
    costs: &'a Costs<'a>,
    potentials: &'a [f64],
    candidates: Vec<Vec<u32>>,
    pub network: Network,
    rng: Rng,
    /// The vertices from which a trail may yet gain.
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    /// Since the last kick began: the trails applied, their gain, and how much of that may be rounding.
    journal: Vec<Trail>,
    gain: f64,
    noise: f64,
}

impl<'a> Search<'a> {
    pub fn new(
        run: &'a Run,
        costs: &'a Costs,
        degrees: &[u32],
        potentials: &'a [f64],
        edges: &[[u32; 2]],
    ) -> Result<Self> {
        let n = degrees.len();
        Ok(Self {
            run,
            costs,
            potentials,
            candidates: candidates(run, costs.weights, degrees, potentials)?,
            network: Network::new(n, edges)?,
            rng: run.rng(1),
            queue: mem::collect(0..n as u32)?.into(),
            queued: mem::filled(true, n)?,
            journal: Vec::new(),
            gain: 0.0,
            noise: 0.0,
        })
    }

    /// Applies gaining trails until there are none.
    pub fn descend(&mut self) -> Result<()> {
        while let Some(vertex) = self.queue.pop_front() {
            self.queued[vertex as usize] = false;
            self.take_out(Trail::default().then(vertex), 0.0)?;
        }
        Ok(())
    }

    /// Makes a few random exchanges near one vertex and descends. It keeps the result unless that is worse, even when a
    /// limit cuts in, and says whether it is better.
    pub fn kick(&mut self) -> Result<bool> {
        self.journal.clear();
        (self.gain, self.noise) = (0.0, 0.0);
        let descended = self.shake().and_then(|()| self.descend());
        if self.gain < 0.0 {
            self.journal.iter().rev().for_each(|trail| self.network.undo(trail.as_slice()));
        }
        descended.map(|()| self.gain > self.noise)
    }

    fn shake(&mut self) -> Result<()> {
        let n = self.candidates.len() as u32;
        let (mut from, wanted) = (self.rng.random_range(0..n), self.rng.random_range(2..5));
        for _ in 0..40 {
            self.run.tick(60 + std::mem::take(&mut self.network.steps))?;
            let mut trail = Trail::default().then(from);
            let len = self.rng.random_range(2..4) * 2;
            while trail.len < len {
                let taking_out = trail.len % 2 == 1;
                let list = if taking_out { self.network.neighbours(from) } else { &self.candidates[from as usize] };
                // Now and then any vertex, since no candidate may lead out of a cluster.
                let listed = self.rng.random_range(0..list.len() as u32 + u32::from(!taking_out));
                let next = list.get(listed as usize).copied().unwrap_or_else(|| self.rng.random_range(0..n));
                if if taking_out { trail.repeats(next) } else { !self.can_put_in(&trail, next) } {
                    break;
                }
                (trail, from) = (trail.then(next), next);
            }
            if trail.len == len && self.close(trail, false)? && self.journal.len() == wanted {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn reduced_cost(&self, u: u32, v: u32) -> f64 {
        self.costs.of(u, v) - self.potentials[u as usize] - self.potentials[v as usize]
    }

    #[inline]
    fn can_put_in(&self, trail: &Trail, next: u32) -> bool {
        next != trail.last() && !self.network.neighbours(trail.last()).contains(&next) && !trail.repeats(next)
    }

    /// Tries to close the trail after each edge of the graph, and goes on by the dearest. Says whether one was applied.
    fn take_out(&mut self, trail: Trail, gain: f64) -> Result<bool> {
        let (from, first) = (trail.last(), trail.vertices[0]);
        let (outs, ins) = BREADTH.get(trail.len / 2).copied().unwrap_or_default();
        let mut dearest = [(0.0, from); BREADTH[0].0];
        for slot in 0..self.network.neighbours(from).len() {
            self.run.tick(40 + std::mem::take(&mut self.network.steps))?;
            let next = self.network.neighbours(from)[slot];
            if trail.repeats(next) {
                continue;
            }
            let (trail, gain) = (trail.then(next), gain + self.reduced_cost(from, next));
            let gains = next != first && gain > self.reduced_cost(next, first);
            if gains && self.close(trail, true)? {
                return Ok(true);
            }
            if let Some(rank) = dearest.iter().position(|other| other.1 == from || other.0 < gain) {
                dearest[rank..].rotate_right(1);
                dearest[rank] = (gain, next);
            }
        }
        for (gain, next) in dearest.into_iter().take(outs).filter(|&(_, next)| next != from) {
            if self.put_in(trail.then(next), gain, ins)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Goes on by the best `tries` candidates. Says whether a trail was applied.
    fn put_in(&mut self, trail: Trail, gain: f64, mut tries: usize) -> Result<bool> {
        let from = trail.last();
        for slot in 0..self.candidates[from as usize].len() {
            let next = self.candidates[from as usize][slot];
            let gain = gain - self.reduced_cost(from, next);
            if tries == 0 || gain <= 0.0 {
                break;
            }
            self.network.steps += 8 + self.network.neighbours(from).len() / 4;
            if self.can_put_in(&trail, next) {
                tries -= 1;
                if self.take_out(trail.then(next), gain)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Closes a trail and applies it, if it can be, and gains or need not.
    fn close(&mut self, trail: Trail, must_gain: bool) -> Result<bool> {
        let vertices = trail.as_slice();
        if !self.can_put_in(&trail, vertices[0]) {
            return Ok(false);
        }
        let (mut gain, mut noise) = (0.0, 0.0);
        for at in 0..trail.len {
            let cost = self.costs.of(vertices[at], vertices[(at + 1) % trail.len]);
            gain += if at % 2 == 0 { cost } else { -cost };
            noise += 8.0 * f64::EPSILON * cost.abs();
        }
        self.journal.try_reserve(1)?;
        if (must_gain && gain <= noise) || !self.network.exchange(vertices) {
            return Ok(false);
        }
        self.journal.push(trail);
        (self.gain, self.noise) = (self.gain + gain, self.noise + noise);
        for &vertex in vertices {
            if !std::mem::replace(&mut self.queued[vertex as usize], true) {
                self.queue.try_push(vertex)?;
            }
        }
        Ok(true)
    }
}
