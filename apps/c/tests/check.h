// What the tests share.
#ifndef CHECK_H
#define CHECK_H

#include <delone.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == DELONE_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(delone_message(), words))

static inline void check(bool holds, const char *what, const char *file, int line) {
    if (!holds) {
        (void)fprintf(stderr, "%s:%d: %s\nlast message: %s\n", file, line, what, delone_message());
        abort();
    }
}

// Each array is read as a value: `indices(mesh, DELONE_CELLS).rows`.
#define READER(name, Type)                                                   \
    typedef struct {                                                         \
        const Type *at;                                                      \
        size_t rows;                                                         \
    } name##_t;                                                              \
    static inline name##_t name(const delone_mesh *mesh, delone_array key) { \
        name##_t array;                                                      \
        OK(delone_mesh_##name(mesh, key, &array.at, &array.rows));           \
        return array;                                                        \
    }

READER(doubles, double)
READER(indices, uint32_t)
READER(markers, int32_t)
READER(offsets, size_t)

static inline delone_options *option(delone_key key, double value) {
    delone_options *options = NULL;
    OK(delone_options_new(&options));
    OK(delone_options_set(options, key, value));
    return options;
}

// Coordinates from 0 up to `scale`, the same on every run.
static inline double *scattered(size_t count, double scale) {
    double *all = malloc(count * sizeof *all);
    CHECK(all != NULL);
    uint64_t state = 1;
    for (size_t i = 0; i < count; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        all[i] = (double)(state >> 11U) * 0x1p-53 * scale;
    }
    return all;
}

static const double SQUARE[] = {0, 0, 4, 0, 4, 4, 0, 4, 1, 1, 3, 1, 3, 3, 1, 3};
static const uint32_t SIDES[] = {0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 7, 7, 4};
static const double CUBE[] = {0, 0, 0, 4, 0, 0, 0, 4, 0, 4, 4, 0, 0, 0, 4, 4,
                              0, 4, 0, 4, 4, 4, 4, 4, 1, 1, 1, 3, 1, 1, 1, 3,
                              1, 3, 3, 1, 1, 1, 3, 3, 1, 3, 1, 3, 3, 3, 3, 3};
static const uint32_t QUADS[] = {0, 2, 3,  1,  4,  5,  7,  6,  0, 1,  5,  4,  2,  6,  7,  3,
                                 0, 4, 6,  2,  1,  3,  7,  5,  8, 10, 11, 9,  12, 13, 15, 14,
                                 8, 9, 13, 12, 10, 14, 15, 11, 8, 12, 14, 10, 9,  11, 15, 13};

#endif
