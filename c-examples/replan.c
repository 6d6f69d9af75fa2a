/* Re-plans day after day as prices and orders drift. Each day starts from the result of the day before. */
#include "example.h"

enum { PLANTS = 100, DEPOTS = 150, CUSTOMERS = 600, DAYS = 5 };
static double output[PLANTS], throughput[DEPOTS], demand[CUSTOMERS];
static double inbound[PLANTS * DEPOTS], outbound[DEPOTS * CUSTOMERS];

static double between(double low, double high) { return low + (high - low) * rand() / RAND_MAX; }

static void fill(double *values, size_t count, double low, double high) {
    for (size_t at = 0; at < count; at++) values[at] = round(between(low, high));
}

/* One value in a hundred changes by up to a tenth. */
static void drift(double *values, size_t count) {
    for (size_t at = 0; at < count; at++)
        if (rand() % 100 == 0) values[at] = round(values[at] * between(0.9, 1.1));
}

int main(void) {
    const size_t dims[] = {PLANTS, DEPOTS, CUSTOMERS};
    const planbound_table tables[] = {
        {.rank = 1, .axes = (uint32_t[]){0}, .upper = output},
        {.rank = 2, .axes = (uint32_t[]){0, 1}, .cost = inbound},
        {.rank = 1, .axes = (uint32_t[]){1}, .upper = throughput},
        {.rank = 2, .axes = (uint32_t[]){1, 2}, .cost = outbound},
        {.rank = 1, .axes = (uint32_t[]){2}, .lower = demand},
    };
    fill(output, PLANTS, 3000, 5000);
    fill(throughput, DEPOTS, 2000, 4000);
    fill(demand, CUSTOMERS, 100, 1000);
    fill(inbound, PLANTS * DEPOTS, 1, 10000);
    fill(outbound, DEPOTS * CUSTOMERS, 1, 10000);

    planbound_options options = example_options();
    planbound_result *yesterday = NULL;
    for (int day = 0; day < DAYS; day++) {
        options.start = yesterday;
        planbound_result *today = example_check(planbound_transport_solve(3, dims, 5, tables, &options));
        printf("day %d: cost %.0f in %.2f ms, %s\n", day, today->objective, 1e3 * today->seconds,
               yesterday ? "from yesterday's plan" : "from nothing");
        planbound_result_free(yesterday); /* only now: the start must live through the call */
        yesterday = today;
        drift(outbound, DEPOTS * CUSTOMERS);
        drift(demand, CUSTOMERS);
    }
    planbound_result_free(yesterday);
    return 0;
}
