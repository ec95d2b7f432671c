//! Triangles and tetrahedra, by the numbers of the input's points.

use std::path::PathBuf;

use delone::internal::{Measures, measure};
use delone_io::write::{BatchedMesh, Batches, Format, MeshView, Shape, WriteError};
use delone_tiles::{Extent, Piece, Pile, Scratch};
use delone_topology::outward_face;

use super::partitioned::Partitioned;
use super::points::unpack;
use super::{Fault, OutOfCore, Workshop, refuse, refuse_format, refuse_in_the_plane, unread};
use crate::area::AreaOptions;
use crate::duplicates::Keep;
use crate::failure::Failure;
use crate::input::{InputFile, Values};
use crate::jobs::mesh::MeshJob;
use crate::message::{Setting, message};
use crate::output::{advice, sidecars, with_companions};
use crate::plane::PlaneOptions;
use crate::reference;
use crate::run::Run;

/// The words that pass from a scratch file to a writer at once.
const BATCH: usize = 12 << 14;

impl OutOfCore {
    pub fn triangulate(
        &self,
        job: &MeshJob,
        input: InputFile,
        (plane, area): (PlaneOptions, AreaOptions),
        run: &mut Run,
    ) -> Result<(), Failure> {
        refuse_in_the_plane(&plane, job.simplify)?;
        area.refuse_in_tiles()?;
        self.mesh::<2, 3>(job, input, plane.duplicates, run)
    }

    pub fn tetrahedralize(
        &self,
        job: &MeshJob,
        input: InputFile,
        run: &mut Run,
    ) -> Result<(), Failure> {
        self.mesh::<3, 4>(job, input, Keep::First, run)
    }

    fn mesh<const D: usize, const N: usize>(
        &self,
        job: &MeshJob,
        input: InputFile,
        duplicates: Keep,
        run: &mut Run,
    ) -> Result<(), Failure> {
        refuse([
            (job.mesh.recentre, Setting::Recentre.into()),
            (job.mesh.drop_unused, Setting::DropUnused.into()),
        ])?;
        self.run((&job.build, &job.select, &job.output), duplicates, run, |shop, run| {
            shop.mesh::<D, N>(job, input, run)
        })
    }
}

impl AreaOptions {
    pub(super) fn refuse_in_tiles(&self) -> Result<(), Failure> {
        refuse([
            (!self.erase.is_empty(), Setting::Erase.into()),
            (self.are_set(), Setting::Clip.into()),
        ])
    }
}

/// Cells or faces on disk, in 32 bits where their numbers allow.
struct Stored<'a> {
    file: &'a Scratch,
    is_wide: bool,
    extents: Vec<Extent>,
}

impl Stored<'_> {
    fn put<'c, const D: usize, const N: usize, const K: usize>(
        &self,
        piece: &Piece<D, N>,
        rows: impl Iterator<Item = &'c [u32; K]>,
    ) -> Result<Vec<Extent>, Fault> {
        let numbers = Vec::from_iter(piece.sites.iter().map(|site| site.number()));
        let (mut rows, mut extents) = (rows.peekable(), Vec::new());
        let mut words: Vec<u32> = Vec::with_capacity(8 * BATCH);
        while rows.peek().is_some() {
            words.clear();
            for row in rows.by_ref().take(4 * BATCH / K) {
                let row = row.map(|it| numbers[it as usize]);
                match self.is_wide {
                    true => {
                        words.extend(row.map(|it| [it as u32, (it >> 32) as u32]).as_flattened())
                    }
                    false => words.extend(row.map(|it| it as u32)),
                }
            }
            extents.push(self.file.put(&words)?);
        }
        Ok(extents)
    }

    fn each(
        &self,
        visit: &mut dyn FnMut(&[u64]) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        for mut extent in self.extents.iter().copied() {
            while extent.bytes > 0 {
                let words: Vec<u32> = self.file.get(extent.take(8 * BATCH)).map_err(unread)?;
                let pairs = words
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[low, high]| u64::from(high) << 32 | u64::from(low));
                visit(&if self.is_wide {
                    Vec::from_iter(pairs)
                } else {
                    words.iter().map(|&it| it.into()).collect()
                })?;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Elements {
    Cells,
    Hull,
    /// Of tetrahedra, each once.
    Faces,
}

struct Written<'a, const D: usize> {
    points: (&'a Pile<D>, &'a Values),
    cells: &'a Stored<'a>,
    hull: &'a Stored<'a>,
    elements: Elements,
}

/// True for just one of the two sides of a triangle.
fn is_rising([a, b, c]: &[u64; 3]) -> bool {
    u8::from(a < b) + u8::from(b < c) + u8::from(c < a) == 2
}

impl<const D: usize> Batches for Written<'_, D> {
    fn points(
        &self,
        visit: &mut dyn FnMut(&MeshView) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        let (pile, empty) = self.points;
        pile.batches(BATCH / pile.layout().width::<D>()).try_for_each(|sites| {
            let (points, values) = unpack(&sites.map_err(unread)?, empty);
            visit(&values.on(&points))
        })
    }

    fn cells(
        &self,
        visit: &mut dyn FnMut(&[u64]) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        match self.elements {
            Elements::Cells => self.cells.each(visit),
            Elements::Hull => self.hull.each(visit),
            Elements::Faces => {
                self.cells.each(&mut |cells| {
                    let faces =
                        |cell: &[u64; 4]| [0, 1, 2, 3].map(|corner| outward_face(cell, corner));
                    visit(
                        Vec::from_iter(
                            cells.as_chunks().0.iter().flat_map(faces).filter(is_rising),
                        )
                        .as_flattened(),
                    )
                })?;
                self.hull.each(&mut |faces| {
                    let rest = faces.as_chunks().0.iter().copied().filter(|face| !is_rising(face));
                    visit(Vec::from_iter(rest).as_flattened())
                })
            }
        }
    }
}

impl Workshop<'_> {
    /// The outputs other than partitioned ones.
    fn mesh_files(
        &self,
        (job, output): (&MeshJob, &crate::output::OutputOptions),
        corners: usize,
    ) -> Result<Vec<(PathBuf, Format)>, Failure> {
        let shape = Shape::with_corners(corners).unwrap_or(Shape::Points);
        let asked = output.formats(Format::from_name, Format::from_path, None, "obj")?;
        let files = with_companions(asked, shape, |format| format.check(shape))?;
        for (_, format) in &files {
            if !format.can_write_batches() {
                return Err(refuse_format(format.name(), ".ply, .obj, .npy, .ele or .pvtu"));
            }
            let faces = message![
                format!("writing tetrahedra as .{} after ", format.name()),
                Setting::MaxEdge,
                " or ",
                Setting::Alpha
            ];
            refuse([(self.is_limited() && corners == 4 && format.is_surface_only(), faces)])?;
        }
        let boundary =
            message![Setting::Boundary, " after ", Setting::MaxEdge, " or ", Setting::Alpha];
        refuse([(self.is_limited() && job.mesh.boundary, boundary)]).map(|()| files)
    }

    fn mesh<const D: usize, const N: usize>(
        &self,
        job: &MeshJob,
        mut input: InputFile,
        run: &mut Run,
    ) -> Result<(), Failure> {
        let (mut partitioned, output) = Partitioned::among(&job.output)?;
        let (is_boundary, corners) = (job.mesh.boundary, if job.mesh.boundary { D } else { N });
        let files = self.mesh_files((job, &output), corners)?;
        input.list_folders(run)?;
        let paths = files.iter().map(|it| &*it.0).chain(partitioned.iter().map(Partitioned::path));
        run.begin(2, input.paths(), paths, job.output.report.as_deref())?;
        let has_points = files.iter().any(|it| it.1 != Format::Npy);
        let mut points = self.read::<D>(input, has_points || !partitioned.is_empty(), run)?;
        let pile = if has_points { points.pile.clone() } else { Pile::new(points.layout) };

        let (file, is_wide, empty) = (self.file()?, points.count > 1 << 32, points.values.clone());
        let [store, mut cells, mut hull] =
            [(); 3].map(|()| Stored { file: &file, is_wide, extents: Vec::new() });
        let (is_measured, in_pieces, count) =
            (job.is_measured(run), !partitioned.is_empty(), points.count);
        let work = |piece: Piece<D, N>, control: delone::Control| {
            let own = || Vec::from_iter(piece.cells().copied());
            let measures = is_measured
                .then(|| measure(piece.mesh.points(), &own(), job.select.sliver_ratio, control));
            let measures = measures.transpose()?.filter(|_| piece.cells().next().is_some());
            let is_stored = !files.is_empty();
            let extents = [
                store.put(&piece, piece.cells().take_while(|_| is_stored && !is_boundary))?,
                store.put(&piece, piece.hull.iter().take_while(|_| is_stored))?,
            ];
            let vtu = in_pieces.then(|| match is_boundary {
                true => Partitioned::piece(
                    &piece.sites,
                    piece.hull.clone(),
                    (&empty, count),
                    &output,
                    control,
                ),
                false => Partitioned::piece(&piece.sites, own(), (&empty, count), &output, control),
            });
            Ok((extents, measures, vtu.transpose()?.flatten()))
        };
        self.build(&mut points, run, &work, &mut |([own, faces], measures, vtu), run| {
            cells.extents.extend(own);
            hull.extents.extend(faces);
            run.report.measures =
                run.report.measures.take().into_iter().chain(measures).reduce(Measures::with);
            Ok(vtu.iter().try_for_each(|bytes| {
                partitioned.iter_mut().try_for_each(|it| it.add(bytes, run))
            })?)
        })?;

        let (view, [own, faces]) =
            (empty.on::<D>(&[]), [run.report.cells, run.report.boundary_faces]);
        for (path, format) in &files {
            let (elements, corners, total) = match (is_boundary, N == 4 && format.is_surface_only())
            {
                (true, _) => (Elements::Hull, D, faces),
                (false, true) => (Elements::Faces, 3, (4 * own + faces) / 2),
                (false, false) => (Elements::Cells, N, own),
            };
            let batches =
                &Written { points: (&pile, &empty), cells: &cells, hull: &hull, elements };
            let mesh =
                BatchedMesh { empty: view, points: count, cells: total as u64, corners, batches };
            run.write(path, |out, control| {
                format.write_batches(&mesh, output.encoding(), out, control)
            })?;
            advice::on_attributes(*format, &view, run.front);
        }
        partitioned.into_iter().try_for_each(|it| it.finish::<D>((&empty, count), run))?;
        // No cells that are on disk equal these, so whatever describes other cells goes.
        sidecars::of_mesh(&files, &view.with_cells::<N>(&[]), run)?;
        let formats =
            Vec::from_iter(files.iter().map(|it| it.1).chain(in_pieces.then_some(Format::Vtu)));
        reference::on_meshes(&formats, empty.crs.as_deref(), false, run.front);
        Ok(())
    }
}
