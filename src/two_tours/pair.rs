//! The checked weights of two tours. A solution is 2n vertices: one tour, then the other.

use super::cuts::check_cuts;
use crate::base::check::Magnitudes;
use crate::base::sum::ExactSum;
use crate::base::{Error, Outcome, Result, Run};
use crate::matching::weights::{Matrix, Weights, cycle_edges};
use crate::tour::{allowed, cycle};

pub struct Pair<'a> {
    pub first: Matrix<'a>,
    /// `None` when it is the same as the first.
    pub second: Option<Matrix<'a>>,
}

impl<'a> Pair<'a> {
    /// Checks the matrices, and refuses those that plainly hold no two disjoint tours.
    pub fn new(run: &Run, n: usize, cost: &'a [f64], second_cost: Option<&'a [f64]>) -> Result<Self> {
        let first = Matrix::new(run, "cost", n, cost, run.sense())?;
        let mut second = second_cost.map(|cost| Matrix::new(run, "second_cost", n, cost, run.sense())).transpose()?;
        if n < 5 {
            return Err(Error::infeasible(format!(
                "two tours with no common edge need 4 edges at each vertex, so at least 5 vertices, but n is {n}"
            )));
        }
        if let Some(other) = &second {
            let mut same = 0;
            while same < n && first.line(same)[same + 1..] == other.line(same)[same + 1..] {
                run.watch(n)?;
                same += 1;
            }
            second = second.filter(|_| same < n);
        }
        match &second {
            None => allowed::check_degrees(run, "cost", &[&first], 4)?,
            Some(second) => {
                allowed::check_degrees(run, "cost", &[&first], 2)?;
                allowed::check_degrees(run, "second_cost", &[second], 2)?;
                allowed::check_degrees(run, "cost or second_cost", &[&first, second], 4)?;
                allowed::check_joined(run, "second_cost", second)?;
            }
        }
        allowed::check_joined(run, "cost", &first)?;
        check_cuts(run, [&first, second.as_ref().unwrap_or(&first)])?;
        Ok(Self { first, second })
    }

    pub fn n(&self) -> usize {
        self.first.n()
    }

    /// The matrix of each tour.
    pub fn weights(&self) -> [&Matrix<'a>; 2] {
        [&self.first, self.second.as_ref().unwrap_or(&self.first)]
    }

    pub fn magnitudes(&self) -> Magnitudes {
        self.first.magnitudes().merge(self.weights()[1].magnitudes())
    }

    /// The weight of a solution. `None` if it has a forbidden edge.
    pub fn total(&self, tours: &[u32]) -> Option<ExactSum> {
        let each = tours.chunks(self.n()).zip(self.weights());
        let weights =
            each.flat_map(|(tour, weights)| cycle_edges(tour).map(|[i, j]| weights.weight(i as usize, j as usize)));
        weights.map(|weight| weight.is_finite().then_some(weight)).collect()
    }

    /// A solution as an outcome, with nothing proven yet. With a forbidden edge it is none: the run has stopped.
    pub fn outcome(&self, mut tours: Vec<u32>) -> Result<Outcome> {
        tours.chunks_mut(self.n()).for_each(cycle::normalize);
        let total =
            self.total(&tours).ok_or(Error::stopped("no two tours were found that avoid the forbidden edges"))?;
        Ok(Outcome::new(self.n(), tours, total.nearest()))
    }
}
