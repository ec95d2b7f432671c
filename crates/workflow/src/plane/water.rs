//! Lakes in a mesh: their shores are breaklines, and all else in them gives way.

use delone_control::{CHUNK, Phase, memory};
use delone_meshing::{Constraints, Mesh};
use delone_terrain::Lakes;
use delone_terrain::internal::Shores;

use crate::area::Corners;
use crate::failure::Failure;
use crate::input::{self, Dataset, Input, Values};
use crate::linework::Linework;
use crate::message::{Setting, message};
use crate::output::holes;
use crate::report::Flattened;
use crate::run::Run;

pub(super) struct Water {
    shores: Shores,
    /// The input points that are in a lake.
    wet: Vec<u32>,
}

impl Water {
    /// Gives the points in the `lakes` their level. None if no lake is within the `extent`.
    pub fn new(
        (lakes, extent): (&Lakes, Option<Corners>),
        points: &[[f64; 2]],
        values: &mut Values,
        run: &mut Run,
    ) -> Result<Option<Self>, Failure> {
        if lakes.is_empty() {
            return Ok(None);
        }
        let Some(z) = &mut values.z else {
            return Err(
                run.blame(Failure::input(message!["the points have no z for ", Setting::Flatten]))
            );
        };
        let extent =
            extent.unwrap_or_else(|| input::view(points, None).bounds().map(|[x, y, _]| [x, y]));
        let shores = lakes.shores(points, z, extent, run.control).map_err(|it| run.blame(it))?;
        let levels = shores.levels.iter().copied().filter(|level| !level.is_nan());
        run.report.flattened = Some(Flattened { levels: levels.collect(), points: 0 });
        if shores.points.is_empty() {
            let doubt = " meets the input; are they in its coordinates?";
            run.front.warn(&message!["no polygon of ", Setting::Flatten, doubt]);
            return Ok(None);
        }
        let found = shores.levels_at(&shores.points, run.control)?;
        if let Some(at) =
            (0..found.len()).find(|&k| found[k].is_finite() && found[k] != shores.heights[k])
        {
            let [x, y] = shores.points[at];
            let fact = format!(" meet at ({x}, {y}) with different levels; the first counts there");
            run.front.warn(&message!["polygons of ", Setting::Flatten, fact]);
        }
        let mut wet = Vec::new();
        for (point, level) in shores.levels_at(points, run.control)?.into_iter().enumerate() {
            if !level.is_nan() {
                z[point] = level;
                memory::reserve(&mut wet, 1)?;
                wet.push(point as u32);
            }
        }
        Ok(Some(Self { shores, wet }))
    }

    pub fn breaklines(&self) -> Input<2> {
        let Shores { points, heights, sides, .. } = &self.shores;
        let segments =
            sides.iter().map(|&(ends, lake)| (ends, crate::linework::feature_marker(lake)));
        Input::Arrays(Dataset {
            points: points.clone(),
            values: Values { z: Some(heights.clone()), ..Values::default() },
            linework: Some(Linework { segments: segments.collect(), ..Linework::default() }),
            ..Dataset::default()
        })
    }

    /// Takes the wet points out, but for those that a segment needs.
    pub fn drain(
        &self,
        mesh: &mut Mesh,
        constraints: &Constraints,
        run: &mut Run,
    ) -> Result<(), Failure> {
        let mut is_held: Vec<bool> = memory::zeroed(mesh.points().len())?;
        let ends = mesh.segments_with_sources().chain(constraints.ends().map(|it| it.1));
        ends.flatten().for_each(|end| is_held[end as usize] = true);
        let loose: Vec<_> = self.wet.iter().copied().filter(|&it| !is_held[it as usize]).collect();
        if !loose.is_empty() {
            mesh.remove_all_with(&loose, run.control)?;
        }
        run.report.flattened.iter_mut().for_each(|it| it.points = loose.len());
        Ok(())
    }

    /// Levels the points after the first `inputs`, and returns which cells are water.
    pub fn level(
        &self,
        mesh: &Mesh,
        inputs: usize,
        z: &mut [f64],
        run: &Run,
    ) -> Result<Vec<bool>, Failure> {
        let (control, later) = (run.control, &mesh.points()[inputs..]);
        let mut is_wet: Vec<bool> = memory::zeroed(z.len())?;
        self.wet.iter().for_each(|&point| is_wet[point as usize] = true);
        // A point that was added on a shore may be rounded off it. Its own place has the last word.
        for [across, up] in [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0], [0.0, 0.0]] {
            let beside = control.tabulate(Phase::Finishing, (later.len(), CHUNK), |k| {
                let [x, y] = later[k];
                let step = 4.0 * f64::EPSILON * x.abs().max(y.abs());
                [x + across * step, y + up * step]
            })?;
            for (point, level) in (inputs..).zip(self.shores.levels_at(&beside, control)?) {
                if !level.is_nan() {
                    (z[point], is_wet[point]) = (level, true);
                }
            }
        }
        let cells = mesh.cells();
        let all_wet = |&cell: &usize| cells[cell].iter().all(|&it| is_wet[it as usize]);
        let doubtful: Vec<_> = (0..cells.len()).filter(all_wet).collect();
        let middles = doubtful
            .iter()
            .map(|&it| holes::centroid(cells[it].map(|it| mesh.points()[it as usize])));
        let mut is_water: Vec<bool> = memory::zeroed(cells.len())?;
        for (&cell, level) in
            doubtful.iter().zip(self.shores.levels_at(&Vec::from_iter(middles), control)?)
        {
            is_water[cell] = !level.is_nan();
        }
        Ok(is_water)
    }
}
