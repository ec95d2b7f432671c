//! Options, set by key so that more can come.

use delone::Control;

use crate::boundary::enter;
use crate::pointers;
use crate::status::{Failure, Status};

/// The name of an option.
pub type Key = i32;

/// The most threads that a call uses. 1 keeps the work on the caller's; 0, the default, is one for
/// each core.
pub const DELONE_THREADS: Key = 100;
/// The bytes that the arrays of any one step may take. By default, three quarters of the memory.
pub const DELONE_MEMORY_LIMIT: Key = 101;
/// The most points that crossings and refinement may add. By default, 20 million.
pub const DELONE_MAX_ADDED_POINTS: Key = 102;
/// Refines until no edge is longer.
pub const DELONE_EDGE_LENGTH: Key = 103;
/// Refines triangles until no angle is smaller: in degrees, up to 35.
pub const DELONE_MIN_ANGLE: Key = 104;
/// Refines triangles until none is larger.
pub const DELONE_MAX_AREA: Key = 105;
/// Refines a solid until no circumradius is more than this times the shortest edge: at least 1.1.
pub const DELONE_QUALITY: Key = 106;
/// Refines a solid until no tetrahedron is larger.
pub const DELONE_MAX_VOLUME: Key = 107;

/// Limits and bounds, for any number of calls.
#[derive(Clone, Copy, Default)]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) max_added_points: Option<usize>,
    pub(crate) edge_length: Option<f64>,
    pub(crate) min_angle: Option<f64>,
    pub(crate) max_area: Option<f64>,
    pub(crate) quality: Option<f64>,
    pub(crate) max_volume: Option<f64>,
}

impl Options {
    pub(crate) fn control(&self) -> Control<'static> {
        self.memory_limit.into_iter().fold(Control::new(), Control::memory_limit)
    }

    fn set(&mut self, key: Key, value: f64) -> Result<(), Failure> {
        let count = |name| match value >= 0.0 && value == value.trunc() {
            true => Ok(value as usize),
            false => Err(Failure::argument(format!(
                "{name} must be a whole number from 0, and {value} is not"
            ))),
        };
        match key {
            DELONE_THREADS => self.threads = count("DELONE_THREADS")?,
            DELONE_MEMORY_LIMIT => self.memory_limit = Some(count("DELONE_MEMORY_LIMIT")?),
            DELONE_MAX_ADDED_POINTS => {
                self.max_added_points = Some(count("DELONE_MAX_ADDED_POINTS")?);
            }
            DELONE_EDGE_LENGTH => self.edge_length = Some(value),
            DELONE_MIN_ANGLE => self.min_angle = Some(value),
            DELONE_MAX_AREA => self.max_area = Some(value),
            DELONE_QUALITY => self.quality = Some(value),
            DELONE_MAX_VOLUME => self.max_volume = Some(value),
            _ => return Err(Failure::argument(format!("there is no option {key}"))),
        }
        Ok(())
    }
}

/// Makes options that have the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_options_new(options: *mut *mut Options) -> Status {
    // SAFETY: the header's contract.
    enter(|| unsafe { pointers::create(options, "options", || Ok(Options::default())) })
}

/// Sets one option. The range of a bound is checked by the call that uses it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_options_set(options: *mut Options, key: Key, value: f64) -> Status {
    // SAFETY: the header's contract.
    enter(|| unsafe { pointers::exclusive(options, "options") }?.set(key, value))
}

/// Frees options. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delone_options_free(options: *mut Options) {
    // SAFETY: the header's contract.
    unsafe { pointers::free(options) }
}
