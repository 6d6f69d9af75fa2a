//! Cost scaling (Goldberg and Tarjan, 1990), with partial augmentations and global price updates (Goldberg, 1997 and
//! 2008). It brings a large sparse network close to its optimum, and leaves the proof to the simplex.
//!
//! A flow is ε-optimal if no arc with room has a reduced cost below -ε. A phase fills the arcs that break this, and
//! pushes excesses along arcs of negative reduced cost, lowering a node's price when it has none. Time is O(n²m) a
//! phase at worst. The simplex does the fine phases' work far sooner, so there is usually just one, with ε near a
//! typical cost. It coarsens ε if it drags on. Any further phase divides ε by `FACTOR`.
//!
//! An excess that can reach no deficit is left where it is, for the simplex to place or to explain.

use std::collections::VecDeque;

use super::array::Array;
use super::simplex::Simplex;
use super::units::endless;
use crate::base::int::Int;
use crate::base::{Grow, Result, Run, mem};

const FACTOR: i64 = 8;
/// The last ε, unless it was coarsened. Like every other, it is a power of two.
const FINEST: i64 = 16;
/// How many global updates the first phase may take before ε grows.
const PATIENCE: usize = 20;
const LARGEST_COST: f64 = (1u64 << 30) as f64;
const LOWEST_PRICE: i64 = -(1 << 61);
const LONGEST_PATH: usize = 4;

/// One direction of an arc.
#[derive(Clone, Copy, Default)]
struct Way {
    head: u32,
    cost: i32,
    room: i64,
}

#[derive(Clone, Copy, Default)]
struct Node {
    excess: i64,
    /// Its ways are `first..end`. Those before `current` have had no negative reduced cost since its price last fell.
    first: u32,
    end: u32,
    current: u32,
}

struct Scaling<'a> {
    run: &'a Run<'a>,
    nodes: Array<Node>,
    price: Array<i64>,
    ways: Array<Way>,
    opposite: Array<u32>,
    active: VecDeque<u32>,
    epsilon: i64,
}

/// A flow within the bounds of the simplex's lanes, and potentials under which it is nearly optimal.
pub struct Near<T> {
    pub flows: Vec<T>,
    pub potentials: Vec<T>,
}

/// `None` if all costs are 0, or the numbers do not fit 64 bits. No lane may be reversed.
pub fn approach<T: Int>(run: &Run, simplex: &Simplex<T>, phases: u32) -> Result<Option<Near<T>>> {
    let (count, lanes) = (simplex.supply.len(), &simplex.lanes);
    let first_epsilon = FINEST * FACTOR.pow(phases - 1);
    let finite = simplex.held.iter().map(|held| held.capacity).filter(|&capacity| capacity < endless());
    let supply: i128 = simplex.supply.iter().map(|&supply| supply.max(T::ZERO).into()).sum();
    let most = supply + finite.max().unwrap_or(T::ZERO).into();
    if most > i128::from(i64::MAX) / (2 * lanes.len() as i128 + 2) {
        return Ok(None);
    }
    let Some(factor) = typical_cost(run, simplex)?.map(|typical| 1.5 * first_epsilon as f64 / typical) else {
        return Ok(None);
    };

    let mut degrees = mem::filled(0u32, count)?;
    for lane in lanes {
        run.watch(4)?;
        degrees[lane.from as usize] += 1;
        degrees[lane.to as usize] += 1;
    }
    let mut total = 0;
    let mut nodes = mem::collect(simplex.supply.iter().zip(degrees).map(|(&supply, degree)| {
        total += degree;
        Node { excess: supply.into() as i64, first: total - degree, end: total - degree, current: 0 }
    }))?;
    let mut ways = mem::filled_watching(run, Way::default(), 2 * lanes.len())?;
    let mut opposite = mem::filled_watching(run, 0, 2 * lanes.len())?;
    let mut backward = mem::with_capacity(lanes.len())?;
    for (lane, held) in lanes.iter().zip(&simplex.held) {
        run.watch(64)?;
        let [out, back] = [lane.from, lane.to].map(|node| {
            nodes[node as usize].end += 1;
            nodes[node as usize].end - 1
        });
        let cost = (lane.cost.to_f64() * factor).clamp(-LARGEST_COST, LARGEST_COST) as i32;
        // A loop is the simplex's to decide.
        let room = if lane.from == lane.to { 0 } else { held.capacity.into().min(most) as i64 };
        (ways[out as usize], ways[back as usize]) =
            (Way { head: lane.to, cost, room }, Way { head: lane.from, cost: -cost, room: 0 });
        (opposite[out as usize], opposite[back as usize]) = (back, out);
        backward.push(back);
    }
    let (nodes, price, ways, opposite) =
        (Array::new(nodes), Array::new(mem::filled(0, count)?), Array::new(ways), Array::new(opposite));
    let mut scaling = Scaling { run, nodes, price, ways, opposite, active: VecDeque::new(), epsilon: first_epsilon };
    for phase in 0..phases {
        if !scaling.refine(phase == 0)? {
            return Ok(None);
        }
        scaling.epsilon /= FACTOR;
    }
    let limit = simplex.prohibitive.to_f64();
    let highest = scaling.price.all().iter().copied().max().unwrap_or(0);
    let potential = |&price: &i64| T::from_f64(((price - highest) as f64 / factor).max(-limit));
    let flows = mem::collect(backward.iter().map(|&way| T::from_i128(scaling.ways[way].room.into())))?;
    Ok(Some(Near { flows, potentials: mem::collect(scaling.price.all().iter().map(potential))? }))
}

/// The median, over the nodes, of the least cost other than 0 on an arc at it, in magnitude.
fn typical_cost<T: Int>(run: &Run, simplex: &Simplex<T>) -> Result<Option<f64>> {
    let mut least = mem::filled(T::MAX, simplex.supply.len())?;
    for lane in simplex.lanes.iter().filter(|lane| lane.cost != T::ZERO) {
        run.watch(4)?;
        for node in [lane.from, lane.to] {
            least[node as usize] = least[node as usize].min(lane.cost.max(-lane.cost));
        }
    }
    least.retain(|&cost| cost < T::MAX);
    let middle = least.len() / 2;
    Ok((!least.is_empty()).then(|| least.select_nth_unstable(middle).1.to_f64()))
}

impl Scaling<'_> {
    #[inline]
    fn push(&mut self, tail: u32, way: u32, amount: i64) {
        self.ways[way].room -= amount;
        self.ways[self.opposite[way]].room += amount;
        self.nodes[tail].excess -= amount;
        self.nodes[self.ways[way].head].excess += amount;
    }

    /// Places the excesses, keeping the flow ε-optimal. Says whether the prices stayed in range.
    fn refine(&mut self, may_coarsen: bool) -> Result<bool> {
        let count = self.price.all().len() as u32;
        for node in 0..count {
            let Node { first, end, .. } = self.nodes[node];
            self.run.tick(8 + 2 * (end - first) as usize)?;
            for at in first..end {
                let way = self.ways[at];
                if (way.room > 0) & (i64::from(way.cost) + self.price[node] - self.price[way.head] < -self.epsilon) {
                    self.push(node, at, way.room);
                }
            }
            self.nodes[node].current = first;
        }
        self.active.try_extend((0..count).filter(|&node| self.nodes[node].excess > 0))?;
        let period = 2 * count as usize;
        let (mut relabels, mut updates) = (period, 0);

        while let Some(start) = self.active.pop_front() {
            while self.nodes[start].excess > 0 {
                if relabels >= period {
                    (relabels, updates) = (0, updates + 1);
                    if may_coarsen && updates >= PATIENCE && updates % 4 == 0 && self.epsilon < LARGEST_COST as i64 {
                        self.epsilon *= FACTOR;
                    }
                    if !self.update_prices()? {
                        return Ok(false);
                    }
                    continue;
                }
                relabels += self.augment(start)?;
            }
        }
        Ok(true)
    }

    /// Sends a node's excess along a short path of negative reduced costs, lowering the prices of the dead ends that it
    /// meets. Gives their number.
    #[inline]
    fn augment(&mut self, start: u32) -> Result<usize> {
        let (mut path, mut length, mut tip, mut relabels) = ([(0, 0); LONGEST_PATH], 0, start, 0);
        while length < LONGEST_PATH && self.nodes[tip].excess >= 0 && relabels < 64 {
            let (Node { first, end, current, .. }, price) = (self.nodes[tip], self.price[tip]);
            // The price at which a way's reduced cost is 0.
            let level = |at: u32| {
                let way = self.ways[at];
                std::hint::select_unpredictable(way.room > 0, self.price[way.head] - i64::from(way.cost), i64::MIN)
            };
            let (mut at, mut highest) = (current, i64::MIN);
            while at < end {
                highest = highest.max(level(at));
                if highest > price {
                    break;
                }
                at += 1;
            }
            self.run.tick(16 + 2 * (if at < end { at - current } else { end - first }) as usize)?;
            if at < end {
                (self.nodes[tip].current, path[length]) = (at, (tip, at));
                (length, tip) = (length + 1, self.ways[at].head);
                continue;
            }
            highest = (first..current).map(level).fold(highest, i64::max);
            if length > 0 {
                let (tail, way) = path[length - 1];
                highest = highest.max(self.price[tail] + i64::from(self.ways[way].cost));
            }
            if highest < LOWEST_PRICE {
                self.nodes[start].excess = 0;
                return Ok(relabels);
            }
            (self.price[tip], self.nodes[tip].current) = (price.min(highest - self.epsilon), first);
            relabels += 1;
            if length > 0 {
                length -= 1;
                tip = path[length].0;
            }
        }
        for &(tail, way) in &path[..length] {
            self.push(tail, way, self.ways[way].room.min(self.nodes[tail].excess.max(0)));
        }
        for &(_, way) in &path[..length] {
            let head = self.ways[way].head;
            if self.nodes[head].excess > 0 && head != start {
                self.active.try_push(head)?;
            }
        }
        Ok(relabels)
    }

    /// Lowers each price by ε times the node's distance to a deficit, so that every excess has a path of negative
    /// reduced costs. Says whether the prices are still in range.
    fn update_prices(&mut self) -> Result<bool> {
        const NONE: u32 = u32::MAX;
        let count = self.price.all().len();
        let farthest = count as u32;
        let mut distance = Array::new(mem::filled(NONE, count)?);
        // Dial's buckets, as linked lists of (node, next entry). An entry is stale if its node has come nearer.
        let (mut buckets, mut entries) = (mem::filled(NONE, count + 1)?, mem::with_capacity::<(u32, u32)>(2 * count)?);
        let mut waiting = 0;
        for (node, number) in self.nodes.all().iter().zip(0..) {
            waiting += usize::from(node.excess > 0);
            if node.excess < 0 {
                distance[number] = 0;
                entries.push((number, std::mem::replace(&mut buckets[0], entries.len() as u32)));
            }
        }
        let (mut reached, mut left, per_epsilon) = (0, entries.len(), self.epsilon.ilog2());
        while waiting > 0 && left > 0 {
            let Some(&(node, next)) = entries.get(buckets[reached as usize] as usize) else {
                reached += 1;

                continue;
            };
            (buckets[reached as usize], left) = (next, left - 1);
            if distance[node] != reached {
                continue;
            }
            let (Node { first, end, excess, .. }, price) = (self.nodes[node], self.price[node]);
            self.run.tick(32 + 6 * (end - first) as usize)?;
            waiting -= usize::from(excess > 0);
            for at in first..end {
                let way = self.ways[at];
                let steps = (((self.price[way.head] - i64::from(way.cost) - price) >> per_epsilon) + 1).max(0);
                let further = (i64::from(reached) + steps).min(farthest.into()) as u32;
                if further < distance[way.head] && self.ways[self.opposite[at]].room > 0 {
                    distance[way.head] = further;
                    let next = std::mem::replace(&mut buckets[further as usize], entries.len() as u32);
                    entries.try_push((way.head, next))?;
                    left += 1;
                }
            }
        }
        for node in 0..count as u32 {
            self.price[node] -= self.epsilon * i64::from(distance[node].min(reached));
            self.nodes[node].current = self.nodes[node].first;
            if distance[node] == NONE {
                self.nodes[node].excess = 0;
            }
        }
        Ok(self.price.all().iter().all(|&price| price > LOWEST_PRICE))
    }
}
