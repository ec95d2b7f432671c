//! The colors of points, as OBJ and glTF hold them.

use super::MeshView;
use crate::ValueKind;

pub(super) const CHANNELS: [&str; 3] = ["red", "green", "blue"];

/// The color of each point, which is written as three numbers from 0 to 1.
pub(super) struct Colors<'a> {
    pub channels: [&'a [f64]; 3],
    /// The value of a channel at full strength.
    pub full: f64,
}

impl<'a> Colors<'a> {
    pub fn of(mesh: &MeshView<'a>) -> Option<Self> {
        let find = |name| mesh.point_attributes.iter().find(|attribute| attribute.name == name);
        let [red, green, blue] = CHANNELS.map(find);
        let channels = [red?, green?, blue?].map(|attribute| &attribute.values[..]);
        // The kind does not tell the scale: many LAS files keep 8-bit colors in 16 bits.
        let smallest_scale = usize::from(red?.kind == ValueKind::U8);
        let holds =
            |full: &f64| channels.iter().copied().flatten().all(|v| (0.0..=*full).contains(v));
        let full = [1.0, 255.0, 65_535.0].into_iter().skip(smallest_scale).find(holds)?;
        Some(Self { channels, full })
    }
}
