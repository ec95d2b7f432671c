//! Finds the files beside a new mesh that describe an old one.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use delone_control::Control;

use super::format::SHAPEFILE_PARTS;
use super::{Format, GridFormat, MeshView, Options, Result, Shape, WriteError};

/// Takes only the bytes that a file has.
struct Comparison(BufReader<File>);

impl Write for Comparison {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut old = [0; 1 << 12];
        let old = &mut old[..bytes.len().min(1 << 12)];
        self.0.read_exact(old)?;
        bytes.starts_with(old).then_some(old.len()).ok_or(io::ErrorKind::InvalidData.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Format {
    /// The files that other programs would take to belong to `mesh` once it is at `path`, and that
    /// do not: the neighbors, edges and faces of other cells, the indexes of other shapes, or the place of
    /// a picture of a grid.
    #[doc(hidden)]
    pub fn stale_companions(
        self,
        path: &Path,
        mesh: &MeshView,
        is_rewritten: &dyn Fn(&Path) -> bool,
        control: Control,
    ) -> Result<Vec<PathBuf>> {
        let mut stale = Vec::new();
        match self {
            Self::Png => stale = GridFormat::Png.possible_sidecars(path),
            Self::Shp => {
                // Indexes of places and of values, and QGIS's own `.prj`.
                const DERIVED: [&str; 12] = [
                    "qix", "sbn", "sbx", "fbn", "fbx", "ain", "aih", "ixs", "mxs", "idm", "ind",
                    "qpj",
                ];
                let capitals = DERIVED.into_iter().chain(SHAPEFILE_PARTS.map(|part| part.0));
                let endings =
                    DERIVED.map(String::from).into_iter().chain(capitals.map(str::to_uppercase));
                stale.extend(endings.map(|ending| path.with_extension(ending)));
            }
            Self::Ele if mesh.shape() != Shape::Points => {
                for format in [Self::Neigh, Self::Edge]
                    .into_iter()
                    .chain((mesh.corners == 4).then_some(Self::Face))
                {
                    let path = path.with_extension(format.name());
                    if path.is_file()
                        && !is_rewritten(&path)
                        && !format.has_written(&path, mesh, control)?
                    {
                        stale.push(path);
                    }
                }
            }
            _ => {}
        }
        stale.retain(|path| path.is_file());
        Ok(stale)
    }

    /// Whether the file at `path` is `mesh` in this format.
    #[doc(hidden)]
    pub fn has_written(self, path: &Path, mesh: &MeshView, control: Control) -> Result<bool> {
        let Ok(file) = File::open(path) else { return Ok(false) };
        let mut old = Comparison(BufReader::new(file));
        match self.write_under(mesh, Options::default(), &mut old, control) {
            Ok(()) => Ok(old.0.read(&mut [0]).is_ok_and(|left| left == 0)),
            Err(WriteError::Io(_)) => Ok(false),
            Err(other) => Err(other),
        }
    }
}
