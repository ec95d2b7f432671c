//! What the formats have left out of a mesh or will blur, with the option that helps.

use delone_io::write::{DiagramView, FeatureView, Format, MeshView, Options, Shape as CellKind};

use crate::message::{Setting, message};
use crate::numbers;
use crate::run::Front;

pub fn on_files(
    mut formats: Vec<Format>,
    mesh: &MeshView,
    encoding: Options,
    is_recentred: bool,
    front: &dyn Front,
) {
    formats.sort_by_key(|format| format.name());
    formats.dedup();
    for format in &formats {
        let name = format.name().to_uppercase();
        if format.is_surface_only() && mesh.shape() == CellKind::Tetrahedra {
            let loss = format!(
                "{name} cannot hold tetrahedra, so it has each triangular face once; \
                 .vtu, .vtk, .msh, .ele and .npy keep the cells, and "
            );
            front.note(&message![loss, Setting::Boundary, " gives only the hull"]);
        }
        on_attributes(*format, mesh, front);
        on_texts(*format, mesh, encoding, front);
    }
    if formats.contains(&Format::Shp) {
        on_renamed(&mesh.renamed_in_shapefile(), front);
    }
    let rounds = |it: &&Format| **it == Format::Glb || (**it == Format::Stl && !encoding.ascii);
    let rounding: Vec<Format> = formats.iter().filter(rounds).copied().collect();
    let is_viewed = front.is_talkative() && formats.iter().any(|format| format.is_for_viewers());
    if is_viewed || !rounding.is_empty() {
        on_single_precision(mesh, &rounding, is_recentred, front);
    }
}

pub fn on_attributes(format: Format, mesh: &MeshView, front: &dyn Front) {
    if let Some(names) = listed(&format.omitted_attributes(mesh)) {
        let loss = format!("{} has no place for {names}", format.name().to_uppercase());
        front.note(&message![loss, "; .ply and .vtu keep every value"]);
    }
}

pub fn on_features(formats: &[Format], features: &FeatureView, front: &dyn Front) {
    if formats.contains(&Format::Shp) {
        on_renamed(&features.renamed_in_shapefile(), front);
    }
    let others: Vec<_> = features.names().skip(1).collect();
    if let Some(names) = listed(&others).filter(|_| formats.contains(&Format::Dxf)) {
        front.note(
            &format!("DXF has no place for {names}; .geojson and .shp keep every value").into(),
        );
    }
}

pub fn on_diagram(formats: &[Format], diagram: &DiagramView, front: &dyn Front) {
    if formats.contains(&Format::Shp) {
        on_renamed(&diagram.renamed_in_shapefile(), front);
        front.note(&"SHP has no place for the lists of neighbors; .geojson keeps them".into());
    }
}

fn on_renamed(names: &[[String; 2]], front: &dyn Front) {
    let changes: Vec<_> = names.iter().map(|[old, new]| format!("`{old}` is `{new}`")).collect();
    if !changes.is_empty() {
        let changes = changes.join(", ").replace(char::is_control, "?");
        let rule = "a shapefile's columns have distinct names of ten letters or digits at most";
        front.warn(&format!("{rule}, so {changes}").into());
    }
}

pub fn on_texts(format: Format, mesh: &MeshView, encoding: Options, front: &dyn Front) {
    let Some(names) = listed(&format.omitted_texts(mesh, encoding)) else { return };
    let name = format.name().to_uppercase();
    if matches!(format, Format::Vtk | Format::Vtu) {
        let loss =
            format!("{name} is written without the text in {names}, which meshio would refuse; ");
        front.warn(&message![loss, Setting::Strings, " adds it, for ParaView"]);
    } else {
        front.note(
            &format!("{name} has no place for the text in {names}; .geojson keeps it").into(),
        );
    }
}

pub fn listed(names: &[&str]) -> Option<String> {
    let more = if names.len() > 4 { " and more" } else { "" };
    let list = names[..names.len().min(4)].join(", ").replace(char::is_control, "?");
    (!names.is_empty()).then(|| list + more)
}

/// The `rounding` formats hold nothing else.
fn on_single_precision(
    mesh: &MeshView,
    rounding: &[Format],
    is_recentred: bool,
    front: &dyn Front,
) {
    let error = mesh.single_precision_error();
    let [low, high] = mesh.bounds();
    let extent = (0..3).map(|axis| high[axis] - low[axis]).fold(0.0, f64::max);
    // Around the origin, single precision is good to 6e-8 of the extent.
    let is_coarse = error > 1e-6 * extent;
    let centered = mesh.with_shift(if is_coarse { mesh.centering_shift() } else { [0.0; 3] });
    let recentring_helps =
        is_coarse && !is_recentred && centered.single_precision_error() < error / 4.0;
    let effect = format!(
        "single precision, which moves points by up to {}; ",
        numbers::significant(error, 2)
    );
    for &format in rounding.iter().filter(|_| error > 0.0) {
        let remedy =
            recentring_helps.then(|| message![Setting::Recentre, " avoids most of that, and "]);
        let (name, keeper) = match format {
            Format::Stl => ("binary STL", message![Setting::Ascii]),
            _ => ("glTF", message![".ply"]),
        };
        let message =
            message![name, " holds only ", &*effect, remedy, keeper, " keeps every digit"];
        if is_coarse { front.warn(&message) } else { front.note(&message) }
    }
    if rounding.is_empty() && recentring_helps && error.is_finite() {
        let fact = "the file is exact, but many viewers read ";
        front.note(&message![fact, effect, Setting::Recentre, " helps"]);
    }
}
