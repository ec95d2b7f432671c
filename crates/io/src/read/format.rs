//! The input formats, and how a file's format is told: by its signature if it has one, then by its
//! extension, then by the look of its first lines. Whatever is left is a text table.

use std::{fmt, path::Path, str::FromStr};

use super::ParseOptionError;

/// A format that can be read. Each may be gzipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A text table: XYZ, CSV, TSV, Qhull's layout.
    Text,
    /// Leica PTS.
    Pts,
    /// TSPLIB.
    Tsplib,
    /// Triangle's and TetGen's `.node`.
    Node,
    /// Their `.ele`, with a `.node` file beside it.
    Ele,
    /// Triangle's `.poly`.
    Poly,
    /// PLY, in any of its three encodings.
    Ply,
    /// Wavefront OBJ.
    Obj,
    /// OFF.
    Off,
    /// STL, text or binary.
    Stl,
    /// A NumPy array with a row for each point.
    Npy,
    /// A JSON array of pairs or triples, or GeoJSON.
    Json,
    /// LAS or LAZ, 1.0 to 1.4.
    Las,
    /// VTK's XML unstructured grid, or polygonal data.
    Vtu,
    /// Legacy VTK.
    Vtk,
    /// Gmsh 2.2 or 4.1.
    Msh,
}

/// Each format with its name, then its other names and extensions.
const SPELLINGS: [(Format, &[&str]); 16] = [
    (Format::Text, &["text", "txt", "xyz", "xy", "csv", "tsv"]),
    (Format::Pts, &["pts"]),
    (Format::Tsplib, &["tsp", "tsplib"]),
    (Format::Node, &["node"]),
    (Format::Ele, &["ele"]),
    (Format::Poly, &["poly"]),
    (Format::Ply, &["ply"]),
    (Format::Obj, &["obj"]),
    (Format::Off, &["off"]),
    (Format::Stl, &["stl"]),
    (Format::Npy, &["npy"]),
    (Format::Json, &["json", "geojson", "geojsonl", "ndjson", "jsonl"]),
    (Format::Las, &["las", "laz"]),
    (Format::Vtu, &["vtu", "vtp"]),
    (Format::Vtk, &["vtk"]),
    (Format::Msh, &["msh", "gmsh"]),
];

impl Format {
    /// Every name that [`FromStr`] accepts, aliases included.
    pub fn names() -> impl Iterator<Item = &'static str> {
        SPELLINGS.iter().flat_map(|(_, names)| names.iter().copied())
    }

    /// The format's main name.
    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].1[0]
    }

    /// The format that a file name suggests, looking through a final `.gz`.
    pub fn from_extension(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
        name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.parse().ok()
    }

    pub(super) fn detect(name: &str, head: &[u8]) -> Self {
        by_signature(head)
            .or(Self::from_extension(name).filter(|&format| format != Self::Text))
            .or_else(|| by_first_lines(head))
            .unwrap_or(Self::Text)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.trim_start_matches('.').to_ascii_lowercase();
        let found = SPELLINGS.iter().find(|(_, names)| names.contains(&name.as_str()));
        found.map(|&(format, _)| format).ok_or_else(|| {
            let names: Vec<_> = Self::names().collect();
            ParseOptionError(format!("expected one of {}", names.join(", ")))
        })
    }
}

pub(super) fn contains(text: &[u8], word: &str) -> bool {
    memchr::memmem::find(text, word.as_bytes()).is_some()
}

fn by_signature(head: &[u8]) -> Option<Format> {
    let text = head.trim_ascii_start();
    let first_word = text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    Some(match text {
        _ if head.starts_with(b"LASF") && head.contains(&0) => Format::Las,
        _ if head.starts_with(b"\x93NUMPY") => Format::Npy,
        _ if first_word.eq_ignore_ascii_case(b"ply") && contains(text, "format") => Format::Ply,
        _ if first_word == b"$MeshFormat" => Format::Msh,
        _ if text.starts_with(b"# vtk DataFile") => Format::Vtk,
        [b'<', ..] if contains(text, "<VTKFile") => Format::Vtu,
        _ => return None,
    })
}

/// Files that people will try, and that are better named than misread.
pub(super) fn foreign(head: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 12] = [
        (b"PK\x03\x04", "a zip archive (as .xlsx and .npz files are)"),
        (b"\xd0\xcf\x11\xe0", "an Excel 97 or other Office file"),
        (b"\x1f\x8b", "gzipped twice"),
        (b"\xfd7zXZ", "compressed with xz"),
        (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
        (b"BZh91AY", "compressed with bzip2"),
        (b"\0\0\x27\x0a", "a shapefile"),
        (b"SQLite format 3", "an SQLite database or GeoPackage"),
        (b"II*\0", "a TIFF image"),
        (b"ASTM-E57", "an E57 scan"),
        (b"ncols ", "an Esri ASCII raster"),
        (b"NCOLS ", "an Esri ASCII raster"),
    ];
    SIGNATURES.iter().find(|(start, _)| head.starts_with(start)).map(|&(_, what)| what)
}

fn by_first_lines(head: &[u8]) -> Option<Format> {
    if super::stl::looks_binary(head) {
        return Some(Format::Stl);
    }
    let lines: Vec<Vec<&[u8]>> = head
        .split(|&byte| byte == b'\n' || byte == b'\r')
        .map(|line| line.split(|&byte| byte == b'#').next().unwrap_or_default())
        .map(|line| line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect())
        .filter(|words: &Vec<_>| !words.is_empty())
        .take(40)
        .collect();
    let first = lines.first()?[0];
    let starts_a_line =
        |word: &str| lines.iter().any(|words| words[0].eq_ignore_ascii_case(word.as_bytes()));
    let obj_words = ["v", "vn", "vt", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl"];
    let is_obj = |words: &Vec<&[u8]>| obj_words.iter().any(|word| word.as_bytes() == words[0]);
    // The last line may be cut off.
    let whole_lines = &lines[..lines.len().max(2) - 1];
    Some(match first {
        _ if looks_like_json(head) => Format::Json,
        _ if starts_a_line("solid") && starts_a_line("facet") => Format::Stl,
        _ if contains(head, "NODE_COORD_SECTION") || contains(head, "EDGE_WEIGHT_TYPE") => {
            Format::Tsplib
        }
        _ if super::off::split_keyword(first).is_some() => Format::Off,
        _ if starts_a_line("v") && whole_lines.iter().all(is_obj) => Format::Obj,
        // `.poly` is `.node` with more sections, and its reader takes both.
        _ if looks_like_node(&lines) => Format::Poly,
        _ => return None,
    })
}

fn looks_like_json(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    matches!((marks.next(), marks.next()), (Some(b'['), Some(b'[' | b'{' | b']')))
        || matches!(head.trim_ascii_start(), [b'{', rest @ ..] if rest.trim_ascii_start().starts_with(b"\""))
}

/// A line of four counts, then rows of the length that it implies, numbered from 0 or 1.
fn looks_like_node(lines: &[Vec<&[u8]>]) -> bool {
    let whole = |word: &&[u8]| super::number::whole(word);
    let Some(header) = lines[0].iter().map(whole).collect::<Option<Vec<u64>>>() else {
        return false;
    };
    let (&[count @ (1..), dimension @ (2 | 3), attributes, markers @ (0 | 1)], Some(row)) =
        (&header[..], lines.get(1))
    else {
        return false;
    };
    let Some(first @ (0 | 1)) = whole(&row[0]) else { return false };
    let width = attributes.saturating_add(1 + dimension + markers);
    let rows = lines[1..].iter().take(count.min(8) as usize);
    rows.zip(first..).all(|(row, at)| {
        whole(&row[0]) == Some(at) && (width - markers..=width).contains(&(row.len() as u64))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_parses_from_its_name() {
        for (format, _) in SPELLINGS {
            assert_eq!(format.name().to_uppercase().parse(), Ok(format));
        }
    }
}
