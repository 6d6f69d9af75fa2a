//! The file readers, and the memory behind the structs that they return.

use std::ffi::CStr;
use std::path::Path;
use std::ptr::null;

use libc::c_char;

use super::guard::shield;
use super::result::{PLANBOUND_OK, PLANBOUND_OUT_OF_MEMORY, c_text, leak, planbound_status, pointer_to, status_of};
use crate::base::Result;
use crate::formats::{self, Dimacs, Tensor, Tsplib};

/// A flag for planbound_tsplib_read: compute `cost` from the points.
pub const PLANBOUND_TSPLIB_MATRIX: u32 = 1;

/// A min-cost flow network, laid out for planbound_flow_solve. Unless `status` is PLANBOUND_OK, the counts are 0.
#[repr(C)]
pub struct planbound_dimacs {
    /// Of this struct in the library that made it.
    pub size: usize,
    pub status: planbound_status,
    /// UTF-8. After a failure: the path, the line and the cause.
    pub message: *const c_char,
    pub nodes: usize,
    /// Outflow minus inflow at each node. Pass it as supply_min, with NULL as supply_max.
    pub supply: *const f64,
    pub arcs: usize,
    /// This and the following have an entry for each arc, in the file's order. Nodes are numbered from 0.
    pub tail: *const u32,
    pub head: *const u32,
    pub cost: *const f64,
    pub lower: *const f64,
    pub upper: *const f64,
}

/// A cost tensor, laid out for planbound_axial_solve. Unless `status` is PLANBOUND_OK, the counts are 0.
#[repr(C)]
pub struct planbound_tensor {
    /// Of this struct in the library that made it.
    pub size: usize,
    pub status: planbound_status,
    /// UTF-8. After a failure: the path, the line and the cause.
    pub message: *const c_char,
    pub rank: usize,
    /// The size of each of the `rank` indices.
    pub dims: *const usize,
    /// The product of `dims`.
    pub cost_count: usize,
    /// Row-major: the last index runs fastest.
    pub cost: *const f64,
}

/// A symmetric travelling salesman instance, laid out for planbound_tour_solve and the solvers for points. Unless
/// `status` is PLANBOUND_OK, the counts are 0.
#[repr(C)]
pub struct planbound_tsplib {
    /// Of this struct in the library that made it.
    pub size: usize,
    pub status: planbound_status,
    /// UTF-8. After a failure: the path, the line and the cause.
    pub message: *const c_char,
    /// The file's NAME, or "".
    pub name: *const c_char,
    /// The file's EDGE_WEIGHT_TYPE, in capitals: "EUC_2D", "GEO", "EXPLICIT" and so on.
    pub weight_type: *const c_char,
    pub n: usize,
    /// 2, 3, or 0 if the file has no points.
    pub dim: usize,
    /// n x dim, as the file has them, or NULL.
    pub points: *const f64,
    /// n x n, rounded as the format says. NULL unless the file lists it or PLANBOUND_TSPLIB_MATRIX asks for it.
    pub cost: *const f64,
    /// n x 2 positions for drawing, or NULL. They play no part in distances.
    pub display: *const f64,
    pub fixed_edge_count: usize,
    /// fixed_edge_count x 2: edges that the file wants in every tour. The solvers do not take them.
    pub fixed_edges: *const u32,
}

/// A file's struct with the memory that it points to. The caller sees the first field.
#[repr(C)]
struct OwnedFile<P, T> {
    public: P,
    content: Option<T>,
    message: Vec<u8>,
}

// SAFETY: a published struct is never written, and its pointers lead to memory that it owns or that is static.
unsafe impl<P, T> Sync for OwnedFile<P, T> {}

impl<P, T> OwnedFile<P, T> {
    const fn bare(public: P) -> Self {
        Self { public, content: None, message: Vec::new() }
    }
}

/// One kind of file: its struct after a failure, and the one that is returned when none can be allocated.
struct Reader<P, T> {
    failed: fn(planbound_status, *const c_char) -> P,
    no_memory: OwnedFile<P, T>,
}

/// A `Reader` whose struct has these fields after a failure.
macro_rules! reader {
    ($kind:ident { $($field:ident: $empty:expr),* }) => {{
        const fn failed(status: planbound_status, message: *const c_char) -> $kind {
            $kind { size: size_of::<$kind>(), status, message, $($field: $empty),* }
        }
        Reader { failed, no_memory: OwnedFile::bare(failed(PLANBOUND_OUT_OF_MEMORY, c"out of memory".as_ptr())) }
    }};
}

static DIMACS: Reader<planbound_dimacs, Dimacs> = reader!(planbound_dimacs {
    nodes: 0,
    supply: null(),
    arcs: 0,
    tail: null(),
    head: null(),
    cost: null(),
    lower: null(),
    upper: null()
});

static TENSOR: Reader<planbound_tensor, Tensor> =
    reader!(planbound_tensor { rank: 0, dims: null(), cost_count: 0, cost: null() });

static TSPLIB: Reader<planbound_tsplib, (Tsplib, [Vec<u8>; 2])> = reader!(planbound_tsplib {
    name: c"".as_ptr(),
    weight_type: c"".as_ptr(),
    n: 0,
    dim: 0,
    points: null(),
    cost: null(),
    display: null(),
    fixed_edge_count: 0,
    fixed_edges: null()
});

impl<P, T> Reader<P, T> {
    /// Runs `read` in the shield, and hands its answer over to C. `read` fills in the struct that it is given.
    unsafe fn publish(
        &self,
        path: *const c_char,
        unknown_flags: u32,
        read: impl FnOnce(&Path, P) -> Result<(P, T)>,
    ) -> *mut P {
        let answer = shield(|| match unknown_flags {
            0 => read(path_from(path)?, (self.failed)(PLANBOUND_OK, c"".as_ptr())),
            flags => Err(invalid!("flags has the bits {flags:#x}, which this reader does not know")),
        });
        let owned = match answer {
            Ok((public, content)) => Ok(OwnedFile { public, content: Some(content), message: Vec::new() }),
            Err(error) => c_text(&error.to_string()).map(|message| {
                let public = (self.failed)(status_of(&error), message.as_ptr().cast());
                OwnedFile { public, content: None, message }
            }),
        };
        owned.and_then(leak).unwrap_or((&raw const self.no_memory).cast_mut()).cast()
    }

    unsafe fn free(&self, file: *mut P) {
        let owned = file.cast::<OwnedFile<P, T>>();
        if !owned.is_null() && !std::ptr::eq(owned, &self.no_memory) {
            drop(Box::from_raw(owned));
        }
    }
}

/// A Unix path is any bytes, so there one in another encoding opens too.
unsafe fn path_from<'a>(path: *const c_char) -> Result<&'a Path> {
    if path.is_null() {
        return Err(invalid!("path is NULL"));
    }
    let path = CStr::from_ptr(path);
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes());
    #[cfg(not(unix))]
    let path = path.to_str().map_err(|_| invalid!("path is not UTF-8"))?;
    Ok(Path::new(path))
}

/// Reads a DIMACS min-cost flow file: `p min NODES ARCS`, `n ID SUPPLY` and `a TAIL HEAD LOWER UPPER COST`.
///
/// path: UTF-8. flags: 0. Never returns NULL. Time and memory are linear in the file's length.
/// Statuses: PLANBOUND_IO_ERROR, PLANBOUND_INVALID_INPUT for a fault in the text, PLANBOUND_UNSUPPORTED for another
/// kind of problem, PLANBOUND_TOO_LARGE and PLANBOUND_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_dimacs_read(path: *const c_char, flags: u32) -> *mut planbound_dimacs {
    DIMACS.publish(path, flags, |path, blank| {
        let file = formats::read_dimacs(path)?;
        let public = planbound_dimacs {
            nodes: file.supply.len(),
            supply: pointer_to(&file.supply),
            arcs: file.tail.len(),
            tail: pointer_to(&file.tail),
            head: pointer_to(&file.head),
            cost: pointer_to(&file.cost),
            lower: pointer_to(&file.lower),
            upper: pointer_to(&file.upper),
            ..blank
        };
        Ok((public, file))
    })
}

/// Releases what planbound_dimacs_read returned, and everything that it points to. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_dimacs_free(file: *mut planbound_dimacs) {
    DIMACS.free(file);
}

/// Reads a cost tensor: the rank, the sizes, then the costs with the last index fastest. A file with no header has
/// n^3 costs, one a line.
///
/// path: UTF-8. flags: 0. Never returns NULL. Time and memory are linear in the file's length.
/// Statuses: PLANBOUND_IO_ERROR, PLANBOUND_INVALID_INPUT for a fault in the text, PLANBOUND_TOO_LARGE and
/// PLANBOUND_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_tensor_read(path: *const c_char, flags: u32) -> *mut planbound_tensor {
    TENSOR.publish(path, flags, |path, blank| {
        let file = formats::read_tensor(path)?;
        let public = planbound_tensor {
            rank: file.dims.len(),
            dims: pointer_to(&file.dims),
            cost_count: file.cost.len(),
            cost: pointer_to(&file.cost),
            ..blank
        };
        Ok((public, file))
    })
}

/// Releases what planbound_tensor_read returned, and everything that it points to. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_tensor_free(file: *mut planbound_tensor) {
    TENSOR.free(file);
}

/// Reads a TSPLIB file of TYPE TSP, with any symmetric edge-weight type and format.
///
/// path: UTF-8. flags: 0 or PLANBOUND_TSPLIB_MATRIX. Never returns NULL. Time and memory are linear in the file's
/// length, and O(n^2) with the flag.
/// Statuses: PLANBOUND_IO_ERROR, PLANBOUND_INVALID_INPUT for a fault in the text, PLANBOUND_UNSUPPORTED for another
/// kind of problem or distance, PLANBOUND_TOO_LARGE and PLANBOUND_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_tsplib_read(path: *const c_char, flags: u32) -> *mut planbound_tsplib {
    TSPLIB.publish(path, flags & !PLANBOUND_TSPLIB_MATRIX, |path, blank| {
        let file = formats::read_tsplib(path, flags & PLANBOUND_TSPLIB_MATRIX != 0)?;
        let texts = [c_text(&file.name)?, c_text(file.weight_type)?];
        let public = planbound_tsplib {
            name: texts[0].as_ptr().cast(),
            weight_type: texts[1].as_ptr().cast(),
            n: file.n,
            dim: file.dim,
            points: pointer_to(&file.points),
            cost: pointer_to(&file.cost),
            display: pointer_to(&file.display),
            fixed_edge_count: file.fixed_edges.len() / 2,
            fixed_edges: pointer_to(&file.fixed_edges),
            ..blank
        };
        Ok((public, (file, texts)))
    })
}

/// Releases what planbound_tsplib_read returned, and everything that it points to. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_tsplib_free(file: *mut planbound_tsplib) {
    TSPLIB.free(file);
}
