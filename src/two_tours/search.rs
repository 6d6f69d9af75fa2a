//! The tour search, run on two tours at once.
//!
//! Each tour pays a prohibitive toll for an edge of the other. Most kicks make one tour take such an edge; the other
//! then moves first, so it gives the edge up, and may take those that were freed. A result that still has a common
//! edge is undone, and one that is only a little worse is kept.

use rand::RngExt;

use super::pair::Pair;
use crate::base::error::unless_stopped;
use crate::base::{Result, Rng, Run};
use crate::matching::weights::{Matrix, cycle_edges};
use crate::tour::search::{Candidates, Search, prohibitive};
use crate::tour::standing::Standing;
use crate::tour::tally::Tally;

/// The share of kicks in which one tour takes an edge of the other. The rest are double bridges.
const TAKING: f64 = 0.6;
/// The most that a kept result may lose, as a share of the candidates' spread.
const SLACK: f64 = 0.2;
/// The slack falls to nothing, and starts again, in this many kicks for each vertex.
const PERIOD: u64 = 100;

struct Rivals<'a> {
    tours: [Search<'a, Matrix<'a>>; 2],
    /// A toll that no chain's gain outweighs.
    barred: f64,
}

impl Rivals<'_> {
    /// Has the other tour look at the ends of one tour's reversals, from `mark` on.
    fn wake_other(&mut self, side: usize, mark: usize) {
        for at in mark..self.tours[side].journal().len() {
            self.tours[side].journal()[at].into_iter().for_each(|vertex| self.tours[1 - side].wake(vertex));
        }
    }

    /// Lets the tours descend by turns, until neither has anything to look at.
    fn settle(&mut self, run: &Run, mut side: usize) -> Result<()> {
        while self.tours.iter().any(Search::is_awake) {
            let ([first, second], barred) = (&mut self.tours, self.barred);
            let (own, other) = if side == 0 { (first, second) } else { (second, first) };
            let (mark, work) = (own.journal().len(), run.work());
            own.descend(run, &|a, b| if other.order.has_edge(a, b) { barred } else { 0.0 }, false)?;
            // Looking up the tolls takes as long as the rest.
            run.tick((run.work() - work) as usize)?;
            self.wake_other(side, mark);
            side = 1 - side;
        }
        Ok(())
    }

    /// Whether an edge added since the last commit is in both tours.
    fn clash(&self) -> bool {
        let reversals = self.tours.iter().flat_map(Search::journal);
        let mut added = reversals.flat_map(|&[before, first, last, after]| [[before, last], [first, after]]);
        added.any(|[a, b]| self.tours.iter().all(|tour| tour.order.has_edge(a, b)))
    }

    /// Kicks one tour and lets both settle. Gives the gain, unless they end with a common edge.
    fn attempt(&mut self, run: &Run, rng: &mut Rng, best: Tally) -> Result<Option<Tally>> {
        let side = usize::from(rng.random::<bool>());
        let vertex = self.tours[side].aim(rng, best);
        let taking = rng.random_bool(TAKING);
        if taking {
            let (to, forwards) = (self.tours[1 - side].order.beside(vertex, rng.random()), rng.random());
            let own = &mut self.tours[side];
            own.exchange(&[[vertex, own.order.beside(vertex, forwards), to, own.order.beside(to, forwards)]])?;
        } else {
            self.tours[side].kick(rng, vertex)?;
        }
        self.wake_other(side, 0);
        self.settle(run, if taking { 1 - side } else { side })?;
        Ok((!self.clash()).then(|| self.tours[0].gain().join(self.tours[1].gain())))
    }

    fn store(&self, tours: &mut [u32]) {
        tours.chunks_mut(tours.len() / 2).zip(&self.tours).for_each(|(tour, search)| search.order.store(tour));
    }
}

/// Improves two disjoint tours, until a limit is reached or `patience` kicks in a row find no better pair.
pub fn improve(
    run: &Run,
    pair: &Pair,
    candidates: [&Candidates; 2],
    tours: &mut [u32],
    patience: u64,
    standing: &mut Standing,
) -> Result<()> {
    let (n, weights) = (pair.n(), pair.weights());
    let forbidden = prohibitive(2 * n, pair.magnitudes().largest);
    let search = |side: usize| Search::new(weights[side], candidates[side], &tours[side * n..][..n], forbidden);
    let mut rivals = Rivals { tours: [search(0)?, search(1)?], barred: 64.0 * forbidden };
    let mut announce = |rivals: &Rivals, cost: Tally| {
        rivals.tours[0].is_allowed(cost) && standing.found(run.sense().apply(cost.value())).is_break()
    };

    rivals.tours.iter_mut().for_each(|tour| (0..n as u32).for_each(|vertex| tour.wake(vertex)));
    let settled = unless_stopped(rivals.settle(run, 0))?.is_some();
    debug_assert!(!rivals.clash());
    rivals.tours.iter_mut().for_each(Search::commit);
    rivals.store(tours);
    let each = tours.chunks(n).zip(&rivals.tours);
    let mut best: Tally = each.flat_map(|(tour, search)| cycle_edges(tour).map(|[a, b]| search.cost(a, b))).collect();
    if announce(&rivals, best) || !settled {
        return Ok(());
    }

    let spread = candidates[0].spread()?.max(candidates[1].spread()?);
    let (mut rng, mut behind, mut idle) = (run.rng(0x70_0002), Tally::default(), 0);
    let (period, mut kicks) = (PERIOD * n as u64, 0);
    while idle < patience {
        (idle, kicks) = (idle + 1, kicks + 1);
        let gain = rivals.attempt(run, &mut rng, best)?;
        let left = 1.0 - ((kicks % period) as f64 / period as f64).max(run.spent().unwrap_or(0.0));
        let slack = SLACK * spread * left * rng.random::<f64>();
        let Some(gain) = gain.filter(|gain| gain.value() >= -slack) else {
            rivals.tours.iter_mut().for_each(Search::roll_back);
            continue;
        };
        rivals.tours.iter_mut().for_each(Search::commit);
        behind = behind.minus(gain);
        if behind.value() < 0.0 {
            (best, behind, idle) = (best.join(behind), Tally::default(), 0);
            rivals.store(tours);
            if announce(&rivals, best) {
                break;
            }
        }
    }
    Ok(())
}
