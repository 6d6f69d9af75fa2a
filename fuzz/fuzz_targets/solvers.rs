//! Every solver, through the C interface, judged by the oracle of the hardening tests. The first bytes choose the
//! solver, the size and the options, and the rest make the instance.

#![no_main]

#[path = "../../tests/common/mod.rs"]
mod common;
#[allow(dead_code)]
#[path = "../../tests/hardening/model/mod.rs"]
mod model;

use std::ptr::null;

use common::Answer;
use model::exports::{Frame, SOLVERS};
use model::instances::STYLES;
use model::oracle::Case;
use planbound::ffi::{PLANBOUND_TOO_LARGE, planbound_options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&[solver, size, style, seed, work], rest)) = bytes.split_first_chunk() else { return };
    let (export, style) = (&SOLVERS[usize::from(solver) % SOLVERS.len()], STYLES[usize::from(style) % STYLES.len()]);
    let (size, maximize) = (usize::from(size % if size < 224 { 8 } else { 16 }), seed >= 128);
    let args = export.instance_from(rest, size, style, maximize, seed.into());
    let cut =
        planbound_options { maximize: maximize.into(), work_limit: 1 + u64::from(work).pow(2), ..Default::default() };
    let full = planbound_options { work_limit: 300_000, seed: work.into(), ..cut };
    if std::env::var_os("PLANBOUND_FUZZ_SHOW").is_some() {
        eprintln!("{} {args:?}, maximize {maximize}, work {}, seed {work}", export.name, cut.work_limit);
        [cut, full].iter().for_each(|options| eprintln!("{:?}", export.solve(&args, options)));
    }
    // The second run starts from the first, if its seed is odd.
    // SAFETY: the instance is whole, and the first result is freed after the run that starts from it.
    let answers = unsafe {
        let first = Frame::new(&args, &cut).call(export);
        let second =
            export.solve(&args, &planbound_options { start: if work % 2 == 1 { first } else { null() }, ..full });
        [Answer::take(first), second]
    };
    let case = Case::new(export, &args, &full);
    answers.iter().for_each(|answer| case.judge(answer));
    // A run that is cut short may end before it meets a limit of magnitude.
    if answers[1].status != PLANBOUND_TOO_LARGE {
        case.compare(&answers);
    }
});
