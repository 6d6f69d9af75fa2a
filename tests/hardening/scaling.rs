//! Changes to an instance whose effect on the optimum is known.

use planbound::ffi::*;

use crate::isolate::each_with_options;
use crate::model::args::{Args, Value};
use crate::model::exports::{Export, Family};
use crate::model::instances::Style;
use crate::model::oracle::{Case, close};
use crate::{brief, judged, shown, solved};

const COSTS: [&str; 3] = ["cost", "points", "vectors"];

/// The instance after a change, the sense to solve it in, and the way from its objectives to the old ones.
type Changed = (Args, bool, Box<dyn Fn(f64) -> f64>);

/// Each instance's bound must hold for the other's solution. So where both are optimal, they agree.
fn obeys(law: impl Fn(&Export, Args, bool) -> Vec<Changed>) {
    each_with_options(|export| {
        if !export.is_priced() {
            return;
        }
        for (seed, size, style) in
            [(1, 6, Style::Plain), (2, 6, Style::Real), (3, 16, Style::Real), (4, 16, Style::Plain)]
        {
            let maximize = seed % 2 == 0;
            let (args, options) = (export.instance(size, style, maximize, seed), brief(maximize));
            let (before, case) = (solved(export, &args, &options), Case::new(export, &args, &options));
            for (changed, maximize, back) in law(export, args.clone(), maximize) {
                let after = judged(export, &changed, &brief(maximize));
                if after.status == PLANBOUND_UNSUPPORTED && !export.name.ends_with("_solve") {
                    continue;
                }
                let (objective, bound, both) = (back(after.objective), back(after.bound), shown(&[&before, &after]));
                assert!(after.status == PLANBOUND_OK, "{both}");
                assert!(case.no_worse(bound, before.objective) && case.no_worse(before.bound, objective), "{both}");
                let settled = before.optimal && size < 10 && export.name.ends_with("_solve");
                assert!(!settled || close(objective, before.objective, 0.0), "{both}");
            }
        }
    });
}

#[test]
fn costs_times_a_power_of_two() {
    obeys(|_, args, maximize| {
        let scaled = |factor: f64| -> Changed {
            (args.clone().map_reals(&COSTS, |cost| cost * factor), maximize, Box::new(move |value| value / factor))
        };
        [-500, -7, 20, 500].map(|exponent| scaled(2f64.powi(exponent))).into()
    });
}

#[test]
fn the_other_sense_with_negated_costs() {
    obeys(|export, args, maximize| match export.maximizes(true) == export.maximizes(false) {
        true => vec![(args, !maximize, Box::new(|value| value))],
        false => vec![(args.map_reals(&["cost"], |cost| -cost), !maximize, Box::new(|value| -value))],
    });
}

/// The first value of the first index is in every solution if that index is the shortest.
#[test]
fn a_constant_added_to_a_row_of_an_assignment() {
    obeys(|export, args, maximize| {
        let dims = match export.family {
            Family::Assignment => vec![args.size("rows"), args.size("columns")],
            Family::Axial | Family::Cyclic if args.has("n") => vec![args.size("n"); 3],
            Family::Axial => args.dims().to_vec(),
            _ => return Vec::new(),
        };
        let (axis, size) = dims.iter().copied().enumerate().min_by_key(|&(_, size)| size).unwrap();
        let (stride, mut cost) = (dims[axis + 1..].iter().product::<usize>(), args.reals("cost").to_vec());
        cost.iter_mut().enumerate().filter(|(at, _)| at / stride % size == 0).for_each(|(_, cost)| *cost += 1000.0);
        vec![(args.with("cost", cost), maximize, Box::new(|value| value - 1000.0))]
    });
}

/// Numbers the values of every index backwards. That reverses each dense buffer, and mirrors each listed index.
#[test]
fn indices_renamed() {
    obeys(|export, args, maximize| {
        let mut renamed = args.clone();
        for (name, value) in &mut renamed.0 {
            let (table, field) = name.rsplit_once('.').unwrap_or(("", name));
            let listed =
                args.has(&format!("{table}.cells")) || matches!(export.family, Family::Sparse | Family::Combine);
            let dims: Vec<usize> = match field {
                "tail" | "head" => vec![args.size("nodes")],
                "tuples" if args.has("n") => vec![args.size("n")],
                "tuples" => args.dims().to_vec(),
                "cells" => {
                    args.indices(&format!("{table}.axes")).iter().map(|&axis| args.dims()[axis as usize]).collect()
                }
                _ => Vec::new(),
            };
            match value {
                Value::Indices(degrees) if field.starts_with("degree") => degrees.reverse(),
                Value::Indices(indices) => indices
                    .iter_mut()
                    .zip(dims.iter().cycle())
                    .for_each(|(index, &size)| *index = size as u32 - 1 - *index),
                Value::Reals(values) if !listed && (export.family != Family::Flow || field.starts_with("supply")) => {
                    values.reverse()
                }
                _ => {}
            }
        }
        vec![(renamed, maximize, Box::new(|value| value))]
    });
}
