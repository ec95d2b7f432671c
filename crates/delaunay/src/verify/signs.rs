//! The checker's predicates, on input indices.

use delone_predicates::{Adaptive, Kernel, Sign};

#[derive(Clone, Copy)]
pub(super) struct Signs<'a, const D: usize> {
    pub points: &'a [[f64; D]],
    pub weights: Option<&'a [f64]>,
}

impl<const D: usize> Signs<'_, D> {
    /// Positive for a cell as the product orients them.
    pub fn orientation<const N: usize>(self, cell: [u32; N]) -> Sign {
        match cell[..] {
            [a, b, c] => Adaptive.orient2d(&self.project([a, b, c], [0, 1])).sign,
            [a, b, c, d] => -Adaptive.orient3d(&self.project([a, b, c, d], [0, 1, 2])).sign,
            _ => Sign::Zero,
        }
    }

    /// The side of the face opposite `corner` that `point` is on: positive for the cell's side.
    pub fn side<const N: usize>(self, mut cell: [u32; N], corner: usize, point: u32) -> Sign {
        cell[corner] = point;
        self.orientation(cell)
    }

    /// Positive where `point` is inside the sphere of the positive `cell`.
    pub fn in_sphere<const N: usize>(self, cell: [u32; N], point: u32) -> Sign {
        match cell[..] {
            [a, b, c] => {
                let points = self.project([a, b, c, point], [0, 1]);
                match self.weights_of([a, b, c, point]) {
                    None => Adaptive.incircle(&points).sign,
                    Some(weights) => Adaptive.power2d(&points, &weights).sign,
                }
            }
            [a, b, c, d] => {
                let points = self.project([a, b, c, d, point], [0, 1, 2]);
                match self.weights_of([a, b, c, d, point]) {
                    None => -Adaptive.insphere(&points).sign,
                    Some(weights) => -Adaptive.power3d(&points, &weights).sign,
                }
            }
            _ => Sign::Zero,
        }
    }

    /// Whether some of the points make a cell that is not flat.
    pub fn span_a_cell<const N: usize>(self) -> bool {
        let all = 0..self.points.len() as u32;
        let Some(b) = all.clone().find(|&b| self.points[b as usize] != self.points[0]) else {
            return false;
        };
        let turns = |c: u32, axis: usize| {
            Adaptive.orient2d(&self.project([0, b, c], [axis, (axis + 1) % D])).sign != Sign::Zero
        };
        let Some(c) = all.clone().find(|&c| (0..D).any(|axis| turns(c, axis))) else {
            return false;
        };
        D == 2 || all.into_iter().any(|d| self.orientation([0, b, c, d]) != Sign::Zero)
    }

    fn project<const K: usize, const A: usize>(
        self,
        at: [u32; K],
        axes: [usize; A],
    ) -> [[f64; A]; K] {
        at.map(|point| axes.map(|axis| self.points[point as usize][axis]))
    }

    fn weights_of<const K: usize>(self, points: [u32; K]) -> Option<[f64; K]> {
        self.weights.map(|weights| points.map(|point| weights[point as usize]))
    }
}
