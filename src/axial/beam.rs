//! Beam search, guided by an estimate of how many good completions each partial solution has.
//!
//! At a temperature `T`, Sinkhorn scaling turns `exp(-reduced cost / T)` into weights `x` that add up to about 1 at
//! every value. A value's *mass* is the weight of its tuples that are still free, and `M` is the weight of all of them.
//! One more round of scaling estimates the logarithm of the total weight of the solutions through a state as
//!
//!   Σ log x (tuples taken) + Σ log mass (open values) - (rank - 1) × rows left × log(M / rows left).
//!
//! That is its score. It sees a dead end coming long before a sum of cheapest tuples does. Each state branches on
//! its lightest value. Time O(width × rows × (values + tuples per row)).

use super::costs::mix;
use super::list::List;
use super::paths;
use super::prices::Prices;
use super::shape::{NONE, Shape, Tuples};
use super::smooth::Weights;
use super::tree::Rules;
use super::twins::Twins;
use crate::base::sort::Groups;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::axial::{CLOSED, weigh_masses};

/// The fewest states that are worth a thread.
const BATCH: usize = 256;

pub struct Beam<'a> {
    shape: &'a Shape,
    tuples: &'a Tuples,
    /// The same tuples in the numbering of the rules and the plan.
    named: &'a Tuples,
    twins: &'a Twins,
    log_weight: Vec<f64>,
    /// The tuples at each value. Those that no state can take are dropped from time to time.
    at: Groups,
    /// For each item of `at`, its tuple's weight and other values.
    links: Vec<u32>,
    /// `CLOSED` for a value that may stay unused, and so is never branched on. Else 0.
    spare: Vec<u32>,
    /// The states of the present level. Each is the masses, and then the paths.
    level: Vec<Step>,
    states: Vec<u32>,
    stride: usize,
}

/// A state, as a step from one in the level before.
#[derive(Clone, Copy, Default)]
struct Step {
    parent: u32,
    tuple: u32,
    score: f64,
    /// The first term of the score.
    taken: f64,
    /// A hash of the values used.
    key: u32,
    /// The value to branch on.
    lightest: u32,
    total: u64,
}

impl<'a> Beam<'a> {
    pub fn new(
        run: &Run,
        shape: &'a Shape,
        list: &'a List,
        named: &'a Tuples,
        prices: &Prices,
        rules: Rules<'a>,
        temperature: f64,
    ) -> Result<Self> {
        let (tuples, rank) = (&list.tuples, shape.rank());
        // The tail is heavier than an exponential's, because the last rows must make do with dear tuples.
        let weigh = |cost: f64| (1.0 + cost.max(0.0) / temperature / 4.0).min(1e4).powi(-4);
        let mut weights = Weights::new(run, shape, tuples, &prices.with_rows()?, weigh)?;
        weights.balance(run, shape, list, 15, 0.01)?;
        let Weights { tuple: weight, idle, .. } = weights;
        // Masses are integers, so that taking weight away again is exact.
        let mut mass = mem::copied(&idle)?;
        for (tuple, weight) in tuples.iter().zip(&weight) {
            tuple.iter().for_each(|&value| mass[value as usize] += weight);
        }
        let unit = f64::from(CLOSED / 4) / mass.iter().copied().fold(1.0, f64::max);
        let whole = |weight: f64| (weight * unit).ceil() as u32;
        let mut root = mem::collect(idle.iter().map(|&idle| whole(idle)))?;
        let pairs = tuples.values.iter().enumerate().map(|(at, &value)| (value, (at / rank) as u32));
        let at = Groups::new(shape.values(), pairs)?;
        let mut links = mem::with_capacity(at.items.len() * rank)?;
        for value in 0..shape.values() {
            for &id in at.of(value) {
                run.tick(6 * rank)?;
                root[value] += whole(weight[id as usize]);
                links.push(whole(weight[id as usize]));
                links.extend(tuples.get(id as usize).iter().filter(|&&other| other as usize != value));
            }
        }
        let is_spare = |axis: usize| shape.range(axis).map(move |_| if shape.has_spares(axis) { CLOSED } else { 0 });
        let mut spare = mem::collect((0..rank).flat_map(is_spare))?;
        for padded in [&mut root, &mut spare] {
            padded.try_extend((shape.values()..shape.values().next_multiple_of(16)).map(|_| CLOSED))?;
        }
        let lightest = weigh_masses(&root, &spare).map(|(_, lightest)| lightest as u32);
        let total = weight.iter().map(|&weight| u64::from(whole(weight))).sum();
        let level = mem::collect(lightest.map(|lightest| Step { total, lightest, ..Step::default() }))?;
        root.try_extend(rules.paths.iter().copied())?;
        // A tuple that is taken counts at its true cost, whatever the tail.
        let log_weight = mem::collect(weight.iter().enumerate().map(|(id, weight)| {
            let reduced = prices.reduced(tuples.get(id), tuples.cost[id]);
            (weight / weigh(reduced)).ln() - (reduced / temperature).min(1e6)
        }))?;
        let (twins, stride) = (rules.twins, root.len());
        Ok(Self { shape, tuples, named, twins, log_weight, at, links, spare, level, states: root, stride })
    }

    /// The bytes that a search takes, for each unit of width.
    pub fn bytes_per_state(shape: &Shape, rules: Rules) -> usize {
        8 * (shape.values() + rules.paths.len() + shape.rows()) + 6 * size_of::<Step>()
    }

    /// Adds tuples to `plan` until only `until` rows are left, and returns true. If every state comes to a dead end it
    /// leaves at least `retreat` rows. `width` gives the number of states to keep, from the number of rows left.
    pub fn search(
        mut self,
        run: &Run,
        [until, retreat]: [usize; 2],
        width: impl Fn(usize) -> usize,
        plan: &mut Tuples,
    ) -> Result<bool> {
        let (mut next, mut advanced) = (Vec::new(), 0);
        let mut history: Vec<Vec<(u32, u32)>> = mem::with_capacity(self.shape.rows())?;
        for left in (until..self.shape.rows()).rev() {
            let mut steps = self.propose(run, left, width(left))?;
            next.try_reserve_exact((steps.len() * self.stride).saturating_sub(next.len()))?;
            next.resize(steps.len() * self.stride, 0);
            let batch = steps.len().div_ceil(run.threads()).max(BATCH);
            run.parallel(steps.chunks_mut(batch).zip(next.chunks_mut(batch * self.stride)), |run, (steps, next)| {
                let mut both = steps.iter_mut().zip(next.chunks_exact_mut(self.stride));
                both.try_for_each(|(step, state)| self.advance(run, left, step, state))
            })?;
            if !steps.iter().any(|step| step.score.is_finite()) {
                break;
            }
            history.push(mem::collect(steps.iter().map(|step| (step.parent, step.tuple)))?);
            advanced += steps.len();
            self.level = steps;
            std::mem::swap(&mut self.states, &mut next);
            if advanced > 4 * self.spare.len() && left % 4 == 0 {
                self.drop_links(run)?;
                advanced = 0;
            }
        }
        let level = &self.level;
        let mut at = (0..level.len()).max_by(|&a, &b| level[a].score.total_cmp(&level[b].score)).unwrap_or(0);
        let arrived = history.len() + until == self.shape.rows();
        for (depth, steps) in history.iter().enumerate().rev() {
            let (parent, id) = steps[at];
            if arrived || depth + retreat < self.shape.rows() {
                plan.set(self.named.get(id as usize), self.named.cost[id as usize]);
            }
            at = parent as usize;
        }
        Ok(arrived)
    }

    /// The best steps to different states, judged by the masses before them. `left` rows will remain.
    fn propose(&self, run: &Run, left: usize, width: usize) -> Result<Vec<Step>> {
        let (rank, mut steps) = (self.shape.rank(), Vec::new());
        let mut cutoff = f64::NEG_INFINITY;
        for (parent, (from, state)) in self.level.iter().zip(self.states.chunks_exact(self.stride)).enumerate() {
            if from.score == f64::NEG_INFINITY {
                continue;
            }
            let ((masses, ends), value) = (state.split_at(self.spare.len()), from.lightest as usize);
            let (ids, log_mass) = (self.at.of(value), f64::from(masses[value]).ln());
            run.tick(ids.len() + 60)?;
            let mut offer = |id: u32| {
                let (tuple, log_weight) = (self.named.get(id as usize), self.log_weight[id as usize]);
                let score = from.score + log_weight - log_mass;
                if score <= cutoff || (left > 0 && !ends.is_empty() && paths::closes(ends, tuple)) {
                    return Ok(());
                }
                let hash = |&value: &u32| mix(u64::from(self.twins.first(value)) + 1);
                let key = tuple.iter().fold(from.key, |key, value| key.wrapping_add((hash(value) >> 32) as u32));
                let taken = from.taken + log_weight;
                steps.try_push(Step { parent: parent as u32, tuple: id, score, taken, key, lightest: NONE, ..*from })
            };
            for (links, ids) in self.links_of(value).chunks(BLOCK * rank).zip(ids.chunks(BLOCK)) {
                let (free, count) =
                    if rank == 3 { free_links(3, links, masses) } else { free_links(rank, links, masses) };
                free[..count].iter().try_for_each(|&at| offer(ids[usize::from(at)]))?;
            }
            if steps.len() > 2 * width {
                cutoff = keep_best(&mut steps, width);
            }
        }
        keep_best(&mut steps, width);
        run.tick(80 * steps.len())?;
        // Of two ways to one state, the better stays. A collision of hashes only loses a state.
        let mut seen = mem::filled(NONE, (2 * steps.len()).next_power_of_two())?;
        for at in 0..steps.len() {
            let mut place = steps[at].key as usize & (seen.len() - 1);
            while steps.get(seen[place] as usize).is_some_and(|other| other.key != steps[at].key) {
                place = (place + 1) & (seen.len() - 1);
            }
            match steps.get(seen[place] as usize) {
                Some(other) if other.taken >= steps[at].taken => steps[at].tuple = NONE,
                Some(_) => steps[std::mem::replace(&mut seen[place], at as u32) as usize].tuple = NONE,
                None => seen[place] = at as u32,
            }
        }
        steps.retain(|step| step.tuple != NONE);
        Ok(steps)
    }

    fn links_of(&self, value: usize) -> &[u32] {
        let rank = self.shape.rank();
        &self.links[self.at.first[value] as usize * rank..self.at.first[value + 1] as usize * rank]
    }

    /// Writes the state that a step leads to, and gives the step its true score, which is -inf if it leaves some value
    /// without a tuple.
    fn advance(&self, run: &Run, left: usize, step: &mut Step, state: &mut [u32]) -> Result<()> {
        state.copy_from_slice(&self.states[step.parent as usize * self.stride..][..self.stride]);
        let (mut work, (masses, ends)) = (self.stride / 4 + 60, state.split_at_mut(self.spare.len()));
        let (tuple, named) = (self.tuples.get(step.tuple as usize), self.named.get(step.tuple as usize));
        if !ends.is_empty() && !paths::closes(ends, named) {
            paths::add(ends, named);
        }
        for &value in tuple {
            let links = self.links_of(value as usize);
            step.total -= if tuple.len() == 3 { unlink(3, links, masses) } else { unlink(tuple.len(), links, masses) };
            masses[value as usize] = CLOSED;
            work += links.len() / 3;
        }
        step.score = f64::NEG_INFINITY;
        if let Some((logs, lightest)) = weigh_masses(masses, &self.spare) {
            let spread = if left == 0 { 0.0 } else { left as f64 * (step.total as f64 / left as f64).ln() };
            step.score = step.taken + logs * std::f64::consts::LN_2 - (tuple.len() - 1) as f64 * spread;
            step.lightest = lightest as u32;
        }
        Ok(run.tick(work)?)
    }

    /// Drops the tuples with a value that every state has used. States share their early steps, so these are many.
    fn drop_links(&mut self, run: &Run) -> Result<()> {
        let (rank, mut used) = (self.shape.rank(), mem::filled(CLOSED, self.spare.len())?);
        for state in self.states.chunks_exact(self.stride) {
            run.tick(used.len() / 8 + 1)?;
            used.iter_mut().zip(state).for_each(|(used, mass)| *used &= mass);
        }
        let (mut start, mut kept) = (0, 0);
        for value in 0..self.shape.values() {
            let end = self.at.first[value + 1] as usize;
            run.tick(3 * (end - start))?;
            for at in start..end {
                let link = at * rank..(at + 1) * rank;
                if self.links[link.clone()][1..].iter().fold(used[value], |all, &other| all | used[other as usize]) == 0
                {
                    self.links.copy_within(link, kept * rank);
                    self.at.items[kept] = self.at.items[at];
                    kept += 1;
                }
            }
            (start, self.at.first[value + 1]) = (end, kept as u32);
        }
        Ok(())
    }
}

/// Links that are sifted at a time.
const BLOCK: usize = 256;

/// The places of the free tuples among at most `BLOCK` links, and how many they are.
#[inline(always)]
fn free_links(rank: usize, links: &[u32], masses: &[u32]) -> ([u8; BLOCK], usize) {
    let (mut free, mut count) = ([0; BLOCK], 0);
    for (at, link) in links.chunks_exact(rank).enumerate() {
        free[count % BLOCK] = at as u8;
        count += usize::from(link[1..].iter().fold(0, |all, &other| all | masses[other as usize]) < CLOSED);
    }
    (free, count)
}

/// Takes the weight of the free tuples among `links` from their other values, and gives the sum.
#[inline(always)]
fn unlink(rank: usize, links: &[u32], masses: &mut [u32]) -> u64 {
    let mut sum = 0;
    for block in links.chunks(BLOCK * rank) {
        let (free, count) = free_links(rank, block, masses);
        for &at in &free[..count] {
            let link = &block[usize::from(at) * rank..][..rank];
            link[1..].iter().for_each(|&other| masses[other as usize] -= link[0]);
            sum += u64::from(link[0]);
        }
    }
    sum
}

/// Keeps the `count` highest scores, and gives a score that the others did not exceed.
fn keep_best(steps: &mut Vec<Step>, count: usize) -> f64 {
    if steps.len() <= count {
        return f64::NEG_INFINITY;
    }
    let cutoff = steps.select_nth_unstable_by(count, |a, b| b.score.total_cmp(&a.score)).1.score;
    steps.truncate(count);
    cutoff
}
