//! Combining solutions: the best solution that is made only of the tuples of some given ones.
//!
//! Every function takes `count` solutions of a problem with `rank` indices of `n` values each. `tuples` is
//! `count × n × rank`, with each solution's rows in any order, and `cost` is `count × n`. A tuple that is in several
//! solutions counts at its best cost. The bound, and `optimal`, refer to the best combination.
//!
//! The folds are those of Afraimovich and Emelin, "Heuristic strategies for combining solutions of the three-index
//! axial assignment problem" (2021). They are optimal for two solutions only.
//!
//! ```
//! use planbound::{Options, axial::combine};
//!
//! let tuples = [0, 0, 0, 1, 2, 1, 2, 1, 2, 0, 2, 0, 1, 1, 1, 2, 0, 2, 0, 1, 0, 1, 0, 1, 2, 2, 2];
//! let cost = [1.0, 2.0, 2.0, 2.0, 1.0, 2.0, 2.0, 2.0, 1.0];
//! assert_eq!(combine::in_order(3, 3, 3, &tuples, &cost, &Options::new())?.objective, 5.0);
//! assert_eq!(combine::solve(3, 3, 3, &tuples, &cost, &Options::new())?.objective, 3.0);
//! # Ok::<(), planbound::Error>(())
//! ```

use rand::seq::SliceRandom;

use super::pair::Combiner;
use super::shape::{Repeats, Shape, Tuples, check_dims};
use super::{nothing, publish, sparse};
use crate::base::error::unless_stopped;
use crate::base::sort::sort_by;
use crate::base::sum::ExactSum;
use crate::base::{Error, Options, Outcome, Result, Run, check, mem};

/// The rounds of [`shuffled`] when 0 are asked for. The paper does not give its number.
const DEFAULT_ROUNDS: usize = 10;

/// Finds the best combination: [`solve_sparse`](super::solve_sparse) on all the tuples, starting from the fold in
/// order of cost. It takes linear time for two solutions, and is NP-hard in general.
pub fn solve(rank: usize, n: usize, count: usize, tuples: &[u32], cost: &[f64], options: &Options) -> Result<Outcome> {
    with_pool([rank, n, count], tuples, cost, options, |run, pool| {
        let folded = pool.fold(run, &pool.by_cost(run)?)?;
        if count <= 2 {
            return pool.publish(run, folded);
        }
        let (hint, whole) = (pool.shape.export(&folded.plan)?, pool.whole);
        let fallback = unless_stopped(pool.publish(run, folded))?;
        let searched = sparse::solve(run, &mem::filled(n, rank)?, tuples, cost, whole, Some(&hint));
        searched.or_else(|error| fallback.filter(|_| error.is_stopped()).ok_or(error))
    })
}

/// The paper's algorithm 1: combines the first two solutions optimally, then the result with the third, and so on.
/// Each pair takes O(rank × n).
pub fn in_order(
    rank: usize,
    n: usize,
    count: usize,
    tuples: &[u32],
    cost: &[f64],
    options: &Options,
) -> Result<Outcome> {
    with_pool([rank, n, count], tuples, cost, options, |run, pool| {
        pool.publish(run, pool.fold(run, &mem::collect(0..count)?)?)
    })
}

/// Strategy 1: folds the solutions in a random order.
pub fn random(rank: usize, n: usize, count: usize, tuples: &[u32], cost: &[f64], options: &Options) -> Result<Outcome> {
    with_pool([rank, n, count], tuples, cost, options, |run, pool| {
        let mut order = mem::collect(0..count)?;
        order.shuffle(&mut run.rng(0));
        pool.publish(run, pool.fold(run, &order)?)
    })
}

/// Strategy 2: folds the solutions from the best to the worst.
pub fn sorted(rank: usize, n: usize, count: usize, tuples: &[u32], cost: &[f64], options: &Options) -> Result<Outcome> {
    with_pool([rank, n, count], tuples, cost, options, |run, pool| {
        pool.publish(run, pool.fold(run, &pool.by_cost(run)?)?)
    })
}

/// Strategy 3: runs strategy 2, and then `rounds` more folds (0 means 10), each of the sorted order with a random half
/// of it shuffled. The results are folded in turn.
pub fn shuffled(
    rank: usize,
    n: usize,
    count: usize,
    tuples: &[u32],
    cost: &[f64],
    rounds: usize,
    options: &Options,
) -> Result<Outcome> {
    let rounds = if rounds == 0 { DEFAULT_ROUNDS } else { check::count("rounds", rounds)? };
    with_pool([rank, n, count], tuples, cost, options, |run, pool| {
        let (sorted, mut rng) = (pool.by_cost(run)?, run.rng(0));
        let (mut best, mut places) = (pool.fold(run, &sorted)?, mem::collect(0..count)?);
        let mut combiner = Combiner::new(&pool.shape)?;
        for _ in (0..rounds).take_while(|_| count > 2 && run.stopped().is_none()) {
            let from = places.partial_shuffle(&mut rng, count / 2).0;
            let (mut to, mut order) = (mem::copied(from)?, mem::copied(&sorted)?);
            to.shuffle(&mut rng);
            from.iter().zip(to).for_each(|(&from, to)| order[to] = sorted[from]);
            unless_stopped(combiner.absorb(run, &mut best.plan, &pool.fold(run, &order)?.plan))?;
        }
        pool.publish(run, best)
    })
}

/// The solutions to combine.
struct Pool {
    shape: Shape,
    plans: Vec<Tuples>,
    whole: bool,
    /// The sum of each row's least cost.
    bound: f64,
}

struct Fold {
    plan: Tuples,
    /// Whether it took in every solution before a limit cut in.
    finished: bool,
}

/// Checks the arguments, and runs a method on the pool that they describe.
fn with_pool(
    [rank, n, count]: [usize; 3],
    tuples: &[u32],
    cost: &[f64],
    options: &Options,
    method: impl FnOnce(&Run, &Pool) -> Result<Outcome>,
) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let dims = mem::filled(check::count("n", n)?, check::rank("rank", rank)?)?;
        check_dims(&dims)?;
        if check::count("count", count)? == 0 {
            return Err(invalid!("count is 0, but there must be a solution to combine"));
        }
        check::count("count x n", count.saturating_mul(n))?;
        check::tuples(run, "tuples", tuples, &[count, n, rank], &dims)?;
        let whole = check::costs(run, "cost", cost, &[count, n], run.sense())?.whole;
        if n == 0 {
            return Ok(nothing(rank));
        }
        let shape = Shape::new(&dims)?;
        let (mut repeats, mut plans) = (Repeats::new(&shape)?, mem::with_capacity(count)?);
        for (at, (solution, cost)) in tuples.chunks_exact(n * rank).zip(cost.chunks_exact(n)).enumerate() {
            repeats.refuse(run, &shape, format_args!("tuples[{at}]"), solution)?;
            let mut plan = Tuples::blank(rank, n)?;
            for (given, &cost) in solution.chunks_exact(rank).zip(cost) {
                run.watch(8 * rank)?;
                shape.import(given, plan.get_mut(given[0] as usize));
                plan.cost[given[0] as usize] = run.sense().apply(cost);
            }
            plans.push(plan);
        }
        drop(repeats);
        let bound = agree_on_costs(run, &mut plans)?;
        method(run, &Pool { shape, plans, whole, bound })
    })
}

/// Gives each tuple the least of its costs in all the plans, and returns the sum of each row's least cost.
fn agree_on_costs(run: &Run, plans: &mut [Tuples]) -> Result<f64> {
    let (mut order, mut bound) = (mem::collect(0..plans.len())?, ExactSum::default());
    for row in 0..plans[0].len() {
        let key = |at: &usize| (plans[*at].get(row), plans[*at].cost[row]);
        sort_by(run, &mut order, |a, b| key(a).0.cmp(key(b).0).then(key(a).1.total_cmp(&key(b).1)))?;
        for pair in order.windows(2) {
            if plans[pair[0]].get(row).iter().eq(plans[pair[1]].get(row)) {
                plans[pair[1]].cost[row] = plans[pair[0]].cost[row];
            }
        }
        match plans.iter().map(|plan| plan.cost[row]).fold(f64::INFINITY, f64::min) {
            f64::INFINITY => {
                return Err(Error::infeasible(format!("every tuple with value {row} of index 0 is forbidden")));
            }
            least => bound.add(least),
        }
    }
    Ok(bound.down())
}

impl Pool {
    /// The plans' numbers, from the best to the worst. One with a forbidden tuple comes last.
    fn by_cost(&self, run: &Run) -> Result<Vec<usize>> {
        let totals = mem::try_collect(self.plans.iter().map(|plan| {
            run.watch(10 * plan.len() + 300)?;
            Ok(plan.total())
        }))?;
        let mut order = mem::collect(0..self.plans.len())?;
        sort_by(run, &mut order, |&a, &b| totals[a].total_cmp(&totals[b]).then(a.cmp(&b)))?;
        Ok(order)
    }

    fn fold(&self, run: &Run, order: &[usize]) -> Result<Fold> {
        let (mut plan, mut combiner) = (self.plans[order[0]].copy()?, Combiner::new(&self.shape)?);
        let folded = order[1..].iter().try_for_each(|&at| {
            run.tick(4 * plan.values.len())?;
            combiner.absorb(run, &mut plan, &self.plans[at])
        });
        Ok(Fold { plan, finished: unless_stopped(folded)?.is_some() })
    }

    fn publish(&self, run: &Run, Fold { plan, finished }: Fold) -> Result<Outcome> {
        let (sense, exact) = (run.sense(), finished && self.plans.len() <= 2);
        if let Some(row) = plan.cost.iter().position(|cost| cost.is_infinite()).filter(|_| exact) {
            let message = format!("each side of the component with value {row} of index 0 has a forbidden tuple");
            return Err(Error::infeasible(message));
        }
        let outcome = publish(run, &self.shape, &plan)?;
        Ok(match exact {
            true => outcome.proven(sense.apply(plan.cost.iter().copied().collect::<ExactSum>().down())),
            false => outcome.with_bound(sense.apply(self.bound), sense, self.whole),
        })
    }
}
