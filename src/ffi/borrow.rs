//! The one place where a caller's pointer becomes a slice.

use std::fmt::Display;

use crate::base::{Result, check};

/// Borrows a row-major buffer of this shape. Its size is checked before anything is read, and NULL is fine if it is
/// empty.
pub unsafe fn slice<'a, T>(name: impl Display, pointer: *const T, shape: &[usize]) -> Result<&'a [T]> {
    let len = check::cells(&name, shape)?;
    if len == 0 {
        Ok(&[])
    } else if pointer.is_null() {
        Err(invalid!("{name} is NULL, but needs {len} {}", if len == 1 { "entry" } else { "entries" }))
    } else if !pointer.is_aligned() {
        Err(invalid!("{name} is not aligned to {} bytes", align_of::<T>()))
    } else {
        Ok(std::slice::from_raw_parts(pointer, len))
    }
}

/// Borrows a buffer for which NULL means a default.
pub unsafe fn optional<'a, T>(name: impl Display, pointer: *const T, shape: &[usize]) -> Result<Option<&'a [T]>> {
    if pointer.is_null() { Ok(None) } else { slice(name, pointer, shape).map(Some) }
}

/// Borrows the sizes of `rank` indices, and checks them.
pub unsafe fn dims<'a>(rank: usize, dims: *const usize) -> Result<&'a [usize]> {
    let dims = slice("dims", dims, &[check::rank("rank", rank)?])?;
    check::dims(dims)?;
    Ok(dims)
}

/// Borrows an `n` x `n` matrix.
pub unsafe fn matrix<'a>(name: &str, n: usize, pointer: *const f64) -> Result<&'a [f64]> {
    slice(name, pointer, &[check::count("n", n)?, n])
}

/// Borrows `n` points or vectors of `dim` coordinates.
pub unsafe fn points<'a>(name: &str, n: usize, dim: usize, pointer: *const f64) -> Result<&'a [f64]> {
    slice(name, pointer, &[check::count("n", n)?, check::count("dim", dim)?])
}
