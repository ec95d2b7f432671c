//! The steps of a run that ends in cells: choosing them, measuring them and writing them.

use std::time::Instant;

use delone::{Defect, Shape};
use delone_io::write::MeshView;

use super::args::{MeshArgs, SelectArgs};
use super::limits::{self, Limited};
use super::{Run, Selection, advice, measure, slivers};
use crate::console::Console;
use crate::failure::Failure;
use crate::output::MeshFiles;

impl MeshArgs {
    pub fn files(&self, dimension: usize) -> Result<MeshFiles, Failure> {
        use delone_io::write::{Format, Shape};
        let corners = if self.boundary { dimension } else { dimension + 1 };
        let files =
            self.run.output.files(Shape::with_corners(corners).unwrap_or(Shape::Points), None)?;
        if dimension == 3 && files.formats().any(|format| format == Format::Poly) {
            return Err(Failure::usage(".poly holds only graphs in the plane: use .ele or .off"));
        }
        Ok(files)
    }

    /// Gives `points` the selected cells, or their boundary.
    pub fn view<'v, const D: usize, const N: usize>(
        &self,
        points: MeshView<'v>,
        selection: &'v Selection<D, N>,
    ) -> MeshView<'v> {
        if self.boundary {
            points.with_cells(selection.boundary())
        } else {
            points.with_cells(selection.cells()).with_neighbors(selection.neighbors())
        }
    }
}

impl Run<'_> {
    /// Drops the cells that the options do not want. `shape` has those of `selection`.
    pub fn select<'s, const D: usize, const N: usize>(
        &mut self,
        args: &SelectArgs,
        points: &[[f64; D]],
        shape: impl FnOnce() -> Result<Shape<'s, D, N>, Defect>,
        selection: &mut Selection<D, N>,
    ) -> Result<(), Failure> {
        if args.limits.are_set() {
            let shape = shape().map_err(|defect| self.refusal(defect))?;
            let (shape, alpha) = args.limits.apply(shape).map_err(|why| self.refusal(why))?;
            let stranded = limits::stranded(points.len(), selection.cells(), shape.kept());
            selection.retain(shape.kept());
            let dropped = shape.kept().len() - selection.cells().len();
            self.report.limited = Some(Limited { alpha, dropped, stranded });
        }
        if args.trim_slivers {
            self.report.trimmed = Some(slivers::trim(points, selection, args.sliver_ratio));
        }
        self.report.cells = selection.cells().len();
        self.report.boundary_faces = selection.boundary().len();
        Ok(())
    }

    /// Writes `mesh`, and meanwhile measures `cells`: writing mostly waits for the system.
    pub fn write_mesh<const D: usize, const N: usize>(
        &mut self,
        args: &MeshArgs,
        files: &MeshFiles,
        mut mesh: MeshView,
        (points, cells): (&[[f64; D]], &[[u32; N]]),
    ) -> Result<(), Failure> {
        let (start, console): (_, &Console) = (Instant::now(), self.console);
        if args.recentre {
            mesh = mesh.with_shift(*self.report.shift.insert(mesh.centering_shift()));
        }
        let is_wanted = !console.is_quiet() || self.args.report.is_some();
        let (seconds, measures) = rayon::join(
            || files.write(&mesh, &mut self.outputs, console).map(|()| start.elapsed()),
            || is_wanted.then(|| measure::of(points, cells, args.select.sliver_ratio)),
        );
        (self.report.seconds.write, self.report.measures) = (seconds?, measures);
        advice::on_files(files, &mesh, args.recentre, console);
        Ok(())
    }
}
