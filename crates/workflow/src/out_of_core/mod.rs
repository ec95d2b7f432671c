//! Meshes, grids and contours of more points than memory holds.
//!
//! The points go to scratch files, each piece leaves its share of the result there, and that is
//! streamed to the outputs. Only what a cell can decide by itself is offered.

mod contour;
mod mesh;
mod partitioned;
mod pieces;
mod points;
mod raster;

use std::path::{Path, PathBuf};

use delone::Stop;
use delone::predicates::KernelKind;
use delone_io::write::WriteError;
use delone_tiles::{Plan, Scratch};

use crate::build::BuildOptions;
use crate::duplicates::Keep;
use crate::failure::{Cause, Failure};
use crate::message::{Setting, message};
use crate::output::OutputOptions;
use crate::plane::PlaneOptions;
use crate::run::{Run, is_stream};
use crate::select::{Alpha, SelectOptions};

const LEAST_MEMORY: usize = 96 << 20;
/// More is no faster.
const USUAL_MEMORY: usize = 2 << 30;
/// The program itself, and the buffers of its files.
const RESERVE: usize = 24 << 20;
/// Each has a stack, buffers and an arena of the allocator.
const MEMORY_PER_THREAD: usize = 24 << 20;
/// Below this, tiles are nearly all border.
const LEAST_TILE: usize = 1000;

#[derive(Clone, Default)]
pub struct OutOfCore {
    /// By default the folder of the first output: that for temporary files is often in memory.
    pub scratch: Option<PathBuf>,
    /// Of the whole process.
    pub memory_limit: Option<usize>,
    pub tile_points: Option<usize>,
}

/// What the steps of one job share.
struct Workshop<'a> {
    folder: PathBuf,
    /// The memory that they may hold.
    room: usize,
    tile_points: Option<usize>,
    build: &'a BuildOptions,
    select: &'a SelectOptions,
    duplicates: Keep,
}

/// Fails on the first of these options that is set.
fn refuse(options: impl IntoIterator<Item = (bool, crate::Message)>) -> Result<(), Failure> {
    options.into_iter().find(|it| it.0).map_or(Ok(()), |(_, option)| {
        let reason = " needs the whole mesh at once, and so cannot go with ";
        Err(Failure::usage(message![option, reason, Setting::OutOfCore]))
    })
}

fn refuse_format(name: &str, offered: &str) -> Failure {
    Failure::usage(message![
        format!(".{name} cannot be written with "),
        Setting::OutOfCore,
        format!(": use {offered}")
    ])
}

fn refuse_in_the_plane(plane: &PlaneOptions, simplify: Option<f64>) -> Result<(), Failure> {
    let given = plane.given().chain([(simplify.is_some(), Setting::Simplify)]);
    refuse(given.map(|(is_set, setting)| (is_set, setting.into())))
}

impl OutOfCore {
    /// Offers itself where a job in memory has run out of that.
    pub fn suggest(Failure { cause, message }: Failure) -> Failure {
        let is_short = matches!(cause, Cause::Memory | Cause::MemoryLimit);
        let remedy =
            is_short.then(|| message!["; ", Setting::OutOfCore, " works in tiles on disk"]);
        Failure::new(cause, message![message, remedy])
    }

    /// Checks what all jobs share, and runs `job` on no more threads than the memory allows.
    fn run(
        &self,
        (build, select, output): (&BuildOptions, &SelectOptions, &OutputOptions),
        duplicates: Keep,
        run: &mut Run,
        job: impl FnOnce(&Workshop, &mut Run) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        crate::select::check_sliver_ratio(select.sliver_ratio)?;
        refuse([
            (build.verify, Setting::Verify.into()),
            (build.count_stages, Setting::Stats.into()),
            (build.kernel == KernelKind::Naive, Setting::Predicates.at("naive")),
            (select.trim_slivers, Setting::TrimSlivers.into()),
            (matches!(select.alpha, Some(Alpha::Auto)), Setting::Alpha.at("auto")),
        ])?;
        let limit =
            self.memory_limit.unwrap_or(USUAL_MEMORY.min(run.control.room(0).0).max(LEAST_MEMORY));
        if limit < LEAST_MEMORY {
            let least = format!(" of at least {} MiB", LEAST_MEMORY >> 20);
            return Err(Failure::usage(message![
                Setting::OutOfCore,
                " needs a ",
                Setting::MemoryLimit,
                least
            ]));
        } else if self.tile_points.is_some_and(|points| points < LEAST_TILE) {
            return Err(Failure::usage(message![
                Setting::TilePoints,
                format!(" must be at least {LEAST_TILE}")
            ]));
        }
        let file = output
            .paths
            .iter()
            .find(|path| !is_stream(path) && crate::output::has_room_beside(path));
        let beside = file.and_then(|path| Some(Path::new(".").join(path).parent()?.to_owned()));
        let folder = self.scratch.clone().or(beside).unwrap_or_else(std::env::temp_dir);
        let room = limit - limit / 8 - RESERVE;
        let shop =
            Workshop { folder, room, tile_points: self.tile_points, build, select, duplicates };
        let threads = rayon::current_num_threads().min(limit / MEMORY_PER_THREAD);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
        run.control = run.control.memory_limit(room);
        let job = || delone::in_default_float_mode(|| job(&shop, run));
        pool.map_err(Failure::no_thread)?
            .install(job)
            .and_then(|()| run.write_json(output.report.as_deref(), crate::report::Report::to_json))
            .map_err(|failure| match failure.cause {
                // It names the share of one step.
                Cause::MemoryLimit => Stop::MemoryLimit { limit }.into(),
                _ => failure,
            })
    }
}

/// Why a step ended, before it is known whose folder and input that was about.
enum Fault {
    Tiles(delone_tiles::Error),
    Other(Failure),
}

impl From<delone_tiles::Error> for Fault {
    fn from(error: delone_tiles::Error) -> Self {
        Self::Tiles(error)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::Tiles(error.into())
    }
}

macro_rules! other_faults {
    ($($error:ty),*) => {$(
        impl From<$error> for Fault {
            fn from(error: $error) -> Self {
                Self::Other(error.into())
            }
        }
    )*};
}
other_faults!(Failure, Stop, WriteError, delone_terrain::Error);

/// For the writers, which read the scratch files back.
fn unread(error: delone_tiles::Error) -> WriteError {
    match error {
        delone_tiles::Error::Stopped(stop) => stop.into(),
        error => std::io::Error::other(format!("the scratch files cannot be read: {error}")).into(),
    }
}

impl Workshop<'_> {
    fn explain(&self, fault: impl Into<Fault>) -> Failure {
        use delone_tiles::Error;
        match fault.into() {
            Fault::Other(failure) => failure,
            Fault::Tiles(Error::Scratch(error)) => {
                let fact = format!("the scratch folder {}: {error}; ", self.folder.display());
                Failure::new(
                    Cause::System(error.kind()),
                    message![fact, Setting::Scratch, " names another"],
                )
            }
            Fault::Tiles(error @ Error::Inseparable(_)) => {
                let bound = self.tile_points.map_or(Setting::MemoryLimit, |_| Setting::TilePoints);
                let remedy = message!["; a larger ", bound, " may help"];
                Failure::input(message![error.to_string(), remedy])
            }
            Fault::Tiles(error) => error.into(),
        }
    }

    fn file(&self) -> Result<Scratch, Failure> {
        let made = std::fs::create_dir_all(&self.folder).and_then(|()| Scratch::new(&self.folder));
        made.map_err(|error| self.explain(error))
    }

    fn is_limited(&self) -> bool {
        self.select.max_edge.is_some() || self.select.alpha.is_some()
    }

    fn plan<const D: usize>(&self, layout: delone_tiles::Layout) -> Plan {
        let plan = Plan::within::<D>(self.room, layout);
        self.tile_points.map_or(plan, |points| plan.with_tile(points))
    }
}
