//! Every machine gives the same arrays: these digests are asserted wherever the tests run.
//!
//! The numbering of cells and vertices may change between releases. After such a change, take the new
//! digests from the failure on one machine: `.ci/targets` then holds another to them.

use delone::{Builder, Triangulation};
use delone_workloads::{Planar, Random, Spatial};

use crate::Build;

fn digest(words: impl Iterator<Item = u64>) -> u32 {
    let mix =
        |sum: u64, word: u64| (sum.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (words.fold(1, mix) >> 32) as u32
}

fn of_cells<const D: usize, const N: usize>(mesh: &Triangulation<D, N>) -> u32 {
    digest(mesh.cells().iter().chain(mesh.neighbors()).flatten().map(|&index| index.into()))
}

/// Of the cells, of those with weights, and of the Voronoi vertices and measures.
fn digests<const D: usize, const N: usize>(points: &[[f64; D]]) -> [u32; 3]
where
    for<'a> Builder<'a>: Build<D, N>,
{
    let (few, random) = (&points[..1000], &mut Random::new(7));
    let weights = Vec::from_iter(few.iter().map(|_| random.unit() / 1024.0));
    let weighted = Builder::new().weights(&weights).build(few).unwrap();
    let diagram = Builder::new().build(few).unwrap().voronoi().unwrap();
    let numbers = diagram.vertices().as_flattened().iter().copied();
    let numbers = numbers.chain(diagram.cells().map(|cell| cell.measure()));
    let plain = Builder::new().build(points).unwrap();
    [of_cells(&plain), of_cells(&weighted), digest(numbers.map(f64::to_bits))]
}

#[test]
fn in_the_plane() {
    let found = Planar::ALL.map(|(name, kind)| (name, digests(&kind.generate(20_000, 1))));
    let expected = [
        ("square", [0x88207cc8, 0x66f14135, 0xe6944a12]),
        ("circle", [0x2aeabf14, 0x8b3efdf6, 0x25f0f633]),
        ("grid", [0xb8b56e78, 0x876187c0, 0x3172e290]),
        ("tilted-grid", [0x5e570c5b, 0x58e90357, 0x629fc956]),
        ("clusters", [0xa5cb9be3, 0xf695ac6e, 0xc23275b8]),
    ];
    assert!(found == expected, "{found:08x?}");
}

#[test]
fn in_space() {
    let found = Spatial::ALL.map(|(name, kind)| (name, digests(&kind.generate(8000, 1))));
    let expected = [
        ("cube", [0x5d55d725, 0x1ced06a6, 0xc0189469]),
        ("sphere", [0x2bfd2635, 0x123784a1, 0xb937d911]),
        ("ellipsoid", [0xd9dd3387, 0xad7b26f0, 0x660e4fcf]),
        ("lattice", [0x38849398, 0x1a5c4779, 0x2d4c073f]),
        ("tilted-lattice", [0x1f1287c4, 0xb2de600b, 0x731a3532]),
    ];
    assert!(found == expected, "{found:08x?}");
}
