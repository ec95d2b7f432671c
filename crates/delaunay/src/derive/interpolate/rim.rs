//! Finding the sound cell that stands in for a sliver, or for the outside just beyond a boundary.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use delone_control::tasks;
use delone_exact::{Barycentric, Fraction, power_of_two};
use delone_predicates::Sign;
use delone_topology::{CellId, FaceId, Geometry, IdSet, Plain};

use crate::derive::blur::{Blur, Spot, is_thin, least, wider};
use crate::query::View;
use crate::site::Bounds;

/// What is further than this share of its size from the faces of a cell is near no other. It is far
/// more than rounding, since a sliver beyond may have far larger coordinates.
const CLEAR: f64 = power_of_two(-24);

pub(super) struct Rim<'a, const D: usize, const N: usize> {
    view: View<'a, D, N>,
    /// As in [`Blur`].
    origin: [f64; D],
    /// It takes a pass over the points, which few batches need.
    blur: OnceLock<Blur<D>>,
}

impl<'a, const D: usize, const N: usize> Rim<'a, D, N> {
    pub fn new(view: View<'a, D, N>, origin: [f64; D]) -> Self {
        Self { view, origin, blur: OnceLock::new() }
    }

    fn blur(&self) -> &Blur<D> {
        tasks::cached(&self.blur, || Blur::of(self.view.points, self.origin))
    }

    #[inline(always)]
    pub fn is_sliver(&self, cell: &[[f64; D]; N]) -> bool {
        is_thin(cell) && self.blur().could_flatten(cell)
    }

    /// The sound cell of the domain that `query` is least outside of, and its coordinates there, if
    /// any is within rounding. A walk to the query has ended in `cell`.
    pub fn stand_in(&self, query: [f64; D], cell: CellId) -> Option<(CellId, [f64; N])> {
        let (near, _) = self.cells_near(query, cell)?;
        let is_sound = |&cell: &CellId| {
            cell.index() < self.view.inside && !self.is_sliver(&self.view.corners(cell))
        };
        let with_shares = |cell| (cell, Barycentric(self.view.corners(cell), query).quotients());
        let sound = near.iter().copied().filter(is_sound).map(with_shares);
        sound.max_by(|a, b| least(a.1).total_cmp(&least(b.1)).then(b.0.cmp(&a.0)))
    }

    /// Whether the hull is within rounding of `query`, which is in `cell`.
    pub fn is_at_hull(&self, query: [f64; D], cell: CellId) -> bool {
        let corners = self.view.corners(cell);
        if least(Barycentric(corners, query).quotients()) > 1e-4 && !is_thin(&corners) {
            return false;
        }
        let Some((near, spot)) = self.cells_near(query, cell) else { return false };
        near.iter().flat_map(|cell| cell.faces::<N>()).any(|face| {
            self.view.topology.is_on_hull(face)
                && spot.touches(&self.view.corners(face.cell()), face.corner(), Sign::Negative)
        })
    }

    /// The cells within rounding of `query`. `None` if that is clear of the hull, or of all faces.
    fn cells_near(&self, query: [f64; D], cell: CellId) -> Option<(IdSet<CellId>, Spot<D>)> {
        let (view, topology) = (self.view, self.view.topology);
        let found = topology.walk(Plain(view.points), cell, query);
        let corners = view.corners(found.cell);
        let all = corners.as_flattened().iter().chain(&self.origin);
        let size = all.fold(0.0, |size: f64, x| size.max(x.abs()));
        let wide = Spot { at: query, reach: [CLEAR * size; D] };
        let first = match found.exit_face() {
            Some(exit) if wide.touches(&corners, exit.corner(), Sign::Positive) => {
                self.hull_cell_near(query, exit)?
            }
            None if (0..N).any(|k| wide.touches(&corners, k, Sign::Negative)) => found.cell,
            _ => return None,
        };
        let (mut spot, mut near, mut done) = (self.spot(query, first), IdSet::default(), 0);
        near.insert(first);
        while let Some(&cell) = near.get(done) {
            done += 1;
            let open = cell.faces::<N>().into_iter().filter(|&face| !topology.is_on_hull(face));
            for next in open.filter_map(|face| topology.neighbor(face)) {
                if !near.has(next) && spot.meets(&view.corners(next)) {
                    near.insert(next);
                    spot.reach = wider(spot.reach, self.spot(query, next).reach);
                }
            }
        }
        Some((near, spot))
    }

    /// What `query` may stand for, by the rounding of `cell`.
    fn spot(&self, query: [f64; D], cell: CellId) -> Spot<D> {
        let corners = self.view.corners(cell);
        match self.is_sliver(&corners) {
            true => Spot { at: query, reach: self.blur().in_sliver(&corners) },
            false => self.spot_outside(query, cell),
        }
    }

    /// The same for whether it counts as inside, for which a sliver is no reason to be lenient.
    fn spot_outside(&self, query: [f64; D], cell: CellId) -> Spot<D> {
        let corners = self.view.corners(cell);
        let reach = match self.is_sliver(&corners) {
            true => self.blur().anywhere(&corners),
            false => self.blur().at(&corners, Barycentric(corners, query).quotients()),
        };
        Spot { at: query, reach }
    }

    /// A straight side may be left far from `query`, so the faces that it is beyond are searched,
    /// nearest first.
    fn hull_cell_near(&self, query: [f64; D], exit: FaceId) -> Option<CellId> {
        let (view, topology) = (self.view, self.view.topology);
        let widest = Spot { at: query, reach: self.blur().widest };
        let (mut pending, mut seen) = (BinaryHeap::from([Reverse((0, exit))]), IdSet::default());
        seen.insert(exit);
        while let Some(Reverse((_, face))) = pending.pop() {
            let corners = view.corners(face.cell());
            if !widest.touches(&corners, face.corner(), Sign::Positive) {
                return None;
            } else if self.spot_outside(query, face.cell()).meets_face(&corners, face.corner()) {
                return Some(face.cell());
            }
            for k in 0..D {
                let next = topology.next_on_hull(face, topology.apex(face.sibling::<N>(k)));
                let corners = view.corners(next.cell());
                if seen.insert(next)
                    && Plain(view.points).side(&corners, next.corner(), query) == Sign::Negative
                {
                    let Bounds { low, high } = Bounds::around(corners);
                    let gap = |k: usize| (low[k] - query[k]).max(query[k] - high[k]).max(0.0);
                    pending.push(Reverse(((0..D).map(gap).sum::<f64>().to_bits(), next)));
                }
            }
        }
        None
    }
}
