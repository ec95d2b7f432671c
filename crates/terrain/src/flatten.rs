//! Polygons whose ground is level, as that of lakes is.

use delone::NO_CELL;
use delone_control::{CHUNK, Control, Phase, default_float_mode};
use delone_meshing::{Constraints, Mesh};
use delone_predicates::orient2d;

use crate::Error;
use crate::area::{Rings, builder};
use crate::boxes::{Bounds, Segments};
use crate::ground::{Ground, SHORE_WIDTH};
use crate::surface::{Point, check_count};

/// Polygons with holes, each to be level. Where they overlap, the first counts.
///
/// ```
/// use delone::Control;
/// use delone_terrain::Lakes;
///
/// let points = [[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0], [4.0, 4.0]];
/// let mut lakes = Lakes::new();
/// lakes.add([[[2.0, 2.0], [6.0, 2.0], [6.0, 6.0], [2.0, 6.0]]], None);
/// let (mesh, heights) = lakes.flatten(&points, &[2.0, 4.0, 4.0, 4.0, 0.0], Control::new())?;
/// assert_eq!((mesh.points().len(), &heights[4..]), (8, &[1.0; 4][..]));
/// # Ok::<(), delone_terrain::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Lakes {
    rings: Rings,
    levels: Vec<Option<f64>>,
}

/// The lakes that a survey has, each with its level.
pub struct Shores {
    /// The corners of all rings.
    pub points: Vec<Point>,
    /// The level at each point.
    pub heights: Vec<f64>,
    /// The ends of each side, and its lake among all that were added.
    pub sides: Vec<([u32; 2], u32)>,
    /// By lake; NaN for one that the survey lacks.
    pub levels: Vec<f64>,
    /// Whether the survey's hull has cut any.
    pub is_cut: bool,
    water: Option<Mesh>,
    tree: Segments,
}

impl Lakes {
    /// None.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a lake: its outline, and then its islands. Without a `level`, it gets the lowest height
    /// that the ground has along those.
    pub fn add(
        &mut self,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>,
        level: Option<f64>,
    ) -> &mut Self {
        self.rings.push(rings);
        self.levels.push(level);
        self
    }

    /// The mesh of the `points` that are in no lake and then of the shores, which it holds, and a
    /// height for each of its points. Lakes end at the points' convex hull.
    ///
    /// # Errors
    ///
    /// A number is not finite, the points are on one line, or `control` ends the work.
    pub fn flatten(
        &self,
        points: &[[f64; 2]],
        heights: &[f64],
        control: Control,
    ) -> Result<(Mesh, Vec<f64>), Error> {
        default_float_mode!(self.flatten(points, heights, control));
        let shores = self.shores(points, heights, |first, _| first, control)?;
        let dry = points.iter().zip(heights).zip(shores.levels_near(points, control)?);
        let (mut points, mut heights): (Vec<Point>, Vec<f64>) =
            dry.filter(|it| it.1.is_nan()).map(|((&point, &height), _)| (point, height)).unzip();
        let mut constraints = Constraints::new();
        for (ends, _) in &shores.sides {
            constraints.add_segment(ends.map(|end| end + points.len() as u32), 0);
        }
        points.extend(shores.points);
        heights.extend(shores.heights);
        let mesh = builder(control).triangulate(points, &constraints)?;
        let heights = mesh.interpolate(&heights)?;
        Ok((mesh, heights))
    }

    /// Whether none has been added.
    pub fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }

    /// Whether the box around them all meets another.
    #[doc(hidden)]
    pub fn may_meet(&self, extent: [Point; 2]) -> bool {
        Bounds::around(self.rings.points.iter().copied()).meets(Bounds(extent))
    }

    /// Whether any must take its level from the ground.
    #[doc(hidden)]
    pub fn need_ground(&self) -> bool {
        self.levels.contains(&None)
    }

    /// The parts in the hull of a survey, of those that have a level or get one from it. Of two heights at
    /// one place, `choose` picks one.
    #[doc(hidden)]
    pub fn shores(
        &self,
        points: &[Point],
        heights: &[f64],
        choose: fn(f64, f64) -> f64,
        control: Control,
    ) -> Result<Shores, Error> {
        self.rings.check()?;
        check_count(points.len(), heights)?;
        if self.levels.iter().flatten().any(|level| !level.is_finite()) {
            return Err(Error::NonFinitePolygon);
        }
        let place = |corner: u32| self.rings.points[corner as usize];
        let mut shores = Shores {
            points: vec![],
            heights: vec![],
            sides: vec![],
            levels: vec![],
            is_cut: false,
            water: None,
            tree: Segments::new([]),
        };
        let (ground, mut constraints) =
            (Ground::new(points, heights, choose, control)?, Constraints::new());
        for ((rings, &given), lake) in self.rings.polygons.iter().zip(&self.levels).zip(0..) {
            let rings =
                Vec::from_iter(rings.iter().map(|ring| Vec::from_iter(ring.clone().map(place))));
            let parts = ground.parts_of(&rings, control)?;
            shores.is_cut |= parts.iter().any(|part| *part != rings);
            let level = match given {
                _ if parts.is_empty() => f64::NAN,
                Some(level) => level,
                None => ground.lowest(rings.into_iter(), control)?,
            };
            shores.levels.push(level);
            for rings in parts.into_iter().filter(|_| !level.is_nan()) {
                let ranges = Vec::from_iter(rings.into_iter().map(|ring| {
                    let (first, count) = (shores.points.len() as u32, ring.len() as u32);
                    shores
                        .sides
                        .extend((0..count).map(|k| ([first + k, first + (k + 1) % count], lake)));
                    shores.points.extend(ring);
                    first..first + count
                }));
                shores.heights.resize(shores.points.len(), level);
                constraints.add_polygon(ranges, lake);
            }
        }
        shores.tree = Segments::new(
            shores.sides.iter().map(|it| it.0.map(|end| shores.points[end as usize])),
        );
        shores.water = match builder(control).triangulate(&shores.points, &constraints) {
            Err(delone_meshing::Error::Collinear | delone_meshing::Error::EmptyDomain) => None,
            water => Some(water?),
        };
        Ok(shores)
    }
}

impl Shores {
    /// The level at each of the `places` that is in a lake or on its shore, and otherwise NaN.
    pub fn levels_at(&self, places: &[Point], control: Control) -> Result<Vec<f64>, Error> {
        let (cells, lakes) = match &self.water {
            Some(water) => {
                (water.find_cells_with(places, control)?, water.cell_features().unwrap_or_default())
            }
            None => (Vec::new(), &[][..]),
        };
        let level = |place: usize| {
            let lake = lakes.get(*cells.get(place).unwrap_or(&NO_CELL) as usize);
            lake.map_or(f64::NAN, |&lake| self.levels[lake as usize])
        };
        Ok(control.tabulate(Phase::Selecting, (places.len(), CHUNK), level)?)
    }

    /// About where a segment crosses or touches shores, from 0 to 1.
    pub fn crossings(&self, [a, b]: [Point; 2]) -> impl Iterator<Item = f64> {
        let parts = |[p, q]: [Point; 2], ends: [Point; 2]| {
            orient2d(p, q, ends[0]) != orient2d(p, q, ends[1])
        };
        let sides = self.tree.within(Bounds::around([a, b])).map(|side| side.1);
        sides.filter(move |&side| parts(side, [a, b]) && parts([a, b], side)).map(move |[p, q]| {
            let [from, to] =
                [a, b].map(|it| (q[0] - p[0]) * (it[1] - p[1]) - (q[1] - p[1]) * (it[0] - p[0]));
            from / (from - to)
        })
    }

    /// [`levels_at`](Self::levels_at), also within rounding of a shore.
    pub fn levels_near(&self, places: &[Point], control: Control) -> Result<Vec<f64>, Error> {
        let levels = self.levels_at(places, control)?;
        let width = SHORE_WIDTH * Bounds::around(self.points.iter().copied()).rounding();
        let level = |place: usize| {
            if !levels[place].is_nan() {
                return levels[place];
            }
            let reach = Bounds([places[place]; 2]).padded(width);
            let near = self.tree.within(reach).map(|side| side.0).min();
            near.map_or(f64::NAN, |side| self.levels[self.sides[side as usize].1 as usize])
        };
        Ok(control.tabulate(Phase::Selecting, (places.len(), CHUNK), level)?)
    }
}
