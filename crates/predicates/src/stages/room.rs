//! Space for the components of one evaluation: on the stack, and never cleared.
//!
//! Clearing it would take longer than all of stage B of orient2d.

use alloc::boxed::Box;
use core::mem::{self, MaybeUninit};

/// Space that is handed out from its start.
pub(super) struct Room<'a> {
    free: &'a mut [MaybeUninit<f64>],
    /// Whether a request was refused. Everything computed since is void.
    ran_out: bool,
}

/// The result of `work`, in a room of `N` doubles or, if that runs out, in a larger one on the heap.
#[inline(always)]
pub(super) fn with_room<const N: usize, R>(work: impl Fn(&mut Room<'_>) -> R) -> R {
    let room = &mut Room { free: &mut [const { MaybeUninit::uninit() }; N], ran_out: false };
    let result = work(room);
    if room.ran_out { on_heap(8 * N, &work) } else { result }
}

#[cold]
#[inline(never)]
fn on_heap<R>(size: usize, work: &dyn Fn(&mut Room<'_>) -> R) -> R {
    let room = &mut Room { free: &mut Box::new_uninit_slice(size), ran_out: false };
    let result = work(room);
    if room.ran_out { on_heap(8 * size, work) } else { result }
}

impl<'a> Room<'a> {
    /// What `write` pushes, which is at most `most` components. It may use the rest of the room
    /// meanwhile.
    #[inline(always)]
    pub(super) fn append(
        &mut self,
        most: usize,
        write: impl FnOnce(&mut Components<'_>, &mut Room<'_>),
    ) -> &'a [f64] {
        let Some((slots, free)) = self.free.split_at_mut_checked(most) else {
            self.ran_out = true;
            return &[];
        };
        let (mut components, mut rest) =
            (Components { slots, length: 0 }, Room { free, ran_out: false });
        write(&mut components, &mut rest);
        self.ran_out |= rest.ran_out;
        let length = components.length;
        let (written, free) = mem::take(&mut self.free).split_at_mut(length);
        self.free = free;
        // SAFETY: `Components::push` writes each slot before it counts it, and no other
        // `Components` has the lifetime of these, so none can have taken their place.
        #[allow(unsafe_code)]
        unsafe {
            &*(core::ptr::from_ref(written) as *const [f64])
        }
    }
}

/// Collects the components of a result, dropping zeros.
pub(super) struct Components<'a> {
    slots: &'a mut [MaybeUninit<f64>],
    length: usize,
}

impl Components<'_> {
    #[inline(always)]
    pub(super) fn push(&mut self, component: f64) {
        self.slots[self.length].write(component);
        self.length += usize::from(component != 0.0);
    }

    /// Pushes the low half of an error-free sum and returns the high half.
    #[inline(always)]
    pub(super) fn keep_low(&mut self, (high, low): (f64, f64)) -> f64 {
        self.push(low);
        high
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_runs_out_of_room_starts_again_in_more() {
        let total = with_room::<2, _>(|room| {
            let outer = room.append(1, |outer, rest| {
                let all = rest.append(100, |all, _| (0..100).for_each(|k| all.push(k.into())));
                outer.push(all.len() as f64);
            });
            outer.iter().sum::<f64>()
        });
        assert_eq!(total, 99.0);
    }
}
