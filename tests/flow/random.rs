//! Seeded random networks, checked by their certificates.

use planbound::{Error, Options, flow};
use rand::RngExt;

use crate::check::Problem;
use crate::common::{INF, Rng, rng, same_at_every_level};

/// A network of every kind of arc and bound. `units` are those of costs and of amounts.
fn awkward(rng: &mut Rng, nodes: usize, arcs: usize, units: (f64, f64)) -> Problem {
    let mut problem = Problem { maximize: rng.random_bool(0.3), ..Problem::default() };
    let sign = if problem.maximize { -1.0 } else { 1.0 };
    let range = |rng: &mut Rng, around: f64| {
        let mut reach = || [0.0, 0.0, 1.0, 2.0, 5.0, 9.0, INF][rng.random_range(0..7)];
        ((around - reach()) * units.1, (around + reach()) * units.1)
    };
    // Most networks are built round a flow, and so are feasible.
    let (mut supplies, noise) = (vec![0.0; nodes], rng.random_range(0..3) / 2);
    for _ in 0..arcs {
        let (tail, head, amount) =
            (rng.random_range(0..nodes), rng.random_range(0..nodes), rng.random_range(-3..5i32).max(0));
        let (lower, upper) = range(rng, amount.into());
        let lower = if rng.random_bool(0.9) { lower.max(0.0) } else { lower };
        let least = if upper < INF || rng.random_bool(0.4) { -9 } else { 0 };
        let cost = if amount <= noise && rng.random_bool(0.1) {
            INF
        } else {
            f64::from(rng.random_range(least..20)) * units.0
        };
        problem.add_arc(tail, head, (lower, upper), sign * cost);
        supplies[tail] += f64::from(amount);
        supplies[head] -= f64::from(amount);
    }
    for supply in supplies {
        let supply = supply + f64::from(rng.random_range(-4 * noise..=4 * noise));
        let (min, max) = if rng.random_bool(0.3) { range(rng, supply) } else { (supply * units.1, supply * units.1) };
        problem.supply_min.push(min);
        problem.supply_max.push(max);
    }
    problem
}

/// Sources and sinks in `parts` separate sparse networks, each with a costly ring that can carry everything.
fn sparse(rng: &mut Rng, parts: usize, nodes: usize, degree: usize) -> Problem {
    let mut problem = Problem { supply_min: vec![0.0; parts * nodes], ..Problem::default() };
    for first in (0..parts).map(|part| part * nodes) {
        let any = |rng: &mut Rng| first + rng.random_range(0..nodes);
        for node in 0..nodes {
            problem.add_arc(first + node, first + (node + 1) % nodes, (0.0, INF), 1000.0);
            for _ in 1..degree {
                let (upper, cost) = (rng.random_range(0..60).into(), rng.random_range(-5..500).into());
                problem.add_arc(any(rng), any(rng), (0.0, upper), cost);
            }
        }
        for _ in 0..nodes.isqrt() {
            let amount = f64::from(rng.random_range(1..300));
            problem.supply_min[any(rng)] += amount;
            problem.supply_min[any(rng)] -= amount;
        }
    }
    problem.supply_max = problem.supply_min.clone();
    problem
}

#[test]
fn small_networks_prove_their_answers() {
    let mut seen = [0; 3];
    for seed in 0..6000 {
        let rng = &mut rng(seed);
        let (units, slack) = [
            ((1.0, 1.0), 0.0),
            ((0.125, 0.1), 1e-9),
            ((2f64.powi(46), 1.0), 0.0),
            ((1.0, 2f64.powi(48)), 0.0),
            ((1.0, 1.0 / 7.0), 1e-9),
        ][seed as usize % 5];
        let (nodes, arcs) = (rng.random_range(1..9), rng.random_range(0..16));
        let problem = awkward(rng, nodes, arcs, units);
        let answer = problem.solve(Options::new());
        problem.verify(&answer, slack);
        seen[answer.map_or_else(|error| 1 + usize::from(matches!(error, Error::Unbounded(_))), |_| 0)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

#[test]
fn larger_networks_prove_their_answers() {
    for (seed, (parts, nodes, degree)) in
        [(1, 300, 4), (1, 100, 60), (6, 700, 8), (1, 9000, 4), (3, 120, 50)].into_iter().enumerate()
    {
        let rng = &mut rng(seed as u64);
        let mut problem = sparse(rng, parts, nodes, degree);
        for threads in [1, 2] {
            problem.verify(&problem.solve(Options::new().threads(threads)), 0.0);
        }
        let mut real = problem.clone();
        real.cost.iter_mut().for_each(|cost| *cost *= 1.0 + rng.random::<f64>());
        real.verify(&real.solve(Options::new()), 1e-6);
        let mut endless = problem.clone();
        endless.add_arc(1, 0, (0.0, INF), -1001.0);
        assert!(matches!(endless.solve(Options::new()), Err(Error::Unbounded(_))));
        problem.upper.iter_mut().for_each(|upper| *upper = upper.min(2.0));
        let answer = problem.solve(Options::new());
        assert!(matches!(answer, Err(Error::Infeasible { .. })));
        problem.verify(&answer, 0.0);
    }
}

/// Networks this large and deep begin with cost scaling, whose steps depend on how the costs are spread.
#[test]
fn large_networks_prove_their_answers_under_any_spread_of_costs() {
    let rng = &mut rng(7);
    let mut plain = sparse(rng, 1, 10_500, 3);
    // Short arcs make it deep.
    for (tail, head) in plain.tail.iter().zip(&mut plain.head).filter(|(tail, head)| (**tail + 1) % 10_500 != **head) {
        *head = (tail + 10_400 + *head % 200) % 10_500;
    }
    let spreads: [fn(f64, &mut Rng) -> f64; 5] = [
        |_, _| 0.0,
        |cost, _| f64::from(cost > 250.0),
        |cost, rng| cost.signum() * 2f64.powi(rng.random_range(0..40)),
        |cost, rng| if rng.random_bool(0.4) { 1e9 } else { cost },
        |cost, _| if cost < 1000.0 { cost - 300.0 } else { cost },
    ];
    for spread in spreads {
        let problem = Problem { cost: plain.cost.iter().map(|&cost| spread(cost, rng)).collect(), ..plain.clone() };
        problem.verify(&problem.solve(Options::new()), 0.0);
    }
    for units in [(1.0, 1.0), (1.0, 2f64.powi(44)), (2f64.powi(46), 1.0)] {
        let mut problem = awkward(rng, 11_000, 50_000, units);
        problem.upper.iter_mut().for_each(|upper| *upper = upper.min(20.0 * units.1));
        problem.lower.iter_mut().for_each(|lower| *lower = lower.max(-20.0 * units.1));
        problem.verify(&problem.solve(Options::new()), 0.0);
    }
}

#[test]
fn any_start_gives_the_right_answer() {
    for seed in 0..1500 {
        let rng = &mut rng(seed);
        let Ok(start) = awkward(rng, 6, 12, (1.0, 1.0)).solve(Options::new()) else { continue };
        for _ in 0..6 {
            let problem = awkward(rng, 6, 12, (1.0, 1.0));
            problem.verify(&problem.solve(Options::new().start(&start)), 0.0);
        }
    }
}

#[test]
fn a_near_start_saves_work() {
    let rng = &mut rng(1);
    let mut problem = sparse(rng, 2, 2000, 6);
    let start = problem.solve(Options::new()).unwrap();
    problem.cost.iter_mut().step_by(100).for_each(|cost| *cost += 20.0);
    let warm = problem.solve(Options::new().start(&start));
    problem.verify(&warm, 0.0);
    assert!(3 * warm.unwrap().work < start.work);
}

#[test]
fn a_limit_gives_a_whole_flow_or_none() {
    let problem = sparse(&mut rng(2), 1, 400, 6);
    let best = problem.solve(Options::new()).unwrap();
    let mut stopped = 0;
    for work_limit in (0..40).map(|step| 1 + step * best.work / 40) {
        match problem.solve(Options::new().work_limit(work_limit)) {
            Ok(outcome) => {
                problem.verify_feasible(&outcome, 0.0);
                assert!(outcome.bound <= best.objective && (!outcome.optimal || outcome.objective == best.objective));
            }
            Err(error) => stopped += usize::from(matches!(error, Error::Stopped { .. }) || panic!("{error}")),
        }
    }
    assert!(stopped > 0);
}

#[test]
fn every_vector_level_gives_the_same_flow() {
    same_at_every_level(|| {
        sparse(&mut rng(3), 1, 500, 8).solve(Options::new()).map(|best| (best.values, best.duals, best.work))
    });
}

#[test]
fn cycles_add_up_to_the_circulation() {
    for seed in 0..500 {
        let rng = &mut rng(seed);
        let (nodes, unit) = (rng.random_range(1..8), [1.0, 0.1, 1.0 / 3.0][seed as usize % 3]);
        let (tail, head): (Vec<u32>, Vec<u32>) = (0..nodes * nodes).map(|arc| (arc / nodes, arc % nodes)).unzip();
        let mut flows = vec![0.0; tail.len()];
        for _ in 0..rng.random_range(0..6) {
            let walk: Vec<u32> = (0..rng.random_range(1..7)).map(|_| rng.random_range(0..nodes)).collect();
            let amount = f64::from(rng.random_range(1..9)) * unit;
            (0..walk.len()).for_each(|at| flows[(walk[at] * nodes + walk[(at + 1) % walk.len()]) as usize] += amount);
        }
        let split = flow::cycles(nodes as usize, &tail, &head, &flows, &Options::new()).unwrap();
        let rows: Vec<_> = split.tuples().collect();
        assert!(split.values.len() <= flows.iter().filter(|&&flow| flow > 0.0).count());
        for cycle in rows.chunk_by(|a, b| a[0] == b[0]) {
            for (at, row) in cycle.iter().enumerate() {
                assert_eq!(head[row[1] as usize], tail[cycle[(at + 1) % cycle.len()][1] as usize]);
                assert!(cycle[..at].iter().all(|earlier| tail[earlier[1] as usize] != tail[row[1] as usize]));
                flows[row[1] as usize] -= split.values[row[0] as usize];
            }
        }
        assert!(flows.iter().all(|left| left.abs() < 1e-12));
    }
    let error = flow::cycles(2, &[0], &[1], &[2.0], &Options::new()).unwrap_err();
    assert_eq!(error.to_string(), "flow is not a circulation: node 0 takes in 0 and sends out 2");
}
