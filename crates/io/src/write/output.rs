//! What every writer is given: the caller's stream, and the limits that it runs under.

use std::io;

use crate::budget::Budget;

/// Where the bytes of a file go. The threads that format it take turns to write.
pub type Stream<'a> = dyn io::Write + Send + 'a;

pub struct Output<'a> {
    pub stream: &'a mut Stream<'a>,
    pub budget: &'a Budget<'a>,
}

impl io::Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
