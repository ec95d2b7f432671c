//! A shared pointer like `Arc`, for values that mostly die young on the thread that made them.
//!
//! An operation on a lazy number costs an `Arc` an allocation and about six atomic updates, several times
//! its arithmetic. So each thread keeps its latest values in a *nursery*, counts their handles with plain
//! integers, and reuses their memory (a form of biased reference counting).
//!
//! While a value is in a nursery, its handles number `local + shared - BIAS`. Only that nursery's thread
//! touches `local`, which stays from 1 to far below `BIAS`, so no other thread can bring `shared` to zero.
//! The value leaves when `local` reaches zero, when its place is needed, or when the thread ends. From then
//! on its handles number `shared`.
//!
//! Values that die while another is being dropped wait in a list, so dropping never recurses.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr::NonNull;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

#[cfg(test)]
mod tests;

/// One for each value of a `u8`.
const PLACES: usize = 256;
const BIAS: usize = 1 << (usize::BITS - 2);

/// A type with a nursery on each thread. Implement it with [`nursed!`].
pub(crate) trait Nursed: Sized + 'static {
    fn with_nursery<R>(work: impl FnOnce(&Nursery<Self>) -> R) -> R;

    /// Sees that the nursery is [closed](Nursery::close) when the thread ends. False if it is too late.
    fn close_at_exit() -> bool;
}

/// The nursery has no destructor, so it can be reached while other thread-locals are dropped.
macro_rules! nursed {
    ($type:ty) => {
        const _: () = {
            use $crate::counted::{Nursed, Nursery};

            struct Closer;

            impl Drop for Closer {
                fn drop(&mut self) {
                    NURSERY.with(Nursery::close);
                }
            }

            thread_local! {
                static NURSERY: Nursery<$type> = const { Nursery::new() };
                static CLOSER: Closer = const { Closer };
            }

            impl Nursed for $type {
                #[inline(always)]
                fn with_nursery<R>(work: impl FnOnce(&Nursery<Self>) -> R) -> R {
                    NURSERY.with(work)
                }

                fn close_at_exit() -> bool {
                    CLOSER.try_with(|_| ()).is_ok()
                }
            }
        };
    };
}
pub(crate) use nursed;

struct Block<T> {
    shared: AtomicUsize,
    local: Cell<u16>,
    /// Where it is in a nursery, if it is in one.
    place: u8,
    /// In a list of dead or of spare blocks.
    next: Link<T>,
    value: MaybeUninit<T>,
}

type Pointer<T> = NonNull<Block<T>>;
type Link<T> = Cell<Option<Pointer<T>>>;

pub(crate) struct Counted<T: Nursed>(Pointer<T>);

// SAFETY: as for `Arc`. A block's cells are touched by its nursery's thread alone, or after its last handle.
unsafe impl<T: Nursed + Send + Sync> Send for Counted<T> {}
// SAFETY: as above.
unsafe impl<T: Nursed + Send + Sync> Sync for Counted<T> {}
impl<T: Nursed + RefUnwindSafe> UnwindSafe for Counted<T> {}
impl<T: Nursed + RefUnwindSafe> RefUnwindSafe for Counted<T> {}

pub(crate) struct Nursery<T> {
    places: [Link<T>; PLACES],
    turn: Cell<u8>,
    /// Blocks whose values are still to be dropped.
    dead: Link<T>,
    is_burying: Cell<bool>,
    /// Blocks without values, and how many more may join them.
    spare: Link<T>,
    room: Cell<usize>,
    is_open: Cell<bool>,
}

impl<T: Nursed> Counted<T> {
    /// The value is made once it has a block, so that it is written in place: a copy would stall on its
    /// narrow fields.
    #[inline(always)]
    pub fn new(value: impl FnOnce() -> T) -> Self {
        let pointer = T::with_nursery(Nursery::admit);
        // SAFETY: the block is fresh, and this is its one handle.
        unsafe { (&raw mut (*pointer.as_ptr()).value).write(MaybeUninit::new(value())) };
        Self(pointer)
    }

    /// Whether there may be another handle. It errs toward yes in another thread's nursery.
    pub fn is_shared(&self) -> bool {
        let shared = self.block().shared.load(Relaxed);
        self.local().map_or(shared, |local| shared + usize::from(local.get()) - BIAS) > 1
    }

    pub fn address(&self) -> usize {
        self.0.addr().get()
    }

    #[inline(always)]
    fn block(&self) -> &Block<T> {
        // SAFETY: a block lives as long as any handle.
        unsafe { self.0.as_ref() }
    }

    /// The plain count, if the value is in this thread's nursery.
    #[inline(always)]
    fn local(&self) -> Option<&Cell<u16>> {
        let block = self.block();
        let resident = T::with_nursery(|nursery| nursery.places[usize::from(block.place)].get());
        (resident == Some(self.0)).then_some(&block.local)
    }
}

impl<T: Nursed> Deref for Counted<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: `new` wrote the value, and it is dropped after the last handle.
        unsafe { self.block().value.assume_init_ref() }
    }
}

impl<T: Nursed> Clone for Counted<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self.local() {
            Some(local) if local.get() < u16::MAX => local.set(local.get() + 1),
            // Only leaked handles can count so high.
            _ if self.block().shared.fetch_add(1, Relaxed) > 2 * BIAS => std::process::abort(),
            _ => {}
        }
        Self(self.0)
    }
}

impl<T: Nursed> Drop for Counted<T> {
    #[inline(always)]
    fn drop(&mut self) {
        let weight = match self.local() {
            Some(local) if local.get() > 1 => return local.set(local.get() - 1),
            Some(_) => {
                T::with_nursery(|it| it.places[usize::from(self.block().place)].set(None));
                BIAS
            }
            None => 1,
        };
        // SAFETY: that weight was this handle's, or the nursery's for this last local handle.
        T::with_nursery(|nursery| unsafe { nursery.release(self.0, weight) });
    }
}

impl<T: Nursed> Nursery<T> {
    pub const fn new() -> Self {
        Self {
            places: [const { Cell::new(None) }; PLACES],
            turn: Cell::new(0),
            dead: Cell::new(None),
            is_burying: Cell::new(false),
            spare: Cell::new(None),
            room: Cell::new(0),
            is_open: Cell::new(false),
        }
    }

    /// Sends every value out, and frees the spare blocks.
    pub fn close(&self) {
        self.is_open.set(false);
        self.room.set(0);
        self.places.iter().filter_map(Cell::take).for_each(|pointer| self.send_out(pointer));
        // SAFETY: spare blocks come from `Box`, and nothing else points to them.
        std::iter::from_fn(|| pop(&self.spare)).for_each(|it| drop(unsafe { boxed(it) }));
    }

    /// A block with one handle and no value yet.
    #[inline(always)]
    fn admit(&self) -> Pointer<T> {
        let pointer = match pop(&self.spare) {
            Some(pointer) => {
                self.room.set(self.room.get() + 1);
                pointer
            }
            None => {
                let pointer = self.allocate();
                if !self.is_open.get() {
                    return pointer;
                }
                pointer
            }
        };
        let place = self.turn.replace(self.turn.get().wrapping_add(1));
        // SAFETY: nothing else points to a spare or new block.
        let block = unsafe { &mut *pointer.as_ptr() };
        (block.shared, block.local, block.place) = (BIAS.into(), 1.into(), place);
        if let Some(older) = self.places[usize::from(place)].replace(Some(pointer)) {
            self.send_out(older);
        }
        pointer
    }

    /// A block of no nursery, with one handle. The first opens this nursery.
    #[inline(never)]
    fn allocate(&self) -> Pointer<T> {
        if !self.is_open.get() && T::close_at_exit() {
            self.is_open.set(true);
            self.room.set(PLACES);
        }
        let (shared, local, next, value) = (1.into(), 0.into(), None.into(), MaybeUninit::uninit());
        Box::leak(Box::new(Block { shared, local, place: 0, next, value })).into()
    }

    /// Moves the local handles of a block that has just lost its place to its shared count.
    #[inline(never)]
    fn send_out(&self, pointer: Pointer<T>) {
        // SAFETY: the bias is the nursery's to give up, and keeps the block alive until then.
        unsafe { self.release(pointer, BIAS - usize::from(pointer.as_ref().local.get())) }
    }

    /// Takes `weight` off the shared count, and drops the value if none is left.
    ///
    /// # Safety
    ///
    /// The caller holds that weight.
    #[inline(always)]
    unsafe fn release(&self, pointer: Pointer<T>, weight: usize) {
        // SAFETY: the weight keeps the block alive.
        let shared = unsafe { &pointer.as_ref().shared };
        // Whoever holds all of the weight has no rival, and needs no atomic update.
        if shared.load(Acquire) == weight || shared.fetch_sub(weight, AcqRel) == weight {
            // SAFETY: no handle is left.
            unsafe { push(&self.dead, pointer) };
            if !self.is_burying.get() {
                self.bury();
            }
        }
    }

    #[inline(never)]
    fn bury(&self) {
        self.is_burying.set(true);
        while let Some(pointer) = pop(&self.dead) {
            // SAFETY: a dead block has a value and no handle, and has just left its only list.
            unsafe {
                (*pointer.as_ptr()).value.assume_init_drop();
                match self.room.get().checked_sub(1) {
                    Some(room) => {
                        self.room.set(room);
                        push(&self.spare, pointer);
                    }
                    None => drop(boxed(pointer)),
                }
            }
        }
        self.is_burying.set(false);
    }
}

/// # Safety
///
/// The block is allocated, and the caller gives up the only pointer to it.
#[inline(always)]
unsafe fn push<T>(list: &Link<T>, pointer: Pointer<T>) {
    // SAFETY: as promised.
    unsafe { pointer.as_ref() }.next.set(list.replace(Some(pointer)));
}

#[inline(always)]
fn pop<T>(list: &Link<T>) -> Option<Pointer<T>> {
    let pointer = list.get()?;
    // SAFETY: a list owns what `push` gave it.
    list.set(unsafe { pointer.as_ref() }.next.get());
    Some(pointer)
}

/// # Safety
///
/// As for [`push`].
unsafe fn boxed<T>(pointer: Pointer<T>) -> Box<Block<T>> {
    // SAFETY: every block was leaked from a `Box`.
    unsafe { Box::from_raw(pointer.as_ptr()) }
}
