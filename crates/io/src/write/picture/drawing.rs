//! Lines, or polygons of any shape with holes, from above. As a [`Scene`](super::scene::Scene) they
//! would have to be cut into triangles.

use std::io::Write;
use std::ops::Range;

use super::color::{self, Color};
use super::png::{average, encode_bands, stroke};
use super::raster::{self, BAND_ROWS, Band, SAMPLES, place, samples};
use super::scene::{self, EDGE_WIDTH, MARGIN, SIZE};
use super::svg::{self, hex};
use crate::budget::Budget;
use crate::write::buffer::Encoding::Text;
use crate::write::chunks::ranges;
use crate::write::outlines::Outlines;
use crate::write::vector::Vector;
use crate::write::{Format, MeshView, Output, Result};

const LINE_WIDTH: f64 = 1.2;

pub struct Drawing<'a> {
    pub outlines: Outlines<'a>,
    /// That of a line, or of a polygon's inside.
    pub color: &'a (dyn Fn(usize) -> Color + Sync),
    /// How dark the edges of large polygons are, from 0 to 1.
    pub edge_strength: f64,
    pub dots: &'a [[f64; 2]],
}

/// Takes points to pixels, whatever their exponents.
struct Frame {
    size: [usize; 2],
    top_left: [f64; 2],
    /// Half of the longer side.
    radius: f64,
}

impl Frame {
    fn around(points: &[[f64; 2]]) -> Self {
        let is_empty = points.is_empty();
        let [low, high] =
            if is_empty { [[0.0; 3]; 2] } else { MeshView::planar(points, None).bounds() };
        let halves = [0, 1].map(|axis| high[axis] / 2.0 - low[axis] / 2.0);
        let radius = Some(halves[0].max(halves[1])).filter(|&it| it > 0.0).unwrap_or(1.0);
        let size = halves.map(|half| (half / radius * SIZE + 2.0 * MARGIN).round() as usize);
        Self { size, top_left: [low[0], high[1]], radius }
    }

    #[inline]
    fn pixel(&self, [x, y]: [f64; 2]) -> Vector {
        let along = |from: f64, to: f64| MARGIN + (to / 2.0 - from / 2.0) / self.radius * SIZE;
        [along(self.top_left[0], x), along(y, self.top_left[1]), 0.0]
    }
}

/// Consecutive sides of a ring, by the points where they start.
#[derive(Clone)]
struct Run {
    sides: Range<u32>,
    /// Where the last of them ends.
    end: u32,
    feature: u32,
}

impl Drawing<'_> {
    pub fn write(&self, format: Format, out: &mut Output) -> Result<()> {
        let frame = &Frame::around(self.outlines.points);
        if format == Format::Svg { self.write_svg(frame, out) } else { self.write_png(frame, out) }
    }

    /// The width of the strokes, and the color of each feature's.
    fn pen(&self, frame: &Frame) -> (f64, impl Fn(usize) -> Color + Sync) {
        let is_edge = self.outlines.are_polygons();
        // A polygon takes the room of about four triangles.
        let triangles = 4 * self.outlines.feature_count();
        let opacity = scene::edge_opacity(frame.size, triangles, self.edge_strength);
        let ink = if is_edge { opacity } else { 0.0 };
        let color = move |feature| color::mix((self.color)(feature), color::INK, ink);
        (if is_edge { EDGE_WIDTH } else { LINE_WIDTH }, color)
    }

    fn dot_size(&self) -> f64 {
        scene::dot_size(self.dots.len(), true)
    }

    fn write_svg(&self, frame: &Frame, out: &mut Output) -> Result<()> {
        let (outlines, (width, pen)) = (&self.outlines, self.pen(frame));
        svg::open(frame.size, out)?;
        writeln!(out, "<g fill=\"none\" fill-rule=\"evenodd\" stroke-width=\"{width}\">")?;
        ranges(
            out,
            Text,
            outlines.points.len(),
            outlines.values_per_point(4),
            &|points, buffer| {
                for stretch in outlines.stretches(points) {
                    let feature = stretch.feature;
                    let is_path = outlines.rings(feature).len() > 1;
                    if stretch.starts_ring() {
                        buffer.text(match (is_path, stretch.starts_feature) {
                            (true, true) => "<path d=\"M",
                            (true, false) => "M",
                            _ if outlines.are_polygons() => "<polygon points=\"",
                            _ => "<polyline points=\"",
                        });
                    }
                    for &point in &outlines.points[stretch.points.clone()] {
                        svg::place(frame.pixel(point), buffer);
                    }
                    if is_path && stretch.ends_ring() {
                        buffer.close("Z");
                    }
                    if stretch.ends_feature {
                        if outlines.are_polygons() {
                            buffer.close(&format!("\" fill=\"{}", hex((self.color)(feature))));
                        }
                        buffer.close(&format!("\" stroke=\"{}\"/>\n", hex(pen(feature))));
                    }
                }
                Ok(())
            },
        )?;
        writeln!(out, "</g>")?;
        let dot = |dot: usize| [frame.pixel(self.dots[dot]); 2];
        svg::strokes(self.dots.len(), color::INK, self.dot_size(), &dot, out)?;
        Ok(writeln!(out, "</svg>")?)
    }

    fn write_png(&self, frame: &Frame, out: &mut Output) -> Result<()> {
        let (budget, (width, pen)) = (out.budget, self.pen(frame));
        let scratch = budget.scratch();
        let bins = self.runs_by_band(frame, &scratch)?;
        let bands = raster::in_bands(bins, frame.size, budget, |band, runs| {
            let scratch = budget.scratch();
            let mut colors = scratch.filled(color::PAPER, band.rows.len() * band.columns)?;
            if self.outlines.are_polygons() {
                self.fill(frame, (&band, &runs), &mut colors, &scratch)?;
            }
            for run in &runs {
                let color = pen(run.feature as usize);
                for side in self.sides(frame, run) {
                    budget.control.check()?;
                    stroke(&band, side, width, |at| colors[at] = color);
                }
            }
            for &dot in self.dots {
                stroke(&band, [frame.pixel(dot); 2], self.dot_size(), |at| colors[at] = color::INK);
            }
            average(&colors, band.columns, budget)
        })?;
        encode_bands(&bands, frame.size, out)
    }

    fn sides(&self, frame: &Frame, run: &Run) -> impl Iterator<Item = [Vector; 2]> {
        run.sides.clone().map(move |from| {
            let to = if from + 1 < run.sides.end { from + 1 } else { run.end };
            [from, to].map(|point| frame.pixel(self.outlines.points[point as usize]))
        })
    }

    /// The sides whose strokes reach into each band, in the order of their features.
    fn runs_by_band(&self, frame: &Frame, budget: &Budget) -> Result<Vec<Vec<Run>>> {
        let (outlines, all_rows) = (&self.outlines, 0..frame.size[1] * SAMPLES);
        let mut bins: Vec<Vec<Run>> = vec![Vec::new(); all_rows.end.div_ceil(BAND_ROWS)];
        for stretch in outlines.stretches(0..outlines.points.len()) {
            let (Range { start, end }, feature) = (stretch.ring, stretch.feature as u32);
            for from in start..end - usize::from(!outlines.are_polygons()) {
                budget.control.check()?;
                let to = if from + 1 < end { from + 1 } else { start };
                let [a, b] = [from, to].map(|point| frame.pixel(outlines.points[point])[1]);
                let rows = samples(a.min(b) - LINE_WIDTH, a.max(b) + LINE_WIDTH, &all_rows);
                let [from, to] = [from as u32, to as u32];
                for bin in &mut bins[rows.start / BAND_ROWS..rows.end.div_ceil(BAND_ROWS)] {
                    match bin.last_mut().filter(|run| run.sides.end == from && run.end == from) {
                        Some(run) => (run.sides.end, run.end) = (from + 1, to),
                        None => {
                            budget.push(bin, Run { sides: from..from + 1, end: to, feature })?
                        }
                    }
                }
            }
        }
        Ok(bins)
    }

    /// Colors the samples that have an odd number of a polygon's sides to their left.
    fn fill(
        &self,
        frame: &Frame,
        (band, runs): (&Band, &[Run]),
        colors: &mut [Color],
        budget: &Budget,
    ) -> Result<()> {
        let mut crossings: Vec<(usize, usize)> = Vec::new();
        for runs in runs.chunk_by(|a, b| a.feature == b.feature) {
            crossings.clear();
            for [a, b] in runs.iter().flat_map(|run| self.sides(frame, run)) {
                // From the top, so that the two polygons at a side find the same crossings.
                let [a, b] = if a[1] < b[1] { [a, b] } else { [b, a] };
                let crossing = |row: usize| {
                    let x = a[0] + (b[0] - a[0]) * (place(row) - a[1]) / (b[1] - a[1]);
                    (row - band.rows.start, samples(0.0, x, &(0..band.columns)).end)
                };
                budget.extend(&mut crossings, samples(a[1], b[1], &band.rows).map(crossing))?;
            }
            crossings.sort_unstable();
            let color = (self.color)(runs[0].feature as usize);
            for &[(row, from), (_, to)] in crossings.as_chunks().0 {
                colors[row * band.columns..][from..to].fill(color);
            }
        }
        Ok(())
    }
}
