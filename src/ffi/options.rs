//! The options struct, which can grow between releases.

use libc::c_void;

use super::result::planbound_result;
use crate::base::Result;

/// As `threads`: one thread for each core.
pub const PLANBOUND_ALL_CORES: u32 = 0xFFFF_FFFF;

/// The state of a running solve, as the progress callback sees it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct planbound_progress {
    /// Of this struct in the library that made it.
    pub size: usize,
    /// Of the best solution so far. NaN while there is none.
    pub objective: f64,
    /// The best proven bound so far. Infinite while there is none.
    pub bound: f64,
    /// Since the call began.
    pub seconds: f64,
    /// In the units of `work_limit`.
    pub work: u64,
}

/// Sense, limits and hints for any solver. Begin with PLANBOUND_OPTIONS_INIT or planbound_options_init.
///
/// Zero in a field means its default. With neither a time nor a work limit, a `_solve` for an NP-hard problem does a
/// default amount of work: a second or two on usual input. Everything else runs to its end.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct planbound_options {
    /// Of this struct in the caller's build. A shorter one from an older release is read as zero-filled, and a longer
    /// one is accepted if its unknown tail is zero.
    pub size: usize,
    /// Nonzero maximises.
    pub maximize: i32,
    /// The most threads to use: 1 by default, or PLANBOUND_ALL_CORES.
    pub threads: u32,
    /// Seeds every random choice.
    pub seed: u64,
    /// In seconds. INFINITY runs to a proof or, where the method has no way to one, until it stops gaining.
    pub time_limit: f64,
    /// A limit that is the same on every machine. A unit is roughly one elementary step.
    pub work_limit: u64,
    /// Stop once the proven relative gap is this small.
    pub gap: f64,
    /// A result made by this library and not yet freed. A hint: it is ignored if it does not fit.
    pub start: *const planbound_result,
    /// Called on the caller's thread, when work begins and then about every 10 ms. Nonzero cancels. It may call the
    /// library, and must return normally: no exception, no longjmp.
    pub progress: Option<unsafe extern "C" fn(user: *mut c_void, now: *const planbound_progress) -> i32>,
    /// Passed to `progress`.
    pub user: *mut c_void,
}

/// The size of the struct in the first release, which ended with `user`.
const FIRST_SIZE: usize = std::mem::offset_of!(planbound_options, user) + size_of::<*mut c_void>();
/// A size above this is taken for uninitialised memory, and nothing is read or written by it.
const LARGEST_SIZE: usize = 4096;

impl Default for planbound_options {
    fn default() -> Self {
        Self {
            size: size_of::<Self>(),
            maximize: 0,
            threads: 1,
            seed: 0,
            time_limit: 0.0,
            work_limit: 0,
            gap: 0.0,
            start: std::ptr::null(),
            progress: None,
            user: std::ptr::null_mut(),
        }
    }
}

impl planbound_options {
    /// Copies the caller's options, from whichever release they are.
    pub(super) unsafe fn read(given: *const Self) -> Result<Self> {
        let mut options = Self::default();
        if given.is_null() {
            return Ok(options);
        }
        let size = given.cast::<usize>().read_unaligned();
        if !(FIRST_SIZE..=LARGEST_SIZE).contains(&size) {
            return Err(invalid!("options.size is {size}; set it with planbound_options_init"));
        }
        let known = size.min(size_of::<Self>());
        let tail = std::slice::from_raw_parts(given.cast::<u8>().add(known), size - known);
        if let Some(at) = tail.iter().position(|&byte| byte != 0) {
            let (at, version) = (known + at, crate::VERSION);
            return Err(invalid!("options sets a field at byte {at}, which planbound {version} does not know"));
        }
        given.cast::<u8>().copy_to_nonoverlapping((&raw mut options).cast(), known);
        Ok(options)
    }
}

/// Sets `size` and the defaults: planbound_options_init(&options, sizeof options).
///
/// It writes no more than `size` bytes. It does nothing with NULL, or with a size above 4096.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_options_init(options: *mut planbound_options, size: usize) {
    if !options.is_null() && size <= LARGEST_SIZE {
        let defaults = planbound_options { size, ..Default::default() };
        options.cast::<u8>().write_bytes(0, size);
        options.cast::<u8>().copy_from_nonoverlapping((&raw const defaults).cast(), size.min(size_of_val(&defaults)));
    }
}
