//! Arithmetic on whole lines of doubles, entry by entry, which the compiler vectorises for each level.

/// Adds `factor` times `source` to `target`.
#[inline]
pub fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    vectorised!(_ => target.iter_mut().zip(source).for_each(|(entry, term)| *entry += factor * term));
}

/// Lowers each of `least` to its entry of `line` where that is less, and notes `owner` there. NaN is never less.
#[inline]
pub fn keep_least(least: &mut [f64], owners: &mut [u64], line: &[f64], owner: u64) {
    vectorised!(_ => {
        for ((least, kept), &entry) in least.iter_mut().zip(owners).zip(line) {
            let mask = u64::from(entry < *least).wrapping_neg();
            *kept = *kept & !mask | owner & mask;
            *least = if entry < *least { entry } else { *least };
        }
    });
}
