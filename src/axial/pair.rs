//! The best combination of two solutions, in linear time (Afraimovich and Emelin, 2021).
//!
//! Join two tuples when they share a value. In each connected component, a solution made of the two takes all of the
//! first's tuples or all of the second's, so the best one takes the cheaper side of each.

use super::shape::{NONE, Shape, Tuples};
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, mem};

/// Buffers for combining plans of one shape.
pub struct Combiner {
    /// For each value, the row that uses it in the first plan and in the second.
    owners: [Vec<u32>; 2],
    seen: Vec<bool>,
    component: Vec<u32>,
    /// Without spare values the links form cycles, so following them one way finds a whole component.
    sides: usize,
}

impl Combiner {
    pub fn new(shape: &Shape) -> Result<Self> {
        let sides = if shape.values() == shape.rank() * shape.rows() { 1 } else { 2 };
        let owners = [mem::filled(NONE, (sides - 1) * shape.values())?, mem::filled(NONE, shape.values())?];
        Ok(Self {
            owners,
            seen: mem::filled(false, shape.rows())?,
            component: mem::with_capacity(shape.rows())?,
            sides,
        })
    }

    /// Makes `plan` the best combination of itself and `other`, which are complete. A side with fewer forbidden
    /// tuples is always the better. It counts no work, and `plan` stays a solution if the clock cuts in.
    pub fn absorb(&mut self, run: &Run, plan: &mut Tuples, other: &Tuples) -> Result<()> {
        for (owner, tuples) in self.owners.iter_mut().zip([&*plan, other]).skip(2 - self.sides) {
            if self.sides == 2 {
                owner.fill(NONE);
            }
            for tuple in tuples.iter() {
                run.watch(4 * tuple.len())?;
                tuple[1..].iter().for_each(|&value| owner[value as usize] = tuple[0]);
            }
        }
        self.seen.fill(false);
        for root in 0..plan.len() {
            if std::mem::replace(&mut self.seen[root], true) {
                continue;
            }
            self.component.clear();
            self.component.push(root as u32);
            let mut next = 0;
            while let Some(&row) = self.component.get(next) {
                next += 1;
                run.watch(8 * plan.rank)?;
                for (tuples, owner) in
                    [(&*plan, &self.owners[1]), (other, &self.owners[0])].into_iter().take(self.sides)
                {
                    for linked in tuples.get(row as usize)[1..].iter().map(|&value| owner[value as usize]) {
                        if linked != NONE && !std::mem::replace(&mut self.seen[linked as usize], true) {
                            self.component.push(linked);
                        }
                    }
                }
            }
            if is_cheaper(&self.component, &other.cost, &plan.cost) {
                self.component.iter().for_each(|&row| plan.set(other.get(row as usize), other.cost[row as usize]));
            }
        }
        Ok(())
    }
}

/// Whether these rows cost less in `new` than in `old`, exactly.
fn is_cheaper(rows: &[u32], new: &[f64], old: &[f64]) -> bool {
    if let [row] = *rows {
        return new[row as usize] < old[row as usize];
    }
    let terms = || rows.iter().flat_map(|&row| [new[row as usize], -old[row as usize]]);
    let (mut forbidden, mut sum, mut size) = (0.0, 0.0, 0.0);
    terms().for_each(|term| match term.is_finite() {
        true => (sum, size) = (sum + term, size + term.abs()),
        false => forbidden += term.signum(),
    });
    if forbidden != 0.0 {
        forbidden < 0.0
    } else if f64::abs(sum) > size * (2.0 * rows.len() as f64 * f64::EPSILON) {
        sum < 0.0
    } else {
        terms().filter(|term| term.is_finite()).collect::<ExactSum>().nearest() < 0.0
    }
}
