//! What a reference system means for a job: whether its distances are true, and what of it a file
//! loses.

use std::path::Path;

use delone_io::crs::System;
use delone_io::read::Degrees;
use delone_io::write::{Format, GridFormat, MeshView};

use crate::message::{Setting, message};
use crate::run::{Front, name_of};

/// Many GeoJSON files with small numbers are not in degrees, so those that do not say are warned of
/// only from this latitude on, where the error passes a tenth.
const DOUBTFUL_LATITUDE: f64 = 25.0;

/// Which neighbors are nearest, and every angle, length and area, go by the plain coordinates.
pub fn warn_of_degrees(
    points: &MeshView,
    crs: Option<&str>,
    degrees: Option<Degrees>,
    front: &dyn Front,
) {
    let system = crs.map(System::parse);
    if !system.as_ref().map_or(degrees.is_some(), |system| system.is_geographic([[0.0; 2]; 2])) {
        return;
    }
    let corners = points.bounds().map(|[x, y, _]| [x, y]);
    let latitude = corners[0][1].midpoint(corners[1][1]);
    let premise = match (system, degrees) {
        _ if !latitude.is_finite() => return,
        (Some(system), _) if !system.is_geographic(corners) => return,
        (Some(system), _) if corners.iter().any(|[x, y]| x.abs() > 400.0 || y.abs() > 100.0) => {
            let doubt = "is in degrees, but the points lie beyond any longitude and latitude";
            return front.warn(&format!("{} {doubt}", system.label()).into());
        }
        (None, Some(Degrees::ByFormat)) if latitude.abs() < DOUBTFUL_LATITUDE => return,
        (None, Some(Degrees::ByFormat)) => "GeoJSON without a `crs` is in degrees",
        _ => "x and y are in degrees",
    };
    let ratio = latitude.to_radians().cos().max(0.0);
    let warning = format!(
        "{premise}, which distort distances, angles and areas: at latitude {latitude:.0} a degree \
         east is {ratio:.2} of a degree north; project the points first"
    );
    front.warn(&message![warning, ", or see ", Setting::Sphere]);
}

/// The system of a grid over such points. One in GeoJSON's default must say so.
pub(crate) fn of_grid(crs: Option<&str>, degrees: Option<Degrees>) -> Option<String> {
    let default = || (degrees == Some(Degrees::ByFormat)).then(|| "EPSG:4326".to_owned());
    crs.map(str::to_owned).or_else(default)
}

/// Says which `formats` of meshes or diagrams lose the system. A mere code is easily given again;
/// units, heights and a projection of the file's own are not.
pub(crate) fn on_meshes(
    formats: &[Format],
    crs: Option<&str>,
    is_shifted: bool,
    front: &dyn Front,
) {
    use Format::{Cpg, Dbf, Edge, Ele, Face, GeoJson, LandXml, Neigh, Npy, Png, Shp, Shx, Svg};
    let loses = |format: &&Format| match format {
        GeoJson | LandXml | Shp => is_shifted,
        Cpg | Dbf | Shx | Edge | Ele | Face | Neigh | Npy | Png | Svg => false,
        _ => true,
    };
    if crs.is_none() && formats.contains(&LandXml) {
        front.note(&"LandXML must name a unit, and without a reference system says metres".into());
    }
    let mut names: Vec<_> =
        formats.iter().filter(loses).map(|it| it.name().to_uppercase()).collect();
    names.sort();
    names.dedup();
    let Some(system) = crs.filter(|_| !names.is_empty()).map(System::parse) else { return };
    let keeper = if is_shifted { "no recentred mesh can keep it" } else { ".geojson keeps it" };
    let loss = format!(
        "the reference system ({}) is lost in {}; {keeper}",
        system.label(),
        names.join(", ")
    );
    if system.is_plain() { front.note(&loss.into()) } else { front.warn(&loss.into()) }
}

/// Says what the shapefile at `path` loses of its system.
pub(crate) fn on_shapefile(path: &Path, crs: &str, front: &dyn Front) {
    if let Some(loss) = lost_in_prj(&System::parse(crs)) {
        front.warn(&format!("{}: {loss} is lost; .geojson keeps it", name_of(path)).into());
    }
}

fn lost_in_prj(system: &System) -> Option<String> {
    if system.prj().is_none() {
        Some(format!("the reference system ({})", system.label()))
    } else if !system.prj_has_heights() {
        Some(format!("the system of heights ({})", system.heights().unwrap_or_default()))
    } else {
        system.prj_lacks_geoid().then(|| "the grid of the geoid".into())
    }
}

/// Says what the grid at `path` loses of its system, which a `sidecar` may have.
pub(crate) fn on_grid(
    path: &Path,
    format: GridFormat,
    crs: &str,
    sidecar: Option<&Path>,
    front: &dyn Front,
) {
    let (system, name) = (System::parse(crs), name_of(path));
    let whole = format!("the reference system ({})", system.label());
    let loss = match (format, sidecar) {
        (GridFormat::Tiff, None) if system.may_hide_heights() => format!(
            "{whole} is too new to be known; if it has a system of heights, that is lost unless \
             both are named, as in EPSG:25832+7837"
        ),
        (GridFormat::Tiff, None) if system.fits_keys() => return,
        (GridFormat::Tiff, None) if system.is_understood() => {
            format!("GeoTIFF has no place for all of {whole}; a file gets the rest in .aux.xml")
        }
        (GridFormat::Tiff, None) => {
            format!("{whole} has no EPSG code or WKT, so only its name is kept")
        }
        (GridFormat::Tiff, Some(sidecar)) => {
            let part = if system.is_understood() { "all of " } else { "" };
            format!(
                "GeoTIFF has no place for {part}{whole}; GDAL finds it in {}",
                sidecar.display()
            )
        }
        (_, None) => format!("{whole} is lost; .tif keeps it"),
        (GridFormat::Asc, Some(_)) => match lost_in_prj(&system) {
            Some(part) => format!("{part} is lost; .tif keeps it"),
            None => return,
        },
        _ => return,
    };
    front.warn(&format!("{name}: {loss}").into());
}
