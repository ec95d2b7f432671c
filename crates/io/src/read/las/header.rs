//! The header of a LAS file and its variable-length records, after the ASPRS specification 1.4.

use crate::crs::{self, keys::Keys};
use crate::read::error::{Result, invalid};
use crate::read::stream::Stream;
use crate::read::{limits, words};

/// A little-endian unsigned integer of `size` bytes; 0 if `bytes` is too short.
pub fn integer(bytes: &[u8], at: usize, size: usize) -> u64 {
    let raw = bytes.get(at..at.saturating_add(size)).unwrap_or_default();
    raw.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

pub fn double(bytes: &[u8], at: usize) -> f64 {
    f64::from_bits(integer(bytes, at, 8))
}

/// The text before the first zero byte.
pub fn text(bytes: &[u8]) -> String {
    words::text(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).trim().to_owned()
}

/// Whether the header of another file is among `bytes`.
pub fn holds_another(bytes: &[u8]) -> bool {
    let is_header = |at: usize| matches!(bytes.get(at + 24..at + 26), Some([1, 0..=4]));
    memchr::memmem::find_iter(bytes, b"LASF").any(is_header)
}

#[derive(Default)]
pub struct Header {
    pub minor_version: u8,
    pub format: u8,
    pub is_compressed: bool,
    pub record_size: usize,
    pub count: usize,
    pub scale: [f64; 3],
    pub offset: [f64; 3],
    /// The lowest and the highest x and y.
    pub bounds: [[f64; 2]; 2],
    /// Where the points start in the file.
    pub points_at: u64,
    /// Where the extended records start, and how many there are.
    pub extended: (u64, u64),
    /// Where the waveforms start, or 0.
    waveforms_at: u64,
    pub laszip: Option<Vec<u8>>,
    pub extra_bytes: Vec<u8>,
    wkt: Option<String>,
    trusts_wkt: bool,
    /// GeoTIFF's directory, doubles and text.
    keys: [Vec<u8>; 3],
}

impl Header {
    /// Reads up to the first point.
    pub fn read(stream: &mut Stream, most: u64) -> Result<Self> {
        const SHORTEST: usize = 227;
        let head = stream.peek(SHORTEST)?;
        if !head.starts_with(b"LASF") {
            return Err(invalid!("this is not a LAS file: it does not start with `LASF`"));
        }
        let size = (integer(head, 94, 2) as usize).max(SHORTEST);
        let raw = stream.bytes(size)?;
        let (major, minor) = (raw[24], raw[25]);
        if major != 1 || minor > 4 {
            return Err(invalid!("the LAS version is {major}.{minor}; 1.0 to 1.4 can be read"));
        }
        let modern = |at, size| if minor == 4 { integer(raw, at, size) } else { 0 };
        let count = Some(modern(247, 8)).filter(|&count| count > 0).unwrap_or(integer(raw, 107, 4));
        let mut header = Self {
            minor_version: minor,
            trusts_wkt: raw[6] & 0x10 != 0,
            format: raw[104] & 0x3f,
            is_compressed: raw[104] & 0xc0 != 0,
            record_size: integer(raw, 105, 2) as usize,
            count: limits::count_up_to(most, count, "points")?,
            scale: [131, 139, 147].map(|at| double(raw, at)),
            offset: [155, 163, 171].map(|at| double(raw, at)),
            bounds: [[187, 203], [179, 195]].map(|corner| corner.map(|at| double(raw, at))),
            points_at: integer(raw, 96, 4),
            extended: (modern(235, 8), modern(243, 4)),
            waveforms_at: if minor >= 3 { integer(raw, 227, 8) } else { 0 },
            ..Self::default()
        };
        if header.scale[..2].contains(&0.0) {
            return Err(invalid!("the header's scale is 0"));
        }
        let (records, room) = (integer(raw, 100, 4), header.points_at.checked_sub(size as u64));
        let mut room = room.ok_or_else(|| invalid!("the points start inside the header"))?;
        for _ in 0..records {
            // Some writers announce more records than they store.
            if room < 54 {
                break;
            }
            let length = 54 + integer(stream.peek(54)?, 20, 2);
            room = room
                .checked_sub(length)
                .ok_or_else(|| invalid!("a header record runs into the points"))?;
            let (label, data) = stream.bytes(length as usize)?.split_at(54);
            header.note_record(label, data);
        }
        stream.skip(room)?;
        Ok(header)
    }

    /// Where the first thing starts that the header announces at `position` or later.
    pub fn next_part(&self, position: u64) -> Option<u64> {
        let extended = (self.extended.1 > 0).then_some(self.extended.0);
        extended.into_iter().chain([self.waveforms_at]).filter(|&start| start >= position).min()
    }

    /// Looks through the records after the points. `position` is the stream's place in the file.
    pub fn read_extended(&mut self, stream: &mut Stream, position: u64) -> Result<()> {
        let (start, count) = self.extended;
        let Some(gap) = start.checked_sub(position).filter(|_| count > 0) else { return Ok(()) };
        stream.skip(gap)?;
        for _ in 0..count {
            let label = stream.bytes(60)?.to_vec();
            match integer(&label, 20, 8) {
                length @ ..0x10_0000 => self.note_record(&label, stream.bytes(length as usize)?),
                length => stream.skip(length)?,
            }
        }
        Ok(())
    }

    fn note_record(&mut self, label: &[u8], data: &[u8]) {
        match (text(&label[2..18]).as_str(), integer(label, 18, 2)) {
            ("laszip encoded", 22204) => self.laszip = Some(data.to_vec()),
            ("LASF_Spec", 4) => self.extra_bytes = data.to_vec(),
            ("LASF_Projection", 2112) => {
                self.wkt = Some(text(data)).filter(|wkt| wkt.contains('['))
            }
            ("LASF_Projection", id @ 34_735..=34_737) => {
                self.keys[id as usize - 34_735] = data.to_vec()
            }
            _ => {}
        }
    }

    /// The reference system, and what of it could not be made out.
    pub fn crs(&self) -> (Option<String>, Vec<String>) {
        let [directory, doubles, text] = &self.keys;
        crs::of_las(self.wkt.as_deref(), self.trusts_wkt, &Keys::parse(directory, doubles, text))
    }
}
