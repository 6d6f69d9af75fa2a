//! Plain reasons why the edges that are not forbidden hold no tour.

use crate::base::{Error, Result, Run, mem};
use crate::matching::weights::{Matrix, Weights};

/// Checks that every vertex has `degree` edges that one of the matrices allows. `name` is what the caller calls them.
pub fn check_degrees(run: &Run, name: &str, matrices: &[&Matrix], degree: usize) -> Result<()> {
    if !matrices.iter().all(|weights| weights.magnitudes().forbidden) {
        return Ok(());
    }
    let n = matrices[0].n();
    for i in 0..n {
        run.watch(2 * n)?;
        let allowed = |&j: &usize| j != i && matrices.iter().any(|weights| weights.weight(i, j).is_finite());
        let count = (0..n).filter(allowed).take(degree).count();
        if count < degree {
            let edges = if count == 1 { "edge" } else { "edges" };
            return Err(Error::infeasible(format!(
                "vertex {i} has {count} allowed {edges} in {name}, but needs {degree}"
            )));
        }
    }
    Ok(())
}

/// Checks that the allowed edges join all vertices, even with any one of them taken out (Hopcroft and Tarjan, 1973).
pub fn check_joined(run: &Run, name: &str, weights: &Matrix) -> Result<()> {
    if !weights.magnitudes().forbidden {
        return Ok(());
    }
    const UNSEEN: usize = usize::MAX;
    let n = weights.n();
    // `low` is the least depth that an edge from a vertex's subtree reaches. The path holds each next neighbour.
    let (mut depth, mut low) = (mem::filled(UNSEEN, n)?, mem::filled(UNSEEN, n)?);
    let mut path = mem::with_capacity(n)?;
    depth[0] = 0;
    path.push((0, 0));
    let mut first_child = None;
    while let Some((vertex, from)) = path.pop() {
        let line = weights.line(vertex);
        let child = (from..n).filter(|&to| to != vertex && line[to].is_finite()).find(|&to| {
            low[vertex] = low[vertex].min(depth[to]);
            depth[to] == UNSEEN
        });
        run.watch(2 * (child.unwrap_or(n) - from))?;
        let parted = match (child, path.last()) {
            (Some(child), parent) => {
                let earlier = if parent.is_none() { first_child.replace(child) } else { None };
                depth[child] = depth[vertex] + 1;
                path.extend([(vertex, child + 1), (child, 0)]);
                earlier.map(|earlier| [earlier, child, 0])
            }
            (None, Some(&(parent, _))) => {
                low[parent] = low[parent].min(low[vertex]);
                (parent != 0 && low[vertex] >= depth[parent]).then_some([0, vertex, parent])
            }
            (None, None) => None,
        };
        if let Some([a, b, cut]) = parted {
            return Err(Error::infeasible(format!(
                "in {name}, every allowed path from vertex {a} to vertex {b} goes through vertex {cut}, \
                 which a tour visits only once"
            )));
        }
    }
    match depth.iter().position(|&depth| depth == UNSEEN) {
        Some(far) => Err(Error::infeasible(format!("in {name}, no allowed path leads from vertex 0 to vertex {far}"))),
        None => Ok(()),
    }
}
