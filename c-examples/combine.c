/* Runs local search on an axial assignment from many random starts, and combines the local optima.
 *
 *     combine [TENSOR_FILE]
 */
#include "example.h"

enum { SIZE = 14, STARTS = 500 };

static void show(const char *method, planbound_result *result, double optimum) {
    example_check(result);
    printf("%-22s %10g  %+g\n", method, result->objective, result->objective - optimum);
    planbound_result_free(result);
}

/* Every index must have n values. */
static int compare(size_t rank, const size_t *dims, const double *cost) {
    size_t n = dims[0];
    uint32_t *tuples = malloc(STARTS * n * rank * sizeof *tuples);
    double *costs = malloc(STARTS * n * sizeof *costs);
    if (!tuples || !costs) {
        free(tuples);
        free(costs);
        return EXIT_FAILURE;
    }

    /* Combining needs only each solution's tuples and their costs. */
    planbound_options options = example_options();
    double single = INFINITY;
    for (size_t start = 0; start < STARTS; start++) {
        options.seed = start;
        planbound_result *local = example_check(planbound_axial_improve(rank, dims, cost, NULL, &options));
        for (size_t row = 0; row < n; row++) {
            size_t cell = 0;
            for (size_t axis = 0; axis < rank; axis++) {
                uint32_t value = local->indices[row * rank + axis];
                tuples[(start * n + row) * rank + axis] = value;
                cell = cell * n + value;
            }
            costs[start * n + row] = cost[cell];
        }
        if (local->objective < single) single = local->objective;
        planbound_result_free(local);
    }

    planbound_result *solved = example_check(planbound_axial_solve(rank, dims, cost, &options));
    double best = solved->objective;
    printf("%-22s %10g  %s\n", "axial_solve", best, solved->optimal ? "proven optimal" : "not proven");
    planbound_result_free(solved);

    printf("%-22s %10g  %+g\n", "best local optimum", single, single - best);
    show("1: random order", planbound_combine_random(rank, n, STARTS, tuples, costs, &options), best);
    show("2: sorted order", planbound_combine_sorted(rank, n, STARTS, tuples, costs, &options), best);
    show("3: shuffled orders", planbound_combine_shuffled(rank, n, STARTS, tuples, costs, 0, &options), best);
    show("optimal combination", planbound_combine_solve(rank, n, STARTS, tuples, costs, &options), best);
    free(tuples);
    free(costs);
    return EXIT_SUCCESS;
}

static int compare_file(const char *path) {
    planbound_tensor *tensor = planbound_tensor_read(path, 0);
    const char *fault = tensor->status == PLANBOUND_OK ? NULL : tensor->message;
    for (size_t axis = 1; axis < tensor->rank; axis++)
        if (tensor->dims[axis] != tensor->dims[0]) fault = "combining needs indices of equal size";
    if (fault) fprintf(stderr, "%s\n", fault);
    int status = fault ? EXIT_FAILURE : compare(tensor->rank, tensor->dims, tensor->cost);
    planbound_tensor_free(tensor);
    return status;
}

int main(int argc, char **argv) {
    if (argc > 1) return compare_file(argv[1]);

    static double cost[SIZE * SIZE * SIZE];
    const size_t dims[] = {SIZE, SIZE, SIZE};
    uint32_t state = 3;
    for (size_t cell = 0; cell < SIZE * SIZE * SIZE; cell++) {
        state = state * 1664525u + 1013904223u;
        cost[cell] = (state >> 16) % 301;
    }
    return compare(3, dims, cost);
}
