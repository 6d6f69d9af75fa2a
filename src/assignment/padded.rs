//! A reusable buffer for the vector scans.

use std::ops::{Deref, DerefMut};

use crate::base::Result;
use crate::simd::assignment::LANES;

/// A slice that starts on a vector's boundary, so that no load or store of the scans straddles two cache lines.
#[derive(Default)]
pub(super) struct Padded<T> {
    buffer: Vec<T>,
    start: usize,
}

impl<T: Copy> Padded<T> {
    pub fn refill(&mut self, value: T, len: usize) -> Result<()> {
        self.buffer.clear();
        self.buffer.try_reserve(len + LANES)?;
        self.start = self.buffer.as_ptr().align_offset(LANES * size_of::<f64>()).min(LANES);
        self.buffer.resize(self.start + len, value);
        Ok(())
    }
}

impl<T> Deref for Padded<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.buffer[self.start..]
    }
}

impl<T> DerefMut for Padded<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.buffer[self.start..]
    }
}
