//! What to tell the user when a result is not what they may expect, with the option that helps.

use delone::Error;
use delone_io::write::{Format, MeshView, Shape};

use crate::console::Console;
use crate::human;
use crate::output::MeshFiles;

pub fn on_build_error(error: &Error) -> String {
    match error {
        Error::MemoryLimit { .. } => format!("{error}; --memory-limit sets the limit"),
        _ => error.to_string(),
    }
}

/// Why points that span `dimension` dimensions of `space` have no cells.
pub fn on_no_cells(
    space: usize,
    dimension: Option<usize>,
    points: usize,
    distinct: usize,
) -> String {
    let Some(dimension) = dimension else { return "there are no points".into() };
    let (cell, view) = if space == 2 { ("triangle", " in x and y") } else { ("tetrahedron", "") };
    let place = ["at one place", "on one line", "in one plane"][dimension.min(2)];
    let mut reason = match points {
        1 => "there is only 1 point".to_owned(),
        _ => format!("all {points} points lie {place}{view}"),
    };
    reason += &format!(" (dimension {dimension}), so there is no {cell}");
    if distinct <= space {
        reason += &format!(": that takes at least {} distinct points", space + 1);
    } else if dimension == 2 {
        reason += "; `delone triangulate` meshes a plane, and --columns picks its axes";
    }
    reason
}

/// Says what the formats have left out or will blur.
pub fn on_files(files: &MeshFiles, mesh: &MeshView, is_recentred: bool, console: &Console) {
    let mut formats: Vec<Format> = files.formats().collect();
    formats.sort_by_key(|format| format.name());
    formats.dedup();
    for format in &formats {
        let name = format.name().to_uppercase();
        if format.is_surface_only() && mesh.shape() == Shape::Tetrahedra {
            console.note(format!(
                "{name} cannot hold tetrahedra, so it has each triangular face once; \
                 .vtu, .vtk, .msh, .ele and .npy keep the cells, and --boundary gives only the hull"
            ));
        }
        let omitted = format.omitted_attributes(mesh);
        if !omitted.is_empty() {
            let more = if omitted.len() > 4 { " and more" } else { "" };
            let names = omitted[..omitted.len().min(4)].join(", ");
            console.note(format!(
                "{name} has no place for {names}{more}; .ply and .vtu keep every value"
            ));
        }
    }
    let rounds = formats.contains(&Format::Stl) && !files.is_ascii();
    if rounds || (!console.is_quiet() && formats.iter().any(|format| format.is_for_viewers())) {
        on_single_precision(mesh, rounds, is_recentred, console);
    }
}

fn on_single_precision(mesh: &MeshView, file_rounds: bool, is_recentred: bool, console: &Console) {
    let error = mesh.single_precision_error();
    let [low, high] = mesh.bounds();
    let extent = (0..3).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max);
    // Around the origin, single precision is good to 6e-8 of the extent.
    let is_coarse = error > 1e-6 * extent;
    let centered = mesh.with_shift(if is_coarse { mesh.centering_shift() } else { [0.0; 3] });
    let recentring_helps =
        is_coarse && !is_recentred && centered.single_precision_error() < error / 4.0;
    let effect =
        format!("single precision, which moves points by up to {}", human::significant(error, 2));
    if file_rounds && error > 0.0 {
        let remedy = if recentring_helps { "--recentre avoids most of that, and " } else { "" };
        let message = format!("binary STL holds only {effect}; {remedy}--ascii keeps every digit");
        if is_coarse { console.warn(message) } else { console.note(message) }
    } else if recentring_helps && error.is_finite() {
        console
            .note(format!("the file is exact, but many viewers read {effect}; --recentre helps"));
    }
}
