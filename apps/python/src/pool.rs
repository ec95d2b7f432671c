//! Where work runs. Whatever may use rayon goes through here, since rayon's global pool has no
//! threads after a fork.
//!
//! Work owns its data, so its caller can leave on Ctrl-C without waiting for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use delone::in_default_float_mode;
use delone_io::write::Transaction;
use delone_workflow::{Control, Failure, Progress, Run};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::front::{Warnings, exception};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// An edit of up to this many points is too quick to need Ctrl-C.
pub const SHORT_EDIT: usize = 1 << 14;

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
    // A thread that finds no room for its own variables ends the process.
    Control::new().afford(0, 2 << 20).map_err(|stop| exception(stop.into()))?;
    let builder = ThreadPoolBuilder::new().thread_name(|index| format!("delone-{index}"));
    let pool = builder.num_threads(state.threads).build();
    let pool = pool.map_err(|e| exception(Failure::no_thread(e)))?;
    Ok(state.pool.insert(Arc::new(pool)).clone())
}

#[pyfunction]
pub fn set_threads(py: Python, threads: usize) {
    let mut state = state(py);
    (state.threads, state.pool) = (threads, None);
}

/// Calls `function` with subnormal numbers kept, whatever a library has set for this thread.
#[pyfunction]
#[pyo3(signature = (function, *arguments))]
pub fn unflushed<'py>(
    function: &Bound<'py, PyAny>,
    arguments: &Bound<'py, PyTuple>,
) -> PyResult<Bound<'py, PyAny>> {
    in_default_float_mode(|| function.call1(arguments))
}

/// The context variable that holds the memory limit and the function that is told of progress.
#[pyfunction]
pub fn limits(py: Python) -> PyResult<Bound<PyAny>> {
    static VARIABLE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let variable = VARIABLE.get_or_try_init(py, || {
        let default = PyDict::new(py);
        default.set_item("default", (py.None(), py.None()))?;
        let class = py.import("contextvars")?.getattr("ContextVar")?;
        class.call(("delone.limits",), Some(&default)).map(Bound::unbind)
    })?;
    Ok(variable.bind(py).clone())
}

fn current_limits(py: Python) -> PyResult<(Control<'static>, Option<Bound<PyAny>>)> {
    let (memory, observer): (Option<usize>, _) = limits(py)?.call_method0("get")?.extract()?;
    Ok((memory.into_iter().fold(Control::new(), Control::memory_limit), observer))
}

/// What the caller and the work both see.
#[derive(Default)]
struct Shared {
    stop: AtomicBool,
    progress: Mutex<Option<Progress>>,
}

/// Runs `work` on the pool without the GIL, and commits its files. If a signal handler or the
/// progress function raises, this interrupts the work, removes its files and returns at once.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&mut Run) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (control, observer) = current_limits(py)?;
    let (shared, files) = (Arc::new(Shared::default()), Transaction::new());
    let (own, canceller, is_observed) = (shared.clone(), files.canceller(), observer.is_some());
    let job = move || {
        let note = |progress| {
            *own.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress)
        };
        let control = control.interrupt(&own.stop);
        let control = if is_observed { control.progress(&note) } else { control };
        let warnings = Warnings::default();
        let result = guarded(|| {
            let mut run = Run::new(&warnings, control, files);
            work(&mut run).and_then(|result| run.commit().map(|()| result))
        });
        (result, warnings)
    };
    let conclude = |(result, warnings): (PyResult<T>, Warnings)| warnings.issue(py).and(result);
    if rayon::current_thread_index().is_some() {
        // A size function has called back. Waiting here could leave no thread for the work.
        return conclude(py.detach(job));
    }
    let (sender, mut receiver) = mpsc::sync_channel(1);
    pool(py)?.spawn(move || drop(sender.send(job())));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(outcome) => return conclude(outcome),
            Err(RecvTimeoutError::Timeout) => {}
            Err(lost) => return Err(internal_error(&lost.to_string())),
        }
        let latest = shared.progress.lock().unwrap_or_else(PoisonError::into_inner).take();
        let tell = |(observer, Progress { phase, done, total, .. }): (&Bound<PyAny>, _)| {
            observer.call1((format!("{phase:?}").to_lowercase(), done, total)).map(drop)
        };
        if let Err(raised) =
            py.check_signals().and_then(|()| observer.as_ref().zip(latest).map_or(Ok(()), tell))
        {
            shared.stop.store(true, Relaxed);
            canceller.cancel();
            // Later calls get fresh threads; these end with their work.
            state(py).pool = None;
            return Err(raised);
        }
    }
}

/// [`run`] for short work that borrows, and so is always waited for. Only the memory limit holds.
pub fn finish<T: Send>(
    py: Python,
    work: impl FnOnce(&mut Run) -> Result<T, Failure> + Send,
) -> PyResult<T> {
    let (pool, control, warnings) = (pool(py)?, current_limits(py)?.0, Warnings::default());
    let job = || guarded(|| work(&mut Run::new(&warnings, control, Transaction::new())));
    let result = py.detach(|| pool.install(job));
    warnings.issue(py).and(result)
}

/// Changes a `mesh` whose clones are shares: in place if that `is_short`, and else a copy, which
/// leaves the mesh to fall back on.
pub fn edit<M: Clone + Send + 'static, T: Send + 'static>(
    py: Python,
    mesh: &mut M,
    is_short: bool,
    change: impl FnOnce(&mut M, &mut Run) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    if is_short {
        return finish(py, |run| change(mesh, run));
    }
    let mut copy = mesh.clone();
    let result;
    (*mesh, result) = run(py, move |run| change(&mut copy, run).map(|it| (copy, it)))?;
    Ok(result)
}

fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> PyResult<T> {
    let result =
        catch_unwind(AssertUnwindSafe(|| in_default_float_mode(work))).map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            internal_error(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic"))
        })?;
    result.map_err(exception)
}

fn internal_error(cause: &str) -> PyErr {
    PyRuntimeError::new_err(format!("a bug in delone: {cause}"))
}
