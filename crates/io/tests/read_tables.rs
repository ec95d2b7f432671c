//! Text tables: an untidy one gives the points of a clean one, and a doubtful one is refused.

mod reading;

use std::fmt::Write;

use delone_io::ValueKind;
use delone_io::read::ErrorKind;
use delone_workloads::Random;
use reading::{attribute_names, gzip, read, refuses};

const POINTS: [[f64; 3]; 3] = [[1250.5, -2.25, 3.0], [-4.125, 5.5, 60.75], [7.0, 0.5, -9.5]];

/// `POINTS` under `head`, each in the shape of `row`, where X, Y and Z stand for its coordinates.
fn table(head: &str, row: &str, decimal_mark: &str) -> String {
    let line = |point: [f64; 3]| {
        let fill = |text: String, (name, value): (&str, f64)| {
            text.replace(name, &format!("{value:?}").replace('.', decimal_mark))
        };
        ["X", "Y", "Z"].into_iter().zip(point).fold(row.to_owned(), fill)
    };
    head.to_owned() + &POINTS.map(line).concat()
}

#[test]
fn untidy_tables_give_the_points_of_a_clean_one() {
    let with_points = [
        ("", "X Y Z\n"),
        ("", "  X \t Y  Z  \r\n\r\n"),
        ("", "X,Y,Z\r"),
        ("", "X , Y , Z,\n,,,\n"),
        ("", "X|Y|Z\n"),
        ("", "(X, Y, Z)\n"),
        ("", "[X, Y, Z],\n"),
        ("", "\"X\",\"Y\",\"Z\"\n"),
        ("", "X Y Z # a remark\n// another\n"),
        ("", "X,Y,Z # a remark\n"),
        ("", "X Y Z big oak tree\n"),
        ("", "XD+00 Yd0 ZE0\n"),
        ("", "P1 X Y Z\n"),
        ("", "12\" X Y Z\n"),
        ("x,y,z,near\n", "X,Y,Z,\"1001 1002 1003 1004 1005 1006 1007 1008 1009\"\n"),
        ("x,y,z,near\n", "X,Y,Z,\"1001;1002;1003;1004;1005;1006;1007;1008;1009\"\n"),
        ("x,y,z,near\n", "X,Y,Z,1001 1002 1003 1004 1005 1006 1007 1008 1009\n"),
        ("x;y;z;name;near\n", "X;Y;Z;oak;1001 1002 1003 1004 1005 1006 1007 1008 1009\n"),
        ("x;y;z;wkt\n", "X;Y;Z;\"LINESTRING (1 1002 1003, 1004 1005 1006, 1007 1008 1009)\"\n"),
        ("\u{feff}", "X\tY\tZ\n"),
        ("3\n", "X Y Z 0.5 90 120 60\n"),
        ("3 rbox 3 D3\n3\n", "X Y Z \n"),
        ("3 3\n", "X Y Z\n"),
        ("Point cloud data\n", "X Y Z\n"),
        ("Surveyed in 2024\n\n", "X Y Z\n"),
        ("Site 7, March 2024\nPoints: 3\n", "X,Y,Z\n"),
        ("sep=;\n//X;Y;Z\n3\n", "X;Y;Z\n"),
        ("# made by hand\n# z y x\n", "Z Y X\n"),
        ("# columns: lat lon alt\n", "Y X Z\n"),
        ("Origin,0,0,0\nid,Latitude,LONGITUDE,Elevation (m)\n", "17,Y,X,Z\n"),
        ("Northing (m) Easting (m) Height (m)\n------ ----- ----\n", "Y X Z\n"),
        ("x,y,z\nm,m,m\n", "X,Y,Z\n"),
        ("x y z\n", "X,Y,Z\n"),
        ("y\tx\tz\n", "\tY\t\tX\tZ\n"),
        ("x,y,13.137\n", "X,Y,Z\n"),
        ("\"Points:0\",\"Points:1\",\"Points:2\"\n", "X,Y,Z\n"),
        ("\"y\" \"x\" \"z\"\n", "\"1\" Y X Z\n"),
        (",a,b,c\n", "0,X,Y,Z\n"),
        ("name,decimalLatitude,decimalLongitude,z\n", "\"Oak, \"\"old\"\"\",Y,X,Z\n"),
    ];
    let with_commas = [
        ("", "X Y Z\n"),
        ("", "X;Y;Z\n"),
        ("", "X; Y; Z;\n"),
        ("x\ty\tz\n", "X\tY\tZ\n"),
        ("x,y,z\n", "\"X\",\"Y\",\"Z\"\n"),
    ];
    let texts = with_points.map(|(head, row)| table(head, row, "."));
    for text in texts.into_iter().chain(with_commas.map(|(head, row)| table(head, row, ","))) {
        let input = read("-", &text, "--3d");
        assert_eq!((&input.cloud.positions[..], input.warnings), (&POINTS[..], vec![]), "{text}");
    }
}

#[test]
fn thousands_marks_and_typographic_signs_are_understood() {
    for text in [
        "1,250.5\t−2.25\n7\t0.5\n",
        "1.250,5;-2,25\n7;0,5\n",
        "1 250,5;-2,25\n7;0,5\n",
        "1'250.5;-2.25\n+7.;.5\n",
        "\"1,250.5\",-2.25\n7,0.5\u{a0}\n\x1a",
    ] {
        assert_eq!(read("-", text, "").cloud.positions, [[1250.5, -2.25, 0.0], [7.0, 0.5, 0.0]]);
    }
}

#[test]
fn encodings_and_gzip_make_no_difference() {
    let text = table("Höhe;y;x;Größe\n", "Z;Y;X;1\r\n", ",");
    let units = || text.encode_utf16();
    let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect();
    let latin1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    let two_members = [gzip(&latin1[..20]), gzip(&latin1[20..])].concat();
    for bytes in
        [[&[0xff, 0xfe], &little[..]].concat(), gzip(&big), little, big, latin1, two_members]
    {
        let input = read("-", bytes, "");
        assert_eq!(input.cloud.positions, POINTS);
        assert_eq!(attribute_names(&input), ["Größe"]);
    }
}

#[test]
fn an_unreadable_row_is_an_error_with_its_line() {
    for (text, line, cause) in [
        ("0 0\n1 0\nnan 1\n", 3, "x is NaN"),
        ("0 0\r1 0\r\r2 1e999\r", 4, "y is infinite"),
        ("0.5 0\r\n1 0\r\n2\r\n", 3, "1 field where 2"),
        ("0.5 0\n1 0\n2 3 4\n5 6\n", 3, "3 fields where 2"),
        ("X, Y\n\n1.5 , 2,27\n3 , 4\n5 , 6\n", 3, "3 fields where 2"),
        ("0.5 o.5\n1 0\n2 3\n", 1, "`o.5`, not a number"),
        ("0.5\n1 0\n2 3\n", 1, "1 field"),
        ("x,y\nabc,def\n1,0\n2,3\n", 2, "`abc`"),
        ("x,y\nNA,NA\n1,0\n2,3\n", 2, "`NA`"),
        ("x\ty\tz\n1\t2\t3\n\t5\t6\n", 3, "x (column 1) is missing"),
        ("x,y\n1,0\n#N/A,3\n2,3\n", 3, "#N/A"),
        ("#N/A 3\n1 0\n2 3\n", 1, "#N/A"),
        ("x y\n#SPILL! 3\n1 0\n2 3\n", 2, "#SPILL!"),
        (&format!("x,y\n#DIV/0!,3\n{}", "1.5,2.5\n".repeat(5000)), 2, "#DIV/0!"),
        ("x,y\n1,0\n2,3\nx,y\n4,5\n", 4, "`x`"),
        ("x\ty\n(1.5)\t2\n3\t4\n5\t6\n", 2, "`(1.5)`"),
        ("x,y,note\n1.5,2,a\n1,5,2.5,b\n3,4,c\n", 3, "4 fields"),
        ("n,x,y\n\"a\nb\",1,2\nc,3,4\nd,5,?\n", 5, "`?`"),
        ("n,x,y\na,1,2\n\"b,3,4\nc,5,6\n", 3, "never closed"),
        ("n,x,y\na,1,2\nb,3,4\nTotal,4,6\n", 4, "total"),
        ("4\n0.5 0\n1 0\n2 3\n", 1, "3 of the 4 points"),
        ("2\n0.5 0 1\n1 0 1\n2 3 1\n", 1, "announces 2 points but has 3"),
    ] {
        assert_eq!(
            refuses("a.txt", text, "", &["a.txt: line", cause]).line(),
            Some(line),
            "{text}"
        );
    }
    for text in ["", "\n\n", "# nothing\n", "x,y,z\n"] {
        assert_eq!(refuses("-", text, "", &["no points"]).kind(), ErrorKind::NoPoints);
    }
}

#[test]
fn an_ambiguous_table_names_the_option_that_settles_it() {
    let numbered = "1 4.5 2.25\n2 1.5 0.5\n3 7.5 9\n";
    let thousands = "1,500 2,250\n3,125 4,000\n";
    let counted = "2 3\n0.5 1.5\n2.5 0.5\n1.5 3.5\n";
    for (text, flag, first_point) in [
        (numbered, "--columns=2,3", [4.5, 2.25, 0.0]),
        (numbered, "--columns=1,2,3", [1.0, 4.5, 2.25]),
        (thousands, "--decimal=comma", [1.5, 2.25, 0.0]),
        (thousands, "--decimal=point", [1500.0, 2250.0, 0.0]),
        ("1,5,2,25\n7,0,3,5\n", "--decimal=point", [1.0, 5.0, 2.0]),
        (counted, "--skip-lines=0", [2.0, 3.0, 0.0]),
    ] {
        let error = refuses("-", text, "", &[&flag.replace('=', " ")]);
        assert_eq!(error.kind(), ErrorKind::Ambiguous);
        assert_eq!(read("-", text, flag).cloud.positions[0], first_point);
    }
    let grid = "4 4\n4 2\n4 0\n2 4\n2 2\n2 0\n0 4\n0 2\n0 0\n";
    assert_eq!(read("-", grid, "").cloud.positions.len(), 9);
    assert_eq!(read("-", counted, "--skip-lines=1").cloud.positions.len(), 3);
    assert_eq!(read("-", numbered, "--3d").cloud.positions[0], [1.0, 4.5, 2.25]);
    for text in ["x,x,y\n1,2,3\n", "1.5m 2.5 3.5\n4.5m 5.5 6.5\n", "1,5 2.25 3.25\n4,5 5.25 6.25\n"]
    {
        refuses("-", text, "", &["--columns"]);
    }
    assert!(read("-", "1,5\n2,7\n", "").warnings[0].contains("--decimal"));
    assert!(
        read("-", "7 4.5 2.25\n2 1.5 0.5\n5 7.5 9\n", "").warnings[0].contains("--columns 2,3")
    );
}

#[test]
fn other_columns_become_weights_and_attributes() {
    let text = "name,R,G,B,x,y,w,t,class\na,1,2,3,0.5,1,0.25,NA,2\nb,4,5,255,2,3,4,7.5,6\n";
    let input = read("-", text, "--weights=W");
    assert_eq!(input.columns, "x = column 5, y = column 6, weight = `w` (column 7)");
    assert_eq!(input.weights.as_ref().unwrap().values, [0.25, 4.0]);
    assert_eq!(attribute_names(&input), ["red", "green", "blue", "t", "class"]);
    let [_, _, blue, t, _] = &input.cloud.attributes[..] else { unreachable!() };
    assert_eq!((blue.kind, &blue.values[..]), (ValueKind::U8, &[3.0, 255.0][..]));
    assert!(t.values[0].is_nan() && t.values[1] == 7.5 && !input.cloud.has_z);

    assert_eq!(read("-", text, "--class=6 --bare").cloud.positions, [[2.0, 3.0, 0.0]]);
    assert_eq!(read("-", text, "--columns=y,5,w").cloud.positions[0], [1.0, 0.5, 0.25]);
    assert!(!read("-", "0.5 1 2\n3 4 5\n", "--weights=3").cloud.has_z);
    refuses("-", text, "--weights=t", &["line 2", "the weight"]);
    refuses("-", text, "--columns=x,north", &["no column named `north`", "6 `y`"]);
    refuses("-", text, "--columns=x,5", &["twice"]);
    refuses("-", text, "--3d", &["no z", "--columns"]);
}

#[test]
fn pts_blocks_are_counted() {
    let text = "1\n0.5 1 2 -9 10 20 30\n2\n3 4 5 -8 1 2 3\n6 7 8 -7 4 5 6\n";
    assert_eq!(attribute_names(&read("a.pts", text, "")), ["intensity", "red", "green", "blue"]);
    refuses("a.pts", &text[..text.len() - 15], "", &["cut short"]);
}

/// Large enough for several windows of many chunks, so that rows meet every kind of seam.
#[test]
fn long_tables_are_read_bit_for_bit_on_any_number_of_threads() {
    const ROWS: usize = 40_000;
    let mut random = Random::new(4);
    let mut value =
        || Some(f64::from_bits(random.bits())).filter(|v| v.is_finite()).unwrap_or(-0.0);
    let points: Vec<[f64; 3]> = (0..ROWS).map(|_| [value(), value(), value()]).collect();
    for (threads, end, note) in [(1, "\r\n", "a"), (7, "\r", "b"), (2, "\n", "\"one\n1,2,3,two\"")]
    {
        let mut text = "# preamble\n".repeat(30_000) + "x,y,z,note" + end;
        for [x, y, z] in &points {
            write!(text, "{x:e},{y:?},{z:.20E},{note}{end}").unwrap();
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let found = pool.install(|| read("-", &text, "")).cloud.positions;
        let bits =
            |points: &[[f64; 3]]| points.iter().map(|p| p.map(f64::to_bits)).collect::<Vec<_>>();
        assert!(bits(&found) == bits(&points));
        let error = pool.install(|| refuses("-", text + "1,2,oops,c", "", &["oops"]));
        assert_eq!(error.line(), Some((30_002 + ROWS * note.lines().count()) as u64));
    }
}

#[test]
fn a_label_that_starts_like_a_comment_does_not_hide_its_row() {
    let text = "label,x,y\n#1,0.5,1\nP2,2,3\n# a true comment\n#3,4,5\n";
    assert_eq!(read("-", text, "").cloud.positions.len(), 3);
    let text = "label,x,y\n#P0,9,9\nP1,0.5,1\n#P2,9,9\nP3,2,3\n";
    assert_eq!(read("-", text, "").cloud.positions.len(), 2);
}
