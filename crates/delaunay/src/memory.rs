//! Large arrays: allocation that can fail, huge pages, and sharing between threads.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU8, AtomicU32};

use bytemuck::Zeroable;
use rayon::prelude::*;

use crate::Error;
use crate::site::Site;

/// Items in one piece of a parallel pass over an array. Small inputs stay on the calling thread.
pub(crate) const CHUNK: usize = 1 << 14;

// SAFETY: a site holds only floats and integers, for which all-zero bits are a value.
unsafe impl<const D: usize> Zeroable for Site<D> {}

/// `len` zeroed items, whose pages cost nothing until they are touched.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>, Error> {
    let mut items = bytemuck::allocation::try_zeroed_vec(len)
        .map_err(|()| Error::OutOfMemory { bytes: len.saturating_mul(size_of::<T>()) })?;
    prefer_huge_pages(&mut items);
    Ok(items)
}

/// A copy of `items`, padded with zeros to `len`.
pub(crate) fn copied<T: Zeroable + Copy + Send + Sync>(
    items: &[T],
    len: usize,
) -> Result<Vec<T>, Error> {
    let mut copy = zeroed(len)?;
    copy[..items.len()]
        .par_chunks_mut(CHUNK)
        .zip(items.par_chunks(CHUNK))
        .for_each(|(to, from)| to.copy_from_slice(from));
    Ok(copy)
}

/// Faulting in small pages would take a tenth of a build.
#[cfg(target_os = "linux")]
pub(crate) fn prefer_huge_pages<T>(items: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = items.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let len = size_of_val(items).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the range lies inside `items`, and this advice changes no contents.
        unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn prefer_huge_pages<T>(_: &mut [T]) {}

/// Three quarters of the physical memory. A system that overcommits refuses no allocation: it kills
/// the process later, so the limit has to be ours.
pub(crate) fn default_limit() -> usize {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        // SAFETY: `sysconf` has no preconditions.
        let sizes = unsafe { [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|n| libc::sysconf(n)) };
        if let [Ok(pages), Ok(page_size)] = sizes.map(usize::try_from) {
            return (pages / 4 * 3).saturating_mul(page_size);
        }
    }
    usize::MAX
}

/// Starts to load `item` into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(_item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it changes nothing.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(_item).cast());
    }
}

/// The same words, writable from several threads.
pub(crate) fn shared_words(words: &mut [u32]) -> &[AtomicU32] {
    // SAFETY: an atomic integer has the size of its integer and, at this width, its alignment. The
    // exclusive borrow lasts as long as the result.
    unsafe { std::slice::from_raw_parts(words.as_mut_ptr().cast(), words.len()) }
}

/// The same bytes, writable from several threads.
pub(crate) fn shared_bytes(bytes: &mut [u8]) -> &[AtomicU8] {
    // SAFETY: as in `shared_words`.
    unsafe { std::slice::from_raw_parts(bytes.as_mut_ptr().cast(), bytes.len()) }
}

const _: () = assert!(align_of::<AtomicU32>() == align_of::<u32>());
