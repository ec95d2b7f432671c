//! Markers, regions and feature numbers, for the points, edges and cells that are written.

use std::collections::{HashMap, HashSet};

use delone::NO_CELL;
use delone_io::write::MeshView;
use delone_io::{Attribute, ValueKind};
use delone_meshing::{Constraints, Mesh};

use super::{Kind, Planar};
use crate::input::Values;
use crate::pipeline::Selection;

const MARKER: &str = "marker";

/// Takes out the input's boundary markers, which are not to be interpolated.
pub fn take_markers(values: &mut Values) -> Option<Vec<i32>> {
    let is_markers = |a: &Attribute| a.name == MARKER && a.kind == ValueKind::I32;
    let at = values.attributes.iter().position(is_markers)?;
    Some(values.attributes.remove(at).values.iter().map(|&marker| marker as i32).collect())
}

pub fn point_markers(mesh: &Mesh, given: &[i32], substitutes: Option<&[u32]>) -> Attribute {
    let mut markers = mesh.point_markers(given);
    for (first, &chosen) in substitutes.unwrap_or_default().iter().enumerate() {
        if markers[chosen as usize] == 0 {
            markers[chosen as usize] = markers[first];
        }
    }
    numbers(MARKER, markers.into_iter().map(f64::from).collect())
}

fn numbers(name: &str, values: Vec<f64>) -> Attribute {
    let are_whole = values.iter().all(|&value| f64::from(value as i32) == value);
    Attribute::new(name, if are_whole { ValueKind::I32 } else { ValueKind::F64 }, values)
}

/// What goes with a selection of cells, or with its boundary.
#[derive(Default)]
pub struct Labels {
    on_cells: Vec<Attribute>,
    segments: Vec<[u32; 2]>,
    markers: Vec<i32>,
    holes: Vec<[f64; 2]>,
    regions: Vec<([f64; 2], f64)>,
}

impl Labels {
    pub fn new(planar: &Planar, selection: &Selection<2, 3>, is_boundary: bool) -> Self {
        let Kind::Held(held) = &planar.mesh else { return Self::default() };
        let mesh = &held.mesh;
        let substitute =
            |point: u32| planar.substitutes.as_ref().map_or(point, |s| s[point as usize]);
        let ends = mesh.segments().iter().map(|ends| ends.map(substitute));
        let mut segments: Vec<_> = ends.zip(mesh.segment_markers().iter().copied()).collect();
        if is_boundary {
            let markers: HashMap<_, _> =
                segments.into_iter().map(|(ends, m)| (key(ends), m)).collect();
            let marker = |&edge| markers.get(&key(edge)).map_or(1, |&m| if m == 0 { 1 } else { m });
            let values = selection.boundary().iter().map(marker).map(f64::from).collect();
            return Self { on_cells: vec![numbers(MARKER, values)], ..Self::default() };
        }
        if selection.cells().len() < mesh.cells().len() {
            retain_edges(&mut segments, selection.cells(), mesh.points().len());
        }
        let regions = mesh.cell_attributes().map(|all| numbers("region", selection.pick(all)));
        // `NO_FEATURE` becomes -1.
        let number = |feature: u32| f64::from(feature as i32);
        let features = mesh.cell_features().map(|all| selection.pick(all).into_iter().map(number));
        let features = features.map(|values| numbers("feature", values.collect()));
        let (segments, markers) = segments.into_iter().unzip();
        Self {
            on_cells: regions.into_iter().chain(features).collect(),
            segments,
            markers,
            holes: Vec::new(),
            regions: held.graph.regions.iter().map(|r| (r.point, r.attribute)).collect(),
        }
    }

    /// Finds a point in each hole, whatever made it, by meshing what the `boundary` encloses.
    pub fn find_holes(&mut self, points: &[[f64; 2]], boundary: &[[u32; 2]]) {
        let ends: Vec<_> =
            boundary.as_flattened().iter().map(|&end| points[end as usize]).collect();
        let mut outline = Constraints::new();
        for edge in 0..boundary.len() as u32 {
            outline.add_boundary([2 * edge, 2 * edge + 1], 0);
        }
        let Ok(filled) = delone_meshing::triangulate(ends, &outline) else { return };
        let (cells, neighbors) = (filled.cells(), filled.neighbors());
        let side = |cell: usize, k: usize| {
            [1, 2].map(|step| boundary.as_flattened()[cells[cell][(k + step) % 3] as usize])
        };
        let corners = |cell: usize| cells[cell].map(|corner| filled.points()[corner as usize]);
        let area = |cell: usize| {
            let [a, b, c] = corners(cell);
            (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        };
        // The mesh is on the left of its boundary, so a cell on the right is in a hole.
        let reversed: HashSet<[u32; 2]> = boundary.iter().map(|&[a, b]| [b, a]).collect();
        let mut is_seen = vec![false; cells.len()];
        for start in (0..cells.len()).filter(|&c| (0..3).any(|k| reversed.contains(&side(c, k)))) {
            let (mut stack, mut largest) = (vec![start], None);
            while let Some(cell) = stack.pop() {
                if !std::mem::replace(&mut is_seen[cell], true) {
                    largest = largest.filter(|&best| area(best) >= area(cell)).or(Some(cell));
                    let open = (0..3).filter(|&k| !reversed.contains(&side(cell, k)));
                    let next = open.map(|k| neighbors[cell][k]).filter(|&next| next != NO_CELL);
                    stack.extend(next.map(|next| next as usize));
                }
            }
            let centroid = |cell| [0, 1].map(|k| corners(cell).iter().map(|at| at[k] / 3.0).sum());
            self.holes.extend(largest.map(centroid));
        }
    }

    pub fn on<'a>(&'a self, mesh: MeshView<'a>) -> MeshView<'a> {
        mesh.with_cell_attributes(&self.on_cells)
            .with_segments(&self.segments, &self.markers)
            .with_seeds(&self.holes, &self.regions)
    }
}

fn key([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// Keeps the segments that are still edges of `cells`.
fn retain_edges(segments: &mut Vec<([u32; 2], i32)>, cells: &[[u32; 3]], points: usize) {
    let mut is_end = vec![false; points];
    segments.iter().flat_map(|&(ends, _)| ends).for_each(|end| is_end[end as usize] = true);
    let sides = cells.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let edges: HashSet<_> =
        sides.filter(|side| side.iter().all(|&end| is_end[end as usize])).map(key).collect();
    segments.retain(|&(ends, _)| edges.contains(&key(ends)));
}
