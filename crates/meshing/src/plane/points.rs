//! The points of a mesh, and the slots that they take.
//!
//! Input points keep their slots for good. The slot of a later point is free again once it is
//! removed and no origin names it, so origins never form a circle.

use std::collections::BTreeSet;

use delone::internal::Copies;
use delone_control::{Stop, memory};
use delone_topology::VertexId;

use super::geometry::Point;
use super::origin::Origin;

#[derive(Clone, Debug, Default)]
pub(super) struct Points {
    pub at: Vec<Point>,
    pub inputs: usize,
    /// Of the points after the input.
    pub origins: Vec<Origin>,
    /// `[point, first]`; sorted.
    pub duplicates: Vec<[u32; 2]>,
    /// Sorted.
    pub removed: Vec<u32>,
    /// How many origins name each point. Counted at the first removal.
    children: Vec<u32>,
    free: BTreeSet<VertexId>,
}

impl Points {
    pub fn new(at: Vec<Point>, origins: Vec<Origin>, duplicates: Vec<[u32; 2]>) -> Self {
        Self { inputs: at.len() - origins.len(), at, origins, duplicates, ..Self::default() }
    }

    /// `None` for an input point.
    #[inline]
    pub fn origin(&self, point: VertexId) -> Option<&Origin> {
        self.origins.get(point.index().wrapping_sub(self.inputs))
    }

    pub fn is_removed(&self, point: VertexId) -> bool {
        self.removed.binary_search(&point.0).is_ok()
    }

    /// Where `point` is, or would be, among the duplicates.
    pub fn duplicate_rank(&self, point: VertexId) -> Result<usize, usize> {
        Copies::rank(&self.duplicates, point)
    }

    /// The first of the points equal to `point`, which is the one in the cells.
    #[inline]
    pub fn vertex_of(&self, point: u32) -> VertexId {
        VertexId(
            self.duplicate_rank(VertexId(point)).map_or(point, |rank| self.duplicates[rank][1]),
        )
    }

    /// For each point, whether it is neither removed nor a duplicate.
    pub fn vertex_flags(&self) -> Vec<bool> {
        let mut flags = vec![true; self.at.len()];
        let left_out = self.duplicates.iter().map(|pair| &pair[0]).chain(&self.removed);
        left_out.for_each(|&point| flags[point as usize] = false);
        flags
    }

    /// How many points can be added without an allocation.
    #[inline]
    pub fn spare(&self) -> usize {
        (self.at.capacity() - self.at.len()).min(self.origins.capacity() - self.origins.len())
    }

    pub fn reserve(&mut self, more: usize) -> Result<(), Stop> {
        memory::reserve_exactly(&mut self.at, more)?;
        memory::reserve_exactly(&mut self.origins, more)
    }

    /// A caller that does not tell the user the new point's index must not `reuse` a slot.
    #[inline]
    pub fn add(&mut self, at: Point, origin: Origin, reuse: bool) -> VertexId {
        if self.children.is_empty() {
            self.at.push(at);
            self.origins.push(origin);
            return VertexId(self.at.len() as u32 - 1);
        }
        origin.parents().iter().for_each(|&parent| self.children[parent] += 1);
        let Some(slot) = reuse.then(|| self.free.pop_last()).flatten() else {
            self.at.push(at);
            self.origins.push(origin);
            self.children.push(0);
            return VertexId(self.at.len() as u32 - 1);
        };
        self.removed.remove(self.removed.partition_point(|&point| point < slot.0));
        (self.at[slot], self.origins[slot.index() - self.inputs]) = (at, origin);
        slot
    }

    /// Gives an added point other parents, none of which descends from it. The old ones are present.
    pub fn set_origin(&mut self, point: VertexId, origin: Origin) {
        let old = std::mem::replace(&mut self.origins[point.index() - self.inputs], origin);
        if !self.children.is_empty() {
            old.parents().iter().for_each(|&parent| self.children[parent] -= 1);
            origin.parents().iter().for_each(|&parent| self.children[parent] += 1);
        }
    }

    /// Lists `points` as removed, and frees the slots that only they kept.
    pub fn remove(&mut self, points: Vec<VertexId>) {
        let Some(lowest) = points.iter().min() else { return };
        if self.children.is_empty() {
            self.children = vec![0; self.at.len()];
            self.origins.iter().flat_map(Origin::parents).for_each(|&p| self.children[p] += 1);
        }
        let first = self.removed.partition_point(|&point| point < lowest.0);
        if let [point] = points[..] {
            self.removed.insert(first, point.0);
        } else {
            self.removed.extend(points.iter().map(|point| point.0));
            self.removed[first..].sort();
        }
        let mut unnamed = points;
        unnamed.retain(|&point| self.children[point] == 0);
        while let Some(point) = unnamed.pop() {
            if point.index() >= self.inputs && self.is_removed(point) {
                self.free.insert(point);
                let slot = &mut self.origins[point.index() - self.inputs];
                for &parent in std::mem::replace(slot, Origin::Inserted).parents() {
                    self.children[parent] -= 1;
                    unnamed.extend((self.children[parent] == 0).then_some(parent));
                }
            }
        }
    }

    /// Sets the `values` of those `targets` that the mesher added, parents first.
    pub fn fill_in(&self, values: &mut [f64], targets: impl Iterator<Item = VertexId> + Clone) {
        let mut is_due = vec![false; self.at.len()];
        let is_added =
            |&point: &VertexId| self.origin(point).is_some_and(|o| *o != Origin::Inserted);
        targets.clone().filter(is_added).for_each(|point| is_due[point] = true);
        let mut path = Vec::new();
        for target in targets {
            path.extend(std::mem::take(&mut is_due[target]).then_some(target));
            while let Some(&point) = path.last() {
                let origin = self.origins[point.index() - self.inputs];
                match origin.parents().iter().find(|&&parent| std::mem::take(&mut is_due[parent])) {
                    Some(&parent) => path.push(parent),
                    None => {
                        values[point] = origin.value_at(self.at[point], &self.at, values);
                        path.pop();
                    }
                }
            }
        }
    }
}
