//! Numbers distinct tuples in the order in which they first come, so that sparse tables cost what their lists do.

use crate::base::{Grow, Result, mem};

const VACANT: u32 = u32::MAX;

/// A hash table with open addressing, which is never more than half full.
#[derive(Debug)]
pub struct Numbering {
    width: usize,
    len: usize,
    tuples: Vec<u32>,
    slots: Vec<u32>,
}

impl Numbering {
    /// For at most `capacity` tuples of `width` indices.
    pub fn new(width: usize, capacity: usize) -> Result<Self> {
        Ok(Self {
            width,
            len: 0,
            tuples: Vec::new(),
            slots: mem::filled(VACANT, (2 * capacity + 1).next_power_of_two())?,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The slot that holds the tuple, or else the one where it belongs.
    #[inline]
    fn slot(&self, tuple: impl Iterator<Item = u32> + Clone) -> usize {
        let mix = |hash: u64, index: u32| (hash.rotate_left(29) ^ u64::from(index)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let hash = mix(tuple.clone().fold(1, mix), 0);
        let mask = self.slots.len() - 1;
        let mut slot = (hash >> 32) as usize & mask;
        let holds =
            |number: u32| self.tuples[number as usize * self.width..][..self.width].iter().copied().eq(tuple.clone());
        while self.slots[slot] != VACANT && !holds(self.slots[slot]) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[inline]
    pub fn find(&self, tuple: impl Iterator<Item = u32> + Clone) -> Option<usize> {
        Some(self.slots[self.slot(tuple)]).filter(|&number| number != VACANT).map(|number| number as usize)
    }

    /// The tuple's number, which is the next one if the tuple is new.
    #[inline]
    pub fn insert(&mut self, tuple: impl Iterator<Item = u32> + Clone) -> Result<usize> {
        let slot = self.slot(tuple.clone());
        if self.slots[slot] == VACANT {
            self.tuples.try_extend(tuple)?;
            self.slots[slot] = self.len as u32;
            self.len += 1;
        }
        Ok(self.slots[slot] as usize)
    }
}
