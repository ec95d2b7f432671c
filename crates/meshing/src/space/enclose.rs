//! From a surface to the constrained Delaunay tetrahedralization of its inside, on exact points.

use delone_topology::VertexId;
use rustc_hash::FxHashSet;

use super::boxes::Bounds;
use super::builder::Builder;
use super::complex::Complex;
use super::crossings::Crossings;
use super::error::Error;
use super::facets::Overlap;
use super::inside::OUTSIDE;
use super::pinches::Pinches;
use super::plan::Plan;
use super::points::{Points, SLACK, Vector};
use super::repairs::Repairs;
use super::shells::Shells;
use super::soup::Soup;
use super::surface::{Region, Surface};

/// What the work takes before any point is added, for each point and for each corner of a face.
const POINT_BYTES: usize = 600;
const CORNER_BYTES: usize = 250;

pub(super) struct Enclosure<'a> {
    /// Its cells are labeled by their rooms.
    pub plan: Plan<'a>,
    /// The triangles that its facets list.
    pub soup: Soup,
    /// By room.
    pub regions: Vec<Option<Region>>,
    pub repairs: Repairs,
}

impl<'a> Enclosure<'a> {
    /// Notes whether the surface `is_crossed`, even if it then fails.
    pub fn new(
        options: &Builder<'a>,
        (given, surface): (&[Vector], &Surface),
        is_crossed: &mut bool,
    ) -> Result<Self, Error> {
        options
            .control
            .afford(0, POINT_BYTES * given.len() + CORNER_BYTES * surface.corner_count())?;
        let (mut points, mut repairs, control) =
            (Points::new(given)?, Repairs::default(), options.control);
        points.kernel = options.kernel;
        let mut soup = Soup::new(&points, surface, &mut repairs, control)?;
        if let Some(distance) = options.snap {
            soup.snap(&points, (points.scale(distance, 1), false), &mut repairs, control)?;
        }
        if options.welds {
            soup.snap(&points, (SLACK, true), &mut repairs, control)?;
        }
        soup.is_all_creases = options.keeps_surface;
        let corners = add_box(&mut points, &soup)?;
        let crossings = Crossings::find(&mut points, &soup, &corners, control)?;
        (repairs.crossing_pairs, repairs.crossing_points) =
            (crossings.pairs, crossings.vertices.len());
        *is_crossed |= crossings.pairs > 0;
        let mut complex = Complex::new(&points, &soup, &crossings, &corners);
        drop(crossings);
        if !surface.is_complex {
            complex.drop_flaps(&points, &soup);
        }
        let edges: Vec<_> = complex
            .open_edges()
            .into_iter()
            .map(|edge| edge.map(|end| points.place(end)))
            .collect();
        let is_open = !edges.is_empty();
        if is_open && !surface.is_complex && !options.closes {
            return Err(Error::Open { edges });
        }

        let (fixed, budget) =
            (points.len(), options.budget.unwrap_or(crate::Builder::DEFAULT_BUDGET));
        let recover = |points: Points, complex: Complex| {
            let mut plan = Plan::new(points, complex, &corners, budget, control)?;
            plan.recover_segments()?;
            let overlaps = plan.recover_facets()?;
            let rooms = plan.label_rooms(corners[0]);
            Ok::<_, Error>((plan, overlaps, rooms))
        };
        let (mut plan, overlaps, rooms) = recover(points, complex)?;
        let shells = Shells::new(&plan.complex, &soup);
        let enclosed = |rooms: usize| Vec::from_iter((0..rooms as u32).map(|room| room != OUTSIDE));
        let mut solid = enclosed(rooms);
        // Faces inside the solid have left their mark on the cells, so its skin is meshed anew.
        let mut skin = None;
        if surface.is_complex {
            count_lost(&plan, &soup, (&solid, &overlaps), &mut repairs);
            repairs.buried_faces = 0;
        }
        // The walls of a complex may end anywhere, if they are inside it.
        let leaks = is_open && (!surface.is_complex || repairs.loose_faces > 0);
        if leaks && !options.closes {
            return Err(Error::Open { edges });
        } else if leaks {
            plan.label_by_winding(&shells, &corners)?;
            count_lost(&plan, &soup, (&[false, true], &overlaps), &mut repairs);
            soup = plan.closed_soup(&soup, &mut repairs)?;
            skin = Some(Complex::new(&plan.points, &soup, &Crossings::default(), &corners));
        } else if !surface.is_complex {
            solid = plan.solid_rooms(rooms, (&shells, &soup), &overlaps);
            count_lost(&plan, &soup, (&solid, &overlaps), &mut repairs);
            skin = plan.skin(&solid).inspect(|_| plan.points.truncate(fixed));
        }
        repairs.flipped_faces = if surface.is_complex { 0 } else { shells.flipped_triangles };
        if let Some(skin) = skin {
            let rooms;
            (plan, _, rooms) = recover(plan.points, skin)?;
            solid = if surface.is_complex { enclosed(rooms) } else { plan.odd_rooms(rooms) };
        }
        let regions = plant(&mut plan, surface, &mut solid, &mut repairs);
        trim(&mut plan, &solid)?;
        match plan.cells.topology.is_empty() {
            true if is_open && !leaks => Err(Error::Open { edges }),
            true => Err(Error::Empty),
            false => Ok(Self { plan, soup, regions, repairs }),
        }
    }
}

/// Adds the corners of a box so wide that no cavity meets the hull, and few spheres hold a corner.
fn add_box(points: &mut Points, soup: &Soup) -> Result<[VertexId; 8], Error> {
    if soup.triangles.is_empty() {
        return Err(Error::Empty);
    }
    let bounds = Bounds::around(soup.vertices.iter().map(|&it| points.at(it)));
    let margin = 64.0 * bounds.longest_side().1 + 1.0;
    let corner = |k: usize| {
        [0, 1, 2].map(|axis| {
            if k >> axis & 1 == 0 { bounds.low[axis] - margin } else { bounds.high[axis] + margin }
        })
    };
    Ok(std::array::from_fn(|k| points.add(corner(k))))
}

/// Counts the faces of which no part bounds the solid.
fn count_lost(
    plan: &Plan,
    soup: &Soup,
    (solid, overlaps): (&[bool], &[Overlap]),
    repairs: &mut Repairs,
) {
    // For each facet, whether it has the solid on no side somewhere, on one, and on both.
    let mut states = vec![[false; 3]; plan.complex.facets.len()];
    let own = plan.cells.topology.constraints.iter().map(|it| it.label).enumerate();
    for (id, facet) in own.chain(overlaps.iter().map(|it| (it.0.index(), it.1))) {
        states[facet as usize]
            [plan.rooms_at(id).iter().filter(|&&room| solid[room as usize]).count()] = true;
    }
    let faces = |is_counted: fn([bool; 3]) -> bool| {
        let facets = plan.complex.facets.iter().zip(&states).filter(|it| is_counted(*it.1));
        FxHashSet::from_iter(
            facets.flat_map(|it| &it.0.triangles).map(|&it| soup.tags[it as usize].source),
        )
    };
    let used = faces(|it| it[1]);
    repairs.buried_faces = faces(|it| it[2]).difference(&used).count();
    repairs.loose_faces = faces(|it| !it[1] && !it[2]).difference(&used).count();
}

/// Takes the holes out of the `solid` rooms, and returns the region of each room.
fn plant(
    plan: &mut Plan,
    surface: &Surface,
    solid: &mut [bool],
    repairs: &mut Repairs,
) -> Vec<Option<Region>> {
    let mut regions = vec![None; solid.len()];
    let mut room_at = |point: Vector| plan.room_at(plan.points.scaled(point)) as usize;
    for room in surface.holes.iter().map(|&hole| room_at(hole)) {
        repairs.stray_seeds += usize::from(room == OUTSIDE as usize);
        solid[room] = false;
    }
    for &region in &surface.regions {
        let room = room_at(region.point);
        repairs.stray_seeds += usize::from(!solid[room]);
        let earlier: Option<Region> = regions[room].filter(|_| solid[room]);
        repairs.joined_regions +=
            usize::from(earlier.is_some_and(|it| it.attribute != region.attribute));
        let max_volume = region
            .max_volume
            .into_iter()
            .chain(earlier.and_then(|it| it.max_volume))
            .reduce(f64::min);
        regions[room] = Some(Region { max_volume, ..region });
    }
    regions
}

fn trim(plan: &mut Plan, solid: &[bool]) -> Result<(), Error> {
    let topology = &mut plan.cells.topology;
    topology
        .labels
        .iter_mut()
        .filter(|room| !solid[**room as usize])
        .for_each(|room| *room = OUTSIDE);
    topology.drop_labeled(OUTSIDE);
    topology.vertex_cells(plan.points.len(), plan.control)?;
    plan.pinches = Pinches::find(&plan.cells, plan.points.len());
    Ok(())
}
