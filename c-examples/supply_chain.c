/* Plans shipments from plants through depots to customers, at least cost.
 *
 *     supply_chain [FILE]
 *
 * FILE begins with a line "plants depots customers [products]". Then come each customer's demands; each plant's
 * capacities and a fixed cost; a plant x depot matrix of costs for each product; each depot's capacities and a fixed
 * cost; and a depot x customer matrix for each product. Fixed costs are ignored.
 */
#include "example.h"

enum { PLANT, DEPOT, CUSTOMER, PRODUCT, RANK };          /* the indices */
enum { OUTPUT, THROUGHPUT, DEMAND, INBOUND, OUTBOUND };  /* the tables; the first three match the indices */

static size_t dims[RANK] = {3, 2, 4, 1};
static double *numbers[5] = {
    (double[]){60, 50, 40},
    (double[]){70, 90},
    (double[]){35, 25, 40, 30},
    (double[]){4, 9, 6, 5, 11, 3},
    (double[]){3, 5, 9, 12, 10, 8, 4, 5},
};
static const char *names[3][4] = {
    {"Gdansk", "Leipzig", "Turin"}, {"Poznan", "Munich"}, {"Warsaw", "Berlin", "Vienna", "Milan"}};
static int from_file;

static void print_site(size_t axis, size_t site) {
    const char *kinds[] = {"plant", "depot", "customer"};
    if (from_file) printf("%s %zu", kinds[axis], site);
    else printf("%s %s", kinds[axis], names[axis][site]);
}

/* A cell of a table over (site, product). */
static void print_cell(size_t axis, size_t cell) {
    print_site(axis, cell / dims[PRODUCT]);
    if (dims[PRODUCT] > 1) printf(", product %zu", cell % dims[PRODUCT]);
}

static planbound_result *solve(void) {
    static const uint32_t axes[5][3] = {
        {PLANT, PRODUCT}, {DEPOT, PRODUCT}, {CUSTOMER, PRODUCT}, {PRODUCT, PLANT, DEPOT}, {PRODUCT, DEPOT, CUSTOMER}};
    planbound_table tables[] = {
        {.rank = 2, .axes = axes[OUTPUT], .upper = numbers[OUTPUT]},
        {.rank = 2, .axes = axes[THROUGHPUT], .upper = numbers[THROUGHPUT]},
        {.rank = 2, .axes = axes[DEMAND], .lower = numbers[DEMAND]},
        {.rank = 3, .axes = axes[INBOUND], .cost = numbers[INBOUND]},
        {.rank = 3, .axes = axes[OUTBOUND], .cost = numbers[OUTBOUND]},
    };
    planbound_options options = example_options();
    return example_done(planbound_transport_solve(RANK, dims, 5, tables, &options));
}

static void print_busiest_lane(const planbound_result *plan, uint32_t from) {
    const uint32_t axes[] = {from, from + 1};
    planbound_result *lanes = example_check(
        planbound_transport_totals(RANK, dims, plan->rows, plan->indices, plan->values, 2, axes, NULL));
    size_t best = 0;
    for (size_t row = 0; row < lanes->rows; row++)
        if (lanes->values[row] > lanes->values[best]) best = row;
    if (lanes->rows > 0) {
        printf("  %g from ", lanes->values[best]);
        print_site(from, lanes->indices[2 * best]);
        printf(" to ");
        print_site(from + 1, lanes->indices[2 * best + 1]);
        printf("\n");
    }
    planbound_result_free(lanes);
}

/* The prices come table by table. A negative one is what a unit more of that capacity would save. */
static void print_prices(const planbound_result *plan) {
    const double *price = plan->duals;
    for (size_t axis = PLANT; axis <= DEPOT; price += dims[axis++] * dims[PRODUCT]) {
        size_t best = 0;
        for (size_t cell = 0; cell < dims[axis] * dims[PRODUCT]; cell++)
            if (price[cell] < price[best]) best = cell;
        if (price[best] < 0) {
            printf("  %g at ", -price[best]);
            print_cell(axis, best);
        } else {
            printf("  nothing at any %s", axis == PLANT ? "plant" : "depot");
        }
        printf("\n");
    }
}

static void print_conflicts(const planbound_result *result) {
    printf("  %s (short by %g)\n", result->message, result->shortfall);
    for (size_t at = 0, shown = 0; at < result->conflict_count; at++) {
        planbound_conflict c = result->conflicts[at];
        shown = at > 0 && c.group == result->conflicts[at - 1].group ? shown + 1 : 0;
        if (shown == 4) printf("    ...\n");
        if (shown >= 4) continue;
        printf("    ");
        print_cell(c.group, c.cell);
        printf(" %s %g\n", c.upper ? "handles at most" : "needs at least", numbers[c.group][c.cell]);
    }
}

/* Reads rows of `width` numbers, each followed by `extra` that are not kept. */
static double *read_rows(FILE *file, size_t rows, size_t width, size_t extra) {
    double *values = calloc(rows, width * sizeof *values), ignored;
    int good = values != NULL;
    for (size_t row = 0; good && row < rows; row++)
        for (size_t at = 0; good && at < width + extra; at++)
            good = fscanf(file, "%lf", at < width ? &values[row * width + at] : &ignored) == 1;
    if (good) return values;
    fprintf(stderr, "the file has fewer numbers than its first line promises\n");
    exit(EXIT_FAILURE);
}

static void read_model(const char *path) {
    char line[256];
    FILE *file = fopen(path, "r");
    int good = file && fgets(line, sizeof line, file) &&
               sscanf(line, "%zu %zu %zu %zu", &dims[PLANT], &dims[DEPOT], &dims[CUSTOMER], &dims[PRODUCT]) >= 3;
    for (size_t axis = 0; axis < RANK; axis++) good = good && dims[axis] > 0 && dims[axis] < 1000000;
    if (!good) {
        fprintf(stderr, "cannot read \"plants depots customers [products]\" from %s\n", path);
        exit(EXIT_FAILURE);
    }
    numbers[DEMAND] = read_rows(file, dims[CUSTOMER], dims[PRODUCT], 0);
    numbers[OUTPUT] = read_rows(file, dims[PLANT], dims[PRODUCT], 1);
    numbers[INBOUND] = read_rows(file, dims[PRODUCT] * dims[PLANT], dims[DEPOT], 0);
    numbers[THROUGHPUT] = read_rows(file, dims[DEPOT], dims[PRODUCT], 1);
    numbers[OUTBOUND] = read_rows(file, dims[PRODUCT] * dims[DEPOT], dims[CUSTOMER], 0);
    fclose(file);
    from_file = 1;
}

int main(int argc, char **argv) {
    if (argc > 1) read_model(argv[1]);
    planbound_result *plan = example_check(solve());
    printf("cost %.15g, %s, in %.2f ms\n", plan->objective, plan->optimal ? "proven optimal" : "not proven",
           1e3 * plan->seconds);
    printf("the busiest lanes carry\n");
    print_busiest_lane(plan, PLANT);
    print_busiest_lane(plan, DEPOT);
    printf("one more unit of capacity would save\n");
    print_prices(plan);
    planbound_result_free(plan);

    double needed = 0, room = 0;
    for (size_t cell = 0; cell < dims[CUSTOMER] * dims[PRODUCT]; cell++) needed += numbers[DEMAND][cell];
    for (size_t cell = 0; cell < dims[DEPOT] * dims[PRODUCT]; cell++) room += numbers[THROUGHPUT][cell];
    for (size_t cell = 0; room > 0 && cell < dims[DEPOT] * dims[PRODUCT]; cell++)
        numbers[THROUGHPUT][cell] = floor(numbers[THROUGHPUT][cell] * 0.9 * needed / room);
    printf("with the depots cut to 90%% of the demand\n");
    plan = solve();
    if (plan->status == PLANBOUND_INFEASIBLE) print_conflicts(plan);
    else printf("  the cost is %.15g\n", example_check(plan)->objective);
    planbound_result_free(plan);
    for (size_t table = 0; from_file && table < 5; table++) free(numbers[table]);
    return 0;
}
