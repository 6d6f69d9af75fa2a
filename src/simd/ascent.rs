//! Subgradient steps on a small node of the axial search, with every price in a register.
//!
//! A lane is a row, and a slot holds one cell of each of 32 rows, so a row's minimum needs no step across lanes. A
//! price is one byte, and a single byte shuffle looks up two values of every cell in a slot.

use fearless_simd::{Simd, i16x32, prelude::*, u8x64, u16x32};

/// Rows in a slot.
pub const LANES: usize = 32;

/// Values, one of which stands for "none", and rows that a node may have.
pub const VALUES: usize = 128;
pub const ROWS: usize = 2 * LANES;

/// Prices are multiples of `TICK`, and at most `REACH` in size.
const TICK: i32 = 16;
pub const REACH: i32 = 128 * TICK;

/// The most that a cell may cost.
pub const MAX_COST: i16 = 8000;

/// One cell of each of `LANES` rows. A pair is two values, a byte each.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Slot<const PAIRS: usize> {
    pub cost: [i16; LANES],
    pub pairs: [[u16; LANES]; PAIRS],
}

impl<const PAIRS: usize> Slot<PAIRS> {
    /// Its cells are too dear to be chosen, and have no values.
    pub const EMPTY: Self = Self { cost: [4 * MAX_COST; LANES], pairs: [[0; LANES]; PAIRS] };
}

/// A node. Its values are numbered from 1.
pub struct Packed<'a, const PAIRS: usize> {
    /// The slots of the first `LANES` rows, and of the rest.
    pub blocks: [&'a [Slot<PAIRS>]; 2],
    pub rows: usize,
    pub values: usize,
    /// The highest price of each value: `REACH` if it must be used.
    pub cap: &'a [i32; VALUES],
}

/// How far the steps go: `pace` times as far as would, on a straight slope, reach the height `aim`.
#[derive(Clone, Copy)]
pub struct Stride {
    pub steps: usize,
    pub aim: f32,
    pub pace: f32,
    /// What `pace` is multiplied by at each step.
    pub slowing: f32,
    /// The steps end above this height.
    pub enough: i32,
}

/// The best prices found.
pub struct Peak<const PAIRS: usize> {
    pub height: i32,
    pub price: [i16; VALUES],
    /// Each row's least priced cost.
    pub least: [[i16; LANES]; 2],
    /// Whether the cheapest cells of the last step, whose values are `picks`, form a solution.
    pub solved: bool,
    pub picks: [[[u16; LANES]; PAIRS]; 2],
    pub steps: usize,
}

pub fn ascend<const PAIRS: usize>(node: &Packed<PAIRS>, stride: Stride) -> Peak<PAIRS> {
    if node.values < 64 {
        vectorised!(simd => climb::<_, PAIRS, 64>(simd, node, stride))
    } else {
        vectorised!(simd => climb::<_, PAIRS, VALUES>(simd, node, stride))
    }
}

#[inline(always)]
fn climb<S: Simd, const PAIRS: usize, const N: usize>(simd: S, node: &Packed<PAIRS>, stride: Stride) -> Peak<PAIRS> {
    let mut least = [[0; LANES]; 2];
    let picks = [[[0; LANES]; PAIRS]; 2];
    let mut peak = Peak { height: i32::MIN, price: [0; VALUES], least, solved: false, picks, steps: 0 };
    let (mut price, mut direction, mut cap, mut need) = ([0i16; N], [0i16; N], [0i16; N], [0i16; N]);
    for value in 0..N {
        need[value] = i16::from((value as u8).wrapping_sub(1) < node.values as u8);
        cap[value] = (node.cap[value].min(REACH - 1) & -TICK) as i16 * need[value];
    }
    let mut pace = stride.pace;
    while peak.steps < stride.steps {
        peak.steps += 1;
        // Prices move by finer steps than they are looked up by.
        let (mut table, mut rounded, mut height) = ([0u8; N], [0i16; N], 0);
        for value in 0..N {
            rounded[value] = (price[value] + TICK as i16 / 2) & -TICK as i16;
            table[value] = ((rounded[value] + REACH as i16) >> TICK.ilog2()) as u8;
            height += i32::from(rounded[value]);
        }
        let mut uses = [0u8; N];
        for block in 0..node.rows.div_ceil(LANES).min(2) {
            let rows = (node.rows - block * LANES).min(LANES);
            cheapest(simd, &table, node.blocks[block], rows, &mut least[block], &mut peak.picks[block]);
            height += least[block].iter().map(|&least| i32::from(least)).sum::<i32>();
            for picks in &peak.picks[block] {
                for &pair in &picks[..rows] {
                    uses[usize::from(pair) % N] += 1;
                    uses[usize::from(pair >> 8) % N] += 1;
                }
            }
        }
        if height > peak.height {
            (peak.height, peak.least) = (height, least);
            peak.price[..N].copy_from_slice(&rounded);
            if height > stride.enough {
                break;
            }
        }
        // The direction is in sixteenths, and at most 256 in size, so that a step along it fits 16 bits.
        let (mut norm, mut uneven) = (0, 0);
        for value in 0..N {
            let slope = (1 - i16::from(uses[value])) & -need[value];
            let capped = rounded[value] >= cap[value] && cap[value] < (REACH - TICK) as i16;
            uneven |= if capped { slope.min(0) } else { slope };
            let heading = 16 * slope.max(-8) + (direction[value] >> 1);
            direction[value] = if capped { heading.min(0) } else { heading };
            norm += i32::from(direction[value]) * i32::from(direction[value]);
        }
        if uneven == 0 {
            peak.solved = true;
            break;
        }
        let length = (pace * 16384.0 * (stride.aim - height as f32) / (norm + 1) as f32).min(100_000.0) as i32;
        pace *= stride.slowing;
        for value in 0..N {
            let moved = price[value] + ((length * i32::from(direction[value]) + 512) >> 10) as i16;
            price[value] = moved.max(-REACH as i16).min(cap[value]);
        }
    }
    peak
}

/// Finds the first cheapest cell of each of `rows` rows. `table` holds the prices in ticks, from `-REACH` up.
#[inline(always)]
fn cheapest<S: Simd, const PAIRS: usize, const N: usize>(
    simd: S,
    table: &[u8; N],
    slots: &[Slot<PAIRS>],
    rows: usize,
    least: &mut [i16; LANES],
    picks: &mut [[u16; LANES]; PAIRS],
) {
    let (low, high) = (u8x64::from_slice(simd, &table[..64]), u8x64::from_slice(simd, &table[N - 64..]));
    let (mut lowest, mut best) = (i16x32::splat(simd, i16::MAX), [u16x32::splat(simd, 0); PAIRS]);
    for slot in slots {
        let (mut ticks, mut pairs) = (u16x32::splat(simd, 0), best);
        for at in 0..PAIRS {
            pairs[at] = u16x32::load_array_ref(simd, &slot.pairs[at]);
            let values: u8x64<S> = pairs[at].bitcast();
            let both = if N == 64 { low.swizzle_dyn(values) } else { low.concat_swizzle_dyn(high, values) };
            let both: u16x32<S> = both.bitcast();
            ticks += (both & 0xff) + (both >> 8);
        }
        let priced = i16x32::load_array_ref(simd, &slot.cost) - (ticks << TICK.ilog2()).bitcast::<i16x32<S>>();
        let lower = priced.simd_lt(lowest);
        lowest = lowest.min(priced);
        for at in 0..PAIRS {
            best[at] = lower.select(pairs[at], best[at]);
        }
    }
    let lanes = i16x32::load_array(simd, std::array::from_fn(|lane| lane as i16));
    let lowest = lowest + (2 * PAIRS as i32 * REACH) as i16;
    lanes.simd_lt(rows as i16).select(lowest, i16x32::splat(simd, 0)).store_array(least);
    for at in 0..PAIRS {
        best[at].store_array(&mut picks[at]);
    }
}
