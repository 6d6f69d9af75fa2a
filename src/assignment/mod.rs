//! Two-index assignment: pair rows with columns at the least total cost.
//!
//! ```
//! use planbound::{Options, assignment};
//!
//! let cost = [6.0, 2.0, 9.0, 3.0, 1.0, 8.0];
//! let best = assignment::solve(2, 3, &cost, &Options::new())?;
//! assert_eq!((best.objective, best.optimal), (5.0, true));
//! assert_eq!(best.indices, [0, 1, 1, 0]);
//! # Ok::<(), planbound::Error>(())
//! ```

mod auction;
mod conflict;
mod costs;
mod engine;
mod exact;
mod padded;
mod paths;
mod proof;

pub(crate) use costs::Matrix;
pub(crate) use engine::Engine;

use self::costs::Costs;
use self::paths::NONE;
use self::proof::Solution;
use crate::base::check::{self, Magnitudes};
use crate::base::{Options, Outcome, Result, Run, mem};
use crate::simd::assignment::LANES;

/// Finds the best assignment of a `rows` × `columns` matrix, in which every member of the shorter side gets its own
/// member of the longer. An infinitely bad cost forbids a pair.
///
/// `indices` holds the sorted (row, column) pairs. `duals` holds a price for each row and then for each column; they
/// add up to the objective. If there is no assignment, the error lists rows that have too few columns between them, or
/// the reverse. [`Options::start`] may be the answer to an earlier problem of the same shape.
///
/// With `s` the shorter side and `l` the longer, the time is O(s² l) at worst.
pub fn solve(rows: usize, columns: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    let sense = options.sense();
    Run::solve(options, sense, |run| {
        let shape = [check::count("rows", rows)?, check::count("columns", columns)?];
        let (costs, minima) = survey(run, shape, cost)?;
        if cost.is_empty() {
            return Ok(Outcome::new(2, Vec::new(), 0.0)
                .with_duals(mem::filled_watching(run, 0.0, rows + columns)?)
                .proven(0.0));
        }
        let transposed = rows > columns;
        let copy = if transposed { transpose(run, rows, columns, cost)? } else { Vec::new() };
        let matrix = Matrix::new(rows.min(columns), rows.max(columns), if transposed { &copy } else { cost }, sense);
        let solution = find(run, &matrix, costs, &minima, transposed)?;
        run.report(sense.apply(solution.objective), sense.apply(solution.bound));
        publish(run, solution, transposed)
    })
}

/// Checks the costs. For a square matrix the same pass finds the columns' minima, which are the first prices.
fn survey(run: &Run, [rows, columns]: [usize; 2], cost: &[f64]) -> Result<(Magnitudes, Vec<f64>)> {
    let check_alone = || Ok((check::costs(run, "cost", cost, &[rows, columns], run.sense())?, Vec::new()));
    if rows != columns || cost.is_empty() {
        return check_alone();
    }
    check::length("cost", cost, &[rows, columns])?;
    let (matrix, band) = (Matrix::new(rows, columns, cost, run.sense()), 2048usize.div_ceil(columns));
    let (mut all, mut minima) = (Magnitudes::NONE, mem::filled(f64::INFINITY, columns.next_multiple_of(LANES))?);
    for (index, costs) in cost.chunks(band * columns).enumerate() {
        run.watch(costs.len())?;
        let Some(found) = Magnitudes::of(costs, run.sense()) else { return check_alone() };
        all = all.merge(found);
        (index * band..rows).take(band).for_each(|row| matrix.lower_minima(row, &mut minima));
    }
    Ok((all, minima))
}

/// Tries the start, then doubles from nothing, then integers, until one of them gives a proof.
fn find(run: &Run, matrix: &Matrix, costs: Magnitudes, prices: &[f64], transposed: bool) -> Result<Solution> {
    let mut engine = Engine::default();
    let mut start = read_start(run, matrix, costs, transposed)?;
    loop {
        let feasible = match &start {
            Some((prices, guess)) => engine.solve_from(run, matrix, prices, guess)?,
            None if prices.is_empty() => engine.solve(run, matrix)?,
            None => engine.solve_from(run, matrix, prices, &[])?,
        };
        if !feasible {
            return Err(conflict::explain(&engine.paths, transposed)?);
        }
        let solution = proof::certify(run, matrix, &engine, costs)?;
        if solution.optimal {
            return Ok(solution);
        } else if start.take().is_none() {
            return exact::refine(run, matrix, &engine, costs.whole);
        }
    }
}

/// The column prices and the assignment of the caller's start, as the engine sees them, if it has this shape.
fn read_start(run: &Run, matrix: &Matrix, costs: Magnitudes, transposed: bool) -> Result<Option<(Vec<f64>, Vec<u32>)>> {
    let (rows, columns) = matrix.shape();
    let fits = |start: &&Outcome| start.width == 2 && start.rows() == rows && start.duals.len() == rows + columns;
    let Some(start) = run.start().filter(fits) else { return Ok(None) };
    let given = if transposed { &start.duals[..columns] } else { &start.duals[rows..] };
    // No problem with these costs needs larger prices, and they would cost precision.
    if !given.iter().all(|price| price.abs() <= 4.0 * rows as f64 * costs.largest) {
        return Ok(None);
    }
    let prices = given.iter().map(|&price| run.sense().apply(if costs.whole { price.round() } else { price }));
    let highest = prices.clone().fold(f64::NEG_INFINITY, f64::max);
    let mut guess = mem::filled(NONE, rows)?;
    for pair in start.tuples() {
        if let Some(column) = guess.get_mut(pair[usize::from(transposed)] as usize) {
            *column = pair[usize::from(!transposed)];
        }
    }
    Ok(Some((mem::collect(prices.map(|price| price - highest))?, guess)))
}

/// Puts a solution in the caller's orientation and sense.
fn publish(run: &Run, solution: Solution, transposed: bool) -> Result<Outcome> {
    let Solution { column_of, mut duals, objective, bound, optimal } = solution;
    let sense = run.sense();
    let mut pairs = mem::collect((0..).zip(column_of).map(|(row, column)| [row, column]))?;
    if transposed {
        pairs.iter_mut().for_each(|pair| pair.reverse());
        pairs.sort_unstable();
        duals.rotate_left(pairs.len());
    }
    duals.iter_mut().for_each(|dual| *dual = sense.apply(*dual));
    let mut outcome = Outcome::new(2, pairs.into_flattened(), sense.apply(objective)).with_duals(duals);
    (outcome.bound, outcome.optimal) = (sense.apply(bound), optimal);
    Ok(outcome)
}

fn transpose(run: &Run, rows: usize, columns: usize, cost: &[f64]) -> Result<Vec<f64>> {
    const BAND: usize = 16;
    let mut copy = mem::filled_watching(run, 0.0, cost.len())?;
    for (band, costs) in cost.chunks(BAND * columns).enumerate() {
        run.watch(costs.len())?;
        for column in 0..columns {
            let cells = copy[column * rows + band * BAND..].iter_mut();
            cells.zip(costs[column..].iter().step_by(columns)).for_each(|(cell, &cost)| *cell = cost);
        }
    }
    Ok(copy)
}
