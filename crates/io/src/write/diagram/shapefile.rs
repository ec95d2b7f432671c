//! A polygon for each cell. The table has no lists, and so no neighbors.

use super::DiagramView;
use crate::write::shapefile::{Column, Figure, Kind, Layer};

pub(super) fn layer<'a>(diagram: &'a DiagramView) -> Layer<'a> {
    let DiagramView { sites, vertices, cells, shown } = diagram;
    let site = move |row: usize| shown[row] as usize;
    let trace = move |row, figure: &mut Figure| {
        diagram.rings(site(row), &mut |ring, _| {
            figure.add(ring.iter().map(|&vertex| vertices.position(vertex as usize)));
        });
    };
    let mut columns = vec![
        Column::integers("index", move |row| site(row) as f64),
        Column::reals("area", move |row| cells.measure(site(row))),
    ];
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate().take(sites.axes()) {
        columns.push(Column::reals(name, move |row| sites.position(site(row))[axis]));
    }
    columns.extend(Column::of_points(sites, site));
    Layer::new(Kind::Polygons, shown.len(), trace, columns)
}
