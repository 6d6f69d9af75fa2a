//! Solves apart the parts of a circulation that meet only at the hub, such as independent products.

use super::circulation::{Arc, ArcId, Block, Circulation, HUB};
use super::engine::{self, Basis, Ending, Flow};
use super::units::Units;
use crate::base::sets::DisjointSets;
use crate::base::sort::Groups;
use crate::base::{Grow, Result, Run, mem};

/// Smaller components are solved together with their neighbours.
const LEAST_ARCS: u64 = 4096;

/// The nodes, listed arcs and blocks of each part.
struct Parts {
    count: usize,
    nodes: Groups,
    arcs: Groups,
    blocks: Groups,
    /// Each node's number within its part.
    local: Vec<u32>,
}

/// Solves every part, each from its basis in `starts` if it has one.
pub fn solve(run: &Run, net: &Circulation, units: &Units, starts: &[Basis]) -> Result<Ending<(Flow, Vec<Basis>)>> {
    let Some(parts) = Parts::find(run, net)? else {
        return engine::solve(run, net, units, starts.first())?
            .try_map(|(flow, basis)| Ok((flow, mem::collect([basis])?)));
    };
    let endings = run.parallel(0..parts.count, |run, part| {
        let own = parts.extract(net, part)?;
        let mut ending = engine::solve(run, &own, units, starts.get(part))?;
        parts.rename(net, &own, part, &mut ending);
        Ok(ending)
    })?;
    let mut whole = Flow { amounts: Vec::new(), potentials: mem::filled(0, net.nodes)? };
    let (mut bases, mut unbounded, mut optimal) = (mem::with_capacity(parts.count)?, None, true);
    for (part, ending) in endings.into_iter().enumerate() {
        match ending {
            Ending::Infeasible(cut) => return Ok(Ending::Infeasible(cut)),
            Ending::Unbounded(cycle) => unbounded = unbounded.or(Some(cycle)),
            Ending::Solved((flow, basis)) => {
                optimal &= !flow.potentials.is_empty();
                for (&node, &potential) in parts.nodes.of(part).iter().zip(flow.potentials.iter().skip(1)) {
                    whole.potentials[node as usize] = potential;
                }
                whole.amounts.try_extend(flow.amounts)?;
                bases.push(basis);
            }
        }
    }
    if !optimal {
        whole.potentials.clear();
    }
    Ok(unbounded.map_or(Ending::Solved((whole, bases)), Ending::Unbounded))
}

impl Parts {
    /// `None` if there is only one part.
    fn find(run: &Run, net: &Circulation) -> Result<Option<Self>> {
        if net.arc_count() < 2 * LEAST_ARCS {
            return Ok(None);
        }
        // Any node of an arc or block but the hub stands for it.
        let arc_node = |arc: &Arc| arc.tail.max(arc.head) as usize;
        let block_node = |block: &Block| block.rows[0].max(block.columns[0]) as usize;
        let mut sets = DisjointSets::new(net.nodes)?;
        for arc in net.arcs.iter().filter(|arc| arc.tail != HUB && arc.head != HUB) {
            run.watch(8)?;
            sets.join(arc.tail as usize, arc.head as usize);
        }
        for block in &net.blocks {
            for &node in block.rows.iter().chain(&block.columns).filter(|&&node| node != HUB) {
                sets.join(block_node(block), node as usize);
            }
        }
        let leader = mem::collect((0..net.nodes).map(|node| sets.find(node) as u32))?;
        let mut sizes = mem::filled(0u64, net.nodes)?;
        net.arcs.iter().for_each(|arc| sizes[leader[arc_node(arc)] as usize] += 1);
        net.blocks.iter().for_each(|block| sizes[leader[block_node(block)] as usize] += block.cells.cost.len() as u64);
        let (mut part_of_leader, mut count, mut gathered, mut left) =
            (mem::with_capacity(net.nodes)?, 1, 0, net.arc_count());
        for size in sizes {
            if gathered >= LEAST_ARCS && left >= LEAST_ARCS {
                (count, gathered) = (count + 1, 0);
            }
            part_of_leader.push(count as u32 - 1);
            (gathered, left) = (gathered + size, left - size);
        }
        if count == 1 {
            return Ok(None);
        }
        let part = |node: usize| part_of_leader[leader[node] as usize];
        let nodes = Groups::new(count, (1..net.nodes).map(|node| (part(node), node as u32)))?;
        let mut local = mem::filled(HUB, net.nodes)?;
        for part in 0..count {
            nodes.of(part).iter().zip(1..).for_each(|(&node, number)| local[node as usize] = number);
        }
        let arcs = Groups::new(count, net.arcs.iter().map(|arc| part(arc_node(arc))).zip(0..))?;
        let blocks = Groups::new(count, net.blocks.iter().map(|block| part(block_node(block))).zip(0..))?;
        Ok(Some(Self { count, nodes, arcs, blocks, local }))
    }

    fn extract<'a>(&self, net: &Circulation<'a>, part: usize) -> Result<Circulation<'a>> {
        let local = |node: u32| self.local[node as usize];
        let arcs = self.arcs.of(part).iter().map(|&id| net.arcs[id as usize]);
        let arcs = mem::collect(arcs.map(|arc| Arc { tail: local(arc.tail), head: local(arc.head), ..arc }))?;
        let mut first = arcs.len() as ArcId;
        let blocks = mem::try_collect(self.blocks.of(part).iter().map(|&index| {
            let block = &net.blocks[index as usize];
            let renumbered = |nodes: &[u32]| mem::collect(nodes.iter().copied().map(local));
            let own = Block { first, rows: renumbered(&block.rows)?, columns: renumbered(&block.columns)?, ..*block };
            first += block.cells.cost.len() as u64;
            Ok(own)
        }))?;
        Ok(Circulation { nodes: self.nodes.of(part).len() + 1, arcs, blocks, ..*net })
    }

    /// Turns a part's own arc and node numbers into those of the whole. A basis keeps the part's.
    fn rename(&self, net: &Circulation, own: &Circulation, part: usize, ending: &mut Ending<(Flow, Basis)>) {
        let rename = |id: &mut ArcId| {
            *id = self.arcs.of(part).get(*id as usize).map_or_else(
                || {
                    let block = own.block_of(*id);
                    *id - own.blocks[block].first + net.blocks[self.blocks.of(part)[block] as usize].first
                },
                |&listed| listed.into(),
            );
        };
        match ending {
            Ending::Solved((flow, _)) => flow.amounts.iter_mut().for_each(|(id, _)| rename(id)),
            Ending::Unbounded(cycle) => cycle.iter_mut().for_each(rename),
            Ending::Infeasible(cut) => {
                cut.lower.iter_mut().chain(&mut cut.upper).for_each(rename);
                cut.side.iter_mut().for_each(|node| *node = self.nodes.of(part)[*node as usize - 1]);
            }
        }
    }
}
