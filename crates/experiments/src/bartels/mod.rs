//! Bartels, Fisikopoulos and Weiser, *Fast Floating-Point Filters for Robust Predicates*.

mod failures;
mod maps;
mod running_time;
mod solid;
mod triangles;

use delone_workloads::Planar;

use crate::Error;
use crate::lab::Lab;

/// Figure 1, then the four maps of Figure 2.
pub const FIGURES: [&str; 5] = [
    "bartels-running-time.svg",
    "bartels-naive.png",
    "bartels-semi-static.png",
    "bartels-fpg.png",
    "bartels-interval.png",
];

pub fn run(lab: &mut Lab) -> Result<(), Error> {
    triangles::run(lab);
    failures::run(lab)?;
    running_time::run(lab)?;
    maps::run(lab)
}

/// A shuffled grid from -1 to 1. Its pitch is no power of two, so coordinates are rounded.
fn grid(lab: &Lab) -> Vec<[f64; 2]> {
    let mut points = Planar::Grid.generate(lab.size(1_000_000, 100), lab.settings.seed);
    let last = points.as_flattened().iter().fold(0.0, |most, x| x.max(most));
    points.as_flattened_mut().iter_mut().for_each(|x| *x = *x * (2.0 / last) - 1.0);
    points
}
