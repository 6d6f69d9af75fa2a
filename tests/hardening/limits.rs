//! Each limit in docs/limits.md, just below and just above.
//!
//! Sizes are checked before anything is read. So where a buffer at the limit would not fit in memory it is NULL, and
//! "below" means that the NULL is what gets refused.

use planbound::ffi::*;
use planbound::formats::{parse_dimacs, parse_tensor, read_tensor};

use crate::common::{Answer, INF};
use crate::isolate::{each_solver, once};
use crate::model::args::Args;
use crate::model::exports::{Family, Frame, SOLVERS};
use crate::model::instances::Style;
use crate::{brief, judged};

const COUNT: usize = (1 << 30) - 1;
const TWO_53: f64 = (1u64 << 53) as f64;

fn call(name: &str, args: Args) -> Answer {
    SOLVERS.iter().find(|export| export.name == format!("planbound_{name}")).unwrap().solve(&args, &brief(false))
}

fn sized(sizes: &[(&str, usize)]) -> Args {
    sizes.iter().fold(Args::default(), |args, &(name, size)| args.with(name, size))
}

#[track_caller]
fn assert_edge([below, above]: [Answer; 2], status_below: planbound_status) {
    assert_eq!(
        (below.status, above.status),
        (status_below, PLANBOUND_TOO_LARGE),
        "{}; {}",
        below.message,
        above.message
    );
}

#[test]
fn a_count() {
    once(|| {
        let start = |rows| call("result_new", sized(&[("rows", rows), ("width", 0), ("value_count", 0)]));
        assert_edge([COUNT, COUNT + 1].map(start), PLANBOUND_OK);
        let pairs = |rows| call("assignment_solve", sized(&[("rows", rows), ("columns", 1)]));
        assert_edge([COUNT, COUNT + 1].map(pairs), PLANBOUND_INVALID_INPUT);
    });
}

/// The one arc leads nowhere, so a network within the limit is refused before it is built.
#[test]
fn the_nodes_and_arcs_of_a_network() {
    once(|| {
        let arc = sized(&[("arcs", 1)]).with("tail", vec![0u32]).with("head", vec![u32::MAX]).with("cost", vec![0.0]);
        assert_edge(
            [COUNT - 1, COUNT].map(|nodes| call("flow_solve", arc.clone().with("nodes", nodes))),
            PLANBOUND_INVALID_INPUT,
        );
    });
}

#[test]
fn the_entries_of_a_buffer() {
    once(|| {
        let side = [1 << 20, (1 << 20) + 1];
        assert_edge(side.map(|n| call("tour_solve", sized(&[("n", n)]))), PLANBOUND_INVALID_INPUT);
        assert_edge(
            side.map(|n| call("assignment_solve", sized(&[("rows", n), ("columns", 1 << 20)]))),
            PLANBOUND_INVALID_INPUT,
        );
    });
}

#[test]
fn the_number_of_indices() {
    once(|| {
        let totals = |rank| {
            let args = sized(&[("rank", rank), ("rows", 1), ("axis_count", 0)]).with("dims", vec![1usize; rank]);
            call("transport_totals", args.with("tuples", vec![0u32; rank]).with("amounts", vec![2.0]))
        };
        assert_edge([1 << 16, (1 << 16) + 1].map(totals), PLANBOUND_OK);
        let axial = |rank| {
            call("axial_solve", sized(&[("rank", rank)]).with("dims", vec![1usize; rank]).with("cost", vec![2.0]))
        };
        assert_edge([1 << 16, (1 << 16) + 1].map(axial), PLANBOUND_OK);
    });
}

#[test]
fn the_magnitude_of_a_cost_or_a_coordinate() {
    each_solver(|export| {
        let args = export.instance(5, Style::Plain, false, 1);
        let all = |number: f64| {
            judged(export, &args.clone().map_reals(&["cost", "points", "vectors"], |_| number), &brief(false))
        };
        let priced = ["cost", "points", "vectors", "tables"].iter().any(|name| export.takes(name));
        if priced && export.family != Family::Start {
            let [below, above] = [1e290, 1e290f64.next_up()].map(all);
            // The enumeration has a limit of its own.
            let expected = if export.name.ends_with("pyatkin") { below.status } else { PLANBOUND_OK };
            assert!(above.message.contains("1e290") && !below.message.contains("limit of 1e290"), "{}", above.message);
            assert_edge([below, above], expected);
        }
    });
}

fn one_arc(amount: f64, cost: f64) -> Args {
    let args = sized(&[("nodes", 2), ("arcs", 1)]).with("tail", vec![0u32]).with("head", vec![1u32]);
    args.with("supply_min", vec![amount, -amount]).with("cost", vec![cost])
}

#[test]
fn the_objective() {
    assert_edge([1.79e18, 1.8e18].map(|amount| call("flow_solve", one_arc(amount, 1e290))), PLANBOUND_OK);
}

#[test]
fn an_exact_total() {
    let [below, above] = [TWO_53 - 3.0, TWO_53].map(|large| {
        call("assignment_solve", sized(&[("rows", 2), ("columns", 2)]).with("cost", vec![large, TWO_53, TWO_53, 3.0]))
    });
    assert_eq!((below.objective, below.bound, below.optimal), (TWO_53, TWO_53, true));
    assert_eq!((above.objective, above.bound, above.optimal), (TWO_53 + 4.0, TWO_53 + 2.0, true));
}

#[test]
fn whole_bounds_of_a_flow_beside_a_unit() {
    let loops = |large: f64| {
        let args = sized(&[("nodes", 1), ("arcs", 2)]).with("tail", vec![0u32; 2]).with("head", vec![0u32; 2]);
        call("flow_solve", args.with("cost", vec![1.0; 2]).with("lower", vec![large, 1.0]))
    };
    assert_edge([2f64.powi(121).next_down(), 2f64.powi(121)].map(loops), PLANBOUND_OK);
}

#[test]
fn a_negative_cost_beside_an_endless_cycle() {
    let cycle = |gain: f64| {
        let args = sized(&[("nodes", 2), ("arcs", 3)]).with("tail", vec![0u32, 1, 0]).with("head", vec![1u32, 0, 0]);
        call("flow_solve", args.with("cost", vec![2.0, -1.0, -gain]).with("upper", vec![INF, INF, 1.0]))
    };
    assert_edge([2f64.powi(121), 2f64.powi(122)].map(cycle), PLANBOUND_OK);
}

#[test]
fn the_spread_of_points() {
    let line = |spread: f64| {
        call("max_tour_points_solve", sized(&[("n", 3), ("dim", 1)]).with("points", vec![0.0, 0.0, spread]))
    };
    assert_edge([1e-290, 1e-290f64.next_down()].map(line), PLANBOUND_OK);
}

fn vectors(dim: usize, vectors: Vec<f64>) -> Args {
    sized(&[("n", vectors.len() / dim), ("dim", dim)]).with("vectors", vectors).with("form", PLANBOUND_SUM_SIGNS)
}

#[test]
fn an_exact_proof_for_vectors() {
    for (p, bits) in [(1.0, 53), (INF, 62)] {
        let proven = |share: f64| {
            call("longest_sum_solve", vectors(2, vec![share * 2f64.powi(bits), 0.0, 1.0, 0.0]).with("p", p)).optimal
        };
        assert_eq!([0.999, 1.0].map(proven), [true, false]);
    }
}

#[test]
fn the_coordinates_of_the_enumeration() {
    for (dim, bits) in [(3, 30), (4, 20), (5, 14)] {
        let diagonal = |size: f64| (0..dim * dim).map(|at| if at % (dim + 1) == 0 { size } else { 1.0 }).collect();
        let enumerate = |bits| call("longest_sum_baburin_pyatkin", vectors(dim, diagonal(2f64.powi(bits))));
        assert_edge([bits, bits + 1].map(enumerate), PLANBOUND_OK);
    }
}

#[test]
fn the_size_of_the_options() {
    let export = SOLVERS.iter().find(|export| export.family == Family::Assignment).unwrap();
    let status = |size: u64| {
        let (args, mut words) = (export.instance(2, Style::Plain, false, 1), [0u64; 520]);
        words[0] = size;
        // SAFETY: the words are longer than each size, and all zero means the defaults.
        unsafe { Answer::take(Frame::new(&args, words.as_ptr().cast()).call(export)) }.status
    };
    assert_eq!(
        [71, 72, 4096, 4097].map(status),
        [PLANBOUND_INVALID_INPUT, PLANBOUND_OK, PLANBOUND_OK, PLANBOUND_INVALID_INPUT]
    );
}

#[test]
fn files() {
    fn too_large<T>(file: planbound::Result<T>) -> bool {
        matches!(file, Err(planbound::Error::TooLarge(_)))
    }
    let network = |nodes: usize| too_large(parse_dimacs(format!("p min {nodes} 1\na 1 2 0 1 1").as_bytes()));
    assert_eq!([65538, 65539].map(network), [false, true]);
    let cost = |whole: u64| too_large(parse_tensor(whole.to_string().as_bytes()));
    assert_eq!([1 << 53, (1 << 53) + 1].map(cost), [false, true]);
    assert_eq!([1 << 17, (1 << 17) + 1].map(|bytes| too_large(read_tensor("x".repeat(bytes)))), [false, true]);
}
