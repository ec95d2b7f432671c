//! A scene as PNG: each sample is colored, and the samples of a pixel are averaged.

use super::color::{self, Color};
use super::encoder::encode_png;
use super::raster::{self, BAND_PIXELS, Band, NOTHING, SAMPLES, place, samples};
use super::scene::{EDGE_WIDTH, LINE_WIDTH, Scene};
use crate::budget::Budget;
use crate::write::vector::Vector;
use crate::write::{Output, Result};

pub fn write(scene: &Scene, out: &mut Output) -> Result<()> {
    let budget = out.budget;
    let bands = raster::bands(scene, budget, |band| {
        let scratch = budget.scratch();
        let mut colors = fill(scene, band, &scratch)?;
        let mut draw = |ends, width, color| {
            budget.control.check().map(|()| stroke(band, ends, width, |at| colors[at] = color))
        };
        for &(lines, color) in &scene.lines {
            for line in lines {
                draw(line.map(|vertex| scene.points[vertex as usize]), LINE_WIDTH, color)?;
            }
        }
        let size = scene.dot_size();
        for &point in &scene.points[scene.dots.clone()] {
            draw([point; 2], size, color::INK)?;
        }
        average(&colors, band.columns, budget)
    })?;
    encode_bands(&bands, [scene.width, scene.height], out)
}

pub(super) fn encode_bands(bands: &[Vec<Color>], size: [usize; 2], out: &mut Output) -> Result<()> {
    let length = BAND_PIXELS * size[0];
    encode_png(size, out, |first, pixels| {
        let all = bands[first / length..].iter().flatten().skip(first % length);
        pixels.iter_mut().zip(all).for_each(|(pixel, color)| *pixel = *color);
    })
}

/// The triangles, each with the inner half of its polygon's edges.
fn fill(scene: &Scene, band: &Band, budget: &Budget) -> Result<Vec<Color>> {
    let opacity = scene.edge_opacity();
    let mut colors = Vec::new();
    budget.reserve(&mut colors, band.nearest.len())?;
    let mut edges = Vec::new();
    for (row, nearest) in band.rows.clone().zip(band.nearest.chunks(band.columns)) {
        let mut column = 0;
        for run in nearest.chunk_by(|a, b| a == b) {
            let columns = column..column + run.len();
            column = columns.end;
            if run[0] == NOTHING {
                colors.extend(columns.map(|_| color::PAPER));
                continue;
            }
            let (fill, first) = (scene.fills[run[0] as usize], scene.fan_of(run[0]));
            let corners = || scene.polygon(first).map(|vertex| scene.points[vertex as usize]);
            let mut sides = corners().zip(corners().skip(1).chain(corners().take(1)));
            edges.clear();
            sides.try_for_each(|(a, b)| budget.push(&mut edges, distance_from_line([a, b])))?;
            colors.extend(columns.map(|column| {
                let distances = edges.iter().map(|edge| edge(place(column), place(row)));
                let inside = 0.5 * EDGE_WIDTH - distances.fold(f64::INFINITY, f64::min);
                let coverage = (inside * SAMPLES as f64 + 0.5).clamp(0.0, 1.0);
                color::mix(fill, color::INK, opacity * coverage)
            }));
        }
    }
    Ok(colors)
}

fn distance_from_line([a, b]: [Vector; 2]) -> impl Fn(f64, f64) -> f64 {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let scale = 1.0 / (dx * dx + dy * dy).sqrt();
    move |x, y| ((x - a[0]) * dy - (y - a[1]) * dx).abs() * scale
}

/// Visits the band's samples under a line with round ends.
pub(super) fn stroke(band: &Band, [a, b]: [Vector; 2], width: f64, mut visit: impl FnMut(usize)) {
    let (dx, dy, radius) = (b[0] - a[0], b[1] - a[1], 0.5 * width);
    for row in samples(a[1].min(b[1]) - radius, a[1].max(b[1]) + radius, &band.rows) {
        let y = place(row) - a[1];
        // Only the stretch of the line within reach of this row can cover its samples.
        let reach = [y - radius, y + radius].map(|y| (y / dy).clamp(0.0, 1.0));
        let [from, to] = if dy == 0.0 { [0.0, 1.0] } else { reach }.map(|share| a[0] + share * dx);
        for column in samples(from.min(to) - radius, from.max(to) + radius, &(0..band.columns)) {
            let x = place(column) - a[0];
            let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
            let (x, y) = (x - along * dx, y - along * dy);
            if x * x + y * y <= radius * radius {
                visit((row - band.rows.start) * band.columns + column);
            }
        }
    }
}

pub(super) fn average(colors: &[Color], columns: usize, budget: &Budget) -> Result<Vec<Color>> {
    const COUNT: usize = SAMPLES * SAMPLES;
    let pixel = |rows: &[Color], left: usize| {
        let mut sums = [COUNT / 2; 3];
        for row in 0..SAMPLES {
            for &[red, green, blue] in &rows[row * columns + left..][..SAMPLES] {
                sums = [sums[0] + red as usize, sums[1] + green as usize, sums[2] + blue as usize];
            }
        }
        sums.map(|sum| (sum / COUNT) as u8)
    };
    let mut pixels = Vec::new();
    budget.reserve(&mut pixels, colors.len() / COUNT)?;
    for rows in colors.chunks(SAMPLES * columns) {
        pixels.extend((0..columns).step_by(SAMPLES).map(|left| pixel(rows, left)));
    }
    Ok(pixels)
}
