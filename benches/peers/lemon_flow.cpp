// LEMON's min-cost flow solvers, from buffers in memory to the flows, on its fastest graph and number types.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace {

using Graph = lemon::StaticDigraph;

// Arcs in rising order of tail, as StaticDigraph needs them.
template <typename Number>
struct Network {
    std::vector<std::pair<int, int>> ends;
    std::vector<Number> cost, upper, supply;

    void reserve(size_t arcs) { ends.reserve(arcs), cost.reserve(arcs), upper.reserve(arcs); }

    void add(int tail, int head, double price, double most) {
        if (std::isinf(price)) return;
        ends.emplace_back(tail, head);
        cost.push_back(static_cast<Number>(price));
        upper.push_back(std::isinf(most) ? std::numeric_limits<Number>::max() : static_cast<Number>(most));
    }

    // A map that reads a vector in place.
    template <typename Item>
    struct Map {
        using Key = Item;
        using Value = Number;
        const std::vector<Number> &values;
        Number operator[](Item item) const { return values[Graph::id(item)]; }
    };

    template <typename Solver>
    double solve() const {
        Graph graph;
        graph.build(static_cast<int>(supply.size()), ends.begin(), ends.end());
        Solver solver(graph);
        solver.costMap(Map<Graph::Arc>{cost}).upperMap(Map<Graph::Arc>{upper}).supplyMap(Map<Graph::Node>{supply});
        if (solver.run() != Solver::OPTIMAL) return NAN;
        return static_cast<double>(solver.template totalCost<int64_t>());
    }
};

template <typename Number>
double solve_list(bool scaling, int nodes, const double *supply, size_t arcs, const uint32_t *tail, const uint32_t *head,
                  const double *cost, const double *upper) {
    std::vector<size_t> next(nodes + 1), order(arcs);
    for (size_t arc = 0; arc < arcs; arc++) next[tail[arc] + 1]++;
    for (int node = 0; node < nodes; node++) next[node + 1] += next[node];
    for (size_t arc = 0; arc < arcs; arc++) order[next[tail[arc]]++] = arc;
    Network<Number> network;
    network.reserve(arcs);
    network.supply.assign(supply, supply + nodes);
    for (size_t arc : order) network.add(tail[arc], head[arc], cost[arc], upper[arc]);
    return scaling ? network.template solve<lemon::CostScaling<Graph, Number, Number>>()
                   : network.template solve<lemon::NetworkSimplex<Graph, Number, Number>>();
}

// The network that a user would build by hand: a source that feeds the first layer unless that is exactly balanced, two
// nodes for each site of a middle layer, and the demands at the last.
template <typename Number>
double solve_layers(size_t layers, const int64_t *sizes, const double *const *sites, const double *const *costs,
                    const double *const *limits) {
    auto total = [&](size_t layer) {
        double sum = 0;
        for (int64_t site = 0; site < sizes[layer]; site++) sum += sites[layer][site];
        return sum;
    };
    Network<Number> network;
    size_t arcs = 0, nodes = 1;
    for (size_t layer = 0; layer < layers; layer++) {
        arcs += sizes[layer] * (layer + 1 < layers ? 1 + sizes[layer + 1] : 0);
        nodes += sizes[layer] * (layer > 0 && layer + 1 < layers ? 2 : 1);
    }
    network.reserve(arcs);
    network.supply.resize(nodes);
    bool balanced = total(0) == total(layers - 1);
    for (int site = 0; site < sizes[0]; site++) {
        if (balanced) network.supply[1 + site] = static_cast<Number>(sites[0][site]);
        else network.add(0, 1 + site, 0, sites[0][site]);
    }
    network.supply[0] = balanced ? 0 : static_cast<Number>(total(layers - 1));
    int first = 1;
    for (size_t layer = 0; layer + 1 < layers; layer++) {
        int rows = static_cast<int>(sizes[layer]), columns = static_cast<int>(sizes[layer + 1]);
        if (layer > 0) {
            for (int site = 0; site < rows; site++) network.add(first + site, first + rows + site, 0, sites[layer][site]);
            first += rows;
        }
        for (int row = 0; row < rows; row++)
            for (int column = 0; column < columns; column++) {
                size_t cell = static_cast<size_t>(row) * columns + column;
                network.add(first + row, first + rows + column, costs[layer][cell],
                            limits[layer] ? limits[layer][cell] : INFINITY);
            }
        first += rows;
    }
    for (int site = 0; site < sizes[layers - 1]; site++)
        network.supply[first + site] = -static_cast<Number>(sites[layers - 1][site]);
    return network.template solve<lemon::NetworkSimplex<Graph, Number, Number>>();
}

}  // namespace

// `wide` asks for 64-bit numbers, where 32 bits would overflow.
extern "C" double list(int64_t wide, int64_t scaling, int64_t nodes, const double *supply, size_t arcs,
                       const uint32_t *tail, const uint32_t *head, const double *cost, const double *upper) {
    return (wide ? solve_list<int64_t> : solve_list<int>)(scaling, static_cast<int>(nodes), supply, arcs, tail, head, cost,
                                                          upper);
}

extern "C" double layers(int64_t wide, size_t count, const int64_t *sizes, const double *const *sites,
                         const double *const *costs, const double *const *limits) {
    return (wide ? solve_layers<int64_t> : solve_layers<int>)(count, sizes, sites, costs, limits);
}
