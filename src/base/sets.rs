//! Disjoint sets, with union by size and path halving.

use super::{Result, mem};

pub struct DisjointSets {
    /// A member's parent, or minus the size of the set that it leads.
    parent: Vec<i32>,
}

impl DisjointSets {
    pub fn new(count: usize) -> Result<Self> {
        Ok(Self { parent: mem::filled(-1, count)? })
    }

    /// The member that leads this member's set.
    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while let Ok(parent) = usize::try_from(self.parent[member]) {
            let Ok(grandparent) = usize::try_from(self.parent[parent]) else { return parent };
            self.parent[member] = grandparent as i32;
            member = grandparent;
        }
        member
    }

    /// Joins two members' sets, and says whether they were different.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            let (large, small) = if self.parent[a] <= self.parent[b] { (a, b) } else { (b, a) };
            self.parent[large] += self.parent[small];
            self.parent[small] = large as i32;
        }
        a != b
    }
}
