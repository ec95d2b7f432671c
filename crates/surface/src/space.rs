//! The tetrahedra, with points of a size at which nothing overflows.

use std::array::from_fn;

use delone::{Control, Phase, Stop, Triangulation3};
use delone_control::CHUNK;
use delone_exact::power_of_two;
pub use delone_exact::vector::plain::{Vector, cross, dot};

pub struct Space<'a> {
    pub mesh: &'a Triangulation3,
    pub points: Vec<Vector>,
    pub control: Control<'a>,
}

impl<'a> Space<'a> {
    pub fn new(mesh: &'a Triangulation3, control: Control<'a>) -> Result<Self, Stop> {
        control.afford(0, 80 * mesh.cells().len())?;
        let largest =
            mesh.points().as_flattened().iter().map(|x| x.abs().to_bits()).max().unwrap_or(0);
        let scale = power_of_two((1023 - (largest >> 52) as i32).clamp(-1000, 1000));
        let scaled = |point: usize| mesh.points()[point].map(|x| x * scale);
        let points = control.tabulate(Phase::Preparing, (mesh.points().len(), CHUNK), scaled)?;
        Ok(Self { mesh, points, control })
    }

    #[inline(always)]
    pub fn step(&self, from: u32, to: u32) -> Vector {
        from_fn(|axis| self.points[to as usize][axis] - self.points[from as usize][axis])
    }

    #[inline(always)]
    pub fn distance_squared(&self, from: u32, to: u32) -> f64 {
        let step = self.step(from, to);
        dot(step, step)
    }

    /// The square of a triangle's longest side.
    pub fn width_squared(&self, [a, b, c]: [u32; 3]) -> f64 {
        self.distance_squared(a, b)
            .max(self.distance_squared(b, c))
            .max(self.distance_squared(c, a))
    }

    pub fn normal(&self, [a, b, c]: [u32; 3]) -> Vector {
        cross(self.step(a, b), self.step(a, c))
    }
}
