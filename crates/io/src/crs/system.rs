//! A reference system in its parts.

use super::horizontal::{Horizontal, departs, registered};
use super::registry;
use super::unit::Unit;
use super::vertical::{VERTICAL, Vertical, has_grid};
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
            Some(code) => system = Self { text: system.text, ..Self::with_code(code) },
            None => Node::parse(text).into_iter().flatten().for_each(|node| system.add(node)),
        }
        system.vertical = codes.next().flatten().map(Vertical::with_code).or(system.vertical);
        system
    }

    fn with_code(code: u16) -> Self {
        let mut system = Self::default();
        let (across, up) = registry::parts(code).map_or((code, None), |[a, b]| (a, Some(b)));
        match registered(across) {
            Some(node) if node.is(&["COMPD_CS"]) => system.add_parts(&node),
            Some(node) => system.add(node),
            None => system.horizontal = Some(Horizontal::with_code(across)),
        }
        Self { vertical: up.map(Vertical::with_code).or(system.vertical), ..system }
    }

    fn add_parts(&mut self, whole: &Node) {
        let is_part = |it: &&Node| it.keyword.ends_with("CS") || it.keyword.ends_with("CRS");
        whole.children.iter().filter(is_part).for_each(|part| self.add(part.clone()));
    }

    fn add(&mut self, mut node: Node) {
        if node.is(&["BOUNDCRS"]) {
            let mut source = Self::default();
            node.child(&["SOURCECRS"]).into_iter().for_each(|it| source.add_parts(it));
            match (&mut source.horizontal, &mut source.vertical) {
                (Some(across), _) => across.bind(&node),
                (None, Some(up)) => up.is_bound = true,
                (None, None) => {}
            }
            self.horizontal = self.horizontal.take().or(source.horizontal);
            self.vertical = source.vertical.or(self.vertical.take());
        } else if node.is(&["COMPD_CS", "COMPOUNDCRS"]) {
            self.add_parts(&node);
            node.code().into_iter().for_each(|code| self.take_codes(Self::with_code(code)));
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

    /// WKT 2 leaves out the codes of the parts of a compound system that has an `official` one.
    fn take_codes(&mut self, official: Self) {
        let (Some(across), Some(up)) = (official.horizontal, official.vertical) else { return };
        if let Some(own) = self.horizontal.as_mut().filter(|it| it.code.is_none())
            && own.unit() == across.unit()
            && let Some(official) = &across.definition
            && own.definition.as_ref().is_none_or(|node| !departs(node, official))
        {
            *own = across;
        }
        if let Some(own) = self.vertical.as_mut().filter(|it| it.code.is_none())
            && own.unit == up.unit.or(Some(Unit::METRE))
            && own.is_depth == up.is_depth
        {
            (own.code, own.definition) = (up.code, up.definition);
        }
    }

    /// One of these parts, whose text is its codes if they say all.
    pub(super) fn of(horizontal: Horizontal, vertical: Option<Vertical>) -> Self {
        let codes = match (horizontal.code, vertical.as_ref().map(|it| it.code)) {
            _ if horizontal.has_own_shift() => None,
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

    /// Whether it is a code too new to tell if it has a system of heights.
    #[doc(hidden)]
    pub fn may_hide_heights(&self) -> bool {
        let is_bare = self.horizontal.as_ref().is_some_and(|it| it.definition.is_none());
        is_bare
            && self.vertical.is_none()
            && self.code().is_some_and(|it| registry::NEWER.contains(&it))
    }

    /// Whether GeoTIFF's keys can say all that is known of it.
    pub fn fits_keys(&self) -> bool {
        self.is_understood()
            && !self.horizontal.as_ref().is_some_and(Horizontal::has_own_shift)
            && self.vertical.as_ref().is_none_or(Vertical::fits_keys)
    }

    /// Whether the system of z names a grid of the geoid that its WKT 1 lacks.
    pub fn prj_lacks_geoid(&self) -> bool {
        self.vertical
            .as_ref()
            .is_some_and(|it| it.is_bound && !it.definition.as_ref().is_some_and(has_grid))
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

    pub(crate) fn unit(&self) -> Option<Unit> {
        self.horizontal.as_ref()?.unit()
    }

    pub(crate) fn unit_of_heights(&self) -> Option<Unit> {
        self.vertical.as_ref().map(|vertical| vertical.unit.unwrap_or(Unit::METRE))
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
        let across = self.horizontal.as_ref()?;
        let across = across.bound.clone().or_else(|| across.definition.clone())?;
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
        let across =
            self.horizontal.as_ref().filter(|it| it.bound.is_none())?.definition.as_ref()?;
        across.is(&["PROJCS", "GEOGCS", "LOCAL_CS"]).then(|| self.wkt())?
    }

    /// Whether that text has the system of z, if there is one.
    pub fn prj_has_heights(&self) -> bool {
        self.vertical.as_ref().is_none_or(|vertical| vertical.node().is_some())
    }
}
