//! The files beside an input that say what it cannot, such as its reference system.

use std::path::{Path, PathBuf};

use super::content::{Content, Request};
use super::error::{Result, beyond_limit, shown};
use super::source::{Source, companion};
use super::stream::Stream;
use super::{limits, words};
use crate::crs;

/// What `read` makes of the file with this `extension`, if there is one. Errors name that file.
pub fn open<T>(
    request: Request,
    extension: &str,
    content: &mut Content,
    read: impl FnOnce(&mut Stream) -> Result<T>,
) -> Result<Option<T>> {
    let Some(path) = find(request.path, extension) else { return Ok(None) };
    let source = Source::path(&path).with_control(request.budget.control);
    let result = source.open(request.budget).and_then(|mut stream| read(&mut stream));
    let result = result.map_err(|error| error.in_file(&path.display().to_string()));
    content.companions.push(path);
    result.map(Some)
}

pub fn find(path: Option<&Path>, extension: &str) -> Option<PathBuf> {
    Some(companion(path?, extension)).filter(|path| path.is_file())
}

/// Its text, unless that is blank.
pub fn text(request: Request, extension: &str, content: &mut Content) -> Result<Option<String>> {
    const MOST: usize = limits::SIDE_FILE_BYTES;
    let text = open(request, extension, content, |stream| match stream.peek(MOST + 1)? {
        bytes if bytes.len() <= MOST => {
            Ok(words::text(bytes).trim_matches(|c| c <= ' ').to_owned())
        }
        _ => Err(beyond_limit!("it is longer than {} MiB, which is the limit", MOST >> 20)),
    })?;
    Ok(text.filter(|text| !text.is_empty()))
}

/// Takes the reference system from the `.prj`.
pub fn take_prj(request: Request, content: &mut Content) -> Result<()> {
    if let Some(text) = text(request, "prj", content)? {
        content.crs = crs::of_prj(&text);
        if content.crs.is_none() {
            let loss = "the .prj is not WKT, so the reference system is lost; it starts";
            content.warnings.push(format!("{loss} {}", shown(&text)).into());
        }
    }
    Ok(())
}
