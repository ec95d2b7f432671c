//! Following a build from outside, and stopping it.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::Error;

#[derive(Clone, Copy, Default)]
pub(crate) struct Watch<'a> {
    pub interrupt: Option<&'a AtomicBool>,
    pub observer: Option<&'a (dyn Fn(&'static str) + Sync)>,
}

impl Watch<'_> {
    /// An error once the build is interrupted.
    #[inline]
    pub fn check(self) -> Result<(), Error> {
        let is_set = self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed));
        if is_set { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Marks the end of a step.
    pub fn end(self, step: &'static str) -> Result<(), Error> {
        self.observer.inspect(|observer| observer(step));
        self.check()
    }
}
