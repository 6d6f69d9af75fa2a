//! The local search for tours: chains of exchanges on candidate edges, restarted by small random kicks.
//!
//! It reads weights through [`Weights`] alone, and takes memory linear in n. It minimises `Weights::cost`, with a
//! forbidden edge priced above any tour that avoids them all. [`improve`] is the whole method for one tour; [`Search`]
//! is its parts, for a caller that has edges to steer clear of.

mod candidates;
mod chain;
mod order;

use std::collections::VecDeque;
use std::ops::ControlFlow;

use rand::RngExt;

pub use candidates::{Candidates, median};
pub use order::Order;

use super::tally::Tally;
use crate::base::error::unless_stopped;
use crate::base::{Result, Rng, Run, mem};
use crate::matching::weights::{Weights, cycle_edges};

/// An extra cost of 0 or more on each edge.
pub trait Toll: Fn(u32, u32) -> f64 {}
impl<F: Fn(u32, u32) -> f64> Toll for F {}

fn no_toll(_: u32, _: u32) -> f64 {
    0.0
}

/// A cost that outweighs any difference between two sums of `count` edges, none larger than `largest`.
pub fn prohibitive(count: usize, largest: f64) -> f64 {
    if largest == 0.0 { 1.0 } else { 4.0 * count as f64 * largest }
}

/// A tour under search, with the changes since the last `commit`.
pub struct Search<'a, W> {
    weights: &'a W,
    candidates: &'a Candidates,
    pub order: Order,
    /// The price of a forbidden edge.
    forbidden: f64,
    /// A smaller gain is taken for rounding.
    noise: f64,
    /// The vertices at which a chain may yet succeed.
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    /// The reversals since the last commit.
    journal: Vec<[u32; 4]>,
    /// Steps not yet counted.
    work: usize,
}

impl<'a, W: Weights> Search<'a, W> {
    /// Starts from a tour of at least 8 vertices. `forbidden` is the price of a forbidden edge.
    pub fn new(weights: &'a W, candidates: &'a Candidates, tour: &[u32], forbidden: f64) -> Result<Self> {
        let mut queue = VecDeque::new();
        queue.try_reserve_exact(tour.len())?;
        // A typical size of the numbers in a gain, from a sample, so that a few huge weights do not set it.
        let mut sizes: [f64; 15] = std::array::from_fn(|at| {
            let vertex = (at * tour.len() / 15) as u32;
            candidates.potential(vertex).abs() + candidates.of(vertex).first().map_or(0.0, |c| c.reduced_cost.abs())
        });
        Ok(Self {
            weights,
            candidates,
            order: Order::new(tour)?,
            forbidden,
            noise: median(&mut sizes) * 64.0 * f64::EPSILON,
            queue,
            queued: mem::filled(false, tour.len())?,
            journal: Vec::new(),
            work: 0,
        })
    }

    #[inline]
    pub fn cost(&self, a: u32, b: u32) -> f64 {
        let cost = self.weights.cost(a as usize, b as usize);
        if cost < self.forbidden { cost } else { self.forbidden }
    }

    #[inline]
    fn reduced_cost(&self, toll: &impl Toll, a: u32, b: u32) -> f64 {
        self.cost(a, b) - (self.candidates.potential(a) + self.candidates.potential(b)) + toll(a, b)
    }

    /// Has the next `descend` look at a vertex.
    #[inline]
    pub fn wake(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.queued[vertex as usize], true) {
            self.queue.push_back(vertex);
        }
    }

    pub fn is_awake(&self) -> bool {
        !self.queue.is_empty()
    }

    /// Makes improving chains until no woken vertex has one. With `keep`, each is committed as it is made.
    pub fn descend(&mut self, run: &Run, toll: &impl Toll, keep: bool) -> Result<()> {
        while let Some(t1) = self.queue.pop_front() {
            self.queued[t1 as usize] = false;
            if keep {
                self.journal.clear();
            }
            self.journal.try_reserve(Self::CHAIN_LENGTH)?;
            let neighbours = [true, false].map(|forwards| self.order.beside(t1, forwards));
            if !self.chain(toll, t1, neighbours[0]) {
                self.chain(toll, t1, neighbours[1]);
            }
            run.tick(std::mem::take(&mut self.work))?;
        }
        Ok(())
    }

    /// A vertex at which to kick: near a forbidden edge if `best` shows that there may be one, or else anywhere.
    pub fn aim(&mut self, rng: &mut Rng, best: Tally) -> u32 {
        let n = self.queued.len() as u32;
        let any = rng.random_range(0..n);
        if self.is_allowed(best) {
            return any;
        }
        self.work += 4 * n as usize;
        let found = (any..n).chain(0..any).find(|&v| self.cost(v, self.order.beside(v, true)) == self.forbidden);
        (0..rng.random_range(0..8u32)).fold(found.unwrap_or(any), |vertex, _| self.wander(rng, vertex))
    }

    /// Whether a solution of this cost has no forbidden edge.
    pub fn is_allowed(&self, cost: Tally) -> bool {
        cost.value() < self.forbidden / 2.0
    }

    /// Makes a double bridge, a change of four edges that no chain can make, near a vertex.
    pub fn kick(&mut self, rng: &mut Rng, near: u32) -> Result<()> {
        let mut cuts = [near; 4];
        let reach = 1 << rng.random_range(0..5u32);
        for at in 1..4 {
            let mut vertex = cuts[at - 1];
            // An even number of steps, because a longest tour's candidates lie on the far side.
            for _ in 0..2 * reach {
                vertex = self.wander(rng, vertex);
            }
            while cuts[..at].contains(&vertex) {
                vertex = self.order.beside(vertex, true);
            }
            cuts[at] = vertex;
        }
        self.work += 60 * reach + 50;
        cuts.sort_unstable_by_key(|&vertex| self.order.key(vertex));
        let [a, b, c, d] = cuts;
        let [a1, b1, c1, d1] = cuts.map(|vertex| self.order.beside(vertex, true));
        self.exchange(&[[a, a1, d, d1], [a, d, c1, c], [d, c, b1, b], [c, b, a1, d1]])
    }

    /// The end of a random candidate or tour edge.
    fn wander(&self, rng: &mut Rng, from: u32) -> u32 {
        let list = self.candidates.of(from);
        let choice = rng.random_range(0..list.len() as u32 + 2) as usize;
        list.get(choice).map_or_else(|| self.order.beside(from, choice == list.len()), |edge| edge.to)
    }

    /// Makes some reversals, as `Order::reverse` takes them, whatever they cost.
    pub fn exchange(&mut self, reversals: &[[u32; 4]]) -> Result<()> {
        let mark = self.journal.len();
        self.journal.try_reserve(reversals.len())?;
        reversals.iter().for_each(|&path| self.reverse(path));
        self.wake_since(mark);
        Ok(())
    }

    /// No more than what was gained since the last commit, tolls aside.
    pub fn gain(&self) -> Tally {
        self.gain_since(&no_toll, 0)
    }

    /// The reversals since the last commit.
    pub fn journal(&self) -> &[[u32; 4]] {
        &self.journal
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }

    /// Goes back to the tour of the last commit.
    pub fn roll_back(&mut self) {
        self.undo_to(0);
    }

    #[inline]
    fn reverse(&mut self, path: [u32; 4]) {
        // Reversing one vertex, or all but one, changes nothing.
        if path[1] != path[2] && path[0] != path[3] {
            self.work += 12 + self.order.reverse(path);
            self.journal.push(path);
        }
    }

    fn undo_to(&mut self, mark: usize) {
        for [before, first, last, after] in self.journal.drain(mark..).rev() {
            self.work += 12 + self.order.reverse([before, last, first, after]);
        }
    }

    fn gain_since(&self, toll: &impl Toll, mark: usize) -> Tally {
        let mut gain = Tally::default();
        for &[before, first, last, after] in &self.journal[mark..] {
            for (a, b, sign) in [(before, first, 1.0), (last, after, 1.0), (before, last, -1.0), (first, after, -1.0)] {
                gain = gain.plus(sign * self.cost(a, b));
                if toll(a, b) != 0.0 {
                    gain = gain.plus(sign * toll(a, b));
                }
            }
        }
        gain
    }

    /// Wakes the ends of the reversals from `mark` on.
    fn wake_since(&mut self, mark: usize) {
        self.work += 40 * (self.journal.len() - mark);
        for at in mark..self.journal.len() {
            self.journal[at].into_iter().for_each(|vertex| self.wake(vertex));
        }
    }
}

/// Improves a tour of at least 8 vertices, until a limit is reached or `patience` kicks in a row find no better one.
/// A limit is no error here: the tour is then the best found.
///
/// `found` gets the weight of each better tour that has no forbidden edge, and may end the search.
pub fn improve<W: Weights>(
    run: &Run,
    weights: &W,
    candidates: &Candidates,
    tour: &mut [u32],
    patience: u64,
    mut found: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<()> {
    let n = tour.len();
    let forbidden = prohibitive(n, weights.magnitudes().largest);
    let mut search = Search::new(weights, candidates, tour, forbidden)?;
    let mut announce = |search: &Search<W>, cost: Tally| match search.is_allowed(cost) {
        true => found(weights.sense().apply(cost.value())),
        false => ControlFlow::Continue(()),
    };
    (0..n as u32).for_each(|vertex| search.wake(vertex));
    let descended = unless_stopped(search.descend(run, &no_toll, true))?;
    search.commit();
    search.order.store(tour);
    if descended.is_none() {
        return Ok(());
    }
    let mut best: Tally = cycle_edges(tour).map(|[a, b]| search.cost(a, b)).collect();
    if announce(&search, best).is_break() {
        return Ok(());
    }
    // `tour` holds the best tour only while the search is `behind` it.
    let (mut rng, mut behind, mut idle) = (run.rng(0x70_0001), Tally::default(), 0);
    while idle < patience {
        idle += 1;
        let (is_best, shake) = (behind.value() <= 0.0, idle % (2 * n as u64) == 0);
        if shake && is_best {
            search.order.store(tour);
        } else if shake {
            search.order.load(tour);
            behind = Tally::default();
        }
        for _ in 0..if shake { 2 + n / 10 } else { 1 } {
            let near = search.aim(&mut rng, best);
            search.kick(&mut rng, near)?;
        }
        if unless_stopped(search.descend(run, &no_toll, false))?.is_none() {
            search.roll_back();
            break;
        }
        let gain = search.gain();
        if !shake && gain.value() < 0.0 {
            search.roll_back();
            continue;
        }
        behind = behind.minus(gain);
        search.commit();
        if behind.value() < 0.0 {
            (best, behind, idle) = (best.join(behind), Tally::default(), 0);
            if announce(&search, best).is_break() {
                break;
            }
        }
    }
    if behind.value() <= 0.0 {
        search.order.store(tour);
    }
    Ok(())
}
