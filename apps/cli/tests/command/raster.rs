//! `delone raster`. `.ci/read_back.py` has GDAL read the files.

use crate::harness::Folder;

/// The header's six numbers, and the rows from north to south.
fn grid(folder: &Folder, line: &str) -> (Vec<f64>, Vec<Vec<f64>>) {
    let text = folder.run(&format!("raster {line} -o - --to asc")).succeeds().stdout;
    let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect();
    let mut lines: Vec<Vec<f64>> = text.lines().map(numbers).collect();
    let rows = lines.split_off(6);
    (lines.concat(), rows)
}

#[test]
fn both_methods_reproduce_a_plane_in_its_place() {
    let corners = [[10.5, 20.2], [17.9, 20.4], [17.3, 23.9], [10.1, 23.5], [13.0, 22.0]];
    let rows = corners.map(|[x, y]| format!("{x} {y} {}\n", 2.0 * x - 3.0 * y));
    let folder = Folder::with("in.txt", rows.concat());
    for method in ["linear", "natural"] {
        let (header, rows) = grid(&folder, &format!("in.txt --cell 2 --method {method}"));
        assert_eq!(header, [4.0, 2.0, 10.0, 20.0, 2.0, -9999.0]);
        for (row, y) in rows.iter().zip([23.0, 21.0]) {
            let plane = [11.0, 13.0, 15.0, 17.0].map(|x| 2.0 * x - 3.0 * y);
            assert!(row.iter().zip(plane).all(|(z, plane)| (z - plane).abs() < 1e-12), "{row:?}");
        }
    }
}

#[test]
fn nothing_reaches_across_a_breakline() {
    // The peak just north of the line is a natural neighbor of everything south of it.
    let folder = Folder::with("in.txt", "0 0 0\n8 0 0\n0 8 0\n8 8 0\n4 4.5 100\n");
    folder.write("line.json", r#"{"type":"LineString","coordinates":[[0,4,0],[8,4,0]]}"#);
    for method in ["linear", "natural"] {
        let south = |options: &str| {
            let (_, rows) = grid(&folder, &format!("in.txt --cell 1 --method {method} {options}"));
            assert!(rows[3][4] > 50.0);
            rows[4..].concat().into_iter().fold(0.0, f64::max)
        };
        assert!(south("") > 50.0);
        assert_eq!(south("--constraints line.json"), 0.0, "{method}");
    }
}

#[test]
fn long_triangles_leave_no_data_and_no_height_is_mistaken_for_it() {
    let folder =
        Folder::with("in.txt", "0 0 -9999\n1 0 -9999\n0 1 -9999\n1 1 -9999\n3 0 1\n3 1 1\n");
    for method in ["linear", "natural"] {
        let (header, rows) =
            grid(&folder, &format!("in.txt --cell 1 --max-edge 1.5 --method {method}"));
        assert_eq!((header[5], &rows[..]), (-99999.0, &[vec![-9999.0, -99999.0, -99999.0]][..]));
    }
}

#[test]
fn the_chosen_duplicate_gives_the_height() {
    let folder = Folder::with("in.txt", "0 0 0\n1 0 0\n0 1 0\n1 1 0\n0.5 0.5 3\n0.5 0.5 8\n");
    for method in ["linear", "natural"] {
        let line = format!("in.txt --cell 1 --duplicates highest --method {method}");
        assert_eq!(grid(&folder, &line).1, [[8.0]]);
    }
}

#[test]
fn a_grid_that_makes_no_sense_is_refused_with_a_size_that_does() {
    let folder = Folder::with_samples();
    for size in ["0.001", "1e-300", "5e-324", "1e6"] {
        folder
            .run(&format!("raster data/terrain.csv --cell {size} -o a.tif"))
            .fails(1, "--cell 20");
    }
    folder.run("raster data/terrain.csv --cell 5 --clip 0,0,9,9").fails(1, "--clip");
    folder.run("raster data/points.txt --cell 0.1").fails(1, "no z");
    folder.run("raster data/terrain.csv --cell 0").fails(2, "positive");
    folder.run("raster data/terrain.csv --cell 5 -o a.obj").fails(2, "tif");
    assert_eq!(folder.names().len(), 1);
}

#[test]
fn a_grid_has_the_cells_that_its_decimals_mean() {
    for (start, end) in [("0.3", "2.5"), ("5400000.1", "5400002.3"), ("-2.9", "-0.7")] {
        let points = format!("{start} {start} 1\n{end} {start} 2\n{start} {end} 3\n");
        let folder = Folder::with("in.xyz", points);
        for clip in [String::new(), format!("--clip={start},{start},{end},{end}")] {
            let grid = &folder.report(&format!("raster in.xyz --cell 0.1 {clip}"))["grid"];
            assert_eq!((&grid["columns"], &grid["rows"]), (&22.into(), &22.into()), "{start}");
            assert_eq!(grid["south_west"][0].to_string(), start);
        }
    }
}
