//! Small awkward models with costs off the chain, through the C interface.

use std::ptr::null;

use planbound::ffi::*;

use crate::common::{Answer, INF};

type Solver = unsafe extern "C" fn(
    usize,
    *const usize,
    usize,
    *const planbound_table,
    *const planbound_options,
) -> *mut planbound_result;

const SOLVE: Solver = planbound_transport_solve;
const PROJECT: Solver = planbound_transport_project;

/// Cheap where the indices add up to an even number, which no sum of two-index tables is.
const PARITY: [f64; 8] = [1.0, 9.0, 9.0, 1.0, 9.0, 1.0, 1.0, 9.0];

/// An empty buffer stands for NULL.
fn table(axes: &[u32], cost: &[f64], lower: &[f64], upper: &[f64]) -> planbound_table {
    let [cost, lower, upper] = [cost, lower, upper].map(|each| if each.is_empty() { null() } else { each.as_ptr() });
    let (rank, axes) = (axes.len(), axes.as_ptr());
    planbound_table { rank, axes, cost, lower, upper, sparse: 0, cell_count: 0, cells: null(), reserved: null() }
}

fn call(solver: Solver, dims: &[usize], tables: &[planbound_table]) -> Answer {
    // SAFETY: each test keeps its tables' buffers alive, with the lengths that their axes give.
    unsafe { Answer::take(solver(dims.len(), dims.as_ptr(), tables.len(), tables.as_ptr(), null())) }
}

/// A 2 x 2 x 2 array with exact sums on each index.
fn cube(solver: Solver, cost: &[f64; 8], sums: [[f64; 2]; 3]) -> Answer {
    let [i, j, k] = &sums;
    let bounds = [table(&[0], &[], i, i), table(&[1], &[], j, j), table(&[2], &[], k, k)];
    call(solver, &[2; 3], &[&bounds[..], &[table(&[0, 1, 2], cost, &[], &[])]].concat())
}

#[test]
fn whole_bounds_get_a_whole_plan_and_fractional_ones_the_linear_optimum() {
    // Half a unit of each cheap cell costs 2, but two opposite corners cost 10.
    let whole = cube(SOLVE, &PARITY, [[1.0; 2]; 3]);
    assert_eq!((whole.objective, whole.bound, whole.optimal, whole.values), (10.0, 2.0, false, vec![1.0; 2]));
    let real = cube(SOLVE, &PARITY, [[0.5; 2]; 3]);
    assert_eq!((real.objective, real.optimal, real.values), (1.0, true, vec![0.25; 4]));
}

#[test]
fn forbidden_cells_can_leave_only_fractions_or_nothing() {
    let even = PARITY.map(|cost| if cost > 1.0 { INF } else { cost });
    let stopped = cube(SOLVE, &even, [[1.0; 2]; 3]);
    assert_eq!((stopped.status, stopped.bound), (PLANBOUND_STOPPED, 2.0));
    assert_eq!(cube(PROJECT, &even, [[1.0; 2]; 3]).status, PLANBOUND_STOPPED);
    assert_eq!(cube(SOLVE, &even, [[2.0; 2]; 3]).objective, 4.0);
    // Each allowed tuple with an index of 1 has two, so the first index cannot take more of them than the others.
    let none = cube(SOLVE, &even, [[1.0, 3.0], [3.0, 1.0], [3.0, 1.0]]);
    assert_eq!(none.status, PLANBOUND_INFEASIBLE);
    assert!(none.shortfall > 0.0 && !none.conflicts.is_empty());
}

#[test]
fn unbalanced_sums() {
    for solver in [SOLVE, PROJECT] {
        let answer = cube(solver, &PARITY, [[2.0, 3.0], [2.0, 3.0], [2.0, 1.0]]);
        assert_eq!((answer.status, answer.shortfall), (PLANBOUND_INFEASIBLE, 2.0));
    }
}

#[test]
fn decimal_amounts() {
    for sums in
        [[[0.1, 0.2], [0.15, 0.15], [0.2, 0.1]], [[1e9 + 0.1, 2e9 + 0.2], [1.5e9 + 0.15; 2], [1.5e9, 1.5e9 + 0.3]]]
    {
        let (plan, total) = (cube(SOLVE, &PARITY, sums), sums[0][0] + sums[0][1]);
        assert!(plan.optimal && (plan.objective / total - 1.0).abs() < 1e-12, "{plan:?}");
        assert_eq!(cube(PROJECT, &PARITY, sums).status, PLANBOUND_OK);
    }
}

#[test]
fn huge_beside_small() {
    let plan = cube(SOLVE, &[1.0, 1e18, 7.0, 2.0, 5.0, 3.0, 1e18, 4.0], [[2.0; 2]; 3]);
    assert_eq!((plan.objective, plan.optimal), (10.0, true));
}

#[test]
fn large_totals() {
    let big = 2f64.powi(32);
    let plan = cube(SOLVE, &PARITY.map(|cost| cost * big), [[big; 2]; 3]);
    assert_eq!(plan.objective, 2f64.powi(65));
    assert!(plan.bound <= plan.objective && plan.gap < 1e-12);
}

#[test]
fn a_gain_with_no_upper_bound_is_unbounded_unless_projected() {
    let (cost, least) = (PARITY.map(|cost| cost - 2.0), &[1.0, 2.0]);
    let mut tables = [&[0], &[1], &[2]].map(|axes| table(axes, &[], least, &[])).to_vec();
    tables.push(table(&[0, 1, 2], &cost, &[], &[]));
    assert_eq!(call(SOLVE, &[2; 3], &tables).status, PLANBOUND_UNBOUNDED);
    assert_eq!(call(PROJECT, &[2; 3], &tables).values.iter().sum::<f64>(), 3.0);
}

#[test]
fn bounds_with_no_order_are_named() {
    let plane = |axes: &'static [u32]| table(axes, &[], &[], &[1.0; 4]);
    let tables = [table(&[0, 1, 2], &PARITY, &[], &[]), plane(&[0, 1]), plane(&[1, 2]), plane(&[0, 2])];
    for solver in [SOLVE, PROJECT] {
        let answer = call(solver, &[2; 3], &tables);
        assert_eq!(answer.status, PLANBOUND_UNSUPPORTED);
        assert!(answer.message.contains("tables[1], tables[2] and tables[3]"), "{}", answer.message);
    }
}

#[test]
fn bad_input_is_named() {
    let mut cost = PARITY;
    cost[5] = f64::NAN;
    for solver in [SOLVE, PROJECT] {
        let answer = cube(solver, &cost, [[1.0; 2]; 3]);
        assert_eq!((answer.status, &answer.message[..]), (PLANBOUND_INVALID_INPUT, "tables[3].cost[1][0][1] is NaN"));
    }
}

#[test]
fn empty_shapes() {
    for solver in [SOLVE, PROJECT] {
        assert_eq!(call(solver, &[2, 3], &[]).objective, 0.0);
        assert_eq!(call(solver, &[2, 0], &[table(&[0], &[], &[0.0, 1.0], &[])]).shortfall, 1.0);
        assert_eq!(cube(solver, &PARITY, [[0.0; 2]; 3]).objective, 0.0);
    }
}
