//! Prints the work of a build over its span, where other children print seconds, and then its cells.

use std::path::PathBuf;

use anyhow::Result;

#[derive(clap::Args)]
pub struct Job {
    dimension: usize,
    threads: usize,
    points: PathBuf,
}

impl Job {
    pub fn run(&self) -> Result<()> {
        if self.dimension == 2 { self.build::<2, 3>() } else { self.build::<3, 4>() }
    }

    #[cfg(unix)]
    fn build<const D: usize, const N: usize>(&self) -> Result<()> {
        let points: Vec<[f64; D]> = super::read_doubles(&self.points)?;
        let build = || delone::Builder::new().triangulate_any::<D, N>(points);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build()?;
        let (mesh, work, span) = pool.install(|| delone_control::span::record(build));
        println!("{} {}", work.div_duration_f64(span), mesh?.cells().len());
        Ok(())
    }

    #[cfg(not(unix))]
    fn build<const D: usize, const N: usize>(&self) -> Result<()> {
        anyhow::bail!("this system has no clock for each thread")
    }
}
