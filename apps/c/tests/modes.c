// Results hold under flush-to-zero, which linking with -ffast-math sets, and any rounding.
#include <fenv.h>
#include <float.h>
#include <math.h>

#include "check.h"

static bool is_flushing(void) {
    volatile double least = DBL_MIN;
    volatile double half = least / 2;
    return half == 0;
}

// With legs of this length at the origin, each determinant is a power of it.
static void check_determinants(double leg, const double powers[4]) {
    double o[] = {0, 0, 0};
    double x[] = {leg, 0, 0};
    double y[] = {0, leg, 0};
    double z[] = {0, 0, leg};
    double far[] = {leg, leg, 0};
    double beyond[] = {-leg, 0, 0};
    CHECK(orient2d(x, y, o) == powers[0] && orient2d(y, x, o) == -powers[0]);
    CHECK(orient3d(x, y, z, o) == powers[1] && orient3d(y, x, z, o) == -powers[1]);
    CHECK(incircle(x, y, beyond, o) == powers[2] && incircle(y, x, beyond, o) == -powers[2]);
    CHECK(insphere(x, y, z, beyond, o) == powers[3] && insphere(y, x, z, beyond, o) == -powers[3]);
    CHECK(orient2d(x, beyond, o) == 0 && incircle(o, x, far, y) == 0);
    CHECK(orient3d(o, x, y, far) == 0 && insphere(o, x, y, z, far) == 0);
}

static void predicates(void) {
    exactinit();
    check_determinants(3, (const double[]){9, 27, 162, 486});
    check_determinants(0x1p-1074, (const double[]){DBL_MIN, DBL_MIN, DBL_MIN, DBL_MIN});
    check_determinants(0x1p-300, (const double[]){0x1p-600, 0x1p-900, DBL_MIN, DBL_MIN});
    check_determinants(0x1p300, (const double[]){0x1p600, 0x1p900, DBL_MAX, DBL_MAX});
    check_determinants(DBL_MAX, (const double[]){DBL_MAX, DBL_MAX, DBL_MAX, DBL_MAX});
    double a[] = {0.5, 0x1.0000000000001p-1};
    double b[] = {12, 12};
    double c[] = {24, 24};
    CHECK(orient2d(a, b, c) == 12 * 0x1p-53);
    CHECK(isnan(orient2d(a, NULL, c)) && isnan(orient2d(b, b, (double[]){INFINITY, 0})));
}

// The bits of a mesh and of its Voronoi vertices, on two threads.
static uint64_t digest(const double *points, size_t count) {
    delone_options *options = option(DELONE_THREADS, 2);
    delone_mesh *mesh = NULL;
    delone_mesh *cells = NULL;
    OK(delone_triangulate(points, count, NULL, NULL, options, &mesh));
    OK(delone_voronoi(mesh, NULL, options, &cells));
    const indices_t corners = indices(mesh, DELONE_CELLS);
    const doubles_t vertices = doubles(cells, DELONE_POINTS);
    CHECK(corners.rows > count && vertices.rows > count);
    uint64_t sum = 0;
    for (size_t i = 0; i < 3 * corners.rows; i++) {
        sum = 31 * sum + corners.at[i];
    }
    for (size_t i = 0; i < 2 * vertices.rows * sizeof(double); i++) {
        sum = 31 * sum + ((const unsigned char *)vertices.at)[i];
    }
    delone_options_free(options);
    delone_mesh_free(mesh);
    delone_mesh_free(cells);
    return sum;
}

int main(void) {
    fenv_t flushing;
    CHECK(is_flushing() && fegetenv(&flushing) == 0);
    CHECK(fesetenv(FE_DFL_ENV) == 0 && !is_flushing());
    double *plain = scattered(18000, 1);
    double *tiny = scattered(400, 0x1p-1030);
    const uint64_t expected[] = {digest(plain, 9000), digest(tiny, 200)};
    predicates();

    const int directions[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (size_t i = 0; i < 4; i++) {
        CHECK(fesetenv(&flushing) == 0 && fesetround(directions[i]) == 0);
        predicates();
        CHECK(digest(plain, 9000) == expected[0] && digest(tiny, 200) == expected[1]);
        CHECK(is_flushing() && fegetround() == directions[i]);
    }
    free(plain);
    free(tiny);
    return 0;
}
