/* A patrol route and its backup. Both visit every post, and they share no leg, so whichever leg is closed, one of
 * them is still open. The backup is walked one night in four, so its legs count for a third as much.
 */
#include "example.h"

#define POSTS 12

static const struct {
    const char *name;
    double x, y; /* metres */
} posts[POSTS] = {
    {"gate", 0, 0},     {"office", 120, 40},  {"garage", 310, 10}, {"pumps", 480, 90},
    {"dock", 560, 260}, {"crane", 430, 380},  {"silo", 290, 450},  {"mast", 90, 420},
    {"shed", -30, 280}, {"boiler", 140, 210}, {"store", 280, 170}, {"yard", 330, 300},
};

static void print_route(const char *title, const uint32_t *order, const double *metres) {
    double length = 0;
    printf("%s:", title);
    for (size_t at = 0; at < POSTS; at++) {
        printf(" %s >", posts[order[at]].name);
        length += metres[order[at] * POSTS + order[(at + 1) % POSTS]];
    }
    printf(" %s (%.0f m)\n", posts[order[0]].name, length);
}

int main(void) {
    double metres[POSTS * POSTS], usual[POSTS * POSTS], backup[POSTS * POSTS];
    for (size_t i = 0; i < POSTS; i++)
        for (size_t j = 0; j < POSTS; j++)
            metres[i * POSTS + j] = round(hypot(posts[i].x - posts[j].x, posts[i].y - posts[j].y));
    /* There is no way from the pumps to the dock. */
    metres[3 * POSTS + 4] = metres[4 * POSTS + 3] = INFINITY;
    /* What a leg adds to four nights' walking. */
    for (size_t leg = 0; leg < POSTS * POSTS; leg++) usual[leg] = 3 * metres[leg], backup[leg] = metres[leg];

    planbound_options options = example_options();
    planbound_result *routes = example_check(planbound_two_tours_solve(POSTS, usual, backup, &options));
    print_route("patrol", routes->indices, metres);
    print_route("backup", routes->indices + POSTS, metres);
    printf("%.0f m in four nights; no two routes take less than %.0f m\n", routes->objective, routes->bound);
    planbound_result_free(routes);
    return EXIT_SUCCESS;
}
