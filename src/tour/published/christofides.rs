//! Christofides's tour: a minimum spanning tree, a minimum perfect matching of its odd vertices, an Euler circuit of
//! the two, and a short cut past each vertex already seen. Under the triangle inequality it is at most 3/2 of the
//! shortest. Source: N. Christofides, 1976, and independently A. I. Serdyukov, 1978.

use crate::base::{Error, Result, Run, mem};
use crate::matching::Cardinality;
use crate::matching::factor::best_matching;
use crate::matching::induced::Induced;
use crate::matching::scan::Scanner;
use crate::matching::tree::spanning_tree;
use crate::matching::walks::euler_circuit;
use crate::matching::weights::{Matrix, Weights};

pub struct Christofides {
    /// It may use a forbidden edge.
    pub tour: Vec<u32>,
    /// No tour is shorter, whatever the weights: a 1-tree's weight.
    pub bound: f64,
    /// Whether the matching is proven least, as the ratio needs.
    pub exact: bool,
}

/// For weights to minimise, on at least 3 vertices.
pub fn christofides(run: &Run, weights: &Matrix) -> Result<Christofides> {
    let n = weights.n();
    let mut edges = spanning_tree(run, n, |u, v| weights.weight(u, v))?;
    let mut degrees = mem::filled(0u32, n)?;
    edges.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
    let bound = one_tree_bound(run, weights, &edges, &degrees)?;

    let odd = Induced { weights, vertices: mem::collect((0..n as u32).filter(|&v| degrees[v as usize] % 2 == 1))? };
    let matching = best_matching(run, &odd, Cardinality::Perfect).map_err(|error| match error {
        Error::Infeasible { .. } => Error::stopped("the allowed edges cannot match the spanning tree's odd vertices"),
        other => other,
    })?;
    edges.try_reserve_exact(matching.edges.len())?;
    edges.extend(matching.edges.iter().map(|edge| edge.map(|end| odd.vertices[end as usize])));

    let mut tour = euler_circuit(n, &edges, 0)?;
    tour.iter_mut().for_each(|step| *step = edges.as_flattened()[*step as usize]);
    let mut seen = mem::filled(false, n)?;
    tour.retain(|&vertex| !std::mem::replace(&mut seen[vertex as usize], true));
    Ok(Christofides { tour, bound, exact: matching.optimal })
}

/// A tour is a tree on all but one vertex, and two edges at that one. At a leaf, the least such is the whole tree and
/// the leaf's second lightest edge. This takes the leaf for which that is heaviest.
fn one_tree_bound(run: &Run, weights: &Matrix, tree: &[[u32; 2]], degrees: &[u32]) -> Result<f64> {
    let (mut scanner, mut second) = (Scanner::new(weights)?, f64::NEG_INFINITY);
    for leaf in (0..weights.n()).filter(|&v| degrees[v] == 1) {
        let [a, b] = scanner.best(run, leaf, 2)?[..] else {
            return Err(Error::infeasible(format!("vertex {leaf} has 1 allowed edge, but needs 2")));
        };
        second = second.max(a.0).max(b.0);
    }
    let mut total = weights.total(tree.iter().copied()).unwrap_or_default();
    total.add(second);
    Ok(total.down())
}
