//! Finds the arcs that the simplex should take up next, among those that it does not hold.
//!
//! An optimal plan uses few of a dense network's arcs. So the simplex holds only candidates, and each round adds the
//! few of most negative reduced cost at each node.

use super::circulation::{Arc, ArcId, Circulation};
use super::sieve::{Sieve, Wanted};
use super::units::CostUnit;
use crate::base::int::Int;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::lanes;

/// A list with more arcs a node than this is priced in rounds too.
const DENSE_DEGREE: usize = 24;

/// Knows which arcs are out of the search, because the simplex holds them or they can carry nothing.
pub struct Pricer<'a> {
    net: &'a Circulation<'a>,
    unit: CostUnit,
    listed: Vec<bool>,
    sieves: Vec<Sieve<'a>>,
}

impl<'a> Pricer<'a> {
    pub fn new(run: &Run, net: &'a Circulation<'a>, unit: CostUnit) -> Result<Self> {
        let listed = mem::filled(false, net.arcs.len())?;
        let sieves = mem::try_collect(net.blocks.iter().map(|block| Sieve::new(run, block)))?;
        Ok(Self { net, unit, listed, sieves })
    }

    /// Whether rounds look at the listed arcs. If not, the simplex must hold them all.
    #[inline]
    pub fn prices_list(&self) -> bool {
        self.listed.len() > DENSE_DEGREE * self.net.nodes
    }

    /// Whether rounds look at any arc.
    pub fn prices_any(&self) -> bool {
        self.prices_list() || !self.sieves.is_empty()
    }

    /// Whether an arc is one that rounds look at.
    #[inline]
    pub fn covers(&self, id: ArcId) -> bool {
        self.prices_list() || id >= self.listed.len() as u64
    }

    /// Takes an arc out of the search, and says whether it was in.
    #[inline]
    pub fn take(&mut self, id: ArcId) -> bool {
        match self.listed.get_mut(id as usize) {
            Some(listed) => !std::mem::replace(listed, true),
            None => self.sieves[self.net.block_of(id)].take(id),
        }
    }

    /// Takes the wanted arcs out of the search, and adds them to `found`. With `below` 0 it finds none only if no arc
    /// in the search has a negative reduced cost.
    pub fn round<T: Int>(
        &mut self,
        run: &Run,
        potential: &[T],
        wanted: Wanted,
        found: &mut Vec<(ArcId, Arc)>,
    ) -> Result<()> {
        if self.prices_list() {
            self.price_list(run, potential, wanted, found)?;
        }
        self.sieves.iter_mut().try_for_each(|sieve| sieve.round(run, &self.unit, potential, wanted, found))
    }

    /// Keeps, for each end of each arc, the best in each of a few slots that arcs fall into at random.
    fn price_list<T: Int>(
        &mut self,
        run: &Run,
        potential: &[T],
        wanted: Wanted,
        found: &mut Vec<(ArcId, Arc)>,
    ) -> Result<()> {
        let slots = wanted.count;
        let below = T::from_f64(wanted.below);
        let mut best = mem::filled((below, u32::MAX, u32::MAX), 2 * slots * self.net.nodes)?;
        for (id, arc) in self.net.arcs.iter().enumerate().filter(|&(id, arc)| !self.listed[id] && arc.limit() > 0.0) {
            run.tick(3)?;
            let reduced = self.unit.of::<T>(arc.cost) + potential[arc.tail as usize] - potential[arc.head as usize];
            if reduced < below {
                let chance = lanes::scramble(id);
                let (slot, entry) = ((chance as usize * slots) >> 32, (reduced, (chance as u32) << 8, id as u32));
                for end in [2 * arc.tail as usize, 2 * arc.head as usize + 1] {
                    best[end * slots + slot] = best[end * slots + slot].min(entry);
                }
            }
        }
        for (_, _, id) in best.into_iter().filter(|entry| entry.2 != u32::MAX) {
            if self.take(id.into()) {
                found.try_push((id.into(), self.net.arcs[id as usize]))?;
            }
        }
        Ok(())
    }
}
