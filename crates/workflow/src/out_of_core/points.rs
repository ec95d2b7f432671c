//! The step that reads the input into a scratch file, and the way back to a writer.

use std::array::from_fn;
use std::path::Path;

use delone::Stop;
use delone_io::read::{self, Batch, Dimension, Source};
use delone_io::{Attribute, ValueKind};
use delone_tiles::{Layout, Pile, Sample, Sites};

use super::{Fault, Workshop};
use crate::faces::Faces;
use crate::failure::Failure;
use crate::input::{InputFile, Values};
use crate::message::{Setting, message};
use crate::report::Step;
use crate::run::{Run, is_stream};
use crate::{input, tiles};

/// The input, and what is known of all of it.
pub struct Points<const D: usize> {
    pub count: u64,
    pub layout: Layout,
    pub bounds: [[f64; D]; 2],
    /// The least and the greatest height.
    pub range: [f64; 2],
    pub heaviest: f64,
    /// Without any values. Its attributes are the weights and then the rows' further values.
    pub values: Values,
    /// In the input's order, until they are taken.
    pub pile: Pile<D>,
    sample: Sample<D>,
    has_faces: bool,
}

impl<const D: usize> Points<D> {
    /// With the columns of the first batch.
    fn new(Batch { cloud, weights }: &Batch, shop: &Workshop) -> Self {
        let (has_height, is_weighted) = (D == 2 && cloud.has_z, weights.is_some());
        let layout = Layout { is_weighted, has_height, attributes: cloud.attributes.len() };
        let empty = |it: &Attribute| Attribute::new(&it.name, it.kind, Vec::new());
        let weights = weights.iter().map(|it| input::named_as_weights(empty(it)));
        let attributes = weights.chain(cloud.attributes.iter().map(empty)).collect();
        Self {
            count: 0,
            layout,
            bounds: [[f64::MAX; D], [f64::MIN; D]],
            range: [f64::MAX, f64::MIN],
            heaviest: if is_weighted { f64::MIN } else { 0.0 },
            values: Values {
                z: has_height.then(Vec::new),
                attributes,
                is_weighted,
                ..Values::default()
            },
            pile: Pile::new(layout),
            sample: Sample::new(layout, shop.plan::<D>(layout).sample(), 0),
            has_faces: false,
        }
    }

    fn add(&mut self, Batch { cloud, weights }: &Batch, folder: &Path) -> Result<(), Fault> {
        let (positions, first) = (&cloud.positions, usize::from(self.layout.is_weighted));
        let mut columns = Vec::new();
        for (place, known) in self.values.attributes.iter_mut().enumerate() {
            let named = || cloud.attributes.iter().find(|it| it.name == known.name);
            let own = if place < first { weights.as_ref() } else { named() };
            if own.is_none_or(|own| own.kind != known.kind) {
                known.kind = ValueKind::F64;
            }
            columns.push(own.map(|own| &own.values[..]));
        }
        let height = self.layout.has_height.then_some(first);
        let value = |point: usize, column: usize| match height {
            Some(height) if column == height => positions[point][2],
            _ => {
                let column = column - usize::from(height.is_some_and(|height| column > height));
                columns[column].map_or(f64::NAN, |all| all[point])
            }
        };
        let place = |point: usize| from_fn(|axis| positions[point][axis]);
        let sites = Sites::numbered(self.layout, (self.count, positions.len()), place, value)?;
        let [low, high] = delone_io::write::MeshView::spatial(positions).bounds();
        self.bounds = [
            from_fn(|k| self.bounds[0][k].min(low[k])),
            from_fn(|k| self.bounds[1][k].max(high[k])),
        ];
        self.range = [self.range[0].min(low[2]), self.range[1].max(high[2])];
        self.heaviest =
            weights.iter().flat_map(|it| &it.values).fold(self.heaviest, |a, &b| a.max(b));
        self.count += positions.len() as u64;
        self.sample.add(&sites);
        Ok(self.pile.put_apart(folder, &sites)?)
    }

    /// All, and a sample. Their files are freed as they go into tiles, unless the pile was cloned.
    pub fn take(&mut self) -> (Pile<D>, Sites<D>) {
        let sample = std::mem::replace(&mut self.sample, Sample::new(self.layout, 1, 0));
        (std::mem::replace(&mut self.pile, Pile::new(self.layout)), sample.finish())
    }

    /// Refuses a mesh, whose own triangles a job in memory would use, and points without heights.
    pub fn require_ground(&self, run: &Run) -> Result<(), Failure> {
        if self.has_faces {
            let fact = "the triangles of a mesh cannot be kept with ";
            return Err(run.blame(Failure::input(message![fact, Setting::OutOfCore])));
        }
        crate::jobs::raster::require_heights(&self.values, run)
    }
}

/// Some `sites` as a writer takes them, under the names of the `empty` values.
pub fn unpack<const D: usize>(sites: &Sites<D>, empty: &Values) -> (Vec<[f64; D]>, Values) {
    let mut values = empty.clone();
    values.z.iter_mut().for_each(|z| z.extend(sites.iter().map(|site| site.height())));
    for (place, attribute) in values.attributes.iter_mut().enumerate() {
        let column = place.checked_sub(usize::from(empty.is_weighted));
        attribute
            .values
            .extend(sites.iter().map(|it| column.map_or(it.weight(), |k| it.attribute(k))));
    }
    (sites.iter().map(|site| site.position()).collect(), values)
}

impl Workshop<'_> {
    pub fn read<const D: usize>(
        &self,
        mut input: InputFile,
        needs_attributes: bool,
        run: &mut Run,
    ) -> Result<Points<D>, Failure> {
        input.options.dimension = if D == 3 { Dimension::Three } else { Dimension::Two };
        input.options.skip_attributes = !needs_attributes;
        input.options.may_be_empty = !input.more.is_empty();
        // This makes the folder, or fails before any reading.
        self.file()?;
        let mut points = None::<Points<D>>;
        let mut parts: Vec<(String, read::Input)> = Vec::new();
        run.timed(Step::Read, &format!("reading {}", input.name()), |run| {
            for (path, done) in input.paths().zip(1..) {
                let (name, mut outcome) = (input::name_of(path), Ok(()));
                let source = if is_stream(path) { Source::stdin() } else { Source::path(path) };
                let control =
                    if input.more.is_empty() { run.control } else { run.control.progress(&|_| ()) };
                let source = source.with_control(control.memory_limit(self.room - self.room / 4));
                let part = read::in_batches(source, &input.options, &mut |batch| {
                    let points = points.get_or_insert_with(|| Points::new(&batch, self));
                    outcome = match D == 2 && batch.cloud.has_z != points.layout.has_height {
                        true => Err(Failure::input(format!(
                            "{name}: only some of the files' points have a z"
                        ))),
                        false => {
                            points.add(&batch, &self.folder).map_err(|fault| self.explain(fault))
                        }
                    };
                    outcome.is_ok()
                });
                let part = outcome.and(part.map_err(unread))?;
                if D == 2 && part.graph.is_some() {
                    let fact =
                        format!("{name} has segments or polygons, which cannot be held with ");
                    return Err(Failure::input(message![fact, Setting::OutOfCore]));
                }
                parts.push((name, part));
                let ends = [parts.iter().find(|it| it.1.crs.is_some()), parts.last()];
                let stated = ends.into_iter().flatten().filter(|_| input.crs.is_none());
                tiles::require_one_system(
                    stated.filter_map(|it| Some((&*it.0, it.1.crs.as_deref()?))),
                )?;
                run.control.report(delone::Phase::Reading, done, Some(1 + input.more.len()))?;
            }
            Ok(())
        })?;
        let mut points = points.ok_or_else(|| input.has_no_points())?;
        input.heed(&mut parts, |it| it, run)?;
        parts.iter_mut().for_each(|it| (it.1.cloud.has_z, it.1.graph) = (true, None));
        let all = tiles::join(parts, run)?;
        let is_known =
            |it: &&Attribute| points.values.attributes.iter().any(|own| own.name == it.name);
        let late = Vec::from_iter(
            all.cloud.attributes.iter().filter(|it| !is_known(it)).map(|it| &*it.name),
        );
        if let Some(names) = crate::output::advice::listed(&late) {
            run.front
                .warn(&format!("the first points lack {names}, so no point's are written").into());
        }
        (run.report.source, run.report.points) = (Some(input.origin(&all)), points.count as usize);
        points.has_faces = all.has_faces;
        if all.has_faces {
            Faces::Lost.ignore(run);
        }
        (points.values.crs, points.values.degrees) = (all.crs, all.degrees);
        points.values.warn_of_degrees(&points.bounds, run);
        Ok(points)
    }
}

/// A reader's error says which formats are streamed, and should not give way to one about the limit.
fn unread(error: read::ReadError) -> Failure {
    match error.stop() {
        Some(Stop::MemoryLimit { .. }) => Failure::new(crate::Cause::Memory, error.to_string()),
        _ => error.into(),
    }
}
