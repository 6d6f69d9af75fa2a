//! Lin-Kernighan chains whose links are 3-opt moves (Lin and Kernighan, 1973; Helsgaun, 2000).
//!
//! A chain removes the edge t1-t2, then by turns adds a candidate edge (t2-t3, t4-t5) and removes a tour edge (t3-t4,
//! t5-t6), while the reduced cost removed exceeds that added. If joining the last vertex to t1 gives a cheaper tour, it
//! ends. Otherwise it makes the move with the best open gain, and goes on with t6 as t2; a chain that fails is undone.
//! The moves include every 2-opt and Or-opt move that the candidates allow.

use super::{Search, Toll};
use crate::matching::weights::Weights;

/// The most 3-opt moves in a chain.
const DEPTH: usize = 12;
/// The work of looking at one candidate.
const LOOK: usize = 10;

#[derive(Clone, Copy)]
enum Shape {
    /// One 2-opt move, which ends at t4.
    Two,
    /// Two 2-opt moves, one after the other.
    Twice,
    /// The path t2…t3 is cut at t5-t6, and each part is reversed where it is.
    Reversed,
    /// The path t2…t3 is cut at t5-t6, and the parts change places.
    Swapped,
}

#[derive(Clone, Copy)]
struct Move {
    shape: Shape,
    /// t3 to t6.
    t: [u32; 4],
    /// Without the edge that closes the tour.
    open_gain: f64,
    improves: bool,
}

impl<W: Weights> Search<'_, W> {
    /// Looks for a chain that removes the edge t1-t2 and makes the tour cheaper, and makes it if there is one.
    pub(super) fn chain(&mut self, toll: &impl Toll, t1: u32, mut t2: u32) -> bool {
        let mark = self.journal.len();
        let mut added = [[u32::MAX; 2]; 2 * DEPTH];
        let mut gain = self.reduced_cost(toll, t1, t2);
        for depth in 0..DEPTH {
            let Some(next) = self.best_move(toll, t1, t2, gain, &added[..2 * depth]) else { break };
            self.make(t1, t2, next);
            if next.improves {
                // The reduced costs were rounded, so only this sum shows that the search cannot cycle.
                if self.gain_since(toll, mark).value() <= 0.0 {
                    break;
                }
                self.wake_since(mark);
                return true;
            }
            let [t3, t4, t5, t6] = next.t;
            (added[2 * depth], added[2 * depth + 1]) = ([t2, t3], [t4, t5]);
            (t2, gain) = (t6, next.open_gain);
        }
        self.undo_to(mark);
        false
    }

    /// The most entries that a chain adds to the journal.
    pub(super) const CHAIN_LENGTH: usize = 3 * DEPTH;

    /// The first move that improves the tour, or else the one with the best open gain that keeps the `added` edges.
    #[inline]
    fn best_move(&mut self, toll: &impl Toll, t1: u32, t2: u32, gain: f64, added: &[[u32; 2]]) -> Option<Move> {
        let mut looks = 1;
        let best = self.scan(toll, [t1, t2], gain, added, &mut looks);
        self.work += LOOK * looks;
        best
    }

    #[inline]
    fn scan(
        &self,
        toll: &impl Toll,
        [t1, t2]: [u32; 2],
        g0: f64,
        added: &[[u32; 2]],
        looks: &mut usize,
    ) -> Option<Move> {
        let order = &self.order;
        let forwards = order.beside(t1, true) == t2;
        let after_t2 = order.beside(t2, forwards);
        let is_added = |a: u32, b: u32| added.iter().any(|&edge| edge == [a, b] || edge == [b, a]);
        let closes = |last: u32, open_gain: f64| open_gain - self.reduced_cost(toll, t1, last) > self.noise;
        let mut best: Option<Move> = None;
        for first in self.candidates.of(t2) {
            let (t3, g1) = (first.to, g0 - first.reduced_cost);
            if g1 <= 0.0 {
                break;
            }
            let g1 = g1 - toll(t2, t3);
            if t3 == t1 || t3 == after_t2 || g1 <= 0.0 {
                continue;
            }
            for is_tour in [true, false] {
                *looks += 1;
                let t4 = order.beside(t3, forwards != is_tour);
                let g2 = g1 + self.reduced_cost(toll, t3, t4);
                if is_tour && closes(t4, g2) {
                    return Some(Move { shape: Shape::Two, t: [t3, t4, t4, t4], open_gain: g2, improves: true });
                }
                if is_added(t3, t4) {
                    continue;
                }
                let beyond_t4 = order.beside(t4, forwards != is_tour);
                for second in self.candidates.of(t4) {
                    let (t5, g3) = (second.to, g2 - second.reduced_cost);
                    if g3 <= 0.0 {
                        break;
                    }
                    if t5 == t3 || t5 == beyond_t4 || t5 == t1 {
                        continue;
                    }
                    *looks += 1;
                    let (g3, inside) = (g3 - toll(t4, t5), order.between(t2, t5, t3, forwards));
                    if g3 <= 0.0 || !(is_tour || inside) {
                        continue;
                    }
                    let shapes: &[_] = match is_tour {
                        true => &[(Shape::Twice, inside)],
                        false if t5 == t2 => &[(Shape::Swapped, true)],
                        false => &[(Shape::Swapped, true), (Shape::Reversed, false)],
                    };
                    for &(shape, onwards) in shapes {
                        let t6 = order.beside(t5, forwards == onwards);
                        let open_gain = g3 + self.reduced_cost(toll, t5, t6);
                        let found = Move { shape, t: [t3, t4, t5, t6], open_gain, improves: closes(t6, open_gain) };
                        if found.improves {
                            return Some(found);
                        }
                        if best.is_none_or(|best| open_gain > best.open_gain) && !is_added(t5, t6) {
                            best = Some(found);
                        }
                    }
                }
            }
        }
        best
    }

    fn make(&mut self, t1: u32, t2: u32, Move { shape, t: [t3, t4, t5, t6], .. }: Move) {
        let reversals: &[_] = match shape {
            Shape::Two => &[[t1, t2, t4, t3]],
            Shape::Twice => &[[t1, t2, t4, t3], [t1, t4, t6, t5]],
            Shape::Reversed => &[[t1, t2, t6, t5], [t2, t5, t3, t4]],
            Shape::Swapped => &[[t1, t2, t3, t4], [t1, t3, t6, t5], [t3, t5, t2, t4]],
        };
        reversals.iter().for_each(|&path| self.reverse(path));
    }
}
