//! Unpacks one strip or tile, and undoes its predictor.

use weezl::{BitOrder, LzwStatus};

use super::directory::damaged;
use crate::read::binary::Endian;
use crate::read::error::{Result, invalid};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstd,
}

impl Compression {
    pub fn with_code(code: u32) -> Result<Self> {
        let name = match code {
            1 => return Ok(Self::None),
            5 => return Ok(Self::Lzw),
            8 | 32_946 => return Ok(Self::Deflate),
            32_773 => return Ok(Self::PackBits),
            50_000 => return Ok(Self::Zstd),
            6 | 7 => "JPEG".into(),
            34_887 => "LERC".into(),
            34_925 => "LZMA".into(),
            _ => format!("method {code}"),
        };
        Err(invalid!(
            "the TIFF is compressed with {name}, which cannot be read; \
             `gdal_translate -co COMPRESS=DEFLATE` converts it"
        ))
    }

    /// Fills the start of `raw`, and returns how much of it.
    pub fn unpack(self, packed: &[u8], raw: &mut [u8]) -> Result<usize> {
        match self {
            Self::None => Ok(std::io::Read::read(&mut &*packed, raw)?),
            Self::Lzw => lzw(packed, raw),
            Self::Deflate => miniz_oxide::inflate::decompress_slice_iter_to_slice(
                raw,
                [packed].into_iter(),
                true,
                false,
            )
            .map_err(|_| damaged("its Deflate data is invalid")),
            Self::PackBits => Ok(pack_bits(packed, raw)),
            Self::Zstd => ruzstd::decoding::FrameDecoder::new()
                .decode_all(packed, raw)
                .map_err(|_| damaged("its Zstandard data is invalid")),
        }
    }
}

fn lzw(mut packed: &[u8], raw: &mut [u8]) -> Result<usize> {
    // Some writers leave out the code that ends the data.
    let settings = weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8);
    let (mut decoder, mut filled) = (settings.with_yield_on_full_buffer(true).build(), 0);
    while filled < raw.len() {
        let step = decoder.decode_bytes(packed, &mut raw[filled..]);
        (packed, filled) = (&packed[step.consumed_in..], filled + step.consumed_out);
        if !matches!(step.status.map_err(|_| damaged("its LZW data is invalid"))?, LzwStatus::Ok) {
            break;
        }
    }
    Ok(filled)
}

fn pack_bits(mut packed: &[u8], raw: &mut [u8]) -> usize {
    let mut filled = 0;
    while let [count, rest @ ..] = packed {
        let (taken, made) = match usize::from(*count) {
            128 => (0, 0),
            count @ ..128 => (count + 1, count + 1),
            count => (1, 257 - count),
        };
        let Some((bytes, rest)) = rest.split_at_checked(taken) else { break };
        let room = raw[filled..].iter_mut().take(made);
        filled += room.zip(bytes.iter().cycle()).map(|(to, from)| *to = *from).count();
        packed = rest;
    }
    filled
}

/// Each integer of `size` bytes was stored less the one `stride` before it.
pub fn sum_integers(row: &mut [u8], size: usize, stride: usize, endian: Endian) {
    for start in (stride * size..row.len()).step_by(size) {
        let mut carry = 0;
        for byte in 0..size {
            let at = start + if endian == Endian::Little { byte } else { size - 1 - byte };
            carry += u16::from(row[at]) + u16::from(row[at - stride * size]);
            (row[at], carry) = (carry as u8, carry >> 8);
        }
    }
}

/// Undoes the floating-point predictor, which stores the highest byte of every value, then the next of
/// each, and so on, as differences. The `values` come out big-endian.
pub fn gather_floats(row: &mut [u8], size: usize, stride: usize, values: &mut [u8]) {
    if stride == 1 {
        let mut sum = 0_u8;
        for byte in row.iter_mut() {
            sum = sum.wrapping_add(*byte);
            *byte = sum;
        }
    } else {
        sum_integers(row, 1, stride, Endian::Big);
    }
    for (plane, bytes) in row.chunks_exact(row.len() / size).enumerate() {
        values.chunks_exact_mut(size).zip(bytes).for_each(|(value, byte)| value[plane] = *byte);
    }
}
