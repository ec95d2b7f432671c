//! Shapefiles, after Esri's technical description of 1998.
//!
//! Each file is measured first and then written in one pass, on all threads. The `shapefile` crate
//! must seek, and `dbase` cuts what does not fit and stamps the file with the day.

mod column;
mod layer;
mod mesh;
mod shapes;
mod table;

pub(super) use column::Column;
pub(super) use layer::{Figure, Kind, Layer};
pub(super) use mesh::of_mesh;

use std::io::Write;

use super::{Format, Output, Result};

impl Layer<'_> {
    /// Writes one `part` of the shapefile.
    pub fn write(&self, part: Format, out: &mut Output) -> Result<()> {
        match part {
            Format::Shp => shapes::write_shapes(self, out),
            Format::Shx => shapes::write_index(self, out),
            Format::Dbf => table::write(self, out),
            _ => Ok(out.write_all(b"UTF-8")?),
        }
    }

    /// The names of columns that the table must change, each with its new one.
    pub fn renamed(&self) -> Vec<[String; 2]> {
        let pairs = self.columns.iter().zip(table::names(&self.columns));
        pairs.map(|(column, name)| [column.name.into(), name]).filter(|it| it[0] != it[1]).collect()
    }
}
