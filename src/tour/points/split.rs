//! Halving a set of vectors at the median of its widest axis, as a k-d tree does.

use std::ops::Range;

use crate::base::{Result, Run, mem};

/// The widest axis is judged from about this many vectors.
const SAMPLE: usize = 32;

/// A vector's number, and room for the coordinate by which it is being split.
#[derive(Clone, Copy)]
pub(super) struct Member {
    key: f32,
    pub id: u32,
}

pub(super) fn members(n: usize) -> Result<Vec<Member>> {
    mem::collect((0..n as u32).map(|id| Member { key: 0.0, id }))
}

/// Row-major vectors in single precision.
pub(super) struct Vectors {
    pub dim: usize,
    pub values: Vec<f32>,
}

impl Vectors {
    pub fn len(&self) -> usize {
        self.values.len() / self.dim
    }

    #[inline]
    pub fn at(&self, id: usize) -> &[f32] {
        &self.values[id * self.dim..][..self.dim]
    }

    /// The axis of the largest variance.
    pub fn widest_axis(&self, run: &Run, members: &[Member]) -> Result<usize> {
        let sample = members.iter().step_by(members.len().div_ceil(SAMPLE));
        let (first, count) = (self.at(members[0].id as usize), sample.len() as f32);
        let mut widest = (0.0, 0);
        for axis in 0..self.dim {
            run.watch(4 * sample.len())?;
            let offsets = sample.clone().map(|member| self.at(member.id as usize)[axis] - first[axis]);
            let (sum, squares) = offsets.fold((0.0, 0.0), |(sum, squares), x| (sum + x, squares + x * x));
            let variance = squares - sum * sum / count;
            widest = if variance > widest.0 { (variance, axis) } else { widest };
        }
        Ok(widest.1)
    }

    /// The lower `len / 2` members on an axis, and the others. The upper half's first member is the median.
    pub fn halve<'a>(&self, run: &Run, members: &'a mut [Member], axis: usize) -> Result<[&'a mut [Member]; 2]> {
        run.watch(16 * members.len())?;
        members.iter_mut().for_each(|member| member.key = self.at(member.id as usize)[axis]);
        let half = members.len() / 2;
        members.select_nth_unstable_by(half, |a, b| a.key.total_cmp(&b.key));
        Ok(members.split_at_mut(half).into())
    }

    /// Halves, and halves the halves, down to pairs.
    pub fn sort(&self, run: &Run, members: &mut [Member]) -> Result<()> {
        if members.len() > 2 {
            for half in self.halve(run, members, self.widest_axis(run, members)?)? {
                self.sort(run, half)?;
            }
        }
        Ok(())
    }
}

/// The places of the `2^depth` cells into which `Vectors::sort` splits `len` members.
pub(super) fn cells(len: usize, depth: u32) -> impl Iterator<Item = Range<usize>> {
    (0..1usize << depth).map(move |cell| {
        (0..depth).rev().fold(0..len, |range, bit| {
            let middle = range.start + range.len() / 2;
            if cell >> bit & 1 == 0 { range.start..middle } else { middle..range.end }
        })
    })
}
