//! Splits a circulation into simple cycles, in time linear in the arcs and the output.
//!
//! A walk follows arcs that still have flow until it meets itself. The cycle that it closed takes the least flow on
//! it, and the walk goes on from where the cycle began.

use super::circulation::{Amounts, Arc, Circulation};
use super::units::{AmountUnit, BALANCE_TOLERANCE};
use crate::base::check::{self, Magnitudes, Number};
use crate::base::sort::Groups;
use crate::base::{Grow, Options, Outcome, Result, Run, mem};

const OFF_WALK: u32 = u32::MAX;

/// Splits a circulation, whose flows are 0 or more and balance at every node, into simple cycles.
///
/// `indices` has rows of (cycle, arc), in walking order, and `values` the amount on each cycle. There are no more
/// cycles than arcs with flow. The objective is 0.
pub fn cycles(nodes: usize, tail: &[u32], head: &[u32], flow: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let (unit, mut left) = exact_flows(run, nodes, tail, head, flow)?;
        let leaving = Groups::watching(run, nodes, tail.iter().copied().zip(0..))?;
        let (mut next, mut depth) = (mem::copied(&leaving.first)?, mem::filled(OFF_WALK, nodes)?);
        let (mut walk, mut indices, mut values) = (Vec::<u32>::new(), Vec::new(), Vec::new());
        for start in 0..nodes {
            let mut node = start;
            loop {
                run.tick(8)?;
                let untried = &leaving.items[next[node] as usize..leaving.first[node + 1] as usize];
                next[node] += untried.iter().take_while(|&&arc| left[arc as usize] == 0).count() as u32;
                if next[node] == leaving.first[node + 1] {
                    // Only rounding dust can lead to a dead end. Drop it, and step back.
                    depth[node] = OFF_WALK;
                    let Some(arc) = walk.pop() else { break };
                    (left[arc as usize], node) = (0, tail[arc as usize] as usize);
                    continue;
                }
                let arc = leaving.items[next[node] as usize];
                depth[node] = walk.len() as u32;
                walk.try_push(arc)?;
                node = head[arc as usize] as usize;
                if depth[node] != OFF_WALK {
                    let cycle = &walk[depth[node] as usize..];
                    let amount = cycle.iter().map(|&arc| left[arc as usize]).min().unwrap_or(0);
                    for &arc in cycle {
                        left[arc as usize] -= amount;
                        depth[tail[arc as usize] as usize] = OFF_WALK;
                        indices.try_extend([values.len() as u32, arc])?;
                    }
                    values.try_push(unit.to_f64(amount))?;
                    walk.truncate(walk.len() - cycle.len());
                }
            }
        }
        Ok(Outcome::new(2, indices, 0.0).with_values(values))
    })
}

/// Checks the arguments, and gives the flows as integers.
fn exact_flows(run: &Run, nodes: usize, tail: &[u32], head: &[u32], flow: &[f64]) -> Result<(AmountUnit, Vec<i128>)> {
    let (nodes, arcs) = (check::count("nodes", nodes)?, check::count("arcs", tail.len())?);
    check::tuples(run, "tail", tail, &[arcs], &[nodes])?;
    check::tuples(run, "head", head, &[arcs], &[nodes])?;
    let Magnitudes { largest, whole, .. } = check::finite(run, "flow", flow, &[arcs])?;
    if let Some(arc) = flow.iter().position(|&amount| amount < 0.0) {
        return Err(invalid!("flow[{arc}] is {}, but must be 0 or more", Number(flow[arc])));
    }
    let fixed = |arc: usize| Arc { tail: tail[arc], head: head[arc], cost: 0.0, lower: flow[arc], upper: flow[arc] };
    let amounts = Amounts { largest_lower: largest, largest_upper: largest, whole };
    let net = Circulation {
        nodes,
        arcs: mem::collect((0..arcs).map(fixed))?,
        blocks: Vec::new(),
        costs: Magnitudes::NONE,
        amounts,
    };
    let unit = AmountUnit::new(run, &net, false)?;
    let exact: Vec<i128> = mem::collect(flow.iter().map(|&amount| unit.of(amount)))?;
    let mut passing = mem::filled([0i128; 2], nodes)?;
    for arc in 0..arcs {
        run.watch(16)?;
        passing[head[arc] as usize][0] += exact[arc];
        passing[tail[arc] as usize][1] += exact[arc];
    }
    let tolerance = if unit.is_exact() { 0 } else { (unit.of::<i128>(largest) as f64 * BALANCE_TOLERANCE) as i128 };
    for (node, [inflow, outflow]) in passing.into_iter().enumerate() {
        run.watch(4)?;
        let slack = if unit.is_exact() { 0 } else { ((inflow + outflow) as f64 * BALANCE_TOLERANCE) as i128 };
        if (inflow - outflow).abs() > slack + tolerance {
            let (inflow, outflow) = (Number(unit.to_f64(inflow)), Number(unit.to_f64(outflow)));
            return Err(invalid!("flow is not a circulation: node {node} takes in {inflow} and sends out {outflow}"));
        }
    }
    Ok((unit, exact))
}
