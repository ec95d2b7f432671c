//! Where the cells of a GeoTIFF lie, and what their values stand for. As in GDAL, an `.aux.xml` beside
//! the file overrides its tags, and a world file stands in for them.

use quick_xml::events::Event;

use super::directory::Directory;
use crate::crs::{self, keys, keys::Keys};
use crate::read::content::{Content, Request};
use crate::read::error::{Result, invalid, shown};
use crate::read::{beside, limits, number};

const PIXEL_SCALE: u16 = 33_550;
const TIE_POINTS: u16 = 33_922;
const TRANSFORMATION: u16 = 34_264;
const GDAL_METADATA: u16 = 42_112;
const GDAL_NO_DATA: u16 = 42_113;

/// x and y, each as a constant and its steps for a column and for a row.
type Affine = [[f64; 3]; 2];

pub struct Meaning {
    affine: Affine,
    /// Where a cell's centre is, from the point that `affine` places.
    to_centre: f64,
    pub no_data: Option<f64>,
    scale: Option<f64>,
    offset: Option<f64>,
}

impl Meaning {
    /// Gives `content` the reference system.
    pub fn of(
        tags: &Directory,
        rows: usize,
        request: Request,
        content: &mut Content,
    ) -> Result<Self> {
        let keys = keys_of(tags)?;
        content.take_crs(crs::of_las(None, false, &keys));
        let is_point = keys.short(keys::RASTER_TYPE) == Some(2);
        let mut meaning = Self {
            affine: [[f64::NAN; 3]; 2],
            to_centre: if is_point { 0.0 } else { 0.5 },
            no_data: None,
            scale: None,
            offset: None,
        };
        let (steps, ties) = (tags.numbers(PIXEL_SCALE)?, tags.numbers(TIE_POINTS)?);
        if let (&[dx, dy, ref dz @ ..], &[column, row, level, x, y, z, ..]) =
            (&steps[..], &ties[..])
        {
            let doubt = "the TIFF's step in y is negative; as in GDAL, north is up all the same";
            content.warnings.extend((dy < 0.0).then(|| doubt.into()));
            meaning.affine = [[x - column * dx, dx, 0.0], [y + row * dy.abs(), 0.0, -dy.abs()]];
            if let Some(&dz) =
                dz.first().filter(|&&dz| dz != 0.0 && keys.short(keys::VERTICAL).is_some())
            {
                (meaning.scale, meaning.offset) = (Some(dz), Some(z - level * dz));
            }
        } else if let [a, b, _, c, d, e, _, f, ..] = tags.numbers(TRANSFORMATION)?[..] {
            meaning.affine = [[c, a, b], [f, d, e]];
        }
        meaning.take("NoDataValue", &tags.text(GDAL_NO_DATA)?, content)?;
        meaning.take_xml(&tags.text(GDAL_METADATA)?, content)?;
        if let Some(xml) = beside::text(request, &appended(request, "aux.xml"), content)? {
            meaning.take_xml(&xml, content)?;
        }
        for extension in ["tfw", "tifw", "tiffw", "wld"] {
            if meaning.affine[0][0].is_nan()
                && let Some(text) = beside::text(request, extension, content)?
            {
                let [a, d, b, e, c, f] = six_numbers("the world file", &text.replace(',', "."))?;
                (meaning.affine, meaning.to_centre) = ([[c, a, b], [f, d, e]], 0.0);
            }
        }
        if meaning.affine[0][0].is_nan() {
            if !ties.is_empty() {
                return Err(invalid!(
                    "the TIFF is placed only by control points; `gdalwarp` makes it a grid"
                ));
            }
            (meaning.affine, meaning.to_centre) =
                ([[0.0, 1.0, 0.0], [rows as f64, 0.0, -1.0]], 0.5);
            content
                .warnings
                .push("the TIFF has no place on a map, so x and y count its cells".into());
        }
        let [[_, a, b], [_, c, d]] = meaning.affine;
        if a * d == b * c {
            return Err(invalid!("the TIFF's cells have no area"));
        }
        Ok(meaning)
    }

    #[inline]
    pub fn centre(&self, column: usize, row: usize) -> [f64; 2] {
        let [column, row] = [column, row].map(|cell| cell as f64 + self.to_centre);
        self.affine.map(|[start, across, down]| start + column * across + row * down)
    }

    #[inline]
    pub fn height(&self, value: f64) -> f64 {
        let scaled = self.scale.map_or(value, |scale| value * scale);
        self.offset.filter(|&offset| offset != 0.0).map_or(scaled, |offset| scaled + offset)
    }

    /// Takes what GDAL's XML says of the file and of its first band.
    fn take_xml(&mut self, xml: &str, content: &mut Content) -> Result<()> {
        let fault = |error: &dyn std::fmt::Display| {
            invalid!("GDAL's metadata is not XML: {}", shown(error.to_string()))
        };
        let mut reader = quick_xml::Reader::from_str(xml);
        // For each open element: what it is, unless it is about another band; and where its text starts.
        let mut open: Vec<(Option<String>, usize)> = Vec::new();
        loop {
            let before = reader.buffer_position() as usize;
            match reader.read_event().map_err(|error| fault(&error))? {
                Event::Start(_) if open.len() == limits::NESTING => {
                    return Err(fault(&"it nests too deep"));
                }
                Event::Start(tag) => {
                    let attribute =
                        |name| Some(tag.try_get_attribute(name).ok()??.value.into_owned());
                    let is_ours = attribute("band").is_none_or(|it| it == "1")
                        && attribute("sample").is_none_or(|it| it == "0")
                        && open.last().is_none_or(|parent| parent.0.is_some());
                    let what = attribute("role").unwrap_or_else(|| tag.name().0.to_owned());
                    open.push((is_ours.then_some(what), reader.buffer_position() as usize));
                }
                Event::End(_) => {
                    if let Some((Some(what), start)) = open.pop()
                        && let Some(Ok(text)) =
                            xml.get(start..before).map(quick_xml::escape::unescape)
                    {
                        self.take(&what, text.trim(), content)?;
                    }
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn take(&mut self, what: &str, text: &str, content: &mut Content) -> Result<()> {
        match what {
            _ if text.is_empty() => {}
            "Scale" | "scale" => self.scale = Some(number::finite("the scale", text)?),
            "Offset" | "offset" => self.offset = Some(number::finite("the offset", text)?),
            "NoDataValue" => {
                let mark = number::with_either_mark(text.as_bytes());
                let fault = || number::not_a_number("the value for no data", text.as_bytes());
                self.no_data = Some(mark.ok_or_else(fault)?);
            }
            "SRS" => content.crs = crs::of_prj(text).or_else(|| Some(text.into())),
            "GeoTransform" => {
                let [c, a, b, f, d, e] = six_numbers(what, &text.replace(',', " "))?;
                (self.affine, self.to_centre) = ([[c, a, b], [f, d, e]], 0.5);
            }
            _ => {}
        }
        Ok(())
    }
}

/// The extension of the file that has the input's whole name, and then `ending`.
pub fn appended(request: Request, ending: &str) -> String {
    let own = request.path.and_then(|path| path.extension()?.to_str());
    own.map_or(ending.into(), |own| format!("{own}.{ending}"))
}

fn six_numbers(what: &str, text: &str) -> Result<[f64; 6]> {
    let numbers = text.split_whitespace().take(6).map(|word| number::finite(what, word));
    numbers
        .collect::<Result<Vec<_>>>()?
        .try_into()
        .map_err(|_| invalid!("{what} needs six numbers"))
}

fn keys_of(tags: &Directory) -> Result<Keys> {
    let shorts = tags.numbers(keys::DIRECTORY_TAG)?.into_iter().take(1 << 10);
    let shorts: Vec<u8> = shorts.flat_map(|short| (short as u16).to_le_bytes()).collect();
    let doubles = tags.numbers(keys::DOUBLES_TAG)?.into_iter().take(1 << 16);
    let doubles: Vec<u8> = doubles.flat_map(f64::to_le_bytes).collect();
    Ok(Keys::parse(&shorts, &doubles, &tags.raw(keys::TEXT_TAG)?.1))
}
