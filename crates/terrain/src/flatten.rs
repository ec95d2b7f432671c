//! Polygons whose ground is level, as that of lakes is.

use delone::NO_CELL;
use delone_control::{CHUNK, Control, Phase, default_float_mode};
use delone_meshing::{Constraints, Mesh};

use crate::Error;
use crate::area::{Rings, builder};
use crate::boxes::Bounds;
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
    water: Option<Mesh>,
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
    /// height for each of its points. A lake that misses the points' box is left out.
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
        let shores =
            self.shores(points, heights, Bounds::around(points.iter().copied()).0, control)?;
        let dry = points.iter().zip(heights).zip(shores.levels_at(points, control)?);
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

    /// Whether any must take its level from the ground.
    #[doc(hidden)]
    pub fn need_ground(&self) -> bool {
        self.levels.contains(&None)
    }

    /// Those that meet the `extent` of a survey, and have a level or get one from it.
    #[doc(hidden)]
    pub fn shores(
        &self,
        points: &[Point],
        heights: &[f64],
        extent: [Point; 2],
        control: Control,
    ) -> Result<Shores, Error> {
        self.rings.check()?;
        check_count(points.len(), heights)?;
        if self.levels.iter().flatten().any(|level| !level.is_finite()) {
            return Err(Error::NonFinitePolygon);
        }
        let place = |corner: u32| self.rings.points[corner as usize];
        let mut shores =
            Shores { points: vec![], heights: vec![], sides: vec![], levels: vec![], water: None };
        let (mut ground, mut constraints) = (None, Constraints::new());
        for ((rings, &given), lake) in self.rings.polygons.iter().zip(&self.levels).zip(0..) {
            let is_near =
                Bounds::around(rings.iter().cloned().flatten().map(place)).meets(Bounds(extent));
            let rings = rings.iter().map(|ring| Vec::from_iter(ring.clone().map(place)));
            let level = match given {
                _ if !is_near => f64::NAN,
                Some(level) => level,
                None => {
                    let ground = match &ground {
                        Some(ground) => ground,
                        None => ground.insert(Ground::new(points, heights, control)?),
                    };
                    ground.lowest(rings.clone(), control)?
                }
            };
            shores.levels.push(level);
            if level.is_nan() {
                continue;
            }
            let ranges: Vec<_> = (rings.map(|ring| {
                let (first, count) = (shores.points.len() as u32, ring.len() as u32);
                shores
                    .sides
                    .extend((0..count).map(|k| ([first + k, first + (k + 1) % count], lake)));
                shores.points.extend(ring);
                first..first + count
            }))
            .collect();
            shores.heights.resize(shores.points.len(), level);
            constraints.add_polygon(ranges, lake);
        }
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
}

/// The surface before any lake is level.
struct Ground {
    /// None if the points are on one line.
    mesh: Option<Mesh>,
    heights: Vec<f64>,
}

impl Ground {
    fn new(points: &[Point], heights: &[f64], control: Control) -> Result<Self, Error> {
        control.afford(0, 24 * points.len())?;
        let known = points.iter().zip(heights).filter(|pair| pair.1.is_finite());
        let (points, heights): (Vec<Point>, _) =
            known.map(|(&point, &height)| (point, height)).unzip();
        match builder(control).triangulate(points, &Constraints::new()) {
            Err(delone_meshing::Error::Collinear) => Ok(Self { mesh: None, heights }),
            mesh => Ok(Self { mesh: Some(mesh?), heights }),
        }
    }

    /// The least height along the `rings`; NaN if they miss the ground. It is at a corner, or where a
    /// side crosses an edge.
    fn lowest(
        &self,
        rings: impl Iterator<Item = Vec<Point>>,
        control: Control,
    ) -> Result<f64, Error> {
        let (Some(mesh), mut lowest) = (&self.mesh, f64::NAN) else { return Ok(f64::NAN) };
        for ring in rings {
            let sides = ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]);
            let at_corners = mesh.interpolate_linear_with(&self.heights, &ring, f64::NAN, control);
            let at_corners =
                at_corners.map_err(|it| it.stop().expect("each point has a height"))?;
            let between = mesh.lowest_bend(&self.heights, sides, control)?;
            lowest = at_corners.into_iter().fold(lowest.min(between), f64::min);
        }
        Ok(lowest)
    }
}
