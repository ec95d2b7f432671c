//! The signatures of `delone-io`.

use std::fmt::{Debug, Display};
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use delone_io::{Attribute, PointCloud, ValueKind, read, write};

use super::AutoTraits;

fn free_items() {
    let _: fn(&Path, &write::MeshView<'_>, write::Options) -> Result<(), write::WriteError> =
        write::save;
}

fn read_points<'a>(
    source: impl Into<read::Source<'a>>,
    options: &read::ReadOptions,
) -> Result<read::Input, read::ReadError> {
    read::points(source, options)
}

fn read_geometry<'a>(
    source: impl Into<read::Source<'a>>,
    options: &read::ReadOptions,
) -> Result<read::Input, read::ReadError> {
    read::geometry(source, options)
}

fn read_mesh<'a>(
    source: impl Into<read::Source<'a>>,
    options: &read::ReadOptions,
) -> Result<read::Mesh, read::ReadError> {
    read::mesh(source, options)
}

implements!(read::ErrorKind: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

fn read_error_kind() {
    let _: fn(std::io::ErrorKind) -> read::ErrorKind = read::ErrorKind::Io;
    let _: read::ErrorKind = read::ErrorKind::Invalid;
    let _: read::ErrorKind = read::ErrorKind::Ambiguous;
    let _: read::ErrorKind = read::ErrorKind::Limit;
    let _: read::ErrorKind = read::ErrorKind::NoPoints;
}

implements!(
    read::ReadError: Debug + Display + std::error::Error + From<std::io::Error> + AutoTraits
);

fn read_read_error() {
    let _: fn(&read::ReadError) -> read::ErrorKind = read::ReadError::kind;
    let _: fn(&read::ReadError) -> &str = read::ReadError::file;
    let _: fn(&read::ReadError) -> Option<u64> = read::ReadError::line;
}

implements!(
    read::Format: Clone + Copy + Debug + PartialEq + Eq + Display
        + FromStr<Err = read::ParseOptionError> + AutoTraits
);

fn read_format() {
    let _: read::Format = read::Format::Text;
    let _: read::Format = read::Format::Pts;
    let _: read::Format = read::Format::Tsplib;
    let _: read::Format = read::Format::Node;
    let _: read::Format = read::Format::Ele;
    let _: read::Format = read::Format::Poly;
    let _: read::Format = read::Format::Ply;
    let _: read::Format = read::Format::Obj;
    let _: read::Format = read::Format::Off;
    let _: read::Format = read::Format::Stl;
    let _: read::Format = read::Format::Npy;
    let _: read::Format = read::Format::Json;
    let _: read::Format = read::Format::Las;
    let _: read::Format = read::Format::Vtu;
    let _: read::Format = read::Format::Vtk;
    let _: read::Format = read::Format::Msh;
    let _: fn(read::Format) -> &'static str = read::Format::name;
}

fn read_format_names() -> impl Iterator<Item = &'static str> {
    read::Format::names()
}

fn read_format_from_extension(path: impl AsRef<Path>) -> Option<read::Format> {
    read::Format::from_extension(path)
}

implements!(read::Graph: Clone + Debug + Default + PartialEq + AutoTraits);

fn read_graph() {
    let _: fn(read::Graph) -> Vec<read::Segment> = |it| it.segments;
    let _: fn(read::Graph) -> Vec<read::Ring> = |it| it.rings;
    let _: fn(read::Graph) -> Vec<[f64; 2]> = |it| it.holes;
    let _: fn(read::Graph) -> Vec<read::Region> = |it| it.regions;
    let _: fn(read::Graph) -> bool = |it| it.has_markers;
    let _: fn(read::Graph) -> bool = |it| it.segments_bound_domain;
}

fn read_graph_edges(this: &read::Graph) -> impl Iterator<Item = read::Segment> + '_ {
    read::Graph::edges(this)
}

implements!(read::Region: Clone + Copy + Debug + PartialEq + AutoTraits);

fn read_region() {
    let _: fn(read::Region) -> [f64; 2] = |it| it.point;
    let _: fn(read::Region) -> f64 = |it| it.attribute;
    let _: fn(read::Region) -> Option<f64> = |it| it.max_area;
}

implements!(read::Ring: Clone + Debug + PartialEq + Eq + AutoTraits);

fn read_ring() {
    let _: fn(read::Ring) -> Range<u32> = |it| it.points;
    let _: fn(read::Ring) -> u32 = |it| it.polygon;
    let _: fn(read::Ring) -> u32 = |it| it.feature;
    let _: fn(read::Ring) -> bool = |it| it.is_hole;
}

fn read_ring_sides(this: &read::Ring) -> impl Iterator<Item = [u32; 2]> + use<> {
    read::Ring::sides(this)
}

implements!(read::Segment: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

fn read_segment() {
    let _: fn(read::Segment) -> [u32; 2] = |it| it.ends;
    let _: fn(read::Segment) -> i32 = |it| it.marker;
    let _: fn(read::Segment) -> Option<u32> = |it| it.feature;
}

implements!(
    read::Column: Clone + Debug + PartialEq + Eq + FromStr<Err = read::ParseOptionError>
        + AutoTraits
);

fn read_column() {
    let _: fn(String) -> read::Column = read::Column::Name;
    let _: fn(usize) -> read::Column = read::Column::Number;
    let _ = |it: read::Column| match it {
        read::Column::Name(_) | read::Column::Number(_) => {}
    };
}

implements!(
    read::Columns: Clone + Debug + PartialEq + Eq + FromStr<Err = read::ParseOptionError>
        + AutoTraits
);

fn read_columns() {
    let _: fn(read::Column, read::Column, Option<read::Column>) -> read::Columns =
        read::Columns::new;
}

implements!(
    read::Decimal: Clone + Copy + Debug + PartialEq + Eq + FromStr<Err = read::ParseOptionError>
        + AutoTraits
);

fn read_decimal() {
    let _: read::Decimal = read::Decimal::Point;
    let _: read::Decimal = read::Decimal::Comma;
    let _ = |it: read::Decimal| match it {
        read::Decimal::Point | read::Decimal::Comma => {}
    };
}

implements!(
    read::Delimiter: Clone + Copy + Debug + PartialEq + Eq + FromStr<Err = read::ParseOptionError>
        + AutoTraits
);

fn read_delimiter() {
    let _: read::Delimiter = read::Delimiter::Space;
    let _: read::Delimiter = read::Delimiter::Tab;
    let _: read::Delimiter = read::Delimiter::Comma;
    let _: read::Delimiter = read::Delimiter::Semicolon;
    let _: read::Delimiter = read::Delimiter::Bar;
}

implements!(read::Dimension: Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits);

fn read_dimension() {
    let _: read::Dimension = read::Dimension::Two;
    let _: read::Dimension = read::Dimension::Three;
    let _ = |it: read::Dimension| match it {
        read::Dimension::Two | read::Dimension::Three => {}
    };
}

implements!(
    read::ParseOptionError: Clone + Debug + PartialEq + Eq + Display + std::error::Error
        + AutoTraits
);

implements!(read::ReadOptions: Clone + Debug + Default + AutoTraits);

fn read_read_options() {
    let _: fn(read::ReadOptions) -> Option<read::Format> = |it| it.format;
    let _: fn(read::ReadOptions) -> read::Dimension = |it| it.dimension;
    let _: fn(read::ReadOptions) -> Option<read::Columns> = |it| it.columns;
    let _: fn(read::ReadOptions) -> Option<read::Column> = |it| it.weights;
    let _: fn(read::ReadOptions) -> Vec<u8> = |it| it.classes;
    let _: fn(read::ReadOptions) -> Option<read::Delimiter> = |it| it.delimiter;
    let _: fn(read::ReadOptions) -> Option<read::Decimal> = |it| it.decimal;
    let _: fn(read::ReadOptions) -> Option<u64> = |it| it.skip_lines;
    let _: fn(read::ReadOptions) -> bool = |it| it.skip_attributes;
}

implements!(['a, P: AsRef<Path>] read::Source<'a>: From<P>);
implements!(['a] read::Source<'a>: Send + Unpin);

fn read_source<'a>() {
    let _: fn() -> read::Source<'a> = read::Source::stdin;
}

fn read_source_path<'a>(path: impl Into<PathBuf>) -> read::Source<'a> {
    read::Source::path(path)
}

fn read_source_reader<'a>(
    name: impl Into<String>,
    reader: impl Read + Send + 'a,
) -> read::Source<'a> {
    read::Source::reader(name, reader)
}

fn read_source_is_covariant<'a>(it: read::Source<'static>) -> read::Source<'a> {
    it
}

implements!(read::Input: Clone + Debug + AutoTraits);

fn read_input() {
    let _: fn(read::Input) -> PointCloud = |it| it.cloud;
    let _: fn(read::Input) -> Option<Attribute> = |it| it.weights;
    let _: fn(read::Input) -> Option<read::Graph> = |it| it.graph;
    let _: fn(read::Input) -> read::Format = |it| it.format;
    let _: fn(read::Input) -> String = |it| it.columns;
    let _: fn(read::Input) -> Option<String> = |it| it.crs;
    let _: fn(read::Input) -> Vec<String> = |it| it.warnings;
    let _: fn(read::Input) -> Vec<PathBuf> = |it| it.companions;
}

implements!(read::Mesh: Clone + Debug + AutoTraits);

fn read_mesh_fields() {
    let _: fn(read::Mesh) -> read::Input = |it| it.input;
    let _: fn(read::Mesh) -> read::Cells = |it| it.cells;
    let _: fn(read::Mesh) -> u32 = |it| it.first_number;
}

implements!(read::Cells: Clone + Debug + PartialEq + Eq + AutoTraits);

fn read_cells() {
    let _: fn(Vec<[u32; 3]>) -> read::Cells = read::Cells::Triangles;
    let _: fn(Vec<[u32; 4]>) -> read::Cells = read::Cells::Tetrahedra;
    let _ = |it: read::Cells| match it {
        read::Cells::Triangles(_) | read::Cells::Tetrahedra(_) => {}
    };
}

implements!(['a] write::DiagramView<'a>: Clone + Send + Sync + Unpin);

fn write_diagram_view<'a>() {
    let _: fn(
        write::MeshView<'a>,
        write::MeshView<'a>,
        &'a dyn write::DiagramCells,
    ) -> Result<write::DiagramView<'a>, write::WriteError> = write::DiagramView::new;
    let _: fn(write::Format, usize) -> Result<(), write::WriteError> =
        write::DiagramView::check_format;
    let _: fn(
        &write::DiagramView<'a>,
        write::Format,
        write::Options,
        &mut write::Stream<'_>,
    ) -> Result<(), write::WriteError> = write::DiagramView::write;
}

fn write_diagram_view_is_covariant<'a>(it: write::DiagramView<'static>) -> write::DiagramView<'a> {
    it
}

implements!(
    write::WriteError: Debug + std::error::Error + Display + From<std::io::Error> + Send + Sync
        + Unpin
);

fn write_write_error() {
    let _ = |name: String| write::WriteError::UnknownFormat { name };
    let _: fn(String) -> write::WriteError = write::WriteError::Unsupported;
    let _: fn(String) -> write::WriteError = write::WriteError::InvalidMesh;
    let _ = |path: PathBuf| write::WriteError::OverwritesInput { path };
    let _ = |path: PathBuf| write::WriteError::Repeated { path };
    let _ = |path: PathBuf, cause: std::io::Error| write::WriteError::File { path, cause };
    let _: fn(std::io::Error) -> write::WriteError = write::WriteError::Io;
    let _: write::WriteError = write::WriteError::Cancelled;
}

implements!(write::Format: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

fn write_format() {
    let _: write::Format = write::Format::Obj;
    let _: write::Format = write::Format::Ply;
    let _: write::Format = write::Format::Off;
    let _: write::Format = write::Format::Stl;
    let _: write::Format = write::Format::Node;
    let _: write::Format = write::Format::Ele;
    let _: write::Format = write::Format::Neigh;
    let _: write::Format = write::Format::Poly;
    let _: write::Format = write::Format::Edge;
    let _: write::Format = write::Format::Vtu;
    let _: write::Format = write::Format::Vtk;
    let _: write::Format = write::Format::Msh;
    let _: write::Format = write::Format::Npy;
    let _: write::Format = write::Format::GeoJson;
    let _: write::Format = write::Format::Svg;
    let _: write::Format = write::Format::Png;
    let _: write::Format = write::Format::Text;
    let _: write::Format = write::Format::Csv;
    let _: fn(&str) -> Result<write::Format, write::WriteError> = write::Format::from_name;
    let _: fn(&Path) -> Result<write::Format, write::WriteError> = write::Format::from_path;
    let _: fn(write::Format) -> &'static str = write::Format::name;
    let _: fn(write::Format, &Path, write::Shape) -> Vec<(PathBuf, write::Format)> =
        write::Format::files;
    let _: fn(write::Format, write::Shape) -> Result<(), write::WriteError> = write::Format::check;
    let _: fn(write::Format) -> bool = write::Format::is_surface_only;
    let _: fn(write::Format) -> bool = write::Format::is_for_viewers;
    let _: for<'a> fn(write::Format, &write::MeshView<'a>) -> Vec<&'a str> =
        write::Format::omitted_attributes;
    let _: fn(
        write::Format,
        &write::MeshView<'_>,
        write::Options,
        &mut write::Stream<'_>,
    ) -> Result<(), write::WriteError> = write::Format::write;
}

implements!(write::Options: Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits);

fn write_options() {
    let _: fn(write::Options) -> bool = |it| it.ascii;
}

implements!(write::GridFormat: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

fn write_grid_format() {
    let _: write::GridFormat = write::GridFormat::Asc;
    let _: write::GridFormat = write::GridFormat::Tiff;
    let _: write::GridFormat = write::GridFormat::Png;
    let _: fn(&str) -> Result<write::GridFormat, write::WriteError> = write::GridFormat::from_name;
    let _: fn(&Path) -> Result<write::GridFormat, write::WriteError> = write::GridFormat::from_path;
}

implements!(['a] write::GridView<'a>: Clone + Copy + Debug + AutoTraits);

fn write_grid_view<'a>() {
    let _: usize = write::GridView::MAX_CELLS;
    let _: fn(&'a [f64], usize, [f64; 2], f64) -> Result<write::GridView<'a>, write::WriteError> =
        write::GridView::new;
    let _: fn(write::GridView<'a>, Option<&'a str>) -> write::GridView<'a> =
        write::GridView::with_crs;
    let _: fn(
        &write::GridView<'a>,
        write::GridFormat,
        &mut write::Stream<'_>,
    ) -> Result<(), write::WriteError> = write::GridView::write;
    let _: fn(&write::GridView<'a>, write::GridFormat, &Path) -> Vec<(PathBuf, String)> =
        write::GridView::sidecars;
}

fn write_grid_view_is_covariant<'a>(it: write::GridView<'static>) -> write::GridView<'a> {
    it
}

implements!(write::Canceller: Clone + Debug + Default + AutoTraits);

fn write_canceller() {
    let _: fn(&write::Canceller) = write::Canceller::cancel;
}

implements!(write::Transaction: Debug + Default + AutoTraits);

fn write_transaction() {
    let _: fn() -> write::Transaction = write::Transaction::new;
    let _: fn(&write::Transaction) -> write::Canceller = write::Transaction::canceller;
    let _: fn(&mut write::Transaction, &Path) = write::Transaction::protect;
    let _: fn(&mut write::Transaction) = write::Transaction::protect_stdin;
    let _: fn(write::Transaction) -> Result<(), write::WriteError> = write::Transaction::commit;
}

fn write_transaction_check<'p>(
    this: &write::Transaction,
    paths: impl IntoIterator<Item = &'p Path>,
) -> Result<(), write::WriteError> {
    write::Transaction::check(this, paths)
}

fn write_transaction_write(
    this: &mut write::Transaction,
    path: &Path,
    content: impl FnOnce(&mut write::Stream<'_>) -> Result<(), write::WriteError>,
) -> Result<(), write::WriteError> {
    write::Transaction::write(this, path, content)
}

implements!(['a] write::MeshView<'a>: Clone + Copy + Debug + AutoTraits);

fn write_mesh_view<'a>() {
    let _: fn(&write::MeshView<'a>) -> [f64; 3] = write::MeshView::centering_shift;
    let _: fn(&write::MeshView<'a>) -> f64 = write::MeshView::single_precision_error;
    let _: fn(&write::MeshView<'a>) -> [[f64; 3]; 2] = write::MeshView::bounds;
    let _: fn(&'a [[f64; 2]], Option<&'a [f64]>) -> write::MeshView<'a> = write::MeshView::planar;
    let _: fn(&'a [[f64; 3]]) -> write::MeshView<'a> = write::MeshView::spatial;
    let _: fn(write::MeshView<'a>, &'a [Attribute]) -> write::MeshView<'a> =
        write::MeshView::with_point_attributes;
    let _: fn(write::MeshView<'a>, &'a [Attribute]) -> write::MeshView<'a> =
        write::MeshView::with_cell_attributes;
    let _: fn(write::MeshView<'a>, &'a [[u32; 2]], &'a [i32]) -> write::MeshView<'a> =
        write::MeshView::with_segments;
    let _: fn(write::MeshView<'a>, &'a [[f64; 2]], &'a [([f64; 2], f64)]) -> write::MeshView<'a> =
        write::MeshView::with_seeds;
    let _: fn(write::MeshView<'a>, [f64; 3]) -> write::MeshView<'a> = write::MeshView::with_shift;
    let _: fn(write::MeshView<'a>, Option<&'a str>) -> write::MeshView<'a> =
        write::MeshView::with_crs;
    let _: fn(&write::MeshView<'a>) -> write::Shape = write::MeshView::shape;
}

fn write_mesh_view_with_cells<'a, const N: usize>(
    this: write::MeshView<'a>,
    cells: &'a [[u32; N]],
) -> write::MeshView<'a> {
    write::MeshView::with_cells::<N>(this, cells)
}

fn write_mesh_view_with_neighbors<'a, const N: usize>(
    this: write::MeshView<'a>,
    neighbors: &'a [[u32; N]],
) -> write::MeshView<'a> {
    write::MeshView::with_neighbors::<N>(this, neighbors)
}

fn write_mesh_view_is_covariant<'a>(it: write::MeshView<'static>) -> write::MeshView<'a> {
    it
}

implements!(write::Shape: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

fn write_shape() {
    let _: write::Shape = write::Shape::Points;
    let _: write::Shape = write::Shape::Edges;
    let _: write::Shape = write::Shape::Triangles;
    let _: write::Shape = write::Shape::Tetrahedra;
    let _: fn(usize) -> Option<write::Shape> = write::Shape::with_corners;
    let _: fn(write::Shape) -> &'static str = write::Shape::name;
}

implements!(Attribute: Clone + Debug + PartialEq + AutoTraits);

fn attribute() {
    let _: fn(Attribute) -> String = |it| it.name;
    let _: fn(Attribute) -> ValueKind = |it| it.kind;
    let _: fn(Attribute) -> Vec<f64> = |it| it.values;
}

fn attribute_new(name: impl Into<String>, kind: ValueKind, values: Vec<f64>) -> Attribute {
    Attribute::new(name, kind, values)
}

implements!(PointCloud: Clone + Debug + Default + PartialEq + AutoTraits);

fn point_cloud() {
    let _: fn(PointCloud) -> Vec<[f64; 3]> = |it| it.positions;
    let _: fn(PointCloud) -> bool = |it| it.has_z;
    let _: fn(PointCloud) -> Vec<Attribute> = |it| it.attributes;
    let _: fn(Vec<[f64; 3]>, bool) -> PointCloud = PointCloud::new;
}

implements!(ValueKind: Clone + Copy + Debug + PartialEq + Eq + AutoTraits);

fn value_kind() {
    let _: ValueKind = ValueKind::U8;
    let _: ValueKind = ValueKind::U16;
    let _: ValueKind = ValueKind::I32;
    let _: ValueKind = ValueKind::F32;
    let _: ValueKind = ValueKind::F64;
}
