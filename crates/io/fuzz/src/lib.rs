//! The body of every fuzz target: no input may panic, and what is read must keep its promises.

use delone_io::read::{self, Cells, Decimal, Dimension, Input, ReadOptions, Source};

/// Reads `data` as one of `formats`, where `-` leaves the format to detection. The first byte picks
/// the format and the second the options.
pub fn run(formats: &[&str], data: &[u8]) {
    let [format, flags, bytes @ ..] = data else { return };
    let has = |bit: u8| flags >> bit & 1 == 1;
    let mut options = ReadOptions::default();
    options.format = formats[usize::from(*format) % formats.len()].parse().ok();
    options.dimension = if has(1) { Dimension::Three } else { Dimension::Two };
    options.columns = "3,2".parse().ok().filter(|_| has(2));
    options.weights = "4".parse().ok().filter(|_| has(3));
    options.classes.extend(has(4).then_some(2));
    options.decimal = has(5).then_some(Decimal::Comma);
    options.skip_attributes = has(6);
    let source = Source::reader("-", bytes);
    if has(7) {
        let Ok(read::Surface { input, facets, .. }) = read::surface(source, &options) else {
            return;
        };
        check(&input);
        let sum = |counts: &[u32]| counts.iter().map(|&it| it as usize).sum::<usize>();
        assert!(
            facets.corners.iter().all(|&corner| (corner as usize) < input.cloud.positions.len())
        );
        assert_eq!(sum(&facets.ring_sizes), facets.corners.len());
        assert_eq!(sum(&facets.ring_counts), facets.ring_sizes.len());
        assert_eq!(facets.markers.len(), facets.ring_counts.len());
    } else if !has(0) {
        read::geometry(source, &options).iter().for_each(check);
    } else if let Ok(mesh) = read::mesh(source, &options) {
        check(&mesh.input);
        let corners = match &mesh.cells {
            Cells::Triangles(cells) => cells.as_flattened(),
            Cells::Tetrahedra(cells) => cells.as_flattened(),
        };
        assert!(corners.iter().all(|&corner| (corner as usize) < mesh.input.cloud.positions.len()));
    }
}

/// Reads `data` as the files of a shapefile, with `@@@` between them. The second byte picks the options.
pub fn run_shapefile(data: &[u8]) {
    let [_, flags, bytes @ ..] = data else { return };
    let (folder, mut rest) = (tempfile::tempdir().unwrap(), bytes);
    for extension in ["shp", "dbf", "shx", "cpg", "prj"] {
        let end = rest.windows(3).position(|it| it == b"@@@").unwrap_or(rest.len());
        if end > 0 {
            std::fs::write(folder.path().join("a").with_extension(extension), &rest[..end])
                .unwrap();
        }
        rest = rest.get(end + 3..).unwrap_or_default();
    }
    let (path, mut options) = (folder.path().join("a.shp"), ReadOptions::default());
    options.z_from = (flags & 1 == 1).then(|| "h".into());
    options.skip_attributes = flags & 2 == 2;
    let (header, Ok(input)) = (read::header(&path), read::geometry(&path, &options)) else {
        return;
    };
    check(&input);
    if let (Ok(Some(header)), read::Format::Shapefile) = (header, input.format) {
        assert_eq!(header.crs, input.crs);
        assert!(input.crs.is_none_or(|crs| delone_io::crs::are_same(&crs, &crs)));
    }
}

fn check(input: &Input) {
    let count = input.cloud.positions.len();
    let weights = input.weights.iter().flat_map(|weights| &weights.values);
    assert!(count > 0);
    assert!(input.cloud.positions.as_flattened().iter().chain(weights).all(|v| v.is_finite()));
    assert!(input.cloud.attributes.iter().chain(&input.weights).all(|a| a.values.len() == count));
    let edges = input.graph.iter().flat_map(|graph| graph.edges());
    assert!(edges.flat_map(|edge| edge.ends).all(|end| (end as usize) < count));
}
