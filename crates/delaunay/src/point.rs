//! Points of other types than arrays of doubles.

/// A point with `D` coordinates that doubles hold exactly.
///
/// Arrays and tuples of `f32`, `f64` and integers of up to 32 bits are points.
///
/// ```
/// struct Well {
///     east: f32,
///     north: f32,
/// }
///
/// impl delone::Point<2> for Well {
///     fn coordinates(&self) -> [f64; 2] {
///         [self.east.into(), self.north.into()]
///     }
/// }
///
/// let wells = [(0.0, 0.0), (0.1, 0.0), (0.0, 0.1)].map(|(east, north)| Well { east, north });
/// let mesh = delone::triangulate(delone::coordinates(&wells))?;
/// assert_eq!(mesh.cells()[0].map(|corner| wells[corner as usize].east).iter().sum::<f32>(), 0.1);
/// # Ok::<(), delone::Error>(())
/// ```
pub trait Point<const D: usize> {
    /// The coordinates.
    fn coordinates(&self) -> [f64; D];
}

/// The coordinates of `points`, in their order, for any function that takes points.
///
/// A build moves this `Vec` in, so it costs no more than passing a slice of doubles does.
pub fn coordinates<const D: usize>(points: impl IntoIterator<Item: Point<D>>) -> Vec<[f64; D]> {
    // Widening a subnormal `f32` depends on the mode.
    crate::in_default_float_mode(|| points.into_iter().map(|point| point.coordinates()).collect())
}

impl<T: Copy + Into<f64>, const D: usize> Point<D> for [T; D] {
    fn coordinates(&self) -> [f64; D] {
        self.map(T::into)
    }
}

impl<T: Copy + Into<f64>> Point<2> for (T, T) {
    fn coordinates(&self) -> [f64; 2] {
        <[T; 2]>::from(*self).coordinates()
    }
}

impl<T: Copy + Into<f64>> Point<3> for (T, T, T) {
    fn coordinates(&self) -> [f64; 3] {
        <[T; 3]>::from(*self).coordinates()
    }
}

impl<P: Point<D> + ?Sized, const D: usize> Point<D> for &P {
    fn coordinates(&self) -> [f64; D] {
        P::coordinates(self)
    }
}
