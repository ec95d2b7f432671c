//! The faces of a small cell in space that nothing cuts, each by a turn around a Delaunay edge.
//!
//! They come as a polytope's would: in the order of the points across, and each from the corner that
//! is entered along the least plane. Sizes are fixed, so that few steps depend on a branch.

use delone_control::memory::prefetch_at;
use delone_topology::{NO_CELL, Topology, outward_face};

use crate::query::Home;

const FACES: usize = 32;
/// The most corners of one face.
const RING: usize = 16;
/// A power of two, and a ring more than the 6 · (`FACES` − 2) that so many faces have.
const CORNERS: usize = 256;

pub(super) struct Rings {
    /// For each face as it was found: the point across, a cell around its edge, and the planes along
    /// which that cell's corner is entered and left.
    across: [u32; FACES],
    starts: [[u32; 3]; FACES],
    /// Where each one's corners start among `found`, how many it has, and which is to come first.
    spans: [[u8; 3]; FACES],
    found: [u32; CORNERS],
    pub points: [u32; FACES],
    /// Where each face's `vertices` start, and then where the last ends.
    pub firsts: [u32; FACES + 1],
    pub vertices: [u32; CORNERS],
}

impl Rings {
    pub fn new() -> Self {
        Self {
            across: [0; FACES],
            starts: [[0; 3]; FACES],
            spans: [[0; 3]; FACES],
            found: [0; CORNERS],
            points: [0; FACES],
            firsts: [0; FACES + 1],
            vertices: [0; CORNERS],
        }
    }

    /// Returns the number of faces, and whether any has a vertex again within two steps. `None` on the
    /// hull, and for a large cell. `numbers` has the vertex for each corner of each cell.
    #[inline(never)]
    pub fn trace<const N: usize>(
        &mut self,
        (topology, numbers): (&Topology<N>, &[[u32; N]]),
        (vertex, cell): Home,
    ) -> Option<(usize, bool)> {
        let (cells, neighbors, own) = (topology.cells(), topology.neighbors(), vertex.0);
        let place = |corners: &[u32; N], corner: u32| {
            (1..N).map(|k| k * usize::from(corners[k] == corner)).sum::<usize>() % N
        };
        let [from, to, first] = outward_face(&cells[cell], place(&cells[cell], own));
        self.across = [own; FACES];
        (self.across[0], self.starts[0]) = (first, [cell.0, from, to]);
        let (mut face, mut faces, mut count, mut has_repeats) = (0, 1, 0, false);
        while face < faces {
            let (point, [start, mut from, mut to], begin) =
                (self.across[face], self.starts[face], count);
            let (mut cell, mut least, mut last) = (start, u64::MAX, [NO_CELL; 2]);
            loop {
                let corners = cells.get(cell as usize)?;
                if cell != start {
                    to = corners.iter().fold(own ^ point ^ from, |rest, corner| rest ^ corner);
                }
                let number = numbers[cell as usize][place(corners, own)];
                has_repeats |= (number == last[0]) | (number == last[1]);
                last = [number, last[0]];
                self.found[count % CORNERS] = number;
                least = least.min(u64::from(from) << 32 | (count - begin) as u64);
                count += 1;

                let is_new = !self.across.iter().fold(false, |is, &known| is | (known == to));
                *self.across.get_mut(faces)? = if is_new { to } else { own };
                self.starts[faces] = [cell, point, from];
                faces += usize::from(is_new);
                // The next face along this edge of the ring leaves by that side.
                let aside = neighbors[cell as usize][place(corners, point)] as usize;
                [cells, neighbors, numbers].into_iter().for_each(|all| prefetch_at(all, aside));

                (cell, from) = (neighbors[cell as usize][place(corners, from)], to);
                if cell == start {
                    break;
                }
            }
            let [a, b] = [begin, begin + 1].map(|at| self.found[at % CORNERS]);
            if count - begin > RING {
                return None;
            }
            has_repeats |= (a == last[0]) | (a == last[1]) | (b == last[0]);
            self.spans[face] = [begin as u8, (count - begin) as u8, least as u8];
            face += 1;
        }
        self.sort(faces);
        Some((faces, has_repeats))
    }

    fn sort(&mut self, faces: usize) {
        // Signed numbers compare faster, and there are fewer than 2³¹ points.
        let points: [i32; FACES] =
            std::array::from_fn(|k| if k < faces { self.across[k] as i32 } else { i32::MAX });
        let mut ranks = [0; FACES];
        for &point in &points[..faces] {
            ranks.iter_mut().zip(&points).for_each(|(rank, &it)| *rank += u32::from(point < it));
        }
        let mut order = [0; FACES];
        (0..faces).for_each(|face| order[ranks[face] as usize % FACES] = face % FACES);
        let mut end = 0;
        for (rank, &face) in order[..faces].iter().enumerate() {
            let [begin, len, first] = self.spans[face].map(usize::from);
            // What is copied too much is overwritten next.
            for (from, to) in [(begin + first, end), (begin, end + len - first)] {
                self.vertices[to..to + RING].copy_from_slice(&self.found[from..from + RING]);
            }
            end += len;
            (self.points[rank], self.firsts[rank + 1]) = (self.across[face], end as u32);
        }
    }
}
