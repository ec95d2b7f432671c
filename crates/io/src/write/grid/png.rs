//! A grid of heights as PNG, a pixel for each: colored and lit as terrain is, and clear where there
//! is no height.

use delone_control::{Phase, tasks};

use super::GridView;
use crate::write::picture::{Relief, encode_png, quantiles};
use crate::write::vector::unit;
use crate::write::view::SCAN;
use crate::write::{Output, Result};

pub(super) fn write(grid: &GridView, out: &mut Output) -> Result<()> {
    let (heights, [columns, rows]) = (grid.heights, grid.layout.counts);
    let control = out.budget.control;
    let known = |part: &[f64]| -> Result<usize> { Ok(part.iter().filter(|z| !z.is_nan()).count()) };
    let count: usize = control.map(Phase::Drawing, heights.chunks(SCAN), known)?.iter().sum();
    let known = (0..heights.len()).filter(|&pixel| !heights[pixel].is_nan());
    let sample = out.budget.collect(known.step_by(count / 4096 + 1))?;
    let [low, high] = quantiles(&sample, |&pixel| heights[pixel], [0.0, 1.0]);
    // As in a picture of a mesh: heights and the longer side both span 2.
    let radius = if low < high { high / 2.0 - low / 2.0 } else { 1.0 };
    let height = |pixel: usize| (heights[pixel] - low.midpoint(high)) / radius;
    let normal = |pixel: usize| {
        let (column, row) = (pixel % columns, pixel / columns);
        let rise = |from: Option<usize>, to: Option<usize>| {
            let ends = [from, to].map(|end| end.filter(|&end| !heights[end].is_nan()));
            let steps = ends.iter().flatten().count().max(1) as f64;
            let [from, to] = ends.map(|end| height(end.unwrap_or(pixel)));
            (to - from) / steps * columns.max(rows) as f64 / 2.0
        };
        let east = rise((column > 0).then(|| pixel - 1), (column + 1 < columns).then(|| pixel + 1));
        let north = rise((row + 1 < rows).then(|| pixel + columns), pixel.checked_sub(columns));
        unit([-east, -north, 1.0])
    };
    let relief = Relief::new(&sample, |&pixel| height(pixel), &sample, |&pixel| normal(pixel));
    let color = |pixel: usize| {
        if heights[pixel].is_nan() {
            return [255, 255, 255, 0];
        }
        let [red, green, blue] = relief.color(height(pixel), normal(pixel));
        [red, green, blue, 255]
    };
    encode_png([columns, rows], out, |first, pixels| {
        const TASK: usize = 1 << 12;
        tasks::each(pixels.chunks_mut(TASK).zip((first..).step_by(TASK)), |(pixels, first)| {
            pixels.iter_mut().zip(first..).for_each(|(pixel, index)| *pixel = color(index));
        });
    })
}
