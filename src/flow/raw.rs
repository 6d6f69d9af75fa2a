//! An array indexed by `u32`, for the engines' inner loops.
//!
//! Indexing is unchecked in release builds, which saves a tenth to a fifth of the time of a solve. The invariant: an
//! index is a node or a way that the engine itself numbered, and every array is as long as that numbering. Arcs enter
//! only through `Simplex::add`, which checks their ends. Debug builds, and so the tests, check every index.

use std::ops::{Index, IndexMut};

pub struct Raw<T>(Vec<T>);

impl<T> Raw<T> {
    pub fn new(items: Vec<T>) -> Self {
        Self(items)
    }

    #[inline]
    pub fn all(&self) -> &[T] {
        &self.0
    }

    #[inline]
    pub fn all_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Index<u32> for Raw<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: u32) -> &T {
        debug_assert!((at as usize) < self.0.len());
        // SAFETY: see the type's invariant.
        unsafe { self.0.get_unchecked(at as usize) }
    }
}

impl<T> IndexMut<u32> for Raw<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: u32) -> &mut T {
        debug_assert!((at as usize) < self.0.len());
        // SAFETY: see the type's invariant.
        unsafe { self.0.get_unchecked_mut(at as usize) }
    }
}
