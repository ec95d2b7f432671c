//! LAS and LAZ, 1.0 to 1.4, point formats 0 to 10. Records are decoded here and not by the `las`
//! crate, which needs to seek and so cannot read a pipe or a gzip stream.
//!
//! A coordinate is `integer × scale + offset`, rounded twice, as other LAS readers compute it.

mod compressed;
mod header;
mod records;

use self::header::Header;
use self::records::{Field, Records};
use super::content::Content;
use super::error::Result;
use super::stream::Stream;
use super::{ReadOptions, binary, select};
use crate::{Attribute, ValueKind};

pub fn read(stream: &mut Stream, options: &ReadOptions) -> Result<Content> {
    let mut header = Header::read(stream)?;
    if header.count == 0 {
        return Err(select::no_points("the LAS header counts 0"));
    }
    let (records, budget) = (Records::new(&header, options)?, stream.budget);
    let (block, after_points) = if header.is_compressed {
        let scratch = budget.scratch();
        let data = stream.rest(&scratch)?;
        let block = compressed::read(&data, &header, &records, budget)?;
        (block, header.read_extended(&mut Stream::new(&data[..], budget), header.points_at))
    } else {
        let mut block = records.block();
        let (count, size) = (header.count, records.size);
        binary::records(stream, count, size, "points", |bytes| {
            records.decode(bytes, &mut block, budget)
        })?;
        (block, header.read_extended(stream, header.points_at + count as u64 * size as u64))
    };
    if block.positions.is_empty() {
        let present = (0..=u8::MAX).filter(|&class| block.has_class[usize::from(class)]);
        return Err(select::none_of_the_classes(present));
    }
    let mut content = Content { crs: header.crs(), classes_applied: true, ..Content::default() };
    if let Err(error) = after_points {
        if error.stop().is_some() {
            return Err(error);
        }
        content.warnings.push("the records after the points are cut short".into());
    }
    let attribute = |(field, values): (Field, _)| {
        let kind = field.scale_and_offset.map_or(field.scalar.kind(), |_| ValueKind::F64);
        Attribute::new(field.name, kind, values)
    };
    content.cloud.attributes =
        records.fields.into_iter().zip(block.columns).map(attribute).collect();
    (content.cloud.positions, content.cloud.has_z) = (block.positions, true);
    Ok(content)
}
