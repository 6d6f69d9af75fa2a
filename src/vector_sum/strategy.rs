//! Which methods `solve` runs on an NP-hard case, and in what order: a quick solution and bound, then an exact search
//! if one is in reach, and else a better bound and annealing.

use super::anneal::Walk;
use super::best::Best;
use super::boxes::Boxes;
use super::norm::Norm;
use super::spectral::Relaxation;
use super::{cells, signs};
use crate::base::error::unless_stopped;
use crate::base::{Options, Result, mem};
use crate::simd::vectors::BOX_DIM;

/// The default work, and how it grows with the entries.
const WORK: u64 = 1_500_000_000;
const WORK_PER_ENTRY: u64 = 200;
/// Up to this work, trying all signs needs no preparation.
const QUICK_SIGNS: f64 = 4e6;
/// Beyond this work, nobody waits for all signs to be tried.
const HOPELESS_SIGNS: f64 = 1e13;
/// Up to this dimension, boxes give a better bound than the relaxation in the same time.
const FEW_DIMENSIONS: usize = 6;

pub fn search(best: &mut Best, options: &Options) -> Result<()> {
    let (run, grid) = (best.run, best.grid);
    let budget = WORK + WORK_PER_ENTRY * grid.entries().len() as u64;
    run.default_work(budget);
    let by_boxes = grid.norm == Norm::L2 && grid.dim <= BOX_DIM && grid.len() > 3 * grid.dim;
    let signs_work = signs::work(grid);
    if signs_work <= QUICK_SIGNS || !by_boxes && signs_work <= 100.0 * grid.entries().len() as f64 {
        return signs::search(best);
    }
    let (mut walk, mut relaxation) = (Walk::new(best)?, Relaxation::new(best)?);
    walk.descend_from_many(best, 0, 4)?;
    unless_stopped(run.within(budget / 8, || relaxation.prove(best)))?;
    let by_signs = signs_work
        <= if options.time_limit > 0.0 || options.work_limit > 0 { HOPELESS_SIGNS } else { 0.8 * budget as f64 };
    if !(by_boxes && grid.dim <= FEW_DIMENSIONS) {
        relax(best, &mut relaxation, &mut walk, budget)?;
    }
    if best.is_proven() {
        return Ok(());
    }
    if by_boxes {
        let steps = if grid.dim <= FEW_DIMENSIONS { 10_000 << grid.dim } else { budget / 16 };
        unless_stopped(run.within(steps, || walk.descend_from_many(best, 20, 50).and_then(|()| walk.anneal(best))))?;
        Boxes::new(best)?.search(options.gap)?;
        // Boxes leave ties among large whole numbers undecided.
        return if !best.is_proven() && cells::fits(run, grid)? { cells::search(best) } else { Ok(()) };
    }
    walk.descend_from_many(best, 0, 50)?;
    if !by_signs {
        return walk.anneal(best);
    }
    unless_stopped(run.within((signs_work / 8.0) as u64, || walk.anneal(best)))?;
    if best.is_proven() { Ok(()) } else { signs::search(best) }
}

/// Improves the bound, and rounds the relaxation to solutions.
fn relax(best: &mut Best, relaxation: &mut Relaxation, walk: &mut Walk, budget: u64) -> Result<()> {
    let run = best.run;
    unless_stopped(run.within(budget / 4, || relaxation.improve(best, 300)))?;
    let round =
        || relaxation.directions().try_for_each(|direction| walk.descend_from(best, &mem::collect(direction)?, 50));
    unless_stopped(run.within(budget / 32, round))?;
    relaxation.prove(best)
}
