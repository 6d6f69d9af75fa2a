//! Small awkward models, and the public supply chains, through the C interface.

use std::ptr::null;

use planbound::ffi::*;

use crate::common::{Answer, INF, data};

/// An empty buffer stands for NULL.
fn table(axes: &[u32], cost: &[f64], lower: &[f64], upper: &[f64]) -> planbound_table {
    let [cost, lower, upper] =
        [cost, lower, upper].map(|buffer| if buffer.is_empty() { null() } else { buffer.as_ptr() });
    planbound_table {
        rank: axes.len(),
        axes: axes.as_ptr(),
        cost,
        lower,
        upper,
        sparse: 0,
        cell_count: 0,
        cells: null(),
        reserved: null(),
    }
}

fn sparse(cells: &[u32], table: planbound_table) -> planbound_table {
    planbound_table { sparse: 1, cell_count: cells.len() / table.rank, cells: cells.as_ptr(), ..table }
}

fn solve(dims: &[usize], tables: &[planbound_table]) -> Answer {
    // SAFETY: each test keeps its tables' buffers alive, with the lengths that their axes give.
    unsafe { Answer::take(planbound_transport_solve(dims.len(), dims.as_ptr(), tables.len(), tables.as_ptr(), null())) }
}

fn two_plants(capacity: &[f64]) -> Answer {
    let (lanes, demand) = (table(&[0, 1], &[1.0, 4.0, 3.0, 2.0], &[], &[]), &[6.0, 4.0]);
    solve(&[2, 2], &[table(&[0], &[], &[], capacity), lanes, table(&[1], &[], demand, demand)])
}

#[test]
fn shadow_prices() {
    let plan = two_plants(&[5.0, 9.0]);
    assert_eq!((plan.objective, plan.duals), (16.0, vec![-2.0, 0.0, 3.0, 2.0]));
    assert_eq!((plan.indices, plan.values), (vec![0, 0, 1, 0, 1, 1], vec![5.0, 1.0, 4.0]));
}

#[test]
fn conflict_in_tables() {
    let answer = two_plants(&[5.0, 4.0]);
    assert_eq!((answer.status, answer.shortfall), (PLANBOUND_INFEASIBLE, 1.0));
    assert_eq!(answer.message, "tables[2] needs at least 10, but tables[0] allows at most 9");
    let conflicts: Vec<_> = answer.conflicts.iter().map(|c| (c.group, c.cell, c.upper)).collect();
    assert_eq!(conflicts, [(0, 0, 1), (0, 1, 1), (2, 0, 0), (2, 1, 0)]);
}

#[test]
fn huge_beside_small() {
    let (ones, cost) = (&[1.0; 3], &[1e18, 5.0, 7.0, 7.0, 2.0, 1.0, 1.0, 7.0, 6.0]);
    let plan =
        solve(&[3, 3], &[table(&[0], &[], ones, ones), table(&[1], &[], ones, ones), table(&[0, 1], cost, &[], &[])]);
    assert_eq!((plan.objective, plan.optimal), (7.0, true));
}

#[test]
fn merged_costs_stay_exact_past_a_double() {
    let big = &[9007199254740992.0; 2];
    let plan =
        solve(&[2], &[table(&[0], big, &[], &[]), table(&[0], &[1.0, 0.0], &[], &[]), table(&[], &[], &[1.0], &[])]);
    assert_eq!((plan.indices, plan.optimal), (vec![1], true));
}

#[test]
fn sparse_tables_cost_what_their_lists_do() {
    const FAR: u32 = 999_999_999;
    let first = sparse(&[5, FAR, 7, 6, 3, 7], table(&[0, 1, 2], &[1.0, 2.0], &[], &[2.0, 9.0]));
    let second = sparse(&[FAR, 7, 1, 3, 7, 2, 4, 4, 4], table(&[1, 2, 3], &[], &[], &[9.0; 3]));
    let plan = solve(&[1_000_000_000; 4], &[first, second, table(&[], &[], &[3.0], &[])]);
    assert_eq!((plan.indices, plan.values), (vec![5, FAR, 7, 1, 6, 3, 7, 2], vec![2.0, 1.0]));
    assert_eq!(
        solve(&[2], &[sparse(&[], table(&[0], &[], &[], &[])), table(&[], &[], &[1.0], &[])]).status,
        PLANBOUND_INFEASIBLE
    );
}

#[test]
fn empty_shapes() {
    assert_eq!(solve(&[2, 3], &[]).objective, 0.0);
    assert_eq!(solve(&[2, 0], &[table(&[0], &[], &[], &[1.0, 1.0])]).duals, [0.0, 0.0]);
    assert_eq!(solve(&[2, 0], &[table(&[0], &[], &[0.0, 1.0], &[])]).shortfall, 1.0);
    let scalar = solve(&[], &[table(&[], &[2.0], &[3.0], &[])]);
    assert_eq!((scalar.objective, scalar.rows, scalar.values), (6.0, 1, vec![3.0]));
}

#[test]
fn planar_sums_are_unsupported() {
    let plane = |axes: &'static [u32]| table(axes, &[], &[], &[1.0; 4]);
    let answer = solve(&[2; 3], &[plane(&[0, 1]), table(&[0], &[], &[], &[1.0; 2]), plane(&[1, 2]), plane(&[0, 2])]);
    assert_eq!(answer.status, PLANBOUND_UNSUPPORTED);
    assert!(
        answer.message.starts_with("the bounds of tables[0], tables[2] and tables[3] have no order"),
        "{}",
        answer.message
    );
}

#[test]
fn bad_input_is_named() {
    let refused = |bad: planbound_table, message: &str| {
        let answer = solve(&[2, 2], &[table(&[], &[], &[], &[]), bad]);
        assert_eq!((answer.status, &answer.message[..]), (PLANBOUND_INVALID_INPUT, message));
    };
    refused(table(&[0, 1], &[0.0, 0.0, f64::NAN, 0.0], &[], &[]), "tables[1].cost[1][0] is NaN");
    refused(table(&[1], &[], &[0.0, INF], &[]), "tables[1].lower[1] is inf, but must be finite");
    refused(table(&[1], &[], &[f64::NAN, 0.0], &[]), "tables[1].lower[0] is NaN");
    refused(
        table(&[1], &[], &[3.0, 0.0], &[2.0, 0.0]),
        "tables[1].lower[0] is 3, above tables[1].upper[0], which is 2",
    );
    refused(table(&[1], &[], &[], &[0.0, -1.0]), "tables[1].upper[1] is -1, but no sum is below 0");
    refused(table(&[2], &[], &[], &[]), "tables[1].axes[0] is 2, but must be below the rank, 2");
    refused(sparse(&[1, 0, 1], table(&[0], &[], &[], &[])), "tables[1].cells[2] lists the same cell as cells[0]");
    refused(sparse(&[0, 2], table(&[0, 1], &[], &[], &[])), "tables[1].cells[0][1] is 2, but must be below 2");
    refused(
        planbound_table { cell_count: 1, ..table(&[], &[], &[], &[]) },
        "tables[1].cell_count is 1, but the table is not sparse",
    );
}

#[test]
fn the_public_supply_chains_reach_their_optima() {
    let Some(folder) = data("supply-chain") else { return };
    let optima = [
        ("C1-50", 270720.0),
        ("C3-50", 2516370.0),
        ("C1-100", 542070.0),
        ("C1-50-5", 1367910.0),
        ("C3-50-10", 25176079.0),
    ];
    for (name, optimum) in optima {
        let text = std::fs::read_to_string(folder.join(format!("PSC1-{name}.txt"))).unwrap();
        let (header, body) = text.split_once('\n').unwrap();
        let mut dims: Vec<usize> = header.split_whitespace().map(|size| size.parse().unwrap()).collect();
        dims.resize(4, 1);
        let mut numbers = body.split_whitespace().map(|number| number.parse::<f64>().unwrap());
        // Rows of `keep` numbers, each followed by `skip` that are ignored.
        let mut read = |rows: usize, keep: usize, skip: usize| {
            numbers
                .by_ref()
                .take(rows * (keep + skip))
                .enumerate()
                .filter(|(at, _)| at % (keep + skip) < keep)
                .map(|entry| entry.1)
                .collect::<Vec<_>>()
        };
        let [plants, depots, customers, products] = dims[..] else { unreachable!() };
        let (demand, output, inbound) =
            (read(customers, products, 0), read(plants, products, 1), read(products * plants, depots, 0));
        let (throughput, outbound) = (read(depots, products, 1), read(products * depots, customers, 0));
        let tables = [
            table(&[2, 3], &[], &demand, &[]),
            table(&[0, 3], &[], &[], &output),
            table(&[3, 0, 1], &inbound, &[], &[]),
            table(&[1, 3], &[], &[], &throughput),
            table(&[3, 1, 2], &outbound, &[], &[]),
        ];
        let plan = solve(&dims, &tables);
        assert_eq!((plan.objective, plan.optimal), (optimum, true), "{name}");
    }
}
