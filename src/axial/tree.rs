//! Depth-first branch and bound: finds the best solution that meets a target, or proves that there is none.
//!
//! Reduced costs are rounded down to integers once, and the target up, so no solution that meets it is ever pruned.
//! Each node is repriced and reduced, and then either takes one tuple or forbids it. Open nodes are self-contained,
//! so the search can pause, and threads can share it.

use super::costs::Cells;
use super::exchange::Exchanger;
use super::grain::Grain;
use super::node::{NEEDED, Node, Verdict, Workspace, slack_bits};
use super::paths;
use super::prices::Prices;
use super::shape::Tuples;
use super::twins::Twins;
use crate::base::scale::Scale;
use crate::base::{Grow, Result, Run, mem};

/// Widens a slack by more than rounding can have taken from a sum of reduced costs.
pub const WIDEN: f64 = 1.0 + 1e-9;

/// The most entries in all open nodes, beyond a few copies of the list.
const MAX_ENTRIES: usize = 1 << 24;

/// The work that each thread does between two sharings-out of the open nodes.
const ROUND: u64 = 2_000_000;

/// What a tree needs to know of its problem.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub grain: Grain,
    /// The costs, if tuples are to be tested by exchanges.
    pub cells: Option<Cells<'a>>,
    pub twins: &'a Twins,
    /// Under the single-cycle rule, the state of `paths` outside the tree's rows. Else empty.
    pub paths: &'a [u32],
}

/// The part of a problem that a tree decides.
pub struct Scope<'a> {
    /// Its tuples, in the order of their rows.
    pub tuples: Tuples,
    pub rows: usize,
    /// Its values outside the rows, with whether each may stay unused.
    pub values: &'a [(u32, bool)],
    /// The place in `values` of each value of the tuples.
    pub place: &'a [u32],
    /// What a solution costs beyond its reduced costs and its unused values.
    pub base: f64,
}

pub struct Tree {
    tuples: Tuples,
    rows: usize,
    scale: Scale,
    base: f64,
    /// Falls as solutions are found.
    pub target: f64,
    open: Vec<Node>,
}

/// One thread's share of the open nodes, and what it has found.
struct Dive {
    open: Vec<Node>,
    target: f64,
    best: f64,
    found: Option<Tuples>,
}

impl Tree {
    pub fn new(run: &Run, scope: Scope, prices: &Prices, twins: &Twins, target: f64) -> Result<Self> {
        let Scope { tuples, rows, values, place, base } = scope;
        let (rank, bits) = (tuples.rank, slack_bits(tuples.rank));
        let scale = Scale::filling((target - base).max(0.0) * WIDEN, bits);
        let whole = |cost: f64| scale.apply(cost).min(f64::from(4 << bits)) as i32;
        let mut root = Node::default();
        let idle = |&(value, spare): &(u32, bool)| if spare { whole(-prices.price[value as usize]) } else { NEEDED };
        root.idle = mem::collect(values.iter().map(idle))?;
        root.copies = mem::collect(values.iter().map(|&(value, _)| twins.copies(value)))?;
        for (id, tuple) in tuples.iter().enumerate() {
            run.tick(5 * rank)?;
            let numbers = tuple[1..].iter().map(|&value| place[value as usize]);
            root.push(whole(prices.reduced(tuple, tuples.cost[id])), id, numbers)?;
            if id + 1 == tuples.len() || tuples.get(id + 1)[0] != tuple[0] {
                root.end_row(rank, twins.copies(tuple[0]))?;
            }
        }
        let open = mem::collect((root.row_copies.iter().sum::<u32>() as usize == rows).then_some(root))?;
        Ok(Self { tuples, rows, scale, base, target, open })
    }

    /// Whether it is proven that no solution, beyond those found, meets the target.
    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether the open nodes take too much memory to go on.
    pub fn is_overgrown(&self) -> bool {
        self.is_too_many(&self.open)
    }

    fn is_too_many(&self, nodes: &[Node]) -> bool {
        let entries: usize = nodes.iter().map(|node| node.cells.capacity() + node.taken.capacity()).sum();
        entries > MAX_ENTRIES + 4 * self.tuples.values.len()
    }

    /// Searches for about `effort` steps, or until a limit, and gives the best solution found that is below `best`.
    pub fn explore(&mut self, run: &Run, rules: Rules, mut best: f64, effort: u64) -> Result<Option<Tuples>> {
        self.target = self.target.min(rules.grain.goal(best));
        let (began, mut found) = (run.work(), None);
        while !self.is_finished() && !self.is_overgrown() && run.work() - began < effort && run.tick(1).is_ok() {
            let threads = run.threads().min(self.open.len());
            let new = |_| Dive { open: Vec::new(), target: self.target, best, found: None };
            let mut dives = mem::collect((0..threads).map(new))?;
            for (at, node) in self.open.drain(..).enumerate() {
                dives[at % threads].open.try_push(node)?;
            }
            let share = if threads < run.threads() { ROUND / 16 } else { ROUND };
            let share = if threads > 1 { share } else { share.min(effort) };
            for dive in run.parallel(dives.into_iter(), |run, dive| self.dive(run, rules, dive, share))? {
                self.open.try_extend(dive.open)?;
                self.target = self.target.min(dive.target);
                if dive.best < best {
                    (best, found) = (dive.best, dive.found);
                }
            }
            if threads > 1 {
                self.open.sort_unstable_by_key(|node| node.taken.len());
            }
        }
        Ok(found)
    }

    fn dive(&self, run: &Run, rules: Rules, mut dive: Dive, effort: u64) -> Result<Dive> {
        let rank = self.tuples.rank;
        let (mut space, mut unused, mut spent) = (Workspace::default(), Vec::new(), 0);
        let (mut ends, mut exchanger) = (mem::copied(rules.paths)?, Exchanger::default());
        loop {
            let steps = std::mem::take(&mut space.work);
            spent += steps as u64;
            if run.tick(steps).is_err() || spent >= effort {
                return Ok(dive);
            }
            let Some(mut node) = dive.open.pop() else { return Ok(dive) };
            if node.bound <= self.limit(dive.target)
                && self.follow_paths(rules, &mut node, &mut ends, &mut space)
                && self.bound(rules, &mut node, &mut dive, &mut space)?
            {
                let (limit, mut child) = (self.limit(dive.target), unused.pop().unwrap_or_default());
                let verdict = node.reduce(rank, limit, &mut space)?;
                let alive = !matches!(verdict, Verdict::Dead) && node.take(rank, limit, &mut child, &mut space)?;
                if let Some(cells) = rules.cells.filter(|_| alive) {
                    space.work += exchanger.prune(cells, &self.tuples, &mut child, node.taken.len());
                }
                if matches!(verdict, Verdict::Branch) {
                    node.bar(rank, space.chosen[0]);
                    dive.open.try_push(node)?;
                } else {
                    unused.try_push(node)?;
                }
                if alive { dive.open.try_push(child)? } else { unused.try_push(child)? }
            } else {
                unused.try_push(node)?;
            }
        }
    }

    /// The target in the nodes' integers.
    fn limit(&self, target: f64) -> i64 {
        if target < self.base { -1 } else { self.scale.apply((target - self.base) * WIDEN) as i64 + 1 }
    }

    /// Reprices a node, and keeps any solution that turns up. Returns whether it has rows left to decide.
    fn bound(&self, rules: Rules, node: &mut Node, dive: &mut Dive, space: &mut Workspace) -> Result<bool> {
        let rank = self.tuples.rank;
        if node.ascend(rank, self.limit(dive.target), space)? || node.ends.is_empty() {
            let mut solution = Tuples::new(rank);
            let chosen = space.chosen.iter().zip(&node.row_copies);
            let chosen = chosen.flat_map(|(&cell, &copies)| std::iter::repeat_n(node.id(rank, cell), copies as usize));
            for id in node.taken.iter().copied().chain(chosen) {
                solution.push(self.tuples.get(id as usize), self.tuples.cost[id as usize])?;
            }
            space.work += 30 * self.rows + 500;
            let total = solution.total();
            if total < dive.best && self.join(solution.iter(), &mut mem::copied(rules.paths)?) {
                (dive.best, dive.found) = (total, Some(solution));
                dive.target = dive.target.min(rules.grain.goal(total));
            }
        }
        Ok(!node.ends.is_empty())
    }

    /// Adds triples to the paths, if there are any. Returns false if one closes a cycle too soon.
    fn join<'t>(&self, triples: impl Iterator<Item = &'t [u32]>, ends: &mut [u32]) -> bool {
        for triple in triples.take(if ends.is_empty() { 0 } else { self.rows - 1 }) {
            if paths::closes(ends, triple) {
                return false;
            }
            paths::add(ends, triple);
        }
        true
    }

    /// Drops the cells that the single-cycle rule forbids. Returns whether the node is alive.
    fn follow_paths(&self, rules: Rules, node: &mut Node, ends: &mut [u32], space: &mut Workspace) -> bool {
        if ends.is_empty() {
            return true;
        }
        space.work += ends.len() + 2 * node.cells.len();
        ends.copy_from_slice(rules.paths);
        let alive = self.join(node.taken.iter().map(|&id| self.tuples.get(id as usize)), ends);
        if alive && node.ends.len() > 1 {
            node.bar_all(3, |id| paths::closes(ends, self.tuples.get(id as usize)));
        }
        alive
    }
}
