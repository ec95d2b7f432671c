//! Times one triangulation of points in memory, and prints seconds, vertices, cells and boundary
//! faces. Reading, converting to a peer's point type, counting and freeing the mesh are not timed.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail};
use delone::{Builder, Triangulation};
use delone_workloads::Random;
use spade::Triangulation as _;

use super::read_doubles;
use crate::bench::SEED;

#[derive(clap::Args)]
pub struct Job {
    library: String,
    dimension: usize,
    threads: usize,
    points: PathBuf,
    #[arg(long)]
    stats: bool,
    /// Times this query at as many random places as there are points, instead of the build.
    #[arg(long)]
    query: Option<Query>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Query {
    Locate,
    Nearest,
    /// The nearest vertices, of the points themselves at a third of their distance from the origin.
    Inward,
}

type Figures = (f64, [usize; 3]);

impl Job {
    pub fn run(&self) -> Result<()> {
        let builder = || Builder::new().count_stages(self.stats);
        let (seconds, [vertices, cells, boundary]) = match (&*self.library, self.dimension) {
            ("delone", 2) => self.delone(|points| builder().triangulate(points))?,
            ("delone", 3) => self.delone(|points| builder().tetrahedralize(points))?,
            ("spade", 2) => spade(read_doubles(&self.points)?)?,
            ("delaunator", 2) => delaunator(read_doubles(&self.points)?),
            (library, dimension) => bail!("no {library} in {dimension}D"),
        };
        println!("{seconds} {vertices} {cells} {boundary}");
        Ok(())
    }

    fn delone<const D: usize, const N: usize>(
        &self,
        build: impl Fn(Vec<[f64; D]>) -> Result<Triangulation<D, N>, delone::Error> + Sync,
    ) -> Result<Figures> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build()?;
        let points = read_doubles(&self.points)?;
        let (mut seconds, mesh) = pool.install(|| timed(|| build(points)));
        let mesh = mesh?;
        if let Some(query) = self.query {
            let random = &mut Random::new(SEED + 1);
            let place = |point: &[f64; D]| match query {
                Query::Inward => point.map(|x| x / 3.0),
                _ => random.in_unit_box(),
            };
            let places: Vec<[f64; D]> = mesh.points().iter().map(place).collect();
            seconds = pool.install(|| match query {
                Query::Locate => timed(|| mesh.locate_all(&places)).0,
                Query::Nearest | Query::Inward => timed(|| mesh.nearest_all(&places)).0,
            });
        }
        Ok((seconds, [mesh.vertex_count(), mesh.cells().len(), mesh.hull().len()]))
    }
}

pub(super) fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed().as_secs_f64(), result)
}

fn spade(points: Vec<[f64; 2]>) -> Result<Figures> {
    let points: Vec<spade::Point2<f64>> = points.into_iter().map(Into::into).collect();
    let (seconds, mesh) = timed(|| spade::DelaunayTriangulation::<_>::bulk_load(points));
    let mesh = mesh?;
    Ok((seconds, [mesh.num_vertices(), mesh.num_inner_faces(), mesh.convex_hull_size()]))
}

fn delaunator(points: Vec<[f64; 2]>) -> Figures {
    let points: Vec<_> = points.into_iter().map(|[x, y]| delaunator::Point { x, y }).collect();
    let (seconds, mesh) = timed(|| delaunator::triangulate(&points));
    let mut is_used = vec![false; points.len()];
    mesh.triangles.iter().for_each(|&corner| is_used[corner] = true);
    (seconds, [is_used.iter().filter(|&&is_used| is_used).count(), mesh.len(), mesh.hull.len()])
}
