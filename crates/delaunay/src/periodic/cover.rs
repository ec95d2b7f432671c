//! Enough copies that the cells around each point's *home* copy are those of endless space. The tie rule
//! goes by the order of coordinates, which shifts keep. The homes fill a *window*: the box, or the box moved
//! to where all copies are doubles.
//!
//! A first try has the copies within a margin of the window. A home whose cells' balls all stay inside that is
//! *sure*. If any is not, a second try has all that can be its neighbors: every near copy of the other
//! doubtful points, and the sure ones that have it as theirs.

use std::array::from_fn;

use delone_control::{CHUNK, Phase, Stop, memory, tasks};
use delone_exact::Fraction;
use delone_topology::{NO_CELL, Sets, is_finite, outward_face};

use super::basis::{Basis, SLACK};
use super::copies::{Around, Copies, Image};
use crate::build::{Builder, check_input};
use crate::derive::voronoi::polytope::Meeting;
use crate::error::Error;
use crate::lattice::{Lattice, along};
use crate::mesh::Mesh;
use crate::site::Bounds;

/// In spacings of the points. Among random ones, hardly a ball in a million is wider.
const MARGINS: [f64; 2] = [5.0, 3.2];

#[derive(Clone, Debug)]
pub(super) struct Cover<const D: usize, const N: usize> {
    pub copies: Copies<D>,
    /// They come first among the copies.
    pub homes: usize,
    /// For each point, the shift that puts it in the box.
    pub into_box: Vec<[i32; D]>,
    pub mesh: Mesh<N>,
    pub duplicates: Vec<[u32; 2]>,
    pub hidden: Vec<u32>,
}

struct Plan<'a, const D: usize> {
    builder: Builder<'a>,
    points: &'a [[f64; D]],
    lattice: Lattice<D>,
    basis: Basis<D>,
    /// Of each point, in periods from the window's corner.
    places: Vec<[f64; D]>,
    /// The points that may be vertices.
    kept: Vec<u32>,
}

impl<const D: usize, const N: usize> Cover<D, N> {
    pub fn new(builder: Builder, points: &[[f64; D]], lattice: Lattice<D>) -> Result<Self, Error> {
        check_input(points, builder.current_weights())?;
        let (basis, control) = (Basis::of(&lattice)?, builder.current_control());
        let place = |point: usize| basis.place(&points[point]).unwrap_or([f64::NAN; D]);
        let places = control.tabulate(Phase::Preparing, (points.len(), CHUNK), place)?;
        let kept = (0..points.len() as u32).collect();
        let mut plan = Plan { builder, points, lattice, basis, places, kept };
        let margins = plan.margins();
        let into_box = |point| plan.image(point, [0.0; D]).map(|it| it.shift);
        let into_box = (0..points.len() as u32).map(into_box).collect::<Result<_, _>>()?;
        plan.move_window(margins);
        let mut cover: Self = plan.build(plan.images(|_| margins)?)?;
        if plan.leave_out(&mut cover) {
            cover = plan.rebuild(plan.images(|_| margins)?, cover)?;
        }
        // If the cells at the window's rim are right, so are those that they enclose.
        if plan.doubts(&cover, margins, true)?.contains(&true) {
            let is_doubtful = plan.doubts(&cover, margins, false)?;
            let mut images =
                plan.images(|home| if is_doubtful[home] { plan.basis.reach } else { margins })?;
            images.extend(cover.sure_neighbors(&is_doubtful));
            cover = plan.rebuild(images, cover)?;
            cover
                .hidden
                .extend(cover.mesh.hidden().iter().filter_map(|&it| plan.kept.get(it as usize)));
        }
        cover.hidden.sort_unstable();
        Ok(Self { into_box, ..cover })
    }

    /// The copies of sure points that are next to a doubtful home.
    fn sure_neighbors(&self, is_doubtful: &[bool]) -> Vec<Image<D>> {
        let (images, mut found) = (&self.copies.images, Vec::new());
        let home_of = |source| images[..self.homes].partition_point(|it| it.source < source);
        let mut is_wanted =
            vec![false; images[..self.homes].last().map_or(0, |it| it.source as usize + 1)];
        images.iter().zip(is_doubtful).for_each(|(home, &is)| is_wanted[home.source as usize] = is);
        for cell in self.mesh.cells() {
            for other in cell.map(|it| images[it as usize]) {
                if is_wanted[other.source as usize] {
                    let home = images[home_of(other.source)].shift;
                    let sure =
                        cell.iter().filter(|&&it| is_doubtful.get(it as usize) == Some(&false));
                    found.extend(sure.map(|&it| images[it as usize]).map(
                        |Image { source, shift }| Image {
                            source,
                            shift: from_fn(|k| shift[k] + home[k] - other.shift[k]),
                        },
                    ));
                }
            }
        }
        tasks::sort(&mut found);
        found.dedup();
        found
    }
}

impl<const D: usize> Plan<'_, D> {
    fn heaviest(&self, sign: f64) -> f64 {
        let weights = self.builder.current_weights().unwrap_or(&[0.0]);
        weights.iter().fold(f64::MIN, |most, weight| most.max(sign * weight))
    }

    /// In periods.
    fn margins(&self) -> [f64; D] {
        let Basis { scale, reach, .. } = self.basis;
        let (widths, duals) = (self.basis.widths(), self.lattice.duals().unwrap_or([[0.0; D]; D]));
        // Across a wall the points may fill little of the box.
        let side = |row: usize| match self.lattice.is_periodic()[row] {
            true => 1.0 / widths[row],
            false => {
                let heights =
                    Bounds::around(self.points.iter().map(|&at| [along(&duals[row], at)]));
                let span = heights.longest_side().1 / along(&duals[row], duals[row]).sqrt();
                (span * scale).max(1.0 / (self.points.len() as f64).sqrt())
            }
        };
        let spacing =
            ((0..D).map(side).product::<f64>() / self.points.len() as f64).powf(1.0 / D as f64);
        let spread = (self.heaviest(1.0) + self.heaviest(-1.0)).sqrt() * scale;
        from_fn(|row| reach[row].min(widths[row] * (MARGINS[D - 2] * spacing + spread)))
    }

    /// A shift toward 0 loses no bits, as a rule. So a window about there may make all copies doubles, whose
    /// ties the fast kernel can decide.
    fn move_window(&mut self, margins: [f64; D]) {
        let zero = self.basis.place(&[0.0; D]).unwrap_or([0.0; D]);
        let corner = |row: usize| {
            let margin = margins[row] + 2.0 * SLACK;
            let is_exact = |corner: &f64| {
                self.points.iter().zip(&self.places).all(|(&point, place)| {
                    let ends = [-margin, 1.0 + margin].map(|end| corner + end - place[row]);
                    [ends[0].ceil(), ends[1].floor()].into_iter().all(|steps| {
                        let shift = self.basis.shift(from_fn(|k| f64::from(k == row) * steps));
                        shift.is_some_and(|it| self.lattice.exact_place(point, it).is_some())
                    })
                })
            };
            [0.0, zero[row] - 0.5 + margin, zero[row] - 0.5 - margin].into_iter().find(is_exact)
        };
        if let Some(corner) = (0..D).map(corner).collect::<Option<Vec<_>>>() {
            self.places.iter_mut().for_each(|place| (0..D).for_each(|k| place[k] -= corner[k]));
        }
    }

    /// So many `steps` along the basis from its home.
    fn image(&self, source: u32, steps: [f64; D]) -> Result<Image<D>, Error> {
        let place = self.places[source as usize];
        let shift = self.basis.shift(from_fn(|row| steps[row] - place[row].floor()));
        Ok(Image { source, shift: shift.ok_or(Error::FarFromBox { point: source as usize })? })
    }

    /// The homes, and then the other copies that are within each one's `margins` of the window.
    fn images(&self, margins: impl Fn(usize) -> [f64; D]) -> Result<Vec<Image<D>>, Error> {
        let mut images = memory::with_room(self.kept.len())?;
        self.kept
            .iter()
            .try_for_each(|&source| self.image(source, [0.0; D]).map(|it| images.push(it)))?;
        for (home, &source) in self.kept.iter().enumerate() {
            let (place, margins) =
                (self.places[source as usize].map(|x| x - x.floor()), margins(home));
            let span = |row: usize| match self.lattice.is_periodic()[row] {
                true => [place[row], 1.0 - place[row]]
                    .map(|to_side| (to_side + margins[row] + SLACK) as usize),
                false => [0; 2],
            };
            let spans: [_; D] = from_fn(span);
            let count =
                spans.iter().fold(1, |all: usize, it| all.saturating_mul(it[0] + it[1] + 1));
            if count > images.capacity() - images.len() {
                let bytes = images.len().saturating_add(count).saturating_mul(64 * D);
                self.builder.current_control().afford(0, bytes)?;
                memory::reserve(&mut images, count)?;
            }
            for mut number in 1..count {
                let steps = spans.map(|[below, above]| {
                    let digit = number % (below + above + 1);
                    number /= below + above + 1;
                    if digit <= above { digit as f64 } else { above as f64 - digit as f64 }
                });
                images.push(self.image(source, steps)?);
            }
        }
        Ok(images)
    }

    /// Far copies of one point, around all others. Among copies alone, the hull would be full of ties.
    fn fence(&self) -> impl Iterator<Item = Image<D>> {
        let corner = |corner: usize| from_fn(|row| if row == corner { 64.0 } else { -8.0 });
        let first = self.kept.first().filter(|_| self.lattice.is_periodic() == [true; D]);
        (0..=D).filter_map(move |k| self.image(*first?, corner(k)).ok())
    }

    fn build<const N: usize>(&self, mut images: Vec<Image<D>>) -> Result<Cover<D, N>, Error> {
        let (control, lattice) = (self.builder.current_control(), self.lattice);
        let moves = |copy: usize| {
            let Image { source, shift } = images[copy];
            lattice.exact_place(self.points[source as usize], shift).is_none().then_some(())
        };
        let are_doubles =
            control.find_first(Phase::Preparing, (images.len(), 4096), moves)?.is_none();
        images.extend(self.fence().filter(|_| !are_doubles));
        let size = (images.len(), 4096);
        let source = |copy: usize| images[copy].source as usize;
        let given = control.tabulate(Phase::Preparing, size, |copy| self.points[source(copy)])?;
        let place = |copy: usize| lattice.place(given[copy], images[copy].shift);
        let rounded = control.tabulate(Phase::Preparing, size, place)?;
        let weights = self.builder.current_weights();
        let weights =
            weights.map(|all| control.tabulate(Phase::Preparing, size, |it| all[source(it)]));
        let weights = weights.transpose()?;
        let copies = Copies { lattice, images, given, weights, rounded, are_doubles };
        let builder = copies.weights.as_deref().into_iter().fold(self.builder, Builder::weights);
        // Rounded copies take the fast kernel, and unless there are ties they nearly always give the same cells.
        let is_quick = are_doubles || lattice.is_periodic() == [true; D];
        let is_quick = is_quick && copies.rounded.iter().all(is_finite);
        let mesh = match is_quick.then(|| builder.mesh(&copies.rounded)).transpose()? {
            Some(mesh) if are_doubles || copies.confirm(&mesh, control)? => mesh,
            _ => builder.mesh_of_set(&copies)?,
        };
        Ok(Cover {
            copies,
            homes: self.kept.len(),
            into_box: Vec::new(),
            mesh,
            duplicates: Vec::new(),
            hidden: Vec::new(),
        })
    }

    fn rebuild<const N: usize>(
        &self,
        images: Vec<Image<D>>,
        Cover { duplicates, hidden, copies, mesh, .. }: Cover<D, N>,
    ) -> Result<Cover<D, N>, Error> {
        drop((copies, mesh));
        Ok(Cover { duplicates, hidden, ..self.build(images)? })
    }

    /// Lists the points of which some copy is a duplicate or hidden, and keeps only the others. Returns
    /// whether there are any: a copy that has taken another's place must give it back.
    fn leave_out<const N: usize>(&mut self, cover: &mut Cover<D, N>) -> bool {
        let source = |copy: u32| cover.copies.images[copy as usize].source;
        let (mut equals, mut is_hidden) =
            (Sets::new(self.points.len()), vec![false; self.points.len()]);
        cover.mesh.duplicates().iter().for_each(|&[a, b]| _ = equals.join(source(a), source(b)));
        cover
            .mesh
            .hidden()
            .iter()
            .for_each(|&it| is_hidden[equals.find(source(it)) as usize] = true);
        self.kept.retain(|&point| match equals.find(point) {
            first if first != point => {
                cover.duplicates.push([point, first]);
                false
            }
            _ => {
                cover.hidden.extend(is_hidden[point as usize].then_some(point));
                !is_hidden[point as usize]
            }
        });
        self.kept.len() < self.points.len()
    }

    /// For each home, whether a copy beyond the `margins` could change its cells, or only those `at_rim`.
    fn doubts<const N: usize>(
        &self,
        cover: &Cover<D, N>,
        margins: [f64; D],
        at_rim: bool,
    ) -> Result<Vec<bool>, Stop> {
        let Cover { copies, homes, mesh, .. } = cover;
        let (Basis { scale, reach, .. }, widths) = (self.basis, self.basis.widths());
        let open = Vec::from_iter((0..D).filter(|&row| margins[row] < reach[row]));
        let mut is_doubtful = memory::filled(!open.is_empty() && mesh.cells().is_empty(), *homes)?;
        let heaviest = self.heaviest(1.0);
        let strays = |(cell, neighbors): &(&[u32; N], &[u32; N])| {
            let Some(own) = cell.iter().position(|&it| (it as usize) < *homes) else {
                return false;
            };
            if at_rim && cell.iter().all(|&it| (it as usize) < *homes) {
                return neighbors.contains(&NO_CELL);
            }
            let around = Around { copies, copy: cell[own], normals: &[[0.0; D]; D] };
            let center = Meeting(&around, outward_face(cell, own)).quotients().map(|x| x * scale);
            let spare = (heaviest - copies.weight(cell[own])) * scale * scale;
            let radius = (along(&center, center) + spare).sqrt() * (1.0 + SLACK);
            let (place, step) =
                (self.places[self.kept[cell[own] as usize] as usize], self.basis.periods(center));
            let stays = |&row: &usize| {
                let from_middle = place[row] - place[row].floor() + step[row] - 0.5;
                from_middle.abs() + radius * widths[row] < 0.5 + margins[row]
            };
            neighbors.contains(&NO_CELL) || !open.iter().all(stays)
        };
        let chunks = mesh.cells().chunks(4096).zip(mesh.neighbors().chunks(4096));
        let corners = |(cells, neighbors): (&[[u32; N]], &[[u32; N]])| {
            let all = cells.iter().zip(neighbors).filter(|_| !open.is_empty());
            Ok::<_, Stop>(Vec::from_iter(all.filter(strays).flat_map(|it| *it.0)))
        };
        for corner in
            self.builder.current_control().map(Phase::Finishing, chunks, corners)?.concat()
        {
            is_doubtful.get_mut(corner as usize).into_iter().for_each(|it| *it = true);
        }
        Ok(is_doubtful)
    }
}
