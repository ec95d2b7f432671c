//! The duplicates of each point, which edits look up to keep their cost local.

use std::collections::BTreeSet;

use delone_topology::VertexId;

/// An index of a sorted list of `[point, first]`. Each change is made to both.
#[derive(Clone, Debug, Default)]
pub struct Copies(BTreeSet<[u32; 2]>);

impl Copies {
    /// The index of `list`.
    pub fn new(list: &[[u32; 2]]) -> Self {
        Self(list.iter().map(|&[point, first]| [first, point]).collect())
    }

    /// Where `point` is, or would be, in `list`.
    pub fn rank(list: &[[u32; 2]], point: VertexId) -> Result<usize, usize> {
        list.binary_search_by_key(&point.0, |pair| pair[0])
    }

    /// The duplicates of `first`, in order.
    pub fn of(&self, first: VertexId) -> impl Iterator<Item = VertexId> {
        self.0.range([first.0, 0]..=[first.0, u32::MAX]).map(|pair| VertexId(pair[1]))
    }

    /// Makes `point` a duplicate of `first`.
    pub fn add(&mut self, list: &mut Vec<[u32; 2]>, point: VertexId, first: VertexId) {
        let (Ok(rank) | Err(rank)) = Self::rank(list, point);
        list.insert(rank, [point.0, first.0]);
        self.0.insert([first.0, point.0]);
    }

    /// Takes out `point`, and returns whether it was a duplicate.
    pub fn remove(&mut self, list: &mut Vec<[u32; 2]>, point: VertexId) -> bool {
        Self::rank(list, point).is_ok_and(|rank| self.0.remove(&[list.remove(rank)[1], point.0]))
    }

    /// Hands the duplicates of `first` on to the earliest of them, and returns that one.
    pub fn pass_on(&mut self, list: &mut Vec<[u32; 2]>, first: VertexId) -> Option<VertexId> {
        let successor = self.of(first).next()?;
        self.remove(list, successor);
        for copy in self.of(first).collect::<Vec<_>>() {
            self.0.remove(&[first.0, copy.0]);
            self.0.insert([successor.0, copy.0]);
            Self::rank(list, copy).into_iter().for_each(|rank| list[rank][1] = successor.0);
        }
        Some(successor)
    }
}
