//! Sets a simplex's basis: builds it from given arcs, and manages the artificial arcs that make up for imbalances.

use super::simplex::Simplex;
use super::tree::{ARTIFICIAL, Link};
use super::units::endless;
use crate::base::int::Int;
use crate::base::sort::Groups;
use crate::base::{Result, Run, mem};

impl<T: Int> Simplex<T> {
    /// Builds a basis from any set of arcs, with the others empty or full as their lanes say. An arc that closes a
    /// cycle, or whose flow would leave its bounds, stays out, and artificial arcs make up for it.
    /// A tree is rooted at the first of `tops` that it holds.
    pub fn plant(&mut self, run: &Run, arcs: &[u32], tops: &[u32]) -> Result<()> {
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
        let touching = Groups::watching(run, nodes, ends)?;
        let (mut order, mut seen) = (mem::with_capacity(nodes)?, mem::filled(false, nodes)?);
        for top in tops.iter().copied().filter(|&top| top < root).chain(0..root) {
            if std::mem::replace(&mut seen[top as usize], true) {
                continue;
            }
            self.tree.link[top].arc = ARTIFICIAL;
            let mut next = order.len();
            order.push(top);
            while let Some(&parent) = order.get(next) {
                next += 1;
                run.watch(64)?;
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
            run.watch(32)?;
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

    /// Multiplies the penalty, and says whether it was not prohibitive yet.
    pub fn raise_penalty(&mut self, factor: f64) -> bool {
        let before = self.penalty;
        self.penalty = T::from_f64(before.to_f64() * factor).clamp(before, self.prohibitive);
        self.derive_potentials();
        before < self.prohibitive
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
                None if self.surplus(node) > T::ZERO => -self.penalty,
                None => T::ZERO,
            };
        }
    }
}
