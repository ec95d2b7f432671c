//! The ground between each two levels, as polygons.
//!
//! The contours and the surface's boundary are triangulated together, and the parts between them
//! traced. So the polygons are valid, and fill the surface, whatever rounding did to the lines.

use delone::internal::Polygons;
use delone::{NO_CELL, Shape};
use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, tasks};
use delone_exact::{Barycentric, Fraction, blend};
use delone_meshing::{Constraints, Mesh};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::area::builder;
use crate::boxes::Segments;
use crate::contour::{Relief, Traced, span};
use crate::overlay::Faces;
use crate::surface::{Point, Surface, side};

/// Polygons that fill a surface, each the ground between two levels.
#[derive(Clone, Debug, Default)]
pub struct Bands {
    points: Vec<Point>,
    ring_ends: Vec<usize>,
    polygon_ends: Vec<usize>,
    ranges: Vec<[f64; 2]>,
}

impl Bands {
    /// From the lowest up: the level that the ground is at or above, the one that it is below, and
    /// the counter-clockwise outline followed by its clockwise holes. A ring repeats no point. Beyond
    /// the first and the last level, the bound is infinite.
    pub fn polygons(
        &self,
    ) -> impl ExactSizeIterator<Item = ([f64; 2], impl Iterator<Item = &[[f64; 2]]>)> {
        self.ranges.iter().enumerate().map(|(polygon, &range)| {
            let rings = span(&self.polygon_ends, polygon);
            (range, rings.map(|ring| &self.points[span(&self.ring_ends, ring)]))
        })
    }

    /// All points, the end of each ring among them, and the end of each polygon among the rings.
    #[doc(hidden)]
    pub fn into_arrays(self) -> (Vec<[f64; 2]>, Vec<usize>, Vec<usize>) {
        (self.points, self.ring_ends, self.polygon_ends)
    }
}

impl Surface<'_> {
    /// The polygons between the [`contours`](Self::contours) at these `levels`.
    ///
    /// # Errors
    ///
    /// As for those.
    pub fn bands(&self, heights: &[f64], levels: &[f64]) -> Result<Bands, Error> {
        default_float_mode!(self.bands(heights, levels));
        let (relief, control) = (Relief::new(self, heights, levels)?, self.control);
        let Some(mesh) = between(&relief, relief.trace()?)? else { return Ok(Bands::default()) };
        let (parts, probes) = parts(&mesh, control)?;
        let ranks = ranks_at(&relief, &probes)?;
        let labels = control
            .tabulate(Phase::Tracing, (parts.len(), CHUNK), |cell| ranks[parts[cell] as usize])?;
        let (polygons, cells) =
            polygons_by_label(mesh.points(), mesh.cells(), mesh.neighbors(), &labels, control)?;

        let least = |ring: &[u32]| {
            let place = |at: usize| mesh.points()[ring[at] as usize];
            (0..ring.len()).fold(0, |least, at| if place(at) < place(least) { at } else { least })
        };
        let turned = |ring: &[u32]| {
            let (before, after) = ring.split_at(least(ring));
            Vec::from_iter(after.iter().chain(before).map(|&corner| mesh.points()[corner as usize]))
        };
        let order = |a: &Vec<Point>, b: &Vec<Point>| a.partial_cmp(b).expect("points are finite");
        let mut all: Vec<_> = (polygons.iter().zip(cells))
            .map(|(rings, cell)| (labels[cell as usize], Vec::from_iter(rings.map(turned))))
            .collect();
        all.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| order(&a.1[0], &b.1[0])));
        let mut bands = Bands::default();
        for (rank, mut rings) in all {
            rings[1..].sort_by(order);
            for ring in rings {
                bands.points.extend(ring);
                bands.ring_ends.push(bands.points.len());
            }
            bands.polygon_ends.push(bands.ring_ends.len());
            let below = (rank as usize).checked_sub(1).map_or(f64::NEG_INFINITY, |it| levels[it]);
            bands.ranges.push([below, levels.get(rank as usize).copied().unwrap_or(f64::INFINITY)]);
        }
        Ok(bands)
    }
}

/// The mesh of the lines, and of the boundary led through their ends. None if there is no ground.
fn between(relief: &Relief, Traced { contours, mut ends }: Traced) -> Result<Option<Mesh>, Error> {
    let (surface, mut constraints) = (relief.surface, Constraints::new());
    surface.control.afford(0, 40 * contours.points.len())?;
    for line in (0..contours.ends.len()).map(|line| span(&contours.ends, line)) {
        for from in line.start as u32..line.end as u32 - 1 {
            constraints.add_segment([from, from + 1], 0);
        }
    }
    let mut points = contours.points;
    ends.sort_unstable();
    for (cell, corner) in relief.open_sides()? {
        let edge @ [from, to] = side(surface.cells[cell as usize], corner);
        let on_edge = &ends[ends.partition_point(|end| end.0 < edge)..];
        let mut stops: Vec<_> = on_edge.iter().take_while(|end| end.0 == edge).collect();
        if relief.heights[from as usize] > relief.heights[to as usize] {
            stops.reverse();
        }
        let first = points.len() as u32;
        points.extend(edge.map(|end| surface.points[end as usize]));
        let chain = stops.into_iter().map(|end| end.2).chain([first + 1]);
        chain.fold(first, |from, to| {
            constraints.add_segment([from, to], 0);
            to
        });
    }
    match builder(surface.control).triangulate(points, &constraints) {
        Err(delone_meshing::Error::Collinear) => Ok(None),
        mesh => Ok(Some(mesh?)),
    }
}

/// The part that each cell is in, where segments part them, and a point well inside each.
fn parts(mesh: &Mesh, control: Control) -> Result<(Vec<u32>, Vec<Point>), Stop> {
    let (cells, neighbors) = (mesh.cells(), mesh.neighbors());
    let mut walls: Vec<_> = mesh.segments().iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect();
    tasks::sort(&mut walls);
    let is_open = control.tabulate(Phase::Tracing, (cells.len(), CHUNK), |cell| {
        [0, 1, 2].map(|corner| {
            let [a, b] = side(cells[cell], corner);
            walls.binary_search(&[a.min(b), a.max(b)]).is_err()
        })
    })?;
    let (mut parts, mut probes, mut pending) = (vec![NO_CELL; cells.len()], Vec::new(), Vec::new());
    for start in 0..cells.len() {
        if parts[start] != NO_CELL {
            continue;
        }
        control.check()?;
        let mut best = (f64::NEG_INFINITY, mesh.points()[cells[start][0] as usize]);
        parts[start] = probes.len() as u32;
        pending.push(start);
        while let Some(cell) = pending.pop() {
            let corners = cells[cell].map(|corner| mesh.points()[corner as usize]);
            let thickness = crate::contour::thickness(corners).0;
            if thickness > best.0 {
                best = (thickness, [0, 1].map(|k| corners.iter().map(|it| it[k] / 3.0).sum()));
            }
            for next in (0..3).filter(|&k| is_open[cell][k]).map(|k| neighbors[cell][k] as usize) {
                if parts.get(next) == Some(&NO_CELL) {
                    parts[next] = parts[start];
                    pending.push(next);
                }
            }
        }
        probes.push(best.1);
    }
    Ok((parts, probes))
}

/// How many levels the ground has reached at each of the `probes`, or `NO_CELL` where there is none.
fn ranks_at(relief: &Relief, probes: &[Point]) -> Result<Vec<u32>, Stop> {
    let (surface, tree) = (relief.surface, Segments::new(probes.iter().map(|&probe| [probe; 2])));
    let found = surface.control.map(
        Phase::Tracing,
        tasks::ranges(surface.cells.len(), CHUNK),
        |cells| {
            let mut found = Vec::new();
            for cell in cells.filter(|&cell| relief.has(cell as u32)) {
                for (probe, [at, _]) in tree.within(surface.bounds(cell..cell + 1)) {
                    let shares = Barycentric(Surface::corners(surface, cell), at).quotients();
                    if shares.iter().all(|&share| share >= 0.0) {
                        let heights =
                            surface.cells[cell].map(|corner| relief.heights[corner as usize]);
                        // A ridge or a peak that only touches a level belongs to the band below.
                        let [low, high] = [f64::min, f64::max]
                            .map(|pick| heights.into_iter().fold(heights[0], pick));
                        let height = blend(heights.into_iter().zip(shares)).min(high.next_down());
                        found.push((probe, relief.rank(height.max(low))));
                    }
                }
            }
            Ok::<_, Stop>(found)
        },
    )?;
    let mut ranks = vec![NO_CELL; probes.len()];
    found.into_iter().flatten().for_each(|(probe, rank)| ranks[probe as usize] = rank);
    Ok(ranks)
}

/// The pieces in which all cells have one label, and a cell of each. `u32::MAX` leaves a cell out.
pub fn polygons_by_label(
    points: &[Point],
    cells: &[[u32; 3]],
    neighbors: &[[u32; 3]],
    labels: &[u32],
    control: Control,
) -> Result<(Polygons, Vec<u32>), Stop> {
    let each = (cells.len(), CHUNK);
    let parted = control.tabulate(Phase::Tracing, each, |cell| {
        neighbors[cell].map(|next| {
            if labels.get(next as usize) == Some(&labels[cell]) { next } else { NO_CELL }
        })
    })?;
    let kept = control.tabulate(Phase::Tracing, each, |cell| labels[cell] != u32::MAX)?;
    let polygons =
        Shape::trusting(points, cells, &parted, control)?.with_kept(kept).flat_polygons(control)?;
    let first_sides = polygons.iter().filter_map(|mut rings| rings.next()?.first_chunk().copied());
    let places: FxHashMap<[u32; 2], usize> = first_sides.zip(0..).collect();
    let mut found = vec![NO_CELL; places.len()];
    for (cell, corner) in (0..cells.len()).flat_map(|cell| [0, 1, 2].map(|corner| (cell, corner))) {
        if parted[cell][corner] == NO_CELL
            && let Some(&place) = places.get(&side(cells[cell], corner))
        {
            found[place] = cell as u32;
        }
    }
    Ok((polygons, found))
}
