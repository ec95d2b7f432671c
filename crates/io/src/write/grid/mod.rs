//! Elevation grids, with what a GIS needs to put them in their place.

#[cfg(feature = "grids")]
mod asc;
mod crs;
#[cfg(feature = "pictures")]
mod png;
#[cfg(feature = "grids")]
mod tiff;
mod view;

use std::path::{Path, PathBuf};

use delone_control::Control;

use super::{Output, Stream, WriteError, names};
use crate::budget::Budget;
use crate::feature::Feature;
pub use view::GridView;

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

    fn require(self) -> Result<(), WriteError> {
        match self {
            Self::Asc => WriteError::require(Feature::GRIDS, "asc"),
            Self::Tiff => WriteError::require(Feature::GRIDS, "tif"),
            Self::Png => WriteError::require(Feature::PICTURES, "png"),
        }
    }

    fn unknown(name: &str) -> WriteError {
        WriteError::Unsupported(format!("`{name}` names no format for a grid: asc, tif or png"))
    }
}

impl GridView<'_> {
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
            #[cfg(feature = "grids")]
            GridFormat::Asc => asc::write(self, out)?,
            #[cfg(feature = "grids")]
            GridFormat::Tiff => tiff::write(self, out)?,
            #[cfg(feature = "pictures")]
            GridFormat::Png => png::write(self, out)?,
            #[allow(unreachable_patterns)]
            _ => format.require()?,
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
}
