//! Lines and polygons in the colors of their heights.

use super::FeatureView;
use crate::write::picture::color;
use crate::write::picture::drawing::Drawing;
use crate::write::{Format, Output, Result};

pub(super) fn write(view: &FeatureView, format: Format, out: &mut Output) -> Result<()> {
    let heights = view.heights().unwrap_or_default();
    let known = || heights.iter().copied().filter(|height| height.is_finite());
    let [low, high] = [f64::min, f64::max].map(|pick| known().fold(f64::NAN, pick));
    // Halves cannot overflow when subtracted.
    let share =
        |z: f64| if low < high { (z / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0) } else { 0.3 };
    let color = |feature: usize| {
        let share = heights.get(feature).filter(|z| !z.is_nan()).map(|&z| share(z));
        match view.outlines.are_polygons() {
            true => share.map_or(color::PLAIN, color::of_height),
            // The colors of summits are too pale for a line on paper.
            false => share.map_or(color::INK, |it| color::lit(color::of_height(0.8 * it), 0.75)),
        }
    };
    Drawing { outlines: view.outlines, color: &color, edge_strength: 0.3, dots: &[] }
        .write(format, out)
}
