//! Times one constrained or refined mesh, and prints seconds, vertices and cells.

use std::path::PathBuf;

use anyhow::{Result, bail};
use delone_meshing::{Builder, Constraints};
use spade::Triangulation as _;

use super::read_doubles;
use super::triangulate::timed;

#[derive(clap::Args)]
pub struct Job {
    library: String,
    threads: usize,
    points: PathBuf,
    /// Pairs of indices, as doubles.
    segments: PathBuf,
    min_angle: f64,
    max_area: f64,
    /// The segments enclose the domain.
    #[arg(long)]
    boundary: bool,
}

impl Job {
    pub fn run(&self) -> Result<()> {
        let (points, segments) = (read_doubles(&self.points)?, read_doubles(&self.segments)?);
        let (seconds, [vertices, cells]) = match &*self.library {
            "delone" => self.delone(points, &segments)?,
            "spade" => spade(points, &segments)?,
            library => bail!("no constrained meshes from {library}"),
        };
        println!("{seconds} {vertices} {cells}");
        Ok(())
    }

    fn delone(&self, points: Vec<[f64; 2]>, segments: &[[f64; 2]]) -> Result<(f64, [usize; 2])> {
        let add = if self.boundary { Constraints::add_boundary } else { Constraints::add_segment };
        let mut constraints = Constraints::new();
        for ends in segments {
            add(&mut constraints, ends.map(|end| end as u32), 0);
        }
        let builder = Builder::new().min_angle(self.min_angle).max_area(self.max_area);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build()?;
        let (seconds, mesh) = pool.install(|| timed(|| builder.triangulate(points, &constraints)));
        let mesh = mesh?;
        Ok((seconds, [mesh.vertex_count(), mesh.cells().len()]))
    }
}

fn spade(points: Vec<[f64; 2]>, segments: &[[f64; 2]]) -> Result<(f64, [usize; 2])> {
    let points: Vec<spade::Point2<f64>> = points.into_iter().map(Into::into).collect();
    let edges = segments.iter().map(|ends| ends.map(|end| end as usize)).collect();
    let (seconds, mesh) =
        timed(|| spade::ConstrainedDelaunayTriangulation::<_>::bulk_load_cdt(points, edges));
    let mesh = mesh?;
    Ok((seconds, [mesh.num_vertices(), mesh.num_inner_faces()]))
}
