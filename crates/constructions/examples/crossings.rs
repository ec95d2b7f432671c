//! Triangulates the ends and the exact crossings of a set of segments.
//!
//! ```text
//! cargo run --release -p delone-constructions --example crossings
//! ```

use delone_constructions::{Error, Meeting, Options, Point2};

const CORNERS: i32 = 12;

fn main() -> Result<(), Error> {
    let context = Options::modular(1).measure(true).build()?;

    // Every chord between twelve points of a parabola. Many pass through the same crossing, at
    // coordinates that no double can hold.
    let corners = (0..CORNERS).map(|i| Point2::new([i, i * i].map(f64::from)));
    let corners = corners.collect::<Result<Vec<_>, _>>()?;
    let mut segments = Vec::new();
    for (index, a) in corners.iter().enumerate() {
        segments.extend(corners[..index].iter().map(|b| [a, b]));
    }

    let mut points = corners.clone();
    for (index, &first) in segments.iter().enumerate() {
        for &second in &segments[..index] {
            if let Meeting::Point(point) = context.segment_intersection(first, second)? {
                points.push(point);
            }
        }
    }

    let mesh = context.triangulate(&points)?;
    println!("{} segments meet in {} distinct points", segments.len(), mesh.vertex_count());
    println!("{} triangles; the first, rounded:", mesh.cells().len());
    for vertex in mesh.cells()[0] {
        println!("  {:?}", context.round_point(&points[vertex as usize])?);
    }
    let seen = context.statistics();
    println!(
        "{} predicates, {} left open by doubles, {} of those zero",
        seen.predicates, seen.ambiguous, seen.degenerate
    );
    Ok(())
}
