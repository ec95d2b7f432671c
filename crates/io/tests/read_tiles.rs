//! What a survey in many files needs: filters, files left empty by them, and headers.

mod reading;

use delone_io::read::{self, Header};
use reading::{gzip, las, read, refuses};

/// Return number and count, of the point with that x.
const RETURNS: [(u8, u8); 6] = [(1, 1), (1, 3), (2, 3), (3, 3), (0, 0), (2, 2)];

fn pulses(format: u8, size: u16) -> Vec<u8> {
    let points: Vec<_> = (0..6).map(|x| [f64::from(x), 7.0, 1.0]).collect();
    let mut file = las(&points, format, size, None);
    let start = file.len() - 6 * usize::from(size);
    for (record, (number, count)) in file[start..].chunks_mut(size.into()).zip(RETURNS) {
        // Before format 6 the byte ends in two flags.
        record[14] = if format < 6 { number | count << 3 | 0xc0 } else { number | count << 4 };
    }
    file
}

#[test]
fn returns_are_filtered_alike_in_las_and_tables() {
    let rows =
        RETURNS.iter().zip(0..).map(|((number, count), x)| format!("{x},7,1,{number},{count}\n"));
    let table = format!("x,y,z,ReturnNumber,NumberOfReturns\n{}", rows.collect::<String>());
    for file in [pulses(1, 28), pulses(6, 30), table.into()] {
        for (flags, kept) in [
            ("--returns=first", &[0.0, 1.0, 4.0][..]),
            ("--returns=last --bare", &[0.0, 3.0, 4.0, 5.0]),
            ("--returns=only", &[0.0, 4.0]),
        ] {
            let positions = read("-", &file, flags).cloud.positions;
            assert_eq!(positions.iter().map(|it| it[0]).collect::<Vec<_>>(), kept, "{flags}");
        }
    }
    refuses(
        "-",
        pulses(6, 30),
        "--returns=only --class=6",
        &["none of these classes", "--returns"],
    );
    refuses("-", "x y return_number\n1 2 1\n", "--returns=last", &["`number_of_returns`"]);
}

#[test]
fn a_sound_file_may_be_empty() {
    let tile = read("-", pulses(6, 30), "--class=9 --may-be-empty");
    assert_eq!((tile.cloud.positions.len(), tile.crs.as_deref()), (0, Some("EPSG:2154")));
    for (name, file) in [
        ("a.las", las(&[], 6, 30, None)),
        ("a.csv", "x,y,z,class\n1,2,3,4\n".into()),
        ("a.csv", "x,y,z\n".into()),
        ("a.xyz", Vec::new()),
        ("a.geojson", r#"{"type":"FeatureCollection","features":[]}"#.into()),
    ] {
        assert!(read(name, &file, "--class=2 --3d --may-be-empty").cloud.positions.is_empty());
        refuses(name, &file, "--class=2", &["no points"]);
    }
    let mut stale = pulses(6, 30);
    stale[247] = 0;
    refuses("a.las", stale, "--may-be-empty", &["repair the header"]);
    refuses("a.laz", "", "--may-be-empty", &["the file is empty"]);
}

#[test]
fn a_header_is_read_without_the_points() {
    let folder = tempfile::tempdir().unwrap();
    let header = |bytes: &[u8]| {
        std::fs::write(folder.path().join("a"), bytes).unwrap();
        read::header(&folder.path().join("a")).unwrap()
    };
    let mut file = pulses(6, 30);
    assert_eq!(header(&file), None, "its box is unset");
    assert_eq!(header(b"1 2 3\n"), None);
    file[179..211].copy_from_slice(&[5.0, 0.0, 8.0, 7.0].map(f64::to_le_bytes).concat());
    let bounds = [[0.0, 7.0], [5.0, 8.0]];
    let expected = |crs: &str| Some(Header { count: 6, bounds, crs: Some(crs.into()) });
    assert_eq!(header(&file[..file.len() - 100]), expected("EPSG:2154"));

    // Keys after the points replace those before them.
    let (start, keys) = (file.len() as u64, [1, 1, 0, 1, 3072, 0, 1, 25832].map(u16::to_le_bytes));
    file[235..244].copy_from_slice(&[&start.to_le_bytes()[..], &[1]].concat());
    let label = [&b"\0\0LASF_Projection\0"[..], &34_735_u16.to_le_bytes(), &[16], &[0; 39]];
    file.extend([label.concat(), keys.concat()].concat());
    assert_eq!(header(&file), expected("EPSG:25832"));
    assert_eq!(header(&gzip(&file)), expected("EPSG:25832"));
    let error = read::header(&folder.path().join("b.las")).unwrap_err();
    assert!(error.to_string().contains("b.las"));
}
