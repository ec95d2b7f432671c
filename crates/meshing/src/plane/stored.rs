//! A mesh as bytes.
//!
//! Format 1 is the tag, and then little-endian words of 32 bits. A double is two words, and a list
//! is its length and then its items. [`Mesh::to_bytes`] gives the order of the lists. The last
//! eight bytes are the FNV-1a hash of all before them.

use delone_control::{Control, default_float_mode};
use delone_topology::VertexId;

use super::constraints::{Constraints, Domain, Region, Ring, Role, Segment};
use super::mesh::Mesh;
use super::origin::Origin;
use super::owners::Owner;
use super::plan::{Piece, Plan, Zone};
use super::points::Points;
use super::summary::{Quality, Repairs};
use crate::error::Error;

const TAG: &[u8; 12] = b"delone mesh\n";
const FORMAT: u32 = 1;
const DOMAINS: [Domain; 3] = [Domain::Enclosed, Domain::ConvexHull, Domain::ConvexHullLessHoles];
/// In place of the number of a ring.
const ROLES: [(Role, u32); 3] =
    [(Role::Breakline, u32::MAX), (Role::Boundary, u32::MAX - 1), (Role::Removed, u32::MAX - 2)];

impl Mesh {
    /// All that the mesh holds but its [`stage_counts`](Self::stage_counts), in a form that every
    /// later release reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Plan { points, constraints, repairs, .. } = &self.plan;
        let mut out = Writer(TAG.to_vec());
        let domain = DOMAINS.iter().position(|&domain| domain == constraints.domain).unwrap_or(0);
        out.words([FORMAT, domain as u32, self.plan.is_refined.into()]);
        out.list(&points.at, |out, &at| out.doubles(at));
        out.list(&points.origins, |out, origin| {
            out.list(origin.parents(), |out, v| out.words([v.0]))
        });
        out.list(&points.duplicates, |out, &pair| out.words(pair));
        out.list(&points.removed, |out, &point| out.words([point]));
        out.list(&constraints.segments, |out, &Segment { ends, marker, role }| {
            let code = ROLES.iter().find(|known| known.0 == role).map_or(0, |known| known.1);
            out.words([
                ends[0],
                ends[1],
                marker as u32,
                if let Role::Side(ring) = role { ring } else { code },
            ]);
        });
        out.list(&constraints.rings, |out, ring| out.words([ring.polygon, ring.is_hole.into()]));
        out.list(&constraints.features, |out, &feature| out.words([feature]));
        out.list(&constraints.holes, |out, &at| out.doubles(at));
        out.list(&constraints.regions, |out, region| {
            out.doubles([region.point[0], region.point[1], region.attribute]);
            out.list(region.max_area.as_slice(), |out, &area| out.doubles([area]));
        });
        out.list(&self.plan.hull, |out, &[a, b]| out.doubles([a[0], a[1], b[0], b[1]]));
        out.list(&self.plan.pieces(), |out, piece| {
            out.words([piece.ends[0].0, piece.ends[1].0, piece.owner.0])
        });
        out.list(self.cells(), |out, &cell| out.words(cell));
        out.list(&self.plan.topology.labels[..self.plan.inside], |out, &zone| out.words([zone]));
        out.list(&self.plan.zones, |out, zone| {
            out.words([zone.region, zone.polygon].map(|k| k.unwrap_or(u32::MAX)))
        });
        let counts = [
            repairs.zero_length,
            repairs.points_on_segments,
            repairs.crossings,
            repairs.snaps,
            repairs.stray_seeds,
        ];
        out.doubles(counts.map(|count| count as f64));
        let Quality { sharp_corners, shielded_cells, unresolved_cells } = &self.quality;
        for list in [sharp_corners, shielded_cells, unresolved_cells] {
            out.list(list, |out, &item| out.words([item]));
        }
        out.0.extend(hash(&out.0));
        out.0
    }

    /// The mesh that [`to_bytes`](Self::to_bytes) gave these bytes for, with the same points and
    /// cells in the same order. It costs a fresh build and a check.
    ///
    /// # Errors
    ///
    /// The bytes are [damaged](Error::Damaged), or of a [later format](Error::LaterFormat).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_bytes_with(bytes, Control::new())
    }

    /// [`from_bytes`](Self::from_bytes), under `control`.
    pub fn from_bytes_with(bytes: &[u8], control: Control) -> Result<Self, Error> {
        default_float_mode!(Self::from_bytes_with(bytes, control));
        // The lists grow as they are read.
        control.afford(0, 3 * bytes.len())?;
        let (bytes, stored_hash) = bytes.split_last_chunk().ok_or(Error::Damaged)?;
        let mut input = Reader(bytes.strip_prefix(TAG).ok_or(Error::Damaged)?);
        let [format] = input.words().ok_or(Error::Damaged)?;
        if format != FORMAT {
            return Err(Error::LaterFormat { format });
        } else if hash(bytes) != *stored_hash {
            return Err(Error::Damaged);
        }
        let Stored { plan, pieces, cells, labels, quality } =
            Stored::read(&mut input).filter(|_| input.0.is_empty()).ok_or(Error::Damaged)?;
        let (done, damaged) =
            (plan.repairs, |error: Error| error.stop().map_or(Error::Damaged, Error::from));
        let mut plan =
            plan.with_labeled_cells(&pieces, (&cells, &labels), control).map_err(damaged)?;
        plan.repairs = done;
        let mesh = Self::new(plan, quality, None, control)?;
        mesh.verify_with(mesh.constraints(), control)?.map_err(|_| Error::Damaged)?;
        Ok(mesh)
    }
}

fn hash(bytes: &[u8]) -> [u8; 8] {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step).to_le_bytes()
}

struct Stored {
    plan: Plan,
    pieces: Vec<Piece>,
    cells: Vec<[u32; 3]>,
    labels: Vec<u32>,
    quality: Quality,
}

impl Stored {
    /// `None` if the words run out, or a number names nothing.
    fn read(input: &mut Reader) -> Option<Self> {
        let [domain, is_refined] = input.words()?;
        let mut points = read_points(input)?;
        let removed = input.list(Reader::word)?;
        let constraints = read_constraints(input, *DOMAINS.get(domain as usize)?)?;
        let hull = input.list(|input| Some([input.doubles()?, input.doubles()?]))?;
        let pieces = input.list(|input| {
            input
                .words()
                .map(|[a, b, owner]| Piece { ends: [a, b].map(VertexId), owner: Owner(owner) })
        })?;
        let (cells, labels) = (input.list(Reader::words)?, input.list(Reader::word)?);
        let zones = input.list(|input| {
            let [region, polygon] = input.words()?.map(|k| (k != u32::MAX).then_some(k));
            let exists = |number: Option<u32>, count| number.is_none_or(|k| (k as usize) < count);
            (exists(region, constraints.regions.len())
                && exists(polygon, constraints.features.len()))
            .then_some(Zone { region, polygon })
        })?;
        let [zero_length, points_on_segments, crossings, snaps, stray_seeds] =
            input.doubles()?.map(|x| x as u32 as usize);
        let repairs = Repairs {
            zero_length,
            points_on_segments,
            crossings,
            snaps,
            stray_seeds,
            ..Repairs::default()
        };
        let quality = Quality {
            sharp_corners: input.list(Reader::word)?,
            shielded_cells: input.list(Reader::word)?,
            unresolved_cells: input.list(Reader::word)?,
        };

        let is_point = |&point: &u32| (point as usize) < points.at.len();
        (removed.iter().all(is_point) && removed.is_sorted_by(|a, b| a < b)).then_some(())?;
        points.remove(removed.into_iter().map(VertexId).collect());
        constraints.check(points.at.len()).ok()?;
        let flags = points.vertex_flags();
        let is_vertex = |vertex: VertexId| flags.get(vertex.index()) == Some(&true);
        let is_sound_piece = |&Piece { ends, owner }: &Piece| {
            let exists = match owner.segment() {
                Ok(number) => {
                    constraints.segments.get(number).is_some_and(|s| s.role != Role::Removed)
                }
                Err(edge) => edge < hull.len(),
            };
            exists && ends[0] != ends[1] && ends.into_iter().all(is_vertex)
        };
        let is_sound_copy = |&[copy, first]: &[u32; 2]| {
            let (copy, first) = (VertexId(copy), VertexId(first));
            is_vertex(first) && points.at[copy] == points.at[first] && !points.is_removed(copy)
        };
        let mut listed_cells = quality.shielded_cells.iter().chain(&quality.unresolved_cells);
        let is_sound = pieces.iter().all(is_sound_piece)
            && points.duplicates.iter().all(is_sound_copy)
            && constraints
                .live()
                .flat_map(|(_, s)| s.ends)
                .all(|end| !points.is_removed(VertexId(end)))
            && hull.as_flattened().as_flattened().iter().all(|x| x.is_finite())
            && labels.iter().all(|&zone| (zone as usize) < zones.len())
            && listed_cells.all(|&cell| (cell as usize) < cells.len())
            && quality.sharp_corners.iter().all(|&point| is_vertex(VertexId(point)));
        let plan = Plan {
            points,
            constraints,
            zones,
            hull,
            repairs,
            is_refined: is_refined != 0,
            ..Plan::default()
        };
        is_sound.then_some(Self { plan, pieces, cells, labels, quality })
    }
}

fn read_points(input: &mut Reader) -> Option<Points> {
    let at = input.list(Reader::doubles)?;
    let point = |input: &mut Reader| input.word().filter(|&point| (point as usize) < at.len());
    let origins =
        input.list(|input| match input.list(|input| point(input).map(VertexId))?[..] {
            [] => Some(Origin::Inserted),
            [a, b] => Some(Origin::Segment([a, b])),
            [a, b, c] => Some(Origin::Cell([a, b, c])),
            [a, b, c, d] => Some(Origin::Crossing([[a, b], [c, d]])),
            _ => None,
        })?;
    let duplicates = input.list(|input| Some([point(input)?, point(input)?]))?;
    let is_sound = origins.len() <= at.len() && duplicates.is_sorted_by(|a, b| a[0] < b[0]);
    is_sound.then(|| Points::new(at, origins, duplicates))
}

fn read_constraints(input: &mut Reader, domain: Domain) -> Option<Constraints> {
    let segments = input.list(|input| {
        let [a, b, marker, code] = input.words()?;
        let role =
            ROLES.iter().find(|known| known.1 == code).map_or(Role::Side(code), |known| known.0);
        (role != Role::Removed || [a, b] == [0; 2]).then_some(Segment {
            ends: [a, b],
            marker: marker as i32,
            role,
        })
    })?;
    let rings = input
        .list(|input| input.words().map(|[polygon, hole]| Ring { polygon, is_hole: hole != 0 }))?;
    let (features, holes) = (input.list(Reader::word)?, input.list(Reader::doubles)?);
    let regions = input.list(|input| {
        let (point, [attribute]) = (input.doubles()?, input.doubles()?);
        Some(Region {
            point,
            attribute,
            max_area: input.list(Reader::doubles)?.first().map(|&[area]| area),
        })
    })?;
    let names_a_ring = |segment: &Segment| !matches!(segment.role, Role::Side(ring) if ring as usize >= rings.len());
    let is_sound = segments.iter().all(names_a_ring)
        && rings.iter().all(|ring| (ring.polygon as usize) < features.len());
    let barriers = segments.iter().filter(|segment| segment.role.is_barrier()).count();
    is_sound.then_some(Constraints { segments, barriers, rings, features, holes, regions, domain })
}

struct Writer(Vec<u8>);

impl Writer {
    fn words<const K: usize>(&mut self, words: [u32; K]) {
        self.0.extend_from_slice(words.map(u32::to_le_bytes).as_flattened());
    }

    fn doubles<const K: usize>(&mut self, doubles: [f64; K]) {
        self.0.extend_from_slice(doubles.map(f64::to_le_bytes).as_flattened());
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.words([items.len() as u32]);
        items.iter().for_each(|item| write(self, item));
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn items<const K: usize, const BYTES: usize>(&mut self) -> Option<[[u8; BYTES]; K]> {
        self.0.split_off(..K * BYTES)?.as_chunks().0.try_into().ok()
    }

    fn words<const K: usize>(&mut self) -> Option<[u32; K]> {
        Some(self.items()?.map(u32::from_le_bytes))
    }

    fn word(&mut self) -> Option<u32> {
        self.words().map(|[word]| word)
    }

    fn doubles<const K: usize>(&mut self) -> Option<[f64; K]> {
        Some(self.items()?.map(f64::from_le_bytes))
    }

    /// A false length reserves nothing: the items run out first.
    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.word()?).map(|_| read(self)).collect()
    }
}

/// As the bytes of [`Mesh::to_bytes`].
#[cfg(feature = "serde")]
impl serde::Serialize for Mesh {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_bytes().serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Mesh {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_bytes(&Vec::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
