//! The signed integers that exact engines compute in. An engine is written once over [`Int`].

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Shr, Sub, SubAssign};

pub trait Int:
    Copy
    + Debug
    + Default
    + Ord
    + Send
    + Sync
    + 'static
    + From<i32>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Shr<u32, Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    const ONE: Self;
    const MAX: Self;

    /// Truncates, and saturates at the ends of the range.
    fn from_f64(value: f64) -> Self;
    /// Rounds to the nearest.
    fn to_f64(self) -> f64;
    /// The value must fit.
    fn from_i128(value: i128) -> Self;
}

macro_rules! int {
    ($($kind:ty),*) => {$(
        impl Int for $kind {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const MAX: Self = <$kind>::MAX;

            #[inline]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            #[inline]
            fn to_f64(self) -> f64 {
                i64::try_from(i128::from(self)).map_or_else(|_| wide_to_f64(self.into()), |small| small as f64)
            }

            #[inline]
            fn from_i128(value: i128) -> Self {
                debug_assert!(Self::try_from(value).is_ok());
                value as Self
            }
        }
    )*};
}

int!(i32, i64, i128);

/// A library call, several times as slow as the 64-bit instruction. Inlined, it would be used for both.
#[inline(never)]
fn wide_to_f64(value: i128) -> f64 {
    value as f64
}

/// The number of bits that `count` takes: a sum of `count` terms needs this many more than one term.
pub fn bits_of(count: usize) -> u32 {
    usize::BITS - count.leading_zeros()
}
