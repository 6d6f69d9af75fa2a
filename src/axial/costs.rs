//! What the search needs from a problem's costs, whether they are a full buffer or a list.
//!
//! With a price `p` for each value, a tuple's *priced cost* is its cost less its values' prices.

use super::list::List;
use super::shape::{Shape, Tuples};
use super::twins::Twins;
use crate::base::sum::ExactSum;
use crate::base::{Result, Rng, Run};

/// Takes a tuple's index, identity and priced cost, and gives the new limit for that index, which is no higher.
pub type Visit<'a> = &'a mut dyn FnMut(usize, usize, f64) -> f64;

/// A full buffer. A tuple costs `sign` times the entry at the sum of its values' offsets.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub buffer: &'a [f64],
    pub offset: &'a [usize],
    pub sign: f64,
    /// Whether a sum of two costs is exact.
    pub exact: bool,
}

pub trait Costs: Sync {
    fn shape(&self) -> &Shape;

    /// How many tuples there are.
    fn len(&self) -> usize;

    /// The allowed tuples, if they are held as a list.
    fn list(&self) -> Option<&List> {
        None
    }

    /// The costs, if they are held as a buffer, and any choice of disjoint tuples is a solution.
    fn cells(&self) -> Option<Cells<'_>> {
        None
    }

    /// Writes out the tuple that `scan` identified so, and gives its cost.
    fn tuple(&self, id: usize, tuple: &mut [u32]) -> f64;

    /// A tuple's cost, which is infinite if it is not allowed.
    fn cost(&self, tuple: &[u32]) -> f64;

    /// Visits each allowed tuple whose priced cost is below the limit for its index on `axis`. A price of -inf thus
    /// hides its value's tuples.
    fn scan(&self, run: &Run, axis: usize, price: &[f64], limit: &mut [f64], visit: Visit) -> Result<()>;

    /// Finds each row's cheapest tuple. `picks` is a plan, with priced costs.
    fn cheapest(&self, run: &Run, price: &[f64], picks: &mut Tuples) -> Result<()>;

    /// Tries, for about `effort` steps, to give a tuple to each row of a plan that has none.
    fn complete(&self, run: &Run, plan: &mut Tuples, effort: u64, rng: &mut Rng) -> Result<()>;

    /// The best plan that differs from a complete one only in how the values of one axis are dealt out.
    fn reassign(&self, run: &Run, plan: &Tuples, axis: usize) -> Result<Tuples>;

    /// The values that are known to be interchangeable.
    fn twins(&self, _run: &Run) -> Result<Twins> {
        Ok(Twins::default())
    }
}

/// Huang and Lim's local search: reassigns each axis in turn, until a whole round gains nothing. If a limit cuts in,
/// the plan is the best so far.
pub fn descend(run: &Run, costs: &dyn Costs, plan: &mut Tuples) -> Result<()> {
    let merit = |plan: &Tuples| {
        let finite = plan.cost.iter().copied().filter(|cost| cost.is_finite());
        (plan.len() - finite.clone().count(), finite.collect::<ExactSum>().nearest())
    };
    let rank = costs.shape().rank();
    let (mut best, mut settled) = (merit(plan), 0);
    for axis in (0..rank).rev().cycle() {
        if settled == rank || plan.len() == 0 {
            break;
        }
        let next = costs.reassign(run, plan, axis)?;
        let now = merit(&next);
        settled += 1;
        if now < best {
            (*plan, best, settled) = (next, now, 1);
        }
    }
    Ok(())
}

/// Scrambles a number, to break ties evenly and to hash.
#[inline]
pub fn mix(number: u64) -> u64 {
    let spread = (number ^ number >> 31).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (spread ^ spread >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
}
