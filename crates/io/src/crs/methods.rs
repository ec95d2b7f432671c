//! The projections that GeoTIFF's keys, WKT 1 and WKT 2 all have, under the names of each.

/// A parameter of a projection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Latitude,
    Longitude,
    Scale,
    Easting,
    Northing,
    FirstParallel,
    SecondParallel,
    Azimuth,
    GridAngle,
}

use Role::{
    Azimuth, Easting, FirstParallel, GridAngle, Latitude, Longitude, Northing, Scale,
    SecondParallel,
};

impl Role {
    /// Writers differ in which of these keys they use.
    pub fn keys(self) -> &'static [u16] {
        match self {
            Latitude => &[3081, 3085, 3089],
            Longitude => &[3080, 3084, 3088, 3095],
            Scale => &[3092, 3093],
            Easting => &[3082, 3086, 3090],
            Northing => &[3083, 3087, 3091],
            FirstParallel => &[3078],
            SecondParallel => &[3079],
            Azimuth => &[3094],
            GridAngle => &[3096],
        }
    }

    /// By EPSG's name, which WKT 2 uses.
    pub fn named(name: &str) -> Option<Self> {
        const WORDS: [(&str, Role); 9] = [
            ("scale factor", Scale),
            ("1st standard", FirstParallel),
            ("2nd standard", SecondParallel),
            ("latitude of", Latitude),
            ("longitude of", Longitude),
            ("easting", Easting),
            ("northing", Northing),
            ("azimuth", Azimuth),
            ("skew grid", GridAngle),
        ];
        let name = name.to_ascii_lowercase();
        WORDS.iter().find(|(words, _)| name.contains(words)).map(|&(_, role)| role)
    }

    pub fn is_length(self) -> bool {
        matches!(self, Easting | Northing)
    }
}

/// A role, its name in WKT 1, and its key.
pub type Parameter = (Role, &'static str, u16);

pub struct Method {
    /// The value of GeoTIFF's `ProjMethodGeoKey`.
    pub code: u16,
    pub wkt1: &'static str,
    pub wkt2: &'static str,
    own: &'static [Parameter],
}

const ORIGIN: [Parameter; 2] =
    [(Latitude, "latitude_of_origin", 3081), (Longitude, "central_meridian", 3080)];
const CENTER: [Parameter; 2] =
    [(Latitude, "latitude_of_center", 3089), (Longitude, "longitude_of_center", 3088)];
const PARALLELS: [Parameter; 2] =
    [(FirstParallel, "standard_parallel_1", 3078), (SecondParallel, "standard_parallel_2", 3079)];
const SCALED: &[Parameter] = &[ORIGIN[0], ORIGIN[1], (Scale, "scale_factor", 3092)];
const OBLIQUE: &[Parameter] = &[
    CENTER[0],
    CENTER[1],
    (Azimuth, "azimuth", 3094),
    (GridAngle, "rectified_grid_angle", 3096),
    (Scale, "scale_factor", 3093),
];
const LAMBERT: &[Parameter] =
    &[(Latitude, ORIGIN[0].1, 3085), (Longitude, ORIGIN[1].1, 3084), PARALLELS[0], PARALLELS[1]];
const ALBERS: &[Parameter] =
    &[(Latitude, CENTER[0].1, 3081), (Longitude, CENTER[1].1, 3080), PARALLELS[0], PARALLELS[1]];
const POLAR: &[Parameter] = &[ORIGIN[0], (Longitude, ORIGIN[1].1, 3095), SCALED[2]];
const STEREOGRAPHIC: &[Parameter] =
    &[(Latitude, ORIGIN[0].1, 3089), (Longitude, ORIGIN[1].1, 3088), SCALED[2]];

const fn method(
    code: u16,
    wkt1: &'static str,
    wkt2: &'static str,
    own: &'static [Parameter],
) -> Method {
    Method { code, wkt1, wkt2, own }
}

pub const METHODS: [Method; 19] = [
    method(1, "Transverse_Mercator", "Transverse Mercator", SCALED),
    method(3, "Hotine_Oblique_Mercator", "Hotine Oblique Mercator (variant A)", OBLIQUE),
    method(
        9815,
        "Hotine_Oblique_Mercator_Azimuth_Center",
        "Hotine Oblique Mercator (variant B)",
        OBLIQUE,
    ),
    method(7, "Mercator_1SP", "Mercator (variant A)", SCALED),
    method(7, "Mercator_2SP", "Mercator (variant B)", &[PARALLELS[0], ORIGIN[1]]),
    method(8, "Lambert_Conformal_Conic_2SP", "Lambert Conic Conformal (2SP)", LAMBERT),
    method(9, "Lambert_Conformal_Conic_1SP", "Lambert Conic Conformal (1SP)", SCALED),
    method(10, "Lambert_Azimuthal_Equal_Area", "Lambert Azimuthal Equal Area", &CENTER),
    method(11, "Albers_Conic_Equal_Area", "Albers Equal Area", ALBERS),
    method(12, "Azimuthal_Equidistant", "Modified Azimuthal Equidistant", &CENTER),
    method(13, "Equidistant_Conic", "Equidistant Conic", ALBERS),
    method(14, "Stereographic", "Stereographic", STEREOGRAPHIC),
    method(15, "Polar_Stereographic", "Polar Stereographic (variant A)", POLAR),
    method(15, "Polar_Stereographic", "Polar Stereographic (variant B)", POLAR),
    method(16, "Oblique_Stereographic", "Oblique Stereographic", SCALED),
    method(18, "Cassini_Soldner", "Cassini-Soldner", &ORIGIN),
    method(22, "Polyconic", "American Polyconic", &ORIGIN),
    method(26, "New_Zealand_Map_Grid", "New Zealand Map Grid", &ORIGIN),
    method(
        27,
        "Transverse_Mercator_South_Orientated",
        "Transverse Mercator (South Orientated)",
        SCALED,
    ),
];

impl Method {
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        let [east, north] = if self.code == 8 { [3086, 3087] } else { [3082, 3083] };
        let offsets = [(Easting, "false_easting", east), (Northing, "false_northing", north)];
        self.own.iter().copied().chain(offsets)
    }

    /// The value of a parameter that is not `given`.
    pub fn or_default(role: Role, given: &dyn Fn(Role) -> Option<f64>) -> f64 {
        given(role).unwrap_or_else(|| match role {
            Scale => 1.0,
            GridAngle => given(Azimuth).unwrap_or(0.0),
            _ => 0.0,
        })
    }
}
