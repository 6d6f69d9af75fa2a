//! What the test programs share. Each includes it with `#[path = "../common/mod.rs"] mod common;`.

#![allow(dead_code)]

use std::ffi::CStr;
use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use planbound::ffi::*;
use rand::SeedableRng;

pub type Rng = rand::rngs::Xoshiro256PlusPlus;

pub const INF: f64 = f64::INFINITY;

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// A file or folder of the public data, which is in `PLANBOUND_DATA` or else `../shared/data`. If it is absent, this
/// says that the test is skipped.
pub fn data(name: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let folder = std::env::var_os("PLANBOUND_DATA").map_or_else(beside, PathBuf::from);
    if !folder.exists() {
        // Written past the test harness, which hides what a passing test prints.
        std::io::stderr().write_all(format!("skipped: no public data for {name}\n").as_bytes()).unwrap();
        return None;
    }
    Some(folder.join(name))
}

/// A copy of everything in a C result.
#[derive(Clone, Debug)]
pub struct Answer {
    pub status: planbound_status,
    pub stop: planbound_stop,
    pub optimal: bool,
    pub message: String,
    pub objective: f64,
    pub bound: f64,
    pub gap: f64,
    pub guarantee: f64,
    pub work: u64,
    pub rows: usize,
    pub width: usize,
    pub indices: Vec<u32>,
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub conflicts: Vec<planbound_conflict>,
    pub shortfall: f64,
}

impl Answer {
    /// Copies a result, checks what holds for every result, and frees it.
    ///
    /// # Safety
    /// `result` comes from the library and is not used again.
    pub unsafe fn take(result: *mut planbound_result) -> Self {
        fn copy<T: Copy>(pointer: *const T, len: usize) -> Vec<T> {
            // SAFETY: a result's counts are the lengths of its buffers.
            (0..len).map(|at| unsafe { *pointer.add(at) }).collect()
        }
        // SAFETY: the library never returns NULL, and its message is a C string.
        let (r, message) = unsafe { (&*result, CStr::from_ptr((*result).message)) };
        let answer = Self {
            status: r.status,
            stop: r.stop,
            optimal: r.optimal == 1,
            message: message.to_str().unwrap().to_owned(),
            objective: r.objective,
            bound: r.bound,
            gap: r.gap,
            guarantee: r.guarantee,
            work: r.work,
            rows: r.rows,
            width: r.width,
            indices: copy(r.indices, r.rows * r.width),
            values: copy(r.values, r.value_count),
            duals: copy(r.duals, r.dual_count),
            conflicts: copy(r.conflicts, r.conflict_count),
            shortfall: r.shortfall,
        };
        // SAFETY: as the caller promises.
        unsafe { planbound_result_free(result) };
        assert_ne!(answer.status, PLANBOUND_INTERNAL_ERROR, "{}", answer.message);
        if answer.status != PLANBOUND_OK {
            assert!(answer.objective.is_nan() && !answer.optimal && !answer.message.is_empty(), "{answer:?}");
            assert_eq!((answer.rows, answer.values.len(), answer.duals.len()), (0, 0, 0));
        }
        answer
    }
}

/// Checks that `compute` gives the same at every vector level of this machine. The level is fixed for a process, so
/// the calling test is run again in a new one for each.
pub fn same_at_every_level<T: Debug>(compute: impl FnOnce() -> T) {
    let mut hasher = DefaultHasher::new();
    format!("{:?}", compute()).hash(&mut hasher);
    let line = |level: &str| format!("fingerprint at {level}: {:x};", hasher.finish());
    if std::env::var_os("PLANBOUND_TEST_CHILD").is_some() {
        return println!("{}", line(planbound::simd_level()));
    }
    let lower: &[&str] = match planbound::simd_level() {
        "avx512" => &["avx2", "scalar"],
        _ => &["scalar"],
    };
    for level in lower {
        let output = Command::new(std::env::current_exe().unwrap())
            .args([std::thread::current().name().unwrap(), "--exact", "--nocapture"])
            .envs([("PLANBOUND_TEST_CHILD", "1"), ("PLANBOUND_SIMD", level)])
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(&line(level)), "{level} differs: {output:?}");
    }
}
