//! Bringing back a mesh with its numbering, without trusting what was saved: it is built again, and
//! must give the same cells.

use std::collections::HashMap;

use delone_control::{Control, default_float_mode};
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
        default_float_mode!(Self::from_cells_with(
            points,
            input_count,
            cells,
            constraints,
            control
        ));
        constraints.check(points.len())?;
        let added = points.len().checked_sub(input_count).ok_or(Error::WrongCells)?;
        let duplicates =
            delone::Builder::new().control(control).triangulate(&points)?.duplicates().to_vec();
        control.afford(0, 80 * points.len())?;
        let points = Points::new(points, vec![Origin::Inserted; added], duplicates);
        let bare = Plan { points, constraints: constraints.clone(), ..Plan::default() };
        let mut plan = match bare.with_surveyed_cells(None, cells, control) {
            // Among its own rounded crossings a segment may take another way than it first did.
            Err(Error::WrongCells) => {
                let builder = Builder::new().control(control).max_added_points(added);
                let inputs = &bare.points.at[..input_count];
                let first = builder.triangulate(inputs, constraints).map_err(wrong)?.plan;
                control.afford(0, 64 * added)?;
                let pieces = first.pieces_among(&bare.points).ok_or(Error::WrongCells)?;
                Plan { hull: first.hull, ..bare }.with_surveyed_cells(Some(&pieces), cells, control)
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
        let held = self.edges().map(|(id, ends)| (ends, self.topology.constraints[id].label));
        self.pieces_of(held.chain(self.beyond.iter().copied()))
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

    /// This plan without cells, given these `cells` and their `labels`, with `pieces` as its edges.
    pub fn with_labeled_cells(
        mut self,
        pieces: &[Piece],
        (cells, labels): (&[[u32; 3]], &[u32]),
        control: Control,
    ) -> Result<Self, Error> {
        self.rebuild(Some(pieces), control)?;
        // Each edge has become the next constraint, but may run the other way.
        let given = pieces.chunk_by(|a, b| a.ends == b.ends).map(|same| same[0].ends);
        let reversed = self.edges().zip(given).filter(|((_, ends), given)| ends != given);
        for ((id, _), _) in reversed.collect::<Vec<_>>() {
            self.topology.reverse(id);
        }
        control.afford(0, 64 * cells.len())?;
        self.label_as(cells, labels).ok_or(Error::WrongCells)?;
        self.trimmed_to(cells, control)
    }

    /// A copy of this plan without cells, given these `cells`, which must be its domain. They do not
    /// say whether they were refined, so both are tried.
    fn with_surveyed_cells(
        &self,
        pieces: Option<&[Piece]>,
        cells: &[[u32; 3]],
        control: Control,
    ) -> Result<Self, Error> {
        let attempt = |is_refined: bool| {
            let mut plan = Self { is_refined, ..self.clone() };
            plan.rebuild(pieces, control)?;
            if is_refined {
                plan.absorb_slivers();
            }
            plan.survey();
            plan.trimmed_to(cells, control)
        };
        match attempt(false) {
            Err(Error::WrongCells) => attempt(true),
            other => other,
        }
    }

    /// Triangulates the points and inserts `pieces`, or else the segments, without a new point.
    fn rebuild(&mut self, pieces: Option<&[Piece]>, control: Control) -> Result<(), Error> {
        if self.points.at.len() > MAX_POINTS || !self.points.at.iter().all(is_finite) {
            return Err(Error::WrongCells);
        }
        let vertices = (0..).zip(self.points.vertex_flags()).filter(|flag| flag.1);
        let vertices: Vec<VertexId> = vertices.map(|flag| VertexId(flag.0)).collect();
        self.topology = self.triangulate(&vertices, control).map_err(wrong)?;
        let (segments, allowance) =
            (0..self.constraints.segments.len(), &mut Allowance::new(control, 0));
        let mut recovery = Recovery::new(self, allowance);
        match pieces {
            Some(pieces) => recovery.insert_pieces(&mut pieces.iter().rev().copied().collect()),
            None => recovery.insert_segments(segments).map(|()| self.enclose_hull()),
        }
        .map_err(wrong)
    }

    /// Drops the outside, and numbers the rest as `cells` does.
    fn trimmed_to(mut self, cells: &[[u32; 3]], control: Control) -> Result<Self, Error> {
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
