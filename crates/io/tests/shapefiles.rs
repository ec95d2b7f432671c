//! Shapefiles, written and read back, and as other programs leave them.

mod reading;

use std::path::PathBuf;

use delone_io::read::{self, ErrorKind, Input, ReadError};
use delone_io::write::{self, FeatureView, Format, MeshView, Options, Shape};
use delone_io::{Attribute, Control, TextColumn, ValueKind};
use reading::{attribute_names, options, texts, values};

const POINTS: [[f64; 3]; 3] = [[0.1, 0.2, 0.3], [4.0, 0.5, -1e-30], [1.0, 3.0, 7.0]];

struct Folder(tempfile::TempDir);

impl Folder {
    fn of_mesh(mesh: &MeshView) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        write::save(&folder.path("shp"), mesh, Options::default()).unwrap();
        folder
    }

    /// `POINTS`, with a number and a name.
    fn of_points() -> Self {
        let numbers = [Attribute::new("h", ValueKind::F64, vec![1.0, 2.0, 3.0])];
        let names = [TextColumn::new("name", ["a", "b", "c"].map(Some))];
        let points = MeshView::spatial(&POINTS).with_crs(Some("EPSG:2154"));
        Self::of_mesh(&points.with_point_attributes(&numbers).with_point_texts(&names))
    }

    /// One shape with these rings, each reversed.
    fn of_rings(rings: &[Vec<[f64; 2]>]) -> Self {
        let (folder, points) = (Self(tempfile::tempdir().unwrap()), rings.concat());
        let ends = rings.iter().scan(0, |end, ring| {
            *end += ring.len();
            Some(*end)
        });
        let (ends, polygons) = (ends.collect::<Vec<_>>(), [rings.len()]);
        for (path, format) in Format::Shp.files(&folder.path("shp"), Shape::Edges) {
            let (view, mut file) = (FeatureView::polygons(&points, &ends, &polygons), Vec::new());
            view.write_under(format, &mut file, Control::new()).unwrap();
            std::fs::write(path, file).unwrap();
        }
        folder
    }

    fn path(&self, extension: &str) -> PathBuf {
        self.0.path().join("a").with_extension(extension)
    }

    fn edit(&self, extension: &str, change: impl FnOnce(&mut Vec<u8>)) -> &Self {
        let mut bytes = std::fs::read(self.path(extension)).unwrap();
        change(&mut bytes);
        std::fs::write(self.path(extension), bytes).unwrap();
        self
    }

    fn read(&self, flags: &str) -> Result<Input, ReadError> {
        read::geometry(self.path("shp"), &options(flags))
    }

    #[track_caller]
    fn refuses(&self, flags: &str, words: &str) {
        let message = self.read(flags).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn points_keep_every_value_under_names_that_fit() {
    let numbers = [
        Attribute::new("concentration", ValueKind::F64, vec![0.1 + 0.2, -123_456.5, f64::NAN]),
        Attribute::new("Concentration 2", ValueKind::F64, vec![1e300, -f64::MIN_POSITIVE, 2.0]),
        Attribute::new("count", ValueKind::I32, vec![-7.0, 0.0, 2e9]),
    ];
    let names = [TextColumn::new("größenmaß", [Some(" Łódź\r\n*"), None, Some("00501")])];
    let mesh = MeshView::spatial(&POINTS).with_point_attributes(&numbers).with_point_texts(&names);
    let input = Folder::of_mesh(&mesh).read("").unwrap();
    assert_eq!(input.cloud.positions, POINTS);
    assert_eq!(attribute_names(&input), ["concentrat", "Concentr_2", "count"]);
    for (name, given) in attribute_names(&input).into_iter().zip(&numbers) {
        assert_eq!(values(&input, name), format!("{:?}", given.values));
    }
    assert_eq!(texts(&input, "größenma"), names[0].iter().collect::<Vec<_>>());
    assert_eq!(mesh.renamed_in_shapefile().len(), 3);
}

#[test]
fn what_a_shapefile_cannot_hold_is_refused() {
    let refusal = |format: Format, mesh: MeshView| {
        format.write(&mesh, Options::default(), &mut std::io::sink()).unwrap_err().to_string()
    };
    let (points, long) = (MeshView::spatial(&POINTS), "é".repeat(128));
    let texts = [TextColumn::new("note", [None, Some(&long)])];
    assert!(
        refusal(Format::Dbf, points.with_point_texts(&texts)).contains("`note` has 256 in row 1")
    );
    let many = vec![Attribute::new("a", ValueKind::U8, vec![0.0; 3]); 256];
    assert!(refusal(Format::Dbf, points.with_point_attributes(&many)).contains("255 columns"));
    let cells = vec![[0, 1, 2]; 13_000_000];
    assert!(refusal(Format::Shp, points.with_cells(&cells)).contains("2 GiB"));
}

#[test]
fn saving_replaces_the_system_and_removes_indexes() {
    let folder = Folder::of_points();
    let header = read::header(&folder.path("shp")).unwrap().unwrap();
    assert_eq!(header.bounds, [[0.1, 0.2], [4.0, 3.0]]);
    assert!(delone_io::crs::are_same(&header.crs.unwrap(), "EPSG:2154"));
    assert_eq!(folder.read("").unwrap().companions.len(), 4);
    std::fs::write(folder.path("qix"), "old").unwrap();
    let triangle = MeshView::spatial(&POINTS).with_cells(&[[0, 1, 2]]);
    write::save(&folder.path("shp"), &triangle, Options::default()).unwrap();
    assert!(!folder.path("qix").exists() && !folder.path("prj").exists());
    assert_eq!(folder.read("").unwrap().cloud.positions, [0, 2, 1, 0].map(|at| POINTS[at]));
}

#[test]
fn a_deleted_record_takes_its_own_values_along() {
    // The first row follows a header with two columns.
    let input = Folder::of_points().edit("dbf", |dbf| dbf[97] = b'*').read("--z-from=H").unwrap();
    assert_eq!(input.cloud.positions, [[4.0, 0.5, 2.0], [1.0, 3.0, 3.0]]);
    assert_eq!(texts(&input, "name"), [Some("b"), Some("c")]);
    assert!(input.warnings[0].contains("1 of the features are marked as deleted"));
}

#[test]
fn the_index_finds_a_record_that_an_editor_has_moved() {
    let folder = Folder::of_points();
    folder.edit("shx", |shx| shx[103] = 104).edit("shp", |shp| {
        shp.extend_from_within(100..136);
        shp[220..228].copy_from_slice(&9.0_f64.to_le_bytes());
        shp[27] += 18;
    });
    assert_eq!(folder.read("").unwrap().cloud.positions, [[9.0, 0.2, 0.3], POINTS[1], POINTS[2]]);
    std::fs::remove_file(folder.path("shx")).unwrap();
    folder.refuses("", "record 4 is damaged or out of place");
}

#[test]
fn text_is_read_in_the_stated_encoding() {
    for (cpg, driver, name, warnings) in [
        ("ANSI 1251", 0, "Ж", 0),
        ("88592", 0, "Ć", 0),
        ("", 201, "Ж", 0),
        ("", 0, "Æ", 0),
        ("UTF-8", 0, "Æ", 1),
    ] {
        let folder = Folder::of_points();
        folder
            .edit("cpg", |it| *it = cpg.into())
            .edit("dbf", |it| (it[29], it[101]) = (driver, 0xc6));
        let input = folder.read("").unwrap();
        assert_eq!((texts(&input, "name")[0], input.warnings.len()), (Some(name), warnings));
    }
}

#[test]
fn faults_are_named() {
    Folder::of_points().edit("shp", |it| it.truncate(150)).refuses("", "cut short");
    Folder::of_points().edit("shp", |it| it[32] = 31).refuses("", "multipatches");
    Folder::of_points()
        .edit("shp", |it| it[108] = 5)
        .refuses("", "feature 0 (counting from 0) is of");
    Folder::of_points().edit("dbf", |it| it[4] = 2).refuses("", "2 rows for 3 shapes");
    Folder::of_points().edit("dbf", |it| it.truncate(100)).refuses("", ".dbf is cut short");
    Folder::of_points().edit("dbf", |it| it[98] = b'x').refuses("", "`h` of feature 0");
    Folder::of_points().refuses("--z-from=level", "the first has `h`, `name`");
    Folder::of_rings(&[square(0.0, 1.0)]).edit("shp", |it| it[151] = 127).refuses("", "less data");
    let mut package = b"SQLite format 3\0".to_vec();
    package.resize(68, 0);
    reading::refuses("a.gpkg", [&package[..], b"GPKG"].concat(), "", &["GeoPackage", "ogr2ogr"]);
}

/// Counter-clockwise.
fn square(low: f64, high: f64) -> Vec<[f64; 2]> {
    vec![[low, low], [high, low], [high, high], [low, high]]
}

#[test]
fn holes_find_their_outlines_in_any_order_and_winding() {
    let turned = |ring: Vec<_>| ring.into_iter().rev().collect::<Vec<_>>();
    // A pond on an island in a lake, a hole that touches the outline, and a square apart.
    let touching = vec![[0.0, 5.0], [0.5, 6.0], [0.5, 4.0]];
    let mut rings = [
        turned(square(3.0, 4.0)),
        square(20.0, 21.0),
        turned(square(1.0, 9.0)),
        square(2.0, 8.0),
        square(0.0, 10.0),
        touching,
    ];
    for misturned in [false, true] {
        let input = Folder::of_rings(&rings).read("").unwrap();
        let ring = |it: &read::Ring| (it.polygon, it.is_hole, it.points.start / 5);
        let found: Vec<_> = input.graph.unwrap().rings.iter().map(ring).collect();
        assert_eq!(
            found,
            [(0, false, 1), (1, false, 3), (1, true, 0), (2, false, 4), (2, true, 2), (2, true, 5)]
        );
        assert_eq!(input.warnings.len(), usize::from(misturned));
        rings[0].reverse();
    }
    let onion: Vec<_> = (1..30_000).map(|size| square((-size).into(), size.into())).collect();
    assert_eq!(Folder::of_rings(&onion).read("").unwrap_err().kind(), ErrorKind::Limit);
}
