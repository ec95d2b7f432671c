//! Many segments that overlap along one line, inserted as the stretches between their ends.
//!
//! One by one, n such segments would each visit n edges. Instead a passing segment stands for each
//! stretch until all are in. The true owners are kept at the nodes of a segment tree, so that the
//! list of a stretch is the path from its leaf to the root.

use delone_control::{Control, Stop};
use delone_topology::VertexId;

use crate::plane::constraints::{Role, Segment};
use crate::plane::lines::{Span, overlapping};
use crate::plane::owners::{NO_OWNERS, Owner};
use crate::plane::plan::Plan;

/// The passing segments, which follow all others.
#[derive(Default)]
pub(super) struct Bundles {
    first: usize,
    /// The owners that each stands for, and their number.
    stretches: Vec<(u32, usize)>,
}

impl Bundles {
    /// Adds passing segments for those of `numbers` that overlap, and returns what to insert instead.
    pub fn tie(
        &mut self,
        plan: &mut Plan,
        numbers: &[u32],
        control: Control,
    ) -> Result<Vec<u32>, Stop> {
        // Each has a span, up to two stretches, and two places on each level of a tree.
        control.afford(
            plan.bytes(),
            numbers.len() * (160 + 48 * numbers.len().max(1).ilog2() as usize),
        )?;
        self.first = plan.constraints.segments.len();
        let (mut spans, mut singles) = (Vec::new(), Vec::new());
        for &number in numbers {
            match Span::new(plan.whole(Owner(number)), number) {
                Some(span) => spans.push(span),
                None => singles.push(number),
            }
        }
        for run in overlapping(&mut spans) {
            match run {
                [single] => singles.push(single.item),
                _ => self.add(plan, run),
            }
        }
        singles.extend(self.first as u32..plan.constraints.segments.len() as u32);
        Ok(singles)
    }

    fn add(&mut self, plan: &mut Plan, run: &[Span<u32>]) {
        let ends = run.iter().flat_map(|span| plan.constraints.segments[span.item as usize].ends);
        let mut stops: Vec<VertexId> = ends.map(|end| plan.points.vertex_of(end)).collect();
        stops.sort_by(|&a, &b| plan.point(a).partial_cmp(&plan.point(b)).expect("finite points"));
        stops.dedup();
        let leaves = stops.len() - 1;
        let (mut places, mut changes) = (Vec::new(), vec![[0; 2]; stops.len()]);
        for span in run {
            let [from, to] = span.ends.map(|end| stops.partition_point(|&it| plan.point(it) < end));
            changes[from][0] += 1;
            changes[to][1] += 1;
            let (mut low, mut high) = (leaves + from, leaves + to);
            while low < high {
                places.extend((low % 2 == 1).then_some((low, span.item)));
                places.extend((high % 2 == 1).then_some((high - 1, span.item)));
                (low, high) = (low.div_ceil(2), high / 2);
            }
        }
        places.sort_unstable();
        let (mut lists, mut places) = (vec![NO_OWNERS; 2 * leaves], places.into_iter().peekable());
        for node in 1..lists.len() {
            lists[node] = lists[node / 2];
            while let Some((_, number)) = places.next_if(|place| place.0 == node) {
                lists[node] = plan.gain(Owner(number), lists[node]);
            }
        }
        let mut depth = 0;
        for (k, [starting, ending]) in changes.into_iter().enumerate().take(leaves) {
            depth -= ending;
            plan.repairs.points_on_segments +=
                depth * usize::from(plan.points.origin(stops[k]).is_none());
            depth += starting;
            let ends = [stops[k].0, stops[k + 1].0];
            plan.constraints.segments.push(Segment { ends, marker: 0, role: Role::Breakline });
            self.stretches.push((lists[leaves + k], depth));
        }
    }

    fn stretch(&self, owner: Owner) -> Option<(u32, usize)> {
        self.stretches.get(owner.segment().ok()?.checked_sub(self.first)?).copied()
    }

    /// How many segments `owner` stands for.
    #[inline]
    pub fn weight(&self, owner: Owner) -> usize {
        self.stretch(owner).map_or(1, |stretch| stretch.1)
    }

    /// Puts the true owners in the place of the passing segments.
    pub fn untie(self, plan: &mut Plan) {
        let is_tied = plan.owners.summaries(false, |it, rest| rest || self.stretch(it).is_some());
        for constraint in plan.topology.constraints.iter_mut().filter(|it| is_tied(it.label)) {
            let (mut tail, mut others) = (NO_OWNERS, Vec::new());
            for owner in plan.owners.iter(constraint.label) {
                match self.stretch(owner) {
                    Some((list, _)) if tail == NO_OWNERS => tail = list,
                    Some((list, _)) => others.extend(plan.owners.iter(list)),
                    None => others.push(owner),
                }
            }
            constraint.label =
                others.into_iter().fold(tail, |list, it| plan.owners.prepend(it, list));
        }
        plan.owners.forget(|owner| self.stretch(owner).is_some());
        plan.constraints.segments.truncate(self.first);
    }
}
