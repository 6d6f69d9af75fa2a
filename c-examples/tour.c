/* Runs each tour algorithm on a TSPLIB file, and draws the shortest tour found.
 *
 *     tour [FILE.tsp [PICTURE.svg]]
 *
 * With no file it makes up 40 towns. The picture goes to tour.svg by default.
 */
#include <string.h>

#include "example.h"

#define TOWNS 40

typedef planbound_result *(*solver)(size_t n, const double *cost, const planbound_options *options);

/* Prints one algorithm's line of the table, and passes its result on. */
static planbound_result *show(const char *name, planbound_result *result) {
    if (example_done(result)->status != PLANBOUND_OK) {
        printf("  %-21s %s\n", name, result->message);
        return result;
    }
    printf("  %-21s %12.10g %12.10g %8.3f%% %8.3f s", name, result->objective, result->bound, 100 * result->gap,
           result->seconds);
    if (!isnan(result->guarantee)) printf("  ratio %.3g guaranteed", result->guarantee);
    puts(result->optimal ? "  optimal" : "");
    return result;
}

static planbound_result *run(const char *name, solver solve, int maximize, size_t n, const double *cost) {
    planbound_options options = example_options();
    options.maximize = maximize;
    return show(name, solve(n, cost, &options));
}

/* These need no matrix. Their distances are not rounded, so their lengths differ a little from those above. */
static void compare_on_points(size_t n, size_t dim, const double *points) {
    planbound_options options = example_options();
    puts("longest, from the points");
    planbound_result_free(show("Serdyukov", planbound_max_tour_points_serdyukov(n, dim, points, 0, &options)));
    planbound_result_free(show("Gimadi", planbound_max_tour_points_gimadi(n, dim, points, 0, &options)));
    planbound_result_free(show("lattice", planbound_max_tour_points_lattice(n, dim, points, &options)));
    planbound_result_free(show("max_tour_points_solve", planbound_max_tour_points_solve(n, dim, points, &options)));
}

/* `points` has `dim` coordinates for each vertex. The one numbered `across` runs left to right. */
static int draw(const char *path, const planbound_result *tour, const double *points, size_t dim, size_t across) {
    const double side = 760, margin = 20, caption = 30;
    const double *x = points + across, *y = points + 1 - across;
    double left = x[0], right = x[0], bottom = y[0], top = y[0];
    for (size_t i = 0; i < tour->width; i++) {
        left = fmin(left, x[i * dim]), right = fmax(right, x[i * dim]);
        bottom = fmin(bottom, y[i * dim]), top = fmax(top, y[i * dim]);
    }
    double extent = fmax(right - left, top - bottom), scale = extent > 0 ? side / extent : 1;
    double radius = fmin(4, 60 / sqrt((double)tour->width));

    FILE *svg = fopen(path, "w");
    if (!svg) return perror(path), EXIT_FAILURE;
    fprintf(svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%.0f' height='%.0f'>\n", side + 2 * margin,
            (top - bottom) * scale + 2 * margin + caption);
    fprintf(svg, "<rect width='100%%' height='100%%' fill='white'/>\n");
    fprintf(svg, "<text x='%g' y='28' font-family='sans-serif' font-size='16'>", margin);
    fprintf(svg, "%zu stops, length %.10g, proven gap %.2f%%</text>\n", tour->width, tour->objective, 100 * tour->gap);
    fprintf(svg, "<g transform='translate(%g %g)'>\n", margin, margin + caption);
    fprintf(svg, "<polygon fill='none' stroke='#2563a8' stroke-width='1.5' stroke-linejoin='round' points='");
    for (size_t at = 0; at < tour->width; at++) {
        size_t i = tour->indices[at];
        fprintf(svg, "%.1f,%.1f ", (x[i * dim] - left) * scale, (top - y[i * dim]) * scale);
    }
    fprintf(svg, "'/>\n");
    for (size_t i = 0; i < tour->width; i++)
        fprintf(svg, "<circle cx='%.1f' cy='%.1f' r='%.1f'/>\n", (x[i * dim] - left) * scale,
                (top - y[i * dim]) * scale, radius);
    fprintf(svg, "</g>\n</svg>\n");
    if (fclose(svg) != 0) return perror(path), EXIT_FAILURE;
    printf("drew the shortest tour in %s\n", path);
    return EXIT_SUCCESS;
}

/* Gives the shortest tour found. */
static planbound_result *compare(size_t n, const double *cost) {
    printf("%-23s %12s %12s %9s %10s\nshortest\n", "", "length", "bound", "gap", "time");
    planbound_result_free(run("Christofides", planbound_min_tour_christofides, 0, n, cost));
    planbound_result *best = run("tour_solve", planbound_tour_solve, 0, n, cost);
    puts("longest");
    planbound_result_free(run("Serdyukov", planbound_max_tour_serdyukov, 1, n, cost));
    planbound_result_free(run("Kostochka-Serdyukov", planbound_max_tour_kostochka_serdyukov, 1, n, cost));
    planbound_result_free(run("tour_solve", planbound_tour_solve, 1, n, cost));
    return best;
}

static int finish(planbound_result *best, const double *points, size_t dim, size_t across, const char *picture) {
    int status = best->status == PLANBOUND_OK ? EXIT_SUCCESS : EXIT_FAILURE;
    if (!points) puts("the file has no points, so there is no picture");
    else if (status == EXIT_SUCCESS) status = draw(picture, best, points, dim, across);
    planbound_result_free(best);
    return status;
}

int main(int argc, char **argv) {
    const char *picture = argc > 2 ? argv[2] : "tour.svg";
    if (argc < 2) {
        static double points[2 * TOWNS], cost[TOWNS * TOWNS];
        uint32_t state = 1;
        for (size_t i = 0; i < 2 * TOWNS; i++) points[i] = ((state = state * 1664525u + 1013904223u) >> 16) % 1000;
        for (size_t i = 0; i < TOWNS; i++)
            for (size_t j = 0; j < TOWNS; j++)
                cost[i * TOWNS + j] = ceil(hypot(points[2 * i] - points[2 * j], points[2 * i + 1] - points[2 * j + 1]));
        planbound_result *best = compare(TOWNS, cost);
        compare_on_points(TOWNS, 2, points);
        return finish(best, points, 2, 0, picture);
    }

    planbound_tsplib *file = planbound_tsplib_read(argv[1], PLANBOUND_TSPLIB_MATRIX);
    int status = EXIT_FAILURE;
    if (file->status != PLANBOUND_OK) {
        fprintf(stderr, "%s\n", file->message);
    } else {
        printf("%s: %zu cities, %s\n", file->name, file->n, file->weight_type);
        if (file->fixed_edge_count > 0) puts("the file's fixed edges are ignored");
        planbound_result *best = compare(file->n, file->cost);
        if (strncmp(file->weight_type, "EUC", 3) == 0 || strcmp(file->weight_type, "CEIL_2D") == 0)
            compare_on_points(file->n, file->dim, file->points);
        /* GEO gives the latitude first. */
        size_t across = !file->display && strcmp(file->weight_type, "GEO") == 0;
        status = finish(best, file->display ? file->display : file->points, file->display ? 2 : file->dim, across,
                        picture);
    }
    planbound_tsplib_free(file);
    return status;
}
