//! The palette.

pub type Color = [u8; 3];

pub const PAPER: Color = [255, 255, 255];
pub const INK: Color = [28, 44, 66];
pub const SEGMENT: Color = [196, 48, 43];
pub const PLAIN: Color = [219, 232, 246];
pub const SURFACE: Color = [140, 184, 230];
pub const CUT: Color = [250, 192, 116];

pub const REGIONS: [Color; 8] = [
    PLAIN,
    [253, 221, 176],
    [200, 232, 196],
    [244, 200, 204],
    [218, 206, 236],
    [250, 242, 178],
    [184, 228, 228],
    [222, 210, 196],
];

/// From lowland to summit.
const HEIGHTS: [Color; 6] = [
    [62, 130, 112],
    [122, 176, 116],
    [208, 214, 140],
    [222, 182, 122],
    [186, 140, 112],
    [248, 244, 238],
];

pub fn of_region(region: f64) -> Color {
    REGIONS[(region as i64).rem_euclid(REGIONS.len() as i64) as usize]
}

/// `height` runs from 0 to 1.
pub fn of_height(height: f64) -> Color {
    let place = height.clamp(0.0, 1.0) * (HEIGHTS.len() - 1) as f64;
    let below = (place as usize).min(HEIGHTS.len() - 2);
    mix(HEIGHTS[below], HEIGHTS[below + 1], place - below as f64)
}

/// `share` of `to`, and the rest of `from`.
#[inline]
pub fn mix(from: Color, to: Color, share: f64) -> Color {
    let channel = |index: usize| {
        let (from, to) = (f64::from(from[index]), f64::from(to[index]));
        (from + share * (to - from) + 0.5) as u8
    };
    [channel(0), channel(1), channel(2)]
}

pub fn lit(color: Color, brightness: f64) -> Color {
    mix([0; 3], color, brightness)
}
