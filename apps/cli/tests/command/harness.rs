//! A scratch folder in which to run the command.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const DELONE: &str = env!("CARGO_BIN_EXE_delone");

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

pub struct Folder(TempDir);

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn fails(self, code: i32, words: &str) {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        assert!(self.stderr.contains(words), "no {words:?} in: {}", self.stderr);
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with this one file.
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    /// A folder with the files of `source` under `name`.
    pub fn copy_of(source: &Path, name: &str) -> Self {
        Self::new().and_copy_of(source, name)
    }

    fn and_copy_of(self, source: &Path, name: &str) -> Self {
        let target = self.path().join(name);
        fs::create_dir_all(&target).unwrap();
        for path in fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_file() {
                fs::write(target.join(path.file_name().unwrap()), fs::read(&path).unwrap())
                    .unwrap();
            }
        }
        self
    }

    /// A folder with the repository's `data/`.
    pub fn with_samples() -> Self {
        let data = repository().join("data");
        Self::copy_of(&data, "data").and_copy_of(&data.join("tiles"), "data/tiles")
    }

    /// A folder with `data/`, and the inputs on which the releases were recorded.
    pub fn with_released_inputs() -> Self {
        Self::with_samples().and_copy_of(&repository().join("crates/compatibility/inputs"), "")
    }

    /// The features of a GeoJSON file.
    pub fn features(&self, name: &str) -> Vec<Value> {
        let mut collection: Value = serde_json::from_str(&self.text(name)).unwrap();
        serde_json::from_value(collection["features"].take()).unwrap()
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path().join(name), content).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn names(&self) -> BTreeSet<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(DELONE);
        command.current_dir(self.path()).args(line.split_whitespace());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.command(line).output().unwrap().into()
    }

    pub fn pipe(&self, input: &str, line: &str) -> Outcome {
        let mut child = self.command(line).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    #[track_caller]
    pub fn report(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --report -")).succeeds().stdout).unwrap()
    }

    /// The rows of a `.node`, `.ele` or `.neigh` file, without their numbers.
    pub fn rows<T: std::str::FromStr<Err: std::fmt::Debug>>(&self, name: &str) -> Vec<Vec<T>> {
        let row = |line: &str| line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
        self.text(name).lines().skip(1).filter(|line| !line.starts_with('#')).map(row).collect()
    }
}

/// The counts in a report under `keys`.
pub fn counts<const N: usize>(report: &Value, keys: [&str; N]) -> [u64; N] {
    keys.map(|key| report[key].as_u64().unwrap_or_else(|| panic!("no {key} in {report}")))
}
