//! The dicts in which datasets and options cross from and to Python.

use std::array::from_fn;
use std::path::PathBuf;

use delone::internal::Polygons;
use delone::{Lattice, StageCounts};
use delone_control::memory;
use delone_io::read::{Degrees, PeriodicBox};
use delone_io::{Attribute, TextColumn, ValueKind};
use delone_meshing::Domain;
use delone_workflow::build::BuildOptions;
use delone_workflow::duplicates::Keep;
use delone_workflow::faces::Faces;
use delone_workflow::input::{Dataset, Values};
use delone_workflow::linework::Linework;
use delone_workflow::select::{Alpha, SelectOptions};
use delone_workflow::space::Space;
use delone_workflow::{Control, Failure};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, Indices, into_rows};
use crate::front::{invalid, named};

/// NumPy's name for each kind of attribute.
const DTYPES: [(&str, ValueKind); 5] = [
    ("uint8", ValueKind::U8),
    ("uint16", ValueKind::U16),
    ("int32", ValueKind::I32),
    ("float32", ValueKind::F32),
    ("float64", ValueKind::F64),
];

const DOMAINS: [(&str, Domain); 3] = [
    ("enclosed", Domain::Enclosed),
    ("convex_hull", Domain::ConvexHull),
    ("convex_hull_less_holes", Domain::ConvexHullLessHoles),
];

fn name_of<T: PartialEq>(value: T, choices: &[(&'static str, T)]) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).unwrap_or(&choices[choices.len() - 1]).0
}

/// Name, dtype and values.
pub type Column = (String, String, Floats);

pub fn attributes(columns: Vec<Column>) -> Result<Vec<Attribute>, Failure> {
    let attribute = |(name, dtype, values): Column| {
        Ok(Attribute::new(name, named("dtype", &dtype, &DTYPES)?, values.0))
    };
    columns.into_iter().map(attribute).collect()
}

pub fn columns(attributes: Vec<Attribute>) -> Vec<Column> {
    attributes
        .into_iter()
        .map(|it| (it.name, name_of(it.kind, &DTYPES).into(), Flat(it.values)))
        .collect()
}

pub type Counts = Vec<(&'static str, Vec<(&'static str, u64)>)>;

pub fn counts(counts: &StageCounts) -> Counts {
    counts.iter().map(|(predicate, stages)| (predicate.name(), stages.to_vec())).collect()
}

/// To the jobs `-` is a stream, and to Python a file.
pub fn file(path: PathBuf) -> PathBuf {
    if delone_workflow::is_stream(&path) { PathBuf::from(".").join(path) } else { path }
}

pub fn crs(given: Option<String>) -> Option<String> {
    given.map(|text| delone_io::crs::name(&text).unwrap_or(text))
}

/// Name and entries.
pub type Texts = (String, Vec<Option<String>>);

const SIGNS_OF_DEGREES: [(&str, Degrees); 2] =
    [("format", Degrees::ByFormat), ("names", Degrees::ByNames)];

pub fn degrees(name: Option<String>) -> Result<Option<Degrees>, Failure> {
    name.map(|name| named("sign of degrees", &name, &SIGNS_OF_DEGREES)).transpose()
}

pub fn degrees_out(sign: Option<Degrees>) -> Option<&'static str> {
    sign.map(|sign| name_of(sign, &SIGNS_OF_DEGREES))
}

/// The origin, the vectors, and whether each repeats.
pub type BoxParts = ([f64; 3], [[f64; 3]; 3], [bool; 3]);

/// z and the attributes.
pub type ValueParts = (Option<Floats>, Vec<Column>);

pub fn values((z, columns): ValueParts) -> Result<Values, Failure> {
    Ok(Values { z: z.map(|z| z.0), attributes: attributes(columns)?, ..Values::default() })
}

pub fn values_out(values: Values) -> ValueParts {
    (values.z.map(Flat), columns(values.attributes))
}

pub fn rule(name: &str) -> Result<Keep, Failure> {
    named("rule for duplicates", name, &Keep::ALL)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct DatasetParts {
    pub ndim: usize,
    points: Floats,
    z: Option<Floats>,
    weights: Option<Floats>,
    attributes: Vec<Column>,
    texts: Vec<Texts>,
    crs: Option<String>,
    degrees: Option<String>,
    periodic_box: Option<BoxParts>,
    constraints: Option<ConstraintParts>,
    has_faces: bool,
    /// Where the faces can be had, if anywhere.
    mesh_file: Option<PathBuf>,
    triangles: Option<Indices>,
}

impl DatasetParts {
    pub fn assemble<const D: usize>(self) -> Result<Dataset<D>, Failure> {
        let weights = self.weights.map(|it| Attribute::new("weight", ValueKind::F64, it.0));
        let values = Values {
            z: self.z.map(|z| z.0),
            is_weighted: weights.is_some(),
            attributes: weights.into_iter().chain(attributes(self.attributes)?).collect(),
            crs: crs(self.crs),
            texts: self.texts.into_iter().map(|(name, all)| TextColumn::new(name, all)).collect(),
            degrees: degrees(self.degrees)?,
            periodic_box: self.periodic_box.map(|(origin, vectors, is_periodic)| {
                Box::new(PeriodicBox { origin, vectors, is_periodic })
            }),
        };
        let linework = self.constraints.map(ConstraintParts::assemble).transpose()?;
        let faces = match (self.triangles, self.mesh_file) {
            _ if !self.has_faces => Faces::None,
            (Some(triangles), _) => Faces::Triangles(into_rows(triangles.0)?),
            (_, Some(path)) => Faces::InFile(file(path), Box::default()),
            _ => Faces::Lost,
        };
        Ok(Dataset { points: into_rows(self.points.0)?, values, linework, faces })
    }
}

/// The arrays of [`Polygons`].
#[derive(FromPyObject, IntoPyObject)]
pub struct PolygonParts(Indices, Indices, Indices);

impl From<Polygons> for PolygonParts {
    fn from(Polygons { corners, ring_sizes, ring_counts }: Polygons) -> Self {
        Self(Indices(corners), Indices(ring_sizes), Indices(ring_counts))
    }
}

#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct ConstraintParts {
    segments: Indices,
    segment_markers: Flat<i32>,
    boundaries: Indices,
    boundary_markers: Flat<i32>,
    polygons: PolygonParts,
    features: Indices,
    holes: Floats,
    /// Rows of x, y, attribute and largest area.
    regions: Floats,
    domain: String,
}

impl ConstraintParts {
    pub fn assemble(self) -> Result<Linework, Failure> {
        let marked =
            |ends: Indices, markers: Flat<i32>| listed(ends.rows().iter().copied().zip(markers.0));
        let PolygonParts(Indices(corners), Indices(ring_sizes), Indices(ring_counts)) =
            self.polygons;
        let region = |&[x, y, attribute, area]: &[f64; 4]| {
            ([x, y], attribute, (area != f64::INFINITY).then_some(area))
        };
        Ok(Linework {
            segments: marked(self.segments, self.segment_markers)?,
            boundaries: marked(self.boundaries, self.boundary_markers)?,
            polygons: Polygons { corners, ring_sizes, ring_counts },
            features: self.features.0,
            holes: into_rows(self.holes.0)?,
            regions: listed(self.regions.rows().iter().map(region))?,
            domain: named("domain", &self.domain, &DOMAINS)?,
        })
    }

    pub fn of(all: Linework, control: Control) -> Result<Self, Failure> {
        control.afford(0, all.bytes())?;
        let apart = |edges: Vec<([u32; 2], i32)>| {
            let (ends, markers): (Vec<_>, _) = edges.into_iter().unzip();
            (Indices(ends.into_flattened()), Flat(markers))
        };
        let ((segments, segment_markers), (boundaries, boundary_markers)) =
            (apart(all.segments), apart(all.boundaries));
        let regions = all.regions.into_iter();
        let regions =
            regions.flat_map(|([x, y], value, area)| [x, y, value, area.unwrap_or(f64::INFINITY)]);
        Ok(Self {
            segments,
            segment_markers,
            boundaries,
            boundary_markers,
            polygons: all.polygons.into(),
            features: Indices(all.features),
            holes: Flat(all.holes.into_flattened()),
            regions: Flat(regions.collect()),
            domain: name_of(all.domain, &DOMAINS).into(),
        })
    }
}

pub fn listed<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Failure> {
    let mut list = memory::with_room(items.len())?;
    list.extend(items);
    Ok(list)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct BuildParts {
    kernel: String,
    count_stages: bool,
    verify: bool,
}

impl BuildParts {
    pub fn assemble(self) -> Result<BuildOptions, Failure> {
        let Self { kernel, count_stages, verify } = self;
        Ok(BuildOptions {
            kernel: kernel.parse().map_err(invalid)?,
            count_stages,
            verify,
            no_simd: false,
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SelectParts {
    alpha: Option<f64>,
    auto_alpha: bool,
    max_edge: Option<f64>,
    trim_slivers: bool,
    sliver_ratio: f64,
}

impl SelectParts {
    pub fn assemble(self, may_be_empty: bool) -> SelectOptions {
        let Self { alpha, auto_alpha, max_edge, trim_slivers, sliver_ratio } = self;
        let alpha = if auto_alpha { Some(Alpha::Auto) } else { alpha.map(Alpha::Radius) };
        SelectOptions { max_edge, alpha, trim_slivers, sliver_ratio, may_be_empty }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SpaceParts {
    sphere: bool,
    periodic: bool,
    /// Two corners, or an origin and the vectors.
    rows: Option<Floats>,
    axes: Option<Vec<bool>>,
}

impl SpaceParts {
    pub fn assemble<const D: usize>(self) -> Option<Space<D>> {
        let lattice = self.rows.map(|it| match it.rows() {
            &[low, high] => Lattice::of_box(low, high),
            rows => Lattice::new(rows[0], from_fn(|row| rows[row + 1])),
        });
        let axes = self.axes.and_then(|it| it.try_into().ok());
        self.periodic
            .then_some(Space::Periodic { lattice, axes })
            .or(self.sphere.then_some(Space::Sphere))
    }
}
