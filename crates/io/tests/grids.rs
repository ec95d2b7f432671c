//! Elevation grids, written and read back as points.

mod reading;

use delone_io::Control;
use delone_io::read::{self, ErrorKind, Format, Header, ReadOptions};
use delone_io::write::{GridFormat, GridView};
use reading::{read, refuses};

const COLUMNS: usize = 700;

/// Three tiles by two, with every bit in use and some cells empty.
fn heights() -> Vec<f64> {
    let height = |cell: u32| if cell % 11 == 3 { f64::NAN } else { f64::from(cell).sqrt() - 100.0 };
    (0..300 * COLUMNS as u32).map(height).collect()
}

fn bytes(grid: GridView, format: GridFormat, control: Control) -> Vec<u8> {
    let mut bytes = Vec::new();
    grid.write_under(format, &mut bytes, control).unwrap();
    bytes
}

fn points(heights: &[f64], rounded: fn(f64) -> f64) -> Vec<[f64; 3]> {
    let point = |(cell, &z): (usize, &f64)| {
        [101.0 + 2.0 * (cell % COLUMNS) as f64, 799.0 - 2.0 * (cell / COLUMNS) as f64, rounded(z)]
    };
    heights.iter().enumerate().map(point).filter(|point| !point[2].is_nan()).collect()
}

#[test]
fn a_grid_comes_back_bit_for_bit_with_its_place_and_system() {
    let (heights, folder) = (heights(), tempfile::tempdir().unwrap());
    // GeoTIFF's keys have no place for the second.
    for (name, crs) in
        [("a.tif", "EPSG:25832+7837"), ("b.tif", "ESRI:102003"), ("c.asc", "EPSG:2154")]
    {
        let grid =
            GridView::new(&heights, COLUMNS, [100.0, 200.0], 2.0).unwrap().with_crs(Some(crs));
        let path = folder.path().join(name);
        let format = GridFormat::from_path(&path).unwrap();
        std::fs::write(&path, bytes(grid, format, Control::new())).unwrap();
        let beside = grid.sidecars(format, &path);
        beside.iter().for_each(|(path, text)| std::fs::write(path, text).unwrap());
        let input = read::points(&path, &ReadOptions::default()).unwrap();
        assert!(input.cloud.positions == points(&heights, |z| z) && input.warnings.is_empty());
        assert!(delone_io::crs::are_same(input.crs.as_ref().unwrap(), crs));
        assert!(input.companions.iter().eq(beside.iter().map(|it| &it.0)));
        let header =
            Header { count: 210_000, bounds: [[101.0, 201.0], [1499.0, 799.0]], crs: input.crs };
        assert_eq!(read::header(&path).unwrap(), Some(header));
    }
}

#[test]
fn single_precision_rounds_or_refuses() {
    let (heights, tiff) = (heights(), GridFormat::Tiff);
    let grid = GridView::new(&heights, COLUMNS, [100.0, 200.0], 2.0).unwrap();
    let file = bytes(grid.with_single_precision(true), tiff, Control::new());
    assert!(read("-", file, "").cloud.positions == points(&heights, |z| (z as f32).into()));
    let high = GridView::new(&[1e39], 1, [0.0; 2], 1.0).unwrap().with_single_precision(true);
    assert!(high.write(tiff, &mut Vec::new()).unwrap_err().to_string().contains("1e39"));
}

#[test]
fn a_geotiff_is_the_same_where_its_tiles_cannot_be_held() {
    let heights = heights().repeat(4);
    let grid = GridView::new(&heights, COLUMNS, [0.0; 2], 1.0).unwrap();
    let whole = bytes(grid, GridFormat::Tiff, Control::new());
    for limit in [2 << 20, 7 << 20] {
        assert!(bytes(grid, GridFormat::Tiff, Control::new().memory_limit(limit)) == whole);
    }
}

#[test]
fn a_damaged_or_swollen_geotiff_is_refused() {
    let grid = GridView::new(&[1.0, 2.0, 3.0, 4.0], 2, [0.0; 2], 1.0).unwrap();
    let file = bytes(grid, GridFormat::Tiff, Control::new());
    (4..file.len()).for_each(|end| drop(refuses("a.tif", &file[..end], "", &["cut short"])));
    let mut flipped = file.clone();
    flipped[file.len() - 1] ^= 1;
    refuses("-", flipped, "", &["Deflate"]);
    let with = |values: &[(u16, u32)]| {
        let mut file = file.clone();
        for entry in file[10..].chunks_mut(12).take(12) {
            let value = values.iter().find(|it| entry.starts_with(&it.0.to_le_bytes()));
            value.into_iter().for_each(|it| entry[8..].copy_from_slice(&it.1.to_le_bytes()));
        }
        file
    };
    let swollen = with(&[256, 257, 322, 323].map(|tag| (tag, 1 << 14)));
    assert_eq!(refuses("-", swollen, "", &["expands"]).kind(), ErrorKind::Limit);
    refuses("-", with(&[(256, 1 << 30)]), "", &["does not list all"]);
    refuses("-", with(&[(325, 1 << 30)]), "", &["far longer"]);
    refuses("-", with(&[(259, 34_887)]), "", &["LERC", "gdal_translate"]);
    refuses("-", with(&[(262, 2)]), "", &["picture in color"]);
}

#[test]
fn ascii_grids_in_their_dialects() {
    let expected = [[11.0, 23.0, 1.5], [13.0, 23.0, 2.0], [13.0, 21.0, -4.0]];
    for text in [
        "ncols 2\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\nNODATA_value 0\n1.5 2\n0 -4\n",
        "NROWS\t2\r\nNCOLS\t2\r\nXLLCENTER 11,0\r\nYLLCENTER 21\r\nCELLSIZE 2\r\n 1,5 2 -9999\r\n-4",
        "ncols 2 nrows 2 xllcorner 10 yllcorner 20 dx 2 dy 2 nodata_value nan 1.5 2 nan -4",
        "ncols 2\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\n\
         nodata_value -3.4028234663852886e+38\n1.5 2\n-3.402823e+38 -4\n",
    ] {
        assert_eq!(read("a.txt", text, "").cloud.positions, expected, "{text}");
    }
    let head = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
    refuses("-", format!("{head}1 2\n3\n"), "", &["3 of the 4 heights"]);
    refuses("-", format!("{head}1 2\n3 4 5\n"), "", &["5 heights for 2 by 2"]);
    refuses("-", format!("{head}1 2\n3 x\n"), "", &["line 7", "`x`"]);
    refuses("-", format!("My survey\n{head}1 2\n3 4\n"), "", &["line 1", "`My`"]);
    refuses("-", head.replace('2', "4000000000"), "", &["the limit"]);
    assert_eq!(read("scan.asc", "1.5 2 3\n4 5 6\n", "").format, Format::Text);
}
