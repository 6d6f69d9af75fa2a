//! The exact enumeration for l2 (Baburin and Pyatkin, 2006; reconstructed), and the sweep that it ends in.
//!
//! No flip lengthens an optimal sum `s`, so `xᵢ⟨vᵢ, s⟩ ≥ |vᵢ|² > 0`: the optimal signs are those of a cell cut out by
//! the hyperplanes `⟨vᵢ, u⟩ = 0`. In the plane, a sweep by angle visits every cell in O(n log n). Above it, each cell
//! has a facet on some hyperplane, which is a cell one dimension down, and the vectors parallel to that pivot change
//! sign together across it. Taking pivots in increasing order gives at most C(n, k - 2) sweeps, each with 2^(k - 2)
//! choices of sign, for O(n^(k - 1) log n) at fixed k. Projection is fraction-free (Bareiss), so every test is exact.

use super::best::Best;
use super::grid::Grid;
use crate::base::int::bits_of;
use crate::base::sort::sort_by;
use crate::base::{Grow, Result, Run, mem};

/// Whether every minor that projection forms is below 2⁶³, by Hadamard's inequality.
pub fn fits(run: &Run, grid: &Grid) -> Result<bool> {
    const MOST: usize = 27;
    let order = grid.len().min(grid.dim - 1);
    if order > MOST {
        return Ok(false);
    }
    let mut largest = [0.0; MOST];
    for row in grid.rows() {
        run.watch(row.len() + order)?;
        let mut size = super::norm::Norm::Max.of(row);
        largest[..order].iter_mut().for_each(|kept| (*kept, size) = (size.max(*kept), size.min(*kept)));
    }
    Ok(largest[..order].iter().map(|size| size * (order as f64).sqrt()).product::<f64>() < 2f64.powi(63) * 0.999)
}

/// Finds the optimum, in two or more dimensions. The grid must be one that `fits`.
pub fn search(best: &mut Best) -> Result<()> {
    let grid = best.grid;
    let mut top = Level { width: grid.dim, items: mem::collect(0..grid.len() as u32)?, rows: Vec::new() };
    top.rows.try_reserve_exact(grid.entries().len())?;
    for row in grid.rows() {
        best.run.watch(2 * row.len())?;
        top.rows.try_extend(row.iter().map(|&entry| entry as i64))?;
    }
    let mut cells = Cells { best, classes: Vec::new(), rays: Vec::new(), sum: mem::filled(0, 3 * grid.dim)? };
    cells.descend(&top, 0, 1)?;
    best.prove(0.0);
    Ok(())
}

/// The vectors that are not parallel to the pivots so far, projected along them.
struct Level {
    width: usize,
    /// Rows of the grid, in increasing order.
    items: Vec<u32>,
    rows: Vec<i64>,
}

/// A projected vector, turned into the upper half-plane by `sign`.
#[derive(Clone, Copy)]
struct Ray {
    x: i64,
    y: i64,
    item: u32,
    sign: i32,
}

struct Cells<'a, 'b> {
    best: &'a mut Best<'b>,
    /// For each pivot, the sum of the vectors parallel to it, oriented alike.
    classes: Vec<i64>,
    rays: Vec<Ray>,
    /// Room for three sums.
    sum: Vec<i64>,
}

fn add(sum: &mut [i64], factor: i64, row: &[f64]) {
    sum.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += factor * entry as i64);
}

impl Cells<'_, '_> {
    /// Tries the pivots from item `first` on. `divisor` is the last pivot's entry. It recurses at most 27 deep.
    fn descend(&mut self, level: &Level, first: u32, divisor: i64) -> Result<()> {
        if level.width == 2 || level.items.is_empty() {
            return self.sweep(level);
        }
        let (grid, width, mark) = (self.best.grid, level.width - 1, self.classes.len());
        let (items, rows) = (mem::with_capacity(level.items.len())?, mem::with_capacity(level.rows.len())?);
        let mut next = Level { width, items, rows };
        let entries = || level.items.iter().copied().zip(level.rows.chunks_exact(level.width));
        'pivots: for (pivot, p) in entries().skip(level.items.partition_point(|&item| item < first)) {
            let c = p.iter().take_while(|&&entry| entry == 0).count();
            next.items.clear();
            next.rows.clear();
            self.classes.truncate(mark);
            self.classes.try_extend(std::iter::repeat_n(0, grid.dim))?;
            for (item, q) in entries() {
                self.best.run.tick(8 * width)?;
                let minor = |j: usize| i128::from(p[c]) * i128::from(q[j]) - i128::from(q[c]) * i128::from(p[j]);
                let columns = (0..c).chain(c + 1..=width);
                if columns.clone().any(|j| minor(j) != 0) {
                    let reduced = |j| if divisor == 1 { minor(j) } else { minor(j) / i128::from(divisor) } as i64;
                    next.rows.try_extend(columns.map(reduced))?;
                    next.items.try_push(item)?;
                } else if item > pivot {
                    continue 'pivots;
                } else {
                    add(&mut self.classes[mark..], p[c].signum() * q[c].signum(), grid.row(item as usize));
                }
            }
            self.descend(&next, pivot + 1, p[c])?;
        }
        self.classes.truncate(mark);
        Ok(())
    }

    /// Offers each sum met in turning a line through the plane, with every choice of signs for the classes.
    fn sweep(&mut self, level: &Level) -> Result<()> {
        let (run, grid, dim) = (self.best.run, self.best.grid, self.best.grid.dim);
        let (start, rest) = self.sum.split_at_mut(dim);
        let (sum, longest) = rest.split_at_mut(dim);
        start.fill(0);
        self.rays.clear();
        self.rays.try_reserve(level.items.len())?;
        for (&item, &[x, y]) in level.items.iter().zip(level.rows.as_chunks::<2>().0) {
            run.tick(2 * dim + 4 * bits_of(level.items.len()) as usize)?;
            let sign = if (y, x) > (0, 0) { 1 } else { -1 };
            self.rays.try_push(Ray { x: sign * x, y: sign * y, item, sign: sign as i32 })?;
            add(start, sign, grid.row(item as usize));
        }
        let by_angle = |a: &Ray, b: &Ray| (i128::from(a.y) * i128::from(b.x)).cmp(&(i128::from(a.x) * i128::from(b.y)));
        sort_by(run, &mut self.rays, by_angle)?;
        for choice in 0..1u32 << (self.classes.len() / dim) {
            sum.copy_from_slice(start);
            for (bit, class) in self.classes.chunks_exact(dim).enumerate() {
                let sign = if choice >> bit & 1 == 0 { 1 } else { -1 };
                sum.iter_mut().zip(class).for_each(|(sum, entry)| *sum += sign * entry);
            }
            run.tick(2 * (self.classes.len() + dim))?;
            longest.copy_from_slice(sum);
            let mut record = grid.norm.key(sum.iter().copied());
            for ray in &self.rays {
                run.tick(4 * dim)?;
                add(sum, (-2 * ray.sign).into(), grid.row(ray.item as usize));
                let key = grid.norm.key(sum.iter().copied());
                if key > record {
                    record = key;
                    longest.copy_from_slice(sum);
                }
            }
            self.best.offer(longest.iter().copied());
        }
        Ok(())
    }
}
