//! The four predicates, over a batch of tuples of points.

use delone::predicates::{Sign, incircle, insphere, orient2d, orient3d};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::{Flat, Floats};
use crate::front::invalid;
use crate::pool;

#[pyfunction]
pub fn signs(py: Python, predicate: &str, tuples: Floats) -> PyResult<Flat<i8>> {
    pool::finish(py, |_| match predicate {
        "orient2d" => Ok(each(&tuples, |[a, b, c]| orient2d(a, b, c))),
        "incircle" => Ok(each(&tuples, |[a, b, c, d]| incircle(a, b, c, d))),
        "orient3d" => Ok(each(&tuples, |[a, b, c, d]| orient3d(a, b, c, d))),
        "insphere" => Ok(each(&tuples, |[a, b, c, d, e]| insphere(a, b, c, d, e))),
        _ => Err(invalid(format!("no predicate is named {predicate}"))),
    })
}

fn each<const D: usize, const K: usize>(
    tuples: &Floats,
    predicate: impl Fn([[f64; D]; K]) -> Sign + Sync,
) -> Flat<i8> {
    let chunks = tuples.rows::<D>().as_chunks::<K>().0.par_chunks(4096);
    let signs = |chunk: &[_]| Vec::from_iter(chunk.iter().map(|&tuple| predicate(tuple) as i8));
    Flat(chunks.flat_map_iter(|chunk| delone::in_default_float_mode(|| signs(chunk))).collect())
}
