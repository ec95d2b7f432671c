//! Bringing back a mesh with its numbering, without trusting what was saved: it is built again, and
//! must give the same cells.

use delone_control::Control;
use delone_topology::{VertexId, is_finite};

use super::constraints::Constraints;
use super::mesh::Mesh;
use super::origin::Origin;
use super::plan::{Allowance, MAX_POINTS, Piece, Plan};
use super::points::Points;
use super::recover::Recovery;
use super::summary::Quality;
use crate::error::Error;

impl Mesh {
    /// The mesh whose methods of the same names gave these arrays, with the same cell numbers. It
    /// must have no [removed](Self::removed) points; [`to_bytes`](Self::to_bytes) keeps any mesh.
    ///
    /// The arrays do not say where added points came from, so those count as inserted ones.
    ///
    /// # Errors
    ///
    /// The points or the constraints are bad, or [the cells](Error::WrongCells) are not their mesh.
    pub fn from_cells(
        points: Vec<[f64; 2]>,
        input_count: usize,
        cells: &[[u32; 3]],
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        constraints.check(points.len())?;
        let added = points.len().checked_sub(input_count).ok_or(Error::WrongCells)?;
        let duplicates = delone::triangulate(&points)?.duplicates().to_vec();
        let points = Points::new(points, vec![Origin::Inserted; added], duplicates);
        let restore = |is_refined: bool| {
            let (points, constraints) = (points.clone(), constraints.clone());
            Plan { points, constraints, is_refined, ..Plan::default() }.restore(None, cells)
        };
        let mut plan = restore(false).or_else(|_| restore(true))?;
        // Leading the segments through their own points again is no repair.
        plan.repairs.snaps = 0;
        Self::new(plan, Quality::default(), None, Control::new())
    }
}

impl Plan {
    /// Gives a plan without cells these `cells`, along these `pieces` or else along its segments.
    pub fn restore(
        mut self,
        pieces: Option<Vec<Piece>>,
        cells: &[[u32; 3]],
    ) -> Result<Self, Error> {
        if self.points.at.len() > MAX_POINTS || !self.points.at.iter().all(is_finite) {
            return Err(Error::WrongCells);
        }
        let vertices = (0..).zip(self.points.vertex_flags()).filter(|flag| flag.1);
        let vertices: Vec<VertexId> = vertices.map(|flag| VertexId(flag.0)).collect();
        let (control, segments) = (Control::new(), 0..self.constraints.segments.len());
        let wrong = |error: Error| if error.stop().is_some() { error } else { Error::WrongCells };
        self.topology = self.triangulate(&vertices, control).map_err(wrong)?;
        let allowance = &mut Allowance::new(control, 0);
        if let Some(mut pieces) = pieces {
            let mut edges: Vec<_> = pieces.iter().map(|piece| piece.ends).collect();
            pieces.reverse();
            Recovery::new(&mut self, allowance).insert_pieces(&mut pieces).map_err(wrong)?;
            // Each edge has become the next constraint, but may run the other way.
            edges.dedup();
            for (id, _) in self
                .edges()
                .zip(edges)
                .filter(|((_, ends), given)| ends != given)
                .map(|pair| pair.0)
                .collect::<Vec<_>>()
            {
                self.topology.reverse(id);
            }
        } else {
            Recovery::new(&mut self, allowance).insert_segments(segments).map_err(wrong)?;
            self.enclose_hull();
            if self.is_refined {
                self.absorb_slivers();
            }
        }
        self.survey();
        self.trim().map_err(wrong)?;
        self.topology = self.topology.reordered(cells).ok_or(Error::WrongCells)?;
        Ok(self)
    }
}
