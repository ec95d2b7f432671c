//! Finds the nearest triangle at each sample of a picture, in independent bands of rows.
//!
//! A depth buffer is right where sorting faces is not, and a million triangles smaller than a
//! pixel cost little; a general path renderer would offer neither. Triangles that share an edge
//! compute the same crossings of it, so no sample falls between them.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use delone_control::{Phase, tasks};

use super::scene::Scene;
use crate::budget::Budget;
use crate::write::Result;
use crate::write::vector::{Vector, cross};

/// Samples along each side of a pixel.
pub(super) const SAMPLES: usize = 3;

pub(super) const BAND_PIXELS: usize = 16;
pub(super) const BAND_ROWS: usize = BAND_PIXELS * SAMPLES;

/// More than the drawing of a band takes.
const BAND_BYTES: usize = 4 << 20;

pub(super) const NOTHING: u32 = u32::MAX;

/// Some rows of samples.
pub(super) struct Band {
    pub rows: Range<usize>,
    pub columns: usize,
    /// The triangles that reach into the band.
    pub triangles: Vec<u32>,
    /// The one seen at each sample, row by row, or [`NOTHING`].
    pub nearest: Vec<u32>,
}

/// The place of a sample's row or column, in pixels.
#[inline]
pub(super) fn place(sample: usize) -> f64 {
    (sample as f64 + 0.5) * (1.0 / SAMPLES as f64)
}

/// The samples in `within` whose places are at least `from` and below `to`.
#[inline]
pub(super) fn samples(from: f64, to: f64, within: &Range<usize>) -> Range<usize> {
    let first = |place: f64| (place * SAMPLES as f64 - 0.5).ceil() as usize;
    first(from).max(within.start)..first(to).min(within.end)
}

/// What `finish` makes of each band, from the top down.
pub(super) fn bands<T: Send>(
    scene: &Scene,
    budget: &Budget,
    finish: impl Fn(&Band) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let scratch = budget.scratch();
    let all_rows = 0..scene.height * SAMPLES;
    let mut bins = vec![Vec::new(); all_rows.end.div_ceil(BAND_ROWS)];
    for triangle in 0..scene.triangles.len() {
        let [a, b, c] = scene.corners(triangle).map(|corner| corner[1]);
        let rows = samples(a.min(b).min(c), a.max(b).max(c), &all_rows);
        if !rows.is_empty() {
            let reached = &mut bins[rows.start / BAND_ROWS..rows.end.div_ceil(BAND_ROWS)];
            reached.iter_mut().try_for_each(|bin| scratch.push(bin, triangle as u32))?;
        }
    }
    in_bands(bins, [scene.width, scene.height], budget, |band, triangles| {
        let mut band = Band { triangles, ..band };
        let scratch = budget.scratch();
        let mut nearest = scratch.filled(NOTHING, band.rows.len() * band.columns)?;
        let mut depths = scratch.filled(f64::INFINITY, nearest.len())?;
        for &triangle in &band.triangles {
            budget.control.check()?;
            band.cover(scene.corners(triangle as usize), |sample, depth| {
                if depth < depths[sample] {
                    (nearest[sample], depths[sample]) = (triangle, depth);
                }
            });
        }
        band.nearest = nearest;
        finish(&band)
    })
}

/// What `draw` makes of each empty band of a picture of this size, with its bin.
pub(super) fn in_bands<B: Send, T: Send>(
    bins: Vec<B>,
    [width, height]: [usize; 2],
    budget: &Budget,
    draw: impl Fn(Band, B) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let draw = |(index, bin): (usize, B)| {
        let rows = index * BAND_ROWS..(height * SAMPLES).min((index + 1) * BAND_ROWS);
        draw(
            Band { rows, columns: width * SAMPLES, triangles: Vec::new(), nearest: Vec::new() },
            bin,
        )
    };
    // Each thread holds a band of some megabytes, so a tight limit allows fewer at once.
    let at_once = (budget.room() / BAND_BYTES).clamp(1, bins.len());
    let (count, mut bins, mut done) = (bins.len(), bins.into_iter().enumerate(), Vec::new());
    let drawn = AtomicUsize::new(0);
    while done.len() < count {
        let results = tasks::map(bins.by_ref().take(at_once), |bin| -> Result<T> {
            budget.control.check()?;
            let result = draw(bin)?;
            budget.control.report(Phase::Drawing, drawn.fetch_add(1, Relaxed) + 1, Some(count))?;
            Ok(result)
        });
        results.into_iter().try_for_each(|result| result.map(|band| done.push(band)))?;
    }
    Ok(done)
}

impl Band {
    /// Visits the band's samples inside a triangle, with the triangle's depth at each.
    #[inline]
    pub fn cover(&self, mut corners: [Vector; 3], mut visit: impl FnMut(usize, f64)) {
        corners.sort_unstable_by(|a, b| a[1].total_cmp(&b[1]));
        let [top, middle, bottom] = corners;
        let from_top = |to: Vector| [0, 1, 2].map(|axis| to[axis] - top[axis]);
        let normal = cross(from_top(middle), from_top(bottom));
        if normal[2] == 0.0 {
            return;
        }
        let gradient = [-normal[0] / normal[2], -normal[1] / normal[2]];
        for row in samples(top[1], bottom[1], &self.rows) {
            let y = place(row);
            let crossing = |a: Vector, b: Vector| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
            let long = crossing(top, bottom);
            let short =
                if y < middle[1] { crossing(top, middle) } else { crossing(middle, bottom) };
            let start = (row - self.rows.start) * self.columns;
            for column in samples(long.min(short), long.max(short), &(0..self.columns)) {
                let rise = gradient[0] * (place(column) - top[0]) + gradient[1] * (y - top[1]);
                visit(start + column, top[2] + rise);
            }
        }
    }
}
