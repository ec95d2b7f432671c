//! Threads that last for one call, so that none is left to trouble a fork, an unloading or a leak checker.

use std::num::NonZero;
use std::thread;

use delone::in_default_float_mode;
use rayon::ThreadPoolBuilder;

use crate::boundary::IS_INSIDE;

/// With fewer, a thread would take longer to start than it saves.
const POINTS_FOR_A_THREAD: usize = 4096;

/// Runs `work` on at most `most` threads, or one for each core if that is 0. Where the system
/// refuses threads it runs on the caller's, since no result depends on their number.
pub fn run<R: Send>(most: usize, points: usize, work: impl FnOnce() -> R + Send) -> R {
    let useful = points / POINTS_FOR_A_THREAD;
    let count = match most {
        0 if useful > 1 => thread::available_parallelism().map_or(1, NonZero::get).min(useful),
        _ => most.min(useful),
    };
    if count <= 1 {
        return work();
    }
    // Declared first, and so dropped last: the threads end when the pool is gone.
    let mut workers = Workers(Vec::new());
    let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
        let builder = thread::Builder::new().name(format!("delone-{}", worker.index()));
        workers.0.push(builder.spawn(|| {
            IS_INSIDE.set(true);
            worker.run();
        })?);
        Ok(())
    });
    let pool = builder.build();
    match &pool {
        Ok(pool) => pool.install(|| in_default_float_mode(work)),
        Err(_) => work(),
    }
}

struct Workers(Vec<thread::JoinHandle<()>>);

impl Drop for Workers {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|worker| drop(worker.join()));
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;
    use std::process::Command;

    use delone_control::tasks;

    use super::*;
    use crate::boundary::enter;
    use crate::status::{DELONE_INTERNAL, delone_message};

    #[test]
    fn threads_are_as_many_as_are_allowed_and_useful() {
        let count = |most, points| tasks::alone(|| run(most, points, tasks::threads));
        assert_eq!([count(3, 1 << 20), count(1, 1 << 20), count(9, 9000)], [3, 1, 2]);
        assert_eq!([count(0, 100), count(usize::MAX, 100)], [1, 1]);
    }

    #[test]
    fn a_panic_on_any_thread_becomes_a_code() {
        for threads in [1, 2] {
            let fail = |task| assert!(task < 50, "{}", "é".repeat(600));
            let status = enter(|| {
                run(threads, 1 << 20, || tasks::each(0..100, fail));
                Ok(())
            });
            // SAFETY: the message is this thread's, and ends in a zero.
            let message = unsafe { CStr::from_ptr(delone_message()) }.to_str().unwrap();
            assert_eq!(status, DELONE_INTERNAL);
            assert_eq!(message, format!("a bug in Delone: {}", "é".repeat(503)));
        }
    }

    #[test]
    fn and_is_not_printed() {
        let mut tests = Command::new(std::env::current_exe().unwrap());
        let output = tests.args(["--nocapture", "a_panic_on_any_thread"]).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"));
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    }
}
