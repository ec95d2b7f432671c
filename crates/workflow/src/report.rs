//! What a run did, and its form as JSON. Scripts rely on the keys: add to them, rename none.

use std::collections::BTreeMap;
use std::time::Duration;

use delone::internal::{Measures, Scaled};
use delone::predicates::KernelKind;
use delone::{Grid, StageCounts};
use delone_io::read::Format;
use delone_meshing::{Quality, Repairs};
use serde_json::{Map, Value, json};

use crate::duplicates::Conflicts;
use crate::filling::Filling;

/// An `Option` is there when its step was asked for.
#[derive(Default)]
pub struct Report {
    pub dimension: usize,
    pub kernel: KernelKind,
    pub source: Option<Origin>,
    pub outputs: Vec<String>,
    pub points: usize,
    pub vertices: usize,
    pub duplicates: usize,
    pub heights: Option<Conflicts>,
    pub hidden: Option<Vec<u32>>,
    pub constrained: Option<Constraining>,
    pub filling: Option<Filling>,
    pub snaps: Option<Snaps>,
    pub flattened: Option<Flattened>,
    pub limited: Option<Limited>,
    pub simplified: Option<Simplifying>,
    /// The points that a cut has added.
    pub cut_points: Option<usize>,
    pub tiled: Option<Tiled>,
    pub geometry: Option<Geometry>,
    pub product: Option<Product>,
    pub cells: usize,
    pub boundary_faces: usize,
    pub trimmed: Option<usize>,
    /// The points that were left out of the files.
    pub unused: Option<usize>,
    pub measures: Option<Measures>,
    pub shift: Option<[f64; 3]>,
    pub stages: Option<StageCounts>,
    pub seconds: BTreeMap<Step, Duration>,
}

/// The input file, and how it was read.
pub struct Origin {
    pub name: String,
    pub format: Format,
    pub columns: String,
    /// Those that were read, and those that their headers showed to be too far from the site.
    pub files: usize,
    pub passed_over: usize,
}

/// Where the points lie, if not in plain space.
pub enum Geometry {
    Periodic { origin: Vec<f64>, vectors: Vec<Vec<f64>>, axes: Vec<bool> },
    Sphere,
}

pub struct Flattened {
    /// Of the polygons that the survey has.
    pub levels: Vec<f64>,
    /// Those that were dropped.
    pub points: usize,
}

/// Of a build out of core, which counts its hidden points and dropped cells, and knows no more of them.
pub struct Tiled {
    pub summary: delone_tiles::Summary,
    pub hidden: Option<u64>,
    /// With any, the boundary is unknown.
    pub dropped: Option<usize>,
}

pub struct Simplifying {
    pub vertices: usize,
    /// The farthest that a point is off.
    pub error: f64,
}

/// What joining constraints within a distance did.
#[derive(Clone, Copy)]
pub struct Snaps {
    /// The ends that went onto another.
    pub moved: usize,
    /// How often a segment was led through an end.
    pub junctions: usize,
}

/// What the limits on the size of cells did.
pub struct Limited {
    /// The radius that was applied.
    pub alpha: Option<f64>,
    pub dropped: usize,
    /// The vertices that lost their last cell.
    pub stranded: usize,
}

pub struct Constraining {
    /// Those of the points that came with breaklines.
    pub constraint_points: usize,
    pub added: usize,
    /// The points that had no z, and got the ground's.
    pub draped: Option<usize>,
    pub segments: usize,
    /// The edges that they became.
    pub segment_edges: usize,
    pub repairs: Repairs,
    pub quality: Option<Quality>,
}

/// What was made from the triangulation.
pub enum Product {
    /// The report's cells are then the diagram's.
    Diagram {
        clip: Vec<f64>,
        vertices: usize,
        size: Scaled,
    },
    Grid {
        grid: Grid,
        filled: usize,
        range: [f64; 2],
        crs: Option<String>,
    },
    /// The report's cells are then its triangles, and its boundary its rim.
    Surface {
        /// The points that are on it.
        used: usize,
        area: f64,
        /// If it is closed.
        volume: Option<f64>,
        parts: usize,
        /// Of all parts together, if it is closed.
        genus: Option<usize>,
    },
    Hull {
        size: Scaled,
        /// The perimeter, or the area of the surface.
        boundary: f64,
    },
    Contours {
        /// Lines, or the polygons between them.
        features: usize,
        are_bands: bool,
        points: usize,
        /// Those of the ground.
        range: [f64; 2],
    },
}

/// What is timed, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Read,
    Build,
    Verify,
    Simplify,
    Voronoi,
    Cut,
    Raster,
    Contour,
    Surface,
    Write,
}

impl Step {
    pub fn name(self) -> &'static str {
        [
            "read", "build", "verify", "simplify", "voronoi", "cut", "raster", "contour",
            "surface", "write",
        ][self as usize]
    }
}

impl Report {
    /// What the total size of the cells is called.
    pub fn size_name(&self) -> &'static str {
        if self.dimension == 2 { "area" } else { "volume" }
    }

    pub fn to_json(&self) -> Value {
        let mut report = json!({
            "format": 1,
            "kernel": self.kernel.name(),
            "threads": rayon::current_num_threads(),
            "dimension": self.dimension,
            "points": self.points,
            "vertices": self.vertices,
            "duplicates": self.duplicates,
            "cells": self.cells,
            "boundary_faces": self.boundary_faces,
        });
        let counts = [
            ("duplicates_with_other_z", self.heights.as_ref().map(|heights| heights.count)),
            ("hidden", self.hidden.as_ref().map(Vec::len)),
            ("dropped", self.limited.as_ref().map(|limited| limited.dropped)),
            ("vertices_without_cell", self.limited.as_ref().map(|limited| limited.stranded)),
            ("trimmed", self.trimmed),
            ("cut_points", self.cut_points),
            ("unused", self.unused),
        ];
        for (key, count) in counts.into_iter().filter(|(_, count)| count.is_some()) {
            report[key] = json!(count);
        }
        if let Some(source) = self.source.as_ref().filter(|it| it.files + it.passed_over > 1) {
            report["files"] = json!({"read": source.files, "passed_over": source.passed_over});
        }
        if let Some(Flattened { levels, points }) = &self.flattened {
            report["flattened"] = json!({"levels": levels, "points": points});
        }
        if let Some(Simplifying { vertices, error }) = self.simplified {
            report["simplified"] = json!({"vertices": vertices, "error": error});
        }
        match &self.geometry {
            Some(Geometry::Periodic { origin, vectors, axes }) => {
                report["periodic"] = json!({"origin": origin, "vectors": vectors, "axes": axes});
            }
            Some(Geometry::Sphere) => report["sphere_radius"] = json!(delone_sphere::EARTH_RADIUS),
            None => {}
        }
        if let Some(tiled) = &self.tiled {
            tiled.add_to(&mut report);
        }
        if let Some(hidden) = &self.hidden {
            report["hidden_points"] = json!(hidden);
        }
        if let Some(alpha) = self.limited.as_ref().and_then(|limited| limited.alpha) {
            report["alpha"] = json!(alpha);
        }
        if let Some(constrained) = &self.constrained {
            constrained.add_to(&mut report);
        }
        if let Some(filling) = &self.filling {
            filling.add_to(&mut report);
        }
        if let Some(Snaps { moved, junctions }) = self.snaps {
            report["snapped"] = json!({"moved": moved, "junctions": junctions});
        }
        match &self.product {
            Some(Product::Diagram { clip, vertices, size }) => {
                report["clip"] = json!(clip);
                report["voronoi_vertices"] = json!(vertices);
                report[self.size_name()] = json!(size.to_f64());
            }
            Some(Product::Grid { grid, filled, range, crs }) => {
                report["grid"] = json!({
                    "columns": grid.columns(), "rows": grid.rows(), "cell": grid.cell_size(),
                    "south_west": grid.south_west(), "filled": filled, "range": range, "crs": crs,
                });
            }
            Some(Product::Surface { used, area, volume, parts, genus }) => {
                report["surface"] = json!({"points": used, "area": area, "volume": volume, "parts": parts, "genus": genus});
            }
            Some(Product::Hull { size, boundary }) => {
                report[self.size_name()] = json!(size.to_f64());
                report[if self.dimension == 2 { "perimeter" } else { "surface_area" }] =
                    json!(boundary);
            }
            Some(Product::Contours { features, are_bands, points, range }) => {
                let kind = if *are_bands { "bands" } else { "lines" };
                report["contours"] = json!({kind: features, "points": points, "range": range});
            }
            None => {}
        }
        if let Some(measures) = &self.measures {
            report[self.size_name()] = json!(measures.size.to_f64());
            report["smallest_angle"] = json!(measures.smallest_angle);
            report["slivers"] = json!(measures.slivers);
        }
        if let Some(shift) = self.shift {
            report["shift"] = json!(shift);
        }
        report["seconds"] =
            object(self.seconds.iter().map(|(step, time)| (step.name(), time.as_secs_f64())));
        if !self.seconds.contains_key(&Step::Write) {
            report["seconds"][Step::Write.name()] = json!(0.0);
        }
        if let Some(stages) = &self.stages {
            let calls = stages
                .iter()
                .map(|(predicate, calls)| (predicate.name(), object(calls.iter().copied())));
            report["predicates"] = object(calls);
        }
        report
    }
}

const OUTSIDE: &str = "points_outside";

/// Each count, with its name.
pub fn repairs(all: &Repairs) -> [(&'static str, usize); 8] {
    [
        ("zero_length", all.zero_length),
        ("overlaps", all.overlaps),
        ("points_on_segments", all.points_on_segments),
        ("crossings", all.crossings),
        ("snaps", all.snaps),
        (OUTSIDE, all.points_outside),
        ("segments_outside", all.segments_outside),
        ("stray_seeds", all.stray_seeds),
    ]
}

impl Tiled {
    fn add_to(&self, report: &mut Value) {
        let delone_tiles::Summary { tiles, border, sectors, built, bytes, .. } = self.summary;
        report["tiles"] = json!({
            "count": tiles, "border": border, "sectors": sectors, "built": built, "bytes": bytes,
        });
        self.hidden.into_iter().for_each(|count| report["hidden"] = json!(count));
        if let Some(count) = self.dropped {
            (report["dropped"], report["boundary_faces"]) = (json!(count), Value::Null);
        }
    }
}

impl Constraining {
    fn add_to(&self, report: &mut Value) {
        report["constraint_points"] = json!(self.constraint_points);
        report["added"] = json!(self.added);
        if let Some(draped) = self.draped {
            report["draped"] = json!(draped);
        }
        report["outside"] = json!(self.repairs.points_outside);
        report["segments"] = json!(self.segments);
        report["segment_edges"] = json!(self.segment_edges);
        report["repairs"] = object(repairs(&self.repairs).into_iter().filter(|it| it.0 != OUTSIDE));
        if let Some(quality) = &self.quality {
            report["sharp_corners"] = json!(quality.sharp_corners);
            report["shielded_cells"] = json!(quality.shielded_cells.len());
            report["unresolved_cells"] = json!(quality.unresolved_cells.len());
        }
    }
}

fn object<'a>(entries: impl Iterator<Item = (&'a str, impl Into<Value>)>) -> Value {
    entries.map(|(key, value)| (key.to_owned(), value.into())).collect::<Map<_, _>>().into()
}
