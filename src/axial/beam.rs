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
use super::shape::{Shape, Tuples};
use super::smooth::Weights;
use super::tree::Rules;
use crate::base::sort::Groups;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::axial::log_sum;

/// The mass of a value that is used. Every other mass is lower.
const CLOSED: u32 = 1 << 30;

/// The fewest states that are worth a thread.
const BATCH: usize = 256;

pub struct Beam<'a> {
    shape: &'a Shape,
    tuples: &'a Tuples,
    rules: Rules<'a>,
    log_weight: Vec<f64>,
    /// The tuples at each value.
    at: Groups,
    /// For each item of `at`, its tuple's weight and other values.
    links: Vec<u32>,
    /// The masses, and then the paths, with no tuple taken.
    root: Vec<u32>,
    root_total: u64,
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
    total: u64,
}

impl<'a> Beam<'a> {
    pub fn new(
        run: &Run,
        shape: &'a Shape,
        list: &'a List,
        prices: &Prices,
        rules: Rules<'a>,
        temperature: f64,
    ) -> Result<Self> {
        let (tuples, rank) = (&list.tuples, shape.rank());
        // The tail is heavier than an exponential's, because the last rows must make do with dear tuples.
        let weigh = |cost: f64| (1.0 + cost.max(0.0) / temperature / 4.0).min(1e4).powi(-4);
        let mut weights = Weights::new(run, shape, tuples, &prices.with_rows()?, weigh)?;
        weights.balance(run, shape, tuples, 15, 0.01)?;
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
        root.try_extend(rules.paths.iter().copied())?;
        let root_total = weight.iter().map(|&weight| u64::from(whole(weight))).sum();
        // A tuple that is taken counts at its true cost, whatever the tail.
        let log_weight = mem::collect(weight.iter().enumerate().map(|(id, weight)| {
            let reduced = prices.reduced(tuples.get(id), tuples.cost[id]);
            (weight / weigh(reduced)).ln() - (reduced / temperature).min(1e6)
        }))?;
        Ok(Self { shape, tuples, rules, log_weight, at, links, root, root_total })
    }

    /// The work of a search, for each unit of width.
    pub fn work_per_state(shape: &Shape, tuples: usize) -> u64 {
        (4 * shape.rows() * (shape.values() / 4 + 60) + 4 * tuples * shape.rank()) as u64
    }

    /// The bytes that a search takes, for each unit of width.
    pub fn bytes_per_state(shape: &Shape, rules: Rules) -> usize {
        8 * (shape.values() + rules.paths.len() + shape.rows()) + 8 * size_of::<Step>()
    }

    /// The best solution found or, if every state came to a dead end, the most promising part of one.
    pub fn search(&self, run: &Run, width: usize) -> Result<Tuples> {
        let (rows, stride) = (self.shape.rows(), self.root.len());
        let (mut states, mut next) = (mem::copied(&self.root)?, Vec::new());
        let mut level = mem::filled(Step { total: self.root_total, ..Step::default() }, 1)?;
        let mut history: Vec<Vec<(u32, u32)>> = mem::with_capacity(rows)?;
        for left in (0..rows).rev() {
            let mut steps = self.propose(run, &level, &states, left, width)?;
            let batch = steps.len().div_ceil(run.threads()).max(BATCH);
            run.parallel(steps.chunks_mut(batch), |run, steps| self.score(run, &states, left, steps))?;
            steps.retain(|step| step.score.is_finite());
            if steps.is_empty() {
                break;
            }
            run.tick(50 * steps.len())?;
            steps.sort_unstable_by(|a, b| a.key.cmp(&b.key).then(b.score.total_cmp(&a.score)));
            steps.dedup_by_key(|step| step.key);
            keep_best(&mut steps, width);
            next.try_reserve_exact((steps.len() * stride).saturating_sub(next.len()))?;
            next.resize(steps.len() * stride, 0);
            let batch = steps.len().div_ceil(run.threads()).max(BATCH);
            run.parallel(steps.chunks_mut(batch).zip(next.chunks_mut(batch * stride)), |run, (steps, next)| {
                for (step, state) in steps.iter_mut().zip(next.chunks_exact_mut(stride)) {
                    step.total = self.advance(run, &states, step, state)?;
                }
                Ok(())
            })?;
            history.push(mem::collect(steps.iter().map(|step| (step.parent, step.tuple)))?);
            (level, states, next) = (steps, next, states);
        }
        let mut plan = Tuples::blank(self.shape.rank(), rows)?;
        let mut at = (0..level.len()).max_by(|&a, &b| level[a].score.total_cmp(&level[b].score)).unwrap_or(0);
        for steps in history.iter().rev() {
            let (parent, id) = steps[at];
            plan.set(self.tuples.get(id as usize), self.tuples.cost[id as usize]);
            at = parent as usize;
        }
        Ok(plan)
    }

    /// The steps that are worth scoring, judged by the masses before them. `left` rows will remain.
    fn propose(&self, run: &Run, level: &[Step], states: &[u32], left: usize, width: usize) -> Result<Vec<Step>> {
        let (shape, mut steps) = (self.shape, Vec::new());
        let most = width + width / 3 + 4;
        let mut cutoff = f64::NEG_INFINITY;
        for (parent, (from, state)) in level.iter().zip(states.chunks_exact(self.root.len())).enumerate() {
            let (masses, ends) = state.split_at(shape.values());
            let lightest = |axis: usize| (masses[shape.range(axis)].iter().copied().min().unwrap_or(CLOSED), axis);
            let needed = (0..shape.rank()).filter(|&axis| !shape.has_spares(axis));
            let (mass, axis) = needed.map(lightest).min().unwrap_or_default();
            let value = shape.range(axis).find(|&value| masses[value] == mass).unwrap_or_default();
            let log_mass = f64::from(mass).ln();
            run.tick(masses.len() / 2 + 4 * self.at.of(value).len())?;
            for (link, &id) in self.links_of(value).chunks_exact(shape.rank()).zip(self.at.of(value)) {
                let tuple = self.tuples.get(id as usize);
                if link[1..].iter().fold(0, |all, &other| all | masses[other as usize]) >= CLOSED
                    || (left > 0 && !ends.is_empty() && paths::closes(ends, tuple))
                {
                    continue;
                }
                let log_weight = self.log_weight[id as usize];
                let score = from.score + log_weight - log_mass;
                if score > cutoff {
                    let kind = |value: &u32| *self.rules.twins.get(*value as usize).unwrap_or(value);
                    let key = tuple
                        .iter()
                        .fold(from.key, |key, v| key.wrapping_add((mix(u64::from(kind(v)) + 1) >> 32) as u32));
                    let taken = from.taken + log_weight;
                    steps.try_push(Step { parent: parent as u32, tuple: id, score, taken, key, total: from.total })?;
                }
            }
            if steps.len() > 2 * most {
                cutoff = keep_best(&mut steps, most);
            }
        }
        keep_best(&mut steps, most);
        Ok(steps)
    }

    /// Gives each step its true score, which is -inf if it leaves some value without a tuple.
    fn score(&self, run: &Run, states: &[u32], left: usize, steps: &mut [Step]) -> Result<()> {
        let mut state = mem::filled(0, self.root.len())?;
        let (values, rank) = (self.shape.values(), self.shape.rank());
        for step in steps {
            let total = self.advance(run, states, step, &mut state)?;
            step.score = log_sum(&state[..values]).map_or(f64::NEG_INFINITY, |logs| {
                let spread = if left == 0 { 0.0 } else { left as f64 * (total as f64 / left as f64).ln() };
                step.taken + logs * std::f64::consts::LN_2 - (rank - 1) as f64 * spread
            });
        }
        Ok(())
    }

    fn links_of(&self, value: usize) -> &[u32] {
        let rank = self.shape.rank();
        &self.links[self.at.first[value] as usize * rank..self.at.first[value + 1] as usize * rank]
    }

    /// Writes the state that a step leads to, and gives its total weight.
    fn advance(&self, run: &Run, states: &[u32], step: &Step, state: &mut [u32]) -> Result<u64> {
        state.copy_from_slice(&states[step.parent as usize * state.len()..][..state.len()]);
        let (masses, ends) = state.split_at_mut(self.shape.values());
        let (tuple, mut total, mut work) = (self.tuples.get(step.tuple as usize), step.total, masses.len() / 4 + 30);
        if !ends.is_empty() && !paths::closes(ends, tuple) {
            paths::add(ends, tuple);
        }
        for &value in tuple {
            let links = self.links_of(value as usize);
            total -= if tuple.len() == 3 { unlink(3, links, masses) } else { unlink(tuple.len(), links, masses) };
            masses[value as usize] = CLOSED;
            work += links.len() / 3;
        }
        run.tick(work)?;
        Ok(total)
    }
}

/// Takes the weight of the free tuples among `links` from their other values, and gives the sum.
#[inline(always)]
fn unlink(rank: usize, links: &[u32], masses: &mut [u32]) -> u64 {
    let mut sum = 0;
    for block in links.chunks(64 * rank) {
        let (mut free, mut count) = ([0u8; 64], 0);
        for (at, link) in block.chunks_exact(rank).enumerate() {
            free[count % 64] = at as u8;
            count += usize::from(link[1..].iter().fold(0, |all, &other| all | masses[other as usize]) < CLOSED);
        }
        for &at in &free[..count] {
            let link = &block[usize::from(at) * rank..][..rank];
            link[1..].iter().for_each(|&other| masses[other as usize] -= link[0]);
            sum += u64::from(link[0]);
        }
    }
    sum
}

/// Keeps the `count` highest scores, in the order of their parents, and gives a score that the others did not exceed.
fn keep_best(steps: &mut Vec<Step>, count: usize) -> f64 {
    let mut cutoff = f64::NEG_INFINITY;
    if steps.len() > count {
        cutoff = steps.select_nth_unstable_by(count, |a, b| b.score.total_cmp(&a.score)).1.score;
        steps.truncate(count);
    }
    steps.sort_unstable_by_key(|step| step.parent);
    cutoff
}
