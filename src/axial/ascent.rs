//! Reprices a node of the tree by a few subgradient steps.
//!
//! Most nodes are small, and take their steps in vector registers, on costs that are rounded down to a small
//! share of the slack. Those prices and row minima are valid for the exact costs too, which keep what was rounded off.

use std::hint::select_unpredictable;

use super::node::{HEAD, Node, Workspace, by_rank, reset, slack_bits};
use crate::base::{Grow, Result};
use crate::simd::ascent::{self, LANES, MAX_COST, Packed, REACH, ROWS, Slot, Stride, VALUES};

/// A step goes `pace` times as far as would, on a straight slope, gain `AIM` times the slack.
const AIM: f32 = 1.2;
const FIRST_PACE: f32 = 1.8;

/// The logarithm of how much the pace falls over a node's steps.
const SLOWING: f32 = 1.8;

/// Steps at a small node, and at any other: those are near the root or have many ties, and repay more care. A huge one
/// takes fewer, so that limits are looked at often enough.
const PACKED_STEPS: usize = 16;
const STEPS: usize = 80;

/// The slack of a small node, in the units of its rounded costs.
const PACKED_SLACK: i64 = 3000;

/// What `Node::ascend` finds, and its buffers.
#[derive(Default)]
pub struct Ascent {
    /// The best prices, and each row's least priced cost under them, or a little less.
    pub price: Vec<i32>,
    pub least: Vec<i32>,
    trial: Vec<i32>,
    trial_least: Vec<i32>,
    slope: Vec<i32>,
    direction: Vec<i32>,
    slots: (Vec<Slot<1>>, Vec<Slot<2>>),
}

impl Node {
    /// Takes subgradient steps, and adds what the best prices gain to `bound`; `reduce` must follow. Returns whether
    /// the cheapest cells, now in `chosen`, form a solution.
    pub fn ascend(&mut self, rank: usize, target: i64, space: &mut Workspace) -> Result<bool> {
        let (rows, values, slack) = (self.ends.len(), self.idle.len(), target - self.bound);
        let single = self.copies.iter().chain(&self.row_copies).fold(1, |all, copies| all | copies) == 1;
        if single && rank <= 5 && rows <= ROWS && values < VALUES {
            let mut slots = std::mem::take(&mut space.ascent.slots);
            let solved = match rank {
                3 => self.ascend_packed(HEAD + 2, slack, &mut slots.0, space),
                rank => self.ascend_packed(HEAD + rank - 1, slack, &mut slots.1, space),
            };
            space.ascent.slots = slots;
            return solved;
        }
        let Ascent { price, least, trial, trial_least, slope, direction, .. } = &mut space.ascent;
        [price, trial, slope, direction].into_iter().try_for_each(|buffer| reset(buffer, 0, values))?;
        [least, trial_least].into_iter().try_for_each(|buffer| reset(buffer, 0, rows))?;
        reset(&mut space.chosen, 0, rows)?;
        let steps = STEPS.min(2 + (1 << 25) / (self.cells.len() + 1));
        Ok(by_rank!(rank, self.ascend_by(8 << slack_bits(rank), slack, steps, space)))
    }

    #[inline(always)]
    fn ascend_packed<const PAIRS: usize>(
        &mut self,
        stride: usize,
        slack: i64,
        slots: &mut Vec<Slot<PAIRS>>,
        space: &mut Workspace,
    ) -> Result<bool> {
        let (rows, values) = (self.ends.len(), self.idle.len());
        let unit = (slack / PACKED_SLACK + 1) as i32;
        let inverse = (1 << 32) / unit as u64;
        let coarse = |cost: u32| ((u64::from(cost) * inverse) >> 32).min(MAX_COST as u64) as i16;
        let pair = |cell: &[u32], at: usize| {
            let byte = |at: usize| cell.get(HEAD + at).map_or(0, |&value| value as u16 + 1);
            byte(2 * at) | byte(2 * at + 1) << 8
        };
        let cells = |row: usize| (if row == 0 { 0 } else { self.ends[row - 1] as usize })..self.ends[row] as usize;
        let longest = |block: usize| (block * LANES..rows.min((block + 1) * LANES)).map(|row| cells(row).len()).max();
        let split = longest(0).unwrap_or(0);
        reset(slots, Slot::EMPTY, split + longest(1).unwrap_or(0))?;
        for row in 0..rows {
            let (own, block) = (cells(row), &mut slots[row / LANES * split..]);
            for (slot, cell) in
                block.iter_mut().zip(self.cells[own.start * stride..own.end * stride].chunks_exact(stride))
            {
                slot.cost[row % LANES] = coarse(cell[0]);
                (0..PAIRS).for_each(|at| slot.pairs[at][row % LANES] = pair(cell, at));
            }
        }
        let mut cap = [REACH; VALUES];
        cap[1..].iter_mut().zip(&self.idle).for_each(|(cap, &idle)| *cap = coarse(idle as u32).into());
        let node = Packed { blocks: slots.split_at(split).into(), rows, values, cap: &cap };
        let (aim, enough) = (AIM * PACKED_SLACK as f32, (slack / i64::from(unit)) as i32);
        let peak = ascent::ascend(
            &node,
            Stride { steps: PACKED_STEPS, aim, pace: FIRST_PACE, slowing: 1.0 - SLOWING / PACKED_STEPS as f32, enough },
        );
        space.work += self.cells.len() / 4 + peak.steps * (PAIRS * slots.len() + rows + 25) + 60;
        self.bound += i64::from(peak.height) * i64::from(unit);
        let Ascent { price, least, .. } = &mut space.ascent;
        for (exact, found) in [(price, &peak.price[1..=values]), (least, &peak.least.as_flattened()[..rows])] {
            exact.clear();
            exact.try_extend(found.iter().map(|&number| i32::from(number) * unit))?;
        }
        space.chosen.clear();
        for row in 0..if peak.solved { rows } else { 0 } {
            let picked = |cell: &[u32]| (0..PAIRS).all(|at| pair(cell, at) == peak.picks[row / LANES][at][row % LANES]);
            space
                .chosen
                .try_extend(cells(row).find(|at| picked(&self.cells[at * stride..][..stride])).map(|at| at as u32))?;
        }
        Ok(peak.solved)
    }

    #[inline(always)]
    fn ascend_by(&mut self, stride: usize, max_price: i32, slack: i64, steps: usize, space: &mut Workspace) -> bool {
        let Ascent { trial: price, trial_least: least, slope, direction, price: best_price, least: best_least, .. } =
            &mut space.ascent;
        let chosen = &mut space.chosen;
        let values = self.idle.len();
        let (price, slope, direction) = (&mut price[..values], &mut slope[..values], &mut direction[..values]);
        let (mut best, mut solved) = (i64::MIN, false);
        let mut pace = FIRST_PACE;
        for _ in 0..steps {
            space.work += self.cells.len() / 5 + 3 * values + 20;
            slope.iter_mut().zip(&self.copies).for_each(|(slope, &copies)| *slope = copies as i32);
            let mut height: i64 =
                price.iter().zip(&*slope).map(|(&price, &copies)| i64::from(price) * i64::from(copies)).sum();
            let mut start = 0;
            for (((&end, &copies), least), chosen) in
                self.ends.iter().zip(&self.row_copies).zip(least.iter_mut()).zip(chosen.iter_mut())
            {
                let cells = &self.cells[start * stride..end as usize * stride];
                let (mut lowest, mut pick) = (i32::MAX, 0);
                for (at, cell) in cells.chunks_exact(stride).enumerate() {
                    let cost = cell[HEAD..].iter().fold(cell[0] as i32, |rest, &value| rest - price[value as usize]);
                    pick = select_unpredictable(cost < lowest, at, pick);
                    lowest = lowest.min(cost);
                }
                cells[pick * stride..][HEAD..stride].iter().for_each(|&value| slope[value as usize] -= copies as i32);
                (*least, *chosen, start) = (lowest, (start + pick) as u32, end as usize);
                height += i64::from(lowest) * i64::from(copies);
            }
            if height > best {
                best = height;
                best_price.copy_from_slice(price);
                best_least.copy_from_slice(least);
            }
            if best > slack {
                break;
            }
            // The direction is in sixteenths, and small enough that a step along it fits 31 bits.
            let (mut norm, mut uneven) = (0u64, 0);
            for value in 0..values {
                let capped = price[value] >= self.idle[value];
                uneven |= if capped { slope[value].min(0) } else { slope[value] };
                let (copies, last) = (self.copies[value], direction[value] / 2);
                let heading = ((16.0 * slope[value] as f32 / copies as f32).max(-128.0) as i32 + last).max(-255);
                direction[value] = if capped { heading.min(0) } else { heading };
                norm += (direction[value] * direction[value]) as u64 * u64::from(copies);
            }
            if uneven == 0 {
                solved = true;
                break;
            }
            let length =
                (pace * 256.0 * (AIM * slack as f32 + 16.0 - height as f32) / (norm + 1) as f32).min(4e6) as i32;
            pace *= 1.0 - SLOWING / steps as f32;
            for value in 0..values {
                let moved = price[value] + ((length * direction[value]) >> 4);
                price[value] = moved.max(-max_price).min(max_price).min(self.idle[value]);
            }
        }
        self.bound += best;
        solved
    }
}
