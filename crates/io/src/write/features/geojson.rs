//! A GeoJSON feature for each line or polygon, one to a line.

use super::FeatureView;
use crate::write::buffer::{Buffer, Encoding::Text};
use crate::write::chunks::ranges;
use crate::write::geojson::{escaped, key, number};
use crate::write::{Output, Result, names};

/// `before` is the number of features that the collection has already.
pub(super) fn write(view: &FeatureView, before: usize, out: &mut Output) -> Result<()> {
    let (outlines, names) = (&view.outlines, names::distinct(view.attributes, &[], escaped));
    let (opening, closing) = match outlines.are_polygons() {
        true => (r#"Polygon","coordinates":["#, "]"),
        false => (r#"LineString","coordinates":"#, ""),
    };
    let position = |before: &str, point: usize, buffer: &mut Buffer| {
        let [x, y] = outlines.points[point];
        buffer.text(before);
        buffer.f64(x);
        buffer.close(",");
        buffer.f64(y);
        buffer.close("]");
    };
    let values = outlines.values_per_point(6 + 2 * names.len());
    ranges(out, Text, outlines.points.len(), values, &|points, buffer| {
        for stretch in outlines.stretches(points) {
            if stretch.starts_feature {
                buffer.text(if before + stretch.feature == 0 { "\n" } else { ",\n" });
                buffer.text(r#"{"type":"Feature","geometry":{"type":""#);
                buffer.text(opening);
            } else if stretch.starts_ring() {
                buffer.text(",");
            }
            for point in stretch.points.clone() {
                position(if point == stretch.ring.start { "[[" } else { ",[" }, point, buffer);
            }
            if stretch.ends_ring() {
                if outlines.are_polygons() {
                    position(",[", stretch.ring.start, buffer);
                }
                buffer.text("]");
            }
            if stretch.ends_feature {
                buffer.text(closing);
                buffer.text(r#"},"properties":{"#);
                for (name, attribute) in names.iter().zip(view.attributes) {
                    key(name, buffer);
                    number(attribute.values[stretch.feature], buffer);
                }
                buffer.close("}}");
            }
        }
        Ok(())
    })
}
