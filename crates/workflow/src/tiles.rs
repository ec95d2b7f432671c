//! Many files as one: which files a folder stands for, and their points one after the other.

use std::path::{Path, PathBuf};

use delone_control::{Control, memory};
use delone_io::read::{Format, Graph, Input};
use delone_io::{Attribute, TextColumn, ValueKind, crs};

use crate::failure::{Cause, Failure};
use crate::numbers;
use crate::run::{Run, is_stream};

/// The files for these `paths`, in their order, and within a folder in the order of their names.
pub fn list<'a>(paths: impl Iterator<Item = &'a Path>, run: &Run) -> Result<Vec<PathBuf>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        match !is_stream(path) && path.is_dir() {
            true => files.extend(in_folder(path, run)?),
            false => files.push(path.to_owned()),
        }
    }
    if files.iter().filter(|file| is_stream(file)).count() > 1 {
        return Err(Failure::usage("standard input (`-`) can be read only once"));
    }
    Ok(files)
}

/// Tiles come with indexes, notes and earlier results. LiDAR is told from those; of other kinds there
/// may be only one.
fn in_folder(folder: &Path, run: &Run) -> Result<Vec<PathBuf>, Failure> {
    let name = folder.display();
    let entries = folder.read_dir().and_then(|all| all.map(|it| Ok(it?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(|error| Failure {
        cause: Cause::System(error.kind()),
        message: format!("{name}: {error}").into(),
    })?;
    entries.retain(|it| !it.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b".")));
    entries.sort();
    let format = |path: &Path| Format::from_extension(path).filter(|_| !path.is_dir());
    let has_lidar = entries.iter().any(|it| format(it) == Some(Format::Las));
    let is_taken = |path: &PathBuf| format(path).is_some_and(|it| !has_lidar || it == Format::Las);
    let (files, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_taken);

    let kind = |path: &Path| {
        let text = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        text.trim_end_matches(".gz").rsplit('.').next().map(str::to_owned)
    };
    let Some(first) = files.first() else {
        return Err(Failure::input(format!(
            "{name}: the folder has no file with the extension of a format of points"
        )));
    };
    if let Some(other) = files.iter().find(|it| !has_lidar && kind(it) != kind(first)) {
        let [first, other] = [first, other].map(|it| it.display());
        return Err(Failure::input(format!(
            "{name}: the folder has files of several kinds, such as {first} and {other}; name those to read"
        )));
    }
    let mut doubtful = others.iter().filter(|it| it.is_dir() || format(it).is_some());
    if let Some(example) = doubtful.next() {
        let rest = doubtful.count();
        let rest = if rest > 0 { format!(" and {rest} more") } else { String::new() };
        let taken = numbers::count(files.len(), "file", "files");
        run.front.warn(
            &format!("{name} stands for {taken}, without {}{rest}", example.display()).into(),
        );
    }
    Ok(files)
}

/// Refuses the first two `systems` that differ. Each comes with the name of its file.
pub fn require_one_system<'a>(
    systems: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Result<(), Failure> {
    let mut seen: Vec<(&str, &str)> = Vec::new();
    for (name, system) in systems {
        if seen.iter().any(|known| known.1 == system) {
            continue;
        } else if let Some((first, other)) = seen.iter().find(|it| !crs::are_same(it.1, system)) {
            let [other, system] = [other, system].map(crs::name_of);
            return Err(Failure::input(format!(
                "{first} is in {other}, but {name} in {system}; nothing is reprojected"
            )));
        }
        seen.push((name, system));
    }
    Ok(())
}

/// What one file of all their points would give. There is at least one part.
pub fn join(mut parts: Vec<(String, Input)>, run: &Run) -> Result<Input, Failure> {
    require_one_system(parts.iter().filter_map(|(name, it)| Some((&**name, it.crs.as_deref()?))))?;
    // The longest says most, as of heights.
    let stated = parts.iter().filter_map(|(name, it)| Some((name.clone(), it.crs.clone()?)));
    let stated = stated.min_by_key(|it| usize::MAX - it.1.len());
    if parts.iter().any(|it| !it.1.cloud.positions.is_empty()) {
        parts.retain(|it| !it.1.cloud.positions.is_empty());
    }
    if let (Some((known, _)), Some((name, _))) =
        (&stated, parts.iter().find(|it| it.1.crs.is_none()))
    {
        let doubt =
            format!("{name} states no reference system, and is taken to be in that of {known}");
        run.front.warn(&doubt.into());
    }
    if let Some((other, _)) = parts.iter().find(|it| it.1.periodic_box != parts[0].1.periodic_box) {
        run.front.warn(
            &format!("{} and {other} have different boxes, so none is used", parts[0].0).into(),
        );
        parts[0].1.periodic_box = None;
    }
    let has_z = match_heights(&mut parts)?;
    let sizes: Vec<_> = parts.iter().map(|it| it.1.cloud.positions.len()).collect();
    let total: usize = sizes.iter().sum();
    if total >= u32::MAX as usize {
        return Err(Failure::input(format!(
            "the files have {total} points, which is too many to number"
        )));
    }
    let graph = join_graphs(&mut parts, &sizes)?;
    let mut inputs: Vec<Input> = parts.into_iter().map(|it| it.1).collect();

    let control = run.control;
    control.afford(0, 24 * total)?;
    let mut positions = memory::with_room(total)?;
    inputs.iter_mut().for_each(|it| positions.extend(std::mem::take(&mut it.cloud.positions)));
    let weights = inputs.iter_mut().map(|it| Vec::from_iter(it.weights.take()));
    let weights = join_numbers(weights.collect(), &sizes, control)?;
    let attributes = inputs.iter_mut().map(|it| std::mem::take(&mut it.cloud.attributes));
    let attributes = join_numbers(attributes.collect(), &sizes, control)?;
    let texts = join_texts(&inputs, &sizes);
    let (has_faces, degrees) =
        (inputs.iter().any(|it| it.has_faces), inputs.iter().find_map(|it| it.degrees));

    let mut all = inputs.swap_remove(0);
    (all.cloud.positions, all.cloud.has_z) = (positions, has_z);
    (all.cloud.attributes, all.cloud.texts) = (attributes, texts);
    (all.graph, all.has_faces, all.degrees) = (graph, has_faces, degrees);
    all.crs = stated.map(|it| it.1);
    // Files may call the column that was asked for differently.
    all.weights = weights.into_iter().reduce(|mut all, more| {
        all.values.iter_mut().zip(more.values).for_each(|(it, more)| *it = it.max(more));
        all.kind = ValueKind::F64;
        all
    });
    Ok(all)
}

/// Whether the whole has heights. Lines without them will follow the ground; points cannot.
fn match_heights(parts: &mut [(String, Input)]) -> Result<bool, Failure> {
    let Some(with) = parts.iter().find(|it| it.1.cloud.has_z).map(|it| it.0.clone()) else {
        return Ok(false);
    };
    for (name, input) in parts.iter_mut().filter(|it| !it.1.cloud.has_z) {
        if input.graph.is_none() {
            return Err(Failure::input(format!(
                "the points of {with} have a z, and those of {name} have none"
            )));
        }
        input.cloud.positions.iter_mut().for_each(|position| position[2] = f64::NAN);
    }
    Ok(true)
}

/// Columns go by their names. Where a file lacks one, its values are missing.
fn join_numbers(
    mut parts: Vec<Vec<Attribute>>,
    sizes: &[usize],
    control: Control,
) -> Result<Vec<Attribute>, Failure> {
    let (mut all, total) = (Vec::new(), sizes.iter().sum());
    while let Some(first) = parts.iter().find_map(|part| part.first()) {
        control.afford(0, 8 * total)?;
        let mut joined = Attribute::new(first.name.clone(), first.kind, memory::with_room(total)?);
        for (part, size) in parts.iter_mut().zip(sizes) {
            let own = part.iter().position(|it| it.name == joined.name).map(|at| part.remove(at));
            if own.as_ref().is_none_or(|own| own.kind != joined.kind) {
                joined.kind = ValueKind::F64;
            }
            let end = joined.values.len() + size;
            joined.values.extend(own.map_or(Vec::new(), |own| own.values));
            joined.values.resize(end, f64::NAN);
        }
        all.push(joined);
    }
    Ok(all)
}

fn join_texts(inputs: &[Input], sizes: &[usize]) -> Vec<TextColumn> {
    let mut all: Vec<TextColumn> = Vec::new();
    for name in inputs.iter().flat_map(|it| &it.cloud.texts).map(|it| &it.name) {
        if all.iter().all(|known| known.name != *name) {
            let entries = inputs.iter().zip(sizes).flat_map(|(input, &size)| {
                let own = input.cloud.texts.iter().find(|it| it.name == *name);
                (0..size).map(move |point| own?.get(point))
            });
            all.push(TextColumn::new(name, entries));
        }
    }
    all
}

fn join_graphs(parts: &mut [(String, Input)], sizes: &[usize]) -> Result<Option<Graph>, Failure> {
    let (mut all, mut first_point): (Option<(&str, Graph)>, u32) = (None, 0);
    for ((name, input), &size) in parts.iter_mut().zip(sizes) {
        if let Some(mut more) = input.graph.take() {
            let (first, all) = all.get_or_insert_with(|| {
                let mut empty = Graph::default();
                empty.segments_bound_domain = more.segments_bound_domain;
                (name, empty)
            });
            if all.segments_bound_domain != more.segments_bound_domain {
                return Err(Failure::input(format!(
                    "the segments of only one of {first} and {name} bound a domain; give the others as constraints"
                )));
            }
            let first_feature =
                all.edges().filter_map(|it| it.feature).max().map_or(0, |it| it + 1);
            let first_polygon = all.rings.last().map_or(0, |it| it.polygon + 1);
            for segment in &mut more.segments {
                segment.ends = segment.ends.map(|end| first_point + end);
                segment.feature = segment.feature.map(|feature| first_feature + feature);
            }
            for ring in &mut more.rings {
                ring.points = first_point + ring.points.start..first_point + ring.points.end;
                (ring.polygon, ring.feature) =
                    (first_polygon + ring.polygon, first_feature + ring.feature);
            }
            all.segments.append(&mut more.segments);
            all.rings.append(&mut more.rings);
            all.holes.append(&mut more.holes);
            all.regions.append(&mut more.regions);
            all.has_markers |= more.has_markers;
        }
        first_point += size as u32;
    }
    Ok(all.map(|it| it.1))
}
