//! Bringing back a mesh with its numbering, without trusting what was saved: it is built again, and
//! must give the same cells.

use std::collections::HashMap;

use delone_control::Control;
use delone_topology::{CellId, FaceId, VertexId, is_finite};

use super::builder::Builder;
use super::constraints::Constraints;
use super::geometry::Point;
use super::mesh::Mesh;
use super::origin::Origin;
use super::plan::{Allowance, MAX_POINTS, OUTSIDE, Piece, Plan};
use super::points::Points;
use super::recover::Recovery;
use super::summary::Quality;
use crate::error::Error;

impl Mesh {
    /// The mesh whose methods of the same names gave these arrays, with the same cell numbers. It
    /// must have no [removed](Self::removed) points; [`to_bytes`](Self::to_bytes) keeps any mesh.
    ///
    /// The arrays do not say where added points came from, so those count as inserted ones. Nor do
    /// they say how rounded crossings met, or which side a seed on a boundary took, so a few right
    /// meshes are refused. It is there for the first release's pickles, which hold nothing else.
    ///
    /// # Errors
    ///
    /// The points or the constraints are bad, or [the cells](Error::WrongCells) are not their mesh.
    #[doc(hidden)]
    pub fn from_cells(
        points: Vec<[f64; 2]>,
        input_count: usize,
        cells: &[[u32; 3]],
        constraints: &Constraints,
    ) -> Result<Self, Error> {
        Self::from_cells_with(points, input_count, cells, constraints, Control::new())
    }

    /// [`from_cells`](Self::from_cells), under `control`.
    #[doc(hidden)]
    pub fn from_cells_with(
        points: Vec<[f64; 2]>,
        input_count: usize,
        cells: &[[u32; 3]],
        constraints: &Constraints,
        control: Control,
    ) -> Result<Self, Error> {
        constraints.check(points.len())?;
        let added = points.len().checked_sub(input_count).ok_or(Error::WrongCells)?;
        let duplicates =
            delone::Builder::new().control(control).triangulate(&points)?.duplicates().to_vec();
        control.afford(0, 80 * points.len())?;
        let points = Points::new(points, vec![Origin::Inserted; added], duplicates);
        let either = |hull: &[[Point; 2]], pieces: Option<&[Piece]>| {
            let restore = |is_refined: bool| {
                let (points, constraints, hull) =
                    (points.clone(), constraints.clone(), hull.to_vec());
                let plan = Plan { points, constraints, hull, is_refined, ..Plan::default() };
                plan.restore(pieces.map(|pieces| (pieces.to_vec(), None)), cells, control)
            };
            match restore(false) {
                Err(Error::WrongCells) => restore(true),
                other => other,
            }
        };
        let mut plan = match either(&[], None) {
            // Among its own rounded crossings a segment may take another way than it first did.
            Err(Error::WrongCells) => {
                let builder = Builder::new().control(control).max_added_points(added);
                let first =
                    builder.triangulate(&points.at[..input_count], constraints).map_err(wrong)?;
                control.afford(0, 64 * added)?;
                either(
                    &first.plan.hull,
                    Some(&first.plan.pieces_among(&points).ok_or(Error::WrongCells)?),
                )
            }
            other => other,
        }?;
        // Leading the segments through their own points again is no repair.
        plan.repairs.snaps = 0;
        Self::new(plan, Quality::default(), None, control)
    }
}

fn wrong(error: Error) -> Error {
    if error.stop().is_some() { error } else { Error::WrongCells }
}

impl Plan {
    /// Each stretch of each segment and of the hull.
    pub fn pieces(&self) -> Vec<Piece> {
        let held = self
            .edges()
            .flat_map(|(id, ends)| self.owners_of(id).map(move |owner| Piece { ends, owner }));
        held.chain(self.beyond.iter().copied()).collect()
    }

    /// The same between other `points`, which may have the added ones in another order.
    fn pieces_among(&self, points: &Points) -> Option<Vec<Piece>> {
        let key = |at: &Point| at.map(f64::to_bits);
        let added: HashMap<_, _> = points.at.iter().map(key).zip(0..).skip(points.inputs).collect();
        let same = |end: VertexId| match end.index() < points.inputs {
            true => Some(end),
            false => added.get(&key(&self.point(end))).copied().map(VertexId),
        };
        let moved =
            |Piece { ends: [a, b], owner }| Some(Piece { ends: [same(a)?, same(b)?], owner });
        self.pieces().into_iter().map(moved).collect()
    }

    /// Gives a plan without cells these `cells`. Its constraints decide what was not `saved`: the
    /// pieces that are edges, and the zone of each cell.
    pub fn restore(
        mut self,
        saved: Option<(Vec<Piece>, Option<&[u32]>)>,
        cells: &[[u32; 3]],
        control: Control,
    ) -> Result<Self, Error> {
        if self.points.at.len() > MAX_POINTS || !self.points.at.iter().all(is_finite) {
            return Err(Error::WrongCells);
        }
        let vertices = (0..).zip(self.points.vertex_flags()).filter(|flag| flag.1);
        let vertices: Vec<VertexId> = vertices.map(|flag| VertexId(flag.0)).collect();
        let segments = 0..self.constraints.segments.len();
        self.topology = self.triangulate(&vertices, control).map_err(wrong)?;
        let allowance = &mut Allowance::new(control, 0);
        if let Some((mut pieces, Some(labels))) = saved {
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
            control.afford(0, 64 * cells.len())?;
            self.label_as(cells, labels).ok_or(Error::WrongCells)?;
        } else {
            if let Some((mut pieces, _)) = saved {
                Recovery::new(&mut self, allowance).insert_pieces(&mut pieces).map_err(wrong)?;
            } else {
                Recovery::new(&mut self, allowance).insert_segments(segments).map_err(wrong)?;
                self.enclose_hull();
            }
            if self.is_refined {
                self.absorb_slivers();
            }
            self.survey();
        }
        // The labels, and the sorted cells by which they are renumbered.
        control.afford(0, 80 * self.topology.len())?;
        self.trim().map_err(wrong)?;
        self.topology = self.topology.reordered(cells).ok_or(Error::WrongCells)?;
        Ok(self)
    }

    /// Gives these `cells` their `labels`, and puts all others outside. `None` unless constraints
    /// part the cells whose labels differ.
    fn label_as(&mut self, cells: &[[u32; 3]], labels: &[u32]) -> Option<()> {
        let topology = &mut self.topology;
        let key = |&[a, b, c]: &[u32; 3]| [a, b, c].min([b, c, a]).min([c, a, b]);
        let given: HashMap<_, _> = cells.iter().map(key).zip(labels).collect();
        let label =
            |cell| given.get(&key(&topology.cells()[cell])).filter(|_| !topology.is_ghost(cell));
        topology.labels =
            topology.cell_ids().map(|cell| label(cell).map_or(OUTSIDE, |&&zone| zone)).collect();
        let mut sides = topology.cell_ids().flat_map(CellId::faces::<3>);
        let is_sound = |side: FaceId| {
            topology
                .open_neighbor(side)
                .is_none_or(|other| topology.labels[other] == topology.labels[side.cell()])
        };
        sides.all(is_sound).then_some(())
    }
}
