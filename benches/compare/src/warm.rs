//! Touching memory just before a run needs it.
//!
//! A virtual machine may hand idle memory back to its host, and the next touch then costs many times
//! the usual. A process of its own pays that here, so no run's time or peak memory includes it.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::children;

/// No system has smaller pages.
const PAGE: usize = 4096;

/// Leaves at least `mib` of freshly used memory free.
pub fn up(bench: &Bench, mib: f64) -> Result<()> {
    let mib = (mib.ceil() as usize).to_string();
    let status = Command::new(&bench.program).args([children::FLAG, "warm", &mib]).status()?;
    ensure!(status.success(), "cannot warm {mib} MiB: {status}");
    Ok(())
}

/// The child. Huge and small pages come from different free lists, and a run may want either.
pub fn touch(mib: usize) -> Result<()> {
    let mut arrays = [delone_control::memory::zeroed(mib << 20)?, vec![0_u8; mib << 20]];
    for array in &mut arrays {
        array.iter_mut().step_by(PAGE).for_each(|byte| *byte = 1);
    }
    std::hint::black_box(&arrays);
    Ok(())
}
