//! A first tour whose edges all pass close to the centre, in O(n log n) time.
//!
//! An edge between directions that are an angle θ from opposite falls short of the way through the centre by a share
//! of at most θ²/8. In the plane the points are sorted by angle (Fekete, Meijer, Rohe and Tietze, 2002). In more
//! dimensions, half the directions are negated, and both halves are put through the same k-d splits.

use std::f64::consts::SQRT_2;

use super::centre::Centre;
use super::cloud::{Points, distance};
use super::split::{Member, Vectors, members};
use crate::base::sort::sort_by;
use crate::base::{Result, Run, mem};
use crate::matching::weights::Weights;

/// It needs at least 4 points.
pub(super) fn tour(run: &Run, points: &Points, centre: &Centre) -> Result<Vec<u32>> {
    if points.dim() == 2 { by_angle(run, points, &centre.at) } else { by_splits(run, points, &centre.at) }
}

/// Steps half way round each time, which visits an odd number of points.
fn by_angle(run: &Run, points: &Points, centre: &[f64]) -> Result<Vec<u32>> {
    let mut around = mem::with_capacity(points.n())?;
    let mut nearest = (f64::INFINITY, 0);
    for point in 0..points.n() {
        run.watch(8)?;
        let (x, y) = (points.at(point)[0] - centre[0], points.at(point)[1] - centre[1]);
        // This rises with the angle, and needs no trigonometry, whose last bits differ between systems.
        let size = x.abs() + y.abs();
        let angle = match size > 0.0 {
            true => (1.0 - x / size).copysign(y),
            // Points at the centre suit any angle, and together at one they would displace the others.
            false => (point as f64 * SQRT_2).fract() * 4.0 - 2.0,
        };
        around.push((angle, point as u32));
        nearest = if size < nearest.0 { (size, point) } else { nearest };
    }
    let left_out = points.n().is_multiple_of(2).then(|| around.swap_remove(nearest.1).1);
    sort_by(run, &mut around, |a, b| a.0.total_cmp(&b.0))?;
    let (first, second) = around.split_at(around.len() / 2 + 1);
    let mut tour = mem::with_capacity(points.n())?;
    tour.extend(first.iter().zip(second).flat_map(|(a, b)| [a.1, b.1]));
    tour.push(first[second.len()].1);
    with_point(run, points, tour, left_out)
}

fn by_splits(run: &Run, points: &Points, centre: &[f64]) -> Result<Vec<u32>> {
    let (n, dim) = (points.n(), points.dim());
    let mut directions = Vectors { dim, values: mem::with_capacity(n * dim)? };
    for point in (0..n).map(|point| points.at(point)) {
        run.watch(8 * dim)?;
        // On a line, positions tell more than directions, which a centre that is slightly off would mix.
        let radius = if dim == 1 { 1.0 } else { distance(point, centre).max(f64::MIN_POSITIVE) };
        directions.values.extend(point.iter().zip(centre).map(|(x, centre)| ((x - centre) / radius) as f32));
    }
    let mut members = members(n)?;
    let axis = directions.widest_axis(run, &members)?;
    let [lower, upper] = directions.halve(run, &mut members, axis)?;
    let (median, upper) = upper.split_at_mut(n % 2);
    for member in lower.iter() {
        run.watch(8 + dim)?;
        directions.values[member.id as usize * dim..][..dim].iter_mut().for_each(|x| *x = -*x);
    }
    let mut tour = mem::with_capacity(n)?;
    zigzag(run, &directions, [lower, upper], &mut tour)?;
    with_point(run, points, tour, median.first().map(|member| member.id))
}

/// Visits two equal sets by turns, one cell after another, and always the nearer of two cells first.
fn zigzag(run: &Run, directions: &Vectors, [a, b]: [&mut [Member]; 2], tour: &mut Vec<u32>) -> Result<()> {
    if let ([a], [b]) = (&*a, &*b) {
        tour.extend([a.id, b.id]);
        return Ok(());
    }
    let axis = directions.widest_axis(run, a)?;
    let ([a_lower, a_upper], [b_lower, b_upper]) = (directions.halve(run, a, axis)?, directions.halve(run, b, axis)?);
    let along = |id: u32| directions.at(id as usize)[axis];
    let downwards = tour.last().is_some_and(|&last| along(last) >= along(a_upper[0].id));
    let mut cells = [[a_lower, b_lower], [a_upper, b_upper]];
    if downwards {
        cells.reverse();
    }
    cells.into_iter().try_for_each(|cell| zigzag(run, directions, cell, tour))
}

/// Inserts a point, if there is one, where it adds most. The tour must have room for it.
pub(super) fn with_point(run: &Run, points: &Points, mut tour: Vec<u32>, point: Option<u32>) -> Result<Vec<u32>> {
    let Some(point) = point else { return Ok(tour) };
    let mut best = (f64::NEG_INFINITY, 0);
    let mut before = tour[tour.len() - 1] as usize;
    let mut to_before = points.weight(point as usize, before);
    for (at, &after) in tour.iter().enumerate() {
        run.watch(16 + 2 * points.dim())?;
        let to_after = points.weight(point as usize, after as usize);
        let gain = to_before + to_after - points.weight(before, after as usize);
        best = if gain > best.0 { (gain, at) } else { best };
        (before, to_before) = (after as usize, to_after);
    }
    tour.insert(best.1, point);
    Ok(tour)
}
