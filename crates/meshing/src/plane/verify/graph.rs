//! The edges of a mesh, rebuilt from its cells.

use std::ops::Range;

use delone_control::tasks::ranges;
use delone_control::{CHUNK, Control, Phase, Stop};

use super::defect::Defect;
use super::signs::Point;

/// A directed edge, in the list of the vertex that it leaves, with its cell on the left.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arc {
    pub to: u32,
    pub cell: u32,
    /// The third corner of the cell.
    pub apex: u32,
}

/// An edge of the boundary, with its cell on the left.
#[derive(Clone, Copy)]
pub(super) struct Rim {
    pub ends: [u32; 2],
    pub points: [Point; 2],
    pub cell: usize,
}

/// The side opposite each corner.
pub(super) fn sides([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[b, c], [c, a], [a, b]]
}

pub(super) struct Graph {
    starts: Vec<usize>,
    /// Sorted within each vertex.
    pub arcs: Vec<Arc>,
}

impl Graph {
    pub fn new(points: usize, cells: &[[u32; 3]]) -> Result<Self, Defect> {
        let mut starts = vec![0; points + 1];
        cells.as_flattened().iter().for_each(|&corner| starts[corner as usize] += 1);
        for vertex in 0..points {
            starts[vertex + 1] += starts[vertex];
        }
        let mut arcs = vec![Arc::default(); 3 * cells.len()];
        for (cell, &[a, b, c]) in (0..).zip(cells) {
            for [from, to, apex] in [[a, b, c], [b, c, a], [c, a, b]] {
                starts[from as usize] -= 1;
                arcs[starts[from as usize]] = Arc { to, cell, apex };
            }
        }
        for range in starts.windows(2) {
            let fan = &mut arcs[range[0]..range[1]];
            fan.sort_unstable();
            if let Some(pair) = fan.windows(2).find(|pair| pair[0].to == pair[1].to) {
                return Err(Defect::Overlap { cell: pair[1].cell as usize });
            }
        }
        Ok(Self { starts, arcs })
    }

    /// The positions of the arcs that leave `vertex`.
    pub fn fan(&self, vertex: u32) -> Range<usize> {
        self.starts[vertex as usize]..self.starts[vertex as usize + 1]
    }

    /// The edges of `cells` that have no cell on their right.
    pub fn rims(
        &self,
        points: &[Point],
        cells: &[[u32; 3]],
        control: Control,
    ) -> Result<Vec<Rim>, Stop> {
        let rims_of = |cell: usize| {
            let open = sides(cells[cell]).into_iter().filter(|&[a, b]| self.find(b, a).is_none());
            open.map(move |ends| Rim { ends, points: ends.map(|end| points[end as usize]), cell })
        };
        let among =
            |cells: Range<usize>| Ok::<_, Stop>(cells.flat_map(rims_of).collect::<Vec<_>>());
        Ok(control.map(Phase::Checking, ranges(cells.len(), CHUNK), among)?.concat())
    }

    pub fn find(&self, from: u32, to: u32) -> Option<usize> {
        let fan = self.fan(from);
        let found = self.arcs[fan.clone()].binary_search_by_key(&to, |arc| arc.to);
        found.ok().map(|offset| fan.start + offset)
    }
}
