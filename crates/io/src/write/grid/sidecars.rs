//! The small files beside a grid that say what its format cannot.

use std::path::{Path, PathBuf};

use super::{GridFormat, GridView, TiledGrid};
use crate::crs::System;
use crate::write::names;

/// `dem.png.aux.xml`, for `dem.png` and `.aux.xml`.
fn extended(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

impl GridFormat {
    /// The files that a GIS would apply to the one at `path`: its place, system, statistics, mask and
    /// overviews. Those that a new file does not bring along describe the old one.
    pub fn possible_sidecars(self, path: &Path) -> Vec<PathBuf> {
        let beside: &[&str] = match self {
            Self::Asc => &["prj"],
            Self::Tiff => &["tfw", "tifw", "tiffw"],
            Self::Png => &["pgw", "pngw", "wld"],
        };
        // GDAL also looks for the endings in capitals.
        let cases = |ending: &&str| [ending.to_string(), ending.to_uppercase()];
        let own = [".aux.xml", ".ovr", ".msk"].iter().flat_map(cases).map(|it| extended(path, &it));
        beside.iter().flat_map(cases).map(|it| path.with_extension(it)).chain(own).collect()
    }
}

impl GridView<'_> {
    /// The files, with their text, that say what the one at `path` cannot: a picture's place, and
    /// the reference system. Beside `.asc`, one that has no definition in WKT 1 has no place.
    pub fn sidecars(&self, format: GridFormat, path: &Path) -> Vec<(PathBuf, String)> {
        self.layout.sidecars(format, path)
    }
}

impl TiledGrid<'_> {
    /// As [`GridView::sidecars`].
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
            (_, None) => {}
            (GridFormat::Tiff, _) if self.fits_geotiff() => {}
            // GDAL looks nowhere else.
            (GridFormat::Asc, Some(crs)) => {
                files.extend(
                    System::parse(crs).prj().map(|wkt| (path.with_extension("prj"), wkt + "\n")),
                );
            }
            (_, Some(crs)) => {
                let text = format!("<PAMDataset>\n<SRS>{}</SRS>\n</PAMDataset>\n", names::xml(crs));
                files.push((extended(path, ".aux.xml"), text));
            }
        }
        files
    }

    /// Its keys have no place for the codes of another authority than EPSG, nor for every system of z.
    fn fits_geotiff(&self) -> bool {
        self.crs.is_some_and(|crs| System::parse(crs).fits_keys()) && self.keys().is_some()
    }
}
