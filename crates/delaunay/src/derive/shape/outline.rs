//! The boundary of a planar shape as polygons with holes.

use delone_control::{CHUNK, Control, Phase, Stop, default_float_mode, memory};
use delone_predicates::{Sign, orient2d};
use delone_topology::outward_face;

use super::selection::Shape;

/// Polygons in three arrays. Where addresses run short, each small allocation takes a whole page,
/// so a vector for each ring would cost far more than any estimate.
#[derive(Clone, Debug, Default)]
pub struct Polygons {
    /// Those of one ring after the other.
    pub corners: Vec<u32>,
    /// The number of corners of each ring.
    pub ring_sizes: Vec<u32>,
    /// The number of rings of each polygon.
    pub ring_counts: Vec<u32>,
}

impl Polygons {
    /// The rings of each.
    pub fn iter(&self) -> impl Iterator<Item = impl Iterator<Item = &[u32]>> {
        let (mut corners, mut sizes) = (&self.corners[..], &self.ring_sizes[..]);
        self.ring_counts.iter().map(move |&count| {
            let own = sizes.split_off(..count as usize).unwrap_or_default();
            let all = own.iter().map(|&size| size as usize).sum();
            let mut rest = corners.split_off(..all).unwrap_or_default();
            own.iter().map(move |&size| rest.split_off(..size as usize).unwrap_or_default())
        })
    }
}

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
        let flat = self.flat_polygons(control)?;
        control.afford(0, 4 * flat.corners.len() + 128 * flat.ring_sizes.len())?;
        Ok(flat.iter().map(|rings| rings.map(<[u32]>::to_vec).collect()).collect())
    }

    #[doc(hidden)]
    pub fn flat_polygons(&self, control: Control) -> Result<Polygons, Stop> {
        default_float_mode!(self.flat_polygons(control));
        let edges = self.boundary_faces().count();
        control.afford(0, 7 * self.cells.len() + self.points.len() + 40 * edges)?;
        let mut pieces = self.pieces();
        let (mut corners, mut rings) = (memory::with_room(edges)?, memory::with_room(edges / 3)?);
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
                    let start = corners.len();
                    corners.extend(path.drain(path.iter().rposition(|&v| v == to).unwrap_or(0)..));
                    let ring = &mut corners[start..];
                    ring.iter().for_each(|&vertex| on_path[vertex as usize] = false);
                    let lowest = (0..ring.len()).min_by_key(|&k| ring[k]).unwrap_or(0);
                    ring.rotate_left(lowest);
                    let key =
                        (pieces.name(cell), !self.is_counter_clockwise(ring), [ring[0], ring[1]]);
                    rings.push((key, start as u32, ring.len() as u32));
                }
                (cell, corner) = self.next_on_boundary(cell, corner);
            }
        }
        rings.sort_unstable();
        let mut polygons: Vec<_> = rings.chunk_by(|a, b| a.0.0 == b.0.0).collect();
        polygons.sort_unstable_by_key(|rings| rings[0].0.2);
        let mut flat = Polygons { corners: memory::with_room(edges)?, ..Polygons::default() };
        for &(_, start, size) in polygons.iter().copied().flatten() {
            flat.corners.extend(&corners[start as usize..][..size as usize]);
            flat.ring_sizes.push(size);
        }
        flat.ring_counts.extend(polygons.iter().map(|rings| rings.len() as u32));
        Ok(flat)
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
