//! Hands a file's points to the caller a few at a time.

use delone_control::{Stop, tasks};

use super::error::Result;
use crate::{Attribute, PointCloud};

/// The most that the arrays of a batch take.
const BATCH_BYTES: usize = 2 << 20;

/// Some points of a file, at least one.
#[derive(Clone, Debug)]
pub struct Batch {
    /// Without texts.
    pub cloud: PointCloud,
    /// As [`Input::weights`](super::Input::weights).
    pub weights: Option<Attribute>,
}

pub type Take<'a> = dyn FnMut(Batch) -> bool + Send + 'a;

/// Leaves the columns, without values.
pub fn hand_out(
    cloud: &mut PointCloud,
    weights: &mut Option<Attribute>,
    take: &mut Take,
) -> Result<()> {
    let length = BATCH_BYTES / (8 * (4 + cloud.attributes.len()));
    for range in tasks::ranges(cloud.positions.len(), length.max(1)) {
        let part =
            |it: &Attribute| Attribute::new(&it.name, it.kind, it.values[range.clone()].into());
        let mut some = PointCloud::new(cloud.positions[range.clone()].into(), cloud.has_z);
        some.attributes = cloud.attributes.iter().map(part).collect();
        if !take(Batch { cloud: some, weights: weights.as_ref().map(part) }) {
            return Err(Stop::Interrupted.into());
        }
    }
    (cloud.positions, cloud.texts) = Default::default();
    cloud.attributes.iter_mut().chain(weights).for_each(|it| it.values = Vec::new());
    Ok(())
}
