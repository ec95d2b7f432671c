//! LAS and LAZ, 1.0 to 1.4, point formats 0 to 10. Records are decoded here and not by the `las`
//! crate, which needs to seek and so cannot read a pipe or a gzip stream.
//!
//! A coordinate is `integer × scale + offset`, rounded twice, as other LAS readers compute it.

mod compressed;
mod header;
mod packed;
mod records;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use self::header::{Header, holds_another};
use self::packed::Packed;
use self::records::Records;
use super::content::{Content, Header as Summary, Request};
use super::error::{Result, invalid, no_points};
use super::stream::Stream;
use super::{binary, filter, limits};
use crate::message::{ReadOption, message};

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let (mut header, options) = (Header::read(stream, request.most())?, request.options);
    let (count, size) = (header.count, header.record_size);
    if count == 0 {
        let is_stale = !header.is_compressed && surplus(stream, &header, header.points_at)?.1;
        let doubt = is_stale.then_some(", though records follow it; repair the header");
        if is_stale || !options.may_be_empty {
            return Err(no_points(message!["the LAS header counts 0", doubt]));
        }
        return Ok(Content { crs: header.crs().0, ..Content::default() });
    }
    let (records, budget) = (Records::new(&header, options)?, stream.budget);
    let mut content = Content { is_filtered: true, ..Content::default() };
    let mut leave_out = |what: &str| {
        let warning =
            format!("the header counts {count} points; {what} after them, and is not read");
        content.warnings.push(warning.into());
    };
    let mut block = records.block();
    let after_points = if header.is_compressed {
        let scratch = budget.scratch();
        // The table of the chunks comes after them, so a stream that cannot seek is held whole.
        let mut packed =
            match request.path.filter(|_| request.outlet.is_some()).and_then(plain_file) {
                Some(file) => Packed::in_file(file, header.points_at, stream)?,
                None => Packed::Held(stream.rest(&scratch)?),
            };
        if compressed::read(&mut packed, &header, &records, &mut block, request)? {
            leave_out("more compressed data comes");
        }
        match packed {
            Packed::Held(data) => {
                header.read_extended(&mut Stream::new(&data[..], budget), header.points_at)
            }
            Packed::InFile { stream, passed, .. } => {
                header.read_extended(stream, header.points_at + passed as u64)
            }
        }
    } else {
        let end = header.points_at + count as u64 * size as u64;
        if let Some(start) = header.next_part(header.points_at + 1).filter(|&start| start < end) {
            let room = (start - header.points_at) / size as u64;
            return Err(invalid!("the header counts {count} points, but leaves room for {room}"));
        }
        binary::records(stream, count, size, "points", |bytes| {
            records.decode(bytes, &mut block, budget)?;
            request.spill(|| Ok(records.piece(&mut block)))
        })?;
        let is_joined = |stream: &mut Stream| -> Result<bool> {
            Ok(stream.peek(1024)?.get(..size + 26).is_some_and(holds_another))
        };
        let is_followed = is_joined(stream)?;
        let (passed, has_records) = surplus(stream, &header, end)?;
        let after_points = header.read_extended(stream, end + passed);
        if is_followed || is_joined(stream)? {
            leave_out("another LAS file comes");
        } else if has_records {
            leave_out(&format!("data for {} more comes", passed / size as u64));
        }
        after_points
    };
    content.cloud = records.piece(&mut block).cloud;
    let subject = if block.withheld == 1 { "point is" } else { "points are" };
    let withheld = format!("{} {subject} flagged as withheld, and left out; ", block.withheld);
    let withheld = message![withheld, ReadOption::KeepWithheld, " uses them"];
    match (block.taken, block.withheld) {
        (0, 0) if !options.may_be_empty => {
            let is_present = |class: &u8| block.has_class[usize::from(*class)];
            return Err(
                match options.classes.is_empty() || options.classes.iter().any(is_present) {
                    true => filter::none_of_the_returns(options),
                    false => filter::none_of_the_classes((0..=u8::MAX).filter(is_present)),
                },
            );
        }
        (0, _) if !options.may_be_empty => return Err(no_points(withheld)),
        (_, 0) => {}
        _ => content.warnings.push(withheld),
    }
    if let Err(error) = after_points {
        if error.stop().is_some() {
            return Err(error);
        }
        content.warnings.push("the records after the points are cut short".into());
    }
    content.take_crs(header.crs());
    Ok(content)
}

/// A second way into the file, unless that is a pipe or is gzipped.
fn plain_file(path: &Path) -> Option<File> {
    let (mut file, mut signature) = (File::open(path.is_file().then_some(path)?).ok()?, [0; 4]);
    (file.read_exact(&mut signature).is_ok() && signature == *b"LASF").then_some(file)
}

/// What the file at `path`, which `stream` is at the start of, says of its points.
pub fn summary(stream: &mut Stream, path: &Path) -> Result<Summary> {
    let mut header = Header::read(stream, limits::STREAMED_COUNT)?;
    // As in a full read, a file whose last records are cut short has the system of the others.
    let _ = match (plain_file(path), header.extended) {
        (_, (_, 0)) => Ok(()),
        (Some(mut file), (start, _)) => {
            file.seek(SeekFrom::Start(start))?;
            header.read_extended(&mut Stream::new(file, stream.budget), start)
        }
        _ => header.read_extended(stream, header.points_at),
    };
    Ok(Summary { count: header.count as u64, bounds: header.bounds, crs: header.crs().0 })
}

/// Passes what lies between the points, which `end` there, and the next part of the file. Returns
/// its size, and whether it is more than padding.
fn surplus(stream: &mut Stream, header: &Header, end: u64) -> Result<(u64, bool)> {
    let room = header.next_part(end).map_or(u64::MAX, |start| start - end);
    let (size, is_filled) = stream.pass(room)?;
    Ok((size, is_filled && size >= header.record_size as u64))
}
