// planbound.hpp passes every argument on as C takes it, refuses lengths that C would trust, and owns what it gets.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <fstream>
#include <planbound.hpp>
#include <stdexcept>

namespace pb = planbound;
using Doubles = std::vector<double>;
using Indices = std::vector<std::uint32_t>;

static int passed = 0, failed = 0;

static void check(bool holds, int line, const char *text) {
    ++(holds ? passed : failed);
    if (!holds) std::printf("line %d: %s\n", line, text);
}

template <class A, class B>
static bool equal(const A &a, const B &b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end());
}

static void same(int line, const pb::Result &wrapped, planbound_result *c) {
    const pb::Result owner(c);
    check(wrapped && c->status == PLANBOUND_OK, line, wrapped.message());
    const auto alike = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
    check(alike(wrapped.objective(), c->objective) && alike(wrapped.bound(), c->bound) &&
              alike(wrapped.gap(), c->gap) && alike(wrapped.guarantee(), c->guarantee) && wrapped.work() == c->work &&
              wrapped.optimal() == (c->optimal == 1) && wrapped.indices().width() == c->width &&
              equal(wrapped.indices().flat(), pb::View<std::uint32_t>(c->indices, c->rows * c->width)) &&
              equal(wrapped.values(), pb::View<double>(c->values, c->value_count)) &&
              equal(wrapped.duals(), pb::View<double>(c->duals, c->dual_count)),
          line, "differs from C");
}

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), __LINE__, #__VA_ARGS__)
#define SAME(...) same(__LINE__, __VA_ARGS__)
#define REFUSED(words, ...) refused(__LINE__, words, __VA_ARGS__)

static void refused(int line, const char *words, const pb::Result &result) {
    check(result.status() == pb::Status::invalid_input && std::strstr(result.message(), words) &&
              std::isnan(result.objective()) && result.indices().size() == 0 && result.values().empty(),
          line, result.message());
}

// Whole numbers from 0 to 99, the same on every run.
static Doubles numbers(std::size_t count, std::uint32_t state) {
    Doubles values(count);
    for (double &value : values) value = ((state = state * 1664525 + 1013904223) >> 16) % 100;
    return values;
}

static Doubles distances(const Doubles &points) {
    Doubles cost;
    for (std::size_t a = 0; a < points.size(); a += 2) {
        for (std::size_t b = 0; b < points.size(); b += 2) {
            cost.push_back(std::abs(points[a] - points[b]) + std::abs(points[a + 1] - points[b + 1]));
        }
    }
    return cost;
}

static void flows() {
    const Doubles least = {0, 0, -4}, most = {9, 0, -4}, cost = {1, 2, 7}, lower = {0, 0, 3}, upper = {3, 5, 5};
    const Indices tail = {0, 1, 0}, head = {1, 2, 2}, ring_tail = {0, 1, 2}, ring_head = {1, 2, 0};
    SAME(pb::flow_solve(least, most, tail, head, cost, lower, upper),
         planbound_flow_solve(3, least.data(), most.data(), 3, tail.data(), head.data(), cost.data(), lower.data(),
                              upper.data(), nullptr));
    CHECK(pb::flow_solve({4, 0, -4}, {}, tail, head, cost, {}, upper).objective() == 16);
    const double round[] = {2, 2, 2};
    SAME(pb::flow_cycles(3, ring_tail, ring_head, round),
         planbound_flow_cycles(3, 3, ring_tail.data(), ring_head.data(), round, nullptr));
    REFUSED("head has 2 values, but needs 3", pb::flow_solve(least, most, tail, {1, 2}, cost));
    REFUSED("upper has 0 values", pb::flow_solve(least, most, tail, head, cost, {}, Doubles()));
}

static void transport() {
    Doubles capacity = {5, 9};
    pb::Transport model({2, 2});
    const pb::Table &lanes = model.table({0, 1}).cost(Doubles{1, 4, 3, 2});
    const pb::Table &plants = model.table({0}).upper(pb::View(capacity));
    const pb::Table &customers = model.table({1}).exactly(std::array<double, 2>{6, 4});
    const pb::Result plan = pb::transport_solve(model);
    CHECK(plan.objective() == 16 && plan.optimal() && pb::transport_project(model).objective() == 16);
    CHECK(equal(model.prices(plan, plants), Doubles{-2, 0}) && equal(model.prices(plan, customers), Doubles{3, 2}));
    CHECK(model.prices(plan, lanes).empty());
    const pb::Result shipped = pb::transport_totals(model.dims(), plan.indices(), plan.values(), {0});
    CHECK(equal(shipped.values(), Doubles{5, 5}));
    const pb::Result received = pb::transport_totals(model, plan, {1});
    CHECK(equal(received.values(), Doubles{6, 4}));

    pb::Transport sparse = model;
    sparse.table({1, 0}).cells({0, 0, 0, 1, 1, 0}).cost({0, 0, 1});
    CHECK(pb::transport_solve(sparse).objective() == 1 * 1 + 5 * 3 + 4 * (4 + 1));
    sparse.table({0}).cells({});
    CHECK(pb::transport_solve(sparse).status() == pb::Status::infeasible);

    capacity[1] = 4;
    const pb::Result cut = pb::transport_solve(model);
    CHECK(!cut && cut.status() == pb::Status::infeasible && cut.shortfall() == 1 && cut.conflicts().size() == 4);
    for (const pb::Conflict &each : cut.conflicts()) CHECK(each.group == (each.upper ? plants : customers).index());
    CHECK(model.prices(cut, plants).empty());

    pb::Transport wrong = model;
    wrong.table({}).upper({1, 2});
    REFUSED("tables[3].upper has 2 values, but needs 1", pb::transport_solve(wrong));
    model.table({2});
    REFUSED("tables[3] has axis 2", pb::transport_solve(model));
}

static void tables_keep_their_numbers() {
    static_assert(!std::is_convertible_v<pb::Table &, pb::Table>);
    pb::Transport model({2, 3});
    {
        const double lanes[2][3] = {{6, 2, 9}, {3, 1, 8}};
        Doubles supply = {1, 1};
        model.table({0, 1}).cost(lanes);
        model.table({0}).exactly(supply);
        supply[0] = 5;
    }
    pb::Table &room = model.table({1}).upper({1, 1, 1});
    CHECK(pb::transport_solve(model).objective() == 5);
    room.upper({0, 1, 1});
    CHECK(pb::transport_solve(model).objective() == 10);
    const std::vector<std::array<std::uint32_t, 2>> allowed = {{0, 2}, {1, 2}};
    room.upper({2, 2, 2});
    model.table({0, 1}).cells(allowed);
    CHECK(pb::transport_solve(model).objective() == 17);
    const double transposed[3][2] = {};
    model.table({0, 1}).cost(transposed);
    REFUSED("tables[4].cost has rows of 2, but needs rows of 3", pb::transport_solve(model));
}

static void assignments() {
    const double grid[2][3] = {{6, 2, 9}, {3, 1, 8}};
    const std::vector<std::array<double, 3>> nested = {{6, 2, 9}, {3, 1, 8}};
    const Doubles flat = {6, 2, 9, 3, 1, 8}, box = numbers(3 * 4 * 5, 1), cube = numbers(9 * 9 * 9, 2);
    SAME(pb::assignment_solve(grid), planbound_assignment_solve(2, 3, flat.data(), nullptr));
    CHECK(pb::assignment_solve(nested).objective() == 5 && pb::assignment_solve({flat, 3}).objective() == 5);
    CHECK(pb::assignment_solve({Doubles(), 0}).objective() == 0);
    REFUSED("rows of 4", pb::assignment_solve({flat, 4}));
    REFUSED("cost[0][1]", pb::assignment_solve({{1, std::nan(""), 2, 5}, 2}));

    const std::size_t dims[] = {3, 4, 5}, two[] = {2, 2, 2};
    const Indices start = {0, 3, 1, 1, 2, 4, 2, 0, 0}, both = {0, 0, 0, 1, 1, 1, 0, 1, 0, 1, 0, 1};
    const Doubles price = {5, 1, 2, 2};
    SAME(pb::axial_solve(dims, box), planbound_axial_solve(3, dims, box.data(), nullptr));
    SAME(pb::axial_improve(dims, box, start), planbound_axial_improve(3, dims, box.data(), start.data(), nullptr));
    SAME(pb::axial_improve(dims, box), planbound_axial_improve(3, dims, box.data(), nullptr, nullptr));
    SAME(pb::axial_solve_sparse(two, {both, 3}, price),
         planbound_axial_solve_sparse(3, two, 4, both.data(), price.data(), nullptr));
    SAME(pb::axial_greedy(cube, 2), planbound_axial_greedy(9, cube.data(), 2, nullptr));
    SAME(pb::cyclic_solve(cube), planbound_cyclic_solve(9, cube.data(), nullptr));
    SAME(pb::cyclic_gimadi_serdyukov(cube), planbound_cyclic_gimadi_serdyukov(9, cube.data(), nullptr));
    SAME(pb::axial_greedy_estimate(99, 7, 1, 5, 2), planbound_axial_greedy_estimate(99, 7, 1, 5, 2));
    SAME(pb::cyclic_estimate(99, 1, 5), planbound_cyclic_estimate(99, 1, 5));
    REFUSED("cost has 60 values, but needs 48", pb::axial_solve({3, 4, 4}, box));
    REFUSED("cost has 0 values", pb::axial_solve({SIZE_MAX / 2 + 1, 2}, {}));
    REFUSED("not n x n x n", pb::cyclic_solve(box));
    REFUSED("rows of 2, but needs rows of 3", pb::axial_solve_sparse(two, {both, 2}, price));

    const Indices tuples = {0, 0, 0, 0, 1, 1, 1, 1, 0, 1, 0, 1, 1, 0, 1, 0, 0, 0, 1, 1, 1, 1, 0, 0};
    const std::uint32_t *t = tuples.data();
    const double *c = flat.data();
    SAME(pb::combine_solve({tuples, 4}, {flat, 2}), planbound_combine_solve(4, 2, 3, t, c, nullptr));
    SAME(pb::combine_in_order({tuples, 4}, {flat, 2}), planbound_combine_in_order(4, 2, 3, t, c, nullptr));
    SAME(pb::combine_random({tuples, 4}, {flat, 2}), planbound_combine_random(4, 2, 3, t, c, nullptr));
    SAME(pb::combine_sorted({tuples, 4}, {flat, 2}), planbound_combine_sorted(4, 2, 3, t, c, nullptr));
    SAME(pb::combine_shuffled({tuples, 4}, {flat, 2}, 5), planbound_combine_shuffled(4, 2, 3, t, c, 5, nullptr));
    REFUSED("tuples has 24 values, but needs 16", pb::combine_solve({tuples, 4}, {price, 2}));
}

static void graphs() {
    const std::size_t n = 16;
    const Doubles sites = numbers(2 * n, 3), cost = distances(sites), other = distances(numbers(2 * n, 4));
    const Indices one(n, 1), three(n, 3);
    const pb::Rows<double> points(sites, 2);
    const double *c = cost.data(), *p = sites.data();
    SAME(pb::matching_solve(cost), planbound_matching_solve(n, c, PLANBOUND_MATCH_PERFECT, nullptr));
    SAME(pb::matching_solve({cost, n}, pb::Cardinality::any), planbound_matching_solve(n, c, 2, nullptr));
    SAME(pb::factor_solve(cost, one, three), planbound_factor_solve(n, c, one.data(), three.data(), nullptr));
    SAME(pb::degrees_realize(three, true), planbound_degrees_realize(n, three.data(), 1, nullptr));
    SAME(pb::subgraph_solve(cost, three), planbound_subgraph_solve(n, c, three.data(), nullptr));
    SAME(pb::max_subgraph_baburin_gimadi(cost, three),
         planbound_max_subgraph_baburin_gimadi(n, c, three.data(), nullptr));
    SAME(pb::max_subgraph_points_baburin_gimadi(points, three),
         planbound_max_subgraph_points_baburin_gimadi(n, 2, p, three.data(), nullptr));
    SAME(pb::regular_subgraph_greedy(cost, 3), planbound_regular_subgraph_greedy(n, c, 3, nullptr));
    SAME(pb::regular_subgraph_estimate(100, 3, 1, 5, 2, true), planbound_regular_subgraph_estimate(100, 3, 1, 5, 2, 1));

    SAME(pb::tour_solve(cost), planbound_tour_solve(n, c, nullptr));
    SAME(pb::min_tour_christofides(cost), planbound_min_tour_christofides(n, c, nullptr));
    SAME(pb::max_tour_serdyukov(cost), planbound_max_tour_serdyukov(n, c, nullptr));
    SAME(pb::max_tour_kostochka_serdyukov(cost), planbound_max_tour_kostochka_serdyukov(n, c, nullptr));
    SAME(pb::max_tour_points_solve(points), planbound_max_tour_points_solve(n, 2, p, nullptr));
    SAME(pb::max_tour_points_serdyukov(points, 3), planbound_max_tour_points_serdyukov(n, 2, p, 3, nullptr));
    SAME(pb::max_tour_points_gimadi(points, 2), planbound_max_tour_points_gimadi(n, 2, p, 2, nullptr));
    SAME(pb::max_tour_points_lattice(points), planbound_max_tour_points_lattice(n, 2, p, nullptr));
    SAME(pb::two_tours_solve(cost), planbound_two_tours_solve(n, c, nullptr, nullptr));
    SAME(pb::two_tours_solve(cost, other), planbound_two_tours_solve(n, c, other.data(), nullptr));
    SAME(pb::max_two_tours_ageev(cost), planbound_max_two_tours_ageev(n, c, nullptr));
    SAME(pb::min_two_tours_one_metric(cost), planbound_min_two_tours_one_metric(n, c, nullptr));
    SAME(pb::min_two_tours_two_metrics(cost, other), planbound_min_two_tours_two_metrics(n, c, other.data(), nullptr));
    REFUSED("not an n x n matrix", pb::tour_solve(sites));
    REFUSED("not an n x n matrix", pb::tour_solve({cost, 8}));
    REFUSED("degrees has 2 values", pb::subgraph_solve(cost, {3, 3}));
    REFUSED("second_cost has 4 values", pb::two_tours_solve(cost, Doubles(4)));

    const double arrows[4][2] = {{3, -1}, {-2, 5}, {-4, -4}, {1, 0}}, normals[3][2] = {{1, 0}, {0, 1}, {-1, -1}};
    SAME(pb::longest_sum_solve(arrows, pb::Form::subset, 1), planbound_longest_sum_solve(4, 2, *arrows, 1, 1, nullptr));
    SAME(pb::longest_sum_baburin_pyatkin(arrows), planbound_longest_sum_baburin_pyatkin(4, 2, *arrows, 0, nullptr));
    SAME(pb::longest_sum_polyhedral(arrows, normals, pb::Form::subset),
         planbound_longest_sum_polyhedral(4, 2, *arrows, 1, 3, *normals, nullptr));
    REFUSED("normals", pb::longest_sum_polyhedral(arrows, {pb::Rows<double>(normals).flat(), 3}));
}

static void files() {
    std::ofstream("net.min") << "p min 2 1\nn 1 4\nn 2 -4\na 1 2 1 9 3\n";
    const pb::Dimacs net = pb::dimacs_read("net.min");
    CHECK(net && net.lower()[0] == 1 && net.upper()[0] == 9);
    const auto flow = pb::flow_solve(net.supply(), {}, net.tail(), net.head(), net.cost(), net.lower(), net.upper());
    CHECK(flow.objective() == 12);

    std::ofstream("cost.txt") << "3\n2 2 2\n9\n9\n9\n1\n2\n9\n9\n9\n";
    const pb::Tensor tensor = pb::tensor_read("cost.txt");
    CHECK(pb::axial_solve(tensor.dims(), tensor.cost()).objective() == 3);

    std::ofstream("three.tsp") << "NAME: three\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n"
                                  "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 3 0\n";
    const pb::Tsplib cities = pb::tsplib_read("three.tsp"), bare = pb::tsplib_read("three.tsp", 0);
    CHECK(pb::tour_solve(cities.cost()).objective() == 12 && std::string(cities.name()) == "three");
    CHECK(bare.n() == 3 && bare.cost().size() == 0 && bare.points()[1][1] == 4 && bare.display().size() == 0);

    const pb::Tsplib absent = pb::tsplib_read("absent.tsp");
    CHECK(!absent && absent.status() == pb::Status::io_error && std::strstr(absent.message(), "absent.tsp"));
}

static void ownership() {
    pb::Result first = pb::assignment_solve({{6, 2, 3, 1}, 2});
    const pb::Rows<std::uint32_t> pairs = first.indices();
    CHECK(pairs.flat().data() == first.get()->indices);
    const pb::Result second = std::move(first);
    CHECK(!first && first.values().empty() && second.objective() == 5);
    Indices columns;
    for (pb::View<std::uint32_t> pair : pairs) columns.push_back(pair[1]);
    CHECK(columns == Indices{1, 0});
    CHECK(std::string(to_string(pb::Status::internal_error)) == "internal_error");
    CHECK(std::string(to_string(pb::Stop::cancelled)) == "cancelled");
    CHECK(std::string(to_string(pb::Stop{-1})) == "unknown");
    CHECK(std::string(pb::version()) == planbound_version() && std::string(pb::simd()) == planbound_simd());
}

static void options() {
    const Doubles cube = numbers(40 * 40 * 40, 5), cost = distances(numbers(2 * 60, 6));
    pb::Options options;
    options.maximize = true, options.seed = 7, options.gap = 1e-3;
    options.work_limit = 3000000, options.time_limit = 1e3;
    const pb::Result longest = pb::tour_solve(cost, options), start = pb::result_new(longest.indices());
    options.start = &start;
    planbound_options c = {sizeof c, 1, 1, 7, 1e3, 3000000, 1e-3, start.get(), nullptr, nullptr};
    SAME(pb::tour_solve(cost, options), planbound_tour_solve(60, cost.data(), &c));
    CHECK(equal(start.indices().flat(), longest.indices().flat()));

    int calls = 0;
    options = {};
    options.progress = [&](const pb::Progress &) { ++calls; };
    CHECK(pb::axial_solve({40, 40, 40}, cube, options) && calls > 0);
    options.progress = [](const pb::Progress &) { return true; };
    CHECK(pb::axial_solve({40, 40, 40}, cube, options).stop() == pb::Stop::cancelled);
    options.progress = nullptr;
    CHECK(!options.progress && !pb::ProgressFunction(std::function<void(const pb::Progress &)>()));
#ifdef __cpp_exceptions
    calls = 0;
    options.progress = [&](const pb::Progress &) { throw std::runtime_error(std::to_string(++calls)); };
    std::string caught;
    try {
        (void)pb::axial_solve({40, 40, 40}, cube, options);
    } catch (const std::runtime_error &error) {
        caught = error.what();
    }
    CHECK(caught == "1" && calls == 1);
#endif
}

int main() {
    for (auto part : {flows, transport, tables_keep_their_numbers, assignments, graphs, files, ownership, options}) {
        part();
    }
    std::printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}
