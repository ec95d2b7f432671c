//! Writes meshes and pictures of them.
//!
//! A [`MeshView`] borrows plain arrays; [`save`] puts it in a file, and [`Format::write`] in any
//! stream. Coordinates survive bit for bit in every mesh format but binary STL and glTF, and the bytes do
//! not depend on the number of threads. A [`Transaction`] replaces several files, of any kind, all
//! together or not at all. [`DiagramView`] and [`GridView`] write Voronoi cells and elevation grids.
//!
//! ```
//! use delone_io::write::{Format, MeshView, Options};
//!
//! let points = [[0.0, 0.0], [1.0, 0.0], [0.1, 1e-30]];
//! let mesh = MeshView::planar(&points, None).with_cells(&[[0, 1, 2]]);
//! let mut obj = Vec::new();
//! Format::Obj.write(&mesh, Options::default(), &mut obj)?;
//! assert_eq!(obj, b"v 0 0 0\nv 1 0 0\nv 0.1 1e-30 0\nf 1 2 3\n");
//! # Ok::<(), delone_io::write::WriteError>(())
//! ```

mod batches;
mod buffer;
mod chunks;
mod colors;
mod destination;
mod diagram;
#[cfg(feature = "cad")]
mod dxf;
mod error;
mod faces;
mod features;
mod format;
#[cfg(feature = "json")]
mod geojson;
#[cfg(feature = "gltf")]
mod glb;
mod grid;
#[cfg(feature = "cad")]
mod landxml;
mod mesh;
#[cfg(feature = "gmsh")]
mod msh;
mod names;
#[cfg(feature = "triangle")]
mod node;
#[cfg(feature = "tables")]
mod npy;
#[cfg(feature = "surfaces")]
mod obj;
#[cfg(feature = "surfaces")]
mod off;
mod outlines;
mod output;
#[cfg(feature = "pictures")]
mod picture;
#[cfg(feature = "surfaces")]
mod ply;
#[cfg(feature = "triangle")]
mod poly;
mod pvtu;
#[cfg(feature = "shapefile")]
mod shapefile;
mod shift;
mod stale;
#[cfg(feature = "surfaces")]
mod stl;
#[cfg(feature = "tables")]
mod table;
mod transaction;
mod vector;
mod view;
#[cfg(feature = "vtk")]
mod vtk;
#[cfg(feature = "vtk")]
mod vtu;

use std::path::Path;

use delone_control::Control;

#[doc(hidden)]
pub use batches::{BatchedMesh, Batches};
#[doc(hidden)]
pub use diagram::Contacts;
pub use diagram::{DiagramCells, DiagramView};
pub use error::WriteError;
#[doc(hidden)]
pub use features::FeatureView;
pub use format::{Format, Options};
#[doc(hidden)]
pub use grid::TiledGrid;
pub use grid::{GridFormat, GridView};
pub use output::Stream;
#[doc(hidden)]
pub use pvtu::pvtu;
pub use transaction::{Canceller, Transaction};
pub use view::{MeshView, Shape};

use crate::crs::System;
use error::Result;
use output::Output;

/// Writes `mesh` in the format that the extension of `path` names; `mesh.ele` brings `mesh.node`
/// with it, and takes away the `mesh.neigh` and `mesh.edge` of another mesh. A shapefile
/// gets its other files likewise, with a `.prj` if the mesh has a reference system. On failure, existing
/// files stay as they were.
///
/// ```
/// use delone_io::write::{MeshView, Options, save};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let folder = folder.path();
/// let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let mesh = MeshView::spatial(&points).with_cells(&[[0, 1, 2, 3]]);
/// save(&folder.join("mesh.ele"), &mesh, Options::default())?;
/// assert!(folder.join("mesh.node").exists());
/// # Ok::<(), delone_io::write::WriteError>(())
/// ```
pub fn save(path: &Path, mesh: &MeshView, options: Options) -> Result<(), WriteError> {
    save_under(path, mesh, options, Control::new())
}

/// [`save`], under a [`Control`].
pub fn save_under(
    path: &Path,
    mesh: &MeshView,
    options: Options,
    control: Control,
) -> Result<(), WriteError> {
    let mut transaction = Transaction::new();
    for (path, format) in Format::from_path(path)?.files(path, mesh.shape()) {
        transaction.write(&path, |out| format.write_under(mesh, options, out, control))?;
        for stale in format.stale_companions(&path, mesh, &|_| false, control)? {
            transaction.remove(&stale);
        }
        if format == Format::Shp {
            let (prj, crs) = (path.with_extension("prj"), mesh.written_crs());
            transaction.remove(&path.with_extension("PRJ"));
            match crs.and_then(|crs| System::parse(crs).prj()) {
                Some(wkt) => transaction.write(&prj, |out| Ok(writeln!(out, "{wkt}")?))?,
                None => drop(transaction.remove(&prj)),
            }
        }
    }
    control.check()?;
    transaction.commit()
}
