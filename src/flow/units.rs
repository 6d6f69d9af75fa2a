//! How a circulation's doubles become the integers that the engines pivot in.
//!
//! Costs are scaled by a power of two and rounded down, so that the optimum under them is a bound on the true one.
//! Amounts are kept exact where they are whole numbers or short decimals, and otherwise get about 100 bits.

use super::circulation::Circulation;
use crate::base::check::{Magnitudes, Number};
use crate::base::int::{Int, bits_of};
use crate::base::scale::{Scale, power_of_two};
use crate::base::{Result, Run};

/// Bounds that are neither whole numbers nor short decimals count as balanced when they miss each other by no more
/// than this share of their sum.
pub const BALANCE_TOLERANCE: f64 = 1e-13;

/// The most decimal places that are kept exact.
const DECIMALS: i32 = 6;

/// The capacity of an arc with no upper bound. Every real amount is below half of it.
#[inline]
pub fn endless<T: Int>() -> T {
    T::MAX >> 1
}

/// The unit of cost.
#[derive(Clone, Copy, Debug)]
pub struct CostUnit {
    pub scale: Scale,
    /// Scaled costs are clamped to this range.
    pub least: f64,
    pub most: f64,
    /// Whether no cost is changed by rounding or clamping.
    pub exact: bool,
    pub wide: bool,
}

impl CostUnit {
    /// A unit for costs up to `costs.largest`, under which potentials and reduced costs fit 64 bits, or 128 if `wide`.
    pub fn new(costs: Magnitudes, nodes: usize, wide: bool) -> Self {
        let bits = if wide { 124 } else { 60 } - bits_of(nodes + 1);
        let scale = Scale::fitting(costs, bits);
        let most = scale.apply(costs.largest).ceil();
        Self { scale, least: -most, most, exact: costs.whole && scale.exponent() == 0, wide }
    }

    #[inline]
    pub fn of<T: Int>(&self, cost: f64) -> T {
        if self.exact {
            return T::from_f64(cost);
        }
        let scaled = self.scale.apply(cost);
        match () {
            () if scaled >= self.most => T::from_f64(self.most),
            () if scaled < self.least => T::from_f64(self.least),
            () => self.scale.floor(cost),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Quantum {
    /// Amounts are multiplied by this power of ten, and are then whole.
    Decimal(f64),
    /// Amounts are scaled and rounded.
    Binary(Scale),
}

/// The unit of flow.
#[derive(Clone, Copy, Debug)]
pub struct AmountUnit {
    quantum: Quantum,
    /// An upper bound of this or more is taken as infinite. The answer must then be checked against it.
    pub ignored_from: f64,
    /// Whether the bounds are whole numbers.
    pub whole: bool,
    pub wide: bool,
}

impl AmountUnit {
    /// Picks the unit. Unless `literal`, an upper bound such as 1e30 that stands for "none" does not count, and short
    /// decimals are read as decimals.
    pub fn new(run: &Run, net: &Circulation, literal: bool) -> Result<Self> {
        let amounts = net.amounts;
        let (mut largest, mut ignored_from) = (amounts.largest_lower.max(amounts.largest_upper), f64::INFINITY);
        let huge = (amounts.largest_lower * power_of_two(40)).max(power_of_two(62));
        if !literal && largest >= huge {
            (largest, ignored_from) = (0.0, huge);
            all_bounds(run, net, |bound| {
                largest = if bound < huge { largest.max(bound) } else { largest };
                true
            })?;
        }
        let narrow_bits = 59 - bits_of(net.arc_count() as usize);
        let unit = |quantum, wide| Self { quantum, ignored_from, whole: amounts.whole, wide };
        if amounts.whole && largest < power_of_two(narrow_bits as i32 + 64) {
            return Ok(unit(Quantum::Decimal(1.0), largest >= power_of_two(narrow_bits as i32)));
        }
        if !literal && !amounts.whole {
            let mut factor = 1.0;
            let decimal = all_bounds(run, net, |bound| {
                while bound < ignored_from && (bound * factor).round() / factor != bound {
                    factor *= 10.0;
                    if factor > 10f64.powi(DECIMALS) {
                        return false;
                    }
                }
                true
            })?;
            if decimal && largest * factor < power_of_two(50) {
                return Ok(unit(Quantum::Decimal(factor), largest * factor >= power_of_two(narrow_bits as i32)));
            }
        }
        let scale = Scale::filling(largest, narrow_bits + 64);
        // Rounding may cost a bound its last bits, but must not lose a whole unit of it.
        let kept = |bound: f64| bound < 1.0 || bound >= ignored_from || scale.apply(bound).fract() == 0.0;
        if scale.exponent() < 0 && !all_bounds(run, net, kept)? {
            let (largest, bits) = (Number(largest), narrow_bits + 64);
            return Err(too_large!(
                "the bounds reach {largest}, and the small ones beside it need more than {bits} bits"
            ));
        }
        Ok(unit(Quantum::Binary(scale), true))
    }

    /// Whether the bounds are kept as they were meant, so that no tolerance applies.
    pub fn is_exact(&self) -> bool {
        self.whole || matches!(self.quantum, Quantum::Decimal(_))
    }

    pub fn is_decimal(&self) -> bool {
        !self.whole && self.is_exact()
    }

    /// Whether this much flow may break an upper bound that was taken as infinite.
    pub fn is_ignored(&self, amount: i128) -> bool {
        self.ignored_from < f64::INFINITY && self.to_f64(amount) >= self.ignored_from / 2.0
    }

    /// A bound of 0 or more. Only 0 becomes 0.
    #[inline]
    pub fn of<T: Int>(&self, bound: f64) -> T {
        match self.quantum {
            _ if bound >= self.ignored_from => endless(),
            Quantum::Decimal(1.0) => T::from_f64(bound),
            Quantum::Decimal(factor) => T::from_f64(bound * factor + 0.5),
            Quantum::Binary(scale) => T::from_f64(scale.apply(bound)).max(T::from(i32::from(bound > 0.0))),
        }
    }

    #[inline]
    pub fn to_f64(self, amount: i128) -> f64 {
        let amount = amount.to_f64();
        match self.quantum {
            Quantum::Decimal(factor) => amount / factor,
            Quantum::Binary(scale) => scale.undo(amount),
        }
    }
}

/// Whether `test` holds for every finite bound above 0.
fn all_bounds(run: &Run, net: &Circulation, mut test: impl FnMut(f64) -> bool) -> Result<bool> {
    let listed = net.arcs.iter().flat_map(|arc| [arc.lower, arc.upper]);
    let dense = net.blocks.iter().flat_map(|block| [block.cells.lower, block.cells.upper]).flatten().flatten();
    for bound in listed.chain(dense.copied()) {
        run.watch(4)?;
        if bound > 0.0 && bound < f64::INFINITY && !test(bound) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[derive(Clone, Copy, Debug)]
pub struct Units {
    pub cost: CostUnit,
    pub amount: AmountUnit,
}
