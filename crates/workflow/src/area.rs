//! The polygons that a result is cut to, and those whose ground is made level.

use std::path::Path;

use delone::Shape;
use delone::internal::Polygons;
use delone_terrain::{Area, Lakes};

use crate::failure::Failure;
use crate::input::{Dataset, Input};
use crate::message::{Message, Setting, message};
use crate::run::Run;
use crate::{numbers, tiles};

pub type Corners = [[f64; 2]; 2];

#[derive(Clone, Default)]
pub struct AreaOptions {
    /// The lowest and the highest corner of a box to keep.
    pub clip_box: Option<Corners>,
    pub clip: Vec<Input<2>>,
    pub erase: Vec<Input<2>>,
}

/// The files that polygons came from, each with the reference system that it states.
#[derive(Clone, Default)]
pub(crate) struct Systems(Vec<(String, String)>);

/// What the options keep.
pub struct Site {
    pub area: Area,
    systems: Systems,
    /// The box around the polygons of each file.
    boxes: Vec<(Setting, Corners)>,
}

impl AreaOptions {
    pub fn are_set(&self) -> bool {
        self.clip_box.is_some() || self.clip.len() + self.erase.len() > 0
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.clip.iter().chain(&self.erase).flat_map(Input::paths)
    }

    pub fn load(self, run: &mut Run) -> Result<Option<Site>, Failure> {
        if !self.are_set() {
            return Ok(None);
        }
        let mut site = Site {
            area: self.clip_box.map(of_box).transpose()?.unwrap_or_default(),
            systems: Systems::default(),
            boxes: Vec::new(),
        };
        for (files, setting) in [(self.clip, Setting::Polygons), (self.erase, Setting::Erase)] {
            for file in files {
                let (dataset, polygons) = site.systems.read(file, setting, run)?;
                site.boxes.push((setting, around(&dataset.points)));
                for rings in polygons.iter() {
                    let rings =
                        rings.map(|ring| ring.iter().map(|&it| dataset.points[it as usize]));
                    _ = if setting == Setting::Erase {
                        site.area.erase(rings)
                    } else {
                        site.area.keep(rings)
                    };
                }
            }
        }
        Ok(Some(site))
    }
}

pub(crate) fn around(points: &[[f64; 2]]) -> Corners {
    crate::input::view(points, None).bounds().map(|[x, y, _]| [x, y])
}

pub(crate) fn of_box([low, high]: Corners) -> Result<Area, Failure> {
    if !(low[0] < high[0] && low[1] < high[1]) {
        let rule = " needs its lowest corner first, and below the highest on every axis";
        return Err(Failure::usage(message![Setting::Clip, rule]));
    }
    let mut area = Area::new();
    area.keep([[low, [high[0], low[1]], high, [low[0], high[1]]]]);
    Ok(area)
}

impl Site {
    /// Refuses polygons in another reference system than the input's, and doubts those that are far from
    /// its `points`.
    pub(crate) fn check(
        &self,
        crs: Option<&str>,
        points: &[[f64; 2]],
        run: &Run,
    ) -> Result<(), Failure> {
        self.systems.require(crs, run)?;
        let [low, high] = around(points);
        for (setting, own) in &self.boxes {
            if (0..2).any(|k| own[1][k] < low[k] || high[k] < own[0][k]) {
                let doubt = " lie beyond the input; are they in its coordinates?";
                run.front.warn(&message!["polygons of ", *setting, doubt]);
            }
        }
        Ok(())
    }

    /// For when nothing is left.
    pub(crate) fn misses(&self, run: &Run) -> Failure {
        let doubt = "; are the polygons in the coordinates of the input?";
        run.blame(Failure::input(match self.area.bounds() {
            Some([low, high]) => {
                let [low, high] =
                    [low, high].map(|it| it.map(|x| numbers::significant(x, 10)).join(" "));
                let place = format!(", which is from {low} to {high}");
                message!["nothing is left within ", Setting::Polygons, place, doubt]
            }
            None => message!["nothing is left outside ", Setting::Erase],
        }))
    }
}

impl Systems {
    pub fn require(&self, crs: Option<&str>, run: &Run) -> Result<(), Failure> {
        let input = run.report.source.as_ref().map_or("the input", |it| &it.name);
        let others = self.0.iter().map(|(name, system)| (&**name, &**system));
        tiles::require_one_system(crs.map(|crs| (input, crs)).into_iter().chain(others))
    }

    /// The polygons of a file, of which there must be some. The domain of a `.poly` file counts too.
    fn read(
        &mut self,
        file: Input<2>,
        setting: Setting,
        run: &mut Run,
    ) -> Result<(Dataset<2>, Polygons), Failure> {
        let (mut dataset, name) = file.load_beside(run)?;
        let about = |fact: &str| -> Message { message![&*name, fact, setting, " takes polygons"] };
        let Some(linework) = dataset.linework.take().filter(|it| it.encloses()) else {
            return Err(Failure::input(about(" has no polygon, and ")));
        };
        if !linework.segments.is_empty() {
            run.front.warn(&about(" also has lines, which are left out since "));
        }
        self.0.extend(dataset.values.crs.clone().map(|system| (name.clone(), system)));
        let is_there = |&corner: &u32| (corner as usize) < dataset.points.len();
        if linework.boundaries.is_empty()
            && linework.holes.is_empty()
            && linework.polygons.corners.iter().all(is_there)
        {
            return Ok((dataset, linework.polygons));
        }
        let (control, builder) = (run.control, delone_meshing::Builder::new().control(run.control));
        let mesh = builder.triangulate(&dataset.points, &linework.to_constraints(control)?);
        let mesh = mesh.map_err(|error| Failure::of(format!("{name}: {error}"), error.stop()))?;
        let polygons = Shape::trusting(mesh.points(), mesh.cells(), mesh.neighbors(), control)?
            .flat_polygons(control)?;
        dataset.values.z = dataset.values.z.map(|z| mesh.interpolate(&z)).transpose()?;
        dataset.points = mesh.points().to_vec();
        Ok((dataset, polygons))
    }
}

/// The polygons of these files, each at its lowest z if it has any.
pub(crate) fn lakes(files: Vec<Input<2>>, run: &mut Run) -> Result<(Lakes, Systems), Failure> {
    let (mut lakes, mut systems, mut sloping) = (Lakes::new(), Systems::default(), 0);
    for mut file in files {
        if let Input::File(file) = &mut file {
            file.options.z_from_may_have_gaps = true;
        }
        let (dataset, polygons) = systems.read(file, Setting::Flatten, run)?;
        for rings in polygons.iter().map(Vec::from_iter) {
            let corners = rings.iter().copied().flatten();
            let heights = corners.filter_map(|&it| Some(dataset.values.z.as_ref()?[it as usize]));
            let [low, high] = [f64::min, f64::max].map(|pick| heights.clone().fold(f64::NAN, pick));
            sloping += usize::from(low < high);
            let rings = rings.iter().map(|ring| ring.iter().map(|&it| dataset.points[it as usize]));
            lakes.add(rings, (!low.is_nan()).then_some(low));
        }
    }
    if sloping > 0 {
        let count = numbers::count(sloping, "polygon has", "polygons have");
        let remedy = message![Setting::Constraints, " keeps each height, as for a river"];
        run.front.warn(&message![
            Setting::Flatten,
            format!(": {count} more than one z, of which the lowest counts; "),
            remedy
        ]);
    }
    Ok((lakes, systems))
}
