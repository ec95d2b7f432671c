//! Which format a mesh goes into, whether that can hold it, and the call of its writer.

use std::path::{Path, PathBuf};

use delone_control::{Control, default_float_mode};

use super::batches::{BatchedMesh, without_progress};
use super::buffer::Encoding;
use super::colors::{CHANNELS, Colors};
use super::format::{EXTENSIONS, SHAPEFILE_PARTS};
use super::{Format, MeshView, Options, Output, Shape, Stream, WriteError};
use crate::budget::Budget;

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

    /// The files that asking for `path` gives: `.node` and `.ele` come as a pair, since neither is
    /// a mesh alone, and a shapefile is four files besides its `.prj`.
    pub fn files(self, path: &Path, shape: Shape) -> Vec<(PathBuf, Self)> {
        let companions: &[Self] = match self {
            Self::Ele => &[Self::Node],
            Self::Node if shape != Shape::Points => &[Self::Ele],
            Self::Shp => &SHAPEFILE_PARTS.map(|part| part.1),
            _ => &[],
        };
        let companions = companions.iter().map(|&it| (path.with_extension(it.name()), it));
        [(path.to_owned(), self)].into_iter().chain(companions).collect()
    }

    /// Refuses cells that the format cannot show at all, and a format whose feature is off, so that a
    /// caller can ask before it computes them.
    pub fn check(self, shape: Shape) -> Result<(), WriteError> {
        WriteError::require(self.feature(), self.name())?;
        let advice = match (self, shape) {
            (Self::Text | Self::Csv, Shape::Points) => return Ok(()),
            (Self::Text | Self::Csv, _) => "it lists points; .ele and .npy list cells",
            (Self::Ele | Self::Neigh | Self::Edge | Self::Face | Self::Stl, Shape::Points) => {
                "use .txt, .node or .ply"
            }
            (Self::LandXml, _) if shape != Shape::Triangles => "use .dxf",
            (Self::Face, Shape::Edges) => "use .edge",
            (Self::Stl, Shape::Edges) => "use .obj, .geojson or .svg",
            (_, Shape::Tetrahedra)
                if self.is_of_shapefile() || matches!(self, Self::GeoJson | Self::Poly) =>
            {
                "use .vtu, .vtk, .msh, .ele or .npy"
            }
            _ => return Ok(()),
        };
        let (name, shape) = (self.name(), shape.name());
        Err(WriteError::Unsupported(format!(".{name} cannot hold a set of {shape}: {advice}")))
    }

    /// The names of the point attributes that a file of points in this format leaves out.
    pub fn omitted_attributes<'a>(self, mesh: &MeshView<'a>) -> Vec<&'a str> {
        let names = mesh.point_attributes.iter().map(|attribute| &attribute.name[..]);
        match self {
            Self::Obj | Self::Glb if Colors::of(mesh).is_some() => {
                names.filter(|name| !CHANNELS.contains(name)).collect()
            }
            Self::Obj | Self::Off | Self::Stl | Self::Dxf | Self::Glb | Self::LandXml => {
                names.collect()
            }
            Self::Shp if mesh.shape() != Shape::Points => names.collect(),
            _ => Vec::new(),
        }
    }

    /// The names of the columns of text that a file of points in this format leaves out.
    pub fn omitted_texts<'a>(self, mesh: &MeshView<'a>, options: Options) -> Vec<&'a str> {
        use Format::{Dxf, Glb, LandXml, Msh, Node, Obj, Off, Ply, Poly, Shp, Stl, Text, Vtk, Vtu};
        let omits =
            matches!(self, Dxf | Glb | LandXml | Msh | Node | Obj | Off | Ply | Poly | Stl | Text)
                || (self == Shp && mesh.shape() != Shape::Points)
                || (matches!(self, Vtk | Vtu) && !options.strings);
        mesh.point_texts.iter().filter(|_| omits).map(|texts| &texts.name[..]).collect()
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
        default_float_mode!(self.write_under(mesh, options, out, control));
        let out = &mut Output { stream: out, budget: &Budget::new(control) };
        self.check(mesh.shape())?;
        mesh.check(control)?;
        let encoding = options.encoding(Encoding::LittleEndian);
        let is_omitted = !self.omitted_texts(mesh, options).is_empty();
        let mesh = &if is_omitted { mesh.with_point_texts(&[]) } else { *mesh };
        match self {
            #[cfg(feature = "surfaces")]
            Self::Obj => super::obj::write(mesh, out)?,
            #[cfg(feature = "surfaces")]
            Self::Ply => super::ply::write(mesh, encoding, out)?,
            #[cfg(feature = "surfaces")]
            Self::Off => super::off::write(mesh, out)?,
            #[cfg(feature = "surfaces")]
            Self::Stl => super::stl::write(mesh, encoding, out)?,
            #[cfg(feature = "triangle")]
            Self::Node => super::node::write_points(mesh, out)?,
            #[cfg(feature = "triangle")]
            Self::Ele => super::node::write_cells(mesh, out)?,
            #[cfg(feature = "triangle")]
            Self::Neigh => super::node::write_neighbors(mesh, out)?,
            #[cfg(feature = "triangle")]
            Self::Face => super::node::write_faces(mesh, out)?,
            #[cfg(feature = "triangle")]
            Self::Poly => super::poly::write_graph(mesh, out)?,
            #[cfg(feature = "triangle")]
            Self::Edge => super::poly::write_edges(mesh, out)?,
            #[cfg(feature = "vtk")]
            Self::Vtu => super::vtu::write(mesh, encoding, out)?,
            #[cfg(feature = "vtk")]
            Self::Vtk => super::vtk::write(mesh, options.encoding(Encoding::BigEndian), out)?,
            #[cfg(feature = "gmsh")]
            Self::Msh => super::msh::write(mesh, encoding, out)?,
            #[cfg(feature = "tables")]
            Self::Npy => super::npy::write(mesh, out)?,
            #[cfg(feature = "json")]
            Self::GeoJson => super::geojson::write(mesh, out)?,
            #[cfg(feature = "pictures")]
            Self::Svg => super::picture::write_svg(mesh, out)?,
            #[cfg(feature = "pictures")]
            Self::Png => super::picture::write_png(mesh, out)?,
            #[cfg(feature = "tables")]
            Self::Text => super::table::write_text(mesh, out)?,
            #[cfg(feature = "tables")]
            Self::Csv => super::table::write_csv(mesh, out)?,
            #[cfg(feature = "shapefile")]
            Self::Shp | Self::Shx | Self::Dbf | Self::Cpg => {
                super::shapefile::of_mesh(mesh).write(self, out)?
            }
            #[cfg(feature = "cad")]
            Self::Dxf => super::dxf::write_mesh(mesh, out)?,
            #[cfg(feature = "cad")]
            Self::LandXml => super::landxml::write(mesh, out)?,
            #[cfg(feature = "gltf")]
            Self::Glb => super::glb::write(mesh, out)?,
            #[allow(unreachable_patterns)]
            _ => WriteError::require(self.feature(), self.name())?,
        }
        Ok(out.stream.flush()?)
    }

    /// Whether [`write_batches`](Self::write_batches) has this format.
    #[doc(hidden)]
    pub fn can_write_batches(self) -> bool {
        matches!(self, Self::Ply | Self::Obj | Self::Npy | Self::Ele | Self::Node)
    }

    /// The bytes of [`write_under`](Self::write_under), for a mesh of any size. PLY and OBJ take no
    /// tetrahedra, whose faces only the caller can pair.
    #[doc(hidden)]
    pub fn write_batches(
        self,
        mesh: &BatchedMesh,
        options: Options,
        out: &mut Stream,
        control: Control,
    ) -> Result<(), WriteError> {
        default_float_mode!(self.write_batches(mesh, options, out, control));
        let out = &mut Output { stream: out, budget: &Budget::new(without_progress(control)) };
        WriteError::require(self.feature(), self.name())?;
        let (name, corners) = (self.name(), mesh.corners);
        let refusal = format!(".{name} is not written in batches of cells with {corners} corners");
        match (self, corners) {
            #[cfg(feature = "surfaces")]
            (Self::Obj, 2..=3) => super::obj::write_batches(mesh, out, control),
            #[cfg(feature = "surfaces")]
            (Self::Ply, 2..=3) => super::ply::write_batches(
                mesh,
                options.encoding(Encoding::LittleEndian),
                out,
                control,
            ),
            #[cfg(feature = "triangle")]
            (Self::Node, _) => super::node::write_point_batches(mesh, out, control),
            #[cfg(feature = "triangle")]
            (Self::Ele, 2..=4) => super::node::write_cell_batches(mesh, out, control),
            #[cfg(feature = "tables")]
            (Self::Npy, 2..=4) => super::npy::write_batches(mesh, out, control),
            _ => Err(WriteError::Unsupported(refusal)),
        }
        .and_then(|()| Ok(out.stream.flush()?))
    }
}

impl MeshView<'_> {
    /// The names that a shapefile must change, each with its new one.
    #[doc(hidden)]
    pub fn renamed_in_shapefile(&self) -> Vec<[String; 2]> {
        #[cfg(feature = "shapefile")]
        if self.shape() != Shape::Tetrahedra {
            return super::shapefile::of_mesh(self).renamed();
        }
        Vec::new()
    }
}
