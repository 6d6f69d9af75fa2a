//! Vertices that coincide, such as several deliveries to one address.
//!
//! They fill each other's candidate lists and blind the search, so a tour is first sought through one of each group.

use crate::base::sort::Groups;
use crate::base::{Result, Run, mem};
use crate::matching::weights::{Matrix, Weights};

/// Groups of vertices that are each other's cheapest neighbours, and have the same weights to all others. Some may be
/// missed, which costs only time.
pub fn groups(run: &Run, weights: &Matrix) -> Result<Groups> {
    let (n, sign) = (weights.n(), weights.sense().sign());
    let (mut group_of, mut count) = (mem::filled(u32::MAX, n)?, 0);
    for i in 0..n {
        if group_of[i] != u32::MAX {
            continue;
        }
        run.tick(n)?;
        group_of[i] = count;
        let line = weights.line(i);
        let costs = line[..i].iter().chain(&line[i + 1..]).map(|weight| sign * weight);
        let least = costs.fold(f64::INFINITY, |least, cost| if cost < least { cost } else { least });
        let mut wasted = 0;
        for j in (i + 1..n).filter(|&j| sign * line[j] == least) {
            let other = weights.line(j);
            match (0..n).find(|&k| line[k] != other[k] && k != i && k != j) {
                None => group_of[j] = count,
                Some(differs) => wasted += differs + 30,
            }
            if wasted > 2 * n {
                break;
            }
            run.watch(n)?;
        }
        count += 1;
    }
    Groups::new(count as usize, group_of.iter().copied().zip(0..))
}
