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

use super::batches::without_progress;
use super::{Format, MeshView, Output, Result, Stream, WriteError};
use crate::budget::Budget;

/// Gives each of its views in turn to a visitor.
type Views<'a> = dyn FnMut(&mut dyn FnMut(&FeatureView) -> Result<()>) -> Result<()> + 'a;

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
            Format::GeoJson | Format::Dxf => {
                in_turn(format, self.crs(), &mut |visit| visit(self), out)?
            }
            #[cfg(feature = "pictures")]
            Format::Svg | Format::Png => picture::write(self, format, out)?,
            #[cfg(feature = "shapefile")]
            _ if format.is_of_shapefile() => shapefile::layer(self).write(format, out)?,
            _ => WriteError::require(format.feature(), format.name())?,
        }
        Ok(out.stream.flush()?)
    }

    /// Whether [`write_batches`](Self::write_batches) has this format.
    pub fn can_write_batches(format: Format) -> bool {
        matches!(format, Format::GeoJson | Format::Dxf)
    }

    /// The bytes of one view with all the features of `batches`, which is called once. It is for
    /// `batches` to report progress, since only it knows how many are to come.
    pub fn write_batches(
        format: Format,
        crs: Option<&str>,
        batches: &mut Views,
        out: &mut Stream,
        control: Control,
    ) -> Result<(), WriteError> {
        default_float_mode!(Self::write_batches(format, crs, batches, out, control));
        let control = without_progress(control);
        let out = &mut Output { stream: out, budget: &Budget::new(control) };
        Self::check_format(format)?;
        let checked: &mut Views =
            &mut |visit| batches(&mut |view| view.check(control).and_then(|()| visit(view)));
        in_turn(format, crs, checked, out)?;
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

/// The formats that need to know nothing of a feature before its turn.
fn in_turn(format: Format, crs: Option<&str>, views: &mut Views, out: &mut Output) -> Result<()> {
    match format {
        #[cfg(feature = "json")]
        Format::GeoJson => {
            super::geojson::open_collection(&MeshView::planar(&[], None).with_crs(crs), out)?;
            let mut before = 0;
            views(&mut |view| {
                geojson::write(view, before, out).map(|()| before += view.outlines.feature_count())
            })?;
            Ok(out.stream.write_all(super::geojson::CLOSING)?)
        }
        #[cfg(feature = "cad")]
        Format::Dxf => {
            out.stream.write_all(super::dxf::OPENING)?;
            views(&mut |view| super::dxf::write_outlines(&view.outlines, view.heights(), out))?;
            Ok(out.stream.write_all(super::dxf::CLOSING)?)
        }
        _ => Err(WriteError::Unsupported(format!(
            ".{} is not written in batches: use .geojson or .dxf",
            format.name()
        ))),
    }
}
