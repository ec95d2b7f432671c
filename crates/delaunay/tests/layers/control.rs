//! Every long job stops for an interrupt and at a memory limit, and reports its progress.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use delone::{Builder, Control, Grid, Phase, Progress, Stop};
use delone_workloads::Planar;

#[test]
fn each_job_heeds_its_control() {
    let points = Planar::Square.generate(20_000, 1);
    let (mesh, heights) = (delone::triangulate(&points).unwrap(), vec![1.0; points.len()]);
    let grid = Grid::covering(&points, 0.002).unwrap();
    type Job<'a> = &'a dyn Fn(Control) -> Option<Stop>;
    let jobs: [(Phase, Job); 16] = [
        (Phase::Building, &|c| Builder::new().control(c).triangulate(&points).err()?.stop()),
        (Phase::Building, &|c| mesh.clone().insert_all_with(&points, None, c).err()?.stop()),
        (Phase::Building, &|c| {
            mesh.clone().remove_all_with(&Vec::from_iter(0..9000), c).err()?.stop()
        }),
        (Phase::Querying, &|c| mesh.locate_all_with(&points, c).err()),
        (Phase::Querying, &|c| mesh.find_cells_with(&points, c).err()),
        (Phase::Querying, &|c| mesh.nearest_all_with(&points, c).err()),
        (Phase::Querying, &|c| mesh.edges_with(c).err()),
        (Phase::Querying, &|c| mesh.barycentric_transforms_with(c).err()),
        (Phase::Querying, &|c| {
            mesh.interpolate_linear_with(&heights, &points, 0.0, c).err()?.stop()
        }),
        (Phase::Querying, &|c| {
            mesh.interpolate_natural_with(&heights, &points, 0.0, c).err()?.stop()
        }),
        (Phase::Tracing, &|c| mesh.voronoi_with(None, c).err()?.stop()),
        (Phase::Rasterizing, &|c| {
            grid.rasterize_with(&points, mesh.cells(), &heights, c).err()?.stop()
        }),
        (Phase::Checking, &|c| mesh.verify_with(c).err()),
        (Phase::Selecting, &|c| mesh.shape().max_edge_with(0.1, c).err()),
        (Phase::Selecting, &|c| mesh.shape().alpha_with(0.1, c).err()),
        (Phase::Selecting, &|c| mesh.shape().auto_alpha_with(c).err()),
    ];
    for (number, (phase, job)) in jobs.into_iter().enumerate() {
        let seen = Mutex::new(Vec::new());
        let record = |progress: Progress| seen.lock().unwrap().push(progress);
        assert_eq!(job(Control::new().progress(&record)), None, "job {number}");
        let seen = seen.into_inner().unwrap();
        assert!(seen.iter().any(|step| step.phase == phase && step.done > 0), "job {number}");
        assert!(seen.iter().all(|step| step.total.is_none_or(|total| step.done <= total)));

        let flag = AtomicBool::new(false);
        let interrupt = |progress: Progress| _ = flag.fetch_or(progress.phase == phase, Relaxed);
        let stop = job(Control::new().interrupt(&flag).progress(&interrupt));
        assert_eq!(stop, Some(Stop::Interrupted), "job {number}");

        let stop = job(Control::new().memory_limit(10_000));
        assert_eq!(stop, Some(Stop::MemoryLimit { limit: 10_000 }), "job {number}");
    }
}
