//! The exact signs for [`Points`]: by doubles, by how the points were made, by pairs of doubles, and last by
//! long numbers.
//!
//! The predicates' own filters take the offsets. Those are rounded once more than the filters allow for, which
//! twice their bound covers, and are off by the points' `error` besides.

use std::cmp::Ordering;

use delone_exact::vector::{cofactors, determinant, dot};
use delone_exact::{Dyadic, Estimate, Number, Twofold};
use delone_predicates::extent::{insphere, orient3d};
use delone_predicates::{Kernel, Sign};
use delone_topology::{Geometry, VertexId, orientation};

use super::points::{Homogeneous, Points, Recipe, Vector, between};

#[cfg(test)]
mod tests;

impl Geometry<4> for &Points {
    type Point = VertexId;

    #[inline(always)]
    fn point(self, vertex: VertexId) -> VertexId {
        vertex
    }

    #[inline]
    fn orientation(self, cell: &[VertexId; 4]) -> Sign {
        let [a, b, c, d] = *cell;
        if let Some((kernel, places)) = self.for_kernel([b, a, c, d]) {
            return kernel.orient3d(&places).sign;
        }
        self.rough_turn(cell).unwrap_or_else(|doubt| self.turn(cell, doubt))
    }

    #[inline]
    fn in_sphere(self, cell: &[VertexId; 4], point: VertexId) -> Sign {
        let [a, b, c, d] = *cell;
        if let Some((kernel, places)) = self.for_kernel([b, a, c, d, point]) {
            return kernel.insphere(&places).sign;
        }
        self.rough_depth(cell, point).unwrap_or_else(|doubt| self.depth(cell, point, doubt))
    }

    fn compare(self, a: VertexId, b: VertexId) -> Ordering {
        let mut orders = (0..3).map(|axis| self.compare_along(axis, a, b));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
}

impl Points {
    pub fn compare_along(&self, axis: usize, a: VertexId, b: VertexId) -> Ordering {
        let offset = self.offset(a, b)[axis];
        let is_exact = (self.spots[a].exact & self.spots[b].exact) >> axis & 1 == 1;
        let sign = match a == b || is_exact || offset.abs() > 2.0 * self.error {
            true => Sign::of(offset),
            false => between(&self.exact(a), &self.exact(b))[axis].sign(),
        };
        sign.cmp(&Sign::Zero)
    }

    pub fn are_collinear(&self, [a, b, c]: [VertexId; 3]) -> bool {
        let [a, b, c] = [a, b, c].map(|vertex| self.exact(vertex));
        let [b, c] = [between(&b, &a), between(&c, &a)].map(|[x, y, z, _]| [x, y, z]);
        cofactors([&b, &b, &c], 0).iter().all(|x| x.sign() == Sign::Zero)
    }

    /// Adds the point where the line through two others meets a `plane`. They must be on its two sides.
    pub fn add_crossing(&mut self, ends: [VertexId; 2], plane: [VertexId; 3]) -> VertexId {
        let ([p, q], [a, b, c]) = (ends.map(|it| self.exact(it)), plane.map(|it| self.exact(it)));
        let [b, c] = [between(&b, &a), between(&c, &a)].map(|[x, y, z, _]| [x, y, z]);
        let normal = cofactors([&b, &b, &c], 0);
        // Each is the height above the plane, times the point's divisor and a factor that both share.
        let height = |point: &Homogeneous| {
            dot(&normal, &[0, 1, 2].map(|k| &(&point[k] * &a[3]) - &(&a[k] * &point[3])))
        };
        let (of_p, of_q) = (height(&p), height(&q));
        self.add_ratio([0, 1, 2, 3].map(|k| &(&q[k] * &of_p) - &(&p[k] * &of_q)))
    }

    #[inline(always)]
    fn for_kernel<const K: usize>(
        &self,
        vertices: [VertexId; K],
    ) -> Option<(&dyn Kernel, [Vector; K])> {
        let kernel = self.kernel?;
        let are_doubles = vertices.iter().all(|&vertex| self.spots[vertex].is_double());
        are_doubles.then(|| (kernel, vertices.map(|vertex| self.at(vertex))))
    }

    /// The sign; or else how far the points' own error may move the value.
    #[inline(always)]
    fn rough_turn(&self, &[a, b, c, d]: &[VertexId; 4]) -> Result<Sign, f64> {
        let rows = [self.offset(b, a), self.offset(c, a), self.offset(d, a), [0.0; 3]];
        let (value, bound) = orient3d::column_filter(&rows);
        let extent = orient3d::extent(&rows) + self.error;
        let doubt = 20.0 * self.error * extent * extent;
        if value.abs() > 2.0 * bound + doubt { Ok(Sign::of(value)) } else { Err(doubt) }
    }

    #[inline(always)]
    fn rough_depth(&self, &[a, b, c, d]: &[VertexId; 4], point: VertexId) -> Result<Sign, f64> {
        let from = |corner| self.offset(corner, point);
        let rows = [from(b), from(a), from(c), from(d), [0.0; 3]];
        let (value, bound) = insphere::column_filter(&rows);
        let extent = insphere::extent(&rows) + self.error;
        let doubt = 400.0 * self.error * (extent * extent) * (extent * extent);
        if value.abs() > 2.0 * bound + doubt { Ok(Sign::of(value)) } else { Err(doubt) }
    }

    #[inline(never)]
    fn turn(&self, cell @ &[a, b, c, d]: &[VertexId; 4], doubt: f64) -> Sign {
        if a == b || a == c || a == d || b == c || b == d || c == d {
            return Sign::Zero;
        } else if cell.iter().all(|&vertex| self.spots[vertex].is_double()) {
            return orientation(&cell.map(|vertex| self.at(vertex)));
        } else if self.are_made_flat(cell) {
            return Sign::Zero;
        }
        self.fine_turn(cell, doubt).unwrap_or_else(|| self.exact_turn(cell))
    }

    fn fine_turn(&self, &[a, b, c, d]: &[VertexId; 4], doubt: f64) -> Option<Sign> {
        certain(determinant([b, c, d].map(|corner| self.fine_offset(corner, a)).each_ref()), doubt)
    }

    fn exact_turn(&self, &[a, b, c, d]: &[VertexId; 4]) -> Sign {
        let origin = self.exact(a);
        let rows = [b, c, d].map(|corner| between(&self.exact(corner), &origin));
        determinant(rows.map(|[x, y, z, _]| [x, y, z]).each_ref()).sign()
    }

    #[inline(never)]
    fn depth(&self, cell: &[VertexId; 4], point: VertexId, doubt: f64) -> Sign {
        if cell.contains(&point) {
            return Sign::Zero;
        } else if cell.iter().chain([&point]).all(|&vertex| self.spots[vertex].is_double()) {
            let [a, b, c, d] = cell.map(|vertex| self.at(vertex));
            return delone_predicates::insphere(b, a, c, d, self.at(point));
        }
        self.fine_depth(cell, point, doubt).unwrap_or_else(|| self.exact_depth(cell, point))
    }

    fn fine_depth(&self, cell: &[VertexId; 4], point: VertexId, doubt: f64) -> Option<Sign> {
        let rows = cell.map(|corner| self.fine_offset(corner, point));
        certain(lifted(rows.each_ref().map(|row| dot(row, row)), rows), doubt)
    }

    fn exact_depth(&self, cell: &[VertexId; 4], point: VertexId) -> Sign {
        let origin = self.exact(point);
        let offsets = cell.map(|corner| between(&self.exact(corner), &origin));
        let lifts = offsets.each_ref().map(|[x, y, z, _]| &(&(x * x) + &(y * y)) + &(z * z));
        lifted::<Dyadic>(lifts, offsets.map(|[x, y, z, w]| [x, y, z].map(|it| &it * &w))).sign()
    }

    /// Whether the points share a coordinate, or are blends of points in one plane, or three are on one line.
    fn are_made_flat(&self, cell: &[VertexId; 4]) -> bool {
        let spots = cell.map(|vertex| &self.spots[vertex]);
        let is_shared = |axis: usize| {
            spots.iter().all(|it| it.exact >> axis & 1 == 1 && it.high[axis] == spots[0].high[axis])
        };
        let bases = cell.map(|vertex| match self.recipes[vertex] {
            Recipe::Blend(base, _) => base,
            _ => [vertex; 3],
        });
        let is_on_a_line = |&[a, b, c]: &[VertexId; 3]| {
            let is_on = |base: &&[VertexId; 3]| base.iter().all(|&it| it == a || it == b);
            b == c && bases.iter().filter(is_on).count() >= 3
        };
        if (0..3).any(is_shared) || bases.iter().any(is_on_a_line) {
            return true;
        }
        let (mut sources, mut count) = ([cell[0]; 12], 0);
        for &source in bases.as_flattened() {
            if !sources[..count].contains(&source) {
                sources[count] = source;
                count += 1;
            }
        }
        let [a, b, c] = [0, 1, 2].map(|k| self.at(sources[k]));
        let is_in_plane =
            |&source: &VertexId| orientation(&[a, b, c, self.at(source)]) == Sign::Zero;
        count <= 3
            || sources[..count].iter().all(|&source| self.spots[source].is_double())
                && sources[3..count].iter().all(is_in_plane)
                && (count == 4 || delone_topology::adds_a_dimension(&[a, b], c))
    }
}

fn certain(estimate: Twofold, doubt: f64) -> Option<Sign> {
    (estimate.value().abs() > 2.0 * estimate.error() + doubt).then(|| Sign::of(estimate.value()))
}

/// Positive if the origin is inside the sphere of the positively oriented `rows`.
fn lifted<T: Number>(lifts: [T; 4], [a, b, c, d]: [[T; 3]; 4]) -> T {
    let (ab, cd) = (cofactors([&a, &a, &b], 0), cofactors([&c, &c, &d], 0));
    let first = lifts[0].times(&dot(&b, &cd)).minus(&lifts[1].times(&dot(&a, &cd)));
    first.plus(&lifts[2].times(&dot(&d, &ab)).minus(&lifts[3].times(&dot(&c, &ab))))
}
