//! Elevation grids, with what a GIS needs to put them in their place.

#[cfg(feature = "grids")]
mod asc;
mod layout;
#[cfg(feature = "pictures")]
mod png;
mod sidecars;
#[cfg(feature = "grids")]
mod tiff;
mod view;

use std::path::Path;

use delone_control::{Control, default_float_mode};

use super::{Output, Stream, WriteError};
use crate::budget::Budget;
use crate::feature::Feature;
pub use layout::TiledGrid;
pub use view::GridView;

/// A file format for a grid of heights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GridFormat {
    /// Esri's ASCII grid.
    Asc,
    /// GeoTIFF, in compressed tiles.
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
        default_float_mode!(self.write_under(format, out, control));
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
}

impl TiledGrid<'_> {
    /// The bytes of a tile, from its cells that lie in the grid: rows of `columns` heights.
    pub fn pack(&self, heights: &[f64], columns: usize) -> Result<Vec<u8>, WriteError> {
        default_float_mode!(self.pack(heights, columns));
        let [width, height] = self.counts.map(|count| count.min(Self::SIDE));
        if columns > width
            || heights.len().checked_rem(columns) != Some(0)
            || heights.len() > columns * height
        {
            return Err(WriteError::Unsupported("the heights are not the rows of a tile".into()));
        }
        #[cfg(feature = "grids")]
        return tiff::Tiling::of(self).pack(heights, columns, 0);
        #[cfg(not(feature = "grids"))]
        GridFormat::Tiff.require().map(|()| Vec::new())
    }

    /// What precedes the packed tiles, which have these `sizes`. Its length depends on them only
    /// where they pass 4 GiB together.
    pub fn header(&self, sizes: &[u64]) -> Vec<u8> {
        default_float_mode!(self.header(sizes));
        #[cfg(feature = "grids")]
        return tiff::header(self, &tiff::Tiling::of(self), sizes);
        #[cfg(not(feature = "grids"))]
        Vec::new()
    }
}
