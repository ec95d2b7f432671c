//! Changing labels until the faces between inside and outside form a manifold through nearly all points.
//!
//! A vertex is on a manifold if the cells around it that are inside hang together by their faces, and so
//! do those outside.

use std::cmp::Reverse;
use std::mem::take;
use std::ops::Range;

use delone::{NO_CELL, Phase, Stop};
use delone_control::{memory, tasks};
use delone_topology::{Sets, outward_face};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::space::Space;

/// A part with fewer faces, and a hundredth of the largest's, is noise.
const SPECK: usize = 100;

pub struct Solid<'a> {
    space: &'a Space<'a>,
    is_inside: Vec<bool>,
    homes: &'a [u32],
    /// The faces between inside and outside, in order, as they were before the cells were `turned`.
    skin: Vec<Face>,
    turned: Vec<u32>,
}

/// A cell, and the corner opposite the face.
type Face = (u32, usize);

impl<'a> Solid<'a> {
    pub fn new(space: &'a Space, is_inside: Vec<bool>, homes: &'a [u32]) -> Result<Self, Stop> {
        let mut solid = Self { space, is_inside, homes, skin: Vec::new(), turned: Vec::new() };
        solid.skin = solid.find_skin()?;
        Ok(solid)
    }

    pub fn skin(mut self) -> Result<Vec<[u32; 3]>, Stop> {
        let first = self.faces();
        self.mend(self.pinches(&first)?)?;
        let mut faces = self.faces();
        // So few points that no ball is clearly inside have their hull.
        if faces.is_empty() {
            self.is_inside.fill(true);
            self.skin = self.find_skin()?;
            faces = self.faces();
        }
        self.reach_out(&faces)?;
        if !self.turned.is_empty() {
            faces = self.faces();
        }
        let mut parts = Sets::new(self.homes.len());
        faces.iter().for_each(|&[a, b, c]| _ = (parts.join(a, b), parts.join(a, c)));
        let mut sizes = memory::filled(0, self.homes.len())?;
        faces.iter().for_each(|face| sizes[parts.find(face[0]) as usize] += 1);
        let least = SPECK.min(sizes.iter().max().map_or(0, |largest| largest / 100));
        faces.retain(|face| sizes[parts.find(face[0]) as usize] >= least);
        Ok(faces)
    }

    fn holds(&self, cell: u32) -> bool {
        self.is_inside.get(cell as usize) == Some(&true)
    }

    fn corners(&self, (cell, k): Face) -> [u32; 3] {
        outward_face(&self.space.mesh.cells()[cell as usize], k)
    }

    fn across(&self, (cell, k): Face) -> u32 {
        self.space.mesh.neighbors()[cell as usize][k]
    }

    fn is_skin(&self, face: Face) -> bool {
        self.holds(face.0) & !self.holds(self.across(face))
    }

    fn find_skin(&self) -> Result<Vec<Face>, Stop> {
        let of = |cells: Range<usize>| {
            let (mut found, mut count) = (vec![(0, 0); 4 * cells.len()], 0);
            for cell in cells {
                for k in 0..4 {
                    found[count] = (cell as u32, k);
                    count += usize::from(self.is_skin(found[count]));
                }
            }
            Ok::<_, Stop>(found[..count].to_vec())
        };
        let chunks = tasks::ranges(self.is_inside.len(), 1024);
        Ok(self.space.control.map(Phase::Selecting, chunks, of)?.concat())
    }

    fn turn(&mut self, cell: u32) {
        self.is_inside[cell as usize] ^= true;
        self.turned.push(cell);
    }

    fn faces(&mut self) -> Vec<[u32; 3]> {
        if !self.turned.is_empty() {
            let (mut skin, neighbors) = (take(&mut self.skin), self.space.mesh.neighbors());
            let near = take(&mut self.turned).into_iter();
            let near = near.flat_map(|cell| neighbors[cell as usize].into_iter().chain([cell]));
            skin.extend(
                near.filter(|&it| it != NO_CELL).flat_map(|it| (0..4).map(move |k| (it, k))),
            );
            skin.retain(|&face| self.is_skin(face));
            skin.sort();
            skin.dedup();
            self.skin = skin;
        }
        self.skin.iter().map(|&face| self.corners(face)).collect()
    }

    /// The vertices whose faces do not go around them in one ring.
    fn pinches(&self, faces: &[[u32; 3]]) -> Result<Vec<u32>, Stop> {
        let mut ends = memory::filled(0, self.homes.len() + 1)?;
        faces.as_flattened().iter().for_each(|&vertex| ends[vertex as usize] += 1);
        (1..ends.len()).for_each(|vertex| ends[vertex] += ends[vertex - 1]);
        let mut rims = memory::filled([0; 2], 3 * faces.len())?;
        for &[a, b, c] in faces {
            for (vertex, side) in [(a, [b, c]), (b, [c, a]), (c, [a, b])] {
                ends[vertex as usize] -= 1;
                rims[ends[vertex as usize]] = side;
            }
        }
        let is_pinched = |vertex: usize| {
            let rim = &rims[ends[vertex]..ends[vertex + 1]];
            // A hub is left to `mend`, which finds out in linear time.
            let mut at = 0;
            let returns = |_: &usize| {
                at = rim.iter().position(|side| side[0] == rim[at][1]).unwrap_or(0);
                at == 0
            };
            rim.len() > 64 || (1..=rim.len()).find(returns).unwrap_or(0) != rim.len()
        };
        let flags =
            self.space.control.tabulate(Phase::Selecting, (self.homes.len(), 4096), is_pinched)?;
        Ok((0..).zip(flags).filter(|it| it.1).map(|it| it.0).collect())
    }

    /// The cells around a vertex, in groups of one label that hang together. Beyond the hull is `NO_CELL`.
    fn groups(&self, vertex: u32) -> Vec<Vec<u32>> {
        let (mut star, mut places) = (vec![self.homes[vertex as usize]], FxHashMap::default());
        let (mut links, mut done) = (Vec::new(), 0);
        places.insert(star[0], 0);
        while let Some(&cell) = star.get(done) {
            let corners = self.space.mesh.cells().get(cell as usize).unwrap_or(&[u32::MAX; 4]);
            for k in (0..4).filter(|&k| cell != NO_CELL && corners[k] != vertex) {
                let other = self.across((cell, k));
                let place =
                    *places.entry(other).or_insert_with(|| (star.len() as u32, star.push(other)).0);
                links.extend(
                    (self.holds(cell) == self.holds(other)).then_some((done as u32, place)),
                );
            }
            done += 1;
        }
        let (mut sets, mut groups) = (Sets::new(star.len()), vec![Vec::new(); star.len()]);
        links.into_iter().for_each(|(a, b)| _ = sets.join(a, b));
        (0..).zip(star).for_each(|(place, cell)| groups[sets.find(place) as usize].push(cell));
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// Turns over the smallest group at a pinched vertex, until there is none. A cell is put outside at
    /// most once, so this ends.
    fn mend(&mut self, mut waiting: Vec<u32>) -> Result<(), Stop> {
        let mut turned = FxHashSet::default();
        while let Some(vertex) = waiting.pop() {
            self.space.control.check()?;
            let groups = self.groups(vertex);
            if groups.len() <= 2 {
                continue;
            }
            let may_turn = |group: &&Vec<u32>| match self.holds(group[0]) {
                true => group.iter().all(|cell| !turned.contains(cell)),
                false => !group.contains(&NO_CELL),
            };
            let has_twin = |group: &Vec<u32>| {
                groups.iter().filter(|it| self.holds(it[0]) == self.holds(group[0])).count() > 1
            };
            let best =
                groups.iter().filter(may_turn).max_by_key(|it| (has_twin(it), Reverse(it.len())));
            let outside = || {
                groups.concat().into_iter().filter(|&it| it != NO_CELL && !self.holds(it)).collect()
            };
            for cell in best.cloned().unwrap_or_else(outside) {
                self.turn(cell);
                turned.insert(cell);
                waiting.extend(self.space.mesh.cells()[cell as usize]);
            }
        }
        Ok(())
    }

    /// Takes in the points that are just off the surface, each by turning over a cell between it and a face.
    /// That parts the face in three, and keeps a manifold.
    fn reach_out(&mut self, faces: &[[u32; 3]]) -> Result<(), Stop> {
        let mut is_used = memory::filled(false, self.homes.len())?;
        faces.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
        let is_off =
            |&vertex: &u32| !is_used[vertex as usize] && self.homes[vertex as usize] != NO_CELL;
        let mut off = Vec::from_iter((0..self.homes.len() as u32).filter(is_off));
        // Each round reaches a layer further, and noise has few.
        for _ in 0..3 {
            self.space.control.check()?;
            off.retain(|&vertex| {
                let rated = |cell: u32| {
                    let k = self
                        .space
                        .mesh
                        .cells()
                        .get(cell as usize)?
                        .iter()
                        .position(|&it| it == vertex)?;
                    let base = self.corners((cell, k));
                    let reach = base
                        .map(|it| self.space.distance_squared(vertex, it))
                        .into_iter()
                        .fold(0.0, f64::max);
                    let is_base = self.holds(cell) != self.holds(self.across((cell, k)));
                    (is_base && reach < 4.0 * self.space.width_squared(base))
                        .then_some((reach.to_bits(), cell))
                };
                let best = self.groups(vertex).concat().into_iter().filter_map(rated).min();
                best.into_iter().for_each(|(_, cell)| self.turn(cell));
                best.is_none()
            });
        }
        Ok(())
    }
}
