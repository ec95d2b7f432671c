//! Voronoi diagrams: a polygon or polyhedron for each site. In the plane, one that was clipped may
//! have holes and several parts.
//!
//! Empty cells are left out of every format; the others carry the `index` of their site.

#[cfg(feature = "json")]
mod geojson;
#[cfg(feature = "surfaces")]
mod obj;
#[cfg(feature = "pictures")]
mod picture;
#[cfg(feature = "shapefile")]
mod shapefile;
mod view;
#[cfg(feature = "vtk")]
mod vtu;

use delone_control::{Control, default_float_mode};
pub use view::{Contacts, DiagramCells, DiagramView};

use super::{Format, Options, Output, Stream, WriteError};
use crate::budget::Budget;

impl DiagramView<'_> {
    /// Refuses a format that cannot hold a diagram, so that a caller can ask before it has one.
    pub fn check_format(format: Format, dimension: usize) -> Result<(), WriteError> {
        let advice = match (format, dimension) {
            (Format::GeoJson, 2) | (Format::Obj | Format::Vtu | Format::Svg | Format::Png, _) => {
                return WriteError::require(format.feature(), format.name());
            }
            (_, 2) if format.is_of_shapefile() => {
                return WriteError::require(format.feature(), format.name());
            }
            (_, 2) => "polygons: use .geojson, .shp, .vtu, .obj, .svg or .png",
            _ => "polyhedra: use .vtu, .obj, .svg or .png",
        };
        Err(WriteError::Unsupported(format!(
            ".{} is not written for Voronoi {advice}",
            format.name()
        )))
    }

    /// Writes one file's bytes, formatting them on the current rayon pool.
    pub fn write(
        &self,
        format: Format,
        options: Options,
        out: &mut Stream,
    ) -> Result<(), WriteError> {
        self.write_under(format, options, out, Control::new())
    }

    /// [`write`](Self::write), under a [`Control`].
    pub fn write_under(
        &self,
        format: Format,
        options: Options,
        out: &mut Stream,
        control: Control,
    ) -> Result<(), WriteError> {
        default_float_mode!(self.write_under(format, options, out, control));
        let out = &mut Output { stream: out, budget: &Budget::new(control) };
        Self::check_format(format, if self.is_planar() { 2 } else { 3 })?;
        match format {
            #[cfg(feature = "json")]
            Format::GeoJson => geojson::write(self, out)?,
            #[cfg(feature = "surfaces")]
            Format::Obj => obj::write(self, out)?,
            #[cfg(feature = "vtk")]
            Format::Vtu => vtu::write(self, options, out)?,
            #[cfg(feature = "pictures")]
            Format::Svg | Format::Png => picture::write(self, format, out)?,
            #[cfg(feature = "shapefile")]
            _ if format.is_of_shapefile() => shapefile::layer(self).write(format, out)?,
            _ => WriteError::require(format.feature(), format.name())?,
        }
        Ok(out.stream.flush()?)
    }

    /// The names that a shapefile must change, each with its new one.
    #[doc(hidden)]
    pub fn renamed_in_shapefile(&self) -> Vec<[String; 2]> {
        #[cfg(feature = "shapefile")]
        return shapefile::layer(self).renamed();
        #[cfg(not(feature = "shapefile"))]
        Vec::new()
    }
}
