//! The outputs that a user names, and the format of each.

use std::path::{Path, PathBuf};

use delone_io::write::{Format, Options, Shape, WriteError};

use crate::failure::Failure;
use crate::message::{Setting, message};
use crate::run::{is_stream, name_of};

#[derive(Clone, Default)]
pub struct OutputOptions {
    /// `-` is the front end's stream.
    pub paths: Vec<PathBuf>,
    /// For the paths without a known extension; failing those, for all.
    pub format: Option<String>,
    pub ascii: bool,
    pub strings: bool,
    /// Where the report goes, as JSON.
    pub report: Option<PathBuf>,
}

impl OutputOptions {
    /// Settles the format of each output. `default` serves one that has no extension.
    pub(crate) fn formats<F: Copy + PartialEq>(
        &self,
        from_name: fn(&str) -> Result<F, WriteError>,
        from_path: fn(&Path) -> Result<F, WriteError>,
        default: Option<F>,
        example: &str,
    ) -> Result<Vec<(PathBuf, F)>, Failure> {
        let setting = Setting::OutputFormat;
        let named = self.format.as_deref().map(from_name).transpose();
        let named =
            named.map_err(|error| Failure::usage(message![setting, format!(": {error}")]))?;
        let forced = named.filter(|_| self.paths.iter().all(|path| from_path(path).is_ok()));
        let mut files = Vec::new();
        for path in &self.paths {
            let format = forced.map_or_else(|| from_path(path), Ok).or_else(|unknown| {
                let default = default.filter(|_| path.extension().is_none());
                named.or(default).ok_or_else(|| {
                    Failure::usage(match is_stream(path) {
                        true => {
                            message!["the output `-` needs a format, such as ", setting.at(example)]
                        }
                        false => message![
                            format!("{unknown}; use one as the extension or with "),
                            setting
                        ],
                    })
                })
            })?;
            if !files.contains(&(path.clone(), format)) {
                files.push((path.clone(), format));
            }
        }
        // What has gone to a stream cannot be taken back if a file then fails.
        files.sort_by_key(|(path, _)| is_stream(path));
        Ok(files)
    }

    /// The outputs whose format `is_first`, and the others.
    pub(crate) fn parted(&self, is_first: impl Fn(Format) -> bool) -> Result<[Self; 2], Failure> {
        let all = self.formats(Format::from_name, Format::from_path, None, "obj")?;
        Ok([true, false].map(|wanted| {
            let own = Vec::from_iter(all.iter().filter(|it| is_first(it.1) == wanted));
            let is_named = own
                .iter()
                .all(|(path, format)| Format::from_path(path).is_ok_and(|it| it == *format));
            let format = self.format.clone().filter(|_| !is_named);
            Self { paths: own.into_iter().map(|it| it.0.clone()).collect(), format, ..self.clone() }
        }))
    }

    pub(crate) fn encoding(&self) -> Options {
        let mut options = Options::default();
        (options.ascii, options.strings) = (self.ascii, self.strings);
        options
    }
}

/// The files that those `asked` for come to, if `check` allows their formats.
pub(crate) fn with_companions(
    asked: Vec<(PathBuf, Format)>,
    shape: Shape,
    check: impl Fn(Format) -> Result<(), WriteError>,
) -> Result<Vec<(PathBuf, Format)>, Failure> {
    let mut files = Vec::new();
    for (path, format) in asked {
        check(format).map_err(|error| Failure::usage(error.to_string()))?;
        let is_named = Format::from_path(&path).is_ok_and(|it| it == format);
        if format == Format::Shp && !(is_named && has_room_beside(&path)) {
            return Err(Failure::usage(format!(
                "a shapefile is several files, so it needs a name that ends in .shp, not {}",
                name_of(&path)
            )));
        }
        let count = if has_room_beside(&path) { usize::MAX } else { 1 };
        for file in format.files(&path, shape).into_iter().take(count) {
            if !files.contains(&file) {
                files.push(file);
            }
        }
    }
    Ok(files)
}

/// A stream or a device has no place beside it for a second file.
pub fn has_room_beside(path: &Path) -> bool {
    !is_stream(path) && (path.is_file() || !path.exists())
}
