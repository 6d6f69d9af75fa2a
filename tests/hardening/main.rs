//! Nothing that a host passes, and nothing that happens to it, makes the library crash, hang, leak, print or lie.
//!
//! Each test goes through every solver in `model::exports`, in a process of its own. To run one solver alone, and see
//! all its output, set `PLANBOUND_TEST_EXPORT` to its name.

#![cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]

mod arguments;
#[path = "../common/mod.rs"]
mod common;
mod hosts;
mod isolate;
mod limits;
mod memory;
mod model;
mod options;
mod readers;
mod record;
mod scaling;
mod stops;

use std::panic::{AssertUnwindSafe, catch_unwind};

use planbound::ffi::*;

use self::common::Answer;
use self::model::args::Args;
use self::model::exports::Export;
use self::model::oracle::Case;

/// Options with enough work for small instances to be solved, and little enough for the tests to be quick.
fn brief(maximize: bool) -> planbound_options {
    planbound_options { maximize: maximize.into(), work_limit: 2_000_000, ..Default::default() }
}

/// The start of a value's `Debug` text.
fn shown(value: &impl std::fmt::Debug) -> String {
    format!("{value:?}").chars().take(3000).collect()
}

/// Calls a solver, and has the oracle judge its answer.
fn judged(export: &Export, args: &Args, options: &planbound_options) -> Answer {
    let mut seen = None;
    let verdict = catch_unwind(AssertUnwindSafe(|| {
        Case::new(export, args, options).judge(seen.insert(export.solve(args, options)))
    }));
    let planbound_options { maximize, threads, work_limit, .. } = options;
    assert!(
        verdict.is_ok(),
        "maximize {maximize}, threads {threads}, work {work_limit}\n{}\n{}",
        shown(args),
        shown(&seen)
    );
    seen.unwrap()
}

/// Like `judged`, for an instance that must get a solution.
fn solved(export: &Export, args: &Args, options: &planbound_options) -> Answer {
    let answer = judged(export, args, options);
    assert_eq!(answer.status, PLANBOUND_OK, "{}\n{}", answer.message, shown(args));
    answer
}
