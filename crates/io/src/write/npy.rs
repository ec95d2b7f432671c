//! NumPy's `.npy`, version 1.0: the cells as `int32`, like SciPy's `simplices`, or a point set as
//! `float64`.

use std::io::Write;

use delone_control::Control;

use super::buffer::Encoding::LittleEndian;
use super::chunks::records;
use super::{BatchedMesh, MeshView, Output, Result, Shape};

pub(super) fn write(mesh: &MeshView, out: &mut Output) -> Result<()> {
    if mesh.shape() == Shape::Points {
        let axes = mesh.axes();
        header("<f8", mesh.point_count() as u64, axes, out)?;
        // The format has no place to record a shift, so none is made.
        return records(out, LittleEndian, mesh.point_count(), axes, |point, buffer| {
            buffer.f64s(&mesh.unshifted(point)[..axes]);
        });
    }
    header("<i4", mesh.cell_count() as u64, mesh.corners, out)?;
    records(out, LittleEndian, mesh.cell_count(), mesh.corners, |cell, buffer| {
        buffer.indices(mesh.cell(cell), 0);
    })
}

pub(super) fn write_batches(mesh: &BatchedMesh, out: &mut Output, control: Control) -> Result<()> {
    let is_wide = mesh.is_wide();
    header(if is_wide { "<i8" } else { "<i4" }, mesh.cells, mesh.corners, out)?;
    mesh.each_list(control, &mut |cells, _| {
        records(out, LittleEndian, cells.len(), 1, |at, buffer| {
            if is_wide { buffer.u64(cells[at]) } else { buffer.u32(cells[at] as u32) }
        })
    })
}

fn header(dtype: &str, rows: u64, columns: usize, out: &mut Output) -> Result<()> {
    // The data must start at a multiple of 64 bytes; the dictionary is always shorter than this.
    const LENGTH: u16 = 128 - 10;
    let dictionary =
        format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");
    out.write_all(b"\x93NUMPY\x01\x00")?;
    out.write_all(&LENGTH.to_le_bytes())?;
    Ok(writeln!(out, "{dictionary:0$}", usize::from(LENGTH) - 1)?)
}
