//! Changing what a front end has lent out, without changing it for those who hold it.

use std::sync::Arc;

use delone_control::Control;

use crate::failure::Failure;

/// `owner` to change, which is first copied if it is shared. That takes about so many `bytes`.
pub fn unshared<'a, O: Clone>(
    owner: &'a mut Arc<O>,
    bytes: usize,
    control: Control,
) -> Result<&'a mut O, Failure> {
    if Arc::strong_count(owner) > 1 {
        control.afford(0, bytes)?;
    }
    Ok(Arc::make_mut(owner))
}
