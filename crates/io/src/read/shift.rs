//! The shift that a recentred file records.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

/// The record is within so many bytes of one end of the file.
const REACH: u64 = 4096;

/// What was subtracted from the points of a mesh that Delone wrote, if its file says so. The readers
/// do not add it back.
#[doc(hidden)]
pub fn shift(path: &Path) -> Option<[f64; 3]> {
    let is_ele = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ele"));
    let path = if is_ele { path.with_extension("node") } else { path.to_owned() };
    let (mut file, mut bytes) =
        (File::open(Some(&path).filter(|it| it.is_file())?).ok()?, Vec::new());
    for start in [0, file.metadata().ok()?.len().saturating_sub(REACH)] {
        file.seek(SeekFrom::Start(start)).ok()?;
        file.by_ref().take(REACH).read_to_end(&mut bytes).ok()?;
    }
    let text = String::from_utf8_lossy(&bytes);
    let between = |start: &str, end: &str| {
        let words = text.split_once(start)?.1.split_once(end)?.0.split(' ');
        words.map(|word| word.parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
    };
    between("shift ", " (")
        .or_else(|| between(r#""shift" NumberOfTuples="3" format="ascii">"#, "<"))
}
