//! GeoTIFF's keys, which LAS has too: a directory of shorts, with doubles and text beside it.

use std::collections::BTreeMap;

pub const DIRECTORY_TAG: u16 = 34_735;
pub const DOUBLES_TAG: u16 = 34_736;
pub const TEXT_TAG: u16 = 34_737;

/// In place of a code, where other keys give the details.
pub const USER_DEFINED: u16 = 32_767;
/// What starts a citation from which GDAL and ArcGIS take a whole system.
pub const WKT_MARK: &str = "ESRI PE String = ";

pub const MODEL: u16 = 1024;
pub const RASTER_TYPE: u16 = 1025;
pub const CITATION: u16 = 1026;
pub const GEOGRAPHIC: u16 = 2048;
pub const GEOGRAPHIC_CITATION: u16 = 2049;
pub const DATUM: u16 = 2050;
pub const MERIDIAN: u16 = 2051;
pub const ANGLE_UNIT: u16 = 2054;
pub const ELLIPSOID: u16 = 2056;
pub const MAJOR_RADIUS: u16 = 2057;
pub const MINOR_RADIUS: u16 = 2058;
pub const INVERSE_FLATTENING: u16 = 2059;
pub const MERIDIAN_LONGITUDE: u16 = 2061;
pub const TO_WGS84: u16 = 2062;
pub const PROJECTED: u16 = 3072;
pub const PROJECTED_CITATION: u16 = 3073;
pub const PROJECTION: u16 = 3074;
pub const METHOD: u16 = 3075;
pub const UNIT: u16 = 3076;
pub const UNIT_SIZE: u16 = 3077;
pub const VERTICAL: u16 = 4096;
pub const VERTICAL_CITATION: u16 = 4097;
pub const VERTICAL_DATUM: u16 = 4098;
pub const VERTICAL_UNIT: u16 = 4099;

/// The values of [`MODEL`].
pub const ON_PLANE: u16 = 1;
pub const ON_GLOBE: u16 = 2;

pub enum Value {
    Short(u16),
    Doubles(Vec<f64>),
    Text(String),
}

#[derive(Default)]
pub struct Keys(pub BTreeMap<u16, Value>);

impl Keys {
    /// From the three records, little-endian. A key that points outside them is passed over.
    pub fn parse(directory: &[u8], doubles: &[u8], text: &[u8]) -> Self {
        let key = |entry: &[u8; 8]| {
            let [key, tag, count, value] =
                [0, 2, 4, 6].map(|at| u16::from_le_bytes([entry[at], entry[at + 1]]));
            let (start, count) = (usize::from(value), usize::from(count));
            let value = match tag {
                0 if value != 0 => Value::Short(value),
                DOUBLES_TAG => {
                    let raw = doubles.as_chunks().0.get(start..start + count.min(7))?;
                    let values: Vec<f64> = raw.iter().copied().map(f64::from_le_bytes).collect();
                    values
                        .iter()
                        .all(|value| value.is_finite())
                        .then_some(Value::Doubles(values))?
                }
                TEXT_TAG => {
                    let own =
                        String::from_utf8_lossy(text.get(start..text.len().min(start + count))?);
                    Value::Text(own.trim_end_matches(['|', '\0', ' ']).into())
                }
                _ => return None,
            };
            Some((key, value))
        };
        Self(directory.as_chunks().0.iter().skip(1).take(100).filter_map(key).collect())
    }

    pub fn short(&self, key: u16) -> Option<u16> {
        if let Value::Short(value) = self.0.get(&key)? { Some(*value) } else { None }
    }

    pub fn code(&self, key: u16) -> Option<u16> {
        self.short(key).filter(|&code| super::wkt::is_code(code))
    }

    pub fn doubles(&self, key: u16) -> Option<&[f64]> {
        if let Value::Doubles(values) = self.0.get(&key)? { Some(values) } else { None }
    }

    pub fn double(&self, key: u16) -> Option<f64> {
        self.doubles(key)?.first().copied()
    }

    pub fn text(&self, key: u16) -> Option<&str> {
        if let Value::Text(text) = self.0.get(&key)? { Some(text) } else { None }
    }

    pub fn set(&mut self, key: u16, value: u16) {
        self.0.insert(key, Value::Short(value));
    }

    pub fn set_double(&mut self, key: u16, value: f64) {
        self.0.insert(key, Value::Doubles(vec![value]));
    }

    /// A bar would end the text.
    pub fn set_text(&mut self, key: u16, text: &str) {
        self.0.insert(key, Value::Text(text.replace(|c: char| c == '|' || c.is_control(), " ")));
    }

    /// The directory, the doubles and the text; `None` if the text is too long to address.
    pub fn records(&self) -> Option<(Vec<u16>, Vec<f64>, String)> {
        // GDAL heeds a vertical system only from GeoTIFF 1.1 on.
        let revision = u16::from(self.0.contains_key(&VERTICAL));
        let (mut directory, mut doubles, mut text) =
            (vec![1, 1, revision, self.0.len() as u16], Vec::new(), String::new());
        for (&key, value) in &self.0 {
            let (tag, start, end) = match value {
                Value::Short(value) => (0, usize::from(*value), usize::from(*value) + 1),
                Value::Doubles(values) => {
                    doubles.extend(values);
                    (DOUBLES_TAG, doubles.len() - values.len(), doubles.len())
                }
                Value::Text(own) => {
                    text.extend([own, "|"]);
                    (TEXT_TAG, text.len() - own.len() - 1, text.len())
                }
            };
            directory.extend([key, tag, (end - start).try_into().ok()?, start.try_into().ok()?]);
        }
        Some((directory, doubles, text))
    }
}
