//! Inputs that make a scan over all rings, or a turn around a vertex of high degree, cost each point.
//! Each runs at two sizes, on one thread.

use std::cell::RefCell;
use std::f64::consts::TAU;
use std::fmt::Write as _;

use anyhow::Result;
use serde_json::json;

use super::meshes::Points;
use crate::bench::Bench;
use crate::peers;
use crate::race::{Entrant, race};
use crate::table::{Table, Target, mib, seconds};

const GROWTH: usize = 8;

/// A name, the smaller size, the input with its extension, and the command's other arguments.
type Workload = (&'static str, usize, (fn(usize) -> String, &'static str), &'static str);

const CHECKED: &str = "triangulate --verify";

const WORKLOADS: [Workload; 16] = [
    ("parcels", 12_500, (parcels, "geojson"), CHECKED),
    ("row", 8000, (row, "geojson"), CHECKED),
    ("pie", 8000, (pie, "geojson"), CHECKED),
    ("nested", 8000, (nested, "geojson"), CHECKED),
    ("overlaps", 8000, (overlaps, "poly"), CHECKED),
    ("corner", 8000, (corner, "geojson"), CHECKED),
    ("parcels, snapped", 12_500, (parcels, "geojson"), "triangulate --snap 0.01"),
    ("row, snapped", 8000, (row, "geojson"), "triangulate --snap 0.01"),
    ("pie, snapped", 8000, (pie, "geojson"), "triangulate --snap 1e-9"),
    ("overlaps, snapped", 8000, (overlaps, "poly"), "triangulate --snap 1e-9"),
    ("corner, snapped", 8000, (corner, "geojson"), "triangulate --snap 1e-9"),
    ("wheel, checked", 8000, (wheel, "xyz"), CHECKED),
    ("wheel, Voronoi", 8000, (wheel, "xyz"), "voronoi"),
    ("wheel, Voronoi in 3D", 8000, (wheel, "xyz"), "voronoi --dim 3"),
    ("wheel, natural", 4000, (wheel, "xyz"), "raster --cell 0.1 --method natural"),
    ("circle, natural", 4000, (circle, "xyz"), "raster --cell 0.1 --method natural"),
];

pub fn run(bench: &Bench) -> Result<()> {
    let heading = ["Workload", "Small", "Seconds", "Large: seconds", "MiB", "Growth", "Target"];
    let mut table = Table::new(&format!("Cliffs: {GROWTH} times the input, one thread"), heading);
    let mut measure = |workload: &str, count, entrant: &dyn Fn(&str, usize) -> Result<Entrant>| {
        let count = bench.scaled(count);
        let results =
            race(bench, workload, &[entrant("small", count)?, entrant("large", GROWTH * count)?]);
        let (small, large) = (results.get("small"), results.get("large"));
        let growth = large.zip(small).map(|(large, small)| large.over(small));
        let own = [workload.into(), count.to_string(), seconds(small), seconds(large), mib(large)];
        table.row(own.into_iter().chain(Target::beside(Some(Target::AtMost(16.0)), growth)));
        anyhow::Ok(())
    };
    for (workload, count, (make, extension), arguments) in WORKLOADS {
        if bench.wants(workload) {
            measure(workload, count, &|name, count| {
                let path = bench.path(&format!("{name}.{extension}"));
                std::fs::write(&path, make(count))?;
                let command = Entrant::new(name, peers::delone(bench)?).ours();
                let command = command.args(arguments.split(' ')).arg(path).arg("--threads=1");
                Ok(command.read_by(|finished| Ok((finished.wall_seconds, Vec::new()))))
            })?;
        }
    }
    if bench.wants("wheel, nearest") {
        // A file lasts as long as its `Points`.
        let files = RefCell::new(Vec::new());
        measure("wheel, nearest", 16_000, &|name, count| {
            let points: Vec<_> = on_circle(count).chain([[0.0; 2]]).collect();
            let file = Points::write(bench, name, &points)?;
            let entrant = file.delone(bench, name, 1).arg("--query=inward");
            files.borrow_mut().push(file);
            Ok(entrant)
        })?;
    }
    bench.print(&table);
    Ok(())
}

fn on_circle(count: usize) -> impl Iterator<Item = [f64; 2]> + Clone {
    (0..count).map(move |k| TAU * k as f64 / count as f64).map(|turn| [turn.cos(), turn.sin()])
}

fn polygons(rings: impl Iterator<Item = Vec<[f64; 2]>>) -> String {
    let feature = |mut ring: Vec<[f64; 2]>| {
        ring.push(ring[0]);
        json!({"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    json!({"type": "FeatureCollection", "features": Vec::from_iter(rings.map(feature))}).to_string()
}

fn square([x, y]: [f64; 2], side: f64) -> Vec<[f64; 2]> {
    vec![[x, y], [x + side, y], [x + side, y + side], [x, y + side]]
}

fn plots(count: usize, width: usize) -> String {
    polygons((0..count).map(|k| square([(k % width) as f64, (k / width) as f64], 0.8)))
}

fn parcels(count: usize) -> String {
    plots(count, count.isqrt())
}

fn row(count: usize) -> String {
    plots(count, count)
}

fn pie(count: usize) -> String {
    let rim = on_circle(count);
    polygons(rim.clone().zip(rim.cycle().skip(1)).map(|(a, b)| vec![[0.0; 2], a, b]))
}

fn nested(count: usize) -> String {
    polygons((1..=count).map(|k| square([-(k as f64); 2], 2.0 * k as f64)))
}

/// Nested squares with a corner in common, so that their sides overlap.
fn corner(count: usize) -> String {
    polygons((1..=count).map(|k| square([0.0; 2], k as f64)))
}

/// Segments on one line in a box, each of which overlaps all the others.
fn overlaps(count: usize) -> String {
    let mut points = square([0.0; 2], (2 * count + 1) as f64);
    points.extend((1..=2 * count).map(|x| [x as f64, count as f64]));
    let mut text = format!("{} 2 0 0\n", points.len());
    (0..).zip(points).for_each(|(k, [x, y])| _ = writeln!(text, "{k} {x} {y}"));
    _ = writeln!(text, "{} 0", count + 4);
    let end = |k: usize| if k < 4 { (k + 1) % 4 } else { k + count };
    (0..count + 4).for_each(|k| _ = writeln!(text, "{k} {k} {}", end(k)));
    text + "0\n"
}

/// A ring and its centre, all at one height.
fn wheel(count: usize) -> String {
    on_circle(count).chain([[0.0; 2]]).map(|[x, y]| format!("{x} {y} 0\n")).collect()
}

/// A contour line, with heights.
fn circle(count: usize) -> String {
    on_circle(count).map(|[x, y]| format!("{x} {y} {}\n", x * y)).collect()
}
