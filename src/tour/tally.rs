//! A running sum in two doubles, for comparing tours that share huge weights and differ in small ones.

use std::cmp::Ordering;

/// `high + low`, which is never above the true sum. It is the true sum unless the terms span more than 100 bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    high: f64,
    low: f64,
}

/// The rounded sum, and exactly what the rounding lost.
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

impl Tally {
    #[inline]
    #[must_use]
    pub fn plus(self, term: f64) -> Self {
        let (high, lost) = two_sum(self.high, term);
        let (low, lost) = two_sum(self.low, lost);
        Self { high, low: if lost < 0.0 { low.next_down() } else { low } }
    }

    #[inline]
    #[must_use]
    pub fn join(self, other: Self) -> Self {
        let [high, low] = self.plus(other.high).plus(other.low).parts();
        Self { high, low }
    }

    /// The difference, for where the direction of its last rounding does not matter.
    #[must_use]
    pub fn minus(self, other: Self) -> Self {
        self.join(Self { high: -other.high, low: -other.low })
    }

    /// The nearest double, which has the right sign.
    #[inline]
    pub fn value(self) -> f64 {
        self.high + self.low
    }

    /// The nearest double and the remainder.
    #[inline]
    pub fn parts(self) -> [f64; 2] {
        let (high, low) = two_sum(self.high, self.low);
        [high + 0.0, low + 0.0]
    }

    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        let (a, b) = (self.parts(), other.parts());
        a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<I: IntoIterator<Item = f64>>(terms: I) -> Self {
        terms.into_iter().fold(Self::default(), Self::plus)
    }
}
