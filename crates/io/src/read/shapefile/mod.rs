//! Shapefiles: the shapes of the `.shp`, the values of the `.dbf`, and the system in the `.prj`.
//!
//! The `shapefile` crate gives each shape after a deleted record the next one's values, and allocates
//! by the counts that a file claims.

mod nesting;
mod shapes;
mod table;

use std::ops::Range;

use self::shapes::{Head, Kind, Shape};
use self::table::Table;
use super::content::{Content, Header, Request};
use super::error::{Result, invalid};
use super::features::{Collector, Entry};
use super::stream::Stream;
use super::{ReadOptions, beside, limits};

pub fn summary(stream: &mut Stream, request: Request) -> Result<Header> {
    let (head, mut content) = (Head::parse(stream.peek(Head::BYTES)?)?, Content::default());
    beside::take_prj(request, &mut content)?;
    Ok(Header { count: head.most_points(), bounds: head.bounds, crs: content.crs })
}

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let (budget, scratch) = (request.budget, request.budget.scratch());
    let (file, mut side) = (stream.rest(&scratch)?, Content::default());
    let head = Head::parse(&file)?;
    let index = beside::open(request, "shx", &mut side, |stream| stream.rest(&scratch))?;
    let records = head.records(&file, index.as_deref(), &mut side, &scratch)?;
    let encoding = beside::text(request, "cpg", &mut side)?;
    let bytes = beside::open(request, "dbf", &mut side, |stream| stream.rest(&scratch))?;
    let table =
        bytes.as_deref().map(|bytes| Table::parse(bytes, encoding.as_deref(), records.len()));
    let mut table = table.transpose()?;

    // Only a line can do without heights, since it may follow the ground.
    let marks_missing_z = request.options.marks_missing_z && head.kind != Kind::Points;
    let options = &ReadOptions { marks_missing_z, ..request.options.clone() };
    let keeps_values = head.kind == Kind::Points && options.needs_attributes();
    let mut collector = Collector::new(budget, options);
    let (mut deleted, mut misturned, mut copied) = (0, 0, 0);
    for (feature, record) in records.iter().enumerate() {
        budget.control.check()?;
        if table.as_ref().is_some_and(|table| table.is_deleted(feature)) {
            deleted += 1;
            continue;
        }
        let shape = Shape::parse(record, head.kind)
            .map_err(|fault| invalid!("feature {feature} (counting from 0) {fault}"))?;
        let mut values = Vec::new();
        if let Some(table) = table.as_mut().filter(|_| keeps_values || options.z_from.is_some()) {
            values = table.row(feature)?;
            // Each point of a multipoint gets a copy.
            copied += u64::from(keeps_values) * shape.len() as u64 * table.row_bytes as u64;
            limits::expansion((file.len() + table.bytes()) as u64, copied)?;
        }
        collector.features = feature as u32;
        let points = add_points(&shape, (&values, keeps_values), &mut collector)
            .map_err(|fault| collector.stop.map_or_else(|| invalid!("{fault}"), Into::into))?;
        let parts =
            shape.parts().map(|part| (points.start + part.start..points.start + part.end, true));
        budget.extend(&mut collector.chains, parts)?;
        if head.kind == Kind::Polygons && collector.chains.len() > 1 {
            let positions = &collector.content.cloud.positions;
            misturned += nesting::arrange(&mut collector.chains, positions, budget)?;
        }
        collector.take_chains(Some(head.kind == Kind::Polygons))?;
    }
    let mut content = collector.finish()?;
    content.companions = side.companions;
    content.warnings.append(&mut side.warnings);
    let warnings = [
        (deleted > 0)
            .then(|| format!("{deleted} of the features are marked as deleted, and left out")),
        (misturned > 0).then(|| {
            format!(
                "{misturned} rings wind as the ring around them does; holes are told by nesting"
            )
        }),
        table.is_none().then(|| "no .dbf is beside it, so the shapes have no values".into()),
    ];
    let of_table = table.filter(|_| keeps_values).into_iter().flat_map(Table::warnings);
    content.warnings.extend(warnings.into_iter().flatten().chain(of_table).map(Into::into));
    beside::take_prj(request, &mut content)?;
    Ok(content)
}

/// Returns their numbers.
fn add_points(
    shape: &Shape,
    (values, keeps_values): (&[(String, Entry)], bool),
    collector: &mut Collector,
) -> std::result::Result<Range<u32>, String> {
    let (feature, first) = (collector.features, collector.count());
    for point in 0..shape.len() {
        let (position, axes) = shape.position(point);
        if !position[..axes].iter().all(|x| x.is_finite()) {
            return Err(format!(
                "feature {feature} (counting from 0) has a point that is not finite"
            ));
        }
        collector.push_position(&position[..axes])?;
    }
    let points = first..collector.count();
    collector.empty_features += usize::from(points.is_empty());
    collector.take_height(feature, points.clone(), values)?;
    for (name, value) in values.iter().filter(|_| keeps_values) {
        collector.set(name, points.clone(), value)?;
    }
    Ok(points)
}
