//! Each argument in turn gets each bad value. The answer is right, or a refusal with a message.

use planbound::ffi::*;

use crate::common::{Answer, INF};
use crate::isolate::each_solver;
use crate::model::args::{Args, Value};
use crate::model::exports::{Export, Family};
use crate::model::instances::{STYLES, Style};
use crate::{brief, judged, solved};

const SIZES: [usize; 3] = [0, 1 << 33, usize::MAX];
const NUMBERS: [f64; 10] = [f64::NAN, INF, -INF, 1e308, -1e308, 1e290, 5e-324, -5e-324, -1.0, 0.0];

/// Calls `check` with each argument of some good instances, and a way to solve with another value for it.
fn each_argument(check: impl Fn(&Export, &Args, &str, &Value, &dyn Fn(Option<Value>) -> Answer)) {
    each_solver(|export| {
        for (seed, maximize) in [(1, false), (2, true)] {
            let size = if matches!(export.family, Family::Axial | Family::Transport) { 3 } else { 6 };
            let (args, options) = (export.instance(size, Style::Plain, maximize, seed), brief(maximize));
            solved(export, &args, &options);
            for (name, value) in &args.0 {
                let changed = |value: Option<Value>| {
                    value.map_or(args.clone().without(name), |value| args.clone().with(name, value))
                };
                check(export, &args, name, value, &|value| judged(export, &changed(value), &options));
            }
        }
    });
}

#[track_caller]
fn assert_names(answer: &Answer, name: &str) {
    assert!(answer.status == PLANBOUND_INVALID_INPUT && answer.message.contains(name), "{name}: {answer:?}");
}

#[test]
fn null_is_a_default_or_is_named() {
    const DEFAULTED: [&str; 7] =
        ["supply_min", "supply_max", "lower", "upper", "degree_min", "degree_max", "second_cost"];
    each_argument(|export, _, name, value, solve| {
        let empty = matches!(value, Value::Reals(values) if values.is_empty());
        if !matches!(value, Value::Size(_) | Value::Int(_) | Value::Real(_)) && !empty {
            let answer = solve(None);
            let defaulted = DEFAULTED.iter().any(|end| name.ends_with(end)) || name.ends_with("].cost");
            if !defaulted && (export.name, name) != ("planbound_axial_improve", "tuples") {
                assert_names(&answer, name);
            }
        }
    });
}

#[test]
fn sizes_of_zero_and_past_all_memory() {
    each_argument(|_, _, name, value, solve| {
        for size in SIZES {
            let answer = match value {
                Value::Size(_) => solve(Some(size.into())),
                Value::Sizes(sizes) => solve(Some([&[size], &sizes[1..]].concat().into())),
                _ => continue,
            };
            assert!(
                ![PLANBOUND_OUT_OF_MEMORY, PLANBOUND_STOPPED].contains(&answer.status),
                "{name} = {size}: {answer:?}"
            );
        }
    });
}

#[test]
fn indices_out_of_range() {
    each_argument(|export, _, name, value, solve| {
        let Value::Indices(indices) = value else { return };
        for (at, index) in [(0, 1000), (indices.len() - 1, 1 << 31), (indices.len() / 2, u32::MAX)] {
            let mut indices = indices.clone();
            indices[at] = index;
            let answer = solve(Some(indices.into()));
            if !name.starts_with("degree") && export.family != Family::Start {
                assert_names(&answer, name);
            }
        }
    });
}

#[test]
fn unknown_constants() {
    each_argument(|_, _, name, value, solve| {
        for constant in [-1, 3, i32::MIN, i32::MAX].into_iter().filter(|_| matches!(value, Value::Int(_))) {
            let answer = solve(Some(constant.into()));
            if ["form", "cardinality"].contains(&name) {
                assert_names(&answer, name);
            }
        }
    });
}

#[test]
fn awkward_numbers() {
    each_argument(|export, args, name, value, solve| {
        for number in NUMBERS {
            let answers = match value {
                Value::Real(_) => vec![solve(Some(number.into()))],
                Value::Reals(values) if values.len() > 1 => {
                    let (mut one, n) = (values.clone(), values.len().isqrt());
                    one[1] = number;
                    if name.ends_with("cost")
                        && args.has("n")
                        && n == args.size("n")
                        && export.family != Family::Combine
                    {
                        one[n] = number;
                    }
                    vec![solve(Some(vec![number; values.len()].into())), solve(Some(one.into()))]
                }
                _ => continue,
            };
            // These two read only some of the cells, and a start is only copied.
            let unread =
                if export.name.contains("axial_greedy") || export.name.contains("cyclic_gimadi") { 1 } else { 2 };
            if number.is_nan() && export.family != Family::Start {
                answers.iter().take(unread).for_each(|answer| assert_names(answer, name));
            }
        }
    });
}

/// From no values to a handful, with ties, forbidden choices and extreme numbers, against exhaustive search.
#[test]
fn the_smallest_instances_of_every_style() {
    each_solver(|export| {
        for seed in 0..336 {
            let (size, style, maximize) = (seed as usize % 8, STYLES[seed as usize % STYLES.len()], seed / 8 % 2 == 1);
            judged(export, &export.instance(size, style, maximize, seed), &brief(maximize));
        }
    });
}
