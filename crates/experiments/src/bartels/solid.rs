//! Workload (d): the solid mesher refines the inside of a smooth, closed surface.

use std::f64::consts::TAU;

use delone_meshing::space::{Builder, Surface};
use delone_predicates::Kernel;

use crate::Error;
use crate::lab::{Lab, timed};
use crate::meshes::{SAME_MESH, digest};
use crate::samples::Samples;

/// A ring whose tube swells and shrinks, so that no two of its faces are in one plane.
fn ring(around: u32) -> (Vec<[f64; 3]>, Surface) {
    let across = around / 3;
    let (mut points, mut surface) = (Vec::new(), Surface::new());
    let vertex = |i: u32, j: u32| i % around * across + j % across;
    for (i, j) in (0..around).flat_map(|i| (0..across).map(move |j| (i, j))) {
        let u = TAU * f64::from(i) / f64::from(around);
        let v = TAU * f64::from(j) / f64::from(across) + u;
        let tube = 0.35 + 0.08 * libm::sin(3.0 * u + v);
        let radius = 1.0 + tube * libm::cos(v);
        points.push([radius * libm::cos(u), radius * libm::sin(u), tube * libm::sin(v)]);
        surface.add_face([vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1)], 0);
        surface.add_face([vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1)], 0);
    }
    (points, surface)
}

/// The times with each of the `kernels` and then as shipped, and the number of cells.
pub fn race(
    lab: &mut Lab,
    kernels: &[&'static dyn Kernel],
) -> Result<(Vec<Samples>, usize), Error> {
    let (points, surface) = ring(lab.size(20_000, 144).isqrt() as u32);
    let shipped = Builder::new().quality(2.0).max_volume(4.0 / lab.size(300_000, 100) as f64);
    let mesh = shipped.tetrahedralize(&points, &surface)?;
    let verdict = shipped.verify(mesh.points(), mesh.cells(), &points, &surface, 0.0)?;
    lab.check("the mesh of the solid passes its verifier", verdict.is_ok());
    let seconds = lab.interleaved(kernels.len() + 1, |lab, rival| {
        let builder = kernels.get(rival).map_or(shipped, |&kernel| shipped.custom_kernel(kernel));
        let (other, seconds) = timed(|| builder.tetrahedralize(&points, &surface));
        lab.check(SAME_MESH, digest(other?.cells()) == digest(mesh.cells()));
        Ok(seconds)
    })?;
    Ok((seconds, mesh.cells().len()))
}
