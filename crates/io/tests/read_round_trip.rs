//! What the writers write, the readers read back bit for bit.

mod reading;

use delone_io::read::{self, Cells};
use delone_io::write::{self, MeshView};
use delone_io::{Attribute, ValueKind};
use delone_workloads::Random;

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

/// Any finite double, or a plain one.
fn value(random: &mut Random) -> f64 {
    let any = f64::from_bits(random.bits());
    match random.below(4) {
        0 if any.is_finite() => any,
        1 => random.below(100) as f64 - 50.0,
        2 => -0.0,
        _ => random.normal(),
    }
}

#[test]
fn seeded_meshes_survive_every_format() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..12 {
        let random = &mut Random::new(seed);
        let count = 4 + random.below(if seed < 2 { 6000 } else { 40 });
        let points: Vec<[f64; 3]> = (0..count).map(|_| [(); 3].map(|()| value(random))).collect();
        let weights = (0..count).map(|_| value(random)).collect();
        let attributes = [Attribute::new("w", ValueKind::F64, weights)];
        let tetrahedra: Vec<[u32; 4]> =
            (0..2 * count).map(|_| [(); 4].map(|()| random.below(count) as u32)).collect();
        let triangles: Vec<[u32; 3]> = tetrahedra.iter().map(|&[a, b, c, _]| [a, b, c]).collect();
        let (xy, z): (Vec<_>, Vec<_>) = points.iter().map(|&[x, y, z]| ([x, y], z)).unzip();
        let cloud = MeshView::spatial(&points).with_point_attributes(&attributes);
        let terrain = MeshView::planar(&xy, Some(&z)).with_point_attributes(&attributes);
        let mut options = write::Options::default();
        options.ascii = seed % 2 == 0;
        for (view, cells, extensions) in [
            (cloud, None, "txt csv node npy ply geojson"),
            (
                terrain.with_cells(&triangles),
                Some(Cells::Triangles(triangles.clone())),
                "ele ply vtu vtk msh obj off",
            ),
            (
                cloud.with_cells(&tetrahedra),
                Some(Cells::Tetrahedra(tetrahedra.clone())),
                "ele vtu vtk msh",
            ),
        ] {
            for extension in extensions.split(' ') {
                let path = folder.path().join("a").with_extension(extension);
                write::save(&path, &view, options).unwrap();
                let settings = reading::options("--3d");
                let input = match &cells {
                    None => read::points(&path, &settings).unwrap(),
                    Some(cells) => {
                        let mesh = read::mesh(&path, &settings).unwrap();
                        assert!(mesh.cells == *cells, "cells of {extension}, seed {seed}");
                        mesh.input
                    }
                };
                let found = bits(input.cloud.positions.as_flattened());
                assert!(found == bits(points.as_flattened()), "{extension}, seed {seed}");
                if !matches!(extension, "obj" | "off" | "npy") {
                    let found = input.cloud.attributes.first().map(|w| bits(&w.values));
                    assert!(
                        found == Some(bits(&attributes[0].values)),
                        "w in {extension}, seed {seed}"
                    );
                }
            }
        }
    }
}
