//! Scaling doubles to integers by a power of two. Engines pivot in integers, because floating point makes them cycle.

use super::check::Magnitudes;
use super::int::Int;

/// Multiplication by `2^exponent`, held as two factors because denormal input needs more than one double's range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    exponent: i32,
    up: [f64; 2],
    down: [f64; 2],
}

/// `2^exponent`, for an exponent from -1022 to 1023.
pub fn power_of_two(exponent: i32) -> f64 {
    debug_assert!((-1022..=1023).contains(&exponent));
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The least `e` with `|value| < 2^e`, for a finite value other than 0.
pub fn ceiling_exponent(value: f64) -> i32 {
    let bits = value.abs().to_bits();
    match (bits >> 52) as i32 {
        0 => 64 - bits.leading_zeros() as i32 - 1074,
        biased => biased - 1022,
    }
}

impl Scale {
    pub fn new(exponent: i32) -> Self {
        let halves = [exponent / 2, exponent - exponent / 2];
        Self { exponent, up: halves.map(power_of_two), down: halves.map(|half| power_of_two(-half)) }
    }

    /// The largest scale that keeps `largest` below `2^bits`.
    pub fn filling(largest: f64, bits: u32) -> Self {
        Self::new(if largest == 0.0 { 0 } else { bits as i32 - ceiling_exponent(largest) })
    }

    /// A scale that keeps these numbers below `2^bits`: 1 if they are whole and fit, else the largest.
    pub fn fitting(numbers: Magnitudes, bits: u32) -> Self {
        let scale = Self::filling(numbers.largest, bits);
        if numbers.whole && scale.exponent >= 0 { Self::new(0) } else { scale }
    }

    pub fn exponent(self) -> i32 {
        self.exponent
    }

    /// Two doubles whose product is `2^exponent`.
    pub fn factors(self) -> [f64; 2] {
        self.up
    }

    /// `value × 2^exponent`, which is exact unless it leaves the range of a double.
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        value * self.up[0] * self.up[1]
    }

    /// `value / 2^exponent`.
    #[inline]
    pub fn undo(self, value: f64) -> f64 {
        value * self.down[0] * self.down[1]
    }

    /// The scaled value, rounded down. A minimum under costs rounded so is a lower bound on the true minimum.
    #[inline]
    pub fn floor<T: Int>(self, value: f64) -> T {
        let scaled = self.apply(value);
        let whole = T::from_f64(scaled);
        // The second test catches a negative value that underflows to 0.
        if whole.to_f64() > scaled || (scaled == 0.0 && value < 0.0) { whole - T::ONE } else { whole }
    }

    /// The double nearest to what `value` stands for.
    #[inline]
    pub fn to_f64<T: Int>(self, value: T) -> f64 {
        self.undo(value.to_f64())
    }
}
