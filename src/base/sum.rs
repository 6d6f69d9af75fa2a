//! Sums without rounding, for objectives and bounds. Only the last step rounds, in the direction asked for.

use super::Sense;

/// The weight of the lowest bit is `2^LOWEST`: that of a product of two denormals, with room to spare.
const LOWEST: i32 = -2560;
const DIGITS: usize = 164;

/// An exact sum of finite doubles, products of them, and scaled integers, as a long number in base 2³².
#[derive(Clone)]
pub struct ExactSum {
    /// Carries are put off: each digit has room for 2³⁰ additions.
    digits: [i64; DIGITS],
    additions: u32,
}

impl Default for ExactSum {
    fn default() -> Self {
        Self { digits: [0; DIGITS], additions: 0 }
    }
}

/// A finite `value` as `mantissa × 2^exponent`.
#[inline]
fn split(value: f64) -> (i64, i32) {
    debug_assert!(value.is_finite());
    let bits = value.to_bits();
    let (biased, fraction) = ((bits >> 52 & 0x7ff) as i32, (bits & ((1 << 52) - 1)) as i64);
    let (mantissa, exponent) = if biased == 0 { (fraction, -1074) } else { (fraction | 1 << 52, biased - 1075) };
    (if value < 0.0 { -mantissa } else { mantissa }, exponent)
}

impl FromIterator<f64> for ExactSum {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut sum = Self::default();
        values.into_iter().for_each(|value| sum.add(value));
        sum
    }
}

impl ExactSum {
    #[inline]
    pub fn add(&mut self, value: f64) {
        let (mantissa, exponent) = split(value);
        self.add_scaled(mantissa.into(), exponent);
    }

    #[inline]
    pub fn add_product(&mut self, a: f64, b: f64) {
        let ((a, a_exponent), (b, b_exponent)) = (split(a), split(b));
        self.add_scaled(i128::from(a) * i128::from(b), a_exponent + b_exponent);
    }

    /// Adds `value × factor × 2^exponent`.
    pub fn add_multiple(&mut self, value: f64, factor: i128, exponent: i32) {
        let (mantissa, own_exponent) = split(value);
        self.add_scaled_product(mantissa.into(), factor, own_exponent + exponent);
    }

    /// Adds `a × b × 2^exponent`.
    pub fn add_scaled_product(&mut self, a: i128, b: i128, exponent: i32) {
        let parts = |x: i128| [x & ((1 << 43) - 1), x >> 43 & ((1 << 43) - 1), x >> 86];
        if let Some(product) = a.checked_mul(b) {
            return self.add_scaled(product, exponent);
        }
        for (i, a) in parts(a).into_iter().enumerate() {
            for (j, b) in parts(b).into_iter().enumerate() {
                self.add_scaled(a * b, exponent + 43 * (i + j) as i32);
            }
        }
    }

    /// Adds `value × 2^exponent`, for an exponent from -2560 to 2400.
    #[inline]
    pub fn add_scaled(&mut self, value: i128, exponent: i32) {
        if value == 0 {
            return;
        }
        let place = (exponent - LOWEST) as usize;
        let (size, sign) = (value.unsigned_abs(), value.signum() as i64);
        let mut carry = 0;
        for (part, digit) in self.digits[place / 32..][..5].iter_mut().enumerate() {
            let shifted = (size.checked_shr(32 * part as u32).unwrap_or(0) as u32 as u64) << (place % 32) | carry;
            *digit += sign * i64::from(shifted as u32);
            carry = shifted >> 32;
        }
        self.additions += 1;
        if self.additions == 1 << 30 {
            self.additions = 0;
            carry_through(&mut self.digits);
        }
    }

    /// The nearest double.
    pub fn nearest(&self) -> f64 {
        self.round().0
    }

    /// The largest double that is not above the sum.
    pub fn down(&self) -> f64 {
        let (nearest, rest) = self.round();
        if rest < 0 { nearest.next_down() } else { nearest }
    }

    /// The least double that is not below the sum.
    pub fn up(&self) -> f64 {
        let (nearest, rest) = self.round();
        if rest > 0 { nearest.next_up() } else { nearest }
    }

    /// Rounded so that a bound stays a bound: down when minimising, up when maximising.
    pub fn outwards(&self, sense: Sense) -> f64 {
        match sense {
            Sense::Minimize => self.down(),
            Sense::Maximize => self.up(),
        }
    }

    /// The nearest double, and the sign of the sum's excess over it.
    fn round(&self) -> (f64, i32) {
        let mut digits = self.digits;
        carry_through(&mut digits);
        let negative = digits[DIGITS - 1] < 0;
        if negative {
            digits.iter_mut().for_each(|digit| *digit = -*digit);
            carry_through(&mut digits);
        }
        let Some(top) = digits.iter().rposition(|&digit| digit != 0) else { return (0.0, 0) };
        // The top three digits hold at least 65 bits. One more bit stands for everything below them.
        let low = top.saturating_sub(2);
        let head = digits[low..=top].iter().rev().fold(0u128, |head, &digit| head << 32 | digit as u128);
        let head = head << 1 | u128::from(digits[..low].iter().any(|&digit| digit != 0));
        let exponent = LOWEST + 32 * low as i32 - 1;
        let last_place = (exponent + 128 - head.leading_zeros() as i32 - 53).max(-1074);
        let dropped = (last_place - exponent).min(127) as u32;
        let (kept, rest, half) = (head >> dropped, head & ((1 << dropped) - 1), 1 << (dropped - 1));
        let raised = rest > half || (rest == half && kept & 1 == 1);
        let bits = (((last_place + 1074) as u128) << 52) + kept + u128::from(raised);
        let (size, excess) = match bits >= u128::from(f64::INFINITY.to_bits()) {
            true => (f64::INFINITY, -1),
            false => (f64::from_bits(bits as u64), if raised { -1 } else { i32::from(rest != 0) }),
        };
        if negative { (-size, -excess) } else { (size, excess) }
    }
}

/// Brings every digit but the last into 0..2³².
fn carry_through(digits: &mut [i64; DIGITS]) {
    for place in 0..DIGITS - 1 {
        digits[place + 1] += digits[place] >> 32;
        digits[place] &= 0xffff_ffff;
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn agrees_with_hardware_rounding() {
        let mut rng = crate::base::Rng::seed_from_u64(1);
        let mut any = || f64::from_bits(rng.random::<u64>() & !(1 << 52));
        for _ in 0..20_000 {
            let (a, b, c) = (any(), any(), any());
            let mut sum = ExactSum::default();
            sum.add_product(a, b);
            assert_eq!(sum.nearest(), a * b);
            sum.add(c);
            assert_eq!(sum.nearest(), a.mul_add(b, c));
            assert!(sum.down() <= sum.nearest() && sum.nearest() <= sum.up() && sum.up() <= sum.down().next_up());
        }
    }

    #[test]
    fn rounds_outwards_and_survives_cancellation() {
        let sum: ExactSum = [1e300, 2f64.powi(53), 1.0, -1e300].into_iter().collect();
        assert_eq!((sum.down(), sum.up()), (2f64.powi(53), 2f64.powi(53) + 2.0));
        let mut sum = ExactSum::default();
        sum.add_scaled_product(-(1 << 100) - 1, 1 << 100, -200);
        assert_eq!((sum.down(), sum.up()), ((-1f64).next_down(), -1.0));
    }
}
