// The lines of apps/c/include/delone.h that compiled programs rely on.
#define DELONE_PREDICATES
#define DELONE_NONE 4294967295
typedef struct delone_constraints delone_constraints;
typedef struct delone_mesh delone_mesh;
typedef struct delone_options delone_options;
typedef int32_t delone_status;
typedef int32_t delone_key;
typedef int32_t delone_domain;
typedef int32_t delone_array;
#define DELONE_OK 0
#define DELONE_BAD_ARGUMENT 1
#define DELONE_BAD_INPUT 2
#define DELONE_NO_MEMORY 3
#define DELONE_TOO_LARGE 4
#define DELONE_INTERNAL 5
#define DELONE_THREADS 100
#define DELONE_MEMORY_LIMIT 101
#define DELONE_MAX_ADDED_POINTS 102
#define DELONE_EDGE_LENGTH 103
#define DELONE_MIN_ANGLE 104
#define DELONE_MAX_AREA 105
#define DELONE_QUALITY 106
#define DELONE_MAX_VOLUME 107
#define DELONE_ENCLOSED 200
#define DELONE_CONVEX_HULL 201
#define DELONE_CONVEX_HULL_LESS_HOLES 202
#define DELONE_SURFACE 203
#define DELONE_COMPLEX 204
#define DELONE_POINTS 300
#define DELONE_ATTRIBUTES 301
#define DELONE_MEASURES 302
#define DELONE_CENTROIDS 303
#define DELONE_CELLS 400
#define DELONE_NEIGHBORS 401
#define DELONE_FACES 402
#define DELONE_DUPLICATES 403
#define DELONE_HIDDEN 404
#define DELONE_FEATURES 405
#define DELONE_MISSED 406
#define DELONE_CORNERS 407
#define DELONE_ACROSS 408
#define DELONE_UNUSED 409
#define DELONE_FACE_MARKERS 500
#define DELONE_CELL_STARTS 600
#define DELONE_FACE_STARTS 601
const char *delone_version(void);
const char *delone_message(void);
delone_status delone_options_new(struct delone_options **options);
delone_status delone_options_set(struct delone_options *options, delone_key key, double value);
void delone_options_free(struct delone_options *options);
delone_status delone_constraints_new(delone_domain domain, struct delone_constraints **constraints);
delone_status delone_constraints_add_segments(struct delone_constraints *constraints,
                                              const uint32_t *ends,
                                              size_t count,
                                              const int32_t *markers,
                                              bool are_boundaries);
delone_status delone_constraints_add_polygon(struct delone_constraints *constraints,
                                             const uint32_t *corners,
                                             const size_t *ring_sizes,
                                             size_t ring_count,
                                             uint32_t feature);
delone_status delone_constraints_add_faces(struct delone_constraints *constraints,
                                           const uint32_t *corners,
                                           size_t face_size,
                                           size_t count,
                                           const int32_t *markers);
delone_status delone_constraints_add_hole(struct delone_constraints *constraints,
                                          const double *point);
delone_status delone_constraints_add_region(struct delone_constraints *constraints,
                                            const double *point,
                                            double attribute,
                                            double max_size);
void delone_constraints_free(struct delone_constraints *constraints);
delone_status delone_triangulate(const double *points,
                                 size_t count,
                                 const double *weights,
                                 const struct delone_constraints *constraints,
                                 const struct delone_options *options,
                                 struct delone_mesh **mesh);
delone_status delone_tetrahedralize(const double *points,
                                    size_t count,
                                    const double *weights,
                                    const struct delone_constraints *constraints,
                                    const struct delone_options *options,
                                    struct delone_mesh **mesh);
delone_status delone_voronoi(const struct delone_mesh *mesh,
                             const double *box,
                             const struct delone_options *options,
                             struct delone_mesh **cells);
void delone_mesh_free(struct delone_mesh *mesh);
delone_status delone_mesh_doubles(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const double **data,
                                  size_t *rows);
delone_status delone_mesh_indices(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const uint32_t **data,
                                  size_t *rows);
delone_status delone_mesh_markers(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const int32_t **data,
                                  size_t *rows);
delone_status delone_mesh_offsets(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const size_t **data,
                                  size_t *rows);
void exactinit(void);
double orient2d(double *pa, double *pb, double *pc);
double orient3d(double *pa, double *pb, double *pc, double *pd);
double incircle(double *pa, double *pb, double *pc, double *pd);
double insphere(double *pa, double *pb, double *pc, double *pd, double *pe);
