//! How a file's format is told: by its signature if it has one, then by its extension, then by the
//! look of its first lines. Whatever is left is a text table.

use super::error::Result;
use super::stream::Stream;
use super::{Format, atoms, binary_stl};

/// In the header of an ASCII grid. GDAL writes `dx` and `dy` for cells that are not square.
pub const ASC_KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// The bytes by which a format is told.
pub fn head_of<'a>(stream: &'a mut Stream) -> Result<&'a [u8]> {
    const HEAD_BYTES: usize = 1 << 14;
    stream.peek(HEAD_BYTES).map(|head| &head[..head.len().min(HEAD_BYTES)])
}

pub fn format(name: &str, head: &[u8]) -> Format {
    // Scanners call their tables `.asc` too.
    by_signature(head)
        .or(Format::from_extension(name).filter(|it| !matches!(it, Format::Text | Format::Asc)))
        .or_else(|| by_first_lines(head))
        .unwrap_or(Format::Text)
}

fn contains(text: &[u8], word: &str) -> bool {
    memchr::memmem::find(text, word.as_bytes()).is_some()
}

fn by_signature(head: &[u8]) -> Option<Format> {
    let text = head.trim_ascii_start();
    let first_word = text.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    Some(match text {
        _ if head.starts_with(b"LASF") && head.contains(&0) => Format::Las,
        _ if head.starts_with(b"\x93NUMPY") => Format::Npy,
        _ if head.starts_with(b"\0\0\x27\x0a")
            && head.get(28..32).is_none_or(|it| it == b"\xe8\x03\0\0") =>
        {
            Format::Shapefile
        }
        _ if [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|it| head.starts_with(*it)) => {
            Format::GeoTiff
        }
        _ if first_word.eq_ignore_ascii_case(b"ply") && contains(text, "format") => Format::Ply,
        _ if first_word == b"$MeshFormat" => Format::Msh,
        _ if first_word == b"ITEM:" && contains(text, "NUMBER OF ATOMS") => Format::Lammps,
        _ if text.starts_with(b"# vtk DataFile") => Format::Vtk,
        [0x1e, rest @ ..] if looks_like_json(rest) && !head.contains(&0) => Format::Json,
        [b'<', ..] if contains(text, "<VTKFile") => Format::Vtu,
        _ => return None,
    })
}

/// Files that people will try, and that are better named than misread.
pub fn foreign(head: &[u8]) -> Option<String> {
    // Any comments come first, each under the code 999.
    let mut lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut pairs = std::iter::from_fn(|| lines.next().zip(lines.next()));
    let is_drawing = pairs.find(|pair| pair.0 != b"999") == Some((b"0", b"SECTION"));
    let is_scene = head.starts_with(b"glTF\x02\0");
    let is_survey = head.starts_with(b"<") && contains(head, "<LandXML");
    let written = [(is_drawing, "DXF"), (is_scene, "glTF"), (is_survey, "LandXML")];
    if let Some((_, name)) = written.iter().find(|it| it.0) {
        return Some(format!("{name}, which can be written but not read"));
    }
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"PK\x03\x04", "a zip archive (as .xlsx and .npz files are)"),
        (b"\xd0\xcf\x11\xe0", "an Excel 97 or other Office file"),
        (b"\x1f\x8b", "gzipped twice"),
        (b"\xfd7zXZ", "compressed with xz"),
        (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
        (b"BZh91AY", "compressed with bzip2"),
        (b"SQLite format 3", "an SQLite database"),
        (b"ASTM-E57", "an E57 scan"),
    ];
    let (_, what) = SIGNATURES.iter().find(|(start, _)| head.starts_with(start))?;
    // SQLite keeps the application's mark there.
    Some(match head.get(68..70).filter(|_| head.starts_with(b"SQLite")) {
        Some(b"GP") => {
            "a GeoPackage, which cannot be read; `ogr2ogr out.shp in.gpkg LAYER` converts \
            its features, and `gdal_translate in.gpkg out.tif` its grid"
                .into()
        }
        _ => format!("{what}, which cannot be read; unpack or convert it first"),
    })
}

fn by_first_lines(head: &[u8]) -> Option<Format> {
    if binary_stl::looks_binary(head) {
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
    // A grid is never left to be read as a table, even under a title or with a key missing.
    let starts_grid = |words: &Vec<&[u8]>| {
        let key = words[0].split(|byte| !byte.is_ascii_alphabetic()).find(|it| !it.is_empty());
        ASC_KEYS[..2]
            .iter()
            .any(|it| key.is_some_and(|key| key.eq_ignore_ascii_case(it.as_bytes())))
    };
    // The last line may be cut off.
    let whole_lines = &lines[..lines.len().max(2) - 1];
    Some(match first {
        _ if looks_like_json(head) => Format::Json,
        _ if lines[0].len() == 1
            && lines.get(1).is_some_and(|it| atoms::has_keys(&it.join(&b' '))) =>
        {
            Format::ExtendedXyz
        }
        _ if lines.iter().take(8).any(starts_grid) => Format::Asc,
        _ if starts_a_line("solid") && starts_a_line("facet") => Format::Stl,
        _ if contains(head, "NODE_COORD_SECTION") || contains(head, "EDGE_WEIGHT_TYPE") => {
            Format::Tsplib
        }
        _ if off_keyword(first).is_some() => Format::Off,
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

/// The letters before `OFF`, and the digits of a count that some writers join to it.
pub fn off_keyword(word: &[u8]) -> Option<(&[u8], &[u8])> {
    let at = word.windows(3).position(|part| part.eq_ignore_ascii_case(b"OFF"))?;
    let (prefix, digits) = (&word[..at], &word[at + 3..]);
    let known = prefix.iter().all(|letter| b"STCN4n".contains(letter));
    (known && digits.iter().all(u8::is_ascii_digit)).then_some((prefix, digits))
}
