//! Tests 2 and 4: the points that the solid mesher adds, made again as exact constructions.
//!
//! The mesher rounds its points and keeps no recipes for its users, so each is recognized by its place:
//! a point of an edge, or the center of a circle or sphere through earlier points. One that the mesher has
//! since moved, or whose cascade would be too deep, is a plain point of its facet or of space.

use delone_constructions::Context;
use delone_meshing::space::{Builder, Mesh, Surface};
use delone_predicates::extent::{cross, dot};

use super::polyhedron::{Polyhedron, minus};
use super::space::{Id, Recipe, Space};
use crate::Error;

/// How far a construction may be from the mesher's point, in a solid of about unit size.
const TOLERANCE: f64 = 1e-10;

pub struct Steiner {
    pub recipes: Vec<Recipe>,
    /// Each added point of the surface, with a face that it must lie on.
    pub contacts: Vec<([Id; 3], Id)>,
    /// Whether the mesh passes the verifier, and each recipe gives its point.
    pub is_faithful: bool,
}

impl Steiner {
    /// Meshes `solid`, and lets up to `depth` centers be made one from another.
    pub fn new(solid: &Polyhedron, builder: Builder, depth: usize) -> Result<Self, Error> {
        let mut surface = Surface::new();
        for (&face, marker) in solid.faces.iter().zip(1..) {
            surface.add_face(face, marker);
        }
        let mesh = builder.tetrahedralize(&solid.points, &surface)?;
        let (points, homes) = (mesh.points(), homes(&mesh, solid));
        let verdict = builder.verify(points, mesh.cells(), &solid.points, &surface, 0.0)?;
        let (context, mut is_faithful) = (Context::modular(0), verdict.is_ok());
        let (mut space, mut depths) = (Space::new(&context), Vec::new());
        for (id, &at) in points.iter().enumerate() {
            let gives_point = |recipe| -> Result<bool, Error> {
                let Some(point) = space.construct(recipe)? else { return Ok(false) };
                Ok(minus(context.round_point(&point)?, at).iter().all(|x| x.abs() < TOLERANCE))
            };
            let earlier = |home: Option<&[Id; 3]>| {
                let is_there = |&it: &usize| home.is_none_or(|face| homes[it].contains(face));
                (0..id).filter(is_there).map(|it| (it as Id, points[it])).collect()
            };
            let depth_over = |ids: &[Id]| {
                ids.iter().fold(0, |most: usize, &it| most.max(depths[it as usize])) + 1
            };
            let (plain, center) = match homes[id][..] {
                _ if id < mesh.input_count() => (Recipe::Given(at), None),
                [] => {
                    let corners = equidistant(at, earlier(None));
                    (Recipe::Given(at), corners.map(|it| (Recipe::Sphere(it), depth_over(&it))))
                }
                [face] => {
                    let corners = equidistant(at, earlier(Some(&face)));
                    let center = corners.map(|it| (Recipe::Circle(it), depth_over(&it)));
                    (on_face(solid, face, at), center)
                }
                [face, other, ..] => (on_edge(solid, face, other, at), None),
            };
            let (recipe, own_depth) = match center {
                Some(center) if center.1 <= depth && gives_point(center.0)? => center,
                _ => (plain, 0),
            };
            is_faithful &= gives_point(recipe)?;
            space.add(recipe)?;
            depths.push(own_depth);
        }
        let added = homes.iter().zip(0..).skip(mesh.input_count());
        let contacts = added.flat_map(|(faces, id)| faces.iter().map(move |&face| (face, id)));
        Ok(Self { recipes: space.recipes, contacts: contacts.collect(), is_faithful })
    }
}

/// The faces of the solid that each point is on.
fn homes(mesh: &Mesh, solid: &Polyhedron) -> Vec<Vec<[Id; 3]>> {
    let mut homes = vec![Vec::new(); mesh.points().len()];
    for face in mesh.faces() {
        let Some(source) = face.source.map(|it| solid.faces[it as usize]) else { continue };
        for corner in face.corners.map(|it| it as usize) {
            if !homes[corner].contains(&source) {
                homes[corner].push(source);
            }
        }
    }
    homes
}

/// The nearest N of some points that are equally far from `center`. Nearer ones may be behind a face.
fn equidistant<const N: usize>(center: [f64; 3], points: Vec<(Id, [f64; 3])>) -> Option<[Id; N]> {
    let distance = |at| dot(minus(at, center), minus(at, center)).sqrt();
    let mut near: Vec<_> = points.into_iter().map(|(id, at)| (distance(at), id)).collect();
    let order = |a: &(f64, Id), b: &(f64, Id)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    if near.len() > 32 {
        near.select_nth_unstable_by(32, order);
        near.truncate(32);
    }
    near.sort_unstable_by(order);
    let run = near.windows(N).find(|run| run[N - 1].0 - run[0].0 < TOLERANCE)?;
    Some(std::array::from_fn(|k| run[k].1))
}

fn on_face(solid: &Polyhedron, face: [Id; 3], at: [f64; 3]) -> Recipe {
    let [a, b, c] = solid.corners(face);
    let [u, v, offset] = [b, c, at].map(|it| minus(it, a));
    let normal = cross(u, v);
    let share = |part| dot(part, normal) / dot(normal, normal);
    Recipe::Blend(face, [cross(offset, v), cross(u, offset)].map(share))
}

fn on_edge(solid: &Polyhedron, mut face: [Id; 3], other: [Id; 3], at: [f64; 3]) -> Recipe {
    face.sort_by_key(|corner| !other.contains(corner));
    let [a, b, _] = solid.corners(face);
    let edge = minus(b, a);
    Recipe::Blend(face, [dot(minus(at, a), edge) / dot(edge, edge), 0.0])
}
