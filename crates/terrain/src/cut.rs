//! The part of a surface that lies in an area. Triangles are split, and none is changed otherwise.

use delone::NO_CELL;
use delone_control::{CHUNK, Phase, default_float_mode, memory};
use delone_exact::{Barycentric, Fraction, Share, blend};

use crate::boxes::Bounds;
use crate::overlay::{Faces, Fate, Overlay};
use crate::surface::{Point, Surface, check_count, link, side};
use crate::{Area, Error};

/// The triangles of a [`Surface`] that lie in an [`Area`], and the parts of those that its boundary
/// crosses. Crossings are correctly rounded. The surface's points keep their indices, used or not.
#[derive(Clone, Debug)]
pub struct Cut {
    own_points: usize,
    added: Vec<Point>,
    blends: Vec<[(u32, f64); 3]>,
    cells: Vec<[u32; 3]>,
    neighbors: Vec<[u32; 3]>,
    parents: Vec<u32>,
}

impl Cut {
    /// The points that follow the surface's own.
    pub fn added_points(&self) -> &[[f64; 2]] {
        &self.added
    }

    /// Counter-clockwise. There are none if the area misses the surface.
    pub fn cells(&self) -> &[[u32; 3]] {
        &self.cells
    }

    /// The cell opposite each corner, or [`NO_CELL`].
    pub fn neighbors(&self) -> &[[u32; 3]] {
        &self.neighbors
    }

    /// For each cell, that of the surface which it is part of.
    pub fn parents(&self) -> &[u32] {
        &self.parents
    }

    /// The `values` at the surface's points, and then those that it has at the added ones.
    ///
    /// # Errors
    ///
    /// There is not one value for each point.
    pub fn interpolate(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        default_float_mode!(self.interpolate(values));
        check_count(self.own_points, values)?;
        let mut all = memory::with_room(values.len() + self.added.len())?;
        all.extend(values);
        all.extend(
            self.blends
                .iter()
                .map(|shares| blend(shares.map(|(point, share)| (values[point as usize], share)))),
        );
        Ok(all)
    }

    /// The points that each added one lies between, with their shares. On an edge the last is 0.
    #[doc(hidden)]
    pub fn blends(&self) -> &[[(u32, f64); 3]] {
        &self.blends
    }

    /// The cells and their neighbors.
    #[doc(hidden)]
    pub fn into_arrays(self) -> [Vec<[u32; 3]>; 2] {
        [self.cells, self.neighbors]
    }
}

impl Faces for Surface<'_> {
    fn points(&self) -> &[Point] {
        self.points
    }

    fn count(&self) -> usize {
        self.cells.len()
    }

    fn corners(&self, face: usize) -> &[u32] {
        &self.cells[face]
    }

    fn across(&self, face: usize, corner: usize) -> u32 {
        self.neighbors[face][(corner + 2) % 3]
    }
}

impl Surface<'_> {
    /// The part that lies in `area`.
    ///
    /// # Errors
    ///
    /// A polygon is not finite, or a limit is met.
    pub fn cut(&self, area: &Area) -> Result<Cut, Error> {
        default_float_mode!(self.cut(area));
        let (control, own_points) = (self.control, self.points.len());
        let Overlay { fates, added, pieces } = Overlay::new(self, area, control)?;
        let whole = fates.iter().filter(|&&fate| fate == Fate::Whole).count();
        control.afford(0, 4 * fates.len() + 28 * (whole + pieces.len()))?;
        let (mut parents, mut numbers) =
            (memory::with_room(whole + pieces.len())?, memory::filled(NO_CELL, fates.len())?);
        for cell in (0..fates.len()).filter(|&cell| fates[cell] == Fate::Whole) {
            numbers[cell] = parents.len() as u32;
            parents.push(cell as u32);
        }
        parents.extend(pieces.iter().map(|piece| piece.1));
        let each = (parents.len(), CHUNK);
        let cells =
            control.tabulate(Phase::Selecting, each, |cell| match cell.checked_sub(whole) {
                None => self.cells[parents[cell] as usize],
                Some(piece) => pieces[piece].0,
            })?;
        let renumbered = |cell: u32| numbers.get(cell as usize).copied().unwrap_or(NO_CELL);
        let mut neighbors =
            control.tabulate(Phase::Selecting, each, |cell| match cell < whole {
                true => self.neighbors[parents[cell] as usize].map(renumbered),
                false => [NO_CELL; 3],
            })?;
        link(&cells, &mut neighbors, control)?;

        // Of the cells at a point, the one that places it on the least ground gives its values.
        let mut blends = vec![(f64::NAN, [(0, 0.0); 3]); added.len()];
        for &(corners, parent) in &pieces {
            for point in corners.into_iter().filter_map(|it| (it as usize).checked_sub(own_points))
            {
                let found = self.shares(parent as usize, added[point]);
                if blends[point].0.is_nan() || found.0 < blends[point].0 {
                    blends[point] = found;
                }
            }
        }
        let blends = blends.into_iter().map(|it| it.1).collect();
        Ok(Cut { own_points, added, blends, cells, neighbors, parents })
    }

    /// The shares of the corners of `cell` in a point, and the extent of the edge that it is on. One
    /// that rounding has moved off an edge goes by that edge alone, as it would from the other side.
    fn shares(&self, cell: usize, point: Point) -> (f64, [(u32, f64); 3]) {
        let (corners, places) = (self.cells[cell], Surface::corners(self, cell));
        let spot = Bounds([point; 2]).padded(4.0 * Bounds::around(places).rounding());
        let edges = [0, 1, 2].map(|corner| {
            let [a, b] = side(corners, corner);
            let mut ends = [a, b].map(|end| (self.points[end as usize], end));
            if ends[1].0 < ends[0].0 {
                ends.reverse();
            }
            let [(a, from), (b, to)] = ends;
            ((a[0] - b[0]).abs().max((a[1] - b[1]).abs()), [a, b], [from, to])
        });
        let nearest = edges.into_iter().filter(|edge| spot.meets_segment(edge.1));
        match nearest.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((extent, ends, [from, to])) => {
                let [first, second] =
                    Share(ends, point).quotients().map(|share| share.clamp(0.0, 1.0));
                (extent, [(from, first), (to, second), (to, 0.0)])
            }
            None => {
                let shares = Barycentric(places, point).quotients();
                (f64::INFINITY, [0, 1, 2].map(|k| (corners[k], shares[k])))
            }
        }
    }
}
