//! Sampling a part of a surface on a grid that need not fit in memory. The parts' pixels can be laid over
//! each other in any order.

use std::ops::Range;

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory, tasks};

use super::blur::Blur;
use super::grid::Grid;
use super::raster::{Band, Triangle, Window};

/// A grid in square blocks, which are numbered row by row.
#[derive(Clone, Copy)]
pub struct Blocks {
    /// The whole.
    pub grid: Grid,
    /// In pixels, and at most 2¹⁶.
    pub side: usize,
    /// The box around all points, which tells how far rounding may have moved them.
    pub extent: [[f64; 2]; 2],
}

/// A height in a block: its place there and how deep that is in its triangle, and then the height.
pub type Pixel = [u64; 2];

/// Points, triangles and heights.
pub type Ground<'a> = (&'a [[f64; 2]], &'a [[u32; 3]], &'a [f64]);

/// Finds the triangles of each block, by halving regions.
struct Sorter<'a, F> {
    blocks: &'a Blocks,
    /// For each triangle and axis, its first block and the one after its last.
    spans: Vec<[[u32; 2]; 2]>,
    visit: F,
}

impl Blocks {
    /// How many there are across and down.
    pub fn counts(&self) -> [usize; 2] {
        [self.grid.columns(), self.grid.rows()].map(|pixels| pixels.div_ceil(self.side))
    }

    /// The columns and the rows of one.
    pub fn window(&self, block: usize) -> Window {
        let (across, sizes) = (self.counts()[0], [self.grid.columns(), self.grid.rows()]);
        let place = [block % across, block / across];
        [0, 1].map(|k| place[k] * self.side..sizes[k].min((place[k] + 1) * self.side))
    }

    /// What `keep` makes of each block in which the `ground` has pixels; or just of the `only` one.
    pub fn paint<T: Send, E: Send + From<Stop>>(
        &self,
        ground: Ground,
        only: Option<usize>,
        control: Control,
        keep: impl Fn(usize, Vec<Pixel>) -> Result<T, E> + Sync,
    ) -> Result<Vec<T>, E> {
        self.sort(ground, only, control, |block, cells| {
            let pixels = self.pixels(ground, (block, cells), control)?;
            (!pixels.is_empty()).then(|| keep(block, pixels)).transpose()
        })
    }

    /// Likewise, what `visit` makes of each block with the triangles that may have pixels there.
    pub fn sort<T: Send, E: Send + From<Stop>>(
        &self,
        ground @ (points, cells, _): Ground,
        only: Option<usize>,
        control: Control,
        visit: impl Fn(usize, &[u32]) -> Result<Option<T>, E> + Sync,
    ) -> Result<Vec<T>, E> {
        default_float_mode!(self.sort(ground, only, control, visit));
        let blur = Blur::of(&self.extent, [0.0; 2]);
        let spans = control.tabulate(Phase::Rasterizing, (cells.len(), CHUNK), |cell| {
            let corners = cells[cell].map(|vertex| points[vertex as usize]);
            let span = |it: Range<usize>| match it.is_empty() {
                true => [0; 2],
                false => [it.start / self.side, it.end.div_ceil(self.side)].map(|end| end as u32),
            };
            self.grid.pixels_near(corners, blur.widest_at_slivers()).map(span)
        })?;
        let [across, down] = self.counts().map(|count| count as u32);
        let place = only.map(|block| [block % across as usize, block / across as usize]);
        let region =
            place.map_or([[0, across], [0, down]], |it| it.map(|k| [k as u32, k as u32 + 1]));
        let sorter = Sorter { blocks: self, spans, visit };
        sorter.sort(region, sorter.within(region, 0..cells.len() as u32)?)
    }

    fn pixels(
        &self,
        (points, all, z): Ground,
        (block, cells): (usize, &[u32]),
        control: Control,
    ) -> Result<Vec<Pixel>, Stop> {
        let (window, blur) = (self.window(block), Blur::of(&self.extent, [0.0; 2]));
        let triangles = cells.iter().map(|&cell| all[cell as usize].map(|it| it as usize));
        let triangles =
            triangles.filter_map(|it| Triangle::new(it.map(|k| points[k]), it.map(|k| z[k])));
        let mut heights = memory::zeroed(window.iter().map(Range::len).product())?;
        let depths = Band::new(&self.grid, blur, window, &mut heights)?.fill(triangles, control)?;
        let mut pixels = memory::with_room(heights.iter().filter(|it| !it.is_nan()).count())?;
        for ((height, depth), at) in heights.into_iter().zip(depths).zip(0_u64..) {
            pixels.extend(
                (!height.is_nan())
                    .then(|| [at << 32 | u64::from(depth.to_bits()), height.to_bits()]),
            );
        }
        Ok(pixels)
    }

    /// The heights in a block, row by row, from any parts' pixels there. NaN where they have none.
    pub fn merge<E: From<Stop>>(
        &self,
        block: usize,
        parts: impl Iterator<Item = Result<impl AsRef<[Pixel]>, E>>,
    ) -> Result<Vec<f64>, E> {
        let count = self.window(block).iter().map(Range::len).product();
        let mut depths = memory::filled(f32::NEG_INFINITY, count)?;
        let mut heights = memory::filled(f64::NAN, count)?;
        for part in parts {
            for &[head, height] in part?.as_ref() {
                let (at, own) =
                    ((head >> 32) as usize, (f32::from_bits(head as u32), f64::from_bits(height)));
                if own > (depths[at], heights[at]) {
                    (depths[at], heights[at]) = own;
                }
            }
        }
        Ok(heights)
    }
}

impl<T: Send, E: Send + From<Stop>, F: Fn(usize, &[u32]) -> Result<Option<T>, E> + Sync>
    Sorter<'_, F>
{
    fn within(
        &self,
        region: [[u32; 2]; 2],
        cells: impl ExactSizeIterator<Item = u32>,
    ) -> Result<Vec<u32>, Stop> {
        let meets = |&cell: &u32| {
            let spans = self.spans[cell as usize];
            (0..2).all(|k| spans[k][0] < region[k][1] && region[k][0] < spans[k][1])
        };
        let mut kept = memory::with_room(cells.len())?;
        kept.extend(cells.filter(meets));
        kept.shrink_to_fit();
        Ok(kept)
    }

    fn sort(&self, region: [[u32; 2]; 2], cells: Vec<u32>) -> Result<Vec<T>, E> {
        let sizes = region.map(|[start, end]| end - start);
        if cells.is_empty() {
            return Ok(Vec::new());
        } else if sizes == [1; 2] {
            let block = region[1][0] as usize * self.blocks.counts()[0] + region[0][0] as usize;
            return (self.visit)(block, &cells).map(Vec::from_iter);
        }
        let (axis, [mut low, mut high]) = (usize::from(sizes[1] >= sizes[0]), [region; 2]);
        (low[axis][1], high[axis][0]) = [region[axis][0] + sizes[axis] / 2; 2].into();
        let [lower, higher] = [low, high].map(|half| self.within(half, cells.iter().copied()));
        drop(cells);
        let (first, second) = tasks::join(|| self.sort(low, lower?), || self.sort(high, higher?));
        let mut all = first?;
        all.extend(second?);
        Ok(all)
    }
}
