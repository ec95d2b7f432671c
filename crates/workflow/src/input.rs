//! A job's points, from a file or from arrays, with all that goes with them.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use delone_control::{CHUNK, Phase};
use delone_io::message::ReadOption;
use delone_io::read::{self, Degrees, Dimension, PeriodicBox, ReadOptions, Source};
use delone_io::write::MeshView;
use delone_io::{Attribute, PointCloud, TextColumn};

use crate::faces::Faces;
use crate::failure::Failure;
use crate::linework::Linework;
use crate::message::{Setting, message};
use crate::report::{Origin, Step};
use crate::run::{Run, is_stream};
use crate::{reference, tiles};

#[derive(Clone)]
pub enum Input<const D: usize> {
    File(InputFile),
    Arrays(Dataset<D>),
}

#[derive(Clone, Default)]
pub struct InputFile {
    /// `-` is standard input.
    pub path: PathBuf,
    /// Further files, whose points follow. Any of them, and `path`, may be a folder.
    pub more: Vec<PathBuf>,
    /// In place of any file: what one would hold.
    pub content: Option<Arc<[u8]>>,
    /// Whether that is a program's object as GeoJSON. Only a file of it is meant to be in degrees.
    pub is_object: bool,
    /// What messages call them, once folders have given way to their files.
    pub title: Option<String>,
    pub options: ReadOptions,
    /// In place of the reference system that the file states.
    pub crs: Option<String>,
    /// Shared by the files of which only one need have the property that holds the heights.
    pub search: Option<Arc<HeightSearch>>,
}

pub struct HeightSearch {
    files_left: AtomicUsize,
    is_found: AtomicBool,
}

#[derive(Clone, Default)]
pub struct Dataset<const D: usize> {
    pub points: Vec<[f64; D]>,
    pub values: Values,
    pub linework: Option<Linework>,
    pub faces: Faces,
}

/// What points have besides the coordinates that are meshed. Each array has one value a point.
#[derive(Clone, Default)]
pub struct Values {
    /// The heights of points that are meshed in the plane. Where there is linework, NaN stands for a
    /// point that has none, as on a 2D line among 3D ones.
    pub z: Option<Vec<f64>>,
    pub attributes: Vec<Attribute>,
    /// Whether the first attribute is the weights.
    pub is_weighted: bool,
    /// These may end early: a point that was added has none.
    pub texts: Vec<TextColumn>,
    pub crs: Option<String>,
    /// What suggests degrees, where there is no `crs`.
    pub degrees: Option<Degrees>,
    pub periodic_box: Option<Box<PeriodicBox>>,
}

/// How much of a file a job can use.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    pub attributes: bool,
    pub linework: bool,
}

impl Values {
    pub fn weights(&self) -> Option<&[f64]> {
        self.is_weighted.then(|| &self.attributes[0].values[..])
    }

    pub fn warn_of_degrees<const D: usize>(&self, points: &[[f64; D]], run: &Run) {
        reference::warn_of_degrees(
            &view(points, None),
            self.crs.as_deref(),
            self.degrees,
            run.front,
        );
    }

    /// `points` with these values, as a writer takes them.
    pub fn on<'a, const D: usize>(&'a self, points: &'a [[f64; D]]) -> MeshView<'a> {
        let view = view(points, self.z.as_deref());
        let view = view.with_point_texts(&self.texts);
        view.with_point_attributes(&self.attributes).with_crs(self.crs.as_deref())
    }
}

pub(crate) fn view<'a, const D: usize>(
    points: &'a [[f64; D]],
    z: Option<&'a [f64]>,
) -> MeshView<'a> {
    match D {
        2 => MeshView::planar(points.as_flattened().as_chunks().0, z),
        _ => MeshView::spatial(points.as_flattened().as_chunks().0),
    }
}

impl<const D: usize> Input<D> {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let file = if let Self::File(file) = self { Some(file) } else { None };
        file.into_iter().flat_map(InputFile::paths)
    }

    pub(crate) fn list_folders(&mut self, run: &Run) -> Result<(), Failure> {
        if let Self::File(file) = self { file.list_folders(run) } else { Ok(()) }
    }

    /// Reads the job's main input, which its report and its failures then name.
    pub(crate) fn load(self, needs: Needs, run: &mut Run) -> Result<Dataset<D>, Failure> {
        let dataset = self.load_in_any_unit(needs, run)?;
        dataset.values.warn_of_degrees(&dataset.points, run);
        Ok(dataset)
    }

    /// [`load`](Self::load), without a word on degrees.
    pub(crate) fn load_in_any_unit(
        self,
        needs: Needs,
        run: &mut Run,
    ) -> Result<Dataset<D>, Failure> {
        let dataset = match self {
            Self::Arrays(dataset) => dataset,
            Self::File(mut file) => {
                file.options.dimension = if D == 3 { Dimension::Three } else { Dimension::Two };
                file.options.skip_attributes = !needs.attributes;
                let mut input = if needs.linework { file.geometry(run) } else { file.points(run) }?;
                run.report.source = Some(file.origin(&input));
                if file.search.is_some() && !input.cloud.has_z {
                    // Heights were asked for, so another file has them.
                    input.cloud.has_z = true;
                    input.cloud.positions.iter_mut().for_each(|position| position[2] = f64::NAN);
                }
                let faces = match (input.has_faces, &file.more[..]) {
                    (false, _) => Faces::None,
                    (true, []) => Faces::InFile(file.path, file.options.into()),
                    (true, _) => Faces::Lost,
                };
                Dataset { faces, ..split(input, run)? }
            }
        };
        if !needs.linework {
            dataset.faces.ignore(run);
        }
        run.report.points = dataset.points.len();
        Ok(dataset)
    }
}

impl Input<2> {
    /// Takes the heights of `breaklines` from the same property as this file's. Any of the files may
    /// then lack it, but not all.
    pub(crate) fn share_z_from<'a>(&'a mut self, breaklines: impl Iterator<Item = &'a mut Self>) {
        let Self::File(InputFile { options: ReadOptions { z_from: Some(name), .. }, .. }) = self
        else {
            return;
        };
        let name = name.clone();
        let files = std::iter::once(self).chain(breaklines).filter_map(|input| match input {
            Self::File(file) => Some(file),
            Self::Arrays(_) => None,
        });
        let files: Vec<_> = files.collect();
        if let count @ 2.. = files.len() {
            let search =
                Arc::new(HeightSearch { files_left: count.into(), is_found: false.into() });
            for file in files {
                (file.options.z_from, file.options.z_from_is_optional) = (Some(name.clone()), true);
                file.search = Some(search.clone());
            }
        }
    }

    /// Reads a file that goes with the main one. It comes with what to call it.
    pub(crate) fn load_beside(self, run: &mut Run) -> Result<(Dataset<2>, String), Failure> {
        Ok(match self {
            Self::Arrays(dataset) => (dataset, "a set of lines or polygons".to_owned()),
            Self::File(mut file) => {
                file.options.skip_attributes = true;
                (split(file.geometry(run)?, run)?, file.name())
            }
        })
    }

    /// Reads constraints, of which there must be some.
    pub(crate) fn load_lines(self, run: &mut Run) -> Result<(Dataset<2>, String), Failure> {
        let (dataset, name) = self.load_beside(run)?;
        if dataset.linework.is_none() {
            return Err(Failure::input(format!(
                "{name}: there are only points; constraints are the segments of a .poly file, \
                 or the lines and polygons of GeoJSON or a shapefile"
            )));
        }
        Ok((dataset, name))
    }
}

impl InputFile {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    pub fn name(&self) -> String {
        match (&self.title, self.more.len()) {
            (Some(title), _) => title.clone(),
            (_, 0) => name_of(&self.path),
            (_, more) => format!("{} and {more} more", name_of(&self.path)),
        }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(&self.path).chain(&self.more).map(PathBuf::as_path)
    }

    /// Reads these `files` from now on, of which there is at least one, under the same name.
    pub(crate) fn set_files(&mut self, mut files: Vec<PathBuf>) {
        self.title = Some(self.name());
        (self.path, self.more) = (files.remove(0), files);
    }

    pub(crate) fn list_folders(&mut self, run: &Run) -> Result<(), Failure> {
        if self.content.is_none() {
            self.set_files(tiles::list(self.paths(), run)?);
        }
        Ok(())
    }

    pub(crate) fn origin(&self, input: &read::Input) -> Origin {
        let (format, columns) = (input.format, input.columns.clone());
        Origin { name: self.name(), format, columns, files: 1 + self.more.len(), passed_over: 0 }
    }

    pub fn points(&self, run: &mut Run) -> Result<read::Input, Failure> {
        self.read_all(run, read::points)
    }

    /// As a job in the plane would load it, for a front end that keeps it between jobs and has no file
    /// to read faces from later.
    pub fn without_faces(self, run: &mut Run) -> Result<Dataset<2>, Failure> {
        let mut dataset =
            Input::File(self).load(Needs { attributes: true, linework: true }, run)?;
        std::mem::take(&mut dataset.faces).ignore(run);
        Ok(dataset)
    }

    /// Points, with any segments and polygons. Among those, a z that the file lacks is NaN.
    pub fn geometry(&self, run: &mut Run) -> Result<read::Input, Failure> {
        let mut file = self.clone();
        file.options.marks_missing_z = true;
        let mut input = file.read_all(run, read::geometry)?;
        if input.graph.is_none() && input.format == read::Format::Json {
            let heights = input.cloud.positions.iter_mut().map(|position| &mut position[2]);
            if let count @ 1.. = heights.filter(|z| z.is_nan()).map(|z| *z = 0.0).count() {
                let name = self.name();
                run.front
                    .warn(&format!("{name}: {count} of the points have no z, and get 0").into());
            }
        }
        Ok(input)
    }

    pub fn mesh(&self, run: &mut Run) -> Result<read::Mesh, Failure> {
        self.read_one(run, read::mesh, |mesh| &mut mesh.input)
    }

    pub(crate) fn surface(&self, run: &mut Run) -> Result<read::Surface, Failure> {
        self.read_one(run, read::surface, |surface| &mut surface.input)
    }

    fn read_one<'a, T: Send>(
        &self,
        run: &mut Run<'a>,
        reader: Reader<'a, T>,
        input_of: fn(&mut T) -> &mut read::Input,
    ) -> Result<T, Failure> {
        if !self.more.is_empty() {
            return Err(Failure::usage("a mesh or a surface is read from one file"));
        }
        Ok(self.read(run, reader, input_of)?.swap_remove(0).1)
    }

    fn read_all<'a>(
        &self,
        run: &mut Run<'a>,
        reader: Reader<'a, read::Input>,
    ) -> Result<read::Input, Failure> {
        let mut file = self.clone();
        file.list_folders(run)?;
        if file.more.is_empty() {
            return Ok(file.read(run, reader, |input| input)?.swap_remove(0).1);
        }
        // One tile of many may have no ground.
        file.options.may_be_empty = true;
        let parts = file.read(run, reader, |input| input)?;
        let all = run.timed(Step::Read, "joining the files", |run| tiles::join(parts, run))?;
        if all.cloud.positions.is_empty() && !self.options.may_be_empty {
            return Err(self.has_no_points());
        }
        Ok(all)
    }

    pub(crate) fn has_no_points(&self) -> Failure {
        Failure::input(format!(
            "{}: no file has a point, or one that the options keep",
            self.name()
        ))
    }

    /// Reads the files at once. Each comes with its name.
    fn read<'a, T: Send>(
        &self,
        run: &mut Run<'a>,
        reader: Reader<'a, T>,
        input_of: fn(&mut T) -> &mut read::Input,
    ) -> Result<Vec<(String, T)>, Failure> {
        self.paths().for_each(|path| run.protect(path));
        let mut parts = run.timed(Step::Read, &format!("reading {}", self.name()), |run| {
            let control = run.control;
            control.map(Phase::Reading, Vec::from_iter(self.paths()).into_iter(), |path| {
                let source = match &self.content {
                    Some(bytes) => Source::reader(self.name(), Cursor::new(bytes.clone())),
                    None if is_stream(path) => Source::stdin(),
                    None => Source::path(path),
                };
                Ok::<_, Failure>((
                    name_of(path),
                    reader(source.with_control(control), &self.options)?,
                ))
            })
        })?;
        self.heed(&mut parts, input_of, run).map(|()| parts)
    }

    /// Passes on the warnings of the files that were read, and applies what the options say of them all.
    pub(crate) fn heed<T>(
        &self,
        parts: &mut [(String, T)],
        input_of: fn(&mut T) -> &mut read::Input,
        run: &mut Run,
    ) -> Result<(), Failure> {
        let (mut has_property, mut warnings) = (false, Vec::new());
        for (name, content) in parts {
            let input = input_of(content);
            input.companions.iter().for_each(|path| run.protect(path));
            let messages = input.messages.drain(..);
            warnings.extend(messages.map(|it| message![&**name, ": ", it.map(Setting::Read)]));
            has_property |= input.has_z_from_property;
            input.crs = self.crs.clone().or(input.crs.take());
            input.degrees = input.degrees.filter(|_| !self.is_object);
        }
        warnings.iter().take(MOST_WARNINGS).for_each(|warning| run.front.warn(warning));
        if let rest @ 1.. = warnings.len().saturating_sub(MOST_WARNINGS) {
            run.front.warn(&format!("{}: there are {rest} more warnings", self.name()).into());
        }
        if let (Some(search), Some(property)) = (&self.search, &self.options.z_from) {
            search.is_found.fetch_or(has_property, Relaxed);
            if search.files_left.fetch_sub(1, Relaxed) == 1 && !search.is_found.load(Relaxed) {
                let fact = format!("no input has the property `{property}`, which ");
                return Err(Failure::input(message![
                    fact,
                    Setting::Read(ReadOption::ZFrom),
                    " names"
                ]));
            }
        }
        Ok(())
    }
}

type Reader<'a, T> = fn(Source<'a>, &ReadOptions) -> Result<T, read::ReadError>;

/// A thousand tiles may all have the same flaw.
const MOST_WARNINGS: usize = 20;

pub(crate) fn name_of(path: &Path) -> String {
    if is_stream(path) { "standard input".into() } else { path.display().to_string() }
}

/// Under the name `z` they would be read back as heights.
pub(crate) fn named_as_weights(mut weights: Attribute) -> Attribute {
    if weights.name == "z" || weights.name.starts_with("column") {
        weights.name = "weight".into();
    }
    weights
}

/// Parts the first `D` coordinates from the rest.
pub fn split<const D: usize>(input: read::Input, run: &Run) -> Result<Dataset<D>, Failure> {
    let PointCloud { positions, has_z, mut attributes, texts, .. } = input.cloud;
    let size = (positions.len(), CHUNK);
    let heights = || run.control.tabulate(Phase::Reading, size, |point| positions[point][2]);
    let z = (D == 2 && has_z).then(heights).transpose()?;
    // This collects in place, so the points are never held twice.
    let mut points: Vec<[f64; D]> =
        positions.into_iter().map(|point| std::array::from_fn(|axis| point[axis])).collect();
    points.shrink_to_fit();

    let is_weighted = input.weights.is_some();
    attributes.splice(..0, input.weights.map(named_as_weights));
    let (crs, degrees, periodic_box) = (input.crs, input.degrees, input.periodic_box.map(Box::new));
    let values = Values { z, attributes, is_weighted, texts, crs, degrees, periodic_box };
    let linework = input.graph.map(|graph| Linework::of(graph, run.control)).transpose()?;
    Ok(Dataset { points, values, linework, faces: Faces::None })
}
