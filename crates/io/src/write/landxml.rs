//! LandXML 1.2: a terrain as one TIN surface. A point is its northing, easting and height, and its
//! `id` is its number from 1. Importers add every point to the surface, so unused ones are left out.

use std::io::Write;

use super::buffer::Encoding::Text;
use super::chunks::records;
use super::{MeshView, Output, Result, WriteError, names};
use crate::crs::System;
use crate::crs::unit::Unit;

/// The schema requires a date, but the same mesh should give the same bytes.
const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="1970-01-01" time="00:00:00">"#;

/// With the units that the schema requires besides that of length.
const METRIC: &str = r#"Metric areaUnit="squareMeter" volumeUnit="cubicMeter" temperatureUnit="celsius" pressureUnit="milliBars""#;
const IMPERIAL: &str = r#"Imperial areaUnit="squareFoot" volumeUnit="cubicYard" temperatureUnit="fahrenheit" pressureUnit="inchHG""#;

/// The element inside `Units`. Without a system, lengths are taken for metres.
fn units(system: &System, mesh: &MeshView) -> Result<String> {
    let refusal = |unit: &str| {
        let fault = format!("LandXML has no unit for {unit}; project the points to metres or feet");
        WriteError::Unsupported(fault)
    };
    if system.is_geographic(mesh.bounds().map(|[x, y, _]| [x, y])) {
        return Err(refusal("degrees"));
    }
    let across = system.unit().unwrap_or(Unit::METRE);
    let up = system.unit_of_heights().unwrap_or(across);
    let (element, linear) = match across.code() {
        Some(9001) => (METRIC, "meter"),
        Some(9002) => (IMPERIAL, "foot"),
        Some(9003) => (IMPERIAL, "USSurveyFoot"),
        _ => return Err(refusal(&across.name())),
    };
    let elevation = match up.code() {
        Some(9001) => "meter",
        Some(9002 | 9003) => "feet",
        _ => return Err(refusal(&up.name())),
    };
    Ok(format!(r#"<{element} linearUnit="{linear}" elevationUnit="{elevation}"/>"#))
}

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    if !mesh.is_planar() {
        let fault = "LandXML holds a terrain, and not a surface in space: use .dxf, .glb or .ply";
        return Err(WriteError::Unsupported(fault.into()));
    }
    let system = System::parse(mesh.crs.unwrap_or_default());
    writeln!(out, "{OPENING}\n<Units>{}</Units>", units(&system, mesh)?)?;
    if let Some(crs) = mesh.written_crs() {
        let stated = [
            ("desc", Some(system.label())),
            ("epsgCode", system.code().map(|code| code.to_string())),
            ("ogcWktCode", system.prj().or_else(|| crs.contains('[').then(|| crs.into()))),
            ("verticalCoordinateSystemName", system.heights()),
        ];
        write!(out, "<CoordinateSystem")?;
        for (name, text) in stated.iter().filter_map(|(name, text)| Some((name, text.as_ref()?))) {
            write!(out, r#" {name}="{}""#, names::xml(text))?;
        }
        writeln!(out, "/>")?;
    }
    let shift =
        mesh.shift_comment().map(|it| format!(r#" desc="{it}, as x y z""#)).unwrap_or_default();
    writeln!(
        out,
        "<Surfaces>\n<Surface name=\"TIN\"{shift}>\n<Definition surfType=\"TIN\">\n<Pnts>"
    )?;
    let mut is_used = out.budget.filled(false, mesh.point_count())?;
    mesh.cells.iter().for_each(|&vertex| is_used[vertex as usize] = true);
    records(out, Text, is_used.len(), 5, |point, buffer| {
        if is_used[point] {
            let [x, y, z] = mesh.position(point);
            buffer.text("<P id=\"");
            buffer.u32(point as u32 + 1);
            buffer.close("\">");
            buffer.f64s(&[y, x, z]);
            buffer.close("</P>\n");
        }
    })?;
    writeln!(out, "</Pnts>\n<Faces>")?;
    records(out, Text, mesh.cell_count(), 4, |cell, buffer| {
        buffer.text("<F>");
        buffer.indices(mesh.cell(cell), 1);
        buffer.close("</F>\n");
    })?;
    Ok(writeln!(out, "</Faces>\n</Definition>\n</Surface>\n</Surfaces>\n</LandXML>")?)
}
