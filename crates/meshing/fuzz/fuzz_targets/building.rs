//! Builds pass the checker, and inserting and removing points one by one reaches the same cells.

#![no_main]

use delone::{Builder, Triangulation};
use delone_meshing_fuzz::{Dice, sorted};

fn build<const D: usize, const N: usize>(dice: &mut Dice) {
    let points = dice.points::<D>(40);
    let weights =
        (dice.below(2) == 1).then(|| Vec::from_iter(points.iter().map(|_| dice.point::<1>()[0])));
    let builder =
        weights.as_ref().map_or(Builder::new(), |weights| Builder::new().weights(weights));
    let whole = builder.triangulate_any::<D, N>(&points).unwrap();
    whole.verify().unwrap();

    let mut grown = Builder::new().triangulate_any::<D, N>(&points[..0]).unwrap();
    for (k, &point) in points.iter().enumerate() {
        grown.insert_all(&[point], weights.as_ref().map(|weights| &weights[k..=k])).unwrap();
    }
    assert_eq!((sorted(grown.cells()), grown.hidden()), (sorted(whole.cells()), whole.hidden()));
    for _ in 0..dice.below(8) {
        _ = grown.remove(dice.index(points.len()));
    }
    grown.verify().unwrap();
    Triangulation::restore(points, weights, grown.removed(), grown.cells()).unwrap();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let dice = &mut Dice::new(bytes);
    if dice.below(2) == 0 { build::<2, 3>(dice) } else { build::<3, 4>(dice) }
});
