//! Gradients at the vertices, by Nielson's minimum norm network (1983).
//!
//! Values and gradients give a cubic along each edge. The gradients sought make the sum of the
//! integrals of their squared second derivatives least, and are found a vertex at a time.

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory};

use super::InterpolationError;
use crate::site::Bounds;
use crate::triangulation::Triangulation2;

/// Estimated gradients.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gradients {
    /// One for each value, and zero at a point that is no vertex.
    pub slopes: Vec<[f64; 2]>,
    /// Whether the last sweep stayed within the tolerance.
    pub has_converged: bool,
}

/// The vertices in spatial order, with their neighbors in that numbering.
struct Network {
    at: Vec<[f64; 2]>,
    /// For each chunk of vertices, where the neighbors of each start in a list, and that list.
    chunks: Vec<(Vec<u32>, Vec<u32>)>,
}

impl Triangulation2 {
    /// The gradients with which [`interpolate_cubic`](Self::interpolate_cubic) bends least along the
    /// edges. `values` has a row for each point; those that are not finite are passed over.
    ///
    /// # Errors
    ///
    /// The values do not match the points.
    pub fn estimate_gradients(&self, values: &[f64]) -> Result<Gradients, InterpolationError> {
        self.estimate_gradients_with(values, 1e-6, 400, Control::new())
    }

    /// [`estimate_gradients`](Self::estimate_gradients) under `control`, until a sweep changes none
    /// by more than the share `tolerance`, or for at most so many `sweeps`.
    pub fn estimate_gradients_with(
        &self,
        values: &[f64],
        tolerance: f64,
        sweeps: usize,
        control: Control,
    ) -> Result<Gradients, InterpolationError> {
        default_float_mode!(self.estimate_gradients_with(values, tolerance, sweeps, control));
        let width = self.view().row_width(values)?;
        control.afford(0, 16 * values.len() + 100 * self.points.len())?;
        let mut found = Gradients { slopes: memory::zeroed(values.len())?, has_converged: true };
        if self.cells().is_empty() {
            return Ok(found);
        }
        let (homes, positions) = self.view().vertices_in_order(self.points.len(), control)?;
        let chunks = control.map(Phase::Preparing, homes.chunks(CHUNK), |homes| {
            let (mut turn, mut starts, mut list) = (Default::default(), vec![0], Vec::new());
            for &home in homes {
                let topology = &self.mesh.topology;
                topology.for_each_neighbor(home, &mut turn, |next, _| list.push(positions[next]));
                starts.push(list.len() as u32);
            }
            Ok::<_, Stop>((starts, list))
        })?;
        let each = (homes.len(), CHUNK);
        let at = control.tabulate(Phase::Preparing, each, |k| self.points[homes[k].0])?;
        let network = Network { at, chunks };
        for column in 0..width {
            let slot = |k: usize| homes[k].0.index() * width + column;
            let heights = control.tabulate(Phase::Preparing, each, |k| values[slot(k)])?;
            let (slopes, has_converged) = network.relax(&heights, tolerance, sweeps, control)?;
            slopes.into_iter().enumerate().for_each(|(k, slope)| found.slopes[slot(k)] = slope);
            found.has_converged &= has_converged;
        }
        Ok(found)
    }
}

impl Network {
    /// Gauss–Seidel within each chunk, and Jacobi between them, so that threads change nothing.
    fn relax(
        &self,
        heights: &[f64],
        tolerance: f64,
        sweeps: usize,
        control: Control,
    ) -> Result<(Vec<[f64; 2]>, bool), Stop> {
        // Changes to a small gradient are measured against the slope of the whole.
        let Bounds { low, high } = Bounds::around(self.at.iter().copied());
        let known = || heights.iter().copied().filter(|height| height.is_finite());
        let rise = known().fold(f64::MIN, f64::max) - known().fold(f64::MAX, f64::min);
        let floor = (rise / (high[0] - low[0]).max(high[1] - low[1])).min(1.0);
        let mut old: Vec<[f64; 2]> = memory::zeroed(heights.len())?;
        let mut new: Vec<[f64; 2]> = memory::zeroed(heights.len())?;
        for sweep in 0..=sweeps {
            let parts = new.chunks_mut(CHUNK).zip(&self.chunks).enumerate();
            let settled =
                control.map(Phase::Querying, parts, |(part, (own, (starts, list)))| {
                    let (first, mut is_settled) = (part * CHUNK, sweep > 0);
                    for k in 0..own.len() {
                        let around = &list[starts[k] as usize..starts[k + 1] as usize];
                        let latest = |next: usize| {
                            *own[..k].get(next.wrapping_sub(first)).unwrap_or(&old[next])
                        };
                        let slope =
                            self.best(first + k, around, heights, (sweep > 0).then_some(latest));
                        let allowed = tolerance * slope[0].abs().max(slope[1].abs()).max(floor);
                        is_settled &=
                            (0..2).all(|i| (slope[i] - old[first + k][i]).abs() <= allowed);
                        own[k] = slope;
                    }
                    Ok::<_, Stop>(is_settled)
                })?;
            std::mem::swap(&mut old, &mut new);
            if !settled.contains(&false) {
                return Ok((old, true));
            }
        }
        Ok((old, false))
    }

    /// The gradient g with Σ e (2 g·e + h·e − 3 Δ) / |e|³ = 0, over the edges e that rise by Δ to a
    /// neighbor with the gradient h. Without `slopes` h is g, which is exact for a plane.
    #[inline(always)]
    fn best(
        &self,
        vertex: usize,
        around: &[u32],
        heights: &[f64],
        slopes: Option<impl Fn(usize) -> [f64; 2]>,
    ) -> [f64; 2] {
        let edge = |next: u32| [0, 1].map(|k| self.at[next as usize][k] - self.at[vertex][k]);
        // In units of one edge, powers of the lengths stay in range.
        let unit = 1.0 / edge(around[0]).iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        let [mut xx, mut xy, mut yy, mut right_x, mut right_y] = [0.0; 5];
        for &next in around {
            let rise = (heights[next as usize] - heights[vertex]) * unit;
            if rise.is_finite() {
                let [x, y] = edge(next).map(|step| step * unit);
                let square = x * x + y * y;
                let weight = 1.0 / (square * square.sqrt());
                let wanted = slopes.as_ref().map_or(rise, |slopes| {
                    let slope = slopes(next as usize);
                    (3.0 * rise - slope[0] * x - slope[1] * y) / 2.0
                });
                let (u, v) = (weight * x, weight * y);
                (xx, xy, yy) = (xx + u * x, xy + u * y, yy + v * y);
                (right_x, right_y) = (right_x + u * wanted, right_y + v * wanted);
            }
        }
        // Edges that are parallel but for rounding say nothing of the slope across them.
        let determinant = xx * yy - xy * xy;
        let slope = match determinant > 1e-13 * xx * yy {
            true => {
                [yy * right_x - xy * right_y, xx * right_y - xy * right_x].map(|x| x / determinant)
            }
            false => [right_x, right_y].map(|x| x / (xx + yy)),
        };
        if slope.iter().all(|x| x.is_finite()) { slope } else { [0.0; 2] }
    }
}
