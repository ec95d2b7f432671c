//! Hands a file's points to the caller a few at a time.

use std::sync::{Mutex, PoisonError};

use delone_control::{Stop, tasks};

use super::Format;
use super::content::{Content, Outlet, Request};
use super::error::{Result, shown};
use super::select::{self, Tally};
use crate::{Attribute, PointCloud};

/// The most that the arrays of a batch take.
const BATCH_BYTES: usize = 2 << 20;

const READ_WHOLE: &str = "this format is read whole; those that are streamed are text tables, PTS, \
    LAS, LAZ (in chunks, from a file that is not gzipped), .npy (in C order), PLY, OBJ and .asc";

/// Some points of a file, at least one.
#[derive(Clone, Debug)]
pub struct Batch {
    /// Without texts.
    pub cloud: PointCloud,
    /// As [`Input::weights`](super::Input::weights).
    pub weights: Option<Attribute>,
}

pub type Take<'a> = dyn FnMut(Batch) -> bool + Send + 'a;

#[derive(Default)]
struct Dealt {
    tally: Tally,
    text_names: Vec<String>,
    has_begun: bool,
}

/// Runs `parse` with an outlet to `take`. The result has its columns, but no points.
pub fn read(
    request: Request,
    take: &mut Take,
    parse: impl FnOnce(Request) -> Result<(Format, Content)>,
) -> Result<(Format, Content)> {
    let state = Mutex::new((take, Dealt::default()));
    let lock = || state.lock().unwrap_or_else(PoisonError::into_inner);
    let deal = |content: &mut Content| {
        let (take, Dealt { tally, text_names, has_begun }) = &mut *lock();
        select::finish(content, tally, request.options, &request.budget.scratch())?;
        for name in content.cloud.texts.drain(..).map(|texts| shown(texts.name)) {
            // Codes such as `00501` are numbers too, and stay as those.
            let is_number = content.cloud.attributes.iter().any(|it| shown(&it.name) == name);
            if !is_number && !text_names.contains(&name) {
                text_names.push(name);
            }
        }
        *has_begun = true;
        hand_out(content, take)
    };
    let take = &|piece| deal(&mut Content { is_followed: true, ..piece });
    let outlet = Outlet { bytes: (request.budget.room() / 16).min(BATCH_BYTES), take };
    let parsed = parse(Request { outlet: Some(outlet), ..request });
    let dealt = parsed.and_then(|(format, mut last)| deal(&mut last).map(|()| (format, last)));
    let (format, mut content) = dealt.map_err(|error| {
        let lacks_memory = error.stop().is_some_and(|stop| stop != Stop::Interrupted);
        if lacks_memory && !lock().1.has_begun { error.and(READ_WHOLE) } else { error }
    })?;
    if let names @ [_, ..] = &lock().1.text_names[..] {
        content.warnings.push(format!("columns of text are left out: {}", names.join(", ")).into());
    }
    Ok((format, content))
}

fn hand_out(Content { cloud, weights, .. }: &mut Content, take: &mut Take) -> Result<()> {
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
    cloud.positions = Vec::new();
    cloud.attributes.iter_mut().chain(weights).for_each(|it| it.values = Vec::new());
    Ok(())
}
