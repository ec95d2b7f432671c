//! What every call from C runs inside: the default floating-point mode, on the caller's thread
//! alone, with a panic turned into a code and not printed.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;

use delone::in_default_float_mode;
use delone_control::tasks;

use crate::status::{DELONE_INTERNAL, DELONE_OK, Failure, Status};

thread_local! {
    /// Whether this thread is doing our work. A program that links statically may have Rust of its
    /// own, whose panics are still to be printed.
    pub static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

pub fn enter(work: impl FnOnce() -> Result<(), Failure>) -> Status {
    silence_panics();
    let was_inside = IS_INSIDE.replace(true);
    let outcome =
        panic::catch_unwind(AssertUnwindSafe(|| in_default_float_mode(|| tasks::alone(work))));
    IS_INSIDE.set(was_inside);
    let result = outcome.unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Failure { status: DELONE_INTERNAL, message: format!("a bug in Delone: {text}") })
    });
    result.map_or_else(Failure::report, |()| DELONE_OK)
}

fn silence_panics() {
    type Hook = Box<dyn Fn(&PanicHookInfo) + Send + Sync>;
    static EARLIER: OnceLock<Hook> = OnceLock::new();
    // A thread that is unwinding may not touch the hook.
    if !std::thread::panicking() {
        EARLIER.get_or_init(|| {
            let earlier = panic::take_hook();
            panic::set_hook(Box::new(|info| {
                if let Some(earlier) = EARLIER.get().filter(|_| !IS_INSIDE.get()) {
                    earlier(info);
                }
            }));
            earlier
        });
    }
}
