//! One image of a TIFF, and the values in each of its chunks: its strips or tiles.

use super::codec::{self, Compression};
use super::directory::{Directory, damaged};
use crate::budget::Budget;
use crate::read::binary::{Endian, Scalar};
use crate::read::error::{Result, invalid};

pub struct Image {
    /// Columns and rows, of the image and of a chunk.
    pub size: [usize; 2],
    pub chunk: [usize; 2],
    pub bands: usize,
    /// Whether the last band is the opacity.
    pub has_alpha: bool,
    /// `None` for single bits.
    pub scalar: Option<Scalar>,
    /// Whether each band has chunks of its own.
    is_planar: bool,
    compression: Compression,
    predictor: u32,
    endian: Endian,
    /// The start and the length of each chunk.
    places: [Vec<f64>; 2],
}

/// The columns and the rows of the image that `tags` describe.
pub fn size_of(tags: &Directory) -> Result<[usize; 2]> {
    match [tags.whole(256)?, tags.whole(257)?] {
        [Some(columns @ 1..), Some(rows @ 1..)] => Ok([columns as usize, rows as usize]),
        _ => Err(damaged("the image has no size")),
    }
}

fn scalar_of(tags: &Directory) -> Result<Option<Scalar>> {
    use Scalar::{F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
    let (bits, format) = (tags.whole(258)?.unwrap_or(1), tags.whole(339)?.unwrap_or(1));
    let of_format: &[Scalar] = match format {
        1 if bits == 1 => return Ok(None),
        1 => &[U8, U16, U32, U64],
        2 => &[I8, I16, I32, I64],
        3 => &[F32, F64],
        _ => &[],
    };
    let found = of_format.iter().find(|scalar| 8 * scalar.size() == bits as usize);
    found.copied().map(Some).ok_or_else(|| {
        invalid!(
            "the TIFF has values of {bits} bits in format {format}, which cannot be read; \
             `gdal_translate -ot Float32 -co NBITS=32` converts them"
        )
    })
}

impl Image {
    pub fn new(tags: &Directory) -> Result<Self> {
        // RGB, CMYK, YCbCr and the kinds of Lab.
        if matches!(tags.whole(262)?, Some(2 | 5..)) {
            return Err(invalid!("the TIFF is a picture in color, and not a grid of heights"));
        }
        let (size, scalar) = (size_of(tags)?, scalar_of(tags)?);
        let (chunk, [starts, lengths]) = match tags.whole(322)?.zip(tags.whole(323)?) {
            Some((width, height)) => ([width as usize, height as usize], [324, 325]),
            None => (
                [size[0], tags.whole(278)?.map_or(size[1], |it| size[1].min(it as usize))],
                [273, 279],
            ),
        };
        let compression = Compression::with_code(tags.whole(259)?.unwrap_or(1))?;
        let may_predict = !matches!(compression, Compression::None | Compression::PackBits);
        let bands = tags.whole(277)?.unwrap_or(1) as usize;
        let image = Self {
            size,
            chunk,
            bands,
            has_alpha: bands > 1 && matches!(tags.numbers(338)?.last(), Some(1.0 | 2.0)),
            scalar,
            is_planar: tags.whole(284)? == Some(2),
            compression,
            predictor: tags.whole(317)?.filter(|_| may_predict).unwrap_or(1),
            endian: tags.file.endian,
            places: [tags.numbers(starts)?, tags.numbers(lengths)?],
        };
        if chunk.contains(&0) || !(1..=0xffff).contains(&bands) {
            return Err(damaged("its strips or tiles are empty"));
        } else if !matches!((image.predictor, scalar), (1, _) | (2 | 3, Some(_))) {
            return Err(damaged(format_args!("the predictor is {}", image.predictor)));
        }
        // Equal tiles may share their bytes, but unpacking the same ones must end somewhere.
        if image.places[1].iter().map(|it| it.abs()).sum::<f64>()
            > 16.0 * tags.file.len as f64 + 1e7
        {
            return Err(damaged("its strips or tiles are far longer than the file"));
        }
        let ([across, down], planes) = (image.counts(), bands / image.stride());
        let count = across.saturating_mul(down).saturating_mul(planes);
        match image.places.iter().all(|list| list.len() == count) {
            true => Ok(image),
            false => Err(damaged("it does not list all its strips or tiles")),
        }
    }

    /// The chunks across and down.
    pub fn counts(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.size[axis].div_ceil(self.chunk[axis]))
    }

    /// The values that a chunk has for each cell.
    fn stride(&self) -> usize {
        if self.is_planar { 1 } else { self.bands }
    }

    fn row_bytes(&self) -> u64 {
        let bits = self.scalar.map_or(1, |scalar| 8 * scalar.size() as u64);
        (self.chunk[0] as u64 * self.stride() as u64 * bits).div_ceil(8)
    }

    /// What a chunk takes, unpacked or as doubles.
    pub fn chunk_bytes(&self) -> u64 {
        self.row_bytes().max(8 * self.chunk[0] as u64).saturating_mul(self.chunk[1] as u64)
    }

    /// The first column and row of a chunk, and how many of each lie in the image.
    pub fn window(&self, chunk: usize) -> [[usize; 2]; 2] {
        let across = self.counts()[0];
        let first = [chunk % across * self.chunk[0], chunk / across * self.chunk[1]];
        [first, [0, 1].map(|axis| self.chunk[axis].min(self.size[axis] - first[axis]))]
    }

    /// GDAL may leave out a chunk that has no data.
    pub fn has(&self, chunk: usize) -> bool {
        self.places[1][chunk] != 0.0
    }

    /// Those of a band in the window of a chunk, row by row; 0 if the chunk is left out. The caller has
    /// bounded `chunk_bytes`.
    pub fn values(
        &self,
        file: &[u8],
        [chunk, band]: [usize; 2],
        budget: &Budget,
    ) -> Result<Vec<f64>> {
        let ([_, [columns, rows]], scratch) = (self.window(chunk), budget.scratch());
        let (plane, first) = if self.is_planar { (band, 0) } else { (0, band) };
        let listed = chunk + plane * self.counts().iter().product::<usize>();
        let mut values = budget.filled(0.0, columns * rows)?;
        if !self.has(listed) {
            return Ok(values);
        }
        let [start, length] = self.places.each_ref().map(|list| list[listed] as usize);
        let packed = file.get(start..).and_then(|rest| rest.get(..length));
        let packed = packed.ok_or_else(|| damaged("a strip or tile lies past its end"))?;
        let (row_bytes, stride) = (self.row_bytes() as usize, self.stride());
        let mut raw = scratch.filled(0, row_bytes * self.chunk[1])?;
        if self.compression.unpack(packed, &mut raw)? < row_bytes * rows {
            return Err(damaged("a strip or tile has too few values"));
        }
        let mut gathered = scratch.filled(0, row_bytes)?;
        for (row, values) in raw.chunks_exact_mut(row_bytes).zip(values.chunks_exact_mut(columns)) {
            budget.control.check()?;
            let Some(scalar) = self.scalar else {
                let bits = (first..).step_by(stride).map(|bit| row[bit / 8] >> (7 - bit % 8) & 1);
                values.iter_mut().zip(bits).for_each(|(value, bit)| *value = bit.into());
                continue;
            };
            let (size, mut endian) = (scalar.size(), self.endian);
            match self.predictor {
                2 => codec::sum_integers(row, size, stride, endian),
                3 => {
                    codec::gather_floats(row, size, stride, &mut gathered);
                    row.copy_from_slice(&gathered);
                    endian = Endian::Big;
                }
                _ => {}
            }
            scalar.decode_all(
                values.iter_mut().zip(row[first * size..].chunks(stride * size)),
                endian,
            );
        }
        Ok(values)
    }
}
