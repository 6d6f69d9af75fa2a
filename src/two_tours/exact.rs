//! The best two tours on at most nine vertices.
//!
//! Every tour is listed with its edges as a bit mask, cheapest first. Each first tour takes the first partner that
//! shares no edge with it, and both loops end once the sum cannot beat the best pair.

use super::pair::Pair;
use crate::base::{Error, Outcome, Result, Run, mem};
use crate::matching::weights::{Matrix, Weights};
use crate::tour::exact::{self, SmallTour};
use crate::tour::tally::Tally;

struct Listed {
    tours: Vec<(Tally, SmallTour)>,
    masks: Vec<u64>,
}

fn list(weights: &Matrix) -> Result<Listed> {
    let n = weights.n();
    let mut tours = mem::with_capacity((3..n).product())?;
    exact::for_each(weights, &mut |tour, cost| tours.push((cost, *tour)));
    tours.sort_unstable_by(|a, b| a.0.compare(b.0));
    let bit = |a: u8, b: u8| 1u64 << (a.max(b) * (a.max(b) - 1) / 2 + a.min(b));
    let masks = mem::collect(tours.iter().map(|(_, tour)| (0..n).map(|at| bit(tour[at], tour[(at + 1) % n])).sum()))?;
    Ok(Listed { tours, masks })
}

/// The best pair, with its proof. It needs `n <= exact::LIMIT`.
pub fn solve(run: &Run, pair: &Pair) -> Result<Outcome> {
    let firsts = list(&pair.first)?;
    let own = pair.second.as_ref().map(list).transpose()?;
    let seconds = own.as_ref().unwrap_or(&firsts);
    let mut best: Option<(Tally, [SmallTour; 2])> = None;
    for (rank, (&(cost, tour), mask)) in firsts.tours.iter().zip(&firsts.masks).enumerate() {
        let beats = |partner: &(Tally, _)| best.is_none_or(|(least, _)| cost.join(partner.0).compare(least).is_lt());
        // Under one matrix, the first tour may be taken to be the cheaper.
        let (from, to) = (if own.is_some() { 0 } else { rank + 1 }, seconds.tours.partition_point(beats));
        if from >= to {
            break;
        }
        run.watch(to - from + 200)?;
        if let Some(at) = seconds.masks[from..to].iter().position(|other| other & mask == 0) {
            let (other_cost, other) = seconds.tours[from + at];
            best = Some((cost.join(other_cost), [tour, other]));
        }
    }
    let (least, tours) = best.ok_or_else(|| Error::infeasible("every two disjoint tours use a forbidden edge"))?;
    let outcome = pair.outcome(mem::collect(tours.iter().flat_map(|tour| &tour[..pair.n()]).map(|&v| v.into()))?)?;
    let total = pair.total(&outcome.indices).unwrap_or_default();
    Ok(exact::certify(outcome, total, least, run.sense()))
}
