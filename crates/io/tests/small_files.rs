//! Alone in its program, since it asks whether rayon's global pool has started.

use delone_io::read::{self, ReadOptions, Source};
use delone_io::write::{Format, MeshView, Options};

#[test]
fn small_files_start_no_threads() {
    let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let mesh = MeshView::spatial(&points).with_cells(&[[0, 1, 2, 3]]);
    for format in [Format::Obj, Format::Off, Format::Ply, Format::Node, Format::Vtu, Format::Msh] {
        let mut bytes = Vec::new();
        format.write(&mesh, Options::default(), &mut bytes).unwrap();
        let input = read::points(Source::reader("-", &bytes[..]), &ReadOptions::default());
        assert_eq!(input.unwrap().cloud.positions, points);
    }
    rayon::ThreadPoolBuilder::new().build_global().unwrap();
}
