//! The lists of the segments along each constraint, whose label is the head of its list.
//!
//! A list is never changed, only put behind a new head, so the halves of a split share theirs.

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

    pub fn prepend(&mut self, owner: Owner, list: u32) -> u32 {
        self.nodes.push((owner, list));
        self.nodes.len() as u32 - 1
    }

    /// A new list of these owners, in their order.
    pub fn list(&mut self, owners: Vec<Owner>) -> u32 {
        owners.into_iter().rev().fold(NO_OWNERS, |list, owner| self.prepend(owner, list))
    }

    /// The first owner of a list that is not empty, and the rest.
    pub fn split(&self, list: u32) -> (Owner, u32) {
        self.nodes[list as usize]
    }

    pub fn iter(&self, list: u32) -> impl Iterator<Item = Owner> + Clone {
        let node = |list: u32| (list != NO_OWNERS).then(|| self.split(list));
        std::iter::successors(node(list), move |&(_, rest)| node(rest)).map(|(owner, _)| owner)
    }

    /// The numbers of the segments in a list.
    pub fn segments(&self, list: u32) -> impl Iterator<Item = usize> + Clone {
        self.iter(list).filter_map(|owner| owner.segment().ok())
    }
}
