// planbound for C++17: owning results, views with no copy, and sizes taken from containers and checked.
//
// Each function has its C name without the prefix, and planbound.h documents it. A failure is a Status, never an
// exception, so all of this works with exceptions off. Licence: MIT OR Apache-2.0.
#ifndef PLANBOUND_HPP
#define PLANBOUND_HPP

#if __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "planbound.hpp needs C++17. planbound.h works with any C++."
#endif

#include <algorithm>

#include "planbound/call.hpp"
#include "planbound/files.hpp"
#include "planbound/transport.hpp"

namespace planbound {

namespace detail {

template <class Solver, class... Rest>
Result on_square(Solver *solver, const Options &options, Square cost, Rest... rest) {
    return Call().square("cost", cost).solve(solver, options, cost.size(), cost.flat().data(), rest...);
}

template <class Solver, class... Rest>
Result on_rows(Solver *solver, const Options &options, const char *name, Rows<double> rows, Rest... rest) {
    return Call().rows(name, rows).solve(solver, options, rows.size(), rows.width(), rows.flat().data(), rest...);
}

template <class Solver, class... Rest>
Result on_cube(Solver *solver, const Options &options, View<double> cost, Rest... rest) {
    const std::size_t n = root(cost.size(), 3);
    return Call()
        .require(n * n * n == cost.size(), "cost has %zu values, which are not n x n x n", cost.size())
        .solve(solver, options, n, cost.data(), rest...);
}

template <class Solver, class... Rest>
Result on_solutions(Solver *solver, const Options &options, Rows<std::uint32_t> tuples, Rows<double> cost,
                    Rest... rest) {
    return Call()
        .rows("cost", cost)
        .tuples(tuples, cost.flat().size(), tuples.width())
        .solve(solver, options, tuples.width(), cost.width(), cost.size(), tuples.flat().data(), cost.flat().data(),
               rest...);
}

}  // namespace detail

// ---- Min-cost flow ----

/// values: the flow on each arc. duals: a potential for each node.
inline Result flow_solve(View<double> supply_min, Optional<double> supply_max, View<std::uint32_t> tail,
                         View<std::uint32_t> head, View<double> cost, Optional<double> lower = {},
                         Optional<double> upper = {}, const Options &options = {}) {
    return detail::Call()
        .length("supply_max", supply_max, supply_min.size())
        .length("head", head, tail.size())
        .length("cost", cost, tail.size())
        .length("lower", lower, tail.size())
        .length("upper", upper, tail.size())
        .solve(planbound_flow_solve, options, supply_min.size(), supply_min.data(), supply_max.data(), tail.size(),
               tail.data(), head.data(), cost.data(), lower.data(), upper.data());
}

/// indices: rows of (cycle, arc) in walking order. values: the amount of each cycle.
inline Result flow_cycles(std::size_t nodes, View<std::uint32_t> tail, View<std::uint32_t> head, View<double> flow,
                          const Options &options = {}) {
    return detail::Call()
        .length("head", head, tail.size())
        .length("flow", flow, tail.size())
        .solve(planbound_flow_cycles, options, nodes, tail.size(), tail.data(), head.data(), flow.data());
}

// ---- Assignment. indices: the chosen tuples, sorted ----

/// duals: the rows' prices, then the columns'.
inline Result assignment_solve(Rows<double> cost, const Options &options = {}) {
    return detail::on_rows(planbound_assignment_solve, options, "cost", cost);
}

inline Result axial_solve(View<std::size_t> dims, View<double> cost, const Options &options = {}) {
    return detail::Call()
        .length("cost", cost, detail::product(dims))
        .solve(planbound_axial_solve, options, dims.size(), dims.data(), cost.data());
}

/// Only the listed tuples may be used, each at its cost.
inline Result axial_solve_sparse(View<std::size_t> dims, Rows<std::uint32_t> tuples, View<double> cost,
                                 const Options &options = {}) {
    return detail::Call()
        .tuples(tuples, cost.size(), dims.size())
        .solve(planbound_axial_solve_sparse, options, dims.size(), dims.data(), cost.size(), tuples.flat().data(),
               cost.data());
}

/// Local search from `tuples`, or else from a random solution.
inline Result axial_improve(View<std::size_t> dims, View<double> cost, Optional<std::uint32_t> tuples = {},
                            const Options &options = {}) {
    const std::size_t count = dims.empty() ? 0 : *std::min_element(dims.begin(), dims.end());
    return detail::Call()
        .length("cost", cost, detail::product(dims))
        .length("tuples", tuples, detail::product({count, dims.size()}))
        .solve(planbound_axial_improve, options, dims.size(), dims.data(), cost.data(), tuples.data());
}

/// This and the cyclic solvers take n x n x n costs.
inline Result axial_greedy(View<double> cost, std::size_t window = 0, const Options &options = {}) {
    return detail::on_cube(planbound_axial_greedy, options, cost, window);
}

inline Result cyclic_solve(View<double> cost, const Options &options = {}) {
    return detail::on_cube(planbound_cyclic_solve, options, cost);
}

inline Result cyclic_gimadi_serdyukov(View<double> cost, const Options &options = {}) {
    return detail::on_cube(planbound_cyclic_gimadi_serdyukov, options, cost);
}

/// values: Q, epsilon and delta.
inline Result axial_greedy_estimate(std::size_t n, std::size_t window, double low, double high, double h) {
    return Result(planbound_axial_greedy_estimate(n, window, low, high, h));
}

/// values: epsilon and delta.
inline Result cyclic_estimate(std::size_t n, double low, double high) {
    return Result(planbound_cyclic_estimate(n, low, high));
}

// ---- Combining solutions. cost has a row of n for each solution, and tuples a row for each cost ----

inline Result combine_solve(Rows<std::uint32_t> tuples, Rows<double> cost, const Options &options = {}) {
    return detail::on_solutions(planbound_combine_solve, options, tuples, cost);
}

inline Result combine_in_order(Rows<std::uint32_t> tuples, Rows<double> cost, const Options &options = {}) {
    return detail::on_solutions(planbound_combine_in_order, options, tuples, cost);
}

inline Result combine_random(Rows<std::uint32_t> tuples, Rows<double> cost, const Options &options = {}) {
    return detail::on_solutions(planbound_combine_random, options, tuples, cost);
}

inline Result combine_sorted(Rows<std::uint32_t> tuples, Rows<double> cost, const Options &options = {}) {
    return detail::on_solutions(planbound_combine_sorted, options, tuples, cost);
}

inline Result combine_shuffled(Rows<std::uint32_t> tuples, Rows<double> cost, std::size_t rounds = 0,
                               const Options &options = {}) {
    return detail::on_solutions(planbound_combine_shuffled, options, tuples, cost, rounds);
}

// ---- Matchings and subgraphs. indices: the edges, sorted ----

enum class Cardinality : std::int32_t {
    perfect = PLANBOUND_MATCH_PERFECT,
    largest = PLANBOUND_MATCH_LARGEST,
    any = PLANBOUND_MATCH_ANY,
};

inline Result matching_solve(Square cost, Cardinality cardinality = Cardinality::perfect, const Options &options = {}) {
    return detail::on_square(planbound_matching_solve, options, cost, static_cast<std::int32_t>(cardinality));
}

inline Result factor_solve(Square cost, Optional<std::uint32_t> degree_min, Optional<std::uint32_t> degree_max = {},
                           const Options &options = {}) {
    return detail::Call()
        .square("cost", cost)
        .length("degree_min", degree_min, cost.size())
        .length("degree_max", degree_max, cost.size())
        .solve(planbound_factor_solve, options, cost.size(), cost.flat().data(), degree_min.data(), degree_max.data());
}

inline Result degrees_realize(View<std::uint32_t> degrees, bool connected = false, const Options &options = {}) {
    return detail::Call().solve(planbound_degrees_realize, options, degrees.size(), degrees.data(), connected);
}

inline Result subgraph_solve(Square cost, View<std::uint32_t> degrees, const Options &options = {}) {
    return detail::Call()
        .square("cost", cost)
        .length("degrees", degrees, cost.size())
        .solve(planbound_subgraph_solve, options, cost.size(), cost.flat().data(), degrees.data());
}

inline Result max_subgraph_baburin_gimadi(Square cost, View<std::uint32_t> degrees, const Options &options = {}) {
    return detail::Call()
        .square("cost", cost)
        .length("degrees", degrees, cost.size())
        .solve(planbound_max_subgraph_baburin_gimadi, options, cost.size(), cost.flat().data(), degrees.data());
}

inline Result max_subgraph_points_baburin_gimadi(Rows<double> points, View<std::uint32_t> degrees,
                                                 const Options &options = {}) {
    return detail::Call()
        .rows("points", points)
        .length("degrees", degrees, points.size())
        .solve(planbound_max_subgraph_points_baburin_gimadi, options, points.size(), points.width(),
               points.flat().data(), degrees.data());
}

inline Result regular_subgraph_greedy(Square cost, std::size_t degree, const Options &options = {}) {
    return detail::on_square(planbound_regular_subgraph_greedy, options, cost, degree);
}

/// values: the expected deficit, epsilon and delta.
inline Result regular_subgraph_estimate(std::size_t n, std::size_t degree, double low, double high, double h,
                                        bool maximize = false) {
    return Result(planbound_regular_subgraph_estimate(n, degree, low, high, h, maximize));
}

// ---- Tours. Each row of indices is a visiting order ----

inline Result tour_solve(Square cost, const Options &options = {}) {
    return detail::on_square(planbound_tour_solve, options, cost);
}

inline Result min_tour_christofides(Square cost, const Options &options = {}) {
    return detail::on_square(planbound_min_tour_christofides, options, cost);
}

inline Result max_tour_serdyukov(Square cost, const Options &options = {}) {
    return detail::on_square(planbound_max_tour_serdyukov, options, cost);
}

inline Result max_tour_kostochka_serdyukov(Square cost, const Options &options = {}) {
    return detail::on_square(planbound_max_tour_kostochka_serdyukov, options, cost);
}

inline Result max_tour_points_solve(Rows<double> points, const Options &options = {}) {
    return detail::on_rows(planbound_max_tour_points_solve, options, "points", points);
}

inline Result max_tour_points_serdyukov(Rows<double> points, std::size_t l = 0, const Options &options = {}) {
    return detail::on_rows(planbound_max_tour_points_serdyukov, options, "points", points, l);
}

inline Result max_tour_points_gimadi(Rows<double> points, std::size_t t = 0, const Options &options = {}) {
    return detail::on_rows(planbound_max_tour_points_gimadi, options, "points", points, t);
}

inline Result max_tour_points_lattice(Rows<double> points, const Options &options = {}) {
    return detail::on_rows(planbound_max_tour_points_lattice, options, "points", points);
}

inline Result two_tours_solve(Square cost, const Options &options = {}) {
    return detail::on_square(planbound_two_tours_solve, options, cost, nullptr);
}

/// `second_cost` prices the second tour.
inline Result two_tours_solve(Square cost, Square second_cost, const Options &options = {}) {
    return detail::Call()
        .square("cost", cost)
        .square("second_cost", second_cost)
        .length("second_cost", second_cost.flat(), cost.flat().size())
        .solve(planbound_two_tours_solve, options, cost.size(), cost.flat().data(), second_cost.flat().data());
}

inline Result min_two_tours_two_metrics(Square cost, Square second_cost, const Options &options = {}) {
    return detail::Call()
        .square("cost", cost)
        .square("second_cost", second_cost)
        .length("second_cost", second_cost.flat(), cost.flat().size())
        .solve(planbound_min_two_tours_two_metrics, options, cost.size(), cost.flat().data(),
               second_cost.flat().data());
}

inline Result max_two_tours_ageev(Square cost, const Options &options = {}) {
    return detail::on_square(planbound_max_two_tours_ageev, options, cost);
}

inline Result min_two_tours_one_metric(Square cost, const Options &options = {}) {
    return detail::on_square(planbound_min_two_tours_one_metric, options, cost);
}

// ---- The longest sum of vectors. values: a coefficient for each ----

enum class Form : std::int32_t {
    signs = PLANBOUND_SUM_SIGNS,
    subset = PLANBOUND_SUM_SUBSET,
};

inline Result longest_sum_solve(Rows<double> vectors, Form form = Form::signs, double p = 2,
                                const Options &options = {}) {
    return detail::on_rows(planbound_longest_sum_solve, options, "vectors", vectors, static_cast<std::int32_t>(form),
                           p);
}

inline Result longest_sum_baburin_pyatkin(Rows<double> vectors, Form form = Form::signs, const Options &options = {}) {
    return detail::on_rows(planbound_longest_sum_baburin_pyatkin, options, "vectors", vectors,
                           static_cast<std::int32_t>(form));
}

inline Result longest_sum_polyhedral(Rows<double> vectors, Rows<double> normals, Form form = Form::signs,
                                     const Options &options = {}) {
    return detail::Call()
        .rows("vectors", vectors)
        .rows("normals", normals)
        .length("normals", normals.flat(), detail::product({normals.size(), vectors.width()}))
        .solve(planbound_longest_sum_polyhedral, options, vectors.size(), vectors.width(), vectors.flat().data(),
               static_cast<std::int32_t>(form), normals.size(), normals.flat().data());
}

}  // namespace planbound

#endif
