//! Moves a mesh toward the origin for viewers that read single precision. A shift is exact: adding
//! it back gives the input's values, and the shifted mesh is as Delaunay as the original.

use delone_control::tasks;

use super::MeshView;
use super::view::SCAN;

impl MeshView<'_> {
    /// A round point near the middle of the mesh, for [`MeshView::with_shift`]. It is 0 on an axis
    /// where subtracting it would round a coordinate; the points are then near 0 as they are.
    pub fn centering_shift(&self) -> [f64; 3] {
        let [low, high] = self.bounds();
        std::array::from_fn(|axis| {
            let shift = round_middle(low[axis], high[axis]);
            let is_exact = |index| subtracts_exactly(self.unshifted(index)[axis], shift);
            let usable = shift.is_finite() && self.fold(true, is_exact, |a, b| a & b);
            if usable { shift } else { 0.0 }
        })
    }

    /// The most that rounding to single precision moves a written coordinate; infinite where one
    /// is out of its range.
    pub fn single_precision_error(&self) -> f64 {
        let error = |x: f64| (f64::from(x as f32) - x).abs();
        let of_point = |index| self.position(index).into_iter().map(error).fold(0.0, f64::max);
        self.fold(0.0, of_point, f64::max)
    }

    /// The lowest and the highest corner of the box around the points, before any shift.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        let empty = [[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]];
        self.fold(
            empty,
            |index| [self.unshifted(index); 2],
            |a, b| {
                [
                    std::array::from_fn(|axis| a[0][axis].min(b[0][axis])),
                    std::array::from_fn(|axis| a[1][axis].max(b[1][axis])),
                ]
            },
        )
    }

    /// Combines the `value` of each point, on all threads.
    fn fold<T: Copy + Send + Sync>(
        &self,
        empty: T,
        value: impl Fn(usize) -> T + Sync,
        combine: impl Fn(T, T) -> T + Sync,
    ) -> T {
        let count = self.point_count().min(self.height_count().unwrap_or(usize::MAX));
        let parts =
            tasks::map(tasks::ranges(count, SCAN), |part| part.map(&value).fold(empty, &combine));
        parts.into_iter().fold(empty, combine)
    }

    /// The words that record the shift in a file's comment.
    pub(super) fn shift_comment(&self) -> Option<String> {
        let numbers = self.shift_text(" ")?;
        Some(format!("shift {numbers} (add it to each point to undo the recentring)"))
    }

    pub(super) fn shift_text(&self, separator: &str) -> Option<String> {
        let text = |x| super::buffer::shortest(&mut zmij::Buffer::new(), x).to_owned();
        Some(self.shift?.map(text).join(separator))
    }
}

/// The middle of the range, rounded to a tenth of the leading decimal place of its width. Decimal
/// text does the rounding, since `log10` and `powi` differ between platforms.
fn round_middle(low: f64, high: f64) -> f64 {
    let exponent = |x: f64| format!("{x:e}").split_once('e')?.1.parse::<i32>().ok();
    let middle = low.midpoint(high);
    let rounded = || {
        let digits = usize::try_from(exponent(middle)? - exponent(high - low)? + 1).ok()?;
        format!("{middle:.*e}", digits.min(17)).parse().ok()
    };
    // Adding 0 turns -0 into 0, whose subtraction keeps the sign of every zero.
    (if low == high { low } else { rounded().unwrap_or(0.0) }) + 0.0
}

/// Knuth's two-diff, asking only whether its error term is zero.
fn subtracts_exactly(a: f64, b: f64) -> bool {
    let difference = a - b;
    let b_virtual = a - difference;
    (a - (difference + b_virtual)) + (b_virtual - b) == 0.0
}
