//! A scene as PNG: each sample is colored, and the samples of a pixel are averaged.

use std::io::Write;

use super::color::{self, Color};
use super::raster::{self, Band, NOTHING, SAMPLES, place, samples};
use super::scene::{EDGE_WIDTH, LINE_WIDTH, Scene};
use crate::write::vector::Vector;
use crate::write::{Output, Result};

pub(super) fn write(scene: &Scene, out: &mut Output) -> Result<()> {
    let pixels = raster::bands(scene, |band| {
        let mut colors = fill(scene, &band);
        for &(lines, color) in &scene.lines {
            for line in lines {
                let ends = line.map(|vertex| scene.points[vertex as usize]);
                stroke(&band, ends, LINE_WIDTH, |sample| colors[sample] = color);
            }
        }
        let size = scene.dot_size();
        for &point in &scene.points[scene.dots.clone()] {
            stroke(&band, [point; 2], size, |sample| colors[sample] = color::INK);
        }
        average(&colors, band.columns)
    });
    encode(pixels.concat().as_flattened(), [scene.width, scene.height], ::png::ColorType::Rgb, out)
}

pub(super) fn encode(
    pixels: &[u8],
    [width, height]: [usize; 2],
    channels: ::png::ColorType,
    out: &mut Output,
) -> Result<()> {
    // Encoded in memory, since the encoder would hide which error the stream gave.
    let mut bytes = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(channels);
    let mut writer = encoder.write_header().map_err(std::io::Error::from)?;
    writer.write_image_data(pixels).map_err(std::io::Error::from)?;
    writer.finish().map_err(std::io::Error::from)?;
    Ok(out.write_all(&bytes)?)
}

/// The triangles, each with the inner half of its polygon's edges.
fn fill(scene: &Scene, band: &Band) -> Vec<Color> {
    let opacity = scene.edge_opacity();
    let mut colors = Vec::with_capacity(band.nearest.len());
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
            let sides = corners().zip(corners().skip(1).chain(corners().take(1)));
            edges.clear();
            edges.extend(sides.map(|(a, b)| distance_from_line([a, b])));
            colors.extend(columns.map(|column| {
                let distances = edges.iter().map(|edge| edge(place(column), place(row)));
                let inside = 0.5 * EDGE_WIDTH - distances.fold(f64::INFINITY, f64::min);
                let coverage = (inside * SAMPLES as f64 + 0.5).clamp(0.0, 1.0);
                color::mix(fill, color::INK, opacity * coverage)
            }));
        }
    }
    colors
}

fn distance_from_line([a, b]: [Vector; 2]) -> impl Fn(f64, f64) -> f64 {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let scale = 1.0 / (dx * dx + dy * dy).sqrt();
    move |x, y| ((x - a[0]) * dy - (y - a[1]) * dx).abs() * scale
}

/// Visits the band's samples under a line with round ends.
fn stroke(band: &Band, [a, b]: [Vector; 2], width: f64, mut visit: impl FnMut(usize)) {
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

fn average(colors: &[Color], columns: usize) -> Vec<Color> {
    const COUNT: usize = SAMPLES * SAMPLES;
    let pixel = |rows: &[Color], left: usize| {
        let sample = |index: usize| rows[index / SAMPLES * columns + left + index % SAMPLES];
        [0, 1, 2].map(|channel| {
            let sum: usize = (0..COUNT).map(|index| usize::from(sample(index)[channel])).sum();
            ((sum + COUNT / 2) / COUNT) as u8
        })
    };
    let rows = colors.chunks(SAMPLES * columns);
    rows.flat_map(|rows| (0..columns).step_by(SAMPLES).map(move |left| pixel(rows, left))).collect()
}
