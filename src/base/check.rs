//! Checks of sizes and numbers, with messages that name the argument and the position.

use std::fmt::{self, Display};

use super::{Error, Result, Run, Sense};

/// The most nodes, arcs, tuples or values of one index.
pub const MAX_COUNT: usize = (1 << 30) - 1;
/// The most entries in one buffer.
pub const MAX_CELLS: u64 = 1 << 40;
/// The most indices of a problem.
pub const MAX_RANK: usize = 1 << 16;
/// The largest finite cost, weight or coordinate. It leaves room for a sum of `MAX_CELLS` of them.
pub const MAX_MAGNITUDE: f64 = 1e290;

/// A long buffer is checked this many entries at a time.
const CHUNK: usize = 1 << 14;

/// Refuses a count above `MAX_COUNT`.
pub fn count(name: impl Display, count: usize) -> Result<usize> {
    if count > MAX_COUNT {
        return Err(too_large!("{name} is {count}, above the limit of {MAX_COUNT}"));
    }
    Ok(count)
}

/// Refuses a number of indices above `MAX_RANK`.
pub fn rank(name: impl Display, rank: usize) -> Result<usize> {
    if rank > MAX_RANK {
        return Err(too_large!("{name} is {rank}, above the limit of {MAX_RANK}"));
    }
    Ok(rank)
}

/// Checks the number of indices, and the size of each.
pub fn dims(dims: &[usize]) -> Result<()> {
    rank("rank", dims.len())?;
    dims.iter().enumerate().try_for_each(|(axis, &size)| count(format_args!("dims[{axis}]"), size).map(drop))
}

/// The number of entries in a buffer of this shape, within the limits.
pub fn cells(name: impl Display, shape: &[usize]) -> Result<usize> {
    for &size in shape {
        count(format_args!("a dimension of {name}"), size)?;
    }
    let cells = shape.iter().fold(1u64, |cells, &size| cells.saturating_mul(size as u64));
    if cells > MAX_CELLS.min(isize::MAX as u64 / 16) {
        return Err(too_large!("{name} would have more than the limit of {MAX_CELLS} entries"));
    }
    Ok(cells as usize)
}

/// Checks that a buffer has the length that its shape gives.
pub fn length<T>(name: impl Display, buffer: &[T], shape: &[usize]) -> Result<()> {
    let cells = cells(&name, shape)?;
    if buffer.len() != cells {
        return Err(invalid!("{name} has {} entries, but needs {cells}", buffer.len()));
    }
    Ok(())
}

/// Shows a flat position in a buffer of some shape as `[14][3]`.
pub struct At<'a>(pub &'a [usize], pub usize);

impl Display for At<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut stride: usize = self.0.iter().product();
        if self.0.is_empty() {
            return write!(f, "[{}]", self.1);
        }
        self.0.iter().try_for_each(|&size| {
            stride /= size;
            write!(f, "[{}]", self.1 / stride % size)
        })
    }
}

/// Shows a number briefly: `10`, `0.3`, `1e300`.
pub struct Number(pub f64);

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        if size != 0.0 && !(1e-6..1e16).contains(&size) { write!(f, "{:e}", self.0) } else { write!(f, "{}", self.0) }
    }
}

/// Shows a few items as `a, b and c`, and many as `a, b, c, d and 9 more`.
pub fn listed<T: Display>(items: impl ExactSizeIterator<Item = T>) -> String {
    listed_up_to(5, items)
}

/// As [`listed`], naming at most `most` items.
pub fn listed_up_to<T: Display>(most: usize, items: impl ExactSizeIterator<Item = T>) -> String {
    let count = items.len();
    let (named, parts) = (most - usize::from(count > most), count.min(most));
    let rest = (count > most).then(|| format!("{} more", count - named));
    let names = items.take(named).map(|item| item.to_string()).chain(rest);
    names.enumerate().fold(String::new(), |text, (at, name)| match at {
        0 => name,
        _ => text + if at + 1 == parts { " and " } else { ", " } + &name,
    })
}

/// Checks a lower and an upper bound, each with its name: no NaN, a finite way to meet both, and in order.
#[inline]
pub fn bounds(lower: (impl Display, f64), upper: (impl Display, f64)) -> Result<()> {
    if lower.1 <= upper.1 && lower.1 <= MAX_MAGNITUDE && upper.1 >= -MAX_MAGNITUDE {
        return Ok(());
    }
    Err(match () {
        () if lower.1.is_nan() || lower.1 > MAX_MAGNITUDE => refusal(&lower.0, lower.1, None),
        () if upper.1.is_nan() || upper.1 < -MAX_MAGNITUDE => refusal(&upper.0, upper.1, None),
        () => invalid!("{} is {}, above {}, which is {}", lower.0, Number(lower.1), upper.0, Number(upper.1)),
    })
}

/// What a pass over valid numbers learns.
#[derive(Clone, Copy, Debug)]
pub struct Magnitudes {
    /// The largest finite absolute value.
    pub largest: f64,
    /// Whether every finite value is a whole number.
    pub whole: bool,
    /// Whether any value is infinite.
    pub forbidden: bool,
    /// Whether any value is below 0, after `Sense::apply`.
    pub negative: bool,
}

impl Magnitudes {
    /// Of no numbers.
    pub const NONE: Self = Self { largest: 0.0, whole: true, forbidden: false, negative: false };

    pub fn merge(self, other: Self) -> Self {
        Self {
            largest: self.largest.max(other.largest),
            whole: self.whole && other.whole,
            forbidden: self.forbidden || other.forbidden,
            negative: self.negative || other.negative,
        }
    }

    /// Of `values`, in one vector pass. `None` if one of them would fail [`cost`].
    pub fn of(values: &[f64], sense: Sense) -> Option<Self> {
        let range = crate::simd::range::scan(values, sense.sign());
        (range.valid && range.largest <= MAX_MAGNITUDE).then_some(Self {
            largest: range.largest,
            whole: range.whole,
            forbidden: range.infinite,
            negative: range.negative,
        })
    }
}

/// Checks one cost: not NaN, not infinitely good, and within `MAX_MAGNITUDE` if finite.
#[inline]
pub fn cost(name: impl Display, value: f64, sense: Sense) -> Result<f64> {
    if value.abs() <= MAX_MAGNITUDE || value == sense.worst() {
        Ok(value)
    } else {
        Err(refusal(&name, value, Some(sense)))
    }
}

#[cold]
fn refusal(name: &dyn Display, value: f64, sense: Option<Sense>) -> Error {
    match sense {
        _ if value.is_nan() => invalid!("{name} is NaN"),
        _ if value.is_finite() => too_large!("{name} is {value:e}, beyond the limit of {MAX_MAGNITUDE:e} in magnitude"),
        Some(sense) => invalid!("{name} is {value}, which is infinitely good; {} forbids a choice", sense.worst()),
        None => invalid!("{name} is {value}, but must be finite"),
    }
}

/// Checks a buffer of costs: its length, and each entry as [`cost`] does.
pub fn costs(run: &Run, name: impl Display, values: &[f64], shape: &[usize], sense: Sense) -> Result<Magnitudes> {
    numbers(run, &name, values, shape, Some(sense))
}

/// Checks a buffer of coordinates or amounts: its length, and that each entry is within `MAX_MAGNITUDE`.
pub fn finite(run: &Run, name: impl Display, values: &[f64], shape: &[usize]) -> Result<Magnitudes> {
    numbers(run, &name, values, shape, None)
}

fn numbers(run: &Run, name: &dyn Display, values: &[f64], shape: &[usize], sense: Option<Sense>) -> Result<Magnitudes> {
    length(name, values, shape)?;
    let good = |&value: &f64| value.abs() <= MAX_MAGNITUDE || sense.is_some_and(|s| value == s.worst());
    let part_len = values.len().div_ceil(run.threads_for_scan(values.len())).max(1);
    // The magnitudes of a part, or else where its first bad value is.
    let survey = |run: &Run, (part, chunks): (usize, &[f64])| {
        let mut all = Magnitudes::NONE;
        for (index, chunk) in chunks.chunks(CHUNK).enumerate() {
            run.watch(chunk.len())?;
            match Magnitudes::of(chunk, sense.unwrap_or(Sense::Minimize)) {
                Some(found) if sense.is_some() || !found.forbidden => all = all.merge(found),
                _ => {
                    return Ok(Err(part * part_len
                        + index * CHUNK
                        + chunk.iter().take_while(|value| good(value)).count()));
                }
            }
        }
        Ok(Ok(all))
    };
    let parts = run.parallel(values.chunks(part_len).enumerate(), survey)?;
    let all = parts.into_iter().try_fold(Magnitudes::NONE, |all, part| part.map(|part| all.merge(part)));
    all.map_err(|at| refusal(&format_args!("{name}{}", At(shape, at)), values[at], sense))
}

/// Checks rows of indices, each of `dims.len()` entries, against `dims`. `shape` is the buffer's, for the message.
pub fn tuples(run: &Run, name: impl Display, tuples: &[u32], shape: &[usize], dims: &[usize]) -> Result<()> {
    length(&name, tuples, shape)?;
    if let &[size] = dims {
        let mut largest = 0;
        for chunk in tuples.chunks(CHUNK) {
            run.watch(chunk.len())?;
            largest = chunk.iter().copied().fold(largest, u32::max);
        }
        if (largest as usize) < size {
            return Ok(());
        }
    }
    for (row, tuple) in tuples.chunks_exact(dims.len().max(1)).enumerate() {
        run.watch(tuple.len())?;
        if let Some(axis) = tuple.iter().zip(dims).position(|(&value, &size)| value as usize >= size) {
            let at = At(shape, row * dims.len() + axis);
            return Err(invalid!("{name}{at} is {}, but must be below {}", tuple[axis], dims[axis]));
        }
    }
    Ok(())
}
