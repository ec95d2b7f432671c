//! Adding and removing segments, and adding any other constraints.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use delone_control::{Control, Phase, default_float_mode};
use delone_topology::{IdSet, VertexId};

use super::points::{is_crossing, remove_point};
use super::session::Reach;
use crate::error::Error;
use crate::plane::constraints::{Constraints, Role};
use crate::plane::mesh::{Ledger, Mesh};
use crate::plane::origin::Origin;
use crate::plane::owners::Owner;
use crate::plane::plan::{Allowance, Plan};
use crate::plane::recover::Recovery;

impl Mesh {
    /// Adds a segment that only holds an edge, as [`Constraints::add_segment`] does, and returns its
    /// number and the points that were added where it crosses others.
    ///
    /// ```
    /// use delone_meshing::{Constraints, Location};
    ///
    /// let kite = [[0.0, 0.0], [4.0, -1.0], [8.0, 0.0], [4.0, 1.0]];
    /// let mut mesh = delone_meshing::triangulate(&kite, &Constraints::new())?;
    /// let (spine, _) = mesh.add_segment([0, 2], 0)?;
    /// assert_eq!(mesh.locate([4.0, 0.0]), Location::Edge([0, 2]));
    /// mesh.remove_segment(spine)?;
    /// assert_eq!(mesh.locate([4.0, 0.0]), Location::Edge([1, 3]));
    /// # Ok::<(), delone_meshing::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An end is absent, or there is no room. The mesh is then unchanged.
    pub fn add_segment(&mut self, ends: [u32; 2], marker: i32) -> Result<(u32, Vec<u32>), Error> {
        let (numbers, added) =
            self.add_constraints(Constraints::new().add_segment(ends, marker))?;
        Ok((numbers.start, added))
    }

    /// Adds the segments, polygons, holes and regions of `more`, and returns the numbers that its
    /// segments get and the points added at crossings. The mesh keeps its own [`Domain`](crate::Domain), and is not refined.
    ///
    /// # Errors
    ///
    /// An end is absent, a coordinate or an area is out of range, or no domain would be left. The mesh is then
    /// unchanged.
    pub fn add_constraints(&mut self, more: &Constraints) -> Result<(Range<u32>, Vec<u32>), Error> {
        self.add_constraints_with(more, Control::new())
    }

    /// [`add_constraints`](Self::add_constraints), under `control`. After a stop the mesh is
    /// unchanged. A few segments that only hold edges are added whole, and do not stop.
    pub fn add_constraints_with(
        &mut self,
        more: &Constraints,
        control: Control,
    ) -> Result<(Range<u32>, Vec<u32>), Error> {
        default_float_mode!(self.add_constraints_with(more, control));
        more.check(self.points().len())?;
        let mut areas = more.regions.iter().filter_map(|region| region.max_area);
        if let Some(area) = areas.find(|area| area.is_nan() || *area <= 0.0) {
            return Err(Error::InvalidArea { area });
        }
        let mut ends = more.live().flat_map(|(_, segment)| segment.ends);
        ends.try_for_each(|end| self.present(end).map(drop))?;
        self.open(control)?;
        control.check()?;
        // From this many on, the copy that lets them be undone costs less than they do.
        let is_few = more.segments.len() <= 16 + self.points().len() / 64;
        let (reach, control) = match more.is_bare_hull() && is_few {
            true => (Reach::Local, Control::unstoppable()),
            false => (Reach::Domain, control),
        };
        self.edit(reach, control, |plan, ledger| {
            let numbers = plan.constraints.append(more);
            ledger.count_ends(more.live().map(|(_, segment)| segment.ends), 1);
            let allowance = &mut Allowance::new(control, usize::MAX).telling();
            Recovery::new(plan, allowance).insert_segments(numbers.clone())?;
            let added = allowance.told.take().unwrap_or_default();
            narrow_origins(plan, &added);
            Ok((numbers.start as u32..numbers.end as u32, added))
        })
    }

    /// Takes out a segment or a boundary, and the points that were added only because it crossed
    /// another. Other segments keep their numbers.
    ///
    /// # Errors
    ///
    /// The segment is absent or is the side of a polygon, or no domain would be left. The mesh is then
    /// unchanged.
    pub fn remove_segment(&mut self, segment: u32) -> Result<(), Error> {
        self.remove_segments(&[segment])
    }

    /// [`remove_segment`](Self::remove_segment) for many, among which repeats are allowed.
    pub fn remove_segments(&mut self, segments: &[u32]) -> Result<(), Error> {
        self.remove_segments_with(segments, Control::new())
    }

    /// [`remove_segments`](Self::remove_segments), under `control`. After an interrupt the mesh is
    /// valid, and may lack the first of the segments.
    pub fn remove_segments_with(
        &mut self,
        segments: &[u32],
        control: Control,
    ) -> Result<(), Error> {
        default_float_mode!(self.remove_segments_with(segments, control));
        let mut reach = Reach::Local;
        for &segment in segments {
            match self.plan.constraints.segments.get(segment as usize).map(|given| given.role) {
                None | Some(Role::Removed) => return Err(Error::AbsentSegment { segment }),
                Some(Role::Side(_)) => return Err(Error::PolygonSide { segment }),
                Some(Role::Boundary) => reach = Reach::Domain,
                Some(Role::Breakline) => {}
            }
        }
        self.open(control)?;
        self.edit(reach, control, |plan, ledger| {
            (0..).zip(segments).try_for_each(|(done, &segment)| {
                control.report(Phase::Constraining, done, Some(segments.len()))?;
                remove_segment(plan, ledger, segment)
            })
        })
    }
}

/// Makes the `added` crossings take their values from the nearest older points along their segments,
/// and not from the segments' ends. That does not depend on the order in which they were made.
fn narrow_origins(plan: &mut Plan, added: &[u32]) {
    let is_new: HashSet<VertexId> = added.iter().copied().map(VertexId).collect();
    let (mut known, mut chain) = (HashMap::new(), IdSet::<VertexId>::default());
    for crossing in added.iter().copied().map(VertexId) {
        let Some(&Origin::Crossing(wholes)) = plan.points.origin(crossing) else { continue };
        let pieces = wholes.map(|whole| {
            if let Some(&ends) = known.get(&(crossing, whole)) {
                return ends;
            }
            let line = whole.map(|end| plan.point(end));
            let (mut ends, mut done) = (Vec::new(), 0);
            chain.clear();
            chain.insert(crossing);
            while let Some(&vertex) = chain.get(done) {
                done += 1;
                for (id, end) in plan.edges_at(vertex) {
                    match plan.owners_of(id).any(|owner| plan.whole(owner) == line) {
                        true if is_new.contains(&end) => _ = chain.insert(end),
                        true => ends.push(end),
                        false => {}
                    }
                }
            }
            let ends = <[VertexId; 2]>::try_from(ends).ok().filter(|[a, b]| a != b);
            let ends = ends.unwrap_or(whole);
            known.extend(chain.iter().map(|&vertex| ((vertex, whole), ends)));
            ends
        });
        plan.points.set_origin(crossing, Origin::Crossing(pieces));
    }
}

fn remove_segment(plan: &mut Plan, ledger: &mut Ledger, number: u32) -> Result<(), Error> {
    let (segment, owner) = (plan.constraints.segments[number as usize], Owner(number));
    if segment.role == Role::Removed {
        return Ok(());
    }
    let (mut chain, mut done) = (IdSet::<VertexId>::default(), 0);
    chain.insert(plan.points.vertex_of(segment.ends[0]));
    while let Some(&vertex) = chain.get(done) {
        done += 1;
        let held = plan.edges_at(vertex).filter(|&(id, _)| plan.owners_of(id).any(|o| o == owner));
        for (id, end) in held.collect::<Vec<_>>() {
            chain.insert(end);
            let freed = plan.let_go(id, |other| other == owner);
            plan.legalize(freed);
        }
    }
    plan.constraints.remove_segment(number as usize);
    ledger.count_ends([segment.ends], -1);
    for &vertex in chain.iter() {
        let was_crossing = matches!(plan.points.origin(vertex), Some(Origin::Crossing(_)));
        let is_on_hull = |&(id, _): &_| plan.owners_of(id).any(|owner| owner.segment().is_err());
        let is_needed = ledger.is_end(vertex)
            || is_crossing(plan, vertex)
            || plan.edges_at(vertex).any(|edge| is_on_hull(&edge));
        if was_crossing && !is_needed {
            remove_point(plan, ledger, vertex)?;
            plan.points.remove(vec![vertex]);
        }
    }
    Ok(())
}
