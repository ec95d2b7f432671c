//! The centroids of listed cells and the sizes of their faces, and the neighbors that those leave.

use std::array::from_fn;

use delone::internal::{area, borders, length, moments};
use delone_control::{Control, Phase, Stop, tasks};
use delone_io::write::{Contacts, DiagramCells};
use rustc_hash::FxHashMap;

use super::lists::{CellLists, CellMeasures};

fn sides(ring: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

impl CellLists {
    /// Unless they have been.
    pub fn measure_all<const D: usize>(
        &mut self,
        vertices: &[[f64; D]],
        control: Control,
    ) -> Result<&CellMeasures, Stop> {
        let measures =
            self.measured.take().map_or_else(|| self.find_measures(vertices, control), Ok)?;
        Ok(self.measured.insert(measures))
    }

    fn find_measures<const D: usize>(
        &self,
        vertices: &[[f64; D]],
        control: Control,
    ) -> Result<CellMeasures, Stop> {
        let (count, at) = (self.measures.len(), |corner: u32| vertices[corner as usize]);
        control.afford(0, 16 * (D * count + self.across.len()))?;
        let long =
            |[from, to]: [u32; 2]| length::<D>(from_fn(|axis| at(to)[axis] - at(from)[axis]));
        // Cells that were cut list each neighbor once, whatever the sides that they share.
        let mut owners = FxHashMap::default();
        for site in (0..count).take_while(|_| self.pieces.is_some()) {
            self.rings(site, &mut |ring, _| owners.extend(sides(ring).map(|it| (it, site as u32))));
        }
        let of_sites = |sites: std::ops::Range<usize>| {
            let mut found = CellMeasures::default();
            for site in sites {
                let (loops, across) = (self.loops(site), self.across(site));
                let centroid =
                    if across.is_empty() { [f64::NAN; D] } else { moments(loops.clone(), at).1 };
                found.centroids.extend(centroid);
                if D == 3 {
                    found.faces.extend(loops.map(|face| area(face, at)));
                } else if self.pieces.is_none() {
                    found.faces.extend(loops.flat_map(sides).map(long));
                } else {
                    let first = found.faces.len();
                    found.faces.resize(first + across.len(), 0.0);
                    self.rings(site, &mut |ring, _| {
                        for [from, to] in sides(ring) {
                            let place = owners
                                .get(&[to, from])
                                .and_then(|it| across.binary_search(it).ok());
                            place
                                .into_iter()
                                .for_each(|place| found.faces[first + place] += long([from, to]));
                        }
                    });
                }
            }
            Ok::<_, Stop>((found.centroids, found.faces))
        };
        let parts = control.map(Phase::Tracing, tasks::ranges(count, 4096), of_sites)?;
        let (centroids, faces): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        Ok(CellMeasures { centroids: centroids.concat(), faces: faces.concat() })
    }
}

/// Cells as files list them. With a `min_face` or measures they must have been measured.
pub(super) struct Described<'a, const D: usize> {
    pub lists: &'a CellLists,
    pub min_face: f64,
    pub has_measures: bool,
}

impl<const D: usize> DiagramCells for Described<'_, D> {
    fn measure(&self, site: usize) -> f64 {
        self.lists.measures[site]
    }

    fn across(&self, site: usize) -> &[u32] {
        self.lists.across(site)
    }

    fn faces(&self, site: usize, visit: &mut dyn FnMut(&[u32])) {
        self.lists.faces(site, visit)
    }

    fn rings(&self, site: usize, visit: &mut dyn FnMut(&[u32], bool)) {
        self.lists.rings(site, visit)
    }

    fn contacts(&self, site: usize) -> Option<Contacts> {
        let mut found = Contacts::default();
        self.list_contacts(site, &mut found);
        Some(found)
    }
}

impl<const D: usize> Described<'_, D> {
    /// In place of what was `found` for another.
    pub fn list_contacts(&self, site: usize, found: &mut Contacts) {
        let (lists, across) = (self.lists, self.across(site));
        let faces = lists.cell_starts[site]..lists.cell_starts[site + 1];
        let offsets: &[[i32; D]] =
            lists.offsets.as_chunks().0.get(faces.clone()).unwrap_or_default();
        let sizes = lists.measured.as_ref().map(|it| &it.faces[faces]);
        found.sites.clear();
        if self.has_measures {
            found.measures.get_or_insert_default().clear();
        }
        if !lists.offsets.is_empty() {
            found.offsets.get_or_insert_default().clear();
        }
        for (first, count) in borders(across, offsets) {
            let size = sizes.map_or(0.0, |all| all[first..].iter().chain(all).take(count).sum());
            if size >= self.min_face {
                found.sites.push(across[first]);
                found.measures.iter_mut().for_each(|all| all.push(size));
                found.offsets.iter_mut().for_each(|all| all.extend(offsets[first]));
            }
        }
    }
}
