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
///
/// # Items
///
/// `fn name(arguments) { polynomial }` declares a function that returns the [`Sign`](crate::Sign),
/// and a type of the same name that implements [`Polynomial`](crate::Polynomial). With `struct` in
/// place of `fn` it declares the type alone. Visibility and attributes are kept.
///
/// An argument is an `f64`, an `f32` or an array of either. All arithmetic is on doubles or
/// better, since every `f32` is a double.
///
/// | Attribute | On | Meaning |
/// |---|---|---|
/// | `#[stages(A, B, …)]` | a `fn` | Up to seven [`stages`](crate::stages), in order. Big integers follow them. The default is [`Standard`](crate::stages::Standard) |
/// | `#[squared]` | an argument | It is a squared length, such as a weight. This keeps the polynomial homogeneous, which the fixed-width stages need |
/// | `#[rounded]` | an argument | It is the nearest float to a real number. The function then returns `Option<Sign>`: the sign for those real numbers, where the filter can tell |
///
/// # The polynomial
///
/// Any number of `let name = expression;`, then one expression. A value is a scalar or a vector.
///
/// | Expression | Meaning |
/// |---|---|
/// | `a + b`, `a - b`, `-a` | Entry by entry |
/// | `a * b` | One of them is a scalar |
/// | `3`, `0.1` | A constant; a fraction is the nearest double, as in Rust |
/// | `a[0]`, `a.x`, `a.y`, `a.z`, `a.w` | An entry |
/// | `[a, b, …]` | The entries of all, in one vector |
/// | `dot(a, b)`, `norm2(a)`, `cross(a, b)` | `norm2(a)` is `dot(a, a)` |
/// | `det(row, row, …)` | A determinant of up to 7 rows |
///
/// The degree is at most 32. Operations are done as written, and differences of two arguments are
/// where error bounds start, so translate first.
///
/// A mistake is a compile error at the token in question:
///
/// ```compile_fail
/// delone_predicates::predicate! { fn slope(a: [f64; 2], b: [f64; 2]) { a.y / b.x } }
/// ```
///
/// So is a stage that would take a `#[rounded]` argument as exact:
///
/// ```compile_fail,E0080
/// use delone_predicates::{predicate, stages::Permanent};
///
/// predicate! { #[stages(Permanent)] fn above(#[rounded] a: f64, b: f64) { a * a - b } }
/// above(1.0, 2.0);
/// ```
#[macro_export]
macro_rules! predicate {
    ($($items:tt)*) => {
        $crate::__private::compile! { $crate; $($items)* }
    };
}
