//! Which degrees a simple graph can have, and a graph that has them.
//!
//! A graph exists exactly when the sum is even and the inequalities of Erdős and Gallai (1960) hold. A connected one
//! also needs no degree of 0 and at least `n - 1` edges. Joining any vertex to those with the most degree left keeps the
//! rest realisable (Kleitman and Wang, 1973); taking the vertex with the least left keeps it connectable too.

use crate::base::sort::Groups;
use crate::base::{Error, Result, Run, check, mem};

/// Degrees that some graph has.
pub struct Realizable<'a> {
    pub degrees: &'a [u32],
    pub edges: usize,
    /// The vertices, by falling degree.
    order: Vec<u32>,
}

/// Breaks the ties of [`Realizable::build`].
pub trait Ties {
    /// Moves the vertex to be joined next to the end of those with the least degree left.
    fn next(&self, _least: &mut [u32]) {}

    /// Moves `count` partners for `vertex` to the end of some with equal degrees left. Gives the work done.
    fn partners(&self, _vertex: u32, _equal: &mut [u32], _count: usize) -> usize {
        0
    }
}

/// Leaves ties as they fall, at no cost.
pub struct AsTheyFall;

impl Ties for AsTheyFall {}

impl<'a> Realizable<'a> {
    /// Infeasible, naming the condition that fails, if no graph has these degrees.
    pub fn new(run: &Run, degrees: &'a [u32], connected: bool) -> Result<Self> {
        let n = check::count("n", degrees.len())?;
        let refuse = |reason: String| {
            Err(Error::infeasible(format!(
                "no {}graph has these degrees: {reason}",
                if connected { "connected " } else { "" }
            )))
        };
        let mut ends = 0u64;
        for (v, &degree) in degrees.iter().enumerate() {
            run.watch(2)?;
            if degree as usize >= n {
                return refuse(format!("vertex {v} has degree {degree}, but there are only {} other vertices", n - 1));
            } else if connected && degree == 0 && n > 1 {
                return refuse(format!("vertex {v} has degree 0"));
            }
            ends += u64::from(degree);
        }
        let edges = ends / 2;
        if ends % 2 == 1 {
            return refuse(format!("they add up to {ends}, which is odd, but every edge has two ends"));
        } else if connected && edges + 1 < n as u64 {
            return refuse(format!("they make {edges} edges, but it takes {} to connect {n} vertices", n - 1));
        }
        let order = Groups::new(n, degrees.iter().zip(0..).map(|(&degree, v)| (n as u32 - 1 - degree, v)))?.items;
        let degree = |at: usize| u64::from(degrees[order[at] as usize]);
        // The degrees from `small` on are below `r`, and add up to `tail`.
        let (mut head, mut small, mut tail) = (0, n, 0);
        for r in (1..=n).take_while(|&r| degree(r - 1) >= r as u64) {
            run.watch(8)?;
            head += degree(r - 1);
            while degree(small - 1) < r as u64 {
                small -= 1;
                tail += degree(small);
            }
            let room = r as u64 * (small as u64 - 1) + tail;
            if head > room {
                return refuse(format!(
                    "the Erdos-Gallai inequality fails: the largest {r} add up to {head}, but those vertices have \
                     room for only {room} edge ends"
                ));
            }
        }
        let edges = check::count("the number of edges", usize::try_from(edges).unwrap_or(usize::MAX))?;
        Ok(Self { degrees, edges, order })
    }

    /// A graph with these degrees, connected if any is. It counts no work, so only the clock can stop it.
    pub fn build(&self, run: &Run, ties: &impl Ties) -> Result<Vec<[u32; 2]>> {
        let (mut left, mut live) = (mem::copied(self.degrees)?, mem::copied(&self.order)?);
        let mut edges = mem::with_capacity(self.edges)?;
        while let Some(&last) = live.last() {
            let above = |live: &[u32], degree: u32| live.partition_point(|&v| left[v as usize] > degree);
            let (count, least) = (left[last as usize] as usize, above(&live, left[last as usize]));
            ties.next(&mut live[least..]);
            let Some(vertex) = live.pop().filter(|_| count > 0) else { continue };
            let level = left[live[count - 1] as usize];
            let (start, end) = (above(&live, level), above(&live, level - 1));
            run.watch(100 + 4 * count + ties.partners(vertex, &mut live[start..end], count - start))?;
            for &partner in live[..start].iter().chain(&live[end - (count - start)..end]) {
                left[partner as usize] -= 1;
                edges.push([vertex, partner]);
            }
        }
        Ok(edges)
    }

    /// The vertices of degree 1, if no connected graph joins two of them.
    pub fn leaves(&self) -> Result<Vec<u32>> {
        let n = self.degrees.len();
        mem::collect((0..n as u32).filter(|&v| n > 2 && self.degrees[v as usize] == 1))
    }
}
