//! Scans of one row of a dense assignment.
//!
//! The arrays by column are padded to a multiple of `LANES`, with a price of -inf that hides the padding. `costs`
//! starts at the row and may run on past it. No comparison accepts a NaN, so a hidden cost may be anything.

use fearless_simd::{Simd, f64x8, prelude::*};

pub const LANES: usize = 8;

const INF: f64 = f64::INFINITY;
const FIRST_COLUMNS: [f64; LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// The labels of a shortest-path search, by column.
pub struct Labels<'a, T> {
    /// Infinite once the column is settled.
    pub distance: &'a mut [T],
    /// The row that gave the distance. A double, so that it shares the distance's mask.
    pub via: &'a mut [f64],
    /// 0 for a free column, else infinite.
    pub taken: &'a [f64],
    /// Ties go to the first column from about here on. If they always went to the lowest, every search would begin
    /// with the same rows, whose free columns are long gone.
    pub cursor: usize,
}

/// The two least values of `cost - price` in a row, and a column that has the least.
pub struct Cheapest<T> {
    pub column: usize,
    pub least: T,
    pub second: T,
}

/// Runs `$body` on each of `$count` vectors of costs.
macro_rules! each_vector {
    ($simd:ident, $costs:ident, $count:expr, |$at:ident, $cost:ident| $body:block) => {
        let (whole, rest) = $costs.as_chunks::<LANES>();
        let inside = whole.len().min($count);
        for $at in 0..inside {
            let $cost = f64x8::load_array_ref($simd, &whole[$at]);
            $body
        }
        if inside < $count {
            let $at = inside;
            let $cost = f64x8::from_fn($simd, |lane| rest.get(lane).copied().unwrap_or(0.0));
            $body
        }
    };
}

#[inline(always)]
fn lesser<S: Simd>(value: f64x8<S>, least: f64x8<S>) -> f64x8<S> {
    value.simd_lt(least).select(value, least)
}

/// Lowers each of `minima` to the row's cost.
#[inline]
pub fn lower_minima(costs: &[f64], sign: f64, minima: &mut [f64]) {
    let minima = minima.as_chunks_mut::<LANES>().0;
    vectorised!(simd => {
        each_vector!(simd, costs, minima.len(), |at, cost| {
            lesser(cost * sign, f64x8::load_array_ref(simd, &minima[at])).store_array(&mut minima[at]);
        });
    })
}

#[inline]
pub fn cheapest(costs: &[f64], sign: f64, prices: &[f64]) -> Cheapest<f64> {
    let prices = prices.as_chunks::<LANES>().0;
    vectorised!(simd => {
        let mut column = f64x8::load_array(simd, FIRST_COLUMNS);
        let (mut least, mut second, mut place) = (f64x8::splat(simd, INF), f64x8::splat(simd, INF), column);
        each_vector!(simd, costs, prices.len(), |at, cost| {
            let value = cost * sign - f64x8::load_array_ref(simd, &prices[at]);
            let better = value.simd_lt(least);
            second = lesser(better.select(least, value), second);
            place = better.select(column, place);
            least = lesser(value, least);
            column += LANES as f64;
        });
        let best = least.reduce_min();
        let winner = least.simd_eq(best).select(place, f64x8::splat(simd, INF)).reduce_min();
        let second = place.simd_eq(winner).select(second, least).reduce_min();
        Cheapest { column: winner as u32 as usize, least: best, second }
    })
}

/// The first free column in which `cost - price` is `value`.
pub fn free_tie(costs: &[f64], sign: f64, prices: &[f64], taken: &[f64], value: f64) -> Option<usize> {
    let prices = prices.as_chunks::<LANES>().0;
    let taken = &taken.as_chunks::<LANES>().0[..prices.len()];
    vectorised!(simd => {
        each_vector!(simd, costs, prices.len(), |at, cost| {
            let reduced = cost * sign - f64x8::load_array_ref(simd, &prices[at]);
            let ties = (reduced + f64x8::load_array_ref(simd, &taken[at])).simd_eq(value);
            if ties.any_true() {
                return Some(at * LANES + ties.to_bitmask().trailing_zeros() as usize);
            }
        });
        None
    })
}

/// Lowers each distance to `cost - price + offset`, and gives the nearest column, a free one if there is a tie.
#[inline]
pub fn relax(costs: &[f64], sign: f64, prices: &[f64], row: usize, offset: f64, labels: Labels<f64>) -> usize {
    let prices = prices.as_chunks::<LANES>().0;
    let distances = &mut labels.distance.as_chunks_mut::<LANES>().0[..prices.len()];
    let via = &mut labels.via.as_chunks_mut::<LANES>().0[..prices.len()];
    let taken = &labels.taken.as_chunks::<LANES>().0[..prices.len()];
    vectorised!(simd => {
        let (row, far) = (f64x8::splat(simd, row as f64), f64x8::splat(simd, INF));
        let (mut least, mut least_free) = (far, far);
        each_vector!(simd, costs, prices.len(), |at, cost| {
            let offer = cost * sign - f64x8::load_array_ref(simd, &prices[at]) + offset;
            let old = f64x8::load_array_ref(simd, &distances[at]);
            let better = offer.simd_lt(old);
            let distance = better.select(offer, old);
            distance.store_array(&mut distances[at]);
            better.select(row, f64x8::load_array_ref(simd, &via[at])).store_array(&mut via[at]);
            least = least.min(distance);
            least_free = least_free.min(distance + f64x8::load_array_ref(simd, &taken[at]));
        });
        let best = least.reduce_min();
        let wants_free = least_free.simd_eq(best).any_true();
        let first = labels.cursor / LANES;
        for part in [first..prices.len(), 0..first] {
            for at in part {
                let distance = f64x8::load_array_ref(simd, &distances[at]);
                let distance = if wants_free { distance + f64x8::load_array_ref(simd, &taken[at]) } else { distance };
                let ties = distance.simd_eq(best);
                if ties.any_true() {
                    return at * LANES + ties.to_bitmask().trailing_zeros() as usize;
                }
            }
        }
        0
    })
}

/// The two cheapest columns in each lane of a row, with their costs up to rounding.
#[derive(Clone, Copy)]
pub struct Shortlist {
    costs: [[f64; LANES]; 2],
    columns: [[u32; LANES]; 2],
    /// No other column's `cost - price` was below this.
    floor: f64,
}

impl Shortlist {
    pub const EMPTY: Self = Self { costs: [[INF; LANES]; 2], columns: [[0; LANES]; 2], floor: -INF };

    /// As [`cheapest`], for prices that are no higher than at the last call, except that `second` may be too low. It
    /// scans the row, and says so, only if the list cannot tell.
    pub fn cheapest(&mut self, costs: &[f64], sign: f64, prices: &[f64]) -> (Cheapest<f64>, bool) {
        vectorised!(simd => {
            let mut values = [f64x8::splat(simd, INF); 2];
            for rank in 0..2 {
                values[rank] = f64x8::load_array_ref(simd, &self.costs[rank]) - self.prices(simd, rank, prices);
            }
            let mut least = values[0].min(values[1]).reduce_min();
            let is_stale = least > self.floor;
            if is_stale {
                values = self.renew(simd, costs, sign, prices);
                least = values[0].reduce_min();
            }
            let lane = values[0].min(values[1]).simd_eq(least).to_bitmask().trailing_zeros() as usize % LANES;
            let is_winner = f64x8::load_array(simd, FIRST_COLUMNS).simd_eq(lane as f64);
            let second = is_winner.select(values[0].max(values[1]), values[0].min(values[1])).reduce_min();
            let rank = values[1].simd_lt(values[0]).to_bitmask() as usize >> lane & 1;
            let second = if second < self.floor { second } else { self.floor };
            (Cheapest { column: self.columns[rank][lane] as usize, least, second }, is_stale)
        })
    }

    #[inline(always)]
    fn prices<S: Simd>(&self, simd: S, rank: usize, prices: &[f64]) -> f64x8<S> {
        f64x8::from_fn(
            simd,
            #[inline(always)]
            |lane| prices[self.columns[rank][lane] as usize],
        )
    }

    /// Scans the row, and gives `cost - price` for the new list.
    #[inline(always)]
    fn renew<S: Simd>(&mut self, simd: S, costs: &[f64], sign: f64, prices: &[f64]) -> [f64x8<S>; 2] {
        let vectors = prices.as_chunks::<LANES>().0;
        let (far, mut column) = (f64x8::splat(simd, INF), f64x8::load_array(simd, FIRST_COLUMNS));
        let (mut values, mut third, mut places) = ([far; 2], far, [f64x8::splat(simd, 0.0); 2]);
        each_vector!(simd, costs, vectors.len(), |at, cost| {
            let value = lesser(cost * sign - f64x8::load_array_ref(simd, &vectors[at]), far);
            let (is_least, is_second) = (value.simd_lt(values[0]), value.simd_lt(values[1]));
            places =
                [is_least.select(column, places[0]), is_least.select(places[0], is_second.select(column, places[1]))];
            third = third.min(values[1].max(value));
            values = [values[0].min(value), values[1].min(values[0].max(value))];
            column += LANES as f64;
        });
        for rank in 0..2 {
            // Adding 2⁵² leaves a small whole number in the low bits.
            let bits = (places[rank] + (1u64 << 52) as f64).to_bits().to_array();
            for lane in 0..LANES {
                self.columns[rank][lane] = bits[lane] as u32;
            }
            let cost = values[rank] + self.prices(simd, rank, prices);
            values[rank].simd_lt(INF).select(cost, far).store_array(&mut self.costs[rank]);
        }
        self.floor = third.reduce_min();
        values
    }
}
