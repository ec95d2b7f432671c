//! Values and names that users have stored in files, or pass from other languages.

use delone_io::{read, write};
use delone_predicates::{KernelKind, Predicate, Sign};

#[test]
fn constants_keep_their_values() {
    assert_eq!([delone::NO_CELL, delone::NO_POINT, delone_meshing::NO_FEATURE], [u32::MAX; 3]);
    assert_eq!([Sign::Negative as i8, Sign::Zero as i8, Sign::Positive as i8], [-1, 0, 1]);
}

#[test]
fn limits_are_no_tighter() {
    const {
        assert!(delone_meshing::Builder::MAX_MIN_ANGLE >= 35.0);
        assert!(delone_meshing::Builder::DEFAULT_BUDGET >= 20_000_000);
        assert!(write::GridView::MAX_CELLS >= 1 << 28);
    }
}

#[test]
fn kernels_and_predicates_keep_their_names() {
    use KernelKind::*;
    let kinds = [Fast, Adaptive, Exact, Static, SemiStatic, Fpg, Interval, Ozaki, Naive];
    let names = "fast adaptive exact static semi-static fpg interval ozaki naive";
    for (kind, name) in kinds.into_iter().zip(names.split(' ')) {
        assert_eq!((kind.name(), name.parse()), (name, Ok(kind)));
        assert!(KernelKind::ALL.contains(&kind));
    }
    assert_eq!(KernelKind::default(), Fast);

    use Predicate::*;
    let names = [Orient2d, Incircle, Power2d, Orient3d, Insphere, Power3d].map(Predicate::name);
    assert_eq!(names.join(" "), "orient2d incircle power2d orient3d insphere power3d");
}

#[test]
fn formats_to_read_keep_their_names() {
    use read::Format::*;
    let formats =
        [Text, Pts, Tsplib, Node, Ele, Poly, Ply, Obj, Off, Stl, Npy, Json, Las, Vtu, Vtk, Msh];
    let names = "text pts tsp node ele poly ply obj off stl npy json las vtu vtk msh";
    for (format, name) in formats.into_iter().zip(names.split(' ')) {
        assert_eq!((format.name(), name.parse()), (name, Ok(format)));
    }
}

#[test]
fn formats_to_write_keep_their_names() {
    use write::Format::*;
    let formats = [
        Obj, Ply, Off, Stl, Node, Ele, Neigh, Poly, Edge, Vtu, Vtk, Msh, Npy, GeoJson, Svg, Png,
        Text, Csv,
    ];
    let names = "obj ply off stl node ele neigh poly edge vtu vtk msh npy geojson svg png txt csv";
    for (format, name) in formats.into_iter().zip(names.split(' ')) {
        assert_eq!((format.name(), write::Format::from_name(name).unwrap()), (name, format));
    }
}
