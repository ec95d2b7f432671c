//! The input file: the options that say how to read it, and its points as the library takes them.

use std::path::PathBuf;

use clap::Args;
use delone_io::read::{
    self, Column, Columns, Decimal, Delimiter, Dimension, Format, Graph, Input, ReadOptions, Source,
};
use delone_io::write::MeshView;
use delone_io::{Attribute, PointCloud};
use rayon::prelude::*;

use crate::console::Console;
use crate::failure::Failure;
use crate::output::is_standard;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// File of points, perhaps gzipped; `-` is standard input
    ///
    /// A text table of any name, PLY, OBJ, OFF, STL, LAS, LAZ, PTS, TSPLIB, node, poly, npy, JSON, GeoJSON.
    #[arg(value_name = "INPUT", help_heading = None)]
    pub path: PathBuf,

    /// Format of the input [default: by its content and extension]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,

    /// Coordinate columns, by name or by number from 1
    #[arg(long, value_name = "X,Y[,Z]")]
    columns: Option<Columns>,

    /// Column of weights (squared radii), for a regular triangulation
    #[arg(long, value_name = "COLUMN")]
    weights: Option<Column>,

    /// Keep only the points of these LiDAR classes; 2 is ground
    #[arg(long = "class", value_name = "N[,N...]", value_delimiter = ',')]
    classes: Vec<u8>,

    /// The reference system, for GeoJSON and grids; nothing is reprojected [default: the input's]
    #[arg(long, value_name = "EPSG:CODE", value_parser = parse_crs)]
    crs: Option<String>,

    /// What separates the fields of a table: space, tab, comma, semicolon or bar
    #[arg(long, value_name = "MARK")]
    delimiter: Option<Delimiter>,

    /// The decimal mark of a table: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,

    /// Lines to pass over at the top of a table; with 0, a first row of numbers is a point
    #[arg(long, value_name = "N")]
    skip_lines: Option<u64>,
}

/// What the input has besides the coordinates that are meshed.
pub struct Values {
    /// The heights of points that are meshed in the plane.
    pub z: Option<Vec<f64>>,
    /// With the weights first, if there are any.
    pub attributes: Vec<Attribute>,
    is_weighted: bool,
    pub crs: Option<String>,
    /// The segments and polygons, from [`InputArgs::geometry`].
    pub graph: Option<Graph>,
    /// The file's name and how it was read, for a summary.
    pub source: String,
}

impl Values {
    /// `points` with what the input says about them.
    pub fn on<'a>(&'a self, points: MeshView<'a>) -> MeshView<'a> {
        points.with_point_attributes(&self.attributes).with_crs(self.crs.as_deref())
    }

    pub fn weights(&self) -> Option<&[f64]> {
        self.is_weighted.then(|| &self.attributes[0].values[..])
    }
}

impl InputArgs {
    pub fn name(&self) -> String {
        if is_standard(&self.path) {
            "standard input".into()
        } else {
            self.path.display().to_string()
        }
    }

    fn source(&self) -> Source<'static> {
        if is_standard(&self.path) { Source::stdin() } else { Source::path(&self.path) }
    }

    fn options(&self, dimension: usize, with_attributes: bool) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.dimension = if dimension == 3 { Dimension::Three } else { Dimension::Two };
        options.columns = self.columns.clone();
        options.weights = self.weights.clone();
        options.classes = self.classes.clone();
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.skip_lines = self.skip_lines;
        options.skip_attributes = !with_attributes;
        options
    }

    /// Points with at least `dimension` coordinates.
    pub fn points(&self, dimension: usize, with_attributes: bool) -> Result<Input, Failure> {
        read::points(self.source(), &self.options(dimension, with_attributes)).map_err(Failure::new)
    }

    /// Points of the plane, with any segments and polygons.
    pub fn geometry(&self, with_attributes: bool) -> Result<Input, Failure> {
        read::geometry(self.source(), &self.options(2, with_attributes)).map_err(Failure::new)
    }

    pub fn mesh(&self) -> Result<read::Mesh, Failure> {
        read::mesh(self.source(), &self.options(2, false)).map_err(Failure::new)
    }

    /// Passes on the reader's warnings, and parts the first `D` coordinates from the rest.
    pub fn split<const D: usize>(
        &self,
        input: Input,
        console: &Console,
    ) -> (Vec<[f64; D]>, Values) {
        let name = self.name();
        input.warnings.iter().for_each(|warning| console.warn(format_args!("{name}: {warning}")));
        let PointCloud { positions, has_z, mut attributes, .. } = input.cloud;
        let z = (D == 2 && has_z).then(|| positions.par_iter().map(|point| point[2]).collect());
        // This collects in place, so the points are never held twice.
        let mut points: Vec<[f64; D]> =
            positions.into_iter().map(|point| std::array::from_fn(|axis| point[axis])).collect();
        points.shrink_to_fit();

        let is_weighted = input.weights.is_some();
        if let Some(mut weights) = input.weights {
            // Under the name `z` they would be read back as heights.
            if weights.name == "z" || weights.name.starts_with("column") {
                weights.name = "weight".into();
            }
            attributes.insert(0, weights);
        }
        let source = format!("{name} ({}: {})", input.format, input.columns);
        let crs = self.crs.clone().or(input.crs);
        (points, Values { z, attributes, is_weighted, crs, graph: input.graph, source })
    }
}

fn parse_crs(text: &str) -> Result<String, &'static str> {
    let upper = text.to_ascii_uppercase();
    let code: Option<u32> = upper.strip_prefix("EPSG:").unwrap_or(&upper).parse().ok();
    code.map(|code| format!("EPSG:{code}")).ok_or("expected a code such as EPSG:32632")
}
