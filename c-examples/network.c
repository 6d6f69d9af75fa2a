/* Cables 60 sites into one network that uses every port: six at a hub, three at an office, one at a kiosk. */
#include "example.h"

enum { SITES = 60 };

static double random_unit(void) {
    static uint32_t state = 2024;
    state = state * 1664525u + 1013904223u;
    return (state >> 8) / 16777216.0;
}

int main(void) {
    static double km[SITES][SITES];
    double x[SITES], y[SITES];
    uint32_t ports[SITES];
    for (int i = 0; i < SITES; i++) {
        x[i] = 40 * random_unit();
        y[i] = 25 * random_unit();
        ports[i] = i < 4 ? 6 : i < 40 ? 3 : 1;
        for (int j = 0; j < i; j++) km[i][j] = km[j][i] = hypot(x[i] - x[j], y[i] - y[j]);
    }
    km[0][1] = km[1][0] = INFINITY; /* no right of way between these two hubs */

    planbound_options options = example_options();
    options.gap = 0.01; /* within 1% of the shortest is good enough */
    planbound_result *network = example_check(planbound_subgraph_solve(SITES, &km[0][0], ports, &options));
    printf("%zu cables, %.1f km in all; no network is shorter than %.1f km (gap %.2f%%)\n", network->rows,
           network->objective, floor(10 * network->bound) / 10, 100 * network->gap);
    for (size_t cable = 0; cable < network->rows; cable++) {
        uint32_t from = network->indices[2 * cable], to = network->indices[2 * cable + 1];
        if (from == 0) printf("  hub 0 to site %2u: %4.1f km\n", (unsigned)to, km[from][to]);
    }
    planbound_result_free(network);

    /* A plan that cannot be cabled is refused, with the reason. */
    ports[SITES - 1]++;
    network = example_done(planbound_subgraph_solve(SITES, &km[0][0], ports, &options));
    int refused = network->status == PLANBOUND_INFEASIBLE;
    printf("with one more port: %s\n", network->message);
    planbound_result_free(network);
    return refused ? EXIT_SUCCESS : EXIT_FAILURE;
}
