//! Heights that look like a grid's mark for the cells that have none.

use crate::message::Message;

const WHOLE: [f64; 5] = [-9999.0, -32_767.0, -32_768.0, -99_999.0, -999_999.0];

/// Of either sign, and to the digits that files keep: GDAL's and Surfer's, and netCDF's.
const HUGE: [f64; 5] = [3.4028e38, 3.4e38, 1.70141e38, 9.96921e36, 1e30];

/// Those among the points so far.
#[derive(Default)]
pub struct Suspects {
    /// With how often each occurs.
    marks: Vec<(f64, usize)>,
    /// The lowest and the highest z that is much like each usual mark.
    spans: [Option<(f64, f64)>; WHOLE.len() + 2 * HUGE.len()],
}

fn is_near(z: f64, mark: f64, share: f64) -> bool {
    (z - mark).abs() < share * mark.abs()
}

impl Suspects {
    pub fn add(&mut self, positions: &[[f64; 3]]) {
        let (marks, usual) = (&mut self.marks, [WHOLE, HUGE, HUGE.map(|mark| -mark)]);
        for z in positions.iter().map(|point| point[2]).filter(|&z| z <= -9900.0 || z > 9e29) {
            if WHOLE.contains(&z) || HUGE.iter().any(|&mark| is_near(z.abs(), mark, 1e-5)) {
                match marks.iter().position(|it| it.0 == z) {
                    Some(at) => marks[at].1 += 1,
                    None => marks.extend((marks.len() < 4).then_some((z, 1))),
                }
            }
            for (&mark, span) in usual.as_flattened().iter().zip(&mut self.spans) {
                if is_near(z, mark, 0.01) {
                    *span = Some(span.map_or((z, z), |(low, high)| (low.min(z), high.max(z))));
                }
            }
        }
    }

    pub fn warnings(&self) -> impl Iterator<Item = Message> {
        // Between heights that are much like it, it is one of them.
        let is_between = |z| self.spans.iter().flatten().any(|&(low, high)| low < z && z < high);
        let doubt = "which often stands for no data; it is taken as a height";
        let marks = self.marks.iter().filter(move |it| !is_between(it.0));
        marks.map(move |(z, count)| format!("z is {z:?} at {count} of the points, {doubt}").into())
    }
}
