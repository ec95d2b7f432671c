//! A shape for each triangle or edge, or for each point of a point set.

use super::column::Column;
use super::layer::{Figure, Kind, Layer};
use crate::write::{MeshView, Shape};

pub fn of_mesh<'a>(mesh: &'a MeshView) -> Layer<'a> {
    let (kind, count) = match mesh.shape() {
        Shape::Points => (Kind::Points, mesh.point_count()),
        Shape::Edges => (Kind::Lines, mesh.cell_count()),
        _ => (Kind::Polygons, mesh.cell_count()),
    };
    let trace = move |shape: usize, figure: &mut Figure| match kind {
        Kind::Points => figure.add([mesh.position(shape)]),
        _ => figure.add(mesh.cell(shape).iter().map(|&vertex| mesh.position(vertex as usize))),
    };
    let mut columns = Vec::new();
    if kind == Kind::Points {
        columns.extend(Column::of_points(mesh, |row| row));
    } else {
        for (corner, name) in
            ["vertex_1", "vertex_2", "vertex_3"][..mesh.corners].iter().enumerate()
        {
            columns.push(Column::integers(name, move |cell| mesh.cell(cell)[corner].into()));
        }
        columns.extend(mesh.cell_attributes.iter().map(|it| Column::of_attribute(it, |row| row)));
    }
    // No header has room for it.
    let shift = ["shift_x", "shift_y", "shift_z"].into_iter().zip(mesh.shift.into_iter().flatten());
    columns.extend(shift.map(|(name, shift)| Column::reals(name, move |_| shift)));
    let mut layer = Layer::new(kind, count, trace, columns);
    layer.has_z = mesh.axes() == 3;
    layer
}
