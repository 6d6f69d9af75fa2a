/* Links the detections of three video frames into tracks, preferring straight and steady motion.
 *
 *     tracking [DETECTIONS.csv [FIRST_FRAME]]
 *
 * The file is in the MOTChallenge format: frame,id,left,top,width,height,... The frames may hold different numbers
 * of detections, and as many tracks are made as the emptiest one allows.
 */
#include "example.h"

enum { MOST = 128 }; /* detections in a frame */

typedef struct {
    double x, y;
} point;

static point seen[3][MOST] = {
    {{100, 200}, {180, 205}, {400, 90}, {520, 310}},
    {{395, 120}, {151, 203}, {33, 400}, {130, 201}, {500, 300}},
    {{121, 200}, {481, 289}, {161, 203}, {391, 151}},
};
static size_t counts[3] = {4, 5, 4};

/* Reads the centres of the boxes in three frames. Returns what went wrong, or NULL. */
static const char *read_frames(FILE *file, long first) {
    char line[512];
    counts[0] = counts[1] = counts[2] = 0;
    while (fgets(line, sizeof line, file)) {
        long frame;
        double left, top, width, height;
        int fields = sscanf(line, "%ld ,%*f ,%lf ,%lf ,%lf ,%lf", &frame, &left, &top, &width, &height);
        if (fields == EOF) continue; /* a blank line */
        if (fields != 5) return "a line is not frame,id,left,top,width,height";
        if (frame < first || frame - first > 2) continue;
        size_t *count = &counts[frame - first];
        if (*count == MOST) return "a frame has too many detections";
        seen[frame - first][(*count)++] = (point){left + width / 2, top + height / 2};
    }
    return counts[0] && counts[1] && counts[2] ? NULL : "one of the three frames has no detections";
}

int main(int argc, char **argv) {
    if (argc > 1) {
        FILE *file = fopen(argv[1], "r");
        const char *fault = file ? read_frames(file, argc > 2 ? labs(atol(argv[2])) : 1) : "cannot be opened";
        if (file) fclose(file);
        if (fault) {
            fprintf(stderr, "%s: %s\n", argv[1], fault);
            return EXIT_FAILURE;
        }
    }

    /* A track costs its acceleration, which no sum of costs between two frames can express, and a little for speed. */
    static double cost[MOST * MOST * MOST];
    double *cell = cost;
    for (const point *a = seen[0]; a < seen[0] + counts[0]; a++)
        for (const point *b = seen[1]; b < seen[1] + counts[1]; b++)
            for (const point *c = seen[2]; c < seen[2] + counts[2]; c++)
                *cell++ = hypot(a->x - 2 * b->x + c->x, a->y - 2 * b->y + c->y) + 0.05 * hypot(c->x - a->x, c->y - a->y);

    planbound_options options = example_options();
    planbound_result *tracks = example_check(planbound_axial_solve(3, counts, cost, &options));
    printf("%zu, %zu and %zu detections make %zu tracks, at cost %.2f (%s)\n", counts[0], counts[1], counts[2],
           tracks->rows, tracks->objective, tracks->optimal ? "proven optimal" : "not proven");
    for (size_t track = 0; track < tracks->rows; track++)
        for (size_t frame = 0; frame < 3; frame++) {
            point at = seen[frame][tracks->indices[3 * track + frame]];
            printf("(%6.1f, %6.1f)%s", at.x, at.y, frame < 2 ? " -> " : "\n");
        }
    planbound_result_free(tracks);
    return EXIT_SUCCESS;
}
