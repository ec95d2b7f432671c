//! Large arrays: allocation that can fail, huge pages, and sharing between threads.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU8, AtomicU32};

use bytemuck::Zeroable;

use crate::{CHUNK, Control, Phase, Stop, tasks};

fn refusal<T>(len: usize) -> Stop {
    Stop::OutOfMemory { bytes: len.saturating_mul(size_of::<T>()) }
}

/// `len` zeroed items, whose pages cost nothing until they are touched.
pub fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>, Stop> {
    let items = bytemuck::allocation::try_zeroed_vec(len).map_err(|()| refusal::<T>(len))?;
    prefer_huge_pages(&items);
    Ok(items)
}

/// An empty vector that is cheap to fill with `len` items.
pub fn with_room<T>(len: usize) -> Result<Vec<T>, Stop> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| refusal::<T>(len))?;
    prefer_huge_pages(&items);
    Ok(items)
}

/// `len` times `item`.
pub fn filled<T: Clone>(item: T, len: usize) -> Result<Vec<T>, Stop> {
    let mut items = with_room(len)?;
    items.resize(len, item);
    Ok(items)
}

/// Room for `more` items, growing as a `Vec` does.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
    items.try_reserve(more).map_err(|_| refusal::<T>(more.max(items.len())))
}

/// Room for `more` items, and no more than that.
pub fn reserve_exactly<T>(items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
    items.try_reserve_exact(more).map_err(|_| refusal::<T>(more))?;
    prefer_huge_pages(items);
    Ok(())
}

/// A copy of `items`, padded with zeros to `len`.
pub fn copied<T: Zeroable + Copy + Send + Sync>(items: &[T], len: usize) -> Result<Vec<T>, Stop> {
    let mut copy = zeroed(len)?;
    let pairs = copy[..items.len()].chunks_mut(CHUNK).zip(items.chunks(CHUNK));
    tasks::each(pairs, |(to, from)| to.copy_from_slice(from));
    Ok(copy)
}

#[doc(hidden)]
impl Control<'_> {
    /// `item` of each index below `len`, `chunk` to a task.
    pub fn tabulate<T: Copy + Send>(
        self,
        phase: Phase,
        (len, chunk): (usize, usize),
        item: impl Fn(usize) -> T + Sync,
    ) -> Result<Vec<T>, Stop> {
        self.afford(0, len.saturating_mul(size_of::<T>()))?;
        let mut items = with_room(len)?;
        let parts = items.spare_capacity_mut()[..len].chunks_mut(chunk).enumerate();
        self.map(phase, parts, |(part, slots)| {
            (part * chunk..).zip(slots).for_each(|(index, slot)| _ = slot.write(item(index)));
            Ok::<_, Stop>(())
        })?;
        // SAFETY: `map` succeeds only if every task ran, and together they wrote `len` slots.
        unsafe { items.set_len(len) };
        Ok(items)
    }
}

/// Faulting in small pages would take a tenth of a build.
///
/// The advice covers every page of the allocation. On a part of it, it would split the mapping,
/// which could then grow only by a copy.
pub fn prefer_huge_pages<T>(_items: &Vec<T>) {
    #[cfg(target_os = "linux")]
    if let bytes @ 0x20_0000.. = _items.capacity() * size_of::<T>()
        && let Some([_, page]) = crate::system::physical_pages()
    {
        let start = _items.as_ptr().cast::<u8>().cast_mut();
        let before = start.addr() % page;
        // SAFETY: each page of the range holds a part of the allocation, and this advice changes no
        // contents.
        unsafe {
            libc::madvise(start.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE)
        };
    }
}

/// Starts to load `item` into the cache.
#[inline(always)]
pub fn prefetch<T>(item: &T) {
    prefetch_at(std::slice::from_ref(item), 0);
}

/// Starts to load an item into the cache. An index out of range does no harm.
#[inline(always)]
pub fn prefetch_at<T>(_items: &[T], _index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and at any address it changes nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_items.as_ptr().wrapping_add(_index).cast());
    }
}

/// The same words, writable from several threads.
#[inline]
pub fn shared_words(words: &mut [u32]) -> &[AtomicU32] {
    // SAFETY: an atomic integer has the size of its integer and, at this width, its alignment. The
    // exclusive borrow lasts as long as the result.
    unsafe { std::slice::from_raw_parts(words.as_mut_ptr().cast(), words.len()) }
}

/// The same bytes, writable from several threads.
#[inline]
pub fn shared_bytes(bytes: &mut [u8]) -> &[AtomicU8] {
    // SAFETY: as in `shared_words`.
    unsafe { std::slice::from_raw_parts(bytes.as_mut_ptr().cast(), bytes.len()) }
}

const _: () = assert!(align_of::<AtomicU32>() == align_of::<u32>());

/// Returns to the system what the allocator keeps of freed arrays, for work that must stay small.
pub fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this touches no memory that is in use.
    unsafe {
        libc::malloc_trim(0)
    };
}
