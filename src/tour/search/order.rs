//! A tour that can reverse any of its paths.
//!
//! A short tour is an array, in which a reversal moves the shorter side: O(n). A long one is an array that stays
//! still, cut into blocks that stand in a ring, each forwards or backwards. A reversal cuts at most two blocks and
//! turns part of the ring, and the array is rewritten once the blocks are too many: O(√n) amortised.

use crate::base::{Result, mem};

/// Longer tours are kept in blocks.
const ARRAY_LIMIT: usize = 3000;

#[derive(Clone, Copy)]
struct Block {
    /// The first and last of its places in the array.
    ends: [u32; 2],
    /// Its place in the ring.
    rank: u32,
    backwards: bool,
}

pub struct Order {
    vertices: Vec<u32>,
    place: Vec<u32>,
    /// These four are empty for a short tour. None outgrows its first capacity.
    blocks: Vec<Block>,
    ring: Vec<u32>,
    block_of: Vec<u32>,
    spare: Vec<u32>,
}

impl Order {
    pub fn new(tour: &[u32]) -> Result<Self> {
        Self::with_blocks(tour, tour.len() > ARRAY_LIMIT)
    }

    fn with_blocks(tour: &[u32], blocked: bool) -> Result<Self> {
        let n = tour.len();
        let (long, most) = if blocked { (n, Self::most_blocks(n)) } else { (0, 0) };
        let mut order = Self {
            vertices: mem::copied(tour)?,
            place: mem::filled(0, n)?,
            blocks: mem::with_capacity(most)?,
            ring: mem::with_capacity(most)?,
            block_of: mem::filled(0, long)?,
            spare: mem::filled(0, long)?,
        };
        order.index();
        Ok(order)
    }

    fn most_blocks(n: usize) -> usize {
        2 * n.isqrt() + 8
    }

    #[inline]
    fn is_array(&self) -> bool {
        self.block_of.is_empty()
    }

    /// Makes everything else agree with `vertices`, read forwards.
    fn index(&mut self) {
        for (at, &vertex) in self.vertices.iter().enumerate() {
            self.place[vertex as usize] = at as u32;
        }
        if self.is_array() {
            return;
        }
        self.blocks.clear();
        self.ring.clear();
        let size = 2 * self.vertices.len().isqrt();
        for (rank, members) in self.vertices.chunks(size).enumerate() {
            let (first, rank) = ((rank * size) as u32, rank as u32);
            self.blocks.push(Block { ends: [first, first + members.len() as u32 - 1], rank, backwards: false });
            self.ring.push(rank);
        }
        for (block, &place) in self.block_of.iter_mut().zip(&self.place) {
            *block = place / size as u32;
        }
    }

    /// Becomes another tour of the same vertices.
    pub fn load(&mut self, tour: &[u32]) {
        self.vertices.copy_from_slice(tour);
        self.index();
    }

    /// Writes the vertices in visiting order.
    pub fn store(&self, tour: &mut [u32]) {
        if self.is_array() {
            return tour.copy_from_slice(&self.vertices);
        }
        let mut done = 0;
        for block in self.ring.iter().map(|&block| self.blocks[block as usize]) {
            let members = &self.vertices[block.ends[0] as usize..=block.ends[1] as usize];
            let target = &mut tour[done..done + members.len()];
            target.copy_from_slice(members);
            if block.backwards {
                target.reverse();
            }
            done += members.len();
        }
    }

    /// The vertex after this one if `forwards`, else the one before it.
    #[inline]
    pub fn beside(&self, vertex: u32, forwards: bool) -> u32 {
        let place = self.place[vertex as usize] as usize;
        if self.is_array() {
            return self.vertices[step(place, forwards, self.vertices.len())];
        }
        let block = &self.blocks[self.block_of[vertex as usize] as usize];
        let up = forwards != block.backwards;
        if place != block.ends[usize::from(up)] as usize {
            return self.vertices[if up { place + 1 } else { place - 1 }];
        }
        let block = &self.blocks[self.ring[step(block.rank as usize, forwards, self.ring.len())] as usize];
        self.vertices[block.ends[usize::from(forwards == block.backwards)] as usize]
    }

    #[inline]
    pub fn has_edge(&self, a: u32, b: u32) -> bool {
        self.beside(a, true) == b || self.beside(a, false) == b
    }

    /// A number that grows along the tour, from some vertex on.
    #[inline]
    pub fn key(&self, vertex: u32) -> u64 {
        let place = self.place[vertex as usize];
        if self.is_array() {
            return place.into();
        }
        let block = &self.blocks[self.block_of[vertex as usize] as usize];
        u64::from(block.rank) << 32 | u64::from(if block.backwards { !place } else { place })
    }

    /// Whether `b` is on the path from `a` to `c` in the given direction, ends included.
    #[inline]
    pub fn between(&self, a: u32, b: u32, c: u32, forwards: bool) -> bool {
        let (from, to) = if forwards { (a, c) } else { (c, a) };
        let from = self.key(from);
        self.key(b).wrapping_sub(from) <= self.key(to).wrapping_sub(from)
    }

    /// Turns `before first … last after` into `before last … first after`, whichever way the tour runs, and gives
    /// the work done. The direction of the whole tour may change.
    #[inline]
    pub fn reverse(&mut self, [before, first, last, after]: [u32; 4]) -> usize {
        let (first, last, after) =
            if self.beside(before, true) == first { (first, last, after) } else { (last, first, before) };
        if !self.is_array() {
            return self.reverse_blocks(first, after);
        }
        let (from, to) = (self.place[first as usize], self.place[last as usize]);
        let place = &mut self.place[..];
        turn(&mut self.vertices, from as usize, to as usize, |vertex, at| place[vertex as usize] = at as u32)
    }

    /// Reverses the path from `first` up to `after`, which is left out.
    fn reverse_blocks(&mut self, first: u32, after: u32) -> usize {
        let n = self.vertices.len();
        let mut work = 0;
        if self.blocks.len() + 2 > Self::most_blocks(n) {
            let mut spare = std::mem::take(&mut self.spare);
            self.store(&mut spare);
            self.spare = std::mem::replace(&mut self.vertices, spare);
            self.index();
            work += 3 * n;
        }
        work += self.cut_before(first) + self.cut_before(after);
        let [from, to] =
            [first, after].map(|vertex| self.blocks[self.block_of[vertex as usize] as usize].rank as usize);
        let (to, blocks) = (step(to, false, self.ring.len()), &mut self.blocks);
        work + turn(&mut self.ring, from, to, |block, rank| {
            let block = &mut blocks[block as usize];
            (block.rank, block.backwards) = (rank as u32, !block.backwards);
        })
    }

    /// Makes a vertex the first of its block. The smaller part becomes the new block.
    fn cut_before(&mut self, vertex: u32) -> usize {
        let (old, new) = (self.block_of[vertex as usize] as usize, self.blocks.len() as u32);
        let block = self.blocks[old];
        let ([low, high], place) = (block.ends, self.place[vertex as usize]);
        if place == block.ends[usize::from(block.backwards)] {
            return 0;
        }
        let cut = place + u32::from(block.backwards);
        let upper = high - cut < cut - low;
        let (ends, kept) = if upper { ([cut, high], [low, cut - 1]) } else { ([low, cut - 1], [cut, high]) };
        self.blocks[old].ends = kept;
        self.blocks.push(Block { ends, ..block });
        for &member in &self.vertices[ends[0] as usize..=ends[1] as usize] {
            self.block_of[member as usize] = new;
        }
        let rank = block.rank as usize + usize::from(upper != block.backwards);
        self.ring.insert(rank, new);
        for (rank, &block) in self.ring.iter().enumerate().skip(rank) {
            self.blocks[block as usize].rank = rank as u32;
        }
        (ends[1] - ends[0]) as usize + self.ring.len() - rank
    }
}

/// The next or the previous place in a ring of `len`.
#[inline]
fn step(at: usize, forwards: bool, len: usize) -> usize {
    let at = at + if forwards { 1 } else { len - 1 };
    if at >= len { at - len } else { at }
}

/// Reverses the places `from` to `to` of a ring, or all the others if they are fewer. Calls `moved` once for each
/// item of the reversed part, with its new place, and gives their number.
#[inline]
fn turn(ring: &mut [u32], from: usize, to: usize, mut moved: impl FnMut(u32, usize)) -> usize {
    let len = ring.len();
    let inside = if from <= to { to - from } else { to + len - from } + 1;
    let (mut low, mut high, count) = if 2 * inside <= len {
        (from, to, inside)
    } else {
        (step(to, true, len), step(from, false, len), len - inside)
    };
    let mut swaps = count / 2;
    while swaps > 0 {
        let stretch = swaps.min(len - low).min(high + 1);
        for offset in 0..stretch {
            let (low, high) = (low + offset, high - offset);
            let (a, b) = (ring[low], ring[high]);
            (ring[low], ring[high]) = (b, a);
            moved(b, low);
            moved(a, high);
        }
        (low, high) = (step(low + stretch - 1, true, len), step(high + 1 - stretch, false, len));
        swaps -= stretch;
    }
    if count % 2 == 1 {
        moved(ring[low], low);
    }
    count
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn both_forms_follow_a_plain_array() {
        let mut rng = crate::base::Rng::seed_from_u64(1);
        for (n, blocked) in [(5, false), (40, false), (5, true), (41, true), (300, true)] {
            let mut plain: Vec<u32> = (0..n as u32).collect();
            let mut order = Order::with_blocks(&plain, blocked).unwrap();
            for _ in 0..500 {
                plain.rotate_left(rng.random_range(0..n));
                let last = rng.random_range(1..n);
                order.reverse([plain[0], plain[1], plain[last], plain[(last + 1) % n]]);
                plain[1..=last].reverse();
                let forwards = order.beside(plain[0], true) == plain[1];
                for at in 0..n {
                    assert_eq!(order.beside(plain[at], forwards), plain[(at + 1) % n]);
                    assert_eq!(order.beside(plain[(at + 1) % n], !forwards), plain[at]);
                    assert_eq!(order.between(plain[0], plain[at], plain[last], forwards), at <= last);
                }
            }
        }
    }
}
