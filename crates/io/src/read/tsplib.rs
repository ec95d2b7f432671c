//! TSPLIB: the node coordinates, or failing those the display coordinates, as they are written.

use super::content::{Content, Place};
use super::cursor::Cursor;
use super::error::{Result, invalid};
use super::layout::{Layout, Slot};
use super::number;
use super::stream::Stream;
use crate::message::{ReadOption, message};

pub fn read(stream: &mut Stream) -> Result<Content> {
    let mut content = Content::default();
    let mut count = None;
    loop {
        let Some(line) = stream.line()? else {
            return Err(super::error::no_points("the file has no NODE_COORD_SECTION"));
        };
        let line = super::words::text(line).to_ascii_uppercase();
        let (key, value) = line.trim().split_once([':', ' ', '\t']).unwrap_or((line.trim(), ""));
        let value = value.trim_matches([':', ' ', '\t']);
        match key {
            "DIMENSION" => {
                count =
                    Some(number::count(value, "nodes").map_err(|e| e.at(stream.line_number()))?);
            }
            "EDGE_WEIGHT_TYPE" if value == "GEO" => content.warnings.push(message![
                "the coordinates are latitude and longitude in degrees.minutes, ",
                "taken as they stand; ",
                ReadOption::Columns.at("y,x"),
                " puts longitude first"
            ]),
            "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" => break,
            _ => {}
        }
    }
    let count = count.ok_or_else(|| invalid!("no DIMENSION comes before the coordinates"))?;
    stream.skip_space()?;
    let mut first = Cursor::new(stream.whole_lines(256)?);
    let width = std::iter::repeat_with(|| first.word()).take_while(|word| !word.is_empty()).count();
    let dimension = if width == 4 { 3 } else { 2 };
    Layout::new(std::iter::once((String::new(), Slot::Ordinal)).chain(Layout::axes(dimension)))
        .read(stream, Some(count), &mut content)?;
    if stream.word()?.first().is_some_and(u8::is_ascii_digit) {
        return Err(
            invalid!("there are more nodes than DIMENSION says").at(stream.line_number() + 1)
        );
    }
    content.column_order = Some(Place::after_point_number(&content.cloud));
    Ok(content)
}
