//! Voronoi cells, cut to an area.

use std::ops::Range;

use delone::internal::moments;
use delone::{NO_POINT, Voronoi};
use delone_control::{Control, default_float_mode};
use rustc_hash::FxHashMap;

use crate::bands::polygons_by_label;
use crate::overlay::{Faces, Fate, Overlay};
use crate::surface::{Point, Surface, side};
use crate::{Area, Error};

/// What is left in an [`Area`] of each cell of a diagram.
#[derive(Clone, Debug, Default)]
pub struct ClippedCells {
    vertices: Vec<Point>,
    cells: Vec<Record>,
    corners: Vec<u32>,
    /// Each with whether it is a hole.
    rings: Vec<(Range<usize>, bool)>,
    tiles: Vec<Range<usize>>,
    neighbors: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
struct Record {
    measure: f64,
    rings: Range<usize>,
    tiles: Range<usize>,
    neighbors: Range<usize>,
}

/// One cell, which may be empty, be in several parts or have holes. Corners index
/// [`ClippedCells::vertices`].
#[derive(Clone, Copy, Debug)]
pub struct ClippedCell<'a>(&'a ClippedCells, &'a Record);

impl ClippedCells {
    /// The vertices of all cells, each once.
    pub fn vertices(&self) -> &[[f64; 2]] {
        &self.vertices
    }

    /// The cell of `point`, if there is such a point.
    pub fn cell(&self, point: u32) -> Option<ClippedCell<'_>> {
        self.cells.get(point as usize).map(|record| ClippedCell(self, record))
    }

    /// The cell of each point, in their order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = ClippedCell<'_>> {
        self.cells.iter().map(|record| ClippedCell(self, record))
    }

    /// A step of Lloyd's algorithm: moves each of the diagram's `points` that has a cell to its centroid.
    pub fn relax(&self, points: &mut [[f64; 2]]) {
        points
            .iter_mut()
            .zip(self.cells())
            .for_each(|(at, cell)| *at = cell.centroid().unwrap_or(*at));
    }

    fn list(&mut self, corners: &[u32]) -> Range<usize> {
        self.corners.extend(corners);
        self.corners.len() - corners.len()..self.corners.len()
    }

    /// Leaves out the vertices that no cell has any more.
    fn take_vertices(&mut self, own: &[Point], added: &[Point]) {
        let mut numbers = vec![NO_POINT; own.len() + added.len()];
        for corner in &mut self.corners {
            let (old, number) = (*corner as usize, &mut numbers[*corner as usize]);
            if *number == NO_POINT {
                *number = self.vertices.len() as u32;
                self.vertices.push(own.get(old).copied().unwrap_or_else(|| added[old - own.len()]));
            }
            *corner = *number;
        }
    }
}

impl<'a> ClippedCell<'a> {
    /// The area.
    pub fn measure(self) -> f64 {
        self.1.measure
    }

    /// The centre of mass, unless the cell is empty. That of one in several parts may lie between them.
    pub fn centroid(self) -> Option<[f64; 2]> {
        default_float_mode!(self.centroid());
        let tiles =
            self.0.tiles[self.1.tiles.clone()].iter().map(|tile| &self.0.corners[tile.clone()]);
        (tiles.len() > 0).then(|| moments(tiles, |corner| self.0.vertices[corner as usize]).1)
    }

    /// Each counter-clockwise outline, followed by its clockwise holes. Those come with `true`.
    pub fn rings(self) -> impl Iterator<Item = (&'a [u32], bool)> {
        let rings = self.0.rings[self.1.rings.clone()].iter();
        rings.map(move |(ring, is_hole)| (&self.0.corners[ring.clone()], *is_hole))
    }

    /// Polygons without holes that fill it: the cell itself if it is whole, and otherwise triangles.
    pub fn tiles(self) -> impl Iterator<Item = &'a [u32]> {
        self.0.tiles[self.1.tiles.clone()].iter().map(move |tile| &self.0.corners[tile.clone()])
    }

    /// The points whose cells share a side with this one within the area, in rising order.
    pub fn neighbors(self) -> &'a [u32] {
        &self.0.neighbors[self.1.neighbors.clone()]
    }
}

impl Faces for Voronoi<2> {
    fn points(&self) -> &[Point] {
        self.vertices()
    }

    fn count(&self) -> usize {
        self.cells().len()
    }

    fn corners(&self, face: usize) -> &[u32] {
        self.cell(face as u32).polygon()
    }

    fn across(&self, face: usize, corner: usize) -> u32 {
        self.cell(face as u32).across()[corner]
    }
}

impl Area {
    /// The cells of a `diagram`, cut to this area. The diagram's box should hold the area.
    ///
    /// # Errors
    ///
    /// A polygon is not finite, or `control` ends the work.
    pub fn clip(&self, diagram: &Voronoi<2>, control: Control) -> Result<ClippedCells, Error> {
        default_float_mode!(self.clip(diagram, control));
        let Overlay { fates, added, pieces } = Overlay::new(diagram, self, control)?;
        control.afford(0, 200 * fates.len() + 200 * pieces.len())?;
        let points = [diagram.vertices(), &added].concat();
        let (triangles, sites): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        let surface = Surface::new_with(&points, &triangles, control)?;
        let polygons =
            polygons_by_label(&points, &triangles, surface.neighbors(), &sites, control)?;
        let mut polygons = polygons.0.iter().zip(polygons.1).collect::<Vec<_>>();
        polygons.sort_by_key(|polygon| sites[polygon.1 as usize]);
        let mut polygons = polygons.into_iter().peekable();

        let (mut all, mut piece, mut neighbors) = (ClippedCells::default(), 0, Vec::new());
        for (cell, site) in diagram.cells().zip(0..) {
            control.check()?;
            let (first_ring, first_tile, mut measure) = (all.rings.len(), all.tiles.len(), 0.0);
            if fates[site as usize] == Fate::Whole {
                let ring = all.list(cell.polygon());
                all.rings.push((ring.clone(), false));
                all.tiles.push(ring);
                neighbors.extend(cell.neighbors());
                measure = cell.measure();
            }
            while let Some((rings, _)) = polygons.next_if(|it| sites[it.1 as usize] == site) {
                for (position, ring) in rings.enumerate() {
                    let ring = all.list(ring);
                    all.rings.push((ring, position > 0));
                }
            }
            let corners = cell.polygon();
            let sides = corners.iter().zip(corners.iter().cycle().skip(1)).zip(cell.across());
            let is_whole = |other: u32| fates.get(other as usize) == Some(&Fate::Whole);
            let to_whole = sides.filter(|it| fates[site as usize] == Fate::Cut && is_whole(*it.1));
            let to_whole: FxHashMap<_, _> =
                to_whole.map(|((&a, &b), &other)| ([a, b], other)).collect();
            while sites.get(piece) == Some(&site) {
                let tile = all.list(&triangles[piece]);
                all.tiles.push(tile);
                let [a, b, c] = surface.corners(piece);
                measure += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0;
                for (corner, &next) in surface.neighbors[piece].iter().enumerate() {
                    let whole = || to_whole.get(&side(triangles[piece], corner));
                    neighbors
                        .extend(sites.get(next as usize).or_else(whole).filter(|&&it| it != site));
                }
                piece += 1;
            }
            neighbors.sort_unstable();
            neighbors.dedup();
            let first_neighbor = all.neighbors.len();
            all.neighbors.append(&mut neighbors);
            all.cells.push(Record {
                measure,
                rings: first_ring..all.rings.len(),
                tiles: first_tile..all.tiles.len(),
                neighbors: first_neighbor..all.neighbors.len(),
            });
        }
        all.take_vertices(diagram.vertices(), &added);
        Ok(all)
    }
}
