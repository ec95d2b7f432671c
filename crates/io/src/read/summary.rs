//! Reads a file's header alone, so that a caller can pass over the tiles that it does not need.

use std::path::Path;

use delone_control::{Control, default_float_mode};

use super::content::{Goal, Header, Request};
use super::{Format, ReadError, ReadOptions, Source, detect};
use crate::budget::Budget;

/// What the file at `path` says of its points, which are not read. `None` if its format has no such
/// header, if the header's box is unset, or if it is a pipe, which can be read only once.
pub fn header(path: &Path) -> Result<Option<Header>, ReadError> {
    default_float_mode!(header(path));
    let (name, budget) = (path.display().to_string(), &Budget::new(Control::new()));
    let options = &ReadOptions::default();
    let request = Request { options, goal: Goal::Points, path: Some(path), budget, outlet: None };
    let find = || -> Result<Option<Header>, ReadError> {
        if !path.metadata()?.is_file() {
            return Ok(None);
        }
        let stream = &mut Source::path(path).open(budget)?;
        match detect::format(&name, detect::head_of(stream)?) {
            #[cfg(feature = "las")]
            Format::Las => super::las::summary(stream, path).map(Some),
            #[cfg(feature = "shapefile")]
            Format::Shapefile => super::shapefile::summary(stream, request).map(Some),
            #[cfg(feature = "geotiff")]
            Format::GeoTiff => super::grid::tiff::summary(std::fs::File::open(path)?, request),
            #[cfg(feature = "grids")]
            Format::Asc => super::grid::asc::summary(stream, request).map(Some),
            _ => Ok(None),
        }
    };
    let is_set = |&Header { count, bounds: [low, high], .. }: &Header| {
        let spans = |axis: usize| (0.0..f64::INFINITY).contains(&(high[axis] - low[axis]));
        count == 0 || (spans(0) && spans(1) && [low, high] != [[0.0; 2]; 2])
    };
    Ok(find().map_err(|error| error.in_file(&name))?.filter(is_set))
}
