// Each job gives what it should, through each array.
#include <math.h>

#include "check.h"

static bool near(double a, double b) { return fabs(a - b) < 1e-9; }

// The signed area or volume of all cells with this attribute, or of all if it is NaN.
static double measure(const delone_mesh *mesh, size_t dimension, double attribute) {
    const double *points = doubles(mesh, DELONE_POINTS).at;
    const indices_t cells = indices(mesh, DELONE_CELLS);
    const doubles_t attributes = doubles(mesh, DELONE_ATTRIBUTES);
    CHECK(indices(mesh, DELONE_NEIGHBORS).rows == cells.rows);
    CHECK(isnan(attribute) || attributes.rows == cells.rows);
    double sum = 0;
    for (size_t i = 0; i < cells.rows; i++) {
        const uint32_t *cell = &cells.at[(dimension + 1) * i];
        double e[3][3] = {{0}, {0}, {0, 0, 3}};
        for (size_t k = 0; k < dimension * dimension; k++) {
            const size_t row = k / dimension;
            const size_t axis = k % dimension;
            e[row][axis] =
                points[dimension * cell[row + 1] + axis] - points[dimension * cell[0] + axis];
        }
        for (size_t k = 0; k < 3 && (isnan(attribute) || attributes.at[i] == attribute); k++) {
            sum += e[0][k] *
                   (e[1][(k + 1) % 3] * e[2][(k + 2) % 3] - e[1][(k + 2) % 3] * e[2][(k + 1) % 3]);
        }
    }
    return sum / 6;
}

static size_t count_of(const uint32_t *items, size_t count, uint32_t value) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        found += items[i] == value;
    }
    return found;
}

static void delaunay(void) {
    const double points[] = {0, 0, 4, 0, 4, 4, 0, 4, 2, 2, 4, 0};
    const double weights[] = {0, 0, 0, 0, -100, 0};
    delone_mesh *mesh = NULL;
    OK(delone_triangulate(points, 6, NULL, NULL, NULL, &mesh));
    const indices_t twins = indices(mesh, DELONE_DUPLICATES);
    CHECK(twins.rows == 1 && twins.at[0] == 5 && twins.at[1] == 1);
    CHECK(indices(mesh, DELONE_CELLS).rows == 4 && near(measure(mesh, 2, NAN), 16));
    CHECK(count_of(indices(mesh, DELONE_NEIGHBORS).at, 12, DELONE_NONE) == 4);
    CHECK(indices(mesh, DELONE_FACES).rows == 4 && markers(mesh, DELONE_FACE_MARKERS).rows == 0);
    delone_mesh_free(mesh);

    OK(delone_triangulate(points, 5, weights, NULL, NULL, &mesh));
    CHECK(indices(mesh, DELONE_HIDDEN).rows == 1 && indices(mesh, DELONE_HIDDEN).at[0] == 4);
    delone_mesh_free(mesh);

    OK(delone_tetrahedralize(CUBE, 16, NULL, NULL, NULL, &mesh));
    CHECK(near(measure(mesh, 3, NAN), 64) && indices(mesh, DELONE_FACES).rows == 12);
    delone_mesh_free(mesh);

    const double light[16] = {[15] = -100};
    OK(delone_tetrahedralize(CUBE, 16, light, NULL, NULL, &mesh));
    CHECK(indices(mesh, DELONE_HIDDEN).rows == 1 && indices(mesh, DELONE_HIDDEN).at[0] == 15);
    delone_mesh_free(mesh);

    OK(delone_tetrahedralize(NULL, 0, NULL, NULL, NULL, &mesh));
    CHECK(indices(mesh, DELONE_CELLS).at == NULL);
    CHECK(indices(mesh, DELONE_CELLS).rows == 0 && doubles(mesh, DELONE_POINTS).rows == 0);
    delone_mesh_free(mesh);
}

// The area of the mesh of two squares, of which the inner is a ring of segments around a hole.
static double area_with(delone_domain domain, bool is_boundary, size_t first_side) {
    delone_constraints *sides = NULL;
    delone_mesh *mesh = NULL;
    OK(delone_constraints_new(domain, &sides));
    OK(delone_constraints_add_segments(sides, &SIDES[2 * first_side], 8 - first_side, NULL,
                                       is_boundary));
    if (is_boundary) {
        OK(delone_constraints_add_hole(sides, (const double[]){2, 2}));
    }
    OK(delone_triangulate(SQUARE, 8, NULL, sides, NULL, &mesh));
    const double area = measure(mesh, 2, NAN);
    delone_constraints_free(sides);
    delone_mesh_free(mesh);
    return area;
}

static void constrained(void) {
    CHECK(near(area_with(DELONE_ENCLOSED, true, 0), 12));
    CHECK(near(area_with(DELONE_ENCLOSED, false, 4), 16));
    CHECK(near(area_with(DELONE_CONVEX_HULL, true, 4), 16));
    CHECK(near(area_with(DELONE_CONVEX_HULL_LESS_HOLES, true, 4), 12));

    delone_constraints *plate = NULL;
    delone_mesh *mesh = NULL;
    OK(delone_constraints_new(DELONE_ENCLOSED, &plate));
    OK(delone_constraints_add_polygon(plate, (const uint32_t[]){0, 1, 2, 3}, (const size_t[]){4}, 1,
                                      9));
    OK(delone_constraints_add_segments(plate, &SIDES[8], 4, (const int32_t[]){-5, -5, -5, 7},
                                       true));
    OK(delone_constraints_add_region(plate, (const double[]){2, 2}, 2.5, 0.01));
    OK(delone_triangulate(SQUARE, 8, NULL, plate, NULL, &mesh));
    const indices_t features = indices(mesh, DELONE_FEATURES);
    CHECK(features.rows >= 400 && count_of(features.at, features.rows, 9) == features.rows);
    CHECK(near(measure(mesh, 2, 2.5), 4) && near(measure(mesh, 2, 0), 12));
    const indices_t faces = indices(mesh, DELONE_FACES);
    const markers_t marks = markers(mesh, DELONE_FACE_MARKERS);
    const double *points = doubles(mesh, DELONE_POINTS).at;
    CHECK(marks.rows == faces.rows && faces.rows > 8);
    for (size_t i = 0; i < faces.rows; i++) {
        const size_t from = faces.at[2 * i];
        const size_t to = faces.at[2 * i + 1];
        CHECK((marks.at[i] == 7) == (points[2 * from] == 1 && points[2 * to] == 1));
    }
    delone_constraints_free(plate);
    delone_mesh_free(mesh);
}

// How many rows an array has after meshing under one bound.
static size_t refined(const double *points, size_t count, const delone_constraints *solid,
                      delone_options *bound, delone_array array) {
    delone_mesh *mesh = NULL;
    OK((solid ? delone_tetrahedralize : delone_triangulate)(points, count, NULL, solid, bound,
                                                            &mesh));
    const size_t rows = indices(mesh, array).rows;
    delone_options_free(bound);
    delone_mesh_free(mesh);
    return rows;
}

static void bounds(void) {
    const double wedge[] = {0, 0, 10, 0, 10, 1};
    CHECK(refined(SQUARE, 4, NULL, option(DELONE_MAX_AREA, 0.1), DELONE_CELLS) >= 160);
    CHECK(refined(SQUARE, 4, NULL, option(DELONE_EDGE_LENGTH, 0.25), DELONE_FACES) >= 64);
    CHECK(refined(wedge, 3, NULL, option(DELONE_MIN_ANGLE, 30), DELONE_MISSED) > 0);

    const double spike[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 30};
    delone_constraints *solid = NULL;
    OK(delone_constraints_new(DELONE_SURFACE, &solid));
    OK(delone_constraints_add_faces(solid, (const uint32_t[]){0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3},
                                    3, 4, NULL));
    CHECK(refined(spike, 4, solid, NULL, DELONE_CELLS) == 1);
    CHECK(refined(spike, 4, solid, option(DELONE_MAX_VOLUME, 0.1), DELONE_CELLS) >= 50);
    CHECK(refined(spike, 4, solid, option(DELONE_EDGE_LENGTH, 3), DELONE_FACES) >= 30);
    CHECK(refined(spike, 4, solid, option(DELONE_QUALITY, 1.2), DELONE_MISSED) > 0);
    delone_constraints_free(solid);
}

static void solids(void) {
    const int32_t given[] = {2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3};
    delone_constraints *faces = NULL;
    delone_mesh *mesh = NULL;
    OK(delone_constraints_new(DELONE_SURFACE, &faces));
    OK(delone_constraints_add_faces(faces, QUADS, 4, 12, given));
    OK(delone_tetrahedralize(CUBE, 16, NULL, faces, NULL, &mesh));
    const indices_t skin = indices(mesh, DELONE_FACES);
    CHECK(near(measure(mesh, 3, NAN), 56) && skin.rows == 24);
    for (size_t i = 0; i < skin.rows; i++) {
        CHECK(markers(mesh, DELONE_FACE_MARKERS).at[i] == (skin.at[3 * i] < 8 ? 2 : 3));
    }
    delone_constraints_free(faces);
    delone_mesh_free(mesh);

    OK(delone_constraints_new(DELONE_COMPLEX, &faces));
    OK(delone_constraints_add_faces(faces, QUADS, 4, 12, NULL));
    OK(delone_constraints_add_region(faces, (const double[]){2, 2, 2}, 6, 0));
    OK(delone_tetrahedralize(CUBE, 16, NULL, faces, NULL, &mesh));
    CHECK(near(measure(mesh, 3, 6), 8) && near(measure(mesh, 3, 0), 56));
    delone_mesh_free(mesh);
    OK(delone_constraints_add_hole(faces, (const double[]){0.5, 2, 2}));
    OK(delone_tetrahedralize(CUBE, 16, NULL, faces, NULL, &mesh));
    CHECK(near(measure(mesh, 3, NAN), 8));
    delone_constraints_free(faces);
    delone_mesh_free(mesh);
}

static void unused_points(void) {
    const double points[] = {0, 0, 4, 0, 0, 4, 0, 0, 9, 9};
    delone_constraints *bounds = NULL;
    delone_mesh *mesh = NULL;
    OK(delone_constraints_new(DELONE_ENCLOSED, &bounds));
    OK(delone_constraints_add_polygon(bounds, (const uint32_t[]){0, 1, 2}, (const size_t[]){3}, 1,
                                      0));
    OK(delone_triangulate(points, 5, NULL, bounds, NULL, &mesh));
    CHECK(indices(mesh, DELONE_UNUSED).rows == 1 && indices(mesh, DELONE_UNUSED).at[0] == 4);
    delone_constraints_free(bounds);
    delone_mesh_free(mesh);

    for (delone_domain domain = DELONE_SURFACE; domain <= DELONE_COMPLEX; domain++) {
        OK(delone_constraints_new(domain, &bounds));
        OK(delone_constraints_add_faces(bounds, QUADS, 4, 6, NULL));
        OK(delone_tetrahedralize(CUBE, 9, NULL, bounds, NULL, &mesh));
        const indices_t unused = indices(mesh, DELONE_UNUSED);
        CHECK(domain == DELONE_SURFACE ? unused.rows == 1 && unused.at[0] == 8 : unused.rows == 0);
        delone_constraints_free(bounds);
        delone_mesh_free(mesh);
    }
}

static void power_cells(void) {
    const double points[] = {1, 1, 3, 1, 1, 1};
    delone_mesh *mesh = NULL;
    delone_mesh *cells = NULL;
    OK(delone_triangulate(points, 3, (const double[]){2, 0, 2}, NULL, NULL, &mesh));
    OK(delone_voronoi(mesh, (const double[]){0, 0, 4, 2}, NULL, &cells));
    delone_mesh_free(mesh);
    const doubles_t areas = doubles(cells, DELONE_MEASURES);
    const doubles_t centroids = doubles(cells, DELONE_CENTROIDS);
    const offsets_t starts = offsets(cells, DELONE_CELL_STARTS);
    CHECK(areas.rows == 3 && areas.at[0] == 5 && areas.at[1] == 3 && areas.at[2] == 0);
    CHECK(centroids.rows == 3 && near(centroids.at[2], 3.25) && isnan(centroids.at[4]));
    CHECK(starts.rows == 4 && starts.at[1] == 4 && starts.at[2] == 8 && starts.at[3] == 8);
    CHECK(doubles(cells, DELONE_POINTS).rows == 6 && offsets(cells, DELONE_FACE_STARTS).rows == 0);
    const double *vertices = doubles(cells, DELONE_POINTS).at;
    const uint32_t *corners = indices(cells, DELONE_CORNERS).at;
    for (size_t i = 0; i < 4; i++) {
        const size_t from = corners[i];
        const size_t to = corners[(i + 1) % 4];
        const bool is_shared = vertices[2 * from] == 2.5 && vertices[2 * to] == 2.5;
        CHECK(indices(cells, DELONE_ACROSS).at[i] == (is_shared ? 1 : DELONE_NONE));
    }
    delone_mesh_free(cells);
}

static void cells_in_space(void) {
    delone_mesh *mesh = NULL;
    delone_mesh *cells = NULL;
    OK(delone_tetrahedralize(CUBE, 8, NULL, NULL, NULL, &mesh));
    OK(delone_voronoi(mesh, NULL, NULL, &cells));
    const offsets_t faces = offsets(cells, DELONE_FACE_STARTS);
    CHECK(near(doubles(cells, DELONE_MEASURES).at[7], 2.4 * 2.4 * 2.4));
    CHECK(doubles(cells, DELONE_POINTS).rows == 27 &&
          offsets(cells, DELONE_CELL_STARTS).at[8] == 48);
    CHECK(faces.rows == 49 && faces.at[48] == 192 && indices(cells, DELONE_CORNERS).rows == 192);
    CHECK(count_of(indices(cells, DELONE_ACROSS).at, 48, DELONE_NONE) == 24);
    delone_mesh_free(mesh);
    delone_mesh_free(cells);
}

int main(void) {
    delaunay();
    constrained();
    bounds();
    solids();
    unused_points();
    power_cells();
    cells_in_space();
    return 0;
}
