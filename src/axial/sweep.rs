//! Builds solutions by beams of growing width.
//!
//! Most of a solution's excess comes from its last rows, which must make do with the tuples that are left. A core of
//! a large dense problem has almost none of those. So narrow beams settle the early rows in stages, each stage picks
//! a new core from the values that are still free, and the width is spent near the end.

use rand::RngExt;

use super::beam::Beam;
use super::climb::Climb;
use super::costs::Costs;
use super::list::List;
use super::paths;
use super::prices::Prices;
use super::pricing::WIDE;
use super::shape::{NONE, Shape, Tuples};
use super::tree::Rules;
use crate::base::{Result, Rng, Run, mem};

const FIRST_WIDTH: usize = 16;

/// The last stage begins when a row has no more free tuples than this.
const LAST_STAGE: f64 = 10_000.0;

const MAX_BYTES: usize = 96 << 20;

pub struct Sweeper {
    width: usize,
    /// The work of the last sweep, for each unit of its width.
    work: u64,
    /// The temperature, relative to the core. Narrow beams lower it for as long as that helps; meanwhile `cooling` is
    /// the last one's total.
    warmth: f64,
    cooling: Option<f64>,
}

impl Sweeper {
    pub fn new(costs: &dyn Costs) -> Self {
        let shape = costs.shape();
        let tuples = (WIDE * shape.rows()).min(costs.len());
        let work = (2 * shape.rows() * (shape.values() / 4 + 120) + 2 * tuples * shape.rank()) as u64;
        Self { width: 0, work, warmth: 1.0, cooling: Some(f64::INFINITY) }
    }

    /// Chooses the next width: greater than the last, as far as memory and the limits allow. Returns false if even a
    /// narrow beam would take far more than `effort`.
    pub fn widen(&mut self, run: &Run, shape: &Shape, rules: Rules, effort: u64) -> bool {
        let widest = MAX_BYTES / Beam::bytes_per_state(shape, rules);
        if (self.width == 0 && self.work * FIRST_WIDTH as u64 > 32 * effort) || widest == 0 || shape.rank() > 16 {
            return false;
        }
        self.width = if self.cooling.is_some() { FIRST_WIDTH } else { 3 * self.width };
        if let Some(spent) = run.spent().filter(|&spent| spent > 0.05) {
            let left = run.work() as f64 * (1.0 - spent) / spent;
            self.width = self.width.min((0.8 * left / self.work as f64) as usize).max(FIRST_WIDTH);
        }
        self.width = self.width.min(widest);
        true
    }

    /// Builds a plan, which lacks some rows if the beam came to a dead end. `core` is the wide core of `prices`.
    pub fn sweep(
        &mut self,
        run: &Run,
        costs: &dyn Costs,
        prices: &Prices,
        core: &List,
        rules: Rules,
        rng: &mut Rng,
    ) -> Result<Tuples> {
        let (shape, began) = (costs.shape(), run.work());
        let (mut plan, mut ends) = (Tuples::blank(shape.rank(), shape.rows())?, mem::copied(rules.paths)?);
        let rows = shape.rows();
        let free_in_row = |left: usize| {
            let sizes = (1..shape.rank()).map(|axis| shape.range(axis).len());
            sizes.fold((costs.len() / rows) as f64, |free, size| free * (size - rows + left) as f64 / size as f64)
        };
        let rows_within = |free: f64| (1..=rows).rev().find(|&left| free_in_row(left) <= free).unwrap_or(rows);
        // The single-cycle rule forbids most of the last tuples.
        let mut last = rows_within(if ends.is_empty() { LAST_STAGE } else { LAST_STAGE / 4.0 });
        let taper = if costs.len() > WIDE * rows { 0.5 * last as f64 } else { rows as f64 };
        let width = |left: usize| ((self.width as f64 * (taper / left as f64).min(1.0).powi(2)) as usize).max(4);
        let warmth = self.warmth * rng.random_range(0.085..0.115);
        let (mut left, mut stuck) = (rows, false);
        while left > 0 {
            let until = if 4 * left > 5 * last { last.max(left / 2) } else { 0 };
            let rest = if left < rows { Some(Rest::of(run, costs, prices, &plan)?) } else { None };
            let (shape, list, named, prices) = match &rest {
                Some(rest) => (&rest.shape, &rest.list, &rest.named, &rest.prices),
                None => (shape, core, &core.tuples, prices),
            };
            if prices.bound == f64::INFINITY {
                break;
            }
            let temperature = (prices.spacing(list, WIDE)? * warmth).max(f64::from_bits(1));
            let beam = Beam::new(run, shape, list, named, prices, Rules { paths: &ends, ..rules }, temperature)?;
            // After a dead end, a smaller stage has a core with a greater share of its tuples.
            let retreat = if free_in_row(left) > 2.0 * WIDE as f64 {
                rows_within(free_in_row(left) / 4.0).min(3 * left / 4)
            } else {
                0
            };
            let arrived = beam.search(run, [until, retreat], width, &mut plan)?;
            (stuck, last) = if arrived { (stuck, last) } else { (true, left) };
            let before = std::mem::replace(&mut left, plan.iter().filter(|tuple| tuple[0] == NONE).count());
            if left == before || (!arrived && retreat == 0) {
                break;
            } else if left > 0 && !ends.is_empty() {
                ends.copy_from_slice(rules.paths);
                plan.iter().filter(|triple| triple[0] != NONE).for_each(|triple| paths::add(&mut ends, triple));
            }
        }
        // How a dead end is made good is a matter of luck, which says nothing of the temperature.
        if stuck && self.cooling == Some(f64::INFINITY) {
            self.cooling = None;
        }
        self.work = (run.work() - began) / self.width as u64 + 1;
        Ok(plan)
    }

    /// Takes note of what the last plan cost, once it was completed.
    pub fn learn(&mut self, total: f64) {
        match self.cooling {
            Some(last) if total >= last && last.is_finite() => (self.warmth, self.cooling) = (self.warmth * 3.0, None),
            Some(_) if total.is_finite() => (self.warmth, self.cooling) = (self.warmth / 3.0, Some(total)),
            _ => self.cooling = None,
        }
    }
}

/// The values that a plan leaves free, as a problem of their own with a core and prices.
struct Rest {
    shape: Shape,
    list: List,
    /// The list's tuples in the whole problem's numbering.
    named: Tuples,
    prices: Prices,
}

impl Rest {
    fn of(run: &Run, costs: &dyn Costs, prices: &Prices, plan: &Tuples) -> Result<Self> {
        let (whole, mut masked) = (costs.shape(), prices.copy()?);
        let (mut place, mut price) = (plan.owners(run, whole)?, mem::with_capacity(whole.values())?);
        for (value, own) in prices.with_rows()?.into_iter().enumerate() {
            if std::mem::replace(&mut place[value], price.len() as u32) == NONE {
                price.push(own);
            } else {
                masked.price[value] = f64::NEG_INFINITY;
            }
        }
        let taken = plan.iter().filter(|tuple| tuple[0] != NONE).count();
        let shape = Shape::new(&mem::collect((0..whole.rank()).map(|axis| whole.range(axis).len() - taken))?)?;
        let named = masked.shortlist(run, costs, WIDE, &Tuples::blank(plan.rank, plan.len())?)?.tuples;
        let mut tuples = named.copy()?;
        tuples.values.iter_mut().for_each(|value| *value = place[*value as usize]);
        let list = List::new(shape.rows(), tuples)?;
        let prove = |mut price: Vec<f64>| {
            price[shape.range(0)].fill(0.0);
            Prices::prove(run, &shape, price, &|price, picks| Ok(list.cheapest(run, price, picks)?))
        };
        let mut prices = prove(price)?;
        if prices.bound.is_finite() {
            let step = prices.spacing(&list, WIDE / 8)?;
            let climb = Climb { step, last_step: step / 100.0, patience: 3, enough: f64::INFINITY };
            prices = prove(climb.on_list(run, &shape, &list, prices.with_rows()?)?.price)?;
        }
        Ok(Self { shape, list, named, prices })
    }
}
