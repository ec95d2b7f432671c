//! The steps of a build that a scheduler runs on many machines. Each depends on its arguments alone, so it can
//! be run again anywhere.
//!
//! Points are dealt to tiles, and the tiles' borders to sectors. No step gets more than about a tile,
//! unless many points are equal, or on a surface.

use std::path::PathBuf;

use delone::internal::{Blocks, Pixel, measure};
use delone::{Builder, Control, Grid};
use delone_io::read::Dimension;
use delone_tiles::{Error, Layout, Piece, Rules, Sectors, Sites, Tiling};
use rustc_hash::FxHashSet;

use crate::duplicates::Keep;
use crate::faces::Faces;
use crate::failure::Failure;
use crate::input::{self, Dataset, InputFile, Needs};
use crate::jobs::raster::RasterJob;
use crate::run::Run;

pub use crate::tiles::require_one_system;

/// The files that an input stands for.
pub fn list(mut input: InputFile, run: &Run) -> Result<Vec<PathBuf>, Failure> {
    input.list_folders(run)?;
    Ok(input.paths().map(PathBuf::from).collect())
}

/// One file of many, which may be empty. If it `is_ground`, a job in memory would keep its triangles.
pub fn read<const D: usize>(
    mut input: InputFile,
    is_ground: bool,
    run: &mut Run,
) -> Result<Dataset<D>, Failure> {
    let name = input.name();
    (input.options.may_be_empty, input.options.dimension) =
        (true, [Dimension::Two, Dimension::Three][D - 2]);
    let dataset =
        input::Input::File(input).load(Needs { attributes: false, linework: D == 2 }, run)?;
    if is_ground && !matches!(dataset.faces, Faces::None) {
        return Err(Failure::input(format!("{name} is a mesh, whose triangles tiles cannot keep")));
    }
    dataset.faces.ignore(run);
    match dataset.linework {
        Some(_) => {
            Err(Failure::input(format!("{name} has segments or polygons, which tiles cannot hold")))
        }
        None => Ok(dataset),
    }
}

/// Numbered from `first`. Each row of `values` has the coordinates, and then what the layout says.
pub fn number<const D: usize>(
    layout: Layout,
    first: u64,
    values: &[f64],
) -> Result<Sites<D>, Failure> {
    let width = layout.width::<D>() - 1;
    if let Some(at) = values.iter().position(|value| !value.is_finite()) {
        let point = first + (at / width) as u64;
        return Err(Failure::input(format!("point {point} has a value that is not finite")));
    }
    let position = |point: usize| std::array::from_fn(|axis| values[point * width + axis]);
    Ok(Sites::numbered(layout, (first, values.len() / width), position, |point, k| {
        values[point * width + D + k]
    })?)
}

/// The grid that `job` would fill over so many points within an `extent`.
pub fn grid(job: &RasterJob, extent: [[f64; 2]; 2], points: usize) -> Result<Grid, Failure> {
    let ample = usize::try_from(1_u64 << 42).unwrap_or(usize::MAX);
    job.check().and_then(|()| job.layout((&extent, points), ample))
}

/// What all steps agree on.
pub struct Cluster<'a, const D: usize> {
    tiling: Tiling<D>,
    leaves: Vec<usize>,
    rules: Rules<'a>,
}

/// A sample of all borders, their size, and into how many sectors they go.
pub struct Sharing<const D: usize> {
    pub guides: Sites<D>,
    pub points: u64,
    pub count: usize,
}

impl<const D: usize> Sharing<D> {
    fn sectors<const N: usize>(&self, control: Control) -> Result<Option<Sectors<D, N>>, Error> {
        let sectors = || {
            Sectors::new(&self.guides, self.count, control)?.ok_or(Error::Inseparable(self.points))
        };
        (self.count > 1).then(sectors).transpose()
    }

    /// The points of a border for each sector. There may be fewer than were asked for.
    pub fn deal<const N: usize>(
        &self,
        border: Sites<D>,
        control: Control,
    ) -> Result<Vec<Sites<D>>, Failure> {
        Ok(match self.sectors::<N>(control)? {
            Some(sectors) => sectors.deal(&border, control)?,
            None => vec![border],
        })
    }
}

impl<'a, const D: usize> Cluster<'a, D> {
    /// With at most so many `tiles`, by a `sample` of all points.
    pub fn new(
        (sample, tiles): (&Sites<D>, usize),
        heaviest: f64,
        duplicates: Keep,
        control: Control<'a>,
    ) -> Self {
        let mut tiling = Tiling::default();
        let leaves = tiling.split(0, sample, tiles);
        leaves.iter().for_each(|&leaf| tiling.settle(leaf));
        let builder = Builder::new().control(control);
        Self {
            tiling,
            leaves,
            rules: Rules { builder, heaviest, prefers: duplicates.preference() },
        }
    }

    pub fn control(&self) -> Control<'a> {
        self.rules.builder.current_control()
    }

    /// The points of each tile.
    pub fn deal(&self, sites: &Sites<D>) -> Result<Vec<Sites<D>>, Failure> {
        Ok(self.tiling.deal((0, &self.leaves), sites, self.control())?)
    }

    /// The piece for all points of a tile, in the input's order, and its border.
    pub fn tile<const N: usize>(
        &self,
        sites: Sites<D>,
        tile: usize,
    ) -> Result<(Piece<D, N>, Sites<D>), Failure> {
        Ok(Piece::of_tile(sites, (&self.tiling, self.leaves[tile]), self.rules)?)
    }

    /// The piece for all points of a sector.
    pub fn sector<const N: usize>(
        &self,
        sites: Sites<D>,
        (sharing, sector): (&Sharing<D>, usize),
    ) -> Result<Piece<D, N>, Failure> {
        let sectors = sharing.sectors::<N>(self.control())?;
        let chain = Vec::from_iter(sectors.iter().map(|all| (all, sector)));
        let piece = Piece::of_rest(sites, (&self.tiling, &chain), self.rules)?;
        if piece.mesh.cells().is_empty() {
            let place = if D == 2 { "on one line" } else { "in one plane" };
            return Err(Failure::input(format!("all points lie {place}, so there is no cell")));
        }
        Ok(piece)
    }

    /// For each tile, the points that a sector's `piece` joins to any of that tile's.
    pub fn neighbors<const N: usize>(&self, piece: &Piece<D, N>) -> Result<Vec<Sites<D>>, Failure> {
        let homes = self.tiling.places((0, &self.leaves), &piece.sites, self.control())?;
        let mut deals = FxHashSet::default();
        for rows in piece.cells().map(|it| &it[..]).chain(piece.hull.iter().map(|it| &it[..])) {
            deals.extend(
                rows.iter()
                    .flat_map(|&to| rows.iter().map(move |&row| (to, row)))
                    .map(|(to, row)| (homes[to as usize], row as usize)),
            );
        }
        let mut deals = Vec::from_iter(deals);
        deals.sort_unstable();
        Ok(piece.sites.deal(self.leaves.len(), deals.iter().copied())?)
    }

    /// The area or volume of the Voronoi cell of each of a tile's `sites`, within `bounds` or else the
    /// usual box around the `extent` of all. It takes the tile's `border` and all its `neighbors`.
    pub fn measures<const N: usize>(
        &self,
        mut sites: Sites<D>,
        [border, neighbors]: [&Sites<D>; 2],
        (bounds, extent): (Option<[[f64; D]; 2]>, [[f64; D]; 2]),
    ) -> Result<Vec<f64>, Failure> {
        let (control, count) = (self.control(), sites.len());
        let bounds = self
            .rules
            .builder
            .triangulate_any::<D, N>(&extent[..])?
            .voronoi_with(bounds, control)?
            .bounds();
        // A point of the border that no sector has sent back is hidden by points of other tiles.
        let mut hidden = FxHashSet::from_iter(border.iter().map(|site| site.number()));
        neighbors.iter().for_each(|site| _ = hidden.remove(&site.number()));
        // Those of this tile come again, as duplicates.
        neighbors.iter().for_each(|site| sites.push(site));
        let piece = Piece::<D, N>::new(sites, self.rules)?;
        let diagram = piece.mesh.voronoi_with(Some(bounds), control)?;
        let cells = diagram.cells().zip(piece.sites.iter()).take(count);
        Ok(cells
            .map(|(cell, site)| if hidden.contains(&site.number()) { 0.0 } else { cell.measure() })
            .collect())
    }
}

/// In place of a pixel's first word, before the x, y and z of three corners.
const TRIANGLE: u64 = u64::MAX;

/// What a piece has of each block: its pixels, or its triangles if those take less room. So neither a
/// fine grid nor a coarse one makes a task large.
pub fn pixels(
    blocks: &Blocks,
    piece: Piece<2, 3>,
    control: Control,
) -> Result<Vec<(usize, Vec<Pixel>)>, Failure> {
    let (points, cells) = (piece.mesh.points(), Vec::from_iter(piece.cells().copied()));
    let z = piece.sites.column(control, |it| it.height())?;
    let ground = (points, &cells[..], &z[..]);
    let area = measure(points, &cells, 0.0, control)?.size.rounded();
    if area <= 5.0 * cells.len() as f64 * blocks.grid.cell_size().powi(2) {
        return blocks.paint(ground, None, control, |block, pixels| Ok((block, pixels)));
    }
    blocks.sort(ground, None, control, |block, chosen| {
        let corner = |at: u32| {
            [points[at as usize][0], points[at as usize][1], z[at as usize]].map(f64::to_bits)
        };
        let record = |&cell: &u32| {
            [TRIANGLE].into_iter().chain(cells[cell as usize].into_iter().flat_map(corner))
        };
        Ok(Some((block, Vec::from_iter(chosen.iter().flat_map(record)).as_chunks().0.to_vec())))
    })
}

/// The heights of a block, from all that the pieces have of it.
pub fn heights(
    blocks: &Blocks,
    block: usize,
    mut sent: &[Pixel],
    control: Control,
) -> Result<Vec<f64>, Failure> {
    let (mut pixels, mut points, mut z) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(&first) = sent.first() {
        let Some(record) = sent.split_off(..if first[0] == TRIANGLE { 5 } else { 1 }) else {
            break;
        };
        pixels.extend((first[0] != TRIANGLE).then_some(first));
        for &[x, y, height] in record.as_flattened()[1..].as_chunks().0 {
            points.push([x, y].map(f64::from_bits));
            z.push(f64::from_bits(height));
        }
    }
    let cells = Vec::from_iter((0..z.len() as u32).step_by(3).map(|k| [k, k + 1, k + 2]));
    let painted =
        blocks.paint((&points, &cells, &z), Some(block), control, |_, it| Ok::<_, Failure>(it))?;
    blocks.merge(block, painted.into_iter().chain([pixels]).map(Ok))
}
