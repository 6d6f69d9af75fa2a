//! The best way to turn blocks that stand in a fixed cyclic order, by dynamic programming in linear time.

use crate::base::sort::Groups;
use crate::base::{Result, mem};
use crate::matching::weights::Weights;

/// Picks one of two variants for each of `blocks` blocks, to maximise the sum over each block of `gain(block, its
/// variant, the next block's variant)`. The first block follows the last. A gain may be -inf.
pub fn orient(blocks: usize, gain: impl Fn(usize, bool, bool) -> f64) -> Result<Vec<bool>> {
    // By the first block's variant, then the present one's: the best sum so far, and the previous block's variant in it.
    let mut sums = [[0.0, f64::NEG_INFINITY], [f64::NEG_INFINITY, 0.0]];
    let mut before = mem::with_capacity(blocks)?;
    for block in 0..blocks {
        let gains = [false, true].map(|next| [false, true].map(|own| gain(block, own, next)));
        let ways = sums.map(|sums| gains.map(|gains| [sums[0] + gains[0], sums[1] + gains[1]]));
        before.push(ways.map(|ways| ways.map(|way| way[1] > way[0])));
        sums = ways.map(|ways| ways.map(|way| way[0].max(way[1])));
    }
    let first = sums[1][1] > sums[0][0];
    let (mut variants, mut next) = (mem::filled(false, blocks)?, first);
    for block in (0..blocks).rev() {
        next = before[block][usize::from(first)][usize::from(next)];
        variants[block] = next;
    }
    Ok(variants)
}

/// Whether to reverse each path in a ring, given by its two ends, so that the edges from each to the next are best.
pub fn directions(weights: &impl Weights, paths: usize, ends: impl Fn(usize) -> [u32; 2]) -> Result<Vec<bool>> {
    orient(paths, |path, reversed, next_reversed| {
        let (from, to) = (ends(path)[usize::from(!reversed)], ends((path + 1) % paths)[usize::from(next_reversed)]);
        -weights.cost(from as usize, to as usize)
    })
}

/// The best tour that takes these paths in their order, each in either direction.
pub fn join_paths(weights: &impl Weights, mut paths: Groups) -> Result<Vec<u32>> {
    let ends = |path: usize| [paths.of(path)[0], paths.items[paths.first[path + 1] as usize - 1]];
    let reversed = directions(weights, paths.first.len() - 1, ends)?;
    for (range, _) in paths.first.windows(2).zip(reversed).filter(|&(_, reversed)| reversed) {
        paths.items[range[0] as usize..range[1] as usize].reverse();
    }
    Ok(paths.items)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    #[test]
    fn agrees_with_exhaustive_search() {
        let mut rng = crate::base::Rng::seed_from_u64(1);
        for blocks in (1..8).cycle().take(300) {
            let gains: Vec<_> = (0..4 * blocks).map(|_| f64::from(rng.random_range(-5..5))).collect();
            let gain = |block: usize, own, next| gains[4 * block + 2 * usize::from(own) + usize::from(next)];
            let sum = |of: &dyn Fn(usize) -> bool| (0..blocks).map(|b| gain(b, of(b), of((b + 1) % blocks))).sum();
            let best = (0..1 << blocks).map(|mask| sum(&|block| mask >> block & 1 == 1)).fold(f64::MIN, f64::max);
            let variants = super::orient(blocks, gain).unwrap();
            assert_eq!(sum(&|block| variants[block]), best);
        }
    }
}
