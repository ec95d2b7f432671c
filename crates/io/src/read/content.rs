//! What every parser is asked and what it gives back, before columns are chosen and checked.

use std::path::{Path, PathBuf};

use super::binary::Scalar;
use super::error::{ReadError, Result, invalid};
use super::{Facets, Graph, ReadOptions, limits};
use crate::budget::Budget;
use crate::message::Message;
use crate::{Attribute, PointCloud, TextColumn, ValueKind};

pub const AXES: [&str; 3] = ["x", "y", "z"];

/// What the caller wants besides the points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    Points,
    Geometry,
    Mesh,
    /// Faces with any number of corners.
    Surface,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub options: &'a ReadOptions,
    pub goal: Goal,
    pub path: Option<&'a Path>,
    pub budget: &'a Budget<'a>,
    pub outlet: Option<Outlet<'a>>,
}

/// Where the points go, in a read that does not keep them.
#[derive(Clone, Copy)]
pub struct Outlet<'a> {
    /// How much a parser gathers first.
    pub bytes: usize,
    pub take: &'a (dyn Fn(Content) -> Result<()> + Sync),
}

impl Request<'_> {
    pub fn wants_cells(&self) -> bool {
        matches!(self.goal, Goal::Mesh | Goal::Surface)
    }

    /// The limit for a header's count, in a parser that spills.
    pub fn most(&self) -> u64 {
        if self.outlet.is_some() { limits::STREAMED_COUNT } else { limits::COUNT }
    }

    /// Passes on the points so far, if there is an outlet and they are enough. `piece` must take
    /// every array that the budget counts out of the parser. What is left at the end is its result.
    #[inline]
    pub fn spill(&self, piece: impl FnOnce() -> Result<Content>) -> Result<()> {
        if let Some(outlet) = self.outlet.filter(|outlet| self.budget.own() > outlet.bytes) {
            (outlet.take)(piece()?)?;
            self.budget.release();
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Content {
    pub cloud: PointCloud,
    pub weights: Option<Attribute>,
    pub cells: CellLists,
    /// Whether the file has faces or cells of any shape. Set where they are not asked for.
    pub has_faces: bool,
    /// The places of each attribute and column of text that are one column, and share their name.
    pub twins: Vec<[usize; 2]>,
    pub graph: Option<Graph>,
    pub crs: Option<String>,
    pub warnings: Vec<Message>,
    /// Other files that were read.
    pub companions: Vec<PathBuf>,
    /// Set by a parser that has applied `--columns` and `--weights` itself.
    pub columns_taken: Option<String>,
    /// The file's columns in order, where they are not simply x, y, z and the attributes.
    pub column_order: Option<Vec<Place>>,
    /// Set by a parser that has applied `--class` and `--returns` itself.
    pub is_filtered: bool,
    /// The number that the file gives its first point.
    pub first_number: u32,
    /// Whether a z of NaN stands for none.
    pub has_missing_z: bool,
    pub has_z_from_property: bool,
    /// Whether more of the file's points may come after these.
    pub is_followed: bool,
    pub degrees: Option<Degrees>,
    pub periodic_box: Option<PeriodicBox>,
}

/// The box of a simulation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeriodicBox {
    /// The corner from which its edges start.
    pub origin: [f64; 3],
    /// Those edges.
    pub vectors: [[f64; 3]; 3],
    /// Whether space repeats along each.
    pub is_periodic: [bool; 3],
}

impl Content {
    /// Takes out the points, and leaves their columns to be filled again.
    pub fn piece(&mut self) -> Self {
        let mut cloud = PointCloud::new(Vec::new(), self.cloud.has_z);
        let emptied = |it: &Attribute| Attribute::new(&it.name, it.kind, Vec::new());
        cloud.attributes = self.cloud.attributes.iter().map(emptied).collect();
        cloud.texts = self.cloud.texts.iter().map(|it| TextColumn::named(&it.name)).collect();
        Self {
            cloud: std::mem::replace(&mut self.cloud, cloud),
            columns_taken: self.columns_taken.clone(),
            column_order: self.column_order.clone(),
            ..Self::default()
        }
    }

    /// Warns of `bytes` of data after all that a header announces.
    pub fn warn_of_surplus(&mut self, bytes: u64) {
        let warning = format!(
            "{bytes} bytes follow all that the header announces, and are not read: its counts may \
             be too low, or two files joined"
        );
        self.warnings.push(warning.into());
    }

    /// Takes a reference system, and warns of the `losses`: what the file states and it does not.
    pub fn take_crs(&mut self, (crs, losses): (Option<String>, Vec<String>)) {
        let warning =
            |loss| format!("part of the reference system is not understood, and is lost: {loss}");
        self.warnings.extend(losses.into_iter().map(|loss| warning(loss).into()));
        self.crs = crs;
    }

    /// Warns of rows from `line` on.
    pub fn warn_of_more_rows(&mut self, line: u64) {
        let warning = format!(
            "line {line}: there are more rows than the header announces, which are not read; if its \
             count of points is too low, some are missing"
        );
        self.warnings.push(warning.into());
    }
}

/// What a file says of its points before it lists them.
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    /// The points before any filter. Of a grid or a shapefile, the most that it can hold.
    pub count: u64,
    /// The lowest and the highest corner in x and y, on the word of the file's writer.
    pub bounds: [[f64; 2]; 2],
    /// As [`Input::crs`](super::Input::crs).
    pub crs: Option<String>,
}

/// A sign of longitude and latitude, besides that every point is in their range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Degrees {
    /// GeoJSON is in WGS 84 by default, though many files are not.
    ByFormat,
    /// The columns are named so.
    ByNames,
}

/// Where a column of the file went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Axis(usize),
    Attribute(usize),
    /// A point number or a list.
    Nowhere,
}

impl Place {
    /// The coordinates, then the attributes.
    pub fn usual(cloud: &PointCloud) -> impl Iterator<Item = Self> + use<> {
        let attributes = (0..cloud.attributes.len()).map(Self::Attribute);
        (0..2 + usize::from(cloud.has_z)).map(Self::Axis).chain(attributes)
    }

    pub fn after_point_number(cloud: &PointCloud) -> Vec<Self> {
        std::iter::once(Self::Nowhere).chain(Self::usual(cloud)).collect()
    }
}

/// Cells as the file has them, numbered from 0 but not yet checked against the points.
#[derive(Default)]
pub struct CellLists {
    pub triangles: Vec<[u32; 3]>,
    pub tetrahedra: Vec<[u32; 4]>,
    /// For [`Goal::Surface`] all faces are here. Counts and markers may be left out.
    pub facets: Facets,
    pub labels: MeshLabels,
}

/// What parts a mesh of triangles for a solver.
#[derive(Clone, Debug, Default)]
pub struct MeshLabels {
    /// The attribute or physical group of each triangle, if the file gives any.
    pub regions: Vec<f64>,
    /// The ends and the marker of each line element.
    pub lines: Vec<([u32; 2], i32)>,
}

pub fn no_such_point(number: impl std::fmt::Display) -> ReadError {
    invalid!("there is no point {number}")
}

pub fn vertex(index: u64) -> Result<u32> {
    u32::try_from(index).map_err(|_| no_such_point(index))
}

pub fn not_a_simplex(what: &str) -> ReadError {
    invalid!("the mesh has {what}; only triangles and tetrahedra can be read")
}

impl CellLists {
    /// Adds a face, which must be a triangle unless the `goal` is a surface. A chunk's lists have no `budget`.
    pub fn push_face(
        &mut self,
        (goal, budget): (Goal, Option<&Budget>),
        count: u64,
        mut next: impl FnMut() -> Result<u64>,
    ) -> Result<()> {
        fn push<T>(budget: Option<&Budget>, items: &mut Vec<T>, item: T) -> Result<()> {
            match budget {
                Some(budget) => Ok(budget.push(items, item)?),
                None => super::rows::push(items, item),
            }
        }
        if goal == Goal::Surface {
            let size = limits::count(count, "corners")?;
            (0..size).try_for_each(|_| push(budget, &mut self.facets.corners, vertex(next()?)?))?;
            return push(budget, &mut self.facets.ring_sizes, size as u32);
        } else if count != 3 {
            return Err(not_a_simplex(&format!("a face with {count} corners")));
        }
        push(budget, &mut self.triangles, [vertex(next()?)?, vertex(next()?)?, vertex(next()?)?])
    }

    pub fn append(&mut self, more: Self, budget: &Budget) -> Result<()> {
        budget.extend(&mut self.triangles, more.triangles)?;
        budget.extend(&mut self.facets.corners, more.facets.corners)?;
        budget.extend(&mut self.facets.ring_sizes, more.facets.ring_sizes)?;
        budget.extend(&mut self.labels.regions, more.labels.regions)?;
        budget.extend(&mut self.labels.lines, more.labels.lines)?;
        Ok(budget.extend(&mut self.tetrahedra, more.tetrahedra)?)
    }
}

pub fn fits(kind: ValueKind, values: &[f64]) -> bool {
    let all = |stored: fn(f64) -> f64| values.iter().all(|&v| stored(v).to_bits() == v.to_bits());
    match kind {
        ValueKind::U8 => all(|value| f64::from(value as u8)),
        ValueKind::U16 => all(|value| f64::from(value as u16)),
        ValueKind::I32 => all(|value| f64::from(value as i32)),
        ValueKind::F32 => all(|value| if value.is_nan() { value } else { f64::from(value as f32) }),
        ValueKind::F64 => true,
    }
}

/// Gives an attribute the first of `kinds` that holds its values, or else `F64`.
pub fn narrow(attribute: &mut Attribute, kinds: &[ValueKind]) {
    let found = kinds.iter().find(|&&kind| fits(kind, &attribute.values));
    attribute.kind = found.copied().unwrap_or(ValueKind::F64);
}

/// An attribute for each component of an array of tuples.
pub fn split_components(
    name: &str,
    scalar: Scalar,
    width: usize,
    values: &[f64],
    budget: &Budget,
) -> Result<Vec<Attribute>> {
    let is_color = ["rgb", "rgba", "color", "colors"].contains(&name.to_lowercase().as_str());
    let component = |at: usize| {
        let name = match width {
            1 => name.to_owned(),
            3 | 4 if is_color => CHANNELS[at].to_owned(),
            _ => format!("{name}_{}", at + 1),
        };
        let values = budget.collect(values.chunks_exact(width).map(|tuple| tuple[at]))?;
        let mut attribute = Attribute::new(name, scalar.kind(), values);
        // Text may have more digits than its declared type.
        narrow(&mut attribute, &[scalar.kind()]);
        Ok(attribute)
    };
    (0..width).map(component).collect()
}

pub const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];

/// Renames the channels of a colour, if all three are there, and stores bytes as bytes.
pub fn name_colors(attributes: &mut [Attribute]) {
    let channel = |attribute: &Attribute| {
        let name = attribute.name.to_ascii_lowercase();
        let name = ["diffuse_", "color_"].iter().fold(&*name, |n, p| n.trim_start_matches(p));
        CHANNELS.iter().position(|full| name == *full || name == &full[..1])
    };
    let found = [0, 1, 2, 3].map(|c| attributes.iter().position(|a| channel(a) == Some(c)));
    if found[..3].contains(&None) {
        return;
    }
    let bytes = found.iter().flatten().all(|&at| {
        let attribute = &attributes[at];
        !matches!(attribute.kind, ValueKind::F32 | ValueKind::F64)
            && fits(ValueKind::U8, &attribute.values)
    });
    for (at, name) in found.into_iter().zip(CHANNELS) {
        if let Some(attribute) = at.map(|at| &mut attributes[at]) {
            attribute.name = name.to_owned();
            attribute.kind = if bytes { ValueKind::U8 } else { attribute.kind };
        }
    }
}
