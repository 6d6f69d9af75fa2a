//! Why there is no assignment: some rows that have too few columns between them, or the reverse (Hall's condition).

use super::paths::{NONE, Paths};
use crate::base::{Conflict, Error, Result, mem};

/// How many members of a set a message names.
const NAMED: usize = 8;

/// The error for a search that failed. `transposed` says that the engine's rows are the caller's columns.
pub(super) fn explain(paths: &Paths<f64>, transposed: bool) -> Result<Error> {
    let (rows, columns) = (paths.column_of.len(), paths.row_of.len());
    let mut inside = [mem::filled(false, rows)?, mem::filled(false, columns)?];
    if let Some(root) = paths.column_of.iter().position(|&column| column == NONE) {
        inside[0][root] = true;
    }
    for column in paths.crowded_columns() {
        inside[0][paths.row_of[column as usize] as usize] = true;
        inside[1][column as usize] = true;
    }
    // In a square problem the other columns have only the other rows, and that may be the shorter story.
    let others = rows == columns && 2 * paths.crowded_columns().count() + 1 > rows;
    let side = |side: usize, upper: bool| {
        let group = u32::from((side == 1) != transposed);
        let members = inside[side].iter().enumerate().filter(move |&(_, &inside)| inside != others);
        members.map(move |(cell, _)| Conflict { group, cell: cell as u64, upper })
    };
    let (needy, scarce) = (side(usize::from(others), false), side(usize::from(!others), true));
    let message = match scarce.clone().count() {
        0 => format!("every pair in {} is forbidden", names(needy.clone())),
        _ => format!("{} have only {}", names(needy.clone()), names(scarce.clone())),
    };
    let mut conflicts = mem::collect(needy.chain(scarce))?;
    conflicts.sort_unstable();
    Ok(Error::Infeasible { message, conflicts, shortfall: 1.0 })
}

/// `row 3`, `columns 0, 2 and 5`, or `40 rows (0, 1, 2, ...)`.
fn names(members: impl Iterator<Item = Conflict> + Clone) -> String {
    let kind = if members.clone().any(|member| member.group == 0) { "row" } else { "column" };
    let count = members.clone().count();
    let first: Vec<String> = members.take(NAMED).map(|member| member.cell.to_string()).collect();
    match first.as_slice() {
        [only] => format!("{kind} {only}"),
        [rest @ .., last] if count <= NAMED => format!("{kind}s {} and {last}", rest.join(", ")),
        _ => format!("{count} {kind}s ({}, ...)", first.join(", ")),
    }
}
