//! Solves one connected circulation in given units: a starting basis, then rounds of pivoting and pricing.

use rand::RngExt;

use super::circulation::{Arc, ArcId, Circulation, HUB};
use super::cut::{self, Cut};
use super::pricing::Pricer;
use super::sieve::Wanted;
use super::simplex::{Held, Lane, Pivoted, Simplex};
use super::tree::ARTIFICIAL;
use super::units::{Units, endless};
use super::{crossover, scaling, shape, start};
use crate::base::error::unless_stopped;
use crate::base::int::Int;
use crate::base::{Grow, Result, Run, mem};

/// A round of pricing adds about this many arcs at each node.
const CANDIDATES: usize = 4;
/// How many cells of each row and column are taken at random, if the cheapest ones serve badly.
const SAMPLES: usize = 3;
/// A sparse network with fewer nodes than this does not repay the search for a good first basis.
const TINY: usize = 300;
/// A quantile is estimated from one value in this many.
const SAMPLE_STEP: usize = 16;

/// Where a solve ended, for another to start from. Any basis is a safe start for any circulation.
#[derive(Debug, Default)]
pub struct Basis {
    pub tree: Vec<ArcId>,
    pub full: Vec<ArcId>,
    /// Empty candidates.
    pub spare: Vec<ArcId>,
    /// The nodes that hung from the artificial root.
    pub tops: Vec<u32>,
}

/// A feasible circulation, in the units that it was solved in.
#[derive(Debug, Default)]
pub struct Flow {
    /// The arcs that carry flow, in any order.
    pub amounts: Vec<(ArcId, i128)>,
    /// Optimal ones, with the hub's 0. Empty if the run was stopped.
    pub potentials: Vec<i128>,
}

pub enum Ending<F> {
    Solved(F),
    Infeasible(Cut),
    /// These arcs form a cycle of negative cost with no upper bound. Whether there is any circulation is still open.
    Unbounded(Vec<ArcId>),
}

impl<F> Ending<F> {
    pub fn try_map<G>(self, convert: impl FnOnce(F) -> Result<G>) -> Result<Ending<G>> {
        Ok(match self {
            Self::Solved(flow) => Ending::Solved(convert(flow)?),
            Self::Infeasible(cut) => Ending::Infeasible(cut),
            Self::Unbounded(cycle) => Ending::Unbounded(cycle),
        })
    }
}

pub fn solve(run: &Run, net: &Circulation, units: &Units, start: Option<&Basis>) -> Result<Ending<(Flow, Basis)>> {
    if units.cost.wide || units.amount.wide {
        Engine::<i128>::new(run, net, units)?.solve(start)
    } else {
        Engine::<i64>::new(run, net, units)?.solve(start)
    }
}

struct Engine<'a, T> {
    run: &'a Run<'a>,
    net: &'a Circulation<'a>,
    units: &'a Units,
    simplex: Simplex<T>,
    pricer: Pricer<'a>,
    /// The arcs with a lower bound above 0, and that bound.
    forced: Vec<(ArcId, T)>,
}

impl<'a, T: Int> Engine<'a, T> {
    fn new(run: &'a Run<'a>, net: &'a Circulation<'a>, units: &'a Units) -> Result<Self> {
        let simplex = Simplex::new(net.nodes, T::from_f64(units.cost.most))?;
        Ok(Self { run, net, units, simplex, pricer: Pricer::new(run, net, units.cost)?, forced: Vec::new() })
    }

    fn solve(mut self, start: Option<&Basis>) -> Result<Ending<(Flow, Basis)>> {
        let net = self.net;
        let listed = if self.pricer.prices_list() { 0 } else { net.arcs.len() };
        let expected = listed + if self.pricer.prices_any() { net.nodes * 6 } else { 0 };
        self.simplex.lanes.try_reserve(expected)?;
        self.simplex.held.try_reserve(expected)?;
        let tree = start.map(|basis| self.resume(basis)).transpose()?;
        if let Some(cut) = self.take_fixed_arcs()? {
            return Ok(Ending::Infeasible(cut));
        }
        match tree.zip(start) {
            Some((tree, basis)) => self.simplex.plant(self.run, &tree, &basis.tops)?,
            None => self.begin()?,
        }
        let optimal = match unless_stopped(self.improve())? {
            Some(Ending::Solved(())) => true,
            Some(Ending::Infeasible(cut)) => return Ok(Ending::Infeasible(cut)),
            Some(Ending::Unbounded(cycle)) => return Ok(Ending::Unbounded(cycle)),
            None if self.simplex.is_feasible() => false,
            None => return Err(crate::base::run::Halt.into()),
        };
        self.finish(optimal).map(Ending::Solved)
    }

    /// Gives the simplex an arc, and moves its lower bound into the supplies.
    #[inline(always)]
    fn hold(&mut self, id: ArcId, arc: &Arc) -> Result<()> {
        let mut capacity: T = self.units.amount.of(arc.limit());
        if arc.lower > 0.0 {
            let lower: T = self.units.amount.of(arc.lower);
            self.simplex.supply[arc.tail as usize] -= lower;
            self.simplex.supply[arc.head as usize] += lower;
            self.forced.try_push((id, lower))?;
            capacity = if capacity == endless() { capacity } else { capacity - lower };
        }
        if capacity <= T::ZERO {
            return Ok(());
        }
        let lane = Lane { from: arc.tail, to: arc.head, cost: self.units.cost.of(arc.cost) };
        self.simplex.add(lane, Held { id, capacity, reversed: false })
    }

    /// Takes up the arcs that pricing will not offer. Gives a cut if one of them contradicts itself.
    fn take_fixed_arcs(&mut self) -> Result<Option<Cut>> {
        let net = self.net;
        let whole_list = !self.pricer.prices_list();
        let take = |engine: &mut Self, id: ArcId, arc: &Arc| {
            if arc.lower > arc.limit() {
                return Cut::of_arc(id, arc).map(Some);
            }
            if engine.pricer.take(id) {
                engine.hold(id, arc)?;
            }
            Ok(None)
        };
        for id in scattered(net.arcs.len()) {
            self.run.watch(16)?;
            if (whole_list || net.arcs[id].lower > 0.0)
                && let Some(cut) = take(self, id as u64, &net.arcs[id])?
            {
                return Ok(Some(cut));
            }
        }
        for block in &net.blocks {
            for (cell, &lower) in block.cells.lower.unwrap_or_default().iter().enumerate() {
                self.run.watch(1)?;
                let id = block.first + cell as u64;
                if lower > 0.0
                    && let Some(cut) = take(self, id, &net.arc(id))?
                {
                    return Ok(Some(cut));
                }
            }
        }
        Ok(None)
    }

    /// Prices, and gives the simplex what is found. Says how many arcs that is.
    fn add_candidates(&mut self, wanted: Wanted) -> Result<usize> {
        let mut found = Vec::new();
        self.pricer.round(self.run, self.simplex.tree.potential.all(), wanted, &mut found)?;
        for at in scattered(found.len()) {
            self.run.watch(16)?;
            self.hold(found[at].0, &found[at].1)?;
        }
        Ok(found.len())
    }

    /// Gives the simplex a few cells at random from each row and column. When the cheapest cells of all nodes lead to the
    /// same few others, these let it find roughly the right potentials, which pricing alone would take long to reach.
    fn add_samples(&mut self) -> Result<()> {
        let mut rng = self.run.rng(0);
        for block in &self.net.blocks {
            let (rows, columns) = (block.rows.len(), block.columns.len());
            for step in 0..SAMPLES * (rows + columns) {
                self.run.tick(64)?;
                let (row, column) = match step % (rows + columns) {
                    row if row < rows => (row, rng.random_range(0..columns)),
                    line => (rng.random_range(0..rows), line - rows),
                };
                let (id, arc) = (block.id(row, column), block.arc(row, column));
                if self.pricer.take(id) {
                    self.hold(id, &arc)?;
                }
            }
        }
        Ok(())
    }

    /// A start from nothing.
    fn begin(&mut self) -> Result<()> {
        if self.net.nodes < TINY && !self.pricer.prices_any() {
            return self.simplex.plant(self.run, &[], &[]);
        }
        self.add_candidates(Wanted { count: CANDIDATES, below: f64::INFINITY })?;
        if let Some(phases) = shape::scaling_phases(self.run, &self.simplex, self.pricer.prices_any())?
            && let Some(near) = scaling::approach(self.run, &self.simplex, phases)?
        {
            return crossover::plant(self.run, &mut self.simplex, near);
        }
        start::plant(self.run, &mut self.simplex)
    }

    /// Takes up a basis's arcs, and gives those of its tree. They are the first that the simplex holds.
    fn resume(&mut self, basis: &Basis) -> Result<Vec<u32>> {
        let (net, mut ends) = (self.net, [0; 3]);
        for (ids, end) in [&basis.tree, &basis.full, &basis.spare].into_iter().zip(&mut ends) {
            if ids.iter().all(|&id| id < net.arc_count()) {
                for (id, arc) in net.arcs_of(ids.iter().copied()) {
                    self.run.watch(32)?;
                    if self.pricer.take(id) {
                        self.hold(id, &arc)?;
                    }
                }
            }
            *end = self.simplex.held.len();
        }
        for arc in ends[0]..ends[1] {
            if self.simplex.held[arc].capacity < endless() {
                self.simplex.reverse(arc);
            }
        }
        mem::collect(0..ends[0] as u32)
    }

    /// Pivots and prices until no arc of the circulation can enter.
    fn improve(&mut self) -> Result<Ending<()>> {
        let share = if self.pricer.prices_any() { 0.3 } else { 1.0 };
        let (mut growth, mut sampled) = (2.0, false);
        loop {
            let block = ((self.simplex.lanes.len() as f64).sqrt() * share) as usize + 8;
            if let Pivoted::Unbounded(cycle) = self.simplex.optimise(self.run, block)? {
                return Ok(Ending::Unbounded(cycle));
            }
            let added = self.add_candidates(Wanted { count: CANDIDATES, below: 0.0 })?;
            let feasible = self.simplex.is_feasible();
            if !feasible && added > 2 * self.net.nodes && !std::mem::replace(&mut sampled, true) {
                self.add_samples()?;
            }
            if !feasible && self.simplex.raise_penalty(growth) {
                growth *= 1.2;
            } else if added == 0 {
                if feasible {
                    return Ok(Ending::Solved(()));
                }
                match cut::find(self.run, self.net, &self.units.amount, &self.simplex)? {
                    Some(cut) => return Ok(Ending::Infeasible(cut)),
                    None => self.simplex.forgive(),
                }
            }
        }
    }

    fn finish(self, optimal: bool) -> Result<(Flow, Basis)> {
        let simplex = &self.simplex;
        let flows = simplex.held.iter().zip(simplex.flows()?).filter(|(_, flow)| *flow > T::ZERO);
        let amounts = flows.map(|(held, flow)| (held.id, flow)).chain(self.forced.iter().copied());
        let amounts = mem::collect(amounts.map(|(id, amount)| (id, amount.into())))?;
        let potential = &simplex.tree.potential;
        let nodes = if optimal { 0..simplex.tree.root } else { 0..0 };
        let potentials = mem::collect(nodes.map(|node| (potential[node] - potential[HUB]).into()))?;

        let mut in_tree = mem::filled(false, simplex.held.len())?;
        simplex.tree_arcs().for_each(|arc| in_tree[arc as usize] = true);
        let mut basis = Basis::default();
        let mut spare = Vec::new();
        for ((held, lane), in_tree) in simplex.held.iter().zip(&simplex.lanes).zip(in_tree) {
            match held {
                _ if in_tree => basis.tree.try_push(held.id)?,
                Held { reversed: true, .. } => basis.full.try_push(held.id)?,
                _ if self.pricer.covers(held.id) => spare.try_push((simplex.reduced_cost(lane), held.id))?,
                _ => {}
            }
        }
        // A small change needs only the candidates that were nearest to entering.
        let kept = self.net.nodes;
        if spare.len() > kept {
            let mut sample = mem::collect(spare.iter().step_by(SAMPLE_STEP).map(|entry| entry.0))?;
            let limit = *sample.select_nth_unstable(kept / SAMPLE_STEP).1;
            spare.retain(|entry| entry.0 <= limit);
        }
        basis.spare = mem::collect(spare.iter().map(|entry| entry.1))?;
        basis.tops = mem::collect((0..simplex.tree.root).filter(|&node| simplex.tree.link[node].arc == ARTIFICIAL))?;
        Ok((Flow { amounts, potentials }, basis))
    }
}

/// The numbers below `count`, in an order that takes neighbours far apart. The simplex looks at a block of arcs at a
/// time, and does best when a block samples the whole network.
fn scattered(count: usize) -> impl Iterator<Item = usize> {
    let stride = count.isqrt().max(1);
    (0..stride).flat_map(move |offset| (offset..count).step_by(stride))
}
