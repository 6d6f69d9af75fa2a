//! The one list of solvers. A test compares it with the header.

use planbound::ffi::*;

use super::args::{Args, Argument, Value};
use crate::common::Answer;

/// Solvers of one family take the same kind of instance, and are judged alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Start,
    Flow,
    Cycles,
    Transport,
    Totals,
    Assignment,
    Axial,
    Sparse,
    Cyclic,
    Combine,
    Matching,
    Factor,
    Degrees,
    Subgraph,
    Tour,
    TwoTours,
    Sum,
    Estimate,
}

pub struct Export {
    pub name: &'static str,
    pub family: Family,
    pub arguments: &'static [&'static str],
    call: unsafe fn(&Frame) -> *mut planbound_result,
}

macro_rules! exports {
    ($($family:ident: $name:ident($($argument:ident),*);)*) => {
        pub const SOLVERS: &[Export] = &[$(Export {
            name: stringify!($name),
            family: Family::$family,
            arguments: &[$(stringify!($argument)),*],
            // SAFETY: as the caller of `Frame::call` promises.
            call: |frame| unsafe { $name($(Passed::from_frame(frame, stringify!($argument))),*) },
        }),*];
    };
}

exports! {
    Start: planbound_result_new(rows, width, indices, value_count, values, options);
    Flow: planbound_flow_solve(nodes, supply_min, supply_max, arcs, tail, head, cost, lower, upper, options);
    Cycles: planbound_flow_cycles(nodes, arcs, tail, head, flow, options);
    Transport: planbound_transport_solve(rank, dims, table_count, tables, options);
    Transport: planbound_transport_project(rank, dims, table_count, tables, options);
    Totals: planbound_transport_totals(rank, dims, rows, tuples, amounts, axis_count, axes, options);
    Assignment: planbound_assignment_solve(rows, columns, cost, options);
    Axial: planbound_axial_solve(rank, dims, cost, options);
    Sparse: planbound_axial_solve_sparse(rank, dims, count, tuples, cost, options);
    Axial: planbound_axial_improve(rank, dims, cost, tuples, options);
    Axial: planbound_axial_greedy(n, cost, window, options);
    Estimate: planbound_axial_greedy_estimate(n, window, low, high, h);
    Cyclic: planbound_cyclic_solve(n, cost, options);
    Cyclic: planbound_cyclic_gimadi_serdyukov(n, cost, options);
    Estimate: planbound_cyclic_estimate(n, low, high);
    Combine: planbound_combine_solve(rank, n, count, tuples, cost, options);
    Combine: planbound_combine_in_order(rank, n, count, tuples, cost, options);
    Combine: planbound_combine_random(rank, n, count, tuples, cost, options);
    Combine: planbound_combine_sorted(rank, n, count, tuples, cost, options);
    Combine: planbound_combine_shuffled(rank, n, count, tuples, cost, rounds, options);
    Matching: planbound_matching_solve(n, cost, cardinality, options);
    Factor: planbound_factor_solve(n, cost, degree_min, degree_max, options);
    Degrees: planbound_degrees_realize(n, degrees, connected, options);
    Subgraph: planbound_subgraph_solve(n, cost, degrees, options);
    Subgraph: planbound_max_subgraph_baburin_gimadi(n, cost, degrees, options);
    Subgraph: planbound_max_subgraph_points_baburin_gimadi(n, dim, points, degrees, options);
    Subgraph: planbound_regular_subgraph_greedy(n, cost, degree, options);
    Estimate: planbound_regular_subgraph_estimate(n, degree, low, high, h, maximize);
    Tour: planbound_tour_solve(n, cost, options);
    Tour: planbound_min_tour_christofides(n, cost, options);
    Tour: planbound_max_tour_serdyukov(n, cost, options);
    Tour: planbound_max_tour_kostochka_serdyukov(n, cost, options);
    Tour: planbound_max_tour_points_solve(n, dim, points, options);
    Tour: planbound_max_tour_points_serdyukov(n, dim, points, l, options);
    Tour: planbound_max_tour_points_gimadi(n, dim, points, t, options);
    Tour: planbound_max_tour_points_lattice(n, dim, points, options);
    TwoTours: planbound_two_tours_solve(n, cost, second_cost, options);
    TwoTours: planbound_max_two_tours_ageev(n, cost, options);
    TwoTours: planbound_min_two_tours_one_metric(n, cost, options);
    TwoTours: planbound_min_two_tours_two_metrics(n, cost, second_cost, options);
    Sum: planbound_longest_sum_solve(n, dim, vectors, form, p, options);
    Sum: planbound_longest_sum_baburin_pyatkin(n, dim, vectors, form, options);
    Sum: planbound_longest_sum_polyhedral(n, dim, vectors, form, facets, normals, options);
}

impl Export {
    pub fn takes(&self, argument: &str) -> bool {
        self.arguments.contains(&argument)
    }

    /// Whether it optimises anything.
    pub fn is_priced(&self) -> bool {
        ![Family::Start, Family::Cycles, Family::Totals, Family::Degrees, Family::Estimate].contains(&self.family)
    }

    /// Whether it maximises, when the options ask for `maximize`.
    pub fn maximizes(&self, maximize: bool) -> bool {
        self.name.contains("_max_") || self.name.contains("_longest_") || maximize && !self.name.contains("_min_")
    }

    /// Calls the solver. The sizes in `args` must not overstate the buffers, unless they are past the limits.
    pub fn solve(&self, args: &Args, options: &planbound_options) -> Answer {
        // SAFETY: every instance has buffers as long as its sizes say, and the result is fresh.
        unsafe { Answer::take(Frame::new(args, options).call(self)) }
    }
}

/// The arguments as C takes them, so that the call itself allocates nothing outside the library.
pub struct Frame<'a> {
    args: &'a Args,
    tables: Vec<planbound_table>,
    options: *const planbound_options,
}

impl<'a> Frame<'a> {
    pub fn new(args: &'a Args, options: *const planbound_options) -> Self {
        let count = if let Some(&Value::Tables(count)) = args.0.get("tables") { count } else { 0 };
        let table = |at| {
            let field = |name| format!("tables[{at}].{name}");
            planbound_table {
                rank: args.get(&field("rank")),
                axes: args.get(&field("axes")),
                cost: args.get(&field("cost")),
                lower: args.get(&field("lower")),
                upper: args.get(&field("upper")),
                sparse: args.get(&field("sparse")),
                cell_count: args.get(&field("cell_count")),
                cells: args.get(&field("cells")),
                reserved: std::ptr::null(),
            }
        };
        Self { args, tables: (0..count).map(table).collect(), options }
    }

    /// # Safety
    /// The options are NULL or valid, and the buffers are as long as the sizes say.
    pub unsafe fn call(&self, export: &Export) -> *mut planbound_result {
        // SAFETY: as the caller promises.
        unsafe { (export.call)(self) }
    }
}

trait Passed {
    fn from_frame(frame: &Frame, name: &str) -> Self;
}

impl<T: Argument> Passed for T {
    fn from_frame(frame: &Frame, name: &str) -> Self {
        frame.args.get(name)
    }
}

impl Passed for *const planbound_options {
    fn from_frame(frame: &Frame, _: &str) -> Self {
        frame.options
    }
}

impl Passed for *const planbound_table {
    fn from_frame(frame: &Frame, _: &str) -> Self {
        if frame.tables.is_empty() { std::ptr::null() } else { frame.tables.as_ptr() }
    }
}
