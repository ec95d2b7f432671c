//! Whatever is written reads back bit for bit, over the whole range of doubles.

use std::collections::BTreeMap;

use delone_io::read::{self, Cells, ReadOptions};
use delone_io::write::{self, MeshView, Options};
use delone_io::{Attribute, ValueKind};
use delone_workloads::Random;

const SEEDS: std::ops::Range<u64> = 0..40;

/// Any finite double, with the awkward ones more often than chance would have them.
fn double(random: &mut Random) -> f64 {
    const AWKWARD: [f64; 8] = [0.0, -0.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, f64::MIN, 1e16, 0.1];
    match random.below(4) {
        0 => AWKWARD[random.below(AWKWARD.len())],
        1 => random.below(2001) as f64 - 1000.0,
        2 => 4e6 + random.unit(),
        _ => Some(f64::from_bits(random.bits())).filter(|x| x.is_finite()).unwrap_or(1.0),
    }
}

struct Sample {
    points: Vec<[f64; 3]>,
    attributes: Vec<Attribute>,
    tetrahedra: Vec<[u32; 4]>,
    options: Options,
}

fn sample(seed: u64) -> Sample {
    let random = &mut Random::new(seed);
    // One sample is large enough to be written and read in several chunks.
    let count = if seed == 0 { 20_000 } else { 4 + random.below(40) };
    let points = (0..count).map(|_| [(); 3].map(|()| double(random))).collect();
    let kinds = [ValueKind::U8, ValueKind::U16, ValueKind::I32, ValueKind::F32, ValueKind::F64];
    let mut value = |kind| match (kind, random.bits()) {
        (ValueKind::U8, bits) => f64::from(bits as u8),
        (ValueKind::U16, bits) => f64::from(bits as u16),
        (ValueKind::I32, bits) => f64::from(bits as i32),
        (_, bits) if bits % 16 == 0 => f64::NAN,
        (ValueKind::F32, bits) => f64::from(bits as i32 as f32 / 7e3),
        _ => double(random),
    };
    let attribute = |&kind: &ValueKind| {
        Attribute::new(format!("{kind:?}"), kind, (0..count).map(|_| value(kind)).collect())
    };
    let attributes = kinds[seed as usize % 6..].iter().map(attribute).collect();
    let cell = |first: usize| [0, 1, 2, 3].map(|step| ((first + step) % count) as u32);
    let tetrahedra = (0..1 + random.below(count)).map(|_| cell(random.below(count))).collect();
    let mut options = Options::default();
    options.ascii = seed % 4 < 2;
    Sample { points, attributes, tetrahedra, options }
}

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|x| if x.is_nan() { u64::MAX } else { x.to_bits() }).collect()
}

#[track_caller]
fn assert_same(sample: &Sample, input: &read::Input, with_attributes: bool, context: &str) {
    let cloud = &input.cloud;
    assert!(
        bits(cloud.positions.as_flattened()) == bits(sample.points.as_flattened()),
        "{context}"
    );
    // Text has only as many digits of a single as tell it from the next.
    let values = |attribute: &Attribute| match &attribute.name[..] {
        "F32" => attribute.values.iter().map(|&x| f64::from(x as f32)).collect(),
        _ => attribute.values.clone(),
    };
    let named = |attributes: &[Attribute]| -> BTreeMap<_, _> {
        attributes.iter().map(|a| (a.name.clone(), bits(&values(a)))).collect()
    };
    let expected = if with_attributes { &sample.attributes[..] } else { &[] };
    assert!(named(&cloud.attributes) == named(expected), "{context}: attributes");
}

#[test]
fn meshes() {
    let folder = tempfile::tempdir().unwrap();
    for seed in SEEDS {
        let sample = sample(seed);
        let triangles: Vec<_> = sample.tetrahedra.iter().map(|&[a, b, c, _]| [a, b, c]).collect();
        let (xy, z): (Vec<_>, Vec<_>) = sample.points.iter().map(|&[x, y, z]| ([x, y], z)).unzip();
        let terrain = MeshView::planar(&xy, Some(&z)).with_cells(&triangles);
        let solid = MeshView::spatial(&sample.points).with_cells(&sample.tetrahedra);
        for (mesh, cells, formats) in [
            (
                terrain,
                Cells::Triangles(triangles.clone()),
                &["obj", "off", "ply", "ele", "vtu", "vtk", "msh"][..],
            ),
            (solid, Cells::Tetrahedra(sample.tetrahedra.clone()), &["ele", "vtu", "vtk", "msh"]),
        ] {
            for format in formats {
                let (path, context) =
                    (folder.path().join(format!("m.{format}")), format!("{format}, seed {seed}"));
                write::save(&path, &mesh.with_point_attributes(&sample.attributes), sample.options)
                    .unwrap();
                let back = read::mesh(&path, &ReadOptions::default()).expect(&context);
                assert!(back.cells == cells, "{context}");
                assert_same(&sample, &back.input, !["obj", "off"].contains(format), &context);
            }
        }
    }
}

#[test]
fn point_sets() {
    let folder = tempfile::tempdir().unwrap();
    for seed in SEEDS {
        let sample = sample(seed);
        let cloud = MeshView::spatial(&sample.points).with_point_attributes(&sample.attributes);
        for format in
            ["txt", "csv", "node", "ply", "obj", "off", "npy", "vtu", "vtk", "msh", "geojson"]
        {
            let (path, context) =
                (folder.path().join(format!("p.{format}")), format!("{format}, seed {seed}"));
            write::save(&path, &cloud, sample.options).unwrap();
            let back = read::points(&path, &ReadOptions::default()).expect(&context);
            assert_same(&sample, &back, !["obj", "off", "npy"].contains(&format), &context);
        }
    }
}

#[test]
fn text_stl_keeps_the_corners_of_every_triangle() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.stl");
    for sample in SEEDS.map(sample).filter(|sample| sample.options.ascii) {
        let triangles: Vec<_> = sample.tetrahedra.iter().map(|&[a, b, c, _]| [a, b, c]).collect();
        write::save(
            &path,
            &MeshView::spatial(&sample.points).with_cells(&triangles),
            sample.options,
        )
        .unwrap();
        let back = read::points(&path, &ReadOptions::default()).unwrap().cloud.positions;
        let corners: Vec<_> =
            triangles.as_flattened().iter().flat_map(|&v| sample.points[v as usize]).collect();
        assert!(bits(back.as_flattened()) == bits(&corners));
    }
}
