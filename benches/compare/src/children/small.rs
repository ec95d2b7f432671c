//! Times a small job over many different inputs, so that no branch is learned, and prints the seconds
//! a job and the cells made. Each job starts from borrowed points and frees what it made.

use std::hint::black_box;
use std::path::PathBuf;

use anyhow::{Result, bail};
use delone_meshing::Constraints;
use delone_workloads::Random;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, DelaunayTriangulation, Point2, Triangulation as _};

use super::read_doubles;
use super::triangulate::timed;
use crate::bench::SEED;

#[derive(clap::Args)]
pub struct Job {
    library: String,
    task: String,
    /// The points of one input.
    size: usize,
    points: PathBuf,
}

/// The seconds a job, and cells.
type Figures = (f64, usize);

impl Job {
    pub fn run(&self) -> Result<()> {
        let points: Vec<[f64; 2]> = read_doubles(&self.points)?;
        let sides = || (0..self.size).map(|k| [k, (k + 1) % self.size]);
        let (seconds, cells) = match (&*self.library, &*self.task) {
            ("delone", "triangulate") => {
                self.each(&points, |points| Ok(delone::triangulate(points)?.cells().len()))
            }
            ("delaunator", "triangulate") => {
                let points: Vec<_> =
                    points.iter().map(|&[x, y]| delaunator::Point { x, y }).collect();
                self.each(&points, |points| Ok(black_box(delaunator::triangulate(points)).len()))
            }
            ("delone", "polygon") => {
                let mut outline = Constraints::new();
                sides().for_each(|ends| _ = outline.add_boundary(ends.map(|end| end as u32), 0));
                self.each(&points, |points| {
                    Ok(delone_meshing::triangulate(points, &outline)?.cells().len())
                })
            }
            ("spade", "polygon") => {
                let points: Vec<Point2<f64>> = points.iter().map(|&at| at.into()).collect();
                let sides: Vec<_> = sides().collect();
                // It keeps the cells outside the polygon, so they are not counted.
                self.each(&points, |points| {
                    let load = ConstrainedDelaunayTriangulation::<_>::bulk_load_cdt;
                    Ok(black_box(load(points.to_vec(), sides.clone())?).num_constraints() - 2)
                })
            }
            ("delone", "move") => self.move_in_delone(&points),
            ("spade", "move") => self.move_in_spade(&points),
            (library, task) => bail!("no {task} in {library}"),
        }?;
        println!("{seconds:e} {cells}");
        Ok(())
    }

    fn each<P>(&self, points: &[P], job: impl Fn(&[P]) -> Result<usize>) -> Result<Figures> {
        let inputs = points.chunks_exact(self.size);
        let jobs = inputs.len() as f64;
        let (seconds, cells) = timed(|| inputs.map(job).sum::<Result<usize>>());
        Ok((seconds / jobs, cells?))
    }

    /// The first points make the mesh. Each later one steers a vertex by up to half their spacing.
    /// `shift` moves the vertex at a place in a list to that list's end, as spade's handles go.
    fn moves(
        &self,
        points: &[[f64; 2]],
        mut shift: impl FnMut(usize, [f64; 2]) -> Result<()>,
    ) -> Result<f64> {
        let (start, steps) = points.split_at(self.size);
        let (mut places, mut random) = (start.to_vec(), Random::new(SEED + 1));
        let spacing = (self.size as f64).sqrt().recip();
        let (seconds, outcome) = timed(|| {
            steps.iter().try_for_each(|step| {
                let rank = random.below(self.size);
                let from = places.swap_remove(rank);
                places.push([0, 1].map(|axis| from[axis] + spacing * (step[axis] - 0.5)));
                shift(rank, places[self.size - 1])
            })
        });
        outcome.map(|()| seconds / steps.len() as f64)
    }

    fn move_in_delone(&self, points: &[[f64; 2]]) -> Result<Figures> {
        let mut mesh = delone::triangulate(&points[..self.size])?;
        let mut vertices: Vec<u32> = (0..self.size as u32).collect();
        let seconds = self.moves(points, |rank, to| {
            mesh.remove(vertices.swap_remove(rank))?;
            vertices.push(mesh.insert(to)?);
            Ok(())
        })?;
        Ok((seconds, mesh.cells().len()))
    }

    fn move_in_spade(&self, points: &[[f64; 2]]) -> Result<Figures> {
        let start = points[..self.size].iter().map(|&at| Point2::from(at)).collect();
        let mut mesh = DelaunayTriangulation::<_>::bulk_load_stable(start)?;
        let seconds = self.moves(points, |rank, to| {
            let vertex = FixedVertexHandle::from_index(rank);
            // Its walks start where the last ended, unless they are told better.
            let beside = mesh.vertex(vertex).out_edge().map_or(vertex, |edge| edge.to().fix());
            mesh.remove(vertex);
            let hint = if beside.index() == self.size - 1 { vertex } else { beside };
            mesh.insert_with_hint(to.into(), hint)?;
            Ok(())
        })?;
        Ok((seconds, mesh.num_inner_faces()))
    }
}
