//! A reference system in its parts.

use super::horizontal::{Horizontal, registered};
use super::unit::Unit;
use super::vertical::{VERTICAL, Vertical};
use super::wkt::{Node, is_code};

/// What can be told from a system's WKT or name.
#[derive(Clone, Default)]
pub struct System {
    /// As it was given.
    pub(super) text: String,
    pub(super) horizontal: Option<Horizontal>,
    pub(super) vertical: Option<Vertical>,
}

/// `AUTHORITY:CODE` or `EPSG:CODE+CODE`, from that in any case, from a URN or from a bare code.
pub fn name(text: &str) -> Option<String> {
    let upper = text.trim().to_ascii_uppercase();
    if let Some(parts) = upper.strip_prefix("URN:OGC:DEF:CRS,CRS:") {
        let codes = parts.split(",CRS:").map(|part| part.strip_prefix("EPSG:")?.rsplit(':').next());
        return name(&codes.collect::<Option<Vec<_>>>()?.join("+"));
    }
    let (authority, code) = match upper.strip_prefix("URN:OGC:DEF:CRS:") {
        Some(rest) => (rest.split(':').next()?, rest.rsplit(':').next()?),
        None => upper.split_once(':').unwrap_or(("EPSG", &upper)),
    };
    let is_word =
        |it: &str| !it.is_empty() && it.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
    if authority != "EPSG" {
        let is_known = ["ESRI", "IAU_2015", "IGNF", "NKG", "OGC"].contains(&authority);
        return (is_known && is_word(code)).then(|| format!("{authority}:{code}"));
    }
    let codes = code.split('+').map(|code| code.trim_start_matches("EPSG:").parse::<u32>().ok());
    Some(match codes.collect::<Option<Vec<_>>>()?[..] {
        // EPSG has no such codes, though Esri's are often called so.
        [code @ (37_001..=37_299 | 53_001..=54_999 | 102_001..=109_999)] => format!("ESRI:{code}"),
        [code] => format!("EPSG:{code}"),
        [across, up] => format!("EPSG:{across}+{up}"),
        _ => return None,
    })
}

impl System {
    /// Anything will do: what is not understood is a system of which nothing is known.
    pub fn parse(text: &str) -> Self {
        let mut system = Self { text: text.trim().into(), ..Self::default() };
        let name = name(text).unwrap_or_default().replace("OGC:CRS84", "EPSG:4326");
        let codes = name.strip_prefix("EPSG:").into_iter().flat_map(|codes| codes.split('+'));
        let mut codes = codes.map(|code| code.parse().ok().filter(|&code| is_code(code)));
        match codes.next().flatten() {
            Some(code) => match registered(code) {
                Some(node) => system.add(node),
                None => system.horizontal = Some(Horizontal::with_code(code)),
            },
            None => Node::parse(text).into_iter().flatten().for_each(|node| system.add(node)),
        }
        system.vertical = codes.next().flatten().map(Vertical::with_code).or(system.vertical);
        system
    }

    fn add(&mut self, mut node: Node) {
        if node.is(&["COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"]) {
            let is_part = |it: &Node| {
                (it.keyword.ends_with("CS") || it.keyword.ends_with("CRS"))
                    && !it.is(&["TARGETCRS"])
            };
            node.children.into_iter().filter(is_part).for_each(|part| self.add(part));
        } else if node.is(VERTICAL) {
            self.vertical = Some(Vertical::new(&node));
        } else if self.horizontal.is_none()
            && (node.keyword.ends_with("CS") || node.keyword.ends_with("CRS"))
        {
            // Some writers put it inside the horizontal one.
            if let Some(at) = node.children.iter().position(|child| child.is(VERTICAL)) {
                self.add(node.children.remove(at));
            }
            self.horizontal = Some(Horizontal::new(node));
        }
    }

    /// One of these parts, whose text is its codes if they say all.
    pub(super) fn of(horizontal: Horizontal, vertical: Option<Vertical>) -> Self {
        let codes = match (horizontal.code, vertical.as_ref().map(|it| it.code)) {
            (Some(code), None) => Some(format!("EPSG:{code}")),
            (Some(code), Some(Some(up))) => Some(format!("EPSG:{code}+{up}")),
            _ => None,
        };
        let alone = horizontal.code.map(|code| format!("EPSG:{code}"));
        let system = Self { text: String::new(), horizontal: Some(horizontal), vertical };
        Self { text: codes.or_else(|| system.wkt()).or(alone).unwrap_or_default(), ..system }
    }

    /// Whether anything is known of the system of x and y, besides a name.
    pub fn is_understood(&self) -> bool {
        self.horizontal.is_some()
    }

    /// The EPSG code of the system of x and y.
    pub fn code(&self) -> Option<u16> {
        self.horizontal.as_ref()?.code
    }

    /// Whether it is no more than a code, and none in feet.
    pub fn is_plain(&self) -> bool {
        self.code().is_some()
            && self.vertical.is_none()
            && self.unit().is_none_or(|it| it == Unit::METRE)
    }

    pub(super) fn unit(&self) -> Option<Unit> {
        self.horizontal.as_ref()?.unit()
    }

    /// Whether x and y are longitude and latitude. `corners` are those of the data.
    pub fn is_geographic(&self, corners: [[f64; 2]; 2]) -> bool {
        self.horizontal.as_ref().is_some_and(|system| system.is_geographic(corners))
    }

    /// A few words for a message, with any unit but the metre.
    pub fn label(&self) -> String {
        let node = self.horizontal.as_ref().and_then(|it| it.definition.as_ref());
        let name = node.filter(|_| self.text.contains('[')).map_or(&*self.text, Node::name);
        let name = if name == "unknown" { "a system without a name" } else { name };
        let name: String = name.chars().take(80).filter(|c| !c.is_control()).collect();
        let mut parts = vec![name];
        if let Some(unit) =
            self.unit().filter(|&it| it != Unit::METRE && !parts[0].contains(&it.name()))
        {
            parts.push(format!("in {}", unit.name()));
        }
        parts.extend(
            self.heights().filter(|_| self.text.contains('[')).map(|it| format!("heights {it}")),
        );
        parts.join(", ")
    }

    /// Likewise, of the system of z.
    pub fn heights(&self) -> Option<String> {
        let vertical = self.vertical.as_ref()?;
        let unit = vertical.unit.map(|unit| format!(" in {}", unit.name())).unwrap_or_default();
        Some(
            vertical
                .label()
                .chars()
                .take(80)
                .filter(|c| !c.is_control())
                .chain(unit.chars())
                .collect(),
        )
    }

    fn wkt(&self) -> Option<String> {
        let across = self.horizontal.as_ref()?.definition.clone()?;
        Some(
            match self
                .vertical
                .as_ref()
                .and_then(Vertical::node)
                .filter(|_| across.keyword.ends_with("CS"))
            {
                None => across.to_string(),
                Some(up) => Node::new("COMPD_CS", &format!("{} + {}", across.name(), up.name()))
                    .and([across, up])
                    .to_string(),
            },
        )
    }

    /// The text of a `.prj` file, if there is one that GDAL reads: WKT 1, on one line.
    pub fn prj(&self) -> Option<String> {
        let across = self.horizontal.as_ref()?.definition.as_ref()?;
        across.is(&["PROJCS", "GEOGCS", "LOCAL_CS"]).then(|| self.wkt())?
    }

    /// Whether that text has the system of z, if there is one.
    pub fn prj_has_heights(&self) -> bool {
        self.vertical.as_ref().is_none_or(|vertical| vertical.node().is_some())
    }
}
