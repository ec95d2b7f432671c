//! The `.shp` file and its index, the `.shx`. Sizes and places count 16-bit words.

use std::io::Write;

use delone_control::{Phase, tasks};

use super::layer::{Figure, Kind, Layer, check_size};
use crate::write::buffer::{Buffer, Encoding::LittleEndian};
use crate::write::chunks::ranges;
use crate::write::{Output, Result};

const HEADER_BYTES: u64 = 100;
/// Before each record, and of each entry in the index.
const LABEL_BYTES: u64 = 8;
/// The shapes that one task measures.
const GROUP: usize = 1 << 10;

/// The lowest and the highest corner.
type Bounds = [[f64; 3]; 2];

fn around(points: impl IntoIterator<Item = [f64; 3]>, start: Option<Bounds>) -> Option<Bounds> {
    points.into_iter().fold(start, |bounds, point| {
        let [low, high] = bounds.unwrap_or([point; 2]);
        Some([[0, 1, 2].map(|k| low[k].min(point[k])), [0, 1, 2].map(|k| high[k].max(point[k]))])
    })
}

struct Measures {
    /// Where each group of shapes starts in the `.shp`, and where that ends.
    starts: Vec<u64>,
    bounds: Bounds,
}

impl Measures {
    fn of(layer: &Layer, out: &Output) -> Result<Self> {
        let measure = |shapes| -> Result<_> {
            let (mut bytes, mut bounds) = (0, None);
            layer.for_each(shapes, |_, figure| {
                bytes += LABEL_BYTES + content_bytes(layer, figure);
                bounds = around(figure.points.iter().copied(), bounds);
            });
            Ok((bytes, bounds))
        };
        let groups =
            out.budget.control.map(Phase::Writing, tasks::ranges(layer.count, GROUP), measure)?;
        let mut starts = vec![HEADER_BYTES];
        groups.iter().for_each(|group| starts.push(starts[starts.len() - 1] + group.0));
        check_size("shp", starts[groups.len()])?;
        let bounds = around(groups.iter().flat_map(|group| group.1).flatten(), None);
        Ok(Self { starts, bounds: bounds.unwrap_or_default() })
    }

    fn write_header(&self, layer: &Layer, file_bytes: u64, out: &mut Output) -> Result<()> {
        let ([low, high], mut header) = (self.bounds, Buffer::new(LittleEndian));
        for number in [9994, 0, 0, 0, 0, 0, file_bytes / 2] {
            big_endian(number, &mut header);
        }
        header.indices(&[1000, type_code(layer)], 0);
        let heights = if layer.has_z { [low[2], high[2]] } else { [0.0; 2] };
        header.f64s(&[low[0], low[1], high[0], high[1], heights[0], heights[1], 0.0, 0.0]);
        Ok(out.write_all(&header.bytes)?)
    }
}

fn big_endian(number: u64, buffer: &mut Buffer) {
    buffer.u32((number as u32).swap_bytes());
}

fn type_code(layer: &Layer) -> u32 {
    layer.kind as u32 + if layer.has_z { 10 } else { 0 }
}

fn content_bytes(layer: &Layer, figure: &Figure) -> u64 {
    let (points, z) = (figure.points.len() as u64, u64::from(layer.has_z));
    match layer.kind {
        _ if points == 0 => 4,
        Kind::Points => 20 + 8 * z,
        _ => 44 + 4 * figure.starts.len() as u64 + 16 * points + z * (16 + 8 * points),
    }
}

fn content(layer: &Layer, Figure { points, starts, .. }: &Figure, buffer: &mut Buffer) {
    let Some([low, high]) = around(points.iter().copied(), None) else { return buffer.u32(0) };
    buffer.u32(type_code(layer));
    if layer.kind == Kind::Points {
        return buffer.f64s(&low[..2 + usize::from(layer.has_z)]);
    }
    buffer.f64s(&[low[0], low[1], high[0], high[1]]);
    buffer.indices(&[starts.len() as u32, points.len() as u32], 0);
    starts.iter().for_each(|&start| buffer.u32(start));
    points.iter().for_each(|point| buffer.f64s(&point[..2]));
    if layer.has_z {
        buffer.f64s(&[low[2], high[2]]);
        points.iter().for_each(|point| buffer.f64(point[2]));
    }
}

pub fn write_shapes(layer: &Layer, out: &mut Output) -> Result<()> {
    let measures = Measures::of(layer, out)?;
    let file_bytes = measures.starts[measures.starts.len() - 1];
    measures.write_header(layer, file_bytes, out)?;
    let values = (file_bytes as usize / 16).div_ceil(layer.count.max(1));
    ranges(out, LittleEndian, layer.count, values, &|shapes, buffer| {
        layer.for_each(shapes, |shape, figure| {
            big_endian(shape as u64 + 1, buffer);
            big_endian(content_bytes(layer, figure) / 2, buffer);
            content(layer, figure, buffer);
        });
        Ok(())
    })
}

pub fn write_index(layer: &Layer, out: &mut Output) -> Result<()> {
    let measures = Measures::of(layer, out)?;
    measures.write_header(layer, HEADER_BYTES + LABEL_BYTES * layer.count as u64, out)?;
    ranges(out, LittleEndian, layer.count.div_ceil(GROUP), GROUP, &|groups, buffer| {
        let mut place = measures.starts[groups.start];
        layer.for_each(groups.start * GROUP..layer.count.min(groups.end * GROUP), |_, figure| {
            let bytes = content_bytes(layer, figure);
            [place, bytes].into_iter().for_each(|bytes| big_endian(bytes / 2, buffer));
            place += LABEL_BYTES + bytes;
        });
        Ok(())
    })
}
