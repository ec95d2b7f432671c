//! Units of length.

use super::wkt::Node;

/// EPSG's code, name and length in metres.
const KNOWN: [(u16, &str, f64); 10] = [
    (9001, "metre", 1.0),
    (9002, "foot", 0.3048),
    (9003, "US survey foot", 1200.0 / 3937.0),
    (9005, "Clarke's foot", 0.304_797_265_4),
    (9014, "fathom", 1.8288),
    (9036, "kilometre", 1000.0),
    (9095, "British foot (1936)", 0.304_800_749_1),
    (9096, "yard", 0.9144),
    (1025, "millimetre", 0.001),
    (1033, "centimetre", 0.01),
];

/// Its length in metres.
#[derive(Clone, Copy, Debug)]
pub struct Unit(pub f64);

/// The two feet differ by 2e-6, and files round them to seven digits or more.
impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        (self.0 / other.0 - 1.0).abs() < 3e-7
    }
}

impl Unit {
    pub const METRE: Self = Self(1.0);

    pub fn with_code(code: u16) -> Option<Self> {
        KNOWN.iter().find(|known| known.0 == code).map(|known| Self(known.2))
    }

    /// That of a system or a parameter. WKT 2 may give it with each axis.
    pub fn of(node: &Node) -> Option<Self> {
        let own = |node: &Node| node.child(&["UNIT", "LENGTHUNIT"])?.number(1);
        own(node).or_else(|| own(node.child(&["AXIS"])?)).filter(|&size| size > 0.0).map(Self)
    }

    fn known(self) -> Option<&'static (u16, &'static str, f64)> {
        KNOWN.iter().find(|known| Self(known.2) == self)
    }

    pub fn code(self) -> Option<u16> {
        self.known().map(|known| known.0)
    }

    pub fn name(self) -> String {
        self.known().map_or_else(|| format!("{} m", self.0), |known| known.1.into())
    }

    pub fn node(self) -> Node {
        Node::new("UNIT", &self.name()).and_number(self.0).and_code(self.code())
    }
}
