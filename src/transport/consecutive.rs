//! Orders sets of axes so that the sets which hold an axis stand together, for every axis (consecutive ones).
//!
//! Each axis has a *crowd*: the sets that hold it. Two crowds overlap if they meet and neither contains the other. A
//! connected class of overlapping crowds has one order up to reversal, found by refining a partition, and the classes
//! nest (Fulkerson and Gross, 1965). Time is quadratic in the input.

use crate::base::sort::sort_by;
use crate::base::{Grow, Result, Run, mem};

/// The number of members that two sorted sets share.
pub fn common(a: &[u32], b: &[u32]) -> usize {
    let (small, large) = if a.len() < b.len() { (a, b) } else { (b, a) };
    small.iter().filter(|member| large.binary_search(member).is_ok()).count()
}

/// An order of the sorted `sets`, as their positions, or `None` if there is none.
pub fn order(run: &Run, sets: &[&[u32]]) -> Result<Option<Vec<usize>>> {
    let crowds = crowds(run, sets)?;
    if together(&crowds, |set| set) {
        return mem::collect(0..sets.len()).map(Some);
    }
    let mut classes = Vec::new();
    let mut placed = mem::filled(false, crowds.len())?;
    for first in 0..crowds.len() {
        if std::mem::replace(&mut placed[first], true) {
            continue;
        }
        let mut partition = mem::collect(crowds[first].iter().map(|&set| (set, 0)))?;
        let mut queue = mem::collect([first])?;
        let mut size = 0;
        while let Some(crowd) = queue.pop() {
            size += 1;
            for other in first..crowds.len() {
                run.watch(8 + 4 * crowds[crowd].len())?;
                let limit = crowds[crowd].len().min(crowds[other].len());
                if !placed[other] && (1..limit).contains(&common(&crowds[crowd], &crowds[other])) {
                    placed[other] = true;
                    run.watch(32 * partition.len())?;
                    refine(&mut partition, &crowds[other])?;
                    queue.try_push(other)?;
                }
            }
        }
        classes.try_push((size, first, partition))?;
    }
    // A class lies within one part of any larger class, so its parts break the ties that the larger ones leave.
    classes.sort_unstable_by_key(|(size, first, partition)| (std::cmp::Reverse(partition.len()), *size, *first));
    let mut keys = mem::collect(sets.iter().map(|_| Vec::new()))?;
    for (class, (_, _, partition)) in classes.iter().enumerate() {
        partition.iter().try_for_each(|&(set, part)| keys[set as usize].try_push((class, part)))?;
    }
    let mut order = mem::collect(0..sets.len())?;
    sort_by(run, &mut order, |&a, &b| keys[a].cmp(&keys[b]).then(a.cmp(&b)))?;
    let mut position = mem::filled(0, sets.len())?;
    order.iter().zip(0..).for_each(|(&set, at)| position[set] = at);
    Ok(together(&crowds, |set| position[set as usize]).then_some(order))
}

/// The distinct crowds of two or more sets.
fn crowds(run: &Run, sets: &[&[u32]]) -> Result<Vec<Vec<u32>>> {
    let mut pairs =
        mem::collect(sets.iter().zip(0u32..).flat_map(|(axes, set)| axes.iter().map(move |&axis| (axis, set))))?;
    sort_by(run, &mut pairs, Ord::cmp)?;
    let by_axis = pairs.chunk_by(|a, b| a.0 == b.0).filter(|crowd| crowd.len() > 1);
    let mut crowds = mem::try_collect(by_axis.map(|crowd| mem::collect(crowd.iter().map(|pair| pair.1))))?;
    sort_by(run, &mut crowds, Ord::cmp)?;
    crowds.dedup();
    Ok(crowds)
}

fn together(crowds: &[Vec<u32>], position: impl Fn(u32) -> u32) -> bool {
    crowds.iter().all(|crowd| {
        let (first, last) =
            crowd.iter().fold((u32::MAX, 0), |(first, last), &set| (first.min(position(set)), last.max(position(set))));
        (last - first) as usize + 1 == crowd.len()
    })
}

/// Splits and extends an ordered partition, given as (set, part) in order, so that `crowd` stands together if it can.
fn refine(partition: &mut Vec<(u32, i64)>, crowd: &[u32]) -> Result<()> {
    let inside = |set: u32| crowd.binary_search(&set).is_ok();
    let touched = || partition.iter().filter(|entry| inside(entry.0)).map(|entry| entry.1);
    let (first, last) = (touched().min().unwrap_or(0), touched().max().unwrap_or(0));
    let grows = touched().count() < crowd.len();
    let grows_right = grows
        && partition.iter().all(|&(set, part)| part <= first || inside(set))
        && last == partition[partition.len() - 1].1;
    let mut known = mem::filled(false, crowd.len())?;
    for (set, part) in partition.iter_mut() {
        let found = crowd.binary_search(set).inspect(|&at| known[at] = true).is_ok();
        // In the crowd's first part its members go last, and in any other first; growing leftwards, always first.
        let members_last = *part == first && (grows_right || !grows);
        *part = 2 * *part + i64::from(found == members_last);
    }
    let end = if grows_right { i64::MAX } else { -1 };
    partition.try_extend(crowd.iter().zip(known).filter(|(_, known)| !known).map(|(&set, _)| (set, end)))?;
    partition.sort_unstable_by_key(|&(set, part)| (part, set));
    for (run, number) in partition.chunk_by_mut(|a, b| a.1 == b.1).zip(0..) {
        run.iter_mut().for_each(|entry| entry.1 = number);
    }
    Ok(())
}

/// A smallest choice of `sets` that has no order, given that all of them have none. It is the smallest there is if
/// that takes few trials to show, and otherwise one that cannot lose a member.
pub fn culprits(run: &Run, sets: &[&[u32]]) -> Result<Vec<usize>> {
    const TRIALS: usize = 20_000;
    let fails = |chosen: &[usize]| {
        Ok::<_, crate::Error>(order(run, &mem::collect(chosen.iter().map(|&set| sets[set]))?)?.is_none())
    };
    let mut kept = mem::collect(0..sets.len())?;
    for set in (0..sets.len()).rev() {
        let without = mem::collect(kept.iter().copied().filter(|&other| other != set))?;
        if fails(&without)? {
            kept = without;
        }
    }
    let mut trials = 0;
    for size in 3..kept.len() {
        let mut chosen = mem::collect(0..size)?;
        while trials < TRIALS {
            trials += 1;
            if fails(&chosen)? {
                return Ok(chosen);
            }
            let Some(at) = (0..size).rfind(|&at| chosen[at] < sets.len() - size + at) else { break };
            let next = chosen[at] + 1;
            chosen[at..].iter_mut().zip(next..).for_each(|(set, next)| *set = next);
        }
    }
    Ok(kept)
}
