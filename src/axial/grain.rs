//! The spacing of the totals that solutions can have. Nothing lies between two neighbours, so a bound may be rounded
//! up to the next one, and an improvement must gain a whole step. Without that, ties could never be pruned.

use crate::base::check::Magnitudes;
use crate::base::outcome::{EXACT_LIMIT, OPTIMAL_GAP};
use crate::base::run::Halt;
use crate::base::{Run, scale};

/// The relative gain below which real totals count as equal.
const TOLERANCE: f64 = OPTIMAL_GAP / 8.0;

#[derive(Clone, Copy, Debug)]
pub struct Grain {
    /// Every total is exactly a multiple of this power of two.
    binary: f64,
    /// Every total is within `slop` of a multiple of this power of ten, unless it is 0.
    decimal: f64,
    slop: f64,
    whole: bool,
}

impl Grain {
    /// Of sums of `rows` of these costs. On most input it needs to read only the first few.
    pub fn of(run: &Run, costs: &[f64], numbers: Magnitudes, rows: usize) -> Result<Self, Halt> {
        let finest = if numbers.whole { 1.0 } else { f64::from_bits(1) };
        let slop = 1e-14 * rows as f64 * numbers.largest;
        let (mut binary, mut decimal) = (scale::power_of_two(1000), 1e6);
        let mut digits = -6;
        for &cost in costs.iter().filter(|cost| cost.is_finite() && **cost != 0.0) {
            run.watch(4)?;
            let size = cost.abs();
            let fraction = size.to_bits() & ((1 << 52) - 1);
            binary = binary.min(if fraction == 0 {
                size
            } else {
                size - f64::from_bits(size.to_bits() & (size.to_bits() - 1))
            });
            while decimal > 0.0 && !is_nearly_whole(size / decimal) {
                digits += 1;
                decimal = if digits > 6 { 0.0 } else { 1e6 / 10u64.pow((digits + 6) as u32) as f64 };
            }
            if decimal <= finest.max(64.0 * slop) && (binary <= finest || (!numbers.whole && binary < slop / 1e6)) {
                (binary, decimal) = (finest, 0.0);
                break;
            }
            if decimal == 0.0 && !numbers.whole && binary < size * 1e-14 {
                binary = finest;
                break;
            }
        }
        let useful = decimal > binary.max(64.0 * slop);
        Ok(Self { binary, decimal: if useful { decimal } else { 0.0 }, slop, whole: numbers.whole })
    }

    /// What two different costs differ by at least.
    pub fn unit(self) -> f64 {
        self.binary.max(self.decimal)
    }

    fn is_exact_at(self, total: f64) -> bool {
        total.abs() / EXACT_LIMIT < self.binary
    }

    /// The least that a total can be, if it is at least `bound`.
    pub fn round_up(self, bound: f64) -> f64 {
        let mut rounded = bound;
        if self.decimal > 0.0 && bound.abs() < 2e14 * self.slop {
            rounded = bound.max(((bound - self.slop) / self.decimal).ceil() * self.decimal - self.slop);
        }
        if self.is_exact_at(rounded) { (rounded / self.binary).ceil() * self.binary + 0.0 } else { rounded }
    }

    /// The least that a total can be, if it is above `refuted`.
    pub fn above(self, refuted: f64) -> f64 {
        let rounded = self.round_up(refuted);
        if rounded == refuted && self.is_exact_at(refuted) { self.round_up(refuted + self.binary) } else { rounded }
    }

    /// A target that takes in the first totals at or above `wish`, and no later ones.
    pub fn target_from(self, wish: f64) -> f64 {
        self.round_up(wish) + if self.decimal > 0.0 { 4.0 * self.slop } else { 0.0 }
    }

    /// What a solution may cost at most, to count as better than `total`.
    pub fn goal(self, total: f64) -> f64 {
        if total.is_infinite() {
            return total;
        }
        let exact = self.is_exact_at(total);
        let tolerance = if self.whole && total.abs() < EXACT_LIMIT { 0.5 } else { TOLERANCE * total.abs() };
        let mut step = if exact { self.binary.max(tolerance) } else { tolerance };
        if self.decimal > 0.0 && 2.0 * self.slop < tolerance {
            step = step.max(self.decimal - 4.0 * self.slop);
        }
        (total - step).min(total.next_down())
    }
}

fn is_nearly_whole(value: f64) -> bool {
    value >= 0.5 && (value - (value + 0.5) as u64 as f64).abs() <= 1e-15 * value
}
