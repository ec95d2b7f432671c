//! Running tasks on the current rayon pool or, without the feature `parallel`, in turn.
//!
//! A lone task runs on the calling thread and starts no pool. Results come in the order of the
//! tasks, so nothing depends on the number of threads. Rayon is called from one function that is
//! not generic: its iterators would be compiled anew for every pass.

use std::cell::Cell;
use std::cmp::Ordering;
use std::convert::Infallible;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::{Control, Failure, Phase, Stop};

/// `0..len` in pieces of `chunk`.
pub fn ranges(len: usize, chunk: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    (0..len).step_by(chunk).map(move |start| start..len.min(start + chunk))
}

thread_local!(static IS_ALONE: Cell<bool> = const { Cell::new(false) });

/// Runs `work` with all its tasks on this thread. A pool of one would start a thread.
pub fn alone<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(bool);

    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ALONE.set(self.0);
        }
    }

    let _restore = Restore(IS_ALONE.replace(true));
    work()
}

/// How many tasks can run at once. Asking starts the pool.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    if !IS_ALONE.get() {
        return rayon::current_num_threads();
    }
    1
}

/// Called where tasks can get in each other's way. It does nothing, unless a span is being recorded.
#[inline]
pub fn take_turns() {
    #[cfg(all(feature = "span", unix))]
    crate::span::take_turns();
}

/// Runs both, perhaps at once.
pub fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut a, mut b, mut first, mut second) = (Some(a), Some(b), None, None);
    run_both(&mut || first = a.take().map(|a| a()), &mut || second = b.take().map(|b| b()));
    first.zip(second).expect("both have run")
}

fn run_both(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    #[cfg(all(feature = "span", unix))]
    if crate::span::is_recording() {
        return crate::span::run_both(a, b);
    }
    #[cfg(feature = "parallel")]
    if !IS_ALONE.get() {
        rayon::join(|| crate::float_mode::run(a), || crate::float_mode::run(b));
        return;
    }
    a();
    b();
}

fn run_all(tasks: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    if tasks.len() <= 1 {
        return tasks.for_each(work);
    }
    let middle = tasks.start.midpoint(tasks.end);
    run_both(&mut || run_all(tasks.start..middle, work), &mut || run_all(middle..tasks.end, work));
}

/// The result of `work` on each task.
pub fn map<T: Send, R: Send>(
    tasks: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    // Plain loops: this is compiled for every pass, and adapters would double that.
    let (tasks, mut results) = (tasks.into_iter(), Vec::new());
    if cfg!(not(feature = "parallel")) || tasks.size_hint().1.is_some_and(|most| most <= 1) {
        for task in tasks {
            results.push(work(task));
        }
        return results;
    }
    let mut slots = Vec::new();
    for task in tasks {
        slots.push(Mutex::new((Some(task), None)));
    }
    run_all(0..slots.len(), &|number| {
        let slot = &mut *slots[number].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&work);
    });
    for slot in &mut slots {
        if let Ok((_, result)) = slot.get_mut() {
            results.push(result.take().expect("every task has run"));
        }
    }
    results
}

/// Runs `work` on each task.
pub fn each<T: Send>(tasks: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    map(tasks, work);
}

/// Sorts, unstably, and the same for any number of threads. An order that contradicts itself may
/// panic.
pub fn sort_by<T: Send>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering + Sync + Copy) {
    if items.len() <= 1 << 16 {
        return items.sort_unstable_by(compare);
    }
    let (below, _, above) = items.select_nth_unstable_by(items.len() / 2, compare);
    let compare = &compare;
    join(|| sort_by(below, *compare), || sort_by(above, *compare));
}

/// [`sort_by`] in the items' own order.
pub fn sort<T: Ord + Send>(items: &mut [T]) {
    sort_by(items, T::cmp);
}

/// What `slot` holds, made on first use.
pub fn cached<T>(slot: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    let Ok(value) = try_cached(slot, || Ok::<T, Infallible>(make()));
    value
}

/// [`cached`], where making can fail. A failure is not kept.
pub fn try_cached<T, E>(slot: &OnceLock<T>, make: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    // Made outside the lock: a thread that waits in rayon may run another caller of this.
    slot.get().map_or_else(|| make().map(|value| slot.get_or_init(|| value)), Ok)
}

#[doc(hidden)]
impl Control<'_> {
    /// [`map`] that reports each task, and ends with the error of the first that fails or is
    /// interrupted. Later ones may not run.
    pub fn map<T: Send, R: Send, E: Send + From<Stop>>(
        self,
        phase: Phase,
        tasks: impl ExactSizeIterator<Item = T>,
        work: impl Fn(T) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        let (total, done, failed) =
            (tasks.len(), AtomicUsize::new(0), AtomicUsize::new(usize::MAX));
        let attempt = |task| -> Result<R, E> {
            self.check()?;
            let result = work(task)?;
            self.report(phase, done.fetch_add(1, Relaxed) + 1, Some(total))?;
            Ok(result)
        };
        let mut all = Vec::with_capacity(total);
        if total <= 1 {
            for task in tasks {
                all.push(attempt(task)?);
            }
            return Ok(all);
        }
        let results = map(tasks.enumerate(), |(number, task)| {
            (number < failed.load(Relaxed))
                .then(|| attempt(task).inspect_err(|_| _ = failed.fetch_min(number, Relaxed)))
        });
        for result in results.into_iter().flatten() {
            all.push(result?);
        }
        Ok(all)
    }

    /// What `look` finds at the lowest index below `len` at which it finds anything.
    pub fn find_first<T: Send>(
        self,
        phase: Phase,
        (len, chunk): (usize, usize),
        look: impl Fn(usize) -> Option<T> + Sync,
    ) -> Result<Option<T>, Stop> {
        let search = |mut range: Range<usize>| {
            range.find_map(&look).map(Failure::Defect).map_or(Ok(()), Err)
        };
        Ok(Failure::verdict(self.map(phase, ranges(len, chunk), search).map(drop))?.err())
    }

    /// [`find_first`](Self::find_first), for a checker.
    pub fn first_defect<D: Send>(
        self,
        len: usize,
        look: impl Fn(usize) -> Option<D> + Sync,
    ) -> Result<(), Failure<D>> {
        self.find_first(Phase::Checking, (len, 4096), look)?
            .map(Failure::Defect)
            .map_or(Ok(()), Err)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::{Progress, scramble};

    #[test]
    fn long_sorts_agree_with_the_standard_one() {
        let mut items: Vec<u64> = (0..300_000).map(|k| scramble(k) % 1000).collect();
        let mut expected = items.clone();
        expected.sort_unstable();
        sort(&mut items);
        assert_eq!(items, expected);
    }

    #[test]
    fn work_that_is_alone_stays_on_its_thread() {
        let thread = || std::thread::current().id();
        assert_eq!(alone(|| (threads(), map(0..9, |_| thread()))), (1, vec![thread(); 9]));
        assert!(!IS_ALONE.get());
    }

    #[test]
    fn the_first_failure_is_returned() {
        let fail = |bytes| if bytes % 7 == 3 { Err(Stop::OutOfMemory { bytes }) } else { Ok(()) };
        let result = Control::new().map(Phase::Checking, 0..1000, fail);
        assert_eq!(result, Err(Stop::OutOfMemory { bytes: 3 }));
    }

    #[test]
    fn an_interrupt_skips_the_tasks_that_have_not_begun() {
        let (flag, ran) = (AtomicBool::new(false), AtomicUsize::new(0));
        let observer = |progress: Progress| _ = flag.fetch_or(progress.done >= 10, Relaxed);
        let control = Control::new().interrupt(&flag).progress(&observer);
        let result = control.tabulate(Phase::Tracing, (100_000, 1), |_| ran.fetch_add(1, Relaxed));
        assert_eq!(result, Err(Stop::Interrupted));
        assert!((10..1000).contains(&ran.into_inner()));
    }
}
