//! Elevation grids, with what a GIS needs to put them in their place.

mod asc;
mod crs;
mod tiff;

use std::path::{Path, PathBuf};

use delone_control::Control;

use super::{Output, Stream, WriteError, names, picture};
use crate::budget::Budget;

/// A file format for a grid of heights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GridFormat {
    /// Esri's ASCII grid.
    Asc,
    /// GeoTIFF, of doubles.
    Tiff,
    /// A shaded picture, with a pixel for each cell.
    Png,
}

impl GridFormat {
    /// The format with this extension, in any letter case.
    pub fn from_name(name: &str) -> Result<Self, WriteError> {
        match name.strip_prefix('.').unwrap_or(name).to_ascii_lowercase().as_str() {
            "asc" => Ok(Self::Asc),
            "tif" | "tiff" => Ok(Self::Tiff),
            "png" => Ok(Self::Png),
            _ => Err(Self::unknown(name)),
        }
    }

    /// The format that the extension of `path` names.
    pub fn from_path(path: &Path) -> Result<Self, WriteError> {
        Self::from_name(&path.extension().unwrap_or_default().to_string_lossy())
            .map_err(|_| Self::unknown(&path.display().to_string()))
    }

    fn unknown(name: &str) -> WriteError {
        WriteError::Unsupported(format!("`{name}` names no format for a grid: asc, tif or png"))
    }
}

/// Heights on square cells, in rows from north to south; NaN where there is none.
///
/// ```
/// use delone_io::write::{GridFormat, GridView};
///
/// let grid = GridView::new(&[1.5, f64::NAN], 2, [100.0, 200.0], 10.0)?;
/// let mut asc = Vec::new();
/// grid.write(GridFormat::Asc, &mut asc)?;
/// assert!(asc.ends_with(b"cellsize 10\nNODATA_value -9999\n1.5 -9999\n"));
/// # Ok::<(), delone_io::write::WriteError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct GridView<'a> {
    pub(super) heights: &'a [f64],
    pub(super) columns: usize,
    south_west: [f64; 2],
    cell_size: f64,
    crs: Option<&'a str>,
}

impl<'a> GridView<'a> {
    /// The most cells of a grid: 2 GiB of heights, well within what TIFF can address.
    pub const MAX_CELLS: usize = 1 << 28;

    /// `south_west` is the outer corner of the first cell of the last row.
    pub fn new(
        heights: &'a [f64],
        columns: usize,
        south_west: [f64; 2],
        cell_size: f64,
    ) -> Result<Self, WriteError> {
        let grid = Self { heights, columns, south_west, cell_size, crs: None };
        let fault = if heights.is_empty() || heights.len().checked_rem(columns) != Some(0) {
            "the heights do not fill whole rows"
        } else if heights.len() > Self::MAX_CELLS {
            "a grid has at most 2^28 cells"
        } else if !(cell_size > 0.0 && grid.north_east().iter().all(|x| x.is_finite())) {
            "the grid has no finite extent"
        } else {
            return Ok(grid);
        };
        Err(WriteError::Unsupported(fault.into()))
    }

    /// The coordinate reference system, as WKT or a name such as `EPSG:2154`.
    #[must_use]
    pub fn with_crs(self, crs: Option<&'a str>) -> Self {
        Self { crs, ..self }
    }

    /// Writes the main file's bytes. [`GridView::sidecars`] has those that go beside it.
    pub fn write(&self, format: GridFormat, out: &mut Stream) -> Result<(), WriteError> {
        self.write_under(format, out, Control::new())
    }

    /// [`write`](Self::write), under a [`Control`].
    pub fn write_under(
        &self,
        format: GridFormat,
        out: &mut Stream,
        control: Control,
    ) -> Result<(), WriteError> {
        let out = &mut Output { stream: out, budget: &Budget::new(control) };
        match format {
            GridFormat::Asc => asc::write(self, out)?,
            GridFormat::Tiff => tiff::write(self, out)?,
            GridFormat::Png => picture::relief::write(self, out)?,
        }
        Ok(out.stream.flush()?)
    }

    /// The files, with their text, that say what the one at `path` cannot: a picture's place, and
    /// the reference system. Beside `.asc`, one that is known only by name has no place.
    pub fn sidecars(&self, format: GridFormat, path: &Path) -> Vec<(PathBuf, String)> {
        let mut files = Vec::new();
        if format == GridFormat::Png {
            // A world file places the center of the first pixel.
            let size = self.cell_size;
            let (x, y) = (self.south_west[0] + size / 2.0, self.north_east()[1] - size / 2.0);
            let text = format!("{size:?}\n0\n0\n{:?}\n{x:?}\n{y:?}\n", -size);
            files.push((path.with_extension("pgw"), text));
        }
        match (format, self.crs) {
            (GridFormat::Tiff, _) | (_, None) => {}
            (GridFormat::Asc, Some(wkt)) if crs::is_wkt(wkt) => {
                files.push((path.with_extension("prj"), format!("{}\n", wkt.trim())));
            }
            // A `.prj` file takes only WKT, and GDAL looks nowhere else.
            (GridFormat::Asc, Some(_)) => {}
            (GridFormat::Png, Some(crs)) => {
                let mut name = path.as_os_str().to_owned();
                name.push(".aux.xml");
                let text = format!("<PAMDataset>\n<SRS>{}</SRS>\n</PAMDataset>\n", names::xml(crs));
                files.push((name.into(), text));
            }
        }
        files
    }

    pub(super) fn rows(&self) -> usize {
        self.heights.len() / self.columns
    }

    fn north_east(&self) -> [f64; 2] {
        let counts = [self.columns, self.rows()];
        [0, 1].map(|axis| self.south_west[axis] + counts[axis] as f64 * self.cell_size)
    }
}
