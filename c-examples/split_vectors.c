/* Splits vectors into the two groups that differ most.
 *
 * Each vector holds one shop's sales by department, as differences from the average shop. Giving each shop a sign so
 * that the signed sum is longest separates the shops into two kinds, and the sum shows what sets them apart.
 */
#include "example.h"

enum { SHOPS = 10, DEPARTMENTS = 4 };

static const char *const shop[SHOPS] = {"Harbour", "Station", "Old Town", "Ring Road", "Campus",
                                        "Airport", "Meadows", "Market",   "Hillside",  "Riverside"};
static const char *const department[DEPARTMENTS] = {"fresh food", "ready meals", "household", "drinks"};
static const double sales[SHOPS][DEPARTMENTS] = {
    {31, 24, 12, 33}, {14, 47, 6, 33},  {38, 21, 17, 24}, {41, 9, 35, 15},  {17, 42, 9, 32},
    {8, 51, 4, 37},   {44, 11, 29, 16}, {49, 15, 14, 22}, {39, 14, 30, 17}, {26, 33, 15, 26},
};

int main(void) {
    double vectors[SHOPS * DEPARTMENTS];
    for (int j = 0; j < DEPARTMENTS; j++) {
        double mean = 0;
        for (int i = 0; i < SHOPS; i++) mean += sales[i][j] / SHOPS;
        for (int i = 0; i < SHOPS; i++) vectors[i * DEPARTMENTS + j] = sales[i][j] - mean;
    }

    planbound_options options = example_options();
    planbound_result *split =
        example_check(planbound_longest_sum_solve(SHOPS, DEPARTMENTS, vectors, PLANBOUND_SUM_SIGNS, 2, &options));
    printf("The groups differ by %.1f, and no split differs by more than %.1f.\n", split->objective, split->bound);

    for (int sign = 1; sign >= -1; sign -= 2) {
        const char *before = sign > 0 ? "First group: " : "Second group: ";
        for (int i = 0; i < SHOPS; i++) {
            if (split->values[i] != sign) continue;
            printf("%s%s", before, shop[i]);
            before = ", ";
        }
        printf("\n");
    }
    printf("First minus second:\n");
    for (int j = 0; j < DEPARTMENTS; j++) {
        double difference = 0;
        for (int i = 0; i < SHOPS; i++) difference += split->values[i] * vectors[i * DEPARTMENTS + j];
        printf("  %-12s %+7.1f\n", department[j], difference);
    }

    planbound_result_free(split);
    return EXIT_SUCCESS;
}
