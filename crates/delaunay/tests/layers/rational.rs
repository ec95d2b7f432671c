//! Geometry in exact rationals, which shares nothing with the library.

use delone::Triangulation;
pub use num_rational::BigRational as Rational;
use num_traits::Zero;

pub fn exact(x: f64) -> Rational {
    Rational::from_float(x).unwrap()
}

/// The squared distance from `from` to a point of `mesh`, less that point's weight.
pub fn power<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    point: u32,
    from: &[Rational],
) -> Rational {
    let at = mesh.points()[point as usize];
    let weight = mesh.weights().map_or(0.0, |weights| weights[point as usize]);
    (0..D).map(|k| (exact(at[k]) - &from[k]).pow(2)).sum::<Rational>() - exact(weight)
}

/// The point of equal power to the corners of `cell`, by Gaussian elimination.
pub fn center<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    cell: &[u32; N],
) -> Vec<Rational> {
    let origin = vec![Rational::zero(); D];
    let lifted = |v: u32| {
        let doubled = mesh.points()[v as usize].map(|x| exact(x) * exact(2.0));
        doubled.into_iter().chain([power(mesh, v, &origin)])
    };
    let row = |&v: &u32| lifted(v).zip(lifted(cell[0])).map(|(a, b)| a - b).collect();
    let mut rows: Vec<Vec<Rational>> = cell[1..].iter().map(row).collect();
    for k in 0..D {
        let pivot = (k..D).find(|&row| !rows[row][k].is_zero()).unwrap();
        rows.swap(k, pivot);
        let pivot: Vec<Rational> = rows[k].iter().map(|x| x / &rows[k][k]).collect();
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(x, p)| x - &row[k] * p).collect();
        }
        rows[k] = pivot;
    }
    rows.into_iter().map(|row| row[D].clone()).collect()
}
