//! Fallible allocation. A failed `vec!`, `push`, `collect`, `clone` or stable sort aborts the host process, so
//! whatever grows with the input is allocated here.

use std::collections::{BinaryHeap, TryReserveError, VecDeque};

use super::{Result, Run};

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity)?;
    prefer_huge_pages(vector.spare_capacity_mut());
    Ok(vector)
}

/// First touching a large buffer takes several times as long in small pages, and Linux gives large ones on request.
#[inline]
fn prefer_huge_pages<T>(_buffer: &mut [T]) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        if size_of_val(_buffer) >= 2 * HUGE_PAGE {
            let start = _buffer.as_mut_ptr().cast::<u8>();
            let skipped = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
            let len = (size_of_val(_buffer) - skipped) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range lies in the buffer, and this advice changes no contents. Failure is harmless.
            unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
        }
    }
}

pub fn filled<T: Copy>(value: T, len: usize) -> Result<Vec<T>> {
    let mut vector = with_capacity(len)?;
    vector.resize(len, value);
    Ok(vector)
}

/// Like `filled`, for a buffer so large that the first touch of its pages could outlast a limit.
pub fn filled_watching<T: Copy>(run: &Run, value: T, len: usize) -> Result<Vec<T>> {
    let mut vector = with_capacity(len)?;
    while vector.len() < len {
        let more = (len - vector.len()).min(1 << 14);
        run.watch(more * size_of::<T>())?;
        vector.resize(vector.len() + more, value);
    }
    Ok(vector)
}

pub fn copied<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    let mut vector = with_capacity(items.len())?;
    vector.extend_from_slice(items);
    Ok(vector)
}

#[inline]
pub fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut vector = with_capacity(items.size_hint().0)?;
    vector.try_extend(items)?;
    Ok(vector)
}

/// Collects up to the first error.
pub fn try_collect<T>(items: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut vector = with_capacity(items.size_hint().0)?;
    for item in items {
        vector.try_push(item?)?;
    }
    Ok(vector)
}

/// Adding to a collection, where that may fail.
pub trait Grow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;

    #[inline]
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        items.into_iter().try_for_each(|item| self.try_push(item))
    }
}

#[cold]
fn grow<T>(vector: &mut Vec<T>) -> Result<(), TryReserveError> {
    vector.try_reserve(1)
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn try_push(&mut self, item: T) -> Result<()> {
        if self.len() == self.capacity() {
            grow(self)?;
        }
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        self.try_reserve(least)?;
        if most == Some(least) {
            self.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.try_push(item))
    }
}

impl<T> Grow<T> for VecDeque<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push_back(item);
        Ok(())
    }
}

impl<T: Ord> Grow<T> for BinaryHeap<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }
}
