//! A forest of shortest paths, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::int::Int;
use crate::base::sort::Groups;
use crate::base::{Grow, Result, Run, mem};

const NONE: u32 = u32::MAX;

pub struct Paths<'a, T> {
    run: &'a Run<'a>,
    leaving: Groups,
    /// `T::MAX` for a node that is not reached.
    pub distance: Vec<T>,
    arc_to: Vec<u32>,
    done: Vec<bool>,
}

impl<'a, T: Int> Paths<'a, T> {
    pub fn new(run: &'a Run<'a>, leaving: Groups) -> Result<Self> {
        let nodes = leaving.first.len() - 1;
        Ok(Self {
            run,
            leaving,
            distance: mem::filled(T::MAX, nodes)?,
            arc_to: mem::filled(NONE, nodes)?,
            done: mem::filled(false, nodes)?,
        })
    }

    /// Reaches what it can from `sources` and has not reached yet. `follow` gives the far end of an arc from a node,
    /// and its length; an arc of length below 0 is followed at once.
    #[inline]
    pub fn grow(&mut self, sources: impl Iterator<Item = u32>, follow: impl Fn(u32, u32) -> (u32, T)) -> Result<()> {
        let (mut heap, mut ready) = (BinaryHeap::new(), mem::collect(sources)?);
        for &source in &ready {
            (self.distance[source as usize], self.done[source as usize]) = (T::ZERO, true);
        }
        loop {
            let node = match ready.pop() {
                Some(node) => node,
                None => match heap.pop() {
                    Some(Reverse((_, node))) if std::mem::replace(&mut self.done[node as usize], true) => continue,
                    Some(Reverse((_, node))) => node,
                    None => return Ok(()),
                },
            };
            self.run.tick(64 + 4 * self.leaving.of(node as usize).len())?;
            let reached = self.distance[node as usize];
            for &arc in self.leaving.of(node as usize) {
                let (next, length) = follow(node, arc);
                let further = reached + length.max(T::ZERO);
                if (length < T::ZERO || further < self.distance[next as usize]) && !self.done[next as usize] {
                    (self.distance[next as usize], self.arc_to[next as usize]) = (further, arc);
                    if length < T::ZERO {
                        self.done[next as usize] = true;
                        ready.try_push(next)?;
                    } else if !self.leaving.of(next as usize).is_empty() {
                        heap.try_push(Reverse((further, next)))?;
                    }
                }
            }
        }
    }

    /// The last arc of each path.
    pub fn arcs(&self) -> Result<Vec<u32>> {
        mem::collect(self.arc_to.iter().copied().filter(|&arc| arc != NONE))
    }
}
