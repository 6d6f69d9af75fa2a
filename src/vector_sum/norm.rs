//! The three norms.

use crate::base::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Norm {
    L1,
    L2,
    Max,
}

impl Norm {
    pub fn from_p(p: f64) -> Result<Self> {
        match p {
            1.0 => Ok(Self::L1),
            2.0 => Ok(Self::L2),
            f64::INFINITY => Ok(Self::Max),
            _ if p > 1.0 => Err(Error::Unsupported(format!("p is {p:?}; only 1, 2 and infinity are solved"))),
            _ => Err(invalid!("p is {p:?}, but must be 1, 2 or infinity")),
        }
    }

    #[inline]
    pub fn over(self, entries: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::L1 => entries.map(f64::abs).sum(),
            Self::L2 => entries.map(|entry| entry * entry).sum::<f64>().sqrt(),
            Self::Max => entries.map(f64::abs).fold(0.0, f64::max),
        }
    }

    #[inline]
    pub fn of(self, vector: &[f64]) -> f64 {
        self.over(vector.iter().copied())
    }

    /// An exact number that orders whole vectors as the norm does: the norm, or for l2 its square.
    #[inline]
    pub fn key(self, entries: impl Iterator<Item = i64>) -> u128 {
        let sizes = entries.map(|entry| u128::from(entry.unsigned_abs()));
        match self {
            Self::L1 => sizes.sum(),
            Self::L2 => sizes.map(|size| size * size).sum(),
            Self::Max => sizes.max().unwrap_or(0),
        }
    }

    /// The norm that a key stands for, to within one unit in the last place.
    pub fn length(self, key: u128) -> f64 {
        if self == Self::L2 { (key as f64).sqrt() } else { key as f64 }
    }

    /// Like `length`, but never below the norm.
    pub fn length_up(self, key: u128) -> f64 {
        let length = self.length(key);
        match length.fract() == 0.0 && self.key([length as i64].into_iter()) == key {
            true => length,
            false => length.next_up().next_up(),
        }
    }
}
