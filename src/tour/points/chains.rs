//! Joins the edges of a matching, its *rungs*, into chains whose neighbours are nearly parallel.
//!
//! The published rule goes through all pairs of rungs by rising angle, and links a pair if both are ends of different
//! chains. A pair that is the best for both of its chains is linked whatever happens elsewhere. So following best
//! partners until two are mutual finds the same links, in O(m² × dim) time and linear memory.

use std::cmp::Ordering;

use super::cloud::{Points, distance};
use crate::base::sort::{Groups, sort_by};
use crate::base::{Result, Run, mem};
use crate::matching::walks::paths_and_cycles;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Link {
    /// Of the angle between the rungs' lines.
    cosine: f64,
    /// The lower number first.
    rungs: [u32; 2],
}

impl Link {
    /// The smaller angle comes first, and no two links tie.
    fn order(&self, other: &Self) -> Ordering {
        other.cosine.total_cmp(&self.cosine).then(self.rungs.cmp(&other.rungs))
    }
}

/// `count` chains, from 1 to the number of rungs, each as its rungs' numbers from end to end.
pub(super) fn chains(run: &Run, points: &Points, rungs: &[[u32; 2]], count: usize) -> Result<Groups> {
    let mut links = links(run, points, rungs)?;
    sort_by(run, &mut links, Link::order)?;
    paths_and_cycles(rungs.len(), &mem::collect(links[..rungs.len() - count].iter().map(|link| link.rungs))?)
}

/// The links that make one chain of all the rungs, in any order.
fn links(run: &Run, points: &Points, rungs: &[[u32; 2]]) -> Result<Vec<Link>> {
    let (m, dim) = (rungs.len(), points.dim());
    let (mut directions, mut has_length) = (mem::with_capacity(m * dim)?, mem::with_capacity(m)?);
    for [a, b] in rungs.iter().map(|rung| rung.map(|end| points.at(end as usize))) {
        run.tick(8 * dim)?;
        let length = distance(a, b);
        directions.extend(a.iter().zip(b).map(|(a, b)| (a - b) / length));
        has_length.push(length > 0.0);
    }
    let link = |a: u32, b: u32| {
        let [u, v] = [a, b].map(|rung| &directions[rung as usize * dim..][..dim]);
        let cosine = u.iter().zip(v).map(|(u, v)| u * v).sum::<f64>().abs();
        let cosine = if has_length[a as usize] && has_length[b as usize] { cosine } else { 1.0 };
        Link { cosine, rungs: [a.min(b), a.max(b)] }
    };
    let (mut ends, mut other_end) = (mem::collect(0..m as u32)?, mem::collect(0..m as u32)?);
    // One end of each chain on the trail. Each chain is the best partner of the one before it.
    let (mut links, mut trail) = (mem::with_capacity(m - 1)?, mem::with_capacity::<u32>(m)?);
    while links.len() + 1 < m {
        let top = trail.pop().unwrap_or(ends[0]);
        let own = [top, other_end[top as usize]];
        let mut best = Link { cosine: -1.0, rungs: [NONE; 2] };
        for &from in &own[..1 + usize::from(own[0] != own[1])] {
            run.tick(ends.len() * (2 + dim / 2))?;
            let others = ends.iter().filter(|end| !own.contains(end));
            best = others.map(|&to| link(from, to)).fold(best, |a, b| std::cmp::min_by(a, b, Link::order));
        }
        let partner = best.rungs[usize::from(own.contains(&best.rungs[0]))];
        if trail.pop_if(|before| *before == partner || *before == other_end[partner as usize]).is_none() {
            trail.extend([top, partner]);
            continue;
        }
        let [a, b] = best.rungs.map(|rung| other_end[rung as usize]);
        (other_end[a as usize], other_end[b as usize]) = (b, a);
        ends.retain(|end| *end == a || *end == b || !best.rungs.contains(end));
        links.push(best);
    }
    Ok(links)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::base::sets::DisjointSets;
    use crate::base::{Options, Outcome, Sense};

    #[test]
    fn finds_the_links_of_the_sorted_pairs() {
        let compare = |run: &Run| {
            let mut rng = run.rng(1);
            for (m, spread) in (1..40u32).flat_map(|m| [(m, 2), (m, 1000)]) {
                // Rungs from the origin, so that every cosine is computed as `links` computes it.
                let tips: Vec<[f64; 2]> =
                    (0..m).map(|_| [0; 2].map(|_| rng.random_range(-spread..=spread).into())).collect();
                let points = Points::new(run, m as usize + 1, 2, &[tips.as_flattened(), &[0.0; 2]].concat())?;
                let unit = |rung: u32| tips[rung as usize].map(|x| x / distance(&tips[rung as usize], &[0.0; 2]));
                let cosine = |[u, v]: [[f64; 2]; 2]| Some((u[0] * v[0] + u[1] * v[1]).abs()).filter(|c| !c.is_nan());
                let pairs = (0..m).flat_map(|a| (a + 1..m).map(move |b| [a, b]));
                let mut pairs: Vec<_> =
                    pairs.map(|rungs| Link { cosine: cosine(rungs.map(unit)).unwrap_or(1.0), rungs }).collect();
                pairs.sort_by(Link::order);
                let (mut sets, mut degree) = (DisjointSets::new(m as usize)?, vec![0; m as usize]);
                pairs.retain(|link| {
                    let [a, b] = link.rungs.map(|rung| rung as usize);
                    let linked = degree[a] < 2 && degree[b] < 2 && sets.join(a, b);
                    [a, b].into_iter().for_each(|rung| degree[rung] += u8::from(linked));
                    linked
                });
                let mut found = links(run, &points, &(0..m).map(|rung| [rung, m]).collect::<Vec<_>>())?;
                found.sort_by(Link::order);
                assert!(found.iter().map(|link| link.rungs).eq(pairs.iter().map(|link| link.rungs)), "{tips:?}");
            }
            Ok(Outcome::new(0, Vec::new(), 0.0))
        };
        Run::solve(&Options::new(), Sense::Maximize, compare).unwrap();
    }
}
