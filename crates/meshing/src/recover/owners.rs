//! The lists of the segments along each wall.
//!
//! A list is never changed, only put behind a new head, so the halves of a split wall share theirs.

use crate::topology::NONE;

#[derive(Default)]
pub(crate) struct Owners {
    /// A segment and the rest of its list, which is `NONE` when empty.
    nodes: Vec<(u32, u32)>,
}

impl Owners {
    pub fn prepend(&mut self, segment: u32, list: u32) -> u32 {
        self.nodes.push((segment, list));
        self.nodes.len() as u32 - 1
    }

    /// The first segment of a list that is not empty, and the rest.
    pub fn split(&self, list: u32) -> (u32, u32) {
        self.nodes[list as usize]
    }

    pub fn iter(&self, list: u32) -> impl Iterator<Item = u32> {
        let node = |list: u32| (list != NONE).then(|| self.split(list));
        std::iter::successors(node(list), move |&(_, rest)| node(rest)).map(|(segment, _)| segment)
    }
}
