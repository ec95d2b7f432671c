//! Lakes in a mesh: their shores are breaklines, and all else in them gives way.

use delone_control::memory;
use delone_meshing::{Constraints, Mesh};
use delone_terrain::Lakes;
use delone_terrain::internal::Shores;

use crate::area::Corners;
use crate::duplicates::Keep;
use crate::failure::Failure;
use crate::input::{Dataset, Input, Values};
use crate::linework::Linework;
use crate::message::{Setting, message};
use crate::output::holes;
use crate::report::Flattened;
use crate::run::Run;

/// The share of a segment over which it drops to a lake.
const BANK: f64 = 1e-3;

pub(super) struct Water {
    shores: Shores,
    /// The input points that are in a lake.
    wet: Vec<u32>,
}

impl Water {
    /// Gives the points in the `lakes` their level. None if no lake is among the `points`, which are a part
    /// of the survey if that has an `extent`.
    pub fn new(
        (lakes, extent): (&Lakes, Option<Corners>),
        (points, rule): (&[[f64; 2]], Keep),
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
        let choose = match rule {
            Keep::First => |first, _| first,
            Keep::Lowest => f64::min,
            Keep::Highest => f64::max,
        };
        let shores = lakes.shores(points, z, choose, run.control).map_err(|it| run.blame(it))?;
        if extent.is_some() && shores.is_cut {
            // Any fault of a part has the whole survey read.
            return Err(Failure::input("a lake reaches beyond these tiles"));
        }
        let levels = shores.levels.iter().copied().filter(|level| !level.is_nan());
        run.report.flattened = Some(Flattened { levels: levels.collect(), points: 0 });
        if shores.points.is_empty() {
            if !extent.is_some_and(|it| lakes.may_meet(it)) {
                let doubt = " has a shore on the input, or a z and a part of it; are they in its coordinates?";
                run.front.warn(&message!["no polygon of ", Setting::Flatten, doubt]);
            }
            return Ok(None);
        }
        let found = shores.levels_at(&shores.points, run.control)?;
        if let Some(at) =
            (0..found.len()).find(|&k| found[k].is_finite() && found[k] != shores.heights[k])
        {
            let [x, y] = shores.points[at];
            let fact = format!(
                " meet at ({x}, {y}) with different levels; the later one slopes to the first's, unless a gap parts them"
            );
            run.front.warn(&message!["polygons of ", Setting::Flatten, fact]);
        }
        let mut wet = Vec::new();
        for (point, level) in shores.levels_near(points, run.control)?.into_iter().enumerate() {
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

    /// Gives each of the `segments` that has heights a point on either side of each shore that it meets.
    /// It would otherwise slope to the water from its nearest corner, however far that is.
    pub fn bank(
        &self,
        segments: &mut Vec<([u32; 2], i32)>,
        points: &mut Vec<[f64; 2]>,
        z: &mut Vec<f64>,
    ) {
        for (ends, marker) in std::mem::take(segments) {
            let place =
                |end: u32| points.get(end as usize).copied().zip(z.get(end as usize).copied());
            let mut from = ends[0];
            if let [Some((a, za)), Some((b, zb))] = ends.map(place)
                && (za + zb).is_finite()
            {
                let shares = self.shores.crossings([a, b]).flat_map(|it| [it - BANK, it + BANK]);
                let mut shares =
                    Vec::from_iter(shares.filter(|it| (BANK / 2.0..1.0 - BANK / 2.0).contains(it)));
                shares.sort_by(f64::total_cmp);
                shares.dedup_by(|a, b| *a - *b < BANK / 2.0);
                for share in shares {
                    let next = points.len() as u32;
                    segments.push(([std::mem::replace(&mut from, next), next], marker));
                    points.push([0, 1].map(|k| a[k] + share * (b[k] - a[k])));
                    z.push(za + share * (zb - za));
                }
            }
            segments.push(([from, ends[1]], marker));
        }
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
        for (point, level) in (inputs..).zip(self.shores.levels_near(later, control)?) {
            if !level.is_nan() {
                (z[point], is_wet[point]) = (level, true);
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
