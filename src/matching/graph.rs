//! A sparse graph with whole costs, and a choice of its edges.
//!
//! Edge `e` has the arcs `2e` and `2e + 1`, so `arc ^ 1` is an arc's reverse. Vertex `n` is the *ground*, which takes
//! any degree: a vertex whose degree may fall short of its maximum has one edge to the ground for each unit that it may.

use crate::base::int::bits_of;
use crate::base::sort::Groups;
use crate::base::{Result, Run, check, mem};

pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Edge {
    /// Even, so that the duals stay whole.
    pub cost: i128,
    pub ends: [u32; 2],
    pub chosen: bool,
}

/// An arc as its tail lists it.
#[derive(Clone, Copy)]
pub struct Link {
    pub cost: i128,
    pub head: u32,
    pub arc: u32,
}

pub struct Graph {
    pub n: usize,
    first: Vec<u32>,
    links: Vec<Link>,
    tails: Vec<u32>,
    pub chosen: Vec<bool>,
}

impl Graph {
    pub fn new(run: &Run, n: usize, edges: &[Edge]) -> Result<Self> {
        check::count("the number of candidate edges", edges.len())?;
        run.tick(8 * edges.len())?;
        let tails = mem::collect((0..2 * edges.len()).map(|arc| edges[arc / 2].ends[arc % 2]))?;
        let Groups { first, items } = Groups::new(n + 1, tails.iter().copied().zip(0..))?;
        let mut links = mem::with_capacity(first[n] as usize)?;
        for arcs in items[..first[n] as usize].chunks(1 << 12) {
            run.tick(4 * arcs.len())?;
            let link = |&arc: &u32| Link { cost: edges[arc as usize / 2].cost, head: tails[arc as usize ^ 1], arc };
            links.extend(arcs.iter().map(link));
        }
        Ok(Self { n, first, links, tails, chosen: mem::collect(edges.iter().map(|edge| edge.chosen))? })
    }

    #[inline]
    pub fn links(&self, vertex: u32) -> &[Link] {
        &self.links[self.first[vertex as usize] as usize..self.first[vertex as usize + 1] as usize]
    }

    #[inline]
    pub fn tail(&self, arc: u32) -> u32 {
        self.tails[arc as usize]
    }

    #[inline]
    pub fn head(&self, arc: u32) -> u32 {
        self.tail(arc ^ 1)
    }

    #[inline]
    pub fn is_chosen(&self, arc: u32) -> bool {
        self.chosen[arc as usize / 2]
    }

    #[inline]
    pub fn flip(&mut self, arc: u32) {
        self.chosen[arc as usize / 2] ^= true;
    }

    /// Moves the duals `y` towards the `degrees`, one vertex at a time, and chooses edges to agree with them: all of
    /// negative reduced cost, none of positive, and of the rest first those chosen before. Gives the number of edges
    /// that each vertex still needs, which may be negative. A vertex must have as many edges as its degree.
    ///
    /// If no degree is above 1, no reduced cost is left negative, so the duals are those of Edmonds's matching polytope.
    pub fn start(&mut self, run: &Run, degrees: &[u32], y: &mut [i128]) -> Result<Vec<i32>> {
        // With high degrees the duals interact smoothly, and more sweeps bring them much closer.
        let mean = degrees.iter().map(|&degree| degree as usize).sum::<usize>() / self.n.max(1);
        for _ in 0..2 * bits_of(mean / 8) {
            self.sweep(run, degrees, y, |_, least, most| (least + most) >> 1)?;
        }
        let is_matching = degrees.iter().all(|&degree| degree <= 1);
        self.sweep(run, degrees, y, |y, least, most| if is_matching { least } else { y.clamp(least, most) })?;
        let mut need = mem::collect(degrees.iter().map(|&degree| degree as i32).chain([i32::MAX]))?;
        let mut tight = mem::with_capacity(self.chosen.len())?;
        for v in 0..self.n {
            let links = &self.links[self.first[v] as usize..self.first[v + 1] as usize];
            run.tick(4 * links.len())?;
            for link in links.iter().filter(|link| link.head as usize > v) {
                let reduced_cost = link.cost - y[v] - y[link.head as usize];
                let was_chosen = std::mem::replace(&mut self.chosen[link.arc as usize / 2], reduced_cost < 0);
                if reduced_cost < 0 {
                    need[v] -= 1;
                    need[link.head as usize] -= 1;
                } else if reduced_cost == 0 {
                    tight.push((link.arc, was_chosen));
                }
            }
        }
        for turn in [true, false] {
            for &(arc, _) in tight.iter().filter(|&&(_, was_chosen)| was_chosen == turn) {
                let ends = [self.tail(arc) as usize, self.head(arc) as usize];
                if ends.iter().all(|&end| need[end] > 0) {
                    self.flip(arc);
                    ends.iter().for_each(|&end| need[end] -= 1);
                }
            }
        }
        need.pop();
        Ok(need)
    }

    /// Lets `choose` move each vertex's dual in turn, given the range in which it would get the right number of edges.
    fn sweep(
        &self,
        run: &Run,
        degrees: &[u32],
        y: &mut [i128],
        choose: impl Fn(i128, i128, i128) -> i128,
    ) -> Result<()> {
        let mut limits = mem::with_capacity((0..self.n as u32).map(|v| self.links(v).len()).max().unwrap_or(0))?;
        for v in (0..self.n).filter(|&v| degrees[v] > 0) {
            limits.clear();
            limits.extend(self.links(v as u32).iter().map(|link| link.cost - y[link.head as usize]));
            run.tick(8 * limits.len())?;
            let (_, &mut least, rest) = limits.select_nth_unstable(degrees[v] as usize - 1);
            y[v] = choose(y[v], least, rest.iter().copied().min().unwrap_or(least));
        }
        Ok(())
    }
}
