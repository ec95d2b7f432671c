//! Small work starts no threads. It is a program of its own, since the global pool starts once.

use delone_workloads::{Planar, Spatial};

#[test]
fn small_work_leaves_the_global_pool_to_the_user() {
    let points = Planar::Square.generate(300, 1);
    let mut plane = delone::triangulate(&points).unwrap();
    plane.insert([0.5; 2]).unwrap();
    plane.remove(3).unwrap();
    assert_eq!(plane.verify(), Ok(()));
    assert_eq!(plane.nearest_all(&points[..3]), [0, 1, 2]);
    assert_eq!(plane.voronoi().unwrap().cells().len(), 301);
    assert!(!delone::tetrahedralize(Spatial::Cube.generate(300, 1)).unwrap().hull().is_empty());
    assert!(rayon::ThreadPoolBuilder::new().build_global().is_ok(), "the pool has started");
}
