//! Lines or polygons as the shapes and the table of a shapefile.

use super::FeatureView;
use crate::write::shapefile::{Column, Figure, Kind, Layer};

pub(super) fn layer<'a>(view: &'a FeatureView) -> Layer<'a> {
    let outlines = &view.outlines;
    let kind = if outlines.are_polygons() { Kind::Polygons } else { Kind::Lines };
    let trace = move |feature, figure: &mut Figure| {
        outlines.rings(feature).for_each(|ring| figure.add(ring.iter().map(|&[x, y]| [x, y, 0.0])));
    };
    let columns = view.attributes.iter().map(|it| Column::of_attribute(it, |row| row)).collect();
    Layer::new(kind, outlines.feature_count(), trace, columns)
}
