//! Two-index assignment on a sparse graph, by shortest augmenting paths: O(rows × edges × log edges) at worst.
//!
//! Columns have prices `p <= 0`, which are 0 while they are free, and a matched row holds an edge of least
//! `cost - p`. It works in floating point, so callers treat the matching as a proposal and the prices as a hint.
//! Which rows can be matched does not depend on rounding.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shape::NONE;
use crate::base::{Grow, Result, Run, mem, sort};

/// A row, a column, a finite cost, and the caller's label.
pub type Edge = (u32, u32, f64, u32);

pub struct Graph {
    columns: usize,
    edges: Vec<Edge>,
    first: Vec<u32>,
}

pub struct Matching {
    /// The label of each row's edge. `NONE` for a row that cannot be matched together with those before it.
    pub labels: Vec<u32>,
    pub price: Vec<f64>,
    /// The first such row, and how many rows, it among them, have one column fewer between them.
    pub crowded: Option<(usize, usize)>,
}

impl Graph {
    pub fn new(run: &Run, rows: usize, columns: usize, mut edges: Vec<Edge>) -> Result<Self> {
        if !edges.is_sorted_by_key(|edge| edge.0) {
            sort::sort_by(run, &mut edges, |a, b| (a.0, a.3).cmp(&(b.0, b.3)))?;
        }
        let mut first = mem::filled(0, rows + 1)?;
        edges.iter().for_each(|edge| first[edge.0 as usize + 1] += 1);
        (0..rows).for_each(|row| first[row + 1] += first[row]);
        Ok(Self { columns, edges, first })
    }

    pub fn match_rows(&self, run: &Run) -> Result<Matching> {
        let (rows, edges) = (self.first.len() - 1, &self.edges);
        let mut price = mem::filled(0.0, self.columns)?;
        let (mut held, mut owner) = (mem::filled(NONE, rows)?, mem::filled(NONE, self.columns)?);
        // A finished column has the distance -inf. Those of a failed search keep it: no path leads on from them.
        let mut distance = mem::filled(f64::INFINITY, self.columns)?;
        let mut via = mem::filled(NONE, self.columns)?;
        let (mut touched, mut finished, mut heap) = (Vec::new(), Vec::new(), BinaryHeap::new());
        let mut crowded = None;
        for root in 0..rows {
            let out = |row: usize| self.first[row] as usize..self.first[row + 1] as usize;
            let priced = |edge: usize, price: &[f64]| edges[edge].2 - price[edges[edge].1 as usize];
            let least = out(root).map(|edge| priced(edge, &price)).fold(f64::INFINITY, f64::min);
            let (mut row, mut offset) = (root, -least);
            let end = 'search: loop {
                run.tick(4 * out(row).len() + 40)?;
                for edge in out(row) {
                    let (column, length) = (edges[edge].1, (offset + priced(edge, &price)).max(0.0) + 0.0);
                    if length < distance[column as usize] {
                        if std::mem::replace(&mut distance[column as usize], length) == f64::INFINITY {
                            touched.try_push(column as usize)?;
                        }
                        via[column as usize] = edge as u32;
                        heap.try_push(Reverse((length.to_bits(), owner[column as usize] != NONE, column)))?;
                    }
                }
                let (length, column) = loop {
                    let Some(Reverse((length, _, column))) = heap.pop() else { break 'search None };
                    if distance[column as usize] >= 0.0 {
                        break (f64::from_bits(length), column as usize);
                    }
                };
                if owner[column] == NONE {
                    break Some((length, column));
                }
                distance[column] = f64::NEG_INFINITY;
                finished.try_push((length, column))?;
                row = owner[column] as usize;
                offset = length - priced(held[row] as usize, &price);
            };
            if let Some((reach, mut column)) = end {
                finished.iter().for_each(|&(length, column)| price[column] -= (reach - length).max(0.0));
                touched.iter().for_each(|&column| distance[column] = f64::INFINITY);
                loop {
                    let row = edges[via[column] as usize].0;
                    owner[column] = row;
                    match std::mem::replace(&mut held[row as usize], via[column]) {
                        NONE => break,
                        edge => column = edges[edge as usize].1 as usize,
                    }
                }
            } else {
                crowded.get_or_insert((root, finished.len() + 1));
            }
            touched.clear();
            finished.clear();
            heap.clear();
        }
        held.iter_mut().filter(|edge| **edge != NONE).for_each(|edge| *edge = edges[*edge as usize].3);
        Ok(Matching { labels: held, price, crowded })
    }
}
