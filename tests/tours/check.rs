//! Checkers and exact references for one tour and for two. They share no code with the solvers.

/// The edges of a tour, each with its smaller end first. Panics unless it visits each vertex once, from vertex 0.
pub fn edges(n: usize, tour: &[u32]) -> Vec<(usize, usize)> {
    let mut sorted = tour.to_vec();
    sorted.sort_unstable();
    assert!(sorted.into_iter().eq(0..n as u32) && tour[0] == 0, "not a tour from 0: {tour:?}");
    let ends = (0..n).map(|at| (tour[at] as usize, tour[(at + 1) % n] as usize));
    ends.map(|(a, b)| (a.min(b), a.max(b))).collect()
}

/// The weight of a tour. Panics unless it is one, with no forbidden edge.
pub fn tour(n: usize, cost: &[f64], tour: &[u32]) -> f64 {
    let weight: f64 = edges(n, tour).iter().map(|&(a, b)| cost[a * n + b]).sum();
    assert!(weight.is_finite(), "a forbidden edge in {tour:?}");
    weight
}

/// The weight of two tours. Panics unless each is a tour and they share no edge.
pub fn two_tours(n: usize, costs: [&[f64]; 2], tours: &[u32]) -> f64 {
    let (first, second) = tours.split_at(n);
    let mut all = [edges(n, first), edges(n, second)].concat();
    all.sort_unstable();
    assert!(all.windows(2).all(|pair| pair[0] != pair[1]), "a common edge in {tours:?}");
    tour(n, costs[0], first) + tour(n, costs[1], second)
}

/// For each set of the vertices other than 0, and each last vertex, the least cost of a path from 0 through the set.
fn paths(n: usize, cost: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut least = vec![f64::INFINITY; n << (n - 1)];
    least[0] = 0.0;
    for set in 0..1usize << (n - 1) {
        for last in 0..n {
            let here = least[set * n + last];
            for next in (1..n).filter(|next| here.is_finite() && set >> (next - 1) & 1 == 0) {
                let slot = &mut least[(set | 1 << (next - 1)) * n + next];
                *slot = slot.min(here + cost(last, next));
            }
        }
    }
    least
}

fn least_tour(n: usize, cost: impl Fn(usize, usize) -> f64) -> f64 {
    let least = paths(n, &cost);
    (1..n).map(|last| least[least.len() - n + last] + cost(last, 0)).fold(f64::INFINITY, f64::min)
}

/// The weight of a best tour, by dynamic programming. Infinite if there is none.
pub fn best_tour(n: usize, cost: &[f64], maximize: bool) -> f64 {
    let sign = if maximize { -1.0 } else { 1.0 };
    sign * least_tour(n, |a, b| sign * cost[a * n + b])
}

/// The weight of the best two disjoint tours, by branch and bound, for 11 vertices at most. Infinite if there are none.
pub fn best_two_tours(n: usize, costs: [&[f64]; 2], maximize: bool) -> f64 {
    let sign = if maximize { -1.0 } else { 1.0 };
    let same = costs[0].iter().zip(costs[1]).all(|(a, b)| a.to_bits() == b.to_bits());
    let costs = costs.map(|cost| cost.iter().map(|weight| sign * weight).collect::<Vec<_>>());
    let rest = [0, 1].map(|side| paths(n, |a, b| costs[side][a * n + b]));
    let least_second = least_tour(n, |a, b| costs[1][a * n + b]);
    let mut search = TwoTours { n, costs, rest, least_second, same, best: f64::INFINITY };
    search.extend(0, 0, (1 << (n - 1)) - 1, 0.0, 0);
    sign * search.best
}

struct TwoTours {
    n: usize,
    costs: [Vec<f64>; 2],
    /// Each matrix's `paths`: read backwards, the least cost of finishing a tour.
    rest: [Vec<f64>; 2],
    least_second: f64,
    same: bool,
    best: f64,
}

impl TwoTours {
    fn extend(&mut self, side: usize, last: usize, unvisited: usize, spent: f64, taken: u128) {
        let n = self.n;
        // Each tour is walked one way only, with vertex 1 before vertex 2.
        let may_visit = |next: usize| unvisited >> (next - 1) & 1 == 1 && (next != 2 || unvisited & 1 == 0);
        for next in (0..n).filter(|&next| if next == 0 { unvisited == 0 } else { may_visit(next) }) {
            let (edge, spent) = (1 << (last.min(next) * n + last.max(next)), spent + self.costs[side][last * n + next]);
            let own = spent + self.rest[side][unvisited * n + next];
            // Under one matrix, the first tour may be taken to be the cheaper.
            let other = if self.same { self.least_second.max(own) } else { self.least_second };
            if taken & edge != 0 || own + if side == 0 { other } else { 0.0 } >= self.best {
                continue;
            }
            match (next, side) {
                (0, 0) => self.extend(1, 0, (1 << (n - 1)) - 1, spent, taken | edge),
                (0, _) => self.best = spent,
                _ => self.extend(side, next, unvisited ^ 1 << (next - 1), spent, taken | edge),
            }
        }
    }
}
