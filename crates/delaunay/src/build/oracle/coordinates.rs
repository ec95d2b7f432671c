//! The oracle for points given as doubles, with or without weights.

use delone_predicates::{Decision, Kernel, Sign};

use super::signs::Oracle;
use crate::site::Site;

pub(crate) struct Coordinates<'a, K: ?Sized> {
    pub kernel: &'a K,
    /// By input index.
    pub weights: Option<&'a [f64]>,
}

impl<K: Kernel + ?Sized> Oracle<2, 3> for Coordinates<'_, K> {
    fn orientation(&self, [a, b, c]: &[&Site<2>; 3]) -> Decision {
        self.kernel.orient2d(&[a.at, b.at, c.at])
    }

    fn in_sphere(&self, &[a, b, c]: &[&Site<2>; 3], point: &Site<2>) -> Decision {
        let points = [a.at, b.at, c.at, point.at];
        match self.weights {
            None => self.kernel.incircle(&points),
            Some(weights) => {
                self.kernel.power2d(&points, &[a, b, c, point].map(|s| weights[s.index as usize]))
            }
        }
    }

    fn collinear(&self, points: [&Site<2>; 3]) -> bool {
        self.orientation(&points).sign == Sign::Zero
    }
}

/// Shewchuk's orientation in space is the mirror of a mesh's, so the first two corners swap.
impl<K: Kernel + ?Sized> Oracle<3, 4> for Coordinates<'_, K> {
    fn orientation(&self, [a, b, c, d]: &[&Site<3>; 4]) -> Decision {
        self.kernel.orient3d(&[b.at, a.at, c.at, d.at])
    }

    fn in_sphere(&self, &[a, b, c, d]: &[&Site<3>; 4], point: &Site<3>) -> Decision {
        let points = [b.at, a.at, c.at, d.at, point.at];
        match self.weights {
            None => self.kernel.insphere(&points),
            Some(weights) => {
                let weights = [b, a, c, d, point].map(|site| weights[site.index as usize]);
                self.kernel.power3d(&points, &weights)
            }
        }
    }

    fn collinear(&self, points: [&Site<3>; 3]) -> bool {
        (0..3).all(|axis| {
            let shadow = points.map(|site| [site.at[axis], site.at[(axis + 1) % 3]]);
            self.kernel.orient2d(&shadow).sign == Sign::Zero
        })
    }
}
