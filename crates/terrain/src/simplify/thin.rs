//! Taking out the vertices without which no point would be too far off. About one in ten can go:
//! it was the worst once, before its neighbors came.

use delone::NO_CELL;
use delone_control::{Phase, Stop};
use delone_predicates::{Sign, orient2d};
use delone_topology::{Plain, VertexId};

use super::greedy::Greedy;

impl Greedy<'_> {
    /// Cells that are left over get the label `NO_CELL`.
    pub fn thin(&mut self) -> Result<(), Stop> {
        self.mesh.vertex_cells(self.points.len(), self.control)?;
        let mut vertices = std::mem::take(&mut self.inserted);
        vertices.sort_unstable();
        let (mut star, mut triangles) = (Vec::new(), Vec::new());
        for (done, &vertex) in vertices.iter().enumerate() {
            if done % 4096 == 0 {
                self.control.report(Phase::Selecting, done, Some(vertices.len()))?;
            }
            let Some(hole) = self.mesh.hole(Plain(self.points), vertex) else { continue };
            triangles.clear();
            triangles.extend(hole.triangles());
            star.clear();
            star.extend(hole.cells());
            let points = star.iter().flat_map(|&cell| self.listed(cell));
            if [vertex.0].into_iter().chain(points).all(|point| self.is_near(point, &triangles)) {
                let spare = self.mesh.fill(&hole);
                spare.into_iter().for_each(|cell| self.mesh.labels[cell] = NO_CELL);
                self.refill(&star, &star[..triangles.len()], |_| true);
                self.settle(vertex.0, star[0]);
            }
        }
        Ok(())
    }

    /// Whether `point` is within the limit of the one of the `triangles` that holds it.
    fn is_near(&self, point: u32, triangles: &[[VertexId; 3]]) -> bool {
        let at = self.points[point as usize];
        let holds = |corners: &&[VertexId; 3]| {
            let [a, b, c] = corners.map(|corner| self.points[corner]);
            [[a, b], [b, c], [c, a]]
                .iter()
                .all(|&[from, to]| orient2d(from, to, at) != Sign::Negative)
        };
        let is_near = |&corners: &[VertexId; 3]| {
            self.error(&self.plane(corners), || corners, point) <= self.queue.limit
        };
        triangles.iter().find(holds).is_some_and(is_near)
    }
}
