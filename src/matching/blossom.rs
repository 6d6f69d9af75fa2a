//! The blossom algorithm for the cheapest subgraph with given degrees, in a sparse graph. A matching is the case of
//! degree 1, and higher degrees need no gadget.
//!
//! **Notation.** Each vertex has a dual `y`, and each blossom a dual `z ≥ 0`. With `σ = -1` for a chosen edge and 1
//! for any other, an edge's *slack* is `σ (cost - y[u] - y[v])`, less the `z` of each blossom that it leaves, except
//! that `z` is added where the edge is the blossom's base.
//!
//! **Optimality.** No slack is negative, and the edges on the cycles of blossoms have none. A subgraph is then optimal
//! once every degree is met.
//!
//! **Method.** Every vertex with too few or too many edges is the root of a tree of edges without slack. As the time
//! `now` goes on, the dual of an *outer* node rises at rate 1 and that of an *inner* node falls. An edge is an *exit*
//! of a node if that uses up its slack. When none is left, the edge grows a tree, closes a blossom or joins two trees,
//! whose trails are then flipped. A dual is stored as its value at time 0, so time passes for free.
//!
//! **Complexity.** Each flip meets two units of degree, and takes O(n (m + n log n)) time at the very worst.
//!
//! **Sources.** J. Edmonds, 1965, for matchings; blossoms with a base edge are from H. N. Gabow, 2018, "Data structures
//! for weighted matching and extensions to b-matching and f-factors".

use std::collections::VecDeque;

use super::graph::{Graph, Link, NONE};
use super::nest::Nest;
use super::queue::Queue;
use crate::base::{Grow, Result, Run, mem};

pub const OUTER: i8 = 1;
pub const INNER: i8 = -1;

/// While the time is below this, no sum of duals overflows.
const END_OF_TIME: i128 = 1 << 122;

/// A blossom whose dual is positive. Its vertices are `order[start..end]`.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    pub z: i128,
    /// With that of every blossom around it.
    pub total_z: i128,
}

/// How the search ended.
pub struct Duals {
    /// By vertex, and 0 for the ground.
    pub y: Vec<i128>,
    /// By vertex: `y`, with the `z` of every blossom around it.
    pub total: Vec<i128>,
    pub order: Vec<u32>,
    /// By their start, and the outer one first.
    pub spans: Vec<Span>,
    /// By how many edge ends the degrees are missed. No subgraph of this graph does better.
    pub missed: u64,
    /// By vertex: the label and the leader of its outermost node. They prove that `missed` is the least.
    pub sides: Vec<(i8, u32)>,
}

/// A vertex's own dual, and the sum of those of its blossoms.
#[derive(Clone, Copy)]
struct Vertex {
    y: i128,
    z: i128,
    y_rate: i8,
    z_rate: i8,
    waiting: bool,
}

/// An outermost node's place in the forest.
#[derive(Clone, Copy)]
struct Place {
    z: i128,
    label: i8,
    root: u32,
    /// The arc to the parent.
    up: u32,
    seen: u64,
}

struct Search<'a> {
    graph: &'a mut Graph,
    nest: Nest,
    vertices: Vec<Vertex>,
    places: Vec<Place>,
    need: Vec<i32>,
    now: i128,
    /// Of an edge's two ends, the one that changed last is `waiting`, or is due no later than the edge.
    waiting: VecDeque<u32>,
    due: Queue,
    /// By root: the nodes that have joined its tree. Some have left it since.
    trees: Vec<Vec<u32>>,
    children: Vec<u32>,
    stamp: u64,
    steps: usize,
}

/// Chooses the cheapest edges of `graph` that meet the `degrees`, starting from any vertex duals `y`.
pub fn solve(run: &Run, graph: &mut Graph, degrees: &[u32], mut y: Vec<i128>) -> Result<Duals> {
    let n = graph.n;
    let need = graph.start(run, degrees, &mut y)?;
    let nodes = Nest::capacity(n + 1);
    let mut search = Search {
        graph,
        nest: Nest::new(n + 1)?,
        vertices: mem::collect(y.iter().map(|&y| Vertex { y, z: 0, y_rate: 0, z_rate: 0, waiting: false }))?,
        places: mem::filled(Place { z: 0, label: 0, root: NONE, up: NONE, seen: 0 }, nodes)?,
        need,
        now: 0,
        waiting: VecDeque::from(mem::with_capacity(n + 1)?),
        due: Queue::new(nodes)?,
        trees: mem::collect((0..n).map(|_| Vec::new()))?,
        children: mem::with_capacity(n)?,
        stamp: 0,
        steps: 0,
    };
    // Roots with odd duals start one unit late. All duals in trees then have one parity, so two trees meet at a whole time.
    for parity in [0, 1] {
        search.now = parity;
        (0..n).filter(|&v| y[v] & 1 == parity).try_for_each(|v| search.plant(v as u32))?;
        search.run_until(run, if parity == 0 { 0 } else { END_OF_TIME })?;
    }
    if search.due.first().is_some() {
        return Err(too_large!("the duals of the matching are beyond the range of 128 bits"));
    }
    search.finish(run)
}

impl Search<'_> {
    fn run_until(&mut self, run: &Run, end: i128) -> Result<()> {
        loop {
            run.tick(std::mem::take(&mut self.steps))?;
            if let Some(vertex) = self.waiting.pop_front() {
                self.visit(vertex)?;
                continue;
            }
            let Some((time, node)) = self.due.first().filter(|&(time, _)| time <= end) else { return Ok(()) };
            self.now = time;
            if self.nest.is_blossom(node) { self.expand(node)? } else { self.visit(node)? }
        }
    }

    /// Acts on the edges of `vertex` whose slack has run out, and notes when the next one is due.
    fn visit(&mut self, vertex: u32) -> Result<()> {
        self.vertices[vertex as usize].waiting = false;
        let (mut from, mut next) = (0, i128::MAX);
        loop {
            let links = &self.graph.links(vertex)[from..];
            let found = links.iter().position(|link| {
                let time = self.due_time(vertex, link);
                next = if time > self.now { next.min(time) } else { next };
                time <= self.now
            });
            self.steps += 40 + 4 * found.unwrap_or(links.len());
            let Some(at) = found else { break };
            from += at + 1;
            self.cross(links[at].arc)?;
            if self.vertices[vertex as usize].waiting {
                return Ok(());
            }
        }
        if next == i128::MAX {
            self.due.remove(vertex)
        } else {
            self.due.set(vertex, next)
        }
        Ok(())
    }

    /// When an edge's slack runs out, at the present rates.
    #[inline(always)]
    fn due_time(&self, vertex: u32, link: &Link) -> i128 {
        if self.nest.leader(vertex) == self.nest.leader(link.head) {
            return i128::MAX;
        }
        let (u, v) = (&self.vertices[vertex as usize], &self.vertices[link.head as usize]);
        let (mut slack, mut rate) = (link.cost - u.y - v.y, u.y_rate + v.y_rate);
        if self.graph.is_chosen(link.arc) {
            (slack, rate) = (-slack, -rate);
        }
        for (end, state, arc) in [(vertex, u, link.arc), (link.head, v, link.arc ^ 1)] {
            if self.nest.base(self.nest.top(end)) == arc {
                (slack, rate) = (slack + state.z, rate - state.z_rate);
            } else {
                (slack, rate) = (slack - state.z, rate + state.z_rate);
            }
        }
        debug_assert!(slack >= i128::from(rate) * self.now && (rate < 2 || slack & 1 == 0));
        match rate {
            1 => slack,
            2 => slack >> 1,
            _ => i128::MAX,
        }
    }

    /// Acts on an edge whose slack has run out.
    fn cross(&mut self, arc: u32) -> Result<()> {
        let arc = if self.place_of(self.graph.tail(arc)).label == 0 { arc ^ 1 } else { arc };
        let head = self.graph.head(arc);
        let (here, there) = (self.place_of(self.graph.tail(arc)), self.place_of(head));
        if head as usize == self.graph.n || (there.label != 0 && there.root != here.root) {
            self.augment(arc)
        } else if there.label == 0 {
            self.attach(self.nest.top(head), arc ^ 1, here.root)
        } else {
            let fork = self.fork(arc);
            if fork == here.root && self.need[fork as usize].abs() > 1 {
                self.augment(arc)
            } else {
                self.shrink(arc, fork)
            }
        }
    }

    fn place_of(&self, vertex: u32) -> Place {
        self.places[self.nest.top(vertex) as usize]
    }

    fn parent(&self, node: u32) -> Option<u32> {
        let up = self.places[node as usize].up;
        (up != NONE).then(|| self.nest.top(self.graph.head(up)))
    }

    fn plant(&mut self, vertex: u32) -> Result<()> {
        match self.need[vertex as usize].signum() {
            0 => Ok(()),
            label => self.enter(vertex, label as i8, NONE, vertex),
        }
    }

    /// Hangs `node` from the arc `up`, with the label that keeps that edge's slack at 0.
    fn attach(&mut self, node: u32, up: u32, root: u32) -> Result<()> {
        let outer = if self.nest.is_blossom(node) { self.nest.base(node) == up } else { self.graph.is_chosen(up) };
        self.enter(node, if outer { OUTER } else { INNER }, up, root)
    }

    fn enter(&mut self, node: u32, label: i8, up: u32, root: u32) -> Result<()> {
        let place = &mut self.places[node as usize];
        (place.up, place.root) = (up, root);
        self.set_label(node, label);
        self.set_rates(node, label, self.nest.is_blossom(node));
        self.trees[root as usize].try_push(node)
    }

    fn set_label(&mut self, node: u32, label: i8) {
        let place = &mut self.places[node as usize];
        let old = std::mem::replace(&mut place.label, label);
        if self.nest.is_blossom(node) {
            place.z += i128::from(old - label) * self.now;
            if label == INNER { self.due.set(node, place.z) } else { self.due.remove(node) }
        }
    }

    /// Gives the vertices of `node` the rates that go with an outermost node's label.
    fn set_rates(&mut self, node: u32, label: i8, in_blossom: bool) {
        let (y_rate, z_rate) = if in_blossom { (0, label) } else { (label, 0) };
        for member in self.nest.members(node) {
            let vertex = &mut self.vertices[member as usize];
            if (vertex.y_rate, vertex.z_rate) == (y_rate, z_rate) {
                break;
            }
            vertex.y += i128::from(vertex.y_rate - y_rate) * self.now;
            vertex.z += i128::from(vertex.z_rate - z_rate) * self.now;
            (vertex.y_rate, vertex.z_rate) = (y_rate, z_rate);
            if !std::mem::replace(&mut vertex.waiting, true) {
                self.waiting.push_back(member);
            }
            self.steps += 4;
        }
    }

    /// The node at which the paths from the two ends of `arc` to their root meet.
    fn fork(&mut self, arc: u32) -> u32 {
        self.stamp += 1;
        let [mut one, mut other] = [arc, arc ^ 1].map(|arc| Some(self.nest.top(self.graph.tail(arc))));
        loop {
            if let Some(node) = one {
                if std::mem::replace(&mut self.places[node as usize].seen, self.stamp) == self.stamp {
                    return node;
                }
                one = self.parent(node);
            }
            (one, other) = (other, one);
            self.steps += 4;
        }
    }

    /// Makes an outer blossom of the cycle that `arc` closes.
    fn shrink(&mut self, arc: u32, fork: u32) -> Result<()> {
        let ends = [arc, arc ^ 1].map(|arc| self.nest.top(self.graph.tail(arc)));
        self.nest.chain(ends[1], arc ^ 1, ends[0]);
        for (mut node, rising) in [(ends[0], true), (ends[1], false)] {
            while let Some(parent) = self.parent(node).filter(|_| node != fork) {
                let up = self.places[node as usize].up;
                if rising {
                    self.nest.chain(node, up, parent)
                } else {
                    self.nest.chain(parent, up ^ 1, node)
                }
                self.absorb(node);
                node = parent;
            }
        }
        self.absorb(fork);
        let Place { up, root, .. } = self.places[fork as usize];
        let blossom = self.nest.close(fork, up);
        self.places[blossom as usize].z = 0;
        self.enter(blossom, OUTER, up, root)
    }

    fn absorb(&mut self, child: u32) {
        self.set_label(child, 0);
        self.set_rates(child, OUTER, true);
    }

    /// Replaces an inner blossom whose dual has reached 0 by the trail through it.
    fn expand(&mut self, blossom: u32) -> Result<()> {
        let Place { up, root, .. } = self.places[blossom as usize];
        self.set_label(blossom, 0);
        self.nest.open(self.graph, blossom, &mut self.children);
        self.steps += 20 * self.children.len();
        let (mut child, base_child) = (self.nest.top(self.graph.tail(up)), self.nest.base_child(blossom));
        let mut way = self.nest.way_to_base(self.graph, blossom, child, self.graph.is_chosen(up));
        if child == base_child && way.is_some() {
            // The trail goes all the way round, so the same cycle is an outer blossom.
            let blossom = self.nest.close(base_child, up);
            return self.enter(blossom, OUTER, up, root);
        }
        self.attach(child, up, root)?;
        while let Some(turn) = way {
            let (next, arc) = self.nest.step(child, turn);
            self.attach(next, arc ^ 1, root)?;
            (child, way) = (next, way.filter(|_| next != base_child));
        }
        for at in 0..self.children.len() {
            if self.places[self.children[at] as usize].label == 0 {
                self.set_rates(self.children[at], 0, false);
            }
        }
        Ok(())
    }

    /// Flips `arc` and the trails from its ends to their roots, and clears those trees.
    fn augment(&mut self, arc: u32) -> Result<()> {
        self.graph.flip(arc);
        let mut roots = [None; 2];
        for (mut inward, slot) in [arc, arc ^ 1].into_iter().zip(&mut roots) {
            while self.graph.tail(inward) as usize != self.graph.n {
                let node = self.nest.top(self.graph.tail(inward));
                let Place { up, root, .. } = self.places[node as usize];
                self.nest.pass(node, [inward, up]);
                if up == NONE {
                    self.need[root as usize] -= self.need[root as usize].signum();
                    *slot = Some(root);
                    break;
                }
                self.graph.flip(up);
                inward = up ^ 1;
            }
        }
        for root in roots.into_iter().flatten() {
            while let Some(node) = self.trees[root as usize].pop() {
                if self.places[node as usize].label != 0 && self.places[node as usize].root == root {
                    self.set_label(node, 0);
                    self.set_rates(node, 0, false);
                }
            }
            self.plant(root)?;
        }
        Ok(())
    }

    /// Opens every blossom, which settles the choice of edges, and reads off the duals.
    fn finish(mut self, run: &Run) -> Result<Duals> {
        let (n, now) = (self.graph.n as u32, self.now);
        let y = mem::collect(self.vertices.iter().map(|v| v.y + i128::from(v.y_rate) * now))?;
        let total = mem::collect(self.vertices.iter().zip(&y).map(|(v, y)| y + v.z + i128::from(v.z_rate) * now))?;
        let sides = mem::collect((0..n).map(|v| (self.place_of(v).label, self.nest.leader(v))))?;
        let (mut order, mut spans) = (mem::with_capacity(n as usize)?, Vec::new());
        let mut stack =
            mem::collect((0..n).rev().filter(|&v| self.nest.leader(v) == v).map(|v| (self.nest.top(v), 0)))?;
        while let Some((node, around)) = stack.pop() {
            run.tick(40)?;
            if !self.nest.is_blossom(node) {
                order.push(node);
                continue;
            }
            let (place, start) = (self.places[node as usize], order.len() as u32);
            let z = place.z + i128::from(place.label) * now;
            if z > 0 {
                spans.try_push(Span { start, end: start + self.nest.size(node), z, total_z: around + z })?;
            }
            self.nest.open(self.graph, node, &mut self.children);
            stack.try_extend(self.children.iter().rev().map(|&child| (child, around + z)))?;
        }
        let missed = self.need.iter().map(|need| u64::from(need.unsigned_abs())).sum();
        Ok(Duals { y, total, order, spans, missed, sides })
    }
}
