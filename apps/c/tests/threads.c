// Callers share handles, keep their own messages, and may fork.
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static const size_t COUNT = 13000;

typedef struct {
    const double *points;
    const delone_options *options;
    const delone_mesh *expected;
} Shared;

static void *build_and_compare(void *argument) {
    const Shared *shared = argument;
    delone_mesh *mesh = NULL;
    OK(delone_triangulate(shared->points, COUNT, NULL, NULL, shared->options, &mesh));
    const indices_t found = indices(mesh, DELONE_CELLS);
    const indices_t expected = indices(shared->expected, DELONE_CELLS);
    CHECK(found.rows == expected.rows && memcmp(found.at, expected.at, 12 * found.rows) == 0);
    CHECK(strcmp(delone_message(), "") == 0);
    delone_mesh_free(mesh);
    FAILS(delone_options_new(NULL), DELONE_BAD_ARGUMENT, "null");
    return NULL;
}

int main(void) {
    double *points = scattered(2 * COUNT, 1);
    delone_options *options = option(DELONE_THREADS, 1);
    delone_mesh *expected = NULL;
    OK(delone_triangulate(points, COUNT, NULL, NULL, options, &expected));
    OK(delone_options_set(options, DELONE_THREADS, 3));
    Shared shared = {points, options, expected};
    pthread_t callers[2];
    for (size_t i = 0; i < 2; i++) {
        CHECK(pthread_create(&callers[i], NULL, build_and_compare, &shared) == 0);
    }
    for (size_t i = 0; i < 2; i++) {
        CHECK(pthread_join(callers[i], NULL) == 0);
    }

    // A pool that outlived its call would leave the child waiting for threads that it lacks.
    const pid_t child = fork();
    build_and_compare(&shared);
    int status = 0;
    CHECK(child == 0 || (waitpid(child, &status, 0) == child && status == 0));
    delone_options_free(options);
    delone_mesh_free(expected);
    free(points);
    return 0;
}
