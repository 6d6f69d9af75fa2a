//! Judges any answer: a solution must be feasible and priced right, and on a small instance the bound, `optimal`,
//! the guarantee and a claim of infeasibility must agree with exhaustive search.

use std::collections::{BTreeMap, BTreeSet};

use planbound::ffi::*;

use super::args::Args;
use super::exports::{Export, Family};
use crate::common::{Answer, INF};

#[allow(dead_code)]
#[path = "../../matching/check.rs"]
mod graphs;
#[allow(dead_code)]
#[path = "../../vector_sum/check.rs"]
mod sums;
#[allow(dead_code)]
#[path = "../../tours/check.rs"]
mod tours;

/// Whether two sums of terms as large as `size` are equal but for rounding.
pub fn close(a: f64, b: f64, size: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.abs().max(b.abs()) + 1e-13 * size + 1e-320
}

pub struct Case<'a> {
    pub export: &'a Export,
    pub args: &'a Args,
    /// 1 when minimising, -1 when maximising.
    pub sign: f64,
    /// Whether all numbers are whole and small enough for their sums to be exact. Then no rounding is allowed for.
    exact: bool,
}

impl<'a> Case<'a> {
    pub fn new(export: &'a Export, args: &'a Args, options: &planbound_options) -> Self {
        let mut numbers = args.0.keys().flat_map(|name| args.reals(name)).filter(|number| number.is_finite());
        let exact = !args.has("dim") && numbers.all(|number| number.fract() == 0.0 && number.abs() < 2f64.powi(44));
        Self { export, args, exact, sign: if export.maximizes(options.maximize != 0) { -1.0 } else { 1.0 } }
    }

    /// Whether `a` is no worse than `b`, but for rounding.
    pub fn no_worse(&self, a: f64, b: f64) -> bool {
        let rounded = !self.exact || a.abs() >= 2f64.powi(53);
        self.sign * a <= self.sign * b || rounded && a.is_finite() && b.is_finite() && close(a, b, self.cancelling())
    }

    /// The size of the terms that may cancel in an objective.
    fn cancelling(&self) -> f64 {
        let buffers = self.args.0.keys().filter(|name| name.ends_with("cost"));
        let costs = buffers.flat_map(|name| self.args.reals(name)).filter(|cost| cost.is_finite());
        if costs.clone().any(|&cost| cost < 0.0) { 100.0 * costs.map(|cost| cost.abs()).sum::<f64>() } else { 0.0 }
    }

    pub fn judge(&self, answer: &Answer) {
        match answer.status {
            PLANBOUND_OK => self.judge_solution(answer),
            PLANBOUND_INFEASIBLE => {
                assert!(self.optimum().is_none_or(f64::is_infinite), "it is feasible");
            }
            PLANBOUND_STOPPED => {
                assert!(self.optimum().is_none_or(|best| self.no_worse(answer.bound, best)), "the bound")
            }
            PLANBOUND_UNBOUNDED => assert!(matches!(self.export.family, Family::Flow | Family::Transport)),
            status => assert_ne!(status, PLANBOUND_OUT_OF_MEMORY),
        }
    }

    /// Judges several runs on the instance by each other: every bound holds against every solution, and where there is
    /// a solution no run refuses or calls it infeasible.
    pub fn compare(&self, answers: &[Answer]) {
        for solution in answers.iter().filter(|answer| answer.status == PLANBOUND_OK && self.export.is_priced()) {
            for other in answers {
                if other.status == PLANBOUND_UNBOUNDED {
                    assert!(answers.iter().all(|answer| answer.bound == -self.sign * INF), "a bound, but unbounded");
                    continue;
                }
                assert!([PLANBOUND_OK, PLANBOUND_STOPPED].contains(&other.status), "{}", other.message);
                assert!(self.no_worse(other.bound, solution.objective), "bound {} for {solution:?}", other.bound);
            }
        }
    }

    fn judge_solution(&self, answer: &Answer) {
        let Some(priced) = self.price(answer) else { return };
        let Answer { objective, bound, guarantee, .. } = *answer;
        let terms = self.cancelling() * answer.values.iter().fold(1.0, |most, amount| (amount / 1000.0).max(most));
        assert!(objective.is_finite() && close(priced, objective, terms), "the objective is {priced}");
        assert!(self.sign * bound <= self.sign * objective && (0.0..=1.0).contains(&answer.gap), "the bound or gap");
        assert!(!answer.optimal || self.no_worse(objective, bound), "optimal, but not by its bound");
        if let Some(best) = self.optimum() {
            assert!(self.no_worse(bound, best), "the bound is past the optimum {best}");
            assert!(!answer.optimal || self.no_worse(objective, best), "the optimum is {best}");
            let kept = self.no_worse(objective, guarantee * best) || close(objective, guarantee * best, 0.0);
            assert!(guarantee.is_nan() || kept, "the guarantee, where the optimum is {best}");
        }
    }

    /// Checks that a solution is feasible, and gives its objective if the problem has one.
    fn price(&self, answer: &Answer) -> Option<f64> {
        let (args, indices) = (self.args, &answer.indices[..]);
        match self.export.family {
            Family::Start => assert_eq!(indices, &args.indices("indices")[..args.size("rows") * args.size("width")]),
            Family::Estimate => assert!(!answer.values.is_empty() && answer.values.iter().all(|value| *value >= 0.0)),
            Family::Cycles => cycles(args, answer),
            Family::Totals => totals(args, answer),
            Family::Degrees => drop(self.subgraph(indices)),
            Family::Flow => return Some(flow(args, &answer.values)),
            Family::Transport => return Some(plan(args, answer)),
            Family::Matching | Family::Factor | Family::Subgraph => return Some(self.subgraph(indices)),
            Family::Tour | Family::TwoTours => return Some(self.tours(indices)),
            Family::Sum => return self.sum(answer),
            _ => return Some(self.assignment(indices)),
        }
        None
    }

    /// By exhaustive search, if the instance is small. Infinite if there is no solution.
    fn optimum(&self) -> Option<f64> {
        let (maximize, family) = (self.sign < 0.0, self.export.family);
        let n = if self.args.has("n") { self.args.size("n") } else { 0 };
        match family {
            Family::Assignment | Family::Axial | Family::Sparse | Family::Cyclic | Family::Combine => {
                self.best_assignment()
            }
            Family::Matching | Family::Factor | Family::Degrees | Family::Subgraph if (1..=7).contains(&n) => {
                Some(self.best_subgraph())
            }
            Family::Tour if (3..=10).contains(&n) => Some(tours::best_tour(n, &self.weights("cost"), maximize)),
            Family::TwoTours if (3..=7).contains(&n) => {
                Some(tours::best_two_tours(n, [&self.weights("cost"), &self.weights("second_cost")], maximize))
            }
            _ => None,
        }
    }

    fn shape(&self) -> Vec<usize> {
        match self.export.family {
            Family::Assignment => vec![self.args.size("rows"), self.args.size("columns")],
            Family::Combine => vec![self.args.size("n"); self.args.size("rank")],
            _ if self.args.has("n") => vec![self.args.size("n"); 3],
            _ => self.args.dims().to_vec(),
        }
    }

    /// Gives the cost of any tuple: an infinitely bad one if it may not be used.
    fn tuple_costs(&self) -> impl Fn(&[u32]) -> f64 {
        let (dims, cost, mut listed) = (self.shape(), self.args.reals("cost"), BTreeMap::new());
        let count = match self.export.family {
            Family::Sparse => Some(self.args.size("count")),
            Family::Combine => Some(self.args.size("count") * self.args.size("n")),
            _ => None,
        };
        for at in 0..count.unwrap_or(0) {
            let known = listed.entry(&self.args.indices("tuples")[at * dims.len()..][..dims.len()]).or_insert(INF);
            *known = (self.sign * cost[at]).min(*known);
        }
        move |tuple| match count {
            Some(_) => self.sign * listed.get(tuple).copied().unwrap_or(INF),
            None => cost[position(tuple, &dims)],
        }
    }

    fn assignment(&self, indices: &[u32]) -> f64 {
        let (dims, cost) = (self.shape(), self.tuple_costs());
        let tuples: Vec<&[u32]> = indices.chunks(dims.len().max(1)).collect();
        assert!(tuples.len() == dims.iter().copied().min().unwrap_or(0) && tuples.is_sorted(), "the rows");
        for axis in 0..dims.len() {
            assert_eq!(
                tuples.iter().map(|tuple| tuple[axis]).collect::<BTreeSet<_>>().len(),
                tuples.len(),
                "a value twice"
            );
        }
        assert!(self.export.family != Family::Cyclic || is_cyclic(&tuples), "not single cycles");
        tuples.into_iter().map(cost).sum()
    }

    fn best_assignment(&self) -> Option<f64> {
        let (dims, cost) = (self.shape(), self.tuple_costs());
        let (axis, &rows) = dims.iter().enumerate().min_by_key(|&(_, size)| size)?;
        let cells =
            dims.iter().try_fold(1usize, |cells, &size| cells.checked_mul(size)).filter(|&cells| cells <= 130)?;
        let tuple = |cell: usize| {
            (0..dims.len()).map(|a| (cell / dims[a + 1..].iter().product::<usize>() % dims[a]) as u32).collect()
        };
        let tuples: Vec<Vec<u32>> = (0..cells).filter(|_| rows <= 7).map(tuple).collect();
        let (mut best, mut open) = (INF, vec![(Vec::<&[u32]>::new(), 0.0)]);
        while let Some((chosen, total)) = open.pop() {
            if chosen.len() == rows && total < best && (self.export.family != Family::Cyclic || is_cyclic(&chosen)) {
                best = total;
            }
            for next in tuples.iter().filter(|next| next[axis] as usize == chosen.len()) {
                if chosen.iter().all(|old| old.iter().zip(next).all(|(a, b)| a != b)) && cost(next).is_finite() {
                    open.push(([&chosen[..], &[next]].concat(), total + self.sign * cost(next)));
                }
            }
        }
        (rows <= 7).then_some(self.sign * best)
    }

    /// The n x n weights of a graph problem, of which those with i < j count.
    fn weights(&self, name: &str) -> Vec<f64> {
        let (args, n) = (self.args, self.args.size("n"));
        let weight = |i: usize, j: usize| match self.export {
            _ if i == j => 0.0,
            export if export.takes("points") => {
                let (points, dim) = (args.reals("points"), args.size("dim"));
                (0..dim).map(|axis| points[i * dim + axis] - points[j * dim + axis]).fold(0.0, f64::hypot)
            }
            export if export.takes("cost") => args.reals(if args.has(name) { name } else { "cost" })[i * n + j],
            _ => 0.0,
        };
        (0..n * n).map(|at| weight((at / n).min(at % n), (at / n).max(at % n))).collect()
    }

    fn tours(&self, indices: &[u32]) -> f64 {
        match (self.args.size("n"), self.export.family) {
            (0, _) => indices.len() as f64,
            (n, Family::Tour) => tours::tour(n, &self.weights("cost"), indices),
            (n, _) => tours::two_tours(n, [&self.weights("cost"), &self.weights("second_cost")], indices),
        }
    }

    fn degree_range(&self) -> [Vec<u32>; 2] {
        let (args, n) = (self.args, self.args.size("n"));
        let given = |name| args.has(name).then(|| args.indices(name)[..n].to_vec());
        match self.export.family {
            Family::Matching => {
                [vec![u32::from(args.get::<i32>("cardinality") == PLANBOUND_MATCH_PERFECT); n], vec![1; n]]
            }
            Family::Factor => {
                let least = given("degree_min").unwrap_or(vec![0; n]);
                [least.clone(), given("degree_max").unwrap_or(least)]
            }
            _ if args.has("degree") => [(); 2].map(|()| vec![args.size("degree").min(1 << 30) as u32; n]),
            _ => [(); 2].map(|()| args.indices("degrees")[..n].to_vec()),
        }
    }

    fn is_connected_enough(&self, edges: &[u32]) -> bool {
        let mut part: Vec<usize> = (0..self.args.size("n")).collect();
        for edge in edges.chunks(2) {
            let (from, to) = (part[edge[0] as usize], part[edge[1] as usize]);
            part.iter_mut().filter(|part| **part == from).for_each(|part| *part = to);
        }
        let wanted = self.export.family == Family::Subgraph
            || self.args.has("connected") && self.args.get::<i32>("connected") != 0;
        !wanted || part.windows(2).all(|two| two[0] == two[1])
    }

    fn subgraph(&self, edges: &[u32]) -> f64 {
        let (weight, degrees) = graphs::edges(self.args.size("n"), &self.weights("cost"), edges);
        let [least, most] = self.degree_range();
        assert!((0..degrees.len()).all(|v| (least[v]..=most[v]).contains(&degrees[v])), "the degrees are {degrees:?}");
        assert!(self.is_connected_enough(edges), "not connected");
        weight
    }

    fn best_subgraph(&self) -> f64 {
        let (cost, [least, most]) = (self.weights("cost"), self.degree_range());
        let with_ends = |count: usize| {
            let accept = |edges: &[u32]| edges.len() >= count && self.is_connected_enough(edges);
            graphs::best_subgraph(&cost, self.sign, [&least, &most], &accept)
        };
        let largest = self.args.has("cardinality") && self.args.get::<i32>("cardinality") == PLANBOUND_MATCH_LARGEST;
        self.sign * (0..=if largest { least.len() } else { 0 }).rev().find_map(with_ends).unwrap_or(INF)
    }

    /// Its checker knows how much a sum of vectors may cancel, so it judges the whole answer.
    fn sum(&self, answer: &Answer) -> Option<f64> {
        let (args, n, dim) = (self.args, self.args.size("n"), self.args.size("dim"));
        let norm = match args.has("facets") {
            true => sums::Norm::Facets(&args.reals("normals")[..args.size("facets") * dim]),
            false => sums::Norm::P(if args.has("p") { args.get("p") } else { 2.0 }),
        };
        let subset = args.get::<i32>("form") == PLANBOUND_SUM_SUBSET;
        let problem = sums::Problem { n, dim, vectors: &args.reals("vectors")[..n * dim], subset, norm };
        let best = if n <= 10 { problem.optimum() } else { answer.objective };
        if best.is_finite() && problem.value(&answer.values).is_finite() {
            problem.verify(best, &answer.values, answer.objective, answer.bound, answer.optimal);
        }
        None
    }
}

fn position(tuple: &[u32], dims: &[usize]) -> usize {
    assert!(tuple.iter().zip(dims).all(|(&value, &size)| (value as usize) < size), "{tuple:?} is out of range");
    tuple.iter().zip(dims).fold(0, |at, (&value, size)| at * size + value as usize)
}

fn is_cyclic(tuples: &[&[u32]]) -> bool {
    [(0, 1), (1, 2), (0, 2)].into_iter().all(|(from, to)| {
        let next: BTreeMap<u32, u32> = tuples.iter().map(|tuple| (tuple[from], tuple[to])).collect();
        let cycle = std::iter::successors(next.get(&0), |at| next.get(at)).take_while(|&&at| at != 0);
        tuples.is_empty() || cycle.count() == tuples.len() - 1
    })
}

fn assert_within(what: &str, amount: f64, [lower, upper]: [f64; 2], size: f64) {
    assert!(close(amount.max(lower).min(upper), amount, 1e4 * size), "{what} is {amount}, outside {lower} to {upper}");
}

/// What an amount costs. No amount costs nothing, even where it is forbidden.
fn charge(cost: f64, amount: f64) -> f64 {
    if amount == 0.0 { 0.0 } else { cost * amount }
}

fn flow(args: &Args, flow: &[f64]) -> f64 {
    let (mut outflow, size) = (vec![0.0; args.size("nodes")], flow.iter().map(|amount| amount.abs()).sum());
    assert_eq!(flow.len(), args.size("arcs"));
    for (arc, &amount) in flow.iter().enumerate() {
        assert_within("a flow", amount, [args.real_or("lower", arc, 0.0), args.real_or("upper", arc, INF)], size);
        outflow[args.indices("tail")[arc] as usize] += amount;
        outflow[args.indices("head")[arc] as usize] -= amount;
    }
    for (node, amount) in outflow.into_iter().enumerate() {
        let least = args.real_or("supply_min", node, 0.0);
        assert_within("a supply", amount, [least, args.real_or("supply_max", node, least)], size);
    }
    flow.iter().enumerate().map(|(arc, &amount)| charge(args.real_or("cost", arc, 0.0), amount)).sum()
}

fn cycles(args: &Args, answer: &Answer) {
    let (given, mut flow) = (&args.reals("flow")[..args.size("arcs")], vec![0.0; args.size("arcs")]);
    for cycle in answer.indices.as_chunks::<2>().0.chunk_by(|a, b| a[0] == b[0]) {
        for (row, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            assert_eq!(args.indices("head")[row[1] as usize], args.indices("tail")[next[1] as usize]);
            flow[row[1] as usize] += answer.values[row[0] as usize];
        }
    }
    given.iter().zip(flow).for_each(|(&arc, amount)| assert_within("a flow", amount, [arc; 2], given.iter().sum()));
}

/// The amounts of a plan, summed by the values of `axes`.
fn summed(rank: usize, tuples: &[u32], amounts: &[f64], axes: &[u32]) -> BTreeMap<Vec<u32>, f64> {
    let mut sums = BTreeMap::new();
    for (row, &amount) in amounts.iter().enumerate().filter(|(_, amount)| **amount != 0.0) {
        *sums.entry(axes.iter().map(|&axis| tuples[row * rank + axis as usize]).collect()).or_default() += amount;
    }
    sums
}

fn totals(args: &Args, answer: &Answer) {
    let (amounts, axes) =
        (&args.reals("amounts")[..args.size("rows")], &args.indices("axes")[..args.size("axis_count")]);
    let mut sums = summed(args.size("rank"), args.indices("tuples"), amounts, axes);
    sums.retain(|_, sum| *sum != 0.0);
    assert_eq!(sums.keys().flatten().copied().collect::<Vec<_>>(), answer.indices);
    assert!(sums.len() == answer.values.len() && sums.values().zip(&answer.values).all(|(a, b)| close(*a, *b, 0.0)));
}

fn plan(args: &Args, answer: &Answer) -> f64 {
    let (size, mut objective) = (answer.values.iter().sum(), 0.0);
    assert!(answer.values.iter().all(|&amount| amount > 0.0), "an amount is not positive");
    for table in (0..args.size("table_count")).map(|at| args.table(at)) {
        let axes = &table.indices("axes")[..table.size("rank")];
        let (sparse, listed) = (table.get::<i32>("sparse") != 0, table.size("cell_count"));
        let shape: Vec<usize> = axes.iter().map(|&axis| args.dims()[axis as usize]).collect();
        let cells: BTreeMap<_, _> =
            (0..listed).map(|at| (&table.indices("cells")[at * axes.len()..][..axes.len()], at)).collect();
        let mut amounts = vec![0.0; if sparse { listed } else { shape.iter().product() }];
        for (cell, amount) in summed(args.size("rank"), &answer.indices, &answer.values, axes) {
            amounts[if sparse { cells[&cell[..]] } else { position(&cell, &shape) }] = amount;
        }
        for (at, amount) in amounts.into_iter().enumerate() {
            assert_within("a cell", amount, [table.real_or("lower", at, 0.0), table.real_or("upper", at, INF)], size);
            objective += charge(table.real_or("cost", at, 0.0), amount);
        }
    }
    objective
}
