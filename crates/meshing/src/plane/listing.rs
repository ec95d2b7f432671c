//! The lists that users read, made from a plan. A build makes them all; after an edit each is made
//! when it is next asked for.

use std::sync::OnceLock;

use delone_control::{CHUNK, Control, Phase, Stop, tasks};
use delone_topology::{CellId, ConstraintId, FaceId, NO_CELL};

use super::origin::Origin;
use super::plan::{Plan, Zone};
use super::summary::Repairs;

/// The feature of a cell that is in no polygon.
pub const NO_FEATURE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Listing {
    neighbors: OnceLock<Vec<[u32; 3]>>,
    segments: OnceLock<Segments>,
    attributes: OnceLock<Option<Vec<f64>>>,
    features: OnceLock<Option<Vec<u32>>>,
    repairs: OnceLock<Repairs>,
}

/// The constraints that touch the domain.
#[derive(Clone, Debug, Default)]
pub(super) struct Segments {
    pub ends: Vec<[u32; 2]>,
    pub markers: Vec<i32>,
    /// Where the sources of each begin, and where the last ones end.
    pub starts: Vec<usize>,
    pub sources: Vec<u32>,
}

impl Listing {
    pub fn complete(&self, plan: &Plan, control: Control) -> Result<(), Stop> {
        self.neighbors(plan, control)?;
        self.attributes(plan, control)?;
        self.features(plan, control)?;
        control.afford(0, 48 * plan.topology.constraints.len())?;
        self.segments(plan);
        self.repairs(plan);
        Ok(())
    }

    pub fn neighbors(&self, plan: &Plan, control: Control) -> Result<&Vec<[u32; 3]>, Stop> {
        let across = |side: FaceId| {
            plan.topology
                .neighbor(side)
                .filter(|cell| cell.index() < plan.inside)
                .map_or(NO_CELL, |c| c.0)
        };
        let row =
            |cell: usize| std::array::from_fn(|corner| across(CellId(cell as u32).face(corner)));
        tasks::try_cached(&self.neighbors, || {
            control.tabulate(Phase::Finishing, (plan.inside, CHUNK), row)
        })
    }

    pub fn attributes(&self, plan: &Plan, control: Control) -> Result<&Option<Vec<f64>>, Stop> {
        let regions = &plan.constraints.regions;
        let attribute = |zone: &Zone| zone.region.map_or(0.0, |k| regions[k as usize].attribute);
        let list = || (!regions.is_empty()).then(|| by_zone(plan, control, attribute)).transpose();
        tasks::try_cached(&self.attributes, list)
    }

    pub fn features(&self, plan: &Plan, control: Control) -> Result<&Option<Vec<u32>>, Stop> {
        let features = &plan.constraints.features;
        let feature = |zone: &Zone| zone.polygon.map_or(NO_FEATURE, |k| features[k as usize]);
        let list = || (!features.is_empty()).then(|| by_zone(plan, control, feature)).transpose();
        tasks::try_cached(&self.features, list)
    }

    pub fn segments(&self, plan: &Plan) -> &Segments {
        tasks::cached(&self.segments, || {
            let count = plan.topology.constraints.len();
            let (ends, markers) = (Vec::with_capacity(count), Vec::with_capacity(count));
            let mut list = Segments {
                ends,
                markers,
                starts: Vec::with_capacity(count + 1),
                sources: Vec::with_capacity(count),
            };
            list.starts.push(0);
            let (given, mut sources) = (&plan.constraints.segments, Vec::new());
            for constraint in &plan.topology.constraints {
                let mut sides = constraint.sides.into_iter().filter(|&side| is_inside(plan, side));
                let Some(side) = sides.next() else { continue };
                sources
                    .extend(plan.owners.segments(constraint.label).map(|segment| segment as u32));
                sources.sort_unstable();
                sources.dedup();
                let marker = sources.iter().map(|&s| given[s as usize].marker).find(|&m| m != 0);
                let [from, to] = plan.topology.ends(side);
                list.ends.push([from.0, to.0]);
                list.markers.push(marker.unwrap_or(i32::from(sides.next().is_none())));
                list.sources.append(&mut sources);
                list.starts.push(list.sources.len());
            }
            list
        })
    }

    pub fn repairs(&self, plan: &Plan) -> &Repairs {
        tasks::cached(&self.repairs, || {
            let mut is_outside = vec![false; plan.constraints.segments.len()];
            let beyond = plan.beyond.iter().filter(|piece| piece.owner.segment().is_ok());
            beyond
                .clone()
                .flat_map(|piece| piece.owner.segment())
                .for_each(|s| is_outside[s] = true);
            let beyond: Vec<_> = beyond.map(|piece| piece.ends).collect();
            // A stretch counts once, however often refinement has split it.
            let begins = |start| !matches!(plan.points.origin(start), Some(Origin::Segment(_)));
            let mut overlaps = beyond.chunk_by(PartialEq::eq).filter(|same| same.len() > 1).count();
            for (id, constraint) in (0..).map(ConstraintId).zip(&plan.topology.constraints) {
                let mut segments = plan.owners.segments(constraint.label);
                if !constraint.sides.iter().any(|&side| is_inside(plan, side)) {
                    segments.clone().for_each(|segment| is_outside[segment] = true);
                }
                if segments.nth(1).is_some()
                    && let Some([start, _]) = plan.topology.constraint_ends(id)
                {
                    let touches_domain = constraint.sides.iter().any(|&side| is_inside(plan, side));
                    overlaps += usize::from(begins(start) || !touches_domain);
                }
            }
            let segments_outside = is_outside.into_iter().filter(|&is| is).count();
            Repairs {
                overlaps,
                segments_outside,
                points_outside: points_outside(plan),
                ..plan.repairs
            }
        })
    }
}

fn is_inside(plan: &Plan, side: FaceId) -> bool {
    side.cell().index() < plan.inside
}

fn by_zone<T: Copy + Send>(
    plan: &Plan,
    control: Control,
    value: impl Fn(&Zone) -> T + Sync,
) -> Result<Vec<T>, Stop> {
    let of_cell = |cell: usize| value(&plan.zones[plan.topology.labels[cell] as usize]);
    control.tabulate(Phase::Finishing, (plan.inside, CHUNK), of_cell)
}

/// The user's distinct points that are in no cell of the domain.
fn points_outside(plan: &Plan) -> usize {
    if plan.constraints.is_bare_hull() {
        return 0;
    }
    let mut is_unused = plan.points.vertex_flags();
    let corners = plan.topology.cells()[..plan.inside].as_flattened();
    corners.iter().for_each(|&corner| is_unused[corner as usize] = false);
    let (inputs, later) = is_unused.split_at(plan.points.inputs);
    let inserted =
        later.iter().zip(&plan.points.origins).filter(|pair| *pair.1 == Origin::Inserted);
    inputs.iter().chain(inserted.map(|pair| pair.0)).filter(|&&is_unused| is_unused).count()
}
