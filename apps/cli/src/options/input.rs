//! The input file, and the options that say how to read it.

use std::path::PathBuf;

use clap::Args;
use delone_io::crs::{self, System};
use delone_io::read::{Column, Columns, Decimal, Delimiter, Format, Returns};
use delone_workflow::input::{Input, InputFile};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// Files of points, perhaps gzipped, or folders of them, as one set; `-` is standard input
    ///
    /// A text table of any name, PLY, OBJ, OFF, STL, LAS, LAZ, PTS, TSPLIB, node, poly, npy, JSON,
    /// GeoJSON, shapefile, GeoTIFF, asc, LAMMPS dump, extended XYZ.
    #[arg(value_name = "INPUT", required = true, help_heading = None)]
    path: Vec<PathBuf>,

    /// Format of the input [default: by its content and extension]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,

    /// Coordinate columns, by name or by number from 1
    #[arg(long, value_name = "X,Y[,Z]")]
    columns: Option<Columns>,

    /// Property that holds the height of each GeoJSON or shapefile feature, in constraints and lakes too
    #[arg(long, value_name = "PROPERTY")]
    z_from: Option<String>,

    /// Column of weights (squared radii), for a regular triangulation
    #[arg(long, value_name = "COLUMN")]
    weights: Option<Column>,

    /// Keep only the points of these LiDAR classes; 2 is ground
    #[arg(long = "class", value_name = "N[,N...]", value_delimiter = ',')]
    classes: Vec<u8>,

    /// Keep only these LiDAR returns of each pulse: first, last or only
    #[arg(long, value_name = "WHICH")]
    returns: Option<Returns>,

    /// Use the LiDAR points that are flagged as withheld
    #[arg(long)]
    keep_withheld: bool,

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

impl InputArgs {
    pub fn file(&self) -> InputFile {
        let mut file = InputFile { crs: self.crs.clone(), ..InputFile::new(&self.path[0]) };
        file.more = self.path[1..].to_vec();
        file.options.returns = self.returns;
        file.options.format = self.from;
        file.options.columns = self.columns.clone();
        file.options.z_from = self.z_from.clone();
        file.options.weights = self.weights.clone();
        file.options.classes = self.classes.clone();
        file.options.keep_withheld = self.keep_withheld;
        file.options.delimiter = self.delimiter;
        file.options.decimal = self.decimal;
        file.options.skip_lines = self.skip_lines;
        file
    }

    pub fn input<const D: usize>(&self) -> Input<D> {
        Input::File(self.file())
    }
}

/// Files of constraints or domains.
pub fn files(paths: &[PathBuf]) -> Vec<Input<2>> {
    paths.iter().map(|path| Input::File(InputFile::new(path))).collect()
}

fn parse_crs(text: &str) -> Result<String, &'static str> {
    let wkt = || System::parse(text).is_understood().then(|| text.to_owned());
    crs::name(text).or_else(wkt).ok_or("expected a code such as EPSG:32632 or ESRI:102003, or WKT")
}
