//! The C interface. `include/planbound.h` is generated from this module, so its doc comments are written for C.
//!
//! An export only turns pointers into slices, inside `guard`, and calls the Rust interface. The safety contract of
//! every export is the same: each pointer is NULL or points to as many entries as the function's comment says, and
//! nothing writes to them during the call.

#![allow(non_camel_case_types, missing_docs, unsafe_op_in_unsafe_fn)]
#![allow(clippy::missing_safety_doc, clippy::too_many_arguments)]

mod borrow;
mod guard;

mod options;
mod result;

mod flow;

mod transport;

mod assignment;

mod axial;

mod combine;

mod matching;

mod subgraph;

mod tour;

mod published_tour;

mod point_tour;

mod two_tours;

mod vector_sum;

mod files;

pub use self::{
    assignment::*, axial::*, combine::*, files::*, flow::*, matching::*, options::*, point_tour::*, published_tour::*,
    result::*, subgraph::*, tour::*, transport::*, two_tours::*, vector_sum::*,
};

/// The library's version, as "major.minor.patch". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn planbound_version() -> *const libc::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The vector instructions in use: "avx512", "avx2", "neon" or "scalar". The string is static.
///
/// The environment variable PLANBOUND_SIMD, set to one of those names before the first call, caps the level.
#[unsafe(no_mangle)]
pub extern "C" fn planbound_simd() -> *const libc::c_char {
    crate::simd::level_name().as_ptr()
}
