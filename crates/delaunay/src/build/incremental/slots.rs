//! The slots for cells, dealt out to the workers before each phase and taken back after it.

use std::ops::Range;

use delone_control::{Control, Stop, memory};
use delone_topology::MAX_CELLS;

use crate::build::cells::Cells;
use crate::error::Error;

/// Runs of unused slots. The last is used first.
pub(super) type FreeSlots = Vec<Range<u32>>;

pub(super) struct Store<'a, const N: usize> {
    pub cells: Cells<N>,
    /// For each slot, 1 from when its cell joins a cavity until the slot is used again.
    pub marks: Vec<u8>,
    /// No slot from here on has been dealt.
    end: usize,
    free: FreeSlots,
    /// How much more than the mesh's own rate of cells a vertex to deal.
    generosity: f64,
    /// Slots for each worker on top of that, enough for a cavity.
    reserve: usize,
    control: Control<'a>,
    /// The most slots that memory allows, and the error for more. Small builds never ask.
    limit: Option<(usize, Stop)>,
}

impl<'a, const N: usize> Store<'a, N> {
    /// Cells for each vertex among uniform points, rounded up.
    const USUAL_RATE: f64 = if N == 4 { 6.8 } else { 2.0 };

    pub fn new(first: &Cells<N>, vertices: usize, control: Control<'a>) -> Result<Self, Error> {
        let end = first.corners.len();
        let cells = Cells { corners: first.corners.clone(), links: first.links.clone() };
        let (marks, free) = (vec![0; end], Vec::new());
        let mut store =
            Self { cells, marks, end, free, generosity: 1.25, reserve: 256, control, limit: None };
        // Twice the usual: pages that are never touched cost nothing, and growing costs a copy.
        store.grow((2.0 * Self::USUAL_RATE * vertices as f64) as usize + 2 * store.reserve)?;
        Ok(store)
    }

    /// Slots for the insertion of each share into a mesh of so many `vertices`. Near the limits
    /// the last shares go short.
    pub fn deal(&mut self, shares: &[Vec<u32>], vertices: usize) -> Result<Vec<FreeSlots>, Error> {
        let free: usize = self.free.iter().map(Range::len).sum();
        let rate =
            Self::USUAL_RATE.max((self.end - free) as f64 / vertices as f64) * self.generosity;
        let (reserve, most) = (self.reserve, self.most_slots());
        let wanted = |share: &Vec<u32>| ((rate * share.len() as f64) as usize + reserve).min(most);
        let missing = shares.iter().map(wanted).sum::<usize>().saturating_sub(free);
        if self.end + missing > self.marks.len() {
            self.grow((self.end + missing).max(2 * self.marks.len()))?;
        }
        let end = (self.end + missing).min(self.marks.len());
        self.free.insert(0, self.end as u32..end as u32);
        self.end = end;
        Ok(shares.iter().map(|share| self.take(wanted(share))).collect())
    }

    pub fn take_back(&mut self, slots: FreeSlots) {
        self.free.extend(slots);
    }

    /// Deals more from now on, since a worker lacked slots for a cavity of `faces`. An error if it
    /// was `alone` and had all that there can be.
    pub fn expect_more(&mut self, faces: usize, alone: bool) -> Result<(), Error> {
        let free: usize = self.free.iter().map(Range::len).sum();
        if alone && self.is_full() && free < faces {
            return Err(match self.limit {
                Some((slots, stop)) if slots < MAX_CELLS => stop.into(),
                _ => Error::TooLarge { max_cells: MAX_CELLS },
            });
        }
        self.generosity = (1.25 * self.generosity).min(16.0);
        self.reserve = self.reserve.max(2 * faces);
        Ok(())
    }

    /// Whether every slot that the limits allow has been dealt.
    pub fn is_full(&self) -> bool {
        self.end >= self.most_slots()
    }

    pub fn into_cells(mut self) -> Cells<N> {
        if let Some(never_used) = self.free.iter().find(|run| run.end as usize == self.end) {
            self.end = never_used.start as usize;
        }
        self.cells.corners.truncate(self.end);
        self.cells.links.truncate(self.end);
        self.cells
    }

    fn most_slots(&self) -> usize {
        self.limit.map_or(MAX_CELLS, |(slots, _)| slots.min(MAX_CELLS))
    }

    fn grow(&mut self, slots: usize) -> Result<(), Error> {
        // While growing, one of the two arrays exists twice.
        let slot_bytes = Cells::<N>::SLOT_BYTES * 3 / 2 + 1;
        let bytes = slots.saturating_mul(slot_bytes);
        if self.limit.is_none() && !self.control.is_trifle(bytes) {
            let (room, stop) = self.control.room(0);
            self.limit = Some((room / slot_bytes, stop(bytes)));
        }
        let slots = slots.min(self.most_slots());
        if slots > self.marks.len() {
            self.cells.corners = memory::copied(&self.cells.corners[..self.end], slots)?;
            self.cells.links = memory::copied(&self.cells.links[..self.end], slots)?;
            self.marks = memory::zeroed(slots)?;
        }
        Ok(())
    }

    fn take(&mut self, mut count: usize) -> FreeSlots {
        let mut taken = Vec::new();
        while count > 0 {
            let Some(run) = self.free.pop() else { break };
            let split = run.start + count.min(run.len()) as u32;
            count -= (split - run.start) as usize;
            taken.push(run.start..split);
            self.free.extend((split < run.end).then_some(split..run.end));
        }
        taken.reverse();
        taken
    }
}
