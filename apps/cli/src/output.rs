//! The files of a run: checked before the work starts, and put in place together when it is done.

use std::path::{Path, PathBuf};

use clap::Args;
use delone_io::write::{Format, MeshView, Options, Shape, Stream, Transaction, WriteError};

use crate::console::{self, Console};
use crate::failure::Failure;
use crate::interrupt;

/// Whether `path` is `-`, for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Outputs of any kind. Files stay out of sight until [`Outputs::commit`].
pub struct Outputs(Transaction);

impl Outputs {
    /// Fails now if any of `paths` could not be written later, or is one of `inputs`.
    pub fn open(paths: &[&Path], inputs: &[&Path], console: &Console) -> Result<Self, Failure> {
        match paths.iter().filter(|path| is_standard(path)).count() {
            0 => {}
            1 => console.leave_stdout_to_data(),
            _ => return Err(Failure::usage("only one output can go to standard output (`-`)")),
        }
        if paths.contains(&Path::new("/dev/stdout")) {
            console.leave_stdout_to_data();
        }
        let mut transaction = Transaction::new();
        interrupt::cancel_on_signal(transaction.canceller())
            .map_err(|error| Failure::new(format!("cannot watch for Ctrl-C: {error}")))?;
        for input in inputs {
            if is_standard(input) {
                transaction.protect_stdin()
            } else {
                transaction.protect(input)
            }
        }
        let files = paths.iter().copied().filter(|path| !is_standard(path));
        transaction.check(files).map_err(failure)?;
        Ok(Self(transaction))
    }

    /// Adds an input that came to light only in reading another.
    pub fn protect(&mut self, input: &Path) {
        self.0.protect(input);
    }

    pub fn write(
        &mut self,
        path: &Path,
        content: impl FnOnce(&mut Stream) -> Result<(), WriteError>,
    ) -> Result<(), Failure> {
        if !is_standard(path) {
            return self.0.write(path, content).map_err(failure);
        }
        let mut refusal = Ok(());
        console::to_stdout(|out| match content(out) {
            Err(WriteError::Io(error)) => Err(error),
            other => {
                refusal = other;
                Ok(())
            }
        })?;
        Ok(refusal?)
    }

    pub fn write_json(&mut self, path: &Path, value: &serde_json::Value) -> Result<(), Failure> {
        self.write(path, |out| Ok(writeln!(out, "{value:#}")?))
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.0.commit().map_err(failure)
    }
}

fn failure(error: WriteError) -> Failure {
    match error {
        WriteError::Cancelled => interrupt::await_end(),
        other => other.into(),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// File to write, in the format of its extension; may be repeated; `-` is standard output
    ///
    /// Meshes: obj, ply, off, stl, ele (with node), neigh, poly, edge, vtu, vtk, msh, npy, geojson.
    /// Pictures: svg, png. Points alone: txt, xyz, csv.
    #[arg(short, long = "output", value_name = "OUT")]
    pub outputs: Vec<PathBuf>,

    /// Format for standard output and any OUT without a known extension; failing those, for all
    #[arg(long, value_name = "FORMAT", requires = "outputs")]
    to: Option<String>,

    /// Write PLY, STL, VTU, VTK and Gmsh files as text instead of binary
    #[arg(long)]
    ascii: bool,
}

/// The mesh files that the command line asks for.
pub struct MeshFiles {
    files: Vec<(PathBuf, Format)>,
    options: Options,
    /// Also the formats whose readers seldom expect lines among the triangles.
    pub all_take_segments: bool,
}

impl OutputArgs {
    /// Settles the format of each output; `default` serves where neither its name nor `--to` does.
    pub fn formats<F: Copy + PartialEq>(
        &self,
        from_name: fn(&str) -> Result<F, WriteError>,
        from_path: fn(&Path) -> Result<F, WriteError>,
        default: Option<F>,
        example: &str,
    ) -> Result<Vec<(PathBuf, F)>, Failure> {
        let to = self.to.as_deref().map(from_name).transpose();
        let to = to.map_err(|error| Failure::usage(format!("--to: {error}")))?;
        let forced = to.filter(|_| self.outputs.iter().all(|path| from_path(path).is_ok()));
        let mut files = Vec::new();
        for path in &self.outputs {
            let format = forced.map_or_else(|| from_path(path), Ok).or_else(|unknown| {
                let default = default.filter(|_| path.extension().is_none());
                to.or(default).ok_or_else(|| {
                    Failure::usage(match is_standard(path) {
                        true => format!("`-o -` needs a format, such as `--to {example}`"),
                        false => format!("{unknown}; use one as the extension or with --to"),
                    })
                })
            })?;
            if !files.contains(&(path.clone(), format)) {
                files.push((path.clone(), format));
            }
        }
        // What has gone to standard output cannot be taken back if a file then fails.
        files.sort_by_key(|(path, _)| is_standard(path));
        Ok(files)
    }

    /// The files for cells of `shape`, with those that come in pairs.
    pub fn files(&self, shape: Shape, default: Option<Format>) -> Result<MeshFiles, Failure> {
        let mut files = Vec::new();
        for (path, format) in self.formats(Format::from_name, Format::from_path, default, "obj")? {
            format.check(shape).map_err(Failure::usage)?;
            let count = if has_room_beside(&path) { 2 } else { 1 };
            for file in format.files(&path, shape).into_iter().take(count) {
                if !files.contains(&file) {
                    files.push(file);
                }
            }
        }
        Ok(MeshFiles { files, options: self.options(), all_take_segments: false })
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.ascii = self.ascii;
        options
    }
}

impl MeshFiles {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(path, _)| path.as_path())
    }

    pub fn formats(&self) -> impl Iterator<Item = Format> {
        self.files.iter().map(|&(_, format)| format)
    }

    /// Whether any file holds values at the points, or says that it does not.
    pub fn use_point_attributes(&self) -> bool {
        use Format::{Edge, Neigh, Npy, Png, Svg};
        self.formats().any(|format| !matches!(format, Edge | Neigh | Npy | Png | Svg))
    }

    pub fn is_ascii(&self) -> bool {
        self.options.ascii
    }

    /// Their names, for the summary.
    pub fn names(&self) -> Vec<String> {
        self.paths().map(name_of).collect()
    }

    pub fn write(
        &self,
        mesh: &MeshView,
        outputs: &mut Outputs,
        console: &Console,
    ) -> Result<(), Failure> {
        for (path, format) in &self.files {
            announce(path, console);
            let is_for_surfaces = matches!(format, Format::Obj | Format::Ply | Format::GeoJson);
            let is_bare = is_for_surfaces && !self.all_take_segments;
            let mesh = &if is_bare { mesh.with_segments(&[], &[]) } else { *mesh };
            outputs.write(path, |out| format.write(mesh, self.options, out))?;
        }
        Ok(())
    }
}

/// A stream or a device has no place beside it for a second file.
pub fn has_room_beside(path: &Path) -> bool {
    !is_standard(path) && (path.is_file() || !path.exists())
}

/// Says that `path` is being written.
pub fn announce(path: &Path, console: &Console) {
    console.step(format_args!("writing {}", name_of(path)));
    if is_standard(path) && std::io::IsTerminal::is_terminal(&std::io::stdout()) {
        console.end_progress();
    }
}

pub fn name_of(path: &Path) -> String {
    if is_standard(path) { "standard output".into() } else { path.display().to_string() }
}
