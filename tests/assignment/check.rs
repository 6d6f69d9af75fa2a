//! Certificates of an assignment. `sign` is 1 when minimising and -1 when maximising.

/// Checks that `pairs` is a full, sorted assignment with no forbidden pair, and gives its costs.
pub fn pairs(rows: usize, columns: usize, cost: &[f64], pairs: &[u32]) -> Vec<f64> {
    assert_eq!(pairs.len(), 2 * rows.min(columns));
    let pairs: Vec<_> = pairs.chunks(2).map(|pair| (pair[0] as usize, pair[1] as usize)).collect();
    assert!(pairs.windows(2).all(|two| two[0].0 < two[1].0), "rows are unsorted or repeated");
    let mut used = vec![false; columns];
    let cost_of = |&(row, column): &(usize, usize)| {
        assert!(row < rows && !std::mem::replace(&mut used[column], true), "column {column} is used twice");
        assert!(cost[row * columns + column].is_finite(), "({row}, {column}) is forbidden");
        cost[row * columns + column]
    };
    pairs.iter().map(cost_of).collect()
}

/// Checks that `duals` are feasible and add up to `objective`, each to within `tolerance` of its terms' size.
pub fn duals(rows: usize, columns: usize, cost: &[f64], sign: f64, duals: &[f64], objective: f64, tolerance: f64) {
    assert_eq!(duals.len(), rows + columns);
    let (u, v) = duals.split_at(rows);
    for (row, u) in u.iter().enumerate() {
        for (column, v) in v.iter().enumerate() {
            let slack = sign * (cost[row * columns + column] - u - v);
            assert!(slack >= -tolerance * (u.abs() + v.abs()), "({row}, {column}) has reduced cost {slack}");
        }
    }
    let longer = if rows < columns { v } else { u };
    assert!(rows == columns || longer.iter().all(|price| sign * price <= 0.0), "an optional member pays");
    let (total, size) = duals.iter().fold((0.0, 0.0), |(total, size), dual| (total + dual, size + dual.abs()));
    assert!((total - objective).abs() <= tolerance * size, "duals add up to {total}, not {objective}");
}

/// Checks conflicts, given as (group, cell, upper): members that must be assigned, and all that are open to them.
pub fn conflicts(rows: usize, columns: usize, cost: &[f64], conflicts: &[(u32, u64, bool)], shortfall: f64) {
    let (scarce, needy): (Vec<(u32, u64, bool)>, Vec<_>) = conflicts.iter().partition(|conflict| conflict.2);
    assert!(conflicts.windows(2).all(|two| two[0] < two[1]));
    assert!(shortfall > 0.0 && shortfall == needy.len() as f64 - scarce.len() as f64);
    let group = needy[0].0;
    let (own, other) = if group == 0 { (rows, columns) } else { (columns, rows) };
    assert!(own <= other, "the longer side need not be assigned");
    assert!(needy.iter().all(|member| member.0 == group) && scarce.iter().all(|member| member.0 == 1 - group));
    for partner in (0..other).filter(|&partner| scarce.iter().all(|member| member.1 != partner as u64)) {
        for &(_, member, _) in &needy {
            let (row, column) = if group == 0 { (member as usize, partner) } else { (partner, member as usize) };
            assert!(cost[row * columns + column].is_infinite(), "({row}, {column}) is a way out");
        }
    }
}
