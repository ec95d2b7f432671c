//! Public data files, checked against the counts in the `SOURCES.md` beside them. The folder is
//! named by `DELONE_CORPUS`.

use std::collections::HashSet;
use std::path::PathBuf;

use delone_io::read::{self, Graph, ReadOptions};

fn corpus() -> PathBuf {
    std::env::var_os("DELONE_CORPUS").expect("DELONE_CORPUS names the data folder").into()
}

/// The number that `text` ends with.
fn last_number(text: &str) -> Option<usize> {
    text.split_whitespace().next_back()?.replace(',', "").parse().ok()
}

fn number_before(text: &str, word: &str) -> Option<usize> {
    last_number(text.split_once(word)?.0)
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn every_file_has_its_listed_counts_or_is_refused_for_its_true_reason() {
    const REFUSED: [(&str, &str); 3] = [
        ("terrain/no-points.las", "no points"),
        ("terrain/utm17_3.txt", "line 5: the row has 4 fields"),
        ("scans/cactus.3337.pts", "private layout"),
    ];
    let sources = std::fs::read_to_string(corpus().join("SOURCES.md")).unwrap();
    let mut checked = 0;
    for row in sources.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>()) {
        let [_, name, about, points, duplicates, ..] = row[..] else { continue };
        let name = name.trim_matches('`');
        let is_foreign = name.contains("/cdt-") || name.contains("/earcut-");
        let Some((points, duplicates)) = last_number(points).zip(last_number(duplicates)) else {
            continue;
        };
        let (path, mut options) = (corpus().join(name), ReadOptions::default());
        let outcome = read::geometry(&path, &options);
        checked += 1;
        if is_foreign {
            assert!(outcome.is_err(), "{name} is misread as plain points");
            continue;
        }
        if let Some((_, reason)) = REFUSED.iter().find(|(refused, _)| *refused == name) {
            assert!(outcome.unwrap_err().to_string().contains(reason), "{name}");
            continue;
        }
        let input = outcome.unwrap();
        let positions = &input.cloud.positions;
        let key = |point: &[f64; 3]| {
            let [x, y, z] = point.map(|value| (value + 0.0).to_bits());
            (x, y, name.starts_with("scans/").then_some(z))
        };
        let repeats = positions.len() - positions.iter().map(key).collect::<HashSet<_>>().len();
        if input.companions.is_empty() {
            assert_eq!((positions.len(), repeats), (points, duplicates), "{name}");
        }
        // It has the code of its projection where that of its unit belongs.
        if name == "terrain/simple1_3.las" {
            assert!(input.warnings[0].contains("the unit of length with the code 32632"));
        } else {
            assert_eq!(input.warnings, [""; 0], "{name}");
        }
        if let Some(ground) = number_before(about, " ground") {
            options.classes = vec![2];
            assert_eq!(
                read::points(&path, &options).unwrap().cloud.positions.len(),
                ground,
                "{name}"
            );
        }
        if let Some(triangles) = number_before(about, " triangles") {
            let cells = read::mesh(&path, &options).unwrap().cells;
            assert!(
                matches!(cells, read::Cells::Triangles(all) if all.len() == triangles),
                "{name}"
            );
        }
        if let Some(graph) = &input.graph {
            check_graph(name, about, graph);
        }
    }
    assert!(checked > 80, "only {checked} files are listed");
}

fn check_graph(name: &str, about: &str, graph: &Graph) {
    let inner_rings = graph.rings.iter().filter(|ring| ring.is_hole).count();
    let counts = [
        (" segments", graph.segments.len()),
        (" hole", graph.holes.len() + inner_rings),
        (" regions", graph.regions.len()),
        (" polygons", graph.rings.len() - inner_rings),
        (" countries", graph.rings.last().map_or(0, |ring| ring.feature as usize + 1)),
    ];
    for (word, found) in counts {
        assert_eq!(number_before(about, word).unwrap_or(found), found, "{name}:{word}");
    }
}
