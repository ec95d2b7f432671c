//! The files beside an output: those that it brings, and the old ones that it makes stale.

use std::path::{Path, PathBuf};

use delone_io::crs::{self, System};
use delone_io::write::{Format, GridFormat, MeshView, Shape};

use super::names::has_room_beside;
use crate::failure::Failure;
use crate::reference;
use crate::run::{self, Run};

/// The files that a `.prj` of their name belongs to.
const OWNERS: [&str; 9] = ["shp", "bil", "bip", "bsq", "flt", "sdat", "grd", "dem", "hdr"];

/// Those that have no use for a `.prj` or a `.wld`, besides meshes.
const STRANGERS: [&str; 14] = [
    "asc", "tif", "tiff", "prj", "wld", "pgw", "pngw", "tfw", "tifw", "tiffw", "log", "md", "py",
    "sh",
];

/// Another file that `sidecar` may serve, since it is named after their stem alone.
fn owner(sidecar: &Path, is_owner: impl Fn(&str) -> bool) -> Option<PathBuf> {
    let kind = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
    matches!(kind(sidecar)?.as_str(), "prj" | "wld").then_some(())?;
    let entries = sidecar.with_file_name(".").read_dir().ok()?;
    let others = entries.filter_map(|entry| Some(sidecar.with_file_name(entry.ok()?.file_name())));
    others
        .filter(|other| other.file_stem() == sidecar.file_stem())
        .filter(|other| kind(other).is_some_and(|it| is_owner(&it)) && other.is_file())
        .min()
}

fn may_be_owner(extension: &str) -> bool {
    let format = Format::from_path(&Path::new("a").with_extension(extension)).ok();
    !STRANGERS.contains(&extension)
        && format.is_none_or(|it| {
            matches!(it, Format::Text | Format::Csv | Format::Shp | Format::Dxf | Format::LandXml)
        })
}

/// Whether the file at `sidecar` is a `.prj` that states this system already.
fn states(sidecar: &Path, crs: Option<&str>) -> bool {
    let is_prj = sidecar.extension().is_some_and(|it| it.eq_ignore_ascii_case("prj"));
    let is_it = |crs| std::fs::read_to_string(sidecar).is_ok_and(|old| crs::are_same(&old, crs));
    is_prj && sidecar.is_file() && crs.is_some_and(is_it)
}

fn remove(stale: &Path, path: &Path, run: &mut Run) {
    remove_unless(owner(stale, may_be_owner).filter(|owner| owner != path), stale, path, run);
}

fn remove_unless(owner: Option<PathBuf>, stale: &Path, path: &Path, run: &mut Run) {
    let name = stale.display();
    let reason = match owner {
        Some(owner) => format!("it may belong to {}", owner.display()),
        None if run.remove(stale) => {
            return run
                .front
                .note(&format!("{name} is removed: it described an older file").into());
        }
        None => "it is an input".into(),
    };
    let warning = format!("{name} does not describe {}, but stays, since {reason}", path.display());
    run.front.warn(&warning.into());
}

/// For the grid that was just written to `path`.
pub(crate) fn of_grid(
    mut sidecars: Vec<(PathBuf, String)>,
    (path, format): (&Path, GridFormat),
    crs: Option<&str>,
    run: &mut Run,
) -> Result<(), Failure> {
    sidecars.retain(|(sidecar, _)| {
        has_room_beside(path)
            && owner(sidecar, |it| OWNERS.contains(&it)).is_none_or(|it| it == path)
    });
    for (sidecar, text) in &sidecars {
        let is_other = std::fs::read(sidecar).is_ok_and(|old| old != text.as_bytes());
        run.write(sidecar, |out, _| Ok(out.write_all(text.as_bytes())?))?;
        if is_other && let Some(owner) = owner(sidecar, may_be_owner).filter(|it| it != path) {
            let (name, owner) = (sidecar.display(), owner.display());
            run.front.warn(&format!("{name} is replaced, though it may belong to {owner}").into());
        }
        run.report.outputs.push(run::name_of(sidecar));
    }
    let mut shared = None;
    for old in format.possible_sidecars(path) {
        let is_written = sidecars.iter().any(|(sidecar, _)| *sidecar == old);
        if has_room_beside(path) && old.is_file() && !is_written {
            if states(&old, crs) && owner(&old, |it| OWNERS.contains(&it)).is_some() {
                shared = Some(old);
            } else {
                remove(&old, path, run);
            }
        }
    }
    let mut sidecars = sidecars.iter().map(|(sidecar, _)| sidecar.as_path());
    let with_system = sidecars.find(|sidecar| sidecar.extension().is_none_or(|it| it != "pgw"));
    let with_system = with_system.or(shared.as_deref());
    crs.into_iter().for_each(|crs| reference::on_grid(path, format, crs, with_system, run.front));
    Ok(())
}

/// The `.prj` of the shapefile at `path`. A grid of the same name shares it.
fn of_shapefile(path: &Path, crs: Option<&str>, run: &mut Run) -> Result<(), Failure> {
    let (prj, wkt) = (path.with_extension("prj"), crs.and_then(|crs| System::parse(crs).prj()));
    let grid = owner(&prj, |it| it == "asc" || (it != "shp" && OWNERS.contains(&it)));
    crs.into_iter().for_each(|crs| reference::on_shapefile(path, crs, run.front));
    match (&grid, &wkt) {
        (Some(_), _) if states(&prj, crs) => return Ok(()),
        (Some(grid), Some(_)) if prj.is_file() => {
            let [prj, grid, path] = [&prj, grid, path].map(|it: &Path| it.display());
            let clash = format!("{prj} gives {grid} another reference system than {path} needs");
            return Err(Failure::input(format!("{clash}; choose another name")));
        }
        (_, Some(wkt)) => {
            run.write(&prj, |out, _| Ok(writeln!(out, "{wkt}")?))?;
            run.report.outputs.push(run::name_of(&prj));
        }
        (_, None) => {}
    }
    let old = wkt.is_none().then_some(prj).into_iter().chain([path.with_extension("PRJ")]);
    old.filter(|old| old.is_file()).for_each(|old| remove_unless(grid.clone(), &old, path, run));
    Ok(())
}

/// For the `files` that `mesh` was just written to.
pub(crate) fn of_mesh(
    files: &[(PathBuf, Format)],
    mesh: &MeshView,
    run: &mut Run,
) -> Result<(), Failure> {
    let is_written = |path: &Path| files.iter().any(|file| file.0 == path);
    for (path, format) in files.iter().filter(|file| has_room_beside(&file.0)) {
        for stale in format.stale_companions(path, mesh, &is_written, run.control)? {
            remove(&stale, path, run);
        }
        if *format == Format::Shp {
            of_shapefile(path, mesh.written_crs(), run)?;
        }
        // Triangle reads it with the mesh, but it may as well be somebody's input.
        let graph = path.with_extension("poly");
        if (*format, mesh.shape()) == (Format::Ele, Shape::Triangles)
            && graph.is_file()
            && !is_written(&graph)
            && !run.is_input(&graph)
        {
            let (graph, path) = (graph.display(), path.display());
            run.front.warn(
                &format!("{graph} is older, and may not describe the mesh now in {path}").into(),
            );
        }
        // Cells are too much work to remove, and may be meant for the new points.
        let cells = path.with_extension("ele");
        if (*format, mesh.shape()) == (Format::Node, Shape::Points)
            && cells.is_file()
            && !format.has_written(path, mesh, run.control)?
        {
            let (cells, path) = (cells.display(), path.display());
            run.front.warn(
                &format!("{cells} holds the cells of other points than those now in {path}").into(),
            );
        }
    }
    Ok(())
}
