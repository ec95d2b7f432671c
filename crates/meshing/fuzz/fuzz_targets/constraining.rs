//! Any constraints, refined or not, give a mesh that passes the checker, or an error that says why not.

#![no_main]

use delone_meshing::{Builder, Error, Mesh};
use delone_meshing_fuzz::Dice;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let dice = &mut Dice::new(bytes);
    let builder =
        Builder::new().min_angle([0.0, 0.0, 20.0, 33.0][dice.below(4)]).max_added_points(400);
    let points = dice.points(20);
    let constraints = dice.constraints(points.len(), 16);
    match builder.triangulate(&points, &constraints) {
        Ok(mesh) => {
            mesh.verify(&constraints).unwrap();
            assert!(mesh.find_cell(mesh.points()[mesh.cells()[0][0] as usize]).is_some());
            assert_eq!(Mesh::from_bytes(&mesh.to_bytes()).unwrap().cells(), mesh.cells());
        }
        Err(Error::Collinear | Error::EmptyDomain | Error::OverBudget { .. }) => {}
        Err(error) => assert!(points.is_empty(), "{error}"),
    }
});
