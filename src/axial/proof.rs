//! Raises the bound by refuting one target after another, each with a tree of its own.
//!
//! A target just over the bound of the prices leaves few tuples, so its tree is small. The work grows exponentially
//! with the slack between the two, which is widened so that each tree takes a few times as long as the one before.

use super::climb::Climb;
use super::costs::Costs;
use super::list::List;
use super::prices::Prices;
use super::pricing::Pricing;
use super::shape::{Shape, Tuples};
use super::tree::{Rules, Scope, Tree, WIDEN};
use super::twins::Twins;
use crate::base::sort::Groups;
use crate::base::{Result, Run, mem};

/// The most entries in the tuples of a tree.
const MAX_ENTRIES: usize = 1 << 22;

/// A tree that needs more work than this for each of its tuples is worth tightening first.
const HARD: u64 = 3000;

pub struct Prover {
    tree: Option<Tree>,
    /// The target less the bound of the prices.
    pub slack: f64,
    widening: f64,
    /// The work of the tree before, and of this one.
    work: [u64; 2],
    /// The work at which this tree is begun again with a tightened list, unless it has one.
    tighten_at: Option<u64>,
    /// Whether the last tree needed too much memory.
    pub overgrown: bool,
}

/// What a slice of work has established.
#[derive(Default)]
pub struct Advance {
    /// A plan that is better than the best known.
    pub found: Option<Tuples>,
    /// No solution costs this or less.
    pub refuted: Option<f64>,
}

/// Where the search stands.
#[derive(Clone, Copy)]
pub struct Standing {
    pub bound: f64,
    /// What a solution must cost at most, to be of interest.
    pub goal: f64,
    pub best: f64,
}

impl Prover {
    pub fn new() -> Self {
        Self { tree: None, slack: 0.0, widening: 1.5, work: [0; 2], tighten_at: None, overgrown: false }
    }

    /// Works on the present target for about `effort` steps.
    pub fn advance(
        &mut self,
        run: &Run,
        costs: &dyn Costs,
        pricing: &Pricing,
        rules: Rules,
        now: Standing,
        effort: u64,
    ) -> Result<Advance> {
        let began = run.work();
        let tree = match self.tree.take() {
            Some(tree) if self.tighten_at.is_none_or(|work| self.work[1] < work) => Some(tree),
            Some(tree) => self.plant(run, costs, pricing, rules.twins, tree.target.min(now.goal))?,
            None => {
                let target = self.next_target(pricing, rules, now);
                self.plant(run, costs, pricing, rules.twins, target)?
            }
        };
        self.overgrown = true;
        let Some(mut tree) = tree else { return Ok(Advance::default()) };
        let mut advance = Advance::default();
        if let Some(mut found) = tree.explore(run, rules, now.best, effort)? {
            rules.twins.deal_out(&mut found)?;
            let plan = advance.found.insert(Tuples::blank(found.rank, found.len())?);
            found.iter().zip(&found.cost).for_each(|(tuple, &cost)| plan.set(tuple, cost));
        }
        self.work[1] += run.work() - began;
        self.overgrown = tree.is_overgrown();
        if tree.is_finished() {
            advance.refuted = Some(tree.target);
            let [last, this] = self.work.map(|work| work as f64 + 1e5);
            let growth = (this / last).ln().max(0.05) * self.widening / (self.widening - 1.0);
            self.widening = 1.0 + (1.6 / growth).clamp(0.04, 0.6);
            (self.slack, self.work) = (self.slack * self.widening, [self.work[1], 0]);
        } else if !self.overgrown {
            self.tree = Some(tree);
        }
        Ok(advance)
    }

    fn next_target(&mut self, pricing: &Pricing, rules: Rules, now: Standing) -> f64 {
        let (base, grain) = (pricing.prices.bound, rules.grain);
        let gap = now.goal - base;
        if self.slack == 0.0 {
            self.slack = (1.5 * pricing.spacing).min(gap / 4.0);
        }
        let wish =
            if self.slack * self.widening.sqrt() >= gap { now.goal } else { base + self.slack - grain.unit() / 2.0 };
        let target = grain.target_from(wish.max(now.bound)).min(now.goal);
        self.slack = self
            .slack
            .max(target - base)
            .max(grain.unit() / 4.0)
            .max(target.abs() * f64::EPSILON)
            .max(f64::from_bits(4));
        target
    }

    /// The tree for a target, unless its list is too long.
    fn plant(
        &mut self,
        run: &Run,
        costs: &dyn Costs,
        pricing: &Pricing,
        twins: &Twins,
        target: f64,
    ) -> Result<Option<Tree>> {
        let merged = twins.exist().then(|| twins.merge_prices(run, costs, &pricing.prices)).transpose()?;
        let (shape, mut prices) = (costs.shape(), merged.as_ref().unwrap_or(&pricing.prices));
        let slack = (target - prices.bound) * WIDEN;
        let Some(mut list) = prices.within(run, costs, slack, MAX_ENTRIES / shape.rank())? else { return Ok(None) };
        let hard = HARD * (list.tuples.len() + shape.values()) as u64;
        self.tighten_at = Some(hard).filter(|&hard| (3 * self.work[0]).max(self.work[1]) < hard);
        let own;
        if twins.exist() {
            self.tighten_at = None;
        } else if self.tighten_at.is_none() {
            list = probed(run, shape, &list, prices, slack)?;
            if (0..shape.rows()).all(|row| !list.row(row).is_empty()) {
                let climb = Climb { step: slack / 4.0, last_step: slack / 2000.0, patience: 15, enough: target };
                let summit = climb.on_list(run, shape, &list, prices.with_rows()?)?;
                own = Prices::prove(run, shape, summit.price, &|price, picks| Ok(list.cheapest(run, price, picks)?))?;
                prices = if own.bound > prices.bound { &own } else { prices };
            }
        }
        let values =
            (1..shape.rank()).flat_map(|axis| shape.range(axis).map(move |v| (v as u32, shape.has_spares(axis))));
        let (rows, values) = (shape.rows(), mem::collect(values.filter(|&(value, _)| twins.copies(value) > 0))?);
        let mut place = mem::filled(0, shape.values())?;
        values.iter().zip(0..).for_each(|(&(value, _), at)| place[value as usize] = at);
        let scope = Scope { tuples: list.tuples, rows, values: &values, place: &place, base: prices.bound };
        Tree::new(run, scope, prices, twins, target).map(Some)
    }
}

/// The list without the tuples that exceed the slack once the rows whose cheapest tuple they block have paid for
/// their next best. The linear relaxation cannot see that, so the prices of what is left may prove more.
fn probed(run: &Run, shape: &Shape, list: &List, prices: &Prices, slack: f64) -> Result<List> {
    let tuples = &list.tuples;
    let reduced = mem::collect(tuples.iter().zip(&tuples.cost).map(|(tuple, &cost)| prices.reduced(tuple, cost)))?;
    let cheapest = mem::collect(
        (0..shape.rows()).filter_map(|row| list.row(row).min_by(|&a, &b| reduced[a].total_cmp(&reduced[b]))),
    )?;
    let wanted =
        cheapest.iter().map(|&id| tuples.get(id)).flat_map(|tuple| tuple[1..].iter().map(|&value| (value, tuple[0])));
    let wanting = Groups::new(shape.values(), wanted)?;
    let (mut kept, mut counted) = (Tuples::new(tuples.rank), mem::filled(usize::MAX, shape.rows())?);
    for (id, tuple) in tuples.iter().enumerate() {
        run.tick(5 * tuple.len())?;
        let mut excess = reduced[id];
        counted[tuple[0] as usize] = id;
        for row in tuple[1..].iter().flat_map(|&value| wanting.of(value as usize)).map(|&row| row as usize) {
            if excess <= slack && std::mem::replace(&mut counted[row], id) != id {
                run.tick(list.row(row).len() + 10)?;
                let fits = |other: usize| tuples.get(other).iter().zip(tuple).all(|(a, b)| a != b);
                excess += list.row(row).fold(f64::INFINITY, |least, other| {
                    if reduced[other] < least && fits(other) { reduced[other] } else { least }
                });
            }
        }
        if excess <= slack {
            kept.push(tuple, tuples.cost[id])?;
        }
    }
    List::new(shape.rows(), kept)
}
