//! Inserting a vertex, and finding the cells that this changed.

use delone_control::{Control, Phase, Stop, memory};
use delone_topology::{CellId, FaceId, Plain, Topology, VertexId};

use crate::surface::Point;

/// Room for the cells of one more vertex, and their `facets`.
pub(super) fn make_room<T>(
    mesh: &mut Topology<3>,
    facets: &mut Vec<T>,
    vertices: usize,
    control: Control,
) -> Result<(), Stop> {
    if vertices.is_multiple_of(4096) {
        control.report(Phase::Refining, vertices, None)?;
    }
    if mesh.spare_cells() < 2 {
        let more = mesh.len() + 2;
        let bytes = Topology::<3>::CELL_BYTES + size_of::<T>() + 32;
        control.afford(bytes * more, bytes * more)?;
        mesh.reserve(more)?;
        memory::reserve_exactly(facets, more)?;
    }
    Ok(())
}

/// Inserts `vertex`, which is in or near `cell`. Flips reuse their cells' numbers, so those that
/// changed are the vertex's `star`.
pub(super) fn insert(
    mesh: &mut Topology<3>,
    points: &[Point],
    (cell, vertex): (CellId, VertexId),
    star: &mut Vec<CellId>,
) {
    let found = mesh.walk(Plain(points), cell, points[vertex]);
    let mut rim = [FaceId::NONE; 4];
    match (0..3).find(|&corner| !found.rests_on(corner)) {
        None => rim[..3].copy_from_slice(&mesh.split_cell(found.cell, vertex)),
        Some(corner) => {
            let sides = mesh.split_edge(found.cell.face(corner), vertex);
            rim.iter_mut().zip(sides).for_each(|(slot, side)| *slot = side);
        }
    }
    mesh.legalize_rim(Plain(points), rim.into_iter().filter(|&side| side != FaceId::NONE));

    // Counter-clockwise, and then any beyond a gap.
    let first = rim[0].cell();
    star.clear();
    star.push(first);
    for turn in [FaceId::next, FaceId::previous] {
        let mut cell = first;
        while let Some(next) = mesh.neighbor(turn(mesh.opposite(cell, vertex))) {
            if next == first {
                return;
            }
            star.push(next);
            cell = next;
        }
    }
}
