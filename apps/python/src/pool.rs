//! Where work runs. Whatever may use rayon goes through here, since rayon's global pool has no
//! threads after a fork.
//!
//! Work owns its data, so its caller can leave on Ctrl-C without waiting for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// The queries between two looks at the stop flag.
const BATCH: usize = 1 << 20;

struct State {
    pool: Option<Arc<ThreadPool>>,
    /// The process that started the pool.
    process: u32,
    /// 0 leaves the choice to rayon.
    threads: usize,
}

/// Locked only under the GIL, which `os.fork` holds too: no child finds it locked.
fn state(_: Python) -> MutexGuard<'static, State> {
    static STATE: Mutex<State> = Mutex::new(State { pool: None, process: 0, threads: 0 });
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    if state.process != std::process::id() {
        // Dropping it would take locks that the parent's threads may have held.
        std::mem::forget(state.pool.take());
        state.process = std::process::id();
    }
    state
}

fn pool(py: Python) -> PyResult<Arc<ThreadPool>> {
    let mut state = state(py);
    if let Some(pool) = &state.pool {
        return Ok(pool.clone());
    }
    let builder = ThreadPoolBuilder::new().thread_name(|index| format!("delone-{index}"));
    let pool = builder.num_threads(state.threads).build();
    let pool = pool.map_err(|e| PyRuntimeError::new_err(format!("cannot start threads: {e}")))?;
    Ok(state.pool.insert(Arc::new(pool)).clone())
}

#[pyfunction]
pub fn set_threads(py: Python, threads: usize) {
    let mut state = state(py);
    (state.threads, state.pool) = (threads, None);
}

/// Runs `work` on the pool without the GIL. If a signal handler raises, this sets the flag that
/// `work` is given and returns at once.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&AtomicBool) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let stop = Arc::new(AtomicBool::new(false));
    if rayon::current_thread_index().is_some() {
        // A size function has called back. Waiting here could leave no thread for the work.
        return py.detach(|| guarded(|| work(&stop)));
    }
    let (sender, mut receiver) = mpsc::sync_channel(1);
    let flag = stop.clone();
    pool(py)?.spawn(move || drop(sender.send(guarded(|| work(&flag)))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(lost) => return Err(internal_error(&lost.to_string())),
        }
        if let Err(signal) = py.check_signals() {
            stop.store(true, Relaxed);
            // Later calls get fresh threads; these end with their work.
            state(py).pool = None;
            return Err(signal);
        }
    }
}

/// [`run`] for short work that borrows, and so is always waited for.
pub fn finish<T: Send>(py: Python, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    let pool = pool(py)?;
    py.detach(|| pool.install(|| guarded(work)))
}

/// Joins the answers to `queries`, asked a batch at a time until `stop` is set.
pub fn in_batches<Q, A>(
    queries: &[Q],
    stop: &AtomicBool,
    answer: impl Fn(&[Q]) -> PyResult<Vec<A>>,
) -> PyResult<Vec<A>> {
    let (first, rest) = queries.split_at(queries.len().min(BATCH));
    let mut answers = answer(first)?;
    answers.reserve_exact(answers.len() / BATCH * rest.len());
    for batch in rest.chunks(BATCH) {
        if stop.load(Relaxed) {
            return Err(PyKeyboardInterrupt::new_err(()));
        }
        answers.append(&mut answer(batch)?);
    }
    Ok(answers)
}

fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Err(internal_error(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic")))
    })
}

fn internal_error(cause: &str) -> PyErr {
    PyRuntimeError::new_err(format!("a bug in delone: {cause}"))
}
