//! The lists of the segments along each constraint, whose label is the head of its list.
//!
//! A list is never changed, only put behind a new head, so the halves of a split share theirs. Where
//! many segments overlap, long lists share their tails: a pass over all edges must not read each whole.

use delone_control::{Stop, memory};

/// The empty list.
pub(super) const NO_OWNERS: u32 = u32::MAX;

const HULL: u32 = 1 << 31;

/// What holds an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Owner(pub u32);

impl Owner {
    /// The edge of the hull with this number, where the domain reaches that far.
    pub fn hull(edge: usize) -> Self {
        Self(HULL | edge as u32)
    }

    /// The number of its segment, or else of its edge of the hull.
    #[inline]
    pub fn segment(self) -> Result<usize, usize> {
        if self.0 < HULL { Ok(self.0 as usize) } else { Err((self.0 - HULL) as usize) }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Owners {
    /// An owner, and the rest of its list.
    nodes: Vec<(Owner, u32)>,
}

impl Owners {
    /// The entries of all lists, past and present.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn reserve(&mut self, more: usize) -> Result<(), Stop> {
        memory::reserve(&mut self.nodes, more)
    }

    pub fn prepend(&mut self, owner: Owner, list: u32) -> u32 {
        self.nodes.push((owner, list));
        self.nodes.len() as u32 - 1
    }

    /// A new list of these owners, in their order.
    pub fn list(&mut self, owners: Vec<Owner>) -> u32 {
        owners.into_iter().rev().fold(NO_OWNERS, |list, owner| self.prepend(owner, list))
    }

    /// Makes the entries of owners that are `gone`, which no present list has, name segment 0.
    pub fn forget(&mut self, gone: impl Fn(Owner) -> bool) {
        self.nodes.iter_mut().filter(|node| gone(node.0)).for_each(|node| node.0 = Owner(0));
    }

    /// The first owner of a list that is not empty, and the rest.
    pub fn split(&self, list: u32) -> (Owner, u32) {
        self.nodes[list as usize]
    }

    pub fn iter(&self, list: u32) -> impl Iterator<Item = Owner> + Clone {
        let node = |list: u32| (list != NO_OWNERS).then(|| self.split(list));
        std::iter::successors(node(list), move |&(_, rest)| node(rest)).map(|(owner, _)| owner)
    }

    /// What `add` makes of each list, from its first owner and what it made of the rest.
    pub fn summaries<T: Copy, F: Fn(Owner, T) -> T>(
        &self,
        empty: T,
        add: F,
    ) -> impl Fn(u32) -> T + use<T, F> {
        let mut all: Vec<T> = Vec::with_capacity(self.nodes.len());
        for &(owner, rest) in &self.nodes {
            all.push(add(owner, all.get(rest as usize).copied().unwrap_or(empty)));
        }
        move |list| all.get(list as usize).copied().unwrap_or(empty)
    }

    /// Shows `visit` the owners in `lists`, and those in a shared tail only once.
    pub fn visit_all(&self, lists: impl Iterator<Item = u32>, mut visit: impl FnMut(Owner)) {
        let mut is_seen = vec![false; self.nodes.len()];
        for mut list in lists {
            while list != NO_OWNERS && !std::mem::replace(&mut is_seen[list as usize], true) {
                let (owner, rest) = self.split(list);
                visit(owner);
                list = rest;
            }
        }
    }

    /// The numbers of the segments in a list.
    pub fn segments(&self, list: u32) -> impl Iterator<Item = usize> + Clone {
        self.iter(list).filter_map(|owner| owner.segment().ok())
    }
}
