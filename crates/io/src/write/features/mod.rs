//! Lines and polygons with values, such as contours and the bands between them.

#[cfg(feature = "json")]
mod geojson;
#[cfg(feature = "pictures")]
mod picture;
#[cfg(feature = "shapefile")]
mod shapefile;
mod view;

use delone_control::{Control, default_float_mode};
pub use view::FeatureView;

use super::{Format, Output, Stream, WriteError};
use crate::budget::Budget;

impl FeatureView<'_> {
    /// Refuses a format that cannot hold features, so that a caller can ask before it has any.
    pub fn check_format(format: Format) -> Result<(), WriteError> {
        use Format::{Dxf, GeoJson, Png, Svg};
        if format.is_of_shapefile() || matches!(format, Dxf | GeoJson | Png | Svg) {
            return WriteError::require(format.feature(), format.name());
        }
        Err(WriteError::Unsupported(format!(
            ".{} is not written for lines and polygons: use .geojson, .shp, .dxf, .svg or .png",
            format.name()
        )))
    }

    /// Writes one file's bytes, formatting them on the current rayon pool. [`Format::files`] lists
    /// the files of a shapefile.
    pub fn write_under(
        &self,
        format: Format,
        out: &mut Stream,
        control: Control,
    ) -> Result<(), WriteError> {
        default_float_mode!(self.write_under(format, out, control));
        let out = &mut Output { stream: out, budget: &Budget::new(control) };
        Self::check_format(format)?;
        self.check(control)?;
        match format {
            #[cfg(feature = "json")]
            Format::GeoJson => geojson::write(self, out)?,
            #[cfg(feature = "pictures")]
            Format::Svg | Format::Png => picture::write(self, format, out)?,
            #[cfg(feature = "cad")]
            Format::Dxf => super::dxf::write_outlines(&self.outlines, self.heights(), out)?,
            #[cfg(feature = "shapefile")]
            _ if format.is_of_shapefile() => shapefile::layer(self).write(format, out)?,
            _ => WriteError::require(format.feature(), format.name())?,
        }
        Ok(out.stream.flush()?)
    }

    /// The names that a shapefile must change, each with its new one.
    pub fn renamed_in_shapefile(&self) -> Vec<[String; 2]> {
        #[cfg(feature = "shapefile")]
        return shapefile::layer(self).renamed();
        #[cfg(not(feature = "shapefile"))]
        Vec::new()
    }
}
