//! Readers for DIMACS min-cost flow files, cost tensors and TSPLIB files.
//!
//! Each format has a `read_` function for a path and a `parse_` function for any source of bytes. The fields of what
//! they return can be passed straight to the solvers. A fault in the text is an [`Error::InvalidInput`] that names the
//! line and the cause.
//!
//! ```
//! let text = "p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 9 3\n";
//! let network = planbound::formats::parse_dimacs(text.as_bytes())?;
//! assert_eq!((network.supply, network.head, network.cost), (vec![4.0, -4.0], vec![1], vec![3.0]));
//! # Ok::<(), planbound::Error>(())
//! ```

mod dimacs;
mod line;
mod tensor;
mod text;
mod tsplib;

use std::fs::File;
use std::path::Path;

pub use dimacs::{Dimacs, parse_dimacs};
pub use tensor::{Tensor, parse_tensor};
pub use tsplib::{Tsplib, parse_tsplib};

use crate::base::{Error, Result};

/// No system opens a longer path, in bytes.
const LONGEST_PATH: usize = 1 << 17;

/// Reads a DIMACS min-cost flow file, as [`parse_dimacs`] does.
pub fn read_dimacs(path: impl AsRef<Path>) -> Result<Dimacs> {
    read(path.as_ref(), parse_dimacs)
}

/// Reads a file with a cost tensor, as [`parse_tensor`] does.
pub fn read_tensor(path: impl AsRef<Path>) -> Result<Tensor> {
    read(path.as_ref(), parse_tensor)
}

/// Reads a TSPLIB file, as [`parse_tsplib`] does.
pub fn read_tsplib(path: impl AsRef<Path>, matrix: bool) -> Result<Tsplib> {
    read(path.as_ref(), |file| parse_tsplib(file, matrix))
}

/// Parses a file, and puts its path before any message.
fn read<T>(path: &Path, parse: impl FnOnce(File) -> Result<T>) -> Result<T> {
    match path.as_os_str().len() {
        0 => return Err(invalid!("path is empty")),
        bytes if bytes > LONGEST_PATH => return Err(too_large!("path is longer than {LONGEST_PATH} bytes")),
        _ => {}
    }
    File::open(path).map_err(|error| Error::Io(error.to_string())).and_then(parse).map_err(|mut error| {
        if let Error::InvalidInput(text) | Error::Unsupported(text) | Error::TooLarge(text) | Error::Io(text) =
            &mut error
        {
            *text = format!("{}: {text}", path.display());
        }
        error
    })
}
