//! What the engine asks of a cost matrix, and the caller's doubles as one.

use std::ops::{Add, Sub};

use crate::base::Sense;
use crate::simd::assignment::{self as scan, Cheapest, Labels, Shortlist};

/// The numbers that the engine computes in.
pub(crate) trait Value: Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> {
    /// The cost of a forbidden pair, and the distance of a column not reached.
    const INFINITE: Self;
    /// The price that hides a column from every scan.
    const HIDDEN: Self;
}

impl Value for f64 {
    const INFINITE: Self = f64::INFINITY;
    const HIDDEN: Self = f64::NEG_INFINITY;
}

/// Costs to minimise, with no more rows than columns. The scans are those of `simd::assignment`.
pub(crate) trait Costs {
    type Value: Value;

    /// Rows and columns.
    fn shape(&self) -> (usize, usize);
    fn at(&self, row: usize, column: usize) -> Self::Value;
    fn cheapest(&self, row: usize, prices: &[Self::Value]) -> Cheapest<Self::Value>;
    fn free_tie(&self, row: usize, prices: &[Self::Value], taken: &[f64], value: Self::Value) -> Option<usize>;
    fn relax(&self, row: usize, prices: &[Self::Value], offset: Self::Value, labels: Labels<Self::Value>) -> usize;
}

/// A row-major matrix of valid costs, read in place, and seen through `Sense::apply`.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<'a> {
    cost: &'a [f64],
    rows: usize,
    columns: usize,
    sign: f64,
}

impl<'a> Matrix<'a> {
    /// There must be no more rows than columns.
    pub fn new(rows: usize, columns: usize, cost: &'a [f64], sense: Sense) -> Self {
        debug_assert!(rows <= columns && cost.len() == rows * columns);
        Self { cost, rows, columns, sign: sense.sign() }
    }

    /// Lowers each of `minima` to the row's cost.
    pub(super) fn lower_minima(&self, row: usize, minima: &mut [f64]) {
        scan::lower_minima(self.costs_from(row), self.sign, minima);
    }

    /// See [`Shortlist::cheapest`].
    #[inline]
    pub(super) fn cheapest_listed(&self, row: usize, prices: &[f64], list: &mut Shortlist) -> (Cheapest<f64>, bool) {
        list.cheapest(self.costs_from(row), self.sign, prices)
    }

    /// A row, and all that follows it.
    #[inline]
    fn costs_from(&self, row: usize) -> &[f64] {
        &self.cost[row * self.columns..]
    }
}

impl Costs for Matrix<'_> {
    type Value = f64;

    fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    #[inline]
    fn at(&self, row: usize, column: usize) -> f64 {
        self.cost[row * self.columns + column] * self.sign
    }

    fn cheapest(&self, row: usize, prices: &[f64]) -> Cheapest<f64> {
        scan::cheapest(self.costs_from(row), self.sign, prices)
    }

    fn free_tie(&self, row: usize, prices: &[f64], taken: &[f64], value: f64) -> Option<usize> {
        scan::free_tie(self.costs_from(row), self.sign, prices, taken, value)
    }

    fn relax(&self, row: usize, prices: &[f64], offset: f64, labels: Labels<f64>) -> usize {
        scan::relax(self.costs_from(row), self.sign, prices, row, offset, labels)
    }
}
