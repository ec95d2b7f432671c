//! Contour lines: the loops that each piece finishes, and then the lines that run through several.

use delone::{Control, Phase};
use delone_io::write::{FeatureView, Format};
use delone_terrain::Surface;
use delone_terrain::internal::strands::{self, Part, Step as Stride, Strand, Traces};
use delone_tiles::{Extent, Piece, Scratch};

use super::{Fault, OutOfCore, Workshop, refuse, refuse_format, refuse_in_the_plane, unread};
use crate::area::AreaOptions;
use crate::failure::{Cause, Failure};
use crate::input::InputFile;
use crate::jobs::contour::{ContourJob, Features};
use crate::message::{Setting, message};
use crate::output::FeatureFiles;
use crate::plane::PlaneOptions;
use crate::report::Step;
use crate::run::Run;

/// The points of the joined lines that are held before they are stored.
const BATCH: usize = 1 << 16;

impl OutOfCore {
    pub fn contour(
        &self,
        job: &ContourJob,
        input: InputFile,
        (plane, area): (PlaneOptions, AreaOptions),
        run: &mut Run,
    ) -> Result<(), Failure> {
        refuse_in_the_plane(&plane, job.simplify)?;
        refuse([(job.bands, Setting::Bands.into())])?;
        area.refuse_in_tiles()?;
        job.check()?;
        self.run((&job.build, &job.select, &job.output), plane.duplicates, run, |shop, run| {
            shop.contour(job, input, run)
        })
    }
}

/// The points, the ends and the levels of some lines.
type Lines = [Extent; 3];

fn store(
    file: &Scratch,
    points: &[[f64; 2]],
    ends: &[usize],
    levels: &[f64],
) -> Result<Lines, Fault> {
    Ok([file.put(points)?, file.put(ends)?, file.put(levels)?])
}

/// What the pieces have left on disk.
#[derive(Default)]
struct Traced {
    lines: Vec<Lines>,
    /// A level, some of its strands, and the steps that they count in.
    strands: Vec<(u32, [Extent; 2])>,
    /// The least and the greatest height of each piece's cells.
    heights: Vec<f64>,
}

impl Traced {
    fn of(
        piece: &Piece<2, 3>,
        (levels, range): (&[f64], [f64; 2]),
        file: &Scratch,
        control: Control,
    ) -> Result<Self, Fault> {
        let (z, numbers) = (
            piece.sites.column(control, |it| it.height())?,
            piece.sites.column(control, |it| it.number())?,
        );
        let part = Part {
            is_own: &piece.is_own,
            numbers: &numbers,
            is_outermost: !piece.hull.is_empty(),
            range,
        };
        // The piece itself has the other half.
        let surface = Surface::of(&piece.mesh).control(control.memory_limit(control.room(0).0 / 2));
        let corners = || piece.cells().flatten().map(|&corner| z[corner as usize]);
        let heights =
            [f64::min, f64::max].into_iter().filter_map(|pick| corners().reduce(pick)).collect();
        let mut traced = Self { heights, ..Self::default() };
        strands::trace(
            (&surface, &part),
            (&z, levels),
            &mut |Traces { loops, strands, steps }| {
                let own = Vec::from_iter(loops.lines().map(|line| line.0));
                let ((points, ends), steps) = (loops.into_arrays(), file.put(&steps)?);
                traced.lines.push(store(file, &points, &ends, &own)?);
                for same in strands.chunk_by(|a, b| a.0 == b.0) {
                    let heads = file.put(&Vec::from_iter(same.iter().map(|it| it.1)))?;
                    traced.strands.push((same[0].0, [heads, steps]));
                }
                traced.afford(control)?;
                Ok::<_, Fault>(())
            },
        )?;
        Ok(traced)
    }

    fn add(&mut self, more: Self) {
        self.lines.extend(more.lines);
        self.heights.extend(more.heights);
        self.strands.extend(more.strands);
    }

    /// The lists may take an eighth of the memory.
    fn afford(&self, control: Control) -> Result<(), Failure> {
        control.afford(0, 8 * (size_of_val(&*self.strands) + size_of_val(&*self.lines))).map_err(
            |_| {
                let fact = "there are too many levels for ";
                Failure::new(
                    Cause::Memory,
                    message![fact, Setting::MemoryLimit, "; try a larger ", Setting::Interval],
                )
            },
        )
    }

    /// Makes lines of the strands.
    fn join(&mut self, levels: &[f64], file: &Scratch, control: Control) -> Result<(), Fault> {
        let (mut points, mut ends, mut own) = (Vec::new(), Vec::new(), Vec::new());
        self.strands.sort_by_key(|it| it.0);
        for lists in self.strands.chunk_by(|a, b| a.0 == b.0) {
            let level = lists[0].0;
            control.report(Phase::Tracing, level as usize, Some(levels.len()))?;
            control.afford(0, 4 * lists.iter().map(|it| it.1[0].bytes).sum::<usize>())?;
            let (mut strands, mut homes) = (Vec::<Strand>::new(), Vec::new());
            for &(_, [heads, steps]) in lists {
                strands.extend(file.get::<Strand>(heads)?);
                homes.push((strands.len(), steps));
            }
            let load = |strand: usize, steps: &mut [Stride]| {
                let mut extent = homes[homes.partition_point(|it| it.0 <= strand)].1;
                extent.take(size_of::<Stride>() * strands[strand][2][0] as usize);
                Ok::<_, Fault>(file.fill(extent, steps)?)
            };
            strands::join(&strands, load, control, |mut line| {
                own.push(levels[level as usize]);
                line.splice(..0, points.drain(..));
                points = line;
                ends.push(points.len());
                if points.len() >= BATCH {
                    self.lines.push(store(file, &std::mem::take(&mut points), &ends, &own)?);
                    (ends, own) = Default::default();
                }
                Ok(())
            })?;
        }
        self.lines.push(store(file, &points, &ends, &own)?);
        Ok(())
    }
}

impl Workshop<'_> {
    fn contour(
        &self,
        job: &ContourJob,
        mut input: InputFile,
        run: &mut Run,
    ) -> Result<(), Failure> {
        let files = FeatureFiles::new(&job.output)?;
        if let Some(format) = files.formats().find(|&it| !FeatureView::can_write_batches(it)) {
            return Err(refuse_format(format.name(), ".geojson or .dxf"));
        }
        input.list_folders(run)?;
        run.begin(3, input.paths(), files.paths(), job.output.report.as_deref())?;
        let mut points = self.read::<2>(input, false, run)?;
        points.require_ground(run)?;
        let (range, file, mut traced) = (points.range, self.file()?, Traced::default());
        let levels =
            delone_terrain::levels(&range, job.interval, job.base).map_err(|it| run.blame(it))?;
        let work = |piece, control: Control| Traced::of(&piece, (&levels, range), &file, control);
        self.build(&mut points, run, &work, &mut |more, run| {
            traced.add(more);
            Ok(traced.afford(run.control)?)
        })?;
        run.timed(Step::Contour, "joining the contours", |run| {
            traced.join(&levels, &file, run.control).map_err(|fault| match self.explain(fault) {
                Failure { cause: Cause::MemoryLimit, .. } => {
                    let fact = "the lines of one level are too long or too many to join within ";
                    Failure::new(Cause::Memory, message![fact, Setting::MemoryLimit])
                }
                failure => failure,
            })
        })?;

        let count = |k: usize, size: usize| traced.lines.iter().map(|it| it[k].bytes / size).sum();
        let range =
            [f64::min, f64::max].map(|pick| traced.heights.iter().copied().fold(f64::NAN, pick));
        job.report((count(2, 8), count(0, 16)), range, run);
        let crs = points.values.crs.as_deref();
        files.write_with(crs, run, |format: Format, out, control| {
            let batches = &mut |visit: &mut dyn FnMut(&FeatureView) -> _| {
                traced.lines.iter().zip(1..).try_for_each(|(&[points, ends, levels], done)| {
                    let read = || Ok((file.get(points)?, file.get(ends)?, vec![file.get(levels)?]));
                    let (points, ends, levels) = read().map_err(unread)?;
                    Features { points, ends, levels, ..Features::default() }.view(&mut *visit)?;
                    Ok(control.report(Phase::Writing, done, Some(traced.lines.len()))?)
                })
            };
            FeatureView::write_batches(format, crs, batches, out, control)
        })
    }
}
