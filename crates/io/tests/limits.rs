//! Every reader and writer heeds an interrupt and a memory limit, and survives refused memory.
//!
//! The allocator is the judge: it measures what is really held, and refuses large blocks on demand.
//! An allocation that cannot fail then aborts this program.

#![allow(unsafe_code)]

mod reading;

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{Write, sink};
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use delone_io::read::{self, Source};
use delone_io::write::{
    DiagramCells, DiagramView, FeatureView, Format, GridFormat, GridView, MeshView, Options,
    save_under,
};
use delone_io::{Attribute, Control, Progress, Stop, ValueKind};

const LARGE: usize = 300_000;
const MIB: usize = 1 << 20;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// The large blocks that will still be granted.
static GRANTS: AtomicIsize = AtomicIsize::new(isize::MAX);

struct Judge;

impl Judge {
    fn grants(old: usize, new: usize) -> bool {
        let is_granted = new < LARGE.max(old) || GRANTS.fetch_sub(1, Relaxed) > 0;
        if is_granted {
            let change = new.wrapping_sub(old);
            PEAK.fetch_max(HELD.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
        }
        is_granted
    }
}

// SAFETY: every call goes to the system's allocator as it came, or fails with null.
unsafe impl GlobalAlloc for Judge {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !Self::grants(0, layout.size()) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !Self::grants(layout.size(), size) {
            return std::ptr::null_mut();
        }
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static JUDGE: Judge = Judge;

/// The tests share the allocator, and so take turns.
fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

const SIDE: u32 = 200;

fn grid_points() -> (Vec<[f64; 2]>, Vec<f64>) {
    let point =
        |k: u32| ([k % SIDE, k / SIDE].map(|x| f64::from(x) / 3.0), f64::from(k % 97) / 7.0);
    (0..SIDE * SIDE).map(point).unzip()
}

fn squares() -> impl Iterator<Item = [u32; 4]> {
    let corners = (0..SIDE * (SIDE - 1)).filter(|k| k % SIDE + 1 < SIDE);
    corners.map(|k| [k, k + 1, k + SIDE + 1, k + SIDE])
}

/// Cells that are squares, or in space have one for each face.
struct Squares(Vec<[u32; 4]>, bool);

impl DiagramCells for Squares {
    fn measure(&self, _: usize) -> f64 {
        1.0
    }

    fn across(&self, _: usize) -> &[u32] {
        &[0, 1, u32::MAX]
    }

    fn faces(&self, site: usize, visit: &mut dyn FnMut(&[u32])) {
        (0..if self.1 { 3 } else { 1 }).for_each(|_| visit(&self.0[site % self.0.len()]));
    }
}

/// Gives the stop that ended it, and panics at any other error.
type Job<'a> = &'a (dyn Fn(Control) -> Option<Stop> + Sync);

fn written(result: Result<(), delone_io::write::WriteError>) -> Option<Stop> {
    result.err().map(|error| error.stop().unwrap_or_else(|| panic!("{error}")))
}

fn options(ascii: bool) -> Options {
    let mut options = Options::default();
    options.ascii = ascii;
    options
}

fn for_each_writer(mut test: impl FnMut(&str, Job)) {
    let (xy, z) = grid_points();
    let xyz: Vec<_> = xy.iter().zip(&z).map(|(&[x, y], &z)| [x, y, z]).collect();
    let triangles: Vec<_> = squares().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    let tetrahedra: Vec<_> = squares().collect();
    let segments: Vec<_> = squares().map(|[a, b, ..]| [a, b]).collect();
    let markers = vec![1; segments.len()];
    let (flat, solid) = (MeshView::planar(&xy, Some(&z)), MeshView::spatial(&xyz));
    let terrain = flat.with_cells(&triangles).with_segments(&segments, &markers);
    for (mesh, names) in [
        (flat, "txt npy png"),
        (terrain, "obj ply off stl node ele neigh poly edge vtu vtk msh geojson svg png"),
        (terrain, "shp dxf landxml glb"),
        (solid.with_cells(&tetrahedra), "obj svg png"),
    ] {
        for format in names.split(' ').map(|name| Format::from_name(name).unwrap()) {
            test(&format!("{} as {format:?}", mesh.shape().name()), &|control| {
                written(format.write_under(&mesh, options(true), &mut sink(), control))
            });
        }
    }
    for (vertices, is_solid, names) in
        [(flat, false, "geojson vtu png shp"), (solid, true, "obj vtu svg")]
    {
        let cells = Squares(tetrahedra.clone(), is_solid);
        for format in names.split(' ').map(|name| Format::from_name(name).unwrap()) {
            test(&format!("diagram as {format:?}"), &|control| {
                let view = DiagramView::new_under(vertices, vertices, &cells, control);
                written(view.and_then(|view| {
                    view.write_under(format, options(false), &mut sink(), control)
                }))
            });
        }
    }
    let (ring_ends, polygon_ends): (Vec<_>, Vec<_>) =
        (1..=xy.len() / 4).map(|k| (4 * k, k)).unzip();
    let polygons = FeatureView::polygons(&xy, &ring_ends, &polygon_ends);
    for format in [Format::GeoJson, Format::Shx, Format::Dbf, Format::Dxf, Format::Svg, Format::Png]
    {
        test(&format!("polygons as {format:?}"), &|control| {
            written(polygons.write_under(format, &mut sink(), control))
        });
    }
    let heights = z.repeat(8);
    let grid = GridView::new(&heights, 400, [0.0; 2], 1.0).unwrap();
    for format in [GridFormat::Asc, GridFormat::Tiff, GridFormat::Png] {
        test(&format!("grid as {format:?}"), &|control| {
            written(grid.write_under(format, &mut sink(), control))
        });
    }
}

/// What our writers never make: nodes with scattered tags, and arrays in zlib.
fn foreign_files(xyz: &[[f64; 3]]) -> [(&'static str, Vec<u8>); 2] {
    let row = |(k, [x, y, z]): (usize, &[f64; 3])| format!("{} {x} {y} {z}\n", 2 * k + 1);
    let (count, rows) = (xyz.len(), xyz.iter().enumerate().map(row).collect::<String>());
    let msh = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{count}\n{rows}$EndNodes\n");

    let raw: Vec<u8> = xyz.as_flattened().iter().flat_map(|x| x.to_le_bytes()).collect();
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(&raw).unwrap();
    let packed = encoder.finish().unwrap();
    let sizes = [1, raw.len(), 0, packed.len()].map(|size| (size as u32).to_le_bytes()).concat();
    let xml = format!(
        "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor'>\
         <Piece NumberOfPoints='{count}'><Points><DataArray type='Float64' format='appended' \
         offset='0'/></Points></Piece><AppendedData encoding='raw'>_"
    );
    [("scattered.msh", msh.into()), ("zlib.vtu", [xml.into(), sizes, packed].concat())]
}

fn for_each_reader(mut test: impl FnMut(&str, Job)) {
    let (xy, z) = grid_points();
    let xyz: Vec<_> = xy.iter().zip(&z).map(|(&[x, y], &z)| [x, y, z]).collect();
    let triangles: Vec<_> = squares().map(|[a, b, c, _]| [a, b, c]).collect();
    let values =
        ["red", "green", "blue"].map(|name| Attribute::new(name, ValueKind::F64, z.clone()));
    let points = MeshView::planar(&xy, Some(&z)).with_point_attributes(&values);
    let mesh = points.with_cells(&triangles);
    let mut reads = |name: &str, bytes: &[u8], flags: &str, is_mesh: bool| {
        test(name, &|control| {
            let source = Source::reader(name, bytes).with_control(control);
            let error = match is_mesh {
                true => read::mesh(source, &reading::options(flags)).err(),
                false => read::geometry(source, &reading::options(flags)).err(),
            };
            error.map(|error| error.stop().unwrap_or_else(|| panic!("{error}")))
        });
    };
    let bytes = |name: &str, view: &MeshView, ascii| {
        let mut bytes = Vec::new();
        Format::from_name(name).unwrap().write(view, options(ascii), &mut bytes).unwrap();
        bytes
    };
    for (ascii, names) in [(true, "obj off ply stl vtu vtk msh"), (false, "ply stl vtu vtk msh")] {
        for name in names.split(' ') {
            let label = format!("{}.{name}", if ascii { "text" } else { "binary" });
            reads(&label, &bytes(name, &mesh, ascii), "", true);
        }
    }
    for name in ["csv", "geojson"] {
        reads(&format!("points.{name}"), &bytes(name, &points, true), "", false);
    }
    reads("a.npy", &bytes("npy", &points, false), "--columns=2,1 --weights=3", false);
    reads("a.geojson", &bytes("geojson", &mesh.with_point_attributes(&[]), true), "", false);
    let segments: Vec<_> = squares().map(|[a, b, ..]| [a, b]).collect();
    reads("a.poly", &bytes("poly", &points.with_cells(&segments), true), "", false);
    reads("a.txt.gz", &reading::gzip(&bytes("txt", &points, true)), "", false);
    reads("a.las", &reading::las(&xyz, 3, 34, None), "", false);
    reads("a.laz", &reading::las(&xyz, 7, 36, Some(15_000)), "", false);
    reads("a.shp", &bytes("shp", &mesh, false), "", false);
    for format in [GridFormat::Asc, GridFormat::Tiff] {
        let mut file = Vec::new();
        GridView::new(&z.repeat(4), 400, [0.0; 2], 1.0).unwrap().write(format, &mut file).unwrap();
        reads(&format!("{format:?}"), &file, "", false);
    }
    foreign_files(&xyz).iter().for_each(|(name, bytes)| reads(name, bytes, "", false));
}

/// On two threads, whatever the machine has.
fn for_each_job(test: impl Fn(&str, Job) + Sync) {
    let _turn = turn();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.install(|| {
        for_each_writer(&test);
        for_each_reader(&test);
    });
}

#[test]
fn refused_memory_is_an_error() {
    for_each_job(|name, job| {
        // Each of the first blocks, and then a sample, since pictures ask for many alike.
        let mut granted = 0;
        loop {
            eprintln!("{name}, after {granted} blocks");
            GRANTS.store(granted, Relaxed);
            let stop = job(Control::new());
            let was_refused = GRANTS.swap(isize::MAX, Relaxed) < 0;
            assert_eq!(matches!(stop, Some(Stop::OutOfMemory { .. })), was_refused, "{name}");
            if !was_refused {
                return assert!(granted > 0 || name == "grid as Png", "{name} needs nothing large");
            }
            granted += if granted < 24 { 1 } else { granted };
        }
    });
}

#[test]
fn the_limit_bounds_what_is_held() {
    /// The buffers through which a file streams are not counted.
    const BUFFERS: usize = 3 * MIB / 2;
    for_each_job(|name, job| {
        let run = |control| {
            let before = HELD.load(Relaxed);
            PEAK.store(before, Relaxed);
            (job(control), PEAK.load(Relaxed) - before)
        };
        let (stop, needed) = run(Control::new());
        assert_eq!(stop, None, "{name}");
        assert_eq!(
            run(Control::new().memory_limit(needed * 5 / 4 + MIB)).0,
            None,
            "{name}: {needed}"
        );
        for limit in [needed / 8, needed / 2] {
            let (stop, peak) = run(Control::new().memory_limit(limit));
            assert!(stop.is_none_or(|stop| stop == Stop::MemoryLimit { limit }), "{name}");
            assert!(peak <= limit + BUFFERS, "{name} held {peak} under a limit of {limit}");
        }
    });
}

#[test]
fn an_interrupt_at_any_report_ends_the_work() {
    for_each_job(|name, job| {
        let run = |fatal: usize| {
            let (flag, reports) = (AtomicBool::new(false), AtomicUsize::new(0));
            let observer = |progress: Progress| {
                assert!(progress.total.is_none_or(|total| progress.done <= total), "{name}");
                flag.fetch_or(reports.fetch_add(1, Relaxed) >= fatal, Relaxed);
            };
            let stop = job(Control::new().interrupt(&flag).progress(&observer));
            (stop, reports.into_inner())
        };
        let (stop, reports) = run(usize::MAX);
        assert!(stop.is_none() && reports > 0, "{name}");
        for fatal in [0, reports / 2, reports - 1] {
            let (stop, reports) = run(fatal);
            assert_eq!(stop, Some(Stop::Interrupted), "{name}");
            // The other thread may finish the task that it has.
            assert!(reports <= fatal + 3, "{name}: {reports} reports, interrupted at {fatal}");
        }
    });
}

#[test]
fn a_stopped_save_keeps_the_old_files_and_leaves_no_other() {
    let (_turn, folder) = (turn(), tempfile::tempdir().unwrap());
    let (xy, _) = grid_points();
    let triangles: Vec<_> = squares().map(|[a, b, c, _]| [a, b, c]).collect();
    let mesh = MeshView::planar(&xy, None).with_cells(&triangles);
    let names = ["m.ele", "m.node", "m.png"];
    names.iter().for_each(|name| std::fs::write(folder.path().join(name), "old").unwrap());
    let save = |name, control| {
        written(save_under(&folder.path().join(name), &mesh, options(false), control))
    };

    // Once the first file of the pair is written, and the second begun.
    let flag = AtomicBool::new(false);
    let observer = |_| _ = flag.fetch_or(folder.path().read_dir().unwrap().count() == 5, Relaxed);
    assert_eq!(
        save("m.ele", Control::new().interrupt(&flag).progress(&observer)),
        Some(Stop::Interrupted)
    );
    assert_eq!(
        save("m.png", Control::new().memory_limit(MIB)),
        Some(Stop::MemoryLimit { limit: MIB })
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), names.len());
    assert!(names.iter().all(|name| std::fs::read(folder.path().join(name)).unwrap() == b"old"));
}

#[test]
fn progress_counts_the_bytes_of_a_file_and_its_companion() {
    let (_turn, folder) = (turn(), tempfile::tempdir().unwrap());
    let (xy, z) = grid_points();
    let (path, mesh) =
        (folder.path().join("m.ele"), MeshView::planar(&xy, Some(&z)).with_cells(&[[0, 1, 2]]));
    save_under(&path, &mesh, options(false), Control::new()).unwrap();
    let seen = Mutex::new(Vec::new());
    let observer = |progress: Progress| seen.lock().unwrap().push((progress.done, progress.total));
    let source = Source::path(&path).with_control(Control::new().progress(&observer));
    read::mesh(source, &reading::options("")).unwrap();
    let (seen, size) =
        (seen.into_inner().unwrap(), path.with_extension("node").metadata().unwrap().len());
    assert!(seen.contains(&(size, Some(size))), "{seen:?}");
    assert!(seen.iter().any(|&(done, total)| done < size && total == Some(size)), "{seen:?}");
}
