//! Workers never meet, however their steps interleave. Debug builds also assert every access.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use delone::Builder;
use delone::predicates::{Decision, Fast, Kernel, Predicate};
use delone_workloads::{Planar, Spatial};

use crate::on_threads;

/// Right, but it pauses along the sides of the hull, for other times on each run.
struct Dawdling(RandomState);

impl Dawdling {
    fn pause<const D: usize>(&self, points: &[[f64; D]]) {
        if (0..D).any(|axis| points.iter().all(|point| !(0.005..0.995).contains(&point[axis]))) {
            let toss = self.0.hash_one(points[0][0].to_bits() ^ points[2][0].to_bits());
            std::thread::sleep(Duration::from_micros(1 + toss % 40));
        }
    }
}

impl Kernel for Dawdling {
    fn is_exact(&self) -> bool {
        true
    }
    fn stages(&self, predicate: Predicate) -> &'static [&'static str] {
        Fast.stages(predicate)
    }
    fn orient2d(&self, points: &[[f64; 2]; 3]) -> Decision {
        self.pause(points);
        Fast.orient2d(points)
    }
    fn incircle(&self, points: &[[f64; 2]; 4]) -> Decision {
        Fast.incircle(points)
    }
    fn power2d(&self, points: &[[f64; 2]; 4], weights: &[f64; 4]) -> Decision {
        self.pause(points);
        Fast.power2d(points, weights)
    }
    fn orient3d(&self, points: &[[f64; 3]; 4]) -> Decision {
        self.pause(points);
        Fast.orient3d(points)
    }
    fn insphere(&self, points: &[[f64; 3]; 5]) -> Decision {
        Fast.insphere(points)
    }
    fn power3d(&self, points: &[[f64; 3]; 5], weights: &[f64; 5]) -> Decision {
        self.pause(points);
        Fast.power3d(points, weights)
    }
}

fn assert_one_outcome<const D: usize, const N: usize>(points: &[[f64; D]], runs: usize) {
    let weights = vec![0.0; points.len()];
    let builder = Builder::new().weights(&weights);
    let serial = on_threads(1, || builder.triangulate_any::<D, N>(points)).unwrap();
    assert_eq!(serial.verify(), Ok(()));
    for run in 0..runs {
        let kernel = Dawdling(RandomState::new());
        let mesh = on_threads(2 + run % 2, || {
            builder.custom_kernel(&kernel).triangulate_any::<D, N>(points)
        });
        let mesh = mesh.unwrap();
        assert!(mesh.cells() == serial.cells() && mesh.neighbors() == serial.neighbors());
    }
}

#[test]
fn pauses_change_nothing_in_the_plane() {
    assert_one_outcome::<2, 3>(&Planar::Square.generate(13_000, 1), 40);
}

#[test]
fn pauses_change_nothing_in_space() {
    assert_one_outcome::<3, 4>(&Spatial::Cube.generate(13_000, 1), 3);
}

/// Every cavity here has ghost triangles, and many of those lie between parts.
#[test]
fn weighted_points_in_convex_position_keep_to_their_parts() {
    for count in [13_000, 210_000] {
        let points = Planar::Circle.generate(count, 1);
        let mesh = on_threads(4, || Builder::new().weights(&vec![0.0; count]).triangulate(&points));
        assert_eq!(mesh.unwrap().verify(), Ok(()));
    }
}
