//! Times one predicate, in the same loop as `cpp/cgal-predicates.cpp`, and prints the seconds a call
//! and a hash of the signs. Each library's public function is open to inlining, and yields -1, 0 or 1.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, bail};
use delone::predicates::stages::Intervals;
use delone::predicates::{Adaptive, Kernel, incircle, insphere, orient2d, orient3d, staged};
use robust::{Coord, Coord3D};

const LEAST_SECONDS: f64 = 0.05;

#[derive(clap::Args)]
pub struct Job {
    library: String,
    predicate: String,
    cases: PathBuf,
}

impl Job {
    pub fn run(&self) -> Result<()> {
        let xy = |[x, y]: [f64; 2]| Coord { x, y };
        let xyz = |[x, y, z]: [f64; 3]| Coord3D { x, y, z };
        let sign = |value: f64| i32::from(value > 0.0) - i32::from(value < 0.0);
        match (&*self.library, &*self.predicate) {
            ("delone", "orient2d") => self.time(|&[a, b, c]| orient2d(a, b, c) as i32),
            ("delone", "incircle") => self.time(|&[a, b, c, d]| incircle(a, b, c, d) as i32),
            ("delone", "orient3d") => self.time(|&[a, b, c, d]| orient3d(a, b, c, d) as i32),
            ("delone", "insphere") => self.time(|&[a, b, c, d, e]| insphere(a, b, c, d, e) as i32),
            ("robust", "orient2d") => {
                self.time(|&[a, b, c]| sign(robust::orient2d(xy(a), xy(b), xy(c))))
            }
            ("robust", "incircle") => {
                self.time(|&[a, b, c, d]| sign(robust::incircle(xy(a), xy(b), xy(c), xy(d))))
            }
            ("robust", "orient3d") => {
                self.time(|&[a, b, c, d]| sign(robust::orient3d(xyz(a), xyz(b), xyz(c), xyz(d))))
            }
            ("robust", "insphere") => self.time(|&[a, b, c, d, e]| {
                sign(robust::insphere(xyz(a), xyz(b), xyz(c), xyz(d), xyz(e)))
            }),
            ("adaptive", _) => self.time_kernel(&Adaptive),
            ("intervals", _) => self.time_kernel(&staged!((Intervals,))),
            (library, predicate) => bail!("no {predicate} in {library}"),
        }
    }

    fn time_kernel(&self, kernel: &impl Kernel) -> Result<()> {
        match &*self.predicate {
            "orient2d" => self.time(|points| kernel.orient2d(points).sign as i32),
            "incircle" => self.time(|points| kernel.incircle(points).sign as i32),
            "orient3d" => self.time(|points| kernel.orient3d(points).sign as i32),
            "insphere" => self.time(|points| kernel.insphere(points).sign as i32),
            predicate => bail!("no predicate is named {predicate}"),
        }
    }

    #[inline(never)]
    fn time<const D: usize, const K: usize>(
        &self,
        sign: impl Fn(&[[f64; D]; K]) -> i32,
    ) -> Result<()> {
        let cases: Vec<[[f64; D]; K]> = super::read_doubles(&self.cases)?;
        let mut signs = vec![0; cases.len()];
        let mut pass = || {
            for (case, slot) in cases.iter().zip(&mut signs) {
                *slot = sign(black_box(case));
            }
            black_box(&mut signs);
        };
        // The first pass only warms up. With a single call site, the predicate is sure to be inlined.
        let (mut passes, mut start) = (0, Instant::now());
        while passes < 2 || start.elapsed().as_secs_f64() < LEAST_SECONDS {
            pass();
            if passes == 0 {
                start = Instant::now();
            }
            passes += 1;
        }
        let seconds = start.elapsed().as_secs_f64() / ((passes - 1) * cases.len()) as f64;
        let digits = signs.iter().map(|sign| (sign + 1) as u64);
        let hash = digits.fold(0_u64, |hash, digit| hash.wrapping_mul(3).wrapping_add(digit));
        println!("{seconds:e} {hash}");
        Ok(())
    }
}
