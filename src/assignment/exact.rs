//! The same search in 128-bit integers, for the problems on which doubles do not reach a proof.
//!
//! Costs are scaled by a power of two, rounded down, and capped where no optimum can use them. Each step only lowers
//! them, so the optimum that is found is a bound on the true one.

use super::costs::{Costs, Matrix, Value};
use super::engine::Engine;
use super::paths::{Paths, scan_steps};
use super::proof::Solution;
use crate::base::int::bits_of;
use crate::base::scale::Scale;
use crate::base::sum::ExactSum;
use crate::base::{Error, Result, Run, mem};
use crate::simd::assignment::{Cheapest, Labels};

impl Value for i128 {
    const INFINITE: Self = i128::MAX;
    const HIDDEN: Self = i128::MIN;
}

struct Scaled<'a> {
    run: &'a Run<'a>,
    matrix: &'a Matrix<'a>,
    scale: Scale,
    cap: f64,
}

impl Scaled<'_> {
    /// The columns that are allowed and not hidden, each with `cost - price`.
    fn reduced(&self, row: usize, prices: &[i128]) -> impl Iterator<Item = (usize, i128)> {
        // The search counts the work of a vector scan, and it sees a limit at its own next count.
        let _ = self.run.tick(8 * prices.len());
        let open = prices.iter().enumerate().filter(|&(_, &price)| price != i128::HIDDEN);
        open.filter_map(move |(column, price)| {
            let cost = self.at(row, column);
            (cost != i128::INFINITE).then(|| (column, cost - price))
        })
    }
}

impl Costs for Scaled<'_> {
    type Value = i128;

    fn shape(&self) -> (usize, usize) {
        self.matrix.shape()
    }

    fn at(&self, row: usize, column: usize) -> i128 {
        let cost = self.matrix.at(row, column);
        if cost == f64::INFINITE { i128::INFINITE } else { self.scale.floor(cost.min(self.cap)) }
    }

    fn cheapest(&self, row: usize, prices: &[i128]) -> Cheapest<i128> {
        let none = Cheapest { column: 0, least: i128::INFINITE, second: i128::INFINITE };
        self.reduced(row, prices).fold(none, |best, (column, value)| match value < best.least {
            true => Cheapest { column, least: value, second: best.least },
            false => Cheapest { second: best.second.min(value), ..best },
        })
    }

    fn free_tie(&self, row: usize, prices: &[i128], taken: &[f64], value: i128) -> Option<usize> {
        self.reduced(row, prices).find(|&(column, tie)| tie == value && taken[column] == 0.0).map(|found| found.0)
    }

    fn relax(&self, row: usize, prices: &[i128], offset: i128, labels: Labels<i128>) -> usize {
        for (column, value) in self.reduced(row, prices) {
            if value + offset < labels.distance[column] {
                (labels.distance[column], labels.via[column]) = (value + offset, row as f64);
            }
        }
        (0..prices.len()).min_by_key(|&column| (labels.distance[column], labels.taken[column] != 0.0)).unwrap_or(0)
    }
}

/// Goes on from the engine's answer. `whole` says that every cost is a whole number.
pub(super) fn refine(run: &Run, matrix: &Matrix, engine: &Engine, whole: bool) -> Result<Solution> {
    let (rows, columns) = matrix.shape();
    let mut paths = Paths::<i128>::default();
    paths.reset((rows, columns))?;
    let zeros = mem::collect(paths.prices.iter().map(|&price| if price == 0 { 0.0 } else { f64::HIDDEN }))?;
    let mut largest = 0.0f64;
    for (row, &column) in engine.column_of().iter().enumerate() {
        run.tick(scan_steps(columns))?;
        largest = largest.max(matrix.cheapest(row, &zeros).least.abs()).max(matrix.at(row, column as usize).abs());
        paths.assign(row, column as usize);
    }
    // An assignment with a cost at the cap is worse than the engine's, even if its other rows take their least.
    let cap = (4.0 * rows as f64 * largest).max(f64::from_bits(1));
    // A price moves by at most the sum of the costs along two paths.
    let scale = Scale::filling(cap, 120 - bits_of(rows));
    let scale = if whole && scale.exponent() > 0 { Scale::new(0) } else { scale };
    let costs = Scaled { run, matrix, scale, cap };
    let highest = engine.column_prices().iter().copied().fold(f64::NEG_INFINITY, f64::max);
    for (price, given) in paths.prices.iter_mut().zip(engine.column_prices()) {
        *price = scale.floor((given - highest).max(-cap));
    }
    paths.tighten(run, &costs)?;
    if !paths.complete(run, &costs)? {
        return Err(Error::Internal("an assignment was lost in refining it".into()));
    }
    let prices = (0..rows).map(|row| paths.row_price(&costs, row)).chain(paths.prices[..columns].iter().copied());
    let mut bound = ExactSum::default();
    prices.clone().for_each(|price| bound.add_scaled(price, -scale.exponent()));
    let duals = mem::collect(prices.map(|price| scale.to_f64(price)))?;
    Ok(Solution::new(matrix, paths.column_of, duals, bound, whole))
}
