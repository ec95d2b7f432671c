//! The numbers of vertices, cells, faces and constraints, as types, and the order of a face's corners.

use std::array::from_fn;
use std::ops::{Index, IndexMut};

macro_rules! id {
    ($(#[$about:meta])* $name:ident) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        pub struct $name(pub u32);

        impl $name {
            /// Its place in an array.
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for u32 {
            #[inline(always)]
            fn from(id: $name) -> u32 {
                id.0
            }
        }

        id!(index $name, [T]);
        id!(index $name, Vec<T>);
    };
    (index $name:ident, $array:ty) => {
        impl<T> Index<$name> for $array {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> IndexMut<$name> for $array {
            #[inline(always)]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

id! {
    /// A vertex, or a point that may become one.
    VertexId
}

id! {
    /// A triangle or a tetrahedron.
    CellId
}

id! {
    /// A constrained face. Unlike a [`FaceId`], it outlasts every change to the cells beside it.
    ConstraintId
}

impl VertexId {
    /// The vertex at infinity.
    pub const GHOST: Self = Self(u32::MAX);
}

impl CellId {
    /// The face opposite `corner`.
    #[inline(always)]
    pub fn face(self, corner: usize) -> FaceId {
        FaceId(self.0 << 2 | corner as u32)
    }

    /// The face opposite each corner.
    #[inline(always)]
    pub fn faces<const N: usize>(self) -> [FaceId; N] {
        from_fn(|corner| self.face(corner))
    }
}

/// A face as one of its two cells has it: `4 · cell + the corner opposite`. In the plane it is a
/// half-edge, with its cell on the left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct FaceId(pub u32);

impl FaceId {
    /// No face.
    pub const NONE: Self = Self(u32::MAX);

    /// The cell that has it.
    #[inline(always)]
    pub fn cell(self) -> CellId {
        CellId(self.0 >> 2)
    }

    /// The corner opposite it.
    #[inline(always)]
    pub fn corner(self) -> usize {
        self.0 as usize & 3
    }

    /// Its place in a flattened array with `N` entries a cell.
    #[inline(always)]
    pub fn flat<const N: usize>(self) -> usize {
        if N == 4 { self.0 as usize } else { (self.0 - (self.0 >> 2)) as usize }
    }

    /// The same cell's face opposite corner `k` of this one.
    #[inline(always)]
    pub fn sibling<const N: usize>(self, k: usize) -> Self {
        match N {
            4 => Self(self.0 ^ (3 - k as u32)),
            _ => self.cell().face(face_corner::<N>(self.corner(), k)),
        }
    }

    /// The half-edge that follows, counter-clockwise, in the same triangle.
    #[inline(always)]
    pub fn next(self) -> Self {
        Self(if self.0 & 3 == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    /// The half-edge before it.
    #[inline(always)]
    pub fn previous(self) -> Self {
        Self(if self.0 & 3 == 0 { self.0 + 2 } else { self.0 - 1 })
    }
}

impl From<FaceId> for u32 {
    #[inline(always)]
    fn from(face: FaceId) -> u32 {
        face.0
    }
}

/// Corner `k` of the face opposite `corner`. The face, then `corner`, is oriented as the cell is.
#[inline(always)]
pub const fn face_corner<const N: usize>(corner: usize, k: usize) -> usize {
    if N == 4 { corner ^ (3 - k) } else { (corner + 1 + k) % 3 }
}

/// The face opposite `corner`: counter-clockwise around a triangle, or as seen from outside a
/// tetrahedron. `corner`, then this face, is oriented as the cell is.
#[inline]
pub fn outward_face<T: Copy, const D: usize, const N: usize>(
    cell: &[T; N],
    corner: usize,
) -> [T; D] {
    let mut face = from_fn(|k| cell[face_corner::<N>(corner, k)]);
    if D == 3 {
        face.swap(0, 1);
    }
    face
}

/// The face opposite `corner`, as both of its cells name it: sorted, and then `u32::MAX`.
#[inline]
pub fn face_key<const N: usize>(mut cell: [u32; N], corner: usize) -> [u32; N] {
    cell[corner] = u32::MAX;
    cell.sort_unstable();
    cell
}
