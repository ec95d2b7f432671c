//! NumPy's `.npy`, version 1.0: the cells as `int32`, like SciPy's `simplices`, or a point set as
//! `float64`.

use std::io::Write;

use super::buffer::Encoding::LittleEndian;
use super::chunks::records;
use super::{MeshView, Output, Result, Shape};

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    if mesh.shape() == Shape::Points {
        let axes = mesh.axes();
        header("<f8", mesh.point_count(), axes, out)?;
        // The format has no place to record a shift, so none is made.
        return records(out, LittleEndian, mesh.point_count(), axes, |point, buffer| {
            buffer.f64s(&mesh.unshifted(point)[..axes]);
        });
    }
    header("<i4", mesh.cell_count(), mesh.corners, out)?;
    records(out, LittleEndian, mesh.cell_count(), mesh.corners, |cell, buffer| {
        buffer.indices(mesh.cell(cell), 0);
    })
}

fn header(dtype: &str, rows: usize, columns: usize, out: &mut Output) -> Result<()> {
    // The data must start at a multiple of 64 bytes; the dictionary is always shorter than this.
    const LENGTH: u16 = 128 - 10;
    let dictionary =
        format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&LENGTH.to_le_bytes())?;
    Ok(writeln!(out, "{dictionary:0$}", usize::from(LENGTH) - 1)?)
}
