//! Cuts that every connected subgraph crosses twice.
//!
//! If the degrees of a set of vertices add up to an even number, so do the edges that leave it, and at least one does.
//! A spanning tree joins a far-off cluster by one edge, so the bound gains much from these cuts. They are found as the
//! dearest bridges of the relaxed solution.

use super::bridges::{Survey, survey};
use crate::base::{Result, Run, mem};
use crate::tour::search::median;

/// How many cuts are held at once.
pub const SLOTS: usize = u128::BITS as usize;
/// The most by which a cut's multiplier moves faster than a potential.
const FASTEST: f64 = 1e4;

pub struct Cuts {
    /// By vertex: a bit for each cut that parts it from vertex 0.
    sides: Vec<u128>,
    /// By slot: a hash of the far side.
    names: [u64; SLOTS],
    /// By slot: how much faster than a potential its multiplier moves. It is 0 while the slot holds no cut.
    pub speeds: [f64; SLOTS],
}

/// The slots whose bits are set.
fn slots(mut mask: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        slot
    })
}

impl Cuts {
    pub fn new(n: usize) -> Result<Self> {
        Ok(Self { sides: mem::filled(0, n)?, names: [0; SLOTS], speeds: [0.0; SLOTS] })
    }

    /// The slots of the cuts that an edge crosses.
    #[inline]
    pub fn crossed(&self, u: usize, v: usize) -> impl Iterator<Item = usize> + use<> {
        slots(self.sides[u] ^ self.sides[v])
    }

    /// Puts the dearest new cuts that the connected `edges` cross only once into the slots that are `free`. `costs` are
    /// the edges' reduced costs; a bridge counts only if it stands well above the usual one.
    pub fn separate(
        &mut self,
        run: &Run,
        degrees: &[u32],
        edges: &[[u32; 2]],
        costs: &[f64],
        free: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let Survey { on_cycle, forest, .. } = survey(run, degrees.len(), edges)?;
        let ends = |arc: usize| [arc, arc ^ 1].map(|arc| edges.as_flattened()[arc] as usize);
        let usual = median(&mut mem::copied(costs)?);
        let unit = median(&mut mem::collect(costs.iter().map(|cost| (cost - usual).abs()))?);
        // By subtree: its hash, whose lowest bit is the parity of its degrees.
        let hash = |v: u64| (v + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32).wrapping_pow(3) << 1;
        let mut below = mem::collect((0..).zip(degrees).map(|(v, &degree)| hash(v) | u64::from(degree % 2)))?;
        let mut found = mem::with_capacity(forest.len())?;
        for &arc in forest.iter().rev() {
            let ([parent, child], height) = (ends(arc), costs[arc / 2] - usual);
            let name = below[child];
            below[parent] ^= name;
            if !on_cycle[arc / 2] && name % 2 == 0 && height > 4.0 * unit && !self.names.contains(&name) {
                found.push((height, child, name));
            }
        }
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        // Empty slots go first, since a cut that is idle now may be needed again.
        let mut free = mem::collect((0..SLOTS).filter(|&slot| free(slot)))?;
        free.sort_unstable_by(|&a, &b| self.speeds[a].total_cmp(&self.speeds[b]).then(a.cmp(&b)));
        let taken = free.iter().take(found.len()).fold(0, |mask, slot| mask | 1 << slot);
        self.sides.iter_mut().for_each(|side| *side &= !taken);
        for (slot, (height, child, name)) in free.into_iter().zip(found) {
            (self.names[slot], self.speeds[slot]) = (name, (height / unit).min(FASTEST));
            self.sides[child] |= 1 << slot;
        }
        for [parent, child] in forest.into_iter().map(ends) {
            self.sides[child] |= self.sides[parent] & taken;
        }
        Ok(())
    }
}
