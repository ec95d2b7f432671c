//! The entry to the expression compiler.

/// Compiles polynomials into exact predicates.
///
/// ```
/// use delone_predicates::{Sign, predicate};
///
/// predicate! { fn acute(a: [f64; 2], b: [f64; 2], c: [f64; 2]) { dot(a - b, c - b) } }
///
/// assert_eq!(acute([1.0, 1e-200], [0.0, 0.0], [0.0, 1e-200]), Sign::Positive);
/// ```
#[macro_export]
macro_rules! predicate {
    ($($items:tt)*) => {
        $crate::__private::compile! { $crate; $($items)* }
    };
}
