//! The steps from a surface to its mesh, in order.

use delone_control::default_float_mode;

use super::bounds::Bounds;
use super::builder::Builder;
use super::enclose::Enclosure;
use super::error::Error;
use super::mesh::Mesh;
use super::surface::Surface;
use super::verify::{self, Defect};
use super::{misses, refine, round};

impl Builder<'_> {
    /// The mesh of the solid that a `surface` over `points` bounds.
    ///
    /// # Errors
    ///
    /// The surface is open or names no point, a bound is out of range, doubles cannot hold a mesh, or a limit is met.
    pub fn tetrahedralize(&self, points: &[[f64; 3]], surface: &Surface) -> Result<Mesh, Error> {
        default_float_mode!(self.tetrahedralize(points, surface));
        self.check(surface)?;
        self.or_welded(|options, is_crossed| options.mesh(points, surface, is_crossed))
            .map(|it| it.0)
    }

    /// Shells that share points only up to rounding cross in specks that doubles may not hold. If joining those points
    /// does not help, the error is the first. Also returns whether any faces cross.
    fn or_welded<T>(
        &self,
        work: impl Fn(&Self, &mut bool) -> Result<T, Error>,
    ) -> Result<(T, bool), Error> {
        let mut is_crossed = false;
        let result = match work(self, &mut is_crossed) {
            Err(first @ Error::TooFine { .. }) if is_crossed => {
                let second = work(&Self { welds: true, ..*self }, &mut is_crossed);
                second.map_err(|second| if second.stop().is_some() { second } else { first })
            }
            other => other,
        };
        Ok((result?, is_crossed))
    }

    fn mesh(
        &self,
        points: &[[f64; 3]],
        surface: &Surface,
        is_crossed: &mut bool,
    ) -> Result<Mesh, Error> {
        let Enclosure { mut plan, soup, regions, mut repairs } =
            Enclosure::new(self, (points, surface), is_crossed)?;
        if self.keeps_surface {
            plan.unsplit()?;
        }
        let bounds = Bounds::new(self, &plan, &regions);
        let mut scales = None;
        if !bounds.are_none() {
            bounds.check_budget(&plan)?;
            if !self.keeps_surface {
                plan.soften()?;
            }
            let working = bounds.for_work(&plan);
            scales = Some(refine::refine(&mut plan, &working)?);
            working.check_sizes()?;
        }
        repairs.rounded_cells = round::round(&mut plan)?;
        let misses = scales.map_or(Vec::new(), |scales| misses::find(&plan, &bounds, &scales));
        bounds.check_sizes()?;
        let regions = (!surface.regions.is_empty()).then_some(&regions[..]);
        Mesh::new(plan, (points, &soup), regions, repairs, misses)
    }

    /// Checks that `cells` over `points`, from any source, fill the solid that a `surface` over its own `corners`
    /// bounds. The inner result is the verdict. Of the options, only those that repair the surface matter.
    ///
    /// That every cell is positive, that cells meet face to face and that the solid's vertices are there is checked
    /// exactly. Added points are rounded, so the boundary and the inner walls may be off by 2⁻⁴⁴ of the largest
    /// coordinate, and by `tolerance` besides. Empty spheres are not asked for.
    ///
    /// # Errors
    ///
    /// The surface bounds no solid, or a limit is met.
    pub fn verify(
        &self,
        points: &[[f64; 3]],
        cells: &[[u32; 4]],
        corners: &[[f64; 3]],
        surface: &Surface,
        tolerance: f64,
    ) -> Result<Result<(), Defect>, Error> {
        default_float_mode!(self.verify(points, cells, corners, surface, tolerance));
        self.check(surface)?;
        require("the tolerance", "finite and not negative", Some(tolerance), |it| {
            (0.0..f64::INFINITY).contains(&it)
        })?;
        let unlimited = Self { budget: None, ..*self };
        let (enclosure, is_crossed) = unlimited.or_welded(|options, is_crossed| {
            Enclosure::new(options, (corners, surface), is_crossed)
        })?;
        let verdict = verify::check(points, cells, (&enclosure.plan, is_crossed), tolerance)?;
        if verdict.is_ok() || !is_crossed {
            return Ok(verdict);
        }
        // The mesh may be that of the joined surface, whose hairline cracks are others.
        match Enclosure::new(&Self { welds: true, ..unlimited }, (corners, surface), &mut true) {
            Ok(welded) => {
                Ok(verify::check(points, cells, (&welded.plan, true), tolerance)?.or(verdict))
            }
            Err(error) if error.stop().is_some() => Err(error),
            Err(_) => Ok(verdict),
        }
    }

    fn check(&self, surface: &Surface) -> Result<(), Error> {
        if !surface.seeds().all(delone_topology::is_finite) {
            return Err(Error::NonFiniteSeed);
        }
        let volumes = surface.regions.iter().filter_map(|it| it.max_volume).chain(self.volume);
        require("the ratio", "finite and at least 1.1", self.ratio, |it| {
            (1.1..f64::INFINITY).contains(&it)
        })?;
        require("a volume", "above 0", volumes, |it| it > 0.0)?;
        require("the length of an edge", "above 0", self.length, |it| it > 0.0)?;
        require("the distance to snap", "finite and not negative", self.snap, |it| {
            (0.0..f64::INFINITY).contains(&it)
        })
    }
}

fn require(
    name: &'static str,
    range: &'static str,
    values: impl IntoIterator<Item = f64>,
    is_valid: fn(f64) -> bool,
) -> Result<(), Error> {
    values
        .into_iter()
        .find(|&it| !is_valid(it))
        .map_or(Ok(()), |value| Err(Error::InvalidBound { name, range, value }))
}
