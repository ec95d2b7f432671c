//! Heights that look like a grid's mark for the cells that have none.

use crate::message::Message;

const WHOLE: [f64; 5] = [-9999.0, -32_767.0, -32_768.0, -99_999.0, -999_999.0];

/// Of either sign, and to the digits that files keep: GDAL's and Surfer's, and netCDF's.
const HUGE: [f64; 5] = [3.4028e38, 3.4e38, 1.70141e38, 9.96921e36, 1e30];

pub fn warnings(positions: &[[f64; 3]]) -> Vec<Message> {
    let suspects = || positions.iter().map(|point| point[2]).filter(|&z| z <= -9900.0 || z > 9e29);
    let is_near = |z: f64, mark: f64, share: f64| (z - mark).abs() < share * mark.abs();
    let mut marks: Vec<(f64, usize)> = Vec::new();
    for z in suspects() {
        if WHOLE.contains(&z) || HUGE.iter().any(|&mark| is_near(z.abs(), mark, 1e-5)) {
            match marks.iter().position(|it| it.0 == z) {
                Some(at) => marks[at].1 += 1,
                None => marks.extend((marks.len() < 4).then_some((z, 1))),
            }
        }
    }
    // Between heights that are much like it, it is one of them.
    let has_like = |mark: f64, side: f64| {
        suspects().any(|z| side * (z - mark) > 0.0 && is_near(z, mark, 0.01))
    };
    marks.retain(|it| !(has_like(it.0, 1.0) && has_like(it.0, -1.0)));
    let doubt = "which often stands for no data; it is taken as a height";
    let warning = |(z, count)| format!("z is {z:?} at {count} of the points, {doubt}").into();
    marks.into_iter().map(warning).collect()
}
