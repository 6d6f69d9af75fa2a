//! A heap of items by the time at which each is due. An item is in it at most once.

use crate::base::{Result, mem};

const ABSENT: u32 = u32::MAX;

pub struct Queue {
    heap: Vec<(i128, u32)>,
    place: Vec<u32>,
}

impl Queue {
    pub fn new(items: usize) -> Result<Self> {
        Ok(Self { heap: mem::with_capacity(items)?, place: mem::filled(ABSENT, items)? })
    }

    pub fn set(&mut self, item: u32, time: i128) {
        let mut at = self.place[item as usize] as usize;
        if at == ABSENT as usize {
            at = self.heap.len();
            self.heap.push((time, item));
        }
        self.sift(at, (time, item));
    }

    pub fn remove(&mut self, item: u32) {
        let at = std::mem::replace(&mut self.place[item as usize], ABSENT);
        if at != ABSENT
            && let Some(last) = self.heap.pop().filter(|last| last.1 != item)
        {
            self.sift(at as usize, last);
        }
    }

    /// The earliest time, and its item.
    pub fn first(&self) -> Option<(i128, u32)> {
        self.heap.first().copied()
    }

    /// Moves the hole at `at` to where `entry` belongs, and fills it.
    fn sift(&mut self, mut at: usize, entry: (i128, u32)) {
        while at > 0 && entry.0 < self.heap[(at - 1) / 2].0 {
            self.put(at, self.heap[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        while 2 * at + 1 < self.heap.len() {
            let (left, right) = (2 * at + 1, (2 * at + 2).min(self.heap.len() - 1));
            let child = if self.heap[right].0 < self.heap[left].0 { right } else { left };
            if self.heap[child].0 >= entry.0 {
                break;
            }
            self.put(at, self.heap[child]);
            at = child;
        }
        self.put(at, entry);
    }

    fn put(&mut self, at: usize, entry: (i128, u32)) {
        self.heap[at] = entry;
        self.place[entry.1 as usize] = at as u32;
    }
}
