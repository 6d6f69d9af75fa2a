//! An array indexed by `u32`, which is how the engines number nodes and arcs.

use std::ops::{Index, IndexMut};

pub struct Array<T>(Vec<T>);

impl<T> Array<T> {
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

impl<T> Index<u32> for Array<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: u32) -> &T {
        &self.0[at as usize]
    }
}

impl<T> IndexMut<u32> for Array<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: u32) -> &mut T {
        &mut self.0[at as usize]
    }
}
