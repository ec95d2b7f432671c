//! The first cell, and the ghost cells around it.

use delone_control::{CHUNK, Control, Phase, Stop};
use delone_predicates::Sign;
use delone_topology::CellId;

use crate::build::cells::Cells;
use crate::build::oracle::{self, Oracle};
use crate::site::{GHOST_SITE, Site};
use crate::stats::Tally;

/// Removes from `rounds` the earliest vertices that span a cell, and returns them positively
/// oriented; or else the dimension that the sites, all distinct, do span.
pub(super) fn take_simplex<const D: usize, const N: usize>(
    sites: &[Site<D>],
    rounds: &mut [Vec<u32>],
    oracle: &dyn Oracle<D, N>,
    tally: &mut impl Tally,
    control: Control,
) -> Result<Result<[u32; N], Option<usize>>, Stop> {
    let corners = |simplex: [u32; N]| simplex.map(|vertex| &sites[vertex as usize]);
    let mut simplex = [GHOST_SITE.0; N];
    for corner in 0..N {
        let adds_a_dimension = |&vertex: &u32| {
            let mut grown = simplex;
            grown[corner] = vertex;
            let grown = corners(grown);
            match corner {
                0 | 1 => true,
                2 => !oracle.collinear([grown[0], grown[1], grown[2]]),
                _ => oracle.orientation(&grown).sign != Sign::Zero,
            }
        };
        let mut taken = None;
        for round in rounds.iter_mut() {
            let look = |k: usize| adds_a_dimension(&round[k]).then_some(k);
            if let Some(position) =
                control.find_first(Phase::Preparing, (round.len(), CHUNK), look)?
            {
                taken = Some(round.remove(position));
                break;
            }
        }
        let Some(taken) = taken else { return Ok(Err(corner.checked_sub(1))) };
        simplex[corner] = taken;
    }
    if oracle::orientation(oracle, &corners(simplex), tally) == Sign::Negative {
        simplex.swap(0, 1);
    }
    Ok(Ok(simplex))
}

/// The closed mesh of one cell: it comes first, and then the ghost cell on each of its faces.
pub(super) fn first_cells<const N: usize>(simplex: [u32; N]) -> Cells<N> {
    let ghosts = (0..N).map(|corner| {
        let mut ghost = simplex;
        ghost[corner] = GHOST_SITE.0;
        ghost.swap(0, 1);
        ghost
    });
    let corners: Vec<[u32; N]> = [simplex].into_iter().chain(ghosts).collect();
    // Each cell lacks one of the N + 1 vertices; across from a vertex is the cell that lacks it.
    let across = |cell: &[u32; N], vertex: u32| {
        let lacking = corners.iter().position(|other| !other.contains(&vertex)).unwrap_or(0);
        let apex = corners[lacking].iter().position(|v| !cell.contains(v)).unwrap_or(0);
        CellId(lacking as u32).face(apex).0
    };
    let links = corners.iter().map(|cell| cell.map(|vertex| across(cell, vertex))).collect();
    Cells { corners, links }
}
