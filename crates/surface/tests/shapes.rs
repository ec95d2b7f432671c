//! Shapes whose genus and volume are known, and points that are of no surface.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};

use delone::Control;
use delone_io::read::{self, Cells};
use delone_workloads::{Random, Spatial};

struct Found {
    used: usize,
    /// Vertices less edges plus faces.
    euler: i64,
    rim: usize,
    volume: f64,
}

fn volume(points: &[[f64; 3]], faces: &[[u32; 3]]) -> f64 {
    let cone = |face: &[u32; 3]| {
        let [a, b, c] = face.map(|it| points[it as usize]);
        (0..3)
            .map(|k| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]))
            .sum::<f64>()
    };
    faces.iter().map(cone).sum::<f64>() / 6.0
}

/// Of a surface that must be an oriented manifold.
fn through(points: &[[f64; 3]], is_open: bool) -> Found {
    let make = if is_open { delone_surface::open } else { delone_surface::closed };
    let faces = make(&delone::tetrahedralize(points).unwrap(), Control::new()).unwrap();
    let mut rings = BTreeMap::<u32, BTreeMap<u32, u32>>::new();
    for &[a, b, c] in &faces {
        for [vertex, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            assert_eq!(rings.entry(vertex).or_default().insert(from, to), None);
        }
    }
    let mut rim = 0;
    for ring in rings.values() {
        let reached = BTreeSet::from_iter(ring.values());
        let start = ring.keys().find(|it| !reached.contains(it));
        rim += usize::from(start.is_some());
        let walk = std::iter::successors(start.or(ring.keys().next()), |it| ring.get(it));
        assert_eq!(
            BTreeSet::from_iter(walk.take(ring.len()).filter(|it| ring.contains_key(it))).len(),
            ring.len()
        );
    }
    assert!(is_open || rim == 0);
    let euler = rings.len() as i64 - (faces.len() + rim) as i64 / 2;
    Found { used: rings.len(), euler, rim, volume: volume(points, &faces) }
}

fn sampled(count: usize, shape: impl Fn([f64; 2]) -> [f64; 3]) -> Vec<[f64; 3]> {
    let mut random = Random::new(1);
    (0..count).map(|_| shape(random.in_unit_box())).collect()
}

fn torus([u, v]: [f64; 2]) -> [f64; 3] {
    let width = 3.0 + (TAU * v).cos();
    [width * (TAU * u).cos(), width * (TAU * u).sin(), (TAU * v).sin()]
}

#[test]
fn a_torus_has_genus_one() {
    let rows = (0..4000).map(|k| torus([f64::from(k / 40) / 100.0, f64::from(k % 40) / 40.0]));
    let tiny = Vec::from_iter(sampled(2000, torus).into_iter().map(|at| at.map(|x| x * 1e-200)));
    assert_eq!((through(&tiny, false).used, through(&tiny, false).euler), (2000, 0));
    for points in [sampled(6000, torus), rows.collect()] {
        let found = through(&points, false);
        assert_eq!((found.used, found.euler), (points.len(), 0));
        assert!((found.volume / (6.0 * PI * PI) - 1.0).abs() < 0.01, "{}", found.volume);
    }
}

#[test]
fn noise_does_not_empty_a_body() {
    for seed in 0..6 {
        let mut random = Random::new(seed);
        let mut shake = |x: f64| x + 0.17 * (random.in_unit_box::<3>().iter().sum::<f64>() - 1.5);
        let points = Vec::from_iter(sampled(8000, torus).into_iter().map(|at| at.map(&mut shake)));
        let found = through(&points, false);
        assert!((found.volume / (6.0 * PI * PI) - 1.0).abs() < 0.1, "{seed}: {}", found.volume);
    }
}

#[test]
fn an_open_surface_keeps_its_rim() {
    let sheet = sampled(3000, |[x, y]| [x, y, 0.1 * (9.0 * x).sin() * (7.0 * y).cos()]);
    let tube = sampled(3000, |[u, v]| torus([u / 2.0, v]));
    for (points, euler) in [(sheet, 1), (tube, 0)] {
        let found = through(&points, true);
        assert!(
            found.used > 2990 && (30..300).contains(&found.rim),
            "{} {}",
            found.used,
            found.rim
        );
        // The sheet may have a pinhole.
        assert!((0..=euler).contains(&found.euler), "{}", found.euler);
    }
}

#[test]
fn any_points_give_a_manifold() {
    for ((_, kind), count) in Spatial::ALL.into_iter().flat_map(|it| [(it, 4), (it, 9), (it, 1500)])
    {
        let points = kind.generate(count, 1);
        let is_flat = delone::tetrahedralize(&points).unwrap().cells().is_empty();
        assert!(is_flat || through(&points, false).used >= 4);
        through(&points, true);
    }
}

#[test]
#[ignore = "needs DELONE_CORPUS"]
fn real_scans_keep_their_points_and_volume() {
    let corpus = std::path::PathBuf::from(std::env::var_os("DELONE_CORPUS").unwrap());
    for name in ["bunny", "horse"] {
        let mesh =
            read::mesh(corpus.join(format!("scans/{name}.ply")), &Default::default()).unwrap();
        let (Cells::Triangles(mut faces), points) = (mesh.cells, mesh.input.cloud.positions) else {
            panic!()
        };
        // The scan's own mesh has holes, each of which a fan closes.
        let edges =
            BTreeSet::from_iter(faces.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]));
        let mut rim =
            BTreeMap::from_iter(edges.iter().filter(|it| !edges.contains(&(it.1, it.0))).copied());
        while let Some((hub, mut at)) = rim.pop_first() {
            while let Some(next) = rim.remove(&at) {
                faces.push([hub, next, std::mem::replace(&mut at, next)]);
            }
        }
        let (found, own) = (through(&points, false), volume(&points, &faces).abs());
        println!(
            "{name}: {} of {}, Euler {}, volume {}",
            found.used,
            points.len(),
            found.euler,
            found.volume / own
        );
        let open = through(&points, true);
        assert!(open.used * 100 > points.len() * 99 && open.rim < 500);
        assert!(found.used * 100 > points.len() * 99 && (found.volume / own - 1.0).abs() < 0.01);
    }
}
