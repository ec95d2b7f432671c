//! The formats that can be written, and their names.

use super::buffer::Encoding;
use crate::feature::Feature;

/// How to write a format that leaves a choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Text instead of binary, in PLY, STL, VTU, VTK and Gmsh files.
    pub ascii: bool,
    /// Columns of text go into VTU and VTK files too. ParaView reads them, but meshio then refuses
    /// the whole file.
    pub strings: bool,
}

impl Options {
    pub(super) fn encoding(self, binary: Encoding) -> Encoding {
        if self.ascii { Encoding::Text } else { binary }
    }
}

/// A file format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Wavefront OBJ.
    Obj,
    /// Stanford PLY.
    Ply,
    /// Geomview's OFF.
    Off,
    /// STL, which in binary rounds coordinates to single precision.
    Stl,
    /// The points of Triangle and TetGen.
    Node,
    /// The cells of Triangle and TetGen.
    Ele,
    /// The neighbors of Triangle and TetGen.
    Neigh,
    /// Triangle's planar graph: the points, with the segments and the boundary.
    Poly,
    /// The edges of Triangle and TetGen.
    Edge,
    /// VTK's XML unstructured grid.
    Vtu,
    /// Legacy VTK.
    Vtk,
    /// Gmsh, version 2.2.
    Msh,
    /// A NumPy array of the cells, or of the points where there are no cells.
    Npy,
    /// GeoJSON, a feature for each cell.
    GeoJson,
    /// A vector picture.
    Svg,
    /// A raster picture.
    Png,
    /// A point on each line, with spaces between its numbers.
    Text,
    /// A point on each line, with commas and a header.
    Csv,
    /// TetGen's triangles of the boundary and of inner walls.
    Face,
    /// The shapes of a shapefile. [`Format::files`] lists the files that must go with them.
    Shp,
    /// The index of a shapefile.
    Shx,
    /// The table of a shapefile.
    Dbf,
    /// The name of that table's encoding.
    Cpg,
    /// AutoCAD's DXF.
    Dxf,
    /// Binary glTF, in single precision and with Y up.
    Glb,
    /// A LandXML surface.
    LandXml,
}

/// These go with a `.shp`, and cannot be asked for alone.
pub(super) const SHAPEFILE_PARTS: [(&str, Format); 3] =
    [("shx", Format::Shx), ("dbf", Format::Dbf), ("cpg", Format::Cpg)];

/// A format's first extension is its name.
pub(super) const EXTENSIONS: [(&str, Format); 27] = [
    ("obj", Format::Obj),
    ("ply", Format::Ply),
    ("off", Format::Off),
    ("stl", Format::Stl),
    ("node", Format::Node),
    ("ele", Format::Ele),
    ("neigh", Format::Neigh),
    ("face", Format::Face),
    ("poly", Format::Poly),
    ("edge", Format::Edge),
    ("vtu", Format::Vtu),
    ("vtk", Format::Vtk),
    ("msh", Format::Msh),
    ("npy", Format::Npy),
    ("geojson", Format::GeoJson),
    ("json", Format::GeoJson),
    ("shp", Format::Shp),
    ("dxf", Format::Dxf),
    ("landxml", Format::LandXml),
    ("xml", Format::LandXml),
    ("glb", Format::Glb),
    ("svg", Format::Svg),
    ("png", Format::Png),
    ("txt", Format::Text),
    ("xyz", Format::Text),
    ("xy", Format::Text),
    ("csv", Format::Csv),
];

impl Format {
    /// The usual extension, without a dot.
    pub fn name(self) -> &'static str {
        let mut all = EXTENSIONS.iter().chain(&SHAPEFILE_PARTS);
        all.find(|(_, format)| *format == self).map_or("", |(name, _)| name)
    }

    pub(super) fn list() -> String {
        EXTENSIONS.map(|(name, _)| name).join(", ")
    }

    /// Whether tetrahedra are written as their triangular faces.
    pub fn is_surface_only(self) -> bool {
        matches!(self, Self::Obj | Self::Ply | Self::Off | Self::Stl | Self::Dxf | Self::Glb)
    }

    /// Whether this is one of the files of a shapefile.
    #[doc(hidden)]
    pub fn is_of_shapefile(self) -> bool {
        matches!(self, Self::Shp | Self::Shx | Self::Dbf | Self::Cpg)
    }

    /// Whether this is a mesh format that viewers open, usually in single precision.
    pub fn is_for_viewers(self) -> bool {
        (self.is_surface_only() && self != Self::Dxf) || matches!(self, Self::Vtu | Self::Vtk)
    }

    /// The Cargo feature that has its writer.
    pub(super) fn feature(self) -> Feature {
        match self {
            Self::Text | Self::Csv | Self::Npy => Feature::TABLES,
            Self::Node | Self::Ele | Self::Neigh | Self::Face | Self::Poly | Self::Edge => {
                Feature::TRIANGLE
            }
            Self::Obj | Self::Ply | Self::Off | Self::Stl => Feature::SURFACES,
            Self::Vtu | Self::Vtk => Feature::VTK,
            Self::Msh => Feature::GMSH,
            Self::GeoJson => Feature::JSON,
            Self::Shp | Self::Shx | Self::Dbf | Self::Cpg => Feature::SHAPEFILE,
            Self::Dxf | Self::LandXml => Feature::CAD,
            Self::Glb => Feature::GLTF,
            Self::Svg | Self::Png => Feature::PICTURES,
        }
    }
}
