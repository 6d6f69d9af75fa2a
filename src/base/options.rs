//! What a caller may ask of any solver.

use std::fmt;
use std::ops::ControlFlow;

use super::{Outcome, Result, Sense};

/// The state of a running solve, as a progress callback sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Of the best solution so far. NaN while there is none.
    pub objective: f64,
    /// The best proven bound so far. Infinite while there is none.
    pub bound: f64,
    /// Since the call began.
    pub seconds: f64,
    /// In the units of [`Options::work_limit`].
    pub work: u64,
}

/// A progress callback. `Break` cancels the solve.
pub type Callback<'a> = &'a dyn Fn(&Progress) -> ControlFlow<()>;

/// Sense, limits and hints for a solve. Zero in a field means its default.
///
/// With neither a time nor a work limit, a `solve` for an NP-hard problem does a default amount of work, and
/// everything else runs to its end.
///
/// ```
/// let options = planbound::Options::new().maximize(true).time_limit(2.0);
/// assert_eq!(options.time_limit, 2.0);
/// ```
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Maximise the objective. A function with `max`, `min` or `longest` in its name ignores this.
    pub maximize: bool,
    /// The most threads to use, by default 1. [`Options::ALL_CORES`] asks for one a core.
    pub threads: u32,
    /// Seeds every random choice.
    pub seed: u64,
    /// In seconds. Infinity runs to a proof or, where the method has no way to one, until it stops gaining.
    pub time_limit: f64,
    /// A limit that is the same on every machine. A unit is roughly one elementary step.
    pub work_limit: u64,
    /// Stop once the proven relative gap is this small.
    pub gap: f64,
    /// An earlier answer to start from. A hint: it is ignored if it does not fit.
    pub start: Option<&'a Outcome>,
    /// Called on the caller's thread, when work begins and then about every 10 ms.
    pub progress: Option<Callback<'a>>,
}

macro_rules! setters {
    ($($field:ident: $kind:ty),*) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
        #[must_use]
        pub fn $field(mut self, $field: $kind) -> Self {
            self.$field = $field.into();
            self
        }
    )*};
}

impl<'a> Options<'a> {
    /// As [`threads`](#structfield.threads): one thread for each core.
    pub const ALL_CORES: u32 = u32::MAX;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters!(maximize: bool, threads: u32, seed: u64, time_limit: f64, work_limit: u64, gap: f64);
    setters!(start: &'a Outcome, progress: Callback<'a>);

    pub(crate) fn sense(&self) -> Sense {
        if self.maximize { Sense::Maximize } else { Sense::Minimize }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for (name, value) in [("time_limit", self.time_limit), ("gap", self.gap)] {
            if value.is_nan() || value < 0.0 {
                return Err(invalid!("options.{name} is {value}, but must be 0 or more"));
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("maximize", &self.maximize)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("time_limit", &self.time_limit)
            .field("work_limit", &self.work_limit)
            .field("gap", &self.gap)
            .finish_non_exhaustive()
    }
}
