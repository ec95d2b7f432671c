//! Bad input and bad kernels end in an error that names the cause.

use std::cmp::Ordering;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use delone::predicates::{KernelKind, Sign};
use delone::{Builder, Control, Error, Phase, PointSet2, PointSet3, Progress};
use delone_workloads::{Planar, Random, Spatial};

#[test]
fn non_finite_input() {
    let points = [[0.0; 3], [1.0, f64::NEG_INFINITY, 0.0], [f64::NAN; 3]];
    assert_eq!(delone::tetrahedralize(&points).unwrap_err(), Error::NonFinite { point: 1 });
    let weighted =
        |weights| Builder::new().weights(weights).triangulate(&[[0.0; 2]; 2]).unwrap_err();
    assert_eq!(weighted(&[0.0, f64::NAN]), Error::NonFiniteWeight { point: 1 });
    assert_eq!(weighted(&[0.0]), Error::WeightCount { points: 2, weights: 1 });
}

#[test]
fn the_memory_limit() {
    let line =
        |k: i32| if k % 2 == 0 { [f64::from(k), 0.0, 0.0] } else { [0.0, f64::from(k), 1.0] };
    let skew: Vec<_> = (0..20_000).map(line).collect();
    for limit in [0, 1000, 4 << 20] {
        let builder = Builder::new().memory_limit(limit);
        assert_eq!(builder.tetrahedralize(&skew).unwrap_err(), Error::MemoryLimit { limit });
        let square = Planar::Square.generate(100_000, 1);
        assert_eq!(builder.triangulate(square).unwrap_err(), Error::MemoryLimit { limit });
    }
    // 33,000 cells of 49 bytes just fit.
    let tight =
        Builder::new().memory_limit(1_700_000).tetrahedralize(Spatial::Cube.generate(5000, 1));
    assert_eq!(tight.unwrap().verify(), Ok(()));
}

#[test]
fn an_interrupt_at_any_step() {
    for phase in [Phase::Preparing, Phase::Building, Phase::Finishing] {
        let flag = AtomicBool::new(false);
        let observer = |progress: Progress| _ = flag.fetch_or(progress.phase == phase, Relaxed);
        let builder = Builder::new().control(Control::new().progress(&observer)).interrupt(&flag);
        let error = builder.triangulate(Planar::Square.generate(100, 1)).unwrap_err();
        assert_eq!((error, flag.swap(false, Relaxed)), (Error::Interrupted, true));
        let error = builder.tetrahedralize(Spatial::Cube.generate(100, 1)).unwrap_err();
        assert_eq!(error, Error::Interrupted);
    }
}

/// Interrupts a build at its thousandth circle test, and counts the rest.
struct Impatient(Liar, AtomicUsize, AtomicBool);

impl PointSet2 for Impatient {
    fn len(&self) -> usize {
        self.0.points.len()
    }
    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.0.order(axis, a, b)
    }
    fn orient2d(&self, asked: [u32; 3]) -> Sign {
        self.0.orient2d(asked)
    }
    fn incircle(&self, asked: [u32; 4]) -> Sign {
        self.2.fetch_or(self.1.fetch_add(1, Relaxed) == 1000, Relaxed);
        self.0.incircle(asked)
    }
}

#[test]
fn an_interrupt_ends_the_recursion_early() {
    let honest = Liar { points: Spatial::Cube.generate(20_000, 1), rarity: usize::MAX / 3 };
    let set = Impatient(honest, AtomicUsize::new(0), AtomicBool::new(false));
    let result = crate::on_threads(2, || Builder::new().interrupt(&set.2).triangulate_set(&set));
    assert_eq!(result.unwrap_err(), Error::Interrupted);
    assert!(set.1.into_inner() < 15_000, "a whole build takes 140,000");
}

#[test]
fn the_naive_kernel_reports_its_inconsistency() {
    let naive = Builder::new().kernel(KernelKind::Naive);
    let lattice = Spatial::TiltedLattice.generate(8000, 1);
    assert_eq!(naive.tetrahedralize(lattice).unwrap_err(), Error::Inconsistent);
    assert_eq!(naive.tetrahedralize(Spatial::Cube.generate(1000, 1)).unwrap().verify(), Ok(()));
}

/// Right, but for one answer in `rarity`.
struct Liar {
    points: Vec<[f64; 3]>,
    rarity: usize,
}

impl Liar {
    fn lie<const K: usize>(&self, asked: [u32; K], truth: Sign) -> Sign {
        let seed = asked.iter().fold(0, |seed, &k| Random::new(seed ^ u64::from(k)).bits());
        let signs = [Sign::Negative, Sign::Zero, Sign::Positive];
        signs.get(Random::new(seed).below(3 * self.rarity)).copied().unwrap_or(truth)
    }

    fn order(&self, axis: usize, a: u32, b: u32) -> Ordering {
        let truth = Sign::of(self.points[a as usize][axis] - self.points[b as usize][axis]);
        if self.rarity == 1 { self.lie([a, b], truth) } else { truth }.cmp(&Sign::Zero)
    }

    fn flat<const K: usize>(&self, asked: [u32; K]) -> [[f64; 2]; K] {
        asked.map(|k| [self.points[k as usize][0], self.points[k as usize][1]])
    }
}

impl PointSet2 for Liar {
    fn len(&self) -> usize {
        self.points.len()
    }
    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.order(axis, a, b)
    }
    fn orient2d(&self, asked: [u32; 3]) -> Sign {
        let [a, b, c] = self.flat(asked);
        self.lie(asked, delone::predicates::orient2d(a, b, c))
    }
    fn incircle(&self, asked: [u32; 4]) -> Sign {
        let [a, b, c, d] = self.flat(asked);
        self.lie(asked, delone::predicates::incircle(a, b, c, d))
    }
}

impl PointSet3 for Liar {
    fn len(&self) -> usize {
        self.points.len()
    }
    fn compare(&self, axis: usize, a: u32, b: u32) -> Ordering {
        self.order(axis, a, b)
    }
    fn collinear(&self, _: [u32; 3]) -> bool {
        false
    }
    fn orient3d(&self, asked: [u32; 4]) -> Sign {
        let [a, b, c, d] = asked.map(|k| self.points[k as usize]);
        self.lie(asked, delone::predicates::orient3d(a, b, c, d))
    }
    fn insphere(&self, asked: [u32; 5]) -> Sign {
        let [a, b, c, d, e] = asked.map(|k| self.points[k as usize]);
        self.lie(asked, delone::predicates::insphere(a, b, c, d, e))
    }
}

#[test]
fn lying_predicates_neither_hang_nor_panic() {
    let mut refused = 0;
    for seed in 0..300 {
        let count = if seed % 50 < 5 { 4000 } else { 5 + seed as usize };
        let rarity = [1, 3, 30, 300, 30_000][seed as usize % 5];
        let liar = Liar { points: Spatial::Cube.generate(count, seed), rarity };
        let builder = Builder::new();
        for error in [builder.triangulate_set(&liar).err(), builder.tetrahedralize_set(&liar).err()]
        {
            assert!(matches!(error, None | Some(Error::Inconsistent)), "{error:?}");
            refused += usize::from(error.is_some());
        }
    }
    assert!(refused > 100, "{refused}");
}
