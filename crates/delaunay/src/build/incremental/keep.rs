//! Computing the spheres of cells, a vector of them at a time, and keeping them.

use std::ops::Range;

use delone_predicates::Lanes;

use super::context::{Context, in_each_format};
use super::sphere::{Format, Spheres};
use super::view::{Cell, View};
use crate::build::simd::{Columns, MAX_LANES, Unit};
use crate::site::Site;
use crate::stats::{Filter, Question, Tally};

/// Where to look for the cavity of a point.
#[derive(Clone, Copy)]
pub(super) struct Start<const N: usize> {
    pub cell: Cell<N>,
    /// Whether the cell is known to conflict with the point.
    pub conflicts: bool,
}

impl<const D: usize, const N: usize, U: Unit> Context<'_, D, N, U> {
    /// Keeps the spheres of `cells`, whose last corner is `point`, and returns the one that `next` is
    /// deepest in. It mostly lies in one, and then needs no walk.
    #[inline(always)]
    pub fn keep_new(
        &self,
        cells: &[Cell<N>],
        [point, next]: [&Site<D>; 2],
        tally: &mut impl Tally,
    ) -> Start<N> {
        in_each_format!(self, view => {
            let newest = cells.len() - 1;
            if view.format() == Format::None {
                return Start { cell: cells[newest], conflicts: false };
            }
            let (lanes, width) = (self.unit.many(0.0), U::Many::LANES);
            let ([x, y, z, _], to) = (point.row(), next.row());
            let last = [lanes.splat(x), lanes.splat(y), lanes.splat(z)];
            let probe = [lanes.splat(to[0] - x), lanes.splat(to[1] - y), lanes.splat(to[2] - z)];
            let (mut whole, mut padded) = (cells, [cells[newest]; MAX_LANES]);
            if cells.len() < width {
                padded[..cells.len()].copy_from_slice(cells);
                whole = &padded[..width];
            }
            let (middle, mut first, mut deepest) = (self.setting.middle, 0, lanes.splat(f64::MIN));
            while first < whole.len() {
                // The last batch overlaps the one before.
                first = first.min(whole.len() - width);
                let depths = keep(&view, &whole[first..first + width], last, middle, probe);
                deepest = deepest.max(depths.numbered(first as u32));
                first += width;
            }
            let cell = cells[(deepest.largest().to_bits() as u32 as usize).min(newest)];
            let [inside, certain] = self.by_spheres(&view, [cell; 4], self.target(next));
            tally.filtered(Question::InSphere, Filter::Sphere, certain & 1);
            Start { cell, conflicts: inside & certain != 0 }
        })
    }

    /// Computes the spheres of all `slots` anew.
    pub fn keep_all(&self, slots: Range<usize>) {
        in_each_format!(self, view => {
            let (lanes, width) = (self.unit.many(0.0), U::Many::LANES);
            for first in slots.clone().step_by(width).filter(|_| view.format() != Format::None) {
                let batch: [Cell<N>; MAX_LANES] =
                    std::array::from_fn(|lane| view.cell((first + lane).min(slots.end - 1) as u32));
                let last = corners(&view, &batch, D, lanes);
                keep(&view, &batch[..width], last, self.setting.middle, last);
            }
        });
    }
}

#[inline(always)]
fn corners<const D: usize, const N: usize, V: Columns>(
    view: &View<D, N>,
    batch: &[Cell<N>],
    corner: usize,
    lanes: V,
) -> [V; 3] {
    let [x, y, z, _] = lanes.gather(
        #[inline(always)]
        |lane| view.site(view.corner(batch[lane], corner)).row(),
    );
    [x, y, z]
}

/// Keeps the spheres of a `batch` with these `last` corners. Returns the depths of `probe`.
#[inline(always)]
fn keep<const D: usize, const N: usize, V: Columns>(
    view: &View<D, N>,
    batch: &[Cell<N>],
    last: [V; 3],
    middle: [f64; 3],
    probe: [V; 3],
) -> V {
    let [x, y, z] = last;
    let (a, b, c) =
        (corners(view, batch, 0, x), corners(view, batch, 1, x), corners(view, batch, 2, x));
    let moved = [x - x.splat(middle[0]), y - x.splat(middle[1]), z - x.splat(middle[2])];
    let (kept, depths) = Spheres::new([a, b, c], last).kept_as(view.format(), moved, probe);
    match view.format() {
        Format::Doubles => V::scatter(
            kept,
            #[inline(always)]
            |lane, sphere| view.set_sphere(batch[lane], sphere),
        ),
        _ => V::scatter_singles(
            kept,
            #[inline(always)]
            |lane, sphere| view.set_sphere(batch[lane], sphere),
        ),
    }
    depths
}
