//! The boundary of a planar shape as polygons with holes.

use std::collections::BTreeMap;

use delone_control::{CHUNK, Control, Phase, Stop};
use delone_predicates::{Sign, orient2d};
use delone_topology::outward_face;

use super::selection::Shape;

impl Shape<'_, 2, 3> {
    /// For each piece, its counter-clockwise outer ring and then its clockwise holes. A ring starts at
    /// its lowest vertex and repeats none, though rings may touch at a vertex.
    ///
    /// ```
    /// let mesh = delone::triangulate(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    /// assert_eq!(mesh.shape().polygons(), [[[0, 1, 2, 3]]]);
    /// # Ok::<(), delone::Error>(())
    /// ```
    pub fn polygons(&self) -> Vec<Vec<Vec<u32>>> {
        Control::heedless(|control| self.polygons_with(control))
    }

    /// [`polygons`](Self::polygons), under `control`.
    pub fn polygons_with(&self, control: Control) -> Result<Vec<Vec<Vec<u32>>>, Stop> {
        // A ring of three edges may be a polygon of its own, with two vectors and a place in the map.
        let edges = self.boundary_faces().count();
        control.afford(0, 7 * self.cells.len() + self.points.len() + 80 * edges)?;
        let mut pieces = self.pieces();
        let mut polygons: BTreeMap<u32, Vec<Vec<u32>>> = BTreeMap::new();
        let mut traced = vec![[false; 3]; self.cells.len()];
        let (mut path, mut on_path) = (Vec::new(), vec![false; self.points.len()]);
        for (done, (mut cell, mut corner)) in self.boundary_faces().enumerate() {
            if done % CHUNK == 0 {
                control.report(Phase::Selecting, done, Some(edges))?;
            }
            while !std::mem::replace(&mut traced[cell as usize][corner], true) {
                let [from, to] = outward_face(&self.cells[cell as usize], corner);
                path.push(from);
                on_path[from as usize] = true;
                if on_path[to as usize] {
                    let mut ring = path.split_off(path.iter().rposition(|&v| v == to).unwrap_or(0));
                    ring.iter().for_each(|&vertex| on_path[vertex as usize] = false);
                    let lowest = (0..ring.len()).min_by_key(|&k| ring[k]).unwrap_or(0);
                    ring.rotate_left(lowest);
                    polygons.entry(pieces.name(cell)).or_default().push(ring);
                }
                (cell, corner) = self.next_on_boundary(cell, corner);
            }
        }
        let mut polygons: Vec<_> = polygons.into_values().collect();
        for rings in &mut polygons {
            rings.sort_by_cached_key(|ring| (!self.is_counter_clockwise(ring), ring[0], ring[1]));
        }
        polygons.sort_unstable();
        Ok(polygons)
    }

    /// Turns through the kept cells around the end of the edge opposite `corner`.
    fn next_on_boundary(&self, mut cell: u32, mut corner: usize) -> (u32, usize) {
        let pivot = self.cells[cell as usize][(corner + 2) % 3];
        loop {
            corner = (corner + 1) % 3;
            let next = self.neighbors[cell as usize][corner];
            if !self.keeps(next) {
                return (cell, corner);
            }
            let at = self.cells[next as usize].iter().position(|&v| v == pivot).unwrap_or(0);
            (cell, corner) = (next, (at + 1) % 3);
        }
    }

    /// A ring is convex at its lexicographically first point.
    fn is_counter_clockwise(&self, ring: &[u32]) -> bool {
        let at = |k: usize| self.points[ring[k % ring.len()] as usize];
        let first = (0..ring.len()).fold(0, |first, k| if at(k) < at(first) { k } else { first });
        orient2d(at(first + ring.len() - 1), at(first), at(first + 1)) == Sign::Positive
    }
}
