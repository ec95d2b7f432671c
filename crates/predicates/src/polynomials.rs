//! The library's own polynomials. Every stage of every kernel derives from these lines.

crate::predicate! {
    /// The polynomial of [`orient2d`](crate::orient2d).
    pub struct Orient2d(a: [f64; 2], b: [f64; 2], c: [f64; 2]) {
        det(a - c, b - c)
    }

    /// The polynomial of [`orient3d`](crate::orient3d).
    pub struct Orient3d(a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3]) {
        det(a - d, b - d, c - d)
    }

    /// The polynomial of [`incircle`](crate::incircle).
    pub struct Incircle(a: [f64; 2], b: [f64; 2], c: [f64; 2], d: [f64; 2]) {
        det([a - d, norm2(a - d)], [b - d, norm2(b - d)], [c - d, norm2(c - d)])
    }

    /// The polynomial of [`insphere`](crate::insphere).
    pub struct Insphere(a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3], e: [f64; 3]) {
        det(
            [a - e, norm2(a - e)],
            [b - e, norm2(b - e)],
            [c - e, norm2(c - e)],
            [d - e, norm2(d - e)],
        )
    }

    /// The polynomial of [`power2d`](crate::power2d).
    pub struct Power2d(a: [f64; 2], b: [f64; 2], c: [f64; 2], d: [f64; 2], #[squared] w: [f64; 4]) {
        det(
            [a - d, norm2(a - d) + (w[3] - w[0])],
            [b - d, norm2(b - d) + (w[3] - w[1])],
            [c - d, norm2(c - d) + (w[3] - w[2])],
        )
    }

    /// The polynomial of [`power3d`](crate::power3d).
    pub struct Power3d(
        a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3], e: [f64; 3], #[squared] w: [f64; 5],
    ) {
        det(
            [a - e, norm2(a - e) + (w[4] - w[0])],
            [b - e, norm2(b - e) + (w[4] - w[1])],
            [c - e, norm2(c - e) + (w[4] - w[2])],
            [d - e, norm2(d - e) + (w[4] - w[3])],
        )
    }

    /// The polynomial of [`compare_distances2d`](crate::compare_distances2d).
    pub struct Distances2d(a: [f64; 2], b: [f64; 2], c: [f64; 2], d: [f64; 2]) {
        norm2(a - b) - norm2(c - d)
    }

    /// The polynomial of [`compare_distances3d`](crate::compare_distances3d).
    pub struct Distances3d(a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3]) {
        norm2(a - b) - norm2(c - d)
    }
}

/// The same determinants with a column of ones in place of the translation: Shewchuk's expressions
/// 1 and 3. They are far harder to filter. The ones come before the last column, with two rows
/// swapped to make up for it, so that minors are added up before they are multiplied.
pub mod untranslated {
    crate::predicate! {
        /// Equal to [`Orient2d`](super::Orient2d).
        pub struct Orient2d(a: [f64; 2], b: [f64; 2], c: [f64; 2]) {
            det([a, 1], [b, 1], [c, 1])
        }

        /// Equal to [`Orient3d`](super::Orient3d).
        pub struct Orient3d(a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3]) {
            det([b.x, b.y, 1, b.z], [a.x, a.y, 1, a.z], [c.x, c.y, 1, c.z], [d.x, d.y, 1, d.z])
        }

        /// Equal to [`Incircle`](super::Incircle).
        pub struct Incircle(a: [f64; 2], b: [f64; 2], c: [f64; 2], d: [f64; 2]) {
            det([b, 1, norm2(b)], [a, 1, norm2(a)], [c, 1, norm2(c)], [d, 1, norm2(d)])
        }

        /// Equal to [`Insphere`](super::Insphere).
        pub struct Insphere(a: [f64; 3], b: [f64; 3], c: [f64; 3], d: [f64; 3], e: [f64; 3]) {
            det(
                [b, 1, norm2(b)],
                [a, 1, norm2(a)],
                [c, 1, norm2(c)],
                [d, 1, norm2(d)],
                [e, 1, norm2(e)],
            )
        }
    }
}

/// A polynomial whose arguments are points of one dimension, and then perhaps weights.
pub trait OfPoints: crate::Polynomial {
    /// 2 or 3.
    const DIMENSION: usize;
}

macro_rules! of_points {
    ($dimension:literal: $($polynomial:ident)*) => {
        $(impl OfPoints for $polynomial {
            const DIMENSION: usize = $dimension;
        })*
    };
}

of_points!(2: Orient2d Incircle Power2d Distances2d);
of_points!(3: Orient3d Insphere Power3d Distances3d);

/// The coordinates of `points` as one array.
#[inline(always)]
pub(crate) fn flat<T, const D: usize, const K: usize, const N: usize>(
    points: &[[T; D]; K],
) -> &[T; N] {
    const { assert!(D * K == N) };
    points.as_flattened().first_chunk().expect("the lengths agree")
}

/// The coordinates of `points`, then `weights`.
#[inline(always)]
pub(crate) fn weighted<const D: usize, const K: usize, const N: usize>(
    points: &[[f64; D]; K],
    weights: &[f64; K],
) -> [f64; N] {
    let mut inputs = [0.0; N];
    inputs[..D * K].copy_from_slice(points.as_flattened());
    inputs[D * K..].copy_from_slice(weights);
    inputs
}
