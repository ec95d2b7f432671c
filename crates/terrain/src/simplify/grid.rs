//! The same for a whole grid, which needs no first triangulation and no lists: the points in a
//! triangle are found row by row. All work is in rows and columns, where it is exact.

use std::hint::select_unpredictable;

use delone::NO_CELL;
use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory};
use delone_topology::{CellId, Plain, Topology, VertexId};

use super::greedy::{END, POINTS_PER_VERTEX};
use super::queue::Queue;
use super::{Simplified, star};
use crate::Error;
use crate::surface::Point;

/// Heights up to this can be multiplied by any area.
const LARGEST_HEIGHT: f64 = 1e200;

/// [`Surface::simplify`](crate::Surface::simplify) for `points` that are a whole grid of squares along
/// the axes, listed line by line. None for any others, and for bad heights or a bad tolerance.
pub fn simplify_grid(
    points: &[Point],
    heights: &[f64],
    tolerance: f64,
    control: Control,
) -> Result<Option<Simplified>, Error> {
    default_float_mode!(simplify_grid(points, heights, tolerance, control));
    let is_sound = heights.len() == points.len() && (0.0..f64::INFINITY).contains(&tolerance);
    let Some((columns, is_mirrored)) = is_sound.then(|| layout(points)).flatten() else {
        return Ok(None);
    };
    // In the order of their bits, NaN is the largest.
    let largest = heights.iter().fold(0, |most, it| it.abs().to_bits().max(most));
    if largest > LARGEST_HEIGHT.to_bits() {
        return Ok(None);
    }
    let mut grid = Grid::new(heights, columns, Queue::new(tolerance, f64::from_bits(largest)));
    grid.insert_all(control)?;
    grid.thin(control)?;
    let error = grid.worst.iter().fold(0.0, |most, it| it.1.max(most));
    let names = Vec::from_iter(grid.places.iter().map(|&it| grid.name(it)));
    let mut light = Simplified::of(&grid.mesh, &names, error, control)?;
    if is_mirrored {
        light.cells.iter_mut().chain(&mut light.neighbors).for_each(|it| it.swap(0, 1));
    }
    Ok(Some(light))
}

/// The length of a line, and whether the lines follow each other to their right.
fn layout(points: &[Point]) -> Option<(usize, bool)> {
    let (&[first, second, ..], Some(&last)) = (points, points.last()) else { return None };
    let (along, across) = if first[1] == second[1] { (0, 1) } else { (1, 0) };
    let columns = points.iter().position(|it| it[across] != first[across])?;
    let rows = points.len() / columns;
    if columns < 2 || rows < 2 || rows * columns != points.len() || points.len() >= 1 << 30 {
        return None;
    }
    let steps = [(along, columns), (across, rows)]
        .map(|(k, count)| (last[k] - first[k]) / (count - 1) as f64);
    let size = [first, last].as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
    // Such rounding cannot fold the thinnest triangle.
    let (rounding, side) = (4.0 * f64::EPSILON * size, steps[0].abs());
    let is_near =
        |x: f64, start: f64, step: f64, k: usize| (x - (start + step * k as f64)).abs() <= rounding;
    let is_square = side.is_normal()
        && side > 16.0 * rounding * (columns + rows) as f64
        && (steps[1].abs() - side).abs() <= rounding;
    let line = &points[..columns];
    let is_regular = || {
        (0..columns).all(|k| is_near(line[k][along], first[along], steps[0], k))
            && points.chunks(columns).enumerate().all(|(row, own)| {
                let pairs = own.iter().zip(line);
                is_near(own[0][across], first[across], steps[1], row)
                    && pairs.fold(true, |all, (it, top)| {
                        all & (it[along] == top[along]) & (it[across] == own[0][across])
                    })
            })
    };
    (is_square && is_regular())
        .then_some((columns, (along == 1) ^ (steps[0] < 0.0) ^ (steps[1] < 0.0)))
}

struct Grid<'a> {
    heights: &'a [f64],
    columns: usize,
    mesh: Topology<3>,
    /// The column and the row of each vertex, and its height.
    places: Vec<Point>,
    own_heights: Vec<f64>,
    /// The point that is farthest off in each cell, and how far.
    worst: Vec<(u32, f64)>,
    queue: Queue,
}

impl<'a> Grid<'a> {
    fn new(heights: &'a [f64], columns: usize, queue: Queue) -> Self {
        let mut mesh = Topology::new(
            vec![[0, 1, 2], [0, 2, 3]],
            vec![[NO_CELL, 1, NO_CELL], [NO_CELL, NO_CELL, 0]],
        );
        mesh.labels = vec![0; 2];
        for face in [CellId(0), CellId(1)].into_iter().flat_map(CellId::faces::<3>) {
            if mesh.neighbor(face).is_none() {
                mesh.constrain(face, 0);
            }
        }
        let mut grid = Self {
            heights,
            columns,
            mesh,
            places: vec![],
            own_heights: vec![],
            worst: vec![(END, 0.0); 2],
            queue,
        };
        for corner in [0, columns - 1, heights.len() - 1, heights.len() - columns] {
            grid.add(corner as u32);
        }
        grid
    }

    fn name(&self, [column, row]: Point) -> u32 {
        row as u32 * self.columns as u32 + column as u32
    }

    fn add(&mut self, point: u32) -> VertexId {
        let columns = self.columns as u32;
        self.places.push([point % columns, point / columns].map(f64::from));
        self.own_heights.push(self.heights[point as usize]);
        VertexId(self.places.len() as u32 - 1)
    }

    /// While triangles are large, only every so many rows and columns are looked at.
    fn insert_all(&mut self, control: Control) -> Result<(), Stop> {
        let mut changed = Vec::new();
        for shift in (0..=(self.heights.len() / 1024).max(1).ilog2() / 2).rev() {
            self.queue.clear();
            let scan = |cell: usize| {
                self.scan(self.mesh.corners(CellId(cell as u32)), shift, f64::INFINITY)
            };
            let each = (self.mesh.len(), (self.mesh.len() / 16).clamp(1, CHUNK));
            let found = control.tabulate(Phase::Refining, each, scan)?;
            self.worst.copy_from_slice(&found);
            self.mesh.cell_ids().for_each(|cell| self.queue.push(cell, self.worst[cell]));
            let samples = self.heights.len() >> (2 * shift);
            while (shift == 0 || self.places.len() < samples / POINTS_PER_VERTEX)
                && let Some((cell, point)) = self.queue.pop(|cell| self.worst[cell])
            {
                star::make_room(&mut self.mesh, &mut self.worst, self.places.len(), control)?;
                memory::reserve(&mut self.places, 1)
                    .and(memory::reserve(&mut self.own_heights, 1))?;
                let vertex = self.add(point);
                star::insert(&mut self.mesh, &self.places, (cell, vertex), &mut changed);
                self.worst.resize(self.mesh.len(), (END, 0.0));
                for &cell in &changed {
                    self.worst[cell] = self.scan(self.mesh.corners(cell), shift, f64::INFINITY);
                    self.queue.push(cell, self.worst[cell]);
                }
            }
        }
        Ok(())
    }

    /// As [`Greedy::thin`](super::greedy::Greedy::thin).
    fn thin(&mut self, control: Control) -> Result<(), Stop> {
        self.mesh.vertex_cells(self.places.len(), control)?;
        let named = (4..self.places.len())
            .map(|vertex| (self.name(self.places[vertex]), VertexId(vertex as u32)));
        let (mut vertices, limit, mut found) =
            (Vec::from_iter(named), self.queue.limit, Vec::new());
        vertices.sort_unstable();
        for (done, &(_, vertex)) in vertices.iter().enumerate() {
            if done % 4096 == 0 {
                control.report(Phase::Selecting, done, Some(vertices.len()))?;
            }
            let Some(hole) = self.mesh.hole(Plain(&self.places), vertex) else { continue };
            found.clear();
            let scans = hole.triangles().map(|corners| self.scan(corners, 0, limit));
            if scans.inspect(|&it| found.push(it)).all(|it| it.1 <= limit) {
                hole.cells().zip(&found).for_each(|(cell, &it)| self.worst[cell] = it);
                for cell in self.mesh.fill(&hole) {
                    (self.mesh.labels[cell], self.worst[cell]) = (NO_CELL, (END, 0.0));
                }
            }
        }
        Ok(())
    }

    /// The point in a triangle that is farthest off, among those whose row and column are multiples of
    /// 2^`shift`; or any that is more than `enough` off.
    #[inline]
    fn scan(&self, corners: [VertexId; 3], shift: u32, enough: f64) -> (u32, f64) {
        let mut rows = corners.map(|it| (self.places[it][1] as u64) << 32 | u64::from(it.0));
        for [i, j] in [[0, 1], [1, 2], [0, 1]] {
            (rows[i], rows[j]) = (rows[i].min(rows[j]), rows[i].max(rows[j]));
        }
        let corners = rows.map(|it| VertexId(it as u32));
        let [a, b, c] = corners.map(|it| self.places[it].map(|x| x as i64));
        let [base, second, third] = corners.map(|it| self.own_heights[it]);
        let [u, v] = [b, c].map(|it| [it[0] - a[0], it[1] - a[1]]);
        let area = u[0] * v[1] - u[1] * v[0];
        // By Pick's theorem it then has no point but its corners.
        if area.abs() == 1 {
            return (END, 0.0);
        }
        let [p, q] = [second, third].map(|it| (it - base) / area as f64);
        let (step, stride) = (p * v[1] as f64 - q * u[1] as f64, 1 << shift);
        let up = |x: i64| (x + stride - 1) >> shift << shift;
        let (mut worst, mut most, mut row) = (END, 0.0, up(a[1]));
        while row <= c[1] && most <= enough {
            // The first column at or after each side, and the last at or before it.
            let meet = |from: [i64; 2], to: [i64; 2]| {
                let (run, rise) =
                    (((to[0] - from[0]) * (row - from[1])) as i32, (to[1] - from[1]) as i32);
                let floor = from[0] + i64::from(run.div_euclid(rise));
                [floor + i64::from(run.rem_euclid(rise) != 0), floor]
            };
            let (long, short) =
                (meet(a, c), if row < b[1] || b[1] == c[1] { meet(a, b) } else { meet(b, c) });
            let (first, last) =
                if area > 0 { (up(long[0]), short[1]) } else { (up(short[0]), long[1]) };
            // From shares, which lose no digits however thin the triangle is.
            let [x, y] = [first - a[0], row - a[1]];
            let start = p * (x * v[1] - y * v[0]) as f64 + q * (u[0] * y - u[1] * x) as f64;
            let (line, mut column) = (row as usize * self.columns, first);
            while column <= last {
                let point = line + column as usize;
                let error =
                    (self.heights[point] - base - (start + step * (column - first) as f64)).abs();
                worst = select_unpredictable(error > most, point as u32, worst);
                most = if error > most { error } else { most };
                column += stride;
            }
            row += stride;
        }
        // A corner is off by rounding alone, and then so is all else.
        let is_corner =
            [a, b, c].iter().any(|it| it[1] * self.columns as i64 + it[0] == i64::from(worst));
        if is_corner { (END, 0.0) } else { (worst, most) }
    }
}
