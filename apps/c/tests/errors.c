// Each mistake gives its code and a message, and clears the outputs.
#include <math.h>

#include "check.h"

enum { ARGUMENT = DELONE_BAD_ARGUMENT, INPUT = DELONE_BAD_INPUT };

static const void *askew(const void *pointer) { return (const char *)pointer + 1; }

static void pointers_and_sizes(void) {
    delone_mesh *mesh = (delone_mesh *)&mesh;
    CHECK(strcmp(delone_message(), "") == 0);
    FAILS(delone_triangulate(NULL, 3, NULL, NULL, NULL, &mesh), ARGUMENT, "`points` is null");
    CHECK(mesh == NULL);
    FAILS(delone_triangulate(SQUARE, 3, NULL, NULL, NULL, NULL), ARGUMENT, "`mesh` is null");
    FAILS(delone_triangulate(askew(SQUARE), 3, NULL, NULL, NULL, &mesh), ARGUMENT, "aligned");
    FAILS(delone_triangulate(SQUARE, 3, askew(SQUARE), NULL, NULL, &mesh), ARGUMENT, "`weights`");
    FAILS(delone_triangulate(SQUARE, 3, NULL, askew(SQUARE), NULL, &mesh), ARGUMENT,
          "`constraints`");
    FAILS(delone_triangulate(SQUARE, 3, NULL, NULL, askew(SQUARE), &mesh), ARGUMENT, "`options`");
    const size_t sizes[] = {SIZE_MAX, SIZE_MAX / 24 + 1, UINT32_MAX, (size_t)1 << 31U};
    for (size_t i = 0; i < 4; i++) {
        FAILS(delone_tetrahedralize(CUBE, sizes[i], NULL, NULL, NULL, &mesh), ARGUMENT, "items");
    }
    FAILS(delone_voronoi(NULL, NULL, NULL, &mesh), ARGUMENT, "`mesh` is null");
    FAILS(delone_options_new(NULL), ARGUMENT, "null");
    FAILS(delone_options_set(NULL, DELONE_THREADS, 1), ARGUMENT, "null");
    FAILS(delone_constraints_new(DELONE_SURFACE, NULL), ARGUMENT, "null");
    FAILS(delone_constraints_add_hole(NULL, SQUARE), ARGUMENT, "null");
    delone_mesh_free(NULL);
    delone_options_free(NULL);
    delone_constraints_free(NULL);
}

static void arrays(void) {
    delone_mesh *mesh = NULL;
    delone_mesh *cells = NULL;
    OK(delone_triangulate(SQUARE, 4, NULL, NULL, NULL, &mesh));
    const double *data = SQUARE;
    size_t rows = 1;
    FAILS(delone_mesh_doubles(mesh, DELONE_CELLS, &data, &rows), ARGUMENT, "no array 400");
    CHECK(data == NULL && rows == 0);
    FAILS(delone_mesh_doubles(NULL, DELONE_POINTS, &data, &rows), ARGUMENT, "`mesh`");
    FAILS(delone_mesh_doubles(mesh, DELONE_POINTS, NULL, &rows), ARGUMENT, "`data`");
    FAILS(delone_mesh_doubles(mesh, DELONE_POINTS, &data, NULL), ARGUMENT, "`rows`");
    FAILS(delone_voronoi(mesh, askew(SQUARE), NULL, &cells), ARGUMENT, "`box`");
    FAILS(delone_voronoi(mesh, SQUARE, NULL, &cells), INPUT, "clip box");
    OK(delone_voronoi(mesh, NULL, NULL, &cells));
    delone_mesh_free(mesh);
    FAILS(delone_voronoi(cells, NULL, NULL, &mesh), ARGUMENT, "plain Delaunay");
    delone_mesh_free(cells);
}

static void constraints(void) {
    delone_constraints *plane = NULL;
    delone_constraints *solid = NULL;
    delone_mesh *mesh = NULL;
    FAILS(delone_constraints_new(0, &plane), ARGUMENT, "no domain 0");
    OK(delone_constraints_new(DELONE_ENCLOSED, &plane));
    OK(delone_constraints_new(DELONE_SURFACE, &solid));
    FAILS(delone_constraints_add_segments(solid, SIDES, 1, NULL, true), ARGUMENT, "no segments");
    FAILS(delone_constraints_add_segments(plane, NULL, 1, NULL, true), ARGUMENT, "`ends`");
    FAILS(delone_constraints_add_segments(plane, SIDES, 1, askew(SIDES), true), ARGUMENT,
          "`markers`");
    FAILS(delone_constraints_add_polygon(plane, SIDES, NULL, 1, 0), ARGUMENT, "`ring_sizes`");
    FAILS(delone_constraints_add_polygon(plane, SIDES, (const size_t[]){SIZE_MAX, 4}, 2, 0),
          ARGUMENT, "items");
    FAILS(delone_constraints_add_polygon(plane, SIDES, NULL, 0, 0), ARGUMENT, "no outline");
    FAILS(delone_constraints_add_polygon(plane, SIDES, (const size_t[]){0, 4}, 2, 0), ARGUMENT,
          "no outline");
    FAILS(delone_constraints_add_polygon(plane, SIDES, (const size_t[]){4}, 1, DELONE_NONE),
          ARGUMENT, "no polygon");
    FAILS(delone_constraints_add_faces(plane, QUADS, 4, 1, NULL), ARGUMENT, "no faces");
    FAILS(delone_constraints_add_faces(solid, QUADS, 0, 1, NULL), ARGUMENT, "3 corners");
    FAILS(delone_constraints_add_faces(solid, QUADS, 4, SIZE_MAX / 4 + 1, NULL), ARGUMENT, "items");
    FAILS(delone_constraints_add_region(solid, NULL, 1, 0), ARGUMENT, "`point`");

    FAILS(delone_triangulate(SQUARE, 4, NULL, solid, NULL, &mesh), ARGUMENT, "in space");
    FAILS(delone_tetrahedralize(CUBE, 8, NULL, plane, NULL, &mesh), ARGUMENT, "in the plane");
    FAILS(delone_triangulate(SQUARE, 4, SQUARE, plane, NULL, &mesh), ARGUMENT, "no weights");
    FAILS(delone_tetrahedralize(CUBE, 8, CUBE, solid, NULL, &mesh), ARGUMENT, "no weights");
    FAILS(delone_triangulate(SQUARE, 2, NULL, plane, NULL, &mesh), INPUT, "one line");
    OK(delone_constraints_add_segments(plane, SIDES, 8, NULL, true));
    FAILS(delone_triangulate(SQUARE, 4, NULL, plane, NULL, &mesh), INPUT, "names point 4");
    OK(delone_constraints_add_faces(solid, QUADS, 4, 5, NULL));
    FAILS(delone_tetrahedralize(CUBE, 8, NULL, solid, NULL, &mesh), INPUT, "open");

    OK(delone_constraints_add_faces(solid, &QUADS[20], 4, 1, NULL));
    delone_options *options = option(DELONE_EDGE_LENGTH, 0.5);
    OK(delone_options_set(options, DELONE_MAX_ADDED_POINTS, 5));
    FAILS(delone_triangulate(SQUARE, 8, NULL, plane, options, &mesh), DELONE_TOO_LARGE, "5 added");
    FAILS(delone_tetrahedralize(CUBE, 8, NULL, solid, options, &mesh), DELONE_TOO_LARGE, "5 added");
    FAILS(delone_tetrahedralize(CUBE, 8, NULL, NULL, options, &mesh), ARGUMENT, "needs the faces");
    OK(delone_options_set(options, DELONE_MAX_ADDED_POINTS, INFINITY));
    OK(delone_options_set(options, DELONE_MEMORY_LIMIT, 100));
    FAILS(delone_triangulate(SQUARE, 8, NULL, plane, options, &mesh), DELONE_NO_MEMORY, "limit");
    FAILS(delone_tetrahedralize(CUBE, 8, NULL, solid, options, &mesh), DELONE_NO_MEMORY, "limit");
    delone_options_free(options);
    delone_constraints_free(plane);
    delone_constraints_free(solid);
}

static void options_and_input(void) {
    delone_mesh *mesh = NULL;
    delone_mesh *cells = NULL;
    delone_options *options = option(DELONE_MIN_ANGLE, 50);
    FAILS(delone_options_set(options, DELONE_CELLS, 1), ARGUMENT, "no option 400");
    FAILS(delone_options_set(options, DELONE_THREADS, -1), ARGUMENT, "whole number");
    FAILS(delone_options_set(options, DELONE_THREADS, 1.5), ARGUMENT, "whole number");
    FAILS(delone_options_set(options, DELONE_MEMORY_LIMIT, NAN), ARGUMENT, "whole number");
    FAILS(delone_triangulate(SQUARE, 4, NULL, NULL, options, &mesh), INPUT, "35");
    FAILS(delone_tetrahedralize(CUBE, 8, NULL, NULL, options, &mesh), ARGUMENT, "for triangles");
    OK(delone_options_set(options, DELONE_QUALITY, 2));
    FAILS(delone_triangulate(SQUARE, 4, NULL, NULL, options, &mesh), ARGUMENT, "for solids");
    delone_options_free(options);
    FAILS(delone_triangulate((const double[]){0, 0, NAN, 0}, 2, NULL, NULL, NULL, &mesh), INPUT,
          "point 1");

    double *points = scattered(3000, 1);
    options = option(DELONE_MEMORY_LIMIT, 1000);
    FAILS(delone_tetrahedralize(points, 1000, NULL, NULL, options, &mesh), DELONE_NO_MEMORY,
          "limit");
    OK(delone_triangulate(points, 1000, NULL, NULL, NULL, &mesh));
    FAILS(delone_voronoi(mesh, NULL, options, &cells), DELONE_NO_MEMORY, "limit");
    delone_options_free(options);
    delone_mesh_free(mesh);
    free(points);
}

int main(void) {
    pointers_and_sizes();
    arrays();
    constraints();
    options_and_input();
    return 0;
}
