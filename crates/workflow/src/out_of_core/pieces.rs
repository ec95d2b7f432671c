//! The step that builds the pieces.

use delone::{Control, Shape, Stop};
use delone_tiles::{Disk, Piece, Rules};

use super::points::Points;
use super::{Fault, Workshop};
use crate::duplicates::Conflicts;
use crate::failure::Failure;
use crate::message::{Setting, message};
use crate::numbers;
use crate::report::{Step, Tiled};
use crate::run::Run;
use crate::select::Alpha;

impl Workshop<'_> {
    /// Their own cells are those that the limits on size leave.
    pub fn build<const D: usize, const N: usize, T: Send>(
        &self,
        points: &mut Points<D>,
        run: &mut Run,
        work: &(dyn Fn(Piece<D, N>, Control) -> Result<T, Fault> + Sync),
        take: &mut (dyn FnMut(T, &mut Run) -> Result<(), Fault> + Send),
    ) -> Result<(), Failure> {
        let prefers = self.duplicates.preference();
        let rules = Rules { builder: self.build.builder(run), heaviest: points.heaviest, prefers };
        let disk = Disk { folder: &self.folder, plan: self.plan::<D>(points.layout), rules };
        let limited = |mut piece: Piece<D, N>, control: Control| {
            let all = piece.cells().count();
            if self.is_limited() {
                let shape =
                    piece.mesh.shape_with(control)?.with_kept(std::mem::take(&mut piece.is_own));
                piece.is_own = self.limit(shape, control)?.kept().to_vec();
            }
            let counts = [all, piece.cells().count(), piece.hull.len()];
            Ok::<_, Fault>((counts, work(piece, control)?))
        };
        let mut totals = [0; 3];
        let summary =
            run.timed(Step::Build, &format!("meshing {} points in tiles", points.count), |run| {
                let take = &mut |(counts, made): ([usize; 3], T)| {
                    totals = [0, 1, 2].map(|k| totals[k] + counts[k]);
                    take(made, run)
                };
                disk.build(points.take(), &limited, take).map_err(|fault| self.explain(fault))
            })?;
        let (report, tally, [all, kept, hull]) = (&mut run.report, summary.tally, totals);
        (report.dimension, report.cells, report.boundary_faces) = (D, kept, hull);
        report.duplicates = tally.duplicates as usize;
        report.vertices = (points.count - tally.duplicates - tally.hidden) as usize;
        let conflicts = Conflicts { count: tally.conflicts as usize, rule: self.duplicates };
        report.heights = points.layout.has_height.then_some(conflicts);
        let (dropped, hidden) = (
            self.is_limited().then_some(all - kept),
            points.layout.is_weighted.then_some(tally.hidden),
        );
        report.tiled = Some(Tiled { summary, dropped, hidden });
        let reason = match (all, self.select.max_edge) {
            _ if kept > 0 => return Ok(()),
            (0, _) => {
                let (place, cell) = if D == 2 {
                    ("on one line in x and y", "triangle")
                } else {
                    ("in one plane", "tetrahedron")
                };
                let points = numbers::count(points.count as usize, "point", "points");
                format!("there is no {cell} among {points} {place}").into()
            }
            (_, length) => {
                message![length.map_or(Setting::Alpha, |_| Setting::MaxEdge), " leaves no cell"]
            }
        };
        Err(run.blame(Failure::input(reason)))
    }

    fn limit<'s, const D: usize, const N: usize>(
        &self,
        mut shape: Shape<'s, D, N>,
        control: Control,
    ) -> Result<Shape<'s, D, N>, Stop> {
        if let Some(length) = self.select.max_edge {
            shape = shape.max_edge_with(length, control)?;
        }
        if let Some(Alpha::Radius(radius)) = self.select.alpha {
            shape = shape.alpha_with(radius, control)?;
        }
        Ok(shape)
    }
}
