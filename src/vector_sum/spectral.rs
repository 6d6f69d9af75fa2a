//! An upper bound in any dimension, from the semidefinite relaxation.
//!
//! Let `V` have the vectors as rows. For any weights `p > 0` on the rows and `q > 0` on the columns, and with
//! `B = P^(-1/2) V Q^(-1/2)`, Cauchy and Schwarz give `|Vᵀx|₁² ≤ Σp · Σq · λ_max(BᵀB)`. For l2, `q` is 1 and the factor
//! `Σq` drops out. The best weights are the relaxation's dual, and alternating on a low-rank factor approaches them in
//! O(nk) a pass. The eigenvalue is bounded from above by a Cholesky factorisation that succeeds, with its rounding
//! accounted for (Rump, 2006), in O(nkd + d³) for `d = min(n, k)`.

use rand::RngExt;

use super::best::Best;
use super::norm::Norm;
use crate::base::{Result, Run, mem};
use crate::simd::vectors::{Factor, dot, relax};

/// Weights on the rows and columns, and the low-rank factor that they come from.
pub struct Relaxation {
    row_weights: Vec<f64>,
    column_weights: Vec<f64>,
    /// A row for each coordinate. Empty until `improve` is called.
    factor: Vec<Factor>,
}

impl Relaxation {
    /// Begins with each row weighted by its norm.
    pub fn new(best: &Best) -> Result<Self> {
        let weight = |row: &[f64]| Ok(best.run.tick(row.len()).map(|()| Norm::L2.of(row))?);
        let row_weights = mem::try_collect(best.grid.rows().map(weight))?;
        Ok(Self { row_weights, column_weights: mem::filled(1.0, best.grid.dim)?, factor: Vec::new() })
    }

    /// Alternates until the weights settle, or for `passes` passes. The weights are valid wherever it is stopped.
    pub fn improve(&mut self, best: &Best, passes: usize) -> Result<()> {
        let (run, grid, mut rng) = (best.run, best.grid, best.run.rng(2));
        let mut random =
            |_| Ok(run.tick(100).map(|()| [(); 4].map(|()| [(); 8].map(|()| rng.random::<f64>() - 0.5)))?);
        self.factor = mem::try_collect((0..grid.dim).map(&mut random))?;
        let (mut next, mut weights) = (mem::copied(&self.factor)?, mem::copied(&self.row_weights)?);
        for pass in 0..passes {
            next.fill(Factor::default());
            for (weight, row) in weights.iter_mut().zip(grid.rows()) {
                run.tick(6 * row.len() + 30)?;
                *weight = relax(row, &self.factor, &mut next);
            }
            let lengths = next.iter_mut().map(|row| (Norm::L2.of(row.as_flattened()).max(1e-9), row));
            for (weight, (length, row)) in self.column_weights.iter_mut().zip(lengths).filter(|_| grid.norm == Norm::L1)
            {
                row.as_flattened_mut().iter_mut().for_each(|entry| *entry /= length);
                *weight = length;
            }
            std::mem::swap(&mut self.factor, &mut next);
            std::mem::swap(&mut self.row_weights, &mut weights);
            if pass > 0 && self.row_weights.iter().zip(&weights).all(|(new, old)| (new - old).abs() <= 1e-5 * new) {
                break;
            }
        }
        Ok(())
    }

    /// Directions that round the relaxation to signs: the columns of the factor, which began at random.
    pub fn directions(&self) -> impl Iterator<Item = impl Iterator<Item = f64>> {
        let count = self.factor.first().map_or(0, |row| row.as_flattened().len());
        (0..count).map(|column| self.factor.iter().map(move |row| row.as_flattened()[column]))
    }

    /// Proves the bound that the weights give.
    pub fn prove(&self, best: &mut Best) -> Result<()> {
        let grid = best.grid;
        let (by_row, row_total) = inverse_roots(&self.row_weights)?;
        let (by_column, column_total) = inverse_roots(&self.column_weights)?;
        let entry = |i: usize, j: usize| grid.row(i)[j] * by_row[i] * by_column[j];
        let largest = match grid.dim <= grid.len() {
            true => Gram::new(best.run, grid.dim, grid.len(), |j, i| entry(i, j))?,
            false => Gram::new(best.run, grid.len(), grid.dim, entry)?,
        }
        .largest_eigenvalue(best.run)?;
        let square = largest * row_total * if grid.norm == Norm::L1 { column_total } else { 1.0 };
        best.prove(square.sqrt() * (1.0 + (grid.len() + grid.dim + 8) as f64 * f64::EPSILON));
        Ok(())
    }
}

/// `1 / √w` for the weights, scaled to at most 1 and kept above 0, and the total of the weights that those stand for.
fn inverse_roots(weights: &[f64]) -> Result<(Vec<f64>, f64)> {
    let largest = Norm::Max.of(weights).max(f64::MIN_POSITIVE);
    let roots = mem::collect(weights.iter().map(|weight| (weight / largest).max(1e-24).sqrt().recip()))?;
    let total = roots.iter().map(|root| (root * root).recip()).sum();
    Ok((roots, total))
}

/// The lower triangle of `AAᵀ`.
struct Gram {
    size: usize,
    entries: Vec<f64>,
    /// At least the spectral norm of the rounding errors.
    error: f64,
}

/// Where row `i` of a lower triangle lies.
fn row(i: usize) -> std::ops::Range<usize> {
    i * (i + 1) / 2..(i + 1) * (i + 2) / 2
}

impl Gram {
    /// For the matrix `A` of `size` rows and `length` columns.
    fn new(run: &Run, size: usize, length: usize, entry: impl Fn(usize, usize) -> f64) -> Result<Self> {
        const STRIP: usize = 256;
        let (mut entries, mut strip) =
            (mem::filled_watching(run, 0.0, row(size).start)?, mem::filled(0.0, size * STRIP.min(length))?);
        for first in (0..length).step_by(STRIP) {
            let width = STRIP.min(length - first);
            for i in 0..size {
                run.tick(3 * width + (i + 1) * (width / 4 + 10))?;
                (0..width).for_each(|j| strip[i * width + j] = entry(i, first + j));
                for (sum, other) in entries[row(i)].iter_mut().zip(strip.chunks_exact(width)) {
                    *sum += dot(&strip[i * width..][..width], other);
                }
            }
        }
        let trace: f64 = (0..size).map(|i| entries[row(i).end - 1]).sum();
        Ok(Self { size, entries, error: (STRIP.min(length) + length / STRIP + 16) as f64 * f64::EPSILON * trace })
    }

    /// An upper bound: an estimate from below, raised by the least power of two in its share that can be confirmed.
    fn largest_eigenvalue(&self, run: &Run) -> Result<f64> {
        let (estimate, mut scratch) = (self.estimate(run)?, mem::filled_watching(run, 0.0, self.entries.len())?);
        let raised = |exponent: i32| estimate * (1.0 + 2f64.powi(exponent));
        let (mut refused, mut confirmed) = (-44, None);
        while confirmed.unwrap_or(20) - refused > 1 {
            let exponent = (confirmed.unwrap_or(20) + refused) / 2;
            match self.is_below(run, raised(exponent), &mut scratch)? {
                true => confirmed = Some(exponent),
                false => refused = exponent,
            }
        }
        let rounding = 1.0 + (self.size * (self.size + 4)) as f64 * f64::EPSILON;
        Ok(confirmed.map_or(f64::INFINITY, |exponent| raised(exponent) * rounding + self.error))
    }

    /// A lower estimate, by the power method, and at least the largest diagonal entry.
    fn estimate(&self, run: &Run) -> Result<f64> {
        let mut rng = run.rng(3);
        let mut vector = mem::collect((0..self.size).map(|_| rng.random::<f64>() - 0.5))?;
        let mut image = mem::filled(0.0, self.size)?;
        let mut estimate = (0..self.size).map(|i| self.entries[row(i).end - 1]).fold(0.0, f64::max);
        for _ in 0..64 {
            for i in 0..self.size {
                run.tick(i + 20)?;
                let entries = &self.entries[row(i)];
                image[i] = dot(entries, &vector[..=i]);
                image[..i].iter_mut().zip(entries).for_each(|(image, entry)| *image += entry * vector[i]);
            }
            let length = Norm::L2.of(&image).max(f64::MIN_POSITIVE);
            estimate = estimate.max(length / Norm::L2.of(&vector));
            vector.iter_mut().zip(&image).for_each(|(entry, image)| *entry = image / length);
        }
        Ok(estimate)
    }

    /// Whether `ceiling × I` minus the matrix has a Cholesky factor.
    fn is_below(&self, run: &Run, ceiling: f64, factor: &mut [f64]) -> Result<bool> {
        for i in 0..self.size {
            let (above, own) = factor.split_at_mut(row(i).start);
            let given = &self.entries[row(i)];
            for j in 0..i {
                run.tick(j / 4 + 20)?;
                let other = &above[row(j)];
                own[j] = (-given[j] - dot(&own[..j], &other[..j])) / other[j];
            }
            let pivot = ceiling - given[i] - dot(&own[..i], &own[..i]);
            if pivot.is_nan() || pivot <= 0.0 {
                return Ok(false);
            }
            own[i] = pivot.sqrt();
        }
        Ok(true)
    }
}
