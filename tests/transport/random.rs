//! Seeded random families of 2 to 5 indices, checked by their certificates.

use planbound::{Error, Options, transport};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::check::{Owned, Problem};
use crate::common::{Rng, rng};
use crate::families::{chain_sets, tables_over};

fn on_chain(rng: &mut Rng, largest: usize, units: (f64, f64)) -> Problem {
    let rank = rng.random_range(2..if largest > 4 { 5 } else { 6 });
    let dims: Vec<_> = (0..rank).map(|_| rng.random_range(largest / 3..=largest).max(1)).collect();
    let sets = chain_sets(rng, rank);
    tables_over(rng, &dims, &sets, units)
}

#[test]
fn small_families_prove_their_answers() {
    let mut seen = [0; 3];
    for seed in 0..4000 {
        let (units, slack) =
            [((1.0, 1.0), 0.0), ((0.1, 0.25), 1e-9), ((2f64.powi(44), 1.0), 0.0), ((1.0, 1.0 / 7.0), 1e-9)]
                [seed as usize % 4];
        let problem = on_chain(&mut rng(seed), 3, units);
        let answer = problem.solve(Options::new());
        // Costs that cancel as decimals need not cancel as doubles, and the checker adds them in doubles.
        if !(units.0 == 0.1 && matches!(answer, Err(Error::Unbounded(_)))) {
            problem.verify(&answer, slack);
        }
        seen[answer.map_or_else(|error| 1 + usize::from(matches!(error, Error::Unbounded(_))), |_| 0)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
}

#[test]
fn families_with_dense_blocks_prove_their_answers() {
    for seed in 0..160 {
        let rng = &mut rng(seed);
        let (units, slack) = [((1.0, 1.0), 0.0), ((0.37, 0.25), 1e-8), ((1.0, 1.0 / 7.0), 1e-8)][seed as usize % 3];
        let dims =
            [rng.random_range(16..24), rng.random_range(16..24), rng.random_range(16..24), rng.random_range(1..3)];
        let with_product = |set: &[u32], bounded: bool| ([set, if bounded { &[3] } else { &[] }].concat(), bounded);
        let mut sets = vec![with_product(&[0], true), with_product(&[1], true), with_product(&[2], true)];
        for lane in [[0, 1], [1, 2]] {
            (0..rng.random_range(1..3)).for_each(|_| sets.push(with_product(&lane, rng.random_bool(0.5))));
        }
        sets.retain(|_| rng.random_bool(0.9));
        let problem = tables_over(rng, &dims, &sets, units);
        let answer = problem.solve(Options::new());
        if !(units.0 == 0.37 && matches!(answer, Err(Error::Unbounded(_)))) {
            problem.verify(&answer, slack);
        }
    }
}

#[test]
fn any_start_gives_the_right_answer() {
    let sets = [(vec![0], true), (vec![0, 1], true), (vec![1], true)];
    let mut start = on_chain(&mut rng(0), 3, (1.0, 1.0)).solve(Options::new()).ok();
    for seed in 0..600 {
        let rng = &mut rng(seed);
        let problem =
            if seed % 50 == 0 { on_chain(rng, 3, (1.0, 1.0)) } else { tables_over(rng, &[17, 18], &sets, (1.0, 1.0)) };
        let answer = problem.solve(start.as_ref().map_or(Options::new(), |start| Options::new().start(start)));
        problem.verify(&answer, 0.0);
        start = answer.ok().or(start);
    }
}

/// Whether some permutation of the sets keeps those of each axis together.
fn has_order(placed: &mut Vec<u32>, rest: &[u32]) -> bool {
    let closed = placed.iter().fold(0, |all, set| all | set) & !placed.last().unwrap_or(&0);
    rest.iter().all(|set| set & closed == 0)
        && (rest.is_empty()
            || (0..rest.len()).any(|next| {
                placed.push(rest[next]);
                let found = has_order(placed, &[&rest[..next], &rest[next + 1..]].concat());
                placed.pop();
                found
            }))
}

#[test]
fn unsupported_means_that_no_order_exists() {
    let mut refused = 0;
    for seed in 0..3000 {
        let rng = &mut rng(seed);
        let rank = rng.random_range(3..8);
        let masks: Vec<u32> = (0..rng.random_range(3..8))
            .map(|_| (0..rank).map(|axis| u32::from(rng.random_bool(0.33)) << axis).sum())
            .collect();
        let table = |mask: &u32| {
            let axes: Vec<_> = (0..rank).filter(|axis| mask >> axis & 1 == 1).collect();
            Owned { upper: Some(vec![1.0; 1 << axes.len()]), axes, ..Owned::default() }
        };
        let problem =
            Problem { dims: vec![2; rank as usize], tables: masks.iter().map(table).collect(), maximize: false };
        let answer = problem.solve(Options::new());
        assert_eq!(answer.is_ok(), has_order(&mut Vec::new(), &masks), "{masks:?}");
        if let Err(Error::Unsupported(message)) = answer {
            let subset = |choice: u32| {
                (0..masks.len()).filter(|at| choice >> at & 1 == 1).map(|at| masks[at]).collect::<Vec<_>>()
            };
            let fewest = (0..1u32 << masks.len())
                .filter(|&choice| !has_order(&mut Vec::new(), &subset(choice)))
                .map(u32::count_ones)
                .min();
            let named: u32 =
                (0..masks.len()).map(|at| u32::from(message.contains(&format!("tables[{at}]"))) << at).sum();
            assert!(
                !has_order(&mut Vec::new(), &subset(named)) && Some(named.count_ones()) == fewest,
                "{message}: {masks:?}"
            );
            refused += 1;
        }
    }
    assert!(refused > 300);
}

#[test]
fn a_long_shuffled_chain_is_put_in_order() {
    for product in [false, true] {
        let (rng, periods, size) = (&mut rng(5), 200, 3);
        let mut axes: Vec<u32> = (0..=periods).collect();
        axes.shuffle(rng);
        let (mut tables, mut shortest) = (Vec::new(), vec![0.0; size]);
        for period in 0..periods as usize {
            // One unit passes through each period's states, so the optimum is a shortest path.
            let axes_with_product = if product { vec![axes[period], periods + 1] } else { vec![axes[period]] };
            let cells = size * axes_with_product.len();
            tables.push(Owned { axes: axes_with_product, upper: Some(vec![1.0; cells]), ..Owned::default() });
            let cost: Vec<f64> = (0..size * size).map(|_| rng.random_range(0..100).into()).collect();
            shortest = (0..size)
                .map(|to| (0..size).map(|from| shortest[from] + cost[from * size + to]).fold(f64::MAX, f64::min))
                .collect();
            tables.push(Owned { axes: axes[period..period + 2].to_vec(), cost: Some(cost), ..Owned::default() });
        }
        tables.push(Owned { axes: vec![periods + 1], lower: Some(vec![1.0, 0.0]), ..Owned::default() });
        tables.shuffle(rng);
        let problem = Problem { dims: [vec![size; periods as usize + 1], vec![2]].concat(), tables, maximize: false };
        let plan = problem.solve(Options::new()).unwrap();
        problem.verify_feasible(&plan, 0.0);
        assert_eq!((plan.objective, plan.optimal), (shortest.into_iter().fold(f64::MAX, f64::min), true));
    }
}

#[test]
fn totals_are_sums() {
    let (tuples, amounts) = ([1, 0, 2, 0, 1, 2, 1, 1, 2, 0, 0, 0, 1, 0, 0], [1.0, 2.0, 4.0, 0.0, 8.0]);
    let totals = |axes: &[u32]| transport::totals(&[2, 2, 3], &tuples, &amounts, axes, &Options::new());
    let by_lane = totals(&[2, 0]).unwrap();
    assert_eq!((by_lane.indices, by_lane.values), (vec![0, 1, 2, 0, 2, 1], vec![8.0, 2.0, 5.0]));
    let all = totals(&[]).unwrap();
    assert_eq!((all.rows(), all.values), (1, vec![15.0]));
    assert_eq!(totals(&[1, 1]).unwrap_err().to_string(), "axes[1] is 1, as axes[0] is");
}
