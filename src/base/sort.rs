//! Sorting that a limit can interrupt, and that allocates nothing.

use std::cmp::Ordering;

use super::run::Halt;
use super::{Result, Run, mem};

/// Sorts, unstably, watching the clock. The recursion halves, so it is shallow.
pub fn sort_by<T>(run: &Run, items: &mut [T], compare: impl Fn(&T, &T) -> Ordering + Copy) -> Result<(), Halt> {
    if items.len() <= 1 << 16 {
        items.sort_unstable_by(compare);
        return run.watch(16 * items.len());
    }
    let steps = items.len();
    let (low, _, high) = items.select_nth_unstable_by(steps / 2, compare);
    run.watch(4 * steps)?;
    sort_by(run, low, compare)?;
    sort_by(run, high, compare)
}

/// Items grouped by a key below some count, in a stable order: a counting sort, or a graph's adjacency lists.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    /// Group `g` is `items[first[g]..first[g + 1]]`.
    pub first: Vec<u32>,
    pub items: Vec<u32>,
}

impl Groups {
    /// Groups `(key, item)` pairs, of which there are fewer than 2³². It goes through them twice.
    pub fn new(groups: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Result<Self> {
        Self::build(groups, pairs, || Ok(()))
    }

    /// Like `new`, watching the clock: for millions of pairs.
    pub fn watching(run: &Run, groups: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Result<Self> {
        Self::build(groups, pairs, || run.watch(4))
    }

    fn build(
        groups: usize,
        mut pairs: impl Iterator<Item = (u32, u32)> + Clone,
        step: impl Fn() -> Result<(), Halt>,
    ) -> Result<Self> {
        let mut first = mem::filled(0u32, groups + 2)?;
        pairs.clone().try_for_each(|(key, _)| step().map(|()| first[key as usize + 2] += 1))?;
        for group in 2..first.len() {
            first[group] += first[group - 1];
        }
        let mut items = mem::filled(0, first[groups + 1] as usize)?;
        pairs.try_for_each(|(key, item)| {
            let next = &mut first[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
            step()
        })?;
        first.pop();
        Ok(Self { first, items })
    }

    #[inline]
    pub fn of(&self, group: usize) -> &[u32] {
        &self.items[self.first[group] as usize..self.first[group + 1] as usize]
    }
}
