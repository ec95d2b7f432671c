//! Vertices, segments and facets that meet only as such.
//!
//! Triangles that are exactly coplanar and have one marker become one facet, so that the edges between them
//! need no recovery. Nearly coplanar ones do not: that would move the surface.

use delone_predicates::Sign;
use delone_predicates::extent::{cross, dot};
use delone_topology::{Geometry, Sets, VertexId};
use rustc_hash::FxHashMap;

use super::cells::{Edge, Triangle, sides, sorted, with_apex};
use super::crossings::{Crossings, Plane};
use super::points::Points;
use super::soup::Soup;

#[derive(Default)]
pub(super) struct Complex {
    pub vertices: Vec<VertexId>,
    /// Each from its lesser end.
    pub segments: Vec<Edge>,
    pub facets: Vec<Facet>,
}

#[derive(Clone)]
pub(super) struct Facet {
    /// Its largest triangle, which gives its plane and its positive side.
    pub base: Triangle,
    pub marker: i32,
    pub triangles: Vec<u32>,
    /// How many of those are wound against it.
    pub flipped: usize,
    pub boundary: Vec<Side>,
}

/// A segment with a facet on its left, as seen from the positive side.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub segment: u32,
    pub is_forward: bool,
    /// The edge of the input that it is part of.
    pub edge: Edge,
    /// Whether it stays an edge even where the surface is flat.
    pub is_crease: bool,
}

impl Complex {
    pub fn new(
        points: &Points,
        soup: &Soup,
        crossings: &Crossings,
        corners: &[VertexId; 8],
    ) -> Self {
        let triangles = &soup.triangles;
        let marker = |triangle: usize| soup.tags[triangle].marker;
        let uses = |(number, &triangle): (u32, &Triangle)| {
            [0, 1, 2].map(|k| (sorted(sides(triangle)[k]), number, k))
        };
        let mut edges: Vec<_> = (0..).zip(triangles).flat_map(uses).collect();
        edges.sort_unstable();
        let (mut sets, mut is_inner) =
            (Sets::new(triangles.len()), vec![[false; 3]; triangles.len()]);
        for same in edges.chunk_by(|a, b| a.0 == b.0) {
            let &[(edge, one, k), (_, other, j)] = same else { continue };
            let both @ [a, b] = [one as usize, other as usize];
            if marker(a) == marker(b)
                && !soup.is_all_creases
                && !soup.creases.contains(&edge)
                && !both.iter().any(|it| crossings.contents.contains_key(it))
                && points.orientation(&with_apex(triangles[a], triangles[b][(j + 2) % 3]))
                    == Sign::Zero
            {
                sets.join(one, other);
                (is_inner[a][k], is_inner[b][j]) = (true, true);
            }
        }
        let mut members: Vec<(u32, u32)> =
            (0..triangles.len() as u32).map(|k| (sets.find(k), k)).collect();
        members.sort_unstable();

        let (mut complex, mut numbers) = (Self::default(), FxHashMap::default());
        let mut number_of = |segments: &mut Vec<Edge>, part: Edge| {
            *numbers.entry(sorted(part)).or_insert_with(|| {
                segments.push(sorted(part));
                segments.len() as u32 - 1
            })
        };
        let area = |&triangle: &Triangle| area(points, triangle);
        for members in members.chunk_by(|a, b| a.0 == b.0) {
            let own = members.iter().map(|it| triangles[it.1 as usize]);
            let base = own.max_by(|a, b| area(a).total_cmp(&area(b))).expect("a set has a member");
            let plane = (members.len() > 1).then(|| Plane::of(points, base, corners));
            let triangles_in = members.iter().map(|it| it.1).collect();
            let mut facet = Facet {
                base,
                marker: marker(members[0].1 as usize),
                triangles: triangles_in,
                flipped: 0,
                boundary: Vec::new(),
            };
            for number in members.iter().map(|it| it.1 as usize) {
                let is_flipped =
                    plane.is_some_and(|it| it.turn(points, triangles[number]) == Sign::Negative);
                facet.flipped += usize::from(is_flipped);
                for (edge, _) in
                    sides(triangles[number]).into_iter().zip(is_inner[number]).filter(|it| !it.1)
                {
                    facet.boundary.extend(crossings.parts(edge).into_iter().map(|part| Side {
                        segment: number_of(&mut complex.segments, part),
                        is_forward: (part[0] < part[1]) != is_flipped,
                        edge: sorted(edge),
                        is_crease: soup.creases.contains(&sorted(edge)),
                    }));
                }
            }
            complex.facets.push(facet);
        }
        if crossings.pairs > 0 {
            // Where facets overlap the first keeps its marker, and that should be a patch, not the face that it is on.
            let mut areas = FxHashMap::<_, f64>::default();
            soup.tags
                .iter()
                .zip(triangles)
                .for_each(|(tag, it)| *areas.entry(tag.source).or_default() += area(it));
            complex
                .facets
                .sort_by_key(|it| areas[&soup.tags[it.triangles[0] as usize].source].to_bits());
        }
        let mut lines: Vec<Edge> = crossings.stops.keys().copied().collect();
        lines.sort_unstable();
        for part in lines.into_iter().flat_map(|line| crossings.parts(line)) {
            number_of(&mut complex.segments, part);
        }
        complex.vertices = [&soup.vertices[..], &crossings.vertices].concat();
        complex
    }

    /// For each segment, the facets that end at it, and the direction in which each has it.
    pub fn users(&self) -> Vec<Vec<(usize, bool)>> {
        let mut users = vec![Vec::new(); self.segments.len()];
        for (number, facet) in self.facets.iter().enumerate() {
            facet
                .boundary
                .iter()
                .for_each(|it| users[it.segment as usize].push((number, it.is_forward)));
        }
        users
    }

    fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.segments.len()];
        self.facets
            .iter()
            .flat_map(|it| &it.boundary)
            .for_each(|side| uses[side.segment as usize] += 1);
        uses
    }

    /// The edges of the input that only one facet ends at, in some part.
    pub fn open_edges(&self) -> Vec<Edge> {
        let (uses, sides) = (self.uses(), self.facets.iter().flat_map(|it| &it.boundary));
        let mut edges: Vec<Edge> =
            sides.filter(|it| uses[it.segment as usize] == 1).map(|it| it.edge).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Drops the sheets whose faces are given twice, as modellers give their two sides. If those are more than a
    /// twentieth of the area, they are rather a shell with a hole.
    pub fn drop_flaps(&mut self, points: &Points, soup: &Soup) {
        let mut uses = self.uses();
        let mut open: Vec<usize> = (0..uses.len()).filter(|&it| uses[it] == 1).collect();
        if open.is_empty() {
            return;
        }
        let (users, mut is_flap) = (self.users(), vec![false; self.facets.len()]);
        while let Some(segment) = open.pop() {
            let Some(&(facet, _)) = users[segment].iter().find(|it| !is_flap[it.0]) else {
                continue;
            };
            is_flap[facet] =
                self.facets[facet].triangles.iter().all(|&it| soup.tags[it as usize].is_repeated);
            for segment in self.facets[facet]
                .boundary
                .iter()
                .map(|it| it.segment as usize)
                .filter(|_| is_flap[facet])
            {
                uses[segment] -= 1;
                open.extend((uses[segment] == 1).then_some(segment));
            }
        }
        let mut areas = [0.0; 2];
        for (facet, &is_flap) in self.facets.iter().zip(&is_flap) {
            areas[usize::from(is_flap)] += facet
                .triangles
                .iter()
                .map(|&it| area(points, soup.triangles[it as usize]))
                .sum::<f64>();
        }
        if 19.0 * areas[1] <= areas[0] {
            self.facets
                .iter_mut()
                .zip(is_flap)
                .filter(|it| it.1)
                .for_each(|it| it.0.boundary.clear());
        }
    }
}

/// Doubled.
fn area(points: &Points, [a, b, c]: Triangle) -> f64 {
    let normal = cross(points.offset(b, a), points.offset(c, a));
    dot(normal, normal).sqrt()
}
