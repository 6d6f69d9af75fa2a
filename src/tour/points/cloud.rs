//! Checked points, as a source of Euclidean weights with no matrix.

use crate::base::check::{self, Magnitudes};
use crate::base::scale::{ceiling_exponent, power_of_two};
use crate::base::{Result, Run, Sense, mem};
use crate::matching::weights::Weights;
use crate::simd::points::{self as scan, WIDE};

/// Points that do not all coincide must spread this far along some axis, or their distances would lose precision.
const LEAST_SPREAD: f64 = 1e-290;

/// Points whose distances are to be maximised.
///
/// The copy is scaled by a power of two so that no square overflows, and omits the axes on which all points agree.
pub(crate) struct Points {
    n: usize,
    dim: usize,
    coordinates: Vec<f64>,
    blocks: Vec<[f64; WIDE]>,
    unit: f64,
}

impl Points {
    /// Checks the caller's `n` × `dim` buffer, which messages call `points`.
    pub fn new(run: &Run, n: usize, dim: usize, points: &[f64]) -> Result<Self> {
        check::finite(run, "points", points, &[check::count("n", n)?, check::count("dim", dim)?])?;
        if dim == 0 {
            return Err(invalid!("dim is 0, but must be at least 1"));
        }
        let first = points.get(..dim).unwrap_or_default();
        let mut spreads = mem::filled(0.0f64, first.len())?;
        for point in points.chunks_exact(dim) {
            run.watch(2 * dim)?;
            (0..dim).for_each(|axis| spreads[axis] = spreads[axis].max((point[axis] - first[axis]).abs()));
        }
        let spread = spreads.iter().copied().fold(0.0, f64::max);
        if spread > 0.0 && spread < LEAST_SPREAD {
            return Err(too_large!("points spread over only {spread:e}, below the limit of {LEAST_SPREAD:e}"));
        }
        let unit = if spread == 0.0 { 1.0 } else { power_of_two(ceiling_exponent(spread)) };
        let axes = mem::collect((0..spreads.len()).filter(|&axis| spreads[axis] > 0.0))?;
        let axes = if axes.is_empty() { &[0] } else { &axes[..] };
        let mut coordinates = mem::with_capacity(n * axes.len())?;
        for point in points.chunks_exact(dim) {
            run.watch(4 * axes.len())?;
            coordinates.extend(axes.iter().map(|&axis| point[axis] / unit));
        }
        let blocks = in_blocks(run, axes.len(), &coordinates)?;
        Ok(Self { n, dim: axes.len(), coordinates, blocks, unit })
    }

    /// The number of axes kept.
    pub(super) fn dim(&self) -> usize {
        self.dim
    }

    /// A point's scaled coordinates.
    #[inline]
    pub(super) fn at(&self, point: usize) -> &[f64] {
        &self.coordinates[point * self.dim..][..self.dim]
    }

    /// The caller's length of one scaled unit.
    pub(super) fn unit(&self) -> f64 {
        self.unit
    }

    /// Raises an upper bound on a sum of computed distances, so that it holds for the true distances too.
    pub fn widen(&self, bound: f64) -> f64 {
        bound * (1.0 + (self.dim + 8) as f64 * f64::EPSILON)
    }
}

#[inline]
pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |square, (a, b)| square + (a - b) * (a - b)).sqrt()
}

/// Rearranges points for the vector scans. The last block is padded with zeros.
pub(super) fn in_blocks<T: Copy + Default, const N: usize>(run: &Run, dim: usize, points: &[T]) -> Result<Vec<[T; N]>> {
    let mut blocks = mem::with_capacity((points.len() / dim).div_ceil(N) * dim)?;
    for block in points.chunks(N * dim) {
        run.watch(4 * block.len())?;
        let lanes = |axis| std::array::from_fn(|lane| block.get(lane * dim + axis).copied().unwrap_or_default());
        blocks.extend((0..dim).map(lanes));
    }
    Ok(blocks)
}

impl Weights for Points {
    fn n(&self) -> usize {
        self.n
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn magnitudes(&self) -> Magnitudes {
        let largest = self.widen(2.0 * (self.dim as f64).sqrt() * self.unit);
        Magnitudes { largest, whole: false, forbidden: false, negative: true }
    }

    #[inline]
    fn weight(&self, i: usize, j: usize) -> f64 {
        distance(self.at(i), self.at(j)) * self.unit
    }

    fn row<'a>(&'a self, i: usize, scratch: &'a mut [f64]) -> &'a [f64] {
        scan::distances(self.at(i), &self.blocks, self.unit, scratch);
        scratch
    }

    fn row_steps(&self) -> usize {
        self.n * (self.dim + 8) / 8 + 8
    }
}
