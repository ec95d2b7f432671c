//! A system as GeoTIFF's keys: by its codes, or else its parameters, or else its WKT.

use super::horizontal::{Horizontal, is_in_degrees};
use super::keys::{self, Keys, USER_DEFINED, Value, WKT_MARK};
use super::methods::{METHODS, Method};
use super::system::System;
use super::unit::Unit;
use super::wkt::Node;

impl System {
    /// `corners` are those of the data.
    pub(crate) fn keys(&self, corners: [[f64; 2]; 2]) -> Keys {
        let by_code = |system: &Horizontal| {
            let is_geocentric = system.definition.as_ref().is_some_and(|it| it.is(&["GEOCCS"]));
            let (code, mut keys) = (system.code.filter(|_| !is_geocentric)?, Keys::default());
            let (model, key) = match system.is_geographic(corners) {
                true => (keys::ON_GLOBE, keys::GEOGRAPHIC),
                false => (keys::ON_PLANE, keys::PROJECTED),
            };
            keys.set(keys::MODEL, model);
            keys.set(key, code);
            Some(keys)
        };
        let system = self.horizontal.as_ref().filter(|it| it.bound.is_none());
        let standard =
            system.and_then(|it| by_code(it).or_else(|| by_parameters(it.definition.as_ref()?)));
        let mut keys = standard.unwrap_or_else(|| {
            let mut keys = Keys::default();
            keys.set(keys::MODEL, USER_DEFINED);
            let mark = if self.text.contains('[') { WKT_MARK } else { "" };
            let text = self.prj().filter(|_| !mark.is_empty()).unwrap_or_else(|| self.text.clone());
            keys.set_text(keys::PROJECTED_CITATION, &format!("{mark}{text}"));
            keys
        });
        // Each pixel stands for an area.
        keys.set(keys::RASTER_TYPE, 1);
        if let Some(unit) =
            self.unit().filter(|&it| it != Unit::METRE || keys.0.contains_key(&keys::METHOD))
        {
            keys.set(keys::UNIT, unit.code().unwrap_or(USER_DEFINED));
            if unit.code().is_none() {
                keys.set_double(keys::UNIT_SIZE, unit.0);
            }
        }
        if let Some(vertical) = &self.vertical {
            keys.set(keys::VERTICAL, vertical.code.unwrap_or(USER_DEFINED));
            if vertical.code.is_none() {
                keys.set_text(keys::VERTICAL_CITATION, &vertical.label());
                keys.set(keys::VERTICAL_DATUM, vertical.datum.unwrap_or(USER_DEFINED));
            }
            vertical
                .unit
                .and_then(Unit::code)
                .into_iter()
                .for_each(|code| keys.set(keys::VERTICAL_UNIT, code));
        }
        keys
    }
}

/// Only where the keys can say all that `node` does.
fn by_parameters(node: &Node) -> Option<Keys> {
    let base = node.child(&["GEOGCS"]).filter(|base| is_in_degrees(base))?;
    let shift = base.child(&["DATUM"]).and_then(|datum| datum.child(&["TOWGS84"]));
    let shift: Vec<f64> = (0..7).map_while(|at| shift?.number(at)).collect();
    let base = base.code()?;
    let name = node.child(&["PROJECTION"])?.name();
    let method = METHODS.iter().find(|method| method.wkt1.eq_ignore_ascii_case(name))?;
    let value = |parameter: &Node| {
        let known = method.parameters().find(|it| it.1.eq_ignore_ascii_case(parameter.name()))?;
        Some((known.0, parameter.number(1)?))
    };
    let values: Vec<_> = node.parameters().map(value).collect::<Option<_>>()?;
    if node.child(&["EXTENSION"]).is_some() || Unit::of(node).is_none() {
        return None;
    }
    let mut keys = Keys::default();
    for (key, value) in [
        (keys::MODEL, keys::ON_PLANE),
        (keys::GEOGRAPHIC, base),
        (keys::ANGLE_UNIT, 9102),
        (keys::PROJECTED, USER_DEFINED),
        (keys::PROJECTION, USER_DEFINED),
        (keys::METHOD, method.code),
    ] {
        keys.set(key, value);
    }
    keys.set_text(keys::CITATION, node.name());
    if shift.iter().any(|&number| number != 0.0) {
        keys.0.insert(keys::TO_WGS84, Value::Doubles(shift));
    }
    let given = |role| values.iter().find(|value| value.0 == role).map(|value| value.1);
    method
        .parameters()
        .for_each(|(role, _, key)| keys.set_double(key, Method::or_default(role, &given)));
    Some(keys)
}
