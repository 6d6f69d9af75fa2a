//! Layered models that are large enough for pricing rounds, threads and parts.

use planbound::{Error, Options, Outcome};
use rand::RngExt;

use crate::check::{Owned, Problem};
use crate::common::{INF, Rng, rng, same_at_every_level};

type Cost = fn(&mut Rng) -> f64;

/// Plants, any depots, and customers. Tables alternate: a layer's bounds, then the lanes to the next.
fn layered(rng: &mut Rng, dims: &[usize], capped: bool, cost: Cost) -> Problem {
    let last = dims.len() - 1;
    let demand: Vec<f64> = (0..dims[last]).map(|_| rng.random_range(10..100).into()).collect();
    let total: f64 = demand.iter().sum();
    let mut tables = Vec::new();
    for layer in 0..last {
        let (axis, lanes) = (layer as u32, dims[layer] * dims[layer + 1]);
        let upper =
            (0..dims[layer]).map(|_| (total / dims[layer] as f64 * rng.random_range(1.0..1.5)).ceil()).collect();
        tables.push(Owned { axes: vec![axis], upper: Some(upper), ..Owned::default() });
        let upper = capped.then(|| (0..lanes).map(|_| rng.random_range(0..40).into()).collect());
        tables.push(Owned {
            axes: vec![axis, axis + 1],
            cost: Some((0..lanes).map(|_| cost(rng)).collect()),
            upper,
            ..Owned::default()
        });
    }
    tables.push(Owned { axes: vec![last as u32], lower: Some(demand), ..Owned::default() });
    Problem { dims: dims.to_vec(), tables, maximize: false }
}

/// The certificate, with a shortest path in place of a walk through every tuple.
fn verify(problem: &Problem, outcome: &Outcome, slack: f64) {
    let prices = problem.verify_slackness(outcome, &problem.verify_feasible(outcome, 1e-6), slack);
    let mut least: Vec<f64> = prices[0].iter().map(|price| -price).collect();
    for layer in 1..problem.dims.len() {
        let (cost, size) = (problem.tables[2 * layer - 1].cost.as_ref().unwrap(), problem.dims[layer]);
        let lane = |cell: usize| cost[cell] - prices[2 * layer - 1].get(cell).unwrap_or(&0.0);
        least = (0..size)
            .map(|to| {
                (0..least.len()).map(|from| least[from] + lane(from * size + to)).fold(INF, f64::min)
                    - prices[2 * layer][to]
            })
            .collect();
    }
    assert!(least.iter().all(|&margin| margin >= -slack), "a path is underpriced");
}

const COSTS: [(Cost, f64); 7] = [
    (|rng| rng.random_range(1..10_000).into(), 0.0),
    (|rng| rng.random_range(1..4).into(), 0.0),
    (|rng| rng.random(), 1e-9),
    (|rng| f64::from(rng.random_range(1..4)) * 0.1, 1e-9),
    (|rng| if rng.random_bool(0.5) { INF } else { rng.random_range(1..100).into() }, 0.0),
    (|rng| if rng.random_bool(0.3) { 1e9 } else { rng.random() }, 1e-9),
    (|rng| if rng.random_bool(0.3) { 1e18 } else { rng.random_range(1..100).into() }, 0.0),
];

#[test]
fn every_kind_of_cost_is_solved_to_a_proof() {
    for (seed, (cost, slack)) in COSTS.into_iter().enumerate() {
        for dims in [&[90, 130][..], &[43, 70, 201], &[30, 30, 30, 30, 30, 30]] {
            for capped in [false, true] {
                let problem = layered(&mut rng(seed as u64), dims, capped, cost);
                verify(&problem, &problem.solve(Options::new()).unwrap(), slack);
            }
        }
    }
}

/// A chain this long begins with cost scaling, on candidates that may not be able to carry the demand.
#[test]
fn many_periods_are_solved_to_a_proof() {
    for (seed, capped) in [(0, false), (2, true), (4, true)] {
        let problem = layered(&mut rng(seed as u64), &[50; 102], capped, COSTS[seed].0);
        verify(&problem, &problem.solve(Options::new()).unwrap(), COSTS[seed].1);
    }
}

#[test]
fn few_plants_serve_many_customers_in_little_work() {
    for dims in [[3, 15_000], [7, 25_000]] {
        let problem = layered(&mut rng(4), &dims, false, COSTS[0].0);
        let plan = problem.solve(Options::new()).unwrap();
        verify(&problem, &plan, 0.0);
        assert!(plan.work < 10_000 * dims[1] as u64, "{}", plan.work);
    }
}

/// Every node's cheapest lanes lead to the same few others.
#[test]
fn costs_that_are_products_take_little_work() {
    let mut problem = layered(&mut rng(5), &[400, 400], false, COSTS[0].0);
    problem.tables[1].cost = Some((0..400 * 400).map(|cell| f64::from((cell / 400 + 1) * (cell % 400 + 1))).collect());
    let plan = problem.solve(Options::new()).unwrap();
    verify(&problem, &plan, 0.0);
    assert!(plan.work < 150 * 400 * 400, "{}", plan.work);
}

#[test]
fn balanced_real_amounts_are_feasible() {
    let rng = &mut rng(1);
    let mut problem = layered(rng, &[150, 170], false, |rng| rng.random());
    for (table, size) in [(0, 150), (2, 170)] {
        let weights: Vec<f64> = (0..size).map(|_| rng.random()).collect();
        let shares: Vec<_> = weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect();
        (problem.tables[table].lower, problem.tables[table].upper) = (Some(shares.clone()), Some(shares));
    }
    verify(&problem, &problem.solve(Options::new()).unwrap(), 1e-9);
}

#[test]
fn threads_give_the_same_plan() {
    let mut problem = layered(&mut rng(2), &[2900, 2900], false, COSTS[0].0);
    let [one, two] = [1, 2].map(|threads| problem.solve(Options::new().threads(threads)).unwrap());
    verify(&problem, &two, 0.0);
    assert_eq!((one.indices, one.values), (two.indices, two.values));
    problem.tables[1].cost.as_mut().unwrap()[2000 * 2900 + 7] = f64::NAN;
    assert_eq!(problem.solve(Options::new().threads(2)).unwrap_err().to_string(), "tables[1].cost[2000][7] is NaN");
}

#[test]
fn a_near_start_saves_work() {
    for capped in [false, true] {
        let rng = &mut rng(3);
        let mut problem = layered(rng, &[200, 250, 400], capped, COSTS[0].0);
        let mut start = problem.solve(Options::new()).unwrap();
        let cold = start.work;
        for changed in [1, 4, 3, 0, 2] {
            let table = &mut problem.tables[changed];
            for value in table.cost.as_mut().or(table.lower.as_mut()).or(table.upper.as_mut()).unwrap() {
                *value = if rng.random_bool(0.01) { (*value * rng.random_range(0.9..1.1)).round() } else { *value };
            }
            start = problem.solve(Options::new().start(&start)).unwrap();
            verify(&problem, &start, 0.0);
            assert!(2 * start.work < cold, "{} against {cold}", start.work);
        }
    }
}

#[test]
fn a_starved_customer_is_the_whole_conflict() {
    let mut problem = layered(&mut rng(4), &[40, 50, 60], true, COSTS[0].0);
    problem.tables[4].lower.as_mut().unwrap()[7] = 51.0;
    problem.tables[3].upper.as_mut().unwrap().iter_mut().skip(7).step_by(60).for_each(|upper| *upper = 1.0);
    let answer = problem.solve(Options::new());
    problem.verify(&answer, 0.0);
    let Err(Error::Infeasible { conflicts, message, .. }) = answer else { panic!("{answer:?}") };
    assert_eq!((conflicts.len(), &message[..]), (51, "tables[4] needs at least 51, but tables[3] allows at most 50"));
}

#[test]
fn a_limit_gives_a_whole_plan_or_none() {
    let problem = layered(&mut rng(5), &[60, 70, 80], false, COSTS[0].0);
    let best = problem.solve(Options::new()).unwrap();
    for work_limit in (0..30).map(|step| 1 + step * best.work / 29) {
        match problem.solve(Options::new().work_limit(work_limit)) {
            Ok(plan) => {
                problem.verify_feasible(&plan, 0.0);
                assert!(plan.bound <= best.objective && (!plan.optimal || plan.objective == best.objective));
            }
            Err(error) => assert!(matches!(error, Error::Stopped { .. }), "{error}"),
        }
    }
}

#[test]
fn every_vector_level_gives_the_same_plan() {
    let plan = |(cost, _)| layered(&mut rng(6), &[45, 67, 123], true, cost).solve(Options::new()).unwrap();
    same_at_every_level(|| COSTS.map(plan).map(|plan| (plan.indices, plan.values, plan.duals, plan.work)));
}
