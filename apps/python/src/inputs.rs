//! Inputs that may be files or arrays, and the options that name some.

use delone_workflow::Failure;
use delone_workflow::area::AreaOptions;
use delone_workflow::input::Input;
use delone_workflow::linework;
use delone_workflow::plane::{PlaneOptions, RefineOptions};
use pyo3::prelude::*;

use crate::parts::{DatasetParts, rule};
use crate::read::FileParts;

pub enum InputParts {
    File(Box<FileParts>),
    Arrays(Box<DatasetParts>),
}

// A derived one would keep only the text of a `MemoryError` in the arrays.
impl<'py> FromPyObject<'_, 'py> for InputParts {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(match object.contains("paths")? {
            true => Self::File(Box::new(object.extract()?)),
            false => Self::Arrays(Box::new(object.extract()?)),
        })
    }
}

impl InputParts {
    pub fn assemble(self) -> Result<Input<2>, Failure> {
        match self {
            Self::File(parts) => parts.assemble().map(Input::File),
            Self::Arrays(parts) => parts.assemble().map(Input::Arrays),
        }
    }
}

fn all(inputs: Vec<InputParts>) -> Result<Vec<Input<2>>, Failure> {
    inputs.into_iter().map(InputParts::assemble).collect()
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct PlaneParts {
    breaklines: Vec<InputParts>,
    flatten: Vec<InputParts>,
    convex_hull: bool,
    keep_holes: bool,
    duplicates: String,
    max_added_points: Option<usize>,
    snap: Option<f64>,
}

impl PlaneParts {
    pub fn assemble<'a>(self) -> Result<PlaneOptions<'a>, Failure> {
        Ok(PlaneOptions {
            breaklines: all(self.breaklines)?,
            flatten: all(self.flatten)?,
            domain: linework::domain(self.convex_hull, self.keep_holes),
            snap: self.snap,
            duplicates: rule(&self.duplicates)?,
            refine: RefineOptions { max_added_points: self.max_added_points, ..Default::default() },
            is_always_constrained: false,
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct AreaParts {
    bounds: Option<[[f64; 2]; 2]>,
    clip: Vec<InputParts>,
    erase: Vec<InputParts>,
}

impl AreaParts {
    pub fn assemble(self) -> Result<AreaOptions, Failure> {
        Ok(AreaOptions { clip_box: self.bounds, clip: all(self.clip)?, erase: all(self.erase)? })
    }
}
