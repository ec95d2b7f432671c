//! The triangulation of some sites.

use delone::{Builder, Triangulation};

use crate::ball::Weighted;
use crate::{Error, Sites};

pub(crate) fn triangulate<const D: usize, const N: usize>(
    sites: &Sites<D>,
    builder: Builder,
) -> Result<Triangulation<D, N>, Error> {
    let control = builder.current_control();
    let weights = sites.layout().is_weighted.then(|| sites.column(control, |it| it.weight()));
    let weights = weights.transpose()?;
    let builder = weights.as_deref().into_iter().fold(builder, Builder::weights);
    Ok(builder.triangulate_any(sites.column(control, |it| it.position())?)?)
}

#[inline]
pub(crate) fn weighted<const D: usize, const N: usize>(
    mesh: &Triangulation<D, N>,
    vertex: u32,
) -> Weighted<D> {
    (mesh.points()[vertex as usize], mesh.weights().map_or(0.0, |all| all[vertex as usize]))
}
