//! Options from other releases, bad options, and starts from other problems.

use planbound::ffi::*;

use crate::common::{Answer, INF};
use crate::isolate::each_with_options;
use crate::model::exports::{Frame, SOLVERS};
use crate::model::instances::Style;
use crate::{brief, judged, shown, solved};

/// The options of a later release.
#[repr(C)]
struct Longer {
    known: planbound_options,
    added: [u64; 2],
}

#[test]
fn other_releases_and_bad_fields() {
    each_with_options(|export| {
        let args = export.instance(6, Style::Plain, false, 1);
        let expected = shown(&solved(export, &args, &brief(false)));
        let call = |known, added| {
            let longer = Longer { known, added };
            // SAFETY: the struct is as long as any size that the library reads by.
            unsafe { Answer::take(Frame::new(&args, (&raw const longer).cast()).call(export)) }
        };
        let sized = |size| planbound_options { size, ..brief(false) };
        assert_eq!(shown(&call(sized(size_of::<Longer>()), [0, 0])), expected);
        assert_eq!(shown(&call(sized(size_of::<planbound_options>()), [1, 1])), expected);
        for (options, added, message) in [
            (sized(size_of::<Longer>()), [0, 1], "does not know"),
            (sized(0), [0; 2], "planbound_options_init"),
            (sized(71), [0; 2], "planbound_options_init"),
            (sized(usize::MAX), [0; 2], "planbound_options_init"),
            (planbound_options { time_limit: f64::NAN, ..brief(false) }, [0; 2], "time_limit"),
            (planbound_options { time_limit: -1.0, ..brief(false) }, [0; 2], "time_limit"),
            (planbound_options { gap: f64::NAN, ..brief(false) }, [0; 2], "gap"),
            (planbound_options { gap: -INF, ..brief(false) }, [0; 2], "gap"),
        ] {
            let answer = call(options, added);
            assert!(answer.status == PLANBOUND_INVALID_INPUT && answer.message.contains(message), "{answer:?}");
        }
    });
}

/// No limit at all is among them, so each solver must also end by itself.
#[test]
fn extreme_fields() {
    each_with_options(|export| {
        let args = export.instance(6, Style::Plain, true, 1);
        for options in [
            planbound_options { maximize: -7, seed: u64::MAX, threads: 0, ..brief(true) },
            planbound_options { threads: PLANBOUND_ALL_CORES, ..brief(true) },
            planbound_options { threads: 1 << 31, ..brief(true) },
            planbound_options { time_limit: 1e308, gap: 5e-324, ..brief(true) },
            planbound_options { gap: INF, ..brief(true) },
            planbound_options { work_limit: u64::MAX, ..brief(true) },
            planbound_options { time_limit: INF, work_limit: 0, ..brief(true) },
        ] {
            solved(export, &args, &options);
        }
    });
}

#[test]
fn init_writes_only_the_size_given() {
    for size in [0, 5, size_of::<planbound_options>(), size_of::<Longer>(), 1 << 33, usize::MAX] {
        let mut bytes = [0xAAu8; 128];
        // SAFETY: the buffer is longer than each size that is not refused.
        unsafe {
            planbound_options_init(std::ptr::null_mut(), size);
            planbound_options_init(bytes.as_mut_ptr().cast(), size);
        }
        let written = if size < bytes.len() { size } else { 0 };
        assert!(bytes[..written].iter().all(|&byte| byte != 0xAA) && bytes[written..].iter().all(|&byte| byte == 0xAA));
    }
}

/// The result of every solver, on the same instance or another, and the same with its numbers spoiled.
#[test]
fn any_result_may_be_a_start() {
    each_with_options(|export| {
        let (args, options) =
            (export.instance(11, Style::Plain, false, 1), planbound_options { work_limit: 300_000, ..brief(false) });
        let own = [
            (11, Style::Plain, 1),
            (11, Style::Real, 1),
            (11, Style::Wild, 4),
            (12, Style::Plain, 1),
            (0, Style::Tied, 1),
        ];
        let own = own.map(|(size, style, seed)| (export, export.instance(size, style, false, seed)));
        let others = SOLVERS.iter().map(|other| (other, other.instance(11, Style::Plain, false, 3)));
        let from = |start: *mut planbound_result| {
            let answer = judged(export, &args, &planbound_options { start, ..options });
            assert!([PLANBOUND_OK, PLANBOUND_STOPPED].contains(&answer.status), "{answer:?}");
            // SAFETY: the start is the library's, and is not used again.
            unsafe { planbound_result_free(start) };
        };
        for (other, instance) in own.into_iter().chain(others) {
            // SAFETY: the instance is whole.
            from(unsafe { Frame::new(&instance, &planbound_options { work_limit: 50_000, ..options }).call(other) });
        }
        let good = export.solve(&args, &options);
        for (index, value) in [(0, 0.0), (u32::MAX, f64::NAN), (10, -INF), (1, 1e308), (2, -0.5)] {
            for step in [1, 1000] {
                let (mut indices, mut values) = (good.indices.clone(), good.values.clone());
                indices.iter_mut().step_by(step).for_each(|entry| *entry = index);
                values.iter_mut().step_by(step).for_each(|entry| *entry = value);
                // SAFETY: the buffers have the lengths given.
                from(unsafe {
                    planbound_result_new(
                        good.rows,
                        good.width,
                        indices.as_ptr(),
                        values.len(),
                        values.as_ptr(),
                        &options,
                    )
                });
            }
        }
    });
}
