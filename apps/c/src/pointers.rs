//! C's pointers as references, after every check that can be made. `name` is the parameter's.
//!
//! What cannot be checked is the safety condition of each function here, and the header's contract:
//! a pointer that is not null leads to as many items as it is said to, which nothing else changes
//! during the call, and a handle is one that this library made and has not freed.

use std::mem::MaybeUninit;
use std::ptr::null_mut;

use crate::status::Failure;

fn check<T>(pointer: *const T, name: &str) -> Result<(), Failure> {
    if pointer.is_null() {
        Err(Failure::argument(format!("`{name}` is null")))
    } else if !pointer.is_aligned() {
        Err(Failure::argument(format!("`{name}` is not aligned to {} bytes", align_of::<T>())))
    } else {
        Ok(())
    }
}

pub unsafe fn slice<'a, T>(start: *const T, len: usize, name: &str) -> Result<&'a [T], Failure> {
    if len == 0 {
        return Ok(&[]);
    }
    check(start, name)?;
    // Indices have 32 bits, and a larger count is most often a negative one.
    let bytes = len.checked_mul(size_of::<T>()).filter(|_| len < 1 << 31);
    let bytes = bytes.filter(|&bytes| isize::try_from(bytes).is_ok());
    if bytes.and_then(|bytes| start.addr().checked_add(bytes)).is_none() {
        return Err(Failure::argument(format!("`{name}` cannot have {len} items")));
    }
    // SAFETY: it is aligned, not null and not too long, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(start, len) })
}

pub unsafe fn optional_slice<'a, T>(
    start: *const T,
    len: usize,
    name: &str,
) -> Result<Option<&'a [T]>, Failure> {
    // SAFETY: the condition is the same.
    (!start.is_null()).then(|| unsafe { slice(start, len, name) }).transpose()
}

pub unsafe fn one<'a, T>(pointer: *const T, name: &str) -> Result<&'a T, Failure> {
    // SAFETY: the condition is the same.
    unsafe { slice(pointer, 1, name) }.map(|all| &all[0])
}

pub unsafe fn optional<'a, T>(pointer: *const T, name: &str) -> Result<Option<&'a T>, Failure> {
    // SAFETY: the condition is the same.
    (!pointer.is_null()).then(|| unsafe { one(pointer, name) }).transpose()
}

pub unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T, Failure> {
    check(pointer, name)?;
    // SAFETY: it is aligned and not null, and the caller vouches that nothing else uses it.
    Ok(unsafe { &mut *pointer })
}

/// A place for a result, which need not be initialized, and holds `cleared` if the call fails.
pub unsafe fn output<'a, T>(place: *mut T, cleared: T, name: &str) -> Result<&'a mut T, Failure> {
    // SAFETY: the condition is the same, and `MaybeUninit` has the layout of what it holds.
    Ok(unsafe { exclusive(place.cast::<MaybeUninit<T>>(), name) }?.write(cleared))
}

/// Leaves at `place` a handle of what `make` returns, or null.
pub unsafe fn create<T>(
    place: *mut *mut T,
    name: &str,
    make: impl FnOnce() -> Result<T, Failure>,
) -> Result<(), Failure> {
    // SAFETY: the condition is the same.
    let place = unsafe { output(place, null_mut(), name) }?;
    *place = Box::into_raw(Box::new(make()?));
    Ok(())
}

pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() && handle.is_aligned() {
        // SAFETY: `create` made it from a box, and the caller gives it up.
        drop(unsafe { Box::from_raw(handle) });
    }
}
