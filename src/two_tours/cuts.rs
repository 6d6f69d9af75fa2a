//! Two disjoint tours cross between any two parts of the vertices by at least four edges.
//!
//! Each vertex in turn must get four units of flow from those before it, one unit to an edge. The flow is kept from one
//! vertex to the next, so the paths are mostly short (Hao and Orlin, 1994).

use crate::base::{Error, Grow, Result, Run, mem};
use crate::matching::weights::{Matrix, Weights};

/// Names the edges of a narrower pass, if those that either matrix allows have one.
pub fn check_cuts(run: &Run, matrices: [&Matrix; 2]) -> Result<()> {
    if !matrices.iter().all(|weights| weights.magnitudes().forbidden) {
        return Ok(());
    }
    const UNSEEN: usize = usize::MAX;
    let n = matrices[0].n();
    // The vertices that send a unit to each vertex.
    let mut senders: Vec<Vec<usize>> = mem::collect((0..n).map(|_| Vec::new()))?;
    // The vertices that could send more to the sink, and the next step of each on the way there.
    let (mut reached, mut onward) = (mem::with_capacity(n)?, mem::filled(UNSEEN, n)?);
    for sink in (1..n).flat_map(|sink| [sink; 4]) {
        reached.drain(..).for_each(|vertex| onward[vertex] = UNSEEN);
        reached.push(sink);
        onward[sink] = sink;
        let mut done = 0;
        let mut from = 'search: loop {
            let Some(&to) = reached.get(done) else {
                let inward = reached.iter().flat_map(|&to| senders[to].iter().map(move |&from| [from, to]));
                return Err(narrow(inward.filter(|edge| onward[edge[0]] == UNSEEN).collect(), sink));
            };
            run.watch(2 * n)?;
            let lines = matrices.map(|weights| weights.line(to));
            for from in (0..n).filter(|&from| lines[0][from].is_finite() || lines[1][from].is_finite()) {
                if onward[from] == UNSEEN && !senders[to].contains(&from) {
                    reached.push(from);
                    onward[from] = to;
                    if from < sink {
                        break 'search from;
                    }
                }
            }
            done += 1;
        };
        while from != sink {
            let to = onward[from];
            match senders[from].iter().position(|&sender| sender == to) {
                Some(back) => drop(senders[from].swap_remove(back)),
                None => senders[to].try_push(from)?,
            }
            from = to;
        }
    }
    Ok(())
}

/// There are three `edges` at most.
fn narrow(mut edges: Vec<[usize; 2]>, far: usize) -> Error {
    edges.sort_unstable();
    let names: Vec<_> = edges.iter().map(|[from, to]| format!("{from}-{to}")).collect();
    Error::infeasible(format!(
        "every allowed path from vertex 0 to vertex {far} uses one of the edges {}, but two disjoint tours need four \
         ways across",
        names.join(", ")
    ))
}
