//! The options of a triangulation, and the choice of algorithm, oracle and instructions for them.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::atomic::AtomicBool;

use delone_predicates::{Fast, Kernel, KernelKind, Predicate, Sign};
use rayon::prelude::*;

use crate::cells::MAX_CELLS;
use crate::memory::{self, CHUNK};
use crate::oracle::{self, Coordinates, Oracle, Set};
use crate::simd::{self, Scalar, Unit};
use crate::site::{Bounds, Site, sites_of};
use crate::stats::{Counts, Tally};
use crate::watch::Watch;
use crate::{
    Error, Mesh, PointSet2, PointSet3, StageCounts, Triangulation, Triangulation2, Triangulation3,
    divide, incremental,
};

/// The options of a triangulation. For a number of threads, call it inside a [`rayon::ThreadPool`].
///
/// ```
/// use delone::{Builder, predicates::KernelKind};
///
/// let points = [[0.0, 0.0], [4.0, 0.0], [0.0, 4.0], [1.0, 1.0]];
/// let builder = Builder::new().kernel(KernelKind::Exact).weights(&[9.0, 9.0, 9.0, 0.0]);
/// assert_eq!(builder.triangulate(&points)?.hidden(), [3]);
/// # Ok::<(), delone::Error>(())
/// ```
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Builder<'a> {
    kind: KernelKind,
    custom_kernel: Option<&'a dyn Kernel>,
    weights: Option<&'a [f64]>,
    count_stages: bool,
    scalar: bool,
    no_avx512: bool,
    memory_limit: Option<usize>,
    watch: Watch<'a>,
}

/// What both triangulators take.
pub(crate) struct Job<'a, const D: usize, const N: usize> {
    pub sites: Vec<Site<D>>,
    pub oracle: &'a dyn Oracle<D, N>,
    /// By input index. Only the merging of equal points looks at them; the rest is the oracle's.
    pub weights: Option<&'a [f64]>,
    /// Whether the oracle is known never to contradict itself.
    pub trusted: bool,
    pub memory_limit: usize,
    pub watch: Watch<'a>,
}

impl<'a> Builder<'a> {
    /// The defaults: the `fast` kernel, no weights, no counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decides the predicates with one of the built-in kernels. All exact ones give the same mesh.
    pub fn kernel(self, kind: KernelKind) -> Self {
        Self { kind, custom_kernel: None, ..self }
    }

    /// Decides the predicates with a kernel of your own.
    pub fn custom_kernel(self, kernel: &'a dyn Kernel) -> Self {
        Self { custom_kernel: Some(kernel), ..self }
    }

    /// Builds the regular triangulation of points with these weights, which are squared radii.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Whether to record [`Mesh::stage_counts`].
    pub fn count_stages(self, count_stages: bool) -> Self {
        Self { count_stages, ..self }
    }

    /// Whether to use vector and fused instructions where the processor has them; on by default.
    /// The mesh is the same either way.
    pub fn vectorize(self, vectorize: bool) -> Self {
        Self { scalar: !vectorize, ..self }
    }

    /// Lets tests reach the AVX2 code on a processor that has more.
    #[doc(hidden)]
    pub fn without_avx512(self) -> Self {
        Self { no_avx512: true, ..self }
    }

    /// Gives up with [`Error::MemoryLimit`] before the cells take more than `bytes`. The default is
    /// three quarters of the physical memory on Linux and macOS, and no limit elsewhere.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Gives up with [`Error::Interrupted`] soon after another thread sets `flag`.
    pub fn interrupt(self, flag: &'a AtomicBool) -> Self {
        Self { watch: Watch { interrupt: Some(flag), ..self.watch }, ..self }
    }

    /// Calls `observer` with the name of each step of a build as it ends. For the benchmarks.
    #[doc(hidden)]
    pub fn observe(self, observer: &'a (dyn Fn(&'static str) + Sync)) -> Self {
        Self { watch: Watch { observer: Some(observer), ..self.watch }, ..self }
    }

    /// [`triangulate`](crate::triangulate) with these options.
    pub fn triangulate<'p>(
        &self,
        points: impl Into<Cow<'p, [[f64; 2]]>>,
    ) -> Result<Triangulation2, Error> {
        self.plane(points.into())
    }

    /// [`tetrahedralize`](crate::tetrahedralize) with these options.
    pub fn tetrahedralize<'p>(
        &self,
        points: impl Into<Cow<'p, [[f64; 3]]>>,
    ) -> Result<Triangulation3, Error> {
        self.space(points.into())
    }

    /// Triangulates points that bring their own predicates. No kernel is used or counted.
    pub fn triangulate_set(&self, set: &dyn PointSet2) -> Result<Mesh<3>, Error> {
        let oracle = Set(set);
        let job = self.set_job(set.len(), &|axis, a, b| set.compare(axis, a, b), &oracle)?;
        Plane::build::<_, ()>(job, Scalar::<false>, &mut Counts::default())
    }

    /// [`triangulate_set`](Self::triangulate_set) for points in space.
    pub fn tetrahedralize_set(&self, set: &dyn PointSet3) -> Result<Mesh<4>, Error> {
        let oracle = Set(set);
        let job = self.set_job(set.len(), &|axis, a, b| set.compare(axis, a, b), &oracle)?;
        Space::build::<_, ()>(job, Scalar::<false>, &mut Counts::default())
    }

    // These two are not generic, so the triangulators compile here and not in each caller's crate.
    #[inline(never)]
    fn plane(&self, points: Cow<[[f64; 2]]>) -> Result<Triangulation2, Error> {
        self.build::<2, 3, Plane>(points)
    }

    #[inline(never)]
    fn space(&self, points: Cow<[[f64; 3]]>) -> Result<Triangulation3, Error> {
        self.build::<3, 4, Space>(points)
    }

    fn build<const D: usize, const N: usize, A: Algorithm<D, N>>(
        &self,
        points: Cow<[[f64; D]]>,
    ) -> Result<Triangulation<D, N>, Error>
    where
        for<'k> Coordinates<'k, Fast>: Oracle<D, N>,
        for<'k> Coordinates<'k, dyn Kernel + 'k>: Oracle<D, N>,
    {
        check_size(points.len())?;
        let sites = sites_of(&points)?;
        self.check_weights(points.len())?;
        self.watch.end("copy")?;
        let is_fast = self.custom_kernel.is_none() && self.kind == KernelKind::Fast;
        let built_in;
        let kernel: &dyn Kernel = match self.custom_kernel {
            Some(kernel) => kernel,
            None if is_fast => &Fast,
            None => {
                built_in = prepare(self.kind, &sites[1..]);
                &*built_in
            }
        };
        let weights = self.weights;
        let (fast, any) = (Coordinates { kernel: &Fast, weights }, Coordinates { kernel, weights });
        let oracle: &dyn Oracle<D, N> = if is_fast { &fast } else { &any };
        let job = self.job(sites, oracle, kernel.is_exact());
        let filtered = is_fast && weights.is_none();
        let mut counts = Counts::default();
        let mesh = if self.count_stages {
            let mesh = self.run::<D, N, A, Counts>(job, filtered, &mut counts)?;
            let [orientation, in_sphere, power] = A::PREDICATES;
            let asked = [orientation, if weights.is_some() { power } else { in_sphere }];
            let stages = asked.map(|predicate| (predicate, kernel.stages(predicate)));
            Mesh { stage_counts: Some(StageCounts::new(&counts, stages, filtered)), ..mesh }
        } else {
            self.run::<D, N, A, ()>(job, filtered, &mut counts)?
        };
        if !kernel.is_exact() && !is_positively_oriented(&points, mesh.cells(), &fast) {
            return Err(Error::Inconsistent);
        }
        let points = match points {
            Cow::Owned(points) => points,
            Cow::Borrowed(points) => memory::copied(points, points.len())?,
        };
        Ok(Triangulation { points, weights: weights.map(<[f64]>::to_vec), mesh })
    }

    fn run<const D: usize, const N: usize, A: Algorithm<D, N>, T: Tally>(
        &self,
        job: Job<D, N>,
        filtered: bool,
        counts: &mut Counts,
    ) -> Result<Mesh<N>, Error> {
        match (simd::detect_avx512(), simd::detect()) {
            _ if !filtered => A::build::<_, T>(job, Scalar::<false>, counts),
            (Some(unit), _) if !self.scalar && !self.no_avx512 => {
                A::build::<_, T>(job, unit, counts)
            }
            (_, Some(unit)) if !self.scalar => A::build::<_, T>(job, unit, counts),
            _ => A::build::<_, T>(job, Scalar::<true>, counts),
        }
    }

    fn job<'j, const D: usize, const N: usize>(
        &'j self,
        sites: Vec<Site<D>>,
        oracle: &'j dyn Oracle<D, N>,
        trusted: bool,
    ) -> Job<'j, D, N> {
        let memory_limit = self.memory_limit.unwrap_or_else(memory::default_limit);
        Job { sites, oracle, weights: self.weights, trusted, memory_limit, watch: self.watch }
    }

    fn set_job<'j, const D: usize, const N: usize>(
        &'j self,
        len: usize,
        compare: &(dyn Fn(usize, u32, u32) -> Ordering + Sync),
        oracle: &'j dyn Oracle<D, N>,
    ) -> Result<Job<'j, D, N>, Error> {
        if self.weights.is_some() {
            return Err(Error::WeightedSet);
        }
        check_size(len)?;
        Ok(self.job(sites_of(&oracle::ranks(len, compare))?, oracle, false))
    }

    fn check_weights(&self, points: usize) -> Result<(), Error> {
        let Some(weights) = self.weights else { return Ok(()) };
        if weights.len() != points {
            return Err(Error::WeightCount { points, weights: weights.len() });
        }
        match weights.iter().position(|weight| !weight.is_finite()) {
            Some(point) => Err(Error::NonFiniteWeight { point }),
            None => Ok(()),
        }
    }
}

/// The triangulator of one dimension.
trait Algorithm<const D: usize, const N: usize> {
    /// The tests of orientation, of the sphere, and of power.
    const PREDICATES: [Predicate; 3];

    fn build<U: Unit, T: Tally>(
        job: Job<D, N>,
        unit: U,
        counts: &mut Counts,
    ) -> Result<Mesh<N>, Error>;
}

struct Plane;

impl Algorithm<2, 3> for Plane {
    const PREDICATES: [Predicate; 3] =
        [Predicate::Orient2d, Predicate::Incircle, Predicate::Power2d];

    fn build<U: Unit, T: Tally>(
        job: Job<2, 3>,
        unit: U,
        counts: &mut Counts,
    ) -> Result<Mesh<3>, Error> {
        match job.weights {
            // A merge cannot hide a vertex; an insertion can.
            Some(_) => incremental::build::<2, 3, _, T>(job, Scalar::<false>, counts),
            None => divide::build::<U, T>(job, unit, counts),
        }
    }
}

struct Space;

impl Algorithm<3, 4> for Space {
    const PREDICATES: [Predicate; 3] =
        [Predicate::Orient3d, Predicate::Insphere, Predicate::Power3d];

    fn build<U: Unit, T: Tally>(
        job: Job<3, 4>,
        unit: U,
        counts: &mut Counts,
    ) -> Result<Mesh<4>, Error> {
        incremental::build::<3, 4, U, T>(job, unit, counts)
    }
}

/// Even in the plane a point takes two cells.
fn check_size(points: usize) -> Result<(), Error> {
    if points > MAX_CELLS / 2 { Err(Error::TooLarge { max_cells: MAX_CELLS }) } else { Ok(()) }
}

/// The kernel of `kind`, with its static bounds set for `sites`.
fn prepare<const D: usize>(kind: KernelKind, sites: &[Site<D>]) -> Box<dyn Kernel> {
    let (mut low, mut high) = ([0.0; 3], [0.0; 3]);
    if !sites.is_empty() {
        let bounds = Bounds::of(sites);
        low[..D].copy_from_slice(&bounds.low);
        high[..D].copy_from_slice(&bounds.high);
    }
    kind.build(low, high)
}

/// An inexact kernel can fold a mesh over itself without breaking its links.
fn is_positively_oriented<const D: usize, const N: usize>(
    points: &[[f64; D]],
    cells: &[[u32; N]],
    exact: &dyn Oracle<D, N>,
) -> bool {
    cells.par_iter().with_min_len(CHUNK).all(|cell| {
        let corners = cell.map(|index| Site { at: points[index as usize], index, note: 0 });
        exact.orientation(&corners.each_ref()).sign == Sign::Positive
    })
}
