//! The few edges on which the multipliers are tuned, and their least 1-tree by Borůvka's algorithm.

use crate::base::int::bits_of;
use crate::base::sort::{Groups, sort_by};
use crate::base::{Grow, Result, Run, mem};

/// A growing set of edges. An edge keeps its number.
pub struct Pool {
    n: usize,
    /// The smaller end first.
    pub edges: Vec<[u32; 2]>,
    incident: Groups,
}

impl Pool {
    pub fn new(n: usize) -> Result<Self> {
        Ok(Self { n, edges: Vec::new(), incident: Groups::new(n, std::iter::empty())? })
    }

    /// The other end and the number of each edge at a vertex.
    pub fn at(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        self.incident.of(vertex).iter().map(move |&edge| {
            let [a, b] = self.edges[edge as usize];
            ((a ^ b) as usize ^ vertex, edge as usize)
        })
    }

    /// Adds those of some edges that are new.
    pub fn extend(&mut self, run: &Run, edges: impl Iterator<Item = [u32; 2]>) -> Result<()> {
        let mut edges = mem::collect(edges.map(|[a, b]| [a.min(b), a.max(b)]))?;
        sort_by(run, &mut edges, Ord::cmp)?;
        edges.dedup();
        let (mut known, mut new) = (mem::filled(u32::MAX, self.n)?, Vec::new());
        for group in edges.chunk_by(|a, b| a[0] == b[0]) {
            let from = group[0][0];
            self.at(from as usize).for_each(|(to, _)| known[to] = from);
            new.try_extend(group.iter().copied().filter(|edge| known[edge[1] as usize] != from))?;
        }
        self.edges.try_extend(new)?;
        let ends = self.edges.iter().zip(0..).flat_map(|(&[a, b], edge)| [(a, edge), (b, edge)]);
        self.incident = Groups::new(self.n, ends)?;
        Ok(())
    }
}

/// An edge between two components. Its key is its cost, with its number in place of the lowest bits.
#[derive(Clone, Copy)]
struct Link {
    key: u64,
    ends: [u32; 2],
}

/// Space for finding 1-trees.
#[derive(Default)]
pub struct Forest {
    links: Vec<Link>,
    /// For each component: its cheapest link, the component at the other end, and its next number.
    cheapest: Vec<u64>,
    target: Vec<u32>,
    label: Vec<u32>,
    /// Each vertex's component.
    component: Vec<u32>,
    /// The numbers of the last tree's edges.
    pub tree: Vec<u32>,
}

/// A number that sorts as `value` does.
#[inline]
fn ordered(value: f64) -> u64 {
    let bits = value.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

impl Forest {
    pub fn new(n: usize) -> Result<Self> {
        let (target, label, component) = (mem::filled(0, n)?, mem::filled(0, n)?, mem::filled(0, n)?);
        Ok(Self {
            links: Vec::new(),
            cheapest: mem::filled(0, n)?,
            target,
            label,
            component,
            tree: mem::with_capacity(n)?,
        })
    }

    /// Finds a 1-tree that is least up to the last `bits_of(edges.len())` bits of each cost. It has fewer than n edges
    /// if there is none. Gives the work done.
    #[inline]
    pub fn span(&mut self, edges: &[[u32; 2]], cost: impl Fn(usize) -> f64) -> Result<usize> {
        let mask = (1u64 << bits_of(edges.len())) - 1;
        let mut nearest = [u64::MAX; 2];
        self.links.clear();
        self.links.try_reserve(edges.len())?;
        for (edge, &ends) in edges.iter().enumerate() {
            let key = ordered(cost(edge)) & !mask | edge as u64;
            match ends[0] {
                0 => nearest = [nearest[0].min(key), nearest[1].min(nearest[0].max(key))],
                _ => self.links.push(Link { key, ends }),
            }
        }
        self.tree.clear();
        self.tree.extend(nearest.iter().filter(|&&key| key != u64::MAX).map(|key| (key & mask) as u32));
        self.component.iter_mut().zip(0..).for_each(|(component, vertex)| *component = vertex);
        let (mut count, mut work) = (self.component.len(), 2 * edges.len());
        while !self.links.is_empty() {
            work += 3 * self.links.len() + 16 * count + self.component.len() / 2;
            count = self.contract(edges, mask, count);
        }
        Ok(work)
    }

    /// Takes the cheapest link of each of `count` components, and gives the number of those that result.
    fn contract(&mut self, edges: &[[u32; 2]], mask: u64, count: usize) -> usize {
        let Self { links, cheapest, target, label, component, tree } = self;
        let cheapest = &mut cheapest[..count];
        cheapest.fill(u64::MAX);
        for link in links.iter() {
            for end in link.ends {
                cheapest[end as usize] = cheapest[end as usize].min(link.key);
            }
        }
        let mut merged = 0;
        for own in 0..count {
            let edge = (cheapest[own] & mask) as usize;
            let other =
                edges.get(edge).map_or(own, |&[a, b]| (component[a as usize] ^ component[b as usize]) as usize ^ own);
            if cheapest[other] == cheapest[own] && own <= other {
                (target[own], label[own]) = (own as u32, merged);
                merged += 1;
            } else {
                target[own] = other as u32;
                tree.push(edge as u32);
            }
        }
        for own in 0..count {
            let mut root = own;
            while target[root] as usize != root {
                target[root] = target[target[root] as usize];
                root = target[root] as usize;
            }
            label[own] = label[root];
        }
        component.iter_mut().for_each(|component| *component = label[*component as usize]);
        let mut kept = 0;
        for at in 0..links.len() {
            let ends = links[at].ends.map(|end| label[end as usize]);
            links[kept] = Link { key: links[at].key, ends };
            kept += usize::from(ends[0] != ends[1]);
        }
        links.truncate(kept);
        merged as usize
    }
}
