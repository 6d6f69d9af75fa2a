//! Explains an infeasible circulation by a small cut whose lower bounds exceed its upper bounds (Hoffman, 1960).
//!
//! When the simplex has placed all the flow that it can, the nodes that a stranded surplus can still reach form such
//! a cut, and so do the nodes that can reach an unmet demand. A few of each are tried, and the smallest is kept.

use super::circulation::{Arc, ArcId, Circulation, HUB};
use super::simplex::Simplex;
use super::units::{AmountUnit, BALANCE_TOLERANCE};
use crate::base::int::Int;
use crate::base::sort::{Groups, sort_by};
use crate::base::{Grow, Result, Run, mem};

/// How many surpluses, and how many demands, are tried.
const TRIES: usize = 4;

/// Bounds that cannot all hold.
#[derive(Debug, Default)]
pub struct Cut {
    /// Arcs whose lower bounds force flow across the cut, and the sum of those bounds.
    pub lower: Vec<ArcId>,
    pub needed: f64,
    /// Arcs that are all that can take it back, and the sum of their upper bounds. Forbidden arcs are left out.
    pub upper: Vec<ArcId>,
    pub allowed: f64,
    pub shortfall: f64,
    /// The side of the cut that does not hold the hub; empty if one arc contradicts itself.
    pub side: Vec<u32>,
    /// Whether that side is forced to take in more than it can send out, and not the reverse.
    pub overfull: bool,
}

impl Cut {
    /// Of one arc that must carry more than it may.
    pub fn of_arc(id: ArcId, arc: &Arc) -> Result<Self> {
        let upper = mem::collect((arc.cost < f64::INFINITY).then_some(id))?;
        let (needed, allowed) = (arc.lower, arc.limit());
        Ok(Self { lower: mem::collect([id])?, needed, upper, allowed, shortfall: needed - allowed, ..Self::default() })
    }

    /// What a smallest cut is chosen by.
    fn size(&self) -> (usize, usize) {
        (self.len(), self.side.len())
    }

    fn len(&self) -> usize {
        self.lower.len() + self.upper.len()
    }
}

struct Search<'a, T> {
    run: &'a Run<'a>,
    net: &'a Circulation<'a>,
    unit: &'a AmountUnit,
    /// The arcs above their lower bounds, by id, and by how much.
    raised: Vec<(ArcId, T)>,
    /// For each node, its listed arcs, and its rows and columns as indices into `lines`.
    listed: Groups,
    dense: Groups,
    lines: Vec<(u32, bool, u32)>,
}

/// The smallest cut found, or `None` if every one is within the tolerance for real amounts.
pub fn find<T: Int>(run: &Run, net: &Circulation, unit: &AmountUnit, simplex: &Simplex<T>) -> Result<Option<Cut>> {
    let flows = simplex.held.iter().zip(simplex.flows()?);
    let mut raised = mem::collect(flows.filter(|(_, flow)| *flow > T::ZERO).map(|(held, flow)| (held.id, flow)))?;
    sort_by(run, &mut raised, Ord::cmp)?;
    let ends = net.arcs.iter().zip(0..).flat_map(|(arc, id)| [(arc.tail, id), (arc.head, id)]);
    let (mut lines, mut line_nodes) = (Vec::new(), Vec::new());
    for (block, index) in net.blocks.iter().zip(0..) {
        for (is_row, nodes) in [(true, &block.rows), (false, &block.columns)] {
            lines.try_extend((0..nodes.len() as u32).map(|line| (index, is_row, line)))?;
            line_nodes.try_extend(nodes.iter().copied())?;
        }
    }
    let (listed, dense) =
        (Groups::watching(run, net.nodes, ends)?, Groups::new(net.nodes, line_nodes.iter().copied().zip(0..))?);
    let search = Search { run, net, unit, raised, listed, dense, lines };

    let mut best: Option<Cut> = None;
    for outwards in [false, true] {
        let stranded = |node: u32| if outwards { simplex.surplus(node) } else { -simplex.surplus(node) };
        let mut seeds = mem::collect((0..net.nodes as u32).filter(|&node| stranded(node) > T::ZERO))?;
        sort_by(run, &mut seeds, |&a, &b| stranded(b).cmp(&stranded(a)).then(a.cmp(&b)))?;
        let mut covered = mem::filled(false, net.nodes)?;
        let mut tries = 0;
        for &seed in &seeds {
            // A cut within the tolerance settles the seeds in it; any other is only compared.
            if covered[seed as usize] || (best.is_some() && tries >= TRIES) {
                continue;
            }
            tries += 1;
            let side = search.closure(seed, outwards)?;
            side.iter().for_each(|&node| covered[node as usize] = true);
            if let Some(cut) =
                search.cut(&side, outwards)?.filter(|cut| best.as_ref().is_none_or(|best| cut.size() < best.size()))
            {
                best = Some(cut);
            }
        }
    }
    Ok(best)
}

impl<T: Int> Search<'_, T> {
    fn each_arc(&self, node: u32, mut visit: impl FnMut(ArcId, &Arc) -> Result<()>) -> Result<()> {
        let listed = self.listed.of(node as usize);
        self.run.tick(8 * listed.len())?;
        listed.iter().try_for_each(|&id| visit(id.into(), &self.net.arcs[id as usize]))?;
        for &line in self.dense.of(node as usize) {
            let (block, is_row, line) = self.lines[line as usize];
            let block = &self.net.blocks[block as usize];
            let across = if is_row { block.columns.len() } else { block.rows.len() };
            self.run.tick(8 * across)?;
            for other in 0..across {
                let (row, column) = if is_row { (line as usize, other) } else { (other, line as usize) };
                visit(block.id(row, column), &block.arc(row, column))?;
            }
        }
        Ok(())
    }

    /// The nodes that `seed` can send more flow to, or else get more flow from.
    fn closure(&self, seed: u32, outwards: bool) -> Result<Vec<u32>> {
        let mut inside = mem::filled(false, self.net.nodes)?;
        let mut side = mem::collect([seed])?;
        inside[seed as usize] = true;
        let mut next = 0;
        while let Some(&node) = side.get(next) {
            next += 1;
            self.each_arc(node, |id, arc| {
                let other = arc.tail ^ arc.head ^ node;
                if inside[other as usize] {
                    return Ok(());
                }
                let flow =
                    self.raised.binary_search_by_key(&id, |entry| entry.0).map_or(T::ZERO, |at| self.raised[at].1);
                let open = match (arc.tail == node) == outwards {
                    true => flow < self.unit.of::<T>(arc.limit()) - self.unit.of(arc.lower),
                    false => flow > T::ZERO,
                };
                inside[other as usize] = open;
                if open { side.try_push(other) } else { Ok(()) }
            })?;
        }
        Ok(side)
    }

    /// The bounds on the arcs that leave and enter a closure, if they miss each other by more than the tolerance.
    fn cut(&self, side: &[u32], outwards: bool) -> Result<Option<Cut>> {
        let mut inside = mem::filled(false, self.net.nodes)?;
        side.iter().for_each(|&node| inside[node as usize] = true);
        let (mut cut, mut needed, mut allowed) = (Cut::default(), 0i128, 0i128);
        for &node in side {
            self.each_arc(node, |id, arc| {
                if inside[(arc.tail ^ arc.head ^ node) as usize] || arc.cost == f64::INFINITY {
                    Ok(())
                } else if (arc.tail == node) == outwards {
                    allowed += self.unit.of::<i128>(arc.upper);
                    cut.upper.try_push(id)
                } else if arc.lower > 0.0 {
                    needed += self.unit.of::<i128>(arc.lower);
                    cut.lower.try_push(id)
                } else {
                    Ok(())
                }
            })?;
        }
        let tolerance = match self.unit.is_exact() {
            true => 0,
            false => ((needed + allowed) as f64 * BALANCE_TOLERANCE) as i128 + cut.len() as i128,
        };
        [cut.needed, cut.allowed, cut.shortfall] = [needed, allowed, needed - allowed].map(|sum| self.unit.to_f64(sum));
        let has_hub = inside[HUB as usize];
        cut.side = mem::collect((0..self.net.nodes as u32).filter(|&node| inside[node as usize] != has_hub))?;
        cut.overfull = outwards != has_hub;
        self.run.tick(2 * self.net.nodes)?;
        Ok((needed - allowed > tolerance).then_some(cut))
    }
}
