//! The formats that can be written, and what each can hold.

use std::path::{Path, PathBuf};

use delone_control::Control;

use super::Output;
use super::buffer::Encoding;
use super::{MeshView, Shape, Stream, WriteError};
use super::{geojson, msh, node, npy, obj, off, picture, ply, poly, stl, table, vtk, vtu};
use crate::budget::Budget;

/// How to write a format that leaves a choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Text instead of binary, in PLY, STL, VTU, VTK and Gmsh files.
    pub ascii: bool,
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
}

/// A format's first extension is its name.
const EXTENSIONS: [(&str, Format); 21] = [
    ("obj", Format::Obj),
    ("ply", Format::Ply),
    ("off", Format::Off),
    ("stl", Format::Stl),
    ("node", Format::Node),
    ("ele", Format::Ele),
    ("neigh", Format::Neigh),
    ("poly", Format::Poly),
    ("edge", Format::Edge),
    ("vtu", Format::Vtu),
    ("vtk", Format::Vtk),
    ("msh", Format::Msh),
    ("npy", Format::Npy),
    ("geojson", Format::GeoJson),
    ("json", Format::GeoJson),
    ("svg", Format::Svg),
    ("png", Format::Png),
    ("txt", Format::Text),
    ("xyz", Format::Text),
    ("xy", Format::Text),
    ("csv", Format::Csv),
];

impl Format {
    /// The format with this extension, in any letter case.
    pub fn from_name(name: &str) -> Result<Self, WriteError> {
        let bare = name.strip_prefix('.').unwrap_or(name);
        let found = EXTENSIONS.iter().find(|(extension, _)| extension.eq_ignore_ascii_case(bare));
        let alias = bare.eq_ignore_ascii_case("text").then_some(Self::Text);
        let format = found.map(|&(_, format)| format).or(alias);
        format.ok_or_else(|| WriteError::UnknownFormat { name: name.to_owned() })
    }

    /// The format that the extension of `path` names.
    pub fn from_path(path: &Path) -> Result<Self, WriteError> {
        Self::from_name(&path.extension().unwrap_or_default().to_string_lossy())
            .map_err(|_| WriteError::UnknownFormat { name: path.display().to_string() })
    }

    /// The usual extension, without a dot.
    pub fn name(self) -> &'static str {
        EXTENSIONS.iter().find(|(_, format)| *format == self).map_or("", |(name, _)| name)
    }

    pub(super) fn list() -> String {
        EXTENSIONS.map(|(name, _)| name).join(", ")
    }

    /// The files that asking for `path` gives: `.node` and `.ele` come as a pair, since neither is
    /// a mesh alone.
    pub fn files(self, path: &Path, shape: Shape) -> Vec<(PathBuf, Self)> {
        let companion = match self {
            Self::Ele => Some(Self::Node),
            Self::Node if shape != Shape::Points => Some(Self::Ele),
            _ => None,
        };
        let companion = companion.map(|format| (path.with_extension(format.name()), format));
        [(path.to_owned(), self)].into_iter().chain(companion).collect()
    }

    /// Refuses cells that the format cannot show at all, so that a caller can ask before it
    /// computes them.
    pub fn check(self, shape: Shape) -> Result<(), WriteError> {
        let advice = match (self, shape) {
            (Self::Text | Self::Csv, Shape::Points) => return Ok(()),
            (Self::Text | Self::Csv, _) => "it lists points; .ele and .npy list cells",
            (Self::Ele | Self::Neigh | Self::Edge | Self::Stl, Shape::Points) => {
                "use .txt, .node or .ply"
            }
            (Self::Stl, Shape::Edges) => "use .obj, .geojson or .svg",
            (Self::GeoJson | Self::Poly, Shape::Tetrahedra) => "use .vtu, .vtk, .msh, .ele or .npy",
            _ => return Ok(()),
        };
        let (name, shape) = (self.name(), shape.name());
        Err(WriteError::Unsupported(format!(".{name} cannot hold a set of {shape}: {advice}")))
    }

    /// Whether tetrahedra are written as their triangular faces.
    pub fn is_surface_only(self) -> bool {
        matches!(self, Self::Obj | Self::Ply | Self::Off | Self::Stl)
    }

    /// Whether this is a mesh format that viewers open, usually in single precision.
    pub fn is_for_viewers(self) -> bool {
        self.is_surface_only() || matches!(self, Self::Vtu | Self::Vtk)
    }

    /// The names of the point attributes that a file of points in this format leaves out.
    pub fn omitted_attributes<'a>(self, mesh: &MeshView<'a>) -> Vec<&'a str> {
        let names = mesh.point_attributes.iter().map(|attribute| &attribute.name[..]);
        match self {
            Self::Obj if obj::Colors::of(mesh).is_some() => {
                names.filter(|name| !obj::CHANNELS.contains(name)).collect()
            }
            Self::Obj | Self::Off | Self::Stl => names.collect(),
            _ => Vec::new(),
        }
    }

    /// Writes one file's bytes, formatting them on the current rayon pool. `out` needs no buffer.
    pub fn write(
        self,
        mesh: &MeshView,
        options: Options,
        out: &mut Stream,
    ) -> Result<(), WriteError> {
        self.write_under(mesh, options, out, Control::new())
    }

    /// [`write`](Self::write), under a [`Control`].
    pub fn write_under(
        self,
        mesh: &MeshView,
        options: Options,
        out: &mut Stream,
        control: Control,
    ) -> Result<(), WriteError> {
        let out = &mut Output { stream: out, budget: &Budget::new(control) };
        self.check(mesh.shape())?;
        mesh.check()?;
        let encoding = options.encoding(Encoding::LittleEndian);
        match self {
            Self::Obj => obj::write(mesh, out)?,
            Self::Ply => ply::write(mesh, encoding, out)?,
            Self::Off => off::write(mesh, out)?,
            Self::Stl => stl::write(mesh, encoding, out)?,
            Self::Node => node::write_points(mesh, out)?,
            Self::Ele => node::write_cells(mesh, out)?,
            Self::Neigh => node::write_neighbors(mesh, out)?,
            Self::Poly => poly::write_graph(mesh, out)?,
            Self::Edge => poly::write_edges(mesh, out)?,
            Self::Vtu => vtu::write(mesh, encoding, out)?,
            Self::Vtk => vtk::write(mesh, options.encoding(Encoding::BigEndian), out)?,
            Self::Msh => msh::write(mesh, encoding, out)?,
            Self::Npy => npy::write(mesh, out)?,
            Self::GeoJson => geojson::write(mesh, out)?,
            Self::Svg => picture::write_svg(mesh, out)?,
            Self::Png => picture::write_png(mesh, out)?,
            Self::Text => table::write_text(mesh, out)?,
            Self::Csv => table::write_csv(mesh, out)?,
        }
        Ok(out.stream.flush()?)
    }
}
