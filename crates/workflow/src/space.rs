//! Where points lie, if not in plain space: in a periodic box, or on the globe.

use std::array::from_fn;

use delone::{Builder, Lattice, Periodic};
use delone_io::crs::System;
use delone_io::write::Format;
use delone_sphere::Globe;

use crate::area::AreaOptions;
use crate::build::BuildOptions;
use crate::failure::Failure;
use crate::input::Values;
use crate::message::{Setting, message};
use crate::report::{Geometry, Step};
use crate::run::Run;
use crate::select::SelectOptions;

#[derive(Clone, Copy)]
pub enum Space<const D: usize> {
    /// The box is by default the input's, and the axes that repeat are by default the box's.
    Periodic {
        lattice: Option<Lattice<D>>,
        axes: Option<[bool; D]>,
    },
    Sphere,
}

impl<const D: usize> Space<D> {
    /// Fails on the first of these options that is set.
    pub(crate) fn refuse(
        &self,
        options: impl IntoIterator<Item = (bool, Setting)>,
    ) -> Result<(), Failure> {
        let own = if matches!(self, Self::Sphere) { Setting::Sphere } else { Setting::Periodic };
        let refusal = |(_, option)| Err(Failure::usage(message![option, " cannot go with ", own]));
        options.into_iter().find(|it| it.0).map_or(Ok(()), refusal)
    }

    /// Refuses what only plain space has.
    pub(crate) fn check(
        &self,
        (build, select, area): (&BuildOptions, &SelectOptions, &AreaOptions),
    ) -> Result<(), Failure> {
        self.refuse([
            (build.verify, Setting::Verify),
            (build.count_stages, Setting::Stats),
            (build.kernel != Default::default(), Setting::Predicates),
            (select.alpha.is_some(), Setting::Alpha),
            (select.max_edge.is_some(), Setting::MaxEdge),
            (select.trim_slivers, Setting::TrimSlivers),
            (!area.erase.is_empty(), Setting::Erase),
            (area.are_set(), Setting::Polygons),
        ])
    }
}

/// The step that triangulates points in a box, which is as in [`Space::Periodic`].
pub fn periodic<const D: usize, const N: usize>(
    (points, values): (&[[f64; D]], &Values),
    (lattice, axes): (Option<Lattice<D>>, Option<[bool; D]>),
    run: &mut Run,
) -> Result<Periodic<D, N>, Failure> {
    let lattice = match (lattice, values.periodic_box.as_deref()) {
        (Some(lattice), _) => lattice,
        (_, Some(own)) if own.vectors[..D].iter().all(|it| it[D..].iter().all(|&x| x == 0.0)) => {
            let vectors = from_fn(|row| from_fn(|axis| own.vectors[row][axis]));
            let lattice = Lattice::new(from_fn(|axis| own.origin[axis]), vectors);
            lattice.periodic_along(from_fn(|row| own.is_periodic[row]))
        }
        (_, Some(_)) => {
            let fact = "the box's base is not in the plane of x and y; its cells need ";
            return Err(run.blame(Failure::input(message![fact, Setting::Dim.at(3)])));
        }
        (_, None) => {
            let fact = "there is no box; ";
            return Err(run.blame(Failure::input(message![fact, Setting::Periodic, " needs one"])));
        }
    };
    let lattice = axes.into_iter().fold(lattice, Lattice::periodic_along);
    let builder =
        values.weights().into_iter().fold(Builder::new().control(run.control), Builder::weights);
    let mesh = run.timed(Step::Build, &format!("meshing {} points", points.len()), |run| {
        builder.periodic(points, &lattice).map_err(|error| run.blame(error))
    })?;
    let (report, duplicates) = (&mut run.report, mesh.duplicates().len());
    (report.dimension, report.duplicates) = (D, duplicates);
    report.vertices = points.len() - duplicates - mesh.hidden().len();
    report.hidden = values.weights().map(|_| mesh.hidden().to_vec());
    report.geometry = Some(Geometry::Periodic {
        origin: lattice.origin().into(),
        vectors: lattice.vectors().map(Vec::from).into(),
        axes: lattice.is_periodic().into(),
    });
    Ok(mesh)
}

/// That of the input. A shapefile has no default, and is told that it is in degrees.
pub(crate) fn system_of_maps(
    values: &Values,
    mut formats: impl Iterator<Item = Format>,
) -> Option<&str> {
    values.crs.as_deref().or_else(|| formats.any(|it| it == Format::Shp).then_some("EPSG:4326"))
}

/// The step that triangulates longitudes and latitudes.
pub fn globe(points: &[[f64; 2]], values: &Values, run: &mut Run) -> Result<Globe, Failure> {
    Space::<2>::Sphere.refuse([(values.is_weighted, Setting::WEIGHTS)])?;
    let system = values.crs.as_deref().map(System::parse);
    if let Some(system) = system.filter(|it| it.is_understood() && !it.is_geographic([[0.0; 2]; 2]))
    {
        let fact = format!("{} is not in degrees, which ", system.label());
        return Err(run.blame(Failure::input(message![fact, Setting::Sphere, " needs"])));
    }
    let globe = run.timed(Step::Build, &format!("meshing {} points", points.len()), |run| {
        Globe::new(points, run.control).map_err(|error| run.blame(error))
    })?;
    let (report, duplicates) = (&mut run.report, globe.duplicates().len());
    (report.dimension, report.duplicates, report.vertices) =
        (2, duplicates, points.len() - duplicates);
    report.geometry = Some(Geometry::Sphere);
    Ok(globe)
}
