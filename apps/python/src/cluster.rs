//! The steps that Dask runs. Points travel as the words of their rows.

use delone::Grid;
use delone::internal::Blocks;
use delone_tiles::{Layout, Piece, Sample, Sites};
use delone_workflow::cluster::{self, Cluster, Sharing};
use delone_workflow::jobs::raster::{Method, RasterJob};
use delone_workflow::{Failure, Run};
use pyo3::prelude::*;

use crate::arrays::{Flat, Floats, nested};
use crate::parts::rule;
use crate::pool;
use crate::read::FileParts;

type Words = Flat<u64>;

/// The dimension, and whether rows have a weight and a height.
type Kind = (usize, bool, bool);

/// The south-western corner, the cell, the columns and rows, and the side of a block.
type GridParts = ([f64; 2], f64, [usize; 2], usize);

/// What is known of all points.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Survey {
    kind: Kind,
    sample: Words,
    tiles: usize,
    heaviest: f64,
    extent: Vec<f64>,
    duplicates: String,
    /// With one, pieces give pixels.
    grid: Option<GridParts>,
    /// Whether they give their neighbors instead.
    is_for_voronoi: bool,
}

/// A sample of all borders, their size, and the number of sectors.
type SharingParts = (Words, u64, usize);

/// What a piece gives, by the place that it goes to.
type Parcels = Vec<(usize, Words)>;

fn sites<const D: usize>((_, is_weighted, has_height): Kind, words: Words) -> Sites<D> {
    Sites::from_words(Layout { is_weighted, has_height, attributes: 0 }, words.0)
}

fn parcels<const D: usize>(parts: Vec<Sites<D>>) -> Parcels {
    parts
        .into_iter()
        .map(|it| Flat(it.into_words()))
        .enumerate()
        .filter(|it| !it.1.0.is_empty())
        .collect()
}

fn corners<const D: usize>(flat: &[f64]) -> [[f64; D]; 2] {
    [0, D].map(|first| std::array::from_fn(|axis| flat[first + axis]))
}

fn blocks(
    (south_west, cell, counts, side): GridParts,
    extent: [[f64; 2]; 2],
) -> Result<Blocks, Failure> {
    Ok(Blocks { grid: Grid::of_any_size(south_west, cell, counts)?, side, extent })
}

impl Survey {
    fn cluster<'a, const D: usize>(&self, run: &Run<'a>) -> Result<Cluster<'a, D>, Failure> {
        let sample = sites(self.kind, Flat(self.sample.0.clone()));
        Ok(Cluster::new((&sample, self.tiles), self.heaviest, rule(&self.duplicates)?, run.control))
    }

    fn sharing<const D: usize>(&self, (guides, points, count): SharingParts) -> Sharing<D> {
        Sharing { guides: sites(self.kind, guides), points, count }
    }
}

trait Product<const D: usize> {
    fn parcels(self, survey: &Survey, run: &Run) -> Result<Parcels, Failure>;
}

fn cells<const D: usize, const N: usize>(piece: &Piece<D, N>) -> Parcels {
    vec![(0, Flat(Vec::from_iter(piece.cells().map(|cell| piece.numbers(cell))).into_flattened()))]
}

impl Product<2> for Piece<2, 3> {
    fn parcels(self, survey: &Survey, run: &Run) -> Result<Parcels, Failure> {
        let Some(grid) = survey.grid else { return Ok(cells(&self)) };
        let pixels = cluster::pixels(&blocks(grid, corners(&survey.extent))?, self, run.control)?;
        Ok(pixels.into_iter().map(|(block, all)| (block, Flat(all.into_flattened()))).collect())
    }
}

impl Product<3> for Piece<3, 4> {
    fn parcels(self, _: &Survey, _: &Run) -> Result<Parcels, Failure> {
        Ok(cells(&self))
    }
}

/// Runs `$work` with `D` and `N` set, on one thread: the scheduler decides how many tasks run at once.
macro_rules! step {
    ($py:expr, $dimension:expr, |$run:ident| $work:expr) => {{
        let is_planar = $dimension == 2;
        pool::run($py, move |$run| {
            let one = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(8 << 20).build();
            one.map_err(Failure::no_thread)?.install(|| {
                delone::in_default_float_mode(|| match is_planar {
                    true => step!(@ 2, $work),
                    false => step!(@ 3, $work),
                })
            })
        })
    }};
    (@ $dimension:literal, $work:expr) => {{
        const D: usize = $dimension;
        #[allow(dead_code)]
        const N: usize = D + 1;
        $work
    }};
}

/// The steps, as static methods.
#[pyclass(frozen, module = "delone._core")]
pub struct Steps;

#[pymethods]
impl Steps {
    #[staticmethod]
    fn list(py: Python, file: FileParts) -> PyResult<Vec<std::ffi::OsString>> {
        pool::run(py, move |run| {
            Ok(cluster::list(file.assemble()?, run)?.into_iter().map(Into::into).collect())
        })
    }

    /// The coordinates, any weights, any heights, and the reference system.
    #[staticmethod]
    #[allow(clippy::type_complexity)]
    fn read(
        py: Python,
        file: FileParts,
        kind: Kind,
    ) -> PyResult<(Floats, Option<Floats>, Option<Floats>, Option<String>)> {
        step!(py, kind.0, |run| {
            let dataset = cluster::read::<D>(file.assemble()?, kind.2, run)?;
            let weights = dataset.values.weights().map(|all| Flat(all.to_vec()));
            Ok((
                Flat(dataset.points.into_flattened()),
                weights,
                dataset.values.z.map(Flat),
                dataset.values.crs,
            ))
        })
    }

    #[staticmethod]
    fn require_one_system(py: Python, systems: Vec<(String, String)>) -> PyResult<()> {
        pool::run(py, move |_| {
            cluster::require_one_system(systems.iter().map(|it| (&*it.0, &*it.1)))
        })
    }

    #[staticmethod]
    fn number(py: Python, kind: Kind, first: u64, values: Floats) -> PyResult<Words> {
        step!(py, kind.0, |_run| {
            let layout = sites::<D>(kind, Flat(Vec::new())).layout();
            Ok(Flat(cluster::number::<D>(layout, first, &values.0)?.into_words()))
        })
    }

    #[staticmethod]
    fn sample(py: Python, kind: Kind, words: Words, most: usize, seed: u64) -> PyResult<Words> {
        step!(py, kind.0, |_run| {
            let all = sites::<D>(kind, words);
            let mut sample = Sample::new(all.layout(), most, seed);
            sample.add(&all);
            Ok(Flat(sample.finish().into_words()))
        })
    }

    /// The south-western corner, and the columns and rows.
    #[staticmethod]
    fn grid(
        py: Python,
        cell: f64,
        clip: Option<[[f64; 2]; 2]>,
        extent: [[f64; 2]; 2],
        points: usize,
    ) -> PyResult<([f64; 2], [usize; 2])> {
        pool::run(py, move |_| {
            let (build, select, output) = Default::default();
            let job = RasterJob {
                cell,
                method: Method::Linear,
                single_precision: false,
                clip,
                build,
                select,
                output,
            };
            cluster::grid(&job, extent, points)
                .map(|grid| (grid.south_west(), [grid.columns(), grid.rows()]))
        })
    }

    #[staticmethod]
    fn deal(
        py: Python,
        #[pyo3(from_py_with = nested)] survey: Survey,
        words: Words,
    ) -> PyResult<Parcels> {
        step!(py, survey.kind.0, |run| survey
            .cluster::<D>(run)?
            .deal(&sites(survey.kind, words))
            .map(parcels))
    }

    /// What the piece gives, and its border.
    #[staticmethod]
    fn tile(
        py: Python,
        #[pyo3(from_py_with = nested)] survey: Survey,
        words: Words,
        tile: usize,
    ) -> PyResult<(Parcels, Words)> {
        step!(py, survey.kind.0, |run| {
            let (piece, border) =
                survey.cluster::<D>(run)?.tile::<N>(sites(survey.kind, words), tile)?;
            let made =
                if survey.is_for_voronoi { Vec::new() } else { piece.parcels(&survey, run)? };
            Ok((made, Flat(border.into_words())))
        })
    }

    #[staticmethod]
    fn share(
        py: Python,
        #[pyo3(from_py_with = nested)] survey: Survey,
        sharing: SharingParts,
        words: Words,
    ) -> PyResult<Parcels> {
        step!(py, survey.kind.0, |run| {
            survey
                .sharing::<D>(sharing)
                .deal::<N>(sites(survey.kind, words), run.control)
                .map(parcels)
        })
    }

    #[staticmethod]
    fn sector(
        py: Python,
        #[pyo3(from_py_with = nested)] survey: Survey,
        sharing: SharingParts,
        words: Words,
        sector: usize,
    ) -> PyResult<Parcels> {
        step!(py, survey.kind.0, |run| {
            let cluster = survey.cluster::<D>(run)?;
            let piece = cluster
                .sector::<N>(sites(survey.kind, words), (&survey.sharing(sharing), sector))?;
            if survey.is_for_voronoi {
                cluster.neighbors(&piece).map(parcels)
            } else {
                piece.parcels(&survey, run)
            }
        })
    }

    /// `words` are a tile's points, its border and its neighbors.
    #[staticmethod]
    fn measures(
        py: Python,
        #[pyo3(from_py_with = nested)] survey: Survey,
        words: (Words, Words, Words),
        bounds: Option<Vec<f64>>,
    ) -> PyResult<Floats> {
        step!(py, survey.kind.0, |run| {
            let [own, border, neighbors] =
                [words.0, words.1, words.2].map(|it| sites::<D>(survey.kind, it));
            let boxes = (bounds.as_deref().map(corners), corners(&survey.extent));
            survey.cluster(run)?.measures::<N>(own, [&border, &neighbors], boxes).map(Flat)
        })
    }

    /// The heights of a block, from the pieces' pixels there.
    #[staticmethod]
    fn heights(
        py: Python,
        #[pyo3(from_py_with = nested)] survey: Survey,
        block: usize,
        pixels: Words,
    ) -> PyResult<Floats> {
        pool::run(py, move |run| {
            let blocks = blocks(survey.grid.unwrap_or_default(), corners(&survey.extent))?;
            cluster::heights(&blocks, block, pixels.0.as_chunks().0, run.control).map(Flat)
        })
    }
}
