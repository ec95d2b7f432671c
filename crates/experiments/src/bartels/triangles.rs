//! Table 1: a point on the common edge of two triangles, but for rounding.

use delone_predicates::polynomials::Orient2d;
use delone_predicates::{Polynomial, Sign, orient2d};

use crate::lab::Lab;
use crate::report::{Cell, Table};

type Point = [f64; 2];
type Orientation = fn(Point, Point, Point) -> Sign;

const A: Point = [-0.01, -0.59];
const B: Point = [0.01, 0.57];
const C: Point = [0.0, -0.01];

/// The two triangles and their union.
const POLYGONS: [&[Point]; 3] =
    [&[[-1.0, 0.0], A, B], &[[1.0, 0.0], B, A], &[[-1.0, 0.0], A, [1.0, 0.0], B]];

const ROWS: [(&str, Orientation, [&str; 3]); 3] = [
    ("Doubles with FMA", fused, ["outside", "outside", "inside"]),
    ("Doubles without FMA", unfused, ["touches", "touches", "inside"]),
    ("Exact (`fast`)", orient2d, ["inside", "outside", "inside"]),
];

pub fn run(lab: &mut Lab) {
    let mut table = Table::new(
        "Table 1: a point in two triangles",
        "Where the winding number puts c = (0, -0.01), for the triangles that join (-1, 0) and \
         (1, 0) to the edge from (-0.01, -0.59) to (0.01, 0.57).",
        &["First triangle", "Second triangle", "Their union"],
    );
    for (label, orientation, paper) in ROWS {
        let ours = POLYGONS.map(|polygon| locate(C, polygon, orientation));
        lab.check("Table 1 is the paper's, entry for entry", ours == paper);
        table.row(label, ours.into_iter().zip(paper).map(|(ours, paper)| Cell::both(ours, paper)));
    }
    lab.add(table);
}

fn unfused(a: Point, b: Point, c: Point) -> Sign {
    Sign::of(Orient2d::value(&[a[0], a[1], b[0], b[1], c[0], c[1]]))
}

/// The first product is not rounded, as in the paper's Remark 5.
fn fused(a: Point, b: Point, c: Point) -> Sign {
    Sign::of((a[0] - c[0]).mul_add(b[1] - c[1], -((a[1] - c[1]) * (b[0] - c[0]))))
}

/// For a point that is level with no corner.
fn locate(point: Point, polygon: &[Point], orientation: Orientation) -> &'static str {
    let mut winding = 0;
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let rises = from[1] < point[1];
        if rises != (to[1] < point[1]) {
            match orientation(from, to, point) {
                Sign::Zero => return "touches",
                Sign::Positive if rises => winding += 1,
                Sign::Negative if !rises => winding -= 1,
                _ => {}
            }
        }
    }
    if winding == 0 { "outside" } else { "inside" }
}
