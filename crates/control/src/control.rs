//! The one value that carries an interrupt, a memory limit and progress into every step.

use std::alloc::{Layout, handle_alloc_error};
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::{Stop, system};

/// Asking the system costs more than a step of this many bytes is worth.
const TRIFLE: usize = 1 << 20;

/// A way to stop long work, to bound its memory and to follow it.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Control<'a> {
    interrupt: Option<&'a AtomicBool>,
    memory_limit: Option<usize>,
    progress: Option<&'a (dyn Fn(Progress) + Sync)>,
    /// For callers that cannot return a [`Stop`], and so should try whatever the estimates say.
    is_heedless: bool,
}

/// A kind of step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reading a file.
    Reading,
    /// Copying and sorting the points.
    Preparing,
    /// Triangulating.
    Building,
    /// Turning the cells into their final arrays.
    Finishing,
    /// Inserting segments.
    Constraining,
    /// Adding points for quality.
    Refining,
    /// Choosing or measuring cells.
    Selecting,
    /// Tracing Voronoi cells.
    Tracing,
    /// Locating or interpolating.
    Querying,
    /// Filling a grid.
    Rasterizing,
    /// Checking a mesh.
    Checking,
    /// Drawing a picture.
    Drawing,
    /// Writing a file.
    Writing,
}

/// How far one pass of a step has come. A step may make several passes, each from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The kind of step.
    pub phase: Phase,
    /// The work done, in units of the pass's own.
    pub done: u64,
    /// All its work, where that is known ahead.
    pub total: Option<u64>,
}

impl<'a> Control<'a> {
    /// No interrupt, no progress, and the default memory limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops with [`Stop::Interrupted`] soon after another thread sets `flag`.
    pub fn interrupt(self, flag: &'a AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Stops with [`Stop::MemoryLimit`] before the arrays of any one step take more than `bytes`.
    ///
    /// The default is three quarters of the physical memory or of the control group's limit, and
    /// no more than is still free of those. Limits on the address space, as from `ulimit -v`, hold
    /// either way. Linux tells all of these, macOS the first, and other systems none.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Calls `observer` as work gets done: from any thread, and so not always in order.
    pub fn progress(self, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self { progress: Some(observer), ..self }
    }

    /// [`Stop::Interrupted`] once the flag is set.
    #[inline]
    pub fn check(self) -> Result<(), Stop> {
        let is_set = self.interrupt.is_some_and(|flag| flag.load(Relaxed));
        if is_set { Err(Stop::Interrupted) } else { Ok(()) }
    }
}

#[doc(hidden)]
impl Control<'_> {
    /// Tells the observer, and then [checks](Self::check).
    pub fn report(self, phase: Phase, done: usize, total: Option<usize>) -> Result<(), Stop> {
        if let Some(observer) = self.progress {
            observer(Progress { phase, done: done as u64, total: total.map(|total| total as u64) });
        }
        self.check()
    }

    /// Whether a step that holds so many bytes may take `more`. A system that overcommits refuses
    /// no allocation but kills the process later, so every large array is asked for here first.
    pub fn afford(self, held: usize, more: usize) -> Result<(), Stop> {
        self.check()?;
        let all = held.saturating_add(more);
        match self.memory_limit {
            Some(limit) if all > limit => Err(Stop::MemoryLimit { limit }),
            _ if all <= TRIFLE => Ok(()),
            _ => match self.room(held) {
                (room, stop) if more > room => Err(stop(more)),
                _ => Ok(()),
            },
        }
    }

    /// The same, without any memory limit that was set.
    pub fn within_the_system(self) -> Self {
        Self { memory_limit: self.memory_limit.map(|_| usize::MAX), ..self }
    }

    /// Whether a step may hold so many bytes in all, and that is known without asking the system.
    pub fn is_trifle(self, bytes: usize) -> bool {
        bytes <= TRIFLE.min(self.memory_limit.unwrap_or(TRIFLE))
    }

    /// The bytes that a step which holds so many may still take, and the error for a need of more.
    pub fn room(self, held: usize) -> (usize, impl Fn(usize) -> Stop + Copy + use<>) {
        let (limit, free) = match self.memory_limit {
            _ if self.is_heedless => (usize::MAX, usize::MAX),
            Some(limit) => (limit, system::free_addresses()),
            None => {
                let (limit, free) = system::default_limit_and_free();
                (limit, free.min(system::free_addresses()))
            }
        };
        let allowed = limit.saturating_sub(held);
        let stop = move |bytes| match allowed <= free {
            true => Stop::MemoryLimit { limit },
            false => Stop::OutOfMemory { bytes },
        };
        (allowed.min(free), stop)
    }

    /// For a short step that must not be left half done.
    pub fn unstoppable() -> Self {
        Self { is_heedless: true, ..Self::default() }
    }

    /// Runs `work` for a caller that has no way to fail. Refused memory ends the process, as it
    /// does for a `Vec`.
    pub fn heedless<T>(work: impl FnOnce(Control) -> Result<T, Stop>) -> T {
        work(Self::unstoppable()).unwrap_or_else(|stop| {
            let bytes = if let Stop::OutOfMemory { bytes } = stop { bytes } else { 0 };
            handle_alloc_error(Layout::array::<u8>(bytes).unwrap_or(Layout::new::<u8>()))
        })
    }
}

impl fmt::Debug for Control<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Control").field("interrupt", &self.interrupt))
            .field("memory_limit", &self.memory_limit)
            .finish_non_exhaustive()
    }
}
