//! One cell of a finished diagram.

use std::array::from_fn;

use delone_control::default_float_mode;

use super::block::Block;
use super::moments::{area, length, moments};
use crate::query::NO_POINT;

/// The part of the box that is nearest to one point. Its vertices are indices into
/// [`Voronoi::vertices`](super::Voronoi::vertices).
///
/// It is empty for a duplicate, hidden or removed point, and where it misses the box.
#[derive(Clone, Copy, Debug, Default)]
pub struct VoronoiCell<'a, const D: usize> {
    measure: f64,
    across: &'a [u32],
    offsets: &'a [[i32; D]],
    /// In 3D, where each face starts among `vertices`, which are then the whole block's.
    first_vertices: &'a [u32],
    vertices: &'a [u32],
    places: &'a [[f64; D]],
}

/// A neighbor of a [`VoronoiCell`], with the border that they share.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact<const D: usize> {
    /// The neighbor.
    pub point: u32,
    /// In a periodic diagram, how often each of the box's vectors is added to that point. Otherwise 0.
    pub offset: [i32; D],
    /// The length or the area of the border.
    pub measure: f64,
}

impl<'a, const D: usize> VoronoiCell<'a, D> {
    pub(super) fn new(block: &'a Block, cell: usize, places: &'a [[f64; D]]) -> Self {
        let (start, end) = (block.first_faces[cell] as usize, block.first_faces[cell + 1] as usize);
        let (first_vertices, vertices) = match D {
            2 => (&[][..], &block.vertices[start..end]),
            _ => (&block.first_vertices[start..=end], &block.vertices[..]),
        };
        let (measure, across) = (block.measures[cell], &block.across[start..end]);
        let offsets = block.offsets.as_chunks().0.get(start..end).unwrap_or_default();
        Self { measure, across, offsets, first_vertices, vertices, places }
    }

    /// Whether it has no faces.
    pub fn is_empty(self) -> bool {
        self.across.is_empty()
    }

    /// The area or the volume.
    pub fn measure(self) -> f64 {
        self.measure
    }

    /// The centre of mass, unless the cell is empty.
    pub fn centroid(self) -> Option<[f64; D]> {
        default_float_mode!(self.centroid());
        let at = |vertex: u32| self.places[vertex as usize];
        (!self.is_empty()).then(|| match D {
            2 => moments(std::iter::once(self.vertices), at).1,
            _ => moments(self.loops(), at).1,
        })
    }

    /// The points whose cells share a face (an edge, in 2D) with this one inside the box. In a small
    /// periodic box one may come several times, and so may the cell's own.
    pub fn neighbors(self) -> impl Iterator<Item = u32> + 'a {
        self.borders().map(move |(face, _)| self.across[face])
    }

    /// The [`neighbors`](Self::neighbors), each with the size of its border. Rounded coordinates give
    /// a crystal tiny faces, which a filter on that leaves out.
    pub fn contacts(self) -> impl Iterator<Item = Contact<D>> + 'a {
        self.borders().map(move |(first, count)| Contact {
            point: self.across[first],
            offset: self.offsets.get(first).copied().unwrap_or([0; D]),
            measure: (first..first + count)
                .map(|it| self.face_measure(it % self.across.len()))
                .sum(),
        })
    }

    /// For each face, the point on its other side, or [`NO_POINT`] where it lies on the box. In 2D,
    /// face i runs from vertex i of the polygon to the next.
    pub fn across(self) -> &'a [u32] {
        self.across
    }

    /// For each face in a periodic diagram, its [`Contact::offset`]. Empty in any other.
    pub fn offsets(self) -> &'a [[i32; D]] {
        self.offsets
    }

    /// The length or the area of each face.
    pub fn face_measures(self) -> impl ExactSizeIterator<Item = f64> + 'a {
        (0..self.across.len()).map(move |face| self.face_measure(face))
    }

    fn face_measure(self, face: usize) -> f64 {
        default_float_mode!(self.face_measure(face));
        let at = |vertex: u32| self.places[vertex as usize];
        if let Some(corners) = self.loops().nth(face) {
            return area(corners, at);
        }
        let [from, to] = [face, (face + 1) % self.vertices.len()].map(|k| at(self.vertices[k]));
        length::<D>(from_fn(|axis| to[axis] - from[axis]))
    }

    fn borders(self) -> impl Iterator<Item = (usize, usize)> + 'a {
        borders(self.across, self.offsets)
    }

    fn loops(self) -> impl ExactSizeIterator<Item = &'a [u32]> + Clone {
        self.first_vertices
            .windows(2)
            .map(move |ends| &self.vertices[ends[0] as usize..ends[1] as usize])
    }
}

/// The first face and the number of faces toward each neighbor: mending a polygon may have bent one
/// edge into several, also around the start of the list.
pub fn borders<'a, T: PartialEq>(
    across: &'a [u32],
    offsets: &'a [T],
) -> impl Iterator<Item = (usize, usize)> + 'a {
    let (len, beyond) = (across.len(), move |face: usize| (across[face], offsets.get(face)));
    let around = move |face: usize| if face < len { face } else { face - len };
    let starts = move |face: usize| beyond(face) != beyond(around(face + len - 1));
    let run = move |first| (first, 1 + (1..len).take_while(|k| !starts(around(first + k))).count());
    let wrapped =
        (0..if len > 0 && !starts(0) { len } else { 0 }).rfind(|&face| starts(face) || face == 0);
    let others = (0..wrapped.unwrap_or(len)).filter(move |&face| starts(face));
    wrapped.into_iter().chain(others).filter(move |&face| across[face] != NO_POINT).map(run)
}

impl<'a> VoronoiCell<'a, 2> {
    /// The vertices of a simple polygon, counter-clockwise. A cell too thin for doubles to tell its sides apart has two.
    pub fn polygon(self) -> &'a [u32] {
        self.vertices
    }
}

impl<'a> VoronoiCell<'a, 3> {
    /// The vertices of each face, counter-clockwise as seen from outside.
    pub fn faces(self) -> impl ExactSizeIterator<Item = &'a [u32]> {
        self.loops()
    }
}
