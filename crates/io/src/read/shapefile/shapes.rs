//! The records of a `.shp` file, after Esri's technical description of 1998. Sizes and places count
//! 16-bit words. Measures are not read.

use std::ops::Range;

use crate::budget::Budget;
use crate::read::content::Content;
use crate::read::error::{Result, cut_short, invalid};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Points,
    Lines,
    Polygons,
}

impl Kind {
    /// Ten more is the same with z, and twenty more with measures.
    fn of(code: u32) -> Option<Self> {
        match (code / 10, code % 10) {
            (0, 0) | (0..=2, 1 | 8) => Some(Self::Points),
            (0..=2, 3) => Some(Self::Lines),
            (0..=2, 5) => Some(Self::Polygons),
            _ => None,
        }
    }
}

fn little(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// A big-endian count of words, in bytes.
fn size(bytes: &[u8], at: usize) -> Option<usize> {
    (little(bytes, at)?.swap_bytes() as usize).checked_mul(2)
}

fn doubles(bytes: &[u8], at: usize, count: usize) -> Option<&[[u8; 8]]> {
    bytes.get(at..)?.as_chunks().0.get(..count)
}

pub struct Head {
    pub kind: Kind,
    pub bounds: [[f64; 2]; 2],
    file_bytes: usize,
}

impl Head {
    pub const BYTES: usize = 100;

    pub fn parse(file: &[u8]) -> Result<Self> {
        if !file.starts_with(b"\0\0\x27\x0a") {
            return Err(invalid!(
                "this is not a shapefile: it does not start with the number 9994"
            ));
        }
        let fields = size(file, 24).zip(little(file, 32)).zip(doubles(file, 36, 8));
        let ((file_bytes, code), corners) =
            fields.ok_or_else(|| invalid!("the file is cut short: it ends in its header"))?;
        let kind = Kind::of(code).ok_or_else(|| match code {
            31 => {
                invalid!("multipatches cannot be read; `ogr2ogr -nlt MULTIPOLYGONZ` converts them")
            }
            _ => invalid!("the type of the shapes is {code}, which is unknown"),
        })?;
        let bounds =
            [[0, 1], [2, 3]].map(|corner| corner.map(|at| f64::from_le_bytes(corners[at])));
        Ok(Self { kind, bounds, file_bytes })
    }

    pub fn most_points(&self) -> u64 {
        self.file_bytes.saturating_sub(Self::BYTES) as u64 / 16
    }

    /// The content of each record. Editors leave old ones behind, which only the `index` passes over.
    pub fn records<'a>(
        &self,
        file: &'a [u8],
        index: Option<&[u8]>,
        content: &mut Content,
        budget: &Budget,
    ) -> Result<Vec<&'a [u8]>> {
        if file.len() < self.file_bytes {
            let (found, announced) = (file.len(), self.file_bytes);
            return Err(cut_short(found, announced, "bytes"));
        } else if file[self.file_bytes.max(Self::BYTES)..].iter().any(|&byte| byte != 0) {
            content.warn_of_surplus((file.len() - self.file_bytes) as u64);
        }
        let (mut records, mut taken) = (Vec::new(), Self::BYTES);
        let at = |place: usize| {
            let rest = file.get(place..).filter(|_| place >= Self::BYTES)?;
            rest.get(8..)?.get(..size(rest, 4)?)
        };
        let Some(index) = index else {
            while taken < self.file_bytes {
                let number = records.len() as u32 + 1;
                let record = at(taken).filter(|_| little(file, taken) == Some(number.swap_bytes()));
                let record = record.ok_or_else(|| {
                    invalid!("record {number} is damaged or out of place, and there is no .shx to find it")
                })?;
                budget.push(&mut records, record)?;
                taken += 8 + record.len();
            }
            return Ok(records);
        };
        if size(index, 24) != Some(index.len()) || index.len() < Self::BYTES {
            return Err(invalid!(
                "the .shx is cut short or damaged; the file can be read without it"
            ));
        } else if index == file && file.len() > Self::BYTES {
            return Err(invalid!("this is the index of a shapefile; give the .shp"));
        }
        for (feature, entry) in index[Self::BYTES..].chunks(8).enumerate() {
            let record = size(entry, 0).and_then(at).filter(|it| size(entry, 4) == Some(it.len()));
            // Entries that share a record could make a small file endless.
            taken += record.map_or(0, |record| 8 + record.len());
            let record = record.filter(|_| taken <= file.len()).ok_or_else(|| {
                invalid!("the .shx does not fit the .shp at feature {feature} (counting from 0)")
            })?;
            budget.push(&mut records, record)?;
        }
        Ok(records)
    }
}

#[derive(Default)]
pub struct Shape<'a> {
    /// Where each line or ring starts: from 0, rising, and below the number of points.
    starts: &'a [[u8; 4]],
    xy: &'a [[u8; 8]],
    z: &'a [[u8; 8]],
}

impl<'a> Shape<'a> {
    pub fn parse(record: &'a [u8], kind: Kind) -> std::result::Result<Self, &'static str> {
        const SHORT: &str = "is cut short: it has less data than it announces";
        let code = little(record, 0).ok_or(SHORT)?;
        if code == 0 {
            return Ok(Self::default());
        } else if Kind::of(code) != Some(kind) {
            return Err("is of another type than the header says");
        }
        let shape = Self::with_code(record, code).ok_or(SHORT)?;
        let is_sound = shape.parts().all(|part| part.start < part.end)
            && shape
                .parts()
                .next()
                .map_or(kind == Kind::Points || shape.len() == 0, |it| it.start == 0);
        if is_sound { Ok(shape) } else { Err("has parts that do not divide its points") }
    }

    fn with_code(record: &'a [u8], code: u32) -> Option<Self> {
        let count = |at| little(record, at).map(|count| count as usize);
        // All but single points have their box before x and y, and their range before z.
        let (starts, points, at, range) = match code % 10 {
            1 => (&[][..], 1, 4, 0),
            8 => (&[][..], count(36)?, 40, 16),
            _ => {
                let starts = record.get(44..)?.as_chunks().0.get(..count(36)?)?;
                (starts, count(40)?, 44 + 4 * starts.len(), 16)
            }
        };
        let xy = doubles(record, at, points.checked_mul(2)?)?;
        let has_z = code / 10 == 1 && points > 0;
        let z = if has_z { doubles(record, at + 16 * points + range, points)? } else { &[] };
        Some(Self { starts: if points > 0 { starts } else { &[] }, xy, z })
    }

    pub fn len(&self) -> usize {
        self.xy.len() / 2
    }

    pub fn parts(&self) -> impl ExactSizeIterator<Item = Range<u32>> {
        let start =
            |part| self.starts.get(part).map_or(self.len() as u32, |&it| u32::from_le_bytes(it));
        (0..self.starts.len()).map(move |part| start(part)..start(part + 1))
    }

    /// With the number of its coordinates. A z of NaN or below -1e38 stands for none.
    pub fn position(&self, point: usize) -> ([f64; 3], usize) {
        let [x, y] = [0, 1].map(|axis| f64::from_le_bytes(self.xy[2 * point + axis]));
        let z = self.z.get(point).map(|&z| f64::from_le_bytes(z)).filter(|&z| z >= -1e38);
        ([x, y, z.unwrap_or(0.0)], 2 + usize::from(z.is_some()))
    }
}
