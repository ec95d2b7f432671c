//! The input formats, and their names.

use std::{fmt, path::Path, str::FromStr};

use super::ParseOptionError;
use crate::feature::Feature;

/// A format that can be read. Each may be gzipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A text table: XYZ, CSV, TSV, Qhull's layout.
    Text,
    /// Leica PTS.
    Pts,
    /// TSPLIB.
    Tsplib,
    /// Triangle's and TetGen's `.node`.
    Node,
    /// Their `.ele`, with a `.node` file beside it.
    Ele,
    /// Triangle's `.poly`, and TetGen's `.poly` and `.smesh`.
    Poly,
    /// PLY, in any of its three encodings.
    Ply,
    /// Wavefront OBJ.
    Obj,
    /// OFF.
    Off,
    /// STL, text or binary.
    Stl,
    /// A NumPy array with a row for each point.
    Npy,
    /// A JSON array of pairs or triples, or GeoJSON.
    Json,
    /// LAS or LAZ, 1.0 to 1.4.
    Las,
    /// VTK's XML unstructured grid, or polygonal data.
    Vtu,
    /// Legacy VTK.
    Vtk,
    /// Gmsh 2.2 or 4.1.
    Msh,
    /// A shapefile, with the files beside it.
    Shapefile,
    /// A GeoTIFF, as a point for each cell.
    GeoTiff,
    /// Esri's ASCII grid, likewise.
    Asc,
    /// A text dump of LAMMPS.
    Lammps,
    /// Extended XYZ, as ASE and OVITO write it.
    ExtendedXyz,
}

/// Each format with its name, then its other names and extensions.
const SPELLINGS: [(Format, &[&str]); 21] = [
    (Format::Text, &["text", "txt", "xyz", "xy", "csv", "tsv"]),
    (Format::Pts, &["pts"]),
    (Format::Tsplib, &["tsp", "tsplib"]),
    (Format::Node, &["node"]),
    (Format::Ele, &["ele"]),
    (Format::Poly, &["poly", "smesh"]),
    (Format::Ply, &["ply"]),
    (Format::Obj, &["obj"]),
    (Format::Off, &["off"]),
    (Format::Stl, &["stl"]),
    (Format::Npy, &["npy"]),
    (Format::Json, &["json", "geojson", "geojsonl", "geojsons", "geojsonseq", "ndjson", "jsonl"]),
    (Format::Las, &["las", "laz"]),
    (Format::Vtu, &["vtu", "vtp"]),
    (Format::Vtk, &["vtk"]),
    (Format::Msh, &["msh", "gmsh"]),
    (Format::Shapefile, &["shp", "shapefile"]),
    (Format::GeoTiff, &["tif", "tiff", "geotiff"]),
    (Format::Asc, &["asc"]),
    (Format::Lammps, &["lammps", "lammpstrj"]),
    (Format::ExtendedXyz, &["extxyz"]),
];

impl Format {
    /// Every name that [`FromStr`] accepts, aliases included.
    pub fn names() -> impl Iterator<Item = &'static str> {
        SPELLINGS.iter().flat_map(|(_, names)| names.iter().copied())
    }

    /// The format's main name.
    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].1[0]
    }

    /// The format that a file name suggests, looking through a final `.gz`.
    pub fn from_extension(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
        name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.parse().ok()
    }

    /// The Cargo feature that has its reader.
    pub(super) fn feature(self) -> Feature {
        match self {
            Self::Text | Self::Pts | Self::Tsplib | Self::Npy => Feature::TABLES,
            Self::Lammps | Self::ExtendedXyz => Feature::TABLES,
            Self::Node | Self::Ele | Self::Poly => Feature::TRIANGLE,
            Self::Ply | Self::Obj | Self::Off | Self::Stl => Feature::SURFACES,
            Self::Json => Feature::JSON,
            Self::Las => Feature::LAS,
            Self::Vtu | Self::Vtk => Feature::VTK,
            Self::Msh => Feature::GMSH,
            Self::Shapefile => Feature::SHAPEFILE,
            Self::GeoTiff => Feature::GEOTIFF,
            Self::Asc => Feature::GRIDS,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.trim_start_matches('.').to_ascii_lowercase();
        let found = SPELLINGS.iter().find(|(_, names)| names.contains(&name.as_str()));
        found.map(|&(format, _)| format).ok_or_else(|| {
            let names: Vec<_> = Self::names().collect();
            ParseOptionError(format!("expected one of {}", names.join(", ")))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_parses_from_its_name() {
        for (format, _) in SPELLINGS {
            assert_eq!(format.name().to_uppercase().parse(), Ok(format));
        }
    }
}
