// Delone: exact Delaunay triangulation, meshing and Voronoi cells in 2D and 3D.
//
// Errors. A call that returns a delone_status and fails changes no handle, sets its outputs to null
// or 0, and leaves a delone_message(). Nothing is printed. It is an error for a pointer to be
// misaligned, or null where that is not allowed, and for an array to have 2^31 items or more. An
// array of no items may be null. The caller vouches for what cannot be checked: an array is as long
// as it is said to be, nothing changes it during the call, and a handle has not been freed.
//
// Ownership. The library copies what it needs, and keeps no pointer of yours. Each handle is yours
// to give to its _free function, in any order. The arrays of a mesh belong to the mesh.
//
// Threads. Any function may be called from any thread. Several threads may use one handle at once,
// if all take it as const. The threads that a call starts have ended when it returns. No result
// depends on their number.
//
// Floating point. Flush-to-zero and any direction of rounding are allowed, and left as they were.
//
// Define DELONE_NO_PREDICATES to leave out the declarations of Shewchuk's five functions.

#ifndef DELONE_H
#define DELONE_H

// Written by cbindgen: edit apps/c/src instead.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifndef DELONE_NO_PREDICATES
#define DELONE_PREDICATES
#endif

// Stands where there is no cell, point or polygon.
#define DELONE_NONE 4294967295

// What a mesh must hold and cover. They name points by index, which the meshing call checks.
typedef struct delone_constraints delone_constraints;

// Triangles, tetrahedra or Voronoi cells. It never changes, and needs nothing that it was made from.
typedef struct delone_mesh delone_mesh;

// Limits and bounds, for any number of calls.
typedef struct delone_options delone_options;

// How a call ended. Take any number but `DELONE_OK` as a failure: there may be more.
typedef int32_t delone_status;

// The name of an option.
typedef int32_t delone_key;

// What a constrained mesh covers.
typedef int32_t delone_domain;

// The name of an array. Each is given below with the function that reads it, and the numbers in a
// row if they are more than one. D is the dimension. An array that a mesh lacks has no rows.
typedef int32_t delone_array;

// Success.
#define DELONE_OK 0

// A pointer, a size or a key is wrong, or the arguments do not go together.
#define DELONE_BAD_ARGUMENT 1

// There is no mesh of this input: a number is not finite, a bound is out of range, a surface is open.
#define DELONE_BAD_INPUT 2

// The work would pass the memory limit, or the system has no room for it.
#define DELONE_NO_MEMORY 3

// The mesh needs too many added points, or more cells than indices can number.
#define DELONE_TOO_LARGE 4

// A bug in Delone. The handles that were given are still valid.
#define DELONE_INTERNAL 5

// The most threads that a call uses. 1 keeps the work on the caller's; 0, the default, is one for
// each core.
#define DELONE_THREADS 100

// The bytes that the arrays of any one step may take. By default, three quarters of the memory.
#define DELONE_MEMORY_LIMIT 101

// The most points that crossings and refinement may add. By default, 20 million.
#define DELONE_MAX_ADDED_POINTS 102

// Refines until no edge is longer.
#define DELONE_EDGE_LENGTH 103

// Refines triangles until no angle is smaller: in degrees, up to 35.
#define DELONE_MIN_ANGLE 104

// Refines triangles until none is larger.
#define DELONE_MAX_AREA 105

// Refines a solid until no circumradius is more than this times the shortest edge: at least 1.1.
#define DELONE_QUALITY 106

// Refines a solid until no tetrahedron is larger.
#define DELONE_MAX_VOLUME 107

// In the plane: what boundaries and polygons enclose, less the holes. Without any, the convex hull.
#define DELONE_ENCLOSED 200

// In the plane: the whole convex hull.
#define DELONE_CONVEX_HULL 201

// In the plane: the convex hull, less the holes.
#define DELONE_CONVEX_HULL_LESS_HOLES 202

// In space: the union of the shells that the faces form, less those nested inside. A point on no
// face is not used.
#define DELONE_SURFACE 203

// In space: all that the faces enclose, less the holes. Inner walls and points stay.
#define DELONE_COMPLEX 204

// Doubles, D. The input's points, bit for bit, and then any added ones; or the Voronoi vertices.
#define DELONE_POINTS 300

// Doubles. If there are regions, the attribute of each cell, or 0.
#define DELONE_ATTRIBUTES 301

// Doubles. The area or volume of each Voronoi cell.
#define DELONE_MEASURES 302

// Doubles, D. The centroid of each Voronoi cell; NaN if it is empty.
#define DELONE_CENTROIDS 303

// Indices, D + 1. Counter-clockwise triangles, or tetrahedra abcd with det(b - a, c - a, d - a) > 0.
#define DELONE_CELLS 400

// Indices, D + 1. For each cell, the one opposite each corner, or `DELONE_NONE`.
#define DELONE_NEIGHBORS 401

// Indices, D. The edges or triangles on the boundary, oriented outward, and those along constraints.
#define DELONE_FACES 402

// Indices, 2. Each point that equals an earlier one, and the first of those.
#define DELONE_DUPLICATES 403

// Indices. The weighted points that heavier ones leave without a cell.
#define DELONE_HIDDEN 404

// Indices. If there are polygons, the feature of each cell, or `DELONE_NONE`.
#define DELONE_FEATURES 405

// Indices. The cells that miss a bound of refinement, as at a sharp corner.
#define DELONE_MISSED 406

// Indices. The vertices of all Voronoi polygons or faces, counter-clockwise as seen from outside.
#define DELONE_CORNERS 407

// Indices. For each Voronoi face, the point beyond it, or `DELONE_NONE` on the box.
#define DELONE_ACROSS 408

// Indices. In a constrained mesh, the points other than duplicates that are in no cell: those
// outside the domain, or on no face of a `DELONE_SURFACE`.
#define DELONE_UNUSED 409

// Markers. In a constrained mesh, one for each of `DELONE_FACES`; 1 on an unmarked boundary.
#define DELONE_FACE_MARKERS 500

// Offsets. Voronoi cell i has the faces from row i up to row i + 1. In the plane these number its
// corners too, and a face runs from its corner to the next.
#define DELONE_CELL_STARTS 600

// Offsets. In space, Voronoi face i has the corners from row i up to row i + 1.
#define DELONE_FACE_STARTS 601

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0".
const char *delone_version(void);

// Why this thread's last failed call failed, in UTF-8; "" if none has. Never null. The next
// failure on this thread overwrites it.
const char *delone_message(void);

// Makes options that have the defaults.
delone_status delone_options_new(struct delone_options **options);

// Sets one option. The range of a bound is checked by the call that uses it.
delone_status delone_options_set(struct delone_options *options, delone_key key, double value);

// Frees options. Null is allowed.
void delone_options_free(struct delone_options *options);

// Makes empty constraints, for the plane or for space as `domain` says.
delone_status delone_constraints_new(delone_domain domain, struct delone_constraints **constraints);

// In the plane: adds `count` segments, with two `ends` each, and a marker each unless `markers` is
// null. If `are_boundaries` they bound the domain, its holes and its regions; if not, they only
// hold edges. They may cross and overlap.
delone_status delone_constraints_add_segments(struct delone_constraints *constraints,
                                              const uint32_t *ends,
                                              size_t count,
                                              const int32_t *markers,
                                              bool are_boundaries);

// In the plane: adds a polygon of `ring_count` rings, the outline and then its holes, in either
// winding. `corners` has one ring after another, of `ring_sizes` each. Its cells get `feature`.
delone_status delone_constraints_add_polygon(struct delone_constraints *constraints,
                                             const uint32_t *corners,
                                             const size_t *ring_sizes,
                                             size_t ring_count,
                                             uint32_t feature);

// In space: adds `count` faces, with `face_size` of the `corners` each, and a marker each unless
// `markers` is null.
delone_status delone_constraints_add_faces(struct delone_constraints *constraints,
                                           const uint32_t *corners,
                                           size_t face_size,
                                           size_t count,
                                           const int32_t *markers);

// Leaves out what surrounds `point`, of 2 or 3 coordinates, as far as boundaries, polygons or faces.
delone_status delone_constraints_add_hole(struct delone_constraints *constraints,
                                          const double *point);

// Gives `attribute` to the cells that surround `point`, as far as a hole would reach. Refines them
// to the area or volume `max_size`, unless that is 0.
delone_status delone_constraints_add_region(struct delone_constraints *constraints,
                                            const double *point,
                                            double attribute,
                                            double max_size);

// Frees constraints. Null is allowed.
void delone_constraints_free(struct delone_constraints *constraints);

// The Delaunay triangulation of `count` points of 2 coordinates. `weights` (a squared radius for
// each), `constraints` and `options` may be null. Bounds without constraints refine the convex hull.
// Points on one line give no cells, which is an error only with constraints or bounds.
delone_status delone_triangulate(const double *points,
                                 size_t count,
                                 const double *weights,
                                 const struct delone_constraints *constraints,
                                 const struct delone_options *options,
                                 struct delone_mesh **mesh);

// The same for points of 3 coordinates. With constraints it meshes their solid; bounds need one.
delone_status delone_tetrahedralize(const double *points,
                                    size_t count,
                                    const double *weights,
                                    const struct delone_constraints *constraints,
                                    const struct delone_options *options,
                                    struct delone_mesh **mesh);

// A Voronoi cell, or with weights a power cell, for each point of a `mesh` without constraints or
// bounds. They are clipped to `box`: its lowest corner and then its highest, or null for the
// bounding box padded by a tenth. Of `options`, which may be null, the threads and memory count.
delone_status delone_voronoi(const struct delone_mesh *mesh,
                             const double *box,
                             const struct delone_options *options,
                             struct delone_mesh **cells);

// Frees a mesh with its arrays. Null is allowed.
void delone_mesh_free(struct delone_mesh *mesh);

// Gives an array of doubles and its number of rows. It belongs to the mesh, and lasts until that is
// freed. Without rows `*data` is null.
delone_status delone_mesh_doubles(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const double **data,
                                  size_t *rows);

// The same for indices, which count from 0.
delone_status delone_mesh_indices(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const uint32_t **data,
                                  size_t *rows);

// The same for markers.
delone_status delone_mesh_markers(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const int32_t **data,
                                  size_t *rows);

// The same for offsets.
delone_status delone_mesh_offsets(const struct delone_mesh *mesh,
                                  delone_array array,
                                  const size_t **data,
                                  size_t *rows);

#if defined(DELONE_PREDICATES)
// Does nothing: the four functions below need no set-up.
//
// Each returns a determinant, with its exact sign, and 0 only if it is 0. One beyond the range of
// normal doubles gives `DBL_MIN` or `DBL_MAX` with that sign. A null pointer, or a coordinate that
// is not finite, gives NaN. They do not write to the points.
void exactinit(void);
#endif

#if defined(DELONE_PREDICATES)
// Twice the area of a triangle in the plane: positive if it runs counter-clockwise.
double orient2d(double *pa, double *pb, double *pc);
#endif

#if defined(DELONE_PREDICATES)
// Six times the volume of a tetrahedron: positive if `pd` is below the plane in which the others
// appear counter-clockwise from above.
double orient3d(double *pa, double *pb, double *pc, double *pd);
#endif

#if defined(DELONE_PREDICATES)
// Positive if `pd` is inside the circle through the others, and their `orient2d` is positive.
double incircle(double *pa, double *pb, double *pc, double *pd);
#endif

#if defined(DELONE_PREDICATES)
// Positive if `pe` is inside the sphere through the others, and their `orient3d` is positive.
double insphere(double *pa, double *pb, double *pc, double *pd, double *pe);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* DELONE_H */
