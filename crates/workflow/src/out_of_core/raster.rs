//! An elevation grid, in the tiles of its GeoTIFF.

use delone::internal::{Blocks, Pixel};
use delone::{Control, Phase};
use delone_control::tasks;
use delone_io::write::{GridFormat, TiledGrid};
use delone_tiles::{Extent, Piece, Scratch};

use super::{Fault, OutOfCore, Workshop, refuse, refuse_format, refuse_in_the_plane, unread};
use crate::area::AreaOptions;
use crate::failure::Failure;
use crate::input::InputFile;
use crate::jobs::raster::{Method, RasterJob};
use crate::message::Setting;
use crate::output::sidecars;
use crate::plane::PlaneOptions;
use crate::reference;
use crate::report::{Product, Step};
use crate::run::Run;

/// More than finishing one block takes.
const BLOCK_BYTES: usize = 6 << 20;
/// What is held for each block throughout, with room to spare.
const LIST_BYTES: usize = 1024;

/// Points, and the triangles of the site.
type Stencil = (Vec<[f64; 2]>, Vec<[u32; 3]>, Vec<f64>);

impl OutOfCore {
    pub fn raster(
        &self,
        job: &RasterJob,
        input: InputFile,
        (plane, area): (PlaneOptions, AreaOptions),
        run: &mut Run,
    ) -> Result<(), Failure> {
        refuse_in_the_plane(&plane, None)?;
        refuse([(job.method == Method::Natural, Setting::Method.at("natural"))])?;
        job.check()?;
        self.run((&job.build, &job.select, &job.output), plane.duplicates, run, |shop, run| {
            shop.raster(job, (input, area), run)
        })
    }
}

/// What `keep` makes of each block in which a piece has pixels.
fn paint<T: Send, E: Send + From<delone::Stop>>(
    blocks: &Blocks,
    piece: Piece<2, 3>,
    control: Control,
    keep: impl Fn(usize, Vec<Pixel>) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let (cells, z) =
        (Vec::from_iter(piece.cells().copied()), piece.sites.column(control, |it| it.height())?);
    let points = { piece }.mesh.into_parts().points;
    blocks.paint((&points, &cells, &z), None, control, keep)
}

impl Workshop<'_> {
    fn raster(
        &self,
        job: &RasterJob,
        (mut input, area): (InputFile, AreaOptions),
        run: &mut Run,
    ) -> Result<(), Failure> {
        let files =
            job.output.formats(GridFormat::from_name, GridFormat::from_path, None, "tif")?;
        if let Some((_, format)) = files.iter().find(|it| it.1 != GridFormat::Tiff) {
            return Err(refuse_format(
                if *format == GridFormat::Asc { "asc" } else { "png" },
                ".tif",
            ));
        }
        input.list_folders(run)?;
        run.begin(
            3,
            input.paths().chain(area.paths()),
            files.iter().map(|it| &*it.0),
            job.output.report.as_deref(),
        )?;
        let site = area.load(run)?;
        let mut points = self.read::<2>(input, false, run)?;
        points.require_ground(run)?;
        let (extent, crs) = (points.bounds, points.values.crs.clone());
        site.iter().try_for_each(|site| site.check(crs.as_deref(), &extent, run))?;
        let covered = site.as_ref().and_then(|site| site.area.bounds()).unwrap_or(extent);
        let grid = job.layout(
            (&covered, points.count as usize),
            self.room / LIST_BYTES * TiledGrid::SIDE.pow(2),
        )?;
        let blocks = Blocks { grid, side: TiledGrid::SIDE, extent };
        let (painted, mut parts) = (self.file()?, Vec::new());
        let work = |piece, control: Control| {
            paint(&blocks, piece, control, |block, pixels| Ok((block, painted.put(&pixels)?)))
        };
        self.build(&mut points, run, &work, &mut |more, _| {
            parts.extend(more);
            Ok(())
        })?;
        parts.sort_by_key(|part| part.0);
        // Only now, so that it is not held beside the pieces.
        let control = run.control.memory_limit(self.room / 2);
        let stencil = site.as_ref().map(|site| site.area.triangles(&grid, control)).transpose()?;
        let stencil =
            stencil.map(|(points, cells)| (points.clone(), cells, vec![0.0; points.len()]));

        let crs = reference::of_grid(crs.as_deref(), points.values.degrees);
        let counts = [grid.columns(), grid.rows()];
        let tiff = TiledGrid::new(
            counts,
            grid.south_west(),
            job.cell,
            crs.as_deref(),
            job.single_precision,
        )?;
        let finisher =
            Finisher { blocks, parts: (&painted, &parts), stencil, tiff, packed: self.file()? };
        let (tiles, filled, range) = run.timed(Step::Raster, "filling the grid", |run| {
            finisher.finish_all(self.room, run.control).map_err(|fault| self.explain(fault))
        })?;
        job.require_filled(filled, (&grid, site.as_ref()), (&extent, points.count as usize), run)?;
        run.report.product = Some(Product::Grid { grid, filled, range, crs: crs.clone() });
        let header = tiff.header(&Vec::from_iter(tiles.iter().map(|it| it.bytes as u64)));
        for (path, format) in &files {
            run.write(path, |out, control| {
                out.write_all(&header)?;
                tiles.iter().zip(1..).try_for_each(|(&tile, done)| {
                    out.write_all(&finisher.packed.get(tile).map_err(unread)?)?;
                    Ok(control.report(Phase::Writing, done, Some(tiles.len()))?)
                })
            })?;
            sidecars::of_grid(tiff.sidecars(*format, path), (path, *format), crs.as_deref(), run)?;
        }
        Ok(())
    }
}

struct Finisher<'a> {
    blocks: Blocks,
    /// The pieces' pixels, by block.
    parts: (&'a Scratch, &'a [(usize, Extent)]),
    stencil: Option<Stencil>,
    tiff: TiledGrid<'a>,
    packed: Scratch,
}

impl Finisher<'_> {
    /// The packed tiles, the number of cells with a height, and the range of those.
    fn finish_all(
        &self,
        room: usize,
        control: Control,
    ) -> Result<(Vec<Extent>, usize, [f64; 2]), Fault> {
        let (count, quiet) = (self.blocks.counts().iter().product(), control.progress(&|_| ()));
        let (mut tiles, mut filled, mut range) = (Vec::new(), 0, [f64::NAN; 2]);
        for some in tasks::ranges(count, (room / BLOCK_BYTES).max(1)) {
            for (tile, own, [low, high]) in
                quiet.map(Phase::Rasterizing, some, |it| self.finish(it, quiet))?
            {
                tiles.push(tile);
                (filled, range) = (filled + own, [range[0].min(low), range[1].max(high)]);
            }
            control.report(Phase::Rasterizing, tiles.len(), Some(count))?;
        }
        Ok((tiles, filled, range))
    }

    fn finish(&self, block: usize, control: Control) -> Result<(Extent, usize, [f64; 2]), Fault> {
        let (Self { blocks, stencil, .. }, (file, parts)) = (self, self.parts);
        let own =
            parts[parts.partition_point(|it| it.0 < block)..].iter().take_while(|it| it.0 == block);
        let mut heights = blocks.merge(block, own.map(|it| file.get::<Pixel>(it.1)))?;
        if let Some((points, cells, zeros)) = stencil {
            let inside = blocks
                .paint((points, cells, zeros), Some(block), control, |_, it| Ok::<_, Fault>(it))?;
            let covered = blocks.merge(block, inside.into_iter().map(Ok::<_, Fault>))?;
            heights
                .iter_mut()
                .zip(covered)
                .filter(|it| it.1.is_nan())
                .for_each(|it| *it.0 = f64::NAN);
        }
        let known = heights.iter().copied().filter(|height| !height.is_nan());
        let range = [f64::min, f64::max].map(|pick| known.clone().fold(f64::NAN, pick));
        Ok((
            self.packed.put(&self.tiff.pack(&heights, blocks.window(block)[0].len())?)?,
            known.count(),
            range,
        ))
    }
}
