//! Forbids a tuple that, with one already taken, would gain by exchanging the values of an axis: no best solution has
//! both. On products and distances, where the relaxation leaves many choices nearly tied, that removes most of them.
//!
//! Equal costs are told apart by the sum of the tuples' hashes. That puts all solutions in one order, whatever the
//! order of the search, and the first of them is never lost.

use super::costs::{Cells, mix};
use super::node::Node;
use super::shape::Tuples;

/// The tests that a success pays for, and the cells that may go by for one test on trust.
const REWARD: i64 = 1000;
const TRUST: i64 = 64;

/// Tests cells for as long as that pays.
#[derive(Default)]
pub struct Exchanger {
    /// In tests, times `TRUST`.
    credit: i64,
}

impl Exchanger {
    /// Tests a node's cells against the tuples that it has taken from `first` on, and gives the work.
    pub fn prune(&mut self, cells: Cells, tuples: &Tuples, node: &mut Node, first: usize) -> usize {
        let (count, mut work) = (node.ends.last().map_or(0, |&end| end as usize), 0);
        self.credit += count as i64;
        for at in first..node.taken.len() {
            if self.credit < 0 || work > 1 << 20 {
                break;
            }
            let id = node.taken[at] as usize;
            let barred = match tuples.rank {
                3 => node.bar_all(3, |other| gains(3, cells, tuples, id, other as usize)),
                rank => node.bar_all(rank, |other| gains(rank, cells, tuples, id, other as usize)),
            };
            self.credit += TRUST * (REWARD * barred as i64 - count as i64);
            work += count * tuples.rank;
        }
        work
    }
}

#[inline(always)]
fn gains(rank: usize, cells: Cells, tuples: &Tuples, one: usize, other: usize) -> bool {
    let [a, b] = [one, other].map(|id| &tuples.values[id * rank..][..rank]);
    let [first, second] = [a, b].map(|tuple| tuple.iter().map(|&value| cells.offset[value as usize]).sum::<usize>());
    let together = tuples.cost[one] + tuples.cost[other];
    (0..rank).any(|axis| {
        let (from, to) = (cells.offset[a[axis] as usize], cells.offset[b[axis] as usize]);
        let hash = |own: &[u32], lender: &[u32]| {
            (0..rank).fold(1, |hash, at| mix(hash << 32 | u64::from(if at == axis { lender } else { own }[at])) >> 32)
        };
        // Rounding may make two sums equal, but never reverses them.
        let exchanged = cells.sign * (cells.buffer[first - from + to] + cells.buffer[second - to + from]);
        exchanged < together
            || (exchanged == together && cells.exact && hash(a, b) + hash(b, a) < hash(a, a) + hash(b, b))
    })
}
