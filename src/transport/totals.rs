//! Sums of a plan.

use super::plan::sorted;
use super::table::axis_sizes;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Options, Outcome, Result, Run, check, mem};

/// Sums a plan over every index that is not in `axes`: what each lane carries, or each depot handles.
///
/// `tuples` has a row of `dims.len()` indices for each of `amounts`. In the answer, `indices` has the nonzero cells,
/// sorted, and `values` their sums. The objective is the grand total.
pub fn totals(dims: &[usize], tuples: &[u32], amounts: &[f64], axes: &[u32], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        check::dims(dims)?;
        let (rows, rank, width) =
            (check::count("rows", amounts.len())?, dims.len(), axis_sizes("axes", axes, dims)?.len());
        check::tuples(run, "tuples", tuples, &[rows, rank], dims)?;
        check::finite(run, "amounts", amounts, &[rows])?;
        let mut cells = mem::with_capacity(rows * width)?;
        for row in 0..rows {
            run.tick(4 + width)?;
            cells.extend(axes.iter().map(|&axis| tuples[row * rank + axis as usize]));
        }
        let (cells, parts) = sorted(run, width, &cells, amounts)?;
        let cell = |row: usize| &cells[row * width..][..width];
        let (mut indices, mut values, mut start) = (Vec::new(), Vec::new(), 0);
        while start < rows {
            let end = start + (start..rows).take_while(|&row| cell(row) == cell(start)).count();
            run.tick(if end - start > 2 { 512 + 8 * (end - start) } else { 16 })?;
            let sum = match &parts[start..end] {
                [only] => *only,
                [first, second] => first + second,
                more => more.iter().copied().collect::<ExactSum>().nearest(),
            };
            if sum != 0.0 {
                indices.try_extend(cell(start).iter().copied())?;
                values.try_push(sum)?;
            }
            start = end;
        }
        let mut outcome = Outcome::new(width, indices, amounts.iter().copied().collect::<ExactSum>().nearest());
        outcome.empty_rows = values.len();
        Ok(outcome.with_values(values))
    })
}
