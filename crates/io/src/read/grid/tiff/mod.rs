//! GeoTIFF: the first band of the first image, unpacked on all threads.
//!
//! Only the compressions come from crates. The `tiff` crate fails on sparse files, masks and Zstandard
//! without C, panics on tiles by band, and inverts heights whose image calls 0 white.

mod codec;
mod directory;
mod image;
mod meaning;

use std::io::Read;

use delone_control::{Phase, tasks};

use self::directory::{Bytes, Directory, File};
use self::image::Image;
use self::meaning::Meaning;
use super::is_no_data;
use crate::budget::Budget;
use crate::read::binary::Scalar;
use crate::read::content::{Content, Header, Request};
use crate::read::error::{Result, beyond_limit, invalid};
use crate::read::stream::Stream;
use crate::read::{beside, limits};

/// About how much is unpacked at once.
const GROUP_BYTES: usize = 8 << 20;

/// A mask comes right after its image, or after the overviews. The list may also be a circle.
const MOST_IMAGES: usize = 64;

/// `None` if the file is gzipped, since its tags may be anywhere.
pub fn summary(mut source: std::fs::File, request: Request) -> Result<Option<Header>> {
    let mut signature = [0; 2];
    source.read_exact(&mut signature)?;
    if !matches!(&signature, b"II" | b"MM") {
        return Ok(None);
    }
    let (file, mut content) =
        (File::open(Bytes::OnDisk(&source), request.budget)?, Content::default());
    let tags = file.first_directory()?;
    let [columns, rows] = image::size_of(&tags)?;
    let meaning = Meaning::of(&tags, rows, request, &mut content)?;
    let corners =
        [0, columns - 1].map(|column| [0, rows - 1].map(|row| meaning.centre(column, row)));
    let extreme = |pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| corners.as_flattened().iter().map(|it| it[axis]).fold(f64::NAN, pick))
    };
    let bounds = [extreme(f64::min), extreme(f64::max)];
    Ok(Some(Header { count: columns as u64 * rows as u64, bounds, crs: content.crs }))
}

pub fn read(stream: &mut Stream, request: Request) -> Result<Content> {
    let (scratch, mut content) = (request.budget.scratch(), Content::default());
    let bytes = stream.rest(&scratch)?;
    let file = File::open(Bytes::InMemory(&bytes), &scratch)?;
    let tags = file.first_directory()?;
    let image = Image::new(&tags)?;
    let meaning = Meaning::of(&tags, image.size[1], request, &mut content)?;
    let mask = mask_of(&tags, &image, &mut content)?;
    let [across, down] = image.counts();
    let chunks = scratch.collect((0..across * down).filter(|&chunk| image.has(chunk)))?;
    let bands = image.bands - usize::from(image.has_alpha);
    let warnings = [
        (bands > 1).then(|| format!("only the first of the {bands} bands is read")),
        (chunks.len() < across * down && meaning.no_data.is_none()).then(|| {
            "strips or tiles that the file leaves out are taken for no data, not for 0".into()
        }),
        beside::find(request.path, &meaning::appended(request, "msk"))
            .map(|path| format!("the mask in {} is not applied", path.display())),
    ];
    content.warnings.extend(warnings.into_iter().flatten().map(Into::into));
    let grid = Grid { bytes: &bytes, image, mask, meaning };
    grid.check_size(&chunks)?;
    (content.cloud.positions, content.cloud.has_z) = (grid.points(&chunks, request.budget)?, true);
    Ok(content)
}

fn mask_of(tags: &Directory, image: &Image, content: &mut Content) -> Result<Option<Image>> {
    let (mut next, mut mask, mut has_pages) = (tags.next()?, None, false);
    for _ in 0..MOST_IMAGES {
        let Some(tags) = next else { break };
        // The bits of the kind of image: 1 for an overview, 2 for a page, 4 for a mask.
        match tags.whole(254)?.unwrap_or(0) & 5 {
            0 => has_pages = true,
            4 if mask.is_none() && !has_pages => mask = Some(Image::new(&tags)?),
            _ => {}
        }
        next = tags.next()?;
    }
    content
        .warnings
        .extend(has_pages.then(|| "only the first of the file's images is read".into()));
    match mask {
        Some(mask) if (mask.size, mask.chunk) != (image.size, image.chunk) => Err(invalid!(
            "the TIFF's mask is laid out unlike its image; `gdal_translate` rewrites it"
        )),
        mask => Ok(mask),
    }
}

struct Grid<'a> {
    bytes: &'a [u8],
    image: Image,
    mask: Option<Image>,
    meaning: Meaning,
}

impl Grid<'_> {
    fn chunk_bytes(&self) -> u64 {
        self.mask.iter().map(Image::chunk_bytes).fold(self.image.chunk_bytes(), u64::max)
    }

    fn check_size(&self, chunks: &[usize]) -> Result<()> {
        let in_a_row = chunks.len().min(self.image.counts()[0]);
        for (count, [free, ratio]) in
            [(chunks.len(), limits::GRID_BYTES), (in_a_row, limits::GRID_BAND_BYTES)]
        {
            if self.chunk_bytes().saturating_mul(count as u64)
                > free.max(ratio * self.bytes.len() as u64)
            {
                return Err(beyond_limit!(
                    "the TIFF expands more than {ratio} times, which is the limit"
                ));
            }
        }
        Ok(())
    }

    /// Those in the window of a chunk, with NaN for no data.
    fn heights(&self, chunk: usize, budget: &Budget) -> Result<Vec<f64>> {
        let Self { bytes, image, mask, meaning } = self;
        let mark = meaning.no_data.unwrap_or(f64::NAN);
        let mark = if image.scalar == Some(Scalar::F32) { f64::from(mark as f32) } else { mark };
        let mut heights = image.values(bytes, [chunk, 0], budget)?;
        for value in &mut heights {
            *value = if is_no_data(*value, mark) { f64::NAN } else { meaning.height(*value) };
        }
        let alpha = image.has_alpha.then_some((image, image.bands - 1));
        for (image, band) in mask.iter().map(|mask| (mask, 0)).chain(alpha) {
            let opacities = image.values(bytes, [chunk, band], &budget.scratch())?;
            heights
                .iter_mut()
                .zip(opacities)
                .filter(|it| it.1 == 0.0)
                .for_each(|it| *it.0 = f64::NAN);
        }
        Ok(heights)
    }

    fn points(&self, chunks: &[usize], budget: &Budget) -> Result<Vec<[f64; 3]>> {
        let (image, ratio) = (&self.image, limits::GRID_POINTS_PER_BYTE);
        let most = limits::LATTICE_POINTS.max(ratio * self.bytes.len() as u64);
        let band_of = |chunk: usize| chunk / image.counts()[0];
        let at_once =
            (GROUP_BYTES.min(budget.room() / 8) as u64 / self.chunk_bytes()).max(1) as usize;
        let (mut points, mut rest) = (Vec::new(), chunks);
        while let Some(&last) = rest.get(at_once - 1).or(rest.last()) {
            // Whole rows of chunks, so that the order of the points does not depend on the layout.
            let count = rest.partition_point(|&chunk| band_of(chunk) <= band_of(last));
            let (group, scratch) = (rest.split_off(..count).unwrap_or_default(), budget.scratch());
            let unpacked = tasks::map(group, |&chunk| Ok((chunk, self.heights(chunk, &scratch)?)));
            let unpacked: Vec<_> = unpacked.into_iter().collect::<Result<_>>()?;
            let more = unpacked.iter().flat_map(|it| &it.1).filter(|z| !z.is_nan()).count();
            if (points.len() + more) as u64 > most {
                return Err(beyond_limit!(
                    "the TIFF has more than {ratio} heights a byte, which is the limit"
                ));
            }
            budget.reserve(&mut points, more)?;
            for band in unpacked.chunk_by(|a, b| band_of(a.0) == band_of(b.0)) {
                self.add_band(band, &mut points);
            }
            budget.control.report(Phase::Reading, chunks.len() - rest.len(), Some(chunks.len()))?;
        }
        Ok(points)
    }

    fn add_band(&self, band: &[(usize, Vec<f64>)], points: &mut Vec<[f64; 3]>) {
        let [[_, top], [_, rows]] = self.image.window(band[0].0);
        for row in 0..rows {
            for (chunk, heights) in band {
                let [[left, _], [columns, _]] = self.image.window(*chunk);
                let cells = heights[row * columns..][..columns].iter().zip(left..);
                points.extend(cells.filter(|it| !it.0.is_nan()).map(|(&z, column)| {
                    let [x, y] = self.meaning.centre(column, top + row);
                    [x, y, z]
                }));
            }
        }
    }
}
