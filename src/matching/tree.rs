//! A minimum spanning tree of a complete graph, by Prim's algorithm in O(n²) time.

use crate::base::{Error, Result, Run, mem};

/// `cost` is symmetric, is read along its second argument, and is +inf for a forbidden edge.
pub fn spanning_tree(run: &Run, n: usize, cost: impl Fn(usize, usize) -> f64) -> Result<Vec<[u32; 2]>> {
    // Each vertex outside the tree, in order, with its cheapest edge to the tree.
    let mut outside = mem::collect((1..n as u32).map(|v| (f64::INFINITY, [0, v])))?;
    let (mut edges, mut newest) = (mem::with_capacity(outside.len())?, 0);
    while !outside.is_empty() {
        run.tick(2 * outside.len())?;
        let (mut least, mut nearest) = (f64::INFINITY, 0);
        for (at, (cheapest, edge)) in outside.iter_mut().enumerate() {
            let cost = cost(newest as usize, edge[1] as usize);
            if cost < *cheapest {
                (*cheapest, edge[0]) = (cost, newest);
            }
            if *cheapest < least {
                (least, nearest) = (*cheapest, at);
            }
        }
        let (_, edge) = outside.remove(nearest);
        newest = edge[1];
        if least == f64::INFINITY {
            return Err(Error::infeasible(format!("no allowed path leads from vertex 0 to vertex {newest}")));
        }
        edges.push(edge);
    }
    Ok(edges)
}
