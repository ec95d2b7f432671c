//! The arrays of the growing mesh, and its free slots.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use delone_control::{Control, Stop, memory};
use delone_topology::MAX_CELLS;

use super::numbering::Slots;
use super::ownership::RUN_BITS;
use super::sphere::Format;
use crate::build::cells::Cells;
use crate::error::Error;

/// What a [`View`](super::view::View) is of.
pub(super) struct Arrays<const N: usize> {
    pub cells: Cells<N>,
    /// For each slot, 1 from when its cell joins a cavity until the slot is used again.
    pub marks: Vec<u8>,
    /// The blocks of each slot's sphere, and one more.
    pub spheres: Vec<[u32; N]>,
    pub format: Format,
    pub local_numbers: Vec<u32>,
    pub hints: Vec<u32>,
}

/// The slots that no worker has.
pub(super) struct Pool(Mutex<Free>);

struct Free {
    /// Never handed out.
    fresh: Range<u32>,
    given_back: Vec<Range<u32>>,
}

impl Pool {
    /// Some slots, if there are any.
    pub fn take(&self) -> Option<Range<u32>> {
        let Free { fresh, given_back } = &mut *self.free();
        given_back.pop().or_else(|| {
            let start = fresh.start;
            fresh.start = fresh.end.min(start + (start / 256).clamp(64, 2048));
            (start < fresh.start).then_some(start..fresh.start)
        })
    }

    pub fn give_back(&self, runs: impl Iterator<Item = Range<u32>>) {
        self.free().given_back.extend(runs.filter(|run| !run.is_empty()));
    }

    pub fn is_empty(&self) -> bool {
        let free = self.free();
        free.fresh.is_empty() && free.given_back.is_empty()
    }

    /// No slot from here on has been used.
    pub fn end(&self) -> usize {
        self.free().fresh.start as usize
    }

    fn free(&self) -> MutexGuard<'_, Free> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Store<'a, const N: usize> {
    pub arrays: Arrays<N>,
    pub pool: Pool,
    control: Control<'a>,
    /// The bytes that memory allows, and the error for more. Small builds never ask.
    limit: Option<(usize, Stop)>,
}

impl<'a, const N: usize> Store<'a, N> {
    /// Cells for each vertex among uniform points, rounded up.
    const USUAL_RATE: f64 = if N == 4 { 6.9 } else { 2.05 };
    /// What a slot must have: while the arrays grow, one of the two exists twice.
    const LEAST_BYTES: usize = Cells::<N>::SLOT_BYTES * 3 / 2 + 1;

    pub fn new(first: Cells<N>, vertices: usize, control: Control<'a>) -> Result<Self, Error> {
        let end = first.corners.len() as u32;
        let arrays = Arrays {
            cells: first,
            marks: vec![0; end as usize],
            spheres: Vec::new(),
            format: Format::None,
            local_numbers: memory::zeroed(vertices)?,
            hints: memory::zeroed(vertices.div_ceil(1 << RUN_BITS))?,
        };
        let pool = Pool(Mutex::new(Free { fresh: end..end, given_back: Vec::new() }));
        let mut store = Self { arrays, pool, control, limit: None };
        store.grow_for((Self::USUAL_RATE * vertices as f64) as usize + 64)?;
        Ok(store)
    }

    /// Makes more slots, and drops the spheres. An error if the limits allow none.
    pub fn grow(&mut self) -> Result<(), Error> {
        let before = self.arrays.marks.len();
        self.grow_for(before + before / 8)?;
        match self.limit {
            _ if self.arrays.marks.len() > before => Ok(()),
            Some((_, stop)) if before < MAX_CELLS => Err(stop.into()),
            _ => Err(Error::TooLarge { max_cells: MAX_CELLS }),
        }
    }

    /// Makes room for about so many `cells`, which is cheaper now than when most are there.
    pub fn expect(&mut self, cells: usize) -> Result<(), Error> {
        let is_tight = cells > self.arrays.marks.len() / 3 * 2;
        let is_free = cells <= self.roomy_slots(1) / 2;
        if is_tight && is_free { self.grow_for(cells) } else { Ok(()) }
    }

    /// Makes room for spheres in `format`, or else in the nearest that memory allows. Returns whether
    /// they have to be computed.
    pub fn keep_spheres(&mut self, mut format: Format) -> bool {
        let slots = self.arrays.marks.len();
        if format == Format::Doubles && slots > self.roomy_slots(2) {
            format = Format::Singles;
        }
        if slots > self.roomy_slots(1) {
            format = Format::None;
        }
        let Arrays { spheres, format: kept, .. } = &mut self.arrays;
        if format.blocks() != kept.blocks() {
            *spheres = Vec::new();
            match memory::zeroed(slots * format.blocks() + 1) {
                Ok(room) => *spheres = room,
                Err(_) => format = Format::None,
            }
        }
        std::mem::replace(kept, format) != format && format != Format::None
    }

    pub fn into_slots(self) -> Slots<N> {
        let (end, is_roomy) = (self.pool.end(), self.arrays.marks.len() <= self.roomy_slots(1));
        let Arrays { mut cells, mut spheres, marks, .. } = self.arrays;
        cells.corners.truncate(end);
        cells.links.truncate(end);
        spheres.truncate(end);
        spheres.shrink_to_fit();
        let spare = match spheres.len() == end {
            true => Some(spheres),
            false => is_roomy.then(|| memory::zeroed(end).ok()).flatten(),
        };
        Slots { cells, bytes: marks, spare }
    }

    /// The most slots that leave room for so many `blocks` of spheres each, for numbering the cells,
    /// and for the points themselves.
    fn roomy_slots(&self, blocks: usize) -> usize {
        let room = self.limit.map_or(usize::MAX, |(room, _)| room);
        let for_points = 64 * self.arrays.local_numbers.len();
        room.saturating_sub(for_points) / (Cells::<N>::SLOT_BYTES + 16 * blocks + 5)
    }

    /// Grows to twice the slots `needed`, if it can: pages that are never touched cost nothing, and
    /// growing costs a copy.
    fn grow_for(&mut self, needed: usize) -> Result<(), Error> {
        let bytes = needed.saturating_mul(2 * Self::LEAST_BYTES);
        if self.limit.is_none() && !self.control.is_trifle(2 * bytes) {
            let (room, stop) = self.control.room(0);
            self.limit = Some((room, stop(bytes)));
        }
        let most = match self.limit {
            Some((room, _)) if needed > self.roomy_slots(1) => room / Self::LEAST_BYTES,
            _ => self.roomy_slots(1),
        };
        let (slots, end) = ((2 * needed).min(most).min(MAX_CELLS), self.pool.end());
        let Arrays { cells, marks, spheres, format, .. } = &mut self.arrays;
        if slots > marks.len() {
            (*spheres, *format) = (Vec::new(), Format::None);
            cells.corners = memory::copied(&cells.corners[..end], slots)?;
            cells.links = memory::copied(&cells.links[..end], slots)?;
            *marks = memory::copied(&marks[..end], slots)?;
            self.pool.free().fresh.end = slots as u32;
        }
        Ok(())
    }
}
