/* Searches one axial assignment on several machines. In each round every rank searches with a seed of its own, the
 * ranks gather their solutions, and the best combination of them all starts the next round.
 *
 *     mpirun -n 2 axial_mpi
 */
#include <mpi.h>
#include <planbound.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 50, ROUNDS = 4, WORK = 40000000 };

static double cost[N * N * N];

/* One rank's failure must end them all, or the others would wait for it for ever. */
static void require(int holds, const char *message) {
    if (holds) return;
    fprintf(stderr, "axial_mpi: %s\n", message);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    const size_t dims[] = {N, N, N};
    uint32_t state = 1;
    for (size_t cell = 0; cell < N * N * N; cell++) {
        state = state * 1664525u + 1013904223u;
        cost[cell] = (state >> 8) % 100000;
    }

    /* The pool keeps every rank's solution from every round. */
    uint32_t *tuples = malloc((size_t)ROUNDS * ranks * N * 3 * sizeof *tuples);
    double *costs = malloc((size_t)ROUNDS * ranks * N * sizeof *costs);
    require(tuples && costs, "out of memory");
    size_t count = 0;
    planbound_result *best = NULL;

    for (int round = 0; round < ROUNDS; round++) {
        planbound_options options = PLANBOUND_OPTIONS_INIT;
        options.seed = (uint64_t)round * ranks + rank;
        options.work_limit = (uint64_t)WORK << round;
        options.start = best;
        planbound_result *own = planbound_axial_solve(3, dims, cost, &options);
        require(own->status == PLANBOUND_OK, own->message);

        double single, bound;
        MPI_Allgather(own->indices, N * 3, MPI_UINT32_T, tuples + count * N * 3, N * 3, MPI_UINT32_T, MPI_COMM_WORLD);
        MPI_Allreduce(&own->objective, &single, 1, MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD);
        MPI_Allreduce(&own->bound, &bound, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
        for (size_t row = count * N; row < (count + ranks) * N; row++)
            costs[row] = cost[(tuples[3 * row] * N + tuples[3 * row + 1]) * N + tuples[3 * row + 2]];
        count += ranks;
        planbound_result_free(own);

        /* The same arguments give the same answer, so every rank combines and nothing need be sent back. */
        planbound_result_free(best);
        best = planbound_combine_solve(3, N, count, tuples, costs, NULL);
        require(best->status == PLANBOUND_OK, best->message);
        require(bound <= best->objective && best->objective <= single, "the combination is out of its range");
        if (rank == 0)
            printf("round %d: best of %d ranks %g, combined %g, bound %g\n", round + 1, ranks, single, best->objective, bound);
        if (best->objective == bound) break;
    }

    planbound_result_free(best);
    free(tuples);
    free(costs);
    MPI_Finalize();
    return EXIT_SUCCESS;
}
