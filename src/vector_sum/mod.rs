//! The longest sum of vectors: choose a coefficient for each so that the norm of their sum is largest.
//!
//! `vectors` is `n × dim`, row-major. An outcome's `values` are the n coefficients, and its objective is the norm.
//!
//! ```
//! use planbound::vector_sum::{self, Form};
//!
//! let vectors = [3.0, 0.0, 0.0, -4.0, 0.0, 0.0];
//! let best = vector_sum::solve(3, 2, &vectors, Form::Signs, 2.0, &planbound::Options::new())?;
//! assert_eq!((best.objective, best.optimal), (5.0, true));
//! # Ok::<(), planbound::Error>(())
//! ```

mod anneal;
mod best;
mod boxes;
mod cells;
mod grid;
mod norm;
mod polyhedral;
mod signs;
mod spectral;
mod strategy;

use self::best::Best;
use self::grid::{DOUBLE_BITS, Grid, INTEGER_BITS};
use self::norm::Norm;
use crate::base::check::{self, At, Magnitudes};
use crate::base::error::unless_stopped;
use crate::base::scale::Scale;
use crate::base::{Error, Options, Outcome, Result, Run, Sense, mem};

/// The coefficients that a vector may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// -1 or 1: a split into two groups.
    Signs,
    /// 0 or 1: a subset.
    Subset,
}

impl Form {
    /// The coefficient other than 1.
    fn low(self) -> f64 {
        if self == Self::Signs { -1.0 } else { 0.0 }
    }
}

/// The longest sum under the l1, l2 or l∞ norm, as `p` is 1, 2 or infinity, with a proven bound.
///
/// It takes O(nk) for l∞, and O(n log n) for l2 in the plane. Otherwise the problem is NP-hard: it is solved exactly
/// if there are few vectors or few dimensions, and else by local search with a semidefinite bound. The `values` of
/// `options.start` serve as a first solution.
pub fn solve(n: usize, dim: usize, vectors: &[f64], form: Form, p: f64, options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let (input, norm) = (Input { n, dim, vectors, form }, Norm::from_p(p)?);
        let numbers = input.check(run)?;
        let polynomial = norm == Norm::Max || dim == 1 || (norm, dim) == (Norm::L2, 2);
        input.solve_on_grid(run, numbers, norm, if polynomial { INTEGER_BITS } else { DOUBLE_BITS }, |best| {
            input.offer_start(best)?;
            if polynomial { enumerate(best) } else { strategy::search(best, options) }
        })
    })
}

/// The longest sum under l2, by the exact enumeration of Baburin and Pyatkin (2006; reconstructed).
///
/// It takes O(n^(k-1) log n) in a fixed dimension k. Coordinates that are not whole are [`Error::Unsupported`], and
/// ones whose determinants could pass 2⁶³ are [`Error::TooLarge`].
pub fn baburin_pyatkin(n: usize, dim: usize, vectors: &[f64], form: Form, options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let input = Input { n, dim, vectors, form };
        let numbers = input.check(run)?;
        if !numbers.whole {
            let at = vectors.iter().take_while(|entry| entry.fract() == 0.0).count();
            let (at, value) = (At(&[n, dim], at), check::Number(vectors[at]));
            return Err(Error::Unsupported(format!("vectors{at} is {value}, but the enumeration needs whole numbers")));
        }
        let outcome = input.solve_on_grid(run, numbers, Norm::L2, INTEGER_BITS, |best| {
            if !(best.grid.exact && cells::fits(run, best.grid)?) {
                let (largest, limit) =
                    (check::Number(numbers.largest), "sums within 2^61 and determinants within 2^63");
                return Err(too_large!("vectors has {dim} coordinates up to {largest}; the enumeration needs {limit}"));
            }
            enumerate(best)
        })?;
        let guarantee = if outcome.optimal { 1.0 } else { f64::NAN };
        Ok(outcome.with_guarantee(guarantee))
    })
}

/// The longest sum under the norm `max(0, ⟨normals[0], s⟩, …)`, exactly, in O(facets × n × dim). `normals` is
/// `facets × dim`. The method is that of Baburin and Pyatkin (2006; reconstructed).
pub fn polyhedral(
    n: usize,
    dim: usize,
    vectors: &[f64],
    form: Form,
    facets: usize,
    normals: &[f64],
    options: &Options,
) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let input = Input { n, dim, vectors, form };
        let numbers = input.check(run)?;
        let of_normals = check::finite(run, "normals", normals, &[check::count("facets", facets)?, dim])?;
        Ok(polyhedral::solve(run, &input, normals, [numbers, of_normals])?.with_guarantee(1.0))
    })
}

/// Finds the optimum under l∞, on a line, or else by the cells of l2.
fn enumerate(best: &mut Best) -> Result<()> {
    if best.grid.norm == Norm::Max || best.grid.dim == 1 {
        best.prove(0.0);
        return Ok(());
    }
    cells::search(best)
}

/// The problem as the caller gave it.
struct Input<'a> {
    n: usize,
    dim: usize,
    vectors: &'a [f64],
    form: Form,
}

impl Input<'_> {
    fn check(&self, run: &Run) -> Result<Magnitudes> {
        check::finite(run, "vectors", self.vectors, &[check::count("n", self.n)?, check::count("dim", self.dim)?])
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.vectors.chunks_exact(self.dim)
    }

    /// Coefficients of which none is 1.
    fn unchosen(&self) -> Result<Vec<f64>> {
        mem::filled(self.form.low(), self.n)
    }

    /// Runs `search` on the grid, and gives the best that it found in the caller's terms, even if it was stopped.
    fn solve_on_grid(
        &self,
        run: &Run,
        numbers: Magnitudes,
        norm: Norm,
        bits: u32,
        search: impl FnOnce(&mut Best) -> Result<()>,
    ) -> Result<Outcome> {
        if numbers.largest == 0.0 {
            return Ok(Outcome::new(0, Vec::new(), 0.0).with_values(self.unchosen()?).proven(0.0));
        }
        let grid = Grid::new(run, self, numbers, norm, bits)?;
        let mut best = Best::new(run, &grid)?;
        unless_stopped(search(&mut best))?;
        let (coefficients, bound) = (self.coefficients(&best)?, grid.bound(best.bound()));
        let exact = grid.exact && best.is_proven();
        let objective = match exact {
            true => grid.objective(best.length()),
            false => self.length_of_sum(&coefficients, numbers, norm)?,
        };
        let outcome = Outcome::new(0, Vec::new(), objective).with_values(coefficients);
        if exact {
            return Ok(outcome.proven(bound));
        }
        let mut outcome = outcome.with_bound(bound, Sense::Maximize, numbers.whole && norm != Norm::L2);
        // Whole numbers are optimal only by an exact proof.
        outcome.optimal &= !numbers.whole || grid.exact && norm != Norm::L2;
        Ok(outcome)
    }

    fn offer_start(&self, best: &mut Best) -> Result<()> {
        let fits =
            |values: &&Vec<f64>| values.len() == self.n && values.iter().all(|&x| x == 1.0 || x == self.form.low());
        let Some(values) = best.run.start().map(|start| &start.values).filter(fits) else { return Ok(()) };
        let origin = &best.grid.origin;
        best.offer_signs(|index| values.get(origin[index] as usize).is_none_or(|&coefficient| coefficient == 1.0))
    }

    fn coefficients(&self, best: &Best) -> Result<Vec<f64>> {
        let (origin, signs, mut coefficients) = (&best.grid.origin, mem::collect(best.signs()?)?, self.unchosen()?);
        // A subset is the vectors with the sign of the added one, which is last unless it is zero.
        let chosen = origin.last() != Some(&(self.n as u32)) || signs.last() == Some(&true);
        for (&index, &sign) in origin.iter().zip(&signs) {
            if let Some(coefficient) = coefficients.get_mut(index as usize).filter(|_| sign == chosen) {
                *coefficient = 1.0;
            }
        }
        Ok(coefficients)
    }

    /// The norm of a sum of the caller's own numbers. Each coordinate is summed with its rounding errors (Knuth).
    fn length_of_sum(&self, coefficients: &[f64], numbers: Magnitudes, norm: Norm) -> Result<f64> {
        let (mut sums, mut errors) = (mem::filled(0.0, self.dim)?, mem::filled(0.0, self.dim)?);
        for (vector, coefficient) in self.rows().zip(coefficients) {
            for ((sum, error), entry) in sums.iter_mut().zip(&mut errors).zip(vector) {
                let (old, term) = (*sum, coefficient * entry);
                *sum += term;
                let taken = *sum - old;
                *error += (old - (*sum - taken)) + (term - taken);
            }
        }
        let unit = Scale::filling(numbers.largest, 0);
        Ok(unit.undo(norm.over(sums.iter().zip(&errors).map(|(sum, error)| unit.apply(sum + error)))))
    }
}
