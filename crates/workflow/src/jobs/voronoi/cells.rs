//! The step that finds the cells, in each kind of space.

use std::any::Any;

use bytemuck::{cast, cast_vec};
use delone::internal::Scaled;
use delone::{NO_POINT, Periodic, Triangulation, Voronoi};
use delone_control::Phase;
use delone_io::write::DiagramCells;
use delone_sphere::{EARTH_RADIUS, Globe};
use rustc_hash::FxHashSet;

use super::lists::{CellLists, CellMeasures, Diagram, Pieces};
use crate::area::Site;
use crate::failure::Failure;
use crate::report::{Product, Step};
use crate::run::Run;

pub enum Cells<const D: usize> {
    /// As the library holds them.
    Whole(Diagram<D>),
    Listed {
        bounds: [[f64; D]; 2],
        vertices: Vec<[f64; D]>,
        lists: Box<CellLists>,
    },
}

impl<const D: usize> Cells<D>
where
    Diagram<D>: DiagramCells,
{
    pub fn bounds(&self) -> [[f64; D]; 2] {
        match self {
            Self::Whole(diagram) => diagram.0.bounds(),
            Self::Listed { bounds, .. } => *bounds,
        }
    }

    /// The vertices and the lists, into which whole cells are turned first.
    pub(super) fn listed(
        &mut self,
        run: &Run,
    ) -> Result<(&mut Vec<[f64; D]>, &mut CellLists), Failure> {
        if let Self::Whole(diagram) = self {
            let (lists, vertices) =
                (Box::new(CellLists::of(diagram, run.control)?), diagram.0.vertices());
            let vertices = delone_control::memory::copied(vertices, vertices.len())?;
            *self = Self::Listed { bounds: self.bounds(), vertices, lists };
        }
        let Self::Listed { vertices, lists, .. } = self else {
            unreachable!("they were just listed")
        };
        Ok((vertices, lists))
    }

    pub fn into_lists(mut self, run: &Run) -> Result<(Vec<[f64; D]>, CellLists), Failure> {
        let (vertices, lists) = self.listed(run)?;
        Ok((std::mem::take(vertices), std::mem::replace(lists, CellLists::new())))
    }

    /// Moves each point that has a cell to its centroid.
    pub(super) fn relax(&mut self, points: &mut [[f64; D]], run: &Run) -> Result<(), Failure> {
        if let Self::Whole(diagram) = self {
            diagram.0.relax(points);
            return Ok(());
        }
        let (vertices, lists) = self.listed(run)?;
        let centroids = lists.measure_all(vertices, run.control)?.centroids.as_chunks().0;
        points
            .iter_mut()
            .zip(centroids)
            .filter(|it| !it.1[0].is_nan())
            .for_each(|(at, to)| *at = *to);
        Ok(())
    }
}

/// The cells within a box, and in the plane within a `site`, which must be in the points' system. By
/// default the box is the site's.
pub fn of_mesh<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    bounds: Option<[[f64; D]; 2]>,
    site: Option<(&Site, Option<&str>)>,
    run: &mut Run,
) -> Result<Cells<D>, Failure> {
    let Some((site, crs)) = site else {
        return trace(run, |run| Ok(mesh.voronoi_with(bounds, run.control)?)).map(Cells::Whole);
    };
    let mesh = (mesh as &dyn Any).downcast_ref::<Triangulation<2, 3>>();
    let mesh = mesh.ok_or_else(|| Failure::usage("polygons cut only diagrams in the plane"))?;
    site.check(crs, mesh.points(), run)?;
    let bounds = bounds.map(cast).or(site.area.bounds());
    clip(&trace(run, |run| Ok(mesh.voronoi_with(bounds, run.control)?))?.0, site, run)
}

pub(super) fn in_a_box<const D: usize, const N: usize>(
    mesh: &Periodic<D, N>,
    run: &mut Run,
) -> Result<Cells<D>, Failure> {
    trace(run, |run| Ok(mesh.voronoi(run.control)?)).map(Cells::Whole)
}

fn trace<const D: usize>(
    run: &mut Run,
    make: impl FnOnce(&Run) -> Result<Voronoi<D>, Failure>,
) -> Result<Diagram<D>, Failure> {
    let diagram =
        run.timed(Step::Voronoi, "tracing the cells", |run| make(run).map_err(|it| run.blame(it)))?;
    let (report, mut size) = (&mut run.report, 0.0_f64);
    (report.cells, report.boundary_faces) = (0, 0);
    for cell in diagram.cells().filter(|cell| !cell.is_empty()) {
        report.cells += 1;
        report.boundary_faces += cell.across().iter().filter(|&&other| other == NO_POINT).count();
        size += cell.measure();
    }
    // The cells fill the box, whose size need not be a double.
    let size = match size.is_normal() {
        true => Scaled { fraction: size, exponent: 0 },
        false => Scaled::of_box(diagram.bounds()),
    };
    let clip = diagram.bounds().as_flattened().to_vec();
    report.product = Some(Product::Diagram { clip, vertices: diagram.vertices().len(), size });
    Ok(Diagram(diagram))
}

/// Cells of the plane, for a `D` that is 2, and their report.
fn in_pieces<const D: usize>(
    (bounds, vertices): ([[f64; 2]; 2], Vec<[f64; 2]>),
    lists: CellLists,
    run: &mut Run,
) -> Cells<D> {
    run.report.cells = lists.cell_starts.windows(2).filter(|at| at[0] < at[1]).count();
    let size = Scaled { fraction: lists.measures.iter().sum(), exponent: 0 };
    run.report.product =
        Some(Product::Diagram { clip: bounds.concat(), vertices: vertices.len(), size });
    Cells::Listed { bounds: cast(bounds), vertices: cast_vec(vertices), lists: Box::new(lists) }
}

fn clip<const D: usize>(
    diagram: &Voronoi<2>,
    site: &Site,
    run: &mut Run,
) -> Result<Cells<D>, Failure> {
    let cut = run.timed(Step::Cut, "cutting", |run| Ok(site.area.clip(diagram, run.control)?))?;
    run.control.afford(0, 64 * diagram.cells().len() + 64 * cut.vertices().len())?;
    let (mut cells, mut pieces, mut sides) =
        (CellLists::new(), Pieces::default(), FxHashSet::default());
    for cell in cut.cells() {
        run.control.check()?;
        let cell = Some(cell).filter(|cell| cell.rings().next().is_some());
        if let Some(cell) = cell {
            cell.tiles().for_each(|tile| pieces.tiles.push(tile));
            for (ring, is_hole) in cell.rings() {
                pieces.rings.push(ring);
                pieces.are_holes.push(is_hole);
                sides.extend(ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)));
            }
        }
        cells.end_cell(cell.map(|cell| (cell.measure(), cell.neighbors())), &mut pieces);
    }
    run.report.boundary_faces =
        sides.iter().filter(|&&(from, to)| !sides.contains(&(to, from))).count();
    if cells.across.is_empty() {
        return Err(site.misses(run));
    }
    cells.pieces = Some(pieces);
    Ok(in_pieces((diagram.bounds(), cut.vertices().to_vec()), cells, run))
}

/// Cells in degrees, measured in metres. One without an outline, as all are unless they are `drawn`, is
/// a dot at its point.
pub(super) fn on_the_sphere<const D: usize>(
    globe: &Globe,
    (points, are_drawn): (&[[f64; 2]], bool),
    run: &mut Run,
) -> Result<Cells<D>, Failure> {
    run.timed(Step::Voronoi, "tracing the cells", |run| {
        let diagram = globe.voronoi(run.control)?;
        let (mut cells, mut pieces) = (CellLists::new(), Pieces::default());
        let (mut vertices, mut measures) = (Vec::new(), CellMeasures::default());
        for batch in delone_control::tasks::ranges(points.len(), 1 << 14) {
            run.control.report(Phase::Tracing, batch.start, Some(points.len()))?;
            run.control.afford(0, 48 * vertices.len())?;
            let found = delone_control::tasks::map(batch.clone(), |point| {
                let cell = diagram.cell(point as u32);
                (
                    cell.area(),
                    cell.centroid(),
                    cell.lengths(),
                    if are_drawn { cell.outlines() } else { vec![] },
                )
            });
            for (point, (area, centroid, mut lengths, mut rings)) in batch.zip(found) {
                let across = diagram.cell(point as u32).across();
                let is_empty = across.is_empty() && area == 0.0;
                rings.extend((rings.is_empty() && !is_empty).then(|| vec![points[point]]));
                for ring in rings {
                    let corners = Vec::from_iter((vertices.len() as u32..).take(ring.len()));
                    vertices.extend(ring);
                    [&mut pieces.tiles, &mut pieces.rings]
                        .into_iter()
                        .for_each(|it| it.push(&corners));
                    pieces.are_holes.push(false);
                }
                cells.end_cell(
                    (!is_empty).then_some((area * EARTH_RADIUS * EARTH_RADIUS, across)),
                    &mut pieces,
                );
                lengths.resize(cells.across(point).len(), 0.0);
                measures.faces.extend(lengths.into_iter().map(|angle| angle * EARTH_RADIUS));
                measures.centroids.extend(centroid.unwrap_or([f64::NAN; 2]));
            }
        }
        (cells.pieces, cells.measured) = (Some(pieces), Some(measures));
        Ok(in_pieces(([[-180.0, -90.0], [180.0, 90.0]], vertices), cells, run))
    })
}
