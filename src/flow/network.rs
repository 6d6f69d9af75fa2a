//! The public flow problem: checks a caller's network, restates it as a circulation, and translates the answer back.

use super::circulation::{Amounts, Arc, Circulation, HUB};
use super::cut::Cut;
use super::driver;
use super::engine::Ending;
use crate::base::check::{self, Number, listed};
use crate::base::sum::ExactSum;
use crate::base::{Conflict, Error, Grow, Options, Outcome, Result, Run, mem};

const ARCS: u32 = 0;
const NODES: u32 = 1;

/// A directed network. Outflow minus inflow at each node lies in its range of supply, which is 0 unless set.
/// Loops, parallel arcs, negative costs and negative or infinite bounds are all fine.
#[derive(Clone, Copy, Debug)]
pub struct Network<'a> {
    pub(crate) nodes: usize,
    pub(crate) supply_min: Option<&'a [f64]>,
    pub(crate) supply_max: Option<&'a [f64]>,
    pub(crate) tail: &'a [u32],
    pub(crate) head: &'a [u32],
    pub(crate) cost: &'a [f64],
    pub(crate) lower: Option<&'a [f64]>,
    pub(crate) upper: Option<&'a [f64]>,
}

impl<'a> Network<'a> {
    /// Arcs from `tail` to `head`, each of which may carry any flow of 0 or more.
    pub fn new(nodes: usize, tail: &'a [u32], head: &'a [u32], cost: &'a [f64]) -> Self {
        Self { nodes, supply_min: None, supply_max: None, tail, head, cost, lower: None, upper: None }
    }

    /// Fixes each node's supply. A demand is a negative supply.
    #[must_use]
    pub fn supply(self, supply: &'a [f64]) -> Self {
        Self { supply_min: Some(supply), supply_max: None, ..self }
    }

    /// Gives each node a range of supply.
    #[must_use]
    pub fn supply_range(self, min: &'a [f64], max: &'a [f64]) -> Self {
        Self { supply_min: Some(min), supply_max: Some(max), ..self }
    }

    /// The least flow on each arc.
    #[must_use]
    pub fn lower(self, lower: &'a [f64]) -> Self {
        Self { lower: Some(lower), ..self }
    }

    /// The most flow on each arc.
    #[must_use]
    pub fn upper(self, upper: &'a [f64]) -> Self {
        Self { upper: Some(upper), ..self }
    }

    #[inline]
    fn arc_range(&self, arc: usize) -> (f64, f64) {
        (self.lower.map_or(0.0, |lower| lower[arc]), self.upper.map_or(f64::INFINITY, |upper| upper[arc]))
    }

    fn supply_of(&self, node: usize) -> (f64, f64) {
        let min = self.supply_min.map_or(0.0, |min| min[node]);
        (min, self.supply_max.map_or(min, |max| max[node]))
    }
}

/// Finds a flow of least cost, or of greatest when maximising.
///
/// `values` is the flow on each arc. `duals` is a potential for each node, with reduced cost
/// `cost + dual[tail] - dual[head]`; it is 0 at a node whose supply ends strictly inside its range.
/// [`Error::Infeasible`] lists the bounds of a cut that cannot all hold.
pub fn solve(network: &Network, options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let (net, origins) = restate(run, network)?;
        let solution = match driver::solve(run, &net, run.start())? {
            Ending::Solved(solution) => solution,
            Ending::Infeasible(cut) => return Err(explain(network, &origins, &cut)?),
            Ending::Unbounded(cycle) => {
                let arcs = cycle.iter().map(|&id| origins[id as usize].index()).filter(|&arc| arc < network.tail.len());
                let arcs = listed(mem::collect(arcs)?.iter());
                return Err(Error::Unbounded(format!(
                    "more flow on the arcs {arcs} always gains, and no bound limits it"
                )));
            }
        };
        let mut values = mem::filled(0.0, network.tail.len())?;
        for &(id, amount) in &solution.amounts {
            let origin = origins[id as usize];
            if let Some(value) = values.get_mut(origin.index()) {
                *value += solution.units.amount.to_f64(if origin.is_backward() { -amount } else { amount });
            }
        }
        let mut objective = ExactSum::default();
        for (&value, &cost) in values.iter().zip(network.cost).filter(|&(&value, _)| value != 0.0) {
            objective.add_product(value, cost);
        }
        let nodes = 1..if solution.has_duals() { net.nodes as u32 } else { 1 };
        let duals = mem::collect(nodes.map(|node| run.sense().apply(solution.potential(node))))?;
        let outcome = Outcome::new(0, Vec::new(), objective.nearest()).with_values(values).with_duals(duals);
        Ok(solution.certify(&net, run.sense(), outcome))
    })
}

/// Which of the caller's arcs, or after those which node's supply, an arc of the circulation stands for.
#[derive(Clone, Copy)]
struct Origin(u32);

impl Origin {
    fn index(self) -> usize {
        self.0 as usize / 2
    }

    /// Whether it carries the part below 0.
    fn is_backward(self) -> bool {
        self.0 % 2 == 1
    }
}

/// The arcs of the circulation so far.
struct Restated {
    list: Vec<Arc>,
    origins: Vec<Origin>,
    amounts: Amounts,
}

impl Restated {
    #[inline(always)]
    fn push(&mut self, origin: usize, arc: Arc) -> Result<()> {
        self.amounts.include(arc.lower, arc.upper);
        self.list.try_push(arc)?;
        self.origins.try_push(Origin(origin as u32))
    }

    /// The part of a range that is above 0 gets an arc, and the part below gets one the other way.
    fn split(&mut self, index: usize, Arc { tail, head, cost, lower, upper }: Arc) -> Result<()> {
        if upper > 0.0 {
            self.push(2 * index, Arc { tail, head, cost, lower: lower.max(0.0), upper })?;
        }
        if lower < 0.0 {
            let cost = if cost == f64::INFINITY { cost } else { -cost };
            self.push(2 * index + 1, Arc { tail: head, head: tail, cost, lower: (-upper).max(0.0), upper: -lower })?;
        }
        Ok(())
    }
}

fn restate(run: &Run, network: &Network) -> Result<(Circulation<'static>, Vec<Origin>)> {
    let (nodes, arcs) = (check::count("nodes", network.nodes)?, check::count("arcs", network.tail.len())?);
    check::count("nodes + arcs", nodes + arcs)?;
    check::tuples(run, "tail", network.tail, &[arcs], &[nodes])?;
    check::tuples(run, "head", network.head, &[arcs], &[nodes])?;
    let mut costs = check::costs(run, "cost", network.cost, &[arcs], run.sense())?;
    let buffers = [("supply_min", network.supply_min, nodes), ("supply_max", network.supply_max, nodes)];
    for (name, buffer, len) in
        buffers.into_iter().chain([("lower", network.lower, arcs), ("upper", network.upper, arcs)])
    {
        buffer.map_or(Ok(()), |buffer| check::length(name, buffer, &[len]))?;
    }
    let (list, origins) = (mem::with_capacity(arcs + nodes)?, mem::with_capacity(arcs + nodes)?);
    let mut all = Restated { list, origins, amounts: Amounts::NONE };
    for arc in 0..arcs {
        run.watch(16)?;
        let (lower, upper) = network.arc_range(arc);
        let (tail, head, cost) = (network.tail[arc] + 1, network.head[arc] + 1, run.sense().apply(network.cost[arc]));
        if lower == 0.0 && upper >= 0.0 {
            // Kept even if it is closed, so that closing an arc does not spoil a start.
            all.push(2 * arc, Arc { tail, head, cost, lower: 0.0, upper })?;
        } else {
            check::bounds((format_args!("lower[{arc}]"), lower), (format_args!("upper[{arc}]"), upper))?;
            costs.negative |= lower < 0.0;
            all.split(arc, Arc { tail, head, cost, lower, upper })?;
        }
    }
    let max_name = if network.supply_max.is_some() { "supply_max" } else { "supply_min" };
    for node in 0..nodes {
        run.watch(16)?;
        let (lower, upper) = network.supply_of(node);
        if (lower, upper) != (0.0, 0.0) {
            check::bounds((format_args!("supply_min[{node}]"), lower), (format_args!("{max_name}[{node}]"), upper))?;
            all.split(arcs + node, Arc { tail: HUB, head: node as u32 + 1, cost: 0.0, lower, upper })?;
        }
    }
    let Restated { list, origins, amounts } = all;
    Ok((Circulation { nodes: nodes + 1, arcs: list, blocks: Vec::new(), costs, amounts }, origins))
}

/// A cut in the caller's terms: the supplies of one side, and the bounds of the arcs that cross to the other.
fn explain(network: &Network, origins: &[Origin], cut: &Cut) -> Result<Error> {
    let shortfall = cut.shortfall;
    if cut.side.is_empty() {
        let origin = origins[cut.lower[0] as usize];
        let conflicts =
            mem::collect([Conflict { group: ARCS, cell: origin.index() as u64, upper: origin.is_backward() }])?;
        let message = format!("arc {} must carry {}, but its cost forbids it", origin.index(), Number(shortfall));
        return Ok(Error::Infeasible { message, conflicts, shortfall });
    }
    let mut inside = mem::filled(false, network.nodes)?;
    cut.side.iter().for_each(|&node| inside[node as usize - 1] = true);
    let (mut conflicts, mut crossing) = (Vec::new(), ExactSum::default());
    for arc in (0..network.tail.len()).filter(|&arc| network.cost[arc].is_finite()) {
        let leaves = inside[network.tail[arc] as usize];
        let upper = leaves == cut.overfull;
        if leaves != inside[network.head[arc] as usize] && (upper || network.lower.is_some()) {
            crossing.add(if upper { network.arc_range(arc).1 } else { -network.arc_range(arc).0 });
            conflicts.try_push(Conflict { group: ARCS, cell: arc as u64, upper })?;
        }
    }
    let arcs = listed(conflicts.iter().map(|conflict| conflict.cell));
    let limit = match conflicts.len() {
        0 => "no arc can carry it".to_owned(),
        1 => format!("arc {arcs} allows at most {}", Number(crossing.nearest())),
        _ => format!("arcs {arcs} allow at most {}", Number(crossing.nearest())),
    };
    let nodes = cut.side.iter().map(|&node| node as usize - 1);
    let forced = |node| if cut.overfull { network.supply_of(node).0 } else { -network.supply_of(node).1 };
    let total = Number(nodes.clone().map(forced).collect::<ExactSum>().nearest());
    conflicts.try_extend(nodes.clone().map(|node| Conflict {
        group: NODES,
        cell: node as u64,
        upper: !cut.overfull,
    }))?;
    let (noun, verb) =
        (if cut.side.len() == 1 { "node" } else { "nodes" }, if cut.overfull { "send out" } else { "take in" });
    let message = format!("{noun} {} must {verb} at least {total}, but {limit}", listed(nodes));
    Ok(Error::Infeasible { message, conflicts, shortfall })
}
