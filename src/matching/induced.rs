//! The weights among some of the vertices.

use super::weights::{Matrix, Weights};
use crate::base::Sense;
use crate::base::check::Magnitudes;

pub struct Induced<'a> {
    pub weights: &'a Matrix<'a>,
    pub vertices: Vec<u32>,
}

impl Weights for Induced<'_> {
    fn n(&self) -> usize {
        self.vertices.len()
    }

    fn sense(&self) -> Sense {
        self.weights.sense()
    }

    fn magnitudes(&self) -> Magnitudes {
        self.weights.magnitudes()
    }

    fn weight(&self, i: usize, j: usize) -> f64 {
        self.weights.weight(self.vertices[i] as usize, self.vertices[j] as usize)
    }

    fn row<'a>(&'a self, i: usize, scratch: &'a mut [f64]) -> &'a [f64] {
        let line = self.weights.line(self.vertices[i] as usize);
        scratch.iter_mut().zip(&self.vertices).for_each(|(weight, &v)| *weight = line[v as usize]);
        scratch
    }

    fn row_steps(&self) -> usize {
        2 * self.n()
    }
}
