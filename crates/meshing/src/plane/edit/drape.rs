//! Laying segments on a ground, by adding a point wherever they bend on it.
//!
//! The segments are in the mesh already, so where they overlap, cross or end on each other was
//! decided exactly, before any rounded point could move them apart.

use delone::internal::spatial_order;
use delone_control::{Control, Phase, Stop, memory};
use delone_topology::{CellId, ConstraintId, VertexId};

use super::profile::{Bend, Ground, Profile};
use super::session::Reach;
use crate::error::Error;
use crate::plane::mesh::Mesh;
use crate::plane::origin::Origin;
use crate::plane::owners::Owner;
use crate::plane::plan::{Allowance, OUTSIDE, Piece, Plan, Spot};
use crate::plane::recover::Recovery;

/// An edge that is to go by way of so many `bends`.
struct Detour {
    id: ConstraintId,
    ends: [VertexId; 2],
    owners: u32,
    bends: usize,
}

impl Mesh {
    /// Splits each segment with an end that `lacks_height` wherever it crosses an edge of `ground`,
    /// a mesh over its convex hull with one of the `heights` for each point. Returns the heights of
    /// the vertices of those segments that are on edges of the ground, the new ones among them.
    ///
    /// # Errors
    ///
    /// The `budget` of points or the memory runs out. The mesh is then of no use.
    #[doc(hidden)]
    pub fn drape(
        &mut self,
        (ground, heights): (&Self, &[f64]),
        lacks_height: impl Fn(u32) -> bool,
        budget: usize,
        control: Control,
    ) -> Result<Vec<(u32, f64)>, Error> {
        let view = ground.view(control)?;
        let ground = Ground { topology: view.topology, points: view.points, heights };
        self.open(control)?;
        let mut found = Vec::new();
        let (detours, bends) = self.plan.detours(ground, lacks_height, &mut found, control)?;
        if !detours.is_empty() {
            let reach = if self.plan.is_refined { Reach::Domain } else { Reach::Local };
            let allowance = &mut Allowance::new(control, budget);
            self.edit(reach, control, |plan, _| {
                plan.lead(&detours, &bends, &mut found, allowance)
            })?;
        }
        self.complete(control)?;
        Ok(found)
    }

    /// The least of the `heights` where any of the `lines` meets an edge of this mesh, which covers
    /// its convex hull. NaN if none does.
    #[doc(hidden)]
    pub fn lowest_bend(
        &self,
        heights: &[f64],
        lines: impl Iterator<Item = [[f64; 2]; 2]>,
        control: Control,
    ) -> Result<f64, Stop> {
        let (view, mut lowest) = (self.view(control)?, f64::NAN);
        let ground = Ground { topology: view.topology, points: view.points, heights };
        let mut profile = None;
        for line in lines {
            control.check()?;
            let profile = profile.get_or_insert_with(|| Profile::from(view.start(line[0])));
            profile.trace(ground, line);
            let bends = profile.bends.iter().chain(profile.ends.iter().flatten());
            lowest = bends.fold(lowest, |lowest, bend| lowest.min(bend.height));
        }
        Ok(lowest)
    }
}

impl Plan {
    /// The edges of the domain that must bend, and all their bends.
    fn detours(
        &self,
        ground: Ground,
        lacks_height: impl Fn(u32) -> bool,
        found: &mut Vec<(u32, f64)>,
        control: Control,
    ) -> Result<(Vec<Detour>, Vec<Bend>), Stop> {
        let is_flat = |id: ConstraintId| {
            let constraint = self.topology.constraints[id];
            let mut segments = self.owners.segments(constraint.label).peekable();
            constraint.sides.iter().any(|side| self.topology.labels[side.cell()] != OUTSIDE)
                && segments.peek().is_some()
                && segments
                    .all(|it| self.constraints.segments[it].ends.into_iter().any(&lacks_height))
        };
        control.afford(0, 96 * self.topology.constraints.len())?;
        let edges: Vec<_> = self.edges().filter(|edge| is_flat(edge.0)).collect();
        let starts: Vec<_> = edges.iter().map(|edge| self.point(edge.1[0])).collect();
        let (mut detours, mut bends, mut profile) = (Vec::new(), Vec::new(), Profile::default());
        for (done, (id, ends)) in spatial_order(&starts).map(|k| edges[k]).enumerate() {
            control.report(Phase::Constraining, done, Some(edges.len()))?;
            profile.trace(ground, ends.map(|end| self.point(end)));
            memory::reserve(found, 2)?;
            let on_edges = ends.into_iter().zip(profile.ends);
            found.extend(on_edges.filter_map(|(end, bend)| Some((end.0, bend?.height))));
            if let count @ 1.. = profile.bends.len() {
                if bends.len() + count > bends.capacity() {
                    let bytes = (bends.len() + count) * size_of::<Bend>();
                    control.afford(bytes, bytes)?;
                }
                memory::reserve(&mut bends, count).and(memory::reserve(&mut detours, 1))?;
                bends.extend(&profile.bends);
                let owners = self.topology.constraints[id].label;
                detours.push(Detour { id, ends, owners, bends: count });
            }
        }
        Ok((detours, bends))
    }

    /// Replaces each edge with a chain through its bends.
    fn lead(
        &mut self,
        detours: &[Detour],
        mut bends: &[Bend],
        found: &mut Vec<(u32, f64)>,
        allowance: &mut Allowance,
    ) -> Result<(), Error> {
        let control = allowance.control;
        self.make_room(bends.len().min(allowance.budget), control)?;
        // Each gets a height, a piece and a constraint, and changes some cells.
        control.afford(self.bytes(), 256 * bends.len())?;
        // All go first, so that no new point can split one that is still to come.
        for detour in detours {
            let freed = self.let_go(detour.id, |owner| owner.segment().is_ok());
            self.legalize(freed);
        }
        let mut pieces = Vec::new();
        for &Detour { ends, owners, bends: count, .. } in detours {
            let mut chain = vec![ends[0]];
            for bend in bends.split_off(..count).unwrap_or_default() {
                control.check()?;
                let near = self.topology.cell_at(chain[chain.len() - 1]).unwrap_or(CellId(0));
                chain.push(match self.locate(near, bend.at) {
                    Spot::Vertex(side) => self.topology.apex(side),
                    spot => {
                        let vertex = self.add_point(bend.at, Origin::Segment(ends), allowance)?;
                        self.place(vertex, spot);
                        vertex
                    }
                });
                found.push((chain[chain.len() - 1].0, bend.height));
            }
            chain.push(ends[1]);
            for owner in self.owners.segments(owners).map(|segment| Owner(segment as u32)) {
                memory::reserve(&mut pieces, count + 1)?;
                pieces.extend(chain.windows(2).map(|it| Piece { ends: [it[0], it[1]], owner }));
            }
        }
        Recovery::new(self, allowance).insert_pieces(&mut pieces)?;
        Ok(control.afford(0, self.survey_bytes())?)
    }
}
