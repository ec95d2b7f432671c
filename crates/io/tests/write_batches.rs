//! What is written in batches has the bytes of what is written whole.

use delone_io::write::{
    BatchedMesh, Batches, FeatureView, Format, GridFormat, GridView, MeshView, Options, TiledGrid,
    WriteError, pvtu,
};
use delone_io::{Attribute, Control, ValueKind};
use delone_workloads::Random;

type Written = Result<(), WriteError>;

fn bytes(write: impl FnOnce(&mut Vec<u8>) -> Written) -> Vec<u8> {
    let mut file = Vec::new();
    write(&mut file).map(|()| file).unwrap()
}

struct Parts<'a>(&'a [MeshView<'a>], &'a [u64]);

impl Batches for Parts<'_> {
    fn points(&self, visit: &mut dyn FnMut(&MeshView) -> Written) -> Written {
        self.0.iter().try_for_each(visit)
    }

    fn cells(&self, visit: &mut dyn FnMut(&[u64]) -> Written) -> Written {
        self.1.chunks(36_000).try_for_each(visit)
    }
}

#[test]
fn meshes() {
    let mut random = Random::new(1);
    let xy: Vec<[f64; 2]> = (0..300).map(|_| random.in_unit_box()).collect();
    let z = Vec::from_iter((0..300).map(f64::from));
    // Only the last part shows that the colors have 16 bits.
    let ranges = [0..300, 0..0, 0..100, 100..300];
    let colors = ranges.clone().map(|range| {
        ["red", "green", "blue"]
            .map(|it| Attribute::new(it, ValueKind::U16, z[range.clone()].into()))
    });
    let views = [0, 1, 2, 3].map(|at| {
        let view = MeshView::planar(&xy[ranges[at].clone()], Some(&z[ranges[at].clone()]));
        view.with_point_attributes(&colors[at]).with_shift([1.0; 3])
    });
    let cells = Vec::from_iter((0..48_000).map(|_| random.below(300) as u32));
    let wide = Vec::from_iter(cells.iter().map(|&it| u64::from(it)));
    for (corners, whole) in [
        (2, views[0].with_cells::<2>(cells.as_chunks().0)),
        (3, views[0].with_cells::<3>(cells.as_chunks().0)),
        (4, views[0].with_cells::<4>(cells.as_chunks().0)),
    ] {
        let (cells, batches) = (48_000 / corners as u64, &Parts(&views[1..], &wide));
        let mesh = BatchedMesh { empty: views[1], points: 300, cells, corners, batches };
        for (name, ascii) in
            ["ply", "ply", "obj", "npy", "ele", "node"].into_iter().zip([true, false].repeat(3))
        {
            let (format, mut options, mut file) =
                (Format::from_name(name).unwrap(), Options::default(), vec![]);
            options.ascii = ascii;
            let mut write = |mesh| format.write_batches(&mesh, options, &mut file, Control::new());
            assert!(write(BatchedMesh { points: 299, ..mesh }).is_err());
            file.clear();
            match format.write_batches(&mesh, options, &mut file, Control::new()) {
                Ok(()) => {
                    assert!(file == bytes(|out| format.write(&whole, options, out)), "{name}")
                }
                Err(_) => assert!(corners == 4 && format.is_surface_only()),
            }
        }
    }
}

#[test]
fn numbers_beyond_31_bits() {
    let start = |format: Format, points: u64| {
        let (empty, batches, mut file) =
            (MeshView::spatial(&[]), &Parts(&[], &[0, 1, points - 1]), vec![]);
        let mesh = BatchedMesh { empty, points, cells: 1, corners: 3, batches };
        let result = format.write_batches(&mesh, Options::default(), &mut file, Control::new());
        format!("{} {result:?}", String::from_utf8_lossy(&file))
    };
    assert_eq!(start(Format::Ele, 1 << 40), "1 3 0\n1 1 2 1099511627776\n Ok(())");
    assert!(start(Format::Npy, (1 << 40) + 1).ends_with("\0\0\0\0\0\x01\0\0 Ok(())"));
    assert!(
        start(Format::Npy, (1 << 31) + 1).contains("<i8")
            && start(Format::Npy, 1 << 31).contains("<i4")
    );
    assert!(start(Format::Ply, 1 << 32).contains("list uchar uint "));
    assert!(start(Format::Ply, (1 << 32) + 1).contains("at most 2^32"));
}

#[test]
fn tiles() {
    let heights = Vec::from_iter((0..300 * 270).map(f64::from));
    let grid = TiledGrid::new([300, 270], [5.0, 7.0], 2.0, Some("EPSG:2154"), true).unwrap();
    let tiles =
        [(0, 0..256), (0, 256..300), (256, 0..256), (256, 256..300)].map(|(top, columns)| {
            let rows = heights.chunks(300).skip(top).take(TiledGrid::SIDE);
            grid.pack(
                &Vec::from_iter(rows.flat_map(|row| row[columns.clone()].to_vec())),
                columns.len(),
            )
            .unwrap()
        });
    let whole = GridView::new(&heights, 300, [5.0, 7.0], 2.0).unwrap();
    let whole = whole.with_crs(Some("EPSG:2154")).with_single_precision(true);
    let file = [grid.header(&tiles.each_ref().map(|it| it.len() as u64)), tiles.concat()].concat();
    assert!(file == bytes(|out| whole.write(GridFormat::Tiff, out)));
}

#[test]
fn lines() {
    let (xy, crs) = ([[0.0, 1.0], [2.0, 3.0], [4.0, 5.0], [6.0, 7.0]], Some("EPSG:2154"));
    let views =
        [&[][..], &xy[..2], &xy[2..]].map(|it| FeatureView::lines(it, &[2][..it.len() / 2]));
    for format in [Format::GeoJson, Format::Dxf] {
        for (parts, whole) in [(&views[..], FeatureView::lines(&xy, &[2, 4])), (&[], views[0])] {
            let file = bytes(|out| {
                FeatureView::write_batches(
                    format,
                    crs,
                    &mut |visit| parts.iter().try_for_each(visit),
                    out,
                    Control::new(),
                )
            });
            assert_eq!(
                file,
                bytes(|out| whole.with_crs(crs).write_under(format, out, Control::new()))
            );
        }
    }
}

#[test]
fn the_names_of_pieces_stay_text() {
    let (name, piece) = ("a \"<&>.vtu", MeshView::spatial(&[]));
    let xml = String::from_utf8(bytes(|out| pvtu(&piece, &[name.into()], out))).unwrap();
    let index = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(index.descendants().find_map(|it| it.attribute("Source")), Some(name));
}
