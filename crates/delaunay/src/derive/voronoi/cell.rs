//! One cell of a finished diagram.

use super::block::Block;
use crate::query::NO_POINT;

/// The part of the box that is nearest to one point. Its vertices are indices into
/// [`Voronoi::vertices`](super::Voronoi::vertices).
///
/// It is empty for a duplicate, hidden or removed point, and where it misses the box.
#[derive(Clone, Copy, Debug, Default)]
pub struct VoronoiCell<'a, const D: usize> {
    measure: f64,
    across: &'a [u32],
    /// In 3D, where each face starts among `vertices`, which are then the whole block's.
    first_vertices: &'a [u32],
    vertices: &'a [u32],
}

impl<'a, const D: usize> VoronoiCell<'a, D> {
    pub(super) fn new(block: &'a Block, cell: usize) -> Self {
        let (start, end) = (block.first_faces[cell] as usize, block.first_faces[cell + 1] as usize);
        let (first_vertices, vertices) = match D {
            2 => (&[][..], &block.vertices[start..end]),
            _ => (&block.first_vertices[start..=end], &block.vertices[..]),
        };
        let (measure, across) = (block.measures[cell], &block.across[start..end]);
        Self { measure, across, first_vertices, vertices }
    }

    /// Whether it has no faces.
    pub fn is_empty(self) -> bool {
        self.across.is_empty()
    }

    /// The area or the volume.
    pub fn measure(self) -> f64 {
        self.measure
    }

    /// The points whose cells share a face (an edge, in 2D) with this one inside the box.
    pub fn neighbors(self) -> impl Iterator<Item = u32> + 'a {
        // Mending a polygon may have bent one edge into several.
        let runs = self.across.chunk_by(PartialEq::eq).map(|run| run[0]);
        let wraps = self.across.first() == self.across.last() && runs.clone().nth(1).is_some();
        runs.clone().take(runs.count() - usize::from(wraps)).filter(|&point| point != NO_POINT)
    }

    /// For each face, the point on its other side, or [`NO_POINT`] where it lies on the box. In 2D,
    /// face i runs from vertex i of the polygon to the next.
    pub fn across(self) -> &'a [u32] {
        self.across
    }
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
        self.first_vertices
            .windows(2)
            .map(|ends| &self.vertices[ends[0] as usize..ends[1] as usize])
    }
}
