/* What the examples share: a progress line on a terminal, and a check of the status.
 *
 *     planbound_options options = example_options();
 *     planbound_result *result = example_check(planbound_tour_solve(n, cost, &options));
 */
#ifndef PLANBOUND_EXAMPLE_H
#define PLANBOUND_EXAMPLE_H

#include <math.h>
#include <planbound.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef _WIN32
#include <io.h>
#define EXAMPLE_ON_TERMINAL _isatty(2)
#else
#include <unistd.h>
#define EXAMPLE_ON_TERMINAL isatty(2)
#endif

/* Redraws one line on standard error, once a solve has run for a quarter of a second. */
static inline int32_t example_progress(void *user, const planbound_progress *now) {
    (void)user;
    if (now->seconds < 0.25) return 0;
    fprintf(stderr, "\r%6.1f s", now->seconds);
    if (isfinite(now->objective)) fprintf(stderr, "  objective %.10g", now->objective);
    if (isfinite(now->bound)) fprintf(stderr, "  bound %.10g", now->bound);
    if (isfinite(now->objective - now->bound) && now->objective != now->bound)
        fprintf(stderr, "  gap %.3f%%",
                100 * fmin(1, fabs(now->objective - now->bound) / fmax(fabs(now->objective), fabs(now->bound))));
    fputs("\033[K", stderr);
    return 0; /* nonzero would cancel */
}

/* The default options, with the progress line if standard error is a terminal. */
static inline planbound_options example_options(void) {
    planbound_options options = PLANBOUND_OPTIONS_INIT;
    if (EXAMPLE_ON_TERMINAL) options.progress = example_progress;
    return options;
}

/* Erases the progress line, and passes the result on whatever its status. */
static inline planbound_result *example_done(planbound_result *result) {
    if (EXAMPLE_ON_TERMINAL) fputs("\r\033[K", stderr);
    return result;
}

/* Erases the progress line, and passes a solution on. With none, it prints why and exits. */
static inline planbound_result *example_check(planbound_result *result) {
    if (example_done(result)->status == PLANBOUND_OK) return result;
    fprintf(stderr, "no solution: %s\n", result->message);
    planbound_result_free(result);
    exit(EXIT_FAILURE);
}

#endif
