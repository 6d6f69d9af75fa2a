//! Solves a circulation given in doubles: picks the units, and tries finer ones if the answer is not yet proven.

use super::circulation::{Arc, ArcId, Circulation};
use super::engine::{Basis, Ending, Flow};
use super::parts;
use super::units::{AmountUnit, CostUnit, Units};
use crate::base::check::{Magnitudes, Number};
use crate::base::error::unless_stopped;
use crate::base::outcome::{EXACT_LIMIT, OPTIMAL_GAP, relative_gap};
use crate::base::sort::sort_by;
use crate::base::sum::ExactSum;
use crate::base::{Outcome, Result, Run, Sense, mem};

/// Each attempt has strictly finer units than the one before; this many cover the whole range of a double.
const ATTEMPTS: usize = 40;

/// What a result keeps, so that a changed problem of the same shape can start from it.
struct Resume {
    shape: (usize, u64),
    bases: Vec<Basis>,
}

/// A feasible circulation, with costs in the minimising sense.
pub struct Solution {
    /// The arcs that carry flow, in rising order, with amounts in `units`.
    pub amounts: Vec<(ArcId, i128)>,
    /// The numbers of those arcs.
    pub arcs: Vec<Arc>,
    pub units: Units,
    potentials: Vec<i128>,
    objective: f64,
    bound: f64,
    /// Whether the bound is the objective itself, up to the rounding of that one number.
    exact: bool,
    resume: Resume,
}

/// Solves from the run's start, if that came from a circulation of the same shape. An `Unbounded` is proven.
pub fn solve(run: &Run, net: &Circulation, start: Option<&Outcome>) -> Result<Ending<Solution>> {
    let start =
        start.and_then(|start| start.resume::<Resume>()).filter(|resume| resume.shape == (net.nodes, net.arc_count()));
    let mut cost = CostUnit::new(net.costs, net.nodes, false);
    if net.costs.whole && !cost.exact {
        cost = CostUnit::new(net.costs, net.nodes, true);
    }
    let mut units = Units { cost, amount: AmountUnit::new(run, net, false)? };
    let mut best: Option<Solution> = None;
    for _ in 0..ATTEMPTS {
        let bases = best.as_ref().map(|best| &best.resume).or(start).map_or(&[][..], |resume| &resume.bases);
        let attempt = parts::solve(run, net, &units, bases);
        let ending = if best.is_some() { unless_stopped(attempt)? } else { Some(attempt?) };
        match ending {
            Some(Ending::Solved((flow, _)))
                if flow.amounts.iter().any(|&(_, amount)| units.amount.is_ignored(amount)) =>
            {
                units.amount = AmountUnit::new(run, net, true)?;
            }
            Some(Ending::Solved((flow, bases))) => {
                let solution = Solution::new(run, net, units, flow, bases)?;
                let finer = if solution.is_settled(net) { None } else { solution.finer_units(run, net)? };
                let gap = |solution: &Solution| relative_gap(solution.objective, solution.bound);
                best = best.filter(|best| gap(best) < gap(&solution)).or(Some(solution));
                let Some(finer) = finer else { break };
                units = finer;
            }
            Some(Ending::Unbounded(cycle)) => {
                if cycle.iter().any(|&id| net.arc(id).upper < f64::INFINITY) {
                    units.amount = AmountUnit::new(run, net, true)?;
                } else if cycle.iter().map(|&id| net.arc(id).cost).collect::<ExactSum>().down() < 0.0 {
                    return unbounded_if_feasible(run, net, units, cycle);
                } else {
                    // Rounding made the cycle negative. No cost beyond this can be on a cycle that truly is.
                    let finer = clamped(net, greatest_gain(run, net)? * net.nodes as f64, true);
                    if finer.scale.exponent() <= units.cost.scale.exponent() {
                        break;
                    }
                    units.cost = finer;
                }
            }
            Some(Ending::Infeasible(cut)) if best.is_none() => return Ok(Ending::Infeasible(cut)),
            Some(Ending::Infeasible(_)) | None => break,
        }
    }
    let largest = Number(net.costs.largest);
    let refusal =
        || too_large!("the costs reach {largest}, too far above the small ones to tell if a cycle's cost is negative");
    best.map(Ending::Solved).ok_or_else(refusal)
}

/// With no cost below 0 there is no unbounded cycle, so the engine can tell whether any circulation exists.
fn unbounded_if_feasible(run: &Run, net: &Circulation, units: Units, cycle: Vec<ArcId>) -> Result<Ending<Solution>> {
    let cost = CostUnit { least: 0.0, exact: false, ..units.cost };
    Ok(match parts::solve(run, net, &Units { cost, ..units }, &[])? {
        Ending::Infeasible(cut) => Ending::Infeasible(cut),
        _ => Ending::Unbounded(cycle),
    })
}

/// A unit in which costs above `largest` count as `largest`.
fn clamped(net: &Circulation, largest: f64, wide: bool) -> CostUnit {
    let costs = Magnitudes { largest: largest.min(net.costs.largest), ..net.costs };
    CostUnit { exact: false, ..CostUnit::new(costs, net.nodes, wide) }
}

/// How far the least cost is below 0.
fn greatest_gain(run: &Run, net: &Circulation) -> Result<f64> {
    let mut gain: f64 = 0.0;
    if net.costs.negative {
        let dense = net.blocks.iter().flat_map(|block| block.cells.cost.iter().map(|cost| cost * block.cells.sign));
        for cost in net.arcs.iter().map(|arc| arc.cost).chain(dense) {
            run.watch(1)?;
            gain = gain.max(-cost);
        }
    }
    Ok(gain)
}

impl Solution {
    fn new(run: &Run, net: &Circulation, units: Units, flow: Flow, bases: Vec<Basis>) -> Result<Self> {
        let Flow { mut amounts, potentials } = flow;
        sort_by(run, &mut amounts, |a, b| a.0.cmp(&b.0))?;
        amounts.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        let (mut arcs, mut objective) = (mem::with_capacity(amounts.len())?, ExactSum::default());
        for ((_, arc), &(_, amount)) in net.arcs_of(amounts.iter().map(|entry| entry.0)).zip(&amounts) {
            objective.add_product(arc.cost, units.amount.to_f64(amount));
            arcs.push(arc);
        }
        let resume = Resume { shape: (net.nodes, net.arc_count()), bases };
        let (bound, exact) = (f64::NEG_INFINITY, !potentials.is_empty() && units.cost.exact && units.amount.whole);
        let mut solution =
            Self { amounts, arcs, units, potentials, objective: objective.nearest(), bound, exact, resume };
        if solution.exact_objective().is_some() {
            solution.bound = objective.down();
        } else if solution.has_duals() {
            solution.bound = solution.dual_objective();
        }
        Ok(solution)
    }

    /// The optimum, if nothing was rounded on the way to it but the total.
    pub fn exact_objective(&self) -> Option<f64> {
        (self.exact && self.amounts.iter().all(|entry| entry.1 <= EXACT_LIMIT as i128)).then_some(self.objective)
    }

    /// An arc that carries nothing adds nothing: its lower bound is 0, and so is its upper one if its reduced cost is
    /// negative.
    fn dual_objective(&self) -> f64 {
        let mut dual = ExactSum::default();
        for arc in &self.arcs {
            let reduced = self.reduced(arc);
            if reduced != 0 {
                let bound = if reduced > 0 { arc.lower } else { arc.upper };
                dual.add_multiple(bound, reduced, -self.units.cost.scale.exponent());
            }
        }
        dual.down()
    }

    /// Whether the engine ran to its end, so that there are potentials.
    pub fn has_duals(&self) -> bool {
        !self.potentials.is_empty()
    }

    pub fn potential(&self, node: u32) -> f64 {
        self.units.cost.scale.to_f64(self.potentials[node as usize])
    }

    fn reduced(&self, arc: &Arc) -> i128 {
        let cost = if self.units.cost.wide {
            self.units.cost.of(arc.cost)
        } else {
            i128::from(self.units.cost.of::<i64>(arc.cost))
        };
        cost + self.potentials[arc.tail as usize] - self.potentials[arc.head as usize]
    }

    /// Of an arc that is not forbidden.
    pub fn reduced_cost(&self, arc: &Arc) -> f64 {
        self.units.cost.scale.to_f64(self.reduced(arc))
    }

    fn is_settled(&self, net: &Circulation) -> bool {
        let allowed = if net.costs.whole && net.amounts.whole { 0.0 } else { OPTIMAL_GAP / 2.0 };
        self.exact || !self.has_duals() || relative_gap(self.objective, self.bound) <= allowed
    }

    /// Units in which the gap may close. Costs far above those in use, such as a big M, are clamped first: that keeps
    /// the bound valid, and leaves the bits to the costs that matter.
    fn finer_units(&self, run: &Run, net: &Circulation) -> Result<Option<Units>> {
        let Units { cost, amount } = self.units;
        let used = self.arcs.iter().fold(0.0, |used: f64, arc| used.max(arc.cost.abs()));
        let largest = (256.0 * used).min(net.costs.largest).max(greatest_gain(run, net)?);
        let (current, unit) = (cost.scale.undo(cost.most), |wide| clamped(net, largest, wide));
        Ok(match () {
            () if largest < current / 1024.0 || used > current => Some(Units { cost: unit(cost.wide), amount }),
            () if !cost.wide && !cost.exact => Some(Units { cost: unit(true), amount }),
            () if amount.is_decimal() => Some(Units { cost, amount: AmountUnit::new(run, net, true)? }),
            () => None,
        })
    }

    /// Adds the bound, the proof and the means to resume to an outcome whose objective is in the caller's sense.
    pub fn certify(self, net: &Circulation, sense: Sense, outcome: Outcome) -> Outcome {
        let (bound, whole) = (sense.apply(self.bound), net.costs.whole && net.amounts.whole);
        let outcome = if self.exact { outcome.proven(bound) } else { outcome.with_bound(bound, sense, whole) };
        outcome.with_resume(self.resume)
    }
}
