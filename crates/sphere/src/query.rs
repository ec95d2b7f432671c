//! Finding places among the vertices and the triangles.

use delone::{NO_CELL, NO_POINT};
use delone_control::{Control, Phase, Stop, default_float_mode, tasks};
use delone_predicates::Sign;

use crate::error::Error;
use crate::globe::Globe;
use crate::place::{Place, shares, side};

/// The bits of a place's degrees, interleaved, so that near keys are mostly near places.
fn key(place: &Place) -> u64 {
    let spread = |degrees: f64| {
        let masks =
            [0xffff_0000_ffff, 0xff_00ff_00ff_00ff, u64::MAX / 17, u64::MAX / 5, u64::MAX / 3];
        let bits = ((degrees + 180.0) * (f64::from(u32::MAX) / 361.0)) as u64;
        masks
            .into_iter()
            .zip([16, 8, 4, 2, 1])
            .fold(bits, |bits, (mask, by)| (bits | bits << by) & mask)
    };
    spread(place.degrees[0]) << 1 | spread(place.degrees[1])
}

impl Globe {
    /// A vertex that is nearest to `point` along the sphere, exactly. `None` without any, or for a point
    /// that is not on the globe.
    pub fn nearest(&self, point: [f64; 2]) -> Option<u32> {
        default_float_mode!(self.nearest(point));
        self.nearest_to(&Place::new(Some(point).filter(|&it| Place::holds(it))?))
    }

    /// [`nearest`](Self::nearest) of each point, in parallel, with [`NO_POINT`] for none.
    pub fn nearest_all(&self, points: &[[f64; 2]], control: Control) -> Result<Vec<u32>, Stop> {
        self.each(points, control, |at| self.nearest(at).unwrap_or(NO_POINT))
    }

    /// A triangle that holds `point`, inside or on its boundary.
    pub fn find_cell(&self, point: [f64; 2]) -> Option<u32> {
        default_float_mode!(self.find_cell(point));
        self.holder(&Place::new(Some(point).filter(|&it| Place::holds(it))?))
    }

    /// [`find_cell`](Self::find_cell) of each point, in parallel, with [`NO_CELL`] for none.
    pub fn find_cells(&self, points: &[[f64; 2]], control: Control) -> Result<Vec<u32>, Stop> {
        self.each(points, control, |at| self.find_cell(at).unwrap_or(NO_CELL))
    }

    /// The `values` of the points at each of the `queries`: linear on the flat triangle beneath it, and NaN
    /// where there is none. A duplicate's value is not used.
    ///
    /// # Errors
    ///
    /// There is not one value for each point, or `control` ends the work.
    pub fn interpolate(
        &self,
        values: &[f64],
        queries: &[[f64; 2]],
        control: Control,
    ) -> Result<Vec<f64>, Error> {
        if values.len() != self.places.len() {
            return Err(Error::ValueCount { points: self.places.len(), values: values.len() });
        }
        let value = |at: [f64; 2]| {
            let place = Place::new(Some(at).filter(|&it| Place::holds(it))?);
            let corners = self.faces[self.holder(&place)? as usize].map(|it| it as usize);
            let parts = shares(corners.map(|it| &self.places[it]), &place).into_iter().zip(corners);
            Some(parts.filter(|it| it.0 > 0.0).map(|(share, corner)| share * values[corner]).sum())
        };
        Ok(self.each(queries, control, |at| value(at).unwrap_or(f64::NAN))?)
    }

    fn each<T: Copy + Send>(
        &self,
        points: &[[f64; 2]],
        control: Control,
        answer: impl Fn([f64; 2]) -> T + Sync,
    ) -> Result<Vec<T>, Stop> {
        default_float_mode!(self.each(points, control, answer));
        self.landmarks();
        control.tabulate(Phase::Querying, (points.len(), 1024), |point| answer(points[point]))
    }

    fn landmarks(&self) -> &[(u64, u32)] {
        tasks::cached::<Vec<_>>(&self.landmarks, || {
            let mut all = Vec::from_iter(
                self.vertices.iter().map(|&it| (key(&self.places[it as usize]), it)),
            );
            tasks::sort(&mut all);
            all
        })
    }

    fn start(&self, place: &Place) -> Option<u32> {
        let (all, key) = (self.landmarks(), key(place));
        Some(all.get(all.partition_point(|it| it.0 < key)).or(all.last())?.1)
    }

    fn nearest_to(&self, place: &Place) -> Option<u32> {
        let nearer = |best: u32, other: u32| {
            let [a, b] = [other, best].map(|it| &self.places[it as usize]);
            if place.is_nearer_to(a, b) { other } else { best }
        };
        if self.faces.is_empty() {
            return self.vertices.iter().copied().reduce(nearer);
        }
        let step = |&here: &u32| {
            Some(self.ring(here).map(|it| it.1).fold(here, nearer)).filter(|&it| it != here)
        };
        std::iter::successors(self.start(place), step).last()
    }

    fn holder(&self, place: &Place) -> Option<u32> {
        let mut cell = self.homes[self.start(place)? as usize];
        loop {
            let corners = self.cells().get(cell as usize)?.map(|it| &self.places[it as usize]);
            let is_beyond = |&k: &usize| {
                side([corners[(k + 1) % 3], corners[(k + 2) % 3], place, &Place::CENTER])
                    == Sign::Positive
            };
            let Some(exit) = (0..3).find(is_beyond) else { return Some(cell) };
            cell = self.across[cell as usize][exit];
        }
    }
}
