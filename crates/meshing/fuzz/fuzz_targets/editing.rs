//! After any edit or refinement, made or refused, a constrained mesh passes the checker.

#![no_main]

use delone_meshing::{Builder, Error, Mesh};
use delone_meshing_fuzz::Dice;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let dice = &mut Dice::new(bytes);
    let points = dice.points(10);
    let Ok(mut mesh) = delone_meshing::triangulate(&points, &dice.constraints(points.len(), 6))
    else {
        return;
    };
    for _ in 0..24 {
        let (count, segments) = (mesh.points().len(), mesh.constraints().segment_count());
        let outcome = match dice.below(9) {
            _ if dice.is_spent() => break,
            0 | 1 => mesh.insert_all(&dice.points(4)).map(drop),
            2 | 3 => mesh.remove_all(&[dice.index(count), dice.index(count)]),
            4 => mesh.add_segment([dice.index(count), dice.index(count)], 0).map(drop),
            5 => mesh.add_constraints(&dice.constraints(count, 3)).map(drop),
            6 => mesh.remove_segment(dice.index(segments)),
            7 => Mesh::from_bytes(&mesh.to_bytes()).map(|copy| mesh = copy),
            _ => Builder::new().min_angle(20.0).max_added_points(60).refine(&mut mesh).map(drop),
        };
        assert!(
            !matches!(outcome, Err(Error::Delaunay(_) | Error::Stopped(_) | Error::Damaged)),
            "{outcome:?}"
        );
        mesh.verify(mesh.constraints()).unwrap();
    }
    mesh.interpolate(&vec![1.0; mesh.input_count()]).unwrap();
    assert_eq!(Mesh::from_bytes(&mesh.to_bytes()).unwrap().cells(), mesh.cells());
});
