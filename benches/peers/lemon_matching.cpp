// LEMON's heaviest perfect matching of a complete graph.

#include <lemon/full_graph.h>
#include <lemon/matching.h>

#include <cmath>
#include <cstddef>

// The weight of the matching, for a symmetric n x n matrix.
extern "C" double max_perfect(std::size_t n, const double *weight) {
    using Graph = lemon::FullGraph;
    const Graph graph(static_cast<int>(n));
    Graph::EdgeMap<double> weights(graph);
    for (Graph::EdgeIt edge(graph); edge != lemon::INVALID; ++edge) {
        weights[edge] = weight[Graph::index(graph.v(edge)) * n + Graph::index(graph.u(edge))];
    }
    lemon::MaxWeightedPerfectMatching<Graph, Graph::EdgeMap<double>> matching(graph, weights);
    return matching.run() ? matching.matchingWeight() : NAN;
}
