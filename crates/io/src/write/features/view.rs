//! Lines or polygons as borrowed arrays. Writers check a view once and then index it freely.

use delone_control::Control;

use crate::Attribute;
use crate::write::outlines::Outlines;
use crate::write::view::check_length;
use crate::write::{MeshView, Result, WriteError};

/// Lines or polygons in the plane, such as contours. Each is a feature, and nothing is copied.
///
/// ```
/// use delone_io::Control;
/// use delone_io::write::{FeatureView, Format};
///
/// let lines = FeatureView::lines(&[[0.0, 0.0], [1.5, 2.0]], &[2]);
/// let mut json = Vec::new();
/// lines.write_under(Format::GeoJson, &mut json, Control::new())?;
/// assert!(String::from_utf8_lossy(&json).contains("[[0,0],[1.5,2]]"));
/// # Ok::<(), delone_io::write::WriteError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FeatureView<'a> {
    pub(super) outlines: Outlines<'a>,
    pub(super) attributes: &'a [Attribute],
    crs: Option<&'a str>,
}

impl<'a> FeatureView<'a> {
    /// Line i is `points[line_ends[i - 1]..line_ends[i]]`, of two points or more. A closed one repeats
    /// its first point.
    pub fn lines(points: &'a [[f64; 2]], line_ends: &'a [usize]) -> Self {
        let outlines = Outlines { points, ring_ends: line_ends, polygon_ends: None };
        Self { outlines, attributes: &[], crs: None }
    }

    /// Rings are given as lines are, with three points or more and without the repeated one. Polygon
    /// i is the rings `polygon_ends[i - 1]..polygon_ends[i]`: its counter-clockwise outline, and then
    /// its clockwise holes.
    pub fn polygons(
        points: &'a [[f64; 2]],
        ring_ends: &'a [usize],
        polygon_ends: &'a [usize],
    ) -> Self {
        let outlines = Outlines { points, ring_ends, polygon_ends: Some(polygon_ends) };
        Self { outlines, attributes: &[], crs: None }
    }

    /// A value for each feature. The first attribute is the height, which colors pictures and is the
    /// elevation in DXF.
    #[must_use]
    pub fn with_attributes(self, attributes: &'a [Attribute]) -> Self {
        Self { attributes, ..self }
    }

    /// The coordinate reference system, as WKT or a name such as `EPSG:2154`.
    #[must_use]
    pub fn with_crs(self, crs: Option<&'a str>) -> Self {
        Self { crs, ..self }
    }

    /// The reference system.
    pub fn crs(&self) -> Option<&'a str> {
        self.crs
    }

    /// The names of the attributes.
    pub fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.attributes.iter().map(|attribute| &attribute.name[..])
    }

    pub(super) fn heights(&self) -> Option<&'a [f64]> {
        self.attributes.first().map(|attribute| &attribute.values[..])
    }

    pub(super) fn vertices(&self) -> MeshView<'a> {
        MeshView::planar(self.outlines.points, None).with_crs(self.crs)
    }

    pub(super) fn check(&self, control: Control) -> Result<()> {
        let Outlines { points, ring_ends, polygon_ends } = self.outlines;
        match polygon_ends {
            None => check_ends(ring_ends, ("line", 2), ("points", points.len()))?,
            Some(ends) => {
                check_ends(ring_ends, ("ring", 3), ("points", points.len()))?;
                check_ends(ends, ("polygon", 1), ("rings", ring_ends.len()))?;
            }
        }
        for Attribute { name, values, .. } in self.attributes {
            check_length(name, values.len(), self.outlines.feature_count())?;
        }
        self.vertices().check(control)
    }
}

/// Each `whole` must have the `least` number of `parts`, and all together the `total`.
fn check_ends(
    ends: &[usize],
    (whole, least): (&str, usize),
    (parts, total): (&str, usize),
) -> Result<()> {
    let starts = std::iter::once(&0).chain(ends);
    let short = starts.zip(ends).position(|(start, end)| end.saturating_sub(*start) < least);
    let fault = match (short, ends.last().copied().unwrap_or(0)) {
        (Some(at), _) => format!("{whole} {at} has too few {parts}"),
        (None, end) if end != total => format!("the {whole}s take {end} {parts} of {total}"),
        _ => return Ok(()),
    };
    Err(WriteError::InvalidMesh(fault))
}
