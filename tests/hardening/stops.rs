//! Wherever a limit or a cancel cuts in, the answer is feasible with a valid bound, or it is STOPPED.

use std::cell::Cell;
use std::ffi::c_void;
use std::time::Duration;

use planbound::ffi::*;

use crate::isolate::each_with_options;
use crate::model::instances::Style;
use crate::model::oracle::Case;
use crate::{brief, judged, shown};

#[test]
fn a_work_or_gap_limit_anywhere() {
    each_with_options(|export| {
        for (seed, size, style) in
            [(1, 7, Style::Tied), (2, 24, Style::Plain), (3, 30, Style::Real), (4, 14, Style::Wild)]
        {
            let maximize = seed % 2 == 0;
            let (args, full) = (export.instance(size, style, maximize, seed), brief(maximize));
            let mut answers = vec![judged(export, &args, &full)];
            let (work, mut work_limit) = (answers[0].work, 1);
            while work_limit < work {
                let answer = judged(export, &args, &planbound_options { work_limit, ..full });
                assert!(
                    answer.status != PLANBOUND_STOPPED
                        || answers[0].status == PLANBOUND_STOPPED
                        || answer.stop == PLANBOUND_STOP_WORK,
                    "{answer:?}"
                );
                answers.push(answer);
                work_limit = (3 * work_limit).min(work_limit + work / 5 + 1);
            }
            for gap in [0.01, 0.5] {
                let answer = judged(export, &args, &planbound_options { gap, ..full });
                assert!(
                    answer.stop != PLANBOUND_STOP_GAP
                        || answer.status == PLANBOUND_OK && answer.gap <= gap * (1.0 + 1e-9),
                    "gap {gap}: {}",
                    shown(&answer)
                );
                answers.push(answer);
            }
            Case::new(export, &args, &full).compare(&answers);
        }
    });
}

/// Counts its calls down, and cancels at 0.
unsafe extern "C" fn count_down(user: *mut c_void, _: *const planbound_progress) -> i32 {
    // SAFETY: `user` is the test's counter.
    let left = unsafe { &*user.cast::<Cell<i32>>() };
    left.set(left.get() - 1);
    (left.get() <= 0).into()
}

#[test]
fn a_cancel_or_the_clock() {
    each_with_options(|export| {
        let (args, full) =
            (export.instance(70, Style::Real, false, 3), planbound_options { work_limit: 30_000_000, ..brief(false) });
        let mut answers = vec![judged(export, &args, &full)];
        for (calls, threads) in [(1, 1), (2, 1), (1, 3), (2, 3)] {
            let left = Cell::new(calls);
            let user = (&raw const left).cast_mut().cast();
            let answer =
                judged(export, &args, &planbound_options { progress: Some(count_down), user, threads, ..full });
            assert!(left.get() >= 0, "called again after a cancel");
            assert!(left.get() < calls || answers[0].work == 0, "never called");
            assert!(left.get() > 0 || answer.optimal || answer.stop != PLANBOUND_STOP_FINISHED, "{}", shown(&answer));
            answers.push(answer);
        }
        for limit in [Duration::from_nanos(1), Duration::from_micros(100), Duration::from_millis(2)] {
            answers.push(judged(export, &args, &planbound_options { time_limit: limit.as_secs_f64(), ..full }));
        }
        Case::new(export, &args, &full).compare(&answers);
    });
}
