//! Flat NumPy arrays to and from vectors.
//!
//! Input is copied once, so that no Python thread can change it under an algorithm. Output is never
//! copied. Indices are `u32` here and `int32` there, which turns `NO_CELL` into -1.

use std::borrow::Cow;
use std::sync::Arc;

use bytemuck::Pod;
use delone_control::memory;
use delone_workflow::Failure;
use numpy::ndarray::ArrayView1;
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::front::invalid;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Above this many values, a copy is worth releasing the GIL for.
const LONG_COPY: usize = 1 << 18;

/// The values of a contiguous, aligned array.
pub struct Flat<T>(pub Vec<T>);

pub type Floats = Flat<f64>;

/// Those of an `int32` array.
pub struct Indices(pub Vec<u32>);

impl<'py, T: Element + Copy> FromPyObject<'_, 'py> for Flat<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let mut array = object.cast::<PyArray1<T>>()?.try_readonly()?;
        if array.as_slice().is_err() {
            // One that has come over a network may start at any byte.
            array = object.call_method0("copy")?.cast::<PyArray1<T>>()?.try_readonly()?;
        }
        let (values, mut copy) = (array.as_slice()?, Vec::new());
        copy.try_reserve_exact(values.len())
            .map_err(|_| PyMemoryError::new_err("out of memory for a copy of the input"))?;
        if values.len() > LONG_COPY {
            object.py().detach(|| copy.extend_from_slice(values));
        } else {
            copy.extend_from_slice(values);
        }
        Ok(Self(copy))
    }
}

impl<'py> FromPyObject<'_, 'py> for Indices {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(bytemuck::cast_vec(Flat::<i32>::extract(object)?.0)))
    }
}

impl<'py, T: Element> IntoPyObject<'py> for Flat<T> {
    type Target = PyArray1<T>;
    type Output = Array<'py, T>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(PyArray1::from_vec(py, self.0))
    }
}

impl<'py> IntoPyObject<'py> for Indices {
    type Target = PyArray1<i32>;
    type Output = Array<'py, i32>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Flat(bytemuck::cast_vec(self.0)).into_pyobject(py)
    }
}

/// For an argument with arrays in a dict. PyO3 would wrap their `MemoryError` in a `TypeError`.
pub fn nested<'a, 'py, T: FromPyObject<'a, 'py>>(object: &'a Bound<'py, PyAny>) -> PyResult<T> {
    object.extract::<T>().map_err(|error| {
        let (py, error): (_, PyErr) = (object.py(), error.into());
        let mut causes = std::iter::successors(error.cause(py), |error| error.cause(py));
        causes.find(|cause| cause.is_instance_of::<PyMemoryError>(py)).unwrap_or(error)
    })
}

impl Floats {
    pub fn rows<const WIDTH: usize>(&self) -> &[[f64; WIDTH]] {
        self.0.as_chunks().0
    }
}

impl Indices {
    pub fn rows<const WIDTH: usize>(&self) -> &[[u32; WIDTH]] {
        self.0.as_chunks().0
    }
}

pub fn into_rows<T: Pod, const WIDTH: usize>(values: Vec<T>) -> Result<Vec<[T; WIDTH]>, Failure> {
    bytemuck::try_cast_vec(values).map_err(|_| invalid(format!("expected rows of {WIDTH}")))
}

pub fn flattened<T: Pod + Send + Sync, const N: usize>(
    rows: Cow<[[T; N]]>,
) -> Result<Vec<T>, Failure> {
    Ok(match rows {
        Cow::Owned(rows) => rows.into_flattened(),
        Cow::Borrowed(rows) => memory::copied(rows.as_flattened(), N * rows.len())?,
    })
}

/// The base of a view. It offers no buffer, so NumPy refuses to make the view writable.
#[pyclass(frozen, module = "delone._core")]
struct Owner {
    _share: Arc<dyn Send + Sync>,
}

/// A read-only array over a `part` of `owner`, which it keeps alive.
#[allow(unsafe_code)]
pub fn view<'py, O: Send + Sync + 'static, T: Element>(
    py: Python<'py>,
    owner: &Arc<O>,
    part: impl FnOnce(&O) -> &[T],
) -> PyResult<Array<'py, T>> {
    let base = Bound::new(py, Owner { _share: owner.clone() })?.into_any();
    // SAFETY: `part` can only return what lives as long as the shared value, and `base` holds a
    // share for the life of the array. While it does, no one gets `&mut O` to move or free it.
    let array = unsafe { PyArray1::borrow_from_array(&ArrayView1::from(part(owner)), base) };
    array.getattr("flags")?.setattr("writeable", false)?;
    Ok(array)
}

/// [`view`] for indices, alone or in rows.
pub fn index_view<'py, O: Send + Sync + 'static>(
    py: Python<'py>,
    owner: &Arc<O>,
    part: impl FnOnce(&O) -> &[u32],
) -> PyResult<Array<'py, i32>> {
    view(py, owner, |owner| bytemuck::cast_slice(part(owner)))
}

/// An interpolator's values, copied once rather than at each call.
#[pyclass(frozen, module = "delone._core")]
pub struct Values(pub Arc<Vec<f64>>);

#[pymethods]
impl Values {
    #[new]
    fn new(values: Floats) -> Self {
        Self(Arc::new(values.0))
    }

    fn array<'py>(&self, py: Python<'py>) -> PyResult<Array<'py, f64>> {
        view(py, &self.0, |values| values)
    }
}
