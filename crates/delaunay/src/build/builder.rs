//! The options of a triangulation, and the choice of algorithm, oracle and instructions for them.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::atomic::AtomicBool;

use bytemuck::allocation::cast_vec;
use delone_control::{CHUNK, Control, Phase, default_float_mode, memory};
use delone_predicates::{Fast, Kernel, KernelKind, Predicate, Sign};
use delone_topology::{MAX_CELLS, Topology, VertexId, orientation};

use super::job::{Built, Job};
use super::oracle::{self, Coordinates, Oracle, PointSet2, PointSet3, Set};
use super::simd::{Scalar, Unit};
use super::{divide, incremental};
use crate::error::Error;
use crate::mesh::Mesh;
use crate::site::{Bounds, Site, first_non_finite, sites_of};
use crate::stats::{Counts, StageCounts, Tally};
use crate::triangulation::{Triangulation, Triangulation2, Triangulation3, all_but};

/// The options of a triangulation. For a number of threads, call it inside a `rayon::ThreadPool`.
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
#[cfg_attr(not(feature = "vectors"), allow(dead_code))]
#[must_use]
pub struct Builder<'a> {
    /// `None` for `fast`.
    kind: Option<(KernelKind, Maker)>,
    custom_kernel: Option<&'a dyn Kernel>,
    weights: Option<&'a [f64]>,
    count_stages: bool,
    scalar: bool,
    no_avx512: bool,
    control: Control<'a>,
}

/// The tally of a build that asks for no counts. A light build counts all the same: that costs a few
/// percent of its speed, and saves compiling each triangulator twice.
#[cfg(feature = "kernels")]
type Uncounted = ();
#[cfg(not(feature = "kernels"))]
type Uncounted = Counts;

/// Makes the kernel of a kind for a box. As a value, it is compiled only where one is chosen.
type Maker = fn(KernelKind, [f64; 3], [f64; 3]) -> Box<dyn Kernel>;

impl<'a> Builder<'a> {
    /// The defaults: the `fast` kernel, no weights, no counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decides the predicates with one of the built-in kernels. All exact ones give the same mesh.
    #[inline]
    pub fn kernel(self, kind: KernelKind) -> Self {
        let kind = (kind != KernelKind::Fast).then_some((kind, KernelKind::build as Maker));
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

    /// Gives up with [`Error::MemoryLimit`] before the cells take more than `bytes`. For the default,
    /// see [`Control::memory_limit`].
    pub fn memory_limit(self, bytes: usize) -> Self {
        self.control(self.control.memory_limit(bytes))
    }

    /// Gives up with [`Error::Interrupted`] soon after another thread sets `flag`.
    pub fn interrupt(self, flag: &'a AtomicBool) -> Self {
        self.control(self.control.interrupt(flag))
    }

    /// Builds under `control`, in place of any earlier memory limit and interrupt.
    pub fn control(self, control: Control<'a>) -> Self {
        Self { control, ..self }
    }

    #[doc(hidden)]
    pub fn current_control(&self) -> Control<'a> {
        self.control
    }

    pub(crate) fn current_weights(&self) -> Option<&'a [f64]> {
        self.weights
    }

    /// [`triangulate`](crate::triangulate) with these options.
    pub fn triangulate<'p>(
        &self,
        points: impl Into<Cow<'p, [[f64; 2]]>>,
    ) -> Result<Triangulation2, Error> {
        self.triangulate_any(points)
    }

    /// [`tetrahedralize`](crate::tetrahedralize) with these options.
    pub fn tetrahedralize<'p>(
        &self,
        points: impl Into<Cow<'p, [[f64; 3]]>>,
    ) -> Result<Triangulation3, Error> {
        self.triangulate_any(points)
    }

    /// Triangulates points that bring their own predicates. No kernel is used or counted.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn triangulate_set(&self, set: &dyn PointSet2) -> Result<Mesh<3>, Error> {
        default_float_mode!(self.triangulate_set(set));
        self.weights.map_or(Ok(()), |_| Err(Error::WeightedSet))?;
        Ok(finished(self.plane_of_set(set)?, set.len()))
    }

    /// [`triangulate_set`](Self::triangulate_set) for points in space.
    #[cfg_attr(not(feature = "kernels"), inline)]
    pub fn tetrahedralize_set(&self, set: &dyn PointSet3) -> Result<Mesh<4>, Error> {
        default_float_mode!(self.tetrahedralize_set(set));
        self.weights.map_or(Ok(()), |_| Err(Error::WeightedSet))?;
        Ok(finished(self.space_of_set(set)?, set.len()))
    }

    /// The mesh of a set in either dimension, whose predicates take account of any weights.
    pub(crate) fn mesh_of_set<const N: usize>(
        &self,
        set: &(impl PointSet2 + PointSet3),
    ) -> Result<Mesh<N>, Error> {
        let count = PointSet2::len(set);
        Ok(match N {
            3 => finished(self.plane_of_set(set)?, count),
            _ => finished(self.space_of_set(set)?, count),
        })
    }

    #[cfg_attr(not(feature = "kernels"), inline)]
    fn plane_of_set(&self, set: &dyn PointSet2) -> Result<Built<3>, Error> {
        let oracle = Set(set);
        let job = self.set_job(set.len(), &|axis, a, b| set.compare(axis, a, b), &oracle)?;
        Plane::build::<_, Uncounted>(job, Scalar::<false>, &mut Counts::default())
    }

    #[cfg_attr(not(feature = "kernels"), inline)]
    fn space_of_set(&self, set: &dyn PointSet3) -> Result<Built<4>, Error> {
        let oracle = Set(set);
        let job = self.set_job(set.len(), &|axis, a, b| set.compare(axis, a, b), &oracle)?;
        Space::build::<_, Uncounted>(job, Scalar::<false>, &mut Counts::default())
    }

    /// [`triangulate`](Self::triangulate) or [`tetrahedralize`](Self::tetrahedralize), for code that
    /// serves both dimensions.
    pub fn triangulate_any<'p, const D: usize, const N: usize>(
        &self,
        points: impl Into<Cow<'p, [[f64; D]]>>,
    ) -> Result<Triangulation<D, N>, Error> {
        default_float_mode!(self.triangulate_any(points));
        let points = points.into();
        let mesh = self.mesh(&points)?;
        let points = match points {
            Cow::Owned(points) => points,
            Cow::Borrowed(points) => memory::copied(points, points.len())?,
        };
        let weights = self.weights.map(|all| memory::copied(all, all.len())).transpose()?;
        Ok(Triangulation { points, weights, mesh })
    }

    /// The mesh of all points but the sorted `removed`, in the numbering of all.
    pub(crate) fn mesh_without<const D: usize, const N: usize>(
        self,
        points: &[[f64; D]],
        weights: Option<&'a [f64]>,
        removed: &[u32],
    ) -> Result<Mesh<N>, Error> {
        if removed.is_empty() {
            return Self { weights, ..self }.mesh(points);
        }
        let present: Vec<VertexId> = all_but(points.len(), removed).collect();
        Ok(Mesh { removed: removed.to_vec(), ..self.mesh_of(points, weights, &present)? })
    }

    /// The mesh of the sorted `chosen` points, in the numbering of all.
    pub(crate) fn mesh_of<const D: usize, const N: usize>(
        self,
        points: &[[f64; D]],
        weights: Option<&[f64]>,
        chosen: &[VertexId],
    ) -> Result<Mesh<N>, Error> {
        let points: Vec<[f64; D]> = chosen.iter().map(|&point| points[point]).collect();
        let weights: Option<Vec<f64>> =
            weights.map(|weights| chosen.iter().map(|&point| weights[point]).collect());
        let mut mesh = Builder { weights: weights.as_deref(), ..self }.mesh(&points)?;
        mesh.topology.rename_all(|vertex| chosen[vertex]);
        let left_out = mesh.duplicates.as_flattened_mut().iter_mut().chain(&mut mesh.hidden);
        left_out.for_each(|point| *point = chosen[*point as usize].0);
        Ok(mesh)
    }

    pub(crate) fn mesh<const D: usize, const N: usize>(
        &self,
        points: &[[f64; D]],
    ) -> Result<Mesh<N>, Error> {
        const { assert!((D == 2 || D == 3) && N == D + 1, "only triangles in 2D and tetrahedra in 3D") };
        let (coordinates, count, mut stage_counts) = (points.as_flattened(), points.len(), None);
        let mesh = match D {
            2 => finished(self.plane(coordinates.as_chunks().0, &mut stage_counts)?, count),
            _ => finished(self.space(coordinates.as_chunks().0, &mut stage_counts)?, count),
        };
        Ok(Mesh { stage_counts, ..mesh })
    }

    // These two are not generic, so the triangulators compile here and not in each caller's crate.
    // A light build leaves them to the caller, who then pays only for the dimension in use.
    #[cfg_attr(feature = "kernels", inline(never))]
    #[cfg_attr(not(feature = "kernels"), inline)]
    fn plane(
        &self,
        points: &[[f64; 2]],
        named: &mut Option<StageCounts>,
    ) -> Result<Built<3>, Error> {
        self.cells::<2, 3, Plane>(points, named)
    }

    #[cfg_attr(feature = "kernels", inline(never))]
    #[cfg_attr(not(feature = "kernels"), inline)]
    fn space(
        &self,
        points: &[[f64; 3]],
        named: &mut Option<StageCounts>,
    ) -> Result<Built<4>, Error> {
        self.cells::<3, 4, Space>(points, named)
    }

    fn cells<const D: usize, const N: usize, A: Algorithm<D, N>>(
        &self,
        points: &[[f64; D]],
        stage_counts: &mut Option<StageCounts>,
    ) -> Result<Built<N>, Error>
    where
        for<'k> Coordinates<'k, Fast>: Oracle<D, N>,
        for<'k> Coordinates<'k, dyn Kernel + 'k>: Oracle<D, N>,
    {
        check_size(points.len())?;
        let (sites, weights) = (self.sites(points)?, self.weights);
        check_weights(points.len(), weights)?;
        let kind = self.kind.filter(|_| self.custom_kernel.is_none());
        let built_in = kind.map(|kind| prepare(kind, &sites[1..]));
        let chosen = self.custom_kernel.or(built_in.as_deref());
        let kernel = chosen.unwrap_or(&Fast);
        let (fast, any) = (Coordinates { kernel: &Fast, weights }, Coordinates { kernel, weights });
        let oracle: &dyn Oracle<D, N> = if chosen.is_none() { &fast } else { &any };
        let job = self.job(sites, oracle, kernel.is_exact());
        let filtered = chosen.is_none() && weights.is_none();
        let mut counts = Counts::default();
        let built = if self.count_stages {
            let built = self.run::<D, N, A, Counts>(job, filtered, &mut counts)?;
            let [orientation, in_sphere, power] = A::PREDICATES;
            let asked = [orientation, if weights.is_some() { power } else { in_sphere }];
            let stages = asked.map(|predicate| (predicate, kernel.stages(predicate)));
            *stage_counts = Some(StageCounts::new(&counts, stages, filtered));
            built
        } else {
            self.run::<D, N, A, Uncounted>(job, filtered, &mut counts)?
        };
        if !kernel.is_exact() {
            // An inexact kernel can fold a mesh over itself without breaking its links.
            let cells = &built.cells.corners;
            let sign = |cell: usize| orientation(&cells[cell].map(|v| points[v as usize]));
            let folds = |cell| (sign(cell) != Sign::Positive).then_some(());
            if self.control.find_first(Phase::Finishing, (cells.len(), CHUNK), folds)?.is_some() {
                return Err(Error::Inconsistent);
            }
        }
        Ok(built)
    }

    fn sites<const D: usize>(&self, points: &[[f64; D]]) -> Result<Vec<Site<D>>, Error> {
        let bad = || Error::NonFinite { point: first_non_finite(points).unwrap_or(0) };
        sites_of(points, self.control)?.ok_or_else(bad)
    }

    fn run<const D: usize, const N: usize, A: Algorithm<D, N>, T: Tally>(
        &self,
        job: Job<D, N>,
        filtered: bool,
        counts: &mut Counts,
    ) -> Result<Built<N>, Error> {
        if !filtered {
            return A::build::<_, T>(job, Scalar::<false>, counts);
        }
        #[cfg(feature = "vectors")]
        match (super::vectors::detect_avx512(), super::vectors::detect()) {
            _ if self.scalar => {}
            (Some(unit), _) if !self.no_avx512 => return A::build::<_, T>(job, unit, counts),
            (_, Some(unit)) => return A::build::<_, T>(job, unit, counts),
            _ => {}
        }
        A::build::<_, T>(job, Scalar::<true>, counts)
    }

    fn job<'j, const D: usize, const N: usize>(
        &'j self,
        sites: Vec<Site<D>>,
        oracle: &'j dyn Oracle<D, N>,
        trusted: bool,
    ) -> Job<'j, D, N> {
        Job {
            sites,
            oracle,
            weights: self.weights,
            trusted,
            is_counted: self.count_stages,
            control: self.control,
        }
    }

    fn set_job<'j, const D: usize, const N: usize>(
        &'j self,
        len: usize,
        compare: &(dyn Fn(usize, u32, u32) -> Ordering + Sync),
        oracle: &'j dyn Oracle<D, N>,
    ) -> Result<Job<'j, D, N>, Error> {
        check_size(len)?;
        Ok(self.job(self.sites(&oracle::ranks(len, compare))?, oracle, false))
    }
}

/// [`triangulate`](crate::triangulate) without a choice of algorithm, kernel or instructions, so
/// that a program links none of the others. That halves a WebAssembly module.
#[inline]
pub(crate) fn triangulate_plainly(points: Vec<[f64; 2]>) -> Result<Triangulation2, Error> {
    default_float_mode!(triangulate_plainly(points));
    check_size(points.len())?;
    let (builder, oracle) = (Builder::new(), Coordinates { kernel: &Fast, weights: None });
    let job = builder.job(builder.sites(&points)?, &oracle, true);
    let built = divide::build::<_, ()>(job, Scalar::<true>, &mut Counts::default())?;
    Ok(Triangulation { mesh: finished(built, points.len()), points, weights: None })
}

/// The mesh of `count` points, under the number of corners that a branch has established.
fn finished<const M: usize, const N: usize>(built: Built<M>, count: usize) -> Mesh<N> {
    let Built { cells, dimension, duplicates, hidden } = built;
    let topology = Topology::new(cast_vec(cells.corners), cast_vec(cells.links));
    Mesh::new(topology, dimension, count, duplicates, hidden)
}

/// The first fault of points and their weights.
pub(crate) fn check_input<const D: usize>(
    points: &[[f64; D]],
    weights: Option<&[f64]>,
) -> Result<(), Error> {
    first_non_finite(points).map_or(Ok(()), |point| Err(Error::NonFinite { point }))?;
    check_weights(points.len(), weights)
}

fn check_weights(points: usize, weights: Option<&[f64]>) -> Result<(), Error> {
    let Some(weights) = weights else { return Ok(()) };
    if weights.len() != points {
        return Err(Error::WeightCount { points, weights: weights.len() });
    }
    let bad = weights.iter().position(|weight| !weight.is_finite());
    bad.map_or(Ok(()), |point| Err(Error::NonFiniteWeight { point }))
}

/// The triangulator of one dimension.
trait Algorithm<const D: usize, const N: usize> {
    /// The tests of orientation, of the sphere, and of power.
    const PREDICATES: [Predicate; 3];

    fn build<U: Unit, T: Tally>(
        job: Job<D, N>,
        unit: U,
        counts: &mut Counts,
    ) -> Result<Built<N>, Error>;
}

struct Plane;

impl Algorithm<2, 3> for Plane {
    const PREDICATES: [Predicate; 3] =
        [Predicate::Orient2d, Predicate::Incircle, Predicate::Power2d];

    fn build<U: Unit, T: Tally>(
        job: Job<2, 3>,
        unit: U,
        counts: &mut Counts,
    ) -> Result<Built<3>, Error> {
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
    ) -> Result<Built<4>, Error> {
        incremental::build::<3, 4, U, T>(job, unit, counts)
    }
}

/// Even in the plane a point takes two cells.
fn check_size(points: usize) -> Result<(), Error> {
    if points > MAX_CELLS / 2 { Err(Error::TooLarge { max_cells: MAX_CELLS }) } else { Ok(()) }
}

/// The kernel of `kind`, with its static bounds set for `sites`.
fn prepare<const D: usize>(
    (kind, make): (KernelKind, Maker),
    sites: &[Site<D>],
) -> Box<dyn Kernel> {
    let (mut low, mut high) = ([0.0; 3], [0.0; 3]);
    if !sites.is_empty() {
        let bounds = Bounds::of(sites);
        low[..D].copy_from_slice(&bounds.low);
        high[..D].copy_from_slice(&bounds.high);
    }
    make(kind, low, high)
}
