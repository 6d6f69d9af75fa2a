//! Turns any three-index plan into one whose maps π: i→j, σ: j→k and τ: i→k are single cycles, and improves it.
//!
//! Exchanging one coordinate of two triples leaves one map alone, and merges or splits cycles in the other two.

use super::costs::Costs;
use super::paths::MAPS;
use super::shape::{NONE, Tuples};
use crate::base::{Result, Run, mem};

/// Stands in for an infinite cost, so that moves away from forbidden triples can be compared.
const FORBIDDEN: f64 = 1e295;

/// The cycles of one map.
struct Cycles {
    count: u32,
    /// For each index, its cycle, and how many steps along it.
    label: Vec<u32>,
    place: Vec<usize>,
}

/// The index, below `n`, that a triple has on an axis.
fn index(plan: &Tuples, row: usize, axis: usize) -> usize {
    plan.get(row)[axis] as usize - axis * plan.len()
}

impl Cycles {
    fn of(plan: &Tuples, (from, to): (usize, usize)) -> Result<Self> {
        let n = plan.len();
        let mut next = mem::filled(0, n)?;
        (0..n).for_each(|row| next[index(plan, row, from)] = index(plan, row, to));
        let mut cycles = Self { count: 0, label: mem::filled(NONE, n)?, place: mem::filled(0, n)? };
        for first in 0..n {
            let (mut at, mut place) = (first, 0);
            while cycles.label[at] == NONE {
                (cycles.label[at], cycles.place[at]) = (cycles.count, place);
                (at, place) = (next[at], place + 1);
            }
            cycles.count += u32::from(place > 0);
        }
        Ok(cycles)
    }

    /// Whether a swap of these indices merges two cycles, or there are none to merge.
    fn allows(&self, a: usize, b: usize) -> bool {
        self.count == 1 || self.label[a] != self.label[b]
    }
}

pub fn is_solution(plan: &Tuples) -> Result<bool> {
    MAPS.into_iter().try_fold(true, |all, map| Ok(all && Cycles::of(plan, map)?.count == 1))
}

/// A row's triple with the value that another row has on one axis.
fn borrowing(plan: &Tuples, row: usize, axis: usize, lender: usize) -> [u32; 3] {
    std::array::from_fn(|at| plan.get(if at == axis { lender } else { row })[at])
}

/// For each pair of rows, how much more the first would cost with the second's value on an axis.
fn changes(run: &Run, costs: &dyn Costs, plan: &Tuples, axis: usize) -> Result<Vec<f64>> {
    let n = plan.len();
    let mut changes = mem::with_capacity(n * n)?;
    for row in 0..n {
        run.tick(12 * n)?;
        let old = plan.cost[row].min(FORBIDDEN);
        changes.extend((0..n).map(|lender| costs.cost(&borrowing(plan, row, axis, lender)).min(FORBIDDEN) - old));
    }
    Ok(changes)
}

/// Each of the rows takes the value that the next has on an axis.
fn rotate<const N: usize>(costs: &dyn Costs, plan: &mut Tuples, axis: usize, rows: [usize; N]) {
    let triples: [_; N] = std::array::from_fn(|at| borrowing(plan, rows[at], axis, rows[(at + 1) % N]));
    triples.iter().for_each(|triple| plan.set(triple, costs.cost(triple)));
}

/// Steps 3 and 4 of Gimadi and Serdyukov's algorithm, with the cheapest swaps. `n` is odd.
///
/// Swaps of i merge the cycles of τ. Swaps of j then keep τ, and each lowers the larger of the other two counts.
pub fn repair(run: &Run, costs: &dyn Costs, plan: &mut Tuples) -> Result<()> {
    let n = plan.len();
    for (axis, maps) in [(0, [MAPS[2]; 2]), (1, [MAPS[0], MAPS[1]])] {
        loop {
            let cycles = [Cycles::of(plan, maps[0])?, Cycles::of(plan, maps[1])?];
            if cycles.iter().all(|cycles| cycles.count == 1) {
                break;
            }
            let changes = changes(run, costs, plan, axis)?;
            let eligible =
                |&[a, b]: &[usize; 2]| cycles.iter().all(|c| c.allows(index(plan, a, axis), index(plan, b, axis)));
            let change = |&[a, b]: &[usize; 2]| changes[a * n + b] + changes[b * n + a];
            let pairs = (0..n).flat_map(|a| (a + 1..n).map(move |b| [a, b])).filter(eligible);
            let Some(pair) = pairs.min_by(|a, b| change(a).total_cmp(&change(b))) else { break };
            rotate(costs, plan, axis, pair);
        }
    }
    Ok(())
}

/// Local search that keeps all three cycles. If a limit cuts in, the plan is the best so far.
///
/// No single swap keeps them. Rotating the values of three triples on one axis does, if it goes the same way round
/// as both maps that lead out of that axis.
pub fn polish(run: &Run, costs: &dyn Costs, plan: &mut Tuples) -> Result<()> {
    let mut settled = 0;
    for axis in (0..3).cycle() {
        if settled == 3 {
            break;
        }
        settled += 1;
        while let Some(rows) = best_rotation(run, costs, plan, axis)? {
            rotate(costs, plan, axis, rows);
            settled = 1;
        }
    }
    Ok(())
}

fn best_rotation(run: &Run, costs: &dyn Costs, plan: &Tuples, axis: usize) -> Result<Option<[usize; 3]>> {
    let (n, changes) = (plan.len(), changes(run, costs, plan, axis)?);
    let maps = [Cycles::of(plan, (axis, (axis + 1) % 3))?, Cycles::of(plan, (axis, (axis + 2) % 3))?];
    let keeps_cycles = |[z, y, x]: [usize; 3]| {
        maps.iter().all(|map| {
            let from_x = |row: usize| (n + map.place[index(plan, row, axis)] - map.place[index(plan, x, axis)]) % n;
            from_x(y) < from_x(z)
        })
    };
    let (mut best, mut found) = (0.0, None);
    // Every rotation that gains can begin with a step that gains a third as much.
    for (a, b) in (0..n).flat_map(|a| (0..n).map(move |b| (a, b))) {
        if changes[a * n + b] >= best / 3.0 {
            continue;
        }
        run.tick(2 * n)?;
        for c in (0..n).filter(|&c| c != a && c != b) {
            let terms = [changes[a * n + b], changes[b * n + c], changes[c * n + a]];
            let change = terms[0] + terms[1] + terms[2];
            if change < best
                && change < -1e-12 * terms.iter().map(|term| term.abs()).sum::<f64>()
                && keeps_cycles([a, b, c])
            {
                (best, found) = (change, Some([a, b, c]));
            }
        }
    }
    Ok(found)
}
