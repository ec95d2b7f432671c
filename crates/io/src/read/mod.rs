//! Reading points, planar graphs, surfaces and meshes.
//!
//! A file is read whole or refused: no row is skipped, every coordinate is finite and correctly
//! rounded, and where a file has two readings the error names the option that chooses. Text is
//! parsed on the threads of the current rayon pool, with the same result for any number of them.

mod atoms;
mod batches;
mod beside;
mod binary;
mod binary_stl;
mod content;
mod cursor;
mod decode;
mod detect;
mod error;
mod facets;
mod features;
mod filter;
mod format;
mod graph;
mod grid;
#[cfg(feature = "gzip")]
mod gzip;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "las")]
mod las;
mod layout;
mod limits;
mod lookup;
#[cfg(feature = "gmsh")]
mod msh;
mod no_data;
#[cfg(feature = "triangle")]
mod node;
#[cfg(feature = "tables")]
mod npy;
mod number;
#[cfg(feature = "surfaces")]
mod obj;
#[cfg(feature = "surfaces")]
mod off;
mod options;
#[cfg(feature = "surfaces")]
mod ply;
mod rows;
mod select;
#[cfg(feature = "shapefile")]
mod shapefile;
mod shift;
mod source;
#[cfg(feature = "surfaces")]
mod stl;
mod stream;
mod summary;
#[cfg(feature = "tables")]
mod table;
#[cfg(feature = "tables")]
mod tsplib;
#[cfg(feature = "vtk")]
mod vtk;
mod words;

use std::path::{Path, PathBuf};

#[doc(hidden)]
pub use self::batches::Batch;
pub use self::content::PeriodicBox;
#[doc(hidden)]
pub use self::content::{Degrees, Header, MeshLabels};
pub use self::error::{ErrorKind, ParseOptionError, ReadError};
pub use self::facets::Facets;
pub use self::format::Format;
pub use self::graph::{Graph, Region, Ring, Segment};
pub use self::options::{Column, Columns, Decimal, Delimiter, Dimension, ReadOptions, Returns};
pub use self::shift::shift;
pub use self::source::Source;
#[doc(hidden)]
pub use self::summary::header;

use self::content::{CellLists, Content, Goal, Request};
use self::error::{invalid, no_points};
use delone_control::default_float_mode;

use crate::budget::Budget;
use crate::message::{Message, ReadOption};
use crate::{Attribute, PointCloud};

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The points, at least one, in file order.
    pub cloud: PointCloud,
    /// The column that [`ReadOptions::weights`] names, all finite. It is not among the cloud's
    /// attributes.
    pub weights: Option<Attribute>,
    /// From [`geometry`]: the segments or polygons, if the file has any.
    pub graph: Option<Graph>,
    /// The format that was read.
    pub format: Format,
    /// The columns taken, for a summary: ``x = `lon` (column 2), y = `lat` (column 1)``.
    pub columns: String,
    /// The coordinate reference system that the file states: WKT, or a name such as `EPSG:2154`.
    pub crs: Option<String>,
    /// The box of a LAMMPS dump or extended XYZ, unless other columns were taken as the coordinates.
    pub periodic_box: Option<PeriodicBox>,
    /// What the user should be told, without the file's name.
    pub warnings: Vec<String>,
    /// The warnings, with the options that they name as values.
    #[doc(hidden)]
    pub messages: Vec<Message>,
    /// Other files that were read, such as the `.node` of an `.ele`. No output should replace them.
    pub companions: Vec<PathBuf>,
    /// Why x and y may be longitude and latitude, in a file that states no reference system.
    #[doc(hidden)]
    pub degrees: Option<Degrees>,
    /// Whether [`ReadOptions::z_from`] gave the heights.
    #[doc(hidden)]
    pub has_z_from_property: bool,
    /// Whether the file has faces or cells too, which only [`mesh`] reads.
    #[doc(hidden)]
    pub has_faces: bool,
}

impl Input {
    fn warn(&mut self, warning: &str) {
        self.warnings.push(warning.into());
        self.messages.push(warning.into());
    }
}

/// A mesh as a file has it. Nothing is checked but that the indices are in range.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mesh {
    /// The points.
    pub input: Input,
    /// The cells of the highest dimension in the file, at least one.
    pub cells: Cells,
    /// The number that the file gives its first point, for messages.
    pub first_number: u32,
    /// Unchecked.
    #[doc(hidden)]
    pub labels: MeshLabels,
}

/// The faces around a solid, as a file has them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface {
    /// The points, which have a z.
    pub input: Input,
    /// At least one.
    pub facets: Facets,
}

/// The corners of each cell, in the file's order, as positions in the cloud.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cells {
    /// A planar mesh, a terrain or a surface.
    Triangles(Vec<[u32; 3]>),
    /// A volume mesh.
    Tetrahedra(Vec<[u32; 4]>),
}

/// Reads the points of a file in any [`Format`].
///
/// ```
/// use delone_io::read::{self, ReadOptions, Source};
///
/// let table = "name;lat;lon\nOslo;59,91;10,75\nBergen;60,39;5,32\n";
/// let input = read::points(Source::reader("towns.csv", table.as_bytes()), &ReadOptions::default())?;
/// assert_eq!(input.cloud.positions, [[10.75, 59.91, 0.0], [5.32, 60.39, 0.0]]);
/// # Ok::<(), read::ReadError>(())
/// ```
pub fn points<'a>(
    source: impl Into<Source<'a>>,
    options: &ReadOptions,
) -> Result<Input, ReadError> {
    let mut input = read(source.into(), options, Goal::Points, None)?.0;
    if input.graph.take().is_some() {
        input.warn("only the points are used, not the segments or polygons");
    }
    Ok(input)
}

/// Reads the points of a file in any [`Format`], and in the same pass the segments and polygons of
/// a `.poly` file, GeoJSON or a shapefile. [`Input::graph`] is `None` if there are only points.
///
/// ```
/// use delone_io::read::{self, ReadOptions, Source};
///
/// let poly = "3 2 0 0\n1 0 0\n2 4 0\n3 0 3\n3 0\n1 1 2\n2 2 3\n3 3 1\n0\n";
/// let input = read::geometry(Source::reader("a.poly", poly.as_bytes()), &ReadOptions::default())?;
/// assert_eq!(input.graph.unwrap().segments[2].ends, [2, 0]);
/// # Ok::<(), read::ReadError>(())
/// ```
pub fn geometry<'a>(
    source: impl Into<Source<'a>>,
    options: &ReadOptions,
) -> Result<Input, ReadError> {
    Ok(read(source.into(), options, Goal::Geometry, None)?.0)
}

/// [`geometry`] for a file of any size: `take` gets the points in file order, a few megabytes at a
/// time, and ends the read with `false`. An error may come after any number of batches.
///
/// The result has no points. Its attributes name those of the whole file: a batch lacks a column
/// that has had no number yet, and has one that will turn out to be text. Texts are left out.
#[doc(hidden)]
pub fn in_batches<'a>(
    source: impl Into<Source<'a>>,
    options: &ReadOptions,
    take: &mut (dyn FnMut(Batch) -> bool + Send),
) -> Result<Input, ReadError> {
    Ok(read(source.into(), options, Goal::Geometry, Some(take))?.0)
}

/// Reads a mesh of triangles or tetrahedra from `.ele` (or its `.node`), OBJ, PLY, OFF, STL, `.vtu`,
/// `.vtk` or `.msh`.
///
/// ```
/// use delone_io::read::{self, Cells, ReadOptions, Source};
///
/// let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
/// let mesh = read::mesh(Source::reader("a.obj", obj.as_bytes()), &ReadOptions::default())?;
/// assert_eq!(mesh.cells, Cells::Triangles(vec![[0, 1, 2]]));
/// # Ok::<(), read::ReadError>(())
/// ```
pub fn mesh<'a>(source: impl Into<Source<'a>>, options: &ReadOptions) -> Result<Mesh, ReadError> {
    let source = source.into();
    let name = source.name.clone();
    let (input, mut lists, first_number) = read(source, options, Goal::Mesh, None)?;
    let labels = std::mem::take(&mut lists.labels);
    let cells = checked_cells(lists, &input, first_number).map_err(|error| error.in_file(&name))?;
    Ok(Mesh { input, cells, first_number, labels })
}

/// Reads faces with any number of corners from OBJ, PLY, OFF, STL, `.vtu`, `.vtk` or `.msh`, or the facets,
/// holes and regions of TetGen's `.poly` or `.smesh`.
///
/// ```
/// use delone_io::read::{self, ReadOptions, Source};
///
/// let obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
/// let surface = read::surface(Source::reader("a.obj", obj.as_bytes()), &ReadOptions::default())?;
/// assert_eq!((surface.facets.corners, surface.facets.ring_sizes), (vec![0, 1, 2, 3], vec![4]));
/// # Ok::<(), read::ReadError>(())
/// ```
pub fn surface<'a>(
    source: impl Into<Source<'a>>,
    options: &ReadOptions,
) -> Result<Surface, ReadError> {
    let source = source.into();
    let (name, budget) = (source.name.clone(), Budget::new(source.control));
    let (mut input, lists, first_number) = read(source, options, Goal::Surface, None)?;
    let facets = checked_facets(lists, &mut input, first_number, &budget);
    Ok(Surface { facets: facets.map_err(|error| error.in_file(&name))?, input })
}

fn checked_facets(
    lists: CellLists,
    input: &mut Input,
    first_number: u32,
    budget: &Budget,
) -> Result<Facets, ReadError> {
    let CellLists { mut facets, triangles, tetrahedra, .. } = lists;
    // Only an `.ele` file lists them apart.
    budget.extend(&mut facets.ring_sizes, triangles.iter().map(|_| 3))?;
    budget.extend(&mut facets.corners, triangles.into_flattened())?;
    if !facets.is_complex {
        facets.ring_counts = budget.filled(1, facets.ring_sizes.len())?;
        budget.resize(&mut facets.markers, facets.ring_sizes.len(), 0)?;
    }
    match facets.corners.iter().max() {
        None if input.graph.is_some() => {
            Err(invalid!("the file has segments, but no faces around a solid"))
        }
        None if tetrahedra.is_empty() => {
            Err(invalid!("the file has points, but no faces around a solid"))
        }
        None => Err(invalid!("the file has tetrahedra, but no faces around them")),
        Some(_) if !input.cloud.has_z => {
            Err(invalid!("the points have no z, so the faces enclose nothing"))
        }
        Some(&last) => {
            if !tetrahedra.is_empty() {
                input.warn("only the faces are used, not the tetrahedra");
            }
            check_range(last, input, first_number).map(|()| facets)
        }
    }
}

fn check_range(last: u32, input: &Input, first_number: u32) -> Result<(), ReadError> {
    match input.cloud.positions.len() {
        count if last as usize >= count => Err(invalid!(
            "a cell uses point {}, but there are {count} points, numbered from {first_number}",
            u64::from(last) + u64::from(first_number)
        )),
        _ => Ok(()),
    }
}

fn checked_cells(lists: CellLists, input: &Input, first_number: u32) -> Result<Cells, ReadError> {
    let corners = lists.triangles.as_flattened().iter().chain(lists.tetrahedra.as_flattened());
    match corners.max().map(|&last| check_range(last, input, first_number)).transpose()? {
        None => Err(invalid!("the file has points but no triangles or tetrahedra")),
        Some(_) if lists.tetrahedra.is_empty() => Ok(Cells::Triangles(lists.triangles)),
        Some(_) if input.cloud.has_z => Ok(Cells::Tetrahedra(lists.tetrahedra)),
        Some(_) => Err(invalid!("the cells are tetrahedra but the points have no z")),
    }
}

fn read(
    source: Source,
    options: &ReadOptions,
    goal: Goal,
    take: Option<&mut batches::Take>,
) -> Result<(Input, CellLists, u32), ReadError> {
    default_float_mode!(read(source, options, goal, take));
    let name = source.name.clone();
    let path = source.file_path().map(Path::to_owned);
    let budget = &Budget::new(source.control);
    let request = Request { options, goal, path: path.as_deref(), budget, outlet: None };
    let parsed = match take {
        Some(take) => batches::read(request, take, |request| parse(source, &name, request)),
        None => parse(source, &name, request).and_then(|(format, mut all)| {
            select::finish(&mut all, &mut Default::default(), options, budget)
                .map(|()| (format, all))
        }),
    };
    let (format, content) = parsed.map_err(|error| error.in_file(&name))?;
    let Content { cloud, weights, graph, crs, warnings: messages, companions, .. } = content;
    let warnings = messages.iter().map(Message::to_string).collect();
    let columns = content.columns_taken.unwrap_or_default();
    let input = Input {
        cloud,
        weights,
        graph,
        format,
        columns,
        crs,
        warnings,
        messages,
        companions,
        periodic_box: content.periodic_box,
        degrees: content.degrees,
        has_z_from_property: content.has_z_from_property,
        has_faces: content.has_faces || request.wants_cells(),
    };
    Ok((input, content.cells, content.first_number))
}

fn parse(source: Source, name: &str, request: Request) -> Result<(Format, Content), ReadError> {
    let options = request.options;
    let stream = &mut source.open(request.budget)?;
    let head = detect::head_of(stream)?;
    // In any other format than a table, that is a copy which has failed.
    let is_table = options.format.or(Format::from_extension(name)) == Some(Format::Text);
    if head.is_empty() && !(options.may_be_empty && is_table) {
        return Err(no_points("the file is empty"));
    }
    if let Some(what) = detect::foreign(head).filter(|_| options.format.is_none()) {
        return Err(invalid!("the file is {what}"));
    }
    let mut format = options.format.unwrap_or_else(|| detect::format(name, head));
    if format == Format::ExtendedXyz && options.skip_lines.is_some() {
        format = Format::Text;
    }
    let has_features = matches!(format, Format::Json | Format::Shapefile);
    let is_named = options.format.or(Format::from_extension(name)) == Some(format);
    if options.z_from.is_some() && !has_features && !options.z_from_is_optional {
        return Err(invalid!([
            ReadOption::ZFrom,
            format!(
                " names a property of GeoJSON or shapefile features, and this file is {format}; "
            ),
            ReadOption::Columns.at("X,Y,Z"),
            " names a column"
        ]));
    }
    let content = match format {
        #[cfg(feature = "tables")]
        Format::Text => table::read(stream, request, false),
        #[cfg(feature = "tables")]
        Format::Pts => table::read(stream, request, true),
        #[cfg(feature = "tables")]
        Format::Tsplib => tsplib::read(stream),
        #[cfg(feature = "tables")]
        Format::Lammps => atoms::read_dump(stream),
        #[cfg(feature = "tables")]
        Format::ExtendedXyz => atoms::read_xyz(stream),
        #[cfg(feature = "triangle")]
        Format::Node => node::without_commas(stream, |rows| node::read_node(rows, request)),
        #[cfg(feature = "triangle")]
        Format::Ele => node::without_commas(stream, |rows| node::read_ele(rows, request)),
        #[cfg(feature = "triangle")]
        Format::Poly => {
            node::without_commas(stream, |rows| node::read_poly(rows, request, is_named))
        }
        #[cfg(feature = "surfaces")]
        Format::Ply => ply::read(stream, request),
        #[cfg(feature = "surfaces")]
        Format::Obj => obj::read(stream, request),
        #[cfg(feature = "surfaces")]
        Format::Off => off::read(stream, request),
        #[cfg(feature = "surfaces")]
        Format::Stl => stl::read(stream, request),
        #[cfg(feature = "tables")]
        Format::Npy => npy::read(stream, request),
        #[cfg(feature = "json")]
        Format::Json => json::read(stream, options),
        #[cfg(feature = "las")]
        Format::Las => las::read(stream, request),
        #[cfg(feature = "vtk")]
        Format::Vtu => vtk::xml::read(stream, request),
        #[cfg(feature = "vtk")]
        Format::Vtk => vtk::legacy::read(stream, request),
        #[cfg(feature = "gmsh")]
        Format::Msh => msh::read(stream, request),
        #[cfg(feature = "shapefile")]
        Format::Shapefile => shapefile::read(stream, request),
        #[cfg(feature = "geotiff")]
        Format::GeoTiff => grid::tiff::read(stream, request),
        #[cfg(feature = "grids")]
        Format::Asc => grid::asc::read(stream, request),
        #[allow(unreachable_patterns)]
        _ => ReadError::require(format.feature(), format.name()).map(|()| Content::default()),
    };
    // Other formats give this error only for a file that lacks a part.
    let is_empty = |error: &ReadError| error.kind() == ErrorKind::NoPoints && is_table;
    let content = match content {
        Err(error) if options.may_be_empty && is_empty(&error) => Content::default(),
        other => other?,
    };
    if format == Format::Poly && !is_named && content.graph.is_none() {
        format = Format::Node;
    }
    // A gzip stream has its checksum at the end, which a parser may have had no need to reach.
    std::io::copy(stream, &mut std::io::sink())?;
    Ok((format, content))
}
