//! Branch and bound over directions, for l2 in a few dimensions.
//!
//! The optimum is the largest `f(u) / |u|`, where `f(u) = Σ |⟨vᵢ, u⟩|`. Since `f` is even, it is enough to search the
//! faces `u_a = 1` of the cube, and a node is a box on one of them. On a box most products keep their sign, and each
//! of the others lies below its chord, so `f(u) ≤ ⟨z, u⟩` for one vector `z`. The box is dropped once that shows
//! `f(u) ≤ T |u|` for the threshold `T`. The chords' error falls with the square of the width.
//!
//! The direction of an optimal sum `s` is `s / s_a`, and no flip lengthens `s`, so there `xᵢ⟨vᵢ, u⟩ ≥ |vᵢ|² / s_a`. This
//! margin fixes a sign even where the product changes sign on the box, and leaves no vector free on a small one.
//! The worst case is exponential in the dimension.

use std::ops::Range;

use super::best::{Best, TOLERANCE};
use super::norm::Norm;
use crate::base::{Grow, Result, mem};
use crate::simd::vectors::{BOX_DIM, BoxSums, Lanes, Point, scan_box};

/// With this few free vectors, all their signs are tried.
const LEAF: usize = 3;
/// A box this narrow is given up if only a tie within `TOLERANCE` keeps it alive.
const NARROW: f64 = 1.0 / 65536.0;

#[derive(Clone)]
struct Node {
    face: usize,
    centre: Point,
    half: Point,
    /// The signed sum of the vectors that are not in `blocks`.
    sum: Point,
    /// The part of the pool that holds the other vectors.
    blocks: Range<usize>,
    bound: f64,
}

pub struct Boxes<'a, 'b> {
    best: &'a mut Best<'b>,
    dim: usize,
    /// Blocks of eight vectors, each `dim` coordinates and a margin: all of them, then a stack of shorter lists.
    pool: Vec<Lanes>,
    all: usize,
    /// The last scan's free vectors, a bit each.
    free: Vec<u8>,
    stack: Vec<Node>,
}

impl<'a, 'b> Boxes<'a, 'b> {
    /// The dimension is at most `BOX_DIM`, and sums are exact in doubles.
    pub fn new(best: &'a mut Best<'b>) -> Result<Self> {
        let (grid, dim, blocks) = (best.grid, best.grid.dim, best.grid.len().div_ceil(8));
        let (pool, free) = (mem::with_capacity(blocks * (dim + 1))?, mem::filled(0, blocks)?);
        let mut boxes = Self { best, dim, pool, all: blocks * (dim + 1), free, stack: Vec::new() };
        let (longest, rounding) = (boxes.best.bound(), (2 * dim + 8) as f64 * f64::EPSILON);
        for (index, row) in grid.rows().enumerate() {
            boxes.best.run.watch(4 * dim)?;
            let margin = 0.999 * Norm::L2.of(row).powi(2) / longest - rounding * Norm::L1.of(row);
            let block = boxes.block_for(index)?;
            row.iter()
                .chain([&margin])
                .zip(&mut boxes.pool[block..])
                .for_each(|(&entry, lanes)| lanes[index % 8] = entry);
        }
        Ok(boxes)
    }

    /// The block for vector `index` of the list being written. Unused lanes are zero vectors that are never free.
    fn block_for(&mut self, index: usize) -> Result<usize> {
        if index.is_multiple_of(8) {
            self.pool.try_extend(std::iter::repeat_n([0.0; 8], self.dim).chain([[1.0; 8]]))?;
        }
        Ok(self.pool.len() - self.dim - 1)
    }

    /// Proves the optimum. Passes that allow a gap come first, so that a run which is cut short has a good bound; they
    /// are cheap while the gap is above the variation of `f`, which is about `1 / √n`.
    pub fn search(&mut self, wanted_gap: f64) -> Result<()> {
        let variation = (self.best.grid.len() as f64).sqrt().recip();
        let mut gap = 0.128;
        while gap > variation.max(wanted_gap) {
            self.pass(gap)?;
            gap /= 4.0;
        }
        if wanted_gap > 0.0 {
            self.pass(0.99 * wanted_gap.min(0.5))?;
        }
        self.pass(0.0)
    }

    fn threshold(&self, gap: f64) -> f64 {
        self.best.threshold().max(if gap > 0.0 { self.best.length() / (1.0 - gap) } else { 0.0 })
    }

    fn pass(&mut self, gap: f64) -> Result<()> {
        if self.best.is_proven() || self.best.bound() <= self.threshold(gap) && gap > 0.0 {
            return Ok(());
        }
        for face in 0..self.dim {
            let (mut centre, mut half) = ([0.0; BOX_DIM], [1.0; BOX_DIM]);
            (centre[face], half[face]) = (1.0, 0.0);
            let (sum, blocks) = ([0.0; BOX_DIM], 0..self.all);
            self.stack.try_push(Node { face, centre, half, sum, blocks, bound: f64::INFINITY })?;
        }
        let (mut given_up, mut ended) = (0.0, Ok(()));
        while let Some(node) = self.stack.last() {
            ended = self.best.run.tick(3 * node.blocks.len() + 40 * self.dim);
            let Some(node) = self.stack.pop_if(|_| ended.is_ok()) else { break };
            given_up = self.visit(node, gap)?.max(given_up);
        }
        let open = self.stack.drain(..).map(|node| node.bound).fold(given_up, f64::max);
        self.best.prove(open.max(self.threshold(gap)));
        Ok(ended?)
    }

    /// Settles or splits a box. Gives its bound if it is given up, and else 0.
    fn visit(&mut self, mut node: Node, gap: f64) -> Result<f64> {
        let dim = self.dim;
        self.pool.truncate(node.blocks.end);
        let sums = scan_box(dim, &self.pool[node.blocks.clone()], &node.centre, &node.half, &mut self.free);
        self.best.offer_doubles(&plus(&node.sum, &sums.at_centre)[..dim]);
        let chords = Chords::new(&node, &sums, dim);
        if sums.free == 0 || chords.stay_below(&node, self.threshold(gap)) {
            return Ok(0.0);
        }
        // A shorter list pays only if it is much shorter, which also keeps the pool linear in n.
        if sums.free <= LEAF || 4 * sums.free.div_ceil(8) * (dim + 1) <= 3 * node.blocks.len() {
            node.sum = plus(&node.sum, &sums.fixed);
            node.blocks = self.list_free(node.blocks)?;
        }
        if sums.free <= LEAF {
            self.try_signs(&node, sums.free);
            return Ok(0.0);
        }
        let mean = sums.spread[..dim].iter().sum::<f64>() / dim as f64;
        let reach = |j: &usize| node.half[*j] * (sums.spread[*j] + mean / 10.0);
        let side = (0..dim).max_by(|a, b| reach(a).total_cmp(&reach(b))).unwrap_or(0);
        let tie = self.best.length() * (1.0 + TOLERANCE);
        if node.half[side] < NARROW && chords.stay_below(&node, tie) {
            return Ok(tie);
        }
        node.half[side] /= 2.0;
        node.bound = node.bound.min(chords.length + chords.slack);
        let towards = node.half[side].copysign(chords.aim[side] - node.centre[side]);
        for step in [-towards, towards] {
            let mut child = node.clone();
            child.centre[side] += step;
            self.stack.try_push(child)?;
        }
        Ok(0.0)
    }

    /// Copies the free vectors of `blocks` to the top of the pool.
    fn list_free(&mut self, blocks: Range<usize>) -> Result<Range<usize>> {
        let (first, mut count) = (self.pool.len(), 0);
        for (at, from) in blocks.step_by(self.dim + 1).enumerate() {
            let mut free = self.free[at];
            while free != 0 {
                let (to, lane) = (self.block_for(count)?, free.trailing_zeros() as usize);
                let (old, new) = self.pool.split_at_mut(to);
                new.iter_mut().zip(&old[from..]).for_each(|(new, old)| new[count % 8] = old[lane % 8]);
                (free, count) = (free & (free - 1), count + 1);
            }
        }
        Ok(first..self.pool.len())
    }

    /// Offers every choice of signs for the `count` vectors of the node's one block.
    fn try_signs(&mut self, node: &Node, count: usize) {
        let block = &self.pool[node.blocks.start..][..self.dim];
        for choice in 0..1 << count {
            let signed = |lanes: &Lanes| -> f64 {
                (0..count).map(|lane| if choice >> lane & 1 == 0 { lanes[lane] } else { -lanes[lane] }).sum()
            };
            self.best.offer(block.iter().zip(&node.sum).map(|(lanes, sum)| (sum + signed(lanes)) as i64));
        }
    }
}

fn plus(a: &Point, b: &Point) -> Point {
    std::array::from_fn(|j| a[j] + b[j])
}

/// The linear function that lies above `f` on a box: `f(u) ≤ ⟨z, u⟩ + slack`.
struct Chords {
    dim: usize,
    z: Point,
    length: f64,
    /// Covers all rounding, here and in the scan.
    slack: f64,
    /// A point of the box that is near the direction of `z`.
    aim: Point,
}

impl Chords {
    fn new(node: &Node, sums: &BoxSums, dim: usize) -> Self {
        let mut z = plus(&plus(&node.sum, &sums.fixed), &sums.slope);
        z[node.face] += sums.intercept;
        let (length, spread) = (Norm::L2.of(&z[..dim]), Norm::L1.of(&sums.spread[..dim]));
        let additions = sums.free.min(node.blocks.len() / (dim + 1));
        let slack = f64::EPSILON * ((2 * additions + 8 * dim + 32) as f64 * spread + (dim + 4) as f64 * length);
        let mut aim = node.centre;
        for _ in 0..3 {
            let (along, square) = (0..dim).fold((0.0, 0.0), |(a, s), j| (a + z[j] * aim[j], s + aim[j] * aim[j]));
            if along < 1.0 {
                break;
            }
            let factor = square / along;
            for j in 0..dim {
                aim[j] = (z[j] * factor).max(node.centre[j] - node.half[j]).min(node.centre[j] + node.half[j]);
            }
        }
        Self { dim, z, length, slack, aim }
    }

    /// Whether `f(u) ≤ threshold × |u|` on the whole box. It uses `|u| ≥ 1`, and `|u| ≥ ⟨aim, u⟩ / |aim|`.
    fn stay_below(&self, node: &Node, threshold: f64) -> bool {
        if self.length + self.slack <= threshold {
            return true;
        }
        let factor = threshold / Norm::L2.of(&self.aim[..self.dim]);
        let excess = |j: usize| {
            let gradient = self.z[j] - factor * self.aim[j];
            gradient * node.centre[j] + gradient.abs() * node.half[j]
        };
        let rounding = (self.dim * (self.dim + 4)) as f64 * f64::EPSILON * self.length.max(threshold);
        (0..self.dim).map(excess).sum::<f64>() + self.slack + rounding <= 0.0
    }
}
