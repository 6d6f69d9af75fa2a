//! Values that can change places without changing any cost. A tree knows each group of such twins as one value that is
//! used several times, so it never tries the same choice under another name.

use super::costs::Costs;
use super::prices::Prices;
use super::shape::{NONE, Tuples};
use crate::base::{Result, Run, mem};

/// The vectors are empty if there are no twins.
#[derive(Default)]
pub struct Twins {
    /// For each value, the first of its group, and the next or `NONE`.
    first: Vec<u32>,
    next: Vec<u32>,
    /// For the first of a group, its size. Else 0.
    copies: Vec<u32>,
}

impl Twins {
    /// From the first twin of each value, which may be itself.
    pub fn new(first: Vec<u32>) -> Result<Self> {
        let (mut next, mut copies) = (mem::filled(NONE, first.len())?, mem::filled(0, first.len())?);
        for (value, &head) in first.iter().enumerate().rev() {
            copies[head as usize] += 1;
            if head as usize != value {
                next[value] = std::mem::replace(&mut next[head as usize], value as u32);
            }
        }
        Ok(if copies.contains(&0) { Self { first, next, copies } } else { Self::default() })
    }

    pub fn exist(&self) -> bool {
        !self.first.is_empty()
    }

    #[inline]
    pub fn first(&self, value: u32) -> u32 {
        *self.first.get(value as usize).unwrap_or(&value)
    }

    /// How many values this one stands for.
    #[inline]
    pub fn copies(&self, value: u32) -> u32 {
        *self.copies.get(value as usize).unwrap_or(&1)
    }

    /// Gives each group its mean price, which proves no less. The others' prices are then set to -inf, which hides
    /// their tuples from a scan.
    pub fn merge_prices(&self, run: &Run, costs: &dyn Costs, prices: &Prices) -> Result<Prices> {
        let mut sums = mem::filled(0.0, self.first.len())?;
        self.first.iter().zip(&prices.price).for_each(|(&head, price)| sums[head as usize] += price);
        let mean = mem::collect(self.first.iter().map(|&head| sums[head as usize] / f64::from(self.copies(head))))?;
        let mut merged = Prices::prove(run, costs.shape(), mean, &|price, picks| costs.cheapest(run, price, picks))?;
        let hidden = merged.price.iter_mut().zip(&self.copies).filter(|(_, copies)| **copies == 0);
        hidden.for_each(|(price, _)| *price = f64::NEG_INFINITY);
        Ok(merged)
    }

    /// Turns a tree's solution into a true one, in which each use of a group takes another of its values.
    pub fn deal_out(&self, solution: &mut Tuples) -> Result<()> {
        let mut unused = mem::copied(&self.first)?;
        for value in solution.values.iter_mut().filter(|_| self.exist()) {
            let unused = &mut unused[*value as usize];
            *value = std::mem::replace(unused, self.next[*unused as usize]);
        }
        Ok(())
    }
}
