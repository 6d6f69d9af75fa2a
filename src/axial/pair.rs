//! The best combination of two solutions, in linear time (Afraimovich and Emelin, 2021).
//!
//! Join two tuples when they share a value. In each connected component, a solution made of the two takes all of the
//! first's tuples or all of the second's, so the best one takes the cheaper side of each.

use super::shape::{NONE, Shape, Tuples};
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, mem};

/// Buffers for combining plans of one shape.
pub struct Combiner {
    /// For each value, the row that uses it in one of the plans.
    owner: Vec<u32>,
    /// For each row, the rows with which it shares a value.
    links: Vec<u32>,
    sides: Vec<Side>,
    /// With room for one row more than there are.
    component: Vec<u32>,
    /// Without spare values the links form cycles, so following them one way finds a whole component.
    ways: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Unseen,
    Own,
    Other,
}

impl Combiner {
    pub fn new(shape: &Shape) -> Result<Self> {
        let (rows, ways) = (shape.rows(), if shape.values() == shape.rank() * shape.rows() { 1 } else { 2 });
        let (owner, links) = (mem::filled(NONE, shape.values())?, mem::filled(0, rows * ways * (shape.rank() - 1))?);
        Ok(Self { owner, links, sides: mem::filled(Side::Unseen, rows)?, component: mem::filled(0, rows + 1)?, ways })
    }

    /// Makes `plan` the best combination of itself and `other`, which are complete. A side with fewer forbidden
    /// tuples is always the better. It counts no work, and `plan` stays as it was if the clock cuts in.
    ///
    /// Long plans miss the cache at every step, so the loops keep their reads independent and free of branches.
    pub fn absorb(&mut self, run: &Run, plan: &mut Tuples, other: &Tuples) -> Result<()> {
        let degree = self.ways * (plan.rank - 1);
        for (way, (from, to)) in [(&*plan, other), (other, &*plan)].into_iter().take(self.ways).enumerate() {
            self.owner.fill(NONE);
            for tuple in to.iter() {
                run.watch(4 * tuple.len())?;
                tuple[1..].iter().for_each(|&value| self.owner[value as usize] = tuple[0]);
            }
            for (tuple, links) in from.iter().zip(self.links.chunks_exact_mut(degree)) {
                run.watch(4 * tuple.len())?;
                for (link, &value) in links[way * (plan.rank - 1)..].iter_mut().zip(&tuple[1..]) {
                    *link = Some(self.owner[value as usize]).filter(|&row| row != NONE).unwrap_or(tuple[0]);
                }
            }
        }
        self.sides.fill(Side::Unseen);
        for root in 0..plan.len() {
            if self.sides[root] != Side::Unseen {
                continue;
            }
            (self.sides[root], self.component[0]) = (Side::Own, root as u32);
            let (mut next, mut size) = (0, 1);
            while next < size {
                run.watch(8 * degree)?;
                for &linked in &self.links[self.component[next] as usize * degree..][..degree] {
                    self.component[size] = linked;
                    size += usize::from(std::mem::replace(&mut self.sides[linked as usize], Side::Own) == Side::Unseen);
                }
                next += 1;
            }
            if is_cheaper(&self.component[..size], &other.cost, &plan.cost) {
                self.component[..size].iter().for_each(|&row| self.sides[row as usize] = Side::Other);
            }
        }
        for row in (0..plan.len()).filter(|&row| self.sides[row] == Side::Other) {
            plan.set(other.get(row), other.cost[row]);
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
