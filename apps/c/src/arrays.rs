//! The arrays of a result, read by key so that more can come.

use std::ops::RangeInclusive;
use std::ptr::null;

use crate::boundary::enter;
use crate::mesh::Kind::{self, Plane, Solid, Tetrahedra, Triangles, Voronoi};
use crate::mesh::{Mesh, flat};
use crate::pointers;
use crate::status::{Failure, Status};

/// The name of an array. Each is given below with the function that reads it, and the numbers in a
/// row if they are more than one. D is the dimension. An array that a mesh lacks has no rows.
pub type Array = i32;

/// Stands where there is no cell, point or polygon.
pub const DELONE_NONE: u32 = 0xffff_ffff;

/// Doubles, D. The input's points, bit for bit, and then any added ones; or the Voronoi vertices.
pub const DELONE_POINTS: Array = 300;
/// Doubles. If there are regions, the attribute of each cell, or 0.
pub const DELONE_ATTRIBUTES: Array = 301;
/// Doubles. The area or volume of each Voronoi cell.
pub const DELONE_MEASURES: Array = 302;
/// Doubles, D. The centroid of each Voronoi cell; NaN if it is empty.
pub const DELONE_CENTROIDS: Array = 303;

/// Indices, D + 1. Counter-clockwise triangles, or tetrahedra abcd with det(b - a, c - a, d - a) > 0.
pub const DELONE_CELLS: Array = 400;
/// Indices, D + 1. For each cell, the one opposite each corner, or `DELONE_NONE`.
pub const DELONE_NEIGHBORS: Array = 401;
/// Indices, D. The edges or triangles on the boundary, oriented outward, and those along constraints.
pub const DELONE_FACES: Array = 402;
/// Indices, 2. Each point that equals an earlier one, and the first of those.
pub const DELONE_DUPLICATES: Array = 403;
/// Indices. The weighted points that heavier ones leave without a cell.
pub const DELONE_HIDDEN: Array = 404;
/// Indices. If there are polygons, the feature of each cell, or `DELONE_NONE`.
pub const DELONE_FEATURES: Array = 405;
/// Indices. The cells that miss a bound of refinement, as at a sharp corner.
pub const DELONE_MISSED: Array = 406;
/// Indices. The vertices of all Voronoi polygons or faces, counter-clockwise as seen from outside.
pub const DELONE_CORNERS: Array = 407;
/// Indices. For each Voronoi face, the point beyond it, or `DELONE_NONE` on the box.
pub const DELONE_ACROSS: Array = 408;
/// Indices. In a constrained mesh, the points other than duplicates that are in no cell: those
/// outside the domain, or on no face of a `DELONE_SURFACE`.
pub const DELONE_UNUSED: Array = 409;

/// Markers. In a constrained mesh, one for each of `DELONE_FACES`; 1 on an unmarked boundary.
pub const DELONE_FACE_MARKERS: Array = 500;

/// Offsets. Voronoi cell i has the faces from row i up to row i + 1. In the plane these number its
/// corners too, and a face runs from its corner to the next.
pub const DELONE_CELL_STARTS: Array = 600;
/// Offsets. In space, Voronoi face i has the corners from row i up to row i + 1.
pub const DELONE_FACE_STARTS: Array = 601;

type Rows<'a, T> = (&'a [T], usize);

fn column<T>(items: &[T]) -> Rows<'_, T> {
    (items, items.len())
}

fn doubles(mesh: &Kind, array: Array) -> Rows<'_, f64> {
    match (array, mesh) {
        (DELONE_POINTS, _) => mesh.points(),
        (DELONE_ATTRIBUTES, Plane { mesh, .. }) => column(mesh.cell_attributes().unwrap_or(&[])),
        (DELONE_ATTRIBUTES, Solid { mesh, .. }) => column(mesh.cell_attributes().unwrap_or(&[])),
        (DELONE_MEASURES, Voronoi(cells)) => column(&cells.measures),
        (DELONE_CENTROIDS, Voronoi(cells)) => (&cells.centroids, cells.measures.len()),
        _ => column(&[]),
    }
}

fn indices(mesh: &Kind, array: Array) -> Rows<'_, u32> {
    match (array, mesh) {
        (DELONE_CELLS, Triangles(mesh)) => flat(mesh.cells()),
        (DELONE_CELLS, Tetrahedra(mesh)) => flat(mesh.cells()),
        (DELONE_CELLS, Plane { mesh, .. }) => flat(mesh.cells()),
        (DELONE_CELLS, Solid { mesh, .. }) => flat(mesh.cells()),
        (DELONE_NEIGHBORS, Triangles(mesh)) => flat(mesh.neighbors()),
        (DELONE_NEIGHBORS, Tetrahedra(mesh)) => flat(mesh.neighbors()),
        (DELONE_NEIGHBORS, Plane { mesh, .. }) => flat(mesh.neighbors()),
        (DELONE_NEIGHBORS, Solid { mesh, .. }) => flat(mesh.neighbors()),
        (DELONE_FACES, Triangles(mesh)) => flat(mesh.hull()),
        (DELONE_FACES, Tetrahedra(mesh)) => flat(mesh.hull()),
        (DELONE_FACES, Plane { mesh, .. }) => flat(mesh.segments()),
        (DELONE_FACES, Solid { faces, .. }) => flat(faces),
        (DELONE_DUPLICATES, Triangles(mesh)) => flat(mesh.duplicates()),
        (DELONE_DUPLICATES, Tetrahedra(mesh)) => flat(mesh.duplicates()),
        (DELONE_DUPLICATES, Plane { mesh, .. }) => flat(mesh.duplicates()),
        (DELONE_DUPLICATES, Solid { mesh, .. }) => flat(mesh.duplicates()),
        (DELONE_HIDDEN, Triangles(mesh)) => column(mesh.hidden()),
        (DELONE_HIDDEN, Tetrahedra(mesh)) => column(mesh.hidden()),
        (DELONE_FEATURES, Plane { mesh, .. }) => column(mesh.cell_features().unwrap_or(&[])),
        (DELONE_MISSED, Plane { missed, .. } | Solid { missed, .. }) => column(missed),
        (DELONE_UNUSED, Plane { unused, .. } | Solid { unused, .. }) => column(unused),
        (DELONE_CORNERS, Voronoi(cells)) => column(&cells.corners),
        (DELONE_ACROSS, Voronoi(cells)) => column(&cells.across),
        _ => column(&[]),
    }
}

fn markers(mesh: &Kind, _: Array) -> Rows<'_, i32> {
    match mesh {
        Plane { mesh, .. } => column(mesh.segment_markers()),
        Solid { markers, .. } => column(markers),
        _ => column(&[]),
    }
}

fn offsets(mesh: &Kind, array: Array) -> Rows<'_, usize> {
    match (array, mesh) {
        (DELONE_CELL_STARTS, Voronoi(cells)) => column(&cells.cell_starts),
        (DELONE_FACE_STARTS, Voronoi(cells)) => column(&cells.face_starts),
        _ => column(&[]),
    }
}

/// The pointers are under the header's contract.
unsafe fn hand_out<T>(
    (mesh, array, data, rows): (*const Mesh, Array, *mut *const T, *mut usize),
    known: RangeInclusive<Array>,
    find: fn(&Kind, Array) -> Rows<'_, T>,
) -> Status {
    enter(|| {
        // SAFETY: the caller's condition.
        let (data, rows, mesh) = unsafe {
            let data = pointers::output(data, null(), "data");
            let rows = pointers::output(rows, 0, "rows");
            (data?, rows?, pointers::one(mesh, "mesh")?)
        };
        if !known.contains(&array) {
            return Err(Failure::argument(format!("there is no array {array} of this type")));
        }
        if let (items, count @ 1..) = find(&mesh.0, array) {
            (*data, *rows) = (items.as_ptr(), count);
        }
        Ok(())
    })
}

/// Gives an array of doubles and its number of rows. It belongs to the mesh, and lasts until that is
/// freed. Without rows `*data` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_mesh_doubles(
    mesh: *const Mesh,
    array: Array,
    data: *mut *const f64,
    rows: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { hand_out((mesh, array, data, rows), DELONE_POINTS..=DELONE_CENTROIDS, doubles) }
}

/// The same for indices, which count from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_mesh_indices(
    mesh: *const Mesh,
    array: Array,
    data: *mut *const u32,
    rows: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { hand_out((mesh, array, data, rows), DELONE_CELLS..=DELONE_UNUSED, indices) }
}

/// The same for markers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_mesh_markers(
    mesh: *const Mesh,
    array: Array,
    data: *mut *const i32,
    rows: *mut usize,
) -> Status {
    let known = DELONE_FACE_MARKERS..=DELONE_FACE_MARKERS;
    // SAFETY: the header's contract.
    unsafe { hand_out((mesh, array, data, rows), known, markers) }
}

/// The same for offsets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_mesh_offsets(
    mesh: *const Mesh,
    array: Array,
    data: *mut *const usize,
    rows: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { hand_out((mesh, array, data, rows), DELONE_CELL_STARTS..=DELONE_FACE_STARTS, offsets) }
}

const _: () = assert!(
    DELONE_NONE == delone::NO_CELL
        && DELONE_NONE == delone::NO_POINT
        && DELONE_NONE == delone_meshing::NO_FEATURE
);
