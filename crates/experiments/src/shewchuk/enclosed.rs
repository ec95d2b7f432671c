//! Table 4 in Shewchuk's own set-up: points go one by one, in the order given, into a tetrahedron
//! around them all. The paper does not spell that out; this set-up is what gives his counts.

use std::array::from_fn;

use delone_predicates::stages::ShewchukWithoutC;
use delone_predicates::{Adaptive, Decision, Kernel, Predicate, Sign, Staged};
use delone_topology::{Cavity, CellId, FaceId, NO_CELL, Topology, VertexId};

use super::STAGES;
use crate::Error;
use crate::kernels::Watched;
use crate::lab::{Lab, timed};
use crate::meshes::{SAME_MESH, VERIFIED, digest};
use crate::report::{Cell, Table};

/// A cube of lattice points about the origin, row after row, and then tilted.
pub fn lattice_in_order(count: usize) -> Vec<[f64; 3]> {
    let side = (1_usize..).find(|side| side.pow(3) >= count).unwrap_or(1);
    let place = |index: usize, axis: usize| {
        (index / side.pow(axis as u32) % side) as f64 - (side - 1) as f64 / 2.0
    };
    delone_workloads::tilt((0..count).map(|index| from_fn(|axis| place(index, axis))).collect())
}

pub fn table(columns: &[&str]) -> Table {
    Table::new(
        "Table 4: his own set-up",
        "Calls by the stage that decided them, when Watson's algorithm inserts the points in the \
         order given into an enclosing tetrahedron, and walks from the last point to the next. The \
         lattice is centered on the origin, and comes row by row.",
        columns,
    )
}

/// The paper's `stages` are those of orient3d and insphere.
pub fn add_column(
    lab: &mut Lab,
    mut points: Vec<[f64; 3]>,
    (stages, without_c): ([[u64; 4]; 2], Option<f64>),
    table: &mut Table,
) -> Result<(), Error> {
    let reach = 10.0 * points.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
    let corners = [[1.0, 1.0, 1.0], [-1.0, 1.0, -1.0], [1.0, -1.0, -1.0], [-1.0, -1.0, 1.0]];
    points.splice(..0, corners.map(|corner| corner.map(|x| reach * x)));

    let mut counts = [[0_u64; 5]; 2];
    let count = &mut |predicate, _: &[f64], decision: Decision| {
        counts[usize::from(predicate == Predicate::Insphere)][usize::from(decision.stage)] += 1;
    };
    let mesh = watson(&points, &Watched::new(&Adaptive, count));
    lab.check(VERIFIED, delone::verify(&points, mesh.cells()).is_ok());
    for ((name, ours), theirs) in ["orient3d", "insphere"].iter().zip(counts).zip(stages) {
        for (stage, letter) in STAGES.iter().enumerate() {
            table.put(&format!("{name}, {letter}"), Cell::both(ours[stage], theirs[stage]));
        }
    }

    let kernels: [&dyn Kernel; 2] =
        [&Adaptive, &Staged::new((), (), (), ShewchukWithoutC, ShewchukWithoutC, ())];
    let seconds = lab.interleaved(kernels.len(), |lab, rival| {
        let (other, seconds) = timed(|| watson(&points, kernels[rival]));
        lab.check(SAME_MESH, digest(other.cells()) == digest(mesh.cells()));
        Ok(seconds)
    })?;
    table.put("Robust, s", Cell::ours(&seconds[0]));
    table.put("Without stage C / robust", Cell::both(seconds[1].over(&seconds[0]), without_c));
    Ok(())
}

/// The first four `points` are the enclosing tetrahedron, positively oriented. Ties need no rule: a
/// cell with the new point on its sphere stays.
fn watson(points: &[[f64; 3]], kernel: &dyn Kernel) -> Topology<4> {
    let mut mesh = Topology::new(vec![[0, 1, 2, 3]], vec![[NO_CELL; 4]]);
    let (mut cavity, mut cell) = (Cavity::<false>::default(), CellId(0));
    // The predicates' sense is the opposite of the cells'.
    let places = |[a, b, c, d]: [VertexId; 4]| [b, a, c, d].map(|vertex| points[vertex.index()]);
    for point in (4..points.len() as u32).map(VertexId) {
        let with_point = |face: &FaceId| {
            let mut corners = mesh.corners(face.cell());
            corners[face.corner()] = point;
            corners
        };
        let mut entry = FaceId::NONE;
        while let Some(exit) = cell.faces::<4>().into_iter().find(|face| {
            *face != entry && kernel.orient3d(&places(with_point(face))).sign == Sign::Negative
        }) {
            entry = mesh.twin(exit);
            cell = entry.cell();
        }
        let conflicts = |cell| {
            let [a, b, c, d] = places(mesh.corners(cell));
            kernel.insphere(&[a, b, c, d, points[point.index()]]).sign == Sign::Positive
        };
        cavity.clear();
        if conflicts(cell) && cavity.grow(&mesh, cell, conflicts, |_| false).is_ok() {
            let star: Vec<_> = cavity.rim.iter().map(with_point).collect();
            cell = mesh.replace(&cavity.cells, &star, Vec::new(), |_, _| {});
        }
    }
    mesh
}
