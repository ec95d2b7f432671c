//! Ctrl-C and its kin remove the temporary files, and then end the process as they would have.

use std::io;

use delone_io::write::Canceller;

#[cfg(unix)]
pub fn cancel_on_signal(canceller: Canceller) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::{iterator::Signals, low_level::emulate_default_handler};

    // Under `nohup`, a hang-up must stay harmless.
    let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hang_up))?;
    std::thread::Builder::new().spawn(move || {
        // With SIGXFSZ caught, passing the limit on file size is an ordinary failed write.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            canceller.cancel();
            // Dying of the signal, not exiting, is what stops a shell's loop.
            let _ = emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
pub fn cancel_on_signal(canceller: Canceller) -> io::Result<()> {
    let cancel = move || {
        canceller.cancel();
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
