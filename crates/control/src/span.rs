//! The work and the span of a computation, for the benchmarks.
//!
//! The work is the processor time of all tasks; the span is that of the longest chain of tasks that must
//! follow each other. No number of cores gives a speedup above their ratio.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

static IS_RECORDING: AtomicBool = AtomicBool::new(false);
static WORK: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// The span of the running task up to some time, and that time.
    static TASK: Cell<(u64, u64)> = const { Cell::new((0, 0)) };
}

/// The result, the work and the span of `job`. Nothing else may run tasks meanwhile.
pub fn record<R>(job: impl FnOnce() -> R) -> (R, Duration, Duration) {
    WORK.store(0, Relaxed);
    IS_RECORDING.store(true, Relaxed);
    resume(0);
    let (result, span) = (job(), pause());
    IS_RECORDING.store(false, Relaxed);
    (result, Duration::from_nanos(WORK.load(Relaxed)), Duration::from_nanos(span))
}

#[inline]
pub(crate) fn is_recording() -> bool {
    IS_RECORDING.load(Relaxed)
}

pub(crate) fn run_both(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    let timed = |task: &mut (dyn FnMut() + Send)| {
        resume(0);
        task();
        pause()
    };
    let before = pause();
    let (a, b) = rayon::join(|| timed(a), || timed(b));
    resume(before + a.max(b));
}

/// Lets the other threads run, so that on few cores tasks overlap as they would on many.
#[inline]
pub(crate) fn take_turns() {
    if is_recording() {
        let span = pause();
        std::thread::yield_now();
        resume(span);
    }
}

fn resume(span: u64) {
    TASK.set((span, thread_time()));
}

/// Returns the span so far.
fn pause() -> u64 {
    let (span, since) = TASK.get();
    let spent = thread_time() - since;
    WORK.fetch_add(spent, Relaxed);
    span + spent
}

/// In nanoseconds.
fn thread_time() -> u64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Spins on the task's own clock, so that other load changes nothing.
    fn spend(milliseconds: u64) {
        let end = thread_time() + milliseconds * 1_000_000;
        while thread_time() < end {}
    }

    #[test]
    fn the_span_is_the_longest_chain() {
        resume(0);
        spend(10);
        run_both(&mut || spend(40), &mut || run_both(&mut || spend(30), &mut || spend(50)));
        assert!((60..90).contains(&(pause() / 1_000_000)));
    }
}
