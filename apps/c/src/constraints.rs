//! Segments and polygons in the plane, or the faces of a solid, behind one handle.

use delone::Control;
use delone_meshing::space::Surface;

use crate::arrays::DELONE_NONE;
use crate::boundary::enter;
use crate::pointers;
use crate::status::{Failure, Status};

/// What a constrained mesh covers.
pub type Domain = i32;

/// In the plane: what boundaries and polygons enclose, less the holes. Without any, the convex hull.
pub const DELONE_ENCLOSED: Domain = 200;
/// In the plane: the whole convex hull.
pub const DELONE_CONVEX_HULL: Domain = 201;
/// In the plane: the convex hull, less the holes.
pub const DELONE_CONVEX_HULL_LESS_HOLES: Domain = 202;
/// In space: the union of the shells that the faces form, less those nested inside. A point on no
/// face is not used.
pub const DELONE_SURFACE: Domain = 203;
/// In space: all that the faces enclose, less the holes. Inner walls and points stay.
pub const DELONE_COMPLEX: Domain = 204;

/// What a mesh must hold and cover. They name points by index, which the meshing call checks.
pub struct Constraints(pub(crate) Dimension);

pub(crate) enum Dimension {
    Plane(delone_meshing::Constraints),
    Space(Surface),
}

impl Constraints {
    fn new(domain: Domain) -> Result<Self, Failure> {
        let planar = match domain {
            DELONE_ENCLOSED => delone_meshing::Domain::Enclosed,
            DELONE_CONVEX_HULL => delone_meshing::Domain::ConvexHull,
            DELONE_CONVEX_HULL_LESS_HOLES => delone_meshing::Domain::ConvexHullLessHoles,
            DELONE_SURFACE => return Ok(Self(Dimension::Space(Surface::new()))),
            DELONE_COMPLEX => return Ok(Self(Dimension::Space(Surface::complex()))),
            _ => return Err(Failure::argument(format!("there is no domain {domain}"))),
        };
        let mut constraints = delone_meshing::Constraints::new();
        constraints.set_domain(planar);
        Ok(Self(Dimension::Plane(constraints)))
    }

    fn plane(&mut self, what: &str) -> Result<&mut delone_meshing::Constraints, Failure> {
        match &mut self.0 {
            Dimension::Plane(constraints) => Ok(constraints),
            Dimension::Space(_) => Err(Failure::argument(format!("a solid takes no {what}"))),
        }
    }
}

/// The lists grow as a `Vec` does, which ends the process if it is refused.
fn afford(indices: usize) -> Result<(), Failure> {
    Ok(Control::new().afford(0, indices.saturating_mul(48))?)
}

/// Makes empty constraints, for the plane or for space as `domain` says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_constraints_new(
    domain: Domain,
    constraints: *mut *mut Constraints,
) -> Status {
    // SAFETY: the header's contract.
    enter(|| unsafe { pointers::create(constraints, "constraints", || Constraints::new(domain)) })
}

/// In the plane: adds `count` segments, with two `ends` each, and a marker each unless `markers` is
/// null. If `are_boundaries` they bound the domain, its holes and its regions; if not, they only
/// hold edges. They may cross and overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_constraints_add_segments(
    constraints: *mut Constraints,
    ends: *const u32,
    count: usize,
    markers: *const i32,
    are_boundaries: bool,
) -> Status {
    enter(|| {
        // SAFETY: the header's contract.
        let (constraints, ends, markers) = unsafe {
            (
                pointers::exclusive(constraints, "constraints")?.plane("segments")?,
                pointers::slice(ends.cast::<[u32; 2]>(), count, "ends")?,
                pointers::optional_slice(markers, count, "markers")?,
            )
        };
        afford(count)?;
        for (segment, &ends) in ends.iter().enumerate() {
            let marker = markers.map_or(0, |all| all[segment]);
            match are_boundaries {
                true => constraints.add_boundary(ends, marker),
                false => constraints.add_segment(ends, marker),
            };
        }
        Ok(())
    })
}

/// In the plane: adds a polygon of `ring_count` rings, the outline and then its holes, in either
/// winding. `corners` has one ring after another, of `ring_sizes` each. Its cells get `feature`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_constraints_add_polygon(
    constraints: *mut Constraints,
    corners: *const u32,
    ring_sizes: *const usize,
    ring_count: usize,
    feature: u32,
) -> Status {
    enter(|| {
        // SAFETY: the header's contract.
        let (constraints, sizes, mut corners) = unsafe {
            let sizes = pointers::slice(ring_sizes, ring_count, "ring_sizes")?;
            let total = sizes.iter().fold(0, |sum: usize, &size| sum.saturating_add(size));
            (
                pointers::exclusive(constraints, "constraints")?.plane("polygons")?,
                sizes,
                pointers::slice(corners, total, "corners")?,
            )
        };
        if sizes.first().is_none_or(|&size| size == 0) {
            return Err(Failure::argument("the polygon has no outline"));
        } else if feature == DELONE_NONE {
            return Err(Failure::argument("DELONE_NONE is the feature of cells in no polygon"));
        }
        afford(corners.len() + sizes.len())?;
        let rings = sizes.iter().filter_map(|&size| corners.split_off(..size));
        constraints.add_polygon(rings.map(|ring| ring.iter().copied()), feature);
        Ok(())
    })
}

/// In space: adds `count` faces, with `face_size` of the `corners` each, and a marker each unless
/// `markers` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_constraints_add_faces(
    constraints: *mut Constraints,
    corners: *const u32,
    face_size: usize,
    count: usize,
    markers: *const i32,
) -> Status {
    enter(|| {
        // SAFETY: the header's contract.
        let (constraints, corners, markers) = unsafe {
            (
                pointers::exclusive(constraints, "constraints")?,
                pointers::slice(corners, face_size.saturating_mul(count), "corners")?,
                pointers::optional_slice(markers, count, "markers")?,
            )
        };
        let Dimension::Space(surface) = &mut constraints.0 else {
            return Err(Failure::argument("a domain in the plane takes no faces"));
        };
        if face_size < 3 {
            return Err(Failure::argument(format!("a face needs 3 corners, and has {face_size}")));
        }
        afford(corners.len())?;
        for (face, corners) in corners.chunks(face_size).enumerate() {
            surface.add_face(corners.iter().copied(), markers.map_or(0, |all| all[face]));
        }
        Ok(())
    })
}

/// Leaves out what surrounds `point`, of 2 or 3 coordinates, as far as boundaries, polygons or faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_constraints_add_hole(
    constraints: *mut Constraints,
    point: *const f64,
) -> Status {
    // SAFETY: the header's contract.
    enter(|| unsafe {
        match &mut pointers::exclusive(constraints, "constraints")?.0 {
            Dimension::Plane(plane) => _ = plane.add_hole(*pointers::one(point.cast(), "point")?),
            Dimension::Space(solid) => _ = solid.add_hole(*pointers::one(point.cast(), "point")?),
        }
        Ok(())
    })
}

/// Gives `attribute` to the cells that surround `point`, as far as a hole would reach. Refines them
/// to the area or volume `max_size`, unless that is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_constraints_add_region(
    constraints: *mut Constraints,
    point: *const f64,
    attribute: f64,
    max_size: f64,
) -> Status {
    // SAFETY: the header's contract.
    enter(|| unsafe {
        let limit = (max_size != 0.0).then_some(max_size);
        match &mut pointers::exclusive(constraints, "constraints")?.0 {
            Dimension::Plane(plane) => {
                plane.add_region(*pointers::one(point.cast(), "point")?, attribute, limit);
            }
            Dimension::Space(solid) => {
                solid.add_region(*pointers::one(point.cast(), "point")?, attribute, limit);
            }
        }
        Ok(())
    })
}

/// Frees constraints. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_constraints_free(constraints: *mut Constraints) {
    // SAFETY: the header's contract.
    unsafe { pointers::free(constraints) }
}
