//! Lagrangian prices, and the bound that they prove.
//!
//! Give each value `v` outside the rows a price `p[v]`, at most 0 on an axis with spare values. Let `least[i]` be the
//! lowest priced cost in row `i`, and call a tuple's excess over that its *reduced cost*. Then every solution costs
//!
//!   Σ p + Σ least + (the reduced costs of its tuples) + (-p over the values that it leaves unused),
//!
//! and the first two terms are a bound. The best prices give the bound of the linear relaxation.

use super::costs::{Costs, mix};
use super::list::{List, priced};
use super::shape::{Shape, Tuples};
use crate::base::sort::sort_by;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Result, Run, mem};

/// Keeps sums of prices finite.
pub const MAX_PRICE: f64 = 1e297;

/// As [`Costs::cheapest`].
pub type Cheapest<'a> = &'a dyn Fn(&[f64], &mut Tuples) -> Result<()>;

pub struct Prices {
    /// For each value; 0 for the rows.
    pub price: Vec<f64>,
    pub least: Vec<f64>,
    /// Proven, with room for every rounding in a priced cost. Infinite if some row has no tuple.
    pub bound: f64,
}

impl Prices {
    /// Finds what these prices prove about the tuples that `cheapest` chooses from.
    pub fn prove(run: &Run, shape: &Shape, price: Vec<f64>, cheapest: Cheapest) -> Result<Self> {
        run.tick(10 * price.len() + 300)?;
        let mut picks = Tuples::blank(shape.rank(), shape.rows())?;
        cheapest(&price, &mut picks)?;
        let least = picks.cost;
        if least.contains(&f64::INFINITY) {
            return Ok(Self { price, least, bound: f64::INFINITY });
        }
        let mut sum: ExactSum = price.iter().chain(&least).copied().collect();
        if price.iter().any(|&price| price != 0.0) {
            // A priced cost takes fewer than `rank` roundings, of partial sums no larger than its terms together.
            let size: f64 = price.iter().chain(&least).map(|term| term.abs()).sum();
            sum.add(-size * (shape.rank() as f64 * f64::EPSILON));
        }
        Ok(Self { price, least, bound: sum.down() })
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { price: mem::copied(&self.price)?, least: mem::copied(&self.least)?, bound: self.bound })
    }

    /// The prices, with each row's least priced cost as its price.
    pub fn with_rows(&self) -> Result<Vec<f64>> {
        let mut price = mem::copied(&self.price)?;
        price[..self.least.len()].copy_from_slice(&self.least);
        Ok(price)
    }

    /// Raises each axis's prices in turn, as far as no reduced cost falls below 0. That takes out what is the same
    /// all over a slice, which subgradient steps would be slow to do.
    pub fn level(&self, run: &Run, costs: &dyn Costs) -> Result<Self> {
        let (shape, mut price) = (costs.shape(), self.with_rows()?);
        for axis in 1..shape.rank() {
            let mut least = mem::filled(f64::INFINITY, shape.range(axis).len())?;
            costs.scan(run, axis, &price, &mut least, &mut |_, _, priced| priced)?;
            let mut top = f64::INFINITY;
            if shape.has_spares(axis) {
                top = *mem::copied(&least)?.select_nth_unstable_by(shape.rows() - 1, f64::total_cmp).1;
            }
            let shift = if top.is_finite() { top } else { 0.0 };
            let cap = if shape.has_spares(axis) { 0.0 } else { MAX_PRICE };
            for (price, least) in price[shape.range(axis)].iter_mut().zip(least).filter(|(_, least)| least.is_finite())
            {
                *price = (*price + (least - shift)).clamp(-MAX_PRICE, cap);
            }
            price[shape.range(0)].iter_mut().for_each(|price| *price += shift);
        }
        price[shape.range(0)].fill(0.0);
        Self::prove(run, shape, price, &|price, picks| costs.cheapest(run, price, picks))
    }

    #[inline]
    pub fn reduced(&self, tuple: &[u32], cost: f64) -> f64 {
        (priced(tuple, cost, &self.price) - self.least[tuple[0] as usize]).max(0.0)
    }

    /// The `per_row` tuples of least reduced cost in each row, cheapest first, and then those of `plan`.
    pub fn shortlist(&self, run: &Run, costs: &dyn Costs, per_row: usize, plan: &Tuples) -> Result<List> {
        let (rank, rows) = (costs.shape().rank(), costs.shape().rows());
        let per_row = per_row.min(2 * costs.len().div_ceil(rows)).max(1);
        // Ties are broken by a hash, or every row would list the same values.
        let order = |a: &(f64, usize), b: &(f64, usize)| {
            a.0.total_cmp(&b.0).then_with(|| mix(a.1 as u64).cmp(&mix(b.1 as u64)))
        };
        let mut found = mem::filled((0.0, 0), rows * 2 * per_row)?;
        let mut counts = mem::filled(0, rows)?;
        let mut limits = mem::filled(f64::INFINITY, rows)?;
        costs.scan(run, 0, &self.price, &mut mem::copied(&limits)?, &mut |row, id, priced| {
            let kept = &mut found[row * 2 * per_row..][..2 * per_row];
            kept[counts[row]] = (priced, id);
            counts[row] += 1;
            if counts[row] == kept.len() {
                limits[row] = kept.select_nth_unstable_by(per_row - 1, order).1.0.next_up();
                counts[row] = per_row;
            }
            limits[row]
        })?;
        let (mut tuples, mut tuple) = (Tuples::new(rank), mem::filled(0, rank)?);
        for (row, kept) in found.chunks_exact_mut(2 * per_row).enumerate() {
            run.tick(60 * counts[row])?;
            let kept = &mut kept[..counts[row]];
            kept.sort_unstable_by(order);
            let mut missing = plan.cost[row].is_finite();
            for &(_, id) in kept.iter().take(per_row) {
                let cost = costs.tuple(id, &mut tuple);
                missing &= !plan.get(row).iter().eq(&tuple);
                tuples.push(&tuple, cost)?;
            }
            if missing {
                tuples.push(plan.get(row), plan.cost[row])?;
            }
        }
        List::new(rows, tuples)
    }

    /// Every tuple whose reduced cost is at most `slack`, or `None` if there are more than `most`.
    pub fn within(&self, run: &Run, costs: &dyn Costs, slack: f64, most: usize) -> Result<Option<List>> {
        let (rank, rows) = (costs.shape().rank(), costs.shape().rows());
        let limits = mem::collect(self.least.iter().map(|least| (least + slack).next_up().next_up()))?;
        let (mut found, mut state) = (Vec::new(), Ok(()));
        costs.scan(run, 0, &self.price, &mut mem::copied(&limits)?, &mut |row, id, _| {
            if found.len() > most || state.is_err() {
                return f64::NEG_INFINITY;
            }
            state = found.try_push((row, id));
            limits[row]
        })?;
        state?;
        if found.len() > most {
            return Ok(None);
        }
        sort_by(run, &mut found, Ord::cmp)?;
        let (mut tuples, mut tuple) = (Tuples::new(rank), mem::filled(0, rank)?);
        for (_, id) in found {
            run.tick(30)?;
            let cost = costs.tuple(id, &mut tuple);
            tuples.push(&tuple, cost)?;
        }
        List::new(rows, tuples).map(Some)
    }

    /// The typical reduced cost of the dearest among a row's first `count` tuples, where that is not 0.
    pub fn spacing(&self, list: &List, count: usize) -> Result<f64> {
        let step = |row: usize| {
            let reduced = list.row(row).map(|id| self.reduced(list.tuples.get(id), list.tuples.cost[id]));
            reduced.take(count).fold(0.0, f64::max)
        };
        let mut steps = mem::collect((0..list.rows()).map(step).filter(|&step| step > 0.0))?;
        let middle = steps.len() / 2;
        Ok(if steps.is_empty() { 0.0 } else { *steps.select_nth_unstable_by(middle, f64::total_cmp).1 })
    }
}
