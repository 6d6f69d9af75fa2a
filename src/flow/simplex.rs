//! The primal network simplex, on the arcs that it is given so far.
//!
//! An arc outside the tree is stored in the direction in which it can take more flow, so it may enter exactly when its
//! reduced cost is negative. Every tree arc has room for flow away from the root, which rules out cycling
//! (Cunningham, 1976). Imbalances go through an artificial root: free from it, and at a penalty to it.
//! A pivot takes time linear in its cycle and in the smaller side of its cut.

use super::array::Array;
use super::circulation::ArcId;
use super::tree::{ARTIFICIAL, Link, Tree};
use super::units::endless;
use crate::base::int::Int;
use crate::base::{Grow, Result, Run, mem};

const CONTENDERS: usize = 16;
/// A tree with fewer nodes than this stays in the cache, whatever their order.
const RENUMBERED_NODES: u32 = 10_000;

/// What pricing reads of an arc.
#[derive(Clone, Copy, Debug)]
pub struct Lane<T> {
    pub from: u32,
    pub to: u32,
    pub cost: T,
}

/// The rest of an arc. Flows are counted from the lower bound.
#[derive(Clone, Copy, Debug)]
pub struct Held<T> {
    pub id: ArcId,
    pub capacity: T,
    /// Whether its lane runs from head to tail. Outside the tree that means that it is full.
    pub reversed: bool,
}

pub struct Simplex<T> {
    pub tree: Tree<T>,
    pub lanes: Vec<Lane<T>>,
    pub held: Vec<Held<T>>,
    /// What each node must send out, when every arc is at its lower bound.
    pub supply: Vec<T>,
    /// The most that an arc costs, in magnitude, and more than any path does.
    pub largest_cost: T,
    pub prohibitive: T,
    /// The cost of an artificial arc to the root. An optimum proves infeasibility only if this is prohibitive.
    pub penalty: T,
    /// Where the search for an entering arc goes on.
    cursor: usize,
    /// The best arc that each share of the last block had. It competes again, so a block is worth several.
    contenders: [usize; CONTENDERS],
}

/// Why pivoting ended.
pub enum Pivoted {
    Optimal,
    /// These arcs form a cycle of negative cost and endless capacity.
    Unbounded(Vec<ArcId>),
}

impl<T: Int> Simplex<T> {
    /// With no arcs yet. `largest_cost` is the most that any arc will cost, in magnitude.
    pub fn new(nodes: usize, largest_cost: T) -> Result<Self> {
        let prohibitive = largest_cost * T::from_i128(nodes as i128) + T::ONE;
        Ok(Self {
            tree: Tree::new(nodes)?,
            lanes: Vec::new(),
            held: Vec::new(),
            supply: mem::filled(T::ZERO, nodes)?,
            largest_cost,
            prohibitive,
            penalty: prohibitive,
            cursor: 0,
            contenders: [0; CONTENDERS],
        })
    }

    /// Adds an empty arc of positive capacity.
    #[inline(always)]
    pub fn add(&mut self, lane: Lane<T>, held: Held<T>) -> Result<()> {
        assert!(lane.from.max(lane.to) < self.tree.root && self.lanes.len() < ARTIFICIAL as usize);
        self.lanes.try_push(lane)?;
        self.held.try_push(held)
    }

    /// Turns an arc's lane round.
    #[inline]
    pub fn reverse(&mut self, arc: usize) {
        let lane = &mut self.lanes[arc];
        *lane = Lane { from: lane.to, to: lane.from, cost: -lane.cost };
        self.held[arc].reversed ^= true;
    }

    #[inline]
    pub fn reduced_cost(&self, lane: &Lane<T>) -> T {
        reduced_cost(&self.tree.potential, lane)
    }

    /// The tree's real arcs.
    pub fn tree_arcs(&self) -> impl Iterator<Item = u32> + '_ {
        self.tree.link.all().iter().map(|link| link.arc).filter(|&arc| arc != ARTIFICIAL)
    }

    /// The flow on each arc, above its lower bound.
    pub fn flows(&self) -> Result<impl Iterator<Item = T>> {
        let links = (0..self.tree.root).map(|node| (self.tree.link[node], node));
        let mut in_tree = mem::collect(links.filter_map(|(Link { up, down, arc }, node)| {
            let forwards = (self.lanes.get(arc as usize)?.from == node) != self.held[arc as usize].reversed;
            Some((arc, if forwards { down } else { up }))
        }))?;
        in_tree.sort_unstable_by_key(|entry| entry.0);
        let mut in_tree = in_tree.into_iter().peekable();
        Ok(self.held.iter().zip(0..).map(move |(held, arc)| match in_tree.next_if(|entry| entry.0 == arc) {
            Some((_, flow)) => flow,
            None if held.reversed => held.capacity,
            None => T::ZERO,
        }))
    }

    /// Pivots until no arc that it holds can enter. It looks at `block` arcs at a time.
    pub fn optimise(&mut self, run: &Run, block: usize) -> Result<Pivoted> {
        let mut numbers = Vec::new();
        let pivoted = self.pivot_to_the_end(run, block, &mut numbers);
        if !numbers.is_empty() {
            self.renumber(&numbers)?;
        }
        self.tree.level();
        pivoted
    }

    /// A walk through a large tree waits for memory at each step, unless neighbours in the tree are neighbours there.
    /// So the nodes are renumbered in preorder now and then, and `numbers` keeps the original number of each.
    fn pivot_to_the_end(&mut self, run: &Run, block: usize, numbers: &mut Vec<u32>) -> Result<Pivoted> {
        let root = self.tree.root;
        let period = if root < RENUMBERED_NODES { usize::MAX } else { 20 * (self.lanes.len() + 8 * root as usize) };
        let mut walked = 0;
        while let Some(arc) = self.entering_arc(run, block)? {
            let Some(steps) = self.pivot(arc) else {
                let path = [0, 1].into_iter().flat_map(|side| self.tree.path(side));
                let arcs = path.map(|&node| self.tree.link[node].arc as usize).chain([arc]);
                if arcs.clone().all(|arc| arc != ARTIFICIAL as usize) {
                    return Ok(Pivoted::Unbounded(mem::collect(arcs.map(|arc| self.held[arc].id))?));
                }
                // The cycle runs through the root, so the penalty is too low.
                self.raise_penalty(f64::INFINITY);
                continue;
            };
            run.tick(steps + block + 64)?;
            walked += steps;
            if walked > period {
                walked = 0;
                let (mut new, mut original) =
                    (mem::filled(root, root as usize + 1)?, mem::with_capacity(root as usize + 1)?);
                for (node, number) in self.tree.subtree(root).skip(1).chain([root]).zip(0..) {
                    new[node as usize] = number;
                    original.push(numbers.get(node as usize).copied().unwrap_or(node));
                }
                self.renumber(&new)?;
                *numbers = original;
            }
        }
        Ok(Pivoted::Optimal)
    }

    /// Gives each node the number that `new` has for it. The supplies keep theirs.
    fn renumber(&mut self, new: &[u32]) -> Result<()> {
        self.tree.renumber(new)?;
        for lane in &mut self.lanes {
            (lane.from, lane.to) = (new[lane.from as usize], new[lane.to as usize]);
        }
        Ok(())
    }

    /// The arc of most negative reduced cost among the contenders and the next block, going on until there is one.
    #[inline]
    fn entering_arc(&mut self, run: &Run, block: usize) -> Result<Option<usize>> {
        let count = self.lanes.len();
        let seats = (block / 8).clamp(1, CONTENDERS);
        let (mut unseen, share) = (count, block.div_ceil(seats));
        while unseen > 0 {
            let mut winner = (T::ZERO, 0);
            for seat in &mut self.contenders[..seats] {
                let start = if self.cursor < count { self.cursor } else { 0 };
                self.cursor = count.min(start + share);
                let mut best = (reduced_cost(&self.tree.potential, &self.lanes[*seat]), *seat);
                for (lane, arc) in self.lanes[start..self.cursor].iter().zip(start..) {
                    let reduced = reduced_cost(&self.tree.potential, lane);
                    best = std::hint::select_unpredictable(reduced < best.0, (reduced, arc), best);
                }
                *seat = best.1;
                winner = std::hint::select_unpredictable(best.0 < winner.0, best, winner);
                unseen = unseen.saturating_sub(self.cursor - start);
            }
            if winner.0 < T::ZERO {
                return Ok(Some(winner.1));
            }
            run.tick(block)?;
        }
        Ok(None)
    }

    /// Sends flow round the cycle that an arc closes, and gives the steps taken. `None` if nothing limits the flow.
    #[inline]
    fn pivot(&mut self, arc: usize) -> Option<usize> {
        let (lane, capacity) = (self.lanes[arc], self.held[arc].capacity);
        let length = self.tree.trace(lane.from, lane.to);
        // The first tightest arc leaves, going round from the top of the cycle in the direction of the flow.
        let (mut down, mut down_step) = (T::MAX, 0);
        for (step, &node) in self.tree.path(0).iter().enumerate() {
            let room = self.tree.link[node].down;
            (down, down_step) = std::hint::select_unpredictable(room <= down, (room, step), (down, down_step));
        }
        let (mut up, mut up_step) = (T::MAX, 0);
        for (step, &node) in self.tree.path(1).iter().enumerate() {
            let room = self.tree.link[node].up;
            (up, up_step) = std::hint::select_unpredictable(room < up, (room, step), (up, up_step));
        }
        let amount = down.min(capacity).min(up);
        if amount > endless::<T>() >> 1 {
            return None;
        }
        if amount > T::ZERO {
            self.tree.send(amount);
        }
        if down > amount && capacity == amount {
            self.reverse(arc);
            return Some(2 * length);
        }
        let reduced = self.reduced_cost(&lane);
        let (side, step, top, parent, link, shift) = if down == amount {
            (0, down_step, lane.from, lane.to, Link { up: capacity - amount, down: amount, arc: arc as u32 }, -reduced)
        } else {
            (1, up_step, lane.to, lane.from, Link { up: amount, down: capacity - amount, arc: arc as u32 }, reduced)
        };
        let node = self.tree.path(side)[step];
        let leaving = self.tree.link[node].arc as usize;
        // The leaving arc is full in the direction of the flow, so its lane must point against it.
        if self.lanes.get(leaving).is_some_and(|lane| (lane.from == node) != (side == 0)) {
            self.reverse(leaving);
        }
        self.tree.rehang(side, step as u32, parent, link);
        let shifted = self.tree.shift(top, shift);
        let drift = self.tree.potential[self.tree.root];
        if drift.max(-drift) > self.prohibitive + self.prohibitive {
            self.tree.level();
        }
        Some(3 * length + shifted)
    }
}

#[inline(always)]
fn reduced_cost<T: Int>(potential: &Array<T>, lane: &Lane<T>) -> T {
    lane.cost + (potential[lane.from] - potential[lane.to])
}
