/* planbound: transport, assignment and tour solvers that return a plan and a proven bound.
 * Generated from src/ffi by `make header`. Licence: MIT OR Apache-2.0.
 *
 * Conventions
 * - Buffers are row-major, borrowed for the call and never written. Indices start at 0.
 * - NULL is fine for a buffer of length 0, and wherever a comment gives a default. NULL options are the defaults.
 * - Every solver returns a result, never NULL. Release it with planbound_result_free. Unless its status is
 *   PLANBOUND_OK, the objective is NaN and the solution's counts are 0.
 * - Any solver may return PLANBOUND_INVALID_INPUT, PLANBOUND_TOO_LARGE, PLANBOUND_OUT_OF_MEMORY, or
 *   PLANBOUND_STOPPED at a limit. Each function's comment names its other statuses.
 * - Numbers are doubles. Flow, transport, assignment and matching solve whole numbers up to 2^53 exactly.
 *   A total above 2^53 is rounded, and a bound is rounded outwards.
 * - An infinitely bad cost (+inf, or -inf when maximising) forbids a choice. An infinitely good cost, NaN, and a
 *   lower bound above its upper bound are invalid.
 * - Functions minimise unless options->maximize is set. One with max, min or longest in its name has that sense.
 * - A `_solve` function is the library's best method for its problem. Every other solver is one paper's algorithm.
 * - There is no global state and no output, and no thread outlives a call. Calls may run concurrently.
 * - Within one release and platform, on one thread, the same arguments give the same answer at every vector level,
 *   unless a time limit or a cancel cuts in.
 */

#ifndef PLANBOUND_H
#define PLANBOUND_H

#include <stddef.h>
#include <stdint.h>

/* The default options: planbound_options options = PLANBOUND_OPTIONS_INIT; */
#define PLANBOUND_OPTIONS_INIT {sizeof(planbound_options), 0, 1, 0, 0.0, 0, 0.0, NULL, NULL, NULL}

/**
 * As `threads`: one thread for each core.
 */
#define PLANBOUND_ALL_CORES 4294967295

/**
 * Every vertex is matched.
 */
#define PLANBOUND_MATCH_PERFECT 0

/**
 * The best among the matchings with the most edges.
 */
#define PLANBOUND_MATCH_LARGEST 1

/**
 * The best matching of any size.
 */
#define PLANBOUND_MATCH_ANY 2

/**
 * As `form`: coefficients -1 or 1.
 */
#define PLANBOUND_SUM_SIGNS 0

/**
 * As `form`: coefficients 0 or 1.
 */
#define PLANBOUND_SUM_SUBSET 1

/**
 * A flag for planbound_tsplib_read: compute `cost` from the points.
 */
#define PLANBOUND_TSPLIB_MATRIX 1

/**
 * How a call ended: PLANBOUND_OK, or why there is no solution.
 */
typedef int32_t planbound_status;

/**
 * What ended a run: one of PLANBOUND_STOP_*.
 */
typedef int32_t planbound_stop;

/**
 * One of a set of bounds that cannot all hold. Given for flow, transport and two-index assignment.
 */
typedef struct planbound_conflict {
    /**
     * Transport: the table. Flow: 0 for arcs, 1 for nodes. Assignment: 0 for rows, 1 for columns.
     */
    uint32_t group;
    /**
     * 1 for its upper bound, 0 for its lower bound.
     */
    int32_t upper;
    /**
     * The position in that group's buffer.
     */
    uint64_t cell;
} planbound_conflict;

/**
 * What a solver returns. The library allocates it, so later releases can append fields. Treat it as read-only.
 */
typedef struct planbound_result {
    /**
     * Of this struct in the library that made it.
     */
    size_t size;
    planbound_status status;
    planbound_stop stop;
    /**
     * 1 when proven: exactly for whole numbers, else to a gap of 1e-9.
     */
    int32_t optimal;
    /**
     * UTF-8; "" when there is nothing to say.
     */
    const char *message;
    /**
     * Of the returned solution, from the caller's own numbers.
     */
    double objective;
    /**
     * Proven: no solution is better. Infinite when none was computed.
     */
    double bound;
    /**
     * |objective - bound| / max(|objective|, |bound|), at most 1; 0 if optimal, 1 with no bound.
     */
    double gap;
    /**
     * The theorem's worst-case objective/optimum ratio if this input meets its premises (the triangle inequality to
     * a relative 1e-9), else NaN.
     */
    double guarantee;
    double seconds;
    /**
     * In the units of `work_limit`.
     */
    uint64_t work;
    size_t rows;
    size_t width;
    /**
     * The solution: rows x width.
     */
    const uint32_t *indices;
    size_t value_count;
    const double *values;
    size_t dual_count;
    /**
     * An optimal dual solution; only where the problem was solved exactly as a flow.
     */
    const double *duals;
    size_t conflict_count;
    const struct planbound_conflict *conflicts;
    /**
     * By how much the conflicting bounds miss each other.
     */
    double shortfall;
} planbound_result;

/**
 * The state of a running solve, as the progress callback sees it.
 */
typedef struct planbound_progress {
    /**
     * Of this struct in the library that made it.
     */
    size_t size;
    /**
     * Of the best solution so far. NaN while there is none.
     */
    double objective;
    /**
     * The best proven bound so far. Infinite while there is none.
     */
    double bound;
    /**
     * Since the call began.
     */
    double seconds;
    /**
     * In the units of `work_limit`.
     */
    uint64_t work;
} planbound_progress;

/**
 * Sense, limits and hints for any solver. Begin with PLANBOUND_OPTIONS_INIT or planbound_options_init.
 *
 * Zero in a field means its default. With neither a time nor a work limit, a `_solve` for an NP-hard problem does a
 * default amount of work: a second or two on usual input. Everything else runs to its end.
 */
typedef struct planbound_options {
    /**
     * Of this struct in the caller's build. A shorter one from an older release is read as zero-filled, and a longer
     * one is accepted if its unknown tail is zero.
     */
    size_t size;
    /**
     * Nonzero maximises.
     */
    int32_t maximize;
    /**
     * The most threads to use: 1 by default, or PLANBOUND_ALL_CORES.
     */
    uint32_t threads;
    /**
     * Seeds every random choice.
     */
    uint64_t seed;
    /**
     * In seconds. INFINITY runs to a proof or, where the method has no way to one, until it stops gaining.
     */
    double time_limit;
    /**
     * A limit that is the same on every machine. A unit is roughly one elementary step.
     */
    uint64_t work_limit;
    /**
     * Stop once the proven relative gap is this small.
     */
    double gap;
    /**
     * A result made by this library and not yet freed. A hint: it is ignored if it does not fit.
     */
    const struct planbound_result *start;
    /**
     * Called on the caller's thread, when work begins and then about every 10 ms. Nonzero cancels. It may call the
     * library, and must return normally: no exception, no longjmp.
     */
    int32_t (*progress)(void *user, const struct planbound_progress *now);
    /**
     * Passed to `progress`.
     */
    void *user;
} planbound_options;

/**
 * Costs and bounds on the plan summed over every index that is not in `axes`.
 *
 * A dense table's buffers are row-major over `axes`, in the order given. A sparse table allows only the cells that it
 * lists, even if there are none, and its buffers, prices and conflicts go by position in that list.
 */
typedef struct planbound_table {
    /**
     * The number of axes. 0 is the grand total.
     */
    size_t rank;
    /**
     * Distinct indices of the problem: `rank` entries.
     */
    const uint32_t *axes;
    /**
     * An entry a cell. NULL: 0.
     */
    const double *cost;
    /**
     * An entry a cell. NULL: 0. A negative one acts as 0.
     */
    const double *lower;
    /**
     * An entry a cell. NULL: infinite.
     */
    const double *upper;
    /**
     * If 0, `cell_count` must be 0.
     */
    int32_t sparse;
    size_t cell_count;
    /**
     * cell_count x rank. Listing a cell twice is invalid.
     */
    const uint32_t *cells;
    /**
     * NULL.
     */
    const void *reserved;
} planbound_table;

/**
 * A min-cost flow network, laid out for planbound_flow_solve. Unless `status` is PLANBOUND_OK, the counts are 0.
 */
typedef struct planbound_dimacs {
    /**
     * Of this struct in the library that made it.
     */
    size_t size;
    planbound_status status;
    /**
     * UTF-8. After a failure: the path, the line and the cause.
     */
    const char *message;
    size_t nodes;
    /**
     * Outflow minus inflow at each node. Pass it as supply_min, with NULL as supply_max.
     */
    const double *supply;
    size_t arcs;
    /**
     * This and the following have an entry for each arc, in the file's order. Nodes are numbered from 0.
     */
    const uint32_t *tail;
    const uint32_t *head;
    const double *cost;
    const double *lower;
    const double *upper;
} planbound_dimacs;

/**
 * A cost tensor, laid out for planbound_axial_solve. Unless `status` is PLANBOUND_OK, the counts are 0.
 */
typedef struct planbound_tensor {
    /**
     * Of this struct in the library that made it.
     */
    size_t size;
    planbound_status status;
    /**
     * UTF-8. After a failure: the path, the line and the cause.
     */
    const char *message;
    size_t rank;
    /**
     * The size of each of the `rank` indices.
     */
    const size_t *dims;
    /**
     * The product of `dims`.
     */
    size_t cost_count;
    /**
     * Row-major: the last index runs fastest.
     */
    const double *cost;
} planbound_tensor;

/**
 * A symmetric travelling salesman instance, laid out for planbound_tour_solve and the solvers for points. Unless
 * `status` is PLANBOUND_OK, the counts are 0.
 */
typedef struct planbound_tsplib {
    /**
     * Of this struct in the library that made it.
     */
    size_t size;
    planbound_status status;
    /**
     * UTF-8. After a failure: the path, the line and the cause.
     */
    const char *message;
    /**
     * The file's NAME, or "".
     */
    const char *name;
    /**
     * The file's EDGE_WEIGHT_TYPE, in capitals: "EUC_2D", "GEO", "EXPLICIT" and so on.
     */
    const char *weight_type;
    size_t n;
    /**
     * 2, 3, or 0 if the file has no points.
     */
    size_t dim;
    /**
     * n x dim, as the file has them, or NULL.
     */
    const double *points;
    /**
     * n x n, rounded as the format says. NULL unless the file lists it or PLANBOUND_TSPLIB_MATRIX asks for it.
     */
    const double *cost;
    /**
     * n x 2 positions for drawing, or NULL. They play no part in distances.
     */
    const double *display;
    size_t fixed_edge_count;
    /**
     * fixed_edge_count x 2: edges that the file wants in every tour. The solvers do not take them.
     */
    const uint32_t *fixed_edges;
} planbound_tsplib;

/**
 * A feasible solution; see `optimal` and `gap`.
 */
#define PLANBOUND_OK 0

/**
 * It is proven that no solution exists; `message` says why.
 */
#define PLANBOUND_INFEASIBLE 1

/**
 * Solutions exist, and there is no limit to how good they get.
 */
#define PLANBOUND_UNBOUNDED 2

/**
 * The run ended with neither a solution nor a proof that none exists.
 */
#define PLANBOUND_STOPPED 3

/**
 * `message` names the argument and the position.
 */
#define PLANBOUND_INVALID_INPUT 4

/**
 * The input is valid, but outside what this function solves.
 */
#define PLANBOUND_UNSUPPORTED 5

/**
 * The input is past a documented limit of size or magnitude.
 */
#define PLANBOUND_TOO_LARGE 6

/**
 * An allocation failed. Nothing has leaked, and the library can be called again.
 */
#define PLANBOUND_OUT_OF_MEMORY 7

/**
 * A file could not be read.
 */
#define PLANBOUND_IO_ERROR 8

/**
 * A caught panic: always a bug in the library.
 */
#define PLANBOUND_INTERNAL_ERROR 9

/**
 * The method ran to its end.
 */
#define PLANBOUND_STOP_FINISHED 0

/**
 * The time limit.
 */
#define PLANBOUND_STOP_TIME 1

/**
 * The work limit, or the default amount of work.
 */
#define PLANBOUND_STOP_WORK 2

/**
 * The gap asked for was reached.
 */
#define PLANBOUND_STOP_GAP 3

/**
 * The progress callback returned nonzero.
 */
#define PLANBOUND_STOP_CANCELLED 4

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, as "major.minor.patch". The string is static.
 */
const char *planbound_version(void);

/**
 * The vector instructions in use: "avx512", "avx2", "neon" or "scalar". The string is static.
 *
 * The environment variable PLANBOUND_SIMD, set to one of those names before the first call, caps the level.
 */
const char *planbound_simd(void);

/**
 * Sets `size` and the defaults: planbound_options_init(&options, sizeof options).
 *
 * It writes no more than `size` bytes. It does nothing with NULL, or with a size above 4096.
 */
void planbound_options_init(struct planbound_options *options, size_t size);

/**
 * Wraps the caller's own solution, laid out as the solver would return it, to serve as options->start.
 *
 * indices: rows x width. values: value_count. Both are copied, in linear time. The objective is NaN: the solver that
 * takes the start checks it and prices it.
 */
struct planbound_result *planbound_result_new(size_t rows,
                                              size_t width,
                                              const uint32_t *indices,
                                              size_t value_count,
                                              const double *values,
                                              const struct planbound_options *options);

/**
 * Releases a result and everything that it points to. NULL is fine.
 */
void planbound_result_free(struct planbound_result *result);

/**
 * Min-cost flow: outflow minus inflow at node v lies in [supply_min[v], supply_max[v]].
 *
 * supply_min, supply_max: `nodes` entries. tail, head, cost, lower, upper: `arcs` entries. NULL: supply_min 0,
 * supply_max equal to supply_min, lower 0, upper infinite. Loops, parallel arcs, negative costs, and negative or
 * infinite bounds are fine.
 *
 * values: the flow on each arc. duals: a potential for each node, with reduced cost = cost + dual[tail] - dual[head];
 * 0 at a node whose supply ends strictly inside its range. PLANBOUND_INFEASIBLE gives the bounds of a cut as
 * `conflicts`, and their `shortfall`. PLANBOUND_UNBOUNDED names the arcs. options->start takes the result of a network
 * with the same nodes and arcs, and resumes from its basis.
 *
 * Network simplex (Cunningham, 1976), after cost scaling (Goldberg and Tarjan, 1990) on large sparse networks.
 * Memory is linear; time is near O(arcs x sqrt(nodes)) in practice.
 */
struct planbound_result *planbound_flow_solve(size_t nodes,
                                              const double *supply_min,
                                              const double *supply_max,
                                              size_t arcs,
                                              const uint32_t *tail,
                                              const uint32_t *head,
                                              const double *cost,
                                              const double *lower,
                                              const double *upper,
                                              const struct planbound_options *options);

/**
 * Splits a circulation into simple cycles.
 *
 * tail, head, flow: `arcs` entries. The flows must be 0 or more, and balance at every node.
 * indices: rows of (cycle, arc), in walking order. values: the amount on each cycle. The objective is 0.
 * Time is linear in the arcs and the output.
 */
struct planbound_result *planbound_flow_cycles(size_t nodes,
                                               size_t arcs,
                                               const uint32_t *tail,
                                               const uint32_t *head,
                                               const double *flow,
                                               const struct planbound_options *options);

/**
 * Multi-index transport: the best plan x >= 0 over index tuples, given costs and bounds on its sums.
 *
 * dims: `rank` entries. tables: `table_count` entries, in any order. The full array is never built.
 *
 * indices: the plan's nonzero cells, rows x rank, sorted. values: their amounts. If all finite bounds are whole, the
 * plan, `bound`, `optimal` and infeasibility refer to whole-number plans; otherwise to the linear program.
 *
 * duals: for each table that has a lower or upper buffer, in order, a shadow price for each cell. When minimising, a
 * price is positive only at a lower bound and negative only at an upper one; prices times those bounds add up to the
 * objective, and no allowed tuple costs less than the sum of its cells' prices. A forbidden cell has price 0.
 *
 * PLANBOUND_INFEASIBLE gives `conflicts` and their `shortfall`; a positive lower bound on a forbidden cell is one.
 * PLANBOUND_UNBOUNDED names a tuple. PLANBOUND_UNSUPPORTED names tables with bounds that have no order in which the
 * tables of each index stand together. options->start takes the result of a model of the same shape, and resumes.
 *
 * Where the costs fit that order too, this is a min-cost flow (Afraimovich, 2012), solved exactly in a few passes over
 * the tables. So is a cost array that turns out to be a sum of tables that fit. Other costs make the problem NP-hard:
 * the answer is then the best plan found within the limits, with a proven bound and no duals, or PLANBOUND_STOPPED if
 * forbidden cells leave no plan in sight. options->start may then be any feasible plan.
 */
struct planbound_result *planbound_transport_solve(size_t rank,
                                                   const size_t *dims,
                                                   size_t table_count,
                                                   const struct planbound_table *tables,
                                                   const struct planbound_options *options);

/**
 * Afraimovich's heuristic (2012) for costs that do not fit the order of the bounds: solves exactly for the nearest
 * costs that do, in least squares, and reports the plan's true objective.
 *
 * The arguments, indices and values are those of planbound_transport_solve. The tables with bounds keep the caller's
 * order if it is valid. There is a bound, with duals, only if every cost table fits that order as it is. A forbidden
 * cell counts as a large cost, and PLANBOUND_STOPPED says that the plan used one. If the bounds do not limit the
 * total, it is held at its least feasible value.
 *
 * Time: two passes over a cost table for each table with bounds, and one min-cost flow.
 */
struct planbound_result *planbound_transport_project(size_t rank,
                                                     const size_t *dims,
                                                     size_t table_count,
                                                     const struct planbound_table *tables,
                                                     const struct planbound_options *options);

/**
 * Sums a plan over every index that is not in `axes`: what each lane carries, or each depot handles.
 *
 * dims: `rank` entries. tuples: rows x rank. amounts: `rows` entries. axes: `axis_count` distinct indices.
 * indices: the nonzero cells, rows x axis_count, sorted. values: their sums. The objective is the grand total.
 * Time O(rows log rows).
 */
struct planbound_result *planbound_transport_totals(size_t rank,
                                                    const size_t *dims,
                                                    size_t rows,
                                                    const uint32_t *tuples,
                                                    const double *amounts,
                                                    size_t axis_count,
                                                    const uint32_t *axes,
                                                    const struct planbound_options *options);

/**
 * The best assignment: every member of the shorter side gets its own member of the longer.
 *
 * cost: rows x columns. An infinitely bad cost forbids a pair. Whole costs up to 2^53 are solved exactly.
 *
 * indices: min(rows, columns) sorted (row, column) pairs. duals: rows, then columns. They add up to the objective.
 * When minimising, a row's and a column's add up to at most their pair's cost, and those of the longer side are at
 * most 0. options->start may be the result of an earlier problem of the same shape.
 *
 * PLANBOUND_INFEASIBLE: `conflicts` lists rows (group 0) that have too few columns (group 1) between them, or the
 * reverse. PLANBOUND_STOPPED: a limit came first.
 *
 * Shortest augmenting paths (Jonker and Volgenant, 1987), with prices from an auction (Bertsekas, 1988) where the
 * paths grow long: O(s^2 l) time at worst, for sides s <= l.
 */
struct planbound_result *planbound_assignment_solve(size_t rows,
                                                    size_t columns,
                                                    const double *cost,
                                                    const struct planbound_options *options);

/**
 * Axial assignment: the best min(dims) tuples that use no value of an index twice.
 *
 * dims: rank sizes, with rank at least 2. cost: their product, row-major; an infinitely bad cost forbids a tuple.
 * indices: min(dims) x rank, sorted. At any limit it returns the best solution so far, never worse than a feasible
 * options->start, with a proven bound. PLANBOUND_INFEASIBLE if it is proved that the forbidden tuples cannot be
 * avoided; PLANBOUND_STOPPED with neither a solution nor that proof.
 *
 * NP-hard from rank 3. Lagrangian branch and bound beside beam search and local search; threads share all three.
 * The local search is Huang and Lim's (2006); the rest is this library's own, and docs/axial.md describes it.
 */
struct planbound_result *planbound_axial_solve(size_t rank,
                                               const size_t *dims,
                                               const double *cost,
                                               const struct planbound_options *options);

/**
 * As planbound_axial_solve, where only the listed tuples may be used.
 *
 * dims: rank. tuples: count x rank. cost: count. A tuple listed twice counts at its better cost. Time and memory
 * follow the list, not the sizes. Even finding a solution is NP-hard, so the status is PLANBOUND_INFEASIBLE only when
 * that is proved, and PLANBOUND_STOPPED otherwise; a solution that you know can be given as options->start.
 * The method is that of planbound_axial_solve, on each group of tuples that are linked by their values.
 */
struct planbound_result *planbound_axial_solve_sparse(size_t rank,
                                                      const size_t *dims,
                                                      size_t count,
                                                      const uint32_t *tuples,
                                                      const double *cost,
                                                      const struct planbound_options *options);

/**
 * Local search for axial assignment: reassigns one index at a time, until a whole round gains nothing.
 *
 * dims and cost: as in planbound_axial_solve. tuples: a solution, min(dims) x rank, rows in any order; NULL starts
 * from options->start, or else at random. indices: min(dims) x rank, sorted. There is no bound. PLANBOUND_STOPPED if
 * it ends on a forbidden tuple. A round takes O(rank n^3). Huang and Lim (2006).
 */
struct planbound_result *planbound_axial_improve(size_t rank,
                                                 const size_t *dims,
                                                 const double *cost,
                                                 const uint32_t *tuples,
                                                 const struct planbound_options *options);

/**
 * Algorithm A(phi): row i takes (i, i, k) for the best k among the first `window` that are free.
 *
 * cost: n x n x n, of which it reads and checks O(n window) cells, in as much time. A window of 0, or above n, means
 * n. indices: n x 3, sorted. There is no bound. PLANBOUND_STOPPED if a whole window is forbidden. Gimadi and
 * Serdyukov (1999).
 */
struct planbound_result *planbound_axial_greedy(size_t n,
                                                const double *cost,
                                                size_t window,
                                                const struct planbound_options *options);

/**
 * The estimates of A(phi) for independent costs uniform on [low, high], with low > 0 and any h > 1, in constant time.
 *
 * values: Q, epsilon and delta. The expected cost is at most n low + (high - low) Q, and the cost exceeds
 * (1 + epsilon) times the optimum with probability at most delta. Gimadi and Serdyukov (1999), with Chernoff's bound
 * for delta where that is smaller.
 */
struct planbound_result *planbound_axial_greedy_estimate(size_t n, size_t window, double low, double high, double h);

/**
 * Three-index assignment in which i->j, j->k and i->k are each a single cycle.
 *
 * cost: n x n x n. indices: n x 3, sorted. PLANBOUND_INFEASIBLE for an even n. Otherwise the method, limits, start
 * and statuses are those of planbound_axial_solve. NP-hard.
 */
struct planbound_result *planbound_cyclic_solve(size_t n, const double *cost, const struct planbound_options *options);

/**
 * Gimadi and Serdyukov's algorithm (1999) for the single-cycle problem, in O(n^3). The choice of its swaps is
 * reconstructed: each is the cheapest that is eligible.
 *
 * cost: n x n x n. indices: n x 3, sorted. There is no bound. PLANBOUND_INFEASIBLE for an even n, and
 * PLANBOUND_STOPPED if it cannot avoid a forbidden tuple.
 */
struct planbound_result *planbound_cyclic_gimadi_serdyukov(size_t n,
                                                           const double *cost,
                                                           const struct planbound_options *options);

/**
 * The estimates of planbound_cyclic_gimadi_serdyukov for independent costs uniform on [low, high], with low > 0, in
 * constant time. They are reconstructed: the paper gives only their order.
 *
 * values: epsilon and delta. The cost exceeds (1 + epsilon) times the optimum with probability at most delta.
 * PLANBOUND_INFEASIBLE for an even n.
 */
struct planbound_result *planbound_cyclic_estimate(size_t n, double low, double high);

/**
 * The best solution that is made only of the tuples of `count` given solutions, whose indices have n values each.
 *
 * tuples: count x n x rank, each solution's rows in any order. cost: count x n; a tuple given twice counts at its
 * better cost. indices: n x rank, sorted. `bound` and `optimal` refer to the best combination. Linear time for two
 * solutions; in general NP-hard, with the method, limits and statuses of planbound_axial_solve_sparse. The problem is
 * Afraimovich and Emelin's (2021), who solve it for two.
 */
struct planbound_result *planbound_combine_solve(size_t rank,
                                                 size_t n,
                                                 size_t count,
                                                 const uint32_t *tuples,
                                                 const double *cost,
                                                 const struct planbound_options *options);

/**
 * Combines the first two solutions optimally, then the result with the third, and so on, in O(rank n) a pair.
 *
 * Arguments and result: as in planbound_combine_solve. It is optimal for two solutions; for more, the bound is the
 * sum of each row's best cost, and PLANBOUND_STOPPED means that the fold ended on a forbidden tuple. Algorithm 1 of
 * Afraimovich and Emelin (2021).
 */
struct planbound_result *planbound_combine_in_order(size_t rank,
                                                    size_t n,
                                                    size_t count,
                                                    const uint32_t *tuples,
                                                    const double *cost,
                                                    const struct planbound_options *options);

/**
 * As planbound_combine_in_order, in a random order. Strategy 1 of Afraimovich and Emelin (2021).
 *
 * tuples: count x n x rank. cost: count x n. indices: n x rank, sorted. O(count rank n log count).
 */
struct planbound_result *planbound_combine_random(size_t rank,
                                                  size_t n,
                                                  size_t count,
                                                  const uint32_t *tuples,
                                                  const double *cost,
                                                  const struct planbound_options *options);

/**
 * As planbound_combine_in_order, from the best solution to the worst. Strategy 2 of Afraimovich and Emelin (2021).
 *
 * tuples: count x n x rank. cost: count x n. indices: n x rank, sorted. O(count rank n log count).
 */
struct planbound_result *planbound_combine_sorted(size_t rank,
                                                  size_t n,
                                                  size_t count,
                                                  const uint32_t *tuples,
                                                  const double *cost,
                                                  const struct planbound_options *options);

/**
 * Runs planbound_combine_sorted, then `rounds` more folds (0 means 10) with a random half of the order shuffled, and
 * folds the results. Strategy 3 of Afraimovich and Emelin (2021).
 *
 * tuples: count x n x rank. cost: count x n. indices: n x rank, sorted. O(count rank n (rounds + log count)).
 */
struct planbound_result *planbound_combine_shuffled(size_t rank,
                                                    size_t n,
                                                    size_t count,
                                                    const uint32_t *tuples,
                                                    const double *cost,
                                                    size_t rounds,
                                                    const struct planbound_options *options);

/**
 * The best matching, exactly, by Edmonds's blossom algorithm (1965) on candidate edges with the rest priced.
 *
 * cost: n x n and symmetric; the diagonal is ignored. Two mirror entries may differ by a relative 1e-9 unless both are
 * whole, and cost[i][j] with i < j is used. cardinality: a PLANBOUND_MATCH_ constant.
 *
 * indices: the edges, rows x 2, sorted, the smaller end first. PLANBOUND_INFEASIBLE if a perfect matching is asked for
 * and there is none; the message names the vertices at fault. PLANBOUND_STOPPED if a limit ends the run.
 * Usually a few rounds of pricing, each O(n^2) time and a search on O(n) candidates, and O(n) memory. With m candidates
 * a search takes O(n^2 (m + n log n)) time at the very worst.
 */
struct planbound_result *planbound_matching_solve(size_t n,
                                                  const double *cost,
                                                  int32_t cardinality,
                                                  const struct planbound_options *options);

/**
 * The best subgraph in which vertex v has from degree_min[v] to degree_max[v] edges, exactly. It uses each edge at most
 * once, and need not be connected. The method is that of planbound_matching_solve, with Gabow's blossoms (2018).
 *
 * cost: n x n, as for planbound_matching_solve. degree_min, degree_max: n each. NULL: degree_min 0, degree_max equal to
 * degree_min.
 *
 * indices: the edges, rows x 2, sorted, the smaller end first. PLANBOUND_INFEASIBLE if no subgraph has such degrees; the
 * message names the vertices at fault. PLANBOUND_STOPPED if a limit ends the run. With D the sum of the degrees,
 * it usually takes a few rounds of pricing, each O(n^2) time and a search on O(D + n) candidates, and O(D + n) memory.
 * With m candidates a search takes O((D + m) n (m + n log n)) time at the very worst.
 */
struct planbound_result *planbound_factor_solve(size_t n,
                                                const double *cost,
                                                const uint32_t *degree_min,
                                                const uint32_t *degree_max,
                                                const struct planbound_options *options);

/**
 * Some simple graph with these degrees, connected if `connected` is not 0, in O(n log n + edges) time.
 *
 * degrees: n. indices: the edges, rows x 2, sorted, the smaller end first. The objective is 0. PLANBOUND_INFEASIBLE if
 * there is no such graph; the message names the condition that fails. Source: Kleitman and Wang, 1973.
 */
struct planbound_result *planbound_degrees_realize(size_t n,
                                                   const uint32_t *degrees,
                                                   int32_t connected,
                                                   const struct planbound_options *options);

/**
 * A cheapest or heaviest connected subgraph with these degrees, and a proven bound.
 *
 * cost: n x n and symmetric, as for planbound_matching_solve. degrees: n. It honours options->start. If every degree is
 * 2, it is planbound_tour_solve with the answer given as edges. Otherwise it patches the best subgraph with these degrees,
 * improves it by local search, and then branches, so that a time limit of INFINITY runs to a proof. The default work is
 * O(n^2). The bound follows Held and Karp (1971), and the branching Bellmore and Malone (1971).
 *
 * indices: the edges, rows x 2, sorted, the smaller end first. PLANBOUND_INFEASIBLE if no connected graph has these
 * degrees, or it is proven that none avoids the forbidden edges; PLANBOUND_STOPPED if none was found that does.
 */
struct planbound_result *planbound_subgraph_solve(size_t n,
                                                  const double *cost,
                                                  const uint32_t *degrees,
                                                  const struct planbound_options *options);

/**
 * A heavy connected subgraph with these degrees, by Baburin and Gimadi's algorithm (2004; reconstructed): the heaviest
 * subgraph with these degrees, which is the bound, joined up by rings of edges. The time is that of one
 * planbound_factor_solve, and O(m log m) more for m edges.
 *
 * Arguments, indices and statuses are as for planbound_subgraph_solve. guarantee: with least degree d and no weight
 * negative or forbidden, 1 - 1/(d(d+1)) if the weights obey the triangle inequality, whose test takes O(n^3) time, and
 * else 1 - 2/(d(d+1)) if d is at least 2.
 */
struct planbound_result *planbound_max_subgraph_baburin_gimadi(size_t n,
                                                               const double *cost,
                                                               const uint32_t *degrees,
                                                               const struct planbound_options *options);

/**
 * planbound_max_subgraph_baburin_gimadi for Euclidean distances. It builds no matrix, and computes every distance some
 * tens of times.
 *
 * points: n x dim. degrees: n. guarantee: 1 - (2 - sqrt 2)/(d(d+1)), where d is the least degree.
 */
struct planbound_result *planbound_max_subgraph_points_baburin_gimadi(size_t n,
                                                                      size_t dim,
                                                                      const double *points,
                                                                      const uint32_t *degrees,
                                                                      const struct planbound_options *options);

/**
 * The greedy connected subgraph in which every vertex has this degree, in either sense and O(n^2) time (Baburin and
 * Gimadi, 2006; reconstructed).
 *
 * cost, indices and statuses are as for planbound_subgraph_solve. There is no worst-case guarantee: see
 * planbound_regular_subgraph_estimate. bound: half the weight of each vertex's best edges.
 */
struct planbound_result *planbound_regular_subgraph_greedy(size_t n,
                                                           const double *cost,
                                                           size_t degree,
                                                           const struct planbound_options *options);

/**
 * What planbound_regular_subgraph_greedy does on independent weights uniform on [low, high], in O(n) time. It follows
 * Baburin and Gimadi (2006); the constants are those of the reconstruction.
 *
 * low is at least 0, and above 0 unless `maximize` is set. h is above 1: a larger h gives a larger epsilon and a smaller
 * delta. values: the expected deficit D, epsilon and delta. The chosen weights are D * (high - low) from the best end of
 * the range in all, on average, and the relative error is at most epsilon with probability at least 1 - delta.
 * PLANBOUND_INFEASIBLE if no connected graph has n vertices of this degree.
 */
struct planbound_result *planbound_regular_subgraph_estimate(size_t n,
                                                             size_t degree,
                                                             double low,
                                                             double high,
                                                             double h,
                                                             int32_t maximize);

/**
 * Finds a shortest tour or, with `options->maximize`, a longest one, and proves a bound.
 *
 * `cost` is a symmetric n x n matrix, whose diagonal is ignored. An infinitely bad entry forbids its edge.
 * `indices` is 1 x n: the visiting order from vertex 0. `options->start` may be any tour of n vertices.
 *
 * The answer is exact for n <= 9. Beyond that the method is a Lin-Kernighan search with kicks, and the bound is Held
 * and Karp's (1970). Set-up takes O(n^2) time, and memory is O(n).
 *
 * PLANBOUND_INFEASIBLE: n < 3, or the allowed edges are proven to hold no tour. PLANBOUND_STOPPED: no tour was found
 * that avoids the forbidden edges, or a limit ended the call before the matrix was read.
 */
struct planbound_result *planbound_tour_solve(size_t n, const double *cost, const struct planbound_options *options);

/**
 * A short tour by Christofides's algorithm (1976): a spanning tree, a matching of its odd vertices, and short cuts.
 * guarantee: 3/2 if the weights obey the triangle inequality, whose test takes O(n^3) time. bound: a 1-tree.
 *
 * cost: n x n and symmetric, as for planbound_matching_solve. indices: 1 x n, the visiting order from vertex 0.
 * PLANBOUND_INFEASIBLE if n < 3, or if it finds that the allowed edges hold no tour. PLANBOUND_STOPPED if its tour would
 * use a forbidden edge, or a limit ends the run first.
 */
struct planbound_result *planbound_min_tour_christofides(size_t n,
                                                         const double *cost,
                                                         const struct planbound_options *options);

/**
 * A long tour by Serdyukov's algorithm (1984; reconstructed for odd n), from a 2-factor and up to four matchings.
 * guarantee: 3/4 if no weight is negative or forbidden. bound: the heaviest 2-factor.
 *
 * cost: n x n and symmetric, as for planbound_matching_solve. indices: 1 x n, the visiting order from vertex 0.
 * PLANBOUND_INFEASIBLE if n < 3, or if it finds that the allowed edges hold no tour. PLANBOUND_STOPPED if its tour would
 * use a forbidden edge, or a limit ends the run first.
 */
struct planbound_result *planbound_max_tour_serdyukov(size_t n,
                                                      const double *cost,
                                                      const struct planbound_options *options);

/**
 * A long tour by Kostochka and Serdyukov's algorithm (1985; reconstructed), which patches the cycles of a 2-factor.
 * guarantee: 5/6 if the weights obey the triangle inequality, whose test takes O(n^3) time. bound: that 2-factor.
 *
 * cost: n x n and symmetric, as for planbound_matching_solve. indices: 1 x n, the visiting order from vertex 0.
 * PLANBOUND_INFEASIBLE if n < 3, or if it finds that the allowed edges hold no tour. PLANBOUND_STOPPED if its tour would
 * use a forbidden edge, or a limit ends the run first.
 */
struct planbound_result *planbound_max_tour_kostochka_serdyukov(size_t n,
                                                                const double *cost,
                                                                const struct planbound_options *options);

/**
 * A long tour of points, with a proven bound on the longest. Distances are Euclidean, and memory is linear in n.
 *
 * points: n x dim, finite. indices: 1 x n, the visiting order from point 0. Up to 9 points are solved exactly. The
 * answer is at least as long as a tour in options->start. PLANBOUND_INFEASIBLE: n is below 3.
 *
 * The first tour and bound (Fekete, Meijer, Rohe and Tietze, 2002) take O(dim n log n) time; only a time limit or a
 * cancel can give PLANBOUND_STOPPED before them. The limits then decide how far prices on the points tighten the
 * bound, and local search the tour.
 */
struct planbound_result *planbound_max_tour_points_solve(size_t n,
                                                         size_t dim,
                                                         const double *points,
                                                         const struct planbound_options *options);

/**
 * Serdyukov's algorithm (1987) for the longest tour of points. Its third and fourth stages are reconstructed.
 *
 * points: n x dim, finite. l: from 2 to (n / 2 + 1) / 2, or 0 for the best guarantee. indices: 1 x n, the visiting
 * order from point 0. `guarantee` is 1 - O(n^(-2 / (dim + 1))). Up to 5 points are solved exactly, whatever l is.
 *
 * PLANBOUND_INFEASIBLE: n is below 3. PLANBOUND_STOPPED: a limit came first. It takes one heaviest matching, and
 * O(dim n^2) time more, with no matrix of distances.
 */
struct planbound_result *planbound_max_tour_points_serdyukov(size_t n,
                                                             size_t dim,
                                                             const double *points,
                                                             size_t l,
                                                             const struct planbound_options *options);

/**
 * Gimadi's simplification (2001) of Serdyukov's algorithm, reconstructed.
 *
 * t: from 1 to (n / 2 + 1) / 2, or 0 for the best guarantee. All else is as for planbound_max_tour_points_serdyukov.
 */
struct planbound_result *planbound_max_tour_points_gimadi(size_t n,
                                                          size_t dim,
                                                          const double *points,
                                                          size_t t,
                                                          const struct planbound_options *options);

/**
 * Baburin and Gimadi's algorithm for lattice points (2002), reconstructed. It takes any points.
 *
 * `guarantee` is near 1 when the longest edge of a heaviest matching is a small share of its weight. All else is as
 * for planbound_max_tour_points_serdyukov.
 */
struct planbound_result *planbound_max_tour_points_lattice(size_t n,
                                                           size_t dim,
                                                           const double *points,
                                                           const struct planbound_options *options);

/**
 * Finds two tours with no edge in common whose total weight is least or, with `options->maximize`, greatest, and
 * proves a bound.
 *
 * `cost` prices the first tour, and `second_cost` the second (NULL: `cost`). Each is a symmetric n x n matrix, whose
 * diagonal is ignored; an infinitely bad entry forbids its edge to that tour. `indices` is 2 x n: each tour's visiting
 * order from vertex 0. `options->start` may be any two disjoint tours of n vertices.
 *
 * The answer is exact for n <= 9. Beyond that the method is Lin and Kernighan's search (1973), in which the tours
 * trade edges, and the bound is Held and Karp's (1970) with a price on each edge. Set-up takes O(n^2) time, and memory
 * is O(n).
 *
 * PLANBOUND_INFEASIBLE: n < 5, or the allowed edges are proven to hold no such tours. PLANBOUND_STOPPED: none were
 * found that avoid the forbidden edges, or a limit ended the call before the matrices were read.
 */
struct planbound_result *planbound_two_tours_solve(size_t n,
                                                   const double *cost,
                                                   const double *second_cost,
                                                   const struct planbound_options *options);

/**
 * Finds two disjoint tours that weigh at least 3/4 of the most possible (Ageev, Baburin and Gimadi, 2007).
 *
 * `cost`, `indices` and the statuses are as for planbound_two_tours_solve. `guarantee` is 3/4 if every weight is
 * finite and at least 0. The answer is exact for n <= 9. The time is that of one degree-3 factor, O(n^3) at worst.
 * The stages are the published ones; the details of splitting the factor and closing the tours are reconstructed.
 */
struct planbound_result *planbound_max_two_tours_ageev(size_t n,
                                                       const double *cost,
                                                       const struct planbound_options *options);

/**
 * Finds two disjoint tours that weigh at most 9/4 of the least possible (Baburin, Gimadi and Korkishko, 2004).
 *
 * `cost`, `indices` and the statuses are as for planbound_two_tours_solve. `guarantee` is 9/4 if the weights are
 * metric. The time is O(n^3). The procedure is reconstructed.
 */
struct planbound_result *planbound_min_two_tours_one_metric(size_t n,
                                                            const double *cost,
                                                            const struct planbound_options *options);

/**
 * Finds two disjoint tours, each under its own metric, that weigh at most 12/5 of the least possible when 5 divides n
 * (Baburin, Gimadi and Korkishko, 2004).
 *
 * `cost`, `second_cost`, `indices` and the statuses are as for planbound_two_tours_solve. If both matrices are metric,
 * `guarantee` is 3 (1 - floor(n/5) / n), or 1 for n <= 9, where the answer is exact. The time is O(n^3).
 */
struct planbound_result *planbound_min_two_tours_two_metrics(size_t n,
                                                             const double *cost,
                                                             const double *second_cost,
                                                             const struct planbound_options *options);

/**
 * Chooses a coefficient for each vector so that their sum is longest under the l1, l2 or l-infinity norm.
 *
 * vectors: n x dim, finite. p: 1, 2 or INFINITY; any other above 1 is PLANBOUND_UNSUPPORTED.
 * values: the n coefficients. objective: the norm of the sum. options->start: its values are a first solution.
 * O(n dim) for l-infinity, and O(n log n) for l2 in the plane. Otherwise NP-hard: exact with few vectors or few
 * dimensions, and else local search with a semidefinite bound. The problem and its exact polynomial cases are from
 * Baburin and Pyatkin (2006).
 */
struct planbound_result *planbound_longest_sum_solve(size_t n,
                                                     size_t dim,
                                                     const double *vectors,
                                                     int32_t form,
                                                     double p,
                                                     const struct planbound_options *options);

/**
 * The longest sum under l2, by the exact enumeration of Baburin and Pyatkin (2006; reconstructed).
 *
 * vectors: n x dim whole numbers; others are PLANBOUND_UNSUPPORTED. PLANBOUND_TOO_LARGE if a determinant of them
 * could pass 2^63: for signs, coordinates up to 2^30 fit in 3 dimensions, 2^20 in 4 and 2^14 in 5.
 * values: the n coefficients. O(n^(dim-1) log n) in a fixed dimension. At a limit it returns the best sum so far.
 */
struct planbound_result *planbound_longest_sum_baburin_pyatkin(size_t n,
                                                               size_t dim,
                                                               const double *vectors,
                                                               int32_t form,
                                                               const struct planbound_options *options);

/**
 * The longest sum under the norm max(0, normals[0].x, ..., normals[facets-1].x), which need not be symmetric.
 *
 * vectors: n x dim. normals: facets x dim. Both finite. values: the n coefficients.
 * Exact, in O(facets n dim), after Baburin and Pyatkin (2006; reconstructed).
 */
struct planbound_result *planbound_longest_sum_polyhedral(size_t n,
                                                          size_t dim,
                                                          const double *vectors,
                                                          int32_t form,
                                                          size_t facets,
                                                          const double *normals,
                                                          const struct planbound_options *options);

/**
 * Reads a DIMACS min-cost flow file: `p min NODES ARCS`, `n ID SUPPLY` and `a TAIL HEAD LOWER UPPER COST`.
 *
 * path: UTF-8. flags: 0. Never returns NULL. Time and memory are linear in the file's length.
 * Statuses: PLANBOUND_IO_ERROR, PLANBOUND_INVALID_INPUT for a fault in the text, PLANBOUND_UNSUPPORTED for another
 * kind of problem, PLANBOUND_TOO_LARGE and PLANBOUND_OUT_OF_MEMORY.
 */
struct planbound_dimacs *planbound_dimacs_read(const char *path, uint32_t flags);

/**
 * Releases what planbound_dimacs_read returned, and everything that it points to. NULL is fine.
 */
void planbound_dimacs_free(struct planbound_dimacs *file);

/**
 * Reads a cost tensor: the rank, the sizes, then the costs with the last index fastest. A file with no header has
 * n^3 costs, one a line.
 *
 * path: UTF-8. flags: 0. Never returns NULL. Time and memory are linear in the file's length.
 * Statuses: PLANBOUND_IO_ERROR, PLANBOUND_INVALID_INPUT for a fault in the text, PLANBOUND_TOO_LARGE and
 * PLANBOUND_OUT_OF_MEMORY.
 */
struct planbound_tensor *planbound_tensor_read(const char *path, uint32_t flags);

/**
 * Releases what planbound_tensor_read returned, and everything that it points to. NULL is fine.
 */
void planbound_tensor_free(struct planbound_tensor *file);

/**
 * Reads a TSPLIB file of TYPE TSP, with any symmetric edge-weight type and format.
 *
 * path: UTF-8. flags: 0 or PLANBOUND_TSPLIB_MATRIX. Never returns NULL. Time and memory are linear in the file's
 * length, and O(n^2) with the flag.
 * Statuses: PLANBOUND_IO_ERROR, PLANBOUND_INVALID_INPUT for a fault in the text, PLANBOUND_UNSUPPORTED for another
 * kind of problem or distance, PLANBOUND_TOO_LARGE and PLANBOUND_OUT_OF_MEMORY.
 */
struct planbound_tsplib *planbound_tsplib_read(const char *path, uint32_t flags);

/**
 * Releases what planbound_tsplib_read returned, and everything that it points to. NULL is fine.
 */
void planbound_tsplib_free(struct planbound_tsplib *file);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PLANBOUND_H */
