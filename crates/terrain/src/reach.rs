//! Which points can change a Delaunay surface within an area, for leaving the others unread.
//!
//! A new point changes just the cells whose circles hold it, where the outside of each edge of the
//! hull counts as a circle. So do its natural neighbors. All tests here err toward reading.

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory, tasks};
use delone_predicates::{Sign, orient2d};

use crate::area::Outline;
use crate::boxes::Bounds;
use crate::surface::{Point, Surface, side};
use crate::{Area, Error};

/// An area, made ready for questions about boxes and circles.
pub struct Reach {
    outline: Outline,
    corners: Vec<Point>,
    frame: Bounds,
}

#[derive(Clone, Copy)]
struct Disc {
    center: Point,
    radius: f64,
}

impl Disc {
    /// A little more than the circumcircle; everything, if doubles cannot find that.
    fn of([a, b, c]: [Point; 3]) -> Self {
        let [u, v] = [b, c].map(|it| [it[0] - a[0], it[1] - a[1]]);
        let [uu, vv] = [u, v].map(|it| it[0] * it[0] + it[1] * it[1]);
        let (area, terms) = (u[0] * v[1] - u[1] * v[0], (u[0] * v[1]).abs() + (u[1] * v[0]).abs());
        let offset = [v[1] * uu - u[1] * vv, u[0] * vv - v[0] * uu].map(|it| it / (2.0 * area));
        let length = (offset[0] * offset[0] + offset[1] * offset[1]).sqrt();
        let doubt = 64.0 * f64::EPSILON * (terms + uu + vv) / area;
        let radius = length * (1.0 + doubt) + 4.0 * Bounds([a; 2]).rounding();
        match area > 1e-200 && doubt < 1e-3 && radius.is_finite() {
            true => Self { center: [0, 1].map(|k| a[k] + offset[k]), radius },
            false => Self { center: a, radius: f64::INFINITY },
        }
    }

    fn holds(self, point: Point) -> bool {
        (point[0] - self.center[0]).hypot(point[1] - self.center[1]) <= self.radius
    }

    fn meets(self, bounds @ Bounds([low, high]): Bounds) -> bool {
        Bounds([self.center; 2]).padded(self.radius).meets(bounds)
            && self.holds([0, 1].map(|k| self.center[k].max(low[k]).min(high[k])))
    }

    fn meets_segment(self, [a, b]: [Point; 2]) -> bool {
        let [run, gap] = [b, self.center].map(|it| [it[0] - a[0], it[1] - a[1]]);
        let share = (run[0] * gap[0] + run[1] * gap[1]) / (run[0] * run[0] + run[1] * run[1]);
        !share.is_finite() || self.holds([0, 1].map(|k| a[k] + share.clamp(0.0, 1.0) * run[k]))
    }
}

impl Reach {
    /// For an `area` that keeps some polygon, and points within the `extent`.
    pub fn new(area: &Area, extent: [Point; 2], control: Control) -> Result<Self, Error> {
        default_float_mode!(Self::new(area, extent, control));
        let outline = Outline::new(area, Bounds(extent), control)?;
        let points = outline.mesh.points();
        let mut corners = outline.cells(true).into_flattened();
        corners.sort_unstable();
        corners.dedup();
        let corners = corners.into_iter().map(|corner| points[corner as usize]).collect();
        Ok(Self { corners, frame: Bounds::around(points.iter().copied()), outline })
    }

    /// Whether the area comes within `margin` of a box in the extent.
    pub fn meets(&self, bounds: [Point; 2], margin: f64) -> bool {
        self.outline.edges.meet(Bounds(bounds).padded(margin)) || self.outline.meets(Bounds(bounds))
    }

    /// For each of the `boxes`, whether a point in it could change the `surface` within the area.
    ///
    /// A cell that shares a vertex with a changed one counts as changed too, since the heights of
    /// lines that follow the ground come from the cells around them.
    pub fn needs(&self, surface: &Surface, boxes: &[[Point; 2]]) -> Result<Vec<bool>, Stop> {
        default_float_mode!(self.needs(surface, boxes));
        let (cells, control) = (surface.cells, surface.control);
        let disc = |cell: usize| Disc::of(surface.corners(cell));
        let mut is_needed = vec![false; boxes.len()];
        for (cell, corner) in surface.open_sides()? {
            let [a, b] = side(cells[cell as usize], corner).map(|end| surface.points[end as usize]);
            let is_beyond = |&point: &Point| orient2d(a, b, point) != Sign::Positive;
            if self.corners.iter().any(is_beyond) {
                for (is_needed, &bounds) in is_needed.iter_mut().zip(boxes) {
                    *is_needed |= Bounds(bounds).corners().iter().any(is_beyond);
                }
            }
        }

        let exposed =
            control.map(Phase::Checking, tasks::ranges(cells.len(), CHUNK / 16), |range| {
                let discs: Vec<_> = range.clone().map(disc).collect();
                let all = discs.iter().flat_map(|it| Bounds([it.center; 2]).padded(it.radius).0);
                let all = Bounds::around(all);
                let mut pairs = Vec::new();
                for (at, &bounds) in boxes.iter().enumerate().filter(|it| all.meets(Bounds(*it.1)))
                {
                    let cells = range.clone().zip(&discs).filter(|it| it.1.meets(Bounds(bounds)));
                    pairs.extend(cells.map(|(cell, _)| (cell, at)));
                }
                Ok::<_, Stop>(pairs)
            })?;
        let exposed = exposed.concat();
        let mut is_exposed: Vec<bool> = memory::zeroed(surface.points.len())?;
        exposed.iter().flat_map(|pair| cells[pair.0]).for_each(|it| is_exposed[it as usize] = true);
        let mut matters: Vec<bool> = memory::zeroed(surface.points.len())?;
        for (cell, corners) in cells.iter().enumerate() {
            if corners.iter().any(|&it| is_exposed[it as usize]) && self.meets_disc(disc(cell)) {
                corners.iter().for_each(|&it| matters[it as usize] = true);
            }
        }
        for (cell, at) in exposed {
            is_needed[at] |= cells[cell].iter().any(|&it| matters[it as usize]);
        }
        Ok(is_needed)
    }

    fn meets_disc(&self, disc: Disc) -> bool {
        let around = Bounds([disc.center; 2]).padded(disc.radius);
        (self.frame.meets(Bounds([disc.center; 2])) && self.outline.contains(disc.center))
            || self.outline.edges.within(around).any(|(_, ends)| disc.meets_segment(ends))
    }
}
