//! A surface with a rim. Of a body it is the closed surface, less the faces that span gaps. A sheet has
//! no inside to go by, so it takes each face that spans no gap and fits those before, the smallest first.

use delone::{NO_CELL, Phase, Stop};
use delone_control::{memory, tasks};
use delone_topology::{Sets, outward_face};
use rustc_hash::FxHashMap;

use crate::space::{Space, dot};

/// A vertex's spacing is the distance to its neighbor of this rank, from 0.
const RANK: usize = 5;
/// A face that is wider than so many of its corners' mean spacings spans a gap.
const WIDEST: f64 = 3.5;
/// Likewise for an edge of the rim, so that a gap opens up to its true edge.
const LONGEST: f64 = 1.5;

struct Sheet<'a> {
    space: &'a Space<'a>,
    faces: Vec<[u32; 3]>,
    /// For each edge with its lower end first, its one or two faces.
    edges: FxHashMap<[u32; 2], [u32; 2]>,
    /// Face f as it is stands at 2f, and turned over at 2f + 1. Those in a set agree.
    ways: Sets,
    /// For each vertex, its edges that have one face; `None` if it has none at all.
    open: Vec<Option<u32>>,
}

fn sides([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn key([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

pub fn grow(space: &Space, closed: Vec<[u32; 3]>) -> Result<Vec<[u32; 3]>, Stop> {
    let (mesh, control) = (space.mesh, space.control);
    control.afford(0, 600 * mesh.points().len())?;
    let (starts, adjacent) = mesh.adjacency_with(control)?;
    let spacings = control.tabulate(Phase::Selecting, (mesh.points().len(), 4096), |vertex| {
        let near = adjacent[starts[vertex]..starts[vertex + 1]].iter();
        let mut squares = Vec::from_iter(near.map(|&it| space.distance_squared(vertex as u32, it)));
        squares.sort_unstable_by(f64::total_cmp);
        squares.get(RANK).or(squares.last()).map_or(0.0, |it| it.sqrt())
    })?;
    let is_small = |face: &[u32; 3]| {
        let mut all = face.map(|it| spacings[it as usize]);
        all.sort_unstable_by(f64::total_cmp);
        // An outlier's own spacing is no measure.
        space.width_squared(*face).sqrt()
            <= WIDEST * (all[0] + all[1] + all[2].min(2.0 * all[0])) / 3.0
    };
    let (small, wide): (Vec<_>, Vec<_>) = closed.iter().partition(|it| is_small(it));
    let tries = match is_body(space, &small, &wide) {
        true => [(small, -2.0, 0), (Vec::new(), 0.0, 0)],
        false => {
            let all = by_size(space, is_small);
            // The first round leaves pinholes, which a thin face at a steep angle may fill.
            [(all.clone(), 0.0, 0), (all, -0.9, 2)]
        }
    };
    let (ways, open) = (Sets::new(2 * tries[0].0.len()), memory::filled(None, spacings.len())?);
    let mut sheet = Sheet { space, faces: Vec::new(), edges: FxHashMap::default(), ways, open };
    for (faces, cosine, neighbors) in tries {
        for face in faces {
            control.check()?;
            sheet.add(face, cosine, neighbors);
        }
    }
    let is_long = |[a, b]: [u32; 2]| {
        space.distance_squared(a, b).sqrt()
            > LONGEST * spacings[a as usize].midpoint(spacings[b as usize])
    };
    let is_kept = sheet.peel(is_long);
    sheet.finish(is_kept)
}

/// Whether a closed surface of `small` and `wide` faces has nearly all points, has few gaps, and is thicker
/// than its faces are long. Around a sheet it is half lid, or flat.
fn is_body(space: &Space, small: &[[u32; 3]], wide: &[[u32; 3]]) -> bool {
    let area = |faces: &[[u32; 3]]| {
        faces.iter().map(|&it| space.normal(it)).map(|it| dot(it, it).sqrt() / 2.0).sum::<f64>()
    };
    let Some(&[hub, ..]) = small.first() else { return false };
    let cones =
        small.iter().chain(wide).map(|&it| dot(space.step(hub, it[0]), space.normal(it)) / 6.0);
    let (own, count) = (area(small), small.len() as f64);
    count > 1.8 * space.mesh.vertex_count() as f64
        && area(wide) < own / 4.0
        && cones.sum::<f64>() > own * (own / count).sqrt()
}

/// The faces that are `chosen`, by the size of their circles.
fn by_size(space: &Space, chosen: impl Fn(&[u32; 3]) -> bool) -> Vec<[u32; 3]> {
    let mesh = space.mesh;
    let faces = (0..mesh.cells().len()).flat_map(|cell| (0..4).map(move |k| (cell, k)));
    let faces = faces.filter(|&(cell, k)| mesh.neighbors()[cell][k] as usize > cell);
    let faces = faces.map(|(cell, k)| outward_face(&mesh.cells()[cell], k)).filter(chosen);
    let diameter = |face: [u32; 3]| {
        let product: f64 = sides(face).iter().map(|&[a, b]| space.distance_squared(a, b)).product();
        product / dot(space.normal(face), space.normal(face))
    };
    let mut candidates = Vec::from_iter(faces.map(|face| (diameter(face).to_bits(), face)));
    tasks::sort(&mut candidates);
    candidates.into_iter().map(|it| it.1).collect()
}

impl Sheet<'_> {
    /// Unless it would be the third at an edge, touch a vertex whose ring is closed, bend from a
    /// neighbor to less than this `cosine`, have fewer `neighbors`, or leave the sheet only one side.
    fn add(&mut self, face: [u32; 3], cosine: f64, neighbors: usize) {
        if face.iter().any(|&it| self.open[it as usize] == Some(0)) {
            return;
        }
        let (normal, mut ways) = (self.space.normal(face), Vec::new());
        for side in sides(face) {
            let Some(&[other, second]) = self.edges.get(&key(side)) else { continue };
            let is_against = sides(self.faces[other as usize]).contains(&side);
            let theirs = self.space.normal(self.faces[other as usize]);
            let own = dot(normal, theirs) / (dot(normal, normal) * dot(theirs, theirs)).sqrt();
            if second != NO_CELL || (if is_against { -own } else { own }) < cosine {
                return;
            }
            ways.push(2 * other + u32::from(is_against));
        }
        if ways.len() < neighbors
            || ways
                .iter()
                .any(|&a| ways.iter().any(|&b| self.ways.find(a) == self.ways.find(b ^ 1)))
        {
            return;
        }
        let number = self.faces.len() as u32;
        ways.into_iter().for_each(|way| {
            _ = (self.ways.join(2 * number, way), self.ways.join(2 * number + 1, way ^ 1))
        });
        for side in sides(face) {
            let both = self
                .edges
                .entry(key(side))
                .and_modify(|it| it[1] = number)
                .or_insert([number, NO_CELL]);
            for end in side {
                let count = self.open[end as usize].get_or_insert(0);
                *count = if both[1] == NO_CELL { *count + 1 } else { *count - 1 };
            }
        }
        self.faces.push(face);
    }

    /// Which faces are left, once none has an edge on the rim that `is_long`.
    fn peel(&self, is_long: impl Fn([u32; 2]) -> bool) -> Vec<bool> {
        let mut is_kept = vec![true; self.faces.len()];
        let mut rim =
            Vec::from_iter(self.edges.iter().filter(|it| it.1[1] == NO_CELL).map(|it| *it.0));
        while let Some(edge) = rim.pop() {
            for face in self.edges[&edge].into_iter().filter(|&it| it != NO_CELL && is_long(edge)) {
                if std::mem::take(&mut is_kept[face as usize]) {
                    rim.extend(sides(self.faces[face as usize]).map(key));
                }
            }
        }
        is_kept
    }

    /// Orients the faces, and keeps only the largest fan at each vertex.
    fn finish(mut self, mut is_kept: Vec<bool>) -> Result<Vec<[u32; 3]>, Stop> {
        for (number, face) in (0..).zip(&mut self.faces) {
            if self.ways.find(2 * number) % 2 == 1 {
                face.swap(0, 1);
            }
        }
        let mut around = vec![Vec::new(); self.open.len()];
        (0..).zip(&self.faces).for_each(|(number, face)| {
            face.iter().for_each(|&it| around[it as usize].push(number))
        });
        let mut waiting = Vec::from_iter(0..around.len() as u32);
        while let Some(vertex) = waiting.pop() {
            self.space.control.check()?;
            let all: &mut Vec<u32> = &mut around[vertex as usize];
            all.retain(|&face| is_kept[face as usize]);
            let mut fans = Sets::new(all.len());
            for (place, &face) in (0..).zip(&*all) {
                let spokes =
                    sides(self.faces[face as usize]).into_iter().filter(|it| it[0] == vertex);
                let beside = spokes
                    .flat_map(|it| self.edges[&key(it)])
                    .filter_map(|it| all.binary_search(&it).ok());
                beside.for_each(|other| _ = fans.join(place, other as u32));
            }
            let fans = Vec::from_iter((0..all.len() as u32).map(|place| fans.find(place)));
            let mut sizes = vec![0; fans.len()];
            fans.iter().for_each(|&fan| sizes[fan as usize] += 1);
            let largest = fans.iter().max_by_key(|&&fan| sizes[fan as usize]);
            for (&face, _) in all.iter().zip(&fans).filter(|it| Some(it.1) != largest) {
                is_kept[face as usize] = false;
                waiting.extend(self.faces[face as usize]);
            }
        }
        Ok(self.faces.into_iter().zip(is_kept).filter(|it| it.1).map(|it| it.0).collect())
    }
}
