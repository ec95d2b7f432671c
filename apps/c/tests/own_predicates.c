// A program with its own five functions, which the static library without its feature lets link.
#define DELONE_NO_PREDICATES
#include "check.h"

// Not even the signatures need agree.
int exactinit(void) { return 1; }
int orient2d(void) { return 2; }
int orient3d(void) { return 3; }
int incircle(void) { return 4; }
int insphere(void) { return 5; }

int main(void) {
    delone_mesh *mesh = NULL;
    OK(delone_tetrahedralize(CUBE, 8, NULL, NULL, NULL, &mesh));
    CHECK(indices(mesh, DELONE_FACES).rows == 12);
    CHECK(exactinit() + orient2d() + orient3d() + incircle() + insphere() == 15);
    delone_mesh_free(mesh);
    return 0;
}
