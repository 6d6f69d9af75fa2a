//! Prices for the fractional 2-factor of some sites, by an auction.
//!
//! Every site buys a slot at two other sites, and sells two slots of its own, of which the cheaper sets its price. A
//! buyer takes the site of the highest value, and raises the slot's price until it is ε worse than the next best. When
//! all is sold, the prices are within ε of optimal. Any prices give a bound, so nothing here has to be exact.
//!
//! Prices only rise, so a buyer keeps a shortlist from its last scan, and a ceiling on the values outside it.
//!
//! Source: D. Bertsekas and D. Castañon, "The auction algorithm for the transportation problem" (1989).

use super::sites::{Sites, largest};
use crate::base::{Result, Run, mem};
use crate::simd::points::LANES;

const NONE: u32 = u32::MAX;
/// The work of a bid, beside any scan.
const BID_STEPS: usize = 50;
/// One slot in this many sites may stay unsold: the last take the longest to sell, and move the bound least.
const UNSOLD: usize = 256;

#[derive(Clone, Copy)]
struct Buyer {
    held: [u32; 2],
    /// Sites with their distances: the best of each lane, and the one held during the scan.
    shortlist: [(u32, f32); LANES + 1],
    ceiling: f32,
    /// The value of the next best site at the last bid.
    reserve: f32,
}

#[derive(Clone, Copy)]
struct Slot {
    price: f32,
    holder: u32,
}

/// Runs the auction with ε falling from `first` to `last`, or until about `steps` of work are done, and gives the sites
/// that each holds, with `u32::MAX` for none. Each site is left with the mean of its price as a seller and its reserve
/// as a buyer, which by symmetry and convexity is no worse than either.
pub(super) fn settle_prices(
    run: &Run,
    sites: &mut Sites,
    [first, last]: [f32; 2],
    steps: u64,
) -> Result<Vec<[u32; 2]>> {
    let n = sites.len();
    let shortlist = [(0, f32::NEG_INFINITY); LANES + 1];
    let mut buyers = mem::filled(Buyer { held: [NONE; 2], shortlist, ceiling: f32::INFINITY, reserve: 0.0 }, n)?;
    let mut slots = mem::filled([Slot { price: 0.0, holder: NONE }; 2], n)?;
    let (mut waiting, mut outbid) = (mem::with_capacity(2 * n)?, mem::with_capacity(2 * n)?);
    let (mut epsilon, end) = (first, run.work().saturating_add(steps));
    loop {
        for site in 0..n {
            (buyers[site].held, slots[site]) = ([NONE; 2], [Slot { price: sites.prices[site], holder: NONE }; 2]);
        }
        waiting.clear();
        waiting.extend((0..n as u32).chain(0..n as u32));
        while waiting.len() > n / UNSOLD && run.work() < end {
            for &id in &waiting {
                let buyer = &mut buyers[id as usize];
                let (site, value) = choose(run, sites, id, buyer)?;
                let [cheaper, dearer] = slots[site];
                let price = (cheaper.price + (value - buyer.reserve + epsilon)).max(cheaper.price.next_up());
                let bought = Slot { price, holder: id };
                slots[site] = if price < dearer.price { [bought, dearer] } else { [dearer, bought] };
                sites.prices[site] = slots[site][0].price;
                if let Some(Buyer { held, .. }) = buyers.get_mut(cheaper.holder as usize) {
                    *held = [held[usize::from(held[0] == site as u32)], NONE];
                    outbid.push(cheaper.holder);
                }
            }
            std::mem::swap(&mut waiting, &mut outbid);
            outbid.clear();
        }
        if epsilon <= last || run.work() >= end {
            break;
        }
        epsilon = (epsilon / 4.0).max(last);
    }
    sites.prices.iter_mut().zip(&buyers).for_each(|(price, buyer)| *price = price.midpoint(buyer.reserve));
    mem::collect(buyers.iter().map(|buyer| buyer.held))
}

/// Has a buyer take the best site that it does not hold, and gives that site and its value.
fn choose(run: &Run, sites: &mut Sites, id: u32, buyer: &mut Buyer) -> Result<(usize, f32)> {
    let held = buyer.held[0];
    run.tick(BID_STEPS)?;
    let (mut site, mut best, mut second) = best_listed(sites, buyer);
    if best < buyer.ceiling {
        let hidden = if held == NONE { id } else { held };
        let found = sites.scan(run, id as usize, hidden as usize)?;
        let kept = buyer.shortlist.into_iter().filter(|listed| listed.0 == held).map(|listed| listed.1);
        buyer.shortlist[LANES] = (hidden, kept.fold(f32::NEG_INFINITY, f32::max));
        for lane in 0..LANES {
            let (site, value) = (found.point[lane], found.best[lane]);
            buyer.shortlist[lane] = (site, if value.is_finite() { value + sites.prices[site as usize] } else { value });
        }
        buyer.ceiling = largest(&found.second);
        (site, best, second) = best_listed(sites, buyer);
    }
    buyer.held = [site, held];
    buyer.reserve = second.max(buyer.ceiling).min(best);
    Ok((site as usize, best))
}

/// The best site on the shortlist that is not held, its value, and the next value.
fn best_listed(sites: &Sites, buyer: &Buyer) -> (u32, f32, f32) {
    let (mut choice, mut best, mut second) = (0, f32::NEG_INFINITY, f32::NEG_INFINITY);
    for (site, distance) in buyer.shortlist {
        let value = if site == buyer.held[0] { f32::NEG_INFINITY } else { distance - sites.prices[site as usize] };
        let (higher, lower) = if value > best { (value, best) } else { (best, value) };
        choice = if value > best { site } else { choice };
        (best, second) = (higher, if lower > second { lower } else { second });
    }
    (choice, best, second)
}
