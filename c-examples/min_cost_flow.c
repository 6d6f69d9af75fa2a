/* Min-cost flow.
 *
 *     min_cost_flow [FILE]
 *
 * Solves a DIMACS file. With none, it solves a plant x depot x customer problem twice: as a network built by hand and
 * split into cycles, and through planbound_transport_solve, which builds that network itself.
 */
#include "example.h"

static int solve_file(const char *path) {
    planbound_dimacs *file = planbound_dimacs_read(path, 0);
    if (file->status != PLANBOUND_OK) {
        fprintf(stderr, "%s\n", file->message);
        planbound_dimacs_free(file);
        return EXIT_FAILURE;
    }
    planbound_options options = example_options();
    planbound_result *flow = planbound_flow_solve(file->nodes, file->supply, NULL, file->arcs, file->tail, file->head,
                                                  file->cost, file->lower, file->upper, &options);
    example_done(flow);
    printf("%zu nodes, %zu arcs\n", file->nodes, file->arcs);
    planbound_dimacs_free(file);
    printf("cost %.17g in %.2f ms\n", example_check(flow)->objective, 1e3 * flow->seconds);
    planbound_result_free(flow);
    return 0;
}

static const double output[] = {8, 7}, throughput[] = {6, 9}, demand[] = {5, 7};
static const double inbound[] = {1, 4, 3, 2}, outbound[] = {2, 6, 5, 1};

/* The hub feeds the plants, and the customers feed it. A depot is two nodes, with its capacity on the arc between. */
enum { HUB = 0, PLANT = 1, DEPOT_IN = 3, DEPOT_OUT = 5, CUSTOMER = 7, NODES = 9, ARCS = 14 };
static uint32_t tail[ARCS], head[ARCS];
static double cost[ARCS], lower[ARCS], upper[ARCS];

static void add_arc(uint32_t from, uint32_t to, double price, double least, double most) {
    static size_t arc;
    tail[arc] = from, head[arc] = to, cost[arc] = price, lower[arc] = least, upper[arc] = most;
    arc++;
}

static double by_hand(void) {
    for (uint32_t a = 0; a < 2; a++) {
        add_arc(HUB, PLANT + a, 0, 0, output[a]);
        add_arc(DEPOT_IN + a, DEPOT_OUT + a, 0, 0, throughput[a]);
        add_arc(CUSTOMER + a, HUB, 0, demand[a], INFINITY);
        for (uint32_t b = 0; b < 2; b++) {
            add_arc(PLANT + a, DEPOT_IN + b, inbound[2 * a + b], 0, INFINITY);
            add_arc(DEPOT_OUT + a, CUSTOMER + b, outbound[2 * a + b], 0, INFINITY);
        }
    }
    planbound_result *flow =
        example_check(planbound_flow_solve(NODES, NULL, NULL, ARCS, tail, head, cost, lower, upper, NULL));
    planbound_result *cycles = example_check(planbound_flow_cycles(NODES, ARCS, tail, head, flow->values, NULL));
    double objective = flow->objective;
    printf("as a network: cost %g\n", objective);
    for (size_t row = 0; row < cycles->rows; row++) { /* each cycle begins at the hub, and is one tuple */
        uint32_t cycle = cycles->indices[2 * row], node = head[cycles->indices[2 * row + 1]];
        if (node == HUB) printf(": %g\n", cycles->values[cycle]);
        else if (node < DEPOT_IN) printf("  plant %u", node - PLANT);
        else if (node < DEPOT_OUT) printf(", depot %u", node - DEPOT_IN);
        else if (node >= CUSTOMER) printf(", customer %u", node - CUSTOMER);
    }
    planbound_result_free(cycles);
    planbound_result_free(flow);
    return objective;
}

static double by_tables(void) {
    const size_t dims[] = {2, 2, 2};
    const planbound_table tables[] = {
        {.rank = 1, .axes = (uint32_t[]){0}, .upper = output},
        {.rank = 1, .axes = (uint32_t[]){1}, .upper = throughput},
        {.rank = 1, .axes = (uint32_t[]){2}, .lower = demand},
        {.rank = 2, .axes = (uint32_t[]){0, 1}, .cost = inbound},
        {.rank = 2, .axes = (uint32_t[]){1, 2}, .cost = outbound},
    };
    planbound_result *plan = example_check(planbound_transport_solve(3, dims, 5, tables, NULL));
    double objective = plan->objective;
    printf("as tables: cost %g\n", objective);
    for (size_t row = 0; row < plan->rows; row++) {
        const uint32_t *tuple = plan->indices + 3 * row;
        printf("  plant %u, depot %u, customer %u: %g\n", tuple[0], tuple[1], tuple[2], plan->values[row]);
    }
    planbound_result_free(plan);
    return objective;
}

int main(int argc, char **argv) {
    if (argc > 1) return solve_file(argv[1]);
    double first = by_hand();
    return by_tables() == first ? 0 : EXIT_FAILURE;
}
