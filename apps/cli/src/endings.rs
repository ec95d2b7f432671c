//! The ends that no job can return from: Ctrl-C and its kin, and memory refused to code that cannot
//! fail. A thread of its own removes the temporary files, and then ends the process.

use std::io;

use delone_io::write::Canceller;

/// After an interrupt, any `farewell` goes to standard error.
#[cfg(unix)]
pub fn watch(canceller: Canceller, farewell: Option<&'static str>) -> io::Result<()> {
    use signal_hook::consts::{SIGABRT, SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::{iterator::Signals, low_level::emulate_default_handler};

    // Under `nohup`, a hang-up must stay harmless.
    let hang_up = (!unix::is_ignored(SIGHUP)).then_some(SIGHUP);
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ, SIGABRT].into_iter().chain(hang_up))?;
    std::thread::Builder::new().stack_size(1 << 17).spawn(move || {
        // With SIGXFSZ caught, passing the limit on file size is an ordinary failed write.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            canceller.cancel();
            if signal == SIGABRT {
                unix::exit_if_out_of_memory();
            } else {
                unix::say(farewell.unwrap_or_default());
            }
            // Dying of the signal, not exiting, is what stops a shell's loop.
            let _ = emulate_default_handler(signal);
        }
    })?;
    unix::delay_aborts()
}

/// A `Vec` that is refused memory aborts, and stable Rust has no hook for that. The allocator cannot
/// end the run itself, since it does not know whether its caller has a better answer. So it only
/// notes the refusal, and the abort is caught.
#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

    #[global_allocator]
    static ALLOCATOR: Noting = Noting;

    struct Noting;

    fn noted(block: *mut u8) -> *mut u8 {
        if block.is_null() {
            WAS_REFUSED.store(true, SeqCst);
        }
        block
    }

    // SAFETY: every call goes to the system's allocator as it came, under the same contract.
    unsafe impl GlobalAlloc for Noting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            // SAFETY: as above.
            noted(unsafe { System.alloc(layout) })
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            // SAFETY: as above.
            noted(unsafe { System.alloc_zeroed(layout) })
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            // SAFETY: as above.
            noted(unsafe { System.realloc(block, layout, size) })
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            // SAFETY: as above.
            unsafe { System.dealloc(block, layout) }
        }
    }

    /// Holds a thread that aborts until the watcher has cleaned up. It may hold the lock that the
    /// watcher needs, so not for ever.
    pub fn delay_aborts() -> std::io::Result<()> {
        let wait = || {
            std::thread::sleep(std::time::Duration::from_secs(5));
            exit_if_out_of_memory();
        };
        // SAFETY: sleeping, loading an atomic, `write` and `_exit` are all safe in a signal handler.
        unsafe { signal_hook::low_level::register(libc::SIGABRT, wait) }.map(drop)
    }

    /// Takes no lock and no memory.
    pub fn say(text: &str) {
        // SAFETY: the pointer and the length are those of a live string.
        unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
    }

    pub fn exit_if_out_of_memory() {
        if WAS_REFUSED.load(SeqCst) {
            say("error: out of memory: the system refused an allocation\n");
            signal_hook::low_level::exit(1);
        }
    }

    pub fn is_ignored(signal: libc::c_int) -> bool {
        // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills
        // it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }
}

#[cfg(not(unix))]
pub fn watch(canceller: Canceller, farewell: Option<&'static str>) -> io::Result<()> {
    let cancel = move || {
        canceller.cancel();
        eprint!("{}", farewell.unwrap_or_default());
        std::process::exit(130);
    };
    ctrlc::set_handler(cancel).map_err(io::Error::other)
}

/// For the thread that finds its files cancelled: the one that did it is about to end the process,
/// and an exit from here would give the wrong code.
pub fn await_end() -> ! {
    loop {
        std::thread::park();
    }
}
