//! The public files under `$DELONE_CORPUS/pslg`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use delone_io::read::{self, ReadOptions};
use delone_meshing::{Builder, Constraints, Domain};

use crate::angles::unexcused;
use crate::support::{Point, area, checked, ring_area};

struct Case {
    points: Vec<Point>,
    constraints: Constraints,
    /// The ends of each segment, and of each side of a ring.
    edges: Vec<[u32; 2]>,
    /// Of the polygons, by the shoelace formula.
    area: Option<f64>,
}

fn folder() -> PathBuf {
    Path::new(&std::env::var_os("DELONE_CORPUS").expect("DELONE_CORPUS is set")).join("pslg")
}

fn load(name: &str) -> Case {
    let path = folder().join(name);
    let mut constraints = Constraints::new();
    if name.starts_with("cdt-") {
        let text = std::fs::read_to_string(path).unwrap();
        let numbers: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let (header, pairs) = numbers.as_chunks::<2>().0.split_first().unwrap();
        let (points, edges) = pairs.split_at(header[0] as usize);
        let edges: Vec<_> = edges.iter().map(|ends| ends.map(|end| end as u32)).collect();
        edges.iter().for_each(|&ends| _ = constraints.add_segment(ends, 0));
        return Case { points: points.to_vec(), constraints, edges, area: None };
    }
    if name.starts_with("earcut-") {
        let rings: Vec<Vec<Point>> = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        let ranges = rings.iter().scan(0, |end, ring| {
            *end += ring.len() as u32;
            Some(*end - ring.len() as u32..*end)
        });
        constraints.add_polygon(ranges.clone(), 0);
        let sides = |ring: Range<u32>| ring.clone().zip(ring.cycle().skip(1)).map(Into::into);
        let holes: f64 = rings[1..].iter().map(|ring| ring_area(ring)).sum();
        return Case {
            points: rings.concat(),
            constraints,
            edges: ranges.flat_map(sides).collect(),
            area: Some(ring_area(&rings[0]) - holes),
        };
    }
    let input = read::geometry(path.as_path(), &ReadOptions::default()).unwrap();
    let points: Vec<Point> = input.cloud.positions.iter().map(|p| [p[0], p[1]]).collect();
    let graph = input.graph.unwrap_or_default();
    graph.segments.iter().for_each(|s| _ = constraints.add_boundary(s.ends, s.marker));
    graph.holes.iter().for_each(|&hole| _ = constraints.add_hole(hole));
    for rings in graph.rings.chunk_by(|a, b| a.polygon == b.polygon) {
        constraints.add_polygon(rings.iter().map(|ring| ring.points.clone()), rings[0].feature);
    }
    // Its segments enclose only its hole.
    if name == "box.poly" {
        constraints.set_domain(Domain::ConvexHullLessHoles);
    }
    let signed = graph.rings.iter().map(|ring| {
        let area = ring_area(&points[ring.points.start as usize..ring.points.end as usize]);
        if ring.is_hole { -area } else { area }
    });
    let area = signed.reduce(|a, b| a + b);
    Case { points, constraints, edges: graph.edges().map(|edge| edge.ends).collect(), area }
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn every_file_meshes_refines_and_verifies() {
    let mut names: Vec<_> =
        folder().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert!(names.len() >= 25);
    for name in names.iter().map(|name| name.to_str().unwrap()) {
        let case = load(name);
        let hull = delone::triangulate(&case.points).unwrap().hull().to_vec();
        let ends = |edge: &[u32; 2]| edge.map(|end| case.points[end as usize]);
        let lines: Vec<_> = case.edges.iter().chain(&hull).map(ends).collect();
        for angle in [0.0, 20.0, 30.0, 34.0, Builder::MAX_MIN_ANGLE] {
            let mesh = checked(Builder::new().min_angle(angle), &case.points, &case.constraints);
            let quality = mesh.quality();
            let left = [&quality.sharp_corners, &quality.shielded_cells, &quality.unresolved_cells];
            println!("{name} at {angle}: {} cells, {:?}", mesh.cells().len(), left.map(Vec::len));
            assert_eq!(unexcused(&mesh, &lines, angle).first(), None, "{name} at {angle}");
            // The water polygons cross themselves, and some lakes overlap.
            if let Some(expected) = case.area.filter(|_| !name.contains("water")) {
                assert!((area(&mesh) / expected - 1.0).abs() < 1e-9, "{} {expected}", area(&mesh));
            }
        }
    }
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn no_more_cells_than_triangle() {
    let names = ["A", "box.1", "double_hex", "face", "la", "square_circle_hole"];
    let cases = names.map(|name| load(&format!("{name}.poly")));
    // Triangle 1.6 with `-pq`, file by file.
    for (angle, theirs) in [
        (15.0, [43, 8, 148, 50, 534, 1517]),
        (20.0, [60, 12, 198, 56, 658, 1517]),
        (25.0, [70, 12, 246, 72, 890, 1517]),
        (28.0, [85, 12, 270, 114, 1199, 1517]),
        (30.0, [87, 12, 340, 132, 1654, 1517]),
        (32.0, [110, 12, 384, 140, 2208, 1517]),
        (33.0, [128, 12, 402, 142, 2826, 1517]),
        (34.0, [139, 12, 458, 162, 4286, 1517]),
    ] {
        let builder = Builder::new().min_angle(angle);
        let ours = cases
            .each_ref()
            .map(|case| checked(builder, &case.points, &case.constraints).cells().len());
        println!("{angle}: {ours:?} against {theirs:?}");
        assert!(ours.iter().sum::<usize>() <= theirs.iter().sum());
    }
}
