//! The lists that users read, made from a plan. A large build makes most of them; otherwise each is
//! made when it is asked for.

use std::sync::OnceLock;

use delone_control::{CHUNK, Control, Phase, Stop, tasks};
use delone_topology::{CellId, ConstraintId, FaceId, NO_CELL};

use super::origin::Origin;
use super::owners::Owner;
use super::plan::{Plan, Zone};
use super::summary::Repairs;

/// The feature of a cell that is in no polygon.
pub const NO_FEATURE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Listing {
    neighbors: OnceLock<Vec<[u32; 3]>>,
    segments: OnceLock<Segments>,
    sources: OnceLock<Sources>,
    attributes: OnceLock<Vec<f64>>,
    features: OnceLock<Vec<u32>>,
    repairs: OnceLock<Repairs>,
}

/// The constraints that touch the domain.
#[derive(Clone, Debug, Default)]
pub(super) struct Segments {
    pub ends: Vec<[u32; 2]>,
    pub markers: Vec<i32>,
    pub owners: Vec<u32>,
}

/// The input segments along each of those. They are listed only when asked for, since many segments
/// that overlap make very many.
#[derive(Clone, Debug, Default)]
pub(super) struct Sources {
    /// Where those of each begin, and where the last ones end.
    pub starts: Vec<usize>,
    pub numbers: Vec<u32>,
}

impl Listing {
    pub fn complete(&self, plan: &Plan, control: Control) -> Result<(), Stop> {
        self.neighbors(plan, control)?;
        self.attributes(plan, control)?;
        self.features(plan, control)?;
        let bytes = 48 * plan.topology.constraints.len();
        control.afford(0, bytes)?;
        // Lists too small to be refused can wait for their first use.
        if !control.is_trifle(bytes + plan.bytes()) {
            self.segments(plan);
            self.repairs(plan);
        }
        Ok(())
    }

    pub fn neighbors<'a>(
        &'a self,
        plan: &'a Plan,
        control: Control,
    ) -> Result<&'a [[u32; 3]], Stop> {
        if !plan.topology.is_closed() {
            return Ok(plan.topology.neighbors());
        }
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
        .map(Vec::as_slice)
    }

    pub fn attributes(&self, plan: &Plan, control: Control) -> Result<Option<&[f64]>, Stop> {
        let regions = &plan.constraints.regions;
        if regions.is_empty() {
            return Ok(None);
        }
        let attribute = |zone: &Zone| zone.region.map_or(0.0, |k| regions[k as usize].attribute);
        tasks::try_cached(&self.attributes, || by_zone(plan, control, attribute))
            .map(|all| Some(&all[..]))
    }

    pub fn features(&self, plan: &Plan, control: Control) -> Result<Option<&[u32]>, Stop> {
        let features = &plan.constraints.features;
        if features.is_empty() {
            return Ok(None);
        }
        let feature = |zone: &Zone| zone.polygon.map_or(NO_FEATURE, |k| features[k as usize]);
        tasks::try_cached(&self.features, || by_zone(plan, control, feature))
            .map(|all| Some(&all[..]))
    }

    pub fn segments(&self, plan: &Plan) -> &Segments {
        tasks::cached(&self.segments, || {
            let (count, given) = (plan.topology.constraints.len(), &plan.constraints.segments);
            let (ends, markers) = (Vec::with_capacity(count), Vec::with_capacity(count));
            let mut list = Segments { ends, markers, owners: Vec::with_capacity(count) };
            let first_marked =
                plan.owners.summaries(u32::MAX, |owner, rest| match owner.segment() {
                    Ok(segment) if given[segment].marker != 0 => rest.min(owner.0),
                    _ => rest,
                });
            for constraint in &plan.topology.constraints {
                let mut sides = constraint.sides.into_iter().filter(|&side| is_inside(plan, side));
                let Some(side) = sides.next() else { continue };
                let marker = given.get(first_marked(constraint.label) as usize).map(|it| it.marker);
                let [from, to] = plan.topology.ends(side);
                list.ends.push([from.0, to.0]);
                list.markers.push(marker.unwrap_or(i32::from(sides.next().is_none())));
                list.owners.push(constraint.label);
            }
            list
        })
    }

    pub fn sources(&self, plan: &Plan) -> &Sources {
        tasks::cached(&self.sources, || {
            let (mut all, mut numbers) =
                (Sources { starts: vec![0], numbers: Vec::new() }, Vec::new());
            for &list in &self.segments(plan).owners {
                numbers.extend(plan.owners.segments(list).map(|segment| segment as u32));
                numbers.sort_unstable();
                numbers.dedup();
                all.numbers.append(&mut numbers);
                all.starts.push(all.numbers.len());
            }
            all
        })
    }

    pub fn repairs(&self, plan: &Plan) -> &Repairs {
        tasks::cached(&self.repairs, || {
            let is_shared = |list| plan.owners.segments(list).nth(1).is_some();
            let mut outside: Vec<u32> = plan.beyond.iter().map(|edge| edge.1).collect();
            let mut overlaps = outside.iter().filter(|&&list| is_shared(list)).count();
            // A stretch counts once, however often refinement has split it.
            let begins = |start| !matches!(plan.points.origin(start), Some(Origin::Segment(_)));
            for (id, constraint) in (0..).map(ConstraintId).zip(&plan.topology.constraints) {
                let touches_domain = constraint.sides.iter().any(|&side| is_inside(plan, side));
                outside.extend((!touches_domain).then_some(constraint.label));
                if is_shared(constraint.label)
                    && let Some([start, _]) = plan.topology.constraint_ends(id)
                {
                    overlaps += usize::from(begins(start) || !touches_domain);
                }
            }
            let mut is_outside = vec![false; plan.constraints.segments.len()];
            let mark =
                |owner: Owner| owner.segment().into_iter().for_each(|s| is_outside[s] = true);
            plan.owners.visit_all(outside.into_iter(), mark);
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
