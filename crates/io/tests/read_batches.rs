//! A file in batches gives what it gives whole, under a limit that the whole would pass.

mod reading;

use delone_io::read::{self, Input, ReadError, Source};
use delone_io::write::{Format, GridFormat, GridView, MeshView, Options};
use delone_io::{Attribute, Control, Stop, ValueKind};
use delone_workloads::Random;

const COUNT: usize = 150_000;

fn points() -> Vec<[f64; 3]> {
    let mut random = Random::new(1);
    (0..COUNT).map(|_| [(); 3].map(|()| random.below(4000) as f64 / 4.0)).collect()
}

fn table(head: &str, row: impl Fn(usize, [f64; 3]) -> String) -> Vec<u8> {
    let rows = points().into_iter().enumerate().map(|(at, point)| row(at, point) + "\n");
    (head.to_owned() + &rows.collect::<String>()).into()
}

fn joined(source: Source, flags: &str) -> Result<Input, ReadError> {
    let (source, mut batches) = (source.with_control(Control::new().memory_limit(3 << 20)), vec![]);
    let mut input = read::in_batches(source, &reading::options(flags), &mut |batch| {
        batches.push(batch);
        true
    })?;
    for batch in batches {
        assert_eq!(batch.cloud.has_z, input.cloud.has_z);
        input.cloud.positions.extend(batch.cloud.positions);
        for all in input.cloud.attributes.iter_mut().chain(&mut input.weights) {
            let mut columns = batch.cloud.attributes.iter().chain(&batch.weights);
            all.values
                .extend(columns.find(|it| it.name == all.name).iter().flat_map(|it| &it.values));
            all.values.resize(input.cloud.positions.len(), f64::NAN);
        }
    }
    Ok(input)
}

/// `says` is part of the error, or of a warning.
#[track_caller]
fn agrees(name: &str, bytes: &[u8], flags: &str, says: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    let outcomes =
        [read::geometry(&path, &reading::options(flags)), joined(Source::path(&path), flags)];
    let [whole, parts] = outcomes.map(|outcome| match outcome {
        Err(error) => (error.to_string(), vec![]),
        Ok(Input { cloud, weights, warnings, columns, crs, degrees, has_faces, .. }) => {
            let (names, values): (Vec<_>, Vec<_>) =
                cloud.attributes.into_iter().chain(weights).map(|it| (it.name, it.values)).unzip();
            let all = [cloud.positions.into_flattened(), values.concat()].concat();
            let words = (warnings, names, columns, crs, degrees, has_faces, cloud.has_z);
            (format!("{words:?}"), all.into_iter().map(f64::to_bits).collect())
        }
    });
    assert_eq!(whole.0, parts.0);
    assert!(whole.1 == parts.1 && whole.0.contains(says), "{}", whole.0);
}

#[test]
fn tables_are_judged_by_all_their_rows() {
    let file = table("lon,lat,z,class,late,blank\n", |at, [x, y, z]| match at {
        9 => "0,0,-9999,7,,".into(),
        ..100_000 => format!("{},{},{z},1,,", x / 8.0, y / 16.0),
        100_000 => "0,91,-9999,2,5,".into(),
        _ => format!("1,1,{z},3,,"),
    });
    agrees("a.csv", &file, "", "-9999.0 at 2 of");
    agrees("a.csv", &file, "--class=1 --weights=z --columns=1,2", "ByNames");
    agrees("a.csv", &file, "--class=2 --bare", "at 1 of");
    agrees("a.csv", &file, "--class=4", "the file has 1, 2, 3, 7");
    agrees("a.csv", &file, "--class=4 --may-be-empty", "true)");
    agrees("a.csv.gz", &reading::gzip(&[&file[..], b"1,x\n"].concat()), "", "line 150002");
    let scan = |at, [x, y, z]: [f64; 3]| format!("{x} {y} {z} 5 0 0 {}", 9 * u8::from(at == 0));
    agrees("a.pts", &table("150000\n", scan), "", "blue");
    agrees("a.pts", &table("150001\n", scan), "", "after 150000 of");
    agrees("a.txt", &table("2 150000\n", |_, [x, ..]| format!("{x} 0.5")), "", "count the");
    for (gap, says) in [(0, "counts upward"), (1, "column 3")] {
        let row = |at, [x, ..]: [f64; 3]| format!("{} {x} 0", at + gap * usize::from(at > 70_000));
        agrees("a.txt", &table("", row), "", says);
    }
}

#[test]
fn lidar_is_streamed_whatever_its_chunks() {
    for (format, size, chunk) in [(3, 34, None), (0, 20, Some(3000)), (6, 30, Some(200_000))] {
        let withheld = [0, 0, if format < 6 { 0x80 } else { 0x04 }];
        let file = reading::flagged_las(&points(), format, size, chunk, &withheld);
        agrees("a.laz", &file, "--class=2 --weights=intensity", "25000 points are flagged");
        agrees("a.laz", &file.repeat(2), "--keep-withheld --bare", "is not read");
        agrees("a.laz", &file[..file.len() - 99], "", "cut short");
    }
}

#[test]
fn other_formats_are_streamed_or_say_that_they_are_not() {
    let (points, ramp) = (points(), Vec::from_iter((0..COUNT).map(|at| (at % 256) as f64)));
    let colors =
        ["red", "green", "blue"].map(|name| Attribute::new(name, ValueKind::U8, ramp.clone()));
    let view = MeshView::spatial(&points).with_point_attributes(&colors);
    let bytes = |format: Format, view: MeshView, ascii| {
        let (mut options, mut file) = (Options::default(), Vec::new());
        options.ascii = ascii;
        format.write(&view, options, &mut file).map(|()| file).unwrap()
    };
    let mesh = view.with_cells(&[[0, 1, 2]]);
    for (format, ascii) in [(Format::Ply, true), (Format::Ply, false), (Format::Obj, true)] {
        agrees(
            &format!("a.{}", format.name()),
            &bytes(format, mesh, ascii),
            "--columns=2,1",
            "source_z",
        );
    }
    let mut npy = bytes(Format::Npy, view, false);
    agrees("a.npy", &npy, "--weights=3", "weight");
    npy[128 + 24 * 140_000..][..8].fill(0xff);
    agrees("a.npy", &npy, "", "x of point 140001");
    npy[10..127].copy_from_slice(
        format!(
            "{:117}",
            "{'descr': [('x', '<f8'), ('y', '<f8'), ('w', '<f8')], 'shape': (5000000000,)}"
        )
        .as_bytes(),
    );
    let error = joined(Source::reader("a.npy", &npy[..]), "--weights=w --columns=y,x").unwrap_err();
    assert!(error.to_string().contains("y of point 140001"), "{error}");
    let mut asc = Vec::new();
    GridView::new(&ramp, 500, [0.0; 2], 1.0).unwrap().write(GridFormat::Asc, &mut asc).unwrap();
    agrees("a.asc", &asc, "", "column 3");
    let error =
        joined(Source::reader("a.off", &bytes(Format::Off, mesh, true)[..]), "").unwrap_err();
    assert!(error.stop().is_some() && error.to_string().contains("is read whole"), "{error}");
}

#[test]
fn texts_are_named_and_the_taker_may_stop() {
    let file = table("x,y,z,id\n", |at, _| if at == 99_999 { "0,0,0,a" } else { "0,0,0,1" }.into());
    let source = || Source::reader("a.csv", &file[..]);
    let input = joined(source(), "").unwrap();
    assert!(input.cloud.attributes.is_empty());
    assert_eq!(input.warnings, ["columns of text are left out: `id`"]);
    let error = read::in_batches(source(), &reading::options(""), &mut |_| false).unwrap_err();
    assert_eq!(error.stop(), Some(Stop::Interrupted));
}
