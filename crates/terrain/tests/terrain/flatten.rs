use delone::Control;
use delone_terrain::Lakes;
use delone_workloads::Random;

use crate::{grounds, height_at, is_in, star};

#[test]
fn a_lake_is_level_at_the_lowest_of_its_shore_and_its_island_stays() {
    for ground in grounds(5) {
        let (random, before) = (&mut Random::new(7), delone::triangulate(&ground.points).unwrap());
        let mut ring = |center, radius| star(random, ground.at(center), radius, 9);
        let (lake, island, pond) =
            (ring([12.0, 17.0], 8.0), ring([12.0, 17.0], 3.0), ring([19.0, 26.0], 2.0));
        let mut lakes = Lakes::new();
        lakes.add([lake.clone(), island.clone()], None).add([pond.clone()], Some(-5.0));
        lakes.add([ring([900.0, 0.0], 5.0)], Some(0.0));
        let (mesh, heights) =
            lakes.flatten(&ground.points, &ground.heights, Control::new()).unwrap();

        let sides = [&lake, &island].map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let samples = sides.into_iter().flatten().flat_map(|(a, b)| {
            (0..2000).map(move |k| {
                [0, 1].map(|axis| a[axis] + f64::from(k) / 2000.0 * (b[axis] - a[axis]))
            })
        });
        let shore =
            before.interpolate_linear(&ground.heights, &Vec::from_iter(samples), f64::NAN).unwrap();
        let lowest = shore.into_iter().fold(f64::NAN, f64::min);
        let is_wet = |at| is_in(&lake, at) && !is_in(&island, at);
        for at in
            ground.places(random, 400).into_iter().filter(|&at| is_wet(at) || is_in(&pond, at))
        {
            let found = height_at(mesh.points(), mesh.cells(), &heights, at).unwrap();
            let expected = if is_wet(at) { lowest } else { -5.0 };
            assert!(
                found <= expected + 1e-6 && found > expected - 0.02,
                "{}: {found} {expected}",
                ground.name
            );
        }
        let dry = ground.points.iter().filter(|&&at| !is_wet(at) && !is_in(&pond, at)).count();
        assert_eq!(mesh.points().len(), dry + 27);
    }
}
