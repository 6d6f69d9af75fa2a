//! The longest sum under a polyhedral norm (Baburin and Pyatkin, 2006; reconstructed), in O(mnk) for m facets.
//!
//! The norm is the largest of 0 and the products `⟨λⱼ, s⟩`, so the two maxima can be exchanged: along one normal, each
//! vector is best given the sign of its own product. A pass in doubles bounds each facet's value from above, and only
//! the facets that may be best are then summed exactly. The norm need not be symmetric, nor its unit ball bounded.

use super::{Form, Input};
use crate::base::check::Magnitudes;
use crate::base::outcome::EXACT_LIMIT;
use crate::base::scale::Scale;
use crate::base::sort::sort_by;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Outcome, Result, Run, Sense, mem};
use crate::simd::vectors::dot;

/// The best solution along one normal.
struct Along {
    coefficients: Vec<f64>,
    value: ExactSum,
}

/// `magnitudes` are those of the vectors and of the normals.
pub fn solve(run: &Run, input: &Input, normals: &[f64], magnitudes: [Magnitudes; 2]) -> Result<Outcome> {
    let mut best = Along { coefficients: input.unchosen()?, value: ExactSum::default() };
    let mut bound = 0.0;
    if magnitudes.iter().all(|numbers| numbers.largest > 0.0) {
        let mut products = Products::new(run, input, magnitudes)?;
        let normals = normals.chunks_exact(input.dim);
        let mut facets = mem::try_collect(normals.map(|normal| Ok((products.ceiling(run, normal)?, normal))))?;
        sort_by(run, &mut facets, |a, b| b.0.total_cmp(&a.0))?;
        for (ceiling, normal) in facets {
            if ceiling <= bound {
                break;
            }
            let along = products.exactly(run, normal)?;
            bound = along.value.up().max(bound);
            if along.value.nearest() > best.value.nearest() {
                best = along;
            }
        }
    }
    let outcome = Outcome::new(0, Vec::new(), best.value.nearest()).with_values(best.coefficients);
    Ok(outcome.with_bound(bound, Sense::Maximize, magnitudes.iter().all(|numbers| numbers.whole)))
}

/// Products of the vectors with a normal, computed at a scale at which none overflows.
struct Products<'a> {
    input: &'a Input<'a>,
    /// The vectors, scaled to below 1.
    scaled: Vec<f64>,
    scales: [Scale; 2],
    /// The current normal, scaled to below 1.
    normal: Vec<f64>,
    /// At least the error of one scaled product. It is 0 for small whole numbers, whose sums are exact too.
    error: f64,
}

impl<'a> Products<'a> {
    fn new(run: &Run, input: &'a Input<'a>, [vectors, normals]: [Magnitudes; 2]) -> Result<Self> {
        let scales = [vectors, normals].map(|numbers| Scale::filling(numbers.largest, 0));
        let mut scaled = mem::with_capacity(input.vectors.len())?;
        for chunk in input.vectors.chunks(1 << 12) {
            run.watch(4 * chunk.len())?;
            scaled.try_extend(chunk.iter().map(|&entry| scales[0].apply(entry)))?;
        }
        let reach = input.vectors.len() as f64 * vectors.largest * normals.largest;
        let exact = vectors.whole && normals.whole && reach < EXACT_LIMIT / 2.0;
        let error = if exact { 0.0 } else { input.dim as f64 * (input.dim + 2) as f64 * f64::EPSILON };
        Ok(Self { input, scaled, scales, normal: mem::filled(0.0, input.dim)?, error })
    }

    fn turn_to(&mut self, normal: &[f64]) {
        self.normal.iter_mut().zip(normal).for_each(|(scaled, &entry)| *scaled = self.scales[1].apply(entry));
    }

    /// At least the best value along `normal`.
    fn ceiling(&mut self, run: &Run, normal: &[f64]) -> Result<f64> {
        self.turn_to(normal);
        let (low, mut total) = (self.input.form.low(), 0.0);
        for vector in self.scaled.chunks_exact(normal.len()) {
            run.tick(normal.len() / 2 + 8)?;
            let product = dot(vector, &self.normal);
            total += product.max(low * product) + self.error;
        }
        if self.error > 0.0 {
            total *= 1.0 + (self.input.n + 2) as f64 * f64::EPSILON;
        }
        run.tick(500)?;
        let (mut unscaled, exponent) = (ExactSum::default(), self.scales[0].exponent() + self.scales[1].exponent());
        unscaled.add_scaled((total * 2f64.powi(80)).ceil() as i128, -80 - exponent);
        Ok(unscaled.up())
    }

    fn exactly(&mut self, run: &Run, normal: &[f64]) -> Result<Along> {
        self.turn_to(normal);
        let add = |sum: &mut ExactSum, sign: f64, vector: &[f64]| {
            vector.iter().zip(normal).for_each(|(&entry, &normal)| sum.add_product(sign * entry, normal));
        };
        let mut along = Along { coefficients: self.input.unchosen()?, value: ExactSum::default() };
        for (index, (vector, scaled)) in self.input.rows().zip(self.scaled.chunks_exact(normal.len())).enumerate() {
            run.tick(10 * normal.len())?;
            let mut product = dot(scaled, &self.normal);
            if product.abs() < self.error {
                run.tick(10 * normal.len() + 500)?;
                let mut exact = ExactSum::default();
                add(&mut exact, 1.0, vector);
                product = exact.up();
            }
            if product > 0.0 {
                along.coefficients[index] = 1.0;
            }
            if product > 0.0 || self.input.form == Form::Signs {
                add(&mut along.value, along.coefficients[index], vector);
            }
        }
        Ok(along)
    }
}
