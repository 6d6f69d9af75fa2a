//! Seeded random families with costs off the chain.

use planbound::{Error, Options, Outcome, transport};
use rand::RngExt;

use crate::brute::{Truth, truth};
use crate::check::Problem;
use crate::common::{INF, Rng, rng};
use crate::families::{chain_sets, tables_over};

/// Bounds on most single indices or on a random chain, and costs on random sets of axes, of which some lose many cells.
pub fn off_chain(rng: &mut Rng, largest: usize, units: (f64, f64)) -> Problem {
    let rank = rng.random_range(3..if largest > 3 { 5 } else { 6 });
    let dims: Vec<_> = (0..rank).map(|_| rng.random_range(2..=largest)).collect();
    let mut sets = if rng.random_bool(0.3) { chain_sets(rng, rank) } else { Vec::new() };
    sets.extend((0..rank as u32).filter(|_| rng.random_bool(0.85)).map(|axis| (vec![axis], true)));
    for _ in 0..rng.random_range(1..4) {
        sets.push(((0..rank as u32).filter(|_| rng.random_bool(0.8)).collect(), false));
    }
    let mut problem = tables_over(rng, &dims, &sets, units);
    let (share, worst) = ([0.0, 0.0, 0.0, 0.2, 0.5][rng.random_range(0..5)], problem.sign() * INF);
    let wide = problem.tables.iter_mut().filter(|table| table.axes.len() > 2);
    wide.flat_map(|table| table.cost.iter_mut().flatten())
        .filter(|_| rng.random_bool(share))
        .for_each(|cost| *cost = worst);
    problem
}

pub fn project(problem: &Problem, options: Options) -> Result<Outcome, Error> {
    problem.with_tables(|tables| transport::project(&problem.dims, tables, &options.maximize(problem.maximize)))
}

/// The problem with no bounds but those that an error says cannot all hold.
fn only_conflicts(problem: &Problem, error: &Error) -> Problem {
    let Error::Infeasible { conflicts, shortfall, .. } = error else { panic!("{error}") };
    assert!(*shortfall > 0.0);
    let mut fewer = problem.clone();
    for (group, table) in fewer.tables.iter_mut().enumerate() {
        for (upper, bounds, none) in [(false, &mut table.lower, 0.0), (true, &mut table.upper, INF)] {
            for (cell, bound) in bounds.iter_mut().flatten().enumerate() {
                if !conflicts.iter().any(|c| (c.group as usize, c.cell as usize, c.upper) == (group, cell, upper)) {
                    *bound = none;
                }
            }
        }
    }
    fewer
}

/// Checks all that an answer claims. Says whether it is the truth.
fn agrees(problem: &Problem, answer: &Result<Outcome, Error>, truth: Truth) -> bool {
    let sign = problem.sign();
    match (answer, truth) {
        (Ok(plan), Truth::Optimum(optimum)) => {
            problem.verify_feasible(plan, 0.0);
            assert!(sign * plan.bound <= optimum && (!plan.optimal || sign * plan.objective == optimum), "{plan:?}");
            if !plan.duals.is_empty() {
                problem.verify(answer, 0.0);
            }
            return sign * plan.objective == optimum;
        }
        (Ok(plan), Truth::Unbounded) => {
            problem.verify_feasible(plan, 0.0);
            assert_eq!(sign * plan.bound, -INF);
        }
        (Err(Error::Stopped { bound, .. }), Truth::Optimum(optimum)) => assert!(sign * bound <= optimum),
        (Err(Error::Stopped { .. }), _) => {}
        (Err(Error::Unbounded(_)), Truth::Unbounded) => return true,
        (Err(error), Truth::Infeasible) => {
            let named = error.to_string();
            let mut numbers =
                named.split("tables[").skip(1).map(|rest| rest.split(']').next().unwrap().parse::<usize>());
            assert!(numbers.all(|number| number.unwrap() < problem.tables.len()), "{named}");
            assert!(
                crate::brute::truth(&only_conflicts(problem, error)).is_none_or(|truth| truth == Truth::Infeasible)
            );
            return true;
        }
        _ => panic!("{answer:?} against {truth:?}: {problem:?}"),
    }
    false
}

#[test]
fn small_problems_agree_with_brute_force() {
    let (mut seen, mut missed, mut proven) = ([0; 3], [0; 3], [0; 2]);
    for seed in 0..1200 {
        let rng = &mut rng(seed);
        let problem = off_chain(rng, 2 + seed as usize % 2, ([1.0, 0.125, 2f64.powi(30)][seed as usize % 3], 1.0));
        let answer = problem.solve(Options::new());
        let Some(truth) = truth(&problem).filter(|_| !matches!(answer, Err(Error::Unsupported(_)))) else {
            answer.iter().for_each(|plan| drop(problem.verify_feasible(plan, 0.0)));
            continue;
        };
        let kind = [Truth::Infeasible, Truth::Unbounded].iter().position(|&other| other == truth).unwrap_or(2);
        seen[kind] += 1;
        missed[kind] += usize::from(!agrees(&problem, &answer, truth));
        answer.iter().filter(|plan| plan.optimal).for_each(|plan| proven[usize::from(plan.duals.is_empty())] += 1);
        agrees(&problem, &project(&problem, Options::new()), truth);
        agrees(&problem, &problem.solve(Options::new().work_limit(1 << rng.random_range(0..20))), truth);
    }
    println!("seen {seen:?}, missed {missed:?}, proven by a flow and by the relaxation {proven:?}");
    assert!(seen[0] > 30 && missed == [0; 3] && proven.iter().all(|&count| count > 30));
}

#[test]
fn real_bounds_reach_the_linear_optimum() {
    let mut solved = 0;
    for seed in 0..900 {
        let cost = [0.37, 2f64.powi(500), 2f64.powi(-500)][seed as usize % 3];
        let [whole, real] =
            [1.0, [0.1, 1.0 / 7.0][seed as usize % 2]].map(|unit| off_chain(&mut rng(seed), 6, (cost, unit)));
        let unit = [0.1, 1.0 / 7.0][seed as usize % 2];
        match (whole.solve(Options::new()), real.solve(Options::new())) {
            (Ok(rounded), Ok(plan)) => {
                whole.verify_feasible(&rounded, 0.0);
                real.verify_feasible(&plan, 1e-11);
                // The linear optimum scales with the bounds, and is the best bound that the whole problem gets.
                assert!(plan.optimal || (plan.objective - plan.bound).abs() < 1e-9 * cost, "{seed}: {plan:?}");
                assert!(real.sign() * (plan.objective / unit - rounded.objective) <= 1e-7 * cost, "{seed}");
                assert!(cost > 1.0 || (plan.objective / unit - rounded.bound).abs() <= 1e-5 * cost, "{seed}");
                solved += 1;
            }
            (Err(Error::Stopped { .. }), Ok(plan)) => drop(real.verify_feasible(&plan, 1e-11)),
            (Err(a), Err(b)) => assert_eq!(std::mem::discriminant(&a), std::mem::discriminant(&b), "{seed}: {a}, {b}"),
            (a, b) => panic!("{seed}: {a:?} but {b:?}"),
        }
    }
    assert!(solved > 300);
}
