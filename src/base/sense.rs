//! Minimising or maximising. Engines minimise, and see a cost through [`Sense::apply`].

/// The direction of optimisation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Minimize,
    Maximize,
}

impl Sense {
    /// 1 when minimising, -1 when maximising.
    #[inline]
    pub fn sign(self) -> f64 {
        match self {
            Self::Minimize => 1.0,
            Self::Maximize => -1.0,
        }
    }

    /// Converts between the caller's sense and minimisation, either way. Never gives -0.
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        self.sign() * value + 0.0
    }

    /// The cost that forbids a choice.
    #[inline]
    pub fn worst(self) -> f64 {
        self.sign() * f64::INFINITY
    }

    /// Whether `a` is strictly better than `b`.
    #[inline]
    pub fn better(self, a: f64, b: f64) -> bool {
        self.sign() * a < self.sign() * b
    }
}
