//! A connected graph whose edges can be exchanged along closed trails, which keeps every degree.

use crate::base::sort::Groups;
use crate::base::{Result, mem};

pub struct Network {
    neighbours: Groups,
    /// For the test of connection: which search last reached each vertex, and what each side has reached.
    reached: Vec<u64>,
    searches: u64,
    sides: [Vec<u32>; 2],
    /// Work not yet counted.
    pub steps: usize,
}

impl Network {
    pub fn new(n: usize, edges: &[[u32; 2]]) -> Result<Self> {
        Ok(Self {
            neighbours: Groups::new(n, edges.iter().flat_map(|&[u, v]| [(u, v), (v, u)]))?,
            reached: mem::filled(0, n)?,
            searches: 0,
            sides: [mem::with_capacity(n)?, mem::with_capacity(n)?],
            steps: 0,
        })
    }

    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        self.neighbours.of(vertex as usize)
    }

    pub fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        let from = |u: u32| self.neighbours(u).iter().filter(move |&&v| u < v).map(move |&v| [u, v]);
        (0..self.reached.len() as u32).flat_map(from)
    }

    /// Takes out the edges `trail[0]-trail[1]`, `trail[2]-trail[3]` and so on, and puts in those between them, the last
    /// of which closes the trail. It does nothing, and says so, if that would split the graph.
    pub fn exchange(&mut self, trail: &[u32]) -> bool {
        self.rewire(trail, false);
        // If the ends of all other edges taken out are still connected, the trail connects those of the first.
        let connected = trail[2..].chunks_exact(2).all(|edge| self.connects(edge[0], edge[1]));
        if !connected {
            self.undo(trail);
        }
        connected
    }

    pub fn undo(&mut self, trail: &[u32]) {
        self.rewire(trail, true);
    }

    fn rewire(&mut self, trail: &[u32], back: bool) {
        let Groups { first, items } = &mut self.neighbours;
        for (at, &vertex) in trail.iter().enumerate() {
            let [before, after] = [trail.len() - 1, 1].map(|shift| trail[(at + shift) % trail.len()]);
            let (old, new) = if (at % 2 == 1) != back { (before, after) } else { (after, before) };
            let slots = &mut items[first[vertex as usize] as usize..first[vertex as usize + 1] as usize];
            slots.iter_mut().filter(|slot| **slot == old).take(1).for_each(|slot| *slot = new);
            self.steps += 8 + slots.len();
        }
    }

    /// Searches from both vertices in turn, so that it ends as soon as the smaller side does.
    fn connects(&mut self, a: u32, b: u32) -> bool {
        self.searches += 2;
        for (side, start) in [a, b].into_iter().enumerate() {
            self.sides[side].clear();
            self.sides[side].push(start);
            self.reached[start as usize] = self.searches + side as u64;
        }
        let mut turn = 0;
        while let Some(&vertex) = self.sides[turn % 2].get(turn / 2) {
            let (own, neighbours) = (self.searches + turn as u64 % 2, self.neighbours.of(vertex as usize));
            self.steps += 4 + 2 * neighbours.len();
            for &next in neighbours {
                match std::mem::replace(&mut self.reached[next as usize], own) {
                    mark if mark < self.searches => self.sides[turn % 2].push(next),
                    mark if mark != own => return true,
                    _ => {}
                }
            }
            turn += 1;
        }
        false
    }
}
