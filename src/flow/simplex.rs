//! The primal network simplex, on the arcs that it is given so far.
//!
//! An arc outside the tree is stored in the direction in which it can take more flow, so it may enter exactly when its
//! reduced cost is negative. Every tree arc has room for flow away from the root, which rules out cycling
//! (Cunningham, 1976). Imbalances go through an artificial root: free from it, and at a prohibitive cost to it.
//! A pivot takes time linear in its cycle and in the smaller side of its cut.

use super::circulation::ArcId;
use super::raw::Raw;
use super::tree::{ARTIFICIAL, Link, Tree};
use super::units::endless;
use crate::base::int::Int;
use crate::base::sort::Groups;
use crate::base::{Grow, Result, Run, mem};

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
    /// Whether it may be let go while it is empty.
    pub optional: bool,
}

pub struct Simplex<T> {
    pub tree: Tree<T>,
    pub lanes: Vec<Lane<T>>,
    pub held: Vec<Held<T>>,
    /// What each node must send out, when every arc is at its lower bound.
    pub supply: Vec<T>,
    /// The cost of an artificial arc to the root: more than that of any path.
    pub prohibitive: T,
    /// Where the search for an entering arc goes on.
    cursor: usize,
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
        Ok(Self {
            tree: Tree::new(nodes)?,
            lanes: Vec::new(),
            held: Vec::new(),
            supply: mem::filled(T::ZERO, nodes)?,
            prohibitive: largest_cost * T::from_i128(nodes as i128) + T::ONE,
            cursor: 0,
        })
    }

    /// Adds an empty arc of positive capacity.
    #[inline]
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

    /// Builds a basis from any set of arcs, with the others empty or full as their lanes say. An arc that closes a
    /// cycle, or whose flow would leave its bounds, stays out, and artificial arcs make up for it.
    pub fn plant(&mut self, arcs: &[u32]) -> Result<()> {
        let (nodes, root) = (self.supply.len(), self.tree.root);
        for &arc in arcs {
            if self.held[arc as usize].reversed {
                self.reverse(arc as usize);
            }
        }
        let mut excess = mem::copied(&self.supply)?;
        for (lane, held) in self.lanes.iter().zip(&self.held).filter(|(_, held)| held.reversed) {
            excess[lane.from as usize] += held.capacity;
            excess[lane.to as usize] -= held.capacity;
        }
        let lanes = &self.lanes;
        let ends = arcs.iter().flat_map(|&arc| [(lanes[arc as usize].from, arc), (lanes[arc as usize].to, arc)]);
        let touching = Groups::new(nodes, ends)?;
        let (mut order, mut seen) = (mem::with_capacity(nodes)?, mem::filled(false, nodes)?);
        // A tree is rooted where its artificial arc was, if it had one.
        let former = mem::collect((0..root).filter(|&node| self.tree.link[node].arc == ARTIFICIAL))?;
        for top in former.into_iter().chain(0..root) {
            if std::mem::replace(&mut seen[top as usize], true) {
                continue;
            }
            self.tree.link[top].arc = ARTIFICIAL;
            let mut next = order.len();
            order.push(top);
            while let Some(&parent) = order.get(next) {
                next += 1;
                for &arc in touching.of(parent as usize) {
                    let node = lanes[arc as usize].from ^ lanes[arc as usize].to ^ parent;
                    if !std::mem::replace(&mut seen[node as usize], true) {
                        (self.tree.place[node].parent, self.tree.link[node].arc) = (parent, arc);
                        order.push(node);
                    }
                }
            }
        }
        for &node in order.iter().rev() {
            let (arc, mut surplus) = (self.tree.link[node].arc, excess[node as usize]);
            if arc != ARTIFICIAL {
                let (capacity, rises) = (self.held[arc as usize].capacity, self.lanes[arc as usize].from == node);
                let wanted = if rises { surplus } else { -surplus };
                let flow = wanted.clamp(T::ZERO, capacity);
                let (up, down) = if rises { (capacity - flow, flow) } else { (flow, capacity - flow) };
                let sent = if rises { flow } else { -flow };
                excess[self.tree.place[node].parent as usize] += sent;
                surplus -= sent;
                if flow == wanted && down > T::ZERO {
                    self.tree.link[node] = Link { up, down, arc };
                    continue;
                }
                if flow == capacity {
                    self.reverse(arc as usize);
                }
            }
            self.hang_from_root(node, surplus);
        }
        self.tree.thread(&order);
        self.derive_potentials();
        Ok(())
    }

    fn hang_from_root(&mut self, node: u32, surplus: T) {
        let (up, down) =
            if surplus > T::ZERO { (endless::<T>() - surplus, surplus) } else { (-surplus, endless::<T>() + surplus) };
        self.tree.link[node] = Link { up, down, arc: ARTIFICIAL };
        self.tree.place[node].parent = self.tree.root;
    }

    /// What a node sends to the root by an artificial arc; below 0 if it receives.
    #[inline]
    pub fn surplus(&self, node: u32) -> T {
        match self.tree.link[node] {
            Link { arc: ARTIFICIAL, up, down } => {
                if down < up {
                    down
                } else {
                    -up
                }
            }
            _ => T::ZERO,
        }
    }

    /// Whether no artificial arc carries flow.
    pub fn is_feasible(&self) -> bool {
        (0..self.tree.root).all(|node| self.surplus(node) == T::ZERO)
    }

    /// Changes the supplies by what the artificial arcs carry, so that the flow is feasible.
    pub fn forgive(&mut self) {
        for node in 0..self.tree.root {
            let surplus = self.surplus(node);
            if surplus != T::ZERO {
                self.supply[node as usize] -= surplus;
                self.hang_from_root(node, T::ZERO);
            }
        }
        self.derive_potentials();
    }

    fn derive_potentials(&mut self) {
        let mut node = self.tree.root;
        self.tree.potential[node] = T::ZERO;
        for _ in 0..self.tree.root {
            node = self.tree.next[node];
            let above = self.tree.potential[self.tree.place[node].parent];
            self.tree.potential[node] = match self.lanes.get(self.tree.link[node].arc as usize) {
                Some(lane) if lane.to == node => above + lane.cost,
                Some(lane) => above - lane.cost,
                None if self.surplus(node) > T::ZERO => -self.prohibitive,
                None => T::ZERO,
            };
        }
    }

    /// The tree's real arcs.
    pub fn tree_arcs(&self) -> impl Iterator<Item = u32> + '_ {
        self.tree.link.all().iter().map(|link| link.arc).filter(|&arc| arc != ARTIFICIAL)
    }

    /// The flow on each arc, above its lower bound.
    pub fn flows(&self) -> Result<Vec<T>> {
        let mut flows = mem::collect(self.held.iter().map(|held| if held.reversed { held.capacity } else { T::ZERO }))?;
        for node in 0..self.tree.root {
            let Link { up, down, arc } = self.tree.link[node];
            if let Some(lane) = self.lanes.get(arc as usize) {
                flows[arc as usize] = if (lane.from == node) != self.held[arc as usize].reversed { down } else { up };
            }
        }
        Ok(flows)
    }

    /// Lets go of the optional empty arcs whose reduced cost is above `limit`, which is 0 or more.
    pub fn release(&mut self, limit: T, mut released: impl FnMut(ArcId)) -> Result<()> {
        let mut moved_to = mem::with_capacity(self.lanes.len())?;
        let mut kept = 0;
        for arc in 0..self.lanes.len() {
            let (lane, held) = (self.lanes[arc], self.held[arc]);
            moved_to.push(kept as u32);
            if held.optional && !held.reversed && self.reduced_cost(&lane) > limit {
                released(held.id);
            } else {
                (self.lanes[kept], self.held[kept]) = (lane, held);
                kept += 1;
            }
        }
        self.lanes.truncate(kept);
        self.held.truncate(kept);
        for link in self.tree.link.all_mut().iter_mut().filter(|link| link.arc != ARTIFICIAL) {
            link.arc = moved_to[link.arc as usize];
        }
        self.cursor = kept;
        Ok(())
    }

    /// Pivots until no arc that it holds can enter.
    pub fn optimise(&mut self, run: &Run) -> Result<Pivoted> {
        let block = ((self.lanes.len() as f64).sqrt() * 0.5) as usize + 8;
        while let Some(arc) = self.entering_arc(run, block)? {
            match self.pivot(arc) {
                Some(steps) => run.tick(steps)?,
                None => {
                    let path = [0, 1].into_iter().flat_map(|side| self.tree.path(side));
                    let arcs = path.map(|&node| self.tree.link[node].arc as usize).chain([arc]);
                    return Ok(Pivoted::Unbounded(mem::collect(arcs.map(|arc| self.held[arc].id))?));
                }
            }
        }
        self.tree.level();
        Ok(Pivoted::Optimal)
    }

    /// The arc of most negative reduced cost in the next block that has one.
    #[inline]
    fn entering_arc(&mut self, run: &Run, block: usize) -> Result<Option<usize>> {
        let mut unseen = self.lanes.len();
        while unseen > 0 {
            let start = if self.cursor < self.lanes.len() { self.cursor } else { 0 };
            self.cursor = self.lanes.len().min(start + block);
            let (mut least, mut best) = (T::ZERO, 0);
            for (offset, lane) in self.lanes[start..self.cursor].iter().enumerate() {
                let reduced = reduced_cost(&self.tree.potential, lane);
                (least, best) = std::hint::select_unpredictable(reduced < least, (reduced, offset), (least, best));
            }
            if least < T::ZERO {
                return Ok(Some(start + best));
            }
            run.tick(block)?;
            unseen = unseen.saturating_sub(self.cursor - start);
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
            return Some(2 * length + 64);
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
        Some(3 * length + shifted + 64)
    }
}

#[inline(always)]
fn reduced_cost<T: Int>(potential: &Raw<T>, lane: &Lane<T>) -> T {
    lane.cost + (potential[lane.from] - potential[lane.to])
}
