//! The kept cells of a mesh in the plane, made lighter and cut to a site.
//!
//! Simplifying comes first: a cut moves no ground, so the tolerance still holds after it.

use std::borrow::Cow;

use delone::{NO_CELL, Shape};
use delone_control::{CHUNK, Phase, memory};
use delone_io::read::MeshLabels;
use delone_terrain::internal::{polygons_by_label, simplify_grid};
use delone_terrain::{Cut, Lakes, Simplified, Surface};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::area::Site;
use crate::build::BuildOptions;
use crate::faces::{Faces, Tiling};
use crate::failure::Failure;
use crate::input::{Dataset, Values};
use crate::linework::{Linework, undirected};
use crate::message::{Setting, message};
use crate::output::{Labels, Subset};
use crate::plane::{self, Plane, PlaneMesh, PlaneOptions};
use crate::report::{Simplifying, Step};
use crate::run::Run;
use crate::select::Selection;

type Cells<'a> = Cow<'a, [[u32; 3]]>;

pub(crate) struct Tin<'a> {
    pub points: Cow<'a, [[f64; 2]]>,
    pub values: Cow<'a, Values>,
    pub cells: Cells<'a>,
    pub neighbors: Cells<'a>,
    /// Those of a constrained mesh.
    marks: Option<Marks>,
}

#[derive(Default)]
struct Marks {
    /// The edges along segments. Some may be in no cell any more.
    segments: Vec<([u32; 2], i32)>,
    markers: Vec<i32>,
    regions: Option<Vec<f64>>,
    features: Option<Vec<u32>>,
}

impl Marks {
    fn keep(&mut self, cells: &[u32]) {
        fn pick<T: Copy>(all: &mut Option<Vec<T>>, cells: &[u32]) {
            all.iter_mut()
                .for_each(|all| *all = cells.iter().map(|&it| all[it as usize]).collect());
        }
        pick(&mut self.regions, cells);
        pick(&mut self.features, cells);
    }
}

impl<'a> Tin<'a> {
    pub fn new(
        plane: &'a Plane,
        Selection { shape, kept }: Selection<'a, 2, 3>,
        (tolerance, site): (Option<f64>, Option<&Site>),
        run: &mut Run,
    ) -> Result<Self, Failure> {
        let marks = if let PlaneMesh::Constrained(mesh) = &plane.mesh {
            let substitute =
                |end: u32| plane.substitutes.as_ref().map_or(end, |all| all[end as usize]);
            let given: FxHashSet<_> = mesh.segments_with_sources().collect();
            let segments = mesh
                .segments()
                .iter()
                .zip(mesh.segment_markers())
                .filter(|it| given.contains(it.0));
            let mut marks = Marks {
                segments: segments.map(|(ends, &marker)| (ends.map(substitute), marker)).collect(),
                regions: mesh.cell_attributes().map(<[_]>::to_vec),
                features: mesh.cell_features().map(<[_]>::to_vec),
                ..Marks::default()
            };
            marks.keep(&Vec::from_iter((0..).zip(shape.kept()).filter(|it| *it.1).map(|it| it.0)));
            Some(marks)
        } else {
            None
        };
        let (points, values) = (plane.points().into(), Cow::Borrowed(&plane.values));
        let mut tin = Self { points, values, cells: kept.cells, neighbors: kept.neighbors, marks };
        if let Some(tolerance) = tolerance {
            run.timed(Step::Simplify, "simplifying", |run| tin.simplify(tolerance, run))?;
        }
        tin.within(site, run)
    }

    /// The light mesh of a `dataset` that is a whole grid, which is taken; or else none.
    pub fn of_grid(
        dataset: &mut Dataset<2>,
        (tolerance, site): (f64, Option<&Site>),
        run: &mut Run,
    ) -> Result<Option<Self>, Failure> {
        let Dataset { points, values, linework, faces: Faces::None } = dataset else {
            return Ok(None);
        };
        let Some(z) = values
            .z
            .as_ref()
            .filter(|_| !values.is_weighted && linework.as_ref().is_none_or(Linework::is_empty))
        else {
            return Ok(None);
        };
        let light = run.timed(Step::Simplify, "simplifying", |run| {
            Ok(simplify_grid(points, z, tolerance, run.control)?)
        })?;
        let Some(light) = light else { return Ok(None) };
        site.iter().try_for_each(|site| site.check(values.crs.as_deref(), points, run))?;
        (run.report.dimension, run.report.vertices) = (2, points.len());
        let (points, values) = (std::mem::take(points).into(), Cow::Owned(std::mem::take(values)));
        let mut tin =
            Self { points, values, cells: Cow::default(), neighbors: Cow::default(), marks: None };
        tin.become_light(light, run)?;
        tin.within(site, run).map(Some)
    }

    fn within(mut self, site: Option<&Site>, run: &mut Run) -> Result<Self, Failure> {
        if let Some(site) = site {
            run.timed(Step::Cut, "cutting", |run| self.cut(site, run))?;
        }
        let open = self.neighbors.as_flattened().iter().filter(|&&it| it == NO_CELL);
        (run.report.cells, run.report.boundary_faces) = (self.cells.len(), open.count());
        Ok(self)
    }

    pub fn surface<'s>(&'s self, run: &Run<'s>) -> Surface<'s> {
        Surface::trusting(&self.points, &self.cells, &self.neighbors).control(run.control)
    }

    fn inherit_marks(&mut self, parents: &[u32]) {
        self.marks.iter_mut().for_each(|marks| marks.keep(parents));
    }

    fn simplify(&mut self, tolerance: f64, run: &mut Run) -> Result<(), Failure> {
        self.drop_lost_segments()?;
        let Some(z) = &self.values.z else {
            return Err(
                run.blame(Failure::input(message!["the points have no z for ", Setting::Simplify]))
            );
        };
        let held: Vec<_> = self.marks.iter().flat_map(|it| &it.segments).map(|it| it.0).collect();
        let light = self.surface(run).simplify(z, tolerance, &held).map_err(|it| run.blame(it))?;
        self.become_light(light, run)
    }

    fn become_light(&mut self, light: Simplified, run: &mut Run) -> Result<(), Failure> {
        let mut is_vertex: Vec<bool> = memory::zeroed(self.points.len())?;
        light.cells().as_flattened().iter().for_each(|&it| is_vertex[it as usize] = true);
        let vertices = is_vertex.into_iter().filter(|&it| it).count();
        run.report.simplified = Some(Simplifying { vertices, error: light.error() });
        self.inherit_marks(light.parents());
        [self.cells, self.neighbors] = light.into_arrays().map(Cow::from);
        Ok(())
    }

    fn cut(&mut self, site: &Site, run: &mut Run) -> Result<(), Failure> {
        let cut = self.surface(run).cut(&site.area)?;
        if cut.cells().is_empty() {
            return Err(site.misses(run));
        }
        run.report.cut_points = Some(cut.added_points().len());
        let first = self.points.len();
        run.control.afford(0, first * (24 + 8 * self.values.attributes.len()))?;
        plane::extend_by_blends(self.values.to_mut(), cut.blends())?;
        self.points = [&self.points, cut.added_points()].concat().into();
        if let Some(marks) = &mut self.marks {
            marks.segments = split(&marks.segments, &cut, first as u32);
        }
        self.inherit_marks(cut.parents());
        [self.cells, self.neighbors] = cut.into_arrays().map(Cow::from);
        Ok(())
    }

    fn drop_lost_segments(&mut self) -> Result<(), Failure> {
        let Some(Marks { segments, .. }) = &mut self.marks else { return Ok(()) };
        let mut is_end: Vec<bool> = memory::zeroed(self.points.len())?;
        segments.iter().flat_map(|it| it.0).for_each(|end| is_end[end as usize] = true);
        let sides = self.cells.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let sides = sides.filter(|side| side.iter().all(|&end| is_end[end as usize]));
        let edges: FxHashSet<_> = sides.map(undirected).collect();
        segments.retain(|it| edges.contains(&undirected(it.0)));
        Ok(())
    }

    pub fn boundary(&self, run: &Run) -> Result<Vec<[u32; 2]>, Failure> {
        let whole = Shape::trusting(&self.points, &self.cells, &self.neighbors, run.control)?;
        Ok(whole.arrays(run.control)?.boundary.into_owned())
    }

    /// Makes the `boundary` segments too, as that of any constrained mesh is.
    pub fn close(&mut self, boundary: &[[u32; 2]]) -> Result<(), Failure> {
        self.drop_lost_segments()?;
        let Some(marks) = &mut self.marks else { return Ok(()) };
        let mut open: FxHashSet<_> = boundary.iter().copied().map(undirected).collect();
        for (ends, marker) in &mut marks.segments {
            if open.remove(&undirected(*ends)) && *marker == 0 {
                *marker = 1;
            }
        }
        let rest = boundary.iter().filter(|&&ends| open.contains(&undirected(ends)));
        marks.segments.extend(rest.map(|&ends| (ends, 1)));
        marks.markers = marks.segments.iter().map(|it| it.1).collect();
        Ok(())
    }

    /// Once it is [closed](Self::close).
    pub fn labels(&self) -> Option<Labels<'_>> {
        self.marks.as_ref().map(|marks| Labels {
            segments: marks.segments.iter().map(|it| it.0).collect(),
            markers: &marks.markers,
            cell_attributes: marks.regions.as_deref(),
            cell_features: marks.features.as_deref(),
            kept: None,
        })
    }

    /// A constrained mesh of just these cells, over the points that they use. Once it is closed.
    pub fn into_plane(self, build: &BuildOptions, run: &mut Run) -> Result<Plane, Failure> {
        let (control, corners) = (run.control, self.cells.as_flattened());
        let subset = Subset::new(self.points.len(), |_| true, [corners, &[]], control)?;
        let subset = subset.expect("the cells are over these points");
        let Marks { segments, regions, features, .. } = self.marks.unwrap_or_default();
        let (ends, markers): (Vec<_>, Vec<_>) = segments.into_iter().unzip();
        let ends = subset.renumber(ends.as_flattened(), control)?;
        let lines = ends.as_chunks().0.iter().copied().zip(markers).collect();
        let tiling = Tiling {
            points: subset.pick(&self.points, control)?,
            z: None,
            triangles: subset.renumber(corners, control)?.as_chunks().0.to_vec(),
            labels: MeshLabels { regions: regions.unwrap_or_default(), lines },
        };
        let mut linework = plane::hold_triangles(&tiling, run)?;
        if let Some(features) = features {
            let (points, cells) = (&tiling.points, &tiling.triangles);
            let (polygons, cells) =
                polygons_by_label(points, cells, &self.neighbors, &features, control)?;
            linework.polygons = polygons;
            linework.features = control.tabulate(Phase::Finishing, (cells.len(), CHUNK), |k| {
                features[cells[k] as usize]
            })?;
        }
        let mut values = subset.values(&self.values, control)?;
        // The cells are given, so weights have no more to decide.
        values.is_weighted = false;
        let dataset = Dataset {
            points: tiling.points,
            values,
            linework: Some(linework),
            ..Dataset::default()
        };
        let options = PlaneOptions { is_always_constrained: true, ..PlaneOptions::default() };
        Plane::build(dataset, options, (&Lakes::new(), None), build, run)
    }
}

/// The `segments`, led through the points that a `cut` has put on them, from number `first` on.
fn split(segments: &[([u32; 2], i32)], cut: &Cut, first: u32) -> Vec<([u32; 2], i32)> {
    let mut stops: FxHashMap<[u32; 2], Vec<(f64, u32)>> = FxHashMap::default();
    for (&[(a, of_a), (b, of_b), (_, rest)], point) in cut.blends().iter().zip(first..) {
        if rest == 0.0 {
            stops
                .entry(undirected([a, b]))
                .or_default()
                .push((if a < b { of_b } else { of_a }, point));
        }
    }
    let mut pieces = Vec::new();
    for &(ends, marker) in segments {
        let [mut from, last] = undirected(ends);
        let mut between = stops.remove(&[from, last]).unwrap_or_default();
        between.sort_by(|a, b| a.0.total_cmp(&b.0));
        for to in between.into_iter().map(|it| it.1).chain([last]) {
            let piece = [std::mem::replace(&mut from, to), to];
            pieces.push((if ends[0] < ends[1] { piece } else { [piece[1], piece[0]] }, marker));
        }
    }
    pieces
}
