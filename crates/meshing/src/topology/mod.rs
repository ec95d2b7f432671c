//! A triangulation that can be edited, in flat arrays.
//!
//! A half-edge is `4 · cell + corner`: the side opposite that corner, with its cell on the left. It
//! links to its twin or, if it is constrained, to one side of a [`Wall`], whose number outlasts every
//! flip. Until [`Topology::retain`], ghost cells join the hull to a vertex at infinity, so that every
//! half-edge has a twin and every vertex a closed fan.

mod edit;
mod locate;

pub(crate) use locate::Location;
use rayon::prelude::*;

use crate::geometry::{Point, is_left};

/// No half-edge, cell or list.
pub(crate) const NONE: u32 = u32::MAX;
/// The vertex at infinity.
pub(crate) const GHOST: u32 = u32::MAX;
/// With two cells a point, half-edges and sides of walls leave a link's top bit free.
pub(crate) const MAX_POINTS: usize = 1 << 28;
/// Items in one piece of a parallel pass.
pub(crate) const CHUNK: usize = 1 << 14;
const WALL_BIT: u32 = 1 << 31;

pub(crate) type Edge = u32;

#[inline]
pub(crate) fn edge(cell: u32, corner: usize) -> Edge {
    4 * cell + corner as u32
}

#[inline]
pub(crate) fn edges(cell: u32) -> [Edge; 3] {
    [4 * cell, 4 * cell + 1, 4 * cell + 2]
}

#[inline]
pub(crate) fn cell_of(edge: Edge) -> u32 {
    edge >> 2
}

/// The half-edge that follows, counter-clockwise, in the same cell.
#[inline]
pub(crate) fn next(edge: Edge) -> Edge {
    if edge & 3 == 2 { edge - 2 } else { edge + 1 }
}

#[inline]
pub(crate) fn previous(edge: Edge) -> Edge {
    if edge & 3 == 0 { edge + 2 } else { edge - 1 }
}

/// What lies across a half-edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link(u32);

impl Link {
    #[inline]
    pub fn to(twin: Edge) -> Self {
        Self(twin)
    }

    #[inline]
    pub fn to_wall(wall: u32, side: usize) -> Self {
        Self(WALL_BIT | (2 * wall + side as u32))
    }

    /// The wall, and the side of it that the half-edge is on.
    #[inline]
    pub fn wall(self) -> Option<(u32, usize)> {
        (self.0 & WALL_BIT != 0).then_some(((self.0 & !WALL_BIT) >> 1, self.0 as usize & 1))
    }

    /// The twin, unless a wall is in between.
    #[inline]
    pub fn open(self) -> Option<Edge> {
        (self.0 & WALL_BIT == 0).then_some(self.0)
    }
}

/// A constrained edge.
#[derive(Clone, Copy)]
pub(crate) struct Wall {
    /// Its half-edges: `NONE` where there is no cell, and twice `NONE` once it is gone.
    pub sides: [Edge; 2],
    /// The list of the segments that run along it.
    pub owners: u32,
}

pub(crate) struct Topology {
    pub points: Vec<Point>,
    pub corners: Vec<[u32; 3]>,
    links: Vec<[u32; 3]>,
    pub walls: Vec<Wall>,
    /// A cell at each vertex, and `NONE` at a duplicate. Emptied by [`Self::retain`].
    pub cell_at: Vec<u32>,
    unchecked: Vec<Edge>,
}

impl Topology {
    /// A copy of `delaunay`, which has cells, closed with ghosts.
    pub fn new(delaunay: &delone::Triangulation2) -> Self {
        let (cells, neighbors) = (delaunay.cells(), delaunay.neighbors());
        let points = delaunay.points();
        let room = 2 * points.len() + points.len() / 8;
        let (mut corners, mut links) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let twin = |cell: usize, other: u32| {
            let Some(back) = neighbors.get(other as usize) else { return NONE };
            edge(
                other,
                usize::from(back[1] == cell as u32) + 2 * usize::from(back[2] == cell as u32),
            )
        };
        let twins = neighbors.par_iter().enumerate().with_min_len(CHUNK);
        let twins = twins.map(|(cell, others)| others.map(|other| twin(cell, other)));
        let copy = || {
            corners.extend_from_slice(cells);
            let mut cell_at = vec![NONE; points.len()];
            for (cell, corners) in cells.iter().enumerate() {
                corners.iter().for_each(|&corner| cell_at[corner as usize] = cell as u32);
            }
            cell_at
        };
        let (cell_at, points) = rayon::join(copy, || {
            links.par_extend(twins);
            points.to_vec()
        });
        let mut topology =
            Self { points, corners, links, walls: Vec::new(), cell_at, unchecked: Vec::new() };
        topology.add_ghosts();
        topology
    }

    fn add_ghosts(&mut self) {
        let first = self.cell_count();
        for cell in 0..first {
            if !self.links[cell as usize].contains(&NONE) {
                continue;
            }
            for side in edges(cell) {
                if self.link(side) == Link(NONE) {
                    let (ghost, [from, to]) = (self.add_cell(), self.ends(side));
                    self.corners[ghost as usize] = [GHOST, to, from];
                    self.cell_at[from as usize] = ghost;
                    self.attach(edge(ghost, 0), Link::to(side));
                }
            }
        }
        for ghost in first..self.cell_count() {
            let following = self.cell_at[self.corners[ghost as usize][1] as usize];
            self.attach(edge(ghost, 2), Link::to(edge(following, 1)));
        }
    }

    /// Whether the hull of a new topology is convex and winds once, which every walk relies on and
    /// an inexact kernel does not promise.
    pub fn has_convex_hull(&self) -> bool {
        let mut leftmost = 0;
        for ghost in (0..self.cell_count()).rev().take_while(|&cell| self.is_ghost(cell)) {
            let [b, a] = self.end_points(edge(ghost, 0));
            let c = self.point(self.apex(self.twin(edge(ghost, 2))));
            if is_left(c, b, a) {
                return false;
            }
            leftmost += usize::from(b < a && b < c);
        }
        leftmost == 1
    }

    #[inline]
    pub fn cell_count(&self) -> u32 {
        self.corners.len() as u32
    }

    #[inline]
    pub fn point(&self, vertex: u32) -> Point {
        self.points[vertex as usize]
    }

    #[inline]
    pub fn cell_points(&self, cell: u32) -> [Point; 3] {
        let [a, b, c] = self.corners[cell as usize];
        [self.point(a), self.point(b), self.point(c)]
    }

    pub fn is_ghost(&self, cell: u32) -> bool {
        self.corners[cell as usize].contains(&GHOST)
    }

    /// The corner opposite `edge`.
    #[inline]
    pub fn apex(&self, edge: Edge) -> u32 {
        self.corners[edge as usize >> 2][edge as usize & 3]
    }

    #[inline]
    pub fn ends(&self, edge: Edge) -> [u32; 2] {
        [self.apex(next(edge)), self.apex(previous(edge))]
    }

    #[inline]
    pub fn end_points(&self, edge: Edge) -> [Point; 2] {
        let [from, to] = self.ends(edge);
        [self.point(from), self.point(to)]
    }

    #[inline]
    pub fn link(&self, edge: Edge) -> Link {
        Link(self.links[edge as usize >> 2][edge as usize & 3])
    }

    /// The opposite half-edge, through a wall if need be.
    #[inline]
    pub fn twin(&self, edge: Edge) -> Edge {
        let link = self.link(edge);
        link.wall().map_or(link.0, |(wall, side)| self.walls[wall as usize].sides[1 - side])
    }

    /// The half-edge opposite `vertex` in some cell at it.
    #[inline]
    pub fn facing(&self, vertex: u32) -> Edge {
        let cell = self.cell_at[vertex as usize];
        let [_, b, c] = self.corners[cell as usize];
        edge(cell, usize::from(b == vertex) + 2 * usize::from(c == vertex))
    }

    /// The next half-edge with the same apex, counter-clockwise around it.
    #[inline]
    pub fn turned(&self, edge: Edge) -> Edge {
        next(self.twin(next(edge)))
    }

    /// Links `edge` and what lies across it to each other.
    #[inline]
    pub fn attach(&mut self, edge: Edge, link: Link) {
        self.links[edge as usize >> 2][edge as usize & 3] = link.0;
        match link.wall() {
            Some((wall, side)) => self.walls[wall as usize].sides[side] = edge,
            None => self.links[link.0 as usize >> 2][link.0 as usize & 3] = edge,
        }
    }

    #[inline]
    pub fn set_corners(&mut self, cell: u32, corners: [u32; 3]) {
        self.corners[cell as usize] = corners;
        for corner in corners {
            if let Some(slot) = self.cell_at.get_mut(corner as usize) {
                *slot = cell;
            }
        }
    }

    /// A cell for the caller to fill and attach.
    #[inline]
    pub fn add_cell(&mut self) -> u32 {
        self.corners.push([GHOST; 3]);
        self.links.push([NONE; 3]);
        self.cell_count() - 1
    }

    #[inline]
    pub fn add_point(&mut self, point: Point) -> u32 {
        self.points.push(point);
        if !self.cell_at.is_empty() {
            self.cell_at.push(NONE);
        }
        self.points.len() as u32 - 1
    }

    /// A wall for the caller to attach.
    pub fn add_wall(&mut self, owners: u32) -> u32 {
        self.walls.push(Wall { sides: [NONE; 2], owners });
        self.walls.len() as u32 - 1
    }

    /// The wall on `edge`: a new one without owners if there is none.
    pub fn raise_wall(&mut self, edge: Edge) -> u32 {
        if let Some((wall, _)) = self.link(edge).wall() {
            return wall;
        }
        let (wall, twin) = (self.add_wall(NONE), self.twin(edge));
        self.attach(edge, Link::to_wall(wall, 0));
        self.attach(twin, Link::to_wall(wall, 1));
        wall
    }

    /// Leaves the edge of `wall` unconstrained, and returns it.
    pub fn remove_wall(&mut self, wall: u32) -> Edge {
        let [edge, twin] = std::mem::replace(&mut self.walls[wall as usize].sides, [NONE; 2]);
        self.attach(edge, Link::to(twin));
        edge
    }

    /// Drops each cell whose label is `NONE`, and its label. Walls must part those from the rest.
    pub fn retain(&mut self, labels: &mut Vec<u32>) {
        self.cell_at = Vec::new();
        for side in self.walls.iter_mut().flat_map(|wall| &mut wall.sides) {
            if *side != NONE && labels[cell_of(*side) as usize] == NONE {
                *side = NONE;
            }
        }
        let mut cell = 0;
        while cell < labels.len() {
            if labels[cell] != NONE {
                cell += 1;
                continue;
            }
            labels.swap_remove(cell);
            self.corners.swap_remove(cell);
            self.links.swap_remove(cell);
            if labels.get(cell).is_some_and(|&label| label != NONE) {
                edges(cell as u32).into_iter().for_each(|side| self.attach(side, self.link(side)));
            }
        }
    }

    /// The points, the cells and their neighbors.
    pub fn into_arrays(mut self) -> (Vec<Point>, Vec<[u32; 3]>, Vec<[u32; 3]>) {
        let walls = &self.walls;
        self.links.par_iter_mut().with_min_len(CHUNK).for_each(|links| {
            for link in links {
                let across = |(wall, side): (u32, usize)| walls[wall as usize].sides[1 - side];
                let twin = Link(*link).wall().map_or(*link, across);
                *link = if twin == NONE { delone::NO_CELL } else { cell_of(twin) };
            }
        });
        (self.points, self.corners, self.links)
    }
}
