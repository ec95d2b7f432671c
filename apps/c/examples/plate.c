// Meshes a square plate with a square hole, and prints it in the OFF format.
#include <delone.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void check(delone_status status) {
    if (status != DELONE_OK) {
        (void)fprintf(stderr, "%s\n", delone_message());
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    const double given[] = {0, 0, 9, 0, 9, 9, 0, 9, 4, 4, 5, 4, 5, 5, 4, 5};
    const uint32_t rings[] = {0, 1, 2, 3, 4, 5, 6, 7};
    const size_t ring_sizes[] = {4, 4};

    delone_constraints *plate = NULL;
    check(delone_constraints_new(DELONE_ENCLOSED, &plate));
    check(delone_constraints_add_polygon(plate, rings, ring_sizes, 2, 0));

    delone_options *options = NULL;
    check(delone_options_new(&options));
    check(delone_options_set(options, DELONE_MIN_ANGLE, 30));
    check(delone_options_set(options, DELONE_MAX_AREA, 2));

    delone_mesh *mesh = NULL;
    check(delone_triangulate(given, 8, NULL, plate, options, &mesh));
    delone_options_free(options);
    delone_constraints_free(plate);

    const double *points = NULL;
    const uint32_t *cells = NULL;
    size_t point_count = 0;
    size_t cell_count = 0;
    check(delone_mesh_doubles(mesh, DELONE_POINTS, &points, &point_count));
    check(delone_mesh_indices(mesh, DELONE_CELLS, &cells, &cell_count));

    printf("OFF\n%zu %zu 0\n", point_count, cell_count);
    for (size_t i = 0; i < point_count; i++) {
        printf("%.17g %.17g 0\n", points[2 * i], points[2 * i + 1]);
    }
    for (size_t i = 0; i < cell_count; i++) {
        const uint32_t *cell = &cells[3 * i];
        printf("3 %" PRIu32 " %" PRIu32 " %" PRIu32 "\n", cell[0], cell[1], cell[2]);
    }
    delone_mesh_free(mesh);
    return 0;
}
