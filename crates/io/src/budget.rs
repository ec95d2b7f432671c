//! The memory that one read or write holds, under its [`Control`].
//!
//! Every array whose size follows the data is made or grown here. So it counts toward the limit, a
//! refusal is an error and not an abort, and a loop that fills one can be interrupted.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use delone_control::{CHUNK, Control, Phase, Stop, memory, tasks};

/// Asking the system takes microseconds, so it is asked once for this many bytes at most.
const GRAIN: usize = 1 << 16;

/// Counts arrays from their making until the budget itself is dropped.
pub struct Budget<'a> {
    pub control: Control<'a>,
    /// The bytes of the whole read or write.
    held: Arc<AtomicUsize>,
    /// This budget's part of them.
    own: AtomicUsize,
}

impl<'a> Budget<'a> {
    pub fn new(control: Control<'a>) -> Self {
        Self { control, held: Arc::default(), own: AtomicUsize::new(0) }
    }

    /// For arrays that are freed before the work ends. Drop it with them.
    pub fn scratch(&self) -> Self {
        Self { control: self.control, held: self.held.clone(), own: AtomicUsize::new(0) }
    }

    /// The bytes that are left.
    pub fn room(&self) -> usize {
        self.control.room(self.held.load(Relaxed)).0
    }

    /// The bytes that this budget counts.
    pub fn own(&self) -> usize {
        self.own.load(Relaxed)
    }

    /// Stops counting its arrays, which have all been freed.
    pub fn release(&self) {
        self.held.fetch_sub(self.own.swap(0, Relaxed), Relaxed);
    }

    fn afford(&self, bytes: usize) -> Result<(), Stop> {
        match self.held.load(Relaxed) {
            held if bytes < GRAIN - held % GRAIN => self.control.check(),
            held => self.control.afford(held, bytes),
        }
    }

    /// Counts `len` items that the caller is about to allocate.
    pub fn claim<T>(&self, len: usize) -> Result<(), Stop> {
        let bytes = len.saturating_mul(size_of::<T>());
        self.afford(bytes)?;
        self.held.fetch_add(bytes, Relaxed);
        self.own.fetch_add(bytes, Relaxed);
        Ok(())
    }

    /// Room for `more` items.
    #[inline]
    pub fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
        if more > items.capacity() - items.len() {
            self.grow(items, more)
        } else {
            self.control.check()
        }
    }

    #[cold]
    fn grow<T>(&self, items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
        let (capacity, len) = (items.capacity(), items.len());
        // Near the limit, the unused half of one array would be missing for the next.
        let is_tight = capacity > CHUNK && self.afford(self.held.load(Relaxed)).is_err();
        let step = if is_tight { capacity / 16 } else { capacity };
        let added = step.max(more - (capacity - len));
        self.claim::<T>(added)?;
        let refusal = Stop::OutOfMemory { bytes: added.saturating_mul(size_of::<T>()) };
        items.try_reserve_exact(added.saturating_add(capacity - len)).map_err(|_| refusal)
    }

    #[inline]
    pub fn push<T>(&self, items: &mut Vec<T>, item: T) -> Result<(), Stop> {
        self.reserve(items, 1).map(|()| items.push(item))
    }

    /// Appends a short run of items.
    #[inline]
    pub fn extend<T>(
        &self,
        items: &mut Vec<T>,
        more: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    ) -> Result<(), Stop> {
        let more = more.into_iter();
        self.reserve(items, more.len()).map(|()| items.extend(more))
    }

    /// Pads or cuts to `len` items.
    pub fn resize<T: Clone>(&self, items: &mut Vec<T>, len: usize, item: T) -> Result<(), Stop> {
        self.reserve(items, len.saturating_sub(items.len())).map(|()| items.resize(len, item))
    }

    pub fn filled<T: Clone>(&self, item: T, len: usize) -> Result<Vec<T>, Stop> {
        self.claim::<T>(len)?;
        memory::filled(item, len)
    }

    /// Any number of items.
    pub fn collect<T>(&self, items: impl IntoIterator<Item = T>) -> Result<Vec<T>, Stop> {
        let (mut items, mut all) = (items.into_iter(), Vec::new());
        self.reserve(&mut all, items.size_hint().0)?;
        items.try_for_each(|item| self.push(&mut all, item))?;
        Ok(all)
    }

    /// `item` of each index below `len`, on all threads.
    pub fn tabulate<T: Copy + Send>(
        &self,
        phase: Phase,
        len: usize,
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, Stop> {
        self.claim::<T>(len)?;
        self.control.tabulate(phase, (len, CHUNK), item)
    }

    /// The items in order. `lead` must follow that order, and be below `bound`.
    ///
    /// One long sort could not be interrupted, so they are first dealt into piles by their leads.
    pub fn sorted<T: Ord + Copy + Default + Send>(
        &self,
        phase: Phase,
        items: impl Iterator<Item = T> + Clone,
        bound: usize,
        lead: impl Fn(&T) -> u32,
    ) -> Result<Vec<T>, Stop> {
        const PILES: usize = 256;
        let shift = bound.div_ceil(PILES).next_power_of_two().ilog2();
        let pile = |item: &T| (lead(item) >> shift) as usize;
        let mut sizes = [0; PILES];
        items
            .clone()
            .try_for_each(|item| self.control.check().map(|()| sizes[pile(&item)] += 1))?;
        let (len, mut all) = (sizes.iter().sum(), Vec::new());
        self.reserve(&mut all, len)?;
        for range in tasks::ranges(len, CHUNK) {
            self.resize(&mut all, range.end, T::default())?;
        }
        let mut rest = &mut all[..];
        let piles = sizes.map(|size| rest.split_off_mut(..size).unwrap_or_default());
        let mut next = [0; PILES];
        items.into_iter().try_for_each(|item| {
            let pile = pile(&item);
            piles[pile][next[pile]] = item;
            next[pile] += 1;
            self.control.check()
        })?;
        if len <= CHUNK {
            all.sort_unstable();
        } else {
            let sort = |pile: &mut [T]| self.control.check().map(|()| tasks::sort(pile));
            self.control.map(phase, piles.into_iter(), sort)?;
        }
        Ok(all)
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.release();
    }
}
